"""What an experiment shows, in words, and no more than it shows.

A seed gives one observation for each setting: its mean hypervolume over the instances. Every pair
of settings, and every pair of a parameter's values, gets Welch's t-test. Holm's correction over
all of them holds the chance of any false claim to 5%, although the best is picked afterwards.
"""

import math
from collections.abc import Mapping, Sequence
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
    """One sentence of advice. Where there was a test, what it found and its method follow."""
    table = whole_seeds(experiment, table)
    seeds = 0 if table.empty else table["seed"].nunique()
    if len(experiment.settings) < 2:
        return ["Add a second setting: with one there is nothing to compare."]
    if experiment.seeds < LEAST_SEEDS:
        return [
            f"Start it anew with {LEAST_SEEDS} seeds or more: {counted(experiment.seeds, 'seed')} "
            "cannot tell a difference from chance."
        ]
    if seeds < experiment.seeds:  # whoever may stop at a difference finds one by chance
        wanted = counted(experiment.seeds, "seed")
        return [f"The verdict comes once all {wanted} have run. Until then a lead may be chance."]
    short = dict(zip(experiment.labels, experiment.short_labels, strict=True))
    settings = {short[name]: v for name, v in by_seed(table, "setting", "hypervolume").items()}
    parameters = {
        PARAMETERS[name]: {
            f"{PARAMETERS[name]}={float(value):g}": group
            for value, group in by_seed(table, name, "hypervolume").items()
        }
        for name in experiment.varied * (len(experiment.varied) > 1)
    }
    families = [settings, *parameters.values()]
    clear = clear_pairs(families)
    comparisons = sum(math.comb(len(groups), 2) for groups in families)
    kind = "setting" if experiment.varied else "algorithm"
    rankings = {symbol: _Ranking(groups, clear) for symbol, groups in parameters.items()}
    return [
        *_findings(kind, _Ranking(settings, clear), rankings),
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


def clear_pairs(families: Sequence[Groups]) -> set[frozenset[str]]:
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


class _Ranking:
    """Of settings, or of one parameter's values."""

    def __init__(self, groups: Groups, clear: set[frozenset[str]]) -> None:
        self.best, *others = names = sorted(groups, key=lambda name: -groups[name].mean())
        self.wins = [pair for pair in combinations(names, 2) if frozenset(pair) in clear]
        self.beaten = [loser for winner, loser in self.wins if winner == self.best]
        self.level = [name for name in others if name not in self.beaten]

    def sentence(self) -> str:
        """For one with `wins`."""
        best, beaten = self.best, listed(self.beaten, 4)
        further = [f"{winner} beats {loser}" for winner, loser in self.wins if winner != best]
        if not self.beaten:
            return f"{best} is best on average, though not clearly; {listed(further, 4)}."
        also = f" Also, {listed(further)}." * (0 < len(further) <= 3)
        if not self.level:
            return f"{best} is clearly the best: it beats {beaten}.{also}"
        return (
            f"{best} is best on average and clearly beats {beaten}. Its lead over "
            f"{listed(self.level, 4)} is too small, or varies too much from seed to seed, to be "
            f"clear with this number of seeds.{also}"
        )


def _findings(kind: str, settings: _Ranking, parameters: Mapping[str, _Ranking]) -> list[str]:
    """A parameter's value has more trials behind it than a setting, so it can be clear alone."""
    deciding = {symbol: ranking for symbol, ranking in parameters.items() if ranking.wins}
    if settings.level and deciding:
        values = listed([ranking.best for ranking in deciding.values()])
        free = [symbol for symbol in parameters if symbol not in deciding]
        return [
            f"Use {values}{f', with any {listed(free)} of those tried' * bool(free)}.",
            *(ranking.sentence() for ranking in deciding.values()),
            *(f"There is no clear difference between the values of {symbol}." for symbol in free),
        ]
    if not settings.wins:
        return [f"Use whichever {kind} you like: there is no clear difference between them."]
    return [
        f"Use {settings.best}.",
        settings.sentence(),
        *(f"Taken alone, {ranking.sentence()}" for ranking in deciding.values()),
    ]
