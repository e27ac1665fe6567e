"""What can be told without searching: limits that no plan can keep, and stops worth a look."""

import math
from collections import namedtuple
from collections.abc import Iterator
from typing import Any

import numpy as np

from hheda_core.kernels.drive import DEPOT, Stage, set_out, step
from hheda_core.kernels.problem_data import STOP, at_most, stop_records
from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.model.travel import Tables, great_circle_km, straight_line
from hheda_core.wording import counted, listed, load_text, span_text, time_text

MOST_NAMED = 20

_Stop = namedtuple("_Stop", STOP.names or ())  # type: ignore[misc]
"""Python reads a numpy record's fields many times more slowly."""


def impossibilities(problem: Problem) -> list[str]:
    """Proofs that no plan exists, each with its remedy."""
    if problem.fleet_rules:
        return []
    faults = [*_load_faults(problem), *_time_faults(problem)]
    more = len(faults) - MOST_NAMED
    faults = [*faults[:MOST_NAMED], f"{more:,} more of the kind."] if more > 0 else faults
    return [f"Impossible: {fault}" for fault in faults]


def least_vehicles(problem: Problem) -> int:
    """What the loads alone need."""
    instance = problem.instance
    total = max(math.fsum(instance.delivery[1:]), math.fsum(instance.pickup[1:]))
    return max(1, math.ceil(total / at_most(problem.instance.capacity)))


def not_found(problem: Problem) -> str:
    """Why a search may have ended without a plan, when nothing proves that there is none."""
    instance, fleet, limits = problem.instance, problem.fleet, []
    if fleet.size is not None:
        least = least_vehicles(problem)
        limits.append(f"{counted(fleet.size, 'vehicle')} (the loads alone need {least})")
    if problem.rules.max_late is not None:
        limits.append(f"at most {span_text(instance, problem.rules.max_late)} late")
    if must := [instance.label(stop) for stop in np.flatnonzero(instance.must_be_on_time).tolist()]:
        limits.append(f"on time at {listed(must)}")
    if fleet.types[0].shift_end < math.inf:
        limits.append(f"back at the depot by {time_text(instance, fleet.types[0].shift_end)}")
    return (
        f"Not found in this time: no plan met so far keeps these limits: {'; '.join(limits)}. "
        "One may still exist. Search longer, or ease a limit."
    )


def warnings(instance: Instance) -> list[str]:
    """Signs of a typing mistake, which do not stop a run."""
    found = []
    problem = Problem.of(instance)
    late = _late(problem, exact=False) and _late(problem, exact=True)
    if late:
        found.append(
            f"No vehicle can reach these stops before their window closes, so every plan misses "
            f"them: {listed(late)}. Check their windows and coordinates."
        )
    return [*found, *_far_stops(instance), *_odd_units(instance)]


def _late(problem: Problem, exact: bool) -> list[str]:
    return [
        problem.instance.label(int(there.here))
        for _, there, _ in _served_alone(problem, exact)
        if not there.on_time
    ]


def _load_faults(problem: Problem) -> Iterator[str]:
    instance, fleet = problem.instance, problem.fleet
    capacity = load_text(instance, instance.capacity) if instance.capacity < math.inf else ""
    most = at_most(instance.capacity)
    for stop in range(1, instance.size + 1):
        load, kind = max((instance.delivery[stop], "delivery"), (instance.pickup[stop], "pickup"))
        if load > most:
            yield (
                f"{instance.label(stop)} has a {kind} of {load_text(instance, load)}, and a "
                f"vehicle's capacity is {capacity}. Split the load, or raise the capacity."
            )
    if fleet.size is not None and fleet.size < (least := least_vehicles(problem)):
        yield (
            f"the loads need at least {least} vehicles of capacity {capacity}, and the limit is "
            f"{fleet.size}. Allow more vehicles, or raise the capacity."
        )


def _time_faults(problem: Problem) -> list[str]:
    # On roads a way by other stops can be quicker than the direct one, which is cheaper to check.
    if any(_too_slow(problem, exact=False)):
        return list(_too_slow(problem, exact=True))
    instance, fleet = problem.instance, problem.fleet
    service = math.fsum(instance.service[1:])
    if fleet.size and service > fleet.size * (
        at_most(fleet.types[0].shift_end) - fleet.types[0].shift_start
    ):
        return [
            f"service alone takes {span_text(instance, service)}, more than the depot's hours "
            f"give {counted(fleet.size, 'vehicle')}. Allow more vehicles."
        ]
    return []


