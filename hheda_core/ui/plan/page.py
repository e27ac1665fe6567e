"""The Plan page: the front, the chosen plan's map and its timetable. The rest waits in tabs."""

from functools import partial

import streamlit as st

from hheda_core.analysis.timetable import schedules_of
from hheda_core.analysis.unserved import reasons
from hheda_core.errors import InputError, RoadServerError, RoadTableError
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem
from hheda_core.provenance import instance_text, limit_text, plan_figures
from hheda_core.samples import sample_named
from hheda_core.ui import day_panel, findings, messages, placing, shell, tab, traffic_panel
from hheda_core.ui.maps import instance_map
from hheda_core.ui.plan import controls, money, notices, real_life, tabs
from hheda_core.ui.plan.front_panel import HEIGHT, front_panel
from hheda_core.workspace import fields, fleets, places, saved_runs
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Place


def show() -> None:
    # Fixed places, so that a message coming or going does not make the chart and map anew.
    top, news, body, foot = (st.container() for _ in range(4))
    workspace = tab.current().workspace
    with news:
        placing.look_up()
    _sidebar()
    with news:
        day = _day()
        if day and workspace.state.set_aside:
            workspace.carry_out(partial(saved_runs.brought_back, instance=day))
            workspace.look()
        showing = workspace.showing
        notices.show(day, showing)
        is_todays = not showing or showing.run.instance == day
        findings.warnings(day if is_todays or not showing else showing.run.instance, is_todays)
    with top:
        _title(day, showing)
    if (instance := showing.run.instance if showing else day) is None:
        if places.is_in_review(workspace.state):
            with body:
                placing.review(HEIGHT)
        return
    plan = workspace.state.shown if showing else None
    outlook = showing.outlook(plan) if showing and plan else None
    schedules = schedules_of(showing.run.problem, plan, outlook) if showing and plan else []
    if showing and plan and plan.unserved:
        with news:
            notices.left_out(showing, plan)
    with body, st.container(key="stacking"):
        left, right = st.columns(2, gap="medium")
    with left:
        money.switch(instance, showing)
        if showing and (showing.opened.live or plan):
            front_panel(showing, plan, outlook)
        else:
            _invitation(instance)
    with right:
        head, above, below = st.container(), st.container(gap="xsmall"), st.container()
        if plan and outlook:
            with head:
                _figures(instance, plan, outlook.rate)
        with below:
            only = tabs.vehicle_picker(instance, schedules) if schedules else None
        with above:
            why = reasons(showing.run.problem, plan) if showing and plan else {}
            instance_map(instance, schedules, "plan_map", HEIGHT, only, why)
    with foot, st.container(gap="xsmall"):
        real_life.outlook_row(showing, outlook)
    if showing and plan:
        with foot:
            with st.container():
                if not showing.allows(plan):
                    notices.broken_by(showing, plan)
            tabs.show(showing, plan, schedules, only)


def _sidebar() -> None:
    with st.sidebar:
        day_panel.file_picker()
        with st.expander("Vehicles and limits", icon=":material/local_shipping:"):
            day_panel.vehicle_settings()
        day_panel.road_settings()
        traffic_panel.show()
        placing.customer_settings()
        controls.search_settings()


def _day() -> Instance | None:
    try:
        day = day_panel.ready_instance()
    except InputError as error:
        findings.faults(error)
        if isinstance(error, RoadServerError):
            day_panel.road_server_remedies()
        if any(map(fleets.is_of_the_fleet, error.faults)):
            day_panel.fleet_remedies()
        state = tab.state()
        is_in_the_stops = isinstance(state.day.files.outcome, InputError)
        is_elsewhere = isinstance(error, RoadTableError) or places.is_in_review(state)
        if isinstance(error, RoadServerError) or (is_in_the_stops and not is_elsewhere):
            verb = "See" if state.day.files.reading.is_other_problem else "Mend"
            label = f"{verb} it on the Stops page"
            st.page_link(shell.page("stops"), label=label, icon=":material/edit:")
        return None
    notices.refusal(Place.TOP)
    return day


def _title(day: Instance | None, showing: Showing | None) -> None:
    state = tab.state()
    name = state.day.files.source.name
    if showing:
        name = showing.run.name or (
            name if showing.run.instance == day else showing.run.instance.name
        )
    with st.container(
        horizontal=True,
        vertical_alignment="center",
        horizontal_alignment="distribute",
        gap="xsmall",
    ):
        st.subheader(messages.plain(name), anchor=False, width="content")
        with st.container(width="content"):
            controls.toolbar(showing)
    if showing:
        _caption(showing.run.problem)
    elif day and fields.faults_of(state, fields.LIMITS):
        _caption(Problem.of(day))
    elif day:
        _caption(Problem.of(day, vehicles=state.search.vehicles, max_late=state.search.max_late))


def _caption(problem: Problem) -> None:
    limits = (limit_text(problem.instance, limit) for limit in problem.limits)
    st.caption(messages.plain(f"{', '.join([instance_text(problem.instance), *limits])}."))


def _invitation(instance: Instance) -> None:
    st.markdown("#### What does punctuality cost on this day?", anchors=False)
    least = "cheapest" if tab.state().search.objective == "cost" else "shortest"
    st.markdown(
        "Press **Run**. Each point of the curve that appears here is a complete plan, from the "
        f"{least} to the most punctual. Click one for its routes and timetable."
    )
    if sample := sample_named(tab.state().day.files.sample):
        st.caption(f"This sample: {sample.shows}")
    if instance.capacity == float("inf") and not instance.fleet:
        st.caption("Vehicles have no capacity limit. Set one under Vehicles and limits.")
    findings.notes([note for note in instance.notes if note not in instance.warnings])
    st.page_link(shell.page("stops"), label="See or change the stops", icon=":material/edit:")


def _figures(instance: Instance, plan: Plan, expected: float) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", key="figures"):
        for name, text in plan_figures(instance, plan, expected).items():
            if name != "Left out":  # those have a notice of their own
                st.metric(name, messages.plain(text), width="content")
