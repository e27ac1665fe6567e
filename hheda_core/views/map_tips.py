"""What a map says of a place, a stop or a route under the pointer: a title and further lines."""

from collections.abc import Sequence

from hheda_core import wording
from hheda_core.analysis import duty_text
from hheda_core.analysis.forecast_text import eta_lines
from hheda_core.analysis.timetable import ON_TIME, Call, Pause, Schedule
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Vehicle
from hheda_core.views.style import shortened

MOST_CARRIED = 3
LONGEST_LINE = 120


def of_place(instance: Instance, place: int, schedules: Sequence[Schedule] = ()) -> list[str]:
    lines = [_title(instance, place), f"Open {wording.window_text(instance, place)}"]
    if instance.fleet:
        users = {
            "Starting here": [one for one in schedules if one.start == place],
            "Reloading here": [s for s in schedules if any(r.place == place for r in s.reloads)],
            "Ending here": [one for one in schedules if one.end == place != one.start],
        }
        for title, some in users.items():
            names = wording.listed([one.vehicle.label for one in some], 5)
            lines += [f"{title}: {names}"] * bool(some)
    return lines


def of_stop(instance: Instance, stop: int) -> list[str]:
    delivery, pickup = (
        duty_text.loads_text(instance, side)
        if instance.more_loads
        else wording.load_text(instance, side[0])
        for side in duty_text.stop_loads(instance, stop)
    )
    needs = instance.needs_of(stop)
    carried = [f"{key}: {text}" for key, text in duty_text.carried(instance, stop).items()]
    return [
        _title(instance, stop),
        f"Window{'s' * (len(instance.windows(stop)) > 1)} {wording.window_text(instance, stop)}",
        f"Delivery {delivery}, pickup {pickup}",
        *[f"Needs {wording.listed(needs)}"] * bool(needs),
        *(shortened(line, LONGEST_LINE) for line in carried[:MOST_CARRIED]),
    ]


def of_call(instance: Instance, schedule: Schedule, call: Call) -> list[str]:
    off = (
        f"{wording.span_text(instance, call.late or call.early)} " if call.status != ON_TIME else ""
    )
    arrival = wording.time_text(instance, call.arrival)
    return [
        *of_stop(instance, call.customer),
        f"{schedule.vehicle.label}, stop {call.position}",
        f"Planned for {arrival}, {off}{call.status}",
        *eta_lines(instance, call.customer, schedule.etas.get(call.customer)),
    ]


def of_route(instance: Instance, schedule: Schedule) -> list[str]:
    stops, mileage = len(schedule.calls), wording.distance_text(instance, schedule.distance)
    lines = [schedule.vehicle.label, f"{wording.counted(stops, 'stop')}, mileage {mileage}"]
    if instance.fleet:
        times = (wording.time_text(instance, t) for t in (schedule.leaves, schedule.returns))
        lines.append("Out from {} to {}".format(*times))
        lines += [duty_text.pause_text(instance, p) for p in schedule.pauses if p.kind == "break"]
    if schedule.cost is not None:
        lines.append(f"Cost {wording.cost_text(schedule.cost)}")
    return lines


def of_reload(instance: Instance, vehicle: Vehicle, reload: Pause) -> list[str]:
    return [
        f"{vehicle.label} reloads",
        f"At {wording.time_text(instance, reload.arrival)}, after stop {reload.after}",
        duty_text.pause_text(instance, reload),
    ]


def of_open_end(instance: Instance, schedule: Schedule) -> list[str]:
    lines = duty_text.ending_text(instance, schedule), duty_text.aboard_text(instance, schedule)
    return [schedule.vehicle.label, *filter(None, lines)]


def _title(instance: Instance, stop: int) -> str:
    label = instance.label(stop)
    return label if instance.names[stop] else label[0].upper() + label[1:]
