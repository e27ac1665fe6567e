"""Which trials an experiment consists of."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from hheda_core.analysis.measures import Points
from hheda_core.analysis.obstacles import impossibilities
from hheda_core.errors import InputError, NoPlanError
from hheda_core.model.instance import Instance
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS

MOST_TRIALS = 100_000
PAPER_LEVELS = {"theta": (5, 4), "alpha": (0.8, 0.85, 0.9, 0.95), "repeats": (2, 3, 4, 5)}
NO_WORKERS = (
    "The Dask cluster has no workers, so the trials are waiting. Start one with `dask worker`."
)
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
        if len({setting.objective for setting in self.settings}) > 1:
            raise InputError("Fronts of mileage and of cost do not compare. Choose one objective.")
        for setting in self.by_algorithm:
            _check(setting, self.instances)
        for instance in self.instances:
            if faults := impossibilities(self.settings[0].problem(instance)):
                raise NoPlanError(*(f"{instance.name}: {fault}" for fault in faults))

    @property
    def objective(self) -> str:
        return self.settings[0].objective

    @property
    def by_algorithm(self) -> list[Options]:
        """One setting for each algorithm."""
        return list({setting.algorithm: setting for setting in self.settings}.values())

    @property
    def terms(self) -> str:
        return f"{self.settings[0].rules} rules{', by cost' * (self.objective == 'cost')}"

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
    def instance_names(self) -> list[str]:
        return _numbered([instance.name for instance in self.instances])

    @cached_property
    def varied(self) -> list[str]:
        return [name for name in PARAMETERS if len({getattr(s, name) for s in self.settings}) > 1]

    def options(self, trial: Trial) -> Options:
        return replace(self.settings[trial.setting], seed=trial.seed, threads=1)

    def seconds_needed(self, workers: int, finished: int = 0) -> float:
        """Infinite when trials end by generations."""
        rounds = math.ceil((len(self.trials) - finished) / workers)
        return rounds * self.settings[0].time_limit if rounds else 0.0


def grid(
    base: Options, thetas: Sequence[int], alphas: Sequence[float], repeats: Sequence[int]
) -> tuple[Options, ...]:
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
    return tuple(setting for row in rows for setting in grid(base, *row))  # type: ignore[arg-type]


def contenders(base: Options, algorithms: Sequence[str]) -> tuple[Options, ...]:
    return tuple(replace(base, algorithm=algorithm) for algorithm in dict.fromkeys(algorithms))


def able_contenders(
    base: Options, instances: Sequence[Instance]
) -> tuple[tuple[Options, ...], list[str]]:
    """Every algorithm that can search all of the days, and why each of the others cannot."""
    _check(base, instances)
    able, refusals = [], []
    for algorithm in ALGORITHMS:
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
