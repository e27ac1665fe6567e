"""How a browser tab's widgets reach its workspace.

Streamlit calls callbacks in no fixed order, with the values of the last draw. So none of them
changes the state: each run first takes every input's value, and then carries out the presses.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import streamlit as st

from hheda_core.model.plan import Plan
from hheda_core.ui.visitor import backend, owner
from hheda_core.workspace import address
from hheda_core.workspace.state import Action, Anchor, State, first_state
from hheda_core.workspace.workspace import Workspace

Enter = Callable[[State, Any], State]


@dataclass
class Input:
    key: str
    first: Any
    """What its widget was made with."""
    seen: Any
    """What its widget holds."""
    variant: object
    """What else it was made from, such as its choices."""
    enter: Enter
    anchor: Anchor


class Press(NamedTuple):
    action: Action
    anchor: Anchor = Anchor.TOP
    then_page: str | None = None


@dataclass
class Tab:
    workspace: Workspace
    arrived_with: dict[str, str]
    inputs: dict[str, Input] = field(default_factory=dict)
    presses: list[Press] = field(default_factory=list)
    open_parts: dict[str, Any] = field(default_factory=dict)
    mapped: Plan | None = None
    """The plan that the map last showed."""
    inputs_made: int = 0
    page: str = ""
    next_page: str | None = None

    def new_input(
        self, name: str, value: object, enter: Enter, anchor: Anchor, variant: object = None
    ) -> Input:
        """Under a new key: a browser that lags would send the old value back as a change."""
        if old := self.inputs.get(name):
            st.session_state.pop(old.key, None)
        self.inputs_made += 1
        key = f"{name}_{self.workspace.id[:8]}_{self.inputs_made}"
        self.inputs[name] = Input(key, value, value, variant, enter, anchor)
        return self.inputs[name]

    def listen(self, key: str, event: str, enter: Enter) -> dict[str, Any]:
        """To a component's events, which are dicts. The result is the last that was carried out."""

        def entered(state: State, value: dict[str, Any]) -> State:
            return enter(state, value[event]) if isinstance(value.get(event), dict) else state

        quiet = {event: None}
        held = self.inputs.setdefault(key, Input(key, quiet, quiet, None, entered, Anchor.TOP))
        return held.seen[event] if isinstance(held.seen.get(event), dict) else {}

    def catch_up(self) -> bool:
        """Whether the user has done anything since the last call."""
        held = {name: st.session_state.get(one.key, one.seen) for name, one in self.inputs.items()}
        changed = [(one, held[name]) for name, one in self.inputs.items() if held[name] != one.seen]
        if not (changed or self.presses):
            return False
        # Streamlit can break off a run at any call of its own, so there is none from here on.
        workspace = self.workspace
        workspace.state = replace(workspace.state, message=None)
        for one, value in changed:
            one.seen = copy.deepcopy(dict(value)) if isinstance(value, dict) else value
            workspace.carry_out(_entering(one.enter, value), one.anchor)
        while self.presses:
            action, anchor, then_page = self.presses.pop(0)
            step = workspace.state.step
            if workspace.carry_out(action, anchor) and then_page:
                # The change of page is the step that Back takes back.
                workspace.state, self.next_page = replace(workspace.state, step=step), then_page
        return True


def _entering(enter: Enter, value: object) -> Action:
    return lambda state: enter(state, value)


def current() -> Tab:
    if "this_tab" not in st.session_state:
        asked = st.query_params.to_dict()
        workspace = Workspace(address.arrive(first_state(backend(), owner()), asked))
        st.session_state["this_tab"] = Tab(workspace, asked)
    tab: Tab = st.session_state["this_tab"]
    return tab


def state() -> State:
    return current().workspace.state


def catch_up_in_fragment() -> None:
    """A timer's run can bring the user's news, which the whole page has to show."""
    if current().catch_up():
        st.rerun()
