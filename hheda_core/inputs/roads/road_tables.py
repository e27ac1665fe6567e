"""The user's tables of distances and travel times, matched to the stops."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hheda_core.errors import InputError, RoadTableError
from hheda_core.inputs.notes import Assumed, Doubt, Note
from hheda_core.inputs.roads.layout import layout_of
from hheda_core.inputs.roads.legs import legs_of, read_legs
from hheda_core.inputs.roads.matching import Listed, among, lacking, with_newcomers
from hheda_core.inputs.roads.pages import Page, pages_of
from hheda_core.inputs.roads.square import read_square
from hheda_core.inputs.stops.measures import DISTANCE, DURATION, Measure
from hheda_core.inputs.stops.stop_list import Labels
from hheda_core.inputs.text import quoted
from hheda_core.model.arrays import Floats
from hheda_core.model.travel import DEFAULT_SPEED, Tables, at_speed
from hheda_core.wording import listed

_BY_ORDER = (Assumed.UNLABELLED, Doubt.TABLE_ORDER)
"""Such a table cannot say which of its rows is a new stop's."""


class RoadFile(NamedTuple):
    data: bytes
    made_for: tuple[Listed, ...] = ()
    """The list that it first fitted. Without one, it is read against the list at hand."""


@dataclass(frozen=True)
class RoadFiles:
    distances: RoadFile | None
    durations: RoadFile | None
    distance_unit: str = "km"
    duration_unit: str = "min"

    def tables_for(self, stops: Sequence[Listed]) -> tuple[Tables, Sequence[Note]]:
        """Distances alone are at the default speed, for the caller to replace.

        One file is enough where it holds both. Raises RoadTableError.
        """
        tables, notes, faults = [], list[Note](), list[str]()
        given = [file for file in (self.distances, self.durations) if file is not None]
        is_shared = given[0].data == given[-1].data
        pages: list[Page] = []
        for measure, own, unit in (
            (DISTANCE, self.distances, self.distance_unit),
            (DURATION, self.durations, self.duration_unit),
        ):
            file = own or given[0]
            known, places = file.made_for or stops, list(range(len(stops)))
            everyone, places = with_newcomers(known, stops) if file.made_for else (known, places)
            labels = Labels(*zip(*((s.id, s.name, s.row) for s in everyone), strict=True))
            said: list[Note] = []
            try:
                if not (is_shared and pages and pages[0].labels == labels):
                    pages = _holding_tables(file.data, labels)
                if own is not None or any(_names(page, measure) for page in pages):
                    page = _choose(pages, measure, is_shared, said)
                    tables.append(among(read_page(page, measure, unit, said), places))
                    if len(everyone) > len(known) and any(n.kind in _BY_ORDER for n in said):
                        raise InputError
                elif measure is DISTANCE:
                    raise InputError("Travel times alone are not enough. Add the distances.")
            except InputError as error:
                if len(everyone) > len(known):
                    raise lacking(stops, places, len(known)) from None
                faults += [f"{measure.title}: {fault}" for fault in error.faults]
                if is_shared and not pages:
                    break
            notes += [note.kind.note(table=measure.title, **note.facts) for note in said]
        if faults:
            raise RoadTableError(*faults)
        try:
            if len(tables) == 1:
                return at_speed(tables[0], DEFAULT_SPEED), notes
            if np.array_equal(tables[0], tables[1]) and tables[0].any():
                notes.append(Doubt.SAME_TABLE.note())
            return Tables(tables[0], tables[1], "tables"), notes
        except InputError as error:
            raise RoadTableError(*error.faults) from None


def tables_again(
    tables: Tables, known: Sequence[Listed], stops: Sequence[Listed], scales: tuple[float, float]
) -> Tables:
    """Those of a run or a benchmark file, for a changed list or other units."""
    everyone, places = with_newcomers(known, stops)
    if len(everyone) > len(known):
        raise lacking(stops, places, len(known))
    distance = among(tables.distance, places) * scales[0]
    if tables.speed:
        return at_speed(distance, tables.speed)
    return replace(tables, distance=distance, duration=among(tables.duration, places) * scales[1])


def _holding_tables(data: bytes, labels: Labels) -> list[Page]:
    """The sheets that fit the stops; or else all, for the first to say what is wrong."""
    pages = pages_of(data, labels)
    return [page for page in pages if len(pages) > 1 and _fits(page)] or pages


def _fits(page: Page) -> bool:
    try:
        return bool(legs_of(page) or layout_of(page))
    except InputError:
        return False


def _names(page: Page, measure: Measure) -> bool:
    """Whether the sheet's name, its first cell or a list's heading says that it holds this."""
    if legs := legs_of(page):
        return bool(legs.named(measure))
    signs = (page.grid.sheet, page.top[0].cells[0])
    return any(measure.is_named_in(sign) and not measure.other.is_named_in(sign) for sign in signs)


def _choose(pages: list[Page], measure: Measure, is_shared: bool, notes: list[Note]) -> Page:
    named = [page for page in pages if len(pages) == 1 or _names(page, measure)]
    left = named or [page for page in pages if not _names(page, measure.other)] or pages
    chosen = left[is_shared and measure is DURATION and len(left) == len(pages) and not named]
    if len(left) > 1:
        notes.append(Doubt.TABLE_GUESS.note(what="sheet", chosen=quoted(chosen.grid.sheet)))
    if chosen.grid.sheet:
        notes.append(Assumed.TABLE_SHEET.note(sheet=quoted(chosen.grid.sheet)))
    return chosen


def read_page(page: Page, measure: Measure, unit: str, notes: list[Note]) -> Floats:
    """In km or minutes. The notes still lack the table's title."""
    if unit not in measure.scales:
        raise InputError(f"{quoted(unit)} is no unit. Choose from {', '.join(measure.scales)}.")
    if legs := legs_of(page):
        table, unit = read_legs(page, legs, measure, unit, notes)
        titles_end = legs.after_line
    else:
        table = read_square(page, layout := layout_of(page), measure, unit, notes)
        titles_end = layout.after_line + bool(layout.assumed)
    titles = (row for row in page.top if row.line < titles_end)
    signs = {f"line {row.line}": " ".join(filter(None, row.cells[:20])) for row in titles}
    for where, title in (signs | {"the sheet's name": page.grid.sheet}).items():
        if (other := measure.unit_in(title)) not in (None, unit):
            facts = {"where": where, "title": quoted(title), "unit": unit, "other": other}
            notes.append(Doubt.TABLE_UNIT.note(**facts))
    zeros = 1 - np.count_nonzero(table) / (table.size - len(table))
    if zeros > 0.5:
        notes.append(Doubt.ZEROS.note(share="all" if zeros == 1 else "most"))
    elif free := np.flatnonzero(~(table.any(axis=0) & table.any(axis=1))).tolist():
        notes.append(Doubt.FREE_STOPS.note(stops=listed([quoted(page.ids[at]) for at in free])))
    table *= measure.scales[unit]
    return table
