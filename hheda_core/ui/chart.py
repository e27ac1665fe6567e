"""Plotly figures on a page. `st.plotly_chart` is rebuilt on each update, and loses clicks."""

import time
from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v2.types import ComponentRenderer

from hheda_core.ui import assets


@st.cache_resource(show_spinner=False)
def _component() -> ComponentRenderer:
    script = (assets.HERE / "chart.js").read_text("utf-8")
    return st.components.v2.component("hheda_chart", js=script, isolate_styles=False)


def chart(
    figure: go.Figure, key: str, description: str, on_pick: Callable[[str], None] | None = None
) -> None:
    """`on_pick` gets the `customdata` of a point that is clicked or reached with the keys."""

    def picked() -> None:
        value = st.session_state[key].get("picked")
        if on_pick and isinstance(value, dict):
            on_pick(str(value.get("key")))

    data = {
        "figure": figure.to_json(validate=False, remove_uids=False),
        "height": figure.layout.height,
        "description": description,
        "made_at": time.time(),
        "pickable": on_pick is not None,
        "library": assets.url("plotly", "plotly.min.js"),
    }
    _component()(key=key, data=data, on_picked_change=picked)
