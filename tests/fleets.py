"""Random days with every mix of a fleet's rules, and a naive twin that shares no code.

Times are whole numbers, so that the twin can try every departure. In traffic it tries many.
"""

import itertools
import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from hheda_core import Options
from hheda_core.model.fleet import Break, Rates, VehicleType
from hheda_core.model.stops import Load
from hheda_core.model.travel import Tables
from tests.support import make_instance

RULES = (
    *("places", "loads", "windows", "needs", "open end", "shift", "hours", "range", "break"),
    *("reload", "paid", "must", "cap", "shortcuts", "few"),
)
DAY_ENDS = 200


def random_day(seed, customers, without=(), **options):
    """An instance and its options. Each rule is in use on about half of all days."""
    random = np.random.default_rng(seed)
    uses = {rule for rule in RULES if random.random() < 0.5 and rule not in without}
    others = ("depot", "base") if "places" in uses else ()
    count = 1 + customers + len(others)
    is_customer = (np.arange(count) - 1 < customers) & (np.arange(count) > 0)
    points = random.integers(0, 14, (count, 2))
    tables = [np.abs(points[:, None] - points[None, :]).sum(axis=2)] * 2
    if "shortcuts" in uses:
        tables = random.integers(0, 25, (2, count, count)) * (1 - np.eye(count))

    def each(most):
        return random.integers(0, most, count) * is_customer

    def sometimes(rule, value, otherwise):
        return value if rule in uses and random.random() < 0.7 else otherwise

    opens = np.where(is_customer, each(80), random.integers(0, 10, count))
    closes = np.where(is_customer, opens + each(30), random.integers(150, DAY_ENDS, count))
    later = [
        [(end + gap, end + gap + 10) for gap in (15, 45)][: random.integers(3) * customer]
        for end, customer in zip(closes, is_customer, strict=True)
    ]
    places = [0, *range(customers + 1, count)]
    fleet = tuple(
        VehicleType(
            name=name,
            count=random.integers(1, 3) if "few" not in uses else 1,
            capacity=random.integers(9, 25, 1 + ("loads" in uses)),
            start=random.choice(places),
            end=sometimes("open end", None, random.choice(places)),
            shift_start=sometimes("shift", random.integers(30), 0),
            shift_end=sometimes("shift", random.integers(110, 180), DAY_ENDS),
            max_duration=sometimes("hours", random.integers(50, 120), math.inf),
            max_distance=sometimes("range", random.integers(35, 80), math.inf),
            rest=sometimes(
                "break", Break(12, begins := random.integers(20, 60), begins + 25), None
            ),
            reload_time=sometimes("reload", random.integers(8), None),
            skills=sometimes("needs", ("lift",), ()),
            rates=Rates(random.integers(40), random.integers(1, 4), sometimes("paid", 90, 0)),
        )
        for name in ("Van", "Truck")
    )
    if "stops" not in without and seed % 3 == 2:
        fleet = (replace(fleet[0], max_stops=1 + seed // 3 % 3), fleet[1])
    needs = random.choice(["", "", "", "", "lift", "Van"], count) if "needs" in uses else ()
    instance = make_instance(
        None,
        count,
        travel=Tables(*np.array(tables, float)),
        delivery=each(10),
        pickup=each(10),
        opens=opens,
        closes=closes,
        service=each(8),
        must_be_on_time=(each(5) == 1) & ("must" in uses),
        needs=needs,
        other_places=others,
        later_windows=later if "windows" in uses else (),
        more_loads=[Load("cages", each(10), each(10))] if "loads" in uses else (),
        fleet=fleet,
    )
    objective = str(random.choice(["cost", "cost", "distance"]))
    limits = {"max_late": 25 if "cap" in uses else None, "objective": objective}
    return instance, Options(**limits | options)


def in_traffic(instance, seed):
    random = np.random.default_rng([seed, 2])
    ends = np.sort(random.choice(150, 5, replace=False)).tolist()
    factors = random.choice([0.5, 1, 1.25, 2, 3], 4, p=[0.1, 0.2, 0.2, 0.3, 0.2])
    return replace(instance, traffic=list(zip(ends, ends[1:], factors, strict=False)))


def on_the_road(instance, clock, minutes, until=math.inf):
    """The clock after so many minutes of free road, or at `until`, and the minutes left."""
    ends = sorted({time for period in instance.traffic for time in period[:2]})
    for begins, end in itertools.pairwise([0, *ends, 1e9]):
        pace = next((factor for a, b, factor in instance.traffic if a <= begins < b), 1)
        done = np.minimum(minutes, np.maximum(np.minimum(end, until) - clock, 0) / pace)
        clock, minutes = clock + done * pace, minutes - done
    return clock, minutes


class Driven(NamedTuple):
    fits: bool
    on_time: int
    distance: float
    duration: float
    leaves: float
    cost: float

    def price(self, options):
        return self.cost if options.objective == "cost" else self.distance


def drive(instance, options, vehicle, visits, reloads, leaves, break_leg, stretch=lambda _: 1):
    """For each departure: whether it keeps every limit but the longest duty, on time, the end."""
    depot = vehicle.start if vehicle.start in instance.depots else 0
    path = [s for at, stop in enumerate(visits) for s in [depot] * (at in reloads) + [stop]]
    clock, here, on_time, distance = np.array(leaves, float), vehicle.start, 0, 0.0
    fits = clock >= max(vehicle.shift_start, instance.opens[here]) - 1e-6
    for leg, stop in enumerate([*path, vehicle.end]):
        minutes = 0 if stop is None else instance.travel.duration[here, stop] * stretch("leg")
        distance += 0 if stop is None else instance.travel.distance[here, stop]
        if leg == break_leg:
            fits = fits & (clock <= vehicle.rest.latest + 1e-6)
            begins = np.maximum(clock, vehicle.rest.earliest)
            minutes = on_the_road(instance, clock, minutes, begins)[1]
            clock = begins + vehicle.rest.length
        clock, here = on_the_road(instance, clock, minutes)[0], stop
        if stop is not None and stop not in visits:
            fits = fits & (clock <= instance.closes[stop] + 1e-6)
            if leg < len(path):
                clock = np.maximum(clock, instance.opens[stop]) + (vehicle.reload_time or 0)
        elif stop is not None:
            windows, start = instance.windows(stop), clock
            for opens, closes in reversed(windows):
                start = np.where(clock <= closes + 1e-6, np.maximum(clock, opens), start)
            grace = 0 if instance.must_be_on_time[stop] else options.max_late
            fits = fits & (grace is None or clock <= windows[-1][1] + grace + 1e-6)
            on_time = on_time + (clock <= windows[-1][1] + 1e-6)
            clock = start + instance.service[stop] * stretch("service")
    if vehicle.rest and break_leg is None:
        latest = vehicle.rest.latest
        fits = fits & ((np.array(leaves) >= latest - 1e-6) | (clock <= latest + 1e-6))
    fits = fits & (clock <= vehicle.shift_end + 1e-6) & (distance <= vehicle.max_distance)
    return fits & can_carry(instance, vehicle, visits, reloads), on_time, clock, distance


def can_carry(instance, vehicle, visits, reloads):
    skills, loads = {"", vehicle.name, *vehicle.skills}, instance.loads()
    for first, beyond in itertools.pairwise([0, *reloads, len(visits)]):
        trip = list(visits[first:beyond])
        for served in range(len(trip) + 1):
            aboard = loads[0][trip[served:]].sum(axis=0) + loads[1][trip[:served]].sum(axis=0)
            if any(aboard > vehicle.capacity):
                return False
    is_allowed = not reloads or vehicle.reload_time is not None
    return (
        is_allowed
        and len(visits) <= vehicle.max_stops
        and all(instance.needs[stop] in skills for stop in visits)
    )


def best_timed(instance, options, vehicle, visits, reloads):
    """The most punctual, then shortest, then earliest timing, or None when none fits."""
    if not can_carry(instance, vehicle, visits, reloads):
        return None
    every, rest, found = np.arange(0, DAY_ENDS, 1 / 8 if instance.traffic else 1), vehicle.rest, []
    ways = [(every, None)]
    if rest:
        ways = [(every[every < rest.latest], None), (every[every >= rest.latest], None)]
        ways += [(every, leg) for leg in range(len(visits) + len(reloads) + 1)]
    for leaves, leg in ways:
        fits, on_time, ends, km = drive(instance, options, vehicle, visits, reloads, leaves, leg)
        # It may not leave later, and miss a window, to stay within its hours.
        fits &= on_time == on_time[fits].max(initial=0)
        duration = np.where(fits, ends - leaves, math.inf)
        if fits.any() and duration[at := duration.argmin()] <= vehicle.max_duration:
            cost = np.dot(vehicle.rates, (1, km, duration[at] / 60))
            found.append(Driven(True, on_time[at], km, duration[at], leaves[at], cost))
    return min(found, key=lambda one: (-one.on_time, one.duration, one.leaves), default=None)


def subsets(items):
    items = list(items)
    return [s for size in range(len(items) + 1) for s in itertools.combinations(items, size)]


def brute_force(instance, options, best_timed=best_timed, stops=None):
    """The least that is left out, as (must be on time, all), and then {on-time count: price}."""

    @cache
    def duties(vehicle, customers):
        best = {}
        for order in itertools.permutations(customers):
            for reloads in subsets(range(1, len(order) * (vehicle.reload_time is not None))):
                # Nobody drives to the depot with no need to reload.
                fewer = itertools.combinations(reloads, len(reloads) - 1) if reloads else ()
                if any(can_carry(instance, vehicle, order, some) for some in fewer):
                    continue
                if one := best_timed(instance, options, vehicle, order, reloads):
                    best[one.on_time] = min(best.get(one.on_time, math.inf), one.price(options))
        return best

    plans = {(frozenset(stops or range(1, instance.size + 1)), 0): 0.0}
    for vehicle in (kind for kind in instance.fleet for _ in range(kind.count)):
        for (left, level), price in list(plans.items()):
            for taken in subsets(sorted(left))[1:]:
                for on_time, more in duties(vehicle, taken).items():
                    key = left - set(taken), level + on_time
                    plans[key] = min(plans.get(key, math.inf), price + more)
    least = min(left_out(instance, left) for left, _ in plans)
    front = {}
    for (left, level), price in sorted(plans.items(), key=lambda item: (-item[0][1], item[1])):
        if left_out(instance, left) == least and price < min(front.values(), default=1e9) - 1e-6:
            front[level] = price
    return least, front


def left_out(instance, customers):
    return int(instance.must_be_on_time[list(customers)].sum()), len(customers)


def random_duty(seed, instance):
    """A row of the fleet, some customers, and reloads among them."""
    random = np.random.default_rng([seed, 1])
    row, size = int(random.integers(2)), random.integers(1, 5)
    visits = (random.permutation(instance.size)[:size] + 1).tolist()
    if random.random() < 0.7:
        visits.sort(key=lambda stop: instance.opens[stop])
    chance = 0.02 if instance.fleet[row].reload_time is None else 0.4
    return row, visits, tuple(at for at in range(1, size) if random.random() < chance)
