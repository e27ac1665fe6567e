"""An instance as a stop list, in the project's own layout."""

import math
from collections import Counter

from hheda_core.inputs.kinds import STOPS, WHEREABOUTS
from hheda_core.inputs.mapping import CARRIED, TableMapping
from hheda_core.inputs.notes import FLEET, SETTLED_BY, Doubt
from hheda_core.inputs.stops.depot import find_places
from hheda_core.inputs.stops.points import look_like_degrees, read_points
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.answers import CHOICES, PLAIN
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.fields import numbered
from hheda_core.inputs.tables.grid import write_csv
from hheda_core.inputs.tables.numbers import Exact, unmistakable
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.suggesting import could_name
from hheda_core.inputs.tables.table import distinct
from hheda_core.inputs.tables.units import measure
from hheda_core.model.instance import Instance
from hheda_core.model.stops import STOP_FIELDS, Kind, is_used
from hheda_core.wording import clock_text, plain_number


def stop_rows(instance: Instance, whole: bool = False) -> list[list[str]]:
    """Headings, then the stops in order. `whole` adds the units and the columns not in use."""
    columns: dict[str, list[str]] = {}
    name_units = whole or bool(instance.more_loads)
    told = [instance.ids, *(cells for _, cells in instance.other_columns if whole)]
    for field in STOP_FIELDS:
        is_needed = is_used(instance, field) and not (
            field.name == "accounts" and instance.accounts in told
        )
        if (field.since == 1 and field.kind != "flag") or is_needed:
            heading = field.heading + _unit(instance, field.kind, name_units)
            columns[heading] = [
                _cell(instance, field.kind, v) for v in getattr(instance, field.name)
            ]
        if field.name == "names" and instance.coordinates is not None:
            axes = (("lat", 1), ("lon", 0)) if instance.geographic else (("x", 0), ("y", 1))
            points = list(map(tuple, instance.coordinates.tolist()))
            if not instance.geographic and look_like_degrees(points):
                axes = (("x on a plane", 0), ("y on a plane", 1))
            columns |= {name: list(map(_number, instance.coordinates[:, at])) for name, at in axes}
        if field.name == "pickup":
            columns |= _further_loads(instance)
        if field.name == "closes":
            columns |= _later_windows(instance, name_units)
    if instance.other_places:
        columns["type"] = ["depot", *[""] * instance.size, *instance.other_places]
    elif not _shows_its_depot(columns):
        columns["is_depot"] = ["yes"] + ["no"] * instance.size
    if whole and instance.date:
        columns["date"] = [instance.date] * len(instance.ids)
    table = [*columns.items(), *(instance.other_columns if whole else ())]
    return list(map(list, zip(*([heading, *cells] for heading, cells in table), strict=True)))


def write_stop_list(instance: Instance, whole: bool = False) -> str:
    return write_csv(stop_rows(instance, whole))


def _shows_its_depot(columns: dict[str, list[str]]) -> bool:
    """Whether a reader takes the first row for it, and asks nothing."""
    rows = enumerate(map(list, zip(*columns.values(), strict=True)), 2)
    sheet = Sheet(STOPS, tuple(columns), tuple(Row(*row) for row in rows)).told(TableMapping())
    points = read_points(sheet, Cells(sheet)) if sheet.has_position else ()
    cells = Cells(sheet)
    return list(find_places(sheet, cells, points)) == [0] and not cells.questions


def _further_loads(instance: Instance) -> dict[str, list[str]]:
    return {
        f"{side} ({load.unit})": list(map(_amount, amounts))
        for load in instance.more_loads
        for side, amounts in (("delivery", load.delivery), ("pickup", load.pickup))
    }


def _later_windows(instance: Instance, name_units: bool) -> dict[str, list[str]]:
    return {
        f"{end}_{at + 2}{_unit(instance, 'moment', name_units)}": [
            _cell(instance, "moment", own[at][side]) if at < len(own) else ""
            for own in instance.later_windows
        ]
        for at in range(max(map(len, instance.later_windows), default=0))
        for side, end in enumerate(("opens", "closes"))
    }


def sheet_of(instance: Instance) -> Sheet:
    """It reads as the instance, and asks nothing."""
    typed, *rows = stop_rows(instance, whole=True)
    headings, own = distinct(typed), len(typed) - len(instance.other_columns)
    columns, seen = {}, Counter[str]()
    for at, heading in enumerate(headings):
        field = heading.partition(" ")[0].removesuffix("_minutes").removeprefix("is_")
        if at >= own:
            field = next(
                (f for f in WHEREABOUTS if not seen[f] and could_name(STOPS, heading, f)), ""
            )
            if not seen["customer"] and instance.other_columns[at - own][1] == instance.accounts:
                field = "customer"
        seen[field] += 1
        columns[heading] = numbered(field, seen[field]) if field else CARRIED
    # What its fleet settles is asked again if that is set aside.
    settled = [d for d in Doubt if not (instance.fleet and FLEET in SETTLED_BY.get(d, ()))]
    answers = {doubt.name.lower(): "ok" for doubt in settled if doubt.name.lower() not in CHOICES}
    answers |= {"depot": "line 2"} | ({} if instance.clock else {"times": PLAIN})
    return Sheet(
        STOPS,
        headings,
        tuple(Row(line, cells) for line, cells in enumerate(rows, 2)),
        TableMapping(STOPS.name, headings, columns, answers),
        {field: at for at, field in enumerate(columns.values()) if field != CARRIED},
        instance.name,
        dates=(instance.date,) * bool(instance.date),
        date=instance.date,
    )


def _unit(instance: Instance, kind: Kind, name_units: bool) -> str:
    if kind == "span":
        return "_minutes"
    # Beside a fleet, bare tonnes would pass for its kilograms.
    if (
        kind == "load"
        and instance.load_unit
        and (name_units or measure(instance.load_unit)[1] != 1)
    ):
        return f" ({instance.load_unit})"
    # Only beside x and y are bare times taken as they stand. Elsewhere 7200 passes for seconds.
    on_a_plane = instance.coordinates is not None and not instance.geographic
    unclear = kind == "moment" and not instance.clock and not on_a_plane
    return " (minutes)" if unclear and name_units else ""


def _cell(instance: Instance, kind: Kind, value: str | float) -> str:
    if isinstance(value, str):
        return value
    if kind == "flag":
        return "yes" if value else "no"
    if math.isinf(value):
        return ""
    return clock_text(value, exact=True) if kind == "moment" and instance.clock else _amount(value)


def _amount(value: float) -> str:
    return Exact(unmistakable(value))


def _number(value: float) -> str:
    return Exact(plain_number(value))
