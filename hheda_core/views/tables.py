"""Tables as a planner reads them: plain headings with units, times on the clock."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hheda_core import wording
from hheda_core.analysis.decision import missed_stops
from hheda_core.analysis.timetable import ON_TIME, Schedule
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.solvers.run import Run


def timetable(instance: Instance, schedules: Sequence[Schedule]) -> pd.DataFrame:
    minutes = " (min)" if instance.clock else ""
    unit = f" ({instance.load_unit})" if instance.load_unit else ""
    has_names = any(schedule.vehicle.name for schedule in schedules)
    return pd.DataFrame(
        {
            "Vehicle": str(call.vehicle) if has_names else call.vehicle,
            "Position": call.position,
            "Customer": _customer(instance, call.customer),
            "Window": wording.window_text(instance, call.customer),
            "Arrival": wording.time_text(instance, call.arrival)
            if instance.clock
            else round(call.arrival, 1),
            f"Wait{minutes}": round(call.wait, 1),
            f"Early{minutes}": round(call.early, 1),
            f"Late{minutes}": round(call.late, 1),
            "Status": call.status if call.status == ON_TIME else f"✕ {call.status}",
            f"Delivery{unit}": call.delivery,
            f"Pickup{unit}": call.pickup,
            f"Load after{unit}": call.load,
        }
        for schedule in schedules
        for call in schedule.calls
    )


def costly_stops(run: Run) -> pd.DataFrame:
    """Customers that some plan of the front misses, the most often missed first."""
    shares = missed_stops(run.problem, run.plans).mean(axis=0)
    stops = [stop for stop in np.argsort(-shares, stable=True).tolist() if shares[stop] > 0]
    return pd.DataFrame(
        {
            "Customer": [_customer(run.instance, stop) for stop in stops],
            "Window": [wording.window_text(run.instance, stop) for stop in stops],
            "Plans that miss it": 100 * shares[stops],
        }
    )


def differences(instance: Instance, pinned: Plan, chosen: Plan) -> dict[str, str]:
    """The chosen plan less the pinned one."""

    def signed(change: float, text: str) -> str:
        return "the same" if abs(change) < 1e-9 else f"{'+' if change > 0 else '−'}{text}"

    further, later = (
        chosen.distance - pinned.distance,
        chosen.worst_lateness - pinned.worst_lateness,
    )
    punctual, more = chosen.on_time - pinned.on_time, chosen.vehicles - pinned.vehicles
    return {
        "Mileage": signed(further, wording.distance_text(instance, abs(further))),
        "On time": signed(punctual, wording.counted(abs(punctual), "stop")),
        "Vehicles": signed(more, str(abs(more))),
        "Worst lateness": signed(later, wording.span_text(instance, abs(later))),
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
