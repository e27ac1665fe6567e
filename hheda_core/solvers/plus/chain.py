"""What the annealing of a plain day and that of a fleet share: an episode, and where it steps."""

from typing import Any

import numpy as np

from hheda_core.kernels.jit import inline
from hheda_core.kernels.rng import below, uniform
from hheda_core.model.arrays import Floats, Ints
from hheda_core.solvers.plus.neighbourhood import Neighbourhood
from hheda_core.solvers.plus.solution import Solution

EPISODE_FIELDS: dict[str, Any] = {
    "price": np.float64,  # of a miss, now
    "first_price": np.float64,
    "glide": np.float64,  # the last price over the first
    "hot": np.float64,
    "cold": np.float64,
    "length": np.int64,  # in units of work
    "done": np.int64,
    "centre": np.int64,  # steps stay among this customer's nearest neighbours; 0 for anywhere
    "span": np.int64,  # and among how many
    "focus": np.float64,  # the share of steps aimed at an unassigned or missed customer
    "string": np.float64,  # the mean number of stops that short strings remove
    "reach": np.int64,  # how many neighbours' routes a full step tries
    "wide": np.float64,  # the share of full steps that try every route
    "theta": np.int64,  # one step in so many is full. The others go by the matrices
    "repeats": np.int64,  # steps in a row with one operator, at one customer
    "breach": np.float64,  # the price of a broken limit, or of a stop left out
    "strict": np.bool_,  # a customer stays unassigned rather than cause a miss
    "written": np.int64,  # plans
}
_FREE_WRITES = 50
_QUENCH = 0.05
"""The last tenth of an episode cools by this factor too."""


@inline
def cool(episode: np.record) -> float:
    """Set the price for this point of the episode. Returns the heat."""
    progress = episode.done / episode.length
    if episode.glide != 1:
        episode.price = episode.first_price * episode.glide**progress
    heat: float = episode.hot * (episode.cold / episode.hot) ** progress
    return heat * _QUENCH ** (10 * progress - 9) if progress > 0.9 else heat


@inline
def may_write(episode: np.record, solution: Solution) -> bool:
    """Writing plans gets at most a quarter of the work. On a large day it would take nearly all."""
    return bool(4 * (episode.written - _FREE_WRITES) * len(solution.routes) < episode.done)


@inline
def pick_seed(
    neighbourhood: Neighbourhood, solution: Solution, episode: np.record, rng: Ints
) -> int:
    """Where to perturb: anywhere in the region, more often at an unassigned or missed customer."""
    aimed, seed = uniform(rng) < episode.focus, 0
    if aimed and solution.totals[0].unassigned > 0:
        return int(solution.unassigned[below(rng, solution.totals[0].unassigned)])
    for _ in range(20 if aimed else 1):
        if episode.centre:
            seed = neighbourhood.neighbours[episode.centre, below(rng, episode.span)]
        else:
            seed = 1 + below(rng, len(solution.routes) - 1)
        if not solution.visits[seed].on_time:
            break
    return seed


@inline
def sort_in(customers: Ints, keys: Floats, place: int, key: float) -> None:
    """Move the customer at `place` among those before it, which are in the order of their keys."""
    customer = customers[place]
    while place > 0 and keys[place - 1] > key:
        keys[place], customers[place] = keys[place - 1], customers[place - 1]
        place -= 1
    keys[place], customers[place] = key, customer
