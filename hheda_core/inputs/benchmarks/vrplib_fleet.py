"""The vehicles of a file of keys and sections, as PyVRP's dialect and CVRPLIB state them."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from hheda_core.errors import InputError
from hheda_core.inputs.benchmarks import constraints
from hheda_core.inputs.benchmarks.lines import KeyedFile, Line, numbers_of, row_of
from hheda_core.inputs.notes import Assumed, Caution, Note
from hheda_core.inputs.unmodelled import MOST_RELOADS, OTHER_RELOADS, refusal
from hheda_core.limits import MAX_VEHICLES
from hheda_core.model.fleet import Rates, VehicleType
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Tables
from hheda_core.wording import counted, listed, plain_number

_ALLOWED, _HOME, _RELOAD = "VEHICLES_ALLOWED_CLIENTS", "VEHICLES_DEPOT", "VEHICLES_RELOAD_DEPOT"
_FIXED, _UNIT = "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"
_DURATION, _DISTANCE = "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE"
_RELOADS = "VEHICLES_MAX_RELOADS"
PARTS = ("CAPACITY", _ALLOWED, _HOME, _RELOAD, _RELOADS, _FIXED, _UNIT, _DURATION, _DISTANCE)
"""Each is a section with a row for each vehicle. Those of one figure may be a key for all."""
_OTHER_NAMES = {
    "DISPATCHINGCOST": _FIXED,
    "UNITCOST": _UNIT,
    r"(VEHICLES?_)?MAX_?(ROUTE_)?(DURATION|TIME)|(ROUTE_)?DURATION": _DURATION,
    r"(VEHICLES?_)?MAX_?(ROUTE_)?(DISTANCE|LENGTH)": _DISTANCE,
}


def part_of(key: str) -> str:
    """Which of `PARTS` a key states for all vehicles, or ""."""
    if key in PARTS:
        return "" if key in (_ALLOWED, _RELOAD) else key
    return next((part for shape, part in _OTHER_NAMES.items() if re.fullmatch(shape, key)), "")


def homes(file: KeyedFile) -> list[float]:
    """The nodes at which the file stations vehicles."""
    return [row_of(line, ("vehicle", "depot"))[1] for line in file.sections.get(_HOME, [])]


def with_vehicles(file: KeyedFile, day: Instance, notes: list[Note]) -> Instance:
    """A day stays plain where all vehicles are alike and have only a capacity and rates."""
    rows = _Rows(file, day)
    capacities = rows.figures("CAPACITY", math.inf)
    has_rates = rows.states(_FIXED) or rows.states(_UNIT)
    rates = list(map(Rates, rows.figures(_FIXED, 0), rows.figures(_UNIT, float(has_rates))))
    starts = [rows.depot(_HOME, node) for node in rows.figures(_HOME, float(day.ids[0]))]
    needs, skills = _access(rows, day)
    longest, farthest = _route_limit(file, day, notes)
    is_open = constraints.has_open_routes(file)
    columns = zip(
        *(capacities, rates, starts, skills, _reloads(rows, starts)),
        *(rows.figures(part, math.inf) for part in (_DURATION, _DISTANCE)),
        strict=True,
    )
    types = [
        VehicleType(
            count=len(list(alike)),
            capacity=(capacity,),
            start=start,
            end=None if is_open else start,
            max_duration=min(duration or math.inf, longest),
            max_distance=min(distance or math.inf, farthest),
            reload_time=0.0 if reloads else None,
            skills=own,
            rates=rate,
        )
        for (capacity, rate, start, own, reloads, duration, distance), alike in groupby(columns)
    ]
    capacity = capacities[0] if len(set(capacities)) == 1 else math.inf
    usual = VehicleType(count=types[0].count, capacity=(capacity,), rates=rates[0])
    is_plain = types == [usual] and not day.other_places and not any(needs)
    if is_plain or not rows.is_counted:
        if "VEHICLES" in file.keys or rows.sections:
            named = file.keys["VEHICLES"][1] if "VEHICLES" in file.keys else rows.count
            notes.append(Assumed.VEHICLE_COUNT.note(count=f"{named} vehicles"))
        if is_plain:
            return replace(day, capacity=capacity, rates=rates[0])
        types = _any_number(types[0], day, rows.states(_HOME), notes)
    elif day.other_places and not rows.states(_HOME):
        notes.append(Caution.ONE_DEPOT_USED.note(depot=day.ids[0]))
    return replace(day, capacity=capacity, fleet=tuple(types), needs=needs)


class _Rows:
    """What the file says of each vehicle."""

    def __init__(self, file: KeyedFile, day: Instance) -> None:
        self.file, self.size = file, day.size
        self._depots = {float(day.ids[depot]): depot for depot in day.depots}
        self._keys = {part: key for key in file.keys if (part := part_of(key))}
        self.sections = {part: file.sections[part] for part in PARTS if part in file.sections}
        in_dialect = any(key.startswith("VEHICLES_") for key in self._keys.values())
        self.is_counted = bool(self.sections) or (in_dialect and "VEHICLES" in file.keys)
        self.count = self._count() if self.is_counted else 1

    def states(self, part: str) -> bool:
        return part in self.sections or part in self._keys

    def figures(self, part: str, default: float) -> list[float]:
        if part in self.sections:
            return [row_of(line, ("vehicle", part.lower()))[1] for line in self._in_order(part)]
        key = self._keys.get(part, "")
        is_unlimited = self.file.word(key) in ("INF", "FALSE")
        return [default if is_unlimited else self.file.number(key, default)] * self.count

    def nodes(self, part: str) -> list[frozenset[float]]:
        parsed = {"": frozenset[float]()}  # thousands of vehicles share a few long lists
        lists = []
        for line, text in self._in_order(part):
            if (nodes := "".join(re.split(r"[\s,;]+", text, maxsplit=1)[1:])) not in parsed:
                parsed[nodes] = frozenset(numbers_of((line, nodes)))
            lists.append(parsed[nodes])
        return lists

    def _in_order(self, part: str) -> list[Line]:
        """Of the vehicles' numbers."""
        lines = self.sections[part]
        numbers = [
            numbers_of((at, re.split(r"[\s,;]", row, maxsplit=1)[0]))[0] for at, row in lines
        ]
        first, found = int(min(numbers) > 0), dict[float, Line]()
        for number, line in zip(numbers, lines, strict=True):
            if number in found or number % 1 or not first <= number < first + self.count:
                raise InputError(
                    f"Line {line[0]}: vehicle {number:g} is repeated or unknown. "
                    f"Number them from 1 to {self.count:,}."
                )
            found[number] = line
        return [found[number] for number in sorted(found)]

    def depot(self, part: str, node: float) -> int:
        if node not in self._depots:
            known = listed(list(map(plain_number, self._depots)))
            raise InputError(f"{self.where(part)} names node {node:g}. Name a depot: {known}.")
        return self._depots[node]

    def where(self, part: str) -> str:
        if part in self.sections:
            return self.file.section(part)
        return f"Line {self.file.keys[self._keys[part]][0]}: {self._keys[part]}"

    def _count(self) -> int:
        count = self.file.number("VEHICLES", max(map(len, self.sections.values()), default=1))
        if not 1 <= count <= MAX_VEHICLES or count % 1:
            raise InputError(
                f"The file has {plain_number(count)} vehicles. Give from 1 to {MAX_VEHICLES:,}."
            )
        for part, lines in self.sections.items():
            if len(lines) != count:
                raise InputError(
                    f"{self.where(part)} has {counted(len(lines), 'row')}, and there are "
                    f"{counted(int(count), 'vehicle')}. Give a row for each, or correct VEHICLES."
                )
        return int(count)


