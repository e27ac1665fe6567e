"""The browser's address and history. `st.query_params` would add an entry for every change."""

from functools import partial
from urllib.parse import parse_qsl

import streamlit as st

from hheda_core.ui import assets, tab
from hheda_core.ui.tab import Press
from hheda_core.workspace import address

KEY = "address_bar"


def show() -> None:
    here = tab.current()

    def visited() -> None:
        if event := _event():
            follow = address.arrive if event.get("arrives") else address.go_back
            asked = dict(parse_qsl(str(event.get("query"))))
            here.presses.append(Press(partial(follow, asked=asked)))

    data = {
        "tab": here.workspace.id,
        "arrived_with": here.arrived_with,
        "parts": here.workspace.address(),
        "step": here.workspace.state.step,
        "answered": _event().get("serial"),
    }
    assets.component("address_bar", KEY, data, on_visited_change=visited)


def _event() -> dict[str, object]:
    """A browser that reconnects also sends what it told an earlier server."""
    event = st.session_state.get(KEY, {}).get("visited")
    return (
        event if isinstance(event, dict) and event.get("tab") == tab.current().workspace.id else {}
    )