def _too_slow(problem: Problem, exact: bool) -> Iterator[str]:
    instance = problem.instance
    for customer, (stop, there, home) in enumerate(_served_alone(problem, exact), 1):
        label = instance.label(customer)
        if not home.in_limits:
            yield (
                f"{label} cannot be served before the depot closes at "
                f"{time_text(instance, problem.fleet.types[0].shift_end)}: a vehicle would "
                "be back at "
                f"{time_text(instance, home.arrival)} at the earliest. Change its window or the "
                "depot's hours."
            )
        elif there.start > stop.deadline:
            must = instance.must_be_on_time[customer]
            yield (
                f"{label} is at least {span_text(instance, there.start - stop.closes)} late, "
                + ("and must be on time. " if must else "which is past the cap on lateness. ")
                + "Change its window, or ease that limit."
            )


def _served_alone(problem: Problem, exact: bool) -> Iterator[tuple[Any, Stage, Stage]]:
    """For each customer, the quickest way there and the quickest back.

    In plain Python, so that a day can be checked before anything is compiled.
    """
    stops: list[Any] = list(map(_Stop._make, stop_records(problem).tolist()))
    waits = problem.rules.waits
    outward, homeward = (times.tolist() for times in _quickest(problem.instance, exact))
    depot, leaving = stops[0], set_out(problem.fleet.types[0].shift_start)
    for customer in range(1, len(stops)):
        stop = stops[customer]
        there = step(leaving, stop, np.uint16(customer), 0.0, outward[customer], waits)
        yield stop, there, step(there, depot, DEPOT, 0.0, homeward[customer], waits)


def _quickest(instance: Instance, exact: bool) -> tuple[Floats, Floats]:
    """Travel time from the depot to each stop, and back."""
    if exact and isinstance(instance.travel, Tables):
        duration = instance.travel.duration
        return _dijkstra(duration, instance.service), _dijkstra(duration.T, instance.service)
    stops, depot = np.arange(instance.size + 1), np.zeros(1, np.int64)
    return instance.legs(depot, stops)[1], instance.legs(stops, depot)[1]


def _dijkstra(duration: Floats, service: Floats) -> Floats:
    """SciPy's takes a zero for a missing road, and would copy the matrix."""
    best, settled = np.array(duration[0]), np.zeros(len(duration), np.bool_)
    settled[0] = True
    for _ in range(len(duration) - 1):
        stop = np.where(settled, math.inf, best).argmin()
        settled[stop] = True
        np.minimum(best, best[stop] + service[stop] + duration[stop], out=best)
    return best


def _far_stops(instance: Instance) -> Iterator[str]:
    """Stops many times farther from the middle than nearly all others."""
    points = instance.coordinates
    if points is None or len(points) < 4:
        return
    measure = great_circle_km if instance.geographic else straight_line
    sample = points[:: len(points) // 100 + 1]
    middle = sample[np.median(measure(sample[:, None], sample[None, :]), axis=1).argmin()]
    spread = measure(middle, points)
    usual = np.quantile(spread, 0.75, method="lower")
    far = np.flatnonzero(spread > max(8 * usual, 10 if instance.geographic else 0)).tolist()
    if far:
        unit = " km" if instance.geographic else ""
        names = [f"{instance.label(stop)}, {spread[stop]:,.0f}{unit} away" for stop in far]
        yield f"Far from all other stops: {listed(names)}. Check the coordinates."


def _odd_units(instance: Instance) -> Iterator[str]:
    if not (isinstance(instance.travel, Tables) and instance.travel.source == "tables"):
        return
    km, minutes = instance.travel.distance[0].sum(), instance.travel.duration[0].sum()
    if instance.geographic and instance.coordinates is not None:
        straight = great_circle_km(instance.coordinates[0], instance.coordinates).sum()
        if km > 100 * straight > 0:
            yield "The distances are over 100 times the straight line. Is the table in metres?"
            return
    if instance.clock and km and minutes and not 3 < 60 * km / minutes < 200:
        yield f"The tables give a speed of {60 * km / minutes:,.1f} km/h. Check their units."
