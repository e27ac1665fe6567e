"""Which rows of a sheet are depots and bases."""

import math
import re
from collections.abc import Sequence
from functools import cache
from typing import Literal

from hheda_core.inputs.kinds import WHEREABOUTS
from hheda_core.inputs.mapping import CARRIED
from hheda_core.inputs.notes import Answer, Assumed, Doubt
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.contents import is_yes, is_yes_or_no
from hheda_core.inputs.tables.holds import role_of
from hheda_core.inputs.tables.lexicon import DEPOT_NAMES
from hheda_core.inputs.tables.numbers import fold
from hheda_core.inputs.tables.words import mentions, says
from hheda_core.inputs.text import quoted
from hheda_core.model.geocodes import Point
from hheda_core.wording import listed

_NAMED = rf"(?:(?:main|central|our) )?(?:{DEPOT_NAMES})(?: (?:central|principal|\d+))?"
_HINTED = rf"(?<![a-z])(?:{DEPOT_NAMES}|yard|hq|start)(?![a-z])"
_MAY_BE_NAMED = re.compile(DEPOT_NAMES)

Places = dict[int, Literal["depot", "base"]]
"""By row. The first depot comes first."""


def says_depot(text: str) -> bool:
    is_possible = len(text) < 40 and (not text.isascii() or _MAY_BE_NAMED.search(text.lower()))
    return bool(is_possible) and says(text.lower(), _NAMED)


def types_of(cells: Cells) -> list[str]:
    """A column that is said to mark the depot may hold the types of the other rows too."""
    return [
        (one or other).lower()
        for one, other in zip(*map(cells.texts, ("type", "depot")), strict=True)
    ]


def loaded_rows(cells: Cells) -> list[bool]:
    """Also where a load cannot be read."""

    @cache
    def is_load(text: str) -> bool:
        figure = re.search(r"\d[\d.,]*", fold(text))
        return bool(figure[0].strip("0.,")) if figure else len(text) > 1 and not is_yes_or_no(text)

    loads = [cells.texts(name) for own in cells.groups("delivery", "pickup") for name in own]
    return [any(map(is_load, row)) for row in zip(*loads, strict=True)]


def find_places(sheet: Sheet, cells: Cells, points: Sequence[Point | None] = ()) -> Places:
    """The rows that are so marked or named, or that the user chose. There may be none."""
    loaded = loaded_rows(cells)
    marked, chosen = _marked(cells, loaded), chosen_rows(sheet, cells)
    depots = [row for row, role in marked.items() if role == "depot"] or list(marked)[:1]
    if chosen and len(depots) == 1 and chosen[0] not in marked:
        del marked[depots[0]]
    depots = chosen or depots or _by_name(sheet, cells, loaded, points)
    first: Places = dict.fromkeys(depots[:1] if marked else depots, "depot")
    places = first | marked | first
    if places:
        _doubt(sheet, cells, places, loaded, points, bool(chosen))
    elif not sheet.depot:
        cells.notes.append(Doubt.NO_DEPOT.ask(choosing(sheet, 0, "In the first row")))
    return places


def choosing(sheet: Sheet, row: int, label: str = "") -> Answer:
    """By its id or name where no other row has that, so that it holds on each day."""
    own = sheet.rows[row]
    for at in (sheet.columns[name] for name in ("id", "name") if name in sheet.columns):
        if own.cell(at) and sheet.held[at].cells.count(own.cell(at)) == 1:
            return Answer(label, answers={"depot": str(own.cell(at))})
    return Answer(label, answers={"depot": f"line {own.line}"})


def chosen_rows(sheet: Sheet, cells: Cells) -> list[int]:
    if not (said := cells.answer("depot")):
        return []
    lines = [f"line {row.line}" for row in sheet.rows]
    found = (
        labels.index(said)
        for labels in (cells.texts("id"), cells.texts("name"), lines)
        if said in labels
    )
    return list(found)[:1]


def _marked(cells: Cells, loaded: Sequence[bool]) -> Places:
    for field in ("type", "depot"):
        texts = [text.lower() for text in cells.texts(field)]
        roles = {
            text: "depot" if field == "depot" and is_yes(text) else role_of(text)
            for text in set(texts)
        }
        if texts.count("d") == 1 and "c" in roles:
            roles["d"] = "depot"
        marked: Places = {
            row: "base" if roles[text] == "base" else "depot"
            for row, text in enumerate(texts)
            if roles[text] in ("depot", "base")
        }
        if len(marked) == len(texts) and len(roles) == 1:
            continue  # it says which depot serves each stop
        is_loaded = len(marked) > 1 and any(loaded[row] for row in marked)
        if is_loaded and field == "type":
            for row in filter(loaded.__getitem__, marked):
                problem = (
                    f"a {marked[row]} has no load. Remove the load, or for a customer the type"
                )
                cells.fault(row, problem, field)
        if len(marked) == len(texts) or (is_loaded and field == "depot"):
            line = cells.table.rows[next(filter(loaded.__getitem__, marked), 0)].line
            other = Answer("It means something else", {cells.heading(field): CARRIED})
            cells.notes.append(
                Doubt.MARKED_CUSTOMERS.ask(other, column=quoted(cells.heading(field)), line=line)
            )
        elif marked:
            return marked
    return {}


