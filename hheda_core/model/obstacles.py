"""What can be told without searching: limits that no plan can keep, and stops worth a look."""

import math
from collections.abc import Iterator

import numpy as np

from hheda_core.model import rules
from hheda_core.model.arrays import Floats, Records
from hheda_core.model.instance import Instance
from hheda_core.model.options import Options
from hheda_core.model.travel import Tables, great_circle_km, straight_line
from hheda_core.model.wording import (
    counted,
    listed,
    load_text,
    span_text,
    time_text,
)

MOST_NAMED = 20


def impossibilities(instance: Instance, options: Options) -> list[str]:
    """Proofs that no plan exists, each with its remedy."""
    faults = [*_load_faults(instance, options), *_time_faults(instance, options)]
    more = len(faults) - MOST_NAMED
    faults = [*faults[:MOST_NAMED], f"{more:,} more of the kind."] if more > 0 else faults
    return [f"Impossible: {fault}" for fault in faults]


def least_vehicles(instance: Instance) -> int:
    """What the loads alone need."""
    total = max(instance.delivery[1:].sum(), instance.pickup[1:].sum())
    return max(1, math.ceil(total / (instance.capacity + rules.TOLERANCE)))


def not_found(instance: Instance, options: Options) -> str:
    """Why a search may have ended without a plan, when nothing proves that there is none."""
    limits = []
    if options.vehicles is not None:
        least = least_vehicles(instance)
        limits.append(f"{counted(options.vehicles, 'vehicle')} (the loads alone need {least})")
    if options.max_late is not None:
        limits.append(f"at most {span_text(instance, options.max_late)} late")
    if must := [instance.label(stop) for stop in np.flatnonzero(instance.must_be_on_time).tolist()]:
        limits.append(f"on time at {listed(must)}")
    if rules.waits(options) and instance.closes[0] < math.inf:
        limits.append(f"back at the depot by {time_text(instance, instance.closes[0])}")
    return (
        f"Not found in this time: no plan met so far keeps these limits: {'; '.join(limits)}. "
        "One may still exist. Search longer, or ease a limit."
    )


def warnings(instance: Instance) -> list[str]:
    """Signs of a typing mistake, which do not stop a run."""
    found = []
    stops = rules.stop_records(instance, Options())
    outward, _ = _quickest(instance, exact=False)
    if any(_late(instance, stops, outward)):
        outward, _ = _quickest(instance, exact=True)
    if late := [instance.label(stop) for stop in _late(instance, stops, outward)]:
        found.append(
            f"No vehicle can reach these stops before their window closes, so every plan misses "
            f"them: {listed(late)}. Check their windows and coordinates."
        )
    return [*found, *_far_stops(instance), *_odd_units(instance)]


def _late(instance: Instance, stops: Records, outward: Floats) -> list[int]:
    arrivals = instance.opens[0] + outward
    return [s for s in range(1, len(stops)) if rules.is_late(stops[s], arrivals[s])]


def _load_faults(instance: Instance, options: Options) -> Iterator[str]:
    capacity = load_text(instance, instance.capacity) if instance.capacity < math.inf else ""
    for stop in range(1, instance.size + 1):
        load, kind = max((instance.delivery[stop], "delivery"), (instance.pickup[stop], "pickup"))
        if not rules.load_fits(load, instance.capacity):
            yield (
                f"{instance.label(stop)} has a {kind} of {load_text(instance, load)}, and a "
                f"vehicle's capacity is {capacity}. Split the load, or raise the capacity."
            )
    if options.vehicles is not None and options.vehicles < (least := least_vehicles(instance)):
        yield (
            f"the loads need at least {least} vehicles of capacity {capacity}, and the limit is "
            f"{options.vehicles}. Allow more vehicles, or raise the capacity."
        )


def _time_faults(instance: Instance, options: Options) -> list[str]:
    # On roads a way by other stops can be quicker than the direct one, which is cheaper to check.
    faults = list(_too_slow(instance, options, *_quickest(instance, exact=False)))
    if faults:
        return list(_too_slow(instance, options, *_quickest(instance, exact=True)))
    day = instance.closes[0] - instance.opens[0]
    service = instance.service[1:].sum()
    if (
        options.vehicles
        and rules.waits(options)
        and service > options.vehicles * day + rules.TOLERANCE
    ):
        return [
            f"service alone takes {span_text(instance, service)}, more than the depot's hours "
            f"give {counted(options.vehicles, 'vehicle')}. Allow more vehicles."
        ]
    return []


def _too_slow(
    instance: Instance, options: Options, outward: Floats, homeward: Floats
) -> Iterator[str]:
    stops, waits = rules.stop_records(instance, options), rules.waits(options)
    for customer in range(1, len(stops)):
        stop, label = stops[customer], instance.label(customer)
        start = rules.service_start(stop, stops[0].opens + outward[customer], waits)
        back = start + stop.service + homeward[customer]
        if not rules.keeps_time_limits(stops[0], back):
            yield (
                f"{label} cannot be served before the depot closes at "
                f"{time_text(instance, stops[0].closes)}: a vehicle would be back at "
                f"{time_text(instance, back)} at the earliest. Change its window or the "
                "depot's hours."
            )
        elif start > stop.deadline + rules.TOLERANCE:
            must = instance.must_be_on_time[customer]
            yield (
                f"{label} is at least {span_text(instance, start - stop.closes)} late, "
                + ("and must be on time. " if must else "which is past the cap on lateness. ")
                + "Change its window, or ease that limit."
            )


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
