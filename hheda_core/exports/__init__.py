"""A chosen plan in the forms that get handed over."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from hheda_core.analysis.forecast import Forecast, forecast_of
from hheda_core.exports.driver_sheets import write_driver_sheets
from hheda_core.exports.geojson import write_geojson
from hheda_core.exports.lists import write_list
from hheda_core.exports.tables import write_timetable_csv
from hheda_core.exports.workbook import write_workbook
from hheda_core.inputs.plans.solution import write_solution
from hheda_core.model.delays import Delays
from hheda_core.model.plan import Plan
from hheda_core.solvers.run import Run


class Export(NamedTuple):
    title: str
    media_type: str
    write: Callable[[Run, Plan, Forecast], bytes]


EXPORTS = {
    "xlsx": Export(
        "Workbook",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        write_workbook,
    ),
    "html": Export("Driver sheets", "text/html", write_driver_sheets),
    "csv": Export("Timetable", "text/csv", write_timetable_csv),
    "geojson": Export("Map layer", "application/geo+json", write_geojson),
    "sol": Export(
        "VRPLIB solution",
        "text/plain",
        lambda run, plan, _forecast: write_solution(run.problem, plan).encode(),
    ),
}
"""By file extension."""


def export(kind: str, run: Run, plan: Plan, delays: Delays | None = None, only: str = "") -> bytes:
    """`only` names one of `LISTS`."""
    write = partial(write_list, only, kind) if only else EXPORTS[kind].write
    return write(run, plan, forecast_of(run.problem, plan, delays))
