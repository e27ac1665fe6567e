"""Usual drivers and even days, where a day has a use for them."""

from functools import partial

import streamlit as st

from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.plan import notices
from hheda_core.ui.visitor import local_time
from hheda_core.views.drivers import drivers_text, regulars_of, shorter_day_text
from hheda_core.wording import listed, span_text
from hheda_core.workspace import searching, yesterday
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Anchor


def offer_yesterdays(instance: Instance) -> None:
    if last := yesterday.last_day(tab.state(), instance):
        run_id, summary = last
        widgets.button(
            f"Run with the drivers of {messages.plain(summary.day)}",
            partial(yesterday.keep_drivers_of, run_id=run_id),
            Anchor.USUAL,
            icon=":material/group:",
            help=f"Of the plan that you handed over, or else looked at, in the run of "
            f"{local_time(summary.saved_at):%d %b %H:%M}. They go into the list's column of usual "
            "vehicles.",
        )
    notices.refusal(Anchor.USUAL)


def changes(showing: Showing, plan: Plan) -> None:
    regulars = regulars_of(showing.run, plan)
    if text := drivers_text(showing.run, plan, regulars):
        names = listed([showing.run.instance.label(stop) for stop in regulars.changed], 40)
        st.caption(messages.plain(text), help=messages.plain(names) or None, width="content")


def even_days(showing: Showing, plan: Plan) -> None:
    run, pinned = showing.run, tab.state().pinned
    hours = searching.shorter_day(run.instance, plan)
    if not (run.problem.rules.waits and hours > 0):
        return
    with widgets.row(key=f"unarmed_days_{showing.opened.id}"):
        widgets.button(
            f"Try days of at most {span_text(run.instance, hours * run.instance.hour)}",
            partial(searching.try_shorter_day, plan=plan),
            Anchor.SHORTER,
            disabled=showing.opened.live,
            help="Runs again, and says what that costs. It sets Longest day, under Vehicles.",
        )
        if pinned and not showing.opened.live and (text := shorter_day_text(run, pinned)):
            st.markdown(messages.plain(text), width="content")
    notices.refusal(Anchor.SHORTER)
