"""Which episode comes next: from which plan, at what price for a miss, how hot and how long."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.front import Front, levels
from hheda_core.model.arrays import Floats
from hheda_core.solvers.plus.budget import Budget
from hheda_core.solvers.plus.tuning import Tuning

_GOLDEN_STEP = (math.sqrt(5) - 1) / 2
_SWEPT_AT_ONCE, _HOLE, _BRIDGES = 1000, 0.08, 8
"""With more stops the first sweeps can leave holes. Those wider than this share get episodes."""
_OPENING_LENGTH = 1e4
_NEAR_TOP = 0.07  # the share of near episodes at the punctual end
_DEEP_BOTTOM = 0.05  # and of deep ones at the cheap end
_REGION = 100  # on a larger day, a near episode stays among this many customers
_SWEEP, _SWEEP_HEAT = 3.0, 0.08  # the price glides by this factor
_PATIENCE = 5.0  # no episode is more than so many times as long as the run so far
_PRICE_HEAT = 0.35  # under paper rules, for each unit of a miss's price


class Scales(NamedTuple):
    customers: int
    near_leg: float
    """The mean distance to the tenth nearest customer."""
    mean_leg: float
    waits: bool
    grades: Floats
    """The stops on time at each level of the front."""
    least_top_price: float = 0.0
    most_price: float = math.inf


class Episode(NamedTuple):
    level: int
    price: float
    hot: float
    cold: float
    length: float
    centre: int = 0
    span: int = 0
    glide: float = 1.0
    """The price ends at so many times its start."""
    goal: float = 0.0
    """With a fleet: the price follows what it takes to have so many stops on time."""


class Schedule:
    def __init__(
        self,
        front: Front,
        scales: Scales,
        tuning: Tuning,
        lowest: int,
        turns: Iterator[int],
        budget: Budget,
        random: np.random.Generator,
    ) -> None:
        """No level below `lowest` is wanted. All threads count deep episodes by `turns`."""
        self.front, self.scales, self.tuning, self.random = front, scales, tuning, random
        self.budget, self.lowest, self._turns = budget, lowest, turns
        self._opening = self._first_prices()
        """Both ends of the curve, and from each a sweep across it."""
        self._bridges = _BRIDGES * (scales.customers > _SWEPT_AT_ONCE)
        self._sweeps: list[tuple[int, float]] = []

    @property
    def is_opening(self) -> bool:
        return bool(self._opening) or self._below_hole() is not None

    def _below_hole(self) -> int | None:
        """The level under the widest hole, while that is to be bridged."""
        if not self._bridges:
            return None
        held = levels(self.front)
        widths = np.diff(self.scales.grades[held]) * (held[1:] > self.lowest)
        if widths.max(initial=0) > _HOLE * self.scales.customers:
            return int(held[widths.argmax()])
        return None

    def _first_prices(self) -> list[tuple[float, float]]:
        """Prices, each with its glide."""
        leg, top = self.scales.near_leg, 30 * self.scales.mean_leg
        cheap, dear = 0.02 * leg, 3 * max(leg, self.scales.least_top_price)
        return [(0.0, 1.0), (top, 1.0), (dear, cheap / dear), (cheap, dear / cheap)]

    def next_near(self) -> Episode:
        """Short and cool, around one point of the front."""
        tuning, random, customers = self.tuning, self.random, self.scales.customers
        held, leg = levels(self.front), self.scales.near_leg
        length = _OPENING_LENGTH * customers
        if self._opening:
            price, glide = self._opening.pop(0)
            return Episode(self.best_at(price), price, leg / 10, leg / 100, length, glide=glide)
        if (edge := self._below_hole()) is not None:
            self._bridges -= 1
            price = min(2 * self.slope(edge), self.scales.most_price)
            return Episode(edge, price, leg / 10, leg / 100, length / 2)
        if self._sweeps:
            level, glide = self._sweeps.pop()
            level = held[min(int(np.searchsorted(held, level)), len(held) - 1)]
            price = min(self.slope(level), self.scales.most_price)
            heat, length = _SWEEP_HEAT * self._heat(price), tuning.sweep_length * customers
            return Episode(level, price, heat, heat, length, glide=glide)
        at = self._aim(random.random())
        price = self.slope(held[at]) * random.lognormal(0, tuning.spread)
        if random.random() < _NEAR_TOP:
            at, price = -1, self.top_price() * random.lognormal(0, 1)
        price = min(price, self.scales.most_price)
        heat, span = self._heat(price), min(_REGION, customers)
        centre = int(random.integers(1, customers + 1)) if span < customers else 0
        hot, cold = tuning.near_hot * heat, tuning.near_cold * heat
        return Episode(held[at], price, hot, cold, tuning.near_length * span, centre, span)

    def next_top(self) -> Episode:
        """The longest and hottest, at the punctual end."""
        tuning, left = self.tuning, self.budget.top_left
        price = self.top_price() * self.random.lognormal(0, 0.5) * (10 if self.scales.waits else 1)
        price = min(price, self.scales.most_price)
        length, heat = self.fitted(left, tuning.top_most, left), self._heat(price)
        hot, cold = tuning.top_hot * heat, tuning.top_cold * heat
        return Episode(levels(self.front)[-1], price, hot, cold, length)

    def next_deep(self) -> Episode:
        """Long and hot. Together they cover the curve evenly."""
        tuning, random, budget = self.tuning, self.random, self.budget
        held, place = levels(self.front), self.next_place()
        if place < _DEEP_BOTTOM and self.lowest <= held[0]:
            level, price = held[0], 0.1 * self.scales.near_leg * random.lognormal(0, 1)
        else:
            at = self._aim((place - _DEEP_BOTTOM) / (1 - _DEEP_BOTTOM) % 1)
            level, price = held[at], self.slope(held[at]) * random.lognormal(0, 0.3)
        price = min(price, self.scales.most_price)
        wish = budget.deep_in_all / tuning.deep_count
        length, heat = self.fitted(wish, tuning.deep_most, budget.deep_left), self._heat(price)
        hot, cold = tuning.deep_hot * heat, tuning.deep_cold * heat
        return Episode(level, price, hot, cold, length)

    def next_place(self) -> float:
        """From 0 to 1, and far from those before it."""
        return next(self._turns) * _GOLDEN_STEP % 1

    def sweep_from(self, on_time: float) -> None:
        """After a long episode: carry its gain down the curve and up."""
        if self.tuning.sweep_length:
            level = int(np.searchsorted(self.scales.grades, on_time))
            self._sweeps += [(level, 1 / _SWEEP), (level, _SWEEP)]

    def best_at(self, price: float) -> int:
        """The level whose plan is the best at a price for a miss."""
        held = levels(self.front)
        return int(held[np.argmin(self.front.price[held] - price * self.scales.grades[held])])

    def slope(self, level: int) -> float:
        """What one more on-time stop costs around a level of the front."""
        held, distance = levels(self.front), self.front.price
        at, span = int(np.searchsorted(held, level)), max(2, self.scales.customers // 30)
        low, high = held[min(max(at - span, 0), len(held) - 1)], held[min(at + span, len(held) - 1)]
        if low == high:
            return 0.3 * self.scales.near_leg
        stops = self.scales.grades[high] - self.scales.grades[low]
        return float(max((distance[high] - distance[low]) / stops, self.scales.near_leg / 100))

    def fitted(self, wish: float, most: float, left: float) -> float:
        """Short ones come first, so that a run which is stopped early has something to show."""
        tuning, customers = self.tuning, self.scales.customers
        length = min(wish, most * customers * math.sqrt(customers / 100))
        if left < math.inf:
            length = left / max(round(left / max(length, 1)), 1)
        while length > _PATIENCE * max(self.budget.work, tuning.deep_least * customers):
            length /= _PATIENCE
        return max(length, tuning.deep_least * customers)

    def _aim(self, place: float) -> int:
        """The index of the plan at a place from 0, just below the wanted plans, to 1, the top."""
        held, place = levels(self.front), place**self.tuning.aim
        low = min(max(held[0] - 1, self.lowest), held[-1])
        wanted = min(int(low + place * (held[-1] - low + 1)), int(held[-1]))
        return int(np.searchsorted(held, wanted))

    def top_price(self) -> float:
        top = levels(self.front)[-1]
        least = max(self.tuning.top_price * self.scales.near_leg, self.scales.least_top_price)
        return max(2 * self.slope(top), least)

    def _heat(self, price: float) -> float:
        # Without waiting, nearly every change makes or loses a window: heat must pay for that.
        return self.scales.near_leg + (0 if self.scales.waits else _PRICE_HEAT * price)
