"""The user's own plan: brought as a file, or made by moving stops."""

import streamlit as st

from hheda_core.formats.plan_file import read_routes
from hheda_core.model.decision import moved
from hheda_core.model.plan import Plan, Routes, plan_from_routes
from hheda_core.model.rules import new_problem
from hheda_core.model.run import Run
from hheda_core.model.timetable import trips_of
from hheda_core.ui import messages, workspace
from hheda_core.views import tables


def show(run: Run, plan: Plan) -> None:
    with st.container(key="stacking_adjust"):
        moving, bringing = st.columns([3, 2], gap="medium", border=True)
    with moving:
        _move_a_stop(run, plan)
    with bringing:
        st.markdown("**Bring today's plan**")
        st.file_uploader(
            "A table of vehicle and stop in order, or a VRPLIB .sol",
            key="own_plan",
            on_change=_take_file,
            args=(run, plan),
        )
    if plan in workspace.current().own:
        st.dataframe(
            tables.timetable(run.instance, trips_of(run.instance, run.options, plan)),
            hide_index=True,
            row_height=30,
        )


def _move_a_stop(run: Run, plan: Plan) -> None:
    instance, routes = run.instance, plan.routes
    st.markdown("**Move a stop**")
    which, to, at = st.columns([5, 3, 3])
    customer = which.selectbox(
        "Stop", range(1, instance.size + 1), format_func=instance.label, key="moved_stop"
    )
    now = next(number for number, route in enumerate(routes, 1) if customer in route)
    names = [*(f"Vehicle {number}" for number in range(1, len(routes) + 1)), "A new vehicle"]
    vehicle = 1 + names.index(to.selectbox("To vehicle", names, key="moved_to"))
    others = [stop for stop in [*routes, []][vehicle - 1] if stop != customer]
    position = at.number_input("At position", 1, len(others) + 1, key=f"moved_at_{len(others)}")
    after = instance.label(others[position - 2]) if position > 1 else "the depot"
    st.caption(
        messages.plain(
            f"It is now stop {routes[now - 1].index(customer) + 1} of vehicle {now}, and would "
            f"come after {after}."
        )
    )
    with st.container(horizontal=True):
        st.button(
            "Move",
            type="primary",
            on_click=_adopt,
            args=(run, plan, moved(plan, customer, vehicle, position)),
        )
        st.button(
            "Undo",
            icon=":material/undo:",
            on_click=_undo,
            args=(run,),
            disabled=len(workspace.current().own) < 2,
        )


def _take_file(run: Run, plan: Plan) -> None:
    if file := st.session_state["own_plan"]:
        with messages.kept_faults():
            _adopt(run, plan, read_routes(file.getvalue(), run.instance))


def _adopt(run: Run, before: Plan, routes: Routes) -> None:
    space = workspace.current()
    if space.own[-1:] != [before]:
        space.own.append(before)
    space.own.append(plan_from_routes(new_problem(run.instance, run.options), routes))
    space.choose(space.own[-1])


def _undo(run: Run) -> None:
    space = workspace.current()
    if len(space.own) > 1:
        space.own.pop()
        space.choose(space.own[-1])
    if len(space.own) == 1 and space.own[0] in run.plans:
        space.own.clear()
