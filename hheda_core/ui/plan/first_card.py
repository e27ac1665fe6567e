"""The Plan page's questions to a new list: whose town it is in, and what a vehicle carries."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.ui import messages, shell, tab, widgets
from hheda_core.ui.plan import notices
from hheda_core.views.provenance import EXAMPLE_RATES, fleet_text, rates_text
from hheda_core.wording import listed
from hheda_core.workspace import fields, first_list, remembering, searching
from hheda_core.workspace.state import APART, Anchor, State


def asks_about_the_town() -> bool:
    state = tab.state()
    if state.day.files.is_users_list:
        try:
            state.backend.set_ups.load(state.owner)
        except InputError as error:
            messages.warn(error.faults)
    if not (question := remembering.other_town(state)):
        return False
    if state.message and any(line.startswith(question) for line in state.message.lines):
        messages.refuse(["Answer this first."])
    else:
        messages.show(Anchor.TOP)
    with st.container(border=True, key="unarmed_town"):
        st.markdown("#### Is your set-up meant for these stops?", anchors=False)
        st.markdown(
            f"{messages.plain(question)} If you start afresh, this list gets none of your depot, "
            "vehicles, rates or limits, and what you set for it is not remembered."
        )
        with widgets.row():
            widgets.button("Use my set-up", first_list.use_set_up)
            widgets.button("Start afresh for this list", first_list.start_afresh)
            shell.link("setup", "See the set-up", icon="bookmark")
    return True


def asks_about_vehicles(day: Instance | None) -> bool:
    state = tab.state()
    if day is None or not first_list.is_asked(state):
        return False
    with st.container(border=True, key="first_card"):
        st.markdown("#### What does a vehicle carry?", anchors=False)
        with st.container():
            if day.fleet:
                st.markdown(messages.plain(f"You have {fleet_text(day)}."))
            else:
                _capacity(state, day)
        if day.clock:
            _mileage_or_cost(state, day)
        else:
            widgets.button("Plan this day", searching.run, Anchor.FIRST_LIST, type="primary")
        # What comes and goes stands below the buttons, which must not move under a finger.
        with st.container():
            notices.refusal(Anchor.FIRST_LIST)
        if state.memory.standing != APART:
            other = remembering.remembered(state).other_loads(day.load_unit)
            kept = "Your answers are remembered for the next list, on the Set-up page."
            st.caption(messages.plain(f"{other} {kept}"))
    return True


def _capacity(state: State, day: Instance) -> None:
    is_unlimited, unit = state.day.capacity == math.inf, messages.plain(day.load_unit)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        widgets.number_for(
            replace(fields.CAPACITY, group="first"),
            None if is_unlimited else state.day.capacity,
            f"A vehicle carries ({unit or 'as your loads count'})",
            first_list.set_capacity,
            step=10.0,
            placeholder="no limit" if is_unlimited else None,
            width=230,
        )
        with widgets.row(width="content"):
            widgets.switch_for("no_limit", "No limit", is_unlimited, first_list.set_no_limit)
            shell.link("fleet", "Or list a fleet", icon="list")
    if others := listed([messages.plain(load.unit) for load in day.more_loads]):
        st.markdown(f"This sets no limit on the {others}. For that, list a fleet.")


def _mileage_or_cost(state: State, day: Instance) -> None:
    st.markdown("#### Plan by mileage or by cost?", anchors=False)
    rates = first_list.rates_on_offer(state)
    with st.container():
        if first_list.has_fleets_rates(state):
            st.markdown(messages.plain(f"Cost is at {rates_text(Problem.of(day))}."))
        else:
            labels = "Cost per vehicle", f"Cost per {day.distance_unit or 'unit'}", "Cost per hour"
            with st.container(horizontal=True):
                for field, label in zip(fields.VEHICLE_RATES, labels, strict=True):
                    widgets.number_for(
                        replace(field, group="first"),
                        getattr(rates, field.name),
                        label,
                        partial(first_list.set_rate, field=field),
                        placeholder="0",
                        width=150,
                    )
            are_examples = rates.given == EXAMPLE_RATES
            st.caption(
                "These are examples: type your own. " * are_examples + "In any one currency."
            )
    st.markdown("Mileage spares neither vans nor hours: it takes more of both to save a kilometre.")
    with st.container(horizontal=True):
        by_mileage, by_cost = (
            partial(first_list.plan_by, objective=o) for o in ("distance", "cost")
        )
        widgets.button("Plan by mileage", by_mileage, Anchor.FIRST_LIST, icon=":material/route:")
        widgets.button(
            "Plan by cost", by_cost, Anchor.FIRST_LIST, type="primary", icon=":material/payments:"
        )
