"""Where an instance's distances and travel times come from."""

from dataclasses import dataclass, field

import numpy as np

from hheda_core.errors import InputError
from hheda_core.limits import MAX_NUMBER
from hheda_core.model.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
DEFAULT_DETOUR = 1.3
DEFAULT_SPEED = 30.0
MAX_SPEED = 1000
MAX_PLANE_SPEED = 10**6
"""A plane may be measured in metres."""
DEFAULT_PACE, DEFAULT_PARKING = 1.3, 2.0
"""A van's, in a town by day. Both are assumptions."""
PACES = 0.5, 5
MAX_PARKING = 60
SAME_SPOT_KM = 0.025
"""Nobody parks again for a door so near."""


@dataclass(frozen=True)
class Euclidean:
    """Distance and time are both the unrounded straight line on a plane."""


@dataclass(frozen=True)
class PlaneAtSpeed:
    """The straight line on a plane, driven at `speed` units of distance an hour."""

    speed: float
    hour: float = 60.0
    """In the day's own units of time."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "speed", checked_speed(self.speed, MAX_PLANE_SPEED, ""))
        if self.hour not in (1, 60):
            raise InputError("An hour has 1 or 60 units of time.")


@dataclass(frozen=True)
class Estimate:
    """Kilometres are the great circle times `detour`; minutes follow from `speed` in km/h."""

    detour: float = DEFAULT_DETOUR
    speed: float = DEFAULT_SPEED

    def __post_init__(self) -> None:
        if not 1 <= self.detour <= 10:
            raise InputError(f"The detour factor is {self.detour:g}. Give one from 1 to 10.")
        object.__setattr__(self, "detour", float(self.detour))  # 22 and 22.0 are one speed
        object.__setattr__(self, "speed", checked_speed(self.speed))


@dataclass(frozen=True)
class Streets:
    """The map that tables come from, and what lies on top of a car's times on its empty roads."""

    name: str
    digest: str
    """It tells the map's file from others, wherever that is kept."""
    pace: float = DEFAULT_PACE
    parking: float = DEFAULT_PARKING
    """Minutes at the end of each drive."""

    def __post_init__(self) -> None:
        if not PACES[0] <= self.pace <= PACES[1]:
            raise InputError(f"The pace is {self.pace:g}. Give one from {PACES[0]} to {PACES[1]}.")
        if not 0 <= self.parking <= MAX_PARKING:
            raise InputError(f"Parking is {self.parking:g} min. Give from 0 to {MAX_PARKING}.")


@dataclass(frozen=True, eq=False)
class Tables:
    """Given matrices, [from, to]. They may be asymmetric and break the triangle inequality."""

    distance: Floats
    duration: Floats
    source: str = "file"
    """"file" for the instance's own, "tables" for the user's, "osrm" for a server's, or "map"."""
    speed: float | None = None
    """In km/h, where the travel times follow from the distances."""
    streets: Streets | None = None
    """Where they are a map's."""
    fingerprints: dict[bytes, str] = field(default_factory=dict, init=False, repr=False)
    """Of the instances that hold these tables, which take a second to hash at 5,000 stops."""

    def __post_init__(self) -> None:
        shared = self.duration is self.distance
        object.__setattr__(self, "distance", _checked(self.distance, "distance"))
        duration = self.distance if shared else _checked(self.duration, "travel time")
        object.__setattr__(self, "duration", duration)


Travel = Euclidean | PlaneAtSpeed | Estimate | Tables


def at_speed(km: Floats, speed: float) -> Tables:
    return Tables(km, km * (60 / checked_speed(speed)), "tables", float(speed))


def on_streets(km: Floats, by_car: Floats, streets: Streets) -> Tables:
    """`by_car` is in whole hundredths of a minute, so that `car_minutes` can give it back."""
    minutes = by_car * streets.pace + streets.parking * (km >= SAME_SPOT_KM)
    return Tables(km, minutes.round(4), "map", streets=streets)


def car_minutes(tables: Tables) -> Floats:
    assert tables.streets
    driving = tables.duration - tables.streets.parking * (tables.distance >= SAME_SPOT_KM)
    return np.asarray((driving / tables.streets.pace).round(2).clip(0))


def streets_of(travel: Travel) -> Streets | None:
    return travel.streets if isinstance(travel, Tables) else None


def checked_speed(speed: float, most: int = MAX_SPEED, unit: str = " km/h") -> float:
    if not 1 <= speed <= most:
        raise InputError(f"The speed is {speed:g}{unit}. Give one from 1 to {most:,}.")
    return float(speed)


def _checked(table: Floats, what: str) -> Floats:
    table = np.require(table, np.float64, ["C", "W", "A"])
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size:
        raise InputError(f"The {what} table is not square. Give a row and a column per stop.")
    if not (table.min() >= 0 and table.max() <= MAX_NUMBER):
        row, column = np.argwhere(~((table >= 0) & (table <= MAX_NUMBER)))[0]
        raise InputError(
            f"The {what} in row {row + 1}, column {column + 1} is {table[row, column]:g}. "
            f"Give a number from 0 to {MAX_NUMBER:g}."
        )
    return table


def straight_line(start: Floats, end: Floats) -> Floats:
    """Between (x, y) points, which broadcast against each other."""
    across, up = start[..., 0] - end[..., 0], start[..., 1] - end[..., 1]
    return np.asarray(np.sqrt(across * across + up * up))


def great_circle_km(start: Floats, end: Floats) -> Floats:
    """Between (longitude, latitude) points, which broadcast against each other."""
    chord_squared = sum((a - b) ** 2 for a, b in zip(on_sphere(start), on_sphere(end), strict=True))
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.sqrt(chord_squared) / 2, 1)))


def on_sphere(points: Floats) -> tuple[Floats, Floats, Floats]:
    longitude, latitude = np.radians(points[..., 0]), np.radians(points[..., 1])
    ring = np.cos(latitude)
    return ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)
