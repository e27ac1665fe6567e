"""Independent searches of a report's days, which show how much of its figures is chance."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from hheda_core.errors import NoPlanError
from hheda_core.report.period import Check, Period
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.solvers.whole_day import AnySearch, search_for

CHECKS = 3
_SHARE, _MOST_SECONDS = 0.5, 30.0
"""Of a day's own search, that each of them gets."""


def check(period: Period, carry_out: Callable[[AnySearch, float], Run]) -> Iterator[Check]:
    """`carry_out` runs a search, and is told the share that is done.

    One that finds no plan for a day, or serves fewer stops, has no prices to compare.
    """
    days = len(period.runs)
    for turn in range(CHECKS):
        with suppress(NoPlanError):
            runs = [
                carry_out(
                    search_for(run.instance, _options(run, turn), baseline=run.baseline),
                    (turn + day / days) / CHECKS,
                )
                for day, run in enumerate(period.runs)
            ]
            if _left_out(other := Period(runs)) == _left_out(period):
                yield other.as_check


def _left_out(period: Period) -> list[int]:
    return [len(run.plans[-1].unserved) for run in period.runs]


def _options(run: Run, turn: int) -> Options:
    own = run.options
    generations, evaluations = (
        n and math.ceil(_SHARE * n) for n in (own.generations, own.evaluations)
    )
    seconds = min(_SHARE * max(run.search_seconds, 0.1), _MOST_SECONDS)
    return replace(
        own,
        seed=(own.seed + 1 + turn) % 2**63,
        seconds=seconds if own.time_limit < math.inf else None,
        generations=generations,
        evaluations=evaluations,
    )
