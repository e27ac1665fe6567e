"""A list of legs: a row for each pair of stops, with its distance, its time or both."""

from functools import cache
from typing import NamedTuple

import numpy as np

from hheda_core.errors import InputError
from hheda_core.formats.notes import Assumed, Doubt, Note
from hheda_core.formats.roads.pages import Page
from hheda_core.formats.stops.finder import StopFinder
from hheda_core.formats.stops.measures import DURATION, Measure, parse_figure
from hheda_core.formats.stops.stop_list import Labels
from hheda_core.formats.tables.numbers import CellError, is_number
from hheda_core.formats.tables.rows import Row
from hheda_core.formats.tables.words import mentions
from hheda_core.formats.text import MOST_FAULTS, capped, quoted, tidy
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
    """The other columns, and their headings."""

    def named(self, measure: Measure) -> list[int]:
        """Those that name a unit first."""
        found = [
            at
            for at, heading in self.figures.items()
            if measure.is_named_in(heading) and not mentions(heading, measure.other.words)
        ]
        return sorted(found, key=lambda at: not measure.unit_in(self.figures[at]))


def legs_of(page: Page, labels: Labels) -> Legs | None:
    """Where headings say from and to, or the first two columns name stops."""
    finder, width = StopFinder(labels.ids, labels.names), max(len(row.cells) for row in page.top)
    if not 3 <= width <= _WIDEST:
        return None
    for header in page.top[:20]:
        starts, ends = (
            [at for at, c in enumerate(header.cells) if mentions(c, w)] for w in (_FROM, _TO)
        )
        sides = [at for at in (*starts, *ends) if finder.find(header.cells[at]) is None]
        if starts and ends and {starts[0], ends[0]} <= set(sides) and not set(starts) & set(ends):
            start, end = (max(s, key=lambda at: _known(page, at, finder)) for s in (starts, ends))
            others = {at: cell for at, cell in enumerate(header.cells) if at not in sides}
            return Legs(header.line, start, end, others)
    body = [
        row for row in page.top if None not in (finder.find(row.cell(0)), finder.find(row.cell(1)))
    ]
    if all(finder.find(row.cell(0)) == finder.find(row.cell(1)) for row in body):
        return None  # ids and names down the side
    # A square table of whole minutes can look alike, but has hardly more rows than columns.
    is_long = len(body) > width + 1 or not all(is_number(row.cell(1)) for row in body)
    if not is_long or len(body) < max(0.8 * (len(page.top) - 2), 2):
        return None
    if all(finder.find(cell) is not None for cell in body[0].cells[:3]) and not is_number(
        body[0].cell(2)
    ):
        return None  # a row of headings
    above = [row for row in page.top if row.line < body[0].line][-1:] or [Row(0, [])]
    return Legs(
        body[0].line - 1, 0, 1, {at: above[0].cell(at) for at in range(2, len(body[0].cells))}
    )


def read_legs(
    page: Page, legs: Legs, labels: Labels, measure: Measure, unit: str, notes: list[Note]
) -> tuple[Floats, str]:
    """[from, to], and its unit: that of the column's heading, where it names one."""
    column = _column(legs, measure, notes)
    heading = legs.figures[column]
    unit, name = measure.unit_in(heading) or unit, quoted(heading) if heading else column + 1
    notes.append(Assumed.LEG_LIST.note(table=measure.title, column=name, unit=unit))
    mark = page.decimal_mark(
        [row.cell(column) for row in page.top if row.line > legs.after_line], unit
    )
    finder, ids = StopFinder(labels.ids, labels.names), labels.ids
    find = cache(lambda cell: finder.find(tidy(cell)))
    table, faults = np.full((len(ids), len(ids)), np.nan), list[str]()
    for row in page.rows(legs.after_line):
        leg, cell = (find(row.cell(legs.start)), find(row.cell(legs.end))), row.cell(column)
        if None in leg or leg[0] == leg[1]:
            continue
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
    if faults:
        raise InputError(*capped(faults))
    np.fill_diagonal(table, 0)
    if (missing := np.isnan(table)).any():
        np.copyto(table, table.T.copy(), where=missing)
        _require_all(table, labels)
        count = counted(int(missing.sum()), "leg")
        notes.append(Assumed.LEGS_MIRRORED.note(table=measure.title, count=count))
    return table, unit


def _known(page: Page, column: int, finder: StopFinder) -> int:
    return sum(finder.find(row.cell(column)) is not None for row in page.top)


def _column(legs: Legs, measure: Measure, notes: list[Note]) -> int:
    if named := legs.named(measure):
        return named[0]
    taken = legs.named(measure.other)
    # Before the stops stands a row's number, unless its heading says otherwise.
    if not (left := [at for at in legs.figures if at not in taken and at > legs.start]):
        found = listed([quoted(heading) for heading in legs.figures.values()]) or "the stops"
        raise InputError(
            f"This list of legs holds only {found}. Add a column, or give another file."
        )
    column = left[measure is DURATION and not taken and len(left) > 1]
    if len(left) > 1:
        chosen = f"column {column + 1}"
        notes.append(Doubt.TABLE_GUESS.note(table=measure.title, what="column", chosen=chosen))
    return column


def _require_all(table: Floats, labels: Labels) -> None:
    missing = np.triu(np.isnan(table))
    if count := int(missing.sum()):
        start, end = (quoted(labels.ids[at]) for at in divmod(int(missing.argmax()), len(table)))
        raise InputError(
            f"There is no leg between {start} and {end}"
            + f", nor for {counted(count - 1, 'other pair')}" * (count > 1)
            + ". Give every pair of stops, by their ids."
        )
