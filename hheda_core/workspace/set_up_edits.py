"""Actions on the remembered set-up itself. An own list that is on show follows them."""

import math
from collections.abc import Callable
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.mapping import Depot, TableMapping
from hheda_core.inputs.stops.points import typed_point
from hheda_core.inputs.tables.numbers import CellError
from hheda_core.inputs.text import quoted, tidy
from hheda_core.model.geocodes import Point
from hheda_core.set_up.towns import check_hours
from hheda_core.set_up.value import Capacity, SetUp
from hheda_core.storage.fleets import Remembered
from hheda_core.storage.set_up_file import read_set_up
from hheda_core.workspace import days, fields, fleets, remembering
from hheda_core.workspace.fields import Field
from hheda_core.workspace.history import before_changing
from hheda_core.workspace.state import APART, AT_HOME, UNCHECKED, Memory, Part, State

OF_THE_STOPS = ("need:", "limit:")


def whole(state: State) -> SetUp:
    """With its fleet. Raises InputError for a damaged file."""
    set_up, fleet = state.backend.set_ups.load(state.owner), state.backend.fleets.load(state.owner)
    return replace(set_up, fleet=fleet.table, uses_fleet=fleet.is_in_use) if fleet else set_up


def take_file(state: State, file: NamedFile) -> State:
    try:
        new = read_set_up(file.data)
        whole(state)  # a damaged file is never written over
    except InputError as error:
        refusal = f"{file.name} cannot be used, so the set-up is unchanged."
        raise InputError(refusal, *error.faults) from None
    fleet = Remembered(new.fleet, new.uses_fleet) if new.fleet else None
    new = replace(new, fleet=None, uses_fleet=True)
    return put(before_changing(state, Part.SET_UP), new, fleet)


def put(state: State, set_up: SetUp, fleet: Remembered | None) -> State:
    """In place of the whole. The list on show takes it as if it had just been uploaded."""
    state.backend.set_ups.change(state.owner, lambda _: set_up)
    state = fleets.keep(state, fleet)
    is_apart = state.memory.standing == APART and remembering.elsewhere(state)
    if is_apart or not state.day.files.is_users_list:
        return state
    state = days.change_day(replace(state, memory=Memory(UNCHECKED)), fleet=fleets.in_use(state))
    return days.with_set_up(state, set_up)


def forget(state: State) -> State:
    """The list on show stays as it is."""
    state = before_changing(state, Part.SET_UP)
    state.backend.set_ups.forget(state.owner)
    return fleets.keep(state, None)


def take_this_lists(state: State) -> State:
    """In place of the other town's. How files are read stays."""
    whole(state)
    state, table = before_changing(state, Part.SET_UP), fleets.table_of(state.day)
    state.backend.set_ups.change(state.owner, lambda old: SetUp(old.mappings))
    state = fleets.keep(state, Remembered(table, is_in_use=True) if table.rows else None)
    return remembering.everything(fields.STANDING.enter(state, AT_HOME))


def forget_mapping(state: State, mapping: TableMapping) -> State:
    return _change(state, lambda set_up: set_up.without_mapping(mapping))


def forget_fleet_answers(state: State) -> State:
    """Which stops need what, and which loads have no limit. The next list is asked again."""
    if not (kept := fleets.remembered(state)):
        return state
    said = kept.table.mapping
    answers = {key: one for key, one in said.answers.items() if not key.startswith(OF_THE_STOPS)}
    fleet = kept._replace(table=replace(kept.table, mapping=replace(said, answers=answers)))
    return put(before_changing(state, Part.SET_UP), remembering.remembered(state), fleet)


def set_value(state: State, value: object, name: str) -> State:
    return _change(state, lambda set_up: replace(set_up, **{name: value}))  # type: ignore[arg-type]


def set_field(state: State, value: object, field: Field) -> State:
    if fault := field.fault(value):
        raise InputError(fault)
    return set_value(state, value, field.name)


def set_capacity(state: State, amount: float | None, unit: str) -> State:
    """None and 0 lift the limit."""
    if fault := fields.CAPACITY.fault(amount):
        raise InputError(fault)
    return _change(state, lambda set_up: set_up.with_capacity(Capacity(amount or math.inf, unit)))


def set_depot(state: State, text: str, name: str) -> State:
    """`name` is "name", "point" or "hours"."""
    text, is_planar = tidy(text), remembering.remembered(state).is_planar
    if name == "hours":
        check_hours(text)
    parts = {"name": text or Depot().name, "hours": text}
    value = _point(text, is_planar) if name == "point" else parts[name]

    def change(set_up: SetUp) -> SetUp:
        depot = (set_up.depot or Depot())._replace(**{name: value})  # type: ignore[arg-type]
        is_moved = name == "point"
        return replace(set_up, depot=depot, towns=() if is_moved else set_up.towns)

    return _change(state, change)


def _point(text: str, is_planar: bool) -> Point | None:
    try:
        return typed_point(text, is_planar) if text else None
    except CellError:
        wanted = "x and y, as 40, 50" if is_planar else "latitude and longitude, as 51.389, 12.381"
        raise InputError(f"The depot cannot be at {quoted(text)}. Type its {wanted}.") from None


def _change(state: State, change: Callable[[SetUp], SetUp]) -> State:
    old, follows = state.backend.set_ups.load(state.owner), remembering.is_at_home(state)
    if (new := change(old)) == old:
        return state
    state = before_changing(state, Part.SET_UP)
    state.backend.set_ups.change(state.owner, change)
    names = {name for name, value in vars(new).items() if value != getattr(old, name)}
    return days.with_set_up(state, new, only=names) if follows else state
