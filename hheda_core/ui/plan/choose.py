"""Choosing a plan by service level, mileage budget or cost."""

from functools import partial

import streamlit as st

from hheda_core.analysis.decision import Costs
from hheda_core.model.plan import Plan
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.plan import notices
from hheda_core.ui.tab import Enter
from hheda_core.wording import counted, percent_text
from hheda_core.workspace import choosing, fields, searching
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Place


def show(showing: Showing, plan: Plan) -> None:
    with st.container(key="stacking_choose"):
        by_target, by_cost = st.columns(2, gap="medium", border=True)
    with by_target:
        _by_target(showing, plan)
    with by_cost:
        _by_cost(showing, plan)


def _setting(field: fields.Field) -> Enter:
    return lambda state, value: choosing.set_target(state, field, value)


def _by_target(showing: Showing, plan: Plan) -> None:
    unit = showing.run.instance.distance_unit
    st.markdown("**By a target**")
    left, right = st.columns(2)
    with left:
        widgets.number(
            fields.SERVICE, "", _setting(fields.SERVICE), step=1.0, placeholder="at least"
        )
    with right:
        label = f"Mileage budget ({messages.plain(unit)})" if unit else ""
        widgets.number(
            fields.BUDGET, label, _setting(fields.BUDGET), step=10.0, placeholder="at most"
        )
    with st.container():
        messages.warn(
            fields.faults_of(tab.state(), fields.TARGETS) or notices.unmet_target(showing)
        )
    with st.container(horizontal=True):
        _neighbour_button("Shorter", showing, plan, more_punctual=False)
        widgets.button("The knee", choosing.choose_knee, disabled=not showing.offered)
        _neighbour_button("More punctual", showing, plan, more_punctual=True)
    st.caption("Past the knee, each further on-time stop costs more than the front's average.")


def _neighbour_button(label: str, showing: Showing, plan: Plan, more_punctual: bool) -> None:
    widgets.button(
        label,
        partial(choosing.choose_neighbour, more_punctual=more_punctual),
        disabled=choosing.neighbour(showing.offered, plan, more_punctual) is None,
    )


def _by_cost(showing: Showing, plan: Plan) -> None:
    state, unit = tab.state(), showing.run.instance.distance_unit
    st.markdown("**By cost**")
    labels = (messages.plain(f"Per {unit}") if unit else "", "", "")
    for column, field, label in zip(st.columns(3), fields.RATES, labels, strict=True):
        with column:
            widgets.number(field, label, step=1.0, placeholder="0")
    with st.container():
        costs, faults = state.rates.costs, fields.faults_of(state, fields.RATES)
        messages.refuse(faults)
        if costs != Costs() and showing.offered and not faults:
            cheapest = costs.cheapest(showing.offered)
            st.markdown(
                f"The cheapest plan of the front costs **{costs.of(cheapest):,.2f}**, at "
                f"{percent_text(cheapest.on_time_rate)} on time. The chosen plan costs "
                f"{costs.of(plan):,.2f}."
            )
            widgets.button("Show the cheapest", choosing.choose_cheapest)
    st.caption("The search does not minimise vehicles, so a smaller fleet may do.")
    if plan.vehicles > 1:
        keeper = ALGORITHMS[searching.fleet_algorithm(state)].label
        widgets.button(
            f"Run with one fewer: {counted(plan.vehicles - 1, 'vehicle')}",
            partial(searching.run_with_vehicles, vehicles=plan.vehicles - 1),
            Place.FEWER,
            help=f"With {keeper}, which can keep a fleet size.",
        )
    messages.show(Place.FEWER)
