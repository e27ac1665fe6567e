"""What can be told without searching: limits that no plan can keep, and stops worth a look."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.fleet_proofs import (
    DEADLINE,
    HOURS,
    LOAD,
    SHIFT,
    WINDOW,
    hindrances,
    least_vehicles,
    served_alone,
    shortages,
    why_hopeless,
)
from hheda_core.kernels.problem_data import at_most, stop_records
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.model.travel import Euclidean, Tables, great_circle_km, straight_line
from hheda_core.wording import counted, listed, load_text, span_text, time_text

_NO_SPEED = (
    "x and y have no speed, so a unit of distance takes a minute. If the vehicles are quicker, "
    "give their speed, on the command line with --speed."
)


class _Fault(NamedTuple):
    text: str
    remedy: str
    stop: int | None = None
    cause: object = None
    """Stops whose cause and remedy are the same are told of together."""
    is_of_time: bool = False


def impossibilities(problem: Problem) -> list[str]:
    """Proofs that no plan exists, one for each cause, each with its remedy."""
    instance, alike = problem.instance, defaultdict[object, list[_Fault]](list)
    for fault in _faults(problem):
        alike[(fault.cause, fault.remedy) if fault.stop else fault].append(fault)
    told = []
    for first, *others in alike.values():
        names = [instance.label(fault.stop) for fault in others if fault.stop]
        more = f" It is the same with {counted(len(names), 'more stop')}: {listed(names)}."
        told.append(f"Impossible: {first.text}. {first.remedy}.{more * bool(names)}")
    is_of_time = any(first.is_of_time for first, *_ in alike.values())
    return told + [_NO_SPEED] * (is_of_time and _lacks_speed(instance))


def _lacks_speed(instance: Instance) -> bool:
    return instance.clock and isinstance(instance.travel, Euclidean)


def may_leave_out(problem: Problem) -> bool:
    """Whether leaving out stops could give a plan where there is none."""
    rules = problem.rules
    if rules.allow_unserved or not rules.waits:
        return False
    return len(why_hopeless(problem)) < problem.instance.size


def _faults(problem: Problem) -> Iterator[_Fault]:
    instance, may_be_short = problem.instance, problem.rules.allow_unserved
    if not (may_be_short or problem.longest or Problem.of(instance).fleet_rules):
        yield from (*_load_faults(problem), *_time_faults(problem))
        return
    hopeless = why_hopeless(problem)
    if may_be_short and len(hopeless) < instance.size:
        return
    for stop, (cause, remedy, hindrance) in hopeless.items():
        text = f"{instance.label(stop)} cannot be served: {cause}"
        alike, is_of_time = hindrance == LOAD or cause, hindrance in (DEADLINE, SHIFT, HOURS)
        yield _Fault(text, remedy.capitalize(), stop, alike, is_of_time)
    yield from (_Fault(cause, remedy.capitalize()) for cause, remedy, _ in shortages(problem))


def not_found(problem: Problem) -> str:
    """Why a search may have ended without a plan, when nothing proves that there is none."""
    instance, fleet, limits = problem.instance, problem.fleet, []
    if fleet.size is not None:
        least = least_vehicles(problem)
        limits.append(f"{counted(fleet.size, 'vehicle')} (the loads alone need {least})")
    if problem.rules.max_late is not None and not problem.rules.gives_way:
        limits.append(f"at most {span_text(instance, problem.rules.max_late)} late")
    if problem.longest is not None:
        limits.append(f"no duty over {span_text(instance, problem.longest)}")
    if must := [instance.label(stop) for stop in np.flatnonzero(instance.must_be_on_time).tolist()]:
        limits.append(f"on time at {listed(must)}")
    if fleet.is_listed:
        limits.append(f"the room and hours of the fleet's {counted(fleet.count, 'vehicle')}")
    elif fleet.types[0].shift_end < math.inf:
        limits.append(f"back at the depot by {time_text(instance, fleet.types[0].shift_end)}")
    return (
        f"Not found in this time: no plan met so far keeps these limits: {'; '.join(limits)}. "
        "One may still exist. Search longer, or ease a limit."
    ) + f" {_NO_SPEED}" * _lacks_speed(instance)


def warnings(instance: Instance) -> list[str]:
    """Signs of a typing mistake, which do not stop a run."""
    found, problem = [], Problem.of(instance)
    if problem.fleet_rules:
        is_late = hindrances(problem).max(axis=1) == WINDOW
    else:
        closes = stop_records(problem)["late_after"]
        is_late = served_alone(problem, False)[1][:, 0] > closes
        is_late &= is_late.any() and served_alone(problem, True)[1][:, 0] > closes
    late = list(map(instance.label, np.flatnonzero(is_late).tolist()))
    if late:
        found.append(
            f"No vehicle can reach these stops before their window closes, so every plan is late "
            f"there: {listed(late)}. Check their windows and coordinates."
        )
    return [*found, *_far_stops(instance), *_odd_units(instance)]


def _load_faults(problem: Problem) -> Iterator[_Fault]:
    instance, fleet = problem.instance, problem.fleet
    capacity = load_text(instance, instance.capacity) if instance.capacity < math.inf else ""
    most = at_most(instance.capacity)
    for stop in range(1, instance.size + 1):
        load, kind = max((instance.delivery[stop], "delivery"), (instance.pickup[stop], "pickup"))
        if load > most:
            yield _Fault(
                f"{instance.label(stop)} has a {kind} of {load_text(instance, load)}, and a "
                f"vehicle's capacity is {capacity}",
                "Split the load, or raise the capacity",
                stop,
            )
    total = max(math.fsum(instance.delivery[1:]), math.fsum(instance.pickup[1:]))
    if fleet.size is not None and fleet.size < (least := math.ceil(total / most)):
        yield _Fault(
            f"the loads need at least {least} vehicles of capacity {capacity}, and the limit is "
            f"{fleet.size}",
            "Allow more vehicles, or raise the capacity",
        )


def _time_faults(problem: Problem) -> list[_Fault]:
    # On roads a way by other stops can be quicker than the direct one, which is cheaper to check.
    if any(_too_slow(problem, exact=False)):
        return list(_too_slow(problem, exact=True))
    instance, fleet = problem.instance, problem.fleet
    service = math.fsum(instance.service[1:])
    if fleet.size and service > fleet.size * (
        at_most(fleet.types[0].shift_end) - fleet.types[0].shift_start
    ):
        return [
            _Fault(
                f"service alone takes {span_text(instance, service)}, more than the depot's hours "
                f"give {counted(fleet.size, 'vehicle')}",
                "Allow more vehicles",
            )
        ]
    return []


def _too_slow(problem: Problem, exact: bool) -> Iterator[_Fault]:
    instance, closing = problem.instance, problem.fleet.types[0].shift_end
    deadlines = stop_records(problem.without_default_cap)["deadline"]
    _, arrivals, ends = (figures[:, 0].tolist() for figures in served_alone(problem, exact))
    for customer in range(1, instance.size + 1):
        label, must = instance.label(customer), instance.must_be_on_time[customer]
        if ends[customer] > deadlines[0]:
            yield _Fault(
                f"{label} cannot be served before the depot closes at "
                f"{time_text(instance, closing)}: a vehicle would be back at "
                f"{time_text(instance, ends[customer])} at the earliest",
                "Change its window or the depot's hours",
                customer,
                is_of_time=True,
            )
        elif arrivals[customer] > deadlines[customer]:
            late = span_text(instance, arrivals[customer] - instance.closes[customer])
            why = "and must be on time" if must else "which is past the cap on lateness"
            remedy = "Change its window, or ease that limit"
            yield _Fault(f"{label} is at least {late} late, {why}", remedy, customer, must, True)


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
