"""The fronts of several days as one: the cheapest way to reach each overall rate."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hheda_core.model.arrays import Floats
from hheda_core.model.plan import SAME_DISTANCE, Plan, price_of, punctuality_of, reaches
from hheda_core.wording import shown_percent

_EXPECTED_LEVELS = 50_000
"""Expected stops are no whole numbers, so they are added up in so many steps."""


class Choice(NamedTuple):
    """A plan for each day."""

    plans: tuple[Plan, ...]

    def total(self, figure: str) -> float:
        return math.fsum(getattr(plan, figure) or 0 for plan in self.plans)

    @property
    def price(self) -> float:
        return math.fsum(map(price_of, self.plans))

    @property
    def rate(self) -> float:
        """Planned or expected, as the fronts are."""
        return math.fsum(map(punctuality_of, self.plans)) / self.total("customers")

    @property
    def vehicles(self) -> int:
        """Of the busiest day."""
        return max(plan.vehicles for plan in self.plans)


def point_among(rates: Floats, percent: float) -> int | None:
    """The cheapest that is so punctual. A rate that is shown as `percent` counts too."""
    near = ((point, rates.item(point)) for point in np.flatnonzero(100 * rates >= percent - 0.1))
    meeting = (p for p, rate in near if reaches(max(rate, shown_percent(rate) / 100), percent))
    return next(map(int, meeting), None)


class PeriodCurve:
    """Its points run from the cheapest to the most punctual."""

    def __init__(self, fronts: Sequence[Sequence[Plan]]) -> None:
        self._fronts, stops = fronts, sum(front[0].customers for front in fronts)
        is_whole = all(plan.expected_on_time is None for front in fronts for plan in front)
        steps = 1 if is_whole else max(min(_EXPECTED_LEVELS // stops, 1000), 1)
        self._levels = [np.array([int(steps * punctuality_of(p)) for p in one]) for one in fronts]
        least, self._picks = np.zeros(1), []
        for front, levels in zip(fronts, self._levels, strict=True):
            levels -= levels.min()
            joined = np.full(len(least) + levels.max(), math.inf)
            self._picks.append(picks := np.zeros(len(joined), np.int16))
            for which, (plan, level) in enumerate(zip(front, levels, strict=True)):
                offered, part = least + price_of(plan), slice(level, level + len(least))
                picks[part][offered < joined[part]] = which
                np.minimum(joined[part], offered, out=joined[part])
            least = joined
        above = np.append(np.minimum.accumulate(least[::-1])[::-1][1:], math.inf)
        self._held = np.flatnonzero(least < above * (1 - SAME_DISTANCE))
        self.prices = least[self._held]
        self.rates = self.totals(punctuality_of) / stops

    def totals(self, figure: Callable[[Plan], float]) -> Floats:
        """At each point, over all days."""
        days = (np.array(list(map(figure, front))) for front in self._fronts)
        picked = zip(days, self._picks_at(self._held), strict=True)
        return np.asarray(np.sum([day[picks] for day, picks in picked], axis=0))

    def __len__(self) -> int:
        return len(self._held)

    def choice(self, point: int) -> Choice:
        picks = zip(self._fronts, self._picks_at(self._held[[point]]), strict=True)
        return Choice(tuple(front[int(pick[0])] for front, pick in picks))

    def point_at(self, percent: float) -> int | None:
        return point_among(self.rates, percent)

    def nearest_to(self, percent: float) -> int:
        point = self.point_at(percent)
        return len(self) - 1 if point is None else point

    def sample(self, most: int, start: float = 0.0) -> list[int]:
        """Evenly spaced points from a rate in percent, for a chart."""
        first = min(self.nearest_to(start), max(len(self) - 2, 0))
        return sorted(set(map(round, np.linspace(first, len(self) - 1, most).tolist())))

    def _picks_at(self, levels: np.ndarray) -> list[np.ndarray]:
        found = []
        for picks, own in zip(self._picks[::-1], self._levels[::-1], strict=True):
            found.append(picks[levels])
            levels = levels - own[found[-1]]
        return found[::-1]
