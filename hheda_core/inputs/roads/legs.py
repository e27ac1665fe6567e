"""A list of legs: a row for each pair of stops, with its distance, its time or both."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hheda_core.errors import InputError
from hheda_core.inputs.notes import Assumed, Doubt, Note
from hheda_core.inputs.questions import refuse
from hheda_core.inputs.roads.pages import Page, column_name
from hheda_core.inputs.stops.measures import DURATION, Measure, parse_figure
from hheda_core.inputs.tables.numbers import CellError, is_number
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.words import mentions
from hheda_core.inputs.text import MOST_FAULTS, capped, quoted, tidy
from hheda_core.model.arrays import Floats
from hheda_core.wording import counted, listed

_FROM = r"\b(from|origin|origen|origem|origine|source|src|start|von|de|depart|i)\b|起|出发|откуда"
_TO = r"\b(to|dest\w*|dst|target|end|nach|bis|a|arrivee|j)\b|终|目的|到达|^куда"
_WIDEST = 20


class Legs(NamedTuple):
    after_line: int
    start: int
    end: int
    figures: dict[int, str]
    """The other columns that are not hidden, and their headings."""

    def named(self, measure: Measure) -> list[int]:
        """Those that name a unit first."""
        found = [
            at
            for at, heading in self.figures.items()
            if measure.is_named_in(heading) and not mentions(heading, measure.other.words)
        ]
        return sorted(found, key=lambda at: not measure.unit_in(self.figures[at]))


def legs_of(page: Page) -> Legs | None:
    """Where headings say from and to, or the first two columns name stops."""
    find, width = page.find, max(len(row.cells) for row in page.top)
    if not 3 <= width <= _WIDEST:
        return None
    shown = [at for at in range(width) if at not in page.grid.hidden_columns]
    for header in page.top[:20]:
        starts, ends = (
            [at for at, c in enumerate(header.cells) if mentions(c, w)] for w in (_FROM, _TO)
        )
        sides = [at for at in (*starts, *ends) if find(header.cells[at]) is None]
        if starts and ends and {starts[0], ends[0]} <= set(sides) and not set(starts) & set(ends):
            start, end = (max(s, key=lambda at: _known(page, at)) for s in (starts, ends))
            others = {
                at: cell for at, cell in enumerate(header.cells) if at in shown and at not in sides
            }
            return Legs(header.line, start, end, others)
    body = [row for row in page.top if None not in (find(row.cell(0)), find(row.cell(1)))]
    if all(find(row.cell(0)) == find(row.cell(1)) for row in body):
        return None  # ids and names down the side
    # A square table of whole minutes can look alike, but has hardly more rows than columns.
    is_long = len(body) > width + 1 or not all(is_number(row.cell(1)) for row in body)
    if not is_long or len(body) < max(0.8 * (len(page.top) - 2), 2):
        return None
    first = body[0]
    if None not in map(find, first.cells[:3]) and not is_number(first.cell(2)):
        return None  # a row of headings
    above = [Row(0, []), *(row for row in page.top if row.line < first.line)][-1]
    others = {at: above.cell(at) for at in shown if 2 <= at < len(first.cells)}
    return Legs(first.line - 1, 0, 1, others)


def read_legs(
    page: Page, legs: Legs, measure: Measure, unit: str, notes: list[Note]
) -> tuple[Floats, str]:
    """[from, to], and its unit: that of the column's heading, where it names one."""
    column = _column(page, legs, measure, notes)
    heading = legs.figures[column]
    unit, name = measure.unit_in(heading) or unit, quoted(heading) if heading else column + 1
    notes.append(Assumed.LEG_LIST.note(column=name, unit=unit))
    sample = [row.cell(column) for row in page.top if row.line > legs.after_line]
    mark, find, count = page.decimal_mark(sample, unit), page.find, len(page.ids)
    table, faults, hidden = np.full((count, count), np.nan), list[str](), []
    for row in page.rows(legs.after_line):
        leg, cell = (find(row.cell(legs.start)), find(row.cell(legs.end))), row.cell(column)
        if None in leg or leg[0] == leg[1]:
            continue
        if row.line in page.grid.hidden_lines:
            hidden.append(row.line)
        try:
            is_plain = mark == "." and len(cell) < 12 and cell.replace(".", "", 1).isdecimal()
            value = float(cell) if is_plain else parse_figure(tidy(cell), mark, unit)
            if value != table[leg] == table[leg]:
                raise CellError(f"differs from this leg's {table[leg]:g} further up. Keep one")
            table[leg] = value
        except CellError as error:
            faults.append(f"Line {row.line}, column {name}: {quoted(cell)} {error}.")
            if len(faults) > MOST_FAULTS:
                break
    page.refuse_hidden(hidden)
    refuse((), capped(faults))
    np.fill_diagonal(table, 0)
    if (missing := np.isnan(table)).any():
        np.copyto(table, table.T.copy(), where=missing)
        _require_all(table, page.ids)
        notes.append(Assumed.LEGS_MIRRORED.note(count=counted(int(missing.sum()), "leg")))
    return table, unit


def _known(page: Page, column: int) -> int:
    return sum(page.find(row.cell(column)) is not None for row in page.top)


def _column(page: Page, legs: Legs, measure: Measure, notes: list[Note]) -> int:
    unread = page.grid.hidden_columns - {legs.start, legs.end}
    hidden = listed([column_name(at) for at in sorted(unread) if any(r.cell(at) for r in page.top)])
    if hidden:
        notes.append(Assumed.PARTS_NOT_USED.note(parts=f"the list of legs' hidden {hidden}"))
    if named := legs.named(measure):
        return named[0]
    taken = legs.named(measure.other)
    # Before the stops stands a row's number, unless its heading says otherwise.
    if not (left := [at for at in legs.figures if at not in taken and at > legs.start]):
        found = listed([quoted(heading) for heading in legs.figures.values()]) or "the stops"
        remedy = f"Unhide {hidden}" if hidden else "Add a column"
        raise InputError(f"This list of legs holds only {found}. {remedy}, or give another file.")
    column = left[measure is DURATION and not taken and len(left) > 1]
    if len(left) > 1 or hidden:
        notes.append(Doubt.TABLE_GUESS.note(what="column", chosen=f"column {column + 1}"))
    return column


def _require_all(table: Floats, ids: Sequence[str]) -> None:
    missing = np.triu(np.isnan(table))
    if count := int(missing.sum()):
        start, end = (quoted(ids[at]) for at in divmod(int(missing.argmax()), len(table)))
        raise InputError(
            f"There is no leg between {start} and {end}"
            + f", nor for {counted(count - 1, 'other pair')}" * (count > 1)
            + ". Give every pair of stops, by their ids."
        )
