"""The sidebar: the day, and a line each for its vehicles, costs, roads and traffic."""

import streamlit as st

from hheda_core.ui import (
    costs_panel,
    day_panel,
    geocode_panel,
    roads_panel,
    search_panel,
    tab,
    traffic_panel,
)
from hheda_core.workspace import geocoding, history
from hheda_core.workspace.state import Anchor, Part


def sidebar(tunes: bool = True) -> None:
    """A manager's page has only the search's time."""
    state = tab.state()
    with st.sidebar:
        day_panel.file_picker(may_run_all=True)
        with st.container(gap="xsmall", key="set_up"):
            day_panel.vehicle_settings()
            costs_panel.show()
            roads_panel.show()
            traffic_panel.show()
            is_changed = history.last(state.done, Part.CUSTOMERS)
            is_asked = state.message and state.message.anchor == Anchor.CUSTOMERS
            if is_asked or state.day.files.matches or geocoding.is_in_review(state) or is_changed:
                geocode_panel.customer_settings()
        search_panel.show(tunes)
