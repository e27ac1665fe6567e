"""The sidebar's rates."""

from contextlib import suppress

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.inputs.text import capped
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.ui import messages, shell, tab, widgets
from hheda_core.views.provenance import EXAMPLE_RATES, rate_text_of, rates_text
from hheda_core.wording import plain_number
from hheda_core.workspace import costing, fields


def show() -> None:
    state, problem = tab.state(), None
    faults = fields.faults_of(state, fields.VEHICLE_RATES)
    with suppress(InputError):
        problem = Problem.of(state.day.instance(), rates=state.rates.given)
    has_rates = problem is not None and problem.fleet.has_rates
    summary = rates_text(problem).replace(" and", ",") if problem and has_rates else "no rates"
    is_example = state.rates.given == EXAMPLE_RATES
    is_lacking = problem and state.search.objective == "cost" and not has_rates
    is_wanted = bool(faults or is_lacking or is_example)
    if (section := widgets.section("Costs", summary, ":material/payments:", is_wanted)) and problem:
        with section:
            _rates(problem.instance)
            messages.refuse(faults)


def _rates(instance: Instance) -> None:
    is_typed = any(rate is not None for rate in tab.state().rates.given)
    own = Problem.of(instance)
    if instance.fleet and costing.has_own_rates(instance) and not is_typed:
        kinds = enumerate(instance.fleet, 1)
        lines = [f"{k.name or f'Row {row}'}: {rate_text_of(own, k.rates)}" for row, k in kinds]
        st.caption(messages.bullets(capped(lines)))
        shell.link("fleet", "Change them")
        return
    unit = messages.plain(instance.distance_unit or "unit")
    each = zip(*(kind.rates for kind in own.fleet.types), strict=True)
    labels = "", f"Per {unit}", "" if instance.clock else f"Per {instance.hour:g} of time"
    for field, label, values in zip(fields.VEHICLE_RATES, labels, each, strict=True):
        usual = plain_number(values[0]) if len(set(values)) == 1 else "the fleet's"
        widgets.number(field, label, step=1.0, placeholder=usual)
    st.caption(
        "These are example rates: type your own. " * (tab.state().rates.given == EXAMPLE_RATES)
        + "In any one currency. Hours run from leaving to ending."
        + " The rates in grey are the file's own." * own.fleet.has_rates
    )
