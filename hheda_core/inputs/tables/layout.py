"""Where in a file the table stands: its sheet, its headings and its rows."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.inputs.tables.fields import TableKind
from hheda_core.inputs.tables.numbers import is_number
from hheda_core.inputs.tables.rows import Grid, Row
from hheda_core.inputs.tables.suggesting import named_by
from hheda_core.inputs.tables.words import meanings_of

_UNIT = re.compile(
    r"(?i)[(\[]?(-|kg|t|lbs?|min\w*|s|sec\w*|h|hh:mm.*|deg\w*|°|text|number|units?|pcs)[)\]]?"
)
_CLOCK = re.compile(r"\d\d?:\d\d.*")
_LABEL = re.compile(r"[A-Za-z]{0,4}\W?\d{2,}|\d+\w?,? .*")


class Layout(NamedTuple):
    grid: Grid
    titles: list[Row]
    headings: list[str]
    """All empty where the table has none."""
    rows: list[Row]
    merit: tuple[bool, bool, int, int]
    is_turned: bool = False


def layout_of(grid: Grid, kind: TableKind) -> Layout:
    """Under the row that names most fields, or else has most words. It may run down the side."""
    if not grid.rows:
        raise InputError("The file has no rows. Export or save it again.")
    upright = _layout(grid, kind)
    turned = upright if upright.merit[0] or len(grid.rows) > 40 else _layout(grid.turned(), kind)
    is_turned = (
        turned.merit[0]
        and turned.merit[2] > max(upright.merit[2], 2)
        and turned.rows
        and not turned.titles
    )
    return turned._replace(is_turned=True) if is_turned else upright


def _layout(grid: Grid, kind: TableKind) -> Layout:
    def merit(at: int) -> tuple[bool, bool, int, int]:
        cells = [cell for cell in grid.rows[at].cells[:60] if cell]
        if 4 * sum(map(is_number, cells)) >= len(cells) or any(map(_CLOCK.fullmatch, cells)):
            return False, False, 0, 0
        worded = (cell for cell in cells if not _LABEL.fullmatch(cell))
        named = {frozenset(field.name for _, field in named_by(kind, cell)) for cell in worded}
        count = sum(map(bool, named))
        is_anchored = count > 1 and any(names & set(kind.anchors) for names in named)
        is_its_sheet = count > 0 and bool(meanings_of(grid.sheet) & set(kind.sheet.split()))
        return is_anchored, is_its_sheet, count * (count > 1), len(cells)

    rows = grid.rows
    at = max(range(min(len(rows), 25)), key=merit)
    if not merit(at)[0]:  # its words may be a first row's, such as "Van, no"
        at = next(top for top in range(at + 1) if merit(top)[3] >= merit(at)[3])
    width = max(len(row.cells) for row in rows[:25])
    # With no known words, only a row above all figures can be the headings.
    is_late = any(not merit(above)[3] and len(rows[above].cells) == width for above in range(at))
    if not merit(at)[2] and (is_late or 2 * merit(at)[3] < width):
        return Layout(grid, [], [""] * width, rows, (False, False, 0, 0))
    top, headings, below = _headings(rows, at, kind)
    # The last heading may be merged over two columns, as "Window" over its two ends.
    headings += [""] * (width - len(headings)) * bool(grid.sheet)
    while not headings[-1] and not all(row.cell(len(headings) - 1) for row in below or rows[at:]):
        headings.pop()
    return Layout(grid, rows[:top], headings, below, merit(at))


def _headings(rows: list[Row], at: int, kind: TableKind) -> tuple[int, list[str], list[Row]]:
    """They may take two rows: "Time window" above "from" and "to", or "Weight" above "kg"."""
    for top in (at, at - 1):
        if not 0 <= top < len(rows) - 1 or sum(map(bool, rows[top].cells)) < 2:
            continue
        if any(re.search(r"(?<![a-zA-Z])\d", cell) for cell in rows[top + 1].cells):
            continue
        pairs = list(zip_longest(rows[top].cells, rows[top + 1].cells, fillvalue=""))
        lowers = [lower for _, lower in pairs if lower]
        if top == at and 2 * sum(bool(_UNIT.fullmatch(lower)) for lower in lowers) > len(lowers):
            units = [(upper, lower.strip("()[]-")) for upper, lower in pairs]
            return top, [f"{h} ({unit})" if h and unit else h for h, unit in units], rows[top + 2 :]
        spans = any(not upper and named_by(kind, lower) for upper, lower in pairs)
        if spans and any(not lower and named_by(kind, upper) for upper, lower in pairs):
            headings, group = [], ""
            for upper, lower in pairs:
                joined = f"{(group := upper or group)} {lower}" if lower else upper
                headings.append(joined if named_by(kind, joined) or not lower else lower)
            return top, headings, rows[top + 2 :]
    return at, list(rows[at].cells), rows[at + 1 :]


def with_merged_cells(rows: Sequence[Row], grid: Grid, shared: set[int]) -> list[Row]:
    """In the `shared` columns, a cell that is merged over rows holds for each."""
    lines, done, rows = [row.line for row in rows], dict.fromkeys(shared, 0), list(rows)
    for column, first, last in sorted(grid.merged):
        top, end = bisect_left(lines, first), bisect_right(lines, last)
        if column in shared and first > done[column] and lines[top : top + 1] == [first]:
            done[column] = last
            for at in range(top + 1, end):
                cells = [*rows[at].cells, *[""] * (column + 1 - len(rows[at].cells))]
                cells[column] = rows[top].cell(column)
                rows[at] = Row(rows[at].line, cells)
    return rows
