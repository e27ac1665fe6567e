"""After a drive in traffic: how much later the vehicle could leave, and what would then change."""

import math

from hheda_core.kernels.fleet.drive import NO_BREAK, Drive
from hheda_core.kernels.fleet.traffic import latest_set_off, pace_at
from hheda_core.kernels.jit import helper
from hheda_core.kernels.problem_data import TOLERANCE


@helper
def latest_departure(drive: Drive, break_leg: int) -> float:
    """The latest that loses no stop, and breaks no limit further."""
    windows, traffic, kind, calls, _ = drive
    is_due = kind.break_length > 0 and calls[0].set_off < kind.break_until - TOLERANCE
    latest = kind.break_until if is_due and break_leg == NO_BREAK else math.inf
    for index in range(len(calls) - 1, -1, -1):
        call = calls[index]
        latest = min(latest - call.service, call.due)
        if call.on_time and call.late_after < call.missed_after:
            window = windows.shape[1] - 1
            while window > call.window and windows[call.stop, window].opens > latest + 1e-9:
                window -= 1
            latest = min(latest, windows[call.stop, window].closes)
        elif call.on_time:
            latest = min(latest, call.closes)
        latest = max(latest, call.arrival)
        if drive.spells is not None:
            latest -= call.rested
        latest = latest_set_off(traffic, kind, call.minutes, latest, index == break_leg)
        latest = max(latest, call.set_off)
    return float(latest)


@helper
def next_bend(drive: Drive, break_leg: int) -> float:
    """By how much the departure can move on while the duty's end follows it in a straight line."""
    windows, traffic, kind, calls, _ = drive
    room, rate = math.inf, 1.0
    for index in range(len(calls)):
        call = calls[index]
        clock = call.set_off
        if index == break_leg and clock >= kind.break_from:
            clock += kind.break_length
        elif index == break_leg:
            there_by = latest_set_off(traffic, kind, call.minutes, kind.break_from, False)
            if clock < there_by:
                return float(min(room, (there_by - clock) / rate))
            room = min(room, (kind.break_from - clock) / rate)
        before, after = pace_at(traffic, clock), pace_at(traffic, call.arrival)
        room = min(room, (before.ends - clock) / rate)
        rate *= after.factor / before.factor
        room = min(room, (after.ends - call.arrival) / rate)
        if call.start > call.arrival:
            return float(min(room, (call.start - call.arrival) / rate))
        if call.on_time and call.late_after < call.missed_after:
            room = min(room, (windows[call.stop, call.window].closes - call.arrival) / rate)
    return room
