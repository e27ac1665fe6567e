"""A set-up as a TOML file, which a planner can read and edit. docs/outputs.md describes it."""

import datetime as dt
import math
import tomllib
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import tomlkit
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator
from pydantic_core import ErrorDetails

from hheda_core.errors import InputError
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.kinds import KINDS
from hheda_core.inputs.mapping import WITHHELD, Depot, TableMapping
from hheda_core.inputs.tables.answers import check_answers
from hheda_core.inputs.tables.numbers import Exact
from hheda_core.inputs.tables.units import measure
from hheda_core.inputs.text import capped, check_bytes, quoted
from hheda_core.inputs.traffic import TrafficTable
from hheda_core.limits import MAX_LIST_BYTES, MAX_NUMBER, MAX_PERIODS, MAX_SPREAD, MAX_VEHICLES
from hheda_core.model.geocodes import Point
from hheda_core.model.travel import MAX_PARKING, MAX_PLANE_SPEED, PACES
from hheda_core.set_up.towns import check_hours
from hheda_core.set_up.value import Capacity, SetUp
from hheda_core.storage.run_file import FORMAT_VERSION
from hheda_core.wording import plain_number

_Amount = Annotated[float, Field(ge=0, le=MAX_NUMBER)]
_Percent = Annotated[float, Field(ge=0, le=100 * MAX_SPREAD)]
_Filled = Annotated[str, Field(min_length=1)]
_DEGREES = "latitude", "longitude"
_HEAD = "A set-up for hheda. Any line but the next may be left out. No limit is written inf."


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class _Point(_Part):
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=180)
    x: float | None = Field(None, ge=-MAX_NUMBER, le=MAX_NUMBER)
    y: float | None = Field(None, ge=-MAX_NUMBER, le=MAX_NUMBER)

    @model_validator(mode="after")
    def _is_a_pair(self) -> Self:
        given = [name for name in _Point.model_fields if getattr(self, name) is not None]
        if given not in ([], ["latitude", "longitude"], ["x", "y"]):
            raise ValueError("Give latitude and longitude, or else x and y.")
        return self

    @property
    def point(self) -> Point | None:
        across, up = (self.longitude, self.latitude) if self.x is None else (self.x, self.y)
        return None if across is None or up is None else (across, up)


class _Depot(_Point):
    name: _Filled = Depot().name
    hours: str = ""
    also_serves: list[_Point] = []

    @field_validator("hours")
    @classmethod
    def _is_a_window(cls, hours: str) -> str:
        check_hours(hours)
        return hours


class _Capacity(_Part):
    amount: float = Field(gt=0)
    unit: str = ""


class _Mapping(_Part):
    columns: dict[str, str] = {}
    answers: dict[str, str] = {}

    @model_validator(mode="after")
    def _is_understood(self) -> Self:
        kind = KINDS[getattr(self, "kind", "fleet")]
        check_answers(TableMapping(columns=self.columns, answers=self.answers), kind)
        return self


class _Table(_Mapping):
    kind: Literal["stops", "fleet", "customers", "traffic", "plan"] = "stops"
    headings: list[str]


class _Fleet(_Mapping):
    in_use: bool = True
    headings: list[str]
    rows: list[list[Any]] = Field(min_length=1, max_length=MAX_VEHICLES)

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        for number, row in enumerate(self.rows, 1):
            if len(row) != len(self.headings) or {*map(type, row)} - {str, int, float}:
                raise ValueError(f'Give row {number} a text or number for each heading, or "".')
        return self


class _Limits(_Part):
    vehicles: int | None = Field(None, ge=1, le=10**6, alias="most_vehicles")
    max_late: float | None = Field(None, ge=0, alias="most_minutes_late")
    allow_unserved: bool = Field(SetUp.allow_unserved, alias="may_leave_stops_out")
    max_hours: float | None = Field(None, ge=0.1, le=MAX_NUMBER, alias="longest_day_hours")
    one_visit: bool = Field(SetUp.one_visit, alias="one_visit_a_door")
    keep_drivers: Literal["no", "lightly", "firmly", "strictly"] = "firmly"


