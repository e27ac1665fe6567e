"""The fleet of a tab's day, and the one that is remembered for the next list."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from hheda_core.errors import InputError
from hheda_core.inputs.day.files import required
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.fleet.reading import with_fleet
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.fleet.writing import fleet_table_of
from hheda_core.model.instance import Instance
from hheda_core.storage.fleets import Remembered, key_of
from hheda_core.workspace import costing
from hheda_core.workspace.fleet_form import NO_FLEET, in_plain_words
from hheda_core.workspace.state import State, noted


def table_of(day: Day) -> FleetTable:
    return own_table(day) if day.fleet is None else day.fleet


def own_table(day: Day) -> FleetTable:
    """That of a sample, a benchmark file or a run."""
    given = day.files.instance_given
    table = fleet_table_of(given) if given and given.fleet else day.files.fleet
    return in_plain_words(table) if table else NO_FLEET


def is_of_the_fleet(message: str) -> bool:
    return message.startswith(("Fleet:", "Fleet,"))


def remembered(state: State) -> Remembered | None:
    with suppress(InputError):  # the Fleet page says so
        return state.backend.fleets.load(state.owner)
    return None


def is_remembered(state: State) -> bool:
    kept = remembered(state)
    return kept is not None and kept.table == table_of(state.day)


def in_use(state: State) -> FleetTable | None:
    """The one that the next list gets."""
    kept = remembered(state)
    return kept.table if kept and kept.is_in_use else None


def by_key(state: State, key: str) -> FleetTable | None:
    kept = remembered(state)
    return kept.table if kept and key_of(kept.table) == key else None


def _with_its_fleet(day: Day) -> Instance:
    """Whatever is still asked about the stops. Raises InputError."""
    stops = required(day.files.outcome)
    return with_fleet(replace(stops, capacity=day.capacity or stops.capacity), table_of(day))


def at_its_own_rates(state: State) -> State:
    """Rates that were typed for one kind of van would hide the fleet's."""
    if all(rate is None for rate in state.rates.given) or not table_of(state.day).rows:
        return state
    with suppress(InputError):
        if costing.has_own_rates(_with_its_fleet(state.day)):
            cleared = costing.without_typed_rates(state)
            return noted(cleared, "The fleet's rates now take the place of those that you typed.")
    return state


def keep(state: State, fleet: Remembered | None) -> State:
    """None forgets it."""
    store, owner = state.backend.fleets, state.owner
    save = partial(store.save, owner, fleet) if fleet else partial(store.forget, owner)
    state.backend.unsaved.attempt(f"fleet {owner}", owner, fleet, save)
    return state
