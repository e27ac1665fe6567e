"""Rows of text cells, whichever kind of file they came from."""

from collections.abc import Iterable
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.formats.notes import Note
from hheda_core.formats.tables.numbers import Exact, Unworked
from hheda_core.formats.text import tidy
from hheda_core.limits import MAX_STOPS

MOST_ROWS = 3 * MAX_STOPS + 100
"""Rows that hold something. A plan may list the depot before and after every stop."""


class Row(NamedTuple):
    line: int
    """As the user's editor or spreadsheet counts."""
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Grid(NamedTuple):
    sheet: str
    """"" for text."""
    rows: list[Row]
    notes: list[Note]
    merged: tuple[tuple[int, int, int], ...] = ()
    """Cells merged downwards: the column's index, the first line and the last."""


def tidy_rows(rows: Iterable[Row], most_columns: int, most_rows: int = MOST_ROWS) -> list[Row]:
    kept: list[Row] = []
    for line, cells in rows:
        if not any(cells):
            continue
        if any(cell.strip() for cell in cells[most_columns:]):
            raise InputError(
                f"Line {line} has more than {most_columns:,} columns. Remove those not needed."
            )
        tidied = [c if isinstance(c, Exact | Unworked) else tidy(c) for c in cells[:most_columns]]
        if any(tidied):
            kept.append(Row(line, tidied))
        if len(kept) > most_rows:
            raise InputError(
                f"There are more than {most_rows:,} rows, which is the limit. Split the list. "
                f"For one day the limit is {MAX_STOPS:,} stops."
            )
    return kept
