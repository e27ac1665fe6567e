"""Actions on the day: its file, its edits, its road tables, and what is said about it."""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from hheda_core.errors import InputError, RoadTableError
from hheda_core.inputs.address_book import AddressBook
from hheda_core.inputs.day import locating
from hheda_core.inputs.day.files import TABLES, DayFiles, NamedFile, without_lines
from hheda_core.inputs.day.value import Day, Routers
from hheda_core.inputs.mapping import Depot
from hheda_core.inputs.notes import Doubt
from hheda_core.inputs.questions import OpenQuestionsError
from hheda_core.inputs.reading import Source
from hheda_core.inputs.samples import sample_named, samples
from hheda_core.inputs.stops.dates import dated, day_of
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.traffic import TrafficTable
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.services import OnProgress
from hheda_core.set_up.towns import depot_for
from hheda_core.set_up.value import SetUp
from hheda_core.solvers.options import Options
from hheda_core.views.provenance import EXAMPLE_RATES
from hheda_core.workspace import corrections, costing, fields, fleets, keeping, locking, remembering
from hheda_core.workspace.history import before_changing
from hheda_core.workspace.saved_runs import show_run
from hheda_core.workspace.state import (
    APART,
    UNCHECKED,
    UNKNOWN_UNIT,
    Memory,
    Part,
    Placing,
    State,
    Target,
    noted,
    recalled,
)

_OF_ROAD_TABLES = {
    doubt.name.lower()
    for doubt in (
        Doubt.TABLE_UNIT,
        Doubt.ZEROS,
        Doubt.FREE_STOPS,
        Doubt.OTHER_MEASURE,
        Doubt.SAME_TABLE,
        Doubt.TABLE_GUESS,
        Doubt.TABLE_ORDER,
    )
}


def instance_of(state: State, on_progress: OnProgress = None) -> Instance:
    """The day as it stands. Raises InputError."""
    if question := remembering.other_town(state):
        raise InputError(f"{question} Say on the Plan page whether the set-up holds for them.")
    day, settings = as_allowed(state), state.backend.settings
    of_roads = [fields.DETOUR, fields.ROAD_SPEED] * (not (settings.osrm and day.use_server))
    if day.use_map and (day.map or day.files.given_streets or settings.map):
        of_roads = [fields.PACE, fields.PARKING]
    fields.check(state, [fields.CAPACITY, *of_roads * day.files.is_estimated])
    return day.instance(Routers(settings.osrm, settings.map), on_progress)


def as_allowed(state: State) -> Day:
    """A visitor's set-up may name any file of the server as its map."""
    return replace(state.day, map="") if state.backend.settings.shared else state.day


def instance_to_plan(state: State) -> Instance:
    instance = instance_of(state)
    if remembering.lacks_capacity(state):
        raise InputError(
            "Say first what a vehicle carries: a capacity, no limit or a fleet, on the Plan page."
        )
    return instance


def change_day(state: State, **changes: Any) -> State:
    """The run on show is of the day as it was, so it is set aside."""
    has_run = state.run_id is not None
    step = state.step + (has_run and not state.set_aside)
    return replace(state, day=replace(state.day, **changes), set_aside=has_run, step=step)


def set_max_late(state: State, minutes: float | None) -> State:
    """An empty box lifts the cap, and the default's figure is the default again."""
    if minutes == usual_cap(state):
        return fields.MAX_LATE.enter(state, None)
    return fields.MAX_LATE.enter(state, math.inf if minutes is None else minutes)


def usual_cap(state: State) -> float | None:
    day = state.day.files.outcome
    return Problem.of(day, state.search.rules).rules.max_late if isinstance(day, Instance) else None


def cap_in_force(state: State) -> float | None:
    cap = usual_cap(state) if state.search.max_late is None else state.search.max_late
    return None if cap == math.inf else cap


def set_capacity(state: State, capacity: float | None) -> State:
    """None and 0 lift the limit."""
    capacity = capacity or math.inf
    files = state.day.files
    if not files.is_users_list:
        return change_day(state, capacity=None if capacity == files.own_capacity else capacity)
    return fields.LOAD_UNIT.enter(change_day(state, capacity=capacity), UNKNOWN_UNIT)


def change_roads(state: State, **changes: Any) -> State:
    """One table or unit at a time: the others stay as they were given."""
    old = state.day.files
    made_for = {name: stops for name, stops in old.made_for.items() if name not in changes}
    files = replace(old, made_for=made_for, **changes)
    if changes.keys() & TABLES:  # what was accepted of one table does not hold for the next
        files = with_road_answers(files, None)
    if files.roads or old.roads or old.own_tables:
        state = before_changing(state, Part.ROADS)
    return change_day(state, files=replace(files, sample="") if files.roads else files)


