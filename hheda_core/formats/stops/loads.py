"""The deliveries and pickups of a sheet, each kind in one unit."""

import re
from collections.abc import Sequence
from functools import partial

from hheda_core.formats.notes import Assumed, Doubt
from hheda_core.formats.stops.cells import Answer, Cells, Fault
from hheda_core.formats.stops.further import SIDES, numbered, numbers_in
from hheda_core.formats.stops.headings import load_unit, mentions, words_of
from hheda_core.formats.stops.kinds import collecting_rows, doubt_kinds, flags_pickups
from hheda_core.formats.stops.sheet_edits import with_columns, without_columns
from hheda_core.formats.stops.units import is_known_unit, measure, named_unit
from hheda_core.formats.tables.numbers import CellError, is_grouped, parse_amount
from hheda_core.formats.text import quoted
from hheda_core.model.stops import Load
from hheda_core.wording import listed


def read_loads(cells: Cells) -> tuple[list[float], list[float]]:
    """Deliveries and pickups. An empty cell is 0."""
    mark = cells.decimal_mark(*SIDES)
    unit, delivery, pickup = _read_kind(cells, SIDES, mark)
    cells.units["load"] = unit or _unit_in_brackets(cells)
    if any(collects := collecting_rows(cells)):
        cells.notes.append(Assumed.MARKED_PICKUPS.note())
    doubt_kinds(cells, {k for k, load in zip(cells.texts("depot"), delivery, strict=True) if load})
    _doubt_headings(cells, any(map(min, delivery, pickup)) or not any(pickup))
    for field in SIDES:
        if not cells.has(field) and not (field == "pickup" and any(collects)):
            cells.notes.append(Assumed.NO_LOADS.note(field=field))
    return delivery, pickup


def read_further_loads(cells: Cells) -> list[Load]:
    """They bind only with a fleet, so until then a bad cell is a warning."""
    loads, before = [], len(cells.faults)
    for number in numbers_in(cells.sheet.columns, SIDES):
        fields = [numbered(side, number) for side in SIDES]
        unit, delivery, pickup = _read_kind(cells, fields, cells.decimal_mark(*fields))
        heading = cells.heading(next(filter(cells.has, fields)))
        loads.append(Load(unit or named_unit(heading) or heading, tuple(delivery), tuple(pickup)))
        if any(delivery) or any(pickup):
            _ask_which_counts(cells, fields)
    cells.notes += [Doubt.BAD_LOAD.note(fault=fault.message) for fault in cells.faults[before:][:8]]
    del cells.faults[before:]
    return loads


def _ask_which_counts(cells: Cells, fields: Sequence[str]) -> None:
    columns, pairs = cells.sheet.columns, zip(SIDES, fields, strict=True)
    own = {side: columns[field] for side, field in pairs if field in columns}
    side, index = next(iter(own.items()))
    used = listed([quoted(cells.heading(first)) for first in SIDES if cells.has(first)])
    facts = {"column": quoted(cells.sheet.heading(index)), "used": used or "the first kind"}
    exchanged = {
        field: columns[first]
        for first, field in zip(SIDES, fields, strict=True)
        if first in columns
    }
    answers = [
        Answer("Limit this instead", partial(with_columns, fields=exchanged | own)),
        Answer("Not needed", partial(without_columns, indices=list(own.values()))),
    ]
    cells.ask(Doubt.LOAD_WITHOUT_FLEET.note(**facts), answers, {side: index, "": index})


def _read_kind(
    cells: Cells, fields: Sequence[str], mark: str | None
) -> tuple[str, list[float], list[float]]:
    """Its unit, deliveries and pickups."""
    given = [_amounts(cells, field, mark) for field in fields]
    if mark:
        _note_grouping(cells, fields, mark)
    named = {unit for column in given for value, unit in column if value or unit}
    common, scale = _scales(cells, named)
    delivery, pickup = (
        [
            value if scale.get(unit, 1) == 1 else round(value * scale[unit], 9)
            for value, unit in column
        ]
        for column in given
    )
    if any(collects := collecting_rows(cells)) and (fields is SIDES or not any(pickup)):
        pickup = [amount * flag for amount, flag in zip(delivery, collects, strict=True)]
        delivery = [amount - taken for amount, taken in zip(delivery, pickup, strict=True)]
    return common, delivery, pickup


