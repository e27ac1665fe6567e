"""Whether HHEDA+ needs its presets: the gap with a group of settings as on a small plain day.

The folder holds instances/ and large/. A gap is from the best of these runs.
"""

import argparse
import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from benchmarks import common
from hheda_core import Options
from hheda_core.analysis.measures import Points, gap
from hheda_core.model.plan import price_of, punctuality_of
from hheda_core.solvers.compiling import warm_up
from hheda_core.solvers.plus.search import HHEDA_PLUS, prepare
from hheda_core.solvers.plus.tuning import Tuning, tuning_for
from hheda_core.solvers.runner import Search
from hheda_core.system.settings import cores

GROUPS = {
    "nothing": "",
    "details": "kept focus spread near_length partners givers",
    "shares": "top_share deep_share top_ends",
    "lengths": "deep_least deep_most deep_count top_most sweep_length",
    "heat": "near_hot near_cold deep_hot deep_cold top_hot top_cold",
    "steps": "operators string reach",
    "top price": "top_price",
}


class Preset(NamedTuple):
    days: tuple[str, ...]
    options: dict[str, Any]


PRESETS = {
    "large": Preset(("large/R2_10_1", "large/RC1_10_1"), {"seconds": 3}),
    "paper": Preset(
        tuple(f"instances/{name}" for name in common.SIX[2:]), {"rules": "paper", "seconds": 1}
    ),
}


def attempt(folder: Path, task: tuple[str, str, int, str]) -> Points:
    preset, group, seed, name = task
    path = folder / name
    day = common.load(path.parent, path.name)
    options = Options(seed=seed, max_late=math.inf, **PRESETS[preset].options)
    usual = {setting: getattr(Tuning(), setting) for setting in GROUPS[group].split()}
    tuning = replace(own := tuning_for(options.problem(day)), **usual)
    if usual and tuning == own:
        return []
    tuned = replace(HHEDA_PLUS, prepare=partial(prepare, tuning=tuning))
    plans = Search(day, options, algorithm=tuned).run().plans
    return common.best_of([[(int(punctuality_of(plan)), price_of(plan)) for plan in plans]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--presets", nargs="+", choices=list(PRESETS), default=list(PRESETS))
    parser.add_argument("--groups", nargs="+", choices=list(GROUPS), default=list(GROUPS))
    parser.add_argument("--seeds", type=int, default=5)
    flags = parser.parse_args()
    warm_up()
    seeds = range(1, flags.seeds + 1)

    def row(preset: str) -> list[str]:
        days = PRESETS[preset].days
        tasks = [
            (preset, group, seed, day) for seed in seeds for day in days for group in flags.groups
        ]
        found = dict(
            zip(
                tasks,
                common.in_parallel(partial(attempt, flags.folder), tasks, cores()),
                strict=True,
            )
        )
        best = {
            day: common.best_of(found[task] for task in tasks if task[3] == day) for day in days
        }
        cells = [preset]
        for group in flags.groups:
            gaps = [
                np.mean([gap(found[preset, group, seed, day], best[day]) for day in days])
                for seed in seeds
            ]
            is_changed = found[preset, group, 1, days[0]]
            cells.append(f"{np.mean(gaps):.2f} ± {stats.sem(gaps):.2f}" if is_changed else "")
        return cells

    common.print_table(["preset", *flags.groups], map(row, flags.presets))


if __name__ == "__main__":
    main()
