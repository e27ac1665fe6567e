"""Compiling the kernels before a search's clock starts, and how far that has come."""

import contextlib
import os
import subprocess
import sys
import threading
from collections import defaultdict
from typing import Any

import numpy as np
from numba.core import event

from hheda_core.kernels.cache import SHARED, family_of, kernel_folder
from hheda_core.kernels.front import merge, new_front
from hheda_core.kernels.jit import DECORATED
from hheda_core.kernels.scoring import plan_from_duties, trace_of
from hheda_core.model.instance import Instance
from hheda_core.model.plan import numbered
from hheda_core.model.travel import Tables
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS

_locks: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
_ready: set[str] = set()
_compiled: set[object] = set()
_share_elsewhere: dict[str, float] = {}


class _Counter(event.Listener):  # type: ignore[misc]
    def on_start(self, happening: Any) -> None:
        pass

    def on_end(self, happening: Any) -> None:
        _compiled.add(happening.data["dispatcher"].py_func)


def _family(algorithm: str) -> str:
    return family_of(ALGORITHMS[algorithm].module)


def is_compiled(algorithm: str) -> bool:
    return _family(algorithm) in _ready


def share_compiled(algorithm: str) -> float:
    family = _family(algorithm)
    needed = [f for f in DECORATED if family_of(f.__module__) in (family, SHARED)]
    here = sum(function in _compiled for function in needed) / len(needed)
    return max(here, _share_elsewhere.get(family, 0.0))


def compile_kernels(algorithm: str, elsewhere: bool = False) -> None:
    """With the disk cache filled this is quick.

    `elsewhere` has another process fill it: compiling holds the GIL, and would stall a server.
    """
    family = _family(algorithm)
    with _locks[family]:
        if family in _ready:
            return
        folder = kernel_folder(family)
        mark = folder and folder / "done"
        if elsewhere and mark and mark.parent.is_dir() and not mark.exists():
            command = [sys.executable, "-c", f"import {__name__} as c; c.report({algorithm!r})"]
            with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=mark.parent) as child:
                for line in child.stdout or ():
                    _share_elsewhere[family] = float(line)
        with event.install_listener("numba:compile", _Counter()):
            _run_every_kernel(algorithm)
        _ready.add(family)
        if mark:
            with contextlib.suppress(OSError):
                mark.touch()


def report(algorithm: str) -> None:
    """Compile, printing the share done."""
    worker = threading.Thread(target=compile_kernels, args=(algorithm,))
    worker.start()
    with contextlib.suppress(KeyboardInterrupt, BrokenPipeError):
        while worker.is_alive():
            os.write(1, f"{share_compiled(algorithm)}\n".encode())
            worker.join(0.3)


def _run_every_kernel(name: str) -> None:
    algorithm, tables = ALGORITHMS[name], Tables(np.ones((3, 3)), np.ones((3, 3)))
    tiny = Instance(name="", ids=("0", "1", "2"), coordinates=None, travel=tables)
    options = Options(algorithm=name, rules=algorithm.rules[0])
    task, front = options.task(tiny), new_front(2)
    algorithm.prepare(task)(front, 0).run_generation()
    if algorithm.compile_rest:
        algorithm.compile_rest(task)
    merge(front, new_front(2))
    trace_of(options.problem(tiny), plan_from_duties(task.problem, numbered([[1, 2]])))
