"""Plotly figures on a page. `st.plotly_chart` is rebuilt on each update, and loses clicks."""

import json
from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st

from hheda_core.ui import assets, tab
from hheda_core.workspace.state import State


def chart(
    figure: go.Figure, key: str, description: str, pick: Callable[[State, str], State] | None = None
) -> None:
    """`pick` gets the `customdata` of a point that is clicked or reached with the keys."""
    last = {}
    if pick:
        last = tab.current().listen(
            key, "picked", lambda state, it: pick(state, str(it.get("key")))
        )
    data = {
        "figure": figure.to_json(validate=False, remove_uids=False),
        "height": figure.layout.height,
        "description": description,
        "pickable": pick is not None,
        "answered": last.get("serial"),
        "library": _library(),
    }
    assets.component("chart", key, data, "picked")


def load_ahead() -> None:
    """Plotly takes a second or more to load, which a page without a chart can spend unnoticed."""
    later = f"setTimeout(() => loadPlotly({json.dumps(_library())}), 300)"
    st.html(f"<script>{{{assets.script('plotly')}{later}}}</script>", unsafe_allow_javascript=True)


def _library() -> str:
    return assets.from_page("plotly", "plotly.min.js")
