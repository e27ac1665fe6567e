"""The chosen plan's figures, above its map."""

from functools import partial

import streamlit as st

from hheda_core.analysis.forecast import Forecast
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem
from hheda_core.model.travel import Estimate
from hheda_core.ui import map_panel, messages, tab, widgets
from hheda_core.views.provenance import EXAMPLE_RATES, plan_figures, rates_text
from hheda_core.wording import span_text
from hheda_core.workspace import costing, searching
from hheda_core.workspace.showing import Showing


def show(showing: Showing, plan: Plan, forecast: Forecast) -> None:
    instance = showing.run.instance
    figures = plan_figures(instance, costing.priced(tab.state(), showing.run, plan), forecast.rate)
    figures.pop("Left out", None)  # they have a notice of their own
    figures["Vehicles"] += f" ({figures.pop('Duties')})"
    cap = showing.wanted.rules.max_late
    with st.container(horizontal=True, horizontal_alignment="distribute", key="figures"):
        for name, text in figures.items():
            title = "Vehicles (duties)" if name == "Vehicles" else name
            st.metric(title, messages.plain(text), width="content")
        if plan.worst_lateness > instance.hour and (cap is None or cap > instance.hour):
            half = instance.hour / 2
            widgets.button(
                f"Cap at {span_text(instance, half)}",
                partial(searching.cap_lateness, cap=half),
                key="cap",
                help="Searches on for plans that are never later than this. It sets Most lateness, "
                "under Vehicles.",
            )
        elif costing.waits_much(showing.run, plan):
            _offer_cost(showing, plan)
    if isinstance(instance.travel, Estimate):
        map_panel.estimates(searching.run)


def _offer_cost(showing: Showing, plan: Plan) -> None:
    instance = showing.run.instance
    problem = Problem.of(instance, rates=tab.state().rates.given)
    rates = rates_text(
        problem if problem.fleet.has_rates else Problem.of(instance, rates=EXAMPLE_RATES)
    )
    widgets.button(
        "Wait less: plan by cost",
        searching.plan_by_cost,
        key="by_cost",
        help=messages.plain(
            f"This plan waits for {plan.waiting / plan.paid_time:.0%} of its paid time, which "
            f"costs no mileage. This draws the curve of cost, at {rates}. Change them under Costs."
        ),
    )
