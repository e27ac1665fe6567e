"""Undo and Redo beside whatever the user can edit or replace, and word of a save that failed."""

from functools import partial

import streamlit as st

from hheda_core.storage.unsaved import RETRY_EVERY
from hheda_core.ui import messages, tab, widgets
from hheda_core.workspace import history, undoing
from hheda_core.workspace.state import Anchor, Part


def buttons(part: Part, anchor: Anchor = Anchor.TOP, always: bool = False) -> None:
    state = tab.state()
    steps = history.last(state.done, part), history.last(state.undone, part)
    with st.container(horizontal=True, gap="small", width="content", wrap=False):
        if always or any(steps):
            for step, action in zip(steps, (undoing.undo, undoing.redo), strict=True):
                widgets.button(
                    action.__name__.capitalize(),
                    partial(action, part=part),
                    anchor,
                    key=f"{action.__name__}_{part.name}",
                    icon=f":material/{action.__name__}:",
                    type="tertiary",
                    disabled=step is None,
                )


def unsaved() -> None:
    state = tab.state()

    def draw() -> None:
        tab.catch_up_in_fragment()
        if not (waiting := list(state.backend.unsaved.of(state.owner).values())):
            st.rerun()
        text = (
            f"Your latest work cannot be saved in the data folder ({waiting[0].cause}). It stays "
            "open, and is saved as soon as there is room. Leave hheda running until then."
        )
        messages.warn([text])

    if state.backend.unsaved.of(state.owner):
        st.fragment(draw, run_every=RETRY_EVERY)()
