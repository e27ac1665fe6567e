"""What can be expected of a plan on a real day, from its replay on random ones."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.decision import missed_stops
from hheda_core.kernels.problem_data import at_most
from hheda_core.kernels.random_days import DAYS
from hheda_core.kernels.replay import Replayer
from hheda_core.kernels.scoring import trace_of
from hheda_core.model.arrays import Floats
from hheda_core.model.delays import SAFE, TYPICAL, Delays
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem


class Eta(NamedTuple):
    """When one stop can be expected to be reached."""

    chance: float
    """Of being on time."""
    earliest: float
    latest: float
    """On 9 days of 10 the vehicle arrives between the two."""
    served_from: float
    served_until: float
    """The same for the start of service, after any wait. A customer can be told this."""
    at_risk: bool
    """On time as planned, but not safely so."""
    slips: float
    """The chance of being on time only in a later window than planned, after a wait."""

    @property
    def kept(self) -> float:
        """The chance of keeping the planned window."""
        return self.chance - self.slips


class Forecast(NamedTuple):
    delays: Delays
    rate: float
    """The mean share of stops on time."""
    poor_day: float
    """The share that is reached on 9 days of 10."""
    etas: Mapping[int, Eta]
    """By customer. One that is left out has none."""

    @property
    def at_risk(self) -> list[int]:
        """The least likely first."""
        risky = (stop for stop, eta in self.etas.items() if eta.at_risk)
        return sorted(risky, key=lambda stop: self.etas[stop].kept)


def forecast_of(problem: Problem, plan: Plan, delays: Delays | None = None) -> Forecast:
    """Without `delays`, under those that the plan was made for, or else typical ones."""
    delays = delays or problem.delays or TYPICAL
    by_customer, by_day, arrivals = Replayer(problem, delays).replay(plan, arrivals=True)
    arrivals.sort(axis=1)
    by_day.sort()
    slips = _days_in_later_windows(problem, plan, arrivals)
    at_risk = ((by_customer - slips) / DAYS < SAFE) & ~missed_stops(problem, [plan])[0]
    ends = arrivals[:, DAYS // 20], arrivals[:, -1 - DAYS // 20]
    served = (_served(problem, end) for end in ends)
    columns = by_customer / DAYS, *ends, *served, at_risk, slips / DAYS
    etas = dict(enumerate(map(Eta, *(column.tolist() for column in columns))))
    for stop in (0, *plan.unserved):
        del etas[stop]
    rate = int(by_day.sum()) / DAYS / plan.customers
    return Forecast(delays, rate, int(by_day[DAYS // 10]) / plan.customers, etas)


def _days_in_later_windows(problem: Problem, plan: Plan, arrivals: Floats) -> Floats:
    instance, days = problem.instance, np.zeros(len(arrivals))
    if instance.later_windows:
        tour, trace = trace_of(problem, plan)
        for stop, first in zip(*np.unique(tour, return_index=True), strict=True):
            if 0 < stop <= instance.size:
                closes = [at_most(closes) for _, closes in instance.windows(stop)]
                planned = next((one for one in closes if trace["start"][first] <= one), closes[-1])
                days[stop] = ((planned < arrivals[stop]) & (arrivals[stop] <= closes[-1])).sum()
    return days


def _served(problem: Problem, arrivals: Floats) -> Floats:
    if not problem.rules.waits:
        return arrivals
    instance = problem.instance
    opens = instance.opens[: len(arrivals)].copy()
    for stop in range(1, len(arrivals) * bool(instance.later_windows)):
        ahead = (a for a, b in instance.windows(stop) if arrivals[stop] <= at_most(b))
        opens[stop] = next(ahead, 0.0)
    return np.maximum(arrivals, opens)
