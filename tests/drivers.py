"""Random days with drivers' hours and shared doors, and their naive twin."""

import math
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from hheda_core.model.fleet import Spells
from hheda_core.model.travel import Tables
from tests.fleets import DAY_ENDS, Driven, can_carry, on_the_road


def with_hours(instance, seed):
    random = np.random.default_rng([seed, 3])

    def sometimes(low, high, otherwise=math.inf):
        return random.integers(low, high) if random.random() < 0.6 else otherwise

    def lawful(kind):
        spells = Spells(12, sometimes(8, 30), sometimes(6, 40))
        return replace(
            kind,
            spells=spells if min(spells[1:]) < math.inf else None,
            max_driving=sometimes(30, 90),
            min_paid=sometimes(30, 120, 0),
        )

    return replace(instance, fleet=tuple(map(lawful, instance.fleet)))


def with_doors(instance, seed):
    """Some customers become further orders of the one before."""
    random, count = np.random.default_rng([seed, 4]), len(instance.ids)
    door = list(range(count))
    for stop in range(2, instance.size + 1):
        door[stop] = door[stop - 1] if random.random() < 0.4 else stop
    travel, cells = instance.travel, np.ix_(door, door)
    if isinstance(travel, Tables):
        travel = Tables(travel.distance[cells], travel.duration[cells])
    return replace(
        instance,
        names=[f"Door {first}" for first in door],
        coordinates=None if instance.coordinates is None else instance.coordinates[door],
        travel=travel,
        opens=instance.opens[door],
        closes=instance.closes[door],
        later_windows=[instance.later_windows[one] for one in door if instance.later_windows],
        setup=[random.integers(4) * (0 < stop <= instance.size) for stop in range(count)],
    )


class Walk(NamedTuple):
    fits: bool
    on_time: int
    ends: float
    distance: float
    breaks: list
    """When each begins."""
    starts: dict


def walk(instance, options, vehicle, orders, reloads, leaves, break_leg, stretch=1):
    """One departure. `fits` leaves out the longest duty, and `break_leg` counts orders."""
    depot = vehicle.start if vehicle.start in instance.depots else 0
    path = [s for at, stop in enumerate(orders) for s in [depot] * (at in reloads) + [stop]]
    rest, most_driving, most_work = vehicle.spells or (0, math.inf, math.inf)
    clock, here, on_time, distance, driven = leaves, vehicle.start, 0, 0.0, 0.0
    fits = clock >= max(vehicle.shift_start, instance.opens[here]) - 1e-6
    breaks, starts, driving, work = [], {}, 0, 0

    def take_break(length):
        nonlocal clock, driving, work
        breaks.append(clock)
        clock, driving, work = clock + length, 0, 0

    def door(step):
        return (instance.names[step[1]] or step) if step[1] in orders else step

    for _, steps in groupby(enumerate([*path, vehicle.end]), door):
        (leg, stop), *others = steps
        visit, is_due = [stop, *(other for _, other in others)], leg == break_leg
        left = 0 if stop is None else instance.travel.duration[here, stop] * stretch
        distance += 0 if stop is None else instance.travel.distance[here, stop]
        while left > 1e-7 or is_due:
            if is_due and (left <= 1e-7 or clock >= vehicle.rest.earliest - 1e-7):
                clock, is_due = max(clock, vehicle.rest.earliest), False
                fits &= clock <= vehicle.rest.latest + 1e-6
                take_break(vehicle.rest.length)
            elif (room := min(most_driving - driving, most_work - work)) <= 1e-7:
                take_break(rest)
            else:
                until = min(clock + room, vehicle.rest.earliest if is_due else math.inf)
                later, left = on_the_road(instance, clock, left, until)
                span, clock = later - clock, later
                driving, work, driven = driving + span, work + span, driven + span
        here, service = stop, 0
        if stop in orders:
            service = instance.service[visit].sum() + instance.setup[visit].max()
        elif leg < len(path):
            service = vehicle.reload_time or 0
        fits &= service <= most_work
        if work > 0 and work + service > most_work + 1e-6:
            take_break(rest)
        start = clock
        if stop in orders:
            windows = instance.windows(stop)
            start = next((max(a, clock) for a, b in windows if clock <= b + 1e-6), clock)
            grace = 0 if instance.must_be_on_time[visit].any() else options.max_late
            fits &= grace is None or start <= windows[-1][1] + grace + 1e-6
            on_time += len(visit) * (start <= windows[-1][1] + 1e-6)
            starts |= dict.fromkeys(visit, start)
        elif stop is not None:
            fits &= clock <= instance.closes[stop] + 1e-6
            start = max(clock, instance.opens[stop]) if leg < len(path) else clock
        if rest and start - clock >= rest - 1e-6:
            breaks += [clock] * int(work >= rest - 1e-6)
            driving = work = 0
        clock, work = start + service, work + service
    if vehicle.rest and break_leg is None:
        fits &= leaves >= vehicle.rest.latest - 1e-6 or clock <= vehicle.rest.latest + 1e-6
    fits &= clock <= vehicle.shift_end + 1e-6 and distance <= vehicle.max_distance
    fits &= driven <= vehicle.max_driving + 1e-6 and holds(instance, vehicle, orders, reloads)
    return Walk(bool(fits), on_time, clock, distance, breaks, starts)


def holds(instance, vehicle, orders, reloads):
    """A visit is one stop, and its deliveries come off before its pickups go on."""
    delivery, pickup = instance.loads()
    visits = 0
    for trip in np.split(np.array(orders), reloads):
        doors = [list(door) for _, door in groupby(trip, lambda s: instance.names[s] or s)]
        aboard = [delivery[trip].sum(axis=0)]
        for door in doors:
            aboard.append(aboard[-1] + (pickup[door] - delivery[door]).sum(axis=0))
        visits += len(doors)
        if (np.array(aboard) > vehicle.capacity).any():
            return False
    roomy = replace(vehicle, capacity=[math.inf] * len(vehicle.capacity), max_stops=math.inf)
    return visits <= vehicle.max_stops and can_carry(instance, roomy, orders, reloads)


def best_walk(instance, options, vehicle, orders, reloads):
    """Of every whole departure and every leg for a timed break: most punctual, then shortest."""
    if not holds(instance, vehicle, orders, reloads):
        return None
    names = [
        instance.names[s] or s for at, s in enumerate(orders) for s in [0] * (at in reloads) + [s]
    ]
    legs = [leg for leg in range(len(names) + 1) if names[leg : leg + 1] != names[leg - 1 : leg]]
    found = []
    for leg in [None, *(legs if vehicle.rest else ())]:
        kept = {}
        for leaves in range(int(vehicle.shift_start), DAY_ENDS):
            one = walk(instance, options, vehicle, orders, reloads, leaves, leg)
            if one.fits:
                # It may not leave later, and miss a window, to stay within its hours.
                is_past = bool(vehicle.rest) and leg is None and leaves >= vehicle.rest.latest
                kept[is_past] = max(kept.get(is_past, 0), one.on_time)
                span = one.ends - leaves
                if one.on_time == kept[is_past] and span <= vehicle.max_duration:
                    hours = max(span, vehicle.min_paid) / 60
                    cost = np.dot(vehicle.rates, (1, one.distance, hours))
                    found.append(Driven(True, one.on_time, one.distance, span, leaves, cost))
    return min(found, key=lambda one: (-one.on_time, one.duration, one.leaves), default=None)
