"""Which trials an experiment consists of."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.measures import Points
from hheda_core.analysis.obstacles import impossibilities
from hheda_core.errors import InputError, NoPlanError
from hheda_core.experiments.growth import Packed
from hheda_core.inputs.text import quoted
from hheda_core.limits import MAX_REPEATS, MAX_THETA
from hheda_core.model.instance import Instance
from hheda_core.model.problem import DEFAULT_MAX_LATE, Limit
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.solvers.options import Options, settled_alike
from hheda_core.solvers.registry import ALGORITHMS, HHEDA_FAMILY
from hheda_core.views.provenance import capacity_text, limit_text, limits_text
from hheda_core.wording import counted, listed

MOST_TRIALS = 100_000
PAPER_LEVELS = {"theta": (5, 4), "alpha": (0.8, 0.85, 0.9, 0.95), "repeats": (2, 3, 4, 5)}
NO_WORKERS = (
    "The Dask cluster has no workers, so the trials are waiting. Start one with `dask worker`."
)
_DECIMAL_COMMA = re.compile(r"(?<![\d.])(0,\d+(?![\d.])|1,0+(?![\d.]|,\d*[1-9]))")
_L16_ROWS = "111 112 213 214 121 122 223 224 231 232 133 134 241 242 143 144"


class Trial(NamedTuple):
    instance: int
    setting: int
    seed: int


class Result(NamedTuple):
    points: Points
    """In the experiment's objective. Empty when no plan was found."""
    generations: int
    unserved: int = 0
    """How many stops each of its plans leaves out."""
    evaluations: int = 0
    growth: Sequence[Packed] = ()
    """The front at each of `MOMENTS`. A trial that was saved without it has none."""
    eased: int = 0
    """At how many stops the default cap on lateness gave way."""


@dataclass(frozen=True, eq=False)
class Experiment:
    instances: tuple[Instance, ...]
    settings: tuple[Options, ...]
    seeds: int

    def __post_init__(self) -> None:
        count = len(self.instances) * len(self.settings) * self.seeds
        if not 0 < count <= MOST_TRIALS:
            raise InputError(
                f"An experiment needs 1 to {MOST_TRIALS:,} trials, and this has {count:,}."
            )
        object.__setattr__(self, "settings", settled_alike(self.settings, self.instances))
        if len({setting.objective for setting in self.settings}) > 1:
            raise InputError("Fronts of mileage and of cost do not compare. Choose one objective.")
        for setting in self.by_algorithm:
            _check(setting, self.instances)
        for instance in self.instances:
            if faults := impossibilities(self.settings[0].problem(instance)):
                raise NoPlanError(*(f"{instance.name}: {fault}" for fault in faults))

    @property
    def objective(self) -> str:
        return str(self.settings[0].objective)

    @property
    def by_algorithm(self) -> list[Options]:
        """One setting for each algorithm."""
        return list({setting.algorithm: setting for setting in self.settings}.values())

    @cached_property
    def terms(self) -> str:
        """What holds on all of the days."""
        day = replace(self.instances[0], must_be_on_time=np.zeros(len(self.instances[0].ids), bool))
        terms = [limits_text(self.settings[0].problem(day).without_default_cap)]
        capped = [one for one in self.instances if self.settings[0].problem(one).rules.gives_way]
        if capped:
            cap = limit_text(capped[0], Limit("lateness", DEFAULT_MAX_LATE))
            days = " on days with clock times," * (len(capped) < len(self.instances))
            terms.append(f"{cap}{days} where that can be kept")
        return ", ".join(terms) + ", by cost" * (self.objective == "cost")

    @property
    def description(self) -> str:
        """What is solved: the days, and the limits that hold on all of them."""
        days = [
            f"{name} ({counted(day.size, 'stop')}, {capacity_text(day)})"
            for name, day in zip(self.instance_names, self.instances, strict=True)
        ]
        return f"{listed(days, 3)}{', each' * (len(days) > 1)} under {self.terms}."

    @cached_property
    def caveat(self) -> str:
        """Where parameters are varied that the search does not use. Otherwise empty."""
        algorithm = ALGORITHMS[self.settings[0].algorithm]
        theta = min(setting.theta for setting in self.settings)
        if "alpha" not in self.varied or "alpha" in algorithm.acting(theta):
            return ""
        return f"With θ = {theta}, {algorithm.label} learns nothing, so α does not act there."

    @cached_property
    def trials(self) -> list[Trial]:
        """Seed by seed, so that an experiment stopped early is still balanced."""
        return [
            Trial(instance, setting, seed)
            for seed in range(1, self.seeds + 1)
            for instance in range(len(self.instances))
            for setting in range(len(self.settings))
        ]

    @cached_property
    def labels(self) -> list[str]:
        """Each setting by what sets it apart."""
        if not self.varied:
            return _numbered([ALGORITHMS[setting.algorithm].label for setting in self.settings])
        return _numbered([f"θ={s.theta} α={s.alpha:g} n={s.repeats}" for s in self.settings])

    @cached_property
    def short_labels(self) -> list[str]:
        """Without the parameters that all share."""
        if not self.varied:
            return self.labels
        values = (
            (f"{PARAMETERS[n]}={getattr(s, n):g}" for n in self.varied) for s in self.settings
        )
        return _numbered([" ".join(parts) for parts in values])

    @cached_property
    def instance_names(self) -> list[str]:
        return _numbered([instance.name for instance in self.instances])

    @cached_property
    def varied(self) -> list[str]:
        return [name for name in PARAMETERS if len({getattr(s, name) for s in self.settings}) > 1]

    def options(self, trial: Trial) -> Options:
        return replace(self.settings[trial.setting], seed=trial.seed, threads=1)

    def seconds_needed(self, workers: int, finished: int = 0) -> float:
        """Infinite when trials have no time limit."""
        rounds = math.ceil((len(self.trials) - finished) / workers)
        return rounds * self.settings[0].time_limit if rounds else 0.0


