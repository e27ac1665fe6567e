"""The chosen plan beside a pinned one, or beside the user's own."""

import streamlit as st

from hheda_core.analysis.timetable import schedules_of
from hheda_core.analysis.unserved import reasons
from hheda_core.model.plan import Plan
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.maps import instance_map
from hheda_core.ui.plan import adjust
from hheda_core.views import tables
from hheda_core.views.provenance import plan_figures
from hheda_core.wording import listed
from hheda_core.workspace import choosing
from hheda_core.workspace.showing import Showing


def show(showing: Showing, plan: Plan) -> None:
    run = showing.run
    instance, pinned = run.instance, tab.state().pinned
    pinning, bringing = widgets.halves("stacking_pin", border=True)
    with pinning:
        st.markdown("**With another plan of the curve**")
        st.markdown(
            "Pin a plan, then click another to see what changes."
            if pinned is None
            else "Now click another point of the curve."
            if pinned == plan
            else "The pinned plan has a square around it."
        )
        with st.container(horizontal=True):
            widgets.button(
                "Pin this plan", choosing.pin, icon=":material/keep:", disabled=pinned == plan
            )
            if pinned:
                widgets.button("Unpin", choosing.unpin)
    with bringing:
        adjust.bring_a_plan(showing, plan)
    if pinned is None or pinned == plan:
        return
    forecasts = {shown: showing.forecast(shown) for shown in (pinned, plan)}
    gain = forecasts[plan].rate - forecasts[pinned].rate
    st.markdown("**Against the pinned plan**")
    with st.container(horizontal=True, gap="medium", key="differences"):
        for name, change in tables.differences(instance, pinned, plan, gain).items():
            st.metric(name, messages.plain(change), width="content")
    for title, names in zip(
        ("Gain their window", "Lose their window"),
        tables.window_changes(run, pinned, plan),
        strict=True,
    ):
        st.markdown(f"**{title} ({len(names)}):** {messages.plain(listed(names, 200)) or 'nobody'}")
    columns = widgets.halves("stacking_compare")
    for column, title, shown in zip(columns, ("Pinned", "Chosen"), (pinned, plan), strict=True):
        named = plan_figures(instance, shown, forecasts[shown].rate).items()
        figures = ", ".join(f"{name.lower()} {text}" for name, text in named)
        with column:
            st.markdown(f"**{title}**")
            schedules = schedules_of(run.problem, shown, forecasts[shown])
            why = reasons(run.problem, shown)
            instance_map(instance, schedules, f"{title.lower()}_map", 360, reasons=why)
            st.caption(messages.plain(f"{figures.capitalize()}."))
