"""The coordinates in a sheet's own cells."""

import math
import re
from itertools import pairwise

from hheda_core.inputs.notes import Answer, Doubt
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.degrees import parse_degrees, parse_pair, parse_plane
from hheda_core.inputs.tables.numbers import CellError, parse_decimal
from hheda_core.inputs.tables.words import meanings_of, parts_of, words_of
from hheda_core.inputs.text import quoted
from hheda_core.model.geocodes import Point


def read_points(sheet: Sheet, cells: Cells) -> list[Point | None]:
    """(longitude, latitude) or (x, y) for each row. A row may have neither, but not just one."""
    if cells.has("coordinates") and not {"x", "lat"} & set(sheet.columns):
        return cells.parsed("coordinates", parse_plane) if sheet.is_planar else _read_pairs(cells)
    across, up = ("x", "y") if sheet.is_planar else ("lon", "lat")
    firsts, seconds = (
        cells.parsed(field, parse_decimal, _ungrouped(cells, field))
        if sheet.is_planar
        else _read_degrees(cells, field)
        for field in (across, up)
    )
    for field, other, what in ((up, across, "latitude"), (across, up, "longitude")):
        blanks = zip(cells.blank(field), cells.blank(other), strict=True)
        for row in (row for row, (blank, both) in enumerate(blanks) if blank and not both):
            lack = f"the stop has no {field if sheet.is_planar else what}"
            cells.fault(row, f"{lack}. Fill it in, or remove the row", field)
    points = [
        None if a is None or b is None else (a, b) for a, b in zip(firsts, seconds, strict=True)
    ]
    if sheet.is_planar:
        _doubt_plane(cells, [point for point in points if point])
    else:
        _check_range(cells, points, across, up)
        _doubt_order(cells, [point for point in points if point])
    return points


def typed_point(text: str, is_planar: bool) -> Point:
    """Latitude first, or x first. Raises CellError."""
    point = parse_plane(text) if is_planar else parse_pair(text, False)
    if not is_planar and (abs(point[0]) > 180 or abs(point[1]) > 90):
        raise CellError("is no latitude and longitude. Give the latitude first")
    return point


def _ungrouped(cells: Cells, field: str) -> list[str]:
    has_commas = any("," in text for text in (*cells.texts("x"), *cells.texts("y")))
    return cells.ungrouped(field) if has_commas else cells.texts(field)


def pair_order(cells: Cells) -> str:
    """In a column of both coordinates, as it is said, headed or proved by their size; or ""."""
    axes = {"lat": "lat-lon", "y": "lat-lon", "lon": "lon-lat", "x": "lon-lat"}
    parts = parts_of(cells.heading("coordinates"))
    headed = (order for part in parts for axis, order in axes.items() if axis in part.meanings)
    if order := cells.answer("pair") or next(headed, ""):
        return order
    wholes = [re.findall(r"(\d{1,3})[.,]\d+", text) for text in cells.texts("coordinates") if text]
    for at, order in enumerate(("lon-lat", "lat-lon")):
        if 2 * sum(len(two) == 2 and int(two[at]) >= 90 for two in wholes) > len(wholes):
            return order
    return ""


def ask_for_position(cells: Cells) -> bool:
    """Whether any two columns side by side could hold it."""
    table, answers = cells.table, list[Answer]()
    read = {at for name, at in table.columns.items() if name not in ("lat", "lon", "x", "y")}
    free = [at for at, column in enumerate(table.held) if at not in read and column.amounts]
    pairs = [(a, b) for a, b in pairwise(free) if b == a + 1 and a not in table.hidden]
    for one, other in pairs[:3]:
        cells.explained |= set() if answers else {one, other}
        first, second = table.headings[one], table.headings[other]
        ways = [("lat", "lon"), ("lon", "lat")] if table.held[one].degrees else [("x", "y")]
        answers += [
            Answer(f"{first} is {a}, {second} is {b}", {first: a, second: b}) for a, b in ways
        ]
    cells.notes += [Doubt.POSITION.ask(*answers)] * bool(answers)
    return bool(answers)


