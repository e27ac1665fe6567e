"""The user's own plans: brought as a file, or made by moving stops."""

from functools import partial

import streamlit as st

from hheda_core.analysis.moving import Move, is_at_reload, moved
from hheda_core.analysis.timetable import schedules_of
from hheda_core.errors import InputError
from hheda_core.model.plan import Plan, price_of
from hheda_core.model.problem import Problem
from hheda_core.ui import messages, tab, widgets
from hheda_core.views import tables
from hheda_core.wording import counted, price_text, punctuality_text
from hheda_core.workspace import choosing, own_plans, reviewing
from hheda_core.workspace.fields import MOVE_AFTER_RELOAD, MOVE_POSITION, MOVE_STOP, MOVE_VEHICLE
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Anchor


def bring_a_plan(showing: Showing, plan: Plan) -> None:
    st.markdown("**With the plan that you drive today**")
    label = "A table of vehicle and stop in order, or a VRPLIB .sol"
    with st.container():
        messages.show(Anchor.PLAN_FILE)
    widgets.upload("plan_file", label, partial(reviewing.take_file, kind="plan"), Anchor.PLAN_FILE)
    if showing.run.own_plans:
        _saved_plans(showing, plan)


def own_timetable(showing: Showing, plan: Plan) -> None:
    if showing.own(plan):
        schedules = schedules_of(showing.run.problem, plan, showing.forecast(plan))
        table = tables.timetable(showing.run.instance, schedules)
        st.dataframe(table, hide_index=True, row_height=30, placeholder="")


def move_a_stop(showing: Showing, plan: Plan) -> None:
    state, instance, fleet = tab.state(), showing.run.instance, showing.wanted.fleet
    move = own_plans.move_for(state, showing.wanted, plan)
    st.markdown("**Move one stop by hand**")
    which, to, at = st.columns([5, 4, 3])
    with which:
        stops = {stop: f"{instance.label(stop)}, left out" for stop in plan.unserved}
        stops |= {n: instance.label(n) for n in range(1, instance.size + 1) if n not in stops}
        widgets.select("moved_stop", MOVE_STOP.label, stops, move.stop, MOVE_STOP.enter)
    with to:
        vehicles = own_plans.takers(fleet, plan)
        widgets.select("moved_to", MOVE_VEHICLE.label, vehicles, move.vehicle, MOVE_VEHICLE.enter)
    with at:
        widgets.number(MOVE_POSITION)
    st.caption(messages.plain(_preview(showing.wanted, plan, move)))
    with st.container(horizontal=True):
        widgets.button("Move", own_plans.move_stop, Anchor.MOVE, type="primary")
        can_undo = own_plans.last_adjustment(state, showing) is not None
        widgets.button(
            "Undo", own_plans.undo, Anchor.MOVE, icon=":material/undo:", disabled=not can_undo
        )
        if is_at_reload(plan, move):  # after the buttons, so that they stay put
            widgets.segments_for(
                "moved_side",
                MOVE_AFTER_RELOAD.label,
                {"before": "Before the reload", "after": "After the reload"},
                "after" if move.after_reload else "before",
                lambda state, side: MOVE_AFTER_RELOAD.enter(state, side == "after"),
                label_visibility="collapsed",
            )
    messages.show(Anchor.MOVE)


def _preview(problem: Problem, plan: Plan, move: Move) -> str:
    now = next((duty for duty in plan.duties if move.stop in duty.visits), None)
    text = "It is now left out"
    if now:
        text = f"It is now stop {now.visits.index(move.stop) + 1} of {now.vehicle.label}"
    if others := len(move.orders) - 1:
        text += f", in one visit with {counted(others, 'more order')}"
    try:
        then = next(one for one in moved(problem.fleet, plan, move) if move.stop in one.visits)
    except InputError as error:
        return f"{text}. {error}"
    at = then.visits.index(move.orders[0])
    before = then.visits[at - 1] if at else problem.fleet.type_of(then.vehicle).start
    after = "the reload" if at in then.reloads else problem.instance.label(before)
    return f"{text}, after {after}." if then == now else f"{text}, and would come after {after}."


def _saved_plans(showing: Showing, plan: Plan) -> None:
    instance = showing.run.instance
    titles = {
        own.plan: (
            f"{own.title}: {price_text(instance, price_of(own.plan), showing.wanted.by_cost)}, "
            f"{punctuality_text(own.plan)}"
        )
        for own in showing.run.own_plans
    }
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        widgets.select(
            "own_plan",
            "Saved with this run",
            titles,
            plan,
            choosing.choose,
            placeholder=f"{counted(len(titles), 'plan')} of your own",
        )
        is_removable = showing.is_mine and plan in titles
        with st.popover("Remove", key=f"remove_{plan.key}", disabled=not is_removable):
            remove = partial(own_plans.remove_own, plan=plan)
            widgets.button("Remove it for good", remove, Anchor.PLAN_FILE, icon=":material/delete:")
