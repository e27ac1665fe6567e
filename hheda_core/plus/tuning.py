"""The constants of HHEDA+. The benchmarks switch its parts off through them.

Work is counted in places looked at, some 170 million a second on one core. Lengths of episodes
are in work per customer, and heat is in typical legs.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Tuning:
    generation: float = 4e6
    deep_share: float = 0.5
    mending_share: float = 0.3
    population: int = 10
    partners: int = 60
    """How many plans of the front a new plan is recombined with."""
    givers: int = 4
    """How many of a generation's new plans are recombined."""
    operators: tuple[float, ...] = (1, 1, 0.3, 0.3, 0.3, 0.3, 0.05)
    scored: float = 0.0
    by_records: bool = False

    reach: int = 25
    reach_paper: int = 100
    focus: float = 0.1
    grading: float = 1.0
    strain_span: float = 3.0
    price_heat: float = 0.5

    opening_length: float = 1.2e4
    polish_length: float = 3e4

    near_length: float = 7e3
    near_hot: float = 0.12
    near_cold: float = 0.005
    near_top: float = 0.05
    near_targeted: float = 0.6
    region: int = 100
    spread: float = 0.7
    boost: float = 2.0

    deep_least: float = 3e4
    deep_most: float = 8e5
    deep_growth: float = 0.15
    deep_hot: float = 0.9
    deep_cold: float = 0.01
    deep_top: float = 0.2
    deep_targeted: float = 0.5
    top_price: float = 3.0
