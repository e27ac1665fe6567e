"""Actions that give stops their places: customers, a map's houses, a server, and clicks."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from hheda_core.errors import GeocoderError, InputError, MapError
from hheda_core.inputs.address_book import AddressBook, customers_of, move_key, pin_key
from hheda_core.inputs.day import locating
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.stops.placing import with_points
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.model.geocodes import Match, Point
from hheda_core.services import OnProgress
from hheda_core.workspace.days import change_day, change_stops, located
from hheda_core.workspace.history import before_changing
from hheda_core.workspace.state import Anchor, Message, Part, Placing, State, noted
from hheda_core.workspace.streets import is_on_map, map_of


def take_customers(state: State, sheet: Sheet, file_name: str) -> State:
    customers, notes = customers_of(sheet)
    warnings = [note.text for note in notes]
    state = before_changing(state, Part.CUSTOMERS)
    state.backend.books.change(
        state.owner, lambda book: replace(book, file_name=file_name, customers=customers)
    )
    message = Message(Anchor.CUSTOMERS, tuple(warnings), is_fault=False) if warnings else None
    return replace(_located_again(state), message=message)


def forget_customers(state: State) -> State:
    state = before_changing(state, Part.CUSTOMERS)
    state.backend.books.change(state.owner, lambda book: AddressBook(pins=book.pins))
    return _located_again(state)


def forget_pins(state: State) -> State:
    """Today's stops stay where they were put."""
    state.backend.books.change(state.owner, lambda book: replace(book, pins={}))
    return state


def forget_all(state: State) -> State:
    state.backend.books.forget(state.owner)
    return state


def is_to_look_up(state: State) -> bool:
    files = state.day.files
    for_server = state.backend.settings.geocoder and locating.to_look_up(files)
    for_map = is_on_map(state) and locating.to_find_on_map(files)
    return bool(for_map or for_server) and not state.lookup_faults


def look_up(state: State, on_progress: OnProgress = None) -> State:
    """What has failed is not asked again until the user says so."""
    if not is_to_look_up(state):
        return state
    try:
        return looked_up(state := _on_the_map(state, on_progress), on_progress)
    except (GeocoderError, MapError) as error:
        return replace(state, lookup_faults=error.faults)


def looked_up(state: State, on_progress: OnProgress = None) -> State:
    """On the map, and then on the address server. Raises InputError."""
    state, settings = _on_the_map(state, on_progress), state.backend.settings
    if not settings.geocoder:
        return state
    url, rate = settings.geocoder, settings.geocoder_rate
    return _with_files(state, locating.from_server(state.day.files, url, rate, on_progress))


def _on_the_map(state: State, on_progress: OnProgress) -> State:
    if not (locating.to_find_on_map(state.day.files) and (file := map_of(state))):
        return state
    return _with_files(state, locating.from_map(state.day.files, file, on_progress))


def _with_files(state: State, files: DayFiles) -> State:
    return state if files is state.day.files else change_day(state, files=files)


def ask_again(state: State) -> State:
    return _with_files(replace(state, lookup_faults=()), locating.without_failures(state.day.files))


def unplaced(state: State) -> dict[int, Match | None]:
    """The rows that hold the day up, each with its rough match."""
    files = state.day.files
    placed = files.reading.placed
    rows = [row for row in placed.lacking if placed.faults and not placed.points[row]]
    return {row: files.matches.get(files.whereabouts[row]) for row in rows}


def is_in_review(state: State) -> bool:
    """Whether stops lack places, in a list that seems to be one of places at all."""
    files = state.day.files
    if not isinstance(sheet := files.source, Sheet) or not files.reading.placed.faults:
        return False
    return bool(files.matches or {"address", "street"} & set(sheet.columns))


def row_in_hand(state: State) -> int | None:
    """The one that the user chose, or else the first without a place."""
    rows = (
        at for at, row in enumerate(state.day.files.sheet.rows) if row.line == state.placing.line
    )
    return next(rows, next(iter(unplaced(state)), None))


def choose(state: State, line: int | None) -> State:
    return replace(state, placing=Placing(line))


def point_at(state: State, point: Point) -> State:
    """It counts once it is confirmed, so that a stray click moves nothing."""
    sheet = state.day.files.sheet
    if (row := row_in_hand(state)) is None:
        return state
    return replace(state, placing=Placing(sheet.rows[row].line, on_earth(state, point)))


def on_earth(state: State, point: Point) -> Point:
    """A map repeats the world on both sides."""
    if not state.day.files.is_planar:
        point = (point[0] + 180) % 360 - 180, min(max(point[1], -90), 90)
    return round(point[0], 6), round(point[1], 6)


def confirm(state: State, line: int, guess: bool = False) -> State:
    """The click, or the rough match. `line` keeps a double click from placing the next too.

    The two have a button each, because a click reaches the server later than a press after it.
    """
    row = row_in_hand(state)
    if row is None or state.day.files.sheet.rows[row].line != line:
        return state
    match = unplaced(state).get(row)
    if (point := match.point if guess and match else state.placing.point) is None:
        raise InputError("Click the map first, where the stop is.")
    return _put(state, {row: point})


def confirm_streets(state: State) -> State:
    rough = unplaced(state).items()
    return _put(state, {row: m.point for row, m in rough if m and m.point and m.doubt == "street"})


def _put(state: State, points: Mapping[int, Point]) -> State:
    files = state.day.files
    sheet, placed, wanted = files.sheet, files.reading.placed, files.whereabouts

    def remembered(book: AddressBook) -> AddressBook:
        pins = dict(book.pins)
        for row, point in points.items():
            if not sheet.is_planar and (row in placed.lacking or wanted[row].address):
                pins.pop(key := pin_key(wanted[row]), None)  # the last of several spellings counts
                pins[key] = point
            if row not in placed.lacking and (given := placed.points[row]):
                # Tomorrow's file has the place of today's file, not the one from the last move.
                label = sheet.label(sheet.rows[row])
                earlier = [k for k, to in pins.items() if to == given and k.startswith(f"{label}@")]
                pins |= dict.fromkeys(earlier or [move_key(label, given)], point)
        return replace(book, pins=pins)

    if sheet.has_position:
        files = files.with_sheet(with_points(sheet, points))
    else:
        chosen = {wanted[row]: Match("user", point) for row, point in points.items()}
        files = replace(files, matches={**files.matches, **chosen})
    state = replace(change_stops(state, files), placing=Placing())
    with suppress(InputError, OSError):
        state.backend.books.change(state.owner, remembered)
        return _located_again(state)
    unsaved = "The stop is placed for today, but the data folder could not remember it."
    return noted(state, unsaved)


def _located_again(state: State) -> State:
    return _with_files(state, located(state, state.day.files))
