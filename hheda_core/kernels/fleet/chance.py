"""What a search expects of a duty under delays, without drawing a single day.

The clock is carried along as a normal variable. Waiting takes the moments of its maximum with a
constant (Clark, 1961). A replay then gives the figures that are shown.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.drive import CUSTOMER, RELOAD, Drive
from hheda_core.kernels.fleet.traffic import driven_around_break, driven_from, pace_at
from hheda_core.kernels.jit import helper, inline

_FAR, _STEPS = 4.0, 32
_NORMAL = np.array(
    [(NormalDist().cdf(z), NormalDist().pdf(z)) for z in np.arange(-_FAR, _FAR + 1, 1 / _STEPS)]
)
_GRAIN = 2.0**20
"""Chances in these steps add up exactly, in any order."""


class Clock(NamedTuple):
    mean: float
    own: float
    """The variance that comes from single legs and services."""
    shared: float
    """The standard deviation that comes from the whole day's pace."""


@inline
def _normal(z: float) -> tuple[float, float]:
    """The distribution function and the density."""
    if not -_FAR < z < _FAR:
        return 1.0 if z > 0 else 0.0, 0.0
    place = (z + _FAR) * _STEPS
    at = int(place)
    part = place - at
    below = _NORMAL[at, 0] + part * (_NORMAL[at + 1, 0] - _NORMAL[at, 0])
    return below, _NORMAL[at, 1] + part * (_NORMAL[at + 1, 1] - _NORMAL[at, 1])


@inline
def _spread(clock: Clock) -> float:
    return math.sqrt(clock.own + clock.shared * clock.shared + 1e-20)


@inline
def _held(clock: Clock, spread: float, since: float, until: float) -> Clock:
    """Any time between the two becomes `until`."""
    if clock.mean - _FAR * spread > until or clock.mean + _FAR * spread < since:
        return clock
    low, high = max((since - clock.mean) / spread, -_FAR), (until - clock.mean) / spread
    if low == -_FAR and high >= _FAR:
        return Clock(until, 0.0, 0.0)
    (below_low, at_low), (below_high, at_high) = _normal(low), _normal(high)
    inside = below_high - below_low
    shift = high * inside - (at_low - at_high)
    outside = 1 - (inside + low * at_low - high * at_high)
    variance = (outside + high * high * inside - shift * shift) * spread * spread
    shared = clock.shared * (outside + high * (at_low - at_high))
    return Clock(clock.mean + shift * spread, max(variance - shared * shared, 0.0), shared)


@inline
def drive_on(data: FleetData, kind: np.record, clock: Clock, minutes: float, rests: bool) -> Clock:
    """To the end of a leg."""
    traffic, (leg, _, day), stretch = data.traffic, data.delays, 1.0
    if rests:
        driven = driven_around_break(traffic, kind, clock.mean, minutes)
    else:
        driven = driven_from(traffic, clock.mean, minutes)
    if data.traffic is not None:
        stretch = pace_at(traffic, clock.mean + driven).factor / pace_at(traffic, clock.mean).factor
    own = clock.own * stretch**2 + (driven * leg) ** 2 * (1 + day * day)
    clock = Clock(clock.mean + driven, own, clock.shared * stretch + driven * day)
    return _after_break(kind, clock) if rests else clock


@helper
def _after_break(kind: np.record, clock: Clock) -> Clock:
    mean, own, shared = _held(clock, _spread(clock), -math.inf, kind.break_from)
    return Clock(mean + kind.break_length, own, shared)


@inline
def serve(
    data: FleetData, kind: np.record, arrival: Clock, stop: int, role: int
) -> tuple[Clock, float]:
    """The departure, and the chance of being on time, which only a customer has."""
    there, spread = data.stops[stop], _spread(arrival)
    clock = _held(arrival, spread, -math.inf, there.opens)
    if role != CUSTOMER:
        return Clock(clock.mean + kind.reload_time * (role == RELOAD), clock.own, clock.shared), 0.0
    for window in range(1, data.windows.shape[1] * (there.late_after < there.missed_after)):
        closed, opens = data.windows[stop, window - 1].closes, data.windows[stop, window].opens
        if opens > closed:
            clock = _held(clock, _spread(clock), closed, opens)
    chance = _normal((there.missed_after - arrival.mean) / spread)[0]
    own = clock.own + (there.service * data.delays.service) ** 2
    return Clock(clock.mean + there.service, own, clock.shared), chance


@helper
def expect(data: FleetData, drive: Drive, leaves: float, leg: int) -> float:
    """The orders on time, less what key accounts' misses count beyond their own.

    Each call gets its chance, and the clock as its leg begins. Breaks stay where last driven.
    """
    kind, calls, clock, total = drive.kind, drive.calls, Clock(leaves, 0.0, 0.0), 0.0
    for index in range(len(calls) - 1):
        call = calls[index]
        call.expected, call.own, call.shared = clock
        arrival = drive_on(data, kind, clock, call.minutes, index == leg)
        if drive.spells is not None:
            arrival = Clock(arrival.mean + call.rested, arrival.own, arrival.shared)
        clock, call.chance = serve(data, kind, arrival, call.stop, call.role)
        stake = data.stops[call.stop].stake
        total += stake * call.chance + (call.orders - stake)
    end = calls[len(calls) - 1]
    end.expected, end.own, end.shared = clock
    return math.floor(total * _GRAIN + 0.5) / _GRAIN
