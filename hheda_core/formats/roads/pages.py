"""A road table's rows, from a text or a sheet. They are read as needed: there can be millions."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import islice

from hheda_core.errors import InputError
from hheda_core.formats.tables.grid import read_grids, separator_of, text_rows
from hheda_core.formats.tables.numbers import decimal_mark, is_grouped
from hheda_core.formats.tables.rows import Row
from hheda_core.formats.tables.workbook import is_workbook
from hheda_core.formats.text import check_bytes, decode, tidy
from hheda_core.limits import MAX_FILE_BYTES


class Page:
    def __init__(self, sheet: str, rows: Callable[[], Iterable[Row]]) -> None:
        self.sheet, self._rows = sheet, rows

    def rows(self, after_line: int = 0) -> Iterator[Row]:
        """Those that hold something."""
        return (
            row for row in self._rows() if row.line > after_line and any(map(str.strip, row.cells))
        )

    @cached_property
    def top(self) -> list[Row]:
        return [Row(line, list(map(_tidied, cells))) for line, cells in islice(self.rows(), 40)]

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


def pages_of(data: bytes) -> list[Page]:
    check_bytes(len(data), MAX_FILE_BYTES)
    if is_workbook(data):
        return [Page(grid.sheet, partial(iter, grid.rows)) for grid in read_grids(data)]
    page = Page("", partial(text_rows, text := decode(data), separator_of(text)))
    if not page.top:
        raise InputError("The file has no rows. Export or save it again.")
    return [page]


def _tidied(cell: str) -> str:
    return tidy(cell) if type(cell) is str else cell