def with_road_answers(files: DayFiles, other: DayFiles | None) -> DayFiles:
    """Those of `other` in place of its own. The list's mapping holds them."""
    if not isinstance(sheet := files.source, Sheet):
        return files
    given = other.source.mapping.answers if other and isinstance(other.source, Sheet) else {}
    answers = {key: v for key, v in sheet.mapping.answers.items() if key not in _OF_ROAD_TABLES}
    answers |= {key: value for key, value in given.items() if key in _OF_ROAD_TABLES}
    return replace(files, source=replace(sheet, mapping=replace(sheet.mapping, answers=answers)))


def drop_tables(state: State) -> State:
    """The user's, or else those that came with a run."""
    if (files := state.day.files).roads:
        return change_roads(state, distances=None, durations=None)
    state = change_roads(state, keeps_tables=False)
    return change_day(state, files=replace(files.with_sheet(files.sheet), keeps_tables=False))


def take_table(state: State, name: str, file: NamedFile) -> State:
    """`name` is "distances" or "durations". A table in use is not given up for a faulty one."""
    old = state.day.files
    table = getattr(old, name)
    if table and table.data == file.data:
        return state  # its rows are still those of the list that it was made for
    changed = change_roads(state, **{name: file})
    is_in_use = table and isinstance(old.outcome, Instance)
    if is_in_use and isinstance(error := changed.day.files.outcome, InputError):
        raise InputError(f"{file.name} cannot be used, so the table is unchanged.", *error.faults)
    return changed


def road_faults(state: State) -> tuple[str, ...]:
    """Also while questions are open."""
    day, files = state.day, state.day.files
    if not (files.roads or files.own_tables):
        return ()
    if isinstance(files.outcome, RoadTableError):
        return files.outcome.faults
    if files.takes_speed and day.speed is None:
        try:
            day.instance()
        except InputError as error:
            return others_of(error)
    return ()


def others_of(error: InputError) -> tuple[str, ...]:
    """Its faults without its questions."""
    return error.others if isinstance(error, OpenQuestionsError) else error.faults


def page_lines(error: InputError, remedy: str = "") -> tuple[str, ...]:
    """Its questions end in the remedy, and not in a command's flags."""
    asked = error.questions if isinstance(error, OpenQuestionsError) else ()
    return *others_of(error), *(f"{one.text} {remedy}".strip() for one in asked)


def ask_roads_again(state: State) -> State:
    state.day.files.road_answers.clear()
    return state


def change_stops(state: State, files: DayFiles) -> State:
    """Where the roads came from a server, it is asked again: a stop may have moved."""
    use_server = state.day.use_server or state.day.files.has_server_roads
    return change_day(before_changing(state, Part.STOPS), files=files, use_server=use_server)


def edit_sheet(state: State, edit: Callable[[Sheet], Sheet]) -> State:
    files = state.day.files
    sheet = _on_a_day(dated(edit(files.sheet)))
    return change_stops(state, located(state, files.with_sheet(sheet)))


def on_date(state: State, date: str) -> State:
    """Another day of the same list."""
    if (files := state.day.files.on_date(date)) is state.day.files:
        return state
    files = located(state, locating.with_moves(files, book_of(state)))
    return replace(_without_run(change_day(state, files=files)), placing=Placing())


def pick_date(state: State, date: str) -> State:
    """With its run, where all the days have been run as they stand."""
    state = on_date(state, date)
    with suppress(InputError, KeyError):
        run_id = state.backend.reports.stored(state.report_id or "").days[date]
        if state.backend.open(run_id).run.instance == instance_of(state):
            return replace(show_run(state, run_id), step=state.step)
    return state


def _on_a_day(sheet: Sheet, liked: str = "") -> Sheet:
    if sheet.date or not sheet.dates:
        return sheet
    return day_of(sheet, liked if liked in sheet.dates else sheet.dates[0])


def _without_run(state: State) -> State:
    return replace(state, run_id=None, shown=None, set_aside=False, baseline=None)


def located(state: State, files: DayFiles) -> DayFiles:
    """With the places that the user's address book has for its stops."""
    return locating.from_book(files, book_of(state))


def book_of(state: State) -> AddressBook:
    with suppress(InputError):  # the sidebar says so
        return state.backend.books.load(state.owner)
    return AddressBook()


def take_sample(state: State, title: str) -> State:
    return _begin(state, samples()[title].files())


def take_kept(state: State, day_id: str) -> State:
    """One of the user's lists, with the fleet, limits and rates that it last had."""
    state = keeping.with_kept_day(_without_run(change_day(state)), day_id)
    return replace(state, target=Target(state.target.service), report_id=None)


def delete_kept(state: State, day_id: str) -> State:
    """Its runs stay."""
    state.backend.days.delete(state.owner, day_id)
    is_on_show = state.kept and state.kept.id == day_id
    return take_sample(state, next(iter(samples()))) if is_on_show else state


