"""A plan as xlsx: a summary, the timetable, and a sheet for each vehicle."""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count
from typing import Any

import xlsxwriter

from hheda_core.analysis.timetable import ON_TIME, Schedule, schedules_of
from hheda_core.formats.exports.tables import COLUMNS, Column
from hheda_core.formats.tables.times import DAY
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.provenance import instance_text, search_text
from hheda_core.solvers.run import Run

_VEHICLE_COLUMNS = (
    Column("vehicle", "count"),
    Column("stops", "count"),
    Column("missed", "count"),
    Column("leaves", "moment"),
    Column("returns", "moment"),
    Column("distance", "distance"),
    Column("start_load", "load"),
    Column("peak_load", "load"),
)

Cells = Mapping[str, float | str]


def write_workbook(run: Run, plan: Plan) -> bytes:
    output, schedules = io.BytesIO(), schedules_of(run.problem, plan)
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        writer = _Writer(book, run.instance)
        writer.summary(run, plan, schedules)
        writer.sheet(
            "Timetable",
            COLUMNS,
            [call._asdict() for schedule in schedules for call in schedule.calls],
        )
        for title, schedule in zip(_sheet_titles(schedules), schedules, strict=True):
            writer.sheet(title, COLUMNS[1:], _day_of(run.instance, schedule))
    return output.getvalue()


def _sheet_titles(schedules: Sequence[Schedule]) -> Iterator[str]:
    """Excel takes 31 characters, not these signs, and no title twice in any case."""
    taken = {"summary", "timetable", "history"}
    for schedule in schedules:
        stem = re.sub(r"[\[\]:*?/\\']", "-", schedule.vehicle.label)[:24]
        titles = chain([stem], (f"{stem} ({copy})" for copy in count(2)))
        taken.add((title := next(t for t in titles if t.lower() not in taken)).lower())
        yield title


def _day_of(instance: Instance, schedule: Schedule) -> list[Cells]:
    depot = {"id": instance.ids[0], "name": instance.names[0] or "Depot"}
    homeward = schedule.distance - sum(call.leg_distance for call in schedule.calls)
    return [
        {**depot, "departure": schedule.leaves, "load": schedule.start_load},
        *(call._asdict() for call in schedule.calls),
        {**depot, "arrival": schedule.returns, "leg_distance": homeward},
    ]


class _Writer:
    def __init__(self, book: Any, instance: Instance) -> None:
        self.book, self.instance = book, instance
        moment = "[hh]:mm" if instance.clock else "0.0"
        numbers = {
            "moment": moment,
            "span": "0.0",
            "distance": "0.00",
            "share": "0.0%",
            "text": "@",
        }
        self.formats = {
            kind: book.add_format({"num_format": code}) for kind, code in numbers.items()
        }
        self.bold = book.add_format({"bold": True})
        self.missed = book.add_format({"bold": True, "font_color": "#B91C1C"})

    def summary(self, run: Run, plan: Plan, schedules: list[Schedule]) -> None:
        sheet = self.book.add_worksheet("Summary")
        facts: list[tuple[str, float | str, str]] = [
            ("Day", run.instance.name, "text"),
            ("Stops", instance_text(run.instance), "text"),
            ("Search", search_text(run), "text"),
            (Column("Mileage", "distance").heading(run.instance), plan.distance, "distance"),
            ("On-time stops", plan.on_time, "count"),
            ("On-time rate", plan.on_time_rate, "share"),
            ("Vehicles", plan.vehicles, "count"),
            (Column("Worst lateness", "span").heading(run.instance), plan.worst_lateness, "span"),
        ]
        for row, (label, value, kind) in enumerate(facts):
            sheet.write_string(row, 0, label.replace("_", ", "), self.bold)
            self._cell(sheet, row, 1, value, kind)
        rows = [
            {c.field: getattr(schedule, c.field, "") for c in _VEHICLE_COLUMNS}
            | {"vehicle": schedule.vehicle.mark, "stops": len(schedule.calls)}
            for schedule in schedules
        ]
        self._table(sheet, len(facts) + 1, _VEHICLE_COLUMNS, rows)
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
            sheet.set_column(
                index, index, 32 if column.field == "name" else max(len(heading) + 2, 9)
            )
            for row, cells in enumerate(rows, top + 1):
                value = cells.get(column.field, "")
                if column.field == "status" and value not in ("", ON_TIME):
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
            in_days = kind == "moment" and self.instance.clock
            sheet.write_number(
                row, column, value / DAY if in_days else value, self.formats.get(kind)
            )
