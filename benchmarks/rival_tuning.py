"""Tune a rival's constants on the sample days, none of which is in the comparison.

Each constant in turn is multiplied and divided by a factor, for as long as that raises the mean
hypervolume under both rules, with each of two seeds. Each pass has other seeds.
"""

import argparse
import time
from functools import cache, partial
from importlib import import_module
from statistics import mean
from typing import Any

from benchmarks import common
from hheda_core import Options
from hheda_core.analysis.measures import hypervolume
from hheda_core.model.problem import RULES
from hheda_core.solvers.registry import RIVALS
from hheda_core.solvers.rivals.kit import rival
from hheda_core.solvers.runner import Search
from hheda_core.system.folders import app_folder
from hheda_core.system.settings import cores

REFERENCES = {"clustered-200": 10_000, "mixed-100": 4_500, "random-50": 3_000}
"""For each day, a distance beyond its fronts."""
SHARES = ("evaporation", "cooling", "learning_rate", "chance", "energy_kept", "faintest_trail")
"""The endings of the constants that stay below 1."""


def module_of(name: str) -> Any:
    return import_module(f"hheda_core.solvers.rivals.{name.replace('-', '_')}")


def trial(name: str, tuning: Any, seed: int, pace: float, case: tuple[str, str]) -> float:
    module, (day, rules) = module_of(name), case
    instance = common.load(app_folder() / "sample_data", day)
    options = Options(algorithm=name, rules=rules, seed=seed, seconds=pace * instance.size)
    tuned = rival(partial(module.Search, tuning=tuning), label=name, idea="")
    run = Search(instance, options, algorithm=tuned).run()
    return hypervolume(common.points_of(run), instance.size, REFERENCES[day])


def scaled(tuning: Any, constant: str, factor: float) -> Any:
    value = getattr(tuning, constant)
    if constant.endswith(SHARES):
        odds = factor * value / (1 - value)
        return tuning._replace(**{constant: float(f"{min(odds / (1 + odds), 0.99):.2g}")})
    new = type(value)(float(f"{value * factor:.2g}"))
    return tuning._replace(**{constant: new or value})


def tune(name: str, factors: list[float], pace: float) -> None:
    cases = [(day, rules) for day in REFERENCES for rules in RULES]

    @cache
    def merit(tuning: Any, seed: int) -> float:
        return mean(common.in_parallel(partial(trial, name, tuning, seed, pace), cases, cores()))

    first = best = module_of(name).TUNED
    began = time.monotonic()
    for number, factor in enumerate(factors, 1):
        seeds = 2 * number - 1, 2 * number
        for constant in best._fields:
            for step in (factor, 1 / factor):
                before, tried = best, scaled(best, constant, step)
                while all(merit(tried, seed) > merit(best, seed) for seed in seeds):
                    best, tried = tried, scaled(tried, constant, step)
                if best != before:
                    break
        print(f"{name}, pass {number}: {best}", flush=True)
    on_new_seeds = (mean(merit(one, seed) for seed in (101, 102)) for one in (first, best))
    print("{}: from {:.4f} to {:.4f} on new seeds".format(name, *on_new_seeds), end=", ")
    print(f"in {(time.monotonic() - began) / 60:.0f} min", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rivals", nargs="+", choices=list(RIVALS))
    parser.add_argument("--factors", nargs="+", type=float, default=[3, 2, 1.5])
    parser.add_argument("--pace", type=float, default=0.015, help="seconds for each customer")
    flags = parser.parse_args()
    for name in flags.rivals:
        tune(name, flags.factors, flags.pace)


if __name__ == "__main__":
    main()
