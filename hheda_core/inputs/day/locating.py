"""Finding places for the stops that have none: in an address book, on a map, then on a server."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hheda_core.inputs.address_book import AddressBook, move_key
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.notes import Assumed
from hheda_core.inputs.stops.placing import with_points
from hheda_core.inputs.stops.points import read_points
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.cells import Cells
from hheda_core.model.arrays import Floats
from hheda_core.model.geocodes import Match, Point, Whereabouts
from hheda_core.services import OnProgress
from hheda_core.services.maps.files import MapFile
from hheda_core.wording import listed


def from_book(files: DayFiles, book: AddressBook) -> DayFiles:
    matches = {key: match for key, match in files.matches.items() if match.source != "customers"}
    for wanted in _lacking(files):
        if (match := book.find(wanted)) and (not match.doubt or wanted not in matches):
            matches[wanted] = match
        elif book.customers and (wanted.address or wanted.is_customers_id):
            matches.setdefault(wanted, Match("customers", None, "stranger"))
    return files if matches == files.matches else replace(files, matches=matches)


def with_moves(files: DayFiles, book: AddressBook) -> DayFiles:
    """Coordinates that the user has corrected before are corrected again."""
    if not (isinstance(sheet := files.source, Sheet) and book.pins):
        return files
    moves = {
        row: moved
        for row, given in enumerate(files.reading.placed.points)
        if given and (moved := book.pins.get(move_key(sheet.label(sheet.rows[row]), given)))
    }
    if not moves:
        return files
    note = Assumed.MOVED.note(stops=listed([sheet.label(sheet.rows[row]) for row in moves]))
    return replace(files, source=replace(with_points(sheet, moves), notes=(*sheet.notes, note)))


def to_look_up(files: DayFiles, tried: tuple[str, ...] = ("server",)) -> list[Whereabouts]:
    """Without what those sources have answered. Nothing, for a day that needs no coordinates."""
    if not (isinstance(files.source, Sheet) and files.reading.placed.faults):
        return []
    return [
        wanted
        for wanted in _lacking(files)
        if wanted.address
        and (
            not (match := files.matches.get(wanted)) or (match.doubt and match.source not in tried)
        )
    ]


def to_find_on_map(files: DayFiles) -> list[Whereabouts]:
    return to_look_up(files, ("map", "server"))


def from_map(files: DayFiles, file: MapFile, on_progress: OnProgress) -> DayFiles:
    """Raises MapError."""
    if not (pending := to_find_on_map(files)):
        return files
    from hheda_core.services.maps import houses

    found = houses.look_up_all(file, {wanted.address for wanted in pending}, on_progress)
    return _with_answers(files, pending, found)


def without_map(files: DayFiles) -> DayFiles:
    """So that another map is asked about all that nothing else has settled."""
    matches = {
        key: one for key, one in files.matches.items() if one.source != "map" and not one.doubt
    }
    return files if matches == files.matches else replace(files, matches=matches)


def from_server(files: DayFiles, url: str, per_second: float, on_progress: OnProgress) -> DayFiles:
    """Raises GeocoderError. What was answered until then is in the cache."""
    if not (pending := to_look_up(files)):
        return files
    from hheda_core.services import geocoder  # geopy is slow to import

    addresses = dict.fromkeys(wanted.address for wanted in pending)

    def in_turn() -> Iterator[str]:
        for done, address in enumerate(addresses):
            if on_progress:
                doing = f"Looking up address {done + 1:,} of {len(addresses):,}"
                on_progress(doing, done / len(addresses))
            yield address

    return _with_answers(files, pending, dict(geocoder.look_up_all(url, per_second, in_turn())))


def _with_answers(
    files: DayFiles, pending: list[Whereabouts], found: Mapping[str, Match]
) -> DayFiles:
    matches = dict(files.matches)
    for wanted in pending:
        answer, known = found[wanted.address], matches.get(wanted)
        is_better = known and known.point and not answer.point
        matches[wanted] = known._replace(source=answer.source) if known and is_better else answer
    return replace(files, matches=matches)


def known_places(files: DayFiles) -> Floats:
    """In degrees, of the list's depot and all its days, whatever else is wrong with it."""
    if files.is_planar:
        return np.empty((0, 2))
    sheet, points = files.sheet, list(files.reading.placed.points)
    if sheet.other_rows and sheet.has_position:
        others = replace(sheet, rows=sheet.other_rows)
        points += read_points(others, Cells(others))
    points.append(sheet.depot.point if sheet.depot else None)
    return np.array([point for point in points if point and any(point)]).reshape(-1, 2)


def place_called(
    text: str, book: AddressBook, file: MapFile | None, url: str | None, per_second: float
) -> Point | None:
    """Of a customer's id or name, or of an address. Only a sure match. Raises InputError."""
    ways = Whereabouts(text, "", "", True), Whereabouts("", text, ""), Whereabouts("", "", text)
    matches = [book.find(wanted) for wanted in ways if text]
    if file and text and not any(match and not match.doubt for match in matches):
        from hheda_core.services.maps import houses

        matches += houses.look_up_all(file, [text], None).values()
    if url and text and not any(match and not match.doubt for match in matches):
        from hheda_core.services import geocoder

        matches += [match for _, match in geocoder.look_up_all(url, per_second, iter([text]))]
    return next((match.point for match in matches if match and not match.doubt), None)


def without_failures(files: DayFiles) -> DayFiles:
    """So that the addresses on which the server failed are looked up again."""
    matches = {key: match for key, match in files.matches.items() if match.doubt != "failed"}
    return files if matches == files.matches else replace(files, matches=matches)


def _lacking(files: DayFiles) -> list[Whereabouts]:
    if not isinstance(files.source, Sheet) or files.is_planar:
        return []
    return [files.whereabouts[row] for row in files.reading.placed.lacking]
