"""What keeping usual drivers costs from one day to the next, and how much a re-plan moves."""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import common
from hheda_core import Instance, Options, Plan, Run, read_instance, solve
from hheda_core.analysis.decision import at_least_as_punctual
from hheda_core.analysis.replanning import baseline_of
from hheda_core.analysis.usual import FIRMNESS, regulars_in, usual_vehicles
from hheda_core.inputs.plans.usual import served_in, with_usual
from hheda_core.model.plan import departures_of, price_of
from hheda_core.solvers.whole_day import search_for

Figures = dict[tuple[str, int], tuple[float, ...]]
LEVELS = (95, 100)


def _day(folder: Path, name: str) -> Instance:
    return read_instance(folder / f"{name}.csv", fleet=folder / "fleet.csv")


def _at(run: Run, level: int) -> Plan:
    return at_least_as_punctual(run.plans, level) or run.plans[-1]


def _figures(run: Run, level: int, free: Run) -> tuple[float, ...]:
    plan = _at(run, level)
    served, changed = regulars_in(run.instance, usual_vehicles(run.problem, run.baseline), plan)
    said = min((price for at, price in run.without_usual if at >= plan.on_time), default=np.inf)
    extras = (max(price_of(plan) / said, 1), price_of(plan) / price_of(_at(free, level)))
    return len(changed), served, *(100 * (extra - 1) for extra in extras)


def measure(folder: Path, seconds: float, seed: int) -> Figures:
    """By the case and the level: who changes, of how many, and the extra cost as said and found."""
    options, figures = Options(seconds=seconds, seed=seed), Figures()
    monday, tuesday = _day(folder, "orders"), _day(folder, "tuesday")
    first, free = solve(monday, options), solve(tuesday, options)
    driven = _at(first, 95)
    usual = with_usual(tuesday, served_in(monday, driven))
    for firmness in FIRMNESS:
        run = solve(usual, replace(options, keep_drivers=firmness))
        figures |= {(f"Tuesday, {firmness}", at): _figures(run, at, free) for at in LEVELS}
    stop = int(np.random.default_rng(seed).integers(1, monday.size + 1))
    opens, closes = monday.opens.copy(), monday.closes.copy()
    opens[stop], closes[stop] = (13 * 60, 14 * 60) if opens[stop] < 11 * 60 else (7 * 60, 8 * 60)
    changed = replace(monday, opens=opens, closes=closes)
    baseline = baseline_of(monday, driven.duties, departures_of(driven))
    again = search_for(changed, options, None, baseline).run()
    return figures | {
        ("Monday, one window changed", 95): _figures(again, 95, solve(changed, options))
    }


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("folder", type=Path, help="with orders.csv, tuesday.csv and fleet.csv")
    flags.add_argument("--seconds", type=float, default=10)
    flags.add_argument("--seeds", type=int, default=6)
    flags.add_argument("--workers", type=int, default=2)
    asked = flags.parse_args()
    seeds = range(1, asked.seeds + 1)
    found = common.in_parallel(partial(measure, asked.folder, asked.seconds), seeds, asked.workers)
    rows = []
    for case, level in found[0]:
        changed, served, said, extra = np.array([one[case, level] for one in found]).T
        rows.append(
            [
                case,
                f"{level}%",
                f"{changed.mean():.1f} of {served.mean():.0f} ({changed.max():.0f})",
                f"{extra.mean():+.1f}% ({extra.max():+.1f}%)",
                f"{said.mean():+.1f}%",
            ]
        )
    common.print_table(["Day", "On time", "Change driver (most)", "Extra (most)", "As said"], rows)


if __name__ == "__main__":
    main()
