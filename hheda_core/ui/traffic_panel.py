"""The sidebar's rush hours, and the delays that are assumed."""

from dataclasses import replace
from functools import partial

import streamlit as st

from hheda_core.analysis.forecast_text import assumption_text, delays_text
from hheda_core.inputs.traffic import TrafficTable
from hheda_core.model.delays import NAMED
from hheda_core.model.instance import Instance
from hheda_core.ui import messages, tab, table_editor, undo, widgets
from hheda_core.ui.chart import chart
from hheda_core.views.traffic_chart import traffic_figure
from hheda_core.workspace import fields, reviewing, rush_hours
from hheda_core.workspace.state import Anchor, Part, Spreads

_COLUMNS = (
    ("From", None),
    ("Until", None),
    ("Factor", "Driving takes so many times as long: 1.5 makes 20 minutes 30."),
)
_MEANINGS = (
    "How much each drive differs from its planned time, as a standard deviation.",
    "The same for the time spent at each stop.",
    "How much all driving is slower or faster on one day than on another.",
)


def show() -> None:
    state = tab.state()
    stops, table = state.day.files.outcome, state.day.traffic_table
    traffic = rush_hours.periods_of(state.day)
    is_wanted = traffic is None or bool(state.message and state.message.anchor == Anchor.TRAFFIC)
    faults = fields.faults_of(state, fields.SPREADS)
    delays = (
        delays_text(state.spreads.delays)
        if state.spreads.delays in NAMED.values()
        else "your delays"
    )
    summary = f"{'rush hours, ' * bool(traffic)}{delays}"
    icon = ":material/traffic:"
    if not (section := widgets.section("Traffic", summary, icon, is_wanted or bool(faults))):
        return
    with section:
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
            partial(reviewing.take_file, kind="traffic"),
            Anchor.TRAFFIC,
            help="CSV or xlsx, with the columns from, until and factor.",
        )
        undo.buttons(Part.TRAFFIC, Anchor.TRAFFIC)
        messages.show(Anchor.TRAFFIC)
        _delays(faults)


def _delays(faults: list[str]) -> None:
    delays = tab.state().spreads.delays
    widgets.select(
        "delays",
        "Delays that are assumed",
        {named: name.capitalize() for name, named in NAMED.items()},
        delays,
        lambda state, named: replace(state, spreads=Spreads.of(named)),
        placeholder="Your own",
    )
    st.caption("" if faults else assumption_text(delays))
    with st.popover("Your own numbers", key="spreads"), st.container(width=260):
        for field, meaning in zip(fields.SPREADS, _MEANINGS, strict=True):
            widgets.number(field, step=5.0, help=meaning)
    messages.refuse(faults)


def _presets(table: TrafficTable) -> None:
    presets = rush_hours.PRESETS
    title = next((title for title, preset in presets.items() if preset.table == table), None)
    widgets.select(
        "traffic_preset",
        "Rush hours",
        {name: name for name in presets},
        title,
        rush_hours.take_preset,
        placeholder="Your own",
    )
    if title and presets[title].source:
        st.caption(presets[title].source)
