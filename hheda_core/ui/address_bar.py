"""The browser's address and history. `st.query_params` would add an entry for every change."""

from typing import Any
from urllib.parse import parse_qsl

from hheda_core.ui import assets, tab
from hheda_core.workspace import address
from hheda_core.workspace.state import State

KEY = "address_bar"


def show() -> None:
    here = tab.current()

    def follow(state: State, event: dict[str, Any]) -> State:
        if event.get("tab") != here.workspace.id:  # only a wake-up, or from before a restart
            return state
        asked = dict(parse_qsl(str(event.get("query"))))
        return (address.arrive if event.get("arrives") else address.go_back)(state, asked)

    data = {
        "tab": here.workspace.id,
        "arrived_with": here.arrived_with,
        "parts": here.workspace.address(),
        "step": here.workspace.state.step,
        "answered": here.listen(KEY, "visited", follow).get("serial"),
    }
    assets.component("address_bar", KEY, data, "visited")
