"""What an experiment shows, in words, and no more than it shows.

A seed gives one observation for each setting: its mean hypervolume over the instances. Every pair
of settings, and every pair of a parameter's values, gets Welch's t-test. Holm's correction over
all of them holds the chance of any false claim to 5%, although the best is picked afterwards.
"""

import math
from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from hheda_core.experiments.design import Experiment
from hheda_core.experiments.results import whole_seeds
from hheda_core.model.arrays import Floats
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.wording import counted, listed

ERROR_RATE = 0.05
LEAST_SEEDS = 3

Groups = Mapping[str, Floats]


def verdict(experiment: Experiment, table: pd.DataFrame) -> list[str]:
    table = whole_seeds(experiment, table)
    seeds = 0 if table.empty else table["seed"].nunique()
    if len(experiment.settings) < 2:
        return ["There is one setting, so nothing to compare."]
    if seeds < LEAST_SEEDS:
        return [
            f"No clear difference yet: a verdict needs {LEAST_SEEDS} whole seeds, and has {seeds}."
        ]
    families = {"": by_seed(table, "setting", "hypervolume")}
    for name in experiment.varied if len(experiment.varied) > 1 else ():
        values = by_seed(table, name, "hypervolume")
        families[PARAMETERS[name]] = {
            f"{PARAMETERS[name]}={v}": group for v, group in values.items()
        }
    clear = clear_pairs(list(families.values()))
    comparisons = sum(math.comb(len(groups), 2) for groups in families.values())
    return [
        *(_sentence(subject, groups, clear) for subject, groups in families.items()),
        f"Judged by hypervolume over {counted(seeds, 'seed')}, with Welch's t-test at 5% and "
        f"Holm's correction for {counted(comparisons, 'comparison')}.",
    ]


def by_seed(table: pd.DataFrame, column: str, measure: str) -> dict[str, Floats]:
    """For each value of a column, a measure's mean in each seed."""
    means = table.pivot_table(values=measure, index="seed", columns=column, aggfunc="mean")
    return {str(value): means[value].dropna().to_numpy(np.float64) for value in means.columns}


def interval(values: Floats) -> float:
    """Half the width of the mean's 95% interval."""
    if len(values) < 2:
        return math.nan
    return float(stats.t.ppf(0.975, len(values) - 1) * values.std(ddof=1) / math.sqrt(len(values)))


def clear_pairs(families: list[Groups]) -> set[frozenset[str]]:
    tests = sorted(
        (p_value(groups[one], groups[other]), one, other)
        for groups in families
        for one, other in combinations(groups, 2)
    )
    clear = set()
    for rank, (chance, one, other) in enumerate(tests):
        if chance > ERROR_RATE / (len(tests) - rank):
            break
        clear.add(frozenset((one, other)))
    return clear


def p_value(one: Floats, other: Floats) -> float:
    if abs(one.mean() - other.mean()) < 1e-9:
        return 1.0
    spreads = one.std(ddof=1), other.std(ddof=1)
    if max(spreads) < 1e-12:
        # With no spread a t-test claims certainty; this is the exact chance of such a split.
        return 2 / math.comb(len(one) + len(other), len(one))
    welch = stats.ttest_ind_from_stats(
        one.mean(), spreads[0], len(one), other.mean(), spreads[1], len(other), equal_var=False
    )
    return float(welch.pvalue)


def _sentence(subject: str, groups: Groups, clear: set[frozenset[str]]) -> str:
    best, *others = sorted(groups, key=lambda name: -groups[name].mean())
    beaten = [name for name in others if frozenset((best, name)) in clear]
    level = [name for name in others if name not in beaten]
    further = [
        f"{one} beats {other}"
        for one, other in combinations(others, 2)
        if frozenset((one, other)) in clear and (len(groups) <= 4 or not beaten)
    ]
    also = f" Also, {listed(further, 4)}." if further else ""
    if not beaten:
        among = f"the values of {subject}" if subject else "the best on average and the rest"
        return (
            "There is no clear difference between "
            f"{among if further or subject else 'the settings'}.{also}"
        )
    if not level:
        return f"{best} is clearly the best: it beats {listed(beaten, 4)}.{also}"
    return (
        f"{best} is best on average and clearly beats {listed(beaten, 4)}; there is no clear "
        f"difference from {listed(level, 4)}.{also}"
    )
