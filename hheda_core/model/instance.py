"""One day as it was read: its stops, where they are, and the way between them."""

import hashlib
import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from hheda_core.errors import InputError
from hheda_core.limits import MAX_NUMBER
from hheda_core.model.arrays import Floats, Ints
from hheda_core.model.as_read import AsRead
from hheda_core.model.fleet import Rates, VehicleType, fleet_faults
from hheda_core.model.stops import STOP_FIELDS, Load, Stops, check_lengths, is_used, stop_faults
from hheda_core.model.traffic import Traffic, traffic_faults, traffic_of
from hheda_core.model.travel import (
    Estimate,
    Euclidean,
    PlaneAtSpeed,
    Tables,
    Travel,
    great_circle_km,
    straight_line,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(Stops):
    """Two instances are equal when they hold the same stops, vehicles, travel and traffic.

    A program may change the arrays in place, so whatever is derived from them goes by content.
    """

    name: str
    coordinates: Floats | None
    """(x, y) rows; (longitude, latitude) when `geographic`."""
    capacity: float = math.inf
    """Of the one kind of vehicle that a day without a `fleet` has."""
    rates: Rates = Rates()  # noqa: RUF009
    """And its costs, where a file states them."""
    fleet: tuple[VehicleType, ...] = ()
    """As given. Searches and checks read the `Problem`'s."""
    travel: Travel = field(default_factory=Euclidean)
    traffic: Traffic = ()
    """It slows the times of `travel`, which are those of free roads."""
    geographic: bool = False
    clock: bool = False
    """Whether times are minutes after midnight. Otherwise they are plain numbers."""
    distance_unit: str = ""
    load_unit: str = ""
    currency: str = ""
    """The sign or code that the fleet's rates came with."""
    notes: tuple[str, ...] = ()
    """What the reader assumed, for the user to see."""
    warnings: tuple[str, ...] = ()
    """Those of the notes that change the answer if they are wrong."""
    other_columns: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Heading and cells of each column that no search uses."""
    date: str = ""
    """As 2027-01-05, or as it was typed where day and month could be either way round."""
    as_read: AsRead = AsRead()  # noqa: RUF009

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.coordinates is not None:
            object.__setattr__(self, "coordinates", np.array(self.coordinates, np.float64))
        object.__setattr__(self, "capacity", float(self.capacity))
        object.__setattr__(self, "clock", bool(self.clock))
        object.__setattr__(self, "rates", Rates(*map(float, self.rates)))
        object.__setattr__(self, "traffic", traffic_of(self.traffic))
        check_instance(self)

    @property
    def hour(self) -> float:
        """In the day's own units of time."""
        return self.travel.hour if isinstance(self.travel, PlaneAtSpeed) else 60.0

    @property
    def load_units(self) -> tuple[str, ...]:
        return (self.load_unit, *(load.unit for load in self.more_loads))

    def legs(self, starts: Ints, ends: Ints) -> tuple[Floats, Floats]:
        """Distances and travel times between stops. The two arrays broadcast."""
        if isinstance(self.travel, Tables):
            return self.travel.distance[starts, ends], self.travel.duration[starts, ends]
        assert self.coordinates is not None
        points = self.coordinates[starts], self.coordinates[ends]
        if isinstance(self.travel, Estimate):
            km = great_circle_km(*points) * self.travel.detour
            return km, km * (60 / self.travel.speed)
        length = straight_line(*points)
        if isinstance(self.travel, PlaneAtSpeed):
            return length, length * (self.travel.hour / self.travel.speed)
        return length, length

    def matrices(self) -> tuple[Floats, Floats]:
        """Distance and travel time, [from, to]. They are the caller's own copies."""
        distance, duration = shared_matrices(self)
        return distance.copy(), duration.copy()

    @property
    def fingerprint(self) -> str:
        """Stored runs hold it, so a newer field counts only where a day uses it."""
        digest = hashlib.sha256(repr((self.ids, self.names, self.capacity, self.clock)).encode())
        if not isinstance(self.travel, Tables):
            digest.update(repr(self.travel).encode())
        # Runs of format 2 hold their customers' ids among the other columns.
        unmarked = ("accounts",) if self.fleet else ("accounts", "needs")
        for column in STOP_FIELDS:
            values = getattr(self, column.name)
            if column.since == 1:
                digest.update(b"" if column.kind == "text" else values.tobytes())
            elif is_used(self, column) and column.name not in unmarked:
                digest.update(repr((column.name, np.asarray(values).tolist())).encode())
        for newer in (self.other_places, self.later_windows, self.rates, self.traffic, self.orders):
            digest.update(repr(newer).encode() if any(newer) else b"")
        if self.fleet:
            digest.update(repr((self.fleet, self.more_loads)).encode())
        for one in (one for one in fields(VehicleType) if not one.repr):
            if set(own := [getattr(kind, one.name) for kind in self.fleet]) - {one.default}:
                digest.update(repr((one.name, own)).encode())
        if self.coordinates is not None:
            digest.update(self.coordinates.tobytes())
        if not isinstance(self.travel, Tables):
            return digest.hexdigest()[:24]
        known, rest = self.travel.fingerprints, digest.digest()
        if rest not in known:
            digest.update(self.travel.distance.data)
            digest.update(self.travel.duration.data)
            known[rest] = digest.hexdigest()[:24]
        return known[rest]

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Instance) and self.fingerprint == other.fingerprint
        )

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.size} customers>"


