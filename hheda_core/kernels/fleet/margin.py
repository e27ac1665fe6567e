"""Leaving earlier than the windows ask, to allow for delays."""

import numpy as np

from hheda_core.kernels.fleet.chance import expect
from hheda_core.kernels.fleet.data import WIDEST_MARGIN, FleetData
from hheda_core.kernels.fleet.drive import NO_BREAK, Drive, drive_duty
from hheda_core.kernels.fleet.timing import Timing, timed
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.problem_data import TOLERANCE

_NEGLIGIBLE = 0.002
"""Expected stops that a duty gives up rather than leave earlier, only to wait."""


@inline
def with_margin(data: FleetData, kind: np.record, timing: Timing, margin: int) -> float:
    """The departure. Where time is not in the objective, every margin is the widest."""
    minutes = data.margins[margin if kind.per_time > 0 else WIDEST_MARGIN]
    minutes = min(minutes, kind.max_duration - timing.duration - 2 * TOLERANCE)
    earliest = kind.shift_start
    if kind.break_length > 0 and timing.break_leg == NO_BREAK:
        is_past_it = timing.leaves >= kind.break_until - TOLERANCE
        earliest = max(earliest, kind.break_until) if is_past_it else earliest
    return float(min(max(timing.leaves - minutes, earliest), timing.leaves))


@helper
def _is_lawful(drive: Drive, timing: Timing, leaves: float) -> bool:
    """Another departure can move a break, or meet more traffic. If so, `timing` is driven last."""
    other = timed(drive, leaves, timing.break_leg, drive_duty(drive, leaves, timing.break_leg))
    if other.broken <= timing.broken and other.on_time >= timing.on_time:
        return True
    drive_duty(drive, timing.leaves, timing.break_leg)
    return False


@helper
def allow_for_delays(
    data: FleetData, drive: Drive, timing: Timing, margin: int
) -> tuple[float, float]:
    """The duration that its price rests on, and the stops expected on time."""
    leaves = with_margin(data, drive.kind, timing, margin)
    if drive.spells is not None and not _is_lawful(drive, timing, leaves):
        leaves = timing.leaves
    leg, duration = timing.break_leg, timing.duration
    if drive.kind.per_time > 0 and leaves < timing.leaves:
        duration = drive_duty(drive, leaves, leg).ends - leaves
    return duration, expect(data, drive, leaves, leg)


@helper
def final_departure(data: FleetData, drive: Drive, timing: Timing, margin: int) -> float:
    """As `with_margin`, less any part of the margin that buys next to nothing."""
    first, leg = with_margin(data, drive.kind, timing, margin), timing.break_leg
    if drive.spells is not None and not _is_lawful(drive, timing, first):
        return timing.leaves
    enough = expect(data, drive, first, leg) - _NEGLIGIBLE
    if expect(data, drive, timing.leaves, leg) >= enough:
        return timing.leaves
    early, late = first, timing.leaves
    for _ in range(14):
        middle = (early + late) / 2
        is_enough = drive.spells is None or _is_lawful(drive, timing, middle)
        is_enough &= expect(data, drive, middle, leg) >= enough
        early, late = (middle, late) if is_enough else (early, middle)
    # In traffic, the earlier of two departures can make the shorter duty.
    lasts = drive_duty(drive, early, leg).ends - early
    lasted = drive_duty(drive, first, leg).ends - first
    return early if lasts <= lasted + TOLERANCE or drive.kind.per_time == 0 else first
