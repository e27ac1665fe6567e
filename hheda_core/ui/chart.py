"""Plotly figures on a page. `st.plotly_chart` is rebuilt on each update, and loses clicks."""

from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st

from hheda_core.ui import assets, tab
from hheda_core.ui.tab import Press
from hheda_core.workspace.state import Action


def chart(
    figure: go.Figure, key: str, description: str, pick: Callable[[str], Action] | None = None
) -> None:
    """`pick` gets the `customdata` of a point that is clicked or reached with the keys."""

    def last_pick() -> dict[str, object]:
        value = st.session_state.get(key, {}).get("picked")
        return value if isinstance(value, dict) else {}

    def picked() -> None:
        if pick and last_pick():
            tab.current().presses.append(Press(pick(str(last_pick().get("key")))))

    data = {
        "figure": figure.to_json(validate=False, remove_uids=False),
        "height": figure.layout.height,
        "description": description,
        "pickable": pick is not None,
        "answered": last_pick().get("serial"),
        "library": assets.from_page("plotly", "plotly.min.js"),
    }
    assets.component("chart", key, data, on_picked_change=picked)
