"""Driving in traffic."""

import math
from typing import Any

import numpy as np

from hheda_core.kernels.jit import helper, inline
from hheda_core.model.arrays import Floats, record_type
from hheda_core.model.traffic import Traffic, paces

PACE = record_type(
    **dict.fromkeys(("begins", "ends", "factor"), np.float64),
    covered=np.float64,  # free-flow time, from 0 until it begins
)
Paces = Any
"""Records of `PACE`, or None on free roads."""


def pace_records(traffic: Traffic) -> Paces:
    if not traffic:
        return None
    times, factors, covered = paces(traffic)
    return np.array(list(zip(times, [*times[1:], math.inf], factors, covered, strict=True)), PACE)


@inline
def pace_at(traffic: Paces, clock: float) -> np.record:
    pace: np.record = traffic[_place_among(traffic["begins"], clock)]
    return pace


@inline
def _place_among(starts: Floats, value: float) -> int:
    """By halving, without a branch that the processor would have to guess."""
    at, left = 0, len(starts)
    while left > 1:
        half = left >> 1
        at, left = at + half * (value >= starts[at + half]), left - half
    return at


@helper
def covered_by(traffic: Paces, clock: float) -> float:
    return _covered_in(pace_at(traffic, clock), clock)


@helper
def clock_at(traffic: Paces, covered: float) -> float:
    """The inverse of `covered_by`."""
    return _clock_in(traffic[_place_among(traffic["covered"], covered)], covered)


@inline
def _covered_in(pace: np.record, clock: float) -> float:
    return float(pace.covered + (clock - pace.begins) / pace.factor)


@inline
def _clock_in(pace: np.record, covered: float) -> float:
    return float(pace.begins + (covered - pace.covered) * pace.factor)


@inline
def driven_from(traffic: Paces, clock: float, minutes: float) -> float:
    """How long a leg takes that takes `minutes` on free roads."""
    if traffic is None:
        return minutes
    at = _place_among(traffic["begins"], clock)
    pace = traffic[at]
    if clock + minutes * pace.factor <= pace.ends:
        return float(minutes * pace.factor)
    covered = _covered_in(pace, clock) + minutes
    while at < len(traffic) - 1 and covered >= traffic[at + 1].covered:
        at += 1
    return _clock_in(traffic[at], covered) - clock


@helper
def driven_around_break(traffic: Paces, kind: np.record, clock: float, minutes: float) -> float:
    """The same for the leg with the break, which is not counted."""
    if traffic is None:
        return minutes
    driven, begins = driven_from(traffic, clock, minutes), max(clock, kind.break_from)
    if clock + driven <= begins:
        return driven
    left = minutes - (covered_by(traffic, begins) - covered_by(traffic, clock))
    return float(begins - clock + driven_from(traffic, begins + kind.break_length, left))


@helper
def latest_set_off(
    traffic: Paces, kind: np.record, minutes: float, arrival: float, rests: bool
) -> float:
    """For a leg that must end by `arrival`, and with `rests` holds the break."""
    if arrival == math.inf:
        return kind.break_until if rests else arrival
    covered = covered_by(traffic, arrival) - minutes
    if not rests:
        return clock_at(traffic, covered)
    resumes = kind.break_from + kind.break_length
    if covered >= covered_by(traffic, resumes):
        return float(min(clock_at(traffic, covered) - kind.break_length, kind.break_until))
    lost = covered_by(traffic, resumes) - covered_by(traffic, kind.break_from)
    return clock_at(traffic, covered - lost)
