"""What stands below the front and the map. Only the open tab is worked out."""

import math
from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.model.run import Run
from hheda_core.model.timetable import Trip
from hheda_core.model.wording import counted, distance_text, time_text
from hheda_core.runs.desk import OpenRun
from hheda_core.ui import messages
from hheda_core.ui.chart import chart
from hheda_core.ui.plan import adjust, choose, compare, hand_over
from hheda_core.views import tables
from hheda_core.views.timeline import timeline_figure

TIMELINE_PAGE = 12


def vehicle_picker(trips: Sequence[Trip], place: DeltaGenerator) -> int | None:
    names = {f"Vehicle {trip.vehicle}": trip.vehicle for trip in trips}
    with place, st.container(horizontal=True, vertical_alignment="center"):
        name = st.selectbox(
            "Vehicle",
            ["All vehicles", *names],
            key="only",
            label_visibility="collapsed",
            width=170,
            persist_state="session",
        )
        st.caption(
            "● on time &nbsp; ✕ missed &nbsp; ► direction &nbsp; **D** depot",
            text_alignment="right",
        )
    return names.get(name)


def show(opened: OpenRun, plan: Plan, trips: Sequence[Trip], only: int | None) -> None:
    run, shown = opened.run, [trip for trip in trips if only in (None, trip.vehicle)]
    parts: dict[str, Callable[[], None]] = {
        "Timetable": lambda: _timetable(run.instance, shown),
        "Timeline": lambda: _timeline(run.instance, shown),
        "Choose": lambda: choose.show(run, plan),
        "Compare": lambda: compare.show(run, plan),
        "Costly stops": lambda: _costly_stops(run),
        "Your plan": lambda: adjust.show(run, plan),
        "Hand over": lambda: hand_over.show(run, plan),
    }
    for tab, draw in zip(
        st.tabs(list(parts), key="tab", on_change="rerun"), parts.values(), strict=True
    ):
        if tab.open:
            with tab:
                draw()


def _timetable(instance: Instance, trips: Sequence[Trip]) -> None:
    if len(trips) == 1:
        trip = trips[0]
        times = (
            f"leaves at {time_text(instance, trip.leaves)} and is back at "
            f"{time_text(instance, trip.returns)}"
        )
        work = (
            f"{counted(len(trip.calls), 'stop')}, mileage {distance_text(instance, trip.distance)}"
        )
        st.caption(messages.plain(f"Vehicle {trip.vehicle} {times}: {work}."))
    st.dataframe(tables.timetable(instance, trips), hide_index=True, key="timetable", row_height=30)


def _timeline(instance: Instance, trips: Sequence[Trip]) -> None:
    pages = math.ceil(len(trips) / TIMELINE_PAGE)
    first = 0
    if pages > 1:
        starts = range(0, len(trips), TIMELINE_PAGE)
        names = {f"Vehicles {s + 1} to {min(s + TIMELINE_PAGE, len(trips))}": s for s in starts}
        first = names[
            st.selectbox("Vehicles shown", list(names), width=220, label_visibility="collapsed")
        ]
    chart(
        timeline_figure(instance, trips[first : first + TIMELINE_PAGE]),
        "timeline",
        "Each vehicle's day along the clock",
    )
    if len(trips) > 1:
        st.caption(
            "Single out a vehicle under the map to see each of its stops against its window."
        )


def _costly_stops(run: Run) -> None:
    table = tables.costly_stops(run)
    if table.empty:
        st.markdown("No plan of this front misses anybody.")
        return
    st.markdown(
        "The customers that most plans of the front miss are the dearest to serve on time. "
        "Theirs are the windows worth renegotiating."
    )
    share = st.column_config.ProgressColumn(format="%.0f%%", min_value=0, max_value=100)
    st.dataframe(table, hide_index=True, column_config={"Plans that miss it": share}, row_height=30)
