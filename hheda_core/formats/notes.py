"""What a reader had to assume. Readers note the kind and the facts; the words are all here."""

from collections.abc import Iterable, Mapping
from enum import Enum
from typing import NamedTuple


class Assumed(Enum):
    ENCODING = (
        "The file is not UTF-8, and was read as {encoding}. "
        "If names look wrong, save it as CSV UTF-8."
    )
    HIDDEN_ROWS = "Hidden rows were read like the others: {lines}. Delete any that do not count."
    SHEET = "Of {count} sheets, {sheet} was read."
    ROW_LEFT_OUT = "Line {line} is a total, a remark or a heading, and was left out."
    CELL_WITHOUT_HEADING = "Line {line}: {cell} has no heading, and was not used."
    COLUMN_NOT_USED = "The column {column} was not used."
    PARTS_NOT_USED = "Not used: {parts}."
    VEHICLE_COUNT = "The file names {count} vehicles. That limits nothing unless you set it."

    NO_IDS = "There is no id column, so the stops are numbered from 1 in file order."
    DEPOT_BY_NAME = "Line {line} was taken as the depot, because of its name."
    DEPOT_FIRST = "The first row{label} was taken as the depot."
    DEPOT_AMOUNTS = "The depot's own loads and service time are not used."

    PLANE = "x and y lie on a plane, where a unit of distance takes a unit of time."
    PLANE_LIKE_DEGREES = "x and y look like degrees. If they are, call the two columns lon and lat."
    LATITUDE_FIRST = "The coordinates were read as latitude first, then longitude."

    NO_LOADS = "There is no {field} column, so every {field} is 0."
    MARKED_PICKUPS = "Where a stop is marked as a pickup, its amount was read as a pickup."
    GROUPED_DIGITS = "Going by the file's other numbers, {cell} is {value:g}."

    NO_WINDOWS = "There are no time windows, so every stop is on time."
    HALF_WINDOWS = "No column says when windows {end}, so they {end} with the depot."
    WINDOW_UNIT = "Times such as {cell} were read as {unit}."
    ANY_TIME = "A window that closes at 00:00 and opens no later was read as any time."
    SEVERAL_DATES = "The windows lie on several dates. Times count on past 24:00."
    NO_OPENING = "The depot has no opening time, so vehicles may leave from 00:00."
    NO_CLOSING = "The depot has no closing time, so vehicles may return at any hour."
    NIGHT_SHIFT = "The depot is open across midnight, {start} to {end}. Times count on past 24:00."
    NO_SERVICE = "There is no column of service times, so stops take no time."
    SERVICE_UNIT = "Service times name no unit, and were read as {unit}."

    def note(self, **facts: object) -> "Note":
        return Note(self, facts)


class Note(NamedTuple):
    kind: Assumed
    facts: Mapping[str, object]


def worded(notes: Iterable[Note]) -> tuple[str, ...]:
    """Each sentence once."""
    return tuple(dict.fromkeys(note.kind.value.format_map(note.facts) for note in notes))
