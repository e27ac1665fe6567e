"""The deliveries and pickups of a sheet, each kind in one unit."""

from collections.abc import Sequence

from hheda_core.inputs.notes import Answer, Assumed, Doubt
from hheda_core.inputs.stops.depot import types_of
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.contents import is_yes, is_yes_or_no
from hheda_core.inputs.tables.fields import kind_of_load
from hheda_core.inputs.tables.holds import role_of
from hheda_core.inputs.tables.numbers import CellError, parse_amount
from hheda_core.inputs.tables.units import load_unit, measure, named_unit
from hheda_core.inputs.tables.words import mentions, words_of
from hheda_core.inputs.text import quoted
from hheda_core.model.stops import Load
from hheda_core.wording import listed

SIDES = ("delivery", "pickup")
_UNIT = r"\bunit\b|uom|einheit|\bunite\b|\bunidad\b|单位"


def read_loads(cells: Cells) -> list[Load]:
    """There is always a first kind. An empty cell is 0."""
    collects, groups = collecting_rows(cells), cells.groups(*SIDES)
    loads: list[Load] = []
    for fields in groups:
        load = _read_kind(cells, fields, collects)
        if loads and measure(load.unit)[0] in ("", *(measure(other.unit)[0] for other in loads)):
            load = load._replace(unit=cells.heading(next(filter(cells.has, fields))))
        loads.append(load)
    if any(collects):
        cells.notes.append(Assumed.MARKED_PICKUPS.note())
    lacking = [side for side in SIDES if not cells.has(side) and not any(getattr(loads[0], side))]
    cells.notes += [Assumed.NO_LOADS.note(field=side) for side in lacking]
    _doubt_types(cells, loads[0])
    used = [
        own for own, load in zip(groups, loads, strict=True) if any(load.delivery + load.pickup)
    ]
    if used and used != groups[:1]:
        _ask_which_counts(cells, used)
    return loads


def collecting_rows(cells: Cells) -> list[bool]:
    """Beside one column of amounts, those whose amount is a pickup."""
    if cells.has("pickup"):
        flagged = _flags_pickups(cells)
        return [flagged and is_yes(text) for text in cells.texts("pickup")]
    kinds = types_of(cells)
    collecting = {kind for kind in set(kinds) if role_of(kind) == "collect"}
    collecting.add("p" if "d" in kinds else "pickup")
    return [kind in collecting for kind in kinds]


def unit_column(cells: Cells, field: str) -> int | None:
    """One that names the unit of each amount: the next, or any that is headed so."""
    if not cells.has(field):
        return None
    table, heading = cells.table, cells.heading(field)
    taken, after = {*table.withheld, *table.columns.values()}, table.columns[field] + 1
    is_alone = len(cells.groups(*SIDES)) == 1 and not named_unit(heading)
    for at in sorted(set(range(len(table.headings))) - taken, key=lambda at: at != after):
        is_headed, kind = mentions(table.headings[at], _UNIT), kind_of_load(table.headings[at])
        if not (is_headed or at == after):
            continue
        known = [len(words_of(text)) == 1 and load_unit(text) for text in table.held[at].filled]
        is_its = kind == kind_of_load(heading) if kind else at == after or is_alone
        if is_its and any(known) and (is_headed or all(known)):
            return at
    return None


def _flags_pickups(cells: Cells) -> bool:
    texts = set(cells.texts("pickup"))
    return cells.has("delivery") and all(map(is_yes_or_no, texts)) and any(map(str.isalpha, texts))


def _doubt_types(cells: Cells, load: Load) -> None:
    """An unknown word among the types may mean a pickup."""
    kinds = {kind for kind, amount in zip(types_of(cells), load.delivery, strict=True) if amount}
    unknown = sorted(kind for kind in kinds - {"", "d", "c"} if not role_of(kind))
    if unknown and not cells.has("pickup") and "deliver" in map(role_of, kinds):
        column = quoted(cells.heading("type") or cells.heading("depot"))
        cells.notes.append(
            Doubt.KINDS.note(column=column, kinds=listed(list(map(quoted, unknown))))
        )
    are_apart = any(load.pickup) and not any(map(min, load.delivery, load.pickup))
    if are_apart and mentions(cells.heading("pickup"), "back haul"):
        cells.notes.append(Doubt.BACKHAULS.note())


