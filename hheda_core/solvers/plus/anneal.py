"""Simulated annealing by ruin and recreate, over either evaluator."""

import math

import numpy as np

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.front import Front
from hheda_core.kernels.jit import by_type, inline, kernel
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.rng import below, roulette, uniform
from hheda_core.model.arrays import Flags, Floats, Tour
from hheda_core.solvers.plus.chain import Chain
from hheda_core.solvers.plus.fleet import steps as full
from hheda_core.solvers.plus.fleet.lookups import Lookups
from hheda_core.solvers.plus.matrices import learn_legs
from hheda_core.solvers.plus.neighbourhood import Neighbourhood
from hheda_core.solvers.plus.plain import steps as plain

_QUENCH = 0.05
"""The last tenth of an episode cools by this factor too."""

take_up, narrow, standing, ruin, recreate, record, accepts, conclude = (
    by_type({ProblemData: getattr(plain, step), FleetData: getattr(full, step)})
    for step in (
        "take_up",
        "narrow",
        "standing",
        "ruin",
        "recreate",
        "record",
        "accepts",
        "conclude",
    )
)


@kernel
def anneal(
    data: ProblemData | FleetData,
    lookups: Neighbourhood | Lookups,
    chain: Chain,
    front: Front,
    odds: Floats,
    work: int,
    halt: Flags,
) -> None:
    """Go on with the chain's episode for about `work`, or to its end."""
    solution, episode, terms, rng = chain.solution, chain.episode[0], chain.terms[0], chain.rng
    counters, totals = solution.counters[0], solution.totals[0]
    if episode.is_new:
        take_up(data, lookups, chain)
        episode.is_new = False
    until = min(episode.done + work, episode.length)
    turn, operator, near = 0, 0, lookups.neighbours[0]
    while episode.done < until and not halt[0]:
        heat = _cool(episode)
        for _ in range(episode.plateau):
            if turn % episode.repeats == 0:
                operator = roulette(rng, odds)
                near = lookups.neighbours[_seed(lookups.neighbours, chain)]
                count = narrow(data, chain, near)
                near = chain.narrowed[:count] if count else near
            began, before, turn = counters.work, standing(data, chain), turn + 1
            bar = before.cost
            if bar < math.inf:
                bar -= heat * math.log(1 - uniform(rng))
            keep = ruin(data, lookups, chain, near, operator)
            removed = solution.unassigned[: totals.unassigned]
            terms.by_matrices = below(rng, episode.theta) > 0 and before.left_out == 0
            keep = keep and recreate(data, lookups, chain, near, bar, halt)
            if keep:
                if episode.theta > 1 and not (terms.by_matrices or totals.unassigned):
                    learn_legs(chain.matrices, solution.visits, removed)
                record(data, lookups, chain, front)
                keep = accepts(data, chain, before, bar)
            conclude(data, chain, keep)
            for customer in solution.unassigned[: totals.unassigned]:
                chain.absences[customer] += 1
            episode.done += counters.work - began


@inline
def _cool(episode: np.record) -> float:
    """Set the price for this point of the episode. Returns the heat."""
    progress = episode.done / episode.length
    if episode.glide != 1:
        episode.price = episode.first_price * episode.glide**progress
    heat: float = episode.hot * (episode.cold / episode.hot) ** progress
    return heat * _QUENCH ** (10 * progress - 9) if progress > 0.9 else heat


@inline
def _seed(neighbours: Tour, chain: Chain) -> int:
    """Where to ruin: anywhere in the region, more often at an unassigned or missed customer."""
    solution, episode, rng = chain.solution, chain.episode[0], chain.rng
    aimed, seed = uniform(rng) < episode.focus, 0
    if aimed and solution.totals[0].unassigned > 0:
        return int(solution.unassigned[below(rng, solution.totals[0].unassigned)])
    for _ in range(20 if aimed else 1):
        if episode.centre:
            seed = neighbours[episode.centre, below(rng, episode.span)]
        else:
            seed = 1 + below(rng, len(solution.routes) - 1)
        if not solution.visits[seed].on_time:
            break
    return seed
