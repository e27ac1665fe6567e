"""Days that were each searched, and their totals."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from hheda_core.errors import about_day
from hheda_core.kernels.replay import Replayer
from hheda_core.model.delays import TYPICAL, Delays
from hheda_core.model.instance import Instance
from hheda_core.report.curve import Choice, PeriodCurve
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.solvers.whole_day import search_for
from hheda_core.views.provenance import cap_text
from hheda_core.wording import counted, date_text

SERVICE_LEVEL = 95.0
WORKING_WEEKS = 50
WORKING_DAYS = 5 * WORKING_WEEKS


@dataclass(frozen=True, eq=False)
class Period:
    runs: Sequence[Run]
    """One for each day, all with the same options."""
    assumed: Delays = TYPICAL
    """For the expected rate of runs that had no delays."""

    @cached_property
    def curve(self) -> PeriodCurve:
        return PeriodCurve([run.plans for run in self.runs])

    @property
    def first(self) -> Instance:
        return self.runs[0].instance

    @property
    def by_cost(self) -> bool:
        return self.runs[0].options.objective == "cost"

    @property
    def unit(self) -> str:
        """Of the curve's prices."""
        return self.first.currency if self.by_cost else self.first.distance_unit

    @property
    def has_rates(self) -> bool:
        return self.runs[0].plans[0].cost is not None

    @property
    def delays(self) -> Delays:
        return self.runs[0].problem.delays or self.assumed

    @property
    def span_text(self) -> str:
        days, stops = len(self.runs), sum(run.instance.size for run in self.runs)
        ends = (date_text(self.runs[at].instance.date, short=days > 1) for at in (0, -1))
        when = " to ".join(dict.fromkeys(ends))
        size = f"{counted(days, 'day')}, {counted(stops, 'stop')}"
        return f"{when}: {size}" if when else size

    @cached_property
    def gave_way(self) -> dict[str, str]:
        """By date, where the default cap on lateness did."""
        return {run.instance.date: text for run in self.runs if (text := cap_text(run))}

    def in_a_year(self, amount: float, working_days: int) -> float:
        return amount / len(self.runs) * working_days

    def expected_rate(self, choice: Choice) -> float:
        pairs = zip(self._replayers, choice.plans, strict=True)
        on_time = (plan.expected_on_time or day.expected_on_time(plan) for day, plan in pairs)
        return math.fsum(on_time) / choice.total("customers")

    @cached_property
    def _replayers(self) -> list[Replayer]:
        return [Replayer(run.problem, self.delays) for run in self.runs]


def working_days_of(dates: Iterable[str]) -> int:
    """A year's. A week has five, unless the list shows more, or the same few week after week."""
    days, weeks = list[dt.date](), defaultdict[int, set[int]](set)
    with suppress(ValueError):
        days = sorted(map(dt.date.fromisoformat, dates))
    for day in days:
        weeks[(day - days[0]).days // 7].add(day.weekday())
    is_regular = len(weeks) > 1 and all(weeks.get(at) == weeks[0] for at in range(len(weeks)))
    return WORKING_WEEKS * (len(weeks[0]) if is_regular else max([5, *map(len, weeks.values())]))


def check_days(days: Sequence[Instance], options: Options) -> None:
    """So that the last day's fault does not wait for the searches of the others."""
    for day in days:
        with about_day(day.date * (len(days) > 1)):
            search_for(day, options)
