"""What a user says about a list of their own is remembered for the next."""

from collections.abc import Callable
from contextlib import suppress

from hheda_core.errors import InputError
from hheda_core.formats.mapping import TableMapping
from hheda_core.set_up.value import SetUp
from hheda_core.workspace.state import State


def remembered(state: State) -> SetUp:
    with suppress(InputError):  # the pages say so
        return state.desk.set_ups.load(state.owner)
    return SetUp()


def mappings(state: State) -> tuple[TableMapping, ...]:
    """Newest first."""
    return remembered(state).mappings


def with_mapping(state: State, mapping: TableMapping) -> State:
    return _changed(state, lambda set_up: set_up.with_mapping(mapping))


def _changed(state: State, change: Callable[[SetUp], SetUp]) -> State:
    with suppress(InputError):  # a damaged file is never written over, and stops no work
        state.desk.set_ups.change(state.owner, change)
    return state