def _unit_in_brackets(cells: Cells) -> str:
    """Alone, an unknown word there may be a remark. Beside further kinds it is a unit."""
    units = [named_unit(cells.heading(field)) for field in SIDES if cells.has(field)]
    if len({measure(unit) for unit in units}) != 1:
        return ""
    is_unit = is_known_unit(units[0]) and "(" in cells.heading("delivery") + cells.heading("pickup")
    return units[0] if is_unit or numbers_in(cells.sheet.columns, SIDES) else ""


def unit_column(cells: Cells, field: str) -> int | None:
    """The one after a load, if it holds nothing but units."""
    sheet = cells.sheet
    at = sheet.columns.get(field, len(sheet.headings)) + 1
    if at >= len(sheet.headings) or at in (*sheet.ignored, *sheet.columns.values()):
        return None
    texts = {row.cell(at) for row in sheet.rows} - {""}
    are_units = all(len(words_of(text)) == 1 and load_unit(text) for text in texts)
    return at if texts and are_units else None


def _amounts(cells: Cells, field: str, mark: str | None) -> list[tuple[float, str]]:
    rows, at = cells.sheet.rows, unit_column(cells, field)
    usual = load_unit(cells.heading(field))

    def parse(text: str) -> tuple[float, str]:
        value, unit = parse_amount(text, mark)
        if value < 0:
            raise CellError("is negative. Give deliveries and pickups as amounts of 0 or more")
        if unit and not load_unit(unit) and unit not in ("unit", "units"):
            raise CellError("is not a number. Type one, such as 12.5")
        return value, unit and load_unit(unit)

    if field == "pickup" and flags_pickups(cells):
        return [(0.0, "")] * len(rows)
    amounts = (amount or (0.0, "") for amount in cells.parsed(field, parse))
    return [
        (value, unit or (load_unit(row.cell(at)) if at and value else "") or usual)
        for (value, unit), row in zip(amounts, rows, strict=True)
    ]


def _note_grouping(cells: Cells, fields: Sequence[str], mark: str) -> None:
    for field in fields:
        texts = cells.texts(field)
        if not (grouped := [text for text in texts if is_grouped(text)]):
            continue
        facts = {"cell": quoted(grouped[0]), "value": parse_amount(grouped[0], mark)[0]}
        # 1.200 among 450 and 800 is hardly a little over one.
        rest = [text for text in texts if text and not is_grouped(text)]
        if mark in grouped[0] and all(map(str.isdigit, rest)) and any(len(t) > 2 for t in rest):
            cells.notes.append(Doubt.GROUPED_DIGITS.note(mark=mark, **facts))
        elif "," in grouped[0] or mark == ",":
            cells.notes.append(Assumed.GROUPED_DIGITS.note(**facts))


def _doubt_headings(cells: Cells, is_mixed: bool) -> None:
    headings = [cells.heading(field) for field in SIDES]
    brackets = [
        re.findall(r"[(\[（]\s*(\w{1,12})\s*[)\]）]", heading.lower()) for heading in headings
    ]
    if all(brackets) and brackets[0] != brackets[1] and not all(map(load_unit, headings)):
        cells.notes.append(Doubt.LOAD_UNITS.note(columns=listed(list(map(quoted, headings)))))
    if mentions(headings[1], "back haul") and not is_mixed:
        cells.notes.append(Doubt.MIXED_BACKHAULS.note())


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
        remedy = (
            "Give all in one unit. For several kinds of load, give each its own columns, such as "
            "'delivery (kg)', 'pickup (kg)' and 'delivery (cages)'."
        )
        cells.faults.append(Fault(0, f"Loads are in {listed(list(measures))}. {remedy}"))
        return unit, {}
    cells.notes.append(Assumed.LOADS_CONVERTED.note(others=listed(others), unit=unit))
    return unit, {other: measures[other][1] / measures[unit][1] for other in others}
