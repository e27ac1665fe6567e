"""What a search is asked to do: the public face of a problem's limits and a search's settings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np

from hheda_core.analysis.usual import FIRMNESS
from hheda_core.errors import InputError
from hheda_core.kernels.fleet.data import grades_of
from hheda_core.kernels.tally import Tally, new_tally
from hheda_core.limits import MAX_NUMBER, MAX_REPEATS, MAX_THETA, MAX_THREADS
from hheda_core.model.delays import Delays, delay_faults
from hheda_core.model.instance import Instance
from hheda_core.model.plan import PERCENT_ROUNDING, Plan, rate_of, reaches
from hheda_core.model.problem import OBJECTIVES, RULES, GivenRates, Problem
from hheda_core.solvers.algorithm import PARAMETERS, Algorithm, Task
from hheda_core.solvers.registry import ALGORITHMS, DEFAULT_ALGORITHM
from hheda_core.wording import listed, share_for_percent

DEFAULT_SECONDS = 10.0
PAPER_SECONDS_PER_CUSTOMER = 1.5
_DEFAULT = ALGORITHMS[DEFAULT_ALGORITHM]
RATE_NAMES = ("cost_per_vehicle", "cost_per_km", "cost_per_hour")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The settings of a search. Without `seconds`, `generations` or `evaluations` it takes 10 s."""

    algorithm: str = DEFAULT_ALGORITHM
    rules: str = "planner"
    seconds: float | None = None
    generations: int | None = None
    evaluations: int | None = None
    """Plans to score, for the algorithms whose work can be counted so."""
    seed: int = 1
    threads: int = 1
    """For the algorithms that can use several."""
    alpha: float = 0.8
    """The share of what the matrices have learnt that survives a generation."""
    theta: int = 5
    """One plan in `theta` gets the local search. In HHEDA+, one step in `theta` a full search."""
    repeats: int = 3
    """The paper's n: how often a chosen move is tried."""
    vehicles: int | None = None
    max_late: float | None = None
    """`math.inf` for no cap. None is an hour on a day with clock times, where it can be kept."""
    max_hours: float | None = None
    """The longest duty, where a vehicle's own limit is not shorter."""
    one_visit: bool = True
    """Whether orders with the same customer, place and windows are one visit."""
    keep_drivers: str = "firmly"
    """Whether stops stay with their usual vehicle: "no", "lightly", "firmly" or "strictly"."""
    objective: str | None = None
    """What punctuality is weighed against: "distance" or "cost". None goes by the rates."""
    cost_per_vehicle: float | None = None
    """Each of these three, when given, takes the place of the fleet's or the file's own."""
    cost_per_km: float | None = None
    cost_per_hour: float | None = None
    allow_unserved: bool = False
    """Where no plan serves everyone, leave out the fewest stops."""
    delays: tuple[float, float, float] | None = None
    """The spreads of a leg, a service and a day. With them the front is of expected punctuality."""
    from_on_time: float = 0.0
    """In percent. The search is spent on the plans that are at least this punctual."""

    def __post_init__(self) -> None:
        if self.delays is not None:
            object.__setattr__(self, "delays", tuple(map(float, self.delays)))
        if faults := list(self._faults()):
            raise InputError(*faults)

    @property
    def time_limit(self) -> float:
        if self.seconds is not None:
            return self.seconds
        return math.inf if self.generations or self.evaluations else DEFAULT_SECONDS

    @property
    def label(self) -> str:
        """The algorithm and the parameters that act on it, for a legend."""
        algorithm = ALGORITHMS[self.algorithm]
        acting = algorithm.acting(self.theta)
        values = (f"{PARAMETERS[name]}={getattr(self, name):g}" for name in acting)
        part = [f"from {self.from_on_time:g}%"] * bool(self.from_on_time)
        return " ".join([algorithm.label, *values, *part])

    def wants(self, plan: Plan) -> bool:
        return reaches(rate_of(plan), self.from_on_time)

    @property
    def rates(self) -> GivenRates:
        return self.cost_per_vehicle, self.cost_per_km, self.cost_per_hour

    def settled(self, instance: Instance) -> "Options":
        """With an objective: cost where a listed fleet or these options have rates."""
        if self.objective is not None:
            return self
        problem = Problem.of(instance, self.rules, rates=self.rates)
        is_meant = problem.fleet.is_listed or any(rate is not None for rate in self.rates)
        knows_cost = problem.rules.waits and ALGORITHMS[self.algorithm].knows_fleets
        by_cost = is_meant and knows_cost and problem.fleet.has_rates
        return replace(self, objective="cost" if by_cost else "distance")

    def going_on_from(self, earlier: "Options") -> "Options":
        """An objective or a cap that is not given stays as it was, and so do a cost's rates."""
        names = ["objective", "max_late"]
        if self.objective is None and earlier.objective == "cost":
            names += RATE_NAMES
        unset = (name for name in names if getattr(self, name) is None)
        return replace(self, **{name: getattr(earlier, name) for name in unset})

    def problem(self, instance: Instance) -> Problem:
        return Problem.of(
            instance,
            self.rules,
            self.vehicles,
            self.max_late,
            objective=str(self.settled(instance).objective),
            rates=self.rates,
            allow_unserved=self.allow_unserved,
            delays=self.delays and Delays(*self.delays),
            max_hours=self.max_hours,
            one_visit=self.one_visit,
        )

    def check(self, instance: Instance, *, searched: bool = True) -> None:
        """Raises InputError where these options do not go with a day."""
        problem, algorithm = self.problem(instance), ALGORITHMS[self.algorithm]
        asked = listed(problem.fleet_rules)
        if asked and searched and not algorithm.knows_fleets:
            name, default = algorithm.full_name, _DEFAULT.label
            raise InputError(f"{name} does not know {asked}. Use {default}.")
        if asked and not problem.rules.waits:
            raise InputError(f"Paper rules do not know {asked}. Use planner rules.")
        if problem.by_cost and not problem.fleet.has_rates:
            raise InputError(
                "A curve of cost needs rates. Give a cost per vehicle, per km or per hour."
            )

    def task(self, instance: Instance, tally: Tally | None = None, done: int = 0) -> Task:
        return self.task_of(self.problem(instance), tally, done)

    def task_of(self, problem: Problem, tally: Tally | None = None, done: int = 0) -> Task:
        instance = problem.instance
        least_on_time = (self.from_on_time - PERCENT_ROUNDING) * instance.order_count / 100
        return Task(
            problem,
            # A run that goes on must not draw the numbers that it drew before.
            seed=(int(self.seed) + done * 1_000_003) % 2**63,
            alpha=float(self.alpha),
            theta=int(self.theta),
            repeats=int(self.repeats),
            tally=tally or new_tally(),
            lowest=int(np.searchsorted(grades_of(problem), least_on_time)),
            threads=self.threads,
        )

    def _faults(self) -> Iterator[str]:
        choices = {"algorithm": ALGORITHMS, "rules": RULES, "objective": OBJECTIVES}
        for name, known in (*choices.items(), ("keep_drivers", FIRMNESS)):
            value = getattr(self, name)
            if value not in known and (name, value) != ("objective", None):
                yield f"'{value}' is not known as {name}. Choose from {', '.join(known)}."
        if not 0 < self.alpha <= 1:
            yield f"alpha is {self.alpha:g}. Give a number above 0 and at most 1."
        if self.seconds is not None and not 0 < self.seconds <= MAX_NUMBER:
            yield f"seconds is {self.seconds:g}. Give a number above 0."
        if self.max_hours is not None and not 0 < self.max_hours <= MAX_NUMBER:
            yield f"The longest day is {self.max_hours:g} hours. Give a number above 0."
        if not 0 <= self.from_on_time <= 100:
            yield f"The curve is to start at {self.from_on_time:g}%. Give a rate from 0 to 100."
        elif 0 < self.from_on_time < 1:
            yield share_for_percent("The start of the curve", self.from_on_time)
        if (cap := self.max_late) is not None and not (0 <= cap <= MAX_NUMBER or cap == math.inf):
            yield f"The cap on lateness is {cap:g}. Give 0 or more."
        for name in RATE_NAMES:
            if (rate := getattr(self, name)) is not None and not 0 <= rate <= MAX_NUMBER:
                yield f"The {name.replace('_', ' ')} is {rate:g}. Give 0 or more."
        if self.delays is not None:
            yield from delay_faults(self.delays)
        for name, least, most, optional in (
            ("theta", 1, MAX_THETA, False),
            ("repeats", 1, MAX_REPEATS, False),
            ("threads", 1, MAX_THREADS, False),
            ("seed", 0, 2**63 - 1, False),
            ("generations", 1, 10**12, True),
            ("evaluations", 1, 10**15, True),
            ("vehicles", 1, 10**6, True),
        ):
            value = getattr(self, name)
            if value is None and optional:
                continue
            if not (isinstance(value, Integral) and least <= int(value) <= most):
                yield f"{name} is {value}. Give a whole number from {least} to {most:,}."
        if self.algorithm in ALGORITHMS and self.rules in RULES:
            yield from self._unsupported(ALGORITHMS[self.algorithm])

    def _unsupported(self, algorithm: Algorithm) -> Iterator[str]:
        default = _DEFAULT.label
        if self.rules not in algorithm.rules:
            yield f"{algorithm.label} does not know {self.rules} rules. Use {default}."
        name = algorithm.full_name
        if self.from_on_time and not algorithm.narrows:
            yield (
                f"{name} always searches the whole curve. "
                f"Use {default}, or let the curve start at 0%."
            )
        if self.evaluations is not None and not algorithm.counts_plans:
            yield (
                f"{name} does not score whole plans, so its work cannot be counted in "
                "evaluations. Give it seconds or generations, or choose another algorithm."
            )
        if self.vehicles is not None and not algorithm.keeps_fleet_size:
            yield (
                f"{name} has no fleet size: it opens routes as it needs them. "
                f"Use {default}, or leave the number of vehicles open."
            )


def settled_alike(settings: Sequence[Options], days: Sequence[Instance]) -> tuple[Options, ...]:
    """For fronts that are compared or added up: by cost only if every one would be."""
    kinds = {(one.algorithm, one.rules, one.objective, one.rates): one for one in settings}
    found = {one.settled(day).objective for one in kinds.values() for day in days}
    objective = "cost" if found == {"cost"} else "distance"
    return tuple(replace(one, objective=one.objective or objective) for one in settings)
