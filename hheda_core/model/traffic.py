"""Rush hours. The pace changes in mid-leg, so leaving later never arrives earlier."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hheda_core.limits import MAX_NUMBER, MAX_PERIODS, TRAFFIC_FACTORS
from hheda_core.model.arrays import Floats


class Period(NamedTuple):
    begins: float
    ends: float
    factor: float
    """Driving takes so many times as long."""


Traffic = tuple[Period, ...]
"""In the order of the day. Between the periods the roads flow freely."""


def traffic_of(periods: Iterable[Iterable[float]]) -> Traffic:
    """A factor of 1 is no period."""
    made = (Period(*map(float, period)) for period in periods)
    return tuple(sorted(period for period in made if period.factor != 1))


def traffic_faults(traffic: Traffic) -> Iterator[str]:
    least, most = TRAFFIC_FACTORS
    if len(traffic) > MAX_PERIODS:
        yield f"The traffic has over {MAX_PERIODS} periods. Join some."
    if not all(0 <= begins < ends <= MAX_NUMBER for begins, ends, _ in traffic):
        yield "A period of traffic does not end after it begins. Correct its times."
    if not all(least <= period.factor <= most for period in traffic):
        yield f"A factor of traffic is out of range. Give a number from {least:g} to {most:g}."
    if any(first.ends > second.begins for first, second in pairwise(traffic)):
        yield "Two periods of traffic overlap. Let each begin when the one before has ended."


def paces(traffic: Traffic) -> tuple[Floats, Floats, Floats]:
    """From time 0 on: when each pace sets in, its factor, and the free-flow time so far."""
    factors = {0.0: 1.0}
    for begins, ends, factor in traffic:
        factors |= {begins: factor, ends: 1.0}
    times, pace = np.array(list(factors.items())).T
    return times, pace, np.append(0.0, np.cumsum(np.diff(times) / pace[:-1]))


def arrival_after(traffic: Traffic, clock: Floats | float, minutes: Floats | float) -> Floats:
    """Of a drive that takes `minutes` on free roads. The two broadcast."""
    if not traffic:
        return np.asarray(clock + minutes)
    times, _, covered = paces(traffic)

    def along(at: Floats | float, known: Floats, wanted: Floats) -> Floats:
        return np.asarray(np.interp(at, known, wanted) + np.maximum(at - known[-1], 0))

    return along(along(clock, times, covered) + minutes, covered, times)