def read_values(name: str, text: str) -> list[float]:
    """A parameter's values as typed. No α is 0, so the comma of 0,8 is a decimal one."""
    symbol, most = PARAMETERS[name], {"theta": MAX_THETA, "repeats": MAX_REPEATS}.get(name, 1)
    wanted = f"whole numbers from 1 to {most}, such as 2, 3, 5"
    if name == "alpha":
        wanted = "numbers above 0 and at most 1, such as 0.8, 0.9"
        text = _DECIMAL_COMMA.sub(lambda found: found[0].replace(",", "."), text)
    values = []
    for word in re.findall(r"[^\s,;]+", text):
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not (0 < value <= most and (name == "alpha" or value.is_integer())):
            raise InputError(f"{symbol} cannot be {quoted(word)}. Give {wanted}.")
        values.append(value)
    if not values:
        raise InputError(f"{symbol} is empty. Give {wanted}.")
    return values


def grid(
    base: Options, thetas: Sequence[float], alphas: Sequence[float], repeats: Sequence[float]
) -> tuple[Options, ...]:
    if not (algorithm := ALGORITHMS[base.algorithm]).parameters:
        raise InputError(f"{algorithm.label} has no α, θ or n. Compare it with others instead.")
    values = [sorted(set(given)) for given in (thetas, alphas, repeats)]
    if math.prod(map(len, values)) > MOST_TRIALS:
        raise InputError("The grid is too large. Give fewer values.")
    return tuple(
        replace(base, theta=int(t), alpha=a, repeats=int(n))
        for t, a, n in itertools.product(*values)
    )


def l16(base: Options) -> tuple[Options, ...]:
    """The paper's orthogonal array."""
    levels = list(PAPER_LEVELS.values())
    rows = (
        [[values[int(digit) - 1]] for values, digit in zip(levels, row, strict=True)]
        for row in _L16_ROWS.split()
    )
    return tuple(setting for row in rows for setting in grid(base, *row))


def contenders(base: Options, algorithms: Sequence[str]) -> tuple[Options, ...]:
    return tuple(replace(base, algorithm=algorithm) for algorithm in dict.fromkeys(algorithms))


def able_contenders(
    base: Options, instances: Sequence[Instance]
) -> tuple[tuple[Options, ...], list[str]]:
    """Every form of HHEDA that can search all of the days, and why each of the others cannot."""
    _check(base, instances)
    able, refusals = [], []
    for algorithm in HHEDA_FAMILY:
        try:
            _check(setting := replace(base, algorithm=algorithm), instances)
            able.append(setting)
        except InputError as error:
            refusals.append(error.faults[0])
    return tuple(able), refusals


def _check(setting: Options, instances: Sequence[Instance]) -> None:
    for instance in instances:
        try:
            setting.check(instance)
        except InputError as error:
            which = f"{instance.name}: " * (len(instances) > 1)
            raise InputError(*(which + fault for fault in error.faults)) from None


def _numbered(names: list[str]) -> list[str]:
    return [
        f"{name} ({names[:index].count(name) + 1})" if names.count(name) > 1 else name
        for index, name in enumerate(names)
    ]
