"""Which rows of a sheet are depots and bases."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from hheda_core.formats.notes import Assumed, Doubt
from hheda_core.formats.stops.cells import Answer, Cells, Fault, is_yes
from hheda_core.formats.stops.headings import compiled, mentions, says
from hheda_core.formats.stops.sheet_edits import row_label, with_new_depot
from hheda_core.formats.stops.vocabulary import DEPOT
from hheda_core.formats.text import quoted
from hheda_core.model.places import Point
from hheda_core.wording import listed, plain_number

_NAMED = rf"(?:(?:main|central|our) )?(?:{DEPOT})(?: (?:central|principal|\d+))?"
_BRANCH = rf"(?:{DEPOT})(?![a-z]) \w{{1,12}}"
_MENTIONED = rf"(?<![a-z])(?:{DEPOT})(?![a-z])"

Places = dict[int, Literal["depot", "base"]]
"""By row. The first depot comes first."""


def says_depot(text: str) -> bool:
    is_possible = len(text) < 40 and (not text.isascii() or compiled(DEPOT).search(text.lower()))
    return bool(is_possible) and says(text.lower(), _NAMED)


def find_places(cells: Cells, loaded: Sequence[bool]) -> Places:
    """The rows that are so marked or named. The user may choose the first depot."""
    rows, marks = cells.sheet.rows, cells.texts("depot")
    marked: Places = {row: "base" if _is_base(marks[row]) else "depot" for row in _marked(cells)}
    depots = [row for row, role in marked.items() if role == "depot"] or list(marked)[:1]
    if chosen := [row for row in range(len(rows)) if rows[row].line == cells.sheet.depot_line]:
        if len(depots) == 1 and chosen[0] not in marked:
            del marked[depots[0]]
        depots = chosen
    elif not depots:
        depots = _by_name(cells, loaded)
    first: Places = dict.fromkeys(depots[:1] if marked else depots, "depot")
    return first | marked | first


def _is_base(mark: str) -> bool:
    return mentions(mark, r"\bbase\b") and not mentions(mark, r"\bdepot\b")


def check_other_places(cells: Cells, places: Places, loaded: Sequence[bool]) -> None:
    others, rows = list(places)[1:], cells.sheet.rows
    if others and len(places) == len(rows):
        problem = (
            f"The column {quoted(cells.heading('depot'))} marks every row as a depot or base. "
            "Empty it for the customers. To tie a stop to a vehicle, name that under 'needs'."
        )
        cells.faults.append(Fault(0, problem))
        return
    for row in others:
        if loaded[row]:
            problem = f"a {places[row]} has no load. Remove the load, or for a customer the type"
            cells.fault(row, problem, "depot")
    if others:
        labels = listed([quoted(row_label(cells.sheet, rows[row])) for row in others])
        first = quoted(row_label(cells.sheet, rows[next(iter(places))]))
        cells.notes.append(Doubt.PLACES_WITHOUT_FLEET.note(first=first, others=labels))


def _by_name(cells: Cells, loaded: Sequence[bool]) -> list[int]:
    """Or else the first row."""
    rows = cells.sheet.rows
    labels = list(zip(cells.texts("id"), cells.texts("name"), strict=True))
    named = [row for row, pair in enumerate(labels) if any(map(says_depot, pair))]
    # A customer may be called Warehouse, but then has a load.
    found = [row for row in named if not loaded[row] or row == 0]
    if not found:
        found = [row for row in named if any(says(text.lower(), "depot") for text in labels[row])]
        found = found if len(found) == 1 else []
    if any(loaded) and len(branches := _branches(labels, loaded)) > 1:
        found = branches
    if not found and (loaded[0] or not any(loaded)):
        hints = _hints if loaded[0] else lambda stop_id, _: stop_id == "0"
        found = [row for row, pair in enumerate(labels) if not loaded[row] and hints(*pair)][:1]
    if len(found) > 1 and any(loaded) and len({_place_of(cells, row) for row in found}) > 1:
        lines = listed([str(rows[row].line) for row in found])
        cells.notes.append(Assumed.DEPOTS_BY_NAME.note(lines=lines))
        return found
    if found and found[0] > 0:
        cells.notes.append(Assumed.DEPOT_BY_NAME.note(line=rows[found[0]].line))
        return found[:1]
    label = labels[0][1] or labels[0][0]
    cells.notes.append(Assumed.DEPOT_FIRST.note(label=f" ({label})" if label else ""))
    return [0]


def doubt_depot(
    cells: Cells,
    places: Places,
    loads: tuple[Sequence[float], Sequence[float]],
    points: Sequence[Point | None],
) -> None:
    sheet, unit, depot = cells.sheet, cells.units["load"], next(iter(places))
    line, label = sheet.rows[depot].line, row_label(sheet, sheet.rows[depot])
    lost = [
        f"{kind} of {plain_number(amounts[depot])} {unit}".strip()
        for kind, amounts in zip(("delivery", "pickup"), loads, strict=True)
        if amounts[depot]
    ]
    if lost and line != sheet.depot_line:
        cells.ask(
            Doubt.DEPOT_LOAD.note(line=line, label=f" ({label})" * bool(label), loads=listed(lost)),
            [
                Answer("Add a depot", partial(with_new_depot, beside_others=False)),
                Answer("It is the depot", lambda now: replace(now, depot_line=line)),
            ],
            {},
        )
    idle = [row for row, both in enumerate(zip(*loads, strict=True)) if not any(both)]
    all_lead = 1 < len(idle) == idle[-1] + 1 < len(sheet.rows) / 2
    if list(places) == [0] and all_lead and not cells.has("depot"):
        cells.notes.append(Doubt.SECOND_DEPOT.note(line=sheet.rows[1].line))
    last = len(sheet.rows) - 1
    is_idle = not any(amounts[last] for amounts in loads) and any(map(any, loads))
    if last not in places and points[last] and points[last] == points[depot] and is_idle:
        cells.notes.append(Doubt.DEPOT_AGAIN.note(line=sheet.rows[last].line))


def _branches(labels: Sequence[tuple[str, str]], loaded: Sequence[bool]) -> list[int]:
    """Rows without a load such as Depot North and Depot South, or D1 and D2 among other ids."""
    others = {stop_id[:1] for (stop_id, _), load in zip(labels, loaded, strict=True) if load}
    return [
        row
        for row, (stop_id, name) in enumerate(labels)
        if not loaded[row]
        and (says(name.lower(), _BRANCH) or (re.fullmatch(r"D\d", stop_id) and "D" not in others))
    ]


def _marked(cells: Cells) -> list[int]:
    marks = cells.texts("depot")
    is_flag = says(cells.heading("depot"), rf"(?:is )?(?:{DEPOT})(?: flag)?")
    kinds = {
        mark for mark in set(marks) if mentions(mark, _MENTIONED) or (is_flag and is_yes(mark))
    }
    if (
        not kinds
        and [mark.lower() for mark in marks].count("d") == 1
        and "c" in map(str.lower, marks)
    ):
        kinds = {"d", "D"}
    marked = [row for row, mark in enumerate(marks) if mark in kinds]
    # A column may also say which depot serves each stop.
    return [] if len(marked) == len(marks) and len(kinds) == 1 else marked


def _hints(stop_id: str, name: str) -> bool:
    return bool(re.fullmatch(r"(?i)d?0*", stop_id or "?")) or mentions(name, _MENTIONED)


def _place_of(cells: Cells, row: int) -> tuple[str, ...]:
    columns, fields = cells.sheet.columns, ("lat", "lon", "x", "y", "coordinates", "address")
    return tuple(cells.sheet.rows[row].cell(columns[field]) for field in fields if field in columns)
