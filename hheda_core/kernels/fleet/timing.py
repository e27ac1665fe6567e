"""When a vehicle leaves, and where its break stands."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.fleet.drive import (
    NO_BREAK,
    Drive,
    Outcome,
    after_break,
    drive_duty,
    note_latest,
)
from hheda_core.kernels.fleet.leeway import latest_departure, next_bend
from hheda_core.kernels.fleet.traffic import latest_set_off
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.problem_data import TOLERANCE

_SAME = 1e-7
_FEW_CALLS, _FEW_BENDS = 8, 120
"""In traffic, a duty of no more calls, and of no more calls × paces, is never timed quickly."""
_HALVINGS, _SCANNED_IN_A_BREAK, _MOST_SCANNED = 6, 12, 200


class Timing(NamedTuple):
    leaves: float
    break_leg: int
    duration: float
    on_time: int
    broken: int
    """Limits on time."""
    driving: float


@inline
def time_duty(drive: Drive, quick: bool) -> Timing:
    """The timing that keeps the limits, then the most windows, and then is shortest and earliest.

    `quick` skips legs where the break is unlikely to do better, and may not find the earliest.
    In traffic it tries a few departures only.
    """
    if drive.spells is not None:
        # Most duties need no further break, and are then timed far sooner.
        for call in drive.calls:
            call.rested = 0.0
        free = _best_timing(
            Drive(drive.windows, drive.traffic, drive.kind, drive.calls, None), quick
        )
        leaves, leg = free.leaves, free.break_leg
        held = timed(drive, leaves, leg, drive_duty(drive, leaves, leg))
        if not _is_better(drive.kind, free, held):
            return held
        return _better(drive.kind, _best_timing(drive, quick), held)
    return _best_timing(drive, quick)


@helper
def _best_timing(drive: Drive, quick: bool) -> Timing:
    kind, calls = drive.kind, drive.calls
    if drive.traffic is not None and drive.spells is None:
        quick &= len(calls) > _FEW_CALLS or len(calls) * len(drive.traffic) > _FEW_BENDS
    first = drive_duty(drive, kind.shift_start, NO_BREAK)
    if kind.break_length == 0 or kind.shift_start >= kind.break_until:
        return _depart(drive, kind.shift_start, NO_BREAK, first, quick)
    note_latest(drive, NO_BREAK)
    last, earliest, keeping, busy = -1, 0, 0, kind.break_length
    for index in range(len(calls)):
        call = calls[index]
        busy += call.driven + call.service
        if call.set_off <= kind.break_until + TOLERANCE:
            # A bit for each leg, from the last one back, on which the break loses no window.
            fits = after_break(kind, call.arrival) <= call.latest
            last, keeping = index, (keeping << 1 & 2**62 - 1) | fits
            earliest = index if call.set_off <= kind.break_from else earliest
    may_leave_after = kind.break_until + calls[0].driven <= calls[0].latest
    best = _depart(drive, kind.shift_start, NO_BREAK, first, quick)
    # Its turn -1 leaves when no break is due any more. The others place the break.
    for turn in range(-1, last + 1):
        leaves, leg = (kind.break_until, NO_BREAK) if turn < 0 else (kind.shift_start, last - turn)
        if quick and drive.spells is None:
            is_whole = best.broken == 0 and best.on_time == first.on_time
            if is_whole and turn >= 0 and best.duration <= busy + _SAME:
                break
            keeps = may_leave_after if turn < 0 else keeping >> min(turn, 62) & 1 == 1
            if not keeps and (keeping != 0 or is_whole or 0 <= leg < earliest):
                continue
        outcome = drive_duty(drive, leaves, leg)
        best = _better(kind, _depart(drive, leaves, leg, outcome, quick), best)
    return best


@inline
def _depart(drive: Drive, leaves: float, leg: int, first: Outcome, quick: bool) -> Timing:
    """The best departure from `leaves` on, whose drive was `first`, with the break on one leg."""
    if drive.spells is not None and drive.kind.rest > 0:
        best = _probe(drive, leaves, leg, first)
        is_exact = drive.traffic is None and leg == NO_BREAK
        return best if quick or is_exact else _scan(drive, leaves, leg, first, best)
    if drive.traffic is None:
        return _slide(drive, leaves, leg, first)
    return _sweep(drive, leaves, leg, first, quick)


@helper
def _probe(drive: Drive, leaves: float, leg: int, first: Outcome) -> Timing:
    """As `_slide`, where leaving later can move a break. So each departure is driven."""
    kind, outcome = drive.kind, first
    best = timed(drive, leaves, leg, first)
    if drive.traffic is not None:
        best = _sweep(drive, leaves, leg, first, True)
    while True:
        good, later = leaves, leaves + min(outcome.waiting, outcome.slack)
        bad, turn = later, 0
        while later > good + _SAME and turn <= _HALVINGS:
            tried = drive_duty(drive, later, leg)
            best = _better(kind, timed(drive, later, leg, tried), best)
            is_as_good = _keeps_as_much(tried, outcome) and tried.ends <= outcome.ends + TOLERANCE
            good, bad = (later, bad) if is_as_good else (good, later)
            later, turn = (good + bad) / 2, turn + 1
        if outcome.jump == math.inf:
            return best
        leaves += outcome.jump + TOLERANCE + leaves * 1e-13
        outcome = drive_duty(drive, leaves, leg)
        best = _better(kind, timed(drive, leaves, leg, outcome), best)
        if not _keeps_as_much(outcome, first):
            return best


@helper
def _scan(drive: Drive, leaves: float, leg: int, first: Outcome, best: Timing) -> Timing:
    """Rush hours and a timed break move the others in ways that only trying finds."""
    losses = 0
    for turn in range(1, _MOST_SCANNED):
        later = leaves + turn * drive.kind.rest / _SCANNED_IN_A_BREAK
        outcome = drive_duty(drive, later, leg)
        best = _better(drive.kind, timed(drive, later, leg, outcome), best)
        losses = 0 if _keeps_as_much(outcome, first) else losses + 1
        if losses > _SCANNED_IN_A_BREAK:
            break
    return best


@helper
def _slide(drive: Drive, leaves: float, leg: int, first: Outcome) -> Timing:
    """On free roads, leaving later can only save waiting."""
    kind, calls = drive.kind, drive.calls
    best, outcome = Timing(leaves, leg, math.inf, 0, 2**30, 0.0), first
    while True:
        spare = outcome.waiting
        if not kind.picks_departure:  # only what moves no service
            rest = kind.break_length if leg == 0 else 0.0
            spare = calls[0].start - rest - calls[0].minutes - leaves
        later = leaves + max(min(spare, outcome.slack), 0.0)
        best = _better(kind, timed(drive, later, leg, outcome), best)
        if not kind.picks_departure or outcome.slack >= spare or outcome.jump == math.inf:
            return best
        leaves += outcome.jump + TOLERANCE + leaves * 1e-13
        outcome = drive_duty(drive, leaves, leg)
        if not _keeps_as_much(outcome, first):
            return best


@helper
def _sweep(drive: Drive, leaves: float, leg: int, first: Outcome, quick: bool) -> Timing:
    """In traffic the duration goes up and down in straight pieces, whose ends are tried."""
    traffic, kind, calls = drive.traffic, drive.kind, drive.calls
    if not kind.picks_departure:  # only what moves no service
        later = latest_set_off(traffic, kind, calls[0].minutes, calls[0].start, leg == 0)
        return timed(drive, later if calls[0].start > calls[0].arrival else leaves, leg, first)
    best, ends = timed(drive, leaves, leg, first), first.ends
    latest = latest_departure(drive, leg)
    quick &= latest < math.inf
    step = 0.0 if quick else next_bend(drive, leg)
    if leaves < latest < math.inf:
        best = _better(kind, timed(drive, latest, leg, drive_duty(drive, latest, leg)), best)
    stride = (latest - max(leaves, ends - best.duration)) / 1.9
    while True:
        # No duty ends earlier for leaving later, so a shorter one leaves at least this late.
        leaves = max(leaves + max(step, 10 * TOLERANCE + leaves * 1e-13), ends - best.duration)
        if leaves >= latest:
            return best
        outcome = drive_duty(drive, leaves, leg)
        best, ends = _better(kind, timed(drive, leaves, leg, outcome), best), outcome.ends
        step = stride if quick else next_bend(drive, leg)


@inline
def timed(drive: Drive, leaves: float, leg: int, outcome: Outcome) -> Timing:
    duration = outcome.ends - leaves
    broken = outcome.broken + (duration > drive.kind.max_duration)
    if drive.spells is not None:
        broken += outcome.driving > drive.kind.max_driving
    return Timing(leaves, leg, duration, outcome.on_time, broken, outcome.driving)


@inline
def _keeps_as_much(outcome: Outcome, other: Outcome) -> bool:
    return outcome.broken <= other.broken and outcome.on_time >= other.on_time


@inline
def _better(kind: np.record, one: Timing, other: Timing) -> Timing:
    return one if _is_better(kind, one, other) else other


@inline
def _is_better(kind: np.record, one: Timing, other: Timing) -> bool:
    if one.broken != other.broken:
        return one.broken < other.broken
    if one.on_time != other.on_time:
        return one.on_time > other.on_time
    ends_later = one.leaves + one.duration - (other.leaves + other.duration)
    if not kind.picks_departure and abs(ends_later) > _SAME:
        return ends_later < 0
    if abs(one.duration - other.duration) > _SAME:
        return one.duration < other.duration
    return one.leaves < other.leaves - _SAME
