"""A plan that a user brings: a table of vehicle and stop, or a VRPLIB solution."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.formats.stops.finder import StopFinder
from hheda_core.formats.stops.headings import words_of
from hheda_core.formats.stops.sheet import find_table
from hheda_core.formats.tables.grid import read_grids
from hheda_core.formats.tables.numbers import CellError, fold, is_number, parse_decimal
from hheda_core.formats.tables.rows import Row
from hheda_core.formats.tables.workbook import is_workbook
from hheda_core.formats.text import capped, check_bytes, decode, quoted, split_lines, tidy
from hheda_core.limits import MAX_LIST_BYTES
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Duty, Plan, named
from hheda_core.wording import listed

_ROUTE_LINE = re.compile(r"(?i)route\s*#?\s*(\d+)\s*:(.*)")
_NO_NAME = re.compile(r"(?i)#[a-z/]+0?[!?]|#?n/a|#nv|nan|null")  # a failed formula or export
_MAYBE_POSITION = r"order|stop|no|nr"
_HEADINGS = {  # an earlier pattern is a surer sign
    "vehicle": [
        r"(vehicle|van|truck|route|driver|tour|fahrzeug|vehicule)( (id|no|nr|number|name))?"
    ],
    "stop": [
        r"((stop|customer|client|location|order|job|task|visit|external) )?id",
        r"stop|customer|client|location|kunde",
        r"(stop|customer|client|order|kunden) ?(no|nr|number|nummer)"
        r"|((stop|customer|client|location|visit|recipient) )?name",
        r"order",
    ],
    "position": [
        r"position|pos|((stop|visit|route) )?(seq|sequence)( (no|nr|number))?|reihenfolge"
        r"|(stop|visit) order|step|rank|stop (no|nr|number)",
        _MAYBE_POSITION,
    ],
}


class _Visit(NamedTuple):
    line: int
    vehicle: str
    text: str
    stop: int | None


def read_duties(data: bytes, instance: Instance) -> list[Duty]:
    """Every missing, repeated and unknown stop is a fault."""
    check_bytes(len(data), MAX_LIST_BYTES)
    lines = [] if is_workbook(data) else [fold(tidy(line)) for line in split_lines(decode(data)[0])]
    if any(_ROUTE_LINE.match(line) for line in lines):
        visits = _solution_visits(lines, instance.size)
    else:
        visits = _table_visits(data, instance)
    faults = []
    routes: dict[str, list[int]] = defaultdict(list)
    lines_of: dict[int, list[str]] = defaultdict(list)
    home: set[str] = set()
    for line, vehicle, text, stop in visits:
        if stop is None:
            faults.append(
                f"Line {line}: {quoted(text)} is not a stop of this day. Correct or remove it."
            )
        elif stop == 0:
            home |= {vehicle} if routes[vehicle] else set()
        else:
            if vehicle in home:
                faults.append(
                    f"Line {line}: vehicle {quoted(vehicle)} leaves the depot a second time. "
                    "Give the second trip a vehicle of its own."
                )
                home.remove(vehicle)
            routes[vehicle].append(stop)
            lines_of[stop].append(str(line))
    for stop, places in lines_of.items():
        if len(places) > 1:
            faults.append(
                f"The plan repeats {instance.label(stop)}, on lines {listed(places)}. Keep one."
            )
    if missing := [instance.label(s) for s in range(1, instance.size + 1) if s not in lines_of]:
        faults.insert(0, f"The plan is missing {listed(missing, 50)}. Give every stop a vehicle.")
    if faults:
        raise InputError(*capped(faults))
    driven = {vehicle: route for vehicle, route in routes.items() if route}
    return named(list(driven), list(driven.values()))


def write_solution(plan: Plan) -> str:
    routes = (
        f"Route #{vehicle.number}: {' '.join(map(str, visits))}\n"
        for vehicle, visits, _ in plan.duties
    )
    return f"{''.join(routes)}Cost {plan.distance:.6f}\n"


def _solution_visits(lines: list[str], customers: int) -> list[_Visit]:
    """A .sol numbers the customers 1..N in file order, whatever their ids."""
    routes = {at: route for at, line in enumerate(lines, 1) if (route := _ROUTE_LINE.match(line))}
    names = [str(int(route[1][:9])) for route in routes.values()]
    if len(set(names)) < len(names):
        names = [str(count) for count in range(1, len(names) + 1)]
    return [
        _Visit(
            number,
            name,
            word,
            int(word) if word.isdecimal() and int(word) <= customers else None,
        )
        for (number, route), name in zip(routes.items(), names, strict=True)
        for word in (word[:20] for word in route[2].replace(",", " ").split())
    ]


def _table_visits(data: bytes, instance: Instance) -> list[_Visit]:
    grid, at = find_table(
        read_grids(data), lambda cell: any(_columns([cell], f) for f in _HEADINGS)
    )
    header = grid.rows[at].cells
    vehicles, stops, positions = (_columns(header, field) for field in _HEADINGS)
    if not vehicles or not stops:
        raise InputError(
            "A plan needs a column 'vehicle' and a column 'stop' with the stops' ids. "
            f"The columns found are {listed([quoted(cell) for cell in header if cell], 30)}."
        )

    def cell(row: Row, column: int | None) -> str:
        return "" if column is None else row.cell(column)

    finder, vehicle = StopFinder(instance.ids, instance.names), ""
    first_seen: dict[str, tuple[int, str]] = {}
    texts = {
        column: [cell(row, column) for row in grid.rows[at + 1 :]]
        for column in (*vehicles, *stops, *positions)
    }
    vehicle_at = next((column for column in vehicles if any(texts[column])), vehicles[0])
    stop_at = _stop_column(header, texts, finder)
    # Under a vague heading, only numbers that start at 0 or 1 are positions: not order numbers.
    position_at = next(
        (
            column
            for column in positions
            if column != stop_at
            and (not _is(header[column], _MAYBE_POSITION) or {"0", "1"} & set(texts[column]))
        ),
        None,
    )
    ordered = []
    for row in grid.rows[at + 1 :]:
        text, stop = cell(row, stop_at), finder.find(cell(row, stop_at))
        if sum(map(bool, row.cells)) == 1 and cell(row, vehicle_at):
            vehicle = cell(row, vehicle_at)  # on a row of its own, above its stops
            continue
        remark = re.match(r"(?i)total|sum\b|#", next(filter(None, row.cells)))
        is_units = row is grid.rows[at + 1] and not any(map(is_number, row.cells)) and len(text) < 2
        if stop is None and (remark or is_units or row.cells == header):
            continue
        vehicle = cell(row, vehicle_at) or vehicle  # a merged cell, or one typed once per vehicle
        if not vehicle or _NO_NAME.fullmatch(vehicle):
            stated = f" but {quoted(vehicle)}" if vehicle else ""
            raise InputError(f"Line {row.line} names no vehicle{stated}. Fill it in.")
        position = float(row.line)
        if position_at is not None:
            if stop == 0 and not cell(row, position_at):
                continue
            try:
                position = parse_decimal(cell(row, position_at))
            except CellError as error:
                raise InputError(
                    f"Line {row.line}: the position {quoted(cell(row, position_at))} {error}."
                ) from None
        key, name = first_seen.setdefault(fold(vehicle).casefold(), (row.line, str(vehicle)))
        ordered.append((key, position, row.line, _Visit(row.line, name, text, stop)))
    return [entry[-1] for entry in sorted(ordered)]


def _stop_column(header: list[str], texts: dict[int, list[str]], finder: StopFinder) -> int:
    """The surest heading, unless it only counts the rows, or another names far more stops."""
    first, *others = _columns(header, "stop")
    own = list(map(finder.find, texts[first]))
    numbers = [int(text) for text in texts[first] if re.fullmatch(r"[0-9]{1,9}", text)]
    counts_rows = (
        _is(header[first], r"id|stop( (no|nr|number))?")
        and all(number <= 1 or number == last + 1 for last, number in pairwise([0, *numbers]))
        and set(_columns(header, "position")) <= {first, *others}
    )
    for other in others:
        if _is(header[other], r"order|stop (no|nr|number)"):
            continue
        found = list(map(finder.find, texts[other]))
        differs = any(stop and stop != mine for stop, mine in zip(found, own, strict=True))
        if (counts_rows and differs) or len(set(filter(None, found))) > 2 * len(set(own) - {None}):
            return other
    return first


def _is(heading: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, " ".join(words_of(heading))))


def _columns(header: list[str], field: str) -> list[int]:
    return [
        column
        for pattern in _HEADINGS[field]
        for column, heading in enumerate(header)
        if _is(heading, pattern)
    ]
