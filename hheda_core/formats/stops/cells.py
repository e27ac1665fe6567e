"""Reading the cells of a sheet, column by column, while keeping every fault and assumption."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from hheda_core.formats.notes import Assumed, Note
from hheda_core.formats.stops.headings import load_unit, words_of
from hheda_core.formats.stops.sheet import Sheet
from hheda_core.formats.tables.numbers import (
    CellError,
    decimal_mark,
    fold,
    is_grouped,
    is_number,
    parse_amount,
    parse_decimal,
)
from hheda_core.formats.text import quoted

Value = TypeVar("Value")
Point = tuple[float, float]

_YES = {
    "yes",
    "y",
    "true",
    "t",
    "1",
    "1.0",
    "x",
    "✓",
    "ja",
    "oui",
    "si",
    "sí",
    "wahr",
    "vrai",
    "是",
}
_NO = {"", "no", "n", "false", "f", "0", "0.0", "-", "nein", "non", "falsch", "faux", "否"}
_NUMBERS = ("lat", "lon", "x", "y", "delivery", "pickup", "service")
_DEGREES = re.compile(
    r"([NSEW]?)\s*(-?[\d.,]+)\s*[°º]?\s*(?:([\d.,]+)\s*['′’]\s*(?:([\d.,]+)\s*(?:\"|″|”|′′|''))?)?\s*([NSEW]?)"
)


class Fault(NamedTuple):
    line: int
    """0 for one of the whole sheet."""
    message: str


class Cells:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.faults: list[Fault] = []
        self.notes: list[Note] = list(sheet.notes)
        self.units: dict[str, str] = {}
        """How "times", "service" and "load" were read."""

    def has(self, field: str) -> bool:
        return field in self.sheet.columns

    def heading(self, field: str) -> str:
        return self.sheet.headings[self.sheet.columns[field]] if self.has(field) else ""

    def texts(self, field: str) -> list[str]:
        index = self.sheet.columns.get(field, math.inf)
        return [row.cells[int(index)] if index < len(row.cells) else "" for row in self.sheet.rows]

    def decimal_mark(self, *fields: str) -> str | None:
        """As the cells of `fields` prove it, or else the sheet's other numbers."""
        own = [text for field in fields for text in self.texts(field)]
        others = [text for field in _NUMBERS for text in self.texts(field)]
        mark = decimal_mark(own) or decimal_mark(others)
        return mark or (None if any("," in text for text in own + others) else ".")

    def ungrouped(self, field: str) -> list[str]:
        """The texts with 28,800 as 28800, unless that is the sheet's decimal mark."""
        texts = self.texts(field)
        if not any(map(is_grouped, texts)):  # finding the mark reads every column of numbers
            return texts
        mark = self.decimal_mark(field)
        for row, text in enumerate(texts):
            if is_grouped(text) and not (mark and mark in text):
                try:
                    value, unit = parse_amount(text, mark)
                    texts[row] = f"{value:.0f} {unit}".strip()
                except CellError as error:
                    self.fault(row, f"{quoted(text)} {error}", field)
        return texts

    def fault(self, row: int, problem: str, field: str = "") -> None:
        line = self.sheet.rows[row].line
        column = f", column {quoted(self.heading(field))}" if self.has(field) else ""
        self.faults.append(Fault(line, f"Line {line}{column}: {problem}."))

    def parsed(
        self, field: str, parse: Callable[[str], Value], texts: list[str] | None = None
    ) -> list[Value | None]:
        """None stands for an empty cell, and for a bad one, which is also a fault."""
        values: list[Value | None] = []
        for row, text in enumerate(self.texts(field) if texts is None else texts):
            try:
                values.append(parse(text) if text not in ("", "-", "–", "—") else None)
            except CellError as error:
                self.fault(row, f"{quoted(text)} {error}", field)
                values.append(None)
        return values


def read_points(cells: Cells) -> list[Point | None]:
    """(longitude, latitude) or (x, y) for each row."""
    if cells.has("coordinates"):
        words = " ".join(words_of(cells.heading("coordinates")))
        lon_first = bool(re.search(r"^(lon|lng)|\b(lon|lng).*lat|\bx y\b", words))
        pairs = cells.parsed("coordinates", lambda text: _parse_pair(text, lon_first))
        _require(cells, "coordinates", "coordinates")
        if not lon_first and not all(re.search("[EW]", t) for t in cells.texts("coordinates")):
            cells.notes.append(Assumed.LATITUDE_FIRST.note())
        _check_range(cells, pairs, "coordinates", "coordinates")
        return pairs
    planar = cells.has("x")
    across, up = ("x", "y") if planar else ("lon", "lat")
    firsts, seconds = (
        cells.parsed(field, parse_decimal, cells.ungrouped(field))
        if planar
        else _read_degrees(cells, field)
        for field in (across, up)
    )
    _require(cells, up, "y" if planar else "latitude")
    _require(cells, across, "x" if planar else "longitude")
    points = [
        None if a is None or b is None else (a, b) for a, b in zip(firsts, seconds, strict=True)
    ]
    if not planar:
        _check_range(cells, points, across, up)
    elif _look_like_degrees([point for point in points if point]):
        cells.notes.append(Assumed.PLANE_LIKE_DEGREES.note())
    return points


def _look_like_degrees(points: list[Point]) -> bool:
    """Far from the origin for how close together they lie."""
    return bool(points) and all(
        abs(x) <= 180 and 5 < abs(y) <= 90 and math.dist((x, y), points[0]) < 3 and y % 1
        for x, y in points
    )


