"""What a user sets on a list of their own is remembered, and the next such list gets it."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from hheda_core.errors import InputError
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.traffic import TrafficTable, periods_for
from hheda_core.model.instance import Instance
from hheda_core.set_up import towns
from hheda_core.set_up.applying import has_loads
from hheda_core.set_up.value import Capacity, SetUp
from hheda_core.workspace import fields
from hheda_core.workspace.state import APART, AT_HOME, UNCHECKED, UNKNOWN_UNIT, State

UNITS = ("distance_unit", "duration_unit")


def remembered(state: State) -> SetUp:
    """Without its fleet, which `fleets` has."""
    with suppress(InputError):  # the pages say so
        return state.backend.set_ups.load(state.owner)
    return SetUp()


def mappings(state: State) -> tuple[TableMapping, ...]:
    """Newest first."""
    return remembered(state).mappings


def with_mapping(state: State, mapping: TableMapping) -> State:
    return changed(state, lambda set_up: set_up.with_mapping(mapping))


def changed(state: State, change: Callable[[SetUp], SetUp]) -> State:
    with suppress(InputError):  # a damaged file is never written over, and stops no work
        state.backend.set_ups.change(state.owner, change)
    return state


def with_settings(state: State, set_up: SetUp, only: Collection[str] | None = None) -> State:
    """Those that are values of the state. The capacity waits until the list's unit is known."""
    values = vars(set_up) | {"speed": set_up.speed_for(state.day.files.is_planar)}
    for field in fields.REMEMBERED:
        if only is None or field.name in only:
            state = field.enter(state, values[field.name])
    if only is None or "traffic" in only:
        traffic = set_up.traffic if set_up.traffic.rows else None
        state = replace(state, day=replace(state.day, traffic=traffic))
    if only is None or "capacities" in only:
        state = fields.LOAD_UNIT.enter(fields.CAPACITY.enter(state, None), UNKNOWN_UNIT)
    return state


def other_town(state: State) -> str:
    """The question that is open, if any."""
    return elsewhere(state) if state.memory.standing == UNCHECKED else ""


def is_at_home(state: State) -> bool:
    """Whether what is set now is for the next list too."""
    if not state.day.files.is_users_list or state.memory.standing == APART:
        return False
    set_up, stops = remembered(state), _stops(state)
    if state.memory.standing == UNCHECKED:
        return not (set_up.depot and set_up.depot.point)
    return not elsewhere(state) or bool(stops and towns.has_its_depot(set_up, stops))


def lacks_capacity(state: State) -> bool:
    """Of a list with loads, where nothing has been said about its vehicles."""
    day, stops = state.day, _stops(state)
    if not (stops and state.memory.standing) or day.capacity or day.files.capacity:
        return False
    fleet = day.files.fleet_of_sheet if day.fleet is None else day.fleet
    return not (fleet and fleet.rows) and has_loads(stops)


def after(before: State, state: State) -> State:
    """Of each action."""
    if state.recall is not before.recall or not state.day.files.is_users_list:
        return state
    old, mapping = before.day.files, state.day.files.sheet.mapping
    if old.is_users_list and old.sheet.mapping.lasting() != mapping.lasting():
        with_mapping(
            state, replace(mapping, headings=mapping.headings or state.day.files.sheet.headings)
        )
    was, now = _said(before), _said(state)
    new = {name for name, value in now.items() if value != was.get(name)}
    if _has_another_depot(before.day.files, state.day.files):
        new.add("depot")
    return settled(_with_unsent(state, *new), was_at_home="depot" in new and is_at_home(before))


def _has_another_depot(old: DayFiles, new: DayFiles) -> bool:
    """Not where a list that had faults can merely be read again."""
    if new is old:
        return False
    then, now = towns.depot_of(old), towns.depot_of(new)
    is_said = (old.sheet.depot, old.is_planar) != (new.sheet.depot, new.is_planar)
    return is_said or bool(then and now and then != now)


def _with_unsent(state: State, *names: str) -> State:
    memory = state.memory
    return replace(state, memory=replace(memory, unsent=memory.unsent | {*names}))


def settled(state: State, was_at_home: bool = False) -> State:
    """With what had to wait until the list could be read: its town and the unit of its loads."""
    if stops := _stops(state):
        if state.memory.standing == UNCHECKED and not elsewhere(state):
            state = fields.STANDING.enter(state, AT_HOME)
        if state.memory.standing and stops.load_unit != state.memory.load_unit:
            state = _in_its_unit(state, stops.load_unit)
        if lacks_capacity(state):
            state = fields.IS_FIRST.enter(state, True)
    if not (state.memory.unsent and (was_at_home or is_at_home(state))):
        return state
    changed(state, lambda set_up: _learnt(set_up, state))
    waiting = frozenset() if stops else state.memory.unsent & {"depot", "capacity"}
    return replace(state, memory=replace(state.memory, unsent=waiting))


def everything(state: State) -> State:
    """As if it had all just been set."""
    return settled(_with_unsent(state, *_said(state), "depot"))


def _in_its_unit(state: State, unit: str) -> State:
    capacity, was_in = state.day.capacity, state.memory.load_unit
    if capacity and was_in != UNKNOWN_UNIT:
        capacity = SetUp(capacities=(Capacity(capacity, was_in),)).capacity_in(unit)
    if not capacity and state.memory.standing != APART:
        capacity = remembered(state).capacity_in(unit)
    return fields.LOAD_UNIT.enter(fields.CAPACITY.enter(state, capacity), unit)


def _said(state: State) -> dict[str, Any]:
    """By the names of `SetUp`, but for the capacity. What is out of range is left out."""
    usable = (one for one in (*fields.REMEMBERED, fields.CAPACITY) if not one.fault(one.of(state)))
    said = {field.name: field.of(state) for field in usable}
    said |= {name: getattr(state.day.files, name) for name in UNITS}
    rows = (state.day.traffic or TrafficTable()).rows
    return said | {"traffic": TrafficTable(tuple(filter(all, rows)))}


def _learnt(set_up: SetUp, state: State) -> SetUp:
    names, stops, files = state.memory.unsent, _stops(state), state.day.files
    said = {name: value for name, value in _said(state).items() if name in names}
    if "capacity" in said and stops:
        set_up = set_up.with_capacity(Capacity(said["capacity"] or 0, stops.load_unit))
    said.pop("capacity", None)
    if stops and "traffic" in said:
        try:
            periods_for(said["traffic"], stops)
        except InputError:
            del said["traffic"]
    if ("depot" in names or not set_up.depot) and stops and (depot := towns.depot_of(files)):
        set_up = towns.with_town(towns.with_depot(set_up, depot, files.is_planar), stops)
    return replace(set_up, **said)


def elsewhere(state: State) -> str:
    stops = _stops(state)
    return towns.other_town(remembered(state), stops) if stops else ""


def _stops(state: State) -> Instance | None:
    return state.day.files.placed_day
