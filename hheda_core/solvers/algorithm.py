"""What an algorithm says about itself, and what it is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from hheda_core.kernels.front import Front
from hheda_core.kernels.problem_data import ProblemData, problem_data
from hheda_core.kernels.tally import Tally
from hheda_core.model.problem import RULES, Problem

PARAMETERS = {"theta": "θ", "alpha": "α", "repeats": "n"}
"""Each one's name in options and files, and on a page."""


class Task(NamedTuple):
    problem: Problem
    seed: int
    alpha: float
    theta: int
    repeats: int
    tally: Tally
    lowest: int = 0
    """No level of the front below this is wanted."""
    threads: int = 1
    share_done: Callable[[], float] = float
    """Of the run's budget. Always 0 where its end is not known."""

    @property
    def data(self) -> ProblemData:
        """It holds all of a problem that has no `fleet_rules`."""
        return problem_data(self.problem)


class Engine(Protocol):
    """One thread's search. It puts what it finds on the front that it was made with."""

    def run_generation(self) -> None: ...


MakeEngine = Callable[[Front, int], Engine]
"""From a thread's own front and that thread's number."""


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    label: str
    prepare: Callable[[Task], MakeEngine]
    """Works out what the threads share. One generation on a tiny day compiles the algorithm."""
    idea: str = ""
    """How it searches, as a clause that follows its name."""
    choice: str = ""
    """On a button beside the others, where that is not the label."""
    parameters: tuple[str, ...] = tuple(PARAMETERS)
    """Those that act on it."""
    meanings: Mapping[str, str] = field(default_factory=dict)
    """What each does, where that is not as in the paper."""
    learns_from_theta: int = 1
    """With a smaller θ it learns nothing, and α is idle."""
    rules: tuple[str, ...] = RULES
    keeps_fleet_size: bool = False
    knows_fleets: bool = False
    """Whether it can search a problem with `fleet_rules`."""
    narrows: bool = False
    """Whether it can spend its time on the punctual part of the curve."""
    uses_threads: bool = False
    counts_plans: bool = False
    """Whether its work is whole plans scored, which it counts in its task's tally."""

    @property
    def full_name(self) -> str:
        return max(self.label, self.choice, key=len)

    def acting(self, theta: float) -> list[str]:
        """The parameters that act at this θ."""
        names = ("alpha",) * (theta >= self.learns_from_theta) + ("theta", "repeats")
        return [name for name in names if name in self.parameters]
