"""Delays: the switch to expected punctuality, what is assumed, and what the plan would keep."""

from dataclasses import replace

import streamlit as st

from hheda_core.analysis.outlook import Outlook, outlook_of
from hheda_core.analysis.outlook_text import (
    RISK_TEXT,
    assumption_text,
    delays_text,
    outlook_sentence,
)
from hheda_core.model.delays import NAMED, Delays
from hheda_core.model.plan import Plan
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.tab import Press
from hheda_core.wording import percent_text
from hheda_core.workspace import fields, saved_runs, searching
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import EXPECTED, PLANNED, Spreads, State

_HELP = (
    "Planned: on time if every drive and service takes just as long as it should. Expected: on "
    "time on real days, with the delays that are assumed below the chart. That search puts slack "
    "where it buys the most. Both fronts are kept."
)
_MEANINGS = (
    "How much each drive differs from its planned time, as a standard deviation.",
    "The same for the time spent at each stop.",
    "How much all driving is slower or faster on one day than on another.",
)


def switch() -> None:
    titles = {name: name.capitalize() for name in (PLANNED, EXPECTED)}
    now = tab.state().search.punctuality
    widgets.segments_for(
        "punctuality", fields.PUNCTUALITY.label, titles, now, _switched, help=_HELP
    )


def _switched(state: State, punctuality: str) -> State:
    tab.current().presses.append(Press(searching.follow_objective))
    return fields.PUNCTUALITY.enter(state, punctuality)


def outlook_row(showing: Showing | None, outlook: Outlook | None) -> None:
    state = tab.state()
    faults, delays = fields.faults_of(state, fields.SPREADS), state.spreads.delays
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="outlook"):
        with st.container(horizontal=True, gap="xsmall", width="content", wrap=False):
            widgets.select(
                "delays",
                "Delays that are assumed",
                {named: f"Assume {name} delays" for name, named in NAMED.items()},
                delays,
                lambda state, named: replace(state, spreads=Spreads.of(named)),
                placeholder="Your own delays",
                label_visibility="collapsed",
                width=215,
            )
            with st.popover("Numbers", key="spreads"), st.container(width=260):
                for field, meaning in zip(fields.SPREADS, _MEANINGS, strict=True):
                    widgets.number(field, step=5.0, help=meaning)
                st.caption("" if faults else assumption_text(delays))
        if outlook:
            meaning = (
                f"From 1,000 random days. A stop at risk is {RISK_TEXT}. "
                "Cost, hours, waiting and lateness are as planned."
            )
            st.markdown(messages.plain(outlook_sentence(outlook)), help=meaning, width="stretch")
        elif not faults:
            st.caption(assumption_text(delays), width="stretch")
    messages.refuse(faults)
    own = showing and showing.run.problem.delays
    if showing and own and own != delays and state.search.punctuality == EXPECTED and not faults:
        with widgets.notice_row("other_delays"):
            messages.warn([_other_delays_text(showing, state.shown, delays)])
            widgets.button("Use its delays", saved_runs.take_delays)


def _other_delays_text(showing: Showing, plan: Plan | None, delays: Delays) -> str:
    text = f"This front and its figures are for {delays_text(showing.delays)}."
    if plan:
        rate = percent_text(outlook_of(showing.run.problem, plan, delays).rate)
        text += f" With {delays_text(delays)}, expect {rate} of this plan's stops on time."
    return f"{text} Press Keep searching to plan for them."
