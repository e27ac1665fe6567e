"""What a list is asked before its first plan: whose town it is in, and what a vehicle carries."""

import math
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.inputs.day.files import required
from hheda_core.inputs.notes import Doubt
from hheda_core.set_up import towns
from hheda_core.set_up.value import SetUp
from hheda_core.views.provenance import EXAMPLE_RATES
from hheda_core.workspace import answering, costing, days, fields, remembering, searching
from hheda_core.workspace.fields import Field
from hheda_core.workspace.state import APART, AT_HOME, Memory, Rates, State


def use_set_up(state: State) -> State:
    """A list with a depot of its own over there only borrows it, and changes nothing in it."""
    if not remembering.other_town(state):  # a double click
        return state
    stops = required(state.day.files.outcome)
    if not towns.has_its_depot(remembering.remembered(state), stops):
        return fields.STANDING.enter(state, APART)
    state = remembering.changed(state, lambda set_up: towns.with_town(set_up, stops))
    return fields.STANDING.enter(state, AT_HOME)


def start_afresh(state: State) -> State:
    if not remembering.other_town(state):
        return state
    state = replace(state, memory=Memory(APART))
    return days.with_set_up(days.change_day(state, fleet=None), SetUp())


def is_asked(state: State) -> bool:
    """It stays so while the answers are typed, until the list is run."""
    return state.memory.is_first or remembering.lacks_capacity(state)


def set_capacity(state: State, capacity: float | None) -> State:
    """Here an empty box is no answer."""
    if not capacity:
        return days.change_day(state, capacity=None)
    state = days.set_capacity(state, capacity)
    for asked in answering.open_questions(state):
        # The box names its unit, and so says which load it limits.
        if asked.doubt is Doubt.LOADS_WITHOUT_FLEET and not asked.answers[0].columns:
            return answering.tell(state, asked.table, asked.answers[0].mapping)
    return state


def set_no_limit(state: State, is_unlimited: bool) -> State:
    return set_capacity(state, math.inf if is_unlimited else None)


def rates_on_offer(state: State) -> Rates:
    """Those that were typed, or the fleet's own, or else examples."""
    if any(rate is not None for rate in state.rates.given) or has_fleets_rates(state):
        return state.rates
    return replace(state.rates, **EXAMPLE_RATES._asdict())


def has_fleets_rates(state: State) -> bool:
    try:
        is_typed = any(rate is not None for rate in state.rates.given)
        return not is_typed and costing.has_own_rates(state.day.instance())
    except InputError:
        return False


def set_rate(state: State, rate: float | None, field: Field) -> State:
    """The others hold as they are shown."""
    return field.enter(replace(state, rates=rates_on_offer(state)), rate)


def plan_by(state: State, objective: str) -> State:
    if objective == "cost":
        state = replace(state, rates=rates_on_offer(state))
    return searching.run(fields.OBJECTIVE.enter(state, objective))
