"""The timetable and the front as CSV, and the columns that the workbook shares."""

import math
from typing import Literal, NamedTuple

import pandas as pd

from hheda_core.analysis.timetable import schedules_of
from hheda_core.formats.tables.grid import write_csv
from hheda_core.formats.tables.numbers import Exact
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.solvers.run import Run
from hheda_core.wording import clock_text, plain_number

Kind = Literal["text", "count", "moment", "span", "load", "distance"]


class Column(NamedTuple):
    field: str
    """Of a `Call`."""
    kind: Kind

    def heading(self, instance: Instance) -> str:
        units = {
            "span": "minutes" if instance.clock else "",
            "load": instance.load_unit,
            "distance": instance.distance_unit,
        }
        return "_".join(filter(None, [self.field, units.get(self.kind)]))


COLUMNS = (
    Column("vehicle", "count"),
    Column("position", "count"),
    Column("id", "text"),
    Column("name", "text"),
    Column("opens", "moment"),
    Column("closes", "moment"),
    Column("arrival", "moment"),
    Column("wait", "span"),
    Column("departure", "moment"),
    Column("early", "span"),
    Column("late", "span"),
    Column("status", "text"),
    Column("delivery", "load"),
    Column("pickup", "load"),
    Column("load", "load"),
    Column("leg_distance", "distance"),
)


def write_timetable_csv(run: Run, plan: Plan) -> bytes:
    def cell(value: float | str, kind: Kind) -> str:
        if isinstance(value, str):
            return str(value)
        if math.isinf(value):
            return ""
        if kind == "moment" and run.instance.clock:
            return clock_text(value, exact=True)
        return Exact(plain_number(round(value, 6 if kind == "load" else 3)))

    rows = [
        [cell(getattr(call, column.field), column.kind) for column in COLUMNS]
        for schedule in schedules_of(run.problem, plan)
        for call in schedule.calls
    ]
    return for_spreadsheets(
        write_csv([[column.heading(run.instance) for column in COLUMNS], *rows])
    )


def write_front_csv(run: Run) -> bytes:
    return write_table_csv(run.front().round(6))


def write_table_csv(table: pd.DataFrame) -> bytes:
    return for_spreadsheets(write_csv([list(table.columns), *table.itertuples(index=False)]))


def for_spreadsheets(text: str) -> bytes:
    """Excel needs a byte-order mark to see UTF-8; plain ASCII is better off without one."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
