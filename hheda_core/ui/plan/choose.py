"""Choosing a plan by a budget or by its total cost."""

from functools import partial

import streamlit as st

from hheda_core.analysis.decision import Costs
from hheda_core.model.plan import Plan
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.plan import notices
from hheda_core.wording import cost_text, counted, punctuality_text
from hheda_core.workspace import choosing, costing, fields, searching
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Anchor


def show(showing: Showing, plan: Plan) -> None:
    by_target, by_cost = widgets.halves("stacking_choose", border=True)
    with by_target:
        _by_target(showing, plan)
    with by_cost:
        _by_cost(showing, plan)


def _by_target(showing: Showing, plan: Plan) -> None:
    unit, by_cost = showing.run.instance.distance_unit, showing.wanted.by_cost
    st.markdown("**By a budget, or step by step**")
    mileage = "Mileage budget" + f" ({messages.plain(unit)})" * bool(unit)
    widgets.number(
        fields.BUDGET,
        "Cost budget" if by_cost else mileage,
        lambda state, value: choosing.set_target(state, fields.BUDGET, value),
        step=10.0,
        placeholder="at most",
        width=200,
    )
    with st.container():
        messages.warn(
            fields.faults_of(tab.state(), [fields.BUDGET]) or notices.unmet_target(showing)
        )
    with st.container(horizontal=True):
        _neighbour_button("Cheaper" if by_cost else "Shorter", showing, plan, more_punctual=False)
        widgets.button("Best value", choosing.choose_knee, disabled=not showing.offered)
        _neighbour_button("More punctual", showing, plan, more_punctual=True)
    st.caption("Past the best value, each further stop on time costs more than the average one.")


def _neighbour_button(label: str, showing: Showing, plan: Plan, more_punctual: bool) -> None:
    widgets.button(
        label,
        partial(choosing.choose_neighbour, more_punctual=more_punctual),
        disabled=choosing.neighbour(showing.offered, plan, more_punctual) is None,
    )


def _by_cost(showing: Showing, plan: Plan) -> None:
    state, by_cost = tab.state(), showing.wanted.by_cost
    st.markdown("**By total cost**")
    meaning = "What a late stop costs you, beside the rates under Costs in the sidebar."
    widgets.number(fields.PER_MISS, step=1.0, placeholder="0", width=200, help=meaning)
    with st.container():
        costs = costing.costs_of(state, showing.run)
        messages.refuse(fields.faults_of(state, [fields.PER_MISS]))
        if costs != Costs() and showing.offered:
            cheapest = costs.cheapest(showing.offered)
            st.markdown(
                f"{'With its late stops, the' if costs.per_miss else 'The'} cheapest plan "
                f"costs **{cost_text(costs.of(cheapest))}**, at "
                f"{punctuality_text(cheapest)}. The chosen plan costs "
                f"{cost_text(costs.of(plan))}."
            )
            widgets.button("Show the cheapest", choosing.choose_cheapest)
    if not by_cost:
        st.caption(
            "A curve of mileage spares neither vehicles nor hours. Switch to Cost, above the "
            "chart, for plans that do."
        )
    if plan.vehicles > 1:
        keeper = ALGORITHMS[searching.fleet_algorithm(state)].label
        widgets.button(
            f"Run with one fewer: {counted(plan.vehicles - 1, 'vehicle')}",
            partial(searching.run_with_vehicles, vehicles=plan.vehicles - 1),
            Anchor.FEWER,
            help=f"With {keeper}, which can keep a fleet size.",
        )
    notices.refusal(Anchor.FEWER)
