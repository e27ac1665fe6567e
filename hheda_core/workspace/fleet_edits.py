"""Actions on the fleet."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from hheda_core.errors import InputError
from hheda_core.inputs.day.files import required
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.fleet.writing import fleet_table_of
from hheda_core.inputs.questions import OpenQuestionsError
from hheda_core.model.fleet import VehicleType
from hheda_core.storage.fleets import Remembered
from hheda_core.workspace import costing, fields, fleets, remembering
from hheda_core.workspace.days import change_day
from hheda_core.workspace.fleet_form import EU_HOURS, NO_FLEET, completed, in_plain_words
from hheda_core.workspace.history import before_changing
from hheda_core.workspace.state import Part, State, noted

FIRST_COUNT = 10


def take(state: State, fleet: FleetTable) -> State:
    """An uploaded one. One that does not fit the day is taken too, to be mended in the table."""
    state = _use(before_changing(state, Part.FLEET), table := in_plain_words(fleet))
    if _is_first(state) and (remembering.is_at_home(state) or not state.day.files.is_users_list):
        return _remembered(state)
    kept = fleets.remembered(state)
    if not (kept and remembering.is_at_home(state) and _fits(state)):
        return state
    replaced = ["This fleet is now the remembered one. Undo brings the other back."]
    said = state.message.lines if state.message else ()
    return noted(_remembered(state), *said, *replaced * (kept.table != table))


def edit(state: State, table: FleetTable) -> State:
    """Trying things on a sample's fleet does not overwrite the firm's."""
    is_readable = _is_first(state) or fleets.remembered(state)
    is_users = (is_readable and remembering.is_at_home(state)) or _is_the_firms(state)
    if not table.rows:
        return change_day(set_aside_for_good(state), fleet=table)
    state = _use(before_changing(state, Part.FLEET), table)
    return _remembered(state) if is_users else state


def begin(state: State) -> State:
    """With one row, from the capacity and rates that are set."""
    if fleets.table_of(state.day).rows:
        return state
    fields.check(state, [fields.VEHICLES, *fields.VEHICLE_RATES])
    stops = required(state.day.files.outcome)  # a question may be waiting for this very fleet
    instance = replace(stops, capacity=state.day.capacity or stops.capacity)
    usual = costing.priced_fleet(state, instance).types[0]
    count = min(state.search.vehicles or max(FIRST_COUNT, instance.size // 4), instance.size)
    van = VehicleType(name="Van", count=count, capacity=usual.capacity, rates=usual.rates)
    table = in_plain_words(fleet_table_of(replace(instance, fleet=(van,))))
    # A capacity that was never given is still to be asked for.
    table = replace(table, rows=(tuple("" if c == "no limit" else c for c in table.rows[0]),))
    return edit(costing.without_typed_rates(state), table)


def fill_in_eu_hours(state: State) -> State:
    table = completed(fleets.table_of(state.day), ())
    cells = {table.table.columns[field]: text for field, text in EU_HOURS.items()}
    rows = (tuple(cells.get(at, cell) for at, cell in enumerate(row)) for row in table.rows)
    return noted(
        edit(state, replace(table, rows=tuple(rows))),
        "Every vehicle now rests for 45 minutes after 4.5 hours of driving or 6 of work, and "
        "drives at most 9 hours. That covers one day, and neither split breaks nor weekly rest.",
    )


def set_aside(state: State) -> State:
    """For this day only."""
    return change_day(before_changing(state, Part.FLEET), fleet=NO_FLEET)


def set_aside_for_good(state: State) -> State:
    """It stays remembered, but the next list does not get it unasked."""
    without = set_aside(state)
    if _is_the_firms(state):
        return fleets.keep(without, Remembered(fleets.table_of(state.day), is_in_use=False))
    return without


def use_own(state: State) -> State:
    return fleets.at_its_own_rates(change_day(before_changing(state, Part.FLEET), fleet=None))


def use_remembered(state: State) -> State:
    kept = state.backend.fleets.load(state.owner)
    return _remembered(_use(before_changing(state, Part.FLEET), kept.table)) if kept else state


def remember(state: State) -> State:
    return _remembered(before_changing(state, Part.FLEET))


def forget(state: State) -> State:
    return fleets.keep(before_changing(state, Part.FLEET), None)


def _remembered(state: State) -> State:
    table = fleets.table_of(state.day)
    if not table.rows:
        return state
    with suppress(InputError):  # or rates from an earlier list would hide the fleet's on the next
        if not remembering.is_at_home(state) and costing.has_own_rates(state.day.instance()):
            none: dict[str, Any] = dict.fromkeys(field.name for field in fields.VEHICLE_RATES)
            remembering.changed(state, lambda set_up: replace(set_up, **none))
    return fleets.keep(state, Remembered(table, is_in_use=True))


def _is_the_firms(state: State) -> bool:
    """Not where another town's list has only borrowed it."""
    is_elsewhere = state.day.files.is_users_list and not remembering.is_at_home(state)
    return fleets.is_remembered(state) and not is_elsewhere


def _is_first(state: State) -> bool:
    try:
        return state.backend.fleets.load(state.owner) is None
    except InputError:
        return False


def _fits(state: State) -> bool:
    try:
        return bool(state.day.instance().fleet)
    except InputError as error:
        return isinstance(error, OpenQuestionsError) and not error.others


def _use(state: State, table: FleetTable) -> State:
    return fleets.at_its_own_rates(change_day(state, fleet=table))
