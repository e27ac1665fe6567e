"""A problem with a fleet, as kernels read it."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hheda_core.errors import InputError
from hheda_core.kernels.fleet.traffic import Paces, pace_records
from hheda_core.kernels.network import Network, network_of
from hheda_core.kernels.price import Tariff
from hheda_core.kernels.problem_data import at_most, stop_records, tolerance
from hheda_core.limits import MAX_VEHICLE_KINDS
from hheda_core.model.arrays import Flags, Floats, Records, record_type
from hheda_core.model.fleet import LIMITS, Spells, VehicleType
from hheda_core.model.problem import Problem, built_once
from hheda_core.model.stops import skill_key

OPEN_END = -1
USUAL_MARGIN, WIDEST_MARGIN = 7, 15
_GRADES = {0: 0.0, 24: 0.5, 72: 0.8, 200: 1.0}
"""Levels of a front under delays, with their shares of the stops. The rest lie evenly between."""

_KEY_STAKE = 8.0
"""Under delays, a search minds the miss of a key account as it does so many others."""
_SAMPLED, _NEAR = 100, 10

WINDOW = record_type(opens=np.float64, closes=np.float64, late_after=np.float64)
STOP = record_type(
    opens=np.float64,  # these three are of the first window
    closes=np.float64,
    late_after=np.float64,
    missed_after=np.float64,  # `late_after` of the last window
    deadline=np.float64,  # an arrival after this breaks a limit
    due=np.float64,  # the same without its tolerance
    service=np.float64,
    orders=np.int64,
    worth=np.int64,  # what leaving it out counts
    stake=np.float64,  # what a miss under delays counts
)
KIND = record_type(
    **dict.fromkeys(("count", "start", "end", "depot"), np.int64),
    **dict.fromkeys(("shift_start", "shift_end", "reload_time"), np.float64),
    **dict.fromkeys(("break_length", "break_from", "break_until"), np.float64),
    **dict.fromkeys(("rest", "driving_spell", "working_spell"), np.float64),  # as `Spells`
    # These hold their tolerance.
    **dict.fromkeys(("deadline", *(limit.name for limit in LIMITS)), np.float64),
    # The objective, which for distance is 0, 1 and 0.
    **dict.fromkeys(Tariff._fields, np.float64),
    reloads=np.bool_,
    picks_departure=np.bool_,  # its hours are paid or limited
)


class FleetData(NamedTuple):
    """`traffic`, `delays` and `spells` are None on a day without, which compiles none of them."""

    stops: Records
    windows: Records
    """[stop, window]. A stop's last is repeated to fill its row."""
    delivery: Floats
    """[stop, kind of load]."""
    pickup: Floats
    weights: Floats
    """For each kind of load, one over that of a typical stop."""
    kinds: Records
    capacity: Floats
    """[kind, kind of load], with its tolerance."""
    allowed: Flags
    """[stop, kind]."""
    network: Network
    traffic: Paces
    customers: int
    vehicles: int
    may_leave_out: bool
    delays: Any
    margins: Floats
    """How much earlier than its windows ask a vehicle may be sent off, from not at all upwards."""
    spells: Any
    """True where some vehicle's driving is counted."""
    surcharges: Floats
    """[stop, kind], for not being its usual vehicle. It has no rows where none has one."""


class Kind(NamedTuple):
    """Vehicles that differ in nothing but their names."""

    type: VehicleType
    numbers: list[int]
    allowed: Flags
    """For each stop, whether they have what it needs."""


@built_once
def kinds_of(problem: Problem) -> list[Kind]:
    """Where a fleet is not listed, the first is that of any vehicle which they do not name."""
    fleet, kinds = problem.fleet, _alike(problem)
    if not (fleet.now or problem.usual):
        return kinds
    wishes = Counter(n for own in problem.usual.vehicles for n in own) if problem.usual else None
    usual = dict(wishes.most_common(MAX_VEHICLE_KINDS - len(kinds)) if wishes else ())
    apart = defaultdict[tuple[int, int, bool], list[int]](list)
    for which, kind in enumerate(kinds):
        numbers = kind.numbers
        if not fleet.is_listed:
            named = sorted({*usual, *fleet.locked})
            numbers = [*(number + max(named, default=0) for number in numbers), *named]
        for number in numbers:
            apart[which, number * (number in usual), number in fleet.locked].append(number)
    return [
        Kind(kinds[which].type.not_before(0 if is_locked else fleet.now), own, kinds[which].allowed)
        for (which, _, is_locked), own in apart.items()
    ]