def _ask_which_counts(cells: Cells, kinds: list[list[str]]) -> None:
    """The one that is chosen changes places with the first. A fleet would limit them all."""
    accepted, answers = Doubt.LOADS_WITHOUT_FLEET.accepted().answers, []
    for fields in kinds:
        moves = [*zip(fields, SIDES, strict=True), *zip(SIDES, fields, strict=True)]
        columns = {cells.heading(old): new for old, new in moves if cells.has(old) and old != new}
        answers.append(Answer(cells.heading(next(filter(cells.has, fields))), columns, accepted))
    names = listed([quoted(answer.label) for answer in answers])
    cells.notes.append(Doubt.LOADS_WITHOUT_FLEET.ask(*answers, columns=names))


def _read_kind(cells: Cells, fields: Sequence[str], collects: Sequence[bool]) -> Load:
    headed = [cells.unit_said(field) or named_unit(cells.heading(field)) for field in fields]
    given = [
        _amounts(cells, field, load_unit(unit)) for field, unit in zip(fields, headed, strict=True)
    ]
    unit, scale = _scales(
        cells, {unit for column in given for value, unit in column if value or unit}
    )
    delivery, pickup = (
        [value if scale.get(own, 1) == 1 else round(value * scale[own], 9) for value, own in column]
        for column in given
    )
    if any(collects) and not any(pickup):
        pickup = [amount * flag for amount, flag in zip(delivery, collects, strict=True)]
        delivery = [amount - taken for amount, taken in zip(delivery, pickup, strict=True)]
    named = next(filter(None, headed), "")
    if load_unit(named):
        unit = f"{named.rpartition(' ')[0]} {unit}".strip()  # what sets it apart, as "chilled"
    elif len(cells.groups(*SIDES)) > 1:  # alone, an unknown word in brackets may be a remark
        unit = unit or named
    cells.units |= dict.fromkeys(fields, unit)
    return Load(unit, tuple(delivery), tuple(pickup))


def _amounts(cells: Cells, field: str, usual: str) -> list[tuple[float, str]]:
    if not cells.has(field) or (field == "pickup" and _flags_pickups(cells)):
        return [(0.0, "")] * len(cells)
    at, mark = unit_column(cells, field), cells.decimal_mark(field, measure(usual)[1] >= 1000)

    def parse(text: str) -> tuple[float, str]:
        value, unit = parse_amount(text, mark)
        if value < 0:
            raise CellError("is negative. Give deliveries and pickups as amounts of 0 or more")
        if unit and not load_unit(unit) and unit not in ("unit", "units"):
            raise CellError("is not a number. Type one, such as 12.5")
        return value, unit and load_unit(unit)

    amounts = [amount or (0.0, "") for amount in cells.parsed(field, parse)]
    named = ["" if at is None else row.cell(at) for row in cells.table.rows]
    for row, ((value, _), text) in enumerate(zip(amounts, named, strict=True)):
        if value and text and not load_unit(text):
            cells.fault(row, f"the unit {quoted(text)} is unknown. Type one such as kg", field)
    return [
        (value, unit or (load_unit(text) if value else "") or usual)
        for (value, unit), text in zip(amounts, named, strict=True)
    ]


def _scales(cells: Cells, units: set[str]) -> tuple[str, dict[str, float]]:
    """The unit that the day will have, and what each other is worth in it."""
    measures = {unit: measure(unit) for unit in sorted(units) if unit}
    # Kilograms or litres where they occur, or else the smallest.
    unit = min(measures, key=lambda u: (measures[u][1] != 1, measures[u][1]), default="")
    others = [other for other in measures if measures[other] != measures[unit]]
    if not others:
        return unit, {}
    # Beside pounds a ton may be a short or a long one. A bare number could be in either unit.
    is_unclear = "" in units or ({"ton", "tons"} & units and {"lb", "lbs"} & units)
    if is_unclear or len({kind for kind, _ in measures.values()}) > 1:
        cells.refuse(
            f"Loads are in {listed(list(measures))}. Give all in one unit. For several kinds of "
            "load, give each its own columns, such as 'delivery (kg)' and 'delivery (cages)'."
        )
        return unit, {}
    cells.notes.append(Assumed.LOADS_CONVERTED.note(others=listed(others), unit=unit))
    return unit, {other: measures[other][1] / measures[unit][1] for other in others}
