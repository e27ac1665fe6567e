"""A road table's rows, from a text or a sheet. They are read as needed: there can be millions."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, partial
from itertools import islice

from xlsxwriter.utility import xl_col_to_name

from hheda_core.errors import InputError
from hheda_core.inputs.stops.finder import StopFinder
from hheda_core.inputs.stops.stop_list import Labels
from hheda_core.inputs.tables.grid import read_grids, separator_of, text_rows
from hheda_core.inputs.tables.numbers import decimal_mark, is_grouped
from hheda_core.inputs.tables.rows import Grid, Row, tidied
from hheda_core.inputs.tables.workbook import is_workbook
from hheda_core.inputs.text import check_bytes, decode, tidy
from hheda_core.limits import MAX_FILE_BYTES
from hheda_core.wording import listed


class Page:
    """To be read for one list of stops."""

    def __init__(self, grid: Grid, rows: Callable[[], Iterable[Row]], labels: Labels) -> None:
        self.grid, self._rows, self.labels, self.ids = grid, rows, labels, labels.ids
        finder = StopFinder(labels.ids, labels.names)
        self.find = cache(lambda cell: finder.find(tidy(cell)))

    def rows(self, after_line: int = 0) -> Iterator[Row]:
        """Those that hold something."""
        return (
            row for row in self._rows() if row.line > after_line and any(map(str.strip, row.cells))
        )

    @cached_property
    def top(self) -> list[Row]:
        return [Row(line, list(map(tidied, cells))) for line, cells in islice(self.rows(), 40)]

    def decimal_mark(self, cells: list[str], unit: str) -> str | None:
        """As some of its figures show it."""
        if mark := decimal_mark(cells):
            return mark
        # Metres or seconds such as 950 and 1.200: whole below a thousand, with a point above.
        plain = [cell for cell in cells if not (is_grouped(cell) and "." in cell)]
        is_whole = all(re.fullmatch(r"\d{0,3}", cell) for cell in plain)
        if unit in ("m", "s") and is_whole and any(len(cell) == 3 for cell in plain):
            return ","
        return None if any("," in cell for cell in cells) else "."

    def refuse_hidden(self, lines: Iterable[int], columns: Iterable[int] = ()) -> None:
        """Of those that were read. Left out, a leg would be taken from its way back."""
        hidden = [f"line {line}" for line in sorted(self.grid.hidden_lines.intersection(lines))]
        hidden += map(column_name, sorted(self.grid.hidden_columns.intersection(columns)))
        if hidden:
            raise InputError(
                f"The workbook hides {listed(hidden)}, with figures for these stops. "
                "Unhide what counts, and delete the rest."
            )


def pages_of(data: bytes, labels: Labels) -> list[Page]:
    check_bytes(len(data), MAX_FILE_BYTES)
    if is_workbook(data):
        return [Page(grid, partial(iter, grid.rows), labels) for grid in read_grids(data)]
    page = Page(Grid("", []), partial(text_rows, text := decode(data), separator_of(text)), labels)
    if not page.top:
        raise InputError("The file has no rows. Export or save it again.")
    return [page]


def column_name(column: int) -> str:
    return f"column {xl_col_to_name(column)}"