@built_once
def kind_by_number(problem: Problem) -> dict[int, int]:
    """Vehicles of one kind differ only in their names, so they may swap routes."""
    return {number: at for at, kind in enumerate(kinds_of(problem)) for number in kind.numbers}


def _alike(problem: Problem) -> list[Kind]:
    instance, fleet = problem.instance, problem.fleet
    if not fleet.is_listed:
        return [Kind(fleet.types[0], list(fleet.numbers(0)), np.ones(len(instance.ids), np.bool_))]
    needs = [frozenset(map(skill_key, instance.needs_of(at))) for at in range(len(instance.ids))]
    wanted = frozenset[str]().union(*needs)
    alike: dict[tuple[VehicleType, frozenset[str]], list[int]] = {}
    for row, listed in enumerate(fleet.types):
        nameless = replace(listed, name="", count=1, skills=())
        skills = fleet.skills(row) & wanted
        for number in fleet.numbers(row):
            name = skill_key(fleet.vehicle(number).name)
            own = skills | {name} if name in wanted else skills
            alike.setdefault((nameless, own), []).append(number)
    if len(alike) > MAX_VEHICLE_KINDS:
        raise InputError(
            f"The fleet has {len(alike):,} different kinds of vehicle, and the limit is "
            f"{MAX_VEHICLE_KINDS}. Give vehicles that are nearly alike the same figures."
        )
    return [
        Kind(nameless, numbers, np.array([need <= skills for need in needs]))
        for (nameless, skills), numbers in alike.items()
    ]


def fleet_data(problem: Problem, *, searched: bool = True) -> FleetData:
    data = _fleet_data(problem)
    return data._replace(network=network_of(problem.instance)) if searched else data


@built_once
def _fleet_data(problem: Problem) -> FleetData:
    instance, kinds = problem.instance, kinds_of(problem)
    windows, (delivery, pickup) = _windows(problem), instance.loads()
    delivery[list(instance.places)] = pickup[list(instance.places)] = 0
    loads = range(delivery.shape[1])
    slope = _least_slope(problem)
    records = np.array([_record(problem, kind, slope) for kind in kinds], KIND)
    capacity = np.array([[at_most(kind.type.holds(load)) for load in loads] for kind in kinds])
    return FleetData(
        _stops(problem, windows),
        windows,
        delivery,
        pickup,
        (instance.size + 1) / (np.maximum(delivery, pickup).sum(axis=0) + 1e-9),
        records,
        capacity,
        np.column_stack([kind.allowed for kind in kinds]),
        network_of(instance, searched=False),
        traffic=pace_records(instance.traffic),
        customers=instance.size,
        vehicles=min(problem.fleet.size or instance.size, problem.fleet.count, instance.size),
        may_leave_out=problem.rules.allow_unserved,
        delays=problem.delays,
        margins=_margins(problem),
        spells=any(kind.type.counts_driving for kind in kinds) or None,
        surcharges=_surcharges(problem, records, capacity),
    )


def grades_of(problem: Problem) -> Floats:
    """Whole stops. With delays the steps get finer towards the top, where planners choose."""
    size = problem.instance.order_count
    if problem.delays is None:
        return np.arange(size + 1.0)
    return size * np.interp(np.arange(max(_GRADES) + 1), list(_GRADES), list(_GRADES.values()))


def _margins(problem: Problem) -> Floats:
    instance, stops = problem.instance, np.arange(1, problem.instance.size + 1)
    per_stop = (instance.legs(0 * stops, stops)[1] + instance.service[stops]).mean()
    usual = per_stop * math.hypot(*(problem.delays or ()))
    return np.array([0, *usual * 1.35 ** (np.arange(1, WIDEST_MARGIN) - USUAL_MARGIN), math.inf])


