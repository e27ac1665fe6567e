"""Compiling the kernels before a search's clock starts, and how far that has come."""

import contextlib
import os
import subprocess
import sys
import threading
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.core import event

from hheda_core.kernels.cache import SHARED, family_of, kernel_folder
from hheda_core.kernels.front import merge
from hheda_core.kernels.jit import DECORATED
from hheda_core.kernels.replay import Replayer
from hheda_core.kernels.scoring import Scorer, front_for, trace_of
from hheda_core.model.delays import TYPICAL
from hheda_core.model.instance import Instance
from hheda_core.model.plan import numbered
from hheda_core.model.problem import Problem
from hheda_core.model.travel import Tables
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS

_locks: defaultdict[tuple[str, str], threading.Lock] = defaultdict(threading.Lock)
_ready: set[tuple[str, str]] = set()
_compiled: set[object] = set()
_share_elsewhere: dict[tuple[str, str], float] = {}


class _Counter(event.Listener):  # type: ignore[misc]
    def on_start(self, happening: Any) -> None:
        pass

    def on_end(self, happening: Any) -> None:
        _compiled.add(happening.data["dispatcher"].py_func)


class _Need(NamedTuple):
    """What a search has to have compiled."""

    algorithm: str
    variant: str
    """"plain", "fleet", or "timed" for a plain search whose plans get their departures picked."""

    @staticmethod
    def of(algorithm: str, problem: Problem | None) -> "_Need":
        if problem is None or problem.is_plain:
            return _Need(algorithm, "plain")
        return _Need(algorithm, "fleet" if problem.fleet_rules else "timed")

    @property
    def module(self) -> str:
        return ALGORITHMS[self.algorithm].module

    @property
    def family(self) -> str:
        return family_of(self.module)

    @property
    def key(self) -> tuple[str, str]:
        return self.module, self.variant

    @property
    def share(self) -> float:
        needed = list(filter(self._may_include, DECORATED))
        here = sum(function in _compiled for function in needed) / len(needed)
        return max(here, _share_elsewhere.get(self.key, 0.0))

    def _may_include(self, function: Callable[..., Any]) -> bool:
        module = function.__module__
        if self.variant == "fleet":
            return ".fleet." in module
        is_anothers = module != self.module and any(module == a.module for a in ALGORITHMS.values())
        return not (is_anothers or ".fleet." in module) and family_of(module) in (
            self.family,
            SHARED,
        )


def is_compiled(algorithm: str, problem: Problem | None = None) -> bool:
    return _Need.of(algorithm, problem).key in _ready


def share_compiled(algorithm: str, problem: Problem | None = None) -> float:
    return _Need.of(algorithm, problem).share


def compile_kernels(
    algorithm: str, problem: Problem | None = None, elsewhere: bool = False
) -> None:
    """What the problem needs, or else a plain day. With the disk cache filled this is quick.

    `elsewhere` has another process fill it: compiling holds the GIL, and would stall a server.
    """
    _compile(_Need.of(algorithm, problem), elsewhere)


def _compile(need: _Need, elsewhere: bool = False) -> None:
    with _locks[need.key]:
        if need.key in _ready:
            return
        folder = kernel_folder(need.family)
        mark = folder and folder / "-".join(("done", *need.key))
        if elsewhere and mark and mark.parent.is_dir() and not mark.exists():
            command = [sys.executable, "-c", f"import {__name__} as c; c.report{tuple(need)!r}"]
            with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=mark.parent) as child:
                for line in child.stdout or ():
                    _share_elsewhere[need.key] = float(line)
        with event.install_listener("numba:compile", _Counter()):
            _run_every_kernel(need)
        _ready.add(need.key)
        if mark:
            with contextlib.suppress(OSError):
                mark.touch()


def report(algorithm: str, variant: str) -> None:
    """Compile, printing the share done."""
    need = _Need(algorithm, variant)
    worker = threading.Thread(target=_compile, args=(need,))
    worker.start()
    with contextlib.suppress(KeyboardInterrupt, BrokenPipeError):
        while worker.is_alive():
            os.write(1, f"{need.share}\n".encode())
            worker.join(0.3)


def _run_every_kernel(need: _Need) -> None:
    algorithm, tables = ALGORITHMS[need.algorithm], Tables(np.ones((3, 3)), np.ones((3, 3)))
    tiny = Instance(name="", ids=("0", "1", "2"), coordinates=None, travel=tables)
    options = Options(
        algorithm=need.algorithm,
        rules=algorithm.rules[0],
        objective="cost" if need.variant == "fleet" else "distance",
        cost_per_hour=None if need.variant == "plain" else 1,
    )
    task = options.task(tiny)
    plan = Scorer(task.asked).plan(numbered([[1, 2]]))
    front = front_for(task.asked, [plan])
    for_fleet = algorithm.prepare_for_fleet if need.variant == "fleet" else None
    (for_fleet or algorithm.prepare)(task)(front, 0).run_generation()
    if algorithm.compile_rest and not for_fleet:
        algorithm.compile_rest(task)
    merge(front, front_for(task.asked))
    trace_of(task.asked, plan)
    Replayer(task.asked, TYPICAL).replay(plan)
