"""A plan as GeoJSON (RFC 7946): a line for each vehicle and a point for each place."""

import json
import math
from itertools import pairwise
from typing import Any

from hheda_core.analysis import duty_text
from hheda_core.analysis.outlook import Outlook
from hheda_core.analysis.timetable import Call, Schedule, schedules_of
from hheda_core.formats.exports.rows import (
    PROSPECT_COLUMNS,
    Cells,
    duty_rows,
    left_out_rows,
    timetable_columns,
)
from hheda_core.formats.plan_file.visits import BREAK, LEFT_OUT, RELOAD
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.solvers.run import Run
from hheda_core.wording import clock_text

_MOMENTS = (
    "opens",
    "closes",
    "arrival",
    "arrival_from",
    "arrival_until",
    "served_from",
    "served_until",
    "start",
    "departure",
    "leaves",
    "returns",
    "break_start",
    "break_end",
)
_OF_RELOADS = ("vehicle", "id", "name", "arrival", "departure", "remark")
_OF_LEFT_OUT = ("id", "name", "opens", "closes", "delivery", "pickup")


def write_geojson(run: Run, plan: Plan, outlook: Outlook) -> bytes:
    instance = run.instance
    points = None if instance.coordinates is None else instance.coordinates.tolist()

    def feature(stops: list[int], /, **properties: Any) -> dict[str, Any]:
        for key, value in properties.items():
            if isinstance(value, float):
                on_clock = key in _MOMENTS and instance.clock
                finite = math.isfinite(value)
                properties[key] = (
                    None if not finite else clock_text(value) if on_clock else round(value, 6)
                )
        geometry = points and _geometry([points[stop] for stop in stops], instance.geographic)
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    problem = run.problem
    further = [
        column
        for column in timetable_columns(problem)
        if column.title or column.field in ("windows", "needs")
    ]

    def rest_of(row: Cells) -> dict[str, Any]:
        """Further loads and windows, needs, and what the stop list carried along."""
        return {c.heading(instance): row[c.field] for c in further if row.get(c.field, "") != ""}

    features = [
        feature(
            [place],
            kind="depot" if place in instance.depots else "base",
            id=instance.ids[place],
            name=instance.names[place],
        )
        for place in instance.places
    ]
    for schedule in schedules_of(problem, plan, outlook):
        features.append(feature(schedule.path, kind="route", **_figures(instance, schedule)))
        rows = duty_rows(instance, schedule)[1:-1]
        for event, row in zip(schedule.events, rows, strict=True):
            if isinstance(event, Call):
                own = {"kind": "stop", **event._asdict()}
                own |= {column.field: row[column.field] for column in PROSPECT_COLUMNS}
                features.append(feature([event.customer], **own | _beside(own, rest_of(row))))
            elif event.kind == RELOAD:
                features.append(
                    feature([event.place], kind=RELOAD, **{k: row[k] for k in _OF_RELOADS})
                )
    for row in left_out_rows(problem, plan):
        own = {"kind": LEFT_OUT, **{key: row[key] for key in _OF_LEFT_OUT}, "reason": row["remark"]}
        stop = instance.ids.index(str(row["id"]))
        features.append(feature([stop], **own | _beside(own, rest_of(row))))
    collection: dict[str, Any] = {"type": "FeatureCollection", "features": features}
    if points and not instance.geographic:
        collection["note"] = "The coordinates are x and y on a plane, not longitude and latitude."
    return json.dumps(collection, ensure_ascii=False).encode()


def _beside(own: dict[str, Any], others: dict[str, Any]) -> dict[str, Any]:
    """A column of the stop list may be called as one of our properties is."""
    return {f"{key} (2)" if key in own else key: value for key, value in others.items()}


def _figures(instance: Instance, schedule: Schedule) -> dict[str, Any]:
    figures: dict[str, Any] = {"vehicle": schedule.vehicle.mark}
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
