"""Days of 1,000 stops: the all-on-time plan and the whole curve, beside PyVRP's one plan.

Each run is kept as a file in --keep. It is not repeated, and counts towards the best of all runs.
"""

import json
import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from benchmarks import common, peer
from hheda_core import Instance, Options, solve
from hheda_core.analysis.measures import Points, gap, shortest_at
from hheda_core.model.plan import Plan

PUBLISHED = [f"{kind}_10_1" for kind in ("C1", "C2", "R1", "R2", "RC1", "RC2")]
UNSEEN = [name.replace("_10_1", "_10_7") for name in PUBLISHED]
"""For reporting only. No constant may be set on them."""
WIDENED = ["C2_10_1-open", "R2_10_1-open", "RC2_10_1-wide"]
PEER = "pyvrp"
METHODS: dict[str, dict[str, Any]] = {
    "whole": {},
    "from-95": {"from_on_time": 95},
    "no-learning": {"theta": 1},
    "55-s": {"seconds": 55},
    "30-s-two-threads": {"seconds": 30, "threads": 2},
}

Task = tuple[str, str, int]


def day(folder: Path, name: str) -> Instance:
    """NAME-open has no window at three stops in four. NAME-wide has each four times as wide."""
    stem, _, change = name.partition("-")
    instance = common.load(folder, stem)
    if not change:
        return instance
    extra = 1.5 * (instance.closes - instance.opens)
    if change == "open":
        extra = np.where(np.arange(len(extra)) % 4, math.inf, 0)
    opens = np.maximum(instance.opens - extra, instance.opens[0])
    closes = np.minimum(instance.closes + extra, instance.closes[0])
    return replace(instance, opens=opens, closes=closes)


def attempt(folder: Path, seconds: float, keep: Path, task: Task) -> Points:
    name, method, seed = task
    path = keep / f"{name}.{method}.{seconds:g}.{seed}.json"
    if not path.exists():
        plans: tuple[Plan, ...]
        if method == PEER:
            plans = peer.all_on_time(day(folder, name), seconds, seed)
        else:
            options = replace(Options(seconds=seconds, seed=seed), **METHODS[method])
            plans = solve(day(folder, name), options).plans
        path.write_text(json.dumps([(plan.on_time, plan.distance) for plan in plans]))
    return _read(path)


def _read(path: Path) -> Points:
    return [(on_time, distance) for on_time, distance in json.loads(path.read_text())]


def main() -> None:
    parser = common.parser(__doc__, seconds=60, seeds=3)
    parser.set_defaults(only=PUBLISHED)
    parser.add_argument("--widened", dest="only", action="store_const", const=WIDENED)
    parser.add_argument("--unseen", dest="only", action="store_const", const=UNSEEN)
    parser.add_argument("--methods", nargs="+", choices=[*METHODS, PEER], default=["whole", PEER])
    parser.add_argument("--keep", type=Path, required=True, metavar="FOLDER")
    flags = parser.parse_args()
    flags.keep.mkdir(exist_ok=True)
    seeds, work = (
        range(1, flags.seeds + 1),
        partial(attempt, flags.folder, flags.seconds, flags.keep),
    )
    found: dict[Task, Points] = {}
    for method in flags.methods:
        tasks = [(name, method, seed) for seed in seeds for name in flags.only]
        workers = max(flags.workers // METHODS.get(method, {}).get("threads", 1), 1)
        found |= zip(tasks, common.in_parallel(work, tasks, workers), strict=True)

    rows: dict[str, list[float]] = {}
    for name in flags.only:
        size, solution = day(flags.folder, name).size, flags.folder / f"{name}.sol"
        best = common.best_of(map(_read, flags.keep.glob(f"{name}.*.json")))
        top = float(solution.read_text().split()[-1]) if solution.exists() else best[-1][1]
        for method in flags.methods:
            fronts = [found[name, method, seed] for seed in seeds]
            over = fmean(100 * (shortest_at(front, size) / top - 1) for front in fronts)
            rows.setdefault(f"all on time, {method}", []).append(over)
            if method != PEER:
                least = size * METHODS[method].get("from_on_time", 0) / 100
                wanted = [point for point in best if point[0] >= least]
                rows.setdefault(f"gap, {method}", []).append(fmean(gap(f, wanted) for f in fronts))
    common.print_table(
        ["% over the best", *flags.only, "mean"],
        (
            [title, *(f"{x:z.2f}" for x in [*row, fmean(row)])]
            for title, row in sorted(rows.items())
        ),
    )


if __name__ == "__main__":
    main()
