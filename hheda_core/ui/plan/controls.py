"""Starting and stopping a search, and the sheets of its plan."""

from functools import partial

import streamlit as st

from hheda_core.ui import tab, widgets
from hheda_core.ui.plan import hand_over
from hheda_core.workspace import searching, streets
from hheda_core.workspace.showing import Showing


def toolbar(showing: Showing | None) -> None:
    """No button ever takes another's place, where a double click would press both."""
    mine = showing is not None and showing.is_mine
    live = showing is not None and showing.opened.live and mine
    ended = showing is not None and bool(showing.run.plans) and not live
    with widgets.row(gap="xsmall"):
        with st.container(horizontal=True, gap="xsmall", width="content", wrap=False):
            run, stop = ("secondary", "primary") if live else ("primary", "secondary")
            start = partial(streets.when_routed, action=searching.run)
            widgets.button("Run", start, key="run", type=run, icon=":material/play_arrow:")
            widgets.button(
                "Stop",
                searching.stop,
                key="stop",
                type=stop,
                icon=":material/stop:",
                disabled=not live,
            )
        widgets.button(
            "Keep searching",
            searching.keep_searching,
            disabled=not (ended and mine),
            help="Go on from these plans, with the settings and limits that are set now.",
        )
        widgets.button(
            "Another seed",
            searching.run_another_seed,
            disabled=not ended,
            help="Run again with other random numbers, to see how much is chance.",
        )
        if showing and ended and (plan := tab.state().shown):
            hand_over.offer("Driver sheets", "html", showing, plan)
        else:
            st.button("Driver sheets", icon=":material/download:", disabled=True)
