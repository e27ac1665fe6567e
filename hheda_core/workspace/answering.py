"""Answers to the questions that stand between a day and its plan."""

from collections.abc import Sequence
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.inputs.day import locating
from hheda_core.inputs.mapping import WITHHELD, Depot, TableMapping
from hheda_core.inputs.notes import Doubt
from hheda_core.inputs.questions import OpenQuestionsError, Question
from hheda_core.inputs.stops.points import typed_point
from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.numbers import CellError
from hheda_core.inputs.text import quoted, tidy
from hheda_core.model.geocodes import Point
from hheda_core.workspace import (
    days,
    fleet_edits,
    fleets,
    geocoding,
    reviewing,
    rush_hours,
    streets,
)
from hheda_core.workspace.state import Placing, State


def open_questions(state: State) -> Sequence[Question]:
    if state.reviewing:
        return reviewing.review_of(state, state.reviewing).questions
    try:
        state.day.instance()
    except InputError as error:
        return error.questions if isinstance(error, OpenQuestionsError) else ()
    return ()


def tell(state: State, table: str, more: TableMapping) -> State:
    if state.reviewing:
        return reviewing.tell(state, more)
    if table == "fleet":
        fleet = fleets.table_of(state.day)
        return fleet_edits.edit(state, replace(fleet, mapping=fleet.mapping | more))
    if table == "traffic":
        return rush_hours.take(state, replace(state.day.traffic_table, mapping=more))
    return days.edit_sheet(state, lambda sheet: sheet.told(more))


def answer(state: State, question: str, label: str) -> State:
    """Once: the second half of a double click finds the question gone."""
    for asked in open_questions(state):
        for one in asked.answers:
            if (asked.text, one.label) == (question, label):
                return tell(state, asked.table, one.mapping)
    return state


def unread_columns(questions: Sequence[Question]) -> list[Question]:
    return [one for one in questions if one.doubt is Doubt.UNREAD_COLUMN]


def leave_out_unread(state: State) -> State:
    asked = unread_columns(open_questions(state))
    for table in dict.fromkeys(one.table for one in asked):
        headings = (h for one in asked if one.table == table for h in one.answers[-1].columns)
        state = tell(state, table, TableMapping(columns=dict.fromkeys(headings, WITHHELD)))
    return state


def lacks_depot(state: State) -> bool:
    is_asked = any(one.doubt is Doubt.NO_DEPOT for one in state.day.files.questions)
    return is_asked and not geocoding.is_in_review(state)


def point_at_depot(state: State, point: Point) -> State:
    point = geocoding.on_earth(state, point)
    across, up = point if state.day.files.is_planar else point[::-1]
    return type_depot(state, f"{across:.6f}, {up:.6f}")


def type_depot(state: State, text: str) -> State:
    """It counts once it is confirmed."""
    point: Point | None
    try:
        point = typed_point(text := tidy(text), state.day.files.is_planar)
    except CellError:
        settings = state.backend.settings
        book, file = days.book_of(state), streets.map_of(state)
        point = locating.place_called(text, book, file, settings.geocoder, settings.geocoder_rate)
    return replace(state, placing=state.placing._replace(point=point, typed=text))


def type_hours(state: State, text: str) -> State:
    return replace(state, placing=state.placing._replace(hours=tidy(text)))


def confirm_depot(state: State) -> State:
    if not lacks_depot(state):  # a double click
        return state
    _, point, typed, hours = state.placing
    if not (point or (typed and not any(state.day.files.reading.placed.points))):
        problem = f"{quoted(typed)} was not found. " * bool(typed)
        raise InputError(
            f"{problem}Click the depot on the map, or type its latitude and longitude."
        )
    try:
        if hours:
            times.split_window(hours)
    except CellError as error:
        raise InputError(f"{quoted(hours)} {error}.") from None
    depot = Depot("Depot" if point else typed, point, hours)
    return replace(
        days.edit_sheet(state, lambda sheet: replace(sheet, depot=depot)), placing=Placing()
    )
