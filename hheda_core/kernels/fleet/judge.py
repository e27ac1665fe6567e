"""What a duty uses of its vehicle, and which limits it breaks. Nothing else decides that."""

from typing import Any, NamedTuple

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.drive import CUSTOMER, RELOAD, Drive
from hheda_core.kernels.fleet.margin import allow_for_delays
from hheda_core.kernels.fleet.timing import Timing, time_duty
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.price import duty_price
from hheda_core.model.arrays import Records
from hheda_core.model.fleet import Usage


class Score(NamedTuple):
    timing: Timing
    distance: float
    price: float
    """With its surcharges."""
    on_time: float
    broken: int
    """Limits, but for the capacities, which a search may overstep at a price."""


@inline
def usage_of(calls: Records, duration: float, driving: float) -> Usage:
    distance = stops = 0.0
    for call in calls:
        distance, stops = distance + call.leg, stops + (call.role == CUSTOMER)
    return Usage(duration, distance, stops, driving)


@inline
def exceeded(kind: Any, used: Usage) -> tuple[bool, ...]:
    """For each of `LIMITS`. Python may give arrays of figures."""
    return (
        used.duration > kind.max_duration,
        used.distance > kind.max_distance,
        used.stops > kind.max_stops,
        used.driving > kind.max_driving,
    )


@inline
def broken_by(data: FleetData, which: int, calls: Records, used: Usage) -> int:
    """Limits, but for the capacities and the deadlines."""
    kind, broken = data.kinds[which], 0
    for call in calls:
        broken += call.role == CUSTOMER and not data.allowed[call.stop, which]
        broken += call.role == RELOAD and not kind.reloads
    return broken + max(exceeded(kind, used))


@inline
def surcharge_of(data: FleetData, stop: int, which: int) -> float:
    return float(data.surcharges[stop, which]) if len(data.surcharges) else 0.0


@helper
def is_overloaded(data: FleetData, which: int, calls: Records) -> bool:
    """On any leg. Each trip sets out loaded."""
    for load in range(data.capacity.shape[1]):
        delivered = net = rise = 0.0
        for call in calls:
            if call.role == CUSTOMER:
                delivered += data.delivery[call.stop, load]
                net += data.pickup[call.stop, load] - data.delivery[call.stop, load]
                rise = max(rise, net)
            elif delivered + rise > data.capacity[which, load]:
                return True
            else:
                delivered = net = rise = 0.0
    return False


@inline
def score_duty(data: FleetData, which: int, calls: Records, margin: int) -> Score:
    """As a search sees it: timed quickly, and with delays by what is expected."""
    kind = data.kinds[which]
    drive = Drive(data.windows, data.traffic, kind, calls, data.spells)
    timing = time_duty(drive, True)
    used = usage_of(calls, timing.duration, timing.driving)
    price, on_time = duty_price(kind, used), float(timing.on_time)
    if data.delays is not None:
        paid, on_time = allow_for_delays(data, drive, timing, margin)
        price = duty_price(kind, usage_of(calls, paid, timing.driving))
    for call in calls[: len(calls) * (len(data.surcharges) > 0)]:
        price += data.surcharges[call.stop, which] * (call.role == CUSTOMER)
    broken = timing.broken + broken_by(data, which, calls, used)
    return Score(timing, used.distance, price, on_time, broken)
