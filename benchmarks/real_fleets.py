"""Days with a fleet or with rates: the all-on-time plan, while the whole curve is drawn.

The folder holds days/, fleets/, instances/ and published/.
"""

import argparse
import csv
import json
import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks import common, fleet_peer
from hheda_core import Instance, Options, Plan, evaluate, read_instance, solve
from hheda_core.model.plan import price_of
from hheda_core.solvers.compiling import compile_kernels
from hheda_core.solvers.registry import DEFAULT_ALGORITHM
from hheda_core.system.settings import cores

DAYS = ("linen", "linen_no_breaks", "two_depots")
PER_VEHICLE = 2000


class Case(NamedTuple):
    instance: Instance
    options: Options
    best: float
    vehicles: int


def days(folder: Path) -> list[Case]:
    cases = []
    for day in (folder / "days" / name for name in DAYS):
        best = json.loads((day / "best.json").read_bytes())["plans"][-1]
        options = Options(objective="cost", max_late=math.inf, seconds=20)
        cases.append(Case(common.read_day(day), options, best["cost"], len(best["duties"])))
    return cases


def published(folder: Path) -> list[Case]:
    files = [(path, path.with_suffix(".sol")) for path in sorted(folder.glob("fleets/*.vrp"))]
    files.append((folder / "instances/jd200_1.vrpsdptw", folder / "published/jd200_1.sol"))
    cases = []
    for path, solution in files:
        instance = read_instance(path)
        has_rates = Options().problem(instance).fleet.has_rates
        options = Options(objective="cost" if has_rates else "distance", seconds=30)
        (best,) = evaluate(instance, solution, options).plans
        cases.append(Case(instance, options, price_of(best), best.vehicles))
    return cases


def vehicles(folder: Path) -> list[Case]:
    cases = []
    for row in csv.DictReader((folder / "published/wang_chen.csv").read_text().splitlines()):
        instance, count = common.load(folder / "instances", row["instance"]), int(row["vehicles"])
        options = Options(
            objective="cost",
            cost_per_vehicle=PER_VEHICLE,
            cost_per_km=1,
            seconds=0.3 * instance.size,
        )
        cases.append(Case(instance, options, PER_VEHICLE * count + float(row["distance"]), count))
    return cases


def attempt(by_peer: bool, task: tuple[Case, int]) -> Plan | None:
    (instance, options, *_), seed = task
    if by_peer:
        plan = fleet_peer.all_on_time(options.problem(instance), options.time_limit, seed)
    else:
        plan = solve(instance, replace(options, seed=seed)).plans[-1]
    return plan if plan and plan.feasible and plan.on_time == instance.size else None


def main() -> None:
    sets = {function.__name__: function for function in (days, published, vehicles)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("set", choices=list(sets))
    parser.add_argument("--pyvrp", action="store_true", help="in place of HHEDA+, on the days")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--workers", type=int, default=cores())
    flags = parser.parse_args()
    cases, seeds = sets[flags.set](flags.folder), range(1, flags.seeds + 1)
    compile_kernels(DEFAULT_ALGORITHM, cases[0].options.problem(cases[0].instance))
    if flags.pyvrp:  # it knows no traffic, and the day that has some has breaks too
        cases = [case for case in cases if not case.instance.traffic]
    tasks = [(case, seed) for case in cases for seed in seeds]
    plans = iter(common.in_parallel(partial(attempt, flags.pyvrp), tasks, flags.workers))
    rows, extras = [], []
    for case in cases:
        own = [next(plans) for _ in seeds]
        over = [100 * (price_of(plan) / case.best - 1) if plan else math.inf for plan in own]
        used = ", ".join(str(plan.vehicles) if plan else "none" for plan in own)
        each = ", ".join(f"{extra:z.2f}" for extra in over)
        rows.append([case.instance.name, f"{mean(over):z.2f}", each, used, case.vehicles])
        extras += over
    common.print_table(["day", "% over the best known", "by seed", "vehicles", "of the best"], rows)
    print(f"Mean: {mean(extras):z.2f}%")


if __name__ == "__main__":
    main()