def with_customers(instance: Instance, customers: Sequence[int]) -> Instance:
    """The day with only these, numbered from 1 in this order, and all its places."""
    rows = [0, *customers, *instance.places[1:]]
    row_of = {stop: row for row, stop in enumerate(rows)}

    def some(values: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(values[row] for row in rows) if len(values) else ()

    travel = instance.travel
    if isinstance(travel, Tables):
        cells = np.ix_(rows, rows)
        travel = replace(travel, distance=travel.distance[cells], duration=travel.duration[cells])
    columns: dict[str, Any] = {one.name: some(getattr(instance, one.name)) for one in STOP_FIELDS}
    return replace(
        instance,
        **columns,
        coordinates=None if instance.coordinates is None else instance.coordinates[rows],
        travel=travel,
        orders=some(instance.orders),
        later_windows=some(instance.later_windows),
        more_loads=tuple(
            Load(unit, some(to), some(back)) for unit, to, back in instance.more_loads
        ),
        other_columns=(),
        fleet=tuple(
            replace(kind, start=row_of[kind.start], end=kind.end and row_of[kind.end])
            for kind in instance.fleet
        ),
    )


def check_instance(instance: Instance) -> None:
    check_lengths(instance)
    count, points, travel = len(instance.ids), instance.coordinates, instance.travel
    if points is not None and points.shape != (count, 2):
        raise InputError(f"There must be {count} pairs of coordinates, one for each stop.")
    if any(len(cells) != count for _, cells in instance.other_columns):
        raise InputError(f"Every column needs {count} entries, one for each stop.")
    if isinstance(travel, Tables):
        if {len(travel.distance), len(travel.duration)} != {count}:
            raise InputError(f"The travel tables need {count} rows, one for each stop.")
    elif points is None:
        raise InputError("The stops need coordinates, or tables of distances and times.")
    elif isinstance(travel, Estimate) != instance.geographic:
        raise InputError("Estimates go with latitude and longitude, straight lines with x, y.")
    if faults := list(_faults(instance)):
        raise InputError(*faults)


def _faults(instance: Instance) -> Iterator[str]:
    if not instance.capacity > 0:
        yield f"The capacity is {instance.capacity:g}. Give a number above 0."
    yield from stop_faults(instance)
    yield from fleet_faults(instance.fleet, instance)
    yield from traffic_faults(instance.traffic)
    if not all(0 <= rate <= MAX_NUMBER for rate in instance.rates):
        yield f"A rate is out of range. Give a number from 0 to {MAX_NUMBER:g}."
    if instance.coordinates is not None:
        bounds = (180.0, 90.0) if instance.geographic else (MAX_NUMBER, MAX_NUMBER)
        inside = (np.abs(instance.coordinates) <= bounds).all(axis=1)
        for stop in np.flatnonzero(~inside).tolist():
            yield f"The coordinates of {instance.label(stop)} are out of range. Correct them."


def shared_matrices(instance: Instance) -> tuple[Floats, Floats]:
    """As `Instance.matrices`, without the copy: nobody may write to these."""
    if isinstance(instance.travel, Tables):
        return instance.travel.distance, instance.travel.duration
    return _computed_matrices(instance)


def _geometry(instance: Instance) -> tuple[bytes, Travel]:
    return np.asarray(instance.coordinates).tobytes(), instance.travel


# Not kept on the instance: at 5,000 stops a pair is 400 MB, and many runs may be open.
@cached(LRUCache(1), key=_geometry, lock=threading.Lock())
def _computed_matrices(instance: Instance) -> tuple[Floats, Floats]:
    stops = np.arange(len(instance.ids))
    distance = np.empty((len(stops), len(stops)))
    duration = distance if isinstance(instance.travel, Euclidean) else np.empty_like(distance)
    for rows in np.array_split(stops, len(stops) // 32 + 1):
        distance[rows], duration[rows] = instance.legs(rows[:, None], stops[None, :])
    return distance, duration
