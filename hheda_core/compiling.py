"""Compiling the kernels before a search's clock starts, and how far that has come."""

import threading
from typing import Any

import numpy as np
from numba.core import event

from hheda_core.jit import DECORATED
from hheda_core.model.front import PlanReader, merge, new_front
from hheda_core.model.instance import Instance
from hheda_core.model.options import Options
from hheda_core.model.rules import new_problem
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
    skipped = _NOT_NEEDED[_family(algorithm)]
    needed = [f for f in DECORATED if not any(part in f.__module__ for part in skipped)]
    return sum(function in _compiled for function in needed) / len(needed)


def compile_kernels(algorithm: str) -> None:
    """Run every kernel once on a tiny instance. With the disk cache filled this is quick."""
    family = _family(algorithm)
    with _locks[family]:
        if family in _ready:
            return
        options = Options(algorithm=algorithm)
        problem, front = new_problem(_tiny_instance(), options), new_front(2)
        halt = np.zeros(1, np.bool_)
        with event.install_listener("numba:compile", _Counter()):
            if family == "paper":
                PaperSearch(problem, options, front, halt).run_generation()
            else:
                search = PlusSearch(Commons(problem, True, Tuning()), options, front, halt)
                search.run_generation()
                loosen_missed(problem, search.near.draft, search.near.saved)
            merge(front, new_front(2))
            PlanReader(problem).read(front)
        _ready.add(family)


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