def _read_degrees(cells: Cells, field: str) -> list[float | None]:
    values = cells.parsed(field, _parse_degrees)
    sides = set(words_of(cells.heading(field))) & {*"nesw", "north", "east", "south", "west"}
    if sides and sides <= {"s", "w", "south", "west"}:
        return [value and -abs(value) for value in values]
    return values


def _require(cells: Cells, field: str, what: str) -> None:
    for row, text in enumerate(cells.texts(field)):
        if not text.strip("-–—"):
            cells.fault(row, f"the stop has no {what}. Fill it in, or remove the row", field)


def _check_range(cells: Cells, points: list[Point | None], lon_field: str, lat_field: str) -> None:
    swapped = all(abs(p[0]) <= 90 and abs(p[1]) <= 180 for p in points if p)
    for row, point in enumerate(points):
        if point and abs(point[1]) > 90:
            remedy = (
                "Latitude and longitude look swapped: exchange the two columns' headings"
                if swapped
                else "Give one from -90 to 90"
            )
            cells.fault(row, f"{point[1]:.10g} is no latitude. {remedy}", lat_field)
        elif point and abs(point[0]) > 180:
            cells.fault(
                row, f"{point[0]:.10g} is no longitude. Give one from -180 to 180", lon_field
            )
        else:
            continue
        points[row] = None


def _parse_degrees(text: str) -> float:
    if is_number(text):
        return parse_decimal(text)
    found = _DEGREES.fullmatch(fold(text.replace("º", "°")).upper()[:60])
    if not found:
        raise CellError("is not a coordinate. Type degrees, such as 43.7312")
    degrees, minutes, seconds = (parse_decimal(part or "0") for part in found.group(2, 3, 4))
    if max(minutes, seconds) > 60:
        raise CellError("has more than 60 minutes or seconds. Type degrees, such as 43.7312")
    negative = found[2].startswith("-") or (found[1] or found[5]) in ("S", "W")
    return (abs(degrees) + minutes / 60 + seconds / 3600) * (-1 if negative else 1)


def _parse_pair(text: str, lon_first: bool) -> Point:
    text = fold(text).strip("()[] ")
    if well_known := re.fullmatch(r"(?i)point\s*\((.*)", text):
        text, lon_first = well_known[1], True
    for separator in (r"\s*[;/|]\s*", r",\s+", r"\s+", ",", r"(?<=[NS])\s+"):
        if len(parts := re.split(separator, text)) == 2:
            first, second = map(_parse_degrees, parts)
            if separator == "," and "." not in text:
                break  # 43,73 is one number
            if re.search("[NSEW]", parts[0]) and re.search("[NSEW]", parts[1]):
                lon_first = bool(re.search("[EW]", parts[0]))
            return (first, second) if lon_first else (second, first)
    raise CellError("is not a pair of coordinates. Type one such as 43.7312, 7.4163")


def read_loads(cells: Cells) -> tuple[list[float], list[float]]:
    """Deliveries and pickups. An empty cell is 0."""
    loads = cells.texts("delivery") + cells.texts("pickup")
    mark = cells.decimal_mark("delivery", "pickup")
    units = {load_unit(cells.heading(field)) for field in ("delivery", "pickup")}

    def parse(text: str) -> float:
        value, unit = parse_amount(text, mark)
        if value < 0:
            raise CellError("is negative. Give deliveries and pickups as amounts of 0 or more")
        if unit and not load_unit(unit) and unit not in ("unit", "units"):
            raise CellError("is not a number. Type one, such as 12.5")
        units.add(load_unit(unit))
        return value

    deliveries = [value or 0.0 for value in cells.parsed("delivery", parse)]
    if _flags_pickups(cells):
        pickups = [0.0] * len(deliveries)
    else:
        pickups = [value or 0.0 for value in cells.parsed("pickup", parse)]
    if mark and (
        grouped := next((t for t in loads if is_grouped(t) and ("," in t or mark == ",")), None)
    ):
        read = parse_amount(grouped, mark)[0]
        cells.notes.append(Assumed.GROUPED_DIGITS.note(cell=quoted(grouped), value=read))
    named = sorted({unit.removesuffix("s"): unit for unit in sorted(units) if unit}.values())
    if len(named) > 1:
        cells.faults.append(Fault(0, f"Loads are in {' and '.join(named)}. Give all in one unit."))
    cells.units["load"] = named[0] if named else ""
    return deliveries, pickups


def _flags_pickups(cells: Cells) -> bool:
    """Whether the pickup column says yes or no, and leaves the amount to another column."""
    texts = {text.lower() for text in cells.texts("pickup")}
    return cells.has("delivery") and texts <= _YES | _NO and any(map(str.isalpha, texts))


def collecting_rows(cells: Cells) -> list[bool]:
    """Where there is one column of amounts: the rows that another column calls pickups."""
    if cells.has("pickup"):
        flagged = _flags_pickups(cells)
        return [flagged and is_yes(text) for text in cells.texts("pickup")]
    kinds = [text.lower() for text in cells.texts("depot")]
    words = "pick[ -]?up|collect(ion)?|return" + "|p" * ("d" in kinds)
    return [bool(re.fullmatch(words, kind)) for kind in kinds]


def is_yes(text: str) -> bool:
    return text.lower() in _YES


def parse_yes_no(text: str) -> bool:
    if not is_yes(text) and text.lower() not in _NO:
        raise CellError("is neither yes nor no. Type one of them, or leave it empty")
    return is_yes(text)
