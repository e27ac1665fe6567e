"""The user's own plans: brought as a file, or made by moving stops."""

from functools import partial

import streamlit as st

from hheda_core.analysis.timetable import schedules_of
from hheda_core.errors import InputError
from hheda_core.model.plan import Plan
from hheda_core.ui import messages, tab, widgets
from hheda_core.views import tables
from hheda_core.wording import counted, distance_text, percent_text
from hheda_core.workspace import choosing, own_plans
from hheda_core.workspace.fields import MOVE_POSITION, MOVE_STOP, MOVE_VEHICLE
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Place


def show(showing: Showing, plan: Plan) -> None:
    run = showing.run
    with st.container(key="stacking_adjust"):
        moving, bringing = st.columns([3, 2], gap="medium", border=True)
    with moving:
        _move_a_stop(showing, plan)
    with bringing:
        st.markdown("**Bring today's plan**")
        label = "A table of vehicle and stop in order, or a VRPLIB .sol"
        with st.container():
            messages.show(Place.PLAN_FILE)
        widgets.upload("plan_file", label, own_plans.bring_plan, Place.PLAN_FILE)
        if run.own_plans:
            _saved_plans(showing, plan)
    if showing.own(plan):
        table = tables.timetable(run.instance, schedules_of(run.problem, plan))
        st.dataframe(table, hide_index=True, row_height=30)


def _move_a_stop(showing: Showing, plan: Plan) -> None:
    state, instance, duties = tab.state(), showing.run.instance, plan.duties
    move = own_plans.move_for(state, plan)
    st.markdown("**Move a stop**")
    which, to, at = st.columns([5, 3, 3])
    with which:
        stops = {stop: instance.label(stop) for stop in range(1, instance.size + 1)}
        widgets.select("moved_stop", MOVE_STOP.label, stops, move.stop, MOVE_STOP.enter)
    with to:
        names: dict[int | None, str] = {duty.vehicle.number: duty.vehicle.label for duty in duties}
        vehicles = {**names, None: "A new vehicle"}
        widgets.select("moved_to", MOVE_VEHICLE.label, vehicles, move.vehicle, MOVE_VEHICLE.enter)
    with at:
        widgets.number(MOVE_POSITION)
    now = next(duty for duty in duties if move.stop in duty.visits)
    position = list(now.visits).index(move.stop) + 1
    text = f"It is now stop {position} of {now.vehicle.label}"
    try:
        before = own_plans.stop_before(plan, move)
        is_there = (move.vehicle, move.position) == (now.vehicle.number, position)
        after = instance.label(before) if before else "the depot"
        text += f", after {after}." if is_there else f", and would come after {after}."
    except InputError as error:
        text += f". {error}"
    st.caption(messages.plain(text))
    with st.container(horizontal=True):
        widgets.button("Move", own_plans.move_stop, Place.MOVE, type="primary")
        can_undo = own_plans.last_adjustment(state, showing) is not None
        widgets.button(
            "Undo", own_plans.undo, Place.MOVE, icon=":material/undo:", disabled=not can_undo
        )
    messages.show(Place.MOVE)


def _saved_plans(showing: Showing, plan: Plan) -> None:
    instance = showing.run.instance
    titles = {
        own.plan: (
            f"{own.title}: {distance_text(instance, own.plan.distance)}, "
            f"{percent_text(own.plan.on_time_rate)}"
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
        widgets.button(
            "Remove",
            partial(own_plans.remove_own, plan=plan),
            Place.PLAN_FILE,
            disabled=not (showing.is_mine and plan in titles),
        )