def _stop_price(problem: Problem, kinds: Records, capacity: Floats) -> float:
    """Roughly: a leg to a near neighbour, its service, and its load's share of a vehicle."""
    instance, stops = problem.instance, np.arange(problem.instance.size + 1)
    fixed, per_distance, per_time = (kinds[name].mean() for name in Tariff._fields[:3])
    distance, minutes = instance.legs(stops[:: len(stops) // _SAMPLED + 1, None], stops)
    legs, loads = per_distance * distance + per_time * minutes, np.maximum(*instance.loads())
    near = np.sort(legs)[:, min(_NEAR, instance.size)].mean()
    share = (loads[stops[1:]].mean(axis=0) / capacity.mean(axis=0)).max()
    service = per_time * instance.service[stops[1:]].mean()
    return float(near + service + share * (fixed + 2 * legs[0].mean())) or 1.0


def _surcharges(problem: Problem, kinds: Records, capacity: Floats) -> Floats:
    if problem.usual is None:
        return np.zeros((0, 0))
    which = kind_by_number(problem)
    is_other = np.zeros((len(problem.instance.ids), len(kinds)))
    for stop, numbers in enumerate(problem.usual.vehicles):
        is_other[stop] = bool(numbers)
        is_other[stop, [which[number] for number in numbers if number in which]] = 0
    return np.asarray(problem.usual.firmness * _stop_price(problem, kinds, capacity) * is_other)


def _windows(problem: Problem) -> Records:
    instance = problem.instance
    windows = np.zeros(
        (len(instance.ids), 1 + max(map(len, instance.later_windows), default=0)), WINDOW
    )
    windows["opens"], windows["closes"] = instance.opens[:, None], instance.closes[:, None]
    for stop, later in enumerate(instance.later_windows):
        for at, window in enumerate(later, 1):
            windows[stop, at:] = (*window, 0.0)
    windows["late_after"] = windows["closes"] + tolerance(windows["closes"])
    return windows


def _stops(problem: Problem, windows: Records) -> Records:
    instance, plain = problem.instance, stop_records(problem)
    stops, must = np.zeros(len(plain), STOP), instance.must_be_on_time
    for name in ("opens", "closes", "late_after", "service", "orders"):
        stops[name] = plain[name]
    stops["missed_after"] = windows["late_after"][:, -1]
    stops["due"] = windows["closes"][:, -1] + problem.caps
    stops["deadline"] = stops["due"] + tolerance(stops["due"])
    stops["worth"] = stops["orders"] + must * instance.order_count
    stops["stake"] = stops["orders"] * np.where(must, _KEY_STAKE, 1.0)
    return stops


def _least_slope(problem: Problem) -> float:
    """Where distance is free, a search still pays a trace for it, or its routes would wander."""
    instance, stops = problem.instance, np.arange(problem.instance.size + 1)
    way = float(instance.legs(stops[:1], stops)[0].mean()) or 1.0
    dearest = max(kind.rates.per_vehicle + kind.rates.per_hour for kind in problem.fleet.types)
    return 1e-3 * (dearest or 1.0) / way


def _record(problem: Problem, kind: Kind, least_slope: float) -> tuple[float, ...]:
    vehicle, instance = kind.type, problem.instance
    tariff = Tariff.of(vehicle, instance) if problem.by_cost else Tariff(0.0, 1.0, 0.0, 0.0)
    return (
        len(kind.numbers),
        vehicle.start,
        OPEN_END if vehicle.end is None else vehicle.end,
        vehicle.depot(instance),
        vehicle.shift_start,
        vehicle.shift_end,
        vehicle.reload_time or 0.0,
        *(vehicle.rest or (0.0, 0.0, 0.0)),
        *(vehicle.spells or Spells(0.0)),
        *map(at_most, (vehicle.shift_end, *vehicle.limits)),
        *tariff._replace(per_distance=tariff.per_distance or least_slope),
        vehicle.reload_time is not None,
        vehicle.rates.per_hour > 0 or vehicle.max_duration < math.inf or vehicle.counts_driving,
    )
