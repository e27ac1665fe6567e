"""One day of stops."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from hheda_core.errors import InputError
from hheda_core.limits import MAX_NUMBER, MAX_STOPS
from hheda_core.model.arrays import Flags, Floats, Ints
from hheda_core.model.travel import (
    Estimate,
    Euclidean,
    Tables,
    Travel,
    great_circle_km,
    straight_line,
)

AMOUNTS = ("delivery", "pickup", "opens", "closes", "service")
"""The columns of numbers that every stop has."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """A depot (index 0) and customers 1..N. Every array has one entry for each.

    Two instances are equal when they hold the same stops, capacity and travel.
    """

    name: str
    ids: tuple[str, ...]
    names: tuple[str, ...]
    """"" for a stop that has none."""
    coordinates: Floats | None
    """(x, y) rows; (longitude, latitude) when `geographic`."""
    delivery: Floats
    pickup: Floats
    opens: Floats
    closes: Floats
    """Infinite for a window that never closes."""
    service: Floats
    must_be_on_time: Flags = field(default_factory=lambda: np.zeros(0, np.bool_))
    capacity: float = math.inf
    travel: Travel = field(default_factory=Euclidean)
    geographic: bool = False
    clock: bool = False
    """Whether times are minutes after midnight. Otherwise they are plain numbers."""
    distance_unit: str = ""
    load_unit: str = ""
    notes: tuple[str, ...] = ()
    """What the reader assumed, for the user to see."""

    def __post_init__(self) -> None:
        for name in AMOUNTS:
            object.__setattr__(self, name, np.array(getattr(self, name), np.float64))
        if self.coordinates is not None:
            object.__setattr__(self, "coordinates", np.array(self.coordinates, np.float64))
        must = self.must_be_on_time if len(self.must_be_on_time) else [False] * len(self.ids)
        object.__setattr__(self, "must_be_on_time", np.array(must, np.bool_))
        object.__setattr__(self, "capacity", float(self.capacity))
        self._check_shapes()
        if faults := list(self._faults()):
            raise InputError(*faults)

    @property
    def size(self) -> int:
        """The number of customers."""
        return len(self.ids) - 1

    def label(self, stop: int) -> str:
        """How messages and pages name a stop."""
        name, stop_id = self.names[stop], self.ids[stop]
        if name:
            return name if name == stop_id else f"{name} ({stop_id})"
        return f"customer {stop_id}" if stop else "the depot"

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
        return length, length

    def matrices(self) -> tuple[Floats, Floats]:
        """Distance and travel time, [from, to]."""
        if isinstance(self.travel, Tables):
            return self.travel.distance, self.travel.duration
        return _computed_matrices(self)

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(repr((self.ids, self.names, self.capacity, self.clock)).encode())
        arrays = [getattr(self, name) for name in (*AMOUNTS, "must_be_on_time", "coordinates")]
        if isinstance(self.travel, Tables):
            arrays += [self.travel.distance, self.travel.duration]
        else:
            digest.update(repr(self.travel).encode())
        for array in arrays:
            if array is not None:
                digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()[:24]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.size} customers>"

    def _check_shapes(self) -> None:
        count = len(self.ids)
        if count < 2:
            raise InputError("There are no customers. Give the depot and at least one stop.")
        check_size(self.size)
        columns = [getattr(self, name) for name in (*AMOUNTS, "must_be_on_time")]
        if len(self.names) != count or any(column.shape != (count,) for column in columns):
            raise InputError(f"Every column needs {count} entries, one for each stop.")
        if self.coordinates is not None and self.coordinates.shape != (count, 2):
            raise InputError(f"There must be {count} pairs of coordinates, one for each stop.")
        if isinstance(self.travel, Tables):
            if {len(self.travel.distance), len(self.travel.duration)} != {count}:
                raise InputError(f"The travel tables need {count} rows, one for each stop.")
        elif self.coordinates is None:
            raise InputError("The stops need coordinates, or tables of distances and times.")
        elif isinstance(self.travel, Estimate) != self.geographic:
            raise InputError("Estimates go with latitude and longitude, straight lines with x, y.")

    def _faults(self) -> Iterator[str]:
        if not self.capacity > 0:
            yield f"The capacity is {self.capacity:g}. Give a number above 0."
        for stop_id, count in Counter(self.ids).items():
            if count > 1:
                yield f"{count} stops have the id {stop_id}. Give each stop its own."
        for name in AMOUNTS:
            values = getattr(self, name)
            valid = (values >= 0) & (values <= MAX_NUMBER)
            if name == "closes":
                valid |= values == math.inf
            for stop in np.flatnonzero(~valid).tolist():
                yield (
                    f"At {self.label(stop)}, '{name}' is {values[stop]:g}. "
                    f"Give a number from 0 to {MAX_NUMBER:g}."
                )
        for stop in np.flatnonzero(self.closes < self.opens).tolist():
            yield f"The window of {self.label(stop)} closes before it opens. Exchange its ends."
        if self.coordinates is not None:
            bounds = (180.0, 90.0) if self.geographic else (MAX_NUMBER, MAX_NUMBER)
            inside = (np.abs(self.coordinates) <= bounds).all(axis=1)
            for stop in np.flatnonzero(~inside).tolist():
                yield f"The coordinates of {self.label(stop)} are out of range. Correct them."


def check_size(customers: int) -> None:
    if customers > MAX_STOPS:
        raise InputError(
            f"There are {customers:,} stops, and the limit is {MAX_STOPS:,}. "
            "Split the day by area or by depot."
        )


# Not kept on the instance: at 5,000 stops a pair is 400 MB, and many runs may be open.
@lru_cache(maxsize=1)
def _computed_matrices(instance: Instance) -> tuple[Floats, Floats]:
    stops = np.arange(instance.size + 1)
    distance = np.empty((len(stops), len(stops)))
    duration = distance if isinstance(instance.travel, Euclidean) else np.empty_like(distance)
    for rows in np.array_split(stops, len(stops) // 32 + 1):
        distance[rows], duration[rows] = instance.legs(rows[:, None], stops[None, :])
    return distance, duration
