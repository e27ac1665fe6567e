"""A duty's places, loads and pauses in words, for the pages and the exports alike."""

from collections.abc import Sequence

from hheda_core.analysis.timetable import Loads, Pause, Schedule
from hheda_core.model.instance import Instance
from hheda_core.wording import counted, listed, load_text, time_text, window_text

AGREED = "Agreed by phone"
"""The heading of a carried column."""


def standing(instance: Instance, stop: int) -> str:
    """Why it must be on time. Empty where it need not."""
    why = "promised" if AGREED in carried(instance, stop) else "key account"
    return why * bool(instance.must_be_on_time[stop])


def stops_text(schedule: Schedule) -> str:
    if not schedule.joining:
        return counted(len(schedule.calls), "stop")
    return (
        f"{counted(len(schedule.calls), 'order')} in {counted(int(schedule.used.stops), 'visit')}"
    )


def amounts(instance: Instance, loads: Sequence[float]) -> list[str]:
    """One for each kind of load that there is some of."""
    return [load_text(instance, load, kind) for kind, load in enumerate(loads) if load]


def loads_text(instance: Instance, loads: Sequence[float]) -> str:
    return listed(amounts(instance, loads)) or "nothing"


def stop_loads(instance: Instance, stop: int) -> tuple[Loads, Loads]:
    """Its deliveries and its pickups."""
    return (
        (instance.delivery.item(stop), *(load.delivery[stop] for load in instance.more_loads)),
        (instance.pickup.item(stop), *(load.pickup[stop] for load in instance.more_loads)),
    )


def order_text(instance: Instance, stop: int) -> str:
    delivery, pickup = (loads_text(instance, side) for side in stop_loads(instance, stop))
    return f"deliver {delivery}, pick up {pickup}, {window_text(instance, stop)}"


def place_name(instance: Instance, place: int) -> str:
    """As a title."""
    label = instance.label(place).removeprefix("the ")
    return instance.names[place] or label[0].upper() + label[1:]


def pause_text(instance: Instance, pause: Pause) -> str:
    if pause.kind == "break":
        return f"Break {time_text(instance, pause.start)}–{time_text(instance, pause.departure)}"
    return f"Unload {loads_text(instance, pause.unloads)}; load {loads_text(instance, pause.loads)}"


def ending_text(instance: Instance, schedule: Schedule) -> str:
    time = time_text(instance, schedule.returns)
    if schedule.end is None:
        return f"Ends at its last stop at {time}"
    verb = "Back at" if schedule.end == schedule.start else "Ends at"
    return f"{verb} {instance.label(schedule.end)} at {time}"


def aboard_text(instance: Instance, schedule: Schedule) -> str:
    """Empty unless a duty ends with a load where there is no depot to take it."""
    if schedule.end in instance.depots or not any(schedule.aboard[-1]):
        return ""
    return f"Still aboard: {loads_text(instance, schedule.aboard[-1])}"


def carried(instance: Instance, stop: int) -> dict[str, str]:
    """What the stop list says beside what a search uses, such as an address or a note."""
    return {heading: cells[stop] for heading, cells in instance.other_columns if cells[stop]}


def last_leg(schedule: Schedule) -> float:
    """The distance from its last stop to its end."""
    return max(schedule.distance - sum(event.leg_distance for event in schedule.events), 0.0)
