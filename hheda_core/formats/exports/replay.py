"""Replayed plans as CSV: a row for each plan and stop."""

from collections.abc import Iterable

from hheda_core.analysis.outlook import Outlook
from hheda_core.analysis.timetable import schedules_of
from hheda_core.formats.exports.rows import PROSPECT_COLUMNS, Cells, Column, timetable_rows
from hheda_core.formats.exports.tables import write_rows_csv
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem


def write_replay_csv(problem: Problem, replayed: Iterable[tuple[str, Plan, Outlook]]) -> bytes:
    """Each plan comes with its name."""
    columns = [
        Column("plan", "text"),
        Column("distance", "distance"),
        *[Column("cost", "money")] * problem.fleet.has_rates,
        Column("planned_on_time", "count"),
        Column("expected_on_time", "count"),
        Column("on_time_9_days_of_10", "count"),
        Column("vehicle", "count"),
        Column("position", "count"),
        Column("id", "text"),
        Column("name", "text"),
        Column("opens", "moment"),
        Column("closes", "moment"),
        Column("arrival", "moment"),
        Column("status", "text"),
        *PROSPECT_COLUMNS,
    ]
    rows = (row for one in replayed for row in _rows(problem, *one))
    return write_rows_csv(problem.instance, columns, rows)


def _rows(problem: Problem, name: str, plan: Plan, outlook: Outlook) -> list[Cells]:
    figures: Cells = {
        "plan": name,
        "distance": plan.distance,
        "cost": plan.cost or 0.0,
        "planned_on_time": plan.on_time,
        "expected_on_time": outlook.rate * plan.customers,
        "on_time_9_days_of_10": outlook.poor_day * plan.customers,
    }
    rows = timetable_rows(problem, plan, schedules_of(problem, plan, outlook))
    return [{**row, **figures} for row in rows if "status" in row]
