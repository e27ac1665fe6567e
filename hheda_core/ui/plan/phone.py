"""A customer phones, for a new order or another window."""

from functools import partial

import streamlit as st

from hheda_core.analysis.forecast_text import least_text
from hheda_core.analysis.offers import Offer
from hheda_core.errors import InputError
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, is_by_cost, price_of
from hheda_core.ui import messages, tab, widgets
from hheda_core.views.tables import heading_in
from hheda_core.wording import price_text, window_text
from hheda_core.workspace import days, phoning
from hheda_core.workspace.fields import Field
from hheda_core.workspace.phoning import NEW_CUSTOMER
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Anchor, State


def show(showing: Showing, plan: Plan) -> None:
    instance, call = showing.run.instance, tab.state().phone
    has_every_road = getattr(instance.travel, "source", "") not in ("file", "tables")
    st.markdown("**A customer phones**")
    stops = {NEW_CUSTOMER: "A new customer"} if call.is_new and has_every_road else {}
    stops |= {
        stop: f"{instance.label(stop)}, {window_text(instance, stop)}"
        for stop in range(1, instance.size + 1)
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        widgets.segments_for(
            "phone_kind",
            "They want",
            {"window": "Another window", "order": "A new order"},
            "order" if call.is_new else "window",
            lambda state, kind: phoning.enter(state, is_new=kind == "order"),
        )
        widgets.select(
            "phone_stop",
            "Customer",
            stops,
            call.stop,
            lambda state, stop: phoning.enter(state, stop=stop),
            placeholder="Type a name or an order's number",
            width=380,
        )
    if call.is_new and call.stop is not None:
        _order(instance)
    with st.container():
        if phoning.is_complete(instance, call):
            _offers(showing, plan)
        elif call.is_new and call.stop is not None:
            st.caption(
                "The hours appear once the order has a customer, a place and each of its loads."
            )
        elif call.booked:
            st.success(messages.plain(call.booked), icon=":material/check:")
        messages.show(Anchor.PHONE)


def _order(instance: Instance) -> None:
    call = tab.state().phone

    def typed(state: State, value: object, name: str) -> State:
        return phoning.enter(state, **{name: value})

    def weighed(state: State, amount: float | None, field: str) -> State:
        return typed(state, tuple((dict(state.phone.amounts) | {field: amount}).items()), "amounts")

    with st.container(horizontal=True):
        if call.stop == NEW_CUSTOMER:
            where = "Address, or latitude and longitude" if instance.geographic else "x, y"
            for name, label in (("name", "Name"), ("place", where)):
                value, enter = getattr(call, name), partial(typed, name=name)
                widgets.text_for(f"phone_{name}", label, value, enter, max_chars=200, width=280)
        for field, (title, unit) in phoning.amount_fields(instance).items():
            usual = f"{phoning.usual_service(instance, call.stop):g}" * (field == "service")
            widgets.number_for(
                Field("phone", field, heading_in(title, messages.plain(unit)), optional=True),
                dict(call.amounts).get(field),
                enter=partial(weighed, field=field),
                placeholder=usual,
                width=152,
            )
        if skills := {skill: skill for kind in instance.fleet for skill in kind.skills}:
            enter = partial(typed, name="needs")
            widgets.some_of("phone_needs", "Needs", skills, call.needs, enter, len(skills) < 6)


def _offers(showing: Showing, plan: Plan) -> None:
    try:
        offers = phoning.offers(tab.state())
    except InputError as error:
        messages.refuse(days.page_lines(error))
        return
    if not offers:
        st.info("No hour fits without moving somebody else. Change the stops, and plan again.")
        return
    with st.container(horizontal=True, gap="xsmall", key=f"unarmed_offers_{plan.key}"):
        for offer in offers:
            take = partial(phoning.take, windows=offer.windows)
            widgets.button(_card(offer, plan), take, Anchor.PHONE, key=f"offer_{offer.windows}")
    st.caption(
        f"Each with its vehicle, its extra {'cost' if showing.wanted.by_cost else 'mileage'} and "
        "its chance of being kept. Nobody else changes driver or loses a window. Press one to "
        "take it."
    )


def _card(offer: Offer, plan: Plan) -> str:
    instance, call = offer.instance, tab.state().phone
    extra = price_of(offer.plan) - price_of(plan)
    price = f"{'−' if extra < -1e-9 else '+'}{price_text(instance, abs(extra), is_by_cost(plan))}"
    hours = window_text(instance, instance.size if call.is_new else call.stop or 0)
    vehicle = offer.vehicle.label + ", same visit" * offer.joins
    lines = map(messages.plain, (hours, vehicle, f"{price}, {least_text(offer.chance)}"))
    return "**{}**  \n{}  \n{}".format(*lines)