class _Rates(_Part):
    per_vehicle: _Amount | None = None
    per_distance: _Amount | None = Field(None, alias="per_km")
    per_hour: _Amount | None = None
    per_miss: _Amount | None = Field(None, alias="per_late_stop")


class _Roads(_Part):
    map: str = Field("", max_length=4096)
    pace: float = Field(SetUp.pace, ge=PACES[0], le=PACES[1])
    parking: float = Field(SetUp.parking, ge=0, le=MAX_PARKING, alias="parking_minutes")
    detour: float = Field(SetUp.detour, ge=1, le=10)
    speed: float | None = Field(None, ge=1, le=MAX_PLANE_SPEED, alias="km_per_hour")
    use_server: bool = Field(SetUp.use_server, alias="ask_road_server")
    distance_unit: Literal["km", "m", "mi"] = Field("km", alias="distance_tables_in")
    duration_unit: Literal["min", "s", "h"] = Field("min", alias="time_tables_in")


class _Delays(_Part):
    leg_spread: _Percent = Field(SetUp.leg_spread, alias="drive_percent")
    service_spread: _Percent = Field(SetUp.service_spread, alias="service_percent")
    day_spread: _Percent = Field(SetUp.day_spread, alias="whole_day_percent")


class _Curve(_Part):
    objective: Literal["distance", "cost"] | None = Field(None, alias="of")
    punctuality: Literal["planned", "expected"] = Field("planned", alias="on_time_as")


class _RushHour(_Part):
    begins: _Filled = Field(alias="from")
    until: _Filled
    factor: _Filled

    @field_validator("*", mode="before")
    @classmethod
    def _as_typed(cls, cell: object) -> object:
        return str(cell) if isinstance(cell, int | float | dt.time) else cell


_SETTINGS: dict[str, type[_Part]] = {
    "limits": _Limits,
    "rates": _Rates,
    "curve": _Curve,
    "roads": _Roads,
    "delays": _Delays,
}
"""Their fields are those of `SetUp`, and their aliases the file's words."""


class _File(_Part):
    format_version: Literal[3]
    depot: _Depot | None = None
    capacity: list[_Capacity] = []
    fleet: _Fleet | None = None
    limits: _Limits = _Limits.model_validate({})
    rates: _Rates = _Rates.model_validate({})
    curve: _Curve = _Curve.model_validate({})
    roads: _Roads = _Roads.model_validate({})
    delays: _Delays = _Delays.model_validate({})
    rush_hour: list[_RushHour] = Field([], max_length=MAX_PERIODS)
    table: list[_Table] = []

    @field_validator("capacity")
    @classmethod
    def _is_one_for_each_load(cls, capacities: list[_Capacity]) -> list[_Capacity]:
        if len({measure(one.unit)[0] for one in capacities}) < len(capacities):
            raise ValueError("Two are for the same kind of load. Keep one.")
        return capacities


def write_set_up(set_up: SetUp) -> bytes:
    def place(point: Point | None) -> dict[str, float]:
        if point is None:
            return {}
        names, values = (("x", "y"), point) if set_up.is_planar else (_DEGREES, point[::-1])
        return dict(zip(names, values, strict=True))

    parts: dict[str, Any] = {"format_version": FORMAT_VERSION}
    if depot := set_up.depot:
        towns = list(map(place, set_up.towns))
        parts["depot"] = {"name": depot.name, **place(depot.point)}
        parts["depot"] |= {"hours": depot.hours, "also_serves": towns}
    parts["capacity"] = [one._asdict() for one in set_up.capacities]
    if fleet := set_up.fleet:
        rows = tomlkit.array().multiline(True)
        rows.extend(list(map(_written_cell, row)) for row in fleet.rows)
        parts["fleet"] = {"in_use": set_up.uses_fleet, "headings": fleet.headings, "rows": rows}
        hidden = TableMapping(columns={fleet.headings[at]: WITHHELD for at in fleet.hidden})
        parts["fleet"] |= _said(hidden | fleet.mapping)
    for title, part in _SETTINGS.items():
        words = part.model_fields.items()
        parts[title] = {word.alias or name: getattr(set_up, name) for name, word in words}
    parts["rush_hour"] = [{"from": a, "until": b, "factor": c} for a, b, c in set_up.traffic.rows]
    parts["table"] = [
        {"kind": one.table, "headings": one.headings, **_said(one)} for one in set_up.mappings
    ]
    return f"# {_HEAD}\n{tomlkit.dumps(_without_gaps(parts))}".encode()


