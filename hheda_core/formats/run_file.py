"""The run file: JSON that stands alone. docs/formats.md describes it, and it is kept for good."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from hheda_core.errors import InputError
from hheda_core.formats.packed_table import PackedTable, pack, unpack
from hheda_core.formats.text import check_bytes, decode
from hheda_core.limits import MAX_FILE_BYTES, MAX_STOPS
from hheda_core.model.instance import AMOUNTS, Instance, check_size
from hheda_core.model.options import Options
from hheda_core.model.plan import Plan, non_dominated, plan_from_routes
from hheda_core.model.rules import new_problem
from hheda_core.model.run import Run
from hheda_core.model.travel import Estimate, Euclidean, Tables, Travel
from hheda_core.model.wording import counted

FORMAT_VERSION = 1

Model = TypeVar("Model", bound=BaseModel)


class _Travel(BaseModel):
    kind: Literal["euclidean", "estimate", "file", "tables", "osrm"]
    detour: float = math.nan
    speed: float = math.nan
    distance: PackedTable | None = None
    duration: PackedTable | None = None
    """Left out when it is the distance."""


class _Instance(BaseModel):
    name: str
    ids: list[str]
    names: list[str]
    coordinates: list[tuple[float, float]] | None
    delivery: list[float]
    pickup: list[float]
    opens: list[float]
    closes: list[float | None]
    service: list[float]
    must_be_on_time: list[bool]
    capacity: float | None
    travel: _Travel
    geographic: bool
    clock: bool
    distance_unit: Literal["", "km"]
    load_unit: Annotated[str, Field(pattern=r"^\w{0,12}$")]
    notes: list[str]


class _Plan(BaseModel):
    distance: float
    on_time: int
    routes: list[list[int]]


class Versioned(BaseModel):
    format_version: int


class Header(Versioned):
    """A run but for its instance and plans."""

    name: str = ""
    options: Options
    generations: Annotated[int, Field(ge=0, le=10**15)]
    search_seconds: Annotated[float, Field(ge=0, allow_inf_nan=False)]


class _Results(Header):
    plans: Annotated[list[_Plan], Field(max_length=MAX_STOPS + 1)]


class _WithInstance(Versioned):
    instance: _Instance


def write_run(run: Run) -> bytes:
    return as_json(
        {**header_fields(run), **instance_fields(run.instance)}, map(plan_json, run.plans)
    )


def header_fields(run: Run) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "name": run.name,
        "options": asdict(run.options),
        "generations": run.generations,
        "search_seconds": run.search_seconds,
    }


def instance_fields(instance: Instance) -> dict[str, Any]:
    fields = {name: getattr(instance, name) for name in _Instance.model_fields}
    fields["closes"] = [time if time < math.inf else None for time in instance.closes.tolist()]
    fields["capacity"] = instance.capacity if instance.capacity < math.inf else None
    fields["travel"] = _travel_fields(instance.travel)
    return {"format_version": FORMAT_VERSION, "instance": fields}


def plan_json(plan: Plan) -> str:
    return _dump({"distance": plan.distance, "on_time": plan.on_time, "routes": plan.routes})


def as_json(fields: dict[str, Any], plans: Iterable[str] | None = None) -> bytes:
    """The fields on the first line, then a line for each plan."""
    if plans is None:
        return f"{_dump(fields)}\n".encode()
    lines = ",\n".join(plans)
    return f'{_dump(fields)[:-1]},"plans":[\n{lines}\n]}}\n'.encode()


def read_run(data: bytes, instance_data: bytes | None = None) -> Run:
    """Plans are scored again, not believed. The store keeps the instance in a file of its own."""
    results = validated(_Results, data)
    instance = read_stored_instance(instance_data or data)
    problem = new_problem(instance, results.options)
    plans, misstated = [], 0
    for number, stored in enumerate(results.plans, 1):
        try:
            plan = plan_from_routes(problem, stored.routes)
        except InputError as error:
            raise InputError(f"Plan {number} of the run file is damaged. {error}") from None
        same_length = math.isclose(plan.distance, stored.distance, rel_tol=1e-6, abs_tol=1e-9)
        misstated += not (same_length and plan.on_time == stored.on_time)
        plans.append(plan)
    front = non_dominated(plan for plan in plans if plan.feasible)
    if not front:
        raise InputError("The run file holds no plan that keeps its limits. Run the search again.")
    notes = []
    if misstated:
        notes.append(
            f"The file's figures for {counted(misstated, 'plan')} were wrong, and are corrected."
        )
    if len(front) < len(plans):
        left_out = counted(len(plans) - len(front), "plan")
        notes.append(f"Left out, for breaking a limit or being beaten by another: {left_out}.")
    seconds = results.search_seconds
    return Run(
        instance, results.options, front, results.generations, seconds, results.name, tuple(notes)
    )


def read_stored_instance(data: bytes) -> Instance:
    stored = validated(_WithInstance, data).instance
    check_size(len(stored.ids) - 1)
    stored.closes = [math.inf if time is None else time for time in stored.closes]
    fields: dict[str, Any] = dict(stored)
    fields |= {name: np.array(getattr(stored, name)) for name in AMOUNTS}
    fields |= {name: tuple(fields[name]) for name in ("ids", "names", "notes")}
    fields["capacity"] = math.inf if stored.capacity is None else stored.capacity
    fields["travel"] = _read_travel(stored.travel, len(stored.ids))
    return Instance(**fields)


def validated(model: type[Model], data: bytes, what: str = "run file") -> Model:
    check_bytes(len(data), MAX_FILE_BYTES)
    text, _ = decode(data)
    try:
        version = Versioned.model_validate_json(text).format_version
        if version > FORMAT_VERSION:
            raise InputError(
                f"This {what} has format {version}, from a newer version of hheda. "
                "Upgrade hheda to open it."
            )
        return model.model_validate_json(text)
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(
            f"This is no {what}, or it is damaged or cut short "
            f"({f'{place}: ' if place else ''}{first['msg']}). Use another copy."
        ) from None


def _dump(fields: dict[str, Any]) -> str:
    return json.dumps(fields, separators=(",", ":"), allow_nan=False, default=lambda a: a.tolist())


def _travel_fields(travel: Travel) -> dict[str, Any]:
    if isinstance(travel, Euclidean):
        return {"kind": "euclidean"}
    if isinstance(travel, Estimate):
        return {"kind": "estimate", **asdict(travel)}
    fields = {"kind": travel.source, "distance": pack(travel.distance).model_dump()}
    if travel.duration is not travel.distance:
        fields["duration"] = pack(travel.duration).model_dump()
    return fields


def _read_travel(stored: _Travel, size: int) -> Travel:
    if stored.kind == "euclidean":
        return Euclidean()
    if stored.kind == "estimate":
        return Estimate(stored.detour, stored.speed)
    if stored.distance is None:
        raise InputError("The run file lacks its table of distances. Use another copy.")
    distance = unpack(stored.distance, size)
    return Tables(
        distance, unpack(stored.duration, size) if stored.duration else distance, stored.kind
    )
