"""A list's depot, and whether its stops lie where a set-up is at home."""

import math
from dataclasses import replace

import numpy as np

from hheda_core.errors import InputError
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.mapping import Depot
from hheda_core.inputs.stops.depot import find_places
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.numbers import CellError, is_number
from hheda_core.inputs.tables.times import parse_moment, split_window
from hheda_core.inputs.text import quoted
from hheda_core.model.arrays import Floats
from hheda_core.model.geocodes import Point
from hheda_core.model.instance import Instance
from hheda_core.model.travel import great_circle_km, straight_line
from hheda_core.set_up.value import MOST_TOWNS, SetUp
from hheda_core.wording import clock_text, plain_number

TOWN_KM = 30.0
SPREADS_AWAY = 3.0
"""A depot within so many times the stops' own spread is among them, however wide that is."""


def other_town(set_up: SetUp, instance: Instance) -> str:
    """Why the set-up may not be meant for these stops. Empty if it is, or if nothing tells."""
    if not (set_up.depot and set_up.depot.point) or instance.coordinates is None:
        return ""
    depot = f"the depot of your set-up, {quoted(set_up.depot.name)}"
    if instance.geographic == set_up.is_planar:
        return f"These stops have another kind of coordinates than {depot}."
    middle, reach = _area(instance)
    homes = [set_up.depot.point, *set_up.towns * has_its_depot(set_up, instance)]
    gaps = _between(instance, np.array(homes), middle)
    if gaps.min() <= reach:
        return ""
    return f"These stops lie {f'{gaps[0]:,.0f} km' if instance.geographic else 'far'} from {depot}."


def has_its_depot(set_up: SetUp, instance: Instance) -> bool:
    depot, is_alike = set_up.depot, set_up.is_planar != instance.geographic
    if not (is_alike and depot and depot.point) or instance.coordinates is None:
        return False
    gap = _between(instance, np.array(depot.point), instance.coordinates[0])
    return bool(gap <= (1.0 if instance.geographic else 0.0))


def with_town(set_up: SetUp, instance: Instance) -> SetUp:
    """So that the next list from there is not asked about."""
    if not other_town(set_up, instance):
        return set_up
    across, up = (round(float(value), 3) for value in _area(instance)[0])
    return replace(set_up, towns=((across, up), *set_up.towns)[:MOST_TOWNS])


def depot_for(set_up: SetUp, sheet: Sheet) -> Depot | None:
    """A table of x and y often begins with its depot and does not say so. That one stays."""
    if not set_up.depot or sheet.is_planar != set_up.is_planar:
        return None
    has_its_own = sheet.is_planar and find_places(bare := replace(sheet, depot=None), Cells(bare))
    return None if has_its_own else set_up.depot


def depot_of(files: DayFiles) -> Depot | None:
    """The one that the list is planned from, once it can be read."""
    if not (day := files.placed_day):
        return None
    if not files.reading.places:
        return files.sheet.depot
    point: Point | None = None
    if day.coordinates is not None:
        point = float(day.coordinates[0, 0]), float(day.coordinates[0, 1])
    has_ids = "id" in files.sheet.columns
    name = str(day.names[0] or (day.ids[0] if has_ids else Depot().name))
    opens, closes = (
        clock_text(time, exact=True) if day.clock else plain_number(time)
        for time in (day.opens[0], min(day.closes[0], 1e12))
    )
    if math.isfinite(day.closes[0]):
        return Depot(name, point, f"{opens}-{closes}")
    return Depot(name, point, f"from {opens}" if day.opens[0] else "")


def with_depot(set_up: SetUp, depot: Depot, is_planar: bool) -> SetUp:
    """What a list leaves unsaid about the same depot stays."""
    old = set_up.depot
    if old and old.point and depot.point is None:
        return set_up
    if old and depot.point == old.point:
        name = old.name if depot.name == Depot().name else depot.name
        depot = Depot(name, old.point, depot.hours or old.hours)
    return replace(set_up, depot=depot, is_planar=is_planar)


def check_hours(hours: str) -> None:
    try:
        for end in split_window(hours) if hours else ():
            if end and not is_number(end):
                parse_moment(end)
    except CellError:
        raise InputError(
            f"The depot's hours {quoted(hours)} cannot be read. Type them as 06:00-18:00."
        ) from None


def _area(instance: Instance) -> tuple[Floats, float]:
    """The middle of the stops, and how far from it their depot may be. Medians pass over strays."""
    assert instance.coordinates is not None
    stops = instance.coordinates[1 : instance.size + 1]
    middle = np.median(stops, axis=0)
    spread = float(np.median(_between(instance, stops, middle)))
    return middle, max(SPREADS_AWAY * spread, TOWN_KM * instance.geographic)


def _between(instance: Instance, some: Floats, other: Floats) -> Floats:
    return (great_circle_km if instance.geographic else straight_line)(some, other)
