"""CSV: the timetable, the curve, replayed plans and any other table."""

import codecs
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import pandas as pd

from hheda_core.analysis.forecast import Forecast
from hheda_core.analysis.forecast_text import AT_RISK
from hheda_core.analysis.timetable import schedules_of
from hheda_core.exports.rows import (
    PROSPECT_COLUMNS,
    Column,
    Kind,
    timetable_columns,
    timetable_rows,
)
from hheda_core.inputs.plans.visits import LEFT_OUT
from hheda_core.inputs.tables.grid import csv_cells, write_csv
from hheda_core.inputs.tables.numbers import Exact
from hheda_core.kernels.replay import Replayer
from hheda_core.model.delays import Delays
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem
from hheda_core.solvers.run import Run
from hheda_core.wording import clock_text, plain_number

_OF_PLANS = ("planned_on_time", "expected_on_time", "on_time_9_days_of_10")
_OF_STOPS = ("vehicle", "position", "id", "name", "opens", "closes", "arrival", "status")


def write_timetable_csv(run: Run, plan: Plan, forecast: Forecast) -> bytes:
    problem = run.problem
    rows = timetable_rows(problem, plan, schedules_of(problem, plan, forecast))
    instance, columns = run.instance, timetable_columns(problem)
    lines = ([_cell_text(instance, row.get(c.field, ""), c.kind) for c in columns] for row in rows)
    return for_spreadsheets(write_csv([[column.heading(instance) for column in columns], *lines]))


def write_curve_csv(problem: Problem, plans: Sequence[Plan], delays: Delays) -> bytes:
    """A row for each plan."""
    replayer = Replayer(problem, delays)

    def row(plan: Plan) -> dict[str, float | None]:
        expected = plan.expected_on_time or replayer.expected_on_time(plan)
        return {
            "planned_on_time": plan.on_time,
            "planned_on_time_rate": plan.on_time_rate,
            "expected_on_time": expected,
            "expected_on_time_rate": expected / plan.customers,
            "distance": plan.distance,
            "cost": plan.cost,
            "vehicles": plan.vehicles,
            "paid_time": plan.paid_time,
            "waiting": plan.waiting,
            "worst_lateness": plan.worst_lateness,
        }

    return write_table_csv(pd.DataFrame(map(row, plans)).dropna(axis=1).round(6))


class ReplayTable:
    """A row for each plan and stop. Written plan by plan, as a front can have a million."""

    def __init__(self, problem: Problem) -> None:
        self._problem, instance = problem, problem.instance

        @cache
        def stop_cells(stop: int, opens: float, closes: float) -> str:
            window = (_cell_text(instance, end, "moment") for end in (opens, closes))
            return csv_cells([instance.ids[stop], instance.names[stop], *window])

        self._stop_cells = stop_cells

    def head(self, plans: Iterable[tuple[str, Plan]]) -> bytes:
        """With a byte-order mark if any text will need it."""
        instance = self._problem.instance
        distance = Column("distance", "distance").heading(instance)
        first = ["plan", distance, *["cost"] * self._problem.fleet.has_rates, *_OF_PLANS]
        headings = csv_cells([*first, *_OF_STOPS, *(column.field for column in PROSPECT_COLUMNS)])
        texts = [headings, *instance.ids, *instance.names]
        for name, plan in plans:
            texts += [name, *(duty.vehicle.name for duty in plan.duties)]
        return codecs.BOM_UTF8 * (not all(map(str.isascii, texts))) + f"{headings}\n".encode()

    def rows(self, name: str, plan: Plan, forecast: Forecast) -> bytes:
        figures = [
            plan.distance,
            *[plan.cost or 0.0] * self._problem.fleet.has_rates,
            plan.on_time,
            forecast.rate * plan.customers,
            forecast.poor_day * plan.customers,
        ]
        instance = self._problem.instance
        first = csv_cells([name, *(_cell_text(instance, figure, "count") for figure in figures)])
        return "".join(f"{first},{row}\n" for row in self._stops(plan, forecast)).encode()

    def _stops(self, plan: Plan, forecast: Forecast) -> Iterator[str]:
        instance = self._problem.instance
        for schedule in schedules_of(self._problem, plan):
            vehicle = csv_cells([schedule.vehicle.mark])
            for call in schedule.calls:
                eta = forecast.etas[call.customer]
                stop = self._stop_cells(call.customer, call.opens, call.closes)
                arrival, *ranges = (
                    _cell_text(instance, time, "moment") for time in (call.arrival, *eta[1:5])
                )
                chance = _cell_text(instance, eta.chance, "share")
                planned = [vehicle, str(call.position), stop, arrival, call.status]
                yield ",".join([*planned, chance, *ranges, AT_RISK * eta.at_risk])
        for left in plan.unserved:
            stop = self._stop_cells(left, *instance.windows(left)[0])
            yield ",".join(["", "", stop, "", LEFT_OUT, *[""] * len(PROSPECT_COLUMNS)])


def _cell_text(instance: Instance, value: float | str, kind: Kind) -> str:
    if isinstance(value, str):
        return str(value)
    if math.isinf(value):
        return ""
    if kind == "moment" and instance.clock:
        return clock_text(value, exact=True)
    return Exact(plain_number(round(value, 6 if kind == "load" else 3)))


def write_table_csv(table: pd.DataFrame) -> bytes:
    rows = (
        ["" if pd.isna(cell) else cell for cell in row] for row in table.itertuples(index=False)
    )
    return for_spreadsheets(write_csv([list(table.columns), *rows]))


def for_spreadsheets(text: str) -> bytes:
    """Excel needs a byte-order mark to see UTF-8; plain ASCII is better off without one."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
