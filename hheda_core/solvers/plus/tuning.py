"""The constants of HHEDA+. The benchmarks switch its parts off through them.

Work is counted in positions looked at. Lengths of episodes are in work per customer, and heat is in
typical legs.
"""

import math
from dataclasses import dataclass, replace

from hheda_core.model.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Tuning:
    # How a generation's work is shared out.
    top_share: float = 0.1
    top_most_share: float = 0.8  # of one thread, where only the top of the curve is wanted
    deep_share: float = 0.6  # of the rest
    givers: int = 30  # how many of a generation's new plans are recombined
    partners: int = 100  # and with how many plans of the front

    # The steps.
    operators: tuple[tuple[str, float], ...] = ()  # factors on the odds of some
    kept: int = 10  # legs that the matrices hold to a customer, and as many from it
    string: float = 5.0  # stops that short strings remove
    focus: float = 0.1  # the share of steps aimed at a missed customer
    ejection: float = 0.0  # the share that take out the stops which an operator made late
    reach: tuple[int, int] = (16, 60)  # the neighbours whose routes are tried, least and most
    wide: float = 15  # so many full steps in N try every route, which costs more as N grows
    timely: float = 0.0  # the share of steps that keep to neighbours who are served about then

    # Under paper rules only.
    grading: float = 0.6  # the price of being far from a window, against that of missing it

    # With a fleet only.
    overloads: bool = True  # long episodes may, at a price
    follows_goal: bool = True  # their price of a miss adapts
    start_length: float = 1.5e5  # at 100 stops. It grows with the square of their number
    start_hot: float = 7
    starts_end: float = 0.3  # as a share of the run
    single_start_ends: float = 0.75  # on a day so large that there is time for one only
    later_length: float = 1.5e5  # of those after the starts. It grows with the number of stops
    deep_top: float = 0.35  # the share of long episodes whose goal is every stop
    dear_top: float = 0.5  # the share of those with a high, fixed price. Tight windows need them

    # With delays only.
    aim: float = 1.0  # below 1, more episodes go to the punctual part of the front

    # Near episodes: short and cool.
    near_length: float = 3e3
    near_hot: float = 0.35
    near_cold: float = 0.04
    spread: float = 0.4  # of the price's logarithm around the front's slope

    # Sweeps: cool, while the price glides.
    sweep_length: float = 0.0

    # Deep episodes: long and hot.
    deep_least: float = 3e4
    deep_most: float = 8e5  # at 100 stops. It grows with the root of their number
    deep_count: float = 30  # in a run, unless that makes them too short or too long
    deep_hot: float = 1.1
    deep_cold: float = 0.12

    # Top episodes: deep ones at the punctual end.
    top_most: float = 1e6
    top_hot: float = 1.5
    top_cold: float = 0.11
    top_ends: float = 0.88
    top_price: float = 3.0  # the least, in typical legs


_SMALL_DAY, _LARGE_DAY = 100, 400
# A large day leaves time for only a few long episodes.
_LARGE = Tuning(
    top_share=0.35,
    deep_share=0.55,
    givers=10,
    partners=60,
    string=6,
    ejection=0.7,
    near_length=8e3,
    sweep_length=8e3,
    deep_count=12,
    deep_cold=0.17,
    top_most=1.5e6,
    top_hot=2,
    top_ends=0.75,
)
_PAPER = Tuning(
    top_share=0.2,
    deep_share=0.6,
    operators=(("long strings", 0.4), ("tails", 0.6)),
    kept=8,
    string=2.5,
    focus=0.3,
    timely=0.4,
    reach=(100, 100),  # a far stop is a way to pass the time
    near_hot=0.15,
    near_cold=0.08,
    spread=0.7,
    sweep_length=1e4,
    deep_count=45,
    deep_hot=0.7,
    deep_cold=0.3,
    top_most=4e5,
    top_cold=0.45,
    top_price=35,
)
_FLEETS = Tuning(
    top_share=0,
    top_most_share=0,
    deep_share=0.9,
    givers=3,
    partners=15,
    operators=(("long strings", 0.7), ("tails", 0.35), ("hand over", 0.3)),
    kept=12,
    timely=0.9,
    reach=(10, 20),
    near_length=4e3,
    near_hot=0.4,
    near_cold=0.05,
    spread=0.7,
    deep_least=2e4,
    deep_count=12,
    deep_hot=1.7,
    deep_cold=0.22,
)
_DELAYS = replace(_FLEETS, aim=0.7, near_cold=0.01, deep_cold=0.08, deep_top=0.15)


def tuning_for(problem: Problem) -> Tuning:
    if problem.delays is not None:
        return _DELAYS
    if problem.fleet_rules:
        return _FLEETS
    if not problem.rules.waits:
        return _PAPER
    return _blend(Tuning(), _LARGE, problem.instance.size)


def _blend(small: Tuning, large: Tuning, stops: int) -> Tuning:
    part = math.log(stops / _SMALL_DAY) / math.log(_LARGE_DAY / _SMALL_DAY)
    if not 0 < part < 1:
        return large if part >= 1 else small
    pairs = ((name, value, getattr(large, name)) for name, value in vars(small).items())
    return replace(small, **{n: type(a)(a + part * (b - a)) for n, a, b in pairs if a != b})
