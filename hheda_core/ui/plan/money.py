"""The switch between mileage and cost, and the rates."""

import streamlit as st

from hheda_core.formats.text import capped
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.ui import messages, shell, tab, widgets
from hheda_core.ui.plan import real_life
from hheda_core.ui.tab import Press
from hheda_core.wording import listed, plain_number
from hheda_core.workspace import costing, fields, saved_runs, searching
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import EXPECTED, PLANNED, State

_TITLES = {"distance": "Mileage", "cost": "Cost"}
_HELP = (
    "Cost counts vehicles, distance and hours. With a front on show, switching returns to this "
    "day's last front of the other kind, or else searches for one from the plans found. Both are "
    "kept on the Runs page."
)


def switch(instance: Instance, showing: Showing | None) -> None:
    state = tab.state()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="objective"):
        widgets.segments_for(
            "objective", "Front of", _TITLES, state.search.objective, _switched, help=_HELP
        )
        real_life.switch()
        if state.search.objective == "cost":
            with st.container(horizontal=True, gap="xsmall", width="content", wrap=False):
                rates(instance)
    with st.container():
        _what_is_next(state, instance, showing)


def rates(instance: Instance) -> None:
    """In a row. They stand beside the switch for a front of cost, and otherwise under Choose."""
    is_typed = any(rate is not None for rate in tab.state().rates.given)
    if instance.fleet and costing.has_own_rates(instance) and not is_typed:
        label = "At the fleet's rates"
        icon, shown = ":material/local_shipping:", messages.bullets(_own_rates(instance))
        st.page_link(shell.page("fleet"), label=label, icon=icon, help=shown)
        return
    unit = messages.plain(instance.distance_unit or "unit")
    own = zip(*(kind.rates for kind in Problem.of(instance).fleet.types), strict=True)
    labels = "", f"Per {unit}", "" if instance.clock else f"Per {instance.hour:g} of time"
    for field, label, values in zip(fields.VEHICLE_RATES, labels, own, strict=True):
        usual = plain_number(values[0]) if len(set(values)) == 1 else "the fleet's"
        widgets.number(field, label, step=1.0, placeholder=usual, width=100)


def _own_rates(instance: Instance) -> list[str]:
    units = "a day", f"a {instance.distance_unit or 'unit'}", "an hour"
    lines = []
    for row, kind in enumerate(instance.fleet, 1):
        parts = [f"{plain_number(r)} {unit}" for r, unit in zip(kind.rates, units, strict=True)]
        lines.append(f"{kind.name or f'Row {row}'}: {listed(parts)}")
    return capped(lines)


def _switched(state: State, objective: str) -> State:
    # As a press, so that a rate typed just before it counts.
    tab.current().presses.append(Press(searching.follow_objective))
    return searching.set_objective(state, objective)


def _what_is_next(state: State, instance: Instance, showing: Showing | None) -> None:
    objective = state.search.objective
    run = showing.run if showing and (showing.run.plans or showing.opened.live) else None
    if objective == "cost" and (faults := fields.faults_of(state, fields.VEHICLE_RATES)):
        messages.refuse(faults)
    elif run and not searching.has_axes_of(state, run.options):
        shown, wanted = (_TITLES[name].lower() for name in (run.options.objective, objective))
        if shown == wanted:
            kinds = (EXPECTED, PLANNED) if run.options.delays else (PLANNED, EXPECTED)
            shown, wanted = (f"{kind} punctuality" for kind in kinds)
        has_rates = objective != "cost" or costing.priced_fleet(state, instance).has_rates
        with widgets.notice_row("other_objective"):
            st.info(f"This front is still of {shown}." + " Give your rates." * (not has_rates))
            widgets.button(f"Show the front of {wanted}", searching.show_objective, type="primary")
    elif run and costing.has_other_rates(state, run):
        with widgets.notice_row("other_rates"):
            messages.warn(["These plans are costed at other rates. Press Keep searching."])
            widgets.button("Use their rates", saved_runs.take_rates)
    elif objective == "cost" and not costing.priced_fleet(state, instance).has_rates:
        st.caption("Give at least one rate, in any currency. Hours run from leaving to ending.")
    elif objective == "cost" and any(instance.rates) and not instance.fleet:
        st.caption("The rates in grey are the file's own. One that you type takes its place.")
