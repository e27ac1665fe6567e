"""Compiling the kernels before a search's clock starts, and how far that has come."""

import contextlib
import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import numpy as np
from numba.core import event

from hheda_core.jit import DECORATED, kernel_folder
from hheda_core.model.front import PlanReader, merge, new_front
from hheda_core.model.instance import Instance
from hheda_core.model.options import Options
from hheda_core.model.plan import tour_of
from hheda_core.model.rules import mark_missed, new_problem
from hheda_core.model.travel import Tables
from hheda_core.paper.search import PaperSearch
from hheda_core.plus.anneal import loosen_missed
from hheda_core.plus.search import Commons, PlusSearch
from hheda_core.plus.tuning import Tuning

_NOT_NEEDED = {
    "plus": ("paper.moves", "paper.scores", "paper.search", "paper.trial"),
    "paper": ("plus.",),
}
_locks = {family: threading.Lock() for family in _NOT_NEEDED}
_ready: set[str] = set()
_compiled: set[object] = set()
_share_elsewhere: dict[str, float] = {}


class _Counter(event.Listener):  # type: ignore[misc]
    def on_start(self, happening: Any) -> None:
        pass

    def on_end(self, happening: Any) -> None:
        _compiled.add(happening.data["dispatcher"].py_func)


def _family(algorithm: str) -> str:
    return "plus" if algorithm == "hheda-plus" else "paper"


def is_compiled(algorithm: str) -> bool:
    return _family(algorithm) in _ready


def share_compiled(algorithm: str) -> float:
    family = _family(algorithm)
    needed = [f for f in DECORATED if not any(p in f.__module__ for p in _NOT_NEEDED[family])]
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
        mark = Path(kernel_folder(), f"{family}.done") if kernel_folder() else None
        if elsewhere and mark and not mark.exists():
            command = [sys.executable, "-c", f"import {__name__} as c; c.report({algorithm!r})"]
            with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=mark.parent) as child:
                for line in child.stdout or ():
                    _share_elsewhere[family] = float(line)
        with event.install_listener("numba:compile", _Counter()):
            _run_every_kernel(Options(algorithm=algorithm))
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


def _run_every_kernel(options: Options) -> None:
    problem, front = new_problem(_tiny_instance(), options), new_front(2)
    halt = np.zeros(1, np.bool_)
    if _family(options.algorithm) == "paper":
        PaperSearch(problem, options, front, halt).run_generation()
    else:
        search = PlusSearch(Commons(problem, True, Tuning()), options, front, halt)
        search.run_generation()
        loosen_missed(problem, search.near.draft, search.near.saved)
    merge(front, new_front(2))
    mark_missed(problem, tour_of(PlanReader(problem).read(front)[0]), np.zeros(3, np.bool_))


def _tiny_instance() -> Instance:
    zeros = np.zeros(3)
    return Instance(
        name="",
        ids=("0", "1", "2"),
        names=("", "", ""),
        coordinates=None,
        delivery=zeros,
        pickup=zeros,
        opens=zeros,
        closes=zeros + 9,
        service=zeros,
        travel=Tables(np.ones((3, 3)), np.ones((3, 3))),
    )
