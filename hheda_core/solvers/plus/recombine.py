"""Passing routes between plans.

Two plans fall into blocks: smallest sets of customers that each serves with routes of their own.
Both objectives add up over routes, so any block can be taken from either plan, and a saving found
for one plan of the front reaches the others without being searched for again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from hheda_core.kernels.drive import drive_route
from hheda_core.kernels.fleet import tours as fleet
from hheda_core.kernels.front import Front, is_shorter, level_of, offer, would_enter
from hheda_core.kernels.jit import by_type, helper, inline, kernel
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.tours import copy_tour, route_end, stop_of
from hheda_core.model.arrays import Ints, Records, Tour, new_tour, record_type

PIECE = record_type(
    start=np.int64, end=np.int64, price=np.float64, on_time=np.float64, block=np.int64
)
BLOCK = record_type(
    price=np.float64,  # what the giver's routes add, against the taker's
    on_time=np.float64,
    parent=np.int64,
    taken=np.bool_,
)


@inline
def _offer_plain(problem: ProblemData, front: Front, tour: Tour, _price: float, _on: float) -> bool:
    return offer(problem, front, tour)


_score = by_type({ProblemData: drive_route, fleet.Pricing: fleet.price_route})
_offer = by_type({ProblemData: _offer_plain, fleet.Pricing: fleet.offer_priced})


class Crossover(NamedTuple):
    given: Records
    held: Records
    blocks: Records
    """One for each of the giver's routes; those joined to another point to it."""
    route_of: Ints
    taker: Tour
    child: Tour


def new_crossover(customers: int, entry: DTypeLike = np.uint16) -> Crossover:
    pieces = np.zeros(customers, PIECE)
    blocks, route_of = np.zeros(customers, BLOCK), np.zeros(customers + 1, np.int64)
    tours = new_tour(customers, entry), new_tour(customers, entry)
    return Crossover(pieces, pieces.copy(), blocks, route_of, *tours)


@kernel
def recombine(
    problem: ProblemData | fleet.Pricing,
    front: Front,
    crossover: Crossover,
    giver: Tour,
    partners: Ints,
) -> None:
    """Offer the front what `giver` and the plans at the levels `partners` make together."""
    given, giver_price, giver_on_time = _cut_up(problem, giver, crossover.given)
    for customer in range(len(crossover.route_of)):
        crossover.route_of[customer] = 0  # for those whom the giver leaves out
    for index in range(given):
        for entry in giver[crossover.given[index].start : crossover.given[index].end]:
            crossover.route_of[stop_of(entry)] = index
    blocks = crossover.blocks[:given]
    for partner in partners:
        if front.price[partner] == np.inf:
            continue
        copy_tour(front.tours[partner], crossover.taker)
        held, price, on_time = _cut_up(problem, crossover.taker, crossover.held)
        _find_blocks(crossover, given, held)
        # Each block alone into the partner, each alone out of the giver, then all that only gain.
        for turn in range(2 * given + 1):
            one, inwards = turn // 2, turn % 2 == 0
            if one < given:
                block = blocks[one]
                if block.parent != one:
                    continue
                new_on_time = on_time + block.on_time if inwards else giver_on_time - block.on_time
                new_price = price + block.price if inwards else giver_price - block.price
                if not would_enter(front, level_of(front, new_on_time), new_price):
                    continue
            new_on_time, new_price = on_time, price
            for index in range(given):
                block = blocks[index]
                gains = block.on_time >= 0 and is_shorter(price + block.price, price)
                block.taken = gains if one == given else (index == one) == inwards
                if block.taken and block.parent == index:
                    new_on_time, new_price = new_on_time + block.on_time, new_price + block.price
            if would_enter(front, level_of(front, new_on_time), new_price):
                _write_child(crossover, giver, given, held)
                _offer(problem, front, crossover.child, new_price, new_on_time)


@helper
def _cut_up(
    problem: ProblemData | fleet.Pricing, tour: Tour, pieces: Records
) -> tuple[int, float, float]:
    count = start = 0
    price = on_time = 0.0
    while tour[start] != 0:
        piece = pieces[count]
        piece.start, piece.end = start, route_end(tour, start)
        piece.price, piece.on_time = _score(problem, tour[start : piece.end])[:2]
        price, on_time = price + piece.price, on_time + piece.on_time
        count, start = count + 1, piece.end + 1
    return count, price, on_time


@inline
def _find_blocks(crossover: Crossover, given: int, held: int) -> None:
    blocks = crossover.blocks
    for index in range(given):
        blocks[index].parent, blocks[index].price, blocks[index].on_time = index, 0.0, 0
    for piece in crossover.held[:held]:
        piece.block = _root(blocks, crossover.route_of[stop_of(crossover.taker[piece.start])])
        for entry in crossover.taker[piece.start + 1 : piece.end]:
            blocks[_root(blocks, crossover.route_of[stop_of(entry)])].parent = piece.block
    for index in range(given + held):
        piece, sign = (
            (crossover.given[index], 1) if index < given else (crossover.held[index - given], -1)
        )
        piece.block = _root(blocks, index if index < given else piece.block)
        blocks[piece.block].price += sign * piece.price
        blocks[piece.block].on_time += sign * piece.on_time


@inline
def _root(blocks: Records, index: int) -> int:
    while blocks[index].parent != index:
        blocks[index].parent = blocks[blocks[index].parent].parent
        index = blocks[index].parent
    return index


@inline
def _write_child(crossover: Crossover, giver: Tour, given: int, held: int) -> None:
    written = 0
    for index in range(given + held):
        from_giver = index < given
        piece = crossover.given[index] if from_giver else crossover.held[index - given]
        if crossover.blocks[piece.block].taken == from_giver:
            tour = giver if from_giver else crossover.taker
            copy_tour(tour[piece.start : piece.end + 1], crossover.child[written:])
            written += piece.end + 1 - piece.start
    crossover.child[written] = 0
