"""What a wider window would save.

Any further search finds some cheaper plans. So the days as they are get the same search, and then
one more that starts from all that the wider windows led to. What is left over is the window's.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.decision import rival_of
from hheda_core.analysis.lateness import breaks_cap
from hheda_core.errors import InputError
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.plan import (
    Plan,
    departures_of,
    non_dominated,
    price_of,
    punctuality_of,
    rate_of,
    reaches,
)
from hheda_core.report.curve import Choice, PeriodCurve
from hheda_core.report.dearest import Customer, dearest_customers, with_wider_windows
from hheda_core.report.period import Period
from hheda_core.solvers.options import DEFAULT_SECONDS, Options
from hheda_core.solvers.registry import DEFAULT_ALGORITHM
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import wanted
from hheda_core.solvers.whole_day import AnySearch, search_for
from hheda_core.wording import percent_text

PRICED = 10
WIDER = 120.0
"""Minutes at each end of a window."""
ROUNDS = 2
_SETTLED = 0.999
"""A round that brings the day as it is below this share of its price is made again."""
_SHARE = 0.1
"""Of a day's search, that each further one gets."""
_MARGIN = 5.0
"""Percent below a day's rate. Its cheaper plans help once a window is wider."""


class Saving(NamedTuple):
    customer: Customer
    choice: Choice
    """With the wider window."""


class Prices(NamedTuple):
    service: float
    wider: float
    without: Choice
    """The cheapest at that level with every window as it is, after all further searches."""
    savings: tuple[Saving, ...]
    """The largest first."""

    def saved(self, saving: Saving) -> float:
        """Nothing, where it is too little to show."""
        saved = self.without.price - saving.choice.price
        return saved if saved >= 0.005 else 0.0


def further_search(options: Options) -> Options:
    """By HHEDA+ whatever drew the curve, as it alone can keep to a part of one."""
    if options.generations and not options.seconds and options.algorithm == DEFAULT_ALGORITHM:
        return replace(options, generations=max(round(_SHARE * options.generations), 6))
    seconds = max(_SHARE * (options.seconds or DEFAULT_SECONDS), 0.1)
    budget = {"seconds": seconds, "generations": None, "evaluations": None}
    return replace(options, algorithm=DEFAULT_ALGORITHM, **budget)  # type: ignore[arg-type]


def longest_pricing(period: Period) -> float:
    """In seconds of search."""
    each = further_search(period.runs[0].options).seconds or 0.0
    return each * len(period.runs) * (ROUNDS * (PRICED + 1) + 1)


def price_customers(
    period: Period, service: float, wider: float, carry_out: Callable[[AnySearch, float], Run]
) -> Prices:
    """`carry_out` runs a search, and is told the share that is done. Raises InputError."""
    if (point := period.curve.point_at(service)) is None:
        best = percent_text(float(period.curve.rates[-1]))
        raise InputError(f"No plans are {service:g}% on time; the most is {best}. Ask for less.")
    customers = dearest_customers(period, PRICED)
    fronts, tried = [], []
    for day, plan in enumerate(period.curve.choice(point).plans):
        own = {at: one.stops[day] for at, one in enumerate(customers) if day in one.stops}
        steps = ROUNDS * (len(own) + 1) + 1
        shares = iter(np.linspace(day, day + 1, steps, endpoint=False) / len(period.runs))
        front, runs = _search_again(period.runs[day], plan, own, wider, carry_out, shares)
        fronts.append(front)
        tried.append(runs)
    savings = []
    for at, customer in enumerate(customers):
        wide = [
            _joined(runs[at], front) if at in runs else front
            for runs, front in zip(tried, fronts, strict=True)
        ]
        savings.append(Saving(customer, _cheapest(wide, service)))
    savings.sort(key=lambda saving: saving.choice.price)
    return Prices(service, wider, _cheapest(fronts, service), tuple(savings))


def _search_again(
    run: Run,
    chosen: Plan,
    stops: dict[int, list[int]],
    wider: float,
    carry_out: Callable[[AnySearch, float], Run],
    shares: Iterator[float],
) -> tuple[Sequence[Plan], dict[int, Run]]:
    """The day's front after it, and a run for each customer with `stops` on that day."""
    if not stops:
        return run.plans, {}
    start = 100 * rate_of(chosen) - _MARGIN
    options = replace(further_search(run.options), from_on_time=start if start >= 1 else 0)

    def search(day: Run, plans: Iterable[Plan]) -> Run:
        before = replace(day, plans=_scored(day, filter(options.wants, plans)), own_plans=())
        return carry_out(search_for(day.instance, options, before), next(shares))

    def price(plans: Sequence[Plan]) -> float:
        return price_of(rival_of(plans, punctuality_of(chosen)) or chosen)

    settled, tried = search(run, run.plans).plans, dict[int, Run]()
    for _ in range(ROUNDS):
        for at, own in stops.items():
            earlier = tried[at].plans if at in tried else ()
            tried[at] = search(with_wider_windows(run, own, wider), [*settled, *earlier])
        lucky = [plan for one in tried.values() for plan in one.plans]
        before, settled = price(settled), search(run, [*settled, *lucky]).plans
        if price(settled) > _SETTLED * before:
            break
    return wanted(list(settled), run.plans, replace(options, from_on_time=0)), tried


def _scored(run: Run, plans: Iterable[Plan]) -> tuple[Plan, ...]:
    """The front of plans that were made for other windows."""
    problem = run.problem
    scorer, is_timed = Scorer(problem), run.options.delays is not None
    scored = (scorer.plan(one.duties, departures_of(one) if is_timed else None) for one in plans)
    return non_dominated(plan for plan in scored if plan.feasible and not breaks_cap(problem, plan))


def _joined(tried: Run, front: Sequence[Plan]) -> tuple[Plan, ...]:
    start = tried.options.from_on_time - _MARGIN
    near = (plan for plan in front if reaches(rate_of(plan), start))
    return non_dominated([*tried.plans, *_scored(tried, near)])


def _cheapest(fronts: Sequence[Sequence[Plan]], service: float) -> Choice:
    curve = PeriodCurve(fronts)
    return curve.choice(curve.nearest_to(service))
