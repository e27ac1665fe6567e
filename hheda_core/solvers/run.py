"""The result of a search."""

from dataclasses import dataclass

import pandas as pd

from hheda_core.analysis.forecast import forecast_of
from hheda_core.analysis.timetable import schedules_of, timetable_of
from hheda_core.model.baseline import Baseline
from hheda_core.model.instance import Instance
from hheda_core.model.plan import OwnPlan, Plan
from hheda_core.model.problem import Eased, Problem
from hheda_core.solvers.options import Options


@dataclass(frozen=True, eq=False)
class Run:
    instance: Instance
    options: Options
    plans: tuple[Plan, ...]
    """The front, from the shortest or cheapest plan to the most punctual."""
    generations: int = 0
    """0 for a plan that was brought, not searched for."""
    search_seconds: float = 0.0
    name: str = ""
    notes: tuple[str, ...] = ()
    """What was corrected when the run was read from a file."""
    stopped: bool = False
    """Whether the search ended before its budget was used up."""
    started_from: str = ""
    """Every search whose plans this one took over, unless it only went on as it was set."""
    own_plans: tuple[OwnPlan, ...] = ()
    evaluations: int = 0
    """Plans scored, by the algorithms that count them."""
    baseline: Baseline | None = None
    """The plan that this one was planned again from, with its locked routes."""
    eased: Eased = ()
    without_usual: tuple[tuple[float, float], ...] = ()
    """The punctuality and the price of each plan that was found without regard to usual drivers."""
    levelled_off: bool = False
    """Whether the second half of the last search gained next to nothing."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", self.options.settled(self.instance))

    @property
    def problem(self) -> Problem:
        problem = self.options.problem(self.instance).eased_at(self.eased)
        return self.baseline.applied_to(problem) if self.baseline else problem

    @property
    def was_searched(self) -> bool:
        return bool(self.generations or self.search_seconds)

    def timetable(self, plan: Plan) -> pd.DataFrame:
        """One row for each customer, in driving order. With delays it has their chances too."""
        problem = self.problem
        forecast = problem.delays and forecast_of(problem, plan)
        return timetable_of(self.instance, schedules_of(problem, plan, forecast))

    def front(self) -> pd.DataFrame:
        """One row for each plan. With a fleet or rates it has the cost and the hours too."""
        columns = ["on_time", "on_time_rate", "distance", "vehicles", "worst_lateness"]
        if not self.problem.is_plain or self.problem.fleet.has_rates:
            columns += ["cost", "paid_time", "waiting"]
        columns += ["expected_on_time"] * (self.options.delays is not None)
        rows = [[getattr(plan, column) for column in columns] for plan in self.plans]
        table = pd.DataFrame(rows, columns=columns)
        if self.options.delays is not None:
            table["expected_on_time_rate"] = table["expected_on_time"] / self.instance.size
        return table

    def __repr__(self) -> str:
        return f"<Run of {self.instance.name!r}: {len(self.plans)} plans>"
