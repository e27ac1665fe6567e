"""An instance as the run file holds it."""

import math
from dataclasses import asdict
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, Field, create_model
from pydantic_core import to_jsonable_python

from hheda_core.errors import InputError
from hheda_core.inputs.stops.as_read import checked_as_read
from hheda_core.limits import MAX_PERIODS, MAX_VEHICLES
from hheda_core.model.as_read import AsRead
from hheda_core.model.fleet import LIMITS, VehicleType
from hheda_core.model.instance import Instance
from hheda_core.model.stops import STOP_FIELDS, StopField, check_size, is_used
from hheda_core.model.travel import (
    Estimate,
    Euclidean,
    PlaneAtSpeed,
    Streets,
    Tables,
    Travel,
    checked_speed,
)
from hheda_core.storage.run_file.packed_table import PackedTable, pack, unpack

_Unit = Annotated[str, Field(pattern=r"^\w{0,12}$")]
_Limit = Annotated[float | None, AfterValidator(lambda limit: math.inf if limit is None else limit)]
"""Infinity, which JSON lacks, is null."""
_FORMULAS = {Euclidean: "euclidean", Estimate: "estimate", PlaneAtSpeed: "plane"}


class _Streets(BaseModel):
    name: Annotated[str, Field(max_length=255)]
    digest: Annotated[str, Field(pattern=r"^[0-9a-f]{16}$")]
    pace: float
    parking: float


class _Travel(BaseModel):
    kind: Literal["euclidean", "plane", "estimate", "file", "tables", "osrm", "map"]
    map: _Streets | None = None
    detour: float = math.nan
    speed: float = math.nan
    hour: float = math.nan
    distance: PackedTable | None = None
    duration: PackedTable | None = None
    """Left out when it is the distance."""


class _BesideTheStops(BaseModel):
    name: str
    coordinates: list[tuple[float, float]] | None
    capacity: _Limit
    travel: _Travel
    geographic: bool
    clock: bool
    distance_unit: _Unit
    load_unit: _Unit
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    other_columns: tuple[tuple[str, tuple[str, ...]], ...] = ()


class _Load(BaseModel):
    unit: _Unit
    delivery: tuple[float, ...]
    pickup: tuple[float, ...]


class _BesideTheLimits(BaseModel):
    """As `VehicleType`, with every key of format 2 required."""

    name: str
    count: Annotated[int, Field(ge=0, le=MAX_VEHICLES)]
    capacity: tuple[_Limit, ...]
    start: int
    end: int | None
    shift_start: float
    shift_end: _Limit
    rest: tuple[float, float, float] | None
    reload_time: float | None
    skills: tuple[str, ...]
    rates: tuple[float, float, float]
    spells: tuple[float, _Limit, _Limit] | None = None
    min_paid: float = 0.0


_LIMITS: dict[str, Any] = {one.name: (_Limit, math.inf if one.since > 2 else ...) for one in LIMITS}
_VehicleType: Any = create_model("VehicleType", __base__=_BesideTheLimits, **_LIMITS)


class _WithFleet(_BesideTheStops):
    """Each is left out where a day does not use it."""

    other_places: tuple[Literal["depot", "base"], ...] = ()
    later_windows: tuple[tuple[tuple[float, _Limit], ...], ...] = ()
    more_loads: tuple[_Load, ...] = ()
    rates: tuple[float, float, float] = (0.0, 0.0, 0.0)
    fleet: Annotated[tuple[_VehicleType, ...], Field(max_length=MAX_VEHICLES)] = ()
    traffic: Annotated[tuple[tuple[float, float, float], ...], Field(max_length=MAX_PERIODS)] = ()
    date: Annotated[str, Field(max_length=60)] = ""
    currency: Annotated[str, Field(pattern=r"^[\w€$£¥₹]{0,12}$")] = ""
    as_read: Annotated[AsRead, AfterValidator(checked_as_read)] = AsRead()


def _list_of(field: StopField) -> Any:
    number = list[_Limit] if field.absent == math.inf else list[float]
    kind = {"text": list[str], "flag": list[bool]}.get(field.kind, number)
    return kind, Field(min_length=1) if field.since == 1 else Field(default_factory=list)


StoredInstance: Any = create_model(
    "StoredInstance", __base__=_WithFleet, **{field.name: _list_of(field) for field in STOP_FIELDS}
)


def instance_as_stored(instance: Instance) -> dict[str, Any]:
    names = [*_BesideTheStops.model_fields]
    names += [field.name for field in STOP_FIELDS if field.since == 1 or is_used(instance, field)]
    newer = [name for name in _WithFleet.model_fields if name not in (*names, "as_read")]
    names += [name for name in newer if any(getattr(instance, name))]
    fields = {name: getattr(instance, name) for name in names}
    fields["travel"] = _travel_fields(instance.travel)
    if instance.more_loads:
        fields["more_loads"] = [load._asdict() for load in instance.more_loads]
    if instance.as_read != AsRead():
        fields["as_read"] = instance.as_read._asdict()
    return dict(to_jsonable_python(fields, inf_nan_mode="null", fallback=lambda a: a.tolist()))


def instance_from_stored(stored: Any) -> Instance:
    check_size(len(stored.ids) - 1 - len(stored.other_places))
    fields: dict[str, Any] = dict(stored)
    fields["more_loads"] = [tuple(dict(load).values()) for load in stored.more_loads]
    fields["fleet"] = tuple(VehicleType(**dict(kind)) for kind in stored.fleet)
    fields["travel"] = _read_travel(stored.travel, len(stored.ids))
    return Instance(**fields)


def _travel_fields(travel: Travel) -> dict[str, Any]:
    if not isinstance(travel, Tables):
        return {"kind": _FORMULAS[type(travel)], **asdict(travel)}
    fields: dict[str, Any] = {"kind": travel.source, "distance": pack(travel.distance)}
    if travel.speed:
        fields["speed"] = travel.speed
    if travel.streets:
        fields["map"] = asdict(travel.streets)
    if travel.duration is not travel.distance:
        fields["duration"] = pack(travel.duration)
    return fields


def _read_travel(stored: _Travel, size: int) -> Travel:
    if stored.kind == "euclidean":
        return Euclidean()
    if stored.kind == "estimate":
        return Estimate(stored.detour, stored.speed)
    if stored.kind == "plane":
        return PlaneAtSpeed(stored.speed, stored.hour)
    if stored.distance is None:
        raise InputError("The run file lacks its table of distances. Use another copy.")
    distance = unpack(stored.distance, size)
    duration = unpack(stored.duration, size) if stored.duration else distance
    speed = None if math.isnan(stored.speed) else checked_speed(stored.speed)
    if (stored.kind == "map") != bool(stored.map):
        raise InputError("The run file does not say which map it rests on. Use another copy.")
    streets = Streets(**dict(stored.map)) if stored.map else None
    return Tables(distance, duration, stored.kind, speed, streets)
