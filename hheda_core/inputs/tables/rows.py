"""Rows of text cells, whichever kind of file they came from."""

from collections.abc import Iterable
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.inputs.text import tidy

_MOST_HEADING_ROWS = 100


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
    encoding: str = ""
    separator: str = ""
    merged: tuple[tuple[int, int, int], ...] = ()
    """Cells merged downwards: the column's index, the first line and the last."""
    hidden_columns: frozenset[int] = frozenset()
    hidden_lines: frozenset[int] = frozenset()
    hidden_sheets: tuple[str, ...] = ()

    def turned(self) -> "Grid":
        """Each column as a row. Its number serves as the line."""
        width = max(len(row.cells) for row in self.rows)
        rows = (Row(at + 1, [row.cell(at) for row in self.rows]) for at in range(width))
        sides = (at for at, row in enumerate(self.rows) if row.line in self.hidden_lines)
        return self._replace(
            rows=[row for row in rows if any(row.cells)],
            merged=(),
            hidden_columns=frozenset(sides),
            hidden_lines=frozenset(at + 1 for at in self.hidden_columns),
        )


def tidied(cell: str) -> str:
    """A workbook's number or formula stays known as one."""
    return tidy(cell) if type(cell) is str else cell


def tidy_rows(rows: Iterable[Row], most_columns: int, most_rows: int) -> list[Row]:
    """Titles and headings may add to `most_rows`. Whoever has told them apart checks again."""
    kept: list[Row] = []
    filled = (row for row in rows if any(row.cells))
    for line, cells in filled:
        if past := [at for at, cell in enumerate(cells[most_columns:], 1) if cell.strip()]:
            raise InputError(
                f"Line {line} has {most_columns + past[-1]:,} columns, and the limit is "
                f"{most_columns:,}. Remove those not needed."
            )
        if any(own := list(map(tidied, cells[:most_columns]))):
            kept.append(Row(line, own))
        if len(kept) > most_rows + _MOST_HEADING_ROWS:
            check_row_count(len(kept) - 1 + sum(1 for _ in filled), most_rows)
    return kept


def check_row_count(count: int, limit: int, prefix: str = "") -> None:
    if count > limit:
        raise InputError(
            f"{prefix}There are {count:,} rows, and the limit is {limit:,}. "
            "Remove those not needed, or split the table."
        )
