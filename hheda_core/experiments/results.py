"""From the fronts of an experiment's trials to a table of measures."""

import math
from collections import Counter, defaultdict
from collections.abc import Container, Mapping

import numpy as np
import pandas as pd

from hheda_core.analysis.measures import hypervolume, undominated_counts
from hheda_core.experiments.design import Experiment, Result, Trial
from hheda_core.experiments.growth import MOMENTS, unpacked
from hheda_core.model.arrays import Floats
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.solvers.registry import ALGORITHMS

REFERENCE_FACTOR = 1.1


def reference_text(experiment: Experiment) -> str:
    worst = "cost of the dearest" if experiment.objective == "cost" else "longest"
    text = (
        "Hypervolume is the share of a box that a front dominates. Its reference point is 0% on "
        f"time at {REFERENCE_FACTOR} times the {worst} plan that any trial found for the instance."
    )
    if experiment.settings[0].allow_unserved:
        text += " A trial that leaves out more stops than another counts as having found no plan."
    if any(experiment.settings[0].problem(day).rules.gives_way for day in experiment.instances):
        text += " A trial that is past the cap on lateness at more stops than another scores 0."
    return text


def comparable(experiment: Experiment, results: Mapping[int, Result]) -> list[tuple[Trial, Result]]:
    """The finished trials. A further stop left out or past the cap must not pass for a saving."""
    finished = [(trial, results[i]) for i, trial in enumerate(experiment.trials) if i in results]
    fewest: dict[int, tuple[float, float]] = defaultdict(lambda: (math.inf, math.inf))
    for trial, result in finished:
        if result.points:
            fewest[trial.instance] = min(fewest[trial.instance], (result.unserved, result.eased))
    for at, (trial, result) in enumerate(finished):
        if (result.unserved, result.eased) > fewest[trial.instance]:
            finished[at] = trial, result._replace(points=[], growth=())
    return finished


def trial_table(experiment: Experiment, results: Mapping[int, Result]) -> pd.DataFrame:
    """One row for each finished trial. R_N and N_N pool the fronts of one instance and seed.

    A trial outside the `_fair_pools` has no measures, so a column's means are those on show.
    """
    finished = comparable(experiment, results)
    references, fair = _references(finished), _fair_pools(experiment, finished)
    pools = defaultdict(list)
    for trial, result in finished:
        pools[trial.instance, trial.seed].append((trial, result))
    rows = []
    for key, pool in pools.items():
        counts_now, has_rivals = key in fair, key in fair and len(pool) > 1
        counts = undominated_counts([result.points for _, result in pool])
        for (trial, result), count in zip(pool, counts, strict=True):
            options, instance = experiment.options(trial), experiment.instances[trial.instance]
            reference = references[trial.instance]
            used = ALGORITHMS[options.algorithm].parameters
            parameters = {n: getattr(options, n) if n in used else None for n in PARAMETERS}
            volume = hypervolume(result.points, instance.size, reference)
            rows.append(
                {
                    "instance": experiment.instance_names[trial.instance],
                    "algorithm": options.algorithm,
                    "rules": options.rules,
                    **parameters,
                    "seed": trial.seed,
                    "r_n": count / max(len(result.points), 1) if has_rivals else math.nan,
                    "n_n": count if has_rivals else math.nan,
                    "hypervolume": volume if counts_now else math.nan,
                    f"reference_{experiment.objective}": reference,
                    "plans": len(result.points),
                    "generations": result.generations,
                    "setting": experiment.labels[trial.setting],
                    "evaluations": result.evaluations or math.nan,
                }
            )
    table = pd.DataFrame(rows)
    counts_or_empty = dict.fromkeys(("theta", "repeats", "n_n", "evaluations"), "Int64")
    return table.astype(counts_or_empty) if rows else table


def mean_growth(
    experiment: Experiment, results: Mapping[int, Result], settings: Container[str]
) -> dict[str, Floats]:
    """Each setting's mean hypervolume at `MOMENTS`, and at the end as in `setting_means`.

    A setting with a trial that was saved without its growth has none.
    """
    finished = comparable(experiment, results)
    references, fair = _references(finished), _fair_pools(experiment, finished)
    curves, unknown = defaultdict(list), set()
    for trial, result in finished:
        label, size = experiment.labels[trial.setting], experiment.instances[trial.instance].size
        if label not in settings or (trial.instance, trial.seed) not in fair:
            continue
        if not result.points:
            curves[label].append([0.0] * (len(MOMENTS) + 1))
        elif len(result.growth) == len(MOMENTS):
            fronts = (*map(unpacked, result.growth), result.points)
            curves[label].append([hypervolume(f, size, references[trial.instance]) for f in fronts])
        else:
            unknown.add(label)
    return {label: np.mean(rows, axis=0) for label, rows in curves.items() if label not in unknown}


def _references(finished: list[tuple[Trial, Result]]) -> dict[int, float]:
    longest: dict[int, float] = defaultdict(float)
    for trial, result in finished:
        longest[trial.instance] = max([longest[trial.instance], *(d for _, d in result.points)])
    return {day: REFERENCE_FACTOR * distance or 1.0 for day, distance in longest.items()}


def _fair_pools(
    experiment: Experiment, finished: list[tuple[Trial, Result]]
) -> set[tuple[int, int]]:
    """(instance, seed) of the whole seeds. Before there is one, of those with all settings."""
    sizes = Counter((trial.instance, trial.seed) for trial, _ in finished)
    whole = {pool for pool, size in sizes.items() if size == len(experiment.settings)}
    days = Counter(seed for _, seed in whole)
    return {pool for pool in whole if days[pool[1]] == len(experiment.instances)} or whole


def whole_seeds(experiment: Experiment, table: pd.DataFrame) -> pd.DataFrame:
    """The rows of seeds whose trials have all ended: only those compare fairly."""
    if table.empty:
        return table
    each = len(experiment.instances) * len(experiment.settings)
    return table[table.groupby("seed")["seed"].transform("size") == each]


def setting_means(table: pd.DataFrame) -> pd.DataFrame:
    """Best first. Empty until every setting has a trial to compare."""
    means = (
        table.dropna(subset="hypervolume")
        .groupby("setting", sort=False)
        .agg(
            trials=("seed", "size"),
            r_n=("r_n", "mean"),
            n_n=("n_n", "mean"),
            hypervolume=("hypervolume", "mean"),
        )
    )
    return (
        means.astype({"n_n": float})
        .sort_values("hypervolume", ascending=False, kind="stable")
        .reset_index()
    )
