"""Planning again: which routes are locked, who is off the road, and what that changes."""

import pandas as pd
import streamlit as st

from hheda_core.analysis.changes import changes_of
from hheda_core.model.baseline import Baseline
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.ui import messages, shell, tab, widgets
from hheda_core.ui.plan import adjust, drivers, notices, phone
from hheda_core.wording import counted, time_text
from hheda_core.workspace import fleets, locking, searching
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Anchor

_AS_BUTTONS = 16
"""More vehicles are picked from a list."""


def show(showing: Showing, plan: Plan) -> None:
    with st.container():
        if showing.run.baseline:
            _changes(showing, plan)
    again, by_hand = widgets.halves("stacking_replan", border=True)
    with again:
        pickers(showing, plan)
    with by_hand:
        adjust.move_a_stop(showing, plan)
    adjust.own_timetable(showing, plan)
    if showing.run.problem.rules.waits and showing.allows(plan) and not showing.opened.live:
        with st.container(border=True):
            phone.show(showing, plan)


def pickers(showing: Showing | None = None, plan: Plan | None = None) -> None:
    state = tab.state()
    baseline = locking.baseline_at_hand(state)
    on_show = [one for one in locking.baseline_to_lock(state).routes if one.orders]
    st.markdown("**When the day changes**")
    _now(baseline)
    for name, label, routes, enter in (
        ("locked", "Lock the routes that are loaded", baseline.locked, locking.lock),
        ("off_road", "Off the road", baseline.off_road, locking.take_off_road),
    ):
        chosen = sorted(locking.numbers(routes))
        offered = (*on_show, *(baseline.routes if name == "off_road" else routes))
        titles = dict(sorted((one.vehicle.number, one.vehicle.label) for one in offered))
        widgets.some_of(name, label, titles, chosen, enter, len(baseline.routes) <= _AS_BUTTONS)
    with st.container():
        if baseline.locked:
            label, is_on = "Locked routes skip cancelled orders", baseline.drops_cancelled
            widgets.switch_for("skip", label, is_on, locking.drop_cancelled)
    with widgets.row(gap="xsmall"):
        widgets.button("Plan the rest again", searching.replan, Anchor.REPLAN, type="primary")
        for name, label in (("stops", "Add or cancel stops"), ("fleet", "Change the fleet")):
            shell.link(name, label)
    notices.refusal(Anchor.REPLAN)
    if showing and plan and baseline.source != f"{showing.opened.id}-{plan.key}":
        with widgets.row(gap="xsmall"):
            st.caption("Run starts from the earlier plan.", width="content")
            widgets.button("Start from the plan on show", locking.begin_anew, type="tertiary")
    if showing and not state.baseline:
        drivers.offer_yesterdays(showing.run.instance)
    if baseline.off_road and not fleets.table_of(state.day).rows and state.search.vehicles is None:
        st.caption("A spare may take its place. To forbid that, set Most vehicles.")


def _now(baseline: Baseline) -> None:
    day = tab.state().day.files.outcome
    text = time_text(day, baseline.now) if baseline.now and isinstance(day, Instance) else ""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        widgets.text_for(
            "now",
            "Time now",
            text,
            locking.set_now,
            Anchor.REPLAN,
            placeholder="hh:mm",
            width=110,
            help="Only a locked vehicle leaves before it.",
        )
        if gone := locking.gone_by_now(tab.state()):
            label = f"Lock the {counted(len(gone), 'vehicle')} due out by then"
            widgets.button(label, locking.lock_those_gone, Anchor.REPLAN, icon=":material/lock:")


def _changes(showing: Showing, plan: Plan) -> None:
    assert showing.run.baseline is not None
    changes = changes_of(showing.run.problem, showing.run.baseline, plan)
    st.markdown("**What changes for each driver**")
    table = pd.DataFrame(
        [
            (one.vehicle.label, one.summary, f"{one.gains} {one.losses} {one.amended}".strip())
            for one in changes
        ],
        columns=["Vehicle", "Change", "Stops"],
    )
    if len(changes) <= _AS_BUTTONS:
        with st.container(key="changes"):
            messages.table(table)
    else:
        st.dataframe(table, hide_index=True, row_height=30)
        st.caption(f"{counted(len(changes), 'vehicle')}. Double-click a cell to read all of it.")
