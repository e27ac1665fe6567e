"""Undo and Redo, for the stops, road tables, the fleet, rush hours, customers and set-up."""

from dataclasses import replace

from hheda_core.inputs.address_book import AddressBook
from hheda_core.inputs.day.files import TABLES, DayFiles
from hheda_core.inputs.day.locating import without_map
from hheda_core.workspace import fleets, history, set_up_edits
from hheda_core.workspace.days import change_day, located, with_road_answers
from hheda_core.workspace.state import Part, Placing, State, Step

_ROADS = (*TABLES, "made_for", "distance_unit", "duration_unit", "keeps_tables")


def undo(state: State, part: Part) -> State:
    if (step := history.last(state.done, part)) is None:
        return state
    done, undone = _without(state.done, step), (*state.undone, history.step_of(state, part))
    return _back_to(replace(state, done=done, undone=undone), step)


def redo(state: State, part: Part) -> State:
    if (step := history.last(state.undone, part)) is None:
        return state
    done, undone = (*state.done, history.step_of(state, part)), _without(state.undone, step)
    return _back_to(replace(state, done=done, undone=undone), step)


def _without(steps: tuple[Step, ...], step: Step) -> tuple[Step, ...]:
    return tuple(other for other in steps if other is not step)


def _back_to(state: State, step: Step) -> State:
    then, files = step.day, state.day.files
    match step.part:
        case Part.STOPS:
            _restore(state, step.book, "pins")
            files = _with_roads(then.files, replace(files, made_for=files.fitted()))
            return replace(change_day(state, files=located(state, files)), placing=Placing())
        case Part.ROADS:
            old = replace(then.files, made_for=then.files.fitted())
            files = files if then.map == state.day.map else located(state, without_map(files))
            files = _with_roads(files, old)
            return change_day(state, files=files, map=then.map, use_map=then.use_map)
        case Part.TRAFFIC:
            return change_day(state, traffic=then.traffic)
        case Part.FLEET:
            if step.fleet != fleets.remembered(state):
                state = fleets.keep(state, step.fleet)
            if not any(state.rates.given):  # a priced fleet took the place of those typed
                state = replace(state, rates=step.rates)
            return fleets.at_its_own_rates(change_day(state, fleet=then.fleet))
        case Part.CUSTOMERS:
            _restore(state, step.book, "customers", "file_name")
            return change_day(state, files=located(state, files))
        case Part.SET_UP:
            return set_up_edits.put(state, step.set_up, step.fleet) if step.set_up else state


def _restore(state: State, book: AddressBook | None, *names: str) -> None:
    if book is None:
        return
    then, now = {name: getattr(book, name) for name in names}, state.backend.books.load(state.owner)
    if any(getattr(now, name) != value for name, value in then.items()):
        state.backend.books.change(state.owner, lambda latest: replace(latest, **then))


def _with_roads(files: DayFiles, roads: DayFiles) -> DayFiles:
    if any(getattr(files, name) != getattr(roads, name) for name in TABLES):
        files = with_road_answers(files, roads)
    return replace(files, **{name: getattr(roads, name) for name in _ROADS})
