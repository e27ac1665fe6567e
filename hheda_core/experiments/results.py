"""From the fronts of an experiment's trials to a table of measures."""

import math
from collections import defaultdict
from collections.abc import Mapping

import pandas as pd

from hheda_core.analysis.measures import hypervolume, undominated_counts
from hheda_core.experiments.design import Experiment, Result, Trial

REFERENCE_FACTOR = 1.1


def reference_text(experiment: Experiment) -> str:
    worst = "cost of the dearest" if experiment.objective == "cost" else "longest"
    text = (
        "Hypervolume is the share of a box that a front dominates. Its reference point is 0% on "
        f"time at {REFERENCE_FACTOR} times the {worst} plan that any trial found for the instance."
    )
    if experiment.settings[0].allow_unserved:
        text += " A trial that leaves out more stops than another counts as having found no plan."
    return text


def comparable(experiment: Experiment, results: Mapping[int, Result]) -> list[tuple[Trial, Result]]:
    """The finished trials. Leaving out a further stop saves money, and must not pass for merit."""
    finished = [(trial, results[i]) for i, trial in enumerate(experiment.trials) if i in results]
    fewest: dict[int, float] = defaultdict(lambda: math.inf)
    for trial, result in finished:
        if result.points:
            fewest[trial.instance] = min(fewest[trial.instance], result.unserved)
    return [
        (trial, result._replace(points=[]) if result.unserved > fewest[trial.instance] else result)
        for trial, result in finished
    ]


def trial_table(experiment: Experiment, results: Mapping[int, Result]) -> pd.DataFrame:
    """One row for each finished trial. R_N and N_N pool the fronts of one instance and seed."""
    finished = comparable(experiment, results)
    longest: dict[int, float] = defaultdict(float)
    pools = defaultdict(list)
    for trial, result in finished:
        longest[trial.instance] = max([longest[trial.instance], *(d for _, d in result.points)])
        pools[trial.instance, trial.seed].append((trial, result))
    rows = []
    for pool in pools.values():
        counts = undominated_counts([result.points for _, result in pool])
        for (trial, result), count in zip(pool, counts, strict=True):
            options, instance = experiment.options(trial), experiment.instances[trial.instance]
            reference = REFERENCE_FACTOR * longest[trial.instance] or 1.0
            rows.append(
                {
                    "instance": experiment.instance_names[trial.instance],
                    "algorithm": options.algorithm,
                    "rules": options.rules,
                    "theta": options.theta,
                    "alpha": options.alpha,
                    "repeats": options.repeats,
                    "seed": trial.seed,
                    "r_n": count / max(len(result.points), 1),
                    "n_n": count,
                    "hypervolume": hypervolume(result.points, instance.size, reference),
                    f"reference_{experiment.objective}": reference,
                    "plans": len(result.points),
                    "generations": result.generations,
                    "setting": experiment.labels[trial.setting],
                }
            )
    return pd.DataFrame(rows)


def whole_seeds(experiment: Experiment, table: pd.DataFrame) -> pd.DataFrame:
    """The rows of seeds whose trials have all ended: only those compare fairly."""
    if table.empty:
        return table
    each = len(experiment.instances) * len(experiment.settings)
    return table[table.groupby("seed")["seed"].transform("size") == each]


def setting_means(table: pd.DataFrame) -> pd.DataFrame:
    """Best first."""
    means = table.groupby("setting", sort=False).agg(
        trials=("seed", "size"),
        r_n=("r_n", "mean"),
        n_n=("n_n", "mean"),
        hypervolume=("hypervolume", "mean"),
    )
    return means.sort_values("hypervolume", ascending=False, kind="stable").reset_index()
