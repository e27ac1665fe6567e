"""A set-up beside what a command's flags or the library's arguments say, which goes first."""

from dataclasses import replace
from typing import Any

from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.day.value import Day, Routers
from hheda_core.inputs.questions import Question, gathering, refuse
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.model.instance import Instance
from hheda_core.services import OnProgress
from hheda_core.set_up.towns import other_town
from hheda_core.set_up.value import SetUp


def meant_for(files: DayFiles, set_up: SetUp, has_vehicles: bool) -> SetUp:
    """Nothing of it for a benchmark file, and no vehicles beside a capacity or fleet."""
    if not isinstance(files.source, Sheet):
        return SetUp()
    return replace(set_up, capacities=(), fleet=None) if has_vehicles else set_up


def has_loads(stops: Instance) -> bool:
    """Of the kind that a capacity limits."""
    return bool(stops.delivery.any() or stops.pickup.any())


def day_of(files: DayFiles, set_up: SetUp, **given: Any) -> Day:
    """`given` are parts of `Day`, or None. The set-up's capacity waits for the loads' unit."""
    day = Day(
        files,
        speed=set_up.speed_for(files.is_planar),
        fleet=set_up.fleet_in_use,
        traffic=set_up.traffic if set_up.traffic.rows else None,
        **{name: getattr(set_up, name) for name in ("detour", "map", "pace", "parking")},
    )
    return replace(day, **{name: value for name, value in given.items() if value is not None})


def instance_of(
    day: Day, set_up: SetUp, routers: Routers, on_progress: OnProgress = None
) -> Instance:
    """Raises InputError, with the set-up's questions among the day's."""
    unsure: list[str] = []
    if stops := day.files.placed_day:
        is_settled = day.files.sheet.mapping.answers.get("town") == "ok"
        if not is_settled and (why := other_town(set_up, stops)):
            unsure.append(
                f"{why} Is the set-up meant for them? If not, leave it out. Flag: --answer town=ok"
            )
        if capacity := set_up.capacity_in(stops.load_unit):
            day = replace(day, capacity=capacity)
        elif (other := set_up.other_loads(stops.load_unit)) and has_loads(stops):
            unsure += [f"{other} What does a vehicle carry? Flag: --capacity N"] * (not day.fleet)
    if unsure:
        asked, faults = list[Question](), list[str]()
        with gathering(asked, faults):
            day.instance()
        refuse(asked, [*faults, *unsure])
    return day.instance(routers, on_progress)
