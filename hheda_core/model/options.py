"""What a search is asked to do."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral

from hheda_core.errors import InputError
from hheda_core.limits import MAX_NUMBER, MAX_REPEATS, MAX_THREADS

ALGORITHMS = {
    "hheda-plus": "HHEDA+",
    "hheda": "HHEDA",
    "hheda-v1": "HHEDA V1",
    "hheda-v2": "HHEDA V2",
}
"""Each algorithm's name in options and files, and on a page."""

RULES = ("planner", "paper")
DEFAULT_SECONDS = 10.0
PAPER_SECONDS_PER_CUSTOMER = 1.5


@dataclass(frozen=True, kw_only=True)
class Options:
    """The settings of a search. With neither `seconds` nor `generations` it runs for 10 s."""

    algorithm: str = "hheda-plus"
    rules: str = "planner"
    seconds: float | None = None
    generations: int | None = None
    seed: int = 1
    threads: int = 1
    """Used by HHEDA+. The published algorithm runs on one."""
    alpha: float = 0.8
    """The share of what the matrices have learnt that survives a generation."""
    theta: int = 5
    """One plan in `theta` of each population gets the local search."""
    repeats: int = 3
    """The paper's n: how often a chosen move is tried."""
    vehicles: int | None = None
    max_late: float | None = None

    def __post_init__(self) -> None:
        if faults := list(self._faults()):
            raise InputError(*faults)

    @property
    def time_limit(self) -> float:
        if self.seconds is not None:
            return self.seconds
        return DEFAULT_SECONDS if self.generations is None else math.inf

    @property
    def label(self) -> str:
        """The algorithm and its three parameters, for a legend."""
        return f"{ALGORITHMS[self.algorithm]} α={self.alpha:g} θ={self.theta} n={self.repeats}"

    def _faults(self) -> Iterator[str]:
        for name, known in (("algorithm", ALGORITHMS), ("rules", RULES)):
            if (value := getattr(self, name)) not in known:
                yield f"'{value}' is not known as {name}. Choose from {', '.join(known)}."
        if not 0 < self.alpha <= 1:
            yield f"alpha is {self.alpha:g}. Give a number above 0 and at most 1."
        if self.seconds is not None and not 0 < self.seconds <= MAX_NUMBER:
            yield f"seconds is {self.seconds:g}. Give a number above 0."
        if self.max_late is not None and not 0 <= self.max_late <= MAX_NUMBER:
            yield f"The cap on lateness is {self.max_late:g}. Give 0 or more."
        for name, least, most, optional in (
            ("theta", 1, 100, False),
            ("repeats", 1, MAX_REPEATS, False),
            ("threads", 1, MAX_THREADS, False),
            ("seed", 0, 2**63 - 1, False),
            ("generations", 1, 10**12, True),
            ("vehicles", 1, 10**6, True),
        ):
            value = getattr(self, name)
            if value is None and optional:
                continue
            if not (isinstance(value, Integral) and least <= int(value) <= most):
                yield f"{name} is {value}. Give a whole number from {least} to {most:,}."
        if self.vehicles is not None and self.algorithm != "hheda-plus":
            yield (
                "HHEDA as published has no fleet size: it opens routes as it needs them. "
                "Use HHEDA+, or leave the number of vehicles open."
            )
