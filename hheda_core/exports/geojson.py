"""A plan as GeoJSON (RFC 7946): a line for each vehicle and a point for each place."""

import json
import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from hheda_core.analysis import duty_text
from hheda_core.analysis.forecast import Forecast
from hheda_core.analysis.timetable import Call, Schedule, schedules_of
from hheda_core.errors import RoutingError
from hheda_core.exports.rows import (
    PROSPECT_COLUMNS,
    Cells,
    duty_rows,
    left_out_rows,
    timetable_columns,
)
from hheda_core.inputs.plans.visits import BREAK, LEFT_OUT, RELOAD
from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, Vehicle
from hheda_core.solvers.run import Run
from hheda_core.system.settings import read_settings
from hheda_core.views.street_lines import CREDIT, street_lines
from hheda_core.wording import clock_text

_MOMENTS = ("start", "leaves", "returns", "break_start", "break_end")
"""Beside those of the timetable."""
_OF_RELOADS = ("vehicle", "id", "name", "arrival", "departure", "remark")
_OF_LEFT_OUT = ("id", "name", "opens", "closes", "delivery", "pickup")


def write_geojson(run: Run, plan: Plan, forecast: Forecast) -> bytes:
    instance, problem = run.instance, run.problem
    columns = timetable_columns(problem)
    moments = {*_MOMENTS, *(column.field for column in columns if column.kind == "moment")}
    further = [column for column in columns if column.title or column.field in ("windows", "needs")]
    points = None if instance.coordinates is None else instance.coordinates.tolist()

    def figure(key: str, value: float) -> float | str | None:
        if not math.isfinite(value):
            return None
        return clock_text(value) if key in moments and instance.clock else round(value, 6)

    def feature(
        stops: list[int], own: Mapping[str, Any], row: Cells, line: Floats | None = None
    ) -> dict[str, Any]:
        """A timetable's `row` adds further loads and windows, needs, and the list's columns."""
        rest = {c.heading(instance): row[c.field] for c in further if row.get(c.field, "") != ""}
        # A column of the stop list may be called as one of our properties is.
        given = {**own, **{f"{key} (2)" if key in own else key: rest[key] for key in rest}}
        properties = {k: figure(k, v) if isinstance(v, float) else v for k, v in given.items()}
        corners = points and [points[stop] for stop in stops] if line is None else line.tolist()
        geometry = corners and _geometry(corners, instance.geographic)
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features, schedules = [], schedules_of(problem, plan, forecast)
    lines, remarks = _streets(instance, schedules)
    own: dict[str, Any]
    for place in instance.places:
        kind = "depot" if place in instance.depots else "base"
        own = {"kind": kind, "id": instance.ids[place], "name": instance.names[place]}
        features.append(feature([place], own, {}))
    for schedule in schedules:
        line = lines.get(schedule.vehicle)
        features.append(feature(schedule.path, _figures(instance, schedule), {}, line))
        for event, row in zip(schedule.events, duty_rows(instance, schedule)[1:-1], strict=True):
            if isinstance(event, Call):
                own = {"kind": "stop", **event._asdict()}
                own |= {column.field: row[column.field] for column in PROSPECT_COLUMNS}
                features.append(feature([event.customer], own, row))
            elif event.kind == RELOAD:
                own = {"kind": RELOAD, **{key: row[key] for key in _OF_RELOADS}}
                features.append(feature([event.place], own, {}))
    for row in left_out_rows(problem, plan):
        own = {"kind": LEFT_OUT, **{key: row[key] for key in _OF_LEFT_OUT}, "reason": row["remark"]}
        features.append(feature([instance.ids.index(str(row["id"]))], own, row))
    collection: dict[str, Any] = {"type": "FeatureCollection", "features": features} | remarks
    if points and not instance.geographic:
        collection["note"] = "The coordinates are x and y on a plane, not longitude and latitude."
    return json.dumps(collection, ensure_ascii=False).encode()


def _streets(
    instance: Instance, schedules: list[Schedule]
) -> tuple[dict[Vehicle, Floats], dict[str, Any]]:
    """And what the collection says about them."""
    settings = read_settings()
    try:
        lines = street_lines(instance, schedules, settings.osrm, [settings.map])
    except RoutingError as error:
        return {}, {"note": f"The routes are straight lines. {error}"}
    return lines, {"attribution": f"Streets {CREDIT}"} if lines else {}


def _figures(instance: Instance, schedule: Schedule) -> dict[str, Any]:
    figures: dict[str, Any] = {"kind": "route", "vehicle": schedule.vehicle.mark}
    figures |= {key: getattr(schedule, key) for key in ("distance", "leaves", "returns", "waiting")}
    figures["paid"] = schedule.returns - schedule.leaves
    if schedule.cost is not None:
        figures["cost"] = schedule.cost
    if instance.fleet:
        figures["from"] = instance.ids[schedule.start]
        figures["to"] = None if schedule.end is None else instance.ids[schedule.end]
    for pause in schedule.pauses:
        if pause.kind == BREAK:
            figures |= {"break_start": pause.start, "break_end": pause.departure}
    if remark := duty_text.aboard_text(instance, schedule):
        figures["remark"] = remark
    return figures


def _geometry(points: list[list[float]], geographic: bool) -> dict[str, Any]:
    if len(points) == 1:
        return {"type": "Point", "coordinates": points[0]}
    lines = [[points[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(points):
        if geographic and abs(next_lon - lon) > 180:  # section 3.1.9: cut at the 180th meridian
            edge = math.copysign(180, lon)
            crossing = lat + (next_lat - lat) * (edge - lon) / ((next_lon + 2 * edge - lon) or 1)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append([next_lon, next_lat])
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}
