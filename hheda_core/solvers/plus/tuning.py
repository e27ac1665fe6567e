"""The constants of HHEDA+. The benchmarks switch its parts off through them.

Work is counted in places looked at. Lengths of episodes are in work per customer, and heat is in
typical legs.
"""

import math
from dataclasses import dataclass, replace

from hheda_core.model.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Tuning:
    # How a generation's work is shared out.
    generation: float = 4e6
    deep_share: float = 0.5
    mending_share: float = 0.3
    population: int = 10
    polish_work: float = 3e4  # for each proposal that gets the local search
    givers: int = 10  # how many of a generation's new plans are recombined
    partners: int = 60  # and with how many plans of the front

    # The operators.
    without: tuple[str, ...] = ()
    greed: float = 1.5  # time is shared by score to this power; 0 shares it equally
    focus: float = 0.1  # the share of steps aimed at a missed customer
    reach: tuple[int, int] = (25, 60)  # the neighbours whose routes are tried, least and most
    wide: float = 25  # so many steps in N try every route, which costs more as N grows

    # Under paper rules only.
    grading: float = 1.0  # the price of being far from a window, against that of missing it
    deviation_span: float = 3.0  # "far", in the time from one stop to the next
    price_heat: float = 0.35  # heat added for each unit of a miss's price

    # With a fleet only.
    overloading: float = 0.85  # the share of episodes that may overload a vehicle, at a price
    within: float = 0.35  # the share of their steps that should end within the capacities
    mending_length: float = 2e5  # of the first attempt; each that fails makes the next longer
    trimming_share: float = 0.6  # for doing without a vehicle, where vehicles are all the cost

    # With delays only.
    aim: float = 1.0  # below 1, more episodes go to the punctual part of the front
    dearest_miss: float = math.inf  # the most that a miss is priced at, in duties of one stop

    # Near episodes: short and cool.
    opening_length: float = 1.2e4
    near_length: float = 4e3
    near_hot: float = 0.12
    near_cold: float = 0.005
    near_top: float = 0.07  # the share spent on the punctual end
    near_targeted: float = 0.6  # the share aimed at one level
    region: int = 100  # on a larger instance, an episode stays among this many customers
    spread: float = 0.7  # of the price's logarithm around the front's slope
    boost: float = 2.0  # the price's factor when aimed at a level

    # Deep episodes: long and hot.
    deep_least: float = 3e4
    deep_most: float = 8e5
    deep_growth: float = 0.15  # an episode's length, as a share of all deep work before it
    deep_hot: float = 1.1
    deep_cold: float = 0.01
    deep_top: float = 0.2
    deep_bottom: float = 0.0  # of the others, the share at the cheap end
    deep_targeted: float = 0.6
    top_price: float = 3.0  # the least price at the punctual end, in typical legs


FOR_FLEETS = Tuning(
    reach=(10, 16),
    deep_share=0.88,
    deep_top=0.8,
    deep_bottom=0.65,
    deep_least=1e5,
    deep_most=5e6,
    deep_growth=0.3,
    deep_hot=3,
    deep_cold=0.15,
    near_hot=0.2,
    near_cold=0.03,
)
_FOR_DELAYS = replace(
    FOR_FLEETS,
    givers=5,
    aim=0.7,
    dearest_miss=3.0,
    deep_top=0.1,
    deep_bottom=0.1,
    deep_cold=0.04,
    near_cold=0.01,
)


def beyond_plain(problem: Problem) -> Tuning:
    """For the search of fleets."""
    if problem.delays is None:
        return FOR_FLEETS
    if problem.fleet.is_listed or problem.by_cost:
        return _FOR_DELAYS
    # Heat and overloading serve to change or save vehicles, which here gains nothing.
    cooler = replace(_FOR_DELAYS, deep_hot=1.5, overloading=0.3, deep_share=0.7)
    return replace(cooler, aim=0.9, deep_growth=0.15, deep_least=5e4)
