"""A plan as xlsx: a summary, the timetable, a sheet for each vehicle, and who is left out."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, count
from typing import Any

import xlsxwriter

from hheda_core.analysis.duty_text import aboard_text, place_name
from hheda_core.analysis.forecast import Forecast
from hheda_core.analysis.forecast_text import RISK_TEXT, assumption_text, delays_text
from hheda_core.analysis.timetable import ON_TIME, Schedule, schedules_of
from hheda_core.exports.rows import (
    Cells,
    Column,
    duty_rows,
    left_out_rows,
    load_cells,
    load_columns,
    timetable_columns,
    timetable_rows,
)
from hheda_core.inputs.tables.times import DAY
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem
from hheda_core.solvers.run import Run
from hheda_core.views.provenance import day_title, instance_text, paid_title, search_text

_WIDE = {"name": 32, "remark": 48, "windows": 28, "vehicle": 14, "from": 20, "to": 20}
_NOT_DRIVEN = (
    r"vehicle|position|event|arrival.*|wait|departure|early|late|status|load.*|leg_.*|duty_.*"
    r"|on_time_chance|served_.*|risk"
)


def write_workbook(run: Run, plan: Plan, forecast: Forecast) -> bytes:
    problem = run.problem
    output, schedules = io.BytesIO(), schedules_of(problem, plan, forecast)
    columns = timetable_columns(problem)
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        writer = _Writer(book, run.instance)
        writer.summary(run, plan, forecast, schedules)
        writer.sheet("Timetable", columns, timetable_rows(problem, plan, schedules))
        if plan.unserved:
            known = [column for column in columns if not re.fullmatch(_NOT_DRIVEN, column.field)]
            writer.sheet("Left out", known, left_out_rows(problem, plan))
        for title, schedule in zip(_sheet_titles(schedules), schedules, strict=True):
            writer.sheet(title, columns[1:], duty_rows(run.instance, schedule))
    return output.getvalue()


def _sheet_titles(schedules: Sequence[Schedule]) -> Iterator[str]:
    """Excel takes 31 characters, not these signs, and no title twice in any case."""
    taken = {"summary", "timetable", "history", "left out"}
    for schedule in schedules:
        stem = re.sub(r"[\[\]:*?/\\']", "-", schedule.vehicle.label)[:24]
        titles = chain([stem], (f"{stem} ({copy})" for copy in count(2)))
        taken.add((title := next(t for t in titles if t.lower() not in taken)).lower())
        yield title


def _vehicle_columns(problem: Problem) -> list[Column]:
    is_listed = problem.fleet.is_listed
    return [
        Column("vehicle", "count"),
        Column("stops", "count"),
        Column("missed", "count"),
        Column("leaves", "moment"),
        Column("returns", "moment"),
        Column("distance", "distance"),
        *load_columns(problem.instance, "start_load", "peak_load"),
        Column("paid", "span"),
        Column("waiting", "span"),
        *[Column("cost", "money")] * problem.fleet.has_rates,
        *[Column("reloads", "count"), Column("break", "moment")] * is_listed,
        Column("at_risk", "count"),
        *[Column("from", "text"), Column("to", "text"), Column("remark", "text")] * is_listed,
    ]


def _vehicle_row(instance: Instance, schedule: Schedule) -> Cells:
    return {
        "vehicle": schedule.vehicle.mark,
        "stops": len(schedule.calls),
        "missed": schedule.missed,
        "at_risk": schedule.at_risk,
        "leaves": schedule.leaves,
        "returns": schedule.returns,
        "distance": schedule.distance,
        **load_cells("start_load", schedule.start_loads),
        **load_cells("peak_load", schedule.peak_loads),
        "paid": schedule.paid,
        "waiting": schedule.waiting,
        "cost": schedule.cost or 0.0,
        "reloads": len(schedule.reloads),
        "break": next((pause.start for pause in schedule.breaks), ""),
        "from": place_name(instance, schedule.start),
        "to": "its last stop" if schedule.end is None else place_name(instance, schedule.end),
        "remark": aboard_text(instance, schedule),
    }


class _Writer:
    def __init__(self, book: Any, instance: Instance) -> None:
        self.book, self.instance = book, instance
        numbers = {
            "moment": "[hh]:mm" if instance.clock else "0.0",
            "span": "0.0",
            "distance": "0.00",
            "money": "#,##0.00",
            "hours": "[h]:mm" if instance.clock else "0.0",
            "share": "0.0%",
            "text": "@",
        }
        self.formats = {
            kind: book.add_format({"num_format": code}) for kind, code in numbers.items()
        }
        self.bold = book.add_format({"bold": True})
        self.missed = book.add_format({"bold": True, "font_color": "#B91C1C"})

    def summary(self, run: Run, plan: Plan, forecast: Forecast, schedules: list[Schedule]) -> None:
        sheet = self.book.add_worksheet("Summary")
        facts: list[tuple[str, float | str, str]] = [
            ("Day", day_title(run.instance), "text"),
            ("Stops", instance_text(run.instance), "text"),
            ("Search", search_text(run), "text"),
            (Column("Mileage", "distance").heading(run.instance), plan.distance, "distance"),
            ("On-time stops", plan.on_time, "count"),
            ("On-time rate", plan.on_time_rate, "share"),
            ("Vehicles", plan.vehicles, "count"),
            (Column("Worst lateness", "span").heading(run.instance), plan.worst_lateness, "span"),
            (paid_title(run.instance), plan.paid_time, "hours"),
            ("Waiting", plan.waiting, "hours"),
        ]
        if plan.cost is not None:
            facts.append(("Cost", plan.cost, "money"))
        if plan.unserved:
            facts.append(("Stops left out", len(plan.unserved), "count"))
        assumed = delays_text(forecast.delays)
        facts += [
            ("Figures above", "As planned, without delays", "text"),
            ("Delays", f"{assumed.capitalize()}. {assumption_text(forecast.delays)}", "text"),
            ("Expected on-time rate", forecast.rate, "share"),
            ("On 9 days of 10, at least", forecast.poor_day, "share"),
            ("Stops at risk", f"{len(forecast.at_risk):,}: {RISK_TEXT}", "text"),
        ]
        for row, (label, value, kind) in enumerate(facts):
            sheet.write_string(row, 0, label.replace("_", ", "), self.bold)
            self._cell(sheet, row, 1, value, kind)
        rows = [_vehicle_row(run.instance, schedule) for schedule in schedules]
        self._table(sheet, len(facts) + 1, _vehicle_columns(run.problem), rows)
        sheet.set_column(0, 0, 24)

    def sheet(self, title: str, columns: Sequence[Column], rows: Sequence[Cells]) -> None:
        sheet = self.book.add_worksheet(title)
        self._table(sheet, 0, columns, rows)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _table(
        self, sheet: Any, top: int, columns: Sequence[Column], rows: Sequence[Cells]
    ) -> None:
        for index, column in enumerate(columns):
            heading = column.heading(self.instance)
            sheet.write_string(top, index, heading, self.bold)
            width = 28 if column.field.startswith("carried") else _WIDE.get(column.field, 9)
            sheet.set_column(index, index, max(len(heading) + 2, width))
            for row, cells in enumerate(rows, top + 1):
                value = cells.get(column.field, "")
                if column.field in ("status", "risk") and value not in ("", ON_TIME):
                    sheet.write_string(row, index, value, self.missed)
                else:
                    self._cell(sheet, row, index, value, column.kind)

    def _cell(self, sheet: Any, row: int, column: int, value: float | str, kind: str) -> None:
        # Never `write`, which would turn a name such as =1+1 into a formula.
        if isinstance(value, str):
            if value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter takes this for XML
                sheet.write_rich_string(row, column, value[:1], self.formats["text"], value[1:])
            elif value:
                sheet.write_string(row, column, value, self.formats["text"])
        elif math.isfinite(value):
            if kind in ("moment", "hours") and self.instance.clock:
                value = round(value) / DAY  # a spreadsheet drops the seconds, and the pages round
            sheet.write_number(row, column, value, self.formats.get(kind))
