"""The Plan page: the curve, the chosen plan's map and its timetable. The rest waits in tabs."""

import time
from collections.abc import Sequence
from functools import partial

import streamlit as st

from hheda_core.analysis.forecast import Forecast
from hheda_core.analysis.timetable import Schedule, schedules_of
from hheda_core.analysis.unserved import reasons
from hheda_core.errors import InputError, RoutingError
from hheda_core.inputs.samples import sample_named
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Vehicle
from hheda_core.model.problem import Problem
from hheda_core.ui import (
    chart,
    day_panel,
    depot_card,
    findings,
    geocode_panel,
    map_panel,
    messages,
    roads_panel,
    set_up,
    shell,
    tab,
    widgets,
)
from hheda_core.ui.maps import instance_map
from hheda_core.ui.plan import axes, controls, drivers, figures, first_card, notices, replan, tabs
from hheda_core.ui.plan.front_panel import HEIGHT, front_panel
from hheda_core.views.provenance import capacity_text, instance_text, limit_text, rates_text
from hheda_core.wording import date_text
from hheda_core.workspace import (
    answering,
    costing,
    days,
    fields,
    fleets,
    geocoding,
    remembering,
    saved_runs,
)
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Anchor

MAP_HEAD_START = 0.09


def show() -> None:
    # Fixed places, so that a message coming or going does not make the chart and map anew.
    top, news, body, foot = (st.container(key=key) for key in ("top", "news", "body", "foot"))
    workspace = tab.current().workspace
    with news:
        download = map_panel.take_download()
        geocode_panel.look_up()
        day = None if first_card.asks_about_the_town() else _day()
        map_panel.carry_on(is_routed=day is not None)
        if day and workspace.state.set_aside:
            workspace.carry_out(partial(saved_runs.brought_back, instance=day))
            workspace.look()
        if day:
            notices.refusal(Anchor.TOP)
        map_panel.news(download)
    showing = workspace.showing
    instance = showing.run.instance if showing else day
    plan = workspace.state.shown if showing else None
    forecast = showing.forecast(plan) if showing and plan else None
    schedules = schedules_of(showing.run.problem, plan, forecast) if showing and plan else []
    only = tabs.singled_out(schedules)
    # After Run the user waits for the curve, and after a click for the routes.
    is_curve_first = bool(showing and showing.opened.live and workspace.state.follows)
    if instance:
        with body:
            left, right = widgets.halves("stacking")
        if not is_curve_first:
            with right:
                _map(instance, showing, schedules, forecast, only)
        _let_the_map_draw()
    set_up.sidebar()
    with top:
        _title(day, showing)
    with news:
        notices.show(day, showing)
        if instance:
            findings.warnings(instance)
        if showing and plan and plan.unserved:
            notices.left_out(showing, plan)
    if instance is None:
        if geocoding.is_in_review(workspace.state):
            with body:
                geocode_panel.review(HEIGHT)
        elif answering.lacks_depot(workspace.state):
            with body:
                depot_card.show(HEIGHT)
        return
    with left:
        if not (is_asked := first_card.asks_about_vehicles(day)):
            axes.switches(instance, showing)
        if showing and (showing.opened.live or plan):
            front_panel(showing, plan, forecast)
        elif workspace.state.baseline:
            replan.pickers()
        elif not is_asked:
            _invitation(instance)
    if is_curve_first:
        with right:
            _map(instance, showing, schedules, forecast, only)
    if showing and plan:
        with foot:
            with st.container():
                drivers.changes(showing, plan)
                if not showing.allows(plan):
                    notices.broken_by(showing, plan)
            tabs.show(showing, plan, schedules, forecast, only)


