"""Driving a duty. `drive_duty` alone says how time passes under the rules of a fleet."""

import math
from typing import Any, NamedTuple

import numpy as np

from hheda_core.kernels.fleet.data import OPEN_END, FleetData
from hheda_core.kernels.fleet.spells import Spell, drive_leg
from hheda_core.kernels.fleet.traffic import Paces, driven_around_break, driven_from
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.network import leg_of
from hheda_core.kernels.problem_data import TOLERANCE
from hheda_core.model.arrays import Records, record_type

CUSTOMER, RELOAD, END = range(3)
NO_BREAK = -1

CALL = record_type(
    # Where a leg ends, and what holds there.
    stop=np.int32,
    role=np.int32,
    **dict.fromkeys(("leg", "minutes", "service", "opens", "closes", "late_after"), np.float64),
    **dict.fromkeys(("missed_after", "due", "deadline"), np.float64),
    orders=np.int64,
    # What the last drive found.
    **dict.fromkeys(("set_off", "arrival", "start", "departure"), np.float64),
    driven=np.float64,  # `minutes`, in the traffic that it met
    rested=np.float64,  # in the breaks that end a spell. They come before `arrival`
    room=np.float64,  # how long it might drive before the first of them
    window=np.int32,
    joins=np.bool_,  # see `TRACE`
    on_time=np.bool_,
    in_limits=np.bool_,
    latest=np.float64,  # see `note_latest`
    **dict.fromkeys(("expected", "own", "shared", "chance"), np.float64),  # see `expect`
)


class Drive(NamedTuple):
    """A duty's calls, and what bears on their times."""

    windows: Records
    traffic: Paces
    kind: np.record
    calls: Records
    spells: Any


class Outcome(NamedTuple):
    ends: float
    on_time: int
    broken: int
    """Limits on time, but for the longest duty."""
    waiting: float
    slack: float
    """On free roads: how much later it could leave, and keep each window and each limit."""
    jump: float
    """And how much later it would miss a window of a stop that has another, or lose a break."""
    driving: float
    """Only where `spells` has it counted."""


@inline
def describe(data: FleetData, kind: np.record, call: np.record, stop: int, role: int) -> None:
    """All of a call but its leg."""
    there = data.stops[stop]
    call.stop, call.role, call.orders = stop, role, there.orders * (role == CUSTOMER)
    if role == CUSTOMER:
        call.opens, call.closes, call.late_after = there.opens, there.closes, there.late_after
        call.missed_after, call.due, call.deadline = there.missed_after, there.due, there.deadline
        call.service = there.service
        return
    call.closes = call.late_after = call.missed_after = math.inf
    if role == RELOAD:
        call.opens, call.service = there.opens, kind.reload_time
        call.due, call.deadline = there.closes, there.late_after
    else:
        call.opens, call.service, call.due, call.deadline = 0.0, 0.0, kind.shift_end, kind.deadline


@inline
def add_call(
    data: FleetData, kind: np.record, calls: Records, count: int, stop: int, role: int
) -> int:
    """Put a call after the first `count`, with its leg. Returns the new count."""
    here, call = calls[count - 1].stop if count else kind.start, calls[count]
    if stop == OPEN_END:
        describe(data, kind, call, here, role)
        call.leg = call.minutes = 0.0
    else:
        describe(data, kind, call, stop, role)
        call.leg, call.minutes = leg_of(data.network, here, stop)
    return count + 1


@inline
def window_at(windows: Records, stop: int, arrival: float) -> int:
    """The first that has not closed. There must be one."""
    window = 0
    while arrival > windows[stop, window].late_after:
        window += 1
    return window


@inline
def after_break(kind: np.record, arrival: float) -> float:
    """The arrival of a leg with the break on it. It drives on until the break may begin."""
    return float(max(arrival, kind.break_from) + kind.break_length)


@helper
def drive_duty(drive: Drive, leaves: float, break_leg: int) -> Outcome:
    windows, traffic, kind, calls, _ = drive
    clock, waiting, slack, jump = leaves, 0.0, math.inf, math.inf
    on_time, broken = 0, int(leaves < kind.shift_start - TOLERANCE)
    spell, driving = Spell(0.0, 0.0), 0.0
    for index in range(len(calls)):
        call = calls[index]
        if drive.spells is not None:
            spell, is_lawful = drive_leg(traffic, kind, call, clock, spell, index == break_leg)
            broken, driving = broken + (not is_lawful), driving + call.driven
        elif index == break_leg:
            call.driven = driven_around_break(traffic, kind, clock, call.minutes)
        else:
            call.driven = driven_from(traffic, clock, call.minutes)
        arrival = clock + call.driven
        if drive.spells is not None:
            arrival += call.rested
        if index == break_leg:
            broken += clock > kind.break_until + TOLERANCE
            slack = min(slack, waiting + max(kind.break_until - clock, 0.0))
            waiting += max(kind.break_from - arrival, 0.0)
            arrival = after_break(kind, arrival)
        window, opens, closes, late_after = 0, call.opens, call.closes, call.late_after
        punctual, in_limits = arrival <= call.missed_after, arrival <= call.deadline
        if punctual and arrival > late_after:
            window = window_at(windows, call.stop, arrival)
            opens, closes = windows[call.stop, window].opens, windows[call.stop, window].closes
            late_after = windows[call.stop, window].late_after
        bound = min(closes, call.due) if punctual else call.due
        slack = min(slack, waiting + max(bound - arrival, 0.0))
        if late_after < call.missed_after and punctual:
            jump = min(jump, waiting + late_after - arrival)
        start = max(arrival, opens)
        if drive.spells is not None:
            if spell.working > 0 and start - arrival + TOLERANCE >= kind.rest > 0:  # it is a break
                spare = waiting + max(start - arrival - kind.rest, 0.0)
                slack, jump = min(slack, spare), min(jump, spare + TOLERANCE)
                if spell.working + TOLERANCE >= kind.rest:  # or else it is only shown as a wait
                    arrival, call.rested = min(arrival + kind.rest, start), call.rested + kind.rest
                spell = Spell(0.0, 0.0)
            spell = Spell(spell.driving, spell.working + call.service)
        call.set_off, call.arrival, call.start = clock, arrival, start
        clock, waiting = start + call.service, waiting + (start - arrival)
        call.departure, call.window = clock, window
        call.on_time, call.in_limits = punctual, in_limits
        on_time += punctual * call.orders
        broken += not in_limits
    if break_leg == NO_BREAK and kind.break_length > 0 and leaves < kind.break_until - TOLERANCE:
        broken += clock > kind.break_until + TOLERANCE
        slack = min(slack, waiting + max(kind.break_until - clock, 0.0))
    return Outcome(clock, on_time, broken, waiting, slack, jump, driving)


@helper
def note_latest(drive: Drive, break_leg: int) -> None:
    """After a drive: at each call the latest arrival that loses no stop and breaks no limit.

    In traffic it is a guess, as each leg is taken to last what it did.
    """
    windows, kind, calls = drive.windows, drive.kind, drive.calls
    latest = math.inf
    for index in range(len(calls) - 1, -1, -1):
        call = calls[index]
        latest = min(latest - call.service, call.deadline)
        if call.on_time and call.late_after < call.missed_after:
            window = windows.shape[1] - 1
            while window > 0 and windows[call.stop, window].opens > latest:
                window -= 1
            latest = min(latest, windows[call.stop, window].late_after)
        elif call.on_time:
            latest = min(latest, call.late_after)
        call.latest = latest
        latest -= call.driven + call.rested + (kind.break_length if index == break_leg else 0.0)
