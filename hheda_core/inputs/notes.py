"""What a reader assumed, noticed or has to ask. Readers note the facts; the words are all here."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from enum import Enum
from typing import Any, NamedTuple

from hheda_core.inputs.mapping import TableMapping
from hheda_core.model.instance import Instance


class Remark(Enum):
    def note(self, **facts: object) -> "Note":
        return Note(self, facts)

    def is_worded(self, text: str) -> bool:
        """Whether a note of this kind could read so. An instance keeps only the words."""
        fixed = re.split(r"\{.*?\}", self.value)
        return all(part in text for part in fixed) and text.startswith(fixed[0])


class Assumed(Remark):
    """Routine, and folded away on the pages."""

    DEPOT_UNLOADED = "No vehicle carries the load of {label}, as it is the depot."
    ENCODING = "The file was read as {encoding}. If names look wrong, name another encoding."
    SHEET = "Of {count} sheets, {sheet} was read."
    HIDDEN_SHEETS = "Hidden sheets were not read: {sheets}. Unhide any that count."
    NO_HEADINGS = "There is no row of headings, so the columns are numbered."
    TURNED = "The headings run down the side, so each column was read as a line."
    ROW_LEFT_OUT = "Line {line} is a total, a remark or a heading, and was left out."
    CALLED_OFF = "These lines are called off ({cell}), and were left out: {lines}."
    NO_HEADING = "Line {line}: {cell} has no heading, and was not used."
    COLUMN_NOT_USED = "The column {column} was not used for planning."
    COLUMN_WITHHELD = "The column {column} is left out, of drivers' sheets and exports too."
    BY_CONTENT = "Going by what it holds, the column {column} was read as: {meaning}."
    PARTS_NOT_USED = "Not used: {parts}."
    VEHICLE_COUNT = "The file names {count}. That limits nothing unless you set it."
    EVERY_DEPOT = "The file stations no vehicles, so any number can start at each depot."
    BARE_TABLE = "There are no headings, so the columns were read as Solomon's: {columns}."
    NO_IDS = "There is no id column, so the stops are numbered from 1 in file order."
    ROUTE_LIMIT = "DISTANCE {limit} limits a route's travel and service together."
    DEPOT = "The depot is {label}."
    DEPOT_SERVICE = "The depot's own service time is not used."
    PLANE = "x and y lie on a plane, where a unit of distance takes a unit of time."
    MOVED = "Moved to where you last put them, in place of the file's coordinates: {stops}."
    PLACED = "{count} placed {how}."
    NO_LOADS = "There is no {field} column, so every {field} is 0."
    MARKED_PICKUPS = "Where a stop is marked as a pickup, its amount was read as a pickup."
    LOADS_CONVERTED = "Loads in {others} were converted to {unit}. Give the capacity in {unit}."
    NO_WINDOWS = "There are no time windows, so every stop is on time."
    TIME_UNIT = "Times such as {cell} were read as {unit}."
    ANY_TIME = "A window that closes at 00:00 and opens no later was read as any time."
    WINDOWS_JOINED = "Where a stop's windows overlap, they were joined."
    DATES_FILLED = "A row without a date got that of the row above."
    PLACES_SHARED = "The depots and bases of {date} were taken for the days that list none."
    NO_OPENING = "The depot has no opening time, so vehicles may leave from 00:00."
    NO_START = "Windows without a start are open from the beginning of work."
    NO_CLOSING = "The depot has no closing time, so vehicles may return at any hour."
    NIGHT_SHIFT = "The depot is open across midnight, {start} to {end}. Times count on past 24:00."
    OVERNIGHT = "Line {line} is open across midnight, {start} to {end}."
    NO_SERVICE = "There is no column of service times, so stops take no time."
    UNIT = "The column {column} names no unit, and was read as {unit}."
    TABLE_SHEET = "{table}: the sheet {sheet} was read."
    TRIANGLE = "{table}: only one triangle is filled, so each way back was taken as the way there."
    LEG_LIST = "{table}: read as a list of legs, from the column {column}, in {unit}."
    LEGS_MIRRORED = "{table}: {count} given one way only, and taken for the way back too."
    HALF_LABELLED = (
        "{table}: the {what} have no ids, so they were taken in the order of the {other}."
    )
    UNLABELLED = "{table}: it has no ids, so rows and columns were taken in the stop list's order."
    FLEET_REPLACED = "The fleet takes the place of the day's own vehicles and their limits."
    CAPACITY_FILLS = "Vehicles without a capacity of their own hold {capacity}."
    CAPACITY_UNUSED = "Each vehicle has its own capacity, so that of {capacity} is not used."
    SAME_LOAD = "The column {column} was taken to limit the stops' {load}."
    NEED_FROM_COLUMN = "The stops' column {column} says which of them need {skill}."
    NEXT_MORNING = (
        "A shift runs past midnight, so windows such as {window} are the next morning's. Times "
        "count on past 24:00."
    )
    USUAL = "{stops} got a usual vehicle from that plan, {how}."
    NONE_TODAY = "Left out, with a count of 0: {vehicles}."
    IDLE_DEPOT = "No vehicle starts, ends or reloads at {places}."


class Caution(Remark):
    """A warning, which stays beside the results: the file is clear, but may be mistaken."""

    UNKNOWN_KEYS = "{parts}: not known, so not used. If that limits the routes, no plan heeds it."
    ONE_VEHICLE = "The {kind} has one vehicle, and these plans may use more. Set the vehicles to 1."
    ONE_DEPOT_USED = (
        "The file stations no vehicles, so all start at depot {depot}. To use the others, add a "
        "VEHICLES_DEPOT_SECTION."
    )
    ROUTE_LIMIT = "DISTANCE {limit} was taken to limit a route's travel, service and waiting."
    BARE_PICKUPS = "There are no headings, so of the two loads the first was read as the delivery."
    MIXED_BACKHAULS = (
        "No stop has both a delivery and a backhaul. Plans mix them in any order, and do not "
        "make all deliveries first."
    )
    FAR_DATE = "Line {line} is dated {date}, far from all other days. Check it."
    UNPLACED_CUSTOMERS = "Customers: left out for lack of coordinates are {count}, on line {lines}."
    CAPACITY_WITHOUT_LOAD = "No stop has a load that {columns} could limit."
    CLOCK_ON_PLAIN_DAY = "The day's times are plain numbers, so {cell} was read as {value:g}."
    TRAFFIC_UNUSED = "No period falls in the depot's hours, {start} to {end}. Check the times."
    UNMET_NEED = "No vehicle has {needs}, needed at {stops}. Add it to a vehicle's skills."
    UNKNOWN_USUAL = "Named as a usual vehicle, and not in today's fleet: {names}."
    SHIFT_OUTSIDE = (
        "The shift of {vehicle} lies outside the hours of its start and end, {hours}, so it "
        "cannot be used. Check both."
    )
    FAR_FROM_ROAD = (
        "no road is close to {stops}. That last stretch is not counted. Check the place, or allow "
        "for it in the service time."
    )
    ON_AN_ISLAND = (
        "vans cannot reach {stops}, as on an island or behind a gate. Plans go only to the nearest "
        "road that they can reach. Allow for the rest in the service time, or move the stop."
    )
    IDLE_DEPOT = "No vehicle starts or ends at {places}. Name it in a vehicle's 'start'."


class Doubt(Remark):
    """A question. Beside a benchmark file, which asks nothing, it is a warning."""

    def ask(self, *answers: "Answer", **facts: object) -> "Note":
        return Note(self, facts, answers)

    def accepted(self, label: str = "That is right") -> "Answer":
        return Answer(label, answers={self.name.lower(): "ok"})

    UNREAD_COLUMN = "The column {column} ({values}) is not read. Should a plan heed it?"
    HIDDEN_COLUMN = "The column {column} is hidden in the workbook, and not read. Should it be?"
    PAST_THE_LIMIT = "The column {column} is past the limit of {limit}. Remove it or another."
    WHICH_COLUMN = "Which column holds the {field}?"
    UNMODELLED = "{refusal}"
    POSITION = "No heading names a latitude and a longitude, or x and y. Which columns hold them?"
    HIDDEN_ROWS = "These lines are hidden in the workbook: {lines}. Do they count?"
    CALLED_OFF = "These lines seem to be called off ({cell}): {lines}. Do they count?"
    NOT_A_PLACE = (
        "Not read, as customers give only places: {columns}. What plans should heed belongs in the "
        "list of stops."
    )
    SHORT_ROWS = (
        "Cells are missing on {lines}. Are they the last ones, so that no value has slipped?"
    )
    OTHER_SHEET = (
        "The sheet {sheet} is not read, and seems to hold more about the stops. Is it needed?"
    )
    SHEET_A_DAY = (
        "The sheets {sheets} have the same headings. Which is to be planned? For all, put them on "
        "one sheet, with a column 'date' if they are several days."
    )
    ROADS_NOT_GIVEN = "The sheet {sheet} seems to be a road table. Give the workbook as that too?"
    FLEET_NOT_GIVEN = "The sheet {sheet} seems to hold a fleet. Give the workbook as that too?"
    TRAFFIC_NOT_GIVEN = (
        "The sheet {sheet} seems to hold rush hours. Give the workbook as those too?"
    )
    VEHICLES = "{where} is about vehicles ({text}). Set a capacity, or give a fleet."
    TITLE_UNIT = "Line {line} says {title}, and the column {column} names no unit. Which is it in?"
    DECIMAL = "Is {cell}, in the column {column}, {one} or {other}?"
    TIMES = "Is a time such as {cell} {readings}?"
    UNIT = "The column {column} names no unit. What is {cell} in?"
    DATE_ORDER = "Is {cell} {one} or {other}?"
    WHICH_DAY = (
        "The column {column} names several days. Which is to be planned? For a report on all, give "
        "whole dates such as 2027-01-05."
    )
    UNDATED = "There is no date on {lines}. Are those stops of every day?"
    SEVERAL_DATES = "The windows of this day span more than 24 hours. Are their dates right?"
    UTC = "{cell} is in UTC. Is that the time on the clocks at the stops? If not, give theirs."
    PAIR_ORDER = "Which comes first in {cell}, the latitude or the longitude?"
    DEGREES_ORDER = "Which of {one} and {other} is the latitude?"
    PLANE_LIKE_DEGREES = "{x} and {y} look like degrees ({values}). Are they, or is it a plane?"
    PLANE_SPEED = "x and y have no speed. Does a unit of distance take a minute?"
    SPEED_UNIT = "The times have no unit. For the speed, are they {unit}?"
    HOURS_ON_A_PLANE = "The windows look like hours, and the service times like minutes. Are they?"
    SMALL_HOURS = (
        "Are windows such as {start} to {end}, on line {line}, before dawn? If they mean the "
        "afternoon, add pm. If they mean the next night, give the depot its hours."
    )
    OVERNIGHT = "Is line {line} open across midnight, {start} to {end}? If not, correct its times."
    NO_DEPOT = "No row is marked or named as the depot. Where do the vehicles start?"
    DEPOT_LOAD = (
        "Line {line} ({label}) has a load, which no vehicle carries if it is the depot. Is it?"
    )
    MARKED_CUSTOMERS = (
        "The column {column} marks rows with a load as depots or bases, as on line {line}. Does it "
        "mean something else? If not, remove those loads."
    )
    IDLE_ROW = (
        "Line {line} has no load, and {why}. Is it a stop all the same? If not, remove it, or "
        "mark it as 'depot' in a column 'type'."
    )
    ORDER_AS_CUSTOMER = (
        "Stops match your customers by {column} alone, which sounds like an order's number. Which "
        "column names the customer?"
    )
    KINDS = (
        "Are the stops marked {kinds} in the column {column} deliveries? Mark pickups as 'pickup'."
    )
    BACKHAULS = (
        "May deliveries and backhauls come in any order? No plan makes all deliveries first."
    )
    LOADS_WITHOUT_FLEET = "The capacity can limit only one kind of load. Which of {columns} is it?"
    NEEDS_WITHOUT_FLEET = (
        "The column {column} asks for certain vehicles, and there is no fleet to meet that."
    )
    PLACES_WITHOUT_FLEET = (
        "Without a fleet, every vehicle starts and ends at {first}, and none at {others}."
    )
    NO_CAPACITY = (
        "No vehicle has a limit for {load}. Is there none? If there is, add a column {heading}."
    )
    NEED_IN_COLUMN = (
        "Some vehicles have {skills}. Does the stops' column {column} say who needs that?"
    )
    OTHER_NEED = "Some stops have {need} under {column}, and no vehicle has. What do they need?"
    RATE_EMPTY = "On {where}, is nothing paid under {columns}? If something is, give the rate."
    DISTANCE_UNIT = "The day's distances have no unit. Is {column} in the same?"
    TABLE_UNIT = "{table}: {where} says {title}. Is it in {unit}? If not, set it to {other}."
    ZEROS = "{table}: {share} of its legs are 0, so they cost nothing. Is it the right one?"
    FREE_STOPS = "{table}: every leg to or from {stops} is 0, a free shortcut. Is that meant?"
    OTHER_MEASURE = "{table}: its corner says {cell}. Are the two tables the right way round?"
    SAME_TABLE = "One table was given for both distances and travel times. Is that meant?"
    TABLE_GUESS = "{table}: nothing says which {what} holds it. Is it {chosen}? If not, name it so."
    TABLE_ORDER = (
        "{table}: it has no ids, and the depot is not the stop list's first row. Is it in the "
        "list's order? If it begins with the depot, add the ids."
    )


FLEET, CAPACITY, SPEED = "--fleet FILE", "--capacity NUMBER", "--speed NUMBER"
ROADS, TRAFFIC, NO_LIMIT = "--distances FILE", "--traffic FILE", "no limit"
SETTLED_BY = {
    Doubt.NO_DEPOT: ("--depot LAT,LON",),
    Doubt.VEHICLES: (CAPACITY, FLEET),
    Doubt.FLEET_NOT_GIVEN: (FLEET,),
    Doubt.ROADS_NOT_GIVEN: (ROADS,),
    Doubt.TRAFFIC_NOT_GIVEN: (TRAFFIC,),
    Doubt.PLANE_SPEED: (SPEED,),
    Doubt.LOADS_WITHOUT_FLEET: (FLEET, NO_LIMIT),
    Doubt.NEEDS_WITHOUT_FLEET: (FLEET,),
    Doubt.PLACES_WITHOUT_FLEET: (FLEET,),
}
"""What else a day can have, so that a doubt no longer holds."""
ORDER_OF_COORDINATES = (Doubt.PAIR_ORDER, Doubt.DEGREES_ORDER, Doubt.PLANE_LIKE_DEGREES)
WITHOUT_A_FLEET = (
    Caution.ROUTE_LIMIT,
    Assumed.ROUTE_LIMIT,
    Caution.ONE_VEHICLE,
    Caution.ONE_DEPOT_USED,
    Assumed.EVERY_DEPOT,
    Assumed.VEHICLE_COUNT,
)
"""Of a benchmark file. They no longer hold once it is given one."""


class Answer(NamedTuple):
    label: str
    columns: Mapping[str, str] = {}
    answers: Mapping[str, str] = {}

    @property
    def mapping(self) -> TableMapping:
        return TableMapping(columns=dict(self.columns), answers=dict(self.answers))


class Note(NamedTuple):
    kind: Remark
    facts: Mapping[str, object]
    answers: tuple[Answer, ...] = ()

    @property
    def text(self) -> str:
        return str(self.kind.value).format_map(self.facts)


def worded(notes: Iterable[Note], prefix: str = "") -> dict[str, Any]:
    """An instance's `notes`, and the `warnings` among them. Each sentence comes once."""
    kinds = {prefix + note.text: note.kind for note in notes}
    warnings = tuple(text for text, kind in kinds.items() if not isinstance(kind, Assumed))
    return {"notes": tuple(kinds), "warnings": warnings}


def renoted(
    instance: Instance, new: Iterable[Note], outdated: Iterable[str] = (), prefix: str = ""
) -> Instance:
    """With the `new` notes last, and without the `outdated` sentences."""
    added = worded(new, prefix)
    gone = {*outdated, *added["notes"]}
    for kind, texts in added.items():
        added[kind] = (*(text for text in getattr(instance, kind) if text not in gone), *texts)
    return replace(instance, **added) if gone else instance


def without_doubts(notes: Iterable[Note]) -> list[Note]:
    """A day is planned only when they are all settled."""
    return [note for note in notes if not isinstance(note.kind, Doubt)]
