"""CRO, after Li, Wang, Hei et al. (2018): chemical reaction optimisation, by decomposition.

Each molecule is a plan with a weighting of the two objectives, whose Tchebycheff value is its
potential energy. A change passes when potential and kinetic energy cover the new value.
"""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.front import offer
from hheda_core.kernels.jit import helper, inline, kernel
from hheda_core.kernels.rng import below, uniform
from hheda_core.kernels.tours import copy_tour
from hheda_core.model.arrays import Records, Tour, new_tours, record_type
from hheda_core.solvers.common import moves
from hheda_core.solvers.common.construction import NEAREST, PUNCTUAL, build_plan, new_builder
from hheda_core.solvers.common.incumbent import take_up
from hheda_core.solvers.rivals.editing import adopt_routes, keep_half, place_the_rest
from hheda_core.solvers.rivals.kit import (
    Kit,
    keep_result,
    measure_front,
    price_of_a_miss,
    rival,
    score,
    submit,
    vary,
)

RELOCATIONS, SWAPS = (moves.SHIFT, moves.RELOCATE), (moves.SWAP_DISTANT, moves.SWAP_ACROSS)
NEIGHBOURS = 10
MOLECULE = record_type(weight=np.float64, kinetic=np.float64, vain_hits=np.int64)


class Tuning(NamedTuple):
    molecules: int = 33
    pair_chance: float = 0.4
    tries: int = 30
    """Moves in one collision."""
    first_energy: float = 1.0
    energy_kept: float = 0.75
    """At the least, of what is left after a change."""
    patience: int = 50
    """Collisions without a gain before a molecule decomposes."""
    synthesis_chance: float = 0.02
    """For a pair that has spent half its kinetic energy."""
    sum_weight: float = 0.9
    """Of the two terms' sum beside their maximum, so that a gain in either counts."""


class Vessel(NamedTuple):
    plans: Tour
    molecules: Records
    tuning: Tuning


TUNED = Tuning()


class Search:
    def __init__(self, kit: Kit, tuning: Tuning = TUNED) -> None:
        count, builder = tuning.molecules, new_builder(kit.customers, kit.rng)
        molecules, plans = np.zeros(count, MOLECULE), new_tours(count, kit.customers)
        molecules["weight"] = (np.arange(count) + 0.5) / count
        molecules["kinetic"] = tuning.first_energy
        self.kit, self.vessel = kit, Vessel(plans, molecules, tuning)
        for rule, half in zip((NEAREST, PUNCTUAL), np.array_split(plans, 2), strict=True):
            build_plan(kit.problem, None, builder, rule, kit.child)
            submit(kit, kit.child)
            half[:] = kit.child
            if kit.tally.halt[0]:
                return

    def run_generation(self) -> None:
        _react(self.kit, self.vessel)


@kernel
def _react(kit: Kit, vessel: Vessel) -> None:
    molecules, tuning = vessel.molecules, vessel.tuning
    reach = min(NEIGHBOURS, len(molecules))
    measure_front(kit)
    for one in range(len(molecules)):
        if kit.tally.halt[0]:
            return
        other = min(max(one - reach // 2, 0), len(molecules) - reach) + below(kit.rng, reach)
        is_slow = molecules[one].kinetic + molecules[other].kinetic < tuning.first_energy
        if uniform(kit.rng) >= tuning.pair_chance:
            if molecules[one].vain_hits > tuning.patience:  # decomposition
                molecules[one].kinetic, molecules[one].vain_hits = tuning.first_energy, 0
                _rebuild(kit, vessel, one, one)
            else:
                _collide(kit, vessel, one, RELOCATIONS)  # with the wall
        elif is_slow and uniform(kit.rng) < tuning.synthesis_chance:
            _rebuild(kit, vessel, one, other)
        else:
            _collide(kit, vessel, one, SWAPS)
            _collide(kit, vessel, other, SWAPS)


@helper
def _collide(kit: Kit, vessel: Vessel, member: int, kinds: tuple[int, int]) -> None:
    take_up(kit.problem, kit.incumbent, vessel.plans[member])
    vessel.molecules[member].vain_hits += 1
    for _ in range(vessel.tuning.tries):
        if kit.tally.halt[0]:
            break
        fits, distance, on_time = vary(kit, kinds[below(kit.rng, 2)])
        if fits and _passes(kit, vessel, member, distance, on_time):
            keep_result(kit)
    copy_tour(kit.incumbent.tour, vessel.plans[member])


@helper
def _rebuild(kit: Kit, vessel: Vessel, one: int, other: int) -> None:
    """Half of one plan's routes, with any of another's that go with them. Either may take it."""
    keep_half(kit, vessel.plans[one])
    if other != one:
        adopt_routes(kit, vessel.plans[other], 1)
    place_the_rest(kit, price_of_a_miss(kit, vessel.molecules[one].weight))
    if kit.tally.halt[0]:
        return
    fits, distance, on_time = score(kit, kit.child)
    offer(kit.problem, kit.front, kit.child)
    for member in (one, other):
        take_up(kit.problem, kit.incumbent, vessel.plans[member])
        if fits and _passes(kit, vessel, member, distance, on_time):
            copy_tour(kit.child, vessel.plans[member])


@inline
def _passes(kit: Kit, vessel: Vessel, member: int, distance: float, on_time: int) -> bool:
    """In place of the molecule's plan, which is in hand. If so, its kinetic energy follows."""
    molecule, plan, tuning = vessel.molecules[member], kit.incumbent.totals[0], vessel.tuning
    before = _potential(kit, molecule.weight, tuning.sum_weight, plan.distance, plan.on_time)
    gain = before - _potential(kit, molecule.weight, tuning.sum_weight, distance, on_time)
    if gain + molecule.kinetic < 0:
        return False
    kept = tuning.energy_kept + (1 - tuning.energy_kept) * uniform(kit.rng)
    molecule.kinetic = (gain + molecule.kinetic) * kept
    molecule.vain_hits *= gain <= 0
    return True


@inline
def _potential(kit: Kit, weight: float, sum_weight: float, distance: float, on_time: int) -> float:
    scale = kit.scale[0]
    longer = (1 - weight) * (distance - scale.shortest) / scale.distance_step
    later = weight * (scale.top - on_time) / scale.on_time_step
    return float(max(longer, later) + sum_weight * (longer + later))


ALGORITHM = rival(
    Search,
    label="CRO (after Li et al.)",
    idea="keeps a plan for each weighting of the two aims, and moves, swaps and rebuilds those",
)
