"""Firms' days by cost: how close the curve is, how steady its steps are, and what each part gains.

The folder holds days/ and firms/. An invented day is held to the best of its runs.
"""

import argparse
import json
import math
from dataclasses import fields, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import common, firm_days
from hheda_core import Instance, Options, read_instance, solve
from hheda_core.model.plan import price_of
from hheda_core.solvers.compiling import compile_kernels
from hheda_core.solvers.plus.search import HHEDA_PLUS, prepare
from hheda_core.solvers.plus.tuning import tuning_for
from hheda_core.solvers.registry import DEFAULT_ALGORITHM
from hheda_core.solvers.runner import Search
from hheda_core.system.settings import cores

LEVELS = (95, 98, 100)
SMALL = ("firms/wholesaler", "grocer", "brewery", "pharmacy", "days/two_depots")
CHANGES: dict[str, dict[str, Any]] = {
    "one start": {"start_length": 1e9},
    "no high price at the top": {"dear_top": 0},
    "a fixed price for a miss": {"follows_goal": False},
    "no overloading": {"overloads": False},
    "no timely neighbours": {"timely": 0},
    "no recombination": {"partners": 0},
    "θ = 1": {"theta": 1},
    "α = 0.01": {"alpha": 0.01},
    "n = 30": {"repeats": 30},
}
_OPTIONS = {field.name for field in fields(Options)}
_CHANGED, _WORST = 0.3, 10.0
"""The share of runs that have each change, and the most that one run counts, in percent."""


class Trial(NamedTuple):
    day: str
    """A folder, a file, or a firm with any doors and seed, as in grocer:600:1."""
    seed: int
    changes: tuple[str, ...] = ()


@cache
def day_of(folder: Path, name: str) -> Instance:
    firm, *numbers = name.split(":")
    if firm in firm_days.FIRMS:
        return firm_days.invent(firm, *map(int, numbers))
    path = folder / name
    return common.read_day(path) if path.is_dir() else read_instance(path)


def attempt(folder: Path, base: Options, trial: Trial) -> list[float]:
    """The cost at each of `LEVELS`."""
    day = day_of(folder, trial.day)
    changes: dict[str, Any] = {}
    for name in trial.changes:
        changes |= CHANGES[name]
    own = {name: changes.pop(name) for name in _OPTIONS & changes.keys()}
    cap = math.inf if trial.day.startswith("days/") else None  # as their best known plans have
    options = replace(base, seed=trial.seed, max_late=cap, **own)
    tuning = replace(tuning_for(options.problem(day)), **changes)
    tuned = replace(HHEDA_PLUS, prepare=partial(prepare, tuning=tuning))
    plans = Search(day, options, algorithm=tuned).run().plans
    return _at_levels([(plan.on_time, price_of(plan)) for plan in plans], day.size)


def _at_levels(points: list[tuple[int, float]], size: int) -> list[float]:
    return [
        min((cost for on_time, cost in points if 100 * on_time >= level * size), default=math.inf)
        for level in LEVELS
    ]


def _best_known(folder: Path, name: str, found: np.ndarray) -> np.ndarray:
    """At a level that has none, the best that was found."""
    best, path = found.min(axis=0), folder / name / "best.json"
    for plan in json.loads(path.read_bytes())["plans"][::-1] if path.exists() else ():
        needed = np.ceil(np.array(LEVELS) * day_of(folder, name).size / 100)
        best[needed == plan["on_time"]] = plan["cost"]
    return np.asarray(best)


def _curves(folder: Path, trials: list[Trial], costs: np.ndarray) -> None:
    rows = []
    for name in dict.fromkeys(trial.day for trial in trials):
        own = costs[[trial.day == name for trial in trials]]
        over = 100 * (own / _best_known(folder, name, own) - 1)
        steps = own[:, 1] - own[:, 0]
        spread = 100 * np.ptp(steps) / own[:, 0].mean()
        cells = (
            f"{cost:,.0f} ({gap:+z.2f}%)"
            for cost, gap in zip(own.mean(0), over.mean(0), strict=True)
        )
        step = f"{steps.min():,.0f} to {steps.max():,.0f} ({spread:.2f}%)"
        rows.append([name, *cells, f"{over.mean():+z.2f}%", step, own.min(axis=0).round(1)])
    levels = (f"{level}%" for level in LEVELS)
    common.print_table(["day", *levels, "mean", "from 95% to 98%", "least"], rows)


def _parts(trials: list[Trial], costs: np.ndarray) -> None:
    """Each run has several changes, and least squares tell their effects apart."""
    days = np.array([[trial.day == day for day in {one.day for one in trials}] for trial in trials])
    best = np.array([costs[own].min(axis=0) for own in days.T])[days.argmax(axis=1)]
    over = np.minimum(100 * (costs / best - 1), _WORST).mean(axis=1)
    names = [name for name in CHANGES if any(name in trial.changes for trial in trials)]
    design = (
        np.hstack([[[name in trial.changes for name in names] for trial in trials], days]) * 1.0
    )
    effects, (squares,), *_ = np.linalg.lstsq(design, over)
    variance = squares / (len(trials) - design.shape[1])
    errors = np.sqrt(variance * np.diag(np.linalg.inv(design.T @ design)))
    rows = zip(names, effects, errors, strict=False)
    common.print_table(["change", "% dearer"], ([n, f"{x:+.2f} ± {e:.2f}"] for n, x, e in rows))


def _traffic() -> None:
    days = (
        firm_days.invent(firm, 1000, 0, n) for firm in ("grocer", "every rule") for n in (2, 100)
    )
    runs = (solve(day, Options(generations=10)) for day in days)
    rows = ([r.instance.name, len(r.instance.traffic), f"{r.search_seconds:.2f}"] for r in runs)
    common.print_table(["day", "periods", "seconds for ten generations"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", default=SMALL, metavar="DAY")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=6)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--parts", nargs="*", choices=list(CHANGES), help="all, if none is named")
    parser.add_argument("--traffic", action="store_true", help="time its periods instead")
    flags, random = parser.parse_args(), np.random.default_rng(0)
    if flags.traffic:
        _traffic()
        return
    parts = [] if flags.parts is None else flags.parts or list(CHANGES)
    trials = [
        Trial(day, seed, tuple(name for name in parts if random.random() < _CHANGED))
        for day in flags.only
        for seed in range(1, flags.seeds + 1)
    ]
    options = Options(objective="cost", seconds=flags.seconds, threads=flags.threads)
    for day in flags.only:
        compile_kernels(DEFAULT_ALGORITHM, options.problem(day_of(flags.folder, day)))
    work, workers = partial(attempt, flags.folder, options), max(cores() // flags.threads, 1)
    costs = np.array(common.in_parallel(work, trials, workers))
    if parts:
        _parts(trials, costs)
    else:
        _curves(flags.folder, trials, costs)


if __name__ == "__main__":
    main()
