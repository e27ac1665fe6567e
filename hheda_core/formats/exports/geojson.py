"""A plan as GeoJSON (RFC 7946): a line for each vehicle and a point for each stop."""

import json
import math
from itertools import pairwise
from typing import Any

from hheda_core.analysis.timetable import schedules_of
from hheda_core.model.plan import Plan
from hheda_core.solvers.run import Run
from hheda_core.wording import clock_text

_MOMENTS = ("opens", "closes", "arrival", "start", "departure", "leaves", "returns")


def write_geojson(run: Run, plan: Plan) -> bytes:
    instance = run.instance
    points = None if instance.coordinates is None else instance.coordinates.tolist()

    def feature(stops: list[int], **properties: Any) -> dict[str, Any]:
        for key, value in properties.items():
            if isinstance(value, float):
                on_clock = key in _MOMENTS and instance.clock
                finite = math.isfinite(value)
                properties[key] = (
                    None if not finite else clock_text(value) if on_clock else round(value, 6)
                )
        geometry = points and _geometry([points[stop] for stop in stops], instance.geographic)
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features = [feature([0], kind="depot", id=instance.ids[0], name=instance.names[0])]
    for schedule in schedules_of(run.problem, plan):
        figures = {"vehicle": schedule.vehicle.mark}
        figures |= {key: getattr(schedule, key) for key in ("distance", "leaves", "returns")}
        features.append(
            feature([0, *(c.customer for c in schedule.calls), 0], kind="route", **figures)
        )
        features += [
            feature([call.customer], kind="stop", **call._asdict()) for call in schedule.calls
        ]
    collection: dict[str, Any] = {"type": "FeatureCollection", "features": features}
    if points and not instance.geographic:
        collection["note"] = "The coordinates are x and y on a plane, not longitude and latitude."
    return json.dumps(collection, ensure_ascii=False).encode()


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
