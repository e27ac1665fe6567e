"""A search of 5,000 stops, without the dashboard: its first curve, its memory, and Stop."""

import argparse
import multiprocessing
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import psutil

from benchmarks import common
from benchmarks.firm_days import invent
from benchmarks.scale import peak_megabytes, timed
from hheda_core import (
    Instance,
    NoPlanError,
    Options,
    export_plan,
    load_run,
    read_instance,
    save_run,
)
from hheda_core.model.delays import TYPICAL
from hheda_core.model.plan import punctuality_of
from hheda_core.model.travel import Estimate
from hheda_core.solvers.compiling import compile_kernels
from hheda_core.solvers.runner import Progress, Search
from sample_data.generate import planar

CASES = {
    "HHEDA+, x and y": (False, Options()),
    "HHEDA+, degrees": (True, Options()),
    "HHEDA+ by cost, degrees": (True, Options(objective="cost", cost_per_km=1, cost_per_hour=20)),
    "HHEDA+, every rule": (None, Options()),
    "HHEDA+, every rule and delays": (None, Options(delays=TYPICAL)),
    "HHEDA, degrees": (True, Options(algorithm="hheda")),
}
STOP_AFTER = 0.01, 0.1, 0.3, 0.6, 1, 2, 4


def day(folder: Path, stops: int, in_degrees: bool | None) -> Instance:
    if in_degrees is None:
        return invent("every rule", stops, periods=2)
    (path := folder / "day.txt").write_text(planar("day", stops, 0.5))
    instance = read_instance(path)
    if not in_degrees or instance.coordinates is None:
        return instance
    points, travel = instance.coordinates / 1000, Estimate(1.3, 9)
    return replace(instance, coordinates=points, geographic=True, travel=travel)


def stop_delay(instance: Instance, options: Options, after: float) -> float:
    search, began = Search(instance, options), time.monotonic()
    threading.Timer(after, search.stop).start()
    with suppress(NoPlanError):  # it had not found one yet
        search.run(lambda _: None)
    return time.monotonic() - began - after


def measure(case: str, stops: int, seconds: float, folder: Path) -> list[str]:
    instance, options = day(folder, stops, CASES[case][0]), replace(CASES[case][1], seconds=seconds)
    compile_kernels(options.algorithm, options.problem(instance))
    seen: list[tuple[float, list[float]]] = []

    def watch(progress: Progress) -> None:
        seen.append((progress.run.search_seconds, list(map(punctuality_of, progress.run.plans))))

    run = Search(instance, options).run(watch)
    memory, tenth = peak_megabytes(psutil.Process()), stops / 10
    save_run(run, folder / "run.json")

    def spans(counts: list[float]) -> bool:
        """From near the last front's cheap end to all on time, with no hole over a tenth."""
        steps = pairwise([punctuality_of(run.plans[0]), *counts])
        return counts[-1:] >= [stops * (0.99 if options.delays else 1)] and all(
            high - low <= tenth for low, high in steps
        )

    curve = next((f"{moment:.1f} s" for moment, counts in seen if spans(counts)), "never")
    slowest = max(stop_delay(instance, options, after) for after in STOP_AFTER)
    ends = " to ".join(f"{punctuality_of(run.plans[at]) / stops:.1%}" for at in (0, -1))
    return [case, curve, f"{len(run.plans):,}, {ends}", f"{memory} MB", f"{slowest:.2f} s"]


def reopen(folder: Path) -> list[str]:
    def work() -> None:
        run = load_run(folder / "run.json")
        export_plan(run, run.plans[-1], folder / "plan.csv")

    return [f"{timed(work):.1f} s, {peak_megabytes(psutil.Process())} MB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stops", type=int, default=5000)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--only", nargs="+", choices=list(CASES), default=list(CASES))
    flags, rows = parser.parse_args(), []
    # A fresh process for each figure of memory.
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with pool, tempfile.TemporaryDirectory() as name:
        for case in flags.only:
            in_degrees, options = CASES[case]
            problem = options.problem(day(Path(name), 20, in_degrees))
            compile_kernels(options.algorithm, problem)
            row = pool.submit(measure, case, flags.stops, flags.seconds, Path(name)).result()
            rows.append(row + pool.submit(reopen, Path(name)).result())
    headings = "curve from end to end", "plans", "peak memory", "slowest Stop", "open and export"
    common.print_table(["search", *headings], rows)


if __name__ == "__main__":
    main()
