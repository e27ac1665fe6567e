"""Finding instances and their best known fronts, and printing tables."""

import argparse
import csv
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import TypeVar

from hheda_core import Instance, Run, read_instance
from hheda_core.analysis.measures import Points
from hheda_core.solvers.compiling import compile_kernels
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.system.settings import cores

SIX = ["cdp101", "cdp201", "rdp101", "rdp201", "rcdp101", "rcdp201"]
CAPACITIES = {"tenerife150": 638}
"""Of the stop lists, which hold none."""

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def parser(description: str | None, seconds: float, seeds: int) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(description=description)
    flags.add_argument("folder", type=Path, help="of instances; best known fronts are in ../fronts")
    flags.add_argument("--only", nargs="+", default=SIX, metavar="NAME")
    flags.add_argument("--rules", default="planner")
    flags.add_argument("--seconds", type=float, default=seconds)
    flags.add_argument("--seeds", type=int, default=seeds)
    flags.add_argument("--workers", type=int, default=cores())
    return flags


@cache
def load(folder: Path, name: str) -> Instance:
    files = (path for path in sorted(folder.iterdir()) if path.suffix != ".sol")
    path = next(path for path in files if path.stem == name)
    km, minutes = path.with_suffix(".km.csv"), path.with_suffix(".minutes.csv")
    if km.exists():
        return read_instance(path, capacity=CAPACITIES.get(name), distances=km, durations=minutes)
    return read_instance(path)


def read_day(folder: Path) -> Instance:
    """From its stops.csv, its fleet.csv and any traffic.csv."""
    traffic = next(folder.glob("traffic.csv"), None)
    instance = read_instance(folder / "stops.csv", fleet=folder / "fleet.csv", traffic=traffic)
    return replace(instance, name=folder.name)


def best_known(folder: Path, name: str, rules: str) -> Points:
    path = folder.parent / "fronts" / f"{name}.{rules}.csv"
    rows = csv.DictReader(path.read_text().splitlines() if path.exists() else [])
    return [(int(row["on_time"]), float(row["distance"])) for row in rows]


def best_of(fronts: Iterable[Points]) -> Points:
    """The points that no other beats."""
    best: list[tuple[int, float]] = []
    for level, distance in sorted(chain(*fronts), key=lambda point: (-point[0], point[1])):
        if not best or distance < best[-1][1]:
            best.append((level, distance))
    return best[::-1]


def points_of(run: Run) -> Points:
    return [(plan.on_time, plan.distance) for plan in run.plans]


def in_parallel(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], workers: int
) -> list[Outcome]:
    for algorithm in ALGORITHMS:
        compile_kernels(algorithm)
    with ProcessPoolExecutor(workers) as pool:
        return list(pool.map(work, tasks))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in chain([headings, ["---"] * len(headings)], rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)
