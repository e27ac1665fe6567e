"""The sidebar's rush hours: a preset, a small table and a picture of the day."""

import streamlit as st

from hheda_core.formats.traffic import TrafficTable
from hheda_core.model.instance import Instance
from hheda_core.ui import messages, tab, table_editor, widgets
from hheda_core.ui.chart import chart
from hheda_core.views.traffic_chart import traffic_figure
from hheda_core.workspace import rush_hours
from hheda_core.workspace.state import Place

_COLUMNS = (
    ("From", None),
    ("Until", None),
    ("Factor", "Driving takes so many times as long: 1.5 makes 20 minutes 30."),
)


def show() -> None:
    state = tab.state()
    stops, table = state.day.files.outcome, state.day.traffic_table
    traffic = rush_hours.periods_of(state.day)
    is_wanted = traffic is None or bool(state.message and state.message.place == Place.TRAFFIC)
    with widgets.section("Rush hours", ":material/traffic:", is_wanted):
        with st.container():
            if isinstance(stops, Instance) and not stops.clock:
                st.caption("This day has no clock, so give times in the file's own unit.")
            else:
                _presets(table)
        table_editor.show(
            "traffic",
            _COLUMNS,
            table.rows,
            lambda state, rows: rush_hours.change(state, TrafficTable.typed(rows)),
            widths=(60, 58, 68),
        )
        with st.container():
            for row in table.unfinished[:1]:
                st.caption(f"Row {row + 1} counts once it has both times and a factor.")
            if traffic and isinstance(stops, Instance):
                chart(traffic_figure(stops, traffic), "traffic_chart", "Driving time over the day")
            elif not table.rows:
                st.caption("A row such as 07:00, 09:00, 1.5 makes driving take 1.5 times as long.")
        widgets.upload(
            "traffic_file",
            "Or a file of rush hours",
            rush_hours.take_file,
            Place.TRAFFIC,
            help="CSV or xlsx, with the columns from, until and factor.",
        )
        messages.show(Place.TRAFFIC)


def _presets(table: TrafficTable) -> None:
    presets = rush_hours.PRESETS
    title = next((title for title, preset in presets.items() if preset.table == table), None)
    widgets.select(
        "traffic_preset",
        "Traffic",
        {name: name for name in presets},
        title,
        rush_hours.take_preset,
        placeholder="Your own",
        label_visibility="collapsed",
    )
    if title and presets[title].source:
        st.caption(presets[title].source)