def _by_name(
    sheet: Sheet, cells: Cells, loaded: Sequence[bool], points: Sequence[Point | None]
) -> list[int]:
    """A customer may be called Warehouse, but then has a load."""
    ids, names = cells.texts("id"), cells.texts("name")
    idle = [row for row in range(len(cells)) if not loaded[row]]
    others = {_lead(ids[row]) for row in range(len(cells)) if loaded[row]}

    def is_hinted(row: int) -> bool:
        is_apart = len(idle) < len(ids) and len(others) == 1 and _lead(ids[row]) not in others
        is_coded = re.fullmatch(r"(?i)d?0+|d", ids[row]) or (
            re.fullmatch(r"D\d", ids[row]) and is_apart
        )
        return bool(is_coded) or (
            any(loaded) and mentions(f"{ids[row]} {names[row]}".lower(), _HINTED)
        )

    named = [row for row in idle if says_depot(ids[row]) or says_depot(names[row])]
    if any(loaded):
        found = sorted({*named, *filter(is_hinted, idle)})
        sure = [
            row
            for row in found
            if row in named
            or re.fullmatch(r"D\d", ids[row])
            or says(names[row].lower(), rf"(?:{DEPOT_NAMES})\b \w+")
        ]
        is_apart = len({points[row] if points else row for row in sure}) > 1
        if found := (sure if is_apart else named[:1] or found[:1]):
            return found
    elif found := named[:1] or list(filter(is_hinted, idle))[:1]:
        return found
    if sheet.depot and (home := sheet.depot.point):
        placed = idle if points and any(loaded) else []
        return [row for row in placed if (at := points[row]) and math.dist(at, home) < 1e-6][:1]
    if plain := [
        row for row in range(len(ids)) if "depot" in (ids[row].lower(), names[row].lower())
    ]:
        return plain[:1]
    # A paper's table has no names, and begins with its depot.
    is_apart = len(others) == 1 and _lead(ids[0]) not in others
    is_real = not sheet.is_planar and {"lat", "coordinates", *WHEREABOUTS} & set(sheet.columns)
    is_bare = not any(names) and (not is_real or (idle == [0] and any(loaded)))
    return [0] * (not loaded[0] and (is_bare or (is_apart and idle == [0])))


def _lead(stop_id: str) -> str:
    return "0" if stop_id[:1].isdigit() else stop_id[:1]


def _doubt(
    sheet: Sheet,
    cells: Cells,
    places: Places,
    loaded: Sequence[bool],
    points: Sequence[Point | None],
    is_chosen: bool,
) -> None:
    rows, (depot, *others) = sheet.rows, places
    first = quoted(sheet.label(rows[depot]))
    cells.notes.append(Assumed.DEPOT.note(label=first))
    if loaded[depot] and not is_chosen:
        keep = choosing(sheet, depot, "It is the depot")
        cells.notes.append(Doubt.DEPOT_LOAD.ask(keep, line=rows[depot].line, label=first))
    elif loaded[depot]:
        cells.notes.append(Assumed.DEPOT_UNLOADED.note(label=first))
    if others:
        labels = listed([quoted(sheet.label(rows[row])) for row in others])
        one = Doubt.PLACES_WITHOUT_FLEET.accepted("Plan from there alone")
        cells.notes.append(Doubt.PLACES_WITHOUT_FLEET.ask(one, first=first, others=labels))
    idle, last = [row for row in range(len(rows)) if not loaded[row]], len(rows) - 1
    stays = Doubt.IDLE_ROW.accepted("It is a stop")
    if (
        list(places) == [0]
        and 1 < len(idle) == idle[-1] + 1 < len(rows) / 2
        and not any([*types_of(cells), *cells.texts("name")])
    ):
        cells.notes.append(Doubt.IDLE_ROW.ask(stays, line=rows[1].line, why="follows the depot"))
    is_unmarked = last in idle and last not in places and not types_of(cells)[last]
    if is_unmarked and any(loaded) and points and points[last] == points[depot] is not None:
        cells.notes.append(Doubt.IDLE_ROW.ask(stays, line=rows[last].line, why="repeats the depot"))