def _any_number(
    kind: VehicleType, day: Instance, is_stationed: bool, notes: list[Note]
) -> list[VehicleType]:
    depots = (kind.start,) if is_stationed else day.depots
    if len(depots) > 1:
        notes.append(Assumed.EVERY_DEPOT.note())
    count = min(day.size, MAX_VEHICLES // len(depots))
    return [
        replace(kind, count=count, start=depot, end=None if kind.end is None else depot)
        for depot in depots
    ]


def _access(rows: _Rows, day: Instance) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """Each stop's need and each vehicle's skills: one for each set of vehicles that is allowed."""
    if _ALLOWED not in rows.sections:
        return day.needs, [()] * rows.count
    allowed, nodes = rows.nodes(_ALLOWED), list(map(float, day.ids))
    lists = list(dict.fromkeys(allowed))
    if unknown := frozenset[float]().union(*lists) - set(nodes):
        raise InputError(
            f"{rows.where(_ALLOWED)} names node {min(unknown):g}, which the file lacks. Correct it."
        )
    names: dict[frozenset[frozenset[float]], str] = {frozenset(lists): ""}
    needs = [""] * len(nodes)
    for stop in range(1, day.size + 1):
        able = frozenset(own for own in lists if nodes[stop] in own)
        if able not in names:
            numbers = [number for number, own in enumerate(allowed, 1) if own in able]
            names[able] = _access_name(numbers, len(names))
        needs[stop] = names[able]
    skills = {own: tuple(n for able, n in names.items() if n and own in able) for own in lists}
    return tuple(needs), [skills[own] for own in allowed]


def _access_name(numbers: Sequence[int], serial: int) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    if not 0 < len(runs) < 4:
        return f"access {serial}"
    spans = (f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"access for vehicle{'s' * (len(numbers) > 1)} {' and '.join(spans)}"


def _reloads(rows: _Rows, starts: Sequence[int]) -> list[bool]:
    if _RELOAD in rows.sections:
        depots = [{rows.depot(_RELOAD, node) for node in own} for own in rows.nodes(_RELOAD)]
    else:
        depots = [{start} if rows.file.kind.startswith("MT") else set() for start in starts]
    may = []
    for own, start, most in zip(depots, starts, rows.figures(_RELOADS, math.inf), strict=True):
        if most and own - {start}:
            raise InputError(refusal(rows.where(_RELOAD), OTHER_RELOADS))
        if own and 0 < most < rows.size - 1:
            raise InputError(refusal(rows.where(_RELOADS), MOST_RELOADS, can_go=True))
        may.append(bool(own and most))
    return may


def _route_limit(file: KeyedFile, day: Instance, notes: list[Note]) -> tuple[float, float]:
    """DISTANCE as a longest duration and distance. By CVRPLIB's custom it counts service too."""
    limit = math.inf if file.word("DISTANCE") == "INF" else file.number("DISTANCE")
    stops = np.arange(len(day.ids))
    # Files without a limit give 0, or more than any route can reach.
    legs = (day.legs(stops[[stop]], stops)[0].max() for stop in stops)
    if not limit or limit >= sum(legs) + day.service.sum():
        return math.inf, math.inf
    travel = day.travel
    is_timed = isinstance(travel, Tables) and not np.array_equal(travel.distance, travel.duration)
    if is_timed or not day.service.any():
        return math.inf, limit
    waits = day.opens.max() > day.opens[0]
    notes.append((Caution if waits else Assumed).ROUTE_LIMIT.note(limit=plain_number(limit)))
    return limit, math.inf
