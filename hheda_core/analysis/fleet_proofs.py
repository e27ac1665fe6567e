"""What a fleet cannot do, told without searching.

Every bound is kinder than the rules: it forgets timed breaks, and takes the quickest way there is.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from hheda_core.analysis.quickest import least_ways
from hheda_core.kernels.fleet.data import Kind, fleet_data, kinds_of
from hheda_core.kernels.fleet.judge import exceeded
from hheda_core.kernels.problem_data import at_most, tolerance
from hheda_core.kernels.visits import door_of
from hheda_core.model.arrays import Flags, Floats, Ints
from hheda_core.model.fleet import LIMITS, Usage, VehicleType
from hheda_core.model.problem import Problem, built_once
from hheda_core.model.traffic import arrival_after
from hheda_core.wording import counted, listed, load_text, span_text

SKILLS, LOAD, SPELL, DEADLINE, SHIFT, HOURS, *_, WINDOW, NONE = range(7 + len(LIMITS))
"""What first keeps a vehicle from serving a stop, or at `WINDOW` from serving it on time.

Each of `LIMITS` has its own, from `HOURS` on.
"""

_GROUPS = 40
"""So many sets of vehicles are checked against the stops that only they can serve."""


class Reason(NamedTuple):
    """Its words are lower case, and have no full stop."""

    cause: str
    remedy: str
    hindrance: int = NONE


@built_once
def hindrances(problem: Problem) -> Ints:
    """[stop, kind of vehicle]."""
    found = served_alone(problem, exact=False)[0]
    return found if found.min() == NONE else served_alone(problem, exact=True)[0]


def bound_to_be_late(problem: Problem, by: float) -> dict[int, float]:
    """The customers whom no vehicle can serve with less delay than this, and their least."""
    data = fleet_data(problem, searched=False)
    for exact in (False, True):
        found, arrivals, _ = served_alone(problem, exact)
        earliest = np.where(found >= WINDOW, arrivals, math.inf).min(axis=1)
        stops = np.flatnonzero(earliest > data.windows["late_after"][:, -1] + by).tolist()
        if not (stops := [stop for stop in stops if stop not in problem.instance.places]):
            break
    late = {stop: float(earliest[stop] - data.windows["closes"][stop, -1]) for stop in stops}
    return {stop: least for stop, least in late.items() if least < math.inf}


def served_alone(problem: Problem, exact: bool) -> tuple[Ints, Floats, Floats]:
    """[stop, kind of vehicle]: the hindrance, the earliest arrival, and the earliest end."""
    ways = cache(partial(least_ways, problem.instance, exact=exact))
    data = fleet_data(problem, searched=False)
    due = data.windows["closes"][:, -1] + problem.without_default_cap.caps
    stops, found = data.stops, np.zeros(data.allowed.shape, np.int64)
    loads, everyone = np.maximum(data.delivery, data.pickup), np.arange(len(stops))
    traffic, arrivals = problem.instance.traffic, np.zeros(found.shape)
    ends = arrivals.copy()
    fastest = min([1.0, *(period.factor for period in traffic)])
    for which, kind in enumerate(data.kinds):
        out, there = ways(kind.start, outward=True)
        back, home = ways(kind.end, outward=False) if kind.end >= 0 else (0 * out, 0 * there)
        driving = fastest * (there + home)
        rested = kind.shift_start + fastest * there + _rests(kind, fastest * there, 0.0)
        arrival = np.maximum(arrival_after(traffic, kind.shift_start, there), rested)
        arrivals[:, which] = arrival
        window = (arrival[:, None] > data.windows["late_after"][:, :-1]).sum(axis=1)
        start = np.maximum(arrival, data.windows["opens"][everyone, window])
        ends[:, which] = arrival_after(traffic, start + stops["service"], home)
        duration = driving + stops["service"] + _rests(kind, driving, stops["service"])
        least: tuple[Any, ...] = duration, out + back, 0, driving
        failures = [
            ~data.allowed[:, which],
            (loads > data.capacity[which]).any(axis=1),
            stops["service"] > at_most(kind.working_spell),
            arrival > due + tolerance(due),
            np.maximum(ends[:, which], kind.shift_start + duration) > kind.deadline,
            *exceeded(kind, Usage(*least)),
            arrival > stops["missed_after"],
        ]
        found[:, which] = np.select(failures, range(NONE), NONE)
    found[list(problem.instance.places)] = NONE
    return found, arrivals, ends


def _rests(kind: np.record, driving: Floats, service: Floats | float) -> Floats:
    """The least time in breaks."""
    spells = np.maximum(driving / kind.driving_spell, (driving + service) / kind.working_spell)
    return np.asarray(kind.rest * np.maximum(np.ceil(spells - 1e-6) - 1, 0))


def why_hopeless(problem: Problem) -> dict[int, Reason]:
    """The customers whom no vehicle can serve, even alone."""
    found = hindrances(problem)
    hopeless = np.flatnonzero(found.max(axis=1) < WINDOW).tolist()
    kinds = kinds_of(problem)
    return {
        stop: _reason(problem, kinds, stop, found[stop])._replace(hindrance=int(found[stop].max()))
        for stop in hopeless
    }


def _reason(problem: Problem, kinds: list[Kind], stop: int, found: Ints) -> Reason:
    instance, furthest = problem.instance, found.max()
    vehicle = "vehicle" if found.min() > SKILLS else "vehicle with what it needs"
    if furthest == SKILLS:
        needs = instance.needs_of(stop)
        what = "that" if len(needs) == 1 else "all of that"
        return Reason(
            f"it needs {listed(needs)}, and no vehicle has {what}",
            "give a vehicle the skill, or change the need",
        )
    if furthest == LOAD:
        skilled = [kind.type for kind, at in zip(kinds, found, strict=True) if at == LOAD]
        return Reason(
            _too_heavy(problem, skilled, stop, vehicle), "split the load, or raise a capacity"
        )
    if furthest == SPELL:
        service = span_text(instance, instance.service[stop] + instance.setup[stop])
        return Reason(
            f"its service takes {service}, and no {vehicle} may work so long without a break",
            "split the order, or ease that limit",
        )
    breaks = ", with the breaks that are due" * any(bool(kind.type.spells) for kind in kinds)
    if furthest == DEADLINE:
        must = instance.must_be_on_time[stop]
        limit = "in its window, and it must be on time" if must else "within the cap on lateness"
        return Reason(
            f"no {vehicle} can be there {limit}{breaks}", "change its window, or ease that limit"
        )
    hours = "its shift" if problem.fleet.is_listed else "the depot's hours"
    limit = hours if furthest == SHIFT else f"its {LIMITS[furthest - HOURS].called}"
    fitting = vehicle if found.min() > LOAD else "vehicle that can take it"
    limit += breaks * bool(furthest <= HOURS)
    return Reason(f"no {fitting} can serve it within {limit}", "check the stop, or ease that limit")


def _too_heavy(problem: Problem, types: list[VehicleType], stop: int, vehicle: str) -> str:
    instance = problem.instance
    for load, amounts in enumerate(zip(*(side[stop] for side in instance.loads()), strict=True)):
        amount, side = max(zip(amounts, ("delivery", "pickup"), strict=True))
        if amount > at_most(most := max(kind.holds(load) for kind in types)):
            return (
                f"its {side} is {load_text(instance, amount, load)}, and no {vehicle} holds more "
                f"than {load_text(instance, most, load)}"
            )
    return f"no one {vehicle} holds all its kinds of load"


def least_vehicles(problem: Problem) -> int:
    """What the loads alone need. More than the fleet has when it cannot carry them."""
    instance, types = problem.instance, problem.fleet.types
    if any(kind.reload_time is not None for kind in types):
        return 1
    least = 1
    for load, total in enumerate(_totals(problem, np.arange(1, instance.size + 1))):
        sizes = np.repeat([at_most(kind.holds(load)) for kind in types], [t.count for t in types])
        least = max(least, 1 + int(np.searchsorted(np.sort(sizes)[::-1].cumsum(), total)))
    return least


def _totals(problem: Problem, customers: Ints) -> list[float]:
    """Of each kind of load, the deliveries or the pickups, whichever are more."""
    delivery, pickup = (side[customers].T for side in problem.instance.loads())
    return [max(map(math.fsum, sides)) for sides in zip(delivery, pickup, strict=True)]


def shortages(problem: Problem) -> Iterator[Reason]:
    """Stops that are too many, all together, for the only vehicles that can serve them."""
    able, kinds = hindrances(problem)[1 : problem.instance.size + 1] >= WINDOW, kinds_of(problem)
    common = Counter(map(tuple, able[able.any(axis=1)].tolist())).most_common(_GROUPS)
    for group in dict.fromkeys([(True,) * len(kinds), *(group for group, _ in common)]):
        confined = able.any(axis=1) & ~(able & ~np.array(group)).any(axis=1)
        chosen = [kind for kind, is_in in zip(kinds, group, strict=True) if is_in]
        if found := list(_shortages(problem, chosen, confined, all(group))):
            yield from found
            return


def _shortages(problem: Problem, kinds: list[Kind], stops: Flags, whole: bool) -> Iterator[Reason]:
    instance, fleet, customers = problem.instance, problem.fleet, np.flatnonzero(stops) + 1
    counts = [len(kind.numbers) for kind in kinds]
    used = min(sum(counts), fleet.size or sum(counts))

    def most(each: list[float]) -> float:
        return math.fsum(np.sort(np.repeat(each, counts))[::-1][:used])

    vehicles, which = counted(used, "vehicle"), "the stops"
    if not whole:
        names = [fleet.vehicle(number).label for kind in kinds for number in kind.numbers]
        which = f"the {counted(len(customers), 'stop')} that only {listed(names, 4)} can serve"
    if all(kind.type.reload_time is None for kind in kinds):
        for load, total in enumerate(_totals(problem, customers)):
            if total > most([at_most(kind.type.holds(load)) for kind in kinds]):
                room = load_text(instance, most([kind.type.holds(load) for kind in kinds]), load)
                yield Reason(
                    f"{which} have a load of {load_text(instance, total, load)}, and {vehicles} "
                    f"can carry {room}",
                    "add vehicles, raise a capacity, or let them reload",
                )
    doors = door_of(problem)
    visits = len({doors.get(stop, stop) for stop in customers.tolist()})
    if visits > (allowed := most([kind.type.max_stops for kind in kinds])):
        yield Reason(
            f"{which} number {visits:,}, and {vehicles} may make {allowed:,.0f}",
            "add vehicles, or allow them more stops",
        )
    hours = [min(k.type.shift_end - k.type.shift_start, k.type.max_duration) for k in kinds]
    service = math.fsum(instance.service[customers])
    if service > most([at_most(max(span, 0.0)) + at_most(0) for span in hours]):
        yield Reason(
            f"service alone at {which} takes {span_text(instance, service)}, more than the hours "
            f"of {vehicles}",
            "add vehicles, or lengthen their shifts",
        )
