"""What each part of HHEDA+ contributes on plain days: the mean gap with that part switched off.

Every variant gets the same time. A day with no best known front is held to the best of these runs.
A difference is judged as the Tune page judges one.
"""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from benchmarks import common, large
from hheda_core import Options
from hheda_core.analysis.measures import Points, gap
from hheda_core.experiments.verdict import clear_pairs
from hheda_core.solvers.plus.operators import OPERATORS
from hheda_core.solvers.plus.search import HHEDA_PLUS, prepare
from hheda_core.solvers.plus.tuning import tuning_for
from hheda_core.solvers.runner import Search

OFF: dict[str, dict[str, Any]] = {
    "recombination": {"partners": 0},
    "top episodes": {"top_share": 0},
    "deep episodes": {"deep_share": 0},
    "near episodes": {"deep_share": 1},
    "sweeps": {"sweep_length": 0},
    "timely neighbours": {"timely": 0},
    "ejection": {"ejection": 0},
    "trying every route": {"wide": 0},
    "graded misses": {"grading": 0},
    **{name: {"operators": ((name, 0),)} for name in OPERATORS},
}
PARAMETERS: dict[str, dict[str, Any]] = {
    "learning": {"theta": 1},
    "θ=100": {"theta": 100},
    "α=0.01": {"alpha": 0.01},
    "α=1": {"alpha": 1},
    "n=1": {"repeats": 1},
    "n=100": {"repeats": 100},
}


def attempt(folder: Path, base: Options, task: tuple[str, int, str]) -> Points:
    part, seed, name = task
    options, day = replace(base, seed=seed, **PARAMETERS.get(part, {})), large.day(folder, name)
    tuning = replace(tuning_for(options.problem(day)), **OFF.get(part, {}))
    tuned = replace(HHEDA_PLUS, prepare=partial(prepare, tuning=tuning))
    return common.points_of(Search(day, options, algorithm=tuned).run())


def main() -> None:
    parser = common.parser(__doc__, seconds=1, seeds=6)
    parser.add_argument(
        "--parts", nargs="+", choices=[*OFF, *PARAMETERS], default=[*OFF, *PARAMETERS]
    )
    flags = parser.parse_args()
    seeds, parts = range(1, flags.seeds + 1), ["nothing", *flags.parts]
    tasks = [(part, seed, name) for seed in seeds for name in flags.only for part in parts]
    work = partial(
        attempt, flags.folder, Options(rules=flags.rules, seconds=flags.seconds, max_late=math.inf)
    )
    found = dict(zip(tasks, common.in_parallel(work, tasks, flags.workers), strict=True))
    best = {
        name: common.best_known(flags.folder, name, flags.rules)
        or common.best_of(front for task, front in found.items() if task[2] == name)
        for name in flags.only
    }
    gaps = {
        part: np.array(
            [[gap(found[part, seed, name], best[name]) for name in flags.only] for seed in seeds]
        ).mean(axis=1)
        for part in parts
    }
    clear = clear_pairs([{name: gaps[name] for name in ("nothing", part)} for part in parts[1:]])
    common.print_table(
        ["switched off or changed", "gap %, with its standard error", "clearly differs"],
        (
            [
                part,
                f"{by_seed.mean():.2f} ± {stats.sem(by_seed):.2f}",
                "yes" * (frozenset(("nothing", part)) in clear),
            ]
            for part, by_seed in gaps.items()
        ),
    )


if __name__ == "__main__":
    main()