def take_source(state: State, source: Source, file_name: str) -> State:
    """A list gets the remembered set-up, and the road tables of the list that it corrects."""
    old = state.day.files
    if isinstance(source, Sheet):
        source = _on_a_day(dated(source), old.date)
    new = located(state, locating.with_moves(DayFiles(source, file_name), book_of(state)))
    is_correction = corrections.has_same_stops(old, new)
    is_another_day = corrections.is_another_day(state, new)
    lacking = (
        corrections.agreed_and_lacking(old, new) if is_correction and not is_another_day else []
    )
    if is_another_day:  # yesterday's routes are not loaded today
        state = replace(state, baseline=None)
    elif lacking and state.baseline and state.shown:  # so that their drivers are told
        state = replace(state, baseline=locking.baseline_to_lock(state))
    if isinstance(source, Sheet):
        state = _take_list(state, new, is_correction)
    elif is_correction and not _is_a_firms(old):
        day = replace(state.day, files=_corrected(old, new))
        state = replace(keeping.with_day(change_day(state), day), report_id=None)
    else:
        state, is_correction = _begin(state, new), False
    if lacking:
        return noted(
            state,
            f"Agreed by phone, and not in this list: {'; '.join(lacking)}. Add each to the list, "
            "or take its call again.",
        )
    is_tabled = old.roads or (old.own_tables and old.own_tables.source == "tables")
    if is_tabled and not is_correction:
        return noted(state, "These are other stops, so your road tables are no longer in use.")
    return state


def _take_list(state: State, files: DayFiles, is_correction: bool) -> State:
    old, memory, fleet = state.day, state.memory, fleets.in_use(state)
    if is_correction:
        files = _corrected(old.files, files)
        if fleet is None and not _is_a_samples(old.files) and fleets.own_table(old).rows:
            fleet = fleets.table_of(old)
    state = replace(change_day(state), report_id=None)
    state = state if is_correction else _without_run(state)
    if is_correction and memory.standing == APART:  # it has been asked about its town
        day = replace(old, files=_with_depot(files, old.files.sheet.depot))
        return remembering.settled(replace(keeping.with_day(state, day), memory=memory))
    state = keeping.with_day(state, Day(files, fleet=fleet))
    memory = Memory(UNCHECKED, is_first=memory.is_first, unsent=frozenset({"depot"}))
    return with_set_up(replace(state, memory=memory), remembering.remembered(state))


def with_set_up(state: State, set_up: SetUp, only: Collection[str] | None = None) -> State:
    """For an own list: all but the fleet, or `only` the parts with these names."""
    before = state.day
    files = before.files
    if only is None or "depot" in only:
        files = _with_depot(files, depot_for(set_up, files.sheet))
    is_tabled = files.roads or files.own_tables  # and so in units of its own
    for name in remembering.UNITS:
        is_wanted = not is_tabled if only is None else name in only
        if is_wanted and getattr(files, name) != getattr(set_up, name):
            files = replace(files, **{name: getattr(set_up, name)})
    if set_up.map != before.map and (only is None or "map" in only):
        files = located(state, locating.without_map(files))
    state = remembering.with_settings(
        replace(state, day=replace(before, files=files)), set_up, only
    )
    state = remembering.settled(recalled(state))
    return state if state.day == before else change_day(state)


def _with_depot(files: DayFiles, depot: Depot | None) -> DayFiles:
    if files.sheet.depot == depot:
        return files
    return replace(files, source=replace(files.sheet, depot=depot), made_for=files.fitted())


def _begin(state: State, files: DayFiles) -> State:
    """A sample or a benchmark file. Only what was tried on another such day goes on."""
    traffic = state.day.traffic_table
    if _is_a_firms(state.day.files):
        state, traffic = remembering.with_settings(state, SetUp()), TrafficTable()
    with suppress(InputError):
        if state.rates.given == EXAMPLE_RATES or costing.has_own_rates(Day.of(files).instance()):
            state = costing.without_typed_rates(state)
    is_on_the_clock = all(getattr(one.outcome, "clock", False) for one in (files, state.day.files))
    day = replace(Day.of(files), traffic=traffic if traffic.rows and is_on_the_clock else None)
    for field in (*fields.LIMITS, *fields.WAYS, fields.OBJECTIVE):
        state = field.enter(state, getattr(Options, field.name))
    return replace(
        keeping.with_day(_without_run(change_day(state)), day),
        target=Target(state.target.service),
        report_id=None,
    )


def _is_a_firms(files: DayFiles) -> bool:
    """An own list, or the day of a run of one."""
    is_a_list = files.is_users_list or bool(files.as_read.headings)
    return is_a_list and not _is_a_samples(files)


def _is_a_samples(files: DayFiles) -> bool:
    return not files.is_users_list and sample_named(files.source.name) is not None


def _corrected(old: DayFiles, new: DayFiles) -> DayFiles:
    made_for = {name: without_lines(stops) for name, stops in old.fitted().items()}
    new = replace(new, distances=old.distances, durations=old.durations, made_for=made_for)
    new = replace(new, distance_unit=old.distance_unit, duration_unit=old.duration_unit)
    if not isinstance(new.source, Sheet):
        return new
    return replace(
        new,
        capacity=None if old.own_capacity == math.inf or _is_a_samples(old) else old.own_capacity,
        original=old.instance_given if old.own_tables or old.was_routed else None,
        is_correction=True,
    )
