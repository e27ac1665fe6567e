"""What stands below the curve and the map. Only the open tab is worked out."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from hheda_core.analysis.duty_text import stops_text
from hheda_core.analysis.forecast import Forecast
from hheda_core.analysis.forecast_text import RISK_TEXT, forecast_sentence
from hheda_core.analysis.timetable import Schedule
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, Vehicle
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.chart import chart
from hheda_core.ui.maps import map_key
from hheda_core.ui.plan import choose, compare, drivers, hand_over, replan
from hheda_core.views import tables
from hheda_core.views.timeline import timeline_figure
from hheda_core.wording import cost_text, distance_text, time_text
from hheda_core.workspace import choosing
from hheda_core.workspace.showing import Showing

TIMELINE_PAGE = 12
_PROSPECT_HELP = {
    tables.CHANCE: "Of being on time, with the delays that are assumed.",
    tables.RANGE: "On 9 days of 10, with the delays that are assumed.",
    tables.SERVED: "When service begins on 9 days of 10. A customer can be told this.",
}


def singled_out(schedules: Sequence[Schedule]) -> Vehicle | None:
    return next((one.vehicle for one in schedules if one.vehicle.label == tab.state().only), None)


def vehicle_picker(showing: Showing, schedules: Sequence[Schedule]) -> None:
    only = singled_out(schedules)
    with widgets.row(wrap=False):
        widgets.select(
            "only",
            "Vehicle",
            {None: "All vehicles"} | {one.vehicle.label: one.vehicle.label for one in schedules},
            only and only.label,
            choosing.single_out,
            label_visibility="collapsed",
            width=170,
        )
        st.caption(map_key(showing.run.problem, schedules), text_alignment="right")


def show(
    showing: Showing,
    plan: Plan,
    schedules: Sequence[Schedule],
    forecast: Forecast | None,
    only: Vehicle | None,
) -> None:
    instance = showing.run.instance
    shown = [schedule for schedule in schedules if only in (None, schedule.vehicle)]
    parts: dict[str, Callable[[], None]] = {
        "Timetable": lambda: _timetable(instance, shown, forecast),
        "Vehicles": lambda: _vehicles(showing, plan, shown),
        "Choose": lambda: choose.show(showing, plan),
        "Compare": lambda: compare.show(showing, plan),
        "Re-plan": lambda: replan.show(showing, plan),
        "Hand over": lambda: hand_over.show(showing, plan),
    }
    widgets.tabs("plan_part", parts)


def _timetable(
    instance: Instance, schedules: Sequence[Schedule], forecast: Forecast | None
) -> None:
    if len(schedules) == 1:
        schedule = schedules[0]
        ends = "is back" if schedule.end == schedule.start else "is done"
        times = (
            f"leaves at {time_text(instance, schedule.leaves)} and {ends} at "
            f"{time_text(instance, schedule.returns)}"
        )
        mileage = distance_text(instance, schedule.distance)
        work = f"{stops_text(schedule)}, mileage {mileage}"
        work += "" if schedule.cost is None else f", cost {cost_text(schedule.cost)}"
        st.caption(messages.plain(f"{schedule.vehicle.label} {times}: {work}."))
    table = tables.timetable(instance, schedules)
    # Streamlit takes widths from a few rows, which may lack several windows or a note.
    uneven = ["Window"] * bool(instance.later_windows) + ["Note"] * bool(instance.fleet)
    uneven += ["Customer"] * bool(instance.must_be_on_time.any())
    letters = {name: max(map(len, [name, *table[name].dropna()])) for name in uneven}
    looks = {name: st.column_config.Column(width=6 * n + 24) for name, n in letters.items()}
    looks |= {name: st.column_config.Column(help=text) for name, text in _PROSPECT_HELP.items()}
    _table(table, "timetable", **looks)
    if forecast and len(schedules) != 1:
        meaning = (
            f"From 1,000 random days. A stop at risk is {RISK_TEXT}. "
            "Cost, hours, waiting and lateness are as planned."
        )
        st.caption(messages.plain(forecast_sentence(forecast)), help=meaning)


def _vehicles(showing: Showing, plan: Plan, schedules: Sequence[Schedule]) -> None:
    drivers.even_days(showing, plan)
    instance, money = showing.run.instance, st.column_config.NumberColumn(format="%.2f")
    breaks = st.column_config.Column(width=16 + 40 * max(len(one.breaks) for one in schedules))
    _table(
        tables.vehicles(instance, schedules),
        "vehicle_table",
        Cost=money,
        Break=breaks,
        Waiting=st.column_config.Column(width=84),
    )
    _timeline(instance, schedules)


def _table(table: pd.DataFrame, key: str, **looks: Any) -> None:
    st.dataframe(
        table, hide_index=True, key=key, row_height=30, placeholder="", column_config=looks
    )


def _timeline(instance: Instance, schedules: Sequence[Schedule]) -> None:
    pages = math.ceil(len(schedules) / TIMELINE_PAGE)
    first = 0
    if pages > 1:
        starts = range(0, len(schedules), TIMELINE_PAGE)
        names = {f"Vehicles {s + 1} to {min(s + TIMELINE_PAGE, len(schedules))}": s for s in starts}
        first = names[
            st.selectbox("Vehicles shown", list(names), width=220, label_visibility="collapsed")
        ]
    chart(
        timeline_figure(instance, schedules[first : first + TIMELINE_PAGE]),
        "timeline",
        "Each vehicle's day along the clock",
    )
    if len(schedules) > 1:
        st.caption(
            "Single out a vehicle under the map to see each of its stops against its window."
        )