def _map(
    instance: Instance,
    showing: Showing | None,
    schedules: Sequence[Schedule],
    forecast: Forecast | None,
    only: Vehicle | None,
) -> None:
    plan = tab.state().shown if showing else None
    head, above, below = st.container(), st.container(gap="xsmall"), st.container()
    with above:
        why = reasons(showing.run.problem, plan) if showing and plan else {}
        instance_map(instance, schedules, "plan_map", HEIGHT, only, why)
    if showing and plan and forecast:
        with head:
            figures.show(showing, plan, forecast)
        with below:
            tabs.vehicle_picker(showing, schedules)


def _let_the_map_draw() -> None:
    """A browser draws all that has come in at once, and the rest of the page would hold it up."""
    here = tab.current()
    if here.workspace.state.shown != here.mapped and not here.workspace.state.follows:
        time.sleep(MAP_HEAD_START)
    here.mapped = here.workspace.state.shown


def _day() -> Instance | None:
    try:
        day = roads_panel.ready_instance()
    except InputError as error:
        findings.faults(error, asks_depot=False)
        if any(map(fleets.is_of_the_fleet, days.others_of(error))):
            day_panel.fleet_remedies()
        state = tab.state()
        is_in_the_stops = isinstance(state.day.files.outcome, InputError) and days.others_of(error)
        is_elsewhere = days.road_faults(state) or geocoding.is_in_review(state)
        if isinstance(error, RoutingError) or (is_in_the_stops and not is_elsewhere):
            verb = "See" if state.day.files.reading.is_other_problem else "Mend"
            shell.link("stops", f"{verb} it on the Stops page")
        return None
    return day


def _title(day: Instance | None, showing: Showing | None) -> None:
    state = tab.state()
    name = state.day.files.source.name
    if showing:
        name = showing.run.name or (
            name if showing.run.instance == day else showing.run.instance.name
        )
    with widgets.title_bar(messages.plain(name), gap="xsmall"), st.container(width="content"):
        controls.toolbar(showing)
    if showing:
        _caption(showing.run.problem)
    elif day and fields.faults_of(state, (*fields.LIMITS, *fields.VEHICLE_RATES)):
        _caption(Problem.of(day))
    elif day:
        search, objective = state.search, costing.objective_of(state, day)
        limits = search.rules, search.vehicles, search.max_late
        rates, hours = state.rates.given, search.max_hours
        _caption(Problem.of(day, *limits, objective=objective, rates=rates, max_hours=hours))


def _caption(problem: Problem) -> None:
    instance = problem.instance
    text = instance_text(instance)
    if not tab.current().workspace.showing and remembering.lacks_capacity(tab.state()):
        text = text.replace(f", {capacity_text(instance)}", "")  # it is still being asked
    parts = [text, *(limit_text(instance, limit) for limit in problem.limits)]
    if problem.fleet.has_rates and not problem.fleet.is_listed:
        parts.append(f"at {rates_text(problem)}")
    date = f"{date_text(instance.date)}: " * bool(instance.date)
    st.caption(messages.plain(f"{date}{', '.join(parts)}."))


def _invitation(instance: Instance) -> None:
    st.markdown("#### What does punctuality cost on this day?", anchors=False)
    least = "cheapest" if costing.objective_of(tab.state(), instance) == "cost" else "shortest"
    st.markdown(
        "Press **Run**. Each point of the curve that appears here is a complete plan, from the "
        f"{least} to the most punctual. You get the {least} at your service level, and can click "
        "any other for its routes and timetable."
    )
    drivers.offer_yesterdays(instance)
    if sample := sample_named(tab.state().day.files.sample):
        st.caption(f"This sample: {sample.shows}")
    if instance.capacity == float("inf") and not instance.fleet:
        st.caption("Vehicles have no capacity limit. Set one under Vehicles, in the sidebar.")
    findings.notes([note for note in instance.notes if note not in instance.warnings])
    shell.link("stops", "See or change the stops")
    if sample and not tab.state().kept:
        for day_id, title in list(day_panel.list_titles(tab.state()).items())[:1]:
            go_on = partial(days.take_kept, day_id=day_id)
            widgets.button(f"Go on with {messages.plain(title)}", go_on, icon=":material/history:")
    chart.load_ahead()