def _read_pairs(cells: Cells) -> list[Point | None]:
    order = pair_order(cells)
    pairs = cells.parsed("coordinates", lambda text: parse_pair(text, order == "lon-lat"))
    texts = (text for text, pair in zip(cells.texts("coordinates"), pairs, strict=True) if pair)
    bare = (text for text in texts if parse_pair(text, True) != parse_pair(text, False))
    if not order and (cell := next(bare, "")):
        answers = (
            Answer(f"The {axis}", answers={"pair": way})
            for axis, way in (("latitude", "lat-lon"), ("longitude", "lon-lat"))
        )
        cells.notes.append(Doubt.PAIR_ORDER.ask(*answers, cell=quoted(cell)))
    _check_range(cells, pairs, "coordinates", "coordinates")
    return pairs


def _doubt_plane(cells: Cells, points: list[Point]) -> None:
    is_planned = cells.table.kind.name == "stops"  # customers have degrees, or are of no use
    if is_planned and (
        cells.is_said("x") or "plane" in cells.heading("x") or not look_like_degrees(points)
    ):
        return
    x, y = cells.heading("x"), cells.heading("y")
    answers = [
        Answer(f"{lon} is the longitude", {lon: "lon", lat: "lat"})
        for lon, lat, axis in ((x, y, 1), (y, x, 0))
        if all(abs(point[axis]) <= 90 for point in points)
    ]
    answers += [Answer("It is a plane", {x: "x", y: "y"})] * is_planned
    if answers and points:
        values = f"{points[0][0]:.8g}, {points[0][1]:.8g}"
        cells.notes.append(
            Doubt.PLANE_LIKE_DEGREES.ask(*answers, x=quoted(x), y=quoted(y), values=values)
        )
    else:
        cells.refuse("x and y are no degrees. Give each customer a latitude and a longitude.")


def look_like_degrees(points: list[Point]) -> bool:
    """In range, and finely given for how close together they lie, far from the origin."""
    sizes = [max(abs(point[axis]) for point in points) for axis in (0, 1)] if points else [0]
    if not 2 < max(sizes) <= 180 or min(sizes) > 90:
        return False
    reach = sorted(math.dist(point, points[len(points) // 2]) for point in points)
    usual = reach[math.ceil(0.8 * len(points)) - 1]
    fine = [sum(round(x, n) != x or round(y, n) != y for x, y in points) for n in (1, 3)]
    return 2 * fine[usual > 3] > len(points) and usual < max(sizes) / 5


def _doubt_order(cells: Cells, points: list[Point]) -> None:
    is_known = any(cells.is_said(f) or f in meanings_of(cells.heading(f)) for f in ("lat", "lon"))
    if not is_known and all(abs(lon) <= 90 for lon, _ in points):
        one, other = cells.heading("lat"), cells.heading("lon")
        answers = (
            Answer(lat, {lat: "lat", lon: "lon"}) for lat, lon in ((one, other), (other, one))
        )
        cells.notes.append(Doubt.DEGREES_ORDER.ask(*answers, one=quoted(one), other=quoted(other)))


def _read_degrees(cells: Cells, field: str) -> list[float | None]:
    values = cells.parsed(field, parse_degrees)
    sides = set(words_of(cells.heading(field))) & {*"nesw", "north", "east", "south", "west"}
    if sides and sides <= {"s", "w", "south", "west"}:
        return [value and -abs(value) for value in values]
    return values


def _check_range(cells: Cells, points: list[Point | None], lon_field: str, lat_field: str) -> None:
    swapped = all(abs(p[0]) <= 90 and abs(p[1]) <= 180 for p in points if p)
    for row, point in enumerate(points):
        if point and abs(point[1]) > 90:
            remedy = (
                "Latitude and longitude look swapped: exchange the two columns' headings"
                if swapped
                else "Give one from -90 to 90"
            )
            cells.fault(row, f"is no latitude. {remedy}", lat_field, f"{point[1]:.10g}")
        elif point and abs(point[0]) > 180:
            cells.fault(
                row, "is no longitude. Give one from -180 to 180", lon_field, f"{point[0]:.10g}"
            )
        else:
            continue
        points[row] = None
