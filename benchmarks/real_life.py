"""Punctuality under typical delays, and small days with every rule.

The folder holds days/ and instances/.
"""

import argparse
import json
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean, median

import numpy as np

from benchmarks import common
from hheda_core import Instance, Options, Plan, solve
from hheda_core.kernels.replay import Replayer
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.delays import TYPICAL
from hheda_core.model.plan import Departure, price_of, rate_of
from hheda_core.solvers.compiling import compile_kernels
from hheda_core.solvers.registry import DEFAULT_ALGORITHM
from hheda_core.system.settings import cores

CASES = {"rcdp101": (10, 0.95), "rdp101": (10, 0.95), "jd200_1": (20, 0.9)}
"""The seconds of a search, and the share of stops that is to be on time."""
BUFFERS = (3, 6, 10, 15, 25)
"""Minutes."""

Method = Callable[[Instance, Options], Sequence[Plan]]


def with_delays(instance: Instance, options: Options) -> Sequence[Plan]:
    return solve(instance, replace(options, delays=TYPICAL)).plans


def closing_early(
    instance: Instance, options: Options, buffers: Sequence[float] = BUFFERS
) -> Sequence[Plan]:
    """A whole search for each buffer. Vehicles leave when the depot opens, which suits it best."""
    scorer, plans = Scorer(Options(delays=TYPICAL).problem(instance)), []
    at_once = Departure(float(instance.opens[0]))
    for buffer in buffers:
        closes = np.maximum(instance.closes - buffer, instance.opens)
        closes[0] = instance.closes[0]
        for plan in solve(replace(instance, closes=closes), options).plans:
            plans.append(scorer.plan(plan.duties, [at_once] * plan.vehicles))
    return plans


METHODS: dict[str, Method] = {
    "no delays": partial(closing_early, buffers=[0]),
    "closing early": closing_early,
    "with delays": with_delays,
}


def reached(folder: Path, task: tuple[str, str, int]) -> tuple[float, float]:
    """The least mileage that keeps the case's share, and the highest share of all."""
    name, method, seed = task
    seconds, share = CASES[name]
    plans = METHODS[method](common.load(folder, name), Options(seconds=seconds, seed=seed))
    enough = (plan.distance for plan in plans if rate_of(plan) >= share)
    return min(enough, default=math.inf), 100 * max(map(rate_of, plans))


def delays(folder: Path, seeds: range, workers: int) -> None:
    first = common.load(folder / "instances", next(iter(CASES)))
    compile_kernels(DEFAULT_ALGORITHM, Options(delays=TYPICAL).problem(first))
    pairs = [(name, method) for name in CASES for method in METHODS]
    tasks = [(*pair, seed) for pair in pairs for seed in seeds]
    found = iter(common.in_parallel(partial(reached, folder / "instances"), tasks, workers))
    rows = []
    for name, method in pairs:
        lengths, tops = zip(*(next(found) for _ in seeds), strict=True)
        each = ", ".join(f"{length:.1f}" for length in lengths)
        level = f"{CASES[name][1]:.0%}"
        rows.append([name, method, level, f"{mean(lengths):.1f}", each, f"{mean(tops):.1f}"])
    common.print_table(["day", "search", "on time", "mileage", "by seed", "highest %"], rows)


def tiny(folder: Path, seeds: range, _: int) -> None:
    rows = []
    for day in sorted(folder.glob("days/tiny_*")):
        instance, best = common.read_day(day), json.loads((day / "best.json").read_bytes())["plans"]
        options = Options(objective="cost", max_late=math.inf, seconds=2)
        compile_kernels(DEFAULT_ALGORITHM, options.problem(instance))
        fronts = [solve(instance, replace(options, seed=seed)).plans for seed in seeds]
        for known in best:
            level, cost = known["on_time"], known["cost"]
            enough = ([price_of(p) for p in front if p.on_time >= level] for front in fronts)
            over = mean(min(costs, default=math.inf) / cost - 1 for costs in enough)
            rows.append([day.name, level, f"{cost:.2f}", f"{100 * over:z.2f}"])
    common.print_table(["day", "on time", "best known", "% over it"], rows)


def replay(folder: Path, seeds: range, _: int) -> None:
    """Every duty of every plan is driven, though a front would share most of them."""
    instance = common.load(folder / "instances", "rdp101")
    plans = [solve(instance, Options(generations=1, seed=seed)).plans[-1] for seed in range(100)]
    times = []
    for _seed in (0, *seeds):
        began, replayer = time.perf_counter(), Replayer(Options().problem(instance), TYPICAL)
        for plan in plans:
            replayer.replay(plan)
        times.append(time.perf_counter() - began)
    print(f"100 plans of 100 stops on 1,000 days: {median(times[1:]):.2f} s")


def main() -> None:
    sets = {function.__name__: function for function in (delays, tiny, replay)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("set", choices=list(sets))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--workers", type=int, default=cores())
    flags = parser.parse_args()
    sets[flags.set](flags.folder, range(1, flags.seeds + 1), flags.workers)


if __name__ == "__main__":
    main()
