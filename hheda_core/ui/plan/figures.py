"""The chosen plan's figures, above its map."""

from functools import partial

import streamlit as st

from hheda_core.analysis.outlook import Outlook
from hheda_core.model.plan import Plan
from hheda_core.provenance import plan_figures
from hheda_core.ui import messages, widgets
from hheda_core.wording import span_text
from hheda_core.workspace import searching
from hheda_core.workspace.showing import Showing


def show(showing: Showing, plan: Plan, outlook: Outlook) -> None:
    instance = showing.run.instance
    figures = plan_figures(instance, plan, outlook.rate)
    # Stops left out have a notice of their own, and a cost already counts the waiting.
    hidden = {"Left out", *["Waiting"] * (plan.cost is not None)}
    cap = showing.wanted.rules.max_late
    with st.container(horizontal=True, horizontal_alignment="distribute", key="figures"):
        for name, text in figures.items():
            if name not in hidden:
                st.metric(name, messages.plain(text), width="content")
        if plan.worst_lateness > instance.hour and (cap is None or cap > instance.hour):
            half = instance.hour / 2
            widgets.button(
                f"Cap at {span_text(instance, half)}",
                partial(searching.cap_lateness, cap=half),
                key="cap",
                help="Searches on for plans that are never later than this. It sets Most lateness, "
                "under Vehicles.",
            )
