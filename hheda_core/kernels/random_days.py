"""The days on which plans are replayed. All plans of a day meet the same ones.

Each factor runs once through the same evenly spaced quantiles, in an order of its own (a Latin
hypercube), so a mean over these days is much steadier than over as many free draws.
"""

import math
import threading
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached
from numpy.typing import NDArray

from hheda_core.kernels.jit import inline, kernel
from hheda_core.kernels.rng import below
from hheda_core.model.arrays import Floats, Ints
from hheda_core.model.delays import Delays

DAYS = 1000
WAY_IN, SERVICE, WAY_OUT = range(3)
"""A customer's factors. The way out is the leg from it to a reload or to the duty's end."""

_SEED = 0x5DEECE66D1234
"""No library's generator is involved, so a stored run shows the same figures in every release."""
_QUANTILES = np.array([NormalDist().inv_cdf((day + 0.5) / DAYS) for day in range(DAYS)])


class RandomDays(NamedTuple):
    ranks: NDArray[np.uint16]
    """[customer, which factor, day]."""
    leg: Floats
    """This and `service` are by rank."""
    service: Floats
    day: Floats


class Replayed(NamedTuple):
    """What a replay adds to."""

    by_customer: Ints
    """Days on time."""
    by_day: Ints
    """Orders on time."""
    arrivals: Floats
    """[customer, day]. It has no rows when nobody asks."""


def random_days(customers: int, delays: Delays) -> RandomDays:
    return RandomDays(_ranks(customers), *map(_factors, delays))


def _factors(spread: float) -> Floats:
    sigma = math.sqrt(math.log1p(spread**2))
    return np.asarray(np.exp(sigma * _QUANTILES - sigma**2 / 2))


@cached(LRUCache(2), lock=threading.Lock())
def _ranks(customers: int) -> NDArray[np.uint16]:
    ranks = np.zeros((customers + 1, 3, DAYS), np.uint16)
    deal(np.array([_SEED]), ranks.reshape(-1, DAYS))
    return ranks


@kernel
def deal(rng: Ints, rows: NDArray[np.uint16]) -> None:
    for row in range(len(rows)):
        for day in range(DAYS):
            other = below(rng, day + 1)
            rows[row, day] = rows[row, other]
            rows[row, other] = day


@inline
def leg_factor(days: RandomDays, customer: int, way: int, day: int) -> float:
    return float(days.day[day] * days.leg[days.ranks[customer, way, day]])


@inline
def service_factor(days: RandomDays, customer: int, day: int) -> float:
    return float(days.service[days.ranks[customer, SERVICE, day]])


@inline
def note(replayed: Replayed, customer: int, day: int, arrival: float, on_time: int) -> None:
    """`on_time` counts its orders."""
    replayed.by_customer[customer] += on_time > 0
    replayed.by_day[day] += on_time
    if len(replayed.arrivals):
        replayed.arrivals[customer, day] = arrival
