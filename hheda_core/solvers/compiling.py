"""Compiling the kernels before a search's clock starts, and how far that has come."""

import contextlib
import gc
import math
import os
import subprocess
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numba.core import event

from hheda_core.kernels.compiler.cache import kernel_folder
from hheda_core.kernels.front import merge
from hheda_core.kernels.problem_data import has_joined_orders
from hheda_core.kernels.replay import Replayer
from hheda_core.kernels.scoring import Scorer, front_for
from hheda_core.model.delays import TYPICAL
from hheda_core.model.fleet import VehicleType
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, numbered
from hheda_core.model.problem import Problem
from hheda_core.model.traffic import traffic_of
from hheda_core.model.travel import Tables
from hheda_core.solvers.giving_way import can_bind
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS, DEFAULT_ALGORITHM, PUBLISHED_ALGORITHM


class Variant(NamedTuple):
    """An algorithm's kernels for one set of rules. Each is compiled by itself."""

    algorithm: str = DEFAULT_ALGORITHM
    day: str = "plain"
    """Or "fleet", or "timed" for a plain search whose plans get their departures picked."""
    traffic: bool = False
    delays: bool = False
    spells: bool = False
    joined: bool = False
    """Of a plain search, whose stops stand for several orders."""

    @property
    def mark(self) -> Path | None:
        """It is there once the disk cache holds all that a page may call."""
        return (folder := kernel_folder()) and folder / "-".join(map(str, ("done", *self)))


USUAL = (
    Variant(),
    Variant(day="fleet"),
    Variant(joined=True),
    Variant(PUBLISHED_ALGORITHM),
    Variant(day="timed"),
    Variant(day="fleet", delays=True),
    Variant(day="fleet", traffic=True),
    Variant(day="fleet", traffic=True, delays=True),
)
"""The likeliest first."""

_locks: defaultdict[Variant, threading.RLock] = defaultdict(threading.RLock)
_ready: set[Variant] = set()
_shares: defaultdict[Variant, float] = defaultdict(float)


def _variants(algorithm: str, problem: Problem | None) -> list[Variant]:
    if problem is None or not problem.fleet_rules:
        day = "plain" if problem is None or problem.is_plain else "timed"
        return [Variant(algorithm, day, joined=bool(problem and has_joined_orders(problem)))]
    spells = any(kind.counts_driving for kind in problem.fleet.types)
    own = Variant(algorithm, "fleet", bool(problem.instance.traffic), bool(problem.delays), spells)
    # Where the cap may give way, that is settled by searches without delays.
    return [own._replace(delays=False)] * (own.delays and can_bind(problem)) + [own]


def share_compiled(algorithm: str, problem: Problem | None = None) -> float:
    return float(np.mean([_shares[variant] for variant in _variants(algorithm, problem)]))


def compile_kernels(
    algorithm: str, problem: Problem | None = None, elsewhere: bool = False
) -> None:
    """What the problem needs, or else a plain day. With the disk cache filled this is quick.

    `elsewhere` has another process fill it: compiling holds the GIL, and would stall a server.
    """
    for variant in _variants(algorithm, problem):
        with _locks[variant]:
            if elsewhere and variant not in _ready:
                fill_elsewhere(variant)
            if variant not in _ready:
                _search_a_tiny_day(variant, partial(_shares.__setitem__, variant))
                _ready.add(variant)
                _shares[variant] = 1


def warm_up() -> None:
    """Fill the disk cache while the first visitor looks around. Only plain days' are loaded."""
    for variant in USUAL:
        fill_elsewhere(variant)
        if variant.day == "plain" and not variant.joined:
            compile_kernels(variant.algorithm)


def shares_while_compiling(algorithm: str, problem: Problem | None = None) -> Iterator[float]:
    """A few times a second, until another process has compiled it and this one has loaded it."""
    worker = threading.Thread(target=compile_kernels, args=(algorithm, problem, True), daemon=True)
    worker.start()
    worker.join(0.2)
    while worker.is_alive():
        yield share_compiled(algorithm, problem)
        worker.join(0.2)


def fill_elsewhere(variant: Variant) -> None:
    with _locks[variant]:
        if (mark := variant.mark) and mark.parent.is_dir() and not mark.exists():
            script = f"from {__name__} import Variant, fill; fill({variant!r})"
            command = [sys.executable, "-c", script]
            with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=mark.parent) as child:
                for line in child.stdout or ():
                    _shares[variant] = float(line)


def fill(variant: Variant) -> None:
    """In a process of its own, which prints the share done, and ends when nobody reads that."""
    if hasattr(os, "nice"):
        os.nice(10)
    with contextlib.suppress(KeyboardInterrupt, OSError):
        problem, plan = _search_a_tiny_day(
            variant, lambda share: os.write(1, f"{share}\n".encode())
        )
        Replayer(problem, TYPICAL).replay(plan)
        if mark := variant.mark:
            mark.touch()


class _Counter(event.Listener):  # type: ignore[misc]
    def __init__(self, tell: Callable[[float], object]) -> None:
        self._tell, self._compiled = tell, 0

    def on_start(self, _happening: object) -> None:
        pass

    def on_end(self, _happening: object) -> None:
        """A variant has from 50 to 150 functions, and the largest comes last."""
        self._compiled += 1
        self._tell(1 - math.exp(-self._compiled / 80))


def _search_a_tiny_day(variant: Variant, tell: Callable[[float], object]) -> tuple[Problem, Plan]:
    algorithm, tables = ALGORITHMS[variant.algorithm], Tables(np.ones((3, 3)), np.ones((3, 3)))
    traffic = traffic_of([(0, 1, 2)] * variant.traffic)
    tiny = Instance(name="", ids=("0", "1", "2"), coordinates=None, travel=tables, traffic=traffic)
    tiny = replace(tiny, fleet=(VehicleType(max_driving=9),) * variant.spells)
    tiny = replace(tiny, orders=(0, 2, 1) * variant.joined)
    task = Options(
        algorithm=variant.algorithm,
        rules=algorithm.rules[0],
        objective="cost" if variant.day == "fleet" else "distance",
        cost_per_hour=None if variant.day == "plain" else 1,
        delays=TYPICAL if variant.delays else None,
    ).task(tiny)
    with contextlib.ExitStack() as stack:
        stack.enter_context(event.install_listener("numba:compile", _Counter(tell)))
        if gc.isenabled():  # the compiler makes millions of objects, and keeps most
            stack.callback(gc.enable)
            gc.disable()
        plan = Scorer(task.problem).plan(numbered([[1, 2]]))
        front = front_for(task.problem, [plan])
        algorithm.prepare(task)(front, 0).run_generation()
        merge(front, front_for(task.problem))
    return task.problem, plan
