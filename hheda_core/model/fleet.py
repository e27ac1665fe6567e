"""The vehicles that a firm has, and what they cost."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from hheda_core.limits import MAX_NUMBER, MAX_VEHICLES
from hheda_core.model.plan import Vehicle
from hheda_core.model.stops import Stops, skill_key


class Rates(NamedTuple):
    per_vehicle: float = 0.0
    per_distance: float = 0.0
    per_hour: float = 0.0


class Break(NamedTuple):
    length: float
    earliest: float
    latest: float
    """It begins between the two."""


class Spells(NamedTuple):
    """The longest that a driver may go on without a break. A duty has as many as that takes."""

    rest: float
    driving: float = math.inf
    working: float = math.inf
    """Driving, service and reloading together."""


class Usage(NamedTuple):
    """What a duty uses of its vehicle: a figure for each of `LIMITS`, in their order."""

    duration: float = 0.0
    distance: float = 0.0
    stops: float = 0.0
    driving: float = 0.0


class DutyLimit(NamedTuple):
    """The most of some figure that one duty may use. Tables, pages and messages follow from it."""

    measure: Literal["span", "distance", "count"]
    column: str
    title: str
    help: str
    headings: tuple[str, str]
    """The `rules` and `beside` of its field in a table."""
    does: str
    called: str
    """A vehicle `does` so much, over its `called` of so much."""
    spare: str
    """No `spare` was found for a stop."""
    since: int = 3
    """The first format of the run file that holds it."""
    name: str = ""


def _limit(*about: Any, **more: Any) -> Any:
    limit = DutyLimit(*about, **more)
    # Stored fingerprints rest on the `repr` that format 2 had.
    return field(default=math.inf, repr=limit.since < 3, metadata={"limit": limit})


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """A row of a fleet: one vehicle, or `count` alike. Times are in the day's own unit."""

    name: str = ""
    count: int = 1
    capacity: tuple[float, ...] = ()
    """For each of the day's kinds of load, in order. Kinds beyond these have no limit."""
    start: int = 0
    end: int | None = 0
    """A place among the stops, as `start` is. None ends the duty at its last stop."""
    shift_start: float = 0.0
    shift_end: float = math.inf
    max_duration: float = _limit(
        *("span", "max_hours", "Max hours", "From leaving to ending, with waiting and breaks."),
        headings=(
            "max duration, max time, max span, max shift, shift duration, shift span",
            "shift route time duration span per day vehicle driver",
        ),
        does="is out for",
        called="longest duty",
        spare="time",
        since=2,
    )
    max_distance: float = _limit(
        *("distance", "max_km", "Max km", "Its range for the day."),
        headings=(
            "max distance, max length, range",
            "route distance length per day max vehicle traffic",
        ),
        does="drives",
        called="range",
        spare="range",
        since=2,
    )
    max_stops: float = _limit(
        *("count", "max_stops", "Max stops", "The most visits in its day. A reload is none."),
        headings=(
            "max stop, max deliver, max order, max customer",
            "amount count per day route shift vehicle driver",
        ),
        does="makes",
        called="limit",
        spare="spare stop",
    )
    max_driving: float = _limit(
        *("span", "max_driving_hours", "Max driving (h)", "At the wheel, in its whole day."),
        headings=("max drive", "time duration span per day shift vehicle driver"),
        does="drives for",
        called="driving limit",
        spare="driving time",
    )
    rest: Break | None = None
    spells: Spells | None = field(default=None, repr=False)
    min_paid: float = field(default=0.0, repr=False)
    """A duty is paid at least this long."""
    reload_time: float | None = None
    """None when it may not reload."""
    skills: tuple[str, ...] = ()
    rates: Rates = Rates()  # noqa: RUF009

    def __post_init__(self) -> None:
        # 60 and 60.0 must give one fingerprint.
        plain = {
            "capacity": tuple(map(float, self.capacity)),
            "rest": self.rest and Break(*map(float, self.rest)),
            "spells": self.spells and Spells(*map(float, self.spells)),
            "reload_time": None if self.reload_time is None else float(self.reload_time),
            "rates": Rates(*map(float, self.rates)),
            "skills": tuple(self.skills),
            "count": int(self.count),
            "start": int(self.start),
            "end": None if self.end is None else int(self.end),
        }
        for name in ("shift_start", "shift_end", "min_paid", *(limit.name for limit in LIMITS)):
            plain[name] = float(getattr(self, name))
        for name, value in plain.items():
            object.__setattr__(self, name, value)

    @property
    def limits(self) -> Usage:
        return Usage(*(getattr(self, limit.name) for limit in LIMITS))

    @property
    def counts_driving(self) -> bool:
        return self.spells is not None or self.max_driving < math.inf

    def holds(self, kind: int) -> float:
        return self.capacity[kind] if kind < len(self.capacity) else math.inf

    def not_before(self, time: float) -> "VehicleType":
        return replace(self, shift_start=time) if time > self.shift_start else self

    def depot(self, stops: Stops) -> int:
        """Where it reloads."""
        return self.start if self.start in stops.depots else 0


