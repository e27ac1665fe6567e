"""Driving in traffic."""

import math
from typing import Any

import numpy as np

from hheda_core.kernels.jit import helper, inline
from hheda_core.model.arrays import record_type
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
    pace: np.record = traffic[_place_of(traffic, clock)]
    return pace


@inline
def _place_of(traffic: Paces, clock: float) -> int:
    """By halving, without a branch that the processor would have to guess."""
    at, left = 0, len(traffic)
    while left > 1:
        half = left >> 1
        at, left = at + half * (clock >= traffic[at + half].begins), left - half
    return at


@helper
def covered_by(traffic: Paces, clock: float) -> float:
    pace = pace_at(traffic, clock)
    return float(pace.covered + (clock - pace.begins) / pace.factor)


@helper
def clock_at(traffic: Paces, covered: float) -> float:
    """The inverse of `covered_by`."""
    at, left = 0, len(traffic)
    while left > 1:
        half = left >> 1
        at, left = at + half * (covered >= traffic[at + half].covered), left - half
    return float(traffic[at].begins + (covered - traffic[at].covered) * traffic[at].factor)


@inline
def driven_from(traffic: Paces, clock: float, minutes: float) -> float:
    """How long a leg takes that takes `minutes` on free roads."""
    if traffic is None:
        return minutes
    at = _place_of(traffic, clock)
    pace = traffic[at]
    if clock + minutes * pace.factor <= pace.ends:
        return float(minutes * pace.factor)
    covered = pace.covered + (clock - pace.begins) / pace.factor + minutes
    while at < len(traffic) - 1 and covered >= traffic[at + 1].covered:
        at += 1
    return float(traffic[at].begins + (covered - traffic[at].covered) * traffic[at].factor - clock)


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
