"""Downloads of the chosen plan, the front and the run."""

from contextlib import suppress
from functools import partial

import pandas as pd
import streamlit as st

from hheda_core.errors import InputError
from hheda_core.exports import EXPORTS, export
from hheda_core.exports.lists import FORMS, LISTS, call_list, headings_of
from hheda_core.exports.tables import write_curve_csv
from hheda_core.inputs.text import safe_file_name
from hheda_core.model.plan import Plan, rate_of
from hheda_core.storage.run_file import write_run
from hheda_core.ui import messages, shell, tab, widgets
from hheda_core.wording import shown_percent
from hheda_core.workspace import costing, days, outdated, yesterday
from hheda_core.workspace.showing import Showing


def show(showing: Showing, plan: Plan) -> None:
    run, allowed = showing.run, showing.allows(plan)
    state, stem = tab.state(), _stem(showing)
    baseline, day = state.baseline, None
    with suppress(InputError):
        day = days.instance_of(state)
    with st.container():
        if baseline and baseline != run.baseline:
            messages.warn(["This plan is from before your last changes under Re-plan. Run again."])
        if differences := outdated.differences(state, run, day):
            messages.warn([outdated.sentence(differences, "This plan")])
    st.markdown(
        "**This plan**" if allowed else "**This plan** breaks a limit, so it cannot be handed over."
    )
    with st.container(horizontal=True):
        for kind, form in EXPORTS.items():
            offer(f"{form.title} (.{kind})", kind, showing, plan)
        offer(f"{LISTS['loading'][0]} (.html)", "html", showing, plan, "loading")
    _calls(showing, plan)
    st.markdown("**All plans**")
    with st.container(horizontal=True):
        plans = [costing.priced(state, run, one) for one in showing.offered]
        front = partial(write_curve_csv, run.problem, plans, showing.delays)
        widgets.download(
            "The curve (.csv)", front, f"{stem}-front.csv", "text/csv", not showing.offered
        )
        widgets.download(
            "The run (.json)", partial(write_run, run), f"{stem}.json", "application/json"
        )
    shell.link("report", "A report of what each service level costs", icon="summarize")
    st.caption(
        "This page's address opens this run at this plan, for anyone who can reach the server."
    )


def _calls(showing: Showing, plan: Plan) -> None:
    for listing in (listings := call_list(showing.run, plan, showing.forecast(plan))):
        st.markdown(f"**{listing.title}**")
        table = pd.DataFrame(listing.rows, columns=headings_of(listings))
        height = min(30 * len(table) + 38, 248)
        st.dataframe(table, hide_index=True, row_height=30, placeholder="", height=height)
        with widgets.row():
            for kind in FORMS:
                offer(f"Call list (.{kind})", kind, showing, plan, "calls")
            st.caption(messages.plain(listing.text))


def offer(label: str, kind: str, showing: Showing, plan: Plan, only: str = "") -> None:
    state, percent = tab.state(), shown_percent(rate_of(plan))

    def make() -> bytes:
        yesterday.note_handed_over(state, showing, plan)
        return export(kind, showing.run, plan, showing.delays, only)

    expected = f"-{percent:.1f}-percent-expected" if plan.expected_on_time else ""
    widgets.download(
        label,
        make,
        f"{_stem(showing)}-{plan.on_time}-on-time{expected}{only and f'-{only}'}.{kind}",
        EXPORTS[kind].media_type,
        not showing.allows(plan),
    )


def _stem(showing: Showing) -> str:
    run = showing.run
    return safe_file_name(f"{run.name or run.instance.name} {run.instance.date}")