LIMITS: tuple[DutyLimit, ...] = tuple(
    one.metadata["limit"]._replace(name=one.name) for one in fields(VehicleType) if one.metadata
)


@dataclass(frozen=True)
class Fleet:
    """The vehicles of a problem. They are numbered from 1, through all types in order."""

    types: tuple[VehicleType, ...]
    """Their shifts lie within the hours of their places."""
    size: int | None
    """The most that one plan may use. None for as many as are useful."""
    is_listed: bool
    """Otherwise there is one type, of which any number can be had, by any name."""
    locked: frozenset[int] = field(default=frozenset(), compare=False)
    """These and the next take no further stop when a day is planned again."""
    off_road: frozenset[int] = field(default=frozenset(), compare=False)
    now: float = field(default=0.0, compare=False)
    """Only a locked vehicle leaves before it."""

    @cached_property
    def _firsts(self) -> list[int]:
        return list(accumulate((kind.count for kind in self.types), initial=1))

    @property
    def count(self) -> int:
        return self._firsts[-1] - 1

    @property
    def has_rates(self) -> bool:
        return any(any(kind.rates) for kind in self.types)

    def numbers(self, row: int) -> range:
        """Of the vehicles of `types[row]`."""
        return range(self._firsts[row], self._firsts[row + 1])

    def row_of(self, number: int) -> int:
        return bisect_right(self._firsts, number) - 1 if self.is_listed else 0

    def type_of(self, vehicle: Vehicle) -> VehicleType:
        kind = self.types[self.row_of(vehicle.number)]
        return kind if vehicle.number in self.locked else kind.not_before(self.now)

    def vehicle(self, number: int) -> Vehicle:
        """Four of Van are Van 1 to Van 4."""
        row = self.row_of(number)
        kind, which = self.types[row], number - self._firsts[row] + 1
        if not kind.name:
            return Vehicle(number)
        name = f"{kind.name} {which}" if kind.count > 1 else kind.name
        return Vehicle(number, name, (kind.name, which))

    def skills(self, row: int) -> frozenset[str]:
        """The row's name counts as one."""
        return frozenset(map(skill_key, (*self.types[row].skills, self.types[row].name)))

    def lacks(self, vehicle: Vehicle, needs: tuple[str, ...]) -> list[str]:
        """Those of a stop's needs that a vehicle does not meet. Its own name meets one too."""
        skills = self.skills(self.row_of(vehicle.number)) | {skill_key(vehicle.name)}
        return [need for need in needs if self.is_listed and skill_key(need) not in skills]


def fleet_faults(types: tuple[VehicleType, ...], stops: Stops) -> Iterator[str]:
    if (vehicles := sum(kind.count for kind in types)) > MAX_VEHICLES:
        yield (
            f"The fleet has {vehicles:,} vehicles, and the limit is {MAX_VEHICLES:,}. "
            "List only those that could be used."
        )
    for name, count in Counter(kind.name for kind in types if kind.name).items():
        if count > 1:
            yield f"{count} rows of the fleet are called {name}. Give each its own name."
    for row, kind in enumerate(types, 1):
        name = kind.name or f"Row {row} of the fleet"
        finite = [kind.shift_start, *kind.rates, *(kind.rest or ()), kind.reload_time or 0]
        limits = [*kind.capacity, kind.shift_end, *kind.limits, *(kind.spells or ()), kind.min_paid]
        numbers = [kind.count, *finite, *(limit for limit in limits if limit != math.inf)]
        if not all(0 <= number <= MAX_NUMBER for number in numbers):
            yield f"{name} has a figure out of range. Give numbers from 0 to {MAX_NUMBER:g}."
        if not {kind.start, kind.end or 0} <= set(stops.places):
            yield f"{name} starts or ends at no depot or base. Name one of the day's places."
        if kind.spells and not (min(kind.spells) > 0 and kind.spells.rest < math.inf):
            yield f"{name} has a break or a spell of no length. Give numbers above 0."
        if kind.spells and kind.rest and kind.spells.rest != kind.rest.length:
            yield f"The breaks of {name} differ in length. Give one length for all."
        if kind.rest and kind.rest.latest < kind.rest.earliest:
            yield f"The break of {name} has its times the wrong way round. Exchange them."
