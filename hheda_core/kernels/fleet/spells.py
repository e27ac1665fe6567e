"""Breaks that fall due after so much driving or work. Each is taken as late as it may be."""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.fleet.traffic import Paces, covered_by, driven_from
from hheda_core.kernels.jit import helper, inline
from hheda_core.kernels.problem_data import TOLERANCE

_MOST_BREAKS = 100
"""On one leg. A leg that needs more breaks a limit."""


class Spell(NamedTuple):
    """What a driver has done since the last break."""

    driving: float
    working: float


@inline
def room_in(kind: np.record, spell: Spell) -> float:
    """How long it may drive on."""
    room = min(kind.driving_spell - spell.driving, kind.working_spell - spell.working)
    return float(max(room, 0.0))


@helper
def drive_leg(
    traffic: Paces, kind: np.record, call: np.record, clock: float, spell: Spell, has_break: bool
) -> tuple[Spell, bool]:
    """Note what it drove and rested before the service. Returns whether that keeps the rules.

    The break that `has_break` puts on it ends a spell too, and is no part of what it rested.
    """
    left, call.driven, call.rested, call.room = call.minutes, 0.0, 0.0, room_in(kind, spell)
    is_lawful = call.service <= kind.working_spell + TOLERANCE
    for turn in range(_MOST_BREAKS + 1):
        rest_of_leg, room = driven_from(traffic, clock, left), room_in(kind, spell)
        until_break = max(kind.break_from - clock, 0.0) if has_break else math.inf
        is_last = turn == _MOST_BREAKS
        if is_last or rest_of_leg <= min(room + TOLERANCE, until_break):
            call.driven, is_lawful = call.driven + rest_of_leg, is_lawful and not is_last
            spell = Spell(spell.driving + rest_of_leg, spell.working + rest_of_leg)
            break
        driven = min(room, until_break)
        if traffic is None:
            left -= driven
        else:
            left -= covered_by(traffic, clock + driven) - covered_by(traffic, clock)
        call.driven, spell = call.driven + driven, Spell(0.0, 0.0)
        if until_break <= room + TOLERANCE:
            is_lawful &= clock <= kind.break_until + TOLERANCE
            clock, has_break = clock + driven + kind.break_length, False
        else:
            clock, call.rested = clock + driven + kind.rest, call.rested + kind.rest
    if has_break:
        return Spell(0.0, 0.0), is_lawful
    if spell.working > 0 and spell.working + call.service > kind.working_spell + TOLERANCE:
        call.rested, spell = call.rested + kind.rest, Spell(0.0, 0.0)
    return spell, is_lawful
