"""What each part of HHEDA+ contributes: the mean gap with that part switched off.

Every variant gets the same number of generations, so the machine's load does not matter.
"""

import statistics
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import common
from hheda_core import Options
from hheda_core.analysis.measures import gap
from hheda_core.solvers.plus.operators import OPERATORS
from hheda_core.solvers.plus.search import HHEDA_PLUS, prepare
from hheda_core.solvers.plus.tuning import Tuning
from hheda_core.solvers.runner import Search

OFF: dict[str, dict[str, Any]] = {
    "nothing": {},
    "proposals": {"population": 0},
    "recombination": {"partners": 0},
    "scores": {"greed": 0},
    "deep episodes": {"deep_share": 0},
    "near episodes": {"deep_share": 1},
    "targets": {"near_targeted": 0, "deep_targeted": 0},
    "trying every route": {"wide": 0},
    "graded misses": {"grading": 0},
    "all but strings": {"without": OPERATORS[2:]},
    **{name: {"without": (name,)} for name in OPERATORS},
}
PARAMETERS: dict[str, dict[str, Any]] = {
    "α=0.1": {"alpha": 0.1},
    "θ=1": {"theta": 1},
    "n=1": {"repeats": 1},
    "n=10": {"repeats": 10},
}


def attempt(folder: Path, base: Options, task: tuple[str, int, str]) -> float:
    part, seed, name = task
    options = replace(base, seed=seed, **PARAMETERS.get(part, {}))
    tuned = replace(HHEDA_PLUS, prepare=partial(prepare, tuning=Tuning(**OFF.get(part, {}))))
    run = Search(common.load(folder, name), options, algorithm=tuned).run()
    return gap(common.points_of(run), common.best_known(folder, name, base.rules))


def main() -> None:
    parser = common.parser(__doc__, seconds=0, seeds=3)
    parser.add_argument("--generations", type=int, default=50)
    parser.add_argument("--parts", nargs="+", default=[*OFF, *PARAMETERS])
    flags = parser.parse_args()
    work = partial(attempt, flags.folder, Options(rules=flags.rules, generations=flags.generations))
    rows = []
    for part in flags.parts:
        if part == "graded misses" and flags.rules == "planner":
            continue
        tasks = [(part, seed, name) for seed in range(flags.seeds) for name in flags.only]
        gaps, count = common.in_parallel(work, tasks, flags.workers), len(flags.only)
        by_seed = [statistics.fmean(gaps[at : at + count]) for at in range(0, len(gaps), count)]
        error = statistics.stdev(by_seed) / len(by_seed) ** 0.5
        rows.append([part, f"{statistics.fmean(by_seed):.2f} ± {error:.2f}"])
    common.print_table(["switched off or changed", "gap %, with its standard error"], rows)


if __name__ == "__main__":
    main()
