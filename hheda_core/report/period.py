"""Days that were each searched, and their totals."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.decision import missed_stops
from hheda_core.errors import about_day
from hheda_core.kernels.random_days import DAYS
from hheda_core.kernels.replay import Replayer
from hheda_core.model.delays import TYPICAL, Delays
from hheda_core.model.instance import Instance
from hheda_core.report.curve import Choice, PeriodCurve, point_among
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.solvers.whole_day import search_for
from hheda_core.views.provenance import cap_text
from hheda_core.wording import counted, date_text

SERVICE_LEVEL = 95.0
WORKING_WEEKS = 50
WORKING_DAYS = 5 * WORKING_WEEKS
_PLANS_READ, _REPLAYED = 60, 6


class Check(NamedTuple):
    """What one search of every day found, without its plans."""

    rates: list[float]
    amounts: list[float]
    """At each of those: `Period.figure` of all days."""
    late: list[dict[int, float]]
    """For each day and stop, the share of the more punctual plans that are late there."""

    def amount_at(self, percent: float) -> float | None:
        point = point_among(np.array(self.rates), percent)
        return None if point is None else self.amounts[point]


@dataclass(frozen=True, eq=False)
class Period:
    runs: Sequence[Run]
    """One for each day, all with the same options."""
    assumed: Delays = TYPICAL
    """For the expected rate of runs that had no delays."""
    checks: Sequence[Check] | None = None
    """Of independent searches. None until they have been made."""

    @cached_property
    def curve(self) -> PeriodCurve:
        return PeriodCurve([run.plans for run in self.runs])

    @cached_property
    def as_check(self) -> Check:
        amounts = self.curve.totals(attrgetter(self.figure))
        return Check(self.curve.rates.tolist(), amounts.tolist(), list(map(_late_in, self.runs)))

    @property
    def searches(self) -> list[Check]:
        """Its own, and the independent ones."""
        return [self.as_check, *(self.checks or ())]

    def range_of(self, level: float, over: float | None = None) -> tuple[float, float] | None:
        """The least and the most that the searches put a level at, or its excess over another.

        None unless two of them reach both.
        """
        amounts = []
        for search in self.searches:
            amount, base = search.amount_at(level), 0 if over is None else search.amount_at(over)
            amounts += [] if amount is None or base is None else [amount - base]
        return (min(amounts), max(amounts)) if len(amounts) > 1 else None

    @property
    def first(self) -> Instance:
        return self.runs[0].instance

    @property
    def by_cost(self) -> bool:
        return self.runs[0].options.objective == "cost"

    @property
    def unit(self) -> str:
        """Of the curve's prices."""
        return self.first.currency if self.by_cost else self.first.distance_unit

    @property
    def has_rates(self) -> bool:
        return self.runs[0].plans[0].cost is not None

    @property
    def figure(self) -> str:
        """Of a plan: the one that a year is counted in."""
        return "cost" if self.has_rates else "distance"

    @property
    def delays(self) -> Delays:
        return self.runs[0].problem.delays or self.assumed

    @property
    def span_text(self) -> str:
        days, stops = len(self.runs), sum(run.instance.size for run in self.runs)
        ends = (date_text(self.runs[at].instance.date, short=days > 1) for at in (0, -1))
        when = " to ".join(dict.fromkeys(ends))
        size = f"{counted(days, 'day')}, {counted(stops, 'stop')}"
        return f"{when}: {size}" if when else size

    @cached_property
    def gave_way(self) -> dict[str, str]:
        """By date, where the default cap on lateness did."""
        return {run.instance.date: text for run in self.runs if (text := cap_text(run))}

    def in_a_year(self, amount: float, working_days: int) -> float:
        return amount / len(self.runs) * working_days

    def expected_rate(self, choice: Choice) -> float:
        pairs = zip(self._replayers, choice.plans, strict=True)
        on_time = (plan.expected_on_time or day.expected_on_time(plan) for day, plan in pairs)
        return math.fsum(on_time) / choice.total("customers")

    @cached_property
    def _replayers(self) -> list[Replayer]:
        return [Replayer(run.problem, self.delays) for run in self.runs]


def _late_in(run: Run) -> dict[int, float]:
    # The cheapest plans are late nearly everywhere, and tell nothing.
    upper = run.plans[len(run.plans) // 2 :] if len(run.plans) > 20 else run.plans
    if delays := run.problem.delays:  # its plans are seldom late on paper
        days, plans = Replayer(run.problem, delays), upper[:: math.ceil(len(upper) / _REPLAYED)]
        late = np.array([1 - days.replay(plan).by_customer / DAYS for plan in plans])
    else:
        late = missed_stops(run.problem, upper[:: math.ceil(len(upper) / _PLANS_READ)])
    return {stop: share for stop, share in enumerate(late.mean(axis=0).tolist()) if stop and share}


def working_days_of(dates: Iterable[str]) -> int:
    """A year's. A week has five, unless the list shows more, or the same few week after week."""
    days, weeks = list[dt.date](), defaultdict[int, set[int]](set)
    with suppress(ValueError):
        days = sorted(map(dt.date.fromisoformat, dates))
    for day in days:
        weeks[(day - days[0]).days // 7].add(day.weekday())
    is_regular = len(weeks) > 1 and all(weeks.get(at) == weeks[0] for at in range(len(weeks)))
    return WORKING_WEEKS * (len(weeks[0]) if is_regular else max([5, *map(len, weeks.values())]))


def check_days(days: Sequence[Instance], options: Options) -> None:
    """So that the last day's fault does not wait for the searches of the others."""
    for day in days:
        with about_day(day.date * (len(days) > 1)):
            search_for(day, options)
