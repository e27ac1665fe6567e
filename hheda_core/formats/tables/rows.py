"""Rows of text cells, whichever kind of file they came from."""

from collections.abc import Iterable
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.formats.notes import Note
from hheda_core.formats.tables.numbers import Exact
from hheda_core.formats.text import tidy
from hheda_core.limits import MAX_STOPS

MOST_ROWS = 3 * MAX_STOPS + 100
"""Rows that hold something. A plan may list the depot before and after every stop."""


class Row(NamedTuple):
    line: int
    """As the user's editor or spreadsheet counts."""
    cells: list[str]


class Grid(NamedTuple):
    sheet: str
    """"" for text."""
    rows: list[Row]
    notes: list[Note]
    merged: tuple[tuple[int, int, int], ...] = ()
    """Cells merged downwards: the column's index, the first line and the last."""


def tidy_rows(rows: Iterable[Row], most_columns: int) -> list[Row]:
    kept: list[Row] = []
    for line, cells in rows:
        if not any(cells):
            continue
        if any(cell.strip() for cell in cells[most_columns:]):
            raise InputError(
                f"Line {line} has more than {most_columns:,} columns. Remove those not needed."
            )
        tidied = [cell if isinstance(cell, Exact) else tidy(cell) for cell in cells[:most_columns]]
        if any(tidied):
            kept.append(Row(line, tidied))
        if len(kept) > MOST_ROWS:
            raise InputError(
                f"There are more than {MOST_ROWS:,} rows, and the limit is {MAX_STOPS:,} stops. "
                "Split the day by area or by depot."
            )
    return kept
