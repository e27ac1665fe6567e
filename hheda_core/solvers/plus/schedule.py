"""Which episode comes next: from which plan, at what price for a miss, how hot and how long.

Nothing here reads the clock or knows when the run will end, so it is good at every moment.
"""

import math
from typing import NamedTuple

import numpy as np

from hheda_core.kernels.front import Front, levels
from hheda_core.model.arrays import Floats
from hheda_core.solvers.plus.tuning import Tuning

OPENING_PRICES = (0.0, 30.0, 0.3, 3.0, 1.0, 0.1)
"""In mean legs: both ends of the curve first, then its middle."""

_GOLDEN_STEP = (math.sqrt(5) - 1) / 2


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
    target: float
    hot: float
    cold: float
    length: float
    centre: int = 0
    span: int = 0


class Schedule:
    def __init__(
        self, front: Front, scales: Scales, tuning: Tuning, random: np.random.Generator
    ) -> None:
        self.front, self.scales, self.tuning, self.random = front, scales, tuning, random
        self.opening = list(OPENING_PRICES)
        self.deep_work = 0.0
        self._deep_turn = self._bottom_turn = 0.99
        self._place = random.random()

    def next_near(self) -> Episode:
        """Short and cool, around one point of the front."""
        tuning, random, customers = self.tuning, self.random, self.scales.customers
        held = levels(self.front)
        if self.opening:
            price = self.opening.pop(0) * self.scales.mean_leg
            level = held[np.argmin(self.front.price[held] - price * self.scales.grades[held])]
            leg = self.scales.near_leg
            return Episode(
                level, price, customers, leg / 10, leg / 100, tuning.opening_length * customers
            )
        wanted, at = self._aim(random.random())
        price, target = self.slope(held[at]) * random.lognormal(0, tuning.spread), float(customers)
        if random.random() < tuning.near_top:
            at, price = -1, self._top_price() * random.lognormal(0, 1)
        elif random.random() < tuning.near_targeted:
            at = min(max(at + int(random.integers(-3, 4)), 0), len(held) - 1)
            price, target = price * tuning.boost, wanted
        price = min(price, self.scales.most_price)
        heat, span = self._heat(price), min(tuning.region, customers)
        centre = int(random.integers(1, customers + 1)) if span < customers else 0
        hot, cold = tuning.near_hot * heat, tuning.near_cold * heat
        return Episode(held[at], price, target, hot, cold, tuning.near_length * span, centre, span)

    def next_deep(self) -> Episode:
        """Long and hot, and longer as the run goes on."""
        tuning, random, customers = self.tuning, self.random, self.scales.customers
        held, target = levels(self.front), float(customers)
        self._deep_turn += tuning.deep_top
        if self._deep_turn >= 1:
            self._deep_turn -= 1
            level, price = held[-1], self._top_price() * random.lognormal(0, 0.5)
            price *= 10 if self.scales.waits else 1
        elif self._is_bottom_turn():
            level, price = held[0], 0.1 * self.scales.near_leg * random.lognormal(0, 1)
        else:
            self._place = (self._place + _GOLDEN_STEP) % 1
            wanted, at = self._aim(self._place)
            level, price = held[at], self.slope(held[at]) * random.lognormal(0, 0.3)
            if random.random() < tuning.deep_targeted:
                price, target = price * tuning.boost, wanted
        price = min(price, self.scales.most_price)
        length = max(tuning.deep_growth * self.deep_work, tuning.deep_least * customers)
        length, heat = min(length, tuning.deep_most * customers), self._heat(price)
        return Episode(
            level, price, target, tuning.deep_hot * heat, tuning.deep_cold * heat, length
        )

    def next_polish(self, level: int, centre: int) -> Episode:
        """Very short, where a proposal differs from its parent."""
        price, span = self.slope(level), min(20, self.scales.customers)
        heat, length = self.tuning.near_cold * self._heat(price), self.tuning.polish_work
        return Episode(level, price, self.scales.customers, heat, heat, length, centre, span)

    def slope(self, level: int) -> float:
        """What one more on-time stop costs around a level of the front."""
        held, distance = levels(self.front), self.front.price
        at, span = int(np.searchsorted(held, level)), max(2, self.scales.customers // 30)
        low, high = held[min(max(at - span, 0), len(held) - 1)], held[min(at + span, len(held) - 1)]
        if low == high:
            return 0.3 * self.scales.near_leg
        stops = self.scales.grades[high] - self.scales.grades[low]
        return float(max((distance[high] - distance[low]) / stops, self.scales.near_leg / 100))

    def _is_bottom_turn(self) -> bool:
        is_due, self._bottom_turn = divmod(self._bottom_turn + self.tuning.deep_bottom, 1)
        return bool(is_due)

    def _aim(self, place: float) -> tuple[float, int]:
        """A punctuality from just below the front to its top, and the index of its plan."""
        held, place = levels(self.front), place**self.tuning.aim
        wanted = min(int(held[0] - 1 + place * (held[-1] - held[0] + 2)), int(held[-1]))
        return float(self.scales.grades[max(wanted, 0)]), int(np.searchsorted(held, wanted))

    def _top_price(self) -> float:
        top = levels(self.front)[-1]
        least = max(self.tuning.top_price * self.scales.near_leg, self.scales.least_top_price)
        return max(2 * self.slope(top), least)

    def _heat(self, price: float) -> float:
        # Without waiting, nearly every change makes or loses a window: heat must pay for that.
        return self.scales.near_leg + (0 if self.scales.waits else self.tuning.price_heat * price)