def read_set_up(data: bytes) -> SetUp:
    """Raises InputError, with every fault."""
    check_bytes(len(data), MAX_LIST_BYTES)
    try:
        parts = tomllib.loads(data.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError("This is no text in UTF-8. Give a set-up, saved as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"This is no set-up in TOML: {error}. Mend that line, or download the set-up again."
        ) from None
    if isinstance(version := parts.get("format_version"), int) and version > FORMAT_VERSION:
        raise InputError(
            f"This set-up has format {version}, from a newer version of hheda. Upgrade hheda."
        )
    try:
        return _set_up(_File.model_validate(parts))
    except ValidationError as error:
        raise InputError(*capped(list(map(_fault, error.errors())))) from None


def _set_up(file: _File) -> SetUp:
    settings = {name: value for title in _SETTINGS for name, value in getattr(file, title)}
    traffic = TrafficTable(tuple((one.begins, one.until, one.factor) for one in file.rush_hour))
    mappings = (
        TableMapping(one.kind, tuple(one.headings), one.columns, one.answers) for one in file.table
    )
    set_up = SetUp(tuple(mappings), traffic=traffic, **settings)
    for capacity in file.capacity:
        set_up = set_up.with_capacity(Capacity(capacity.amount, capacity.unit))
    if depot := file.depot:
        set_up = replace(
            set_up,
            depot=Depot(depot.name, depot.point, depot.hours),
            is_planar=depot.x is not None,
            towns=tuple(town.point for town in depot.also_serves if town.point),
        )
    if fleet := file.fleet:
        headings, rows = tuple(fleet.headings), (tuple(map(_cell, row)) for row in fleet.rows)
        mapping = TableMapping(
            "fleet", headings * bool(fleet.columns), fleet.columns, fleet.answers
        )
        table = FleetTable(headings, tuple(rows), mapping=mapping)
        set_up = replace(set_up, fleet=table, uses_fleet=fleet.in_use)
    return set_up


def _said(mapping: TableMapping) -> dict[str, dict[str, str]]:
    return {"columns": mapping.columns, "answers": mapping.answers}


def _written_cell(cell: str) -> str | float:
    """A workbook's number stays a number: as text, 1.125 could be 1125."""
    with suppress(ValueError):
        if isinstance(cell, Exact) and math.isfinite(number := float(cell)):
            return _whole(number)
    return str(cell)


def _cell(written: str | float) -> str:
    return written if isinstance(written, str) else Exact(plain_number(written))


def _whole(number: float) -> float:
    return int(number) if number.is_integer() and abs(number) <= MAX_NUMBER else number


def _without_gaps(parts: dict[str, Any]) -> dict[str, Any]:
    """TOML has no word for what is not set."""

    def tidied(value: Any) -> Any:
        if type(value) is list:
            return list(map(tidied, value))
        if isinstance(value, float):
            return _whole(float(value))
        return _without_gaps(value) if isinstance(value, dict) else value

    values = {key: tidied(value) for key, value in parts.items()}
    return {key: value for key, value in values.items() if value not in (None, [], {})}


def _fault(error: ErrorDetails) -> str:
    place = ", ".join(f"entry {at + 1}" if isinstance(at, int) else at for at in error["loc"])
    match error["type"]:
        case "missing":
            return f"{place} is missing. Add it, as a downloaded set-up has it."
        case "extra_forbidden":
            return f"{place} is no part of a set-up. Check its spelling and section, or remove it."
        case "value_error":
            return f"{place}: {error['ctx']['error']}"
        case "model_type" | "list_type" if len(error["loc"]) == 1:
            title = f"[{place}]" if error["type"] == "model_type" else f"[[{place}]]"
            return f"{place} must be a section. Write {title} on a line, and its values below."
    wanted = error["msg"].partition(" ")[2].replace("a valid", "a").replace("string", "quoted text")
    return f"{place} is {quoted(str(error['input']))}, and {wanted}. Correct it."
