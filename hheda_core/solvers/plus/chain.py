"""A chain of solutions, the episode that it is in, and what both evaluators' steps share."""

from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from hheda_core.kernels.front import Front, admit, claim, level_of
from hheda_core.kernels.jit import inline
from hheda_core.model.arrays import Floats, Ints, Records, Tour, record_type
from hheda_core.solvers.plus.solution import Solution, write_tour

EPISODE = record_type(
    price=np.float64,  # of a miss, now
    first_price=np.float64,
    glide=np.float64,  # the last price over the first
    hot=np.float64,
    cold=np.float64,
    length=np.int64,  # in units of work
    done=np.int64,
    centre=np.int64,  # steps stay among this customer's nearest neighbours; 0 for anywhere
    span=np.int64,  # and among how many
    focus=np.float64,  # the share of steps aimed at an unassigned or missed customer
    string=np.float64,  # the mean number of stops that short strings remove
    reach=np.int64,  # how many neighbours' routes a full step tries
    wide=np.float64,  # the share of full steps that try every route
    theta=np.int64,  # one step in so many is full. The others go by the matrices
    repeats=np.int64,  # steps in a row with one operator, at one customer
    breach=np.float64,  # the price of a broken limit, or of a stop left out
    strict=np.bool_,  # a customer stays unassigned rather than cause a miss
    plateau=np.int64,  # steps at one temperature
    is_new=np.bool_,  # it has yet to take up `Chain.tour`
    written=np.int64,  # plans
    timely=np.float64,  # the share of steps that keep to neighbours who are served about then
    # Of the plain evaluator.
    grading=np.float64,  # the price of the farthest miss's deviation, as a share of `price`
    ejection=np.float64,  # the share that take out the stops which an operator made late
    # Of the full one.
    best=np.float64,  # the lowest cost so far
    best_on_time=np.float64,
    goal=np.float64,  # the price of a miss adapts, so that about so many stops are on time
    most_price=np.float64,
    adapting=np.float64,  # how fast, for each step. So does `excess`
    time_penalty=np.float64,  # see its `TERMS`
    excess=np.float64,  # likewise. It adapts, so that the chain keeps the capacities now and then
    within=np.float64,  # that share of its steps. At 1 it always does
    vehicles=np.int64,
    repairs=np.bool_,  # it seeks a position for every stop, at any price, and then ends
)
BLINK = 0.01
"""The chance that an insertion overlooks a position."""
_FREE_WRITES, _NARROWED = 50, 24


class Chain(NamedTuple):
    solution: Solution
    checkpoint: Solution
    episode: Records
    terms: Records
    """Of the insertion in hand."""
    rng: Ints
    matrices: Records
    tour: Tour
    """The plan that an episode begins with, and then its result."""
    absences: Floats
    """How often each customer has been left unassigned. The often absent go first."""
    keys: Floats
    narrowed: Tour
    """The few neighbours that some steps keep to."""
    stretches: Any
    """Of the plain evaluator's insertion."""


class Standing(NamedTuple):
    """Of a solution, before a step."""

    cost: float
    """Infinite while it seeks to serve more customers, whatever that costs."""
    left_out: int
    """The worth of the unassigned."""
    absence: float
    """The same, weighed by their absences."""


def new_chain(
    solution: Solution,
    terms: DTypeLike,
    rng: Ints,
    matrices: Records,
    tour: Tour,
    stretches: Any = None,
) -> Chain:
    records, count = (np.zeros(1, EPISODE), np.zeros(1, terms)), len(solution.routes)
    each, narrowed = (np.ones(count), np.zeros(count)), np.zeros(_NARROWED, np.uint16)
    states = solution, deepcopy(solution), *records
    return Chain(*states, rng, matrices, tour, *each, narrowed, stretches)


@inline
def may_write(episode: np.record, solution: Solution) -> bool:
    """Writing plans gets at most a quarter of the work. On a large day it would take nearly all."""
    return bool(4 * (episode.written - _FREE_WRITES) * len(solution.routes) < episode.done)


@inline
def offer_solution(chain: Chain, front: Front, left_out: int) -> None:
    totals = chain.solution.totals[0]
    level, price = level_of(front, totals.on_time), totals.price
    if admit(front, level, price, left_out):
        claim(front, level, max(price, 0.0))
        write_tour(chain.solution, front.tours[level])
        chain.episode[0].written += 1


@inline
def orders_of(stops: Records, customers: Ints) -> int:
    orders = 0
    for customer in customers:
        orders += stops[customer].orders
    return orders


@inline
def sort_in(customers: Ints, keys: Floats, place: int, key: float) -> None:
    """Move the customer at `place` among those before it, which are in the order of their keys."""
    customer = customers[place]
    while place > 0 and keys[place - 1] > key:
        keys[place], customers[place] = keys[place - 1], customers[place - 1]
        place -= 1
    keys[place], customers[place] = key, customer
