"""Tables as a planner reads them: plain headings with units, times on the clock."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hheda_core import wording
from hheda_core.analysis import duty_text
from hheda_core.analysis.decision import missed_stops
from hheda_core.analysis.forecast import Eta
from hheda_core.analysis.forecast_text import AT_RISK, arrivals_text, served_text, whole_percent
from hheda_core.analysis.timetable import ON_TIME, Call, Loads, Schedule
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, is_by_cost
from hheda_core.solvers.run import Run
from hheda_core.views.provenance import paid_title

Cells = dict[str, Any]
CHANCE, RANGE, SERVED = "Chance (%)", "Likely arrival", "Likely served"


def timetable(instance: Instance, schedules: Sequence[Schedule]) -> pd.DataFrame:
    """A listed fleet also gets rows for each start, break, reload and end."""
    has_names = any(schedule.vehicle.name for schedule in schedules)
    rows = [
        {"Vehicle": str(schedule.vehicle.mark) if has_names else schedule.vehicle.mark, **row}
        for schedule in schedules
        for row in _rows_of(instance, schedule)
    ]
    headings = ["Vehicle", *_call_cells(instance, schedules[0], schedules[0].calls[0])]
    table = pd.DataFrame(rows, columns=headings)
    if not table[early := _in_minutes(instance, "Early")].any():  # only paper rules have any
        del table[early]
    return table.astype({"Position": "Int64"}) if instance.fleet else table


def _rows_of(instance: Instance, schedule: Schedule) -> Iterator[Cells]:
    if not instance.fleet:
        yield from (_call_cells(instance, schedule, call) for call in schedule.calls)
        return
    yield {
        "Customer": f"Start at {instance.label(schedule.start)}",
        "Departure": _moment(instance, schedule.leaves),
        **_load_cells(instance, "Load after", schedule.start_loads),
    }
    for event in schedule.events:
        if isinstance(event, Call):
            yield _call_cells(instance, schedule, event)
            continue
        cells = {
            "Customer": duty_text.pause_text(instance, event),
            "Arrival": _moment(instance, event.arrival),
            _in_minutes(instance, "Wait"): round(event.start - event.arrival, 1),
            "Departure": _moment(instance, event.departure),
        }
        if event.kind == "reload":
            cells["Note"] = cells["Customer"]
            cells["Customer"] = f"Reload at {instance.label(event.place)}"
            cells |= _load_cells(instance, "Load after", event.loads)
        yield cells
    end = "the last stop" if schedule.end is None else instance.label(schedule.end)
    yield {
        "Customer": f"End at {end}",
        "Arrival": _moment(instance, schedule.returns),
        "Note": duty_text.aboard_text(instance, schedule),
    }


def _call_cells(instance: Instance, schedule: Schedule, call: Call) -> Cells:
    stop, is_listed = call.customer, bool(instance.fleet)
    delivery, pickup = duty_text.stop_loads(instance, stop)
    needs = wording.listed(instance.needs_of(stop))
    notes = ["Same visit"] * (stop in schedule.joining) + [f"Needs {needs}"] * bool(needs)
    key = f" ★ {duty_text.standing(instance, stop)}" if instance.must_be_on_time[stop] else ""
    cells = {
        "Position": call.position,
        "Customer": _customer(instance, stop) + key,
        "Window": wording.window_text(instance, stop),
        "Arrival": _moment(instance, call.arrival),
        _in_minutes(instance, "Wait"): round(call.wait, 1),
        **({"Departure": _moment(instance, call.departure)} if is_listed else {}),
        _in_minutes(instance, "Early"): round(call.early, 1),
        _in_minutes(instance, "Late"): round(call.late, 1),
        "Status": _status(schedule, call),
        **_eta_cells(instance, stop, schedule.etas.get(stop)),
        **_load_cells(instance, "Delivery", delivery),
        **_load_cells(instance, "Pickup", pickup),
        **_load_cells(instance, "Load after", schedule.aboard[call.position - 1]),
        **({"Note": ". ".join(notes)} if is_listed else {}),
    }
    for heading, texts in instance.other_columns:
        while heading in cells or heading == "Vehicle":
            heading += " (list)"
        cells[heading] = texts[stop]
    return cells


def _status(schedule: Schedule, call: Call) -> str:
    if schedule.is_at_risk(call):
        return f"▲ {AT_RISK}"
    return call.status if call.status == ON_TIME else f"✕ {call.status}"


def _eta_cells(instance: Instance, stop: int, eta: Eta | None) -> Cells:
    if eta is None:
        return {}
    return {
        CHANCE: whole_percent(eta.chance),
        RANGE: arrivals_text(instance, eta),
        SERVED: served_text(instance, stop, eta),
    }


def vehicles(instance: Instance, schedules: Sequence[Schedule]) -> pd.DataFrame:
    """A row for each duty. What no duty has, such as a break or a cost, gets no column."""
    table = pd.DataFrame(_vehicle_cells(instance, schedule) for schedule in schedules)
    if any(call.early for schedule in schedules for call in schedule.calls):
        table = table.rename(columns={"Late": "Early or late"})
    if table["Visits"].equals(table["Stops"]):
        del table["Visits"]
    optional = ["At risk", "From", "To", "Out", "Driving", "Break", "Reloads", "Cost", "Note"]
    return table.drop(columns=[name for name in optional if not any(table[name])])


def _vehicle_cells(instance: Instance, schedule: Schedule) -> Cells:
    end = "last stop" if schedule.end is None else duty_text.place_name(instance, schedule.end)
    has_places = bool(instance.other_places) or any(kind.end is None for kind in instance.fleet)
    out, counts_driving = (
        schedule.used.duration,
        any(kind.counts_driving for kind in instance.fleet),
    )
    return {
        "Vehicle": schedule.vehicle.label,
        "Stops": len(schedule.calls),
        "Visits": int(schedule.used.stops),
        "Late": schedule.missed,
        "At risk": schedule.at_risk,
        "From": duty_text.place_name(instance, schedule.start) if has_places else "",
        "To": end if has_places else "",
        "Leaves": _moment(instance, schedule.leaves),
        "Ends": _moment(instance, schedule.returns),
        paid_title(instance): wording.span_text(instance, schedule.paid),
        "Out": wording.span_text(instance, out) if out < schedule.paid else "",
        "Driving": wording.span_text(instance, schedule.driving) if counts_driving else "",
        "Waiting": wording.span_text(instance, schedule.waiting),
        heading_in("Mileage", instance.distance_unit): wording.shown_distance(schedule.distance),
        "Cost": None if schedule.cost is None else wording.shown_cost(schedule.cost),
        "Break": ", ".join(wording.time_text(instance, pause.start) for pause in schedule.breaks),
        "Reloads": len(schedule.reloads),
        **_load_cells(instance, "Peak load", schedule.peak_loads),
        "Note": duty_text.aboard_text(instance, schedule),
    }


def _moment(instance: Instance, time: float) -> str | float:
    return wording.time_text(instance, time) if instance.clock else round(time, 1)


def _in_minutes(instance: Instance, title: str) -> str:
    return heading_in(title, "min" * instance.clock)


def heading_in(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def _load_cells(instance: Instance, title: str, loads: Loads) -> Cells:
    pairs = zip(instance.load_units, loads, strict=True)
    return {heading_in(title, unit): load for unit, load in pairs}


def differences(instance: Instance, pinned: Plan, chosen: Plan, gain: float) -> dict[str, str]:
    """The chosen plan less the pinned one. `gain` is that of the expected rate."""

    def signed(change: float, text: str) -> str:
        return "the same" if abs(change) < 1e-9 else f"{'+' if change > 0 else '−'}{text}"

    def change(name: str, text: Callable[[Any], str]) -> str:
        by = (getattr(chosen, name) or 0) - (getattr(pinned, name) or 0)
        return signed(by, text(abs(by)))

    span, stops = partial(wording.span_text, instance), partial(wording.counted, noun="stop")
    mileage = {"Mileage": change("distance", partial(wording.distance_text, instance))}
    cost = {} if chosen.cost is None else {"Cost": change("cost", wording.cost_text)}
    first, second = (cost, mileage) if is_by_cost(chosen) else (mileage, cost)
    more_out = len(chosen.unserved) - len(pinned.unserved)
    return {
        **first,
        "Planned on time": change("on_time", stops),
        "Expected on time": signed(gain, f"{abs(gain) * chosen.customers:,.1f} stops"),
        **({"Left out": signed(more_out, stops(abs(more_out)))} if more_out else {}),
        **second,
        "Vehicles": change("vehicles", str),
        paid_title(instance): change("paid_time", span),
        "Waiting": change("waiting", span),
        "Worst lateness": change("worst_lateness", span),
    }


def window_changes(run: Run, pinned: Plan, chosen: Plan) -> tuple[list[str], list[str]]:
    """Who gains their window in going from the pinned plan to the chosen one, and who loses it."""
    before, after = missed_stops(run.problem, [pinned, chosen])
    gains, losses = (
        [_customer(run.instance, stop) for stop in np.flatnonzero(changed).tolist()]
        for changed in (before & ~after, after & ~before)
    )
    return gains, losses


def _customer(instance: Instance, stop: int) -> str:
    return instance.label(stop) if instance.names[stop] else instance.ids[stop]
