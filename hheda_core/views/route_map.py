"""Stops and routes on a folium map.

All of a plan is one GeoJSON layer, which is several times quicker than a marker for each stop.
Its features say how they look; `static/map.js` turns that into Leaflet layers.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any
from urllib.parse import quote

import folium
import numpy as np
import shapely
from folium.elements import ElementAddToElement

from hheda_core.analysis.timetable import ON_TIME, Schedule
from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Vehicle
from hheda_core.views import map_tips, style
from hheda_core.views.positions import positions

MOST_ARROWS = 160
MOST_BADGES = 8
"""So many reloads fit around a depot. Its own tip names the vehicles of all."""
CROWDED = 400
"""Past so many stops the map is one canvas, as a browser is slow with an element for each."""
Feature = dict[str, Any]
_literal = lru_cache(maxsize=2**15)(style.literal)  # most lines are the same in every plan


def base_map(
    points: Floats,
    geographic: bool,
    scripts: Sequence[str],
    sheets: Sequence[str],
    tiles: str = "",
    credit: str = "",
) -> folium.Map:
    """Framed on `points`. The addresses are Leaflet's files and ours, so no CDN is needed."""
    low, high, crowded = points.min(axis=0), points.max(axis=0), len(points) > CROWDED
    if geographic:
        source = (
            re.sub(r"[^\w{}/:.?&=@%~+-]", lambda sign: quote(sign[0]), tiles) or "OpenStreetMap"
        )
        attribution = style.literal(credit or "© OpenStreetMap contributors") if tiles else None
        canvas = folium.Map(
            tiles=source, attr=attribution, zoomSnap=0.25, control_scale=True, prefer_canvas=crowded
        )
        margin = 0.002
    else:
        canvas = folium.Map(
            crs="Simple",
            tiles=None,
            minZoom=-40,
            maxZoom=30,
            zoomSnap=0.1,
            attributionControl=False,
            prefer_canvas=crowded,
        )
        margin = float((high - low).max()) * 0.01 or 1.0
    canvas.default_js = [(f"script{index}", url) for index, url in enumerate(scripts)]
    canvas.default_css = [(f"sheet{index}", url) for index, url in enumerate(sheets)]
    canvas.fit_bounds(
        [(low - margin)[::-1].tolist(), (high + margin)[::-1].tolist()],
        padding_top_left=(48, 38),  # clear of the zoom buttons and the key
        padding_bottom_right=(14, 14),
    )
    return canvas


def points_layer(
    points: Floats, tips: Sequence[Sequence[str]], kinds: Sequence[str], pin: Floats | None = None
) -> folium.FeatureGroup:
    """Stops without routes. Each tip is a title and further lines."""
    features = [
        _point(point, kind, style.ACCENT, _tip(*tip), _radius(len(points)))
        for point, tip, kind in zip(points, tips, kinds, strict=True)
    ]
    return _layer(features + ([] if pin is None else [_point(pin, "pin", "", "", 0)]))


def stops_layer(instance: Instance) -> folium.FeatureGroup:
    stops, points = range(1, instance.size + 1), positions(instance)
    tips = [map_tips.of_stop(instance, stop) for stop in stops]
    tips += [map_tips.of_place(instance, place) for place in instance.places]
    kinds = ["stop"] * instance.size + [_kind_of(instance, place) for place in instance.places]
    return points_layer(points[[*stops, *instance.places]], tips, kinds)


def plan_layer(
    instance: Instance,
    schedules: Sequence[Schedule],
    only: Vehicle | None = None,
    streets: Mapping[Vehicle, Floats] | None = None,
    reasons: Mapping[int, str] | None = None,
) -> folium.FeatureGroup:
    """`only` singles out a vehicle; `streets` gives vehicles' lines where they follow the roads.

    Stops that no schedule has are marked as left out, with their `reasons`.
    """
    places, radius = positions(instance), _radius(instance.size)
    features, missed = [], "cross" if len(places) > CROWDED and not only else "missed"
    for schedule in sorted(schedules, key=lambda schedule: schedule.vehicle == only):
        colour = style.series_colour(schedule.vehicle.number - 1)
        corners = places[schedule.path]
        line = (streets or {}).get(schedule.vehicle, corners)
        faint = only not in (None, schedule.vehicle)
        look = {
            "color": colour,
            "weight": 1.5 if faint else radius / 2 + 0.3,
            "opacity": 0.18 if faint else 0.85,
        }
        tip = _tip(*map_tips.of_route(instance, schedule))
        features.append(
            _feature(
                "LineString",
                line.round(6).tolist(),
                style=look | {"className": "route"},
                tip=tip,
                vehicle=None if faint else _literal(str(schedule.vehicle.mark)),
            )
        )
        if faint:
            continue
        arrows = 40 if only else min(max(MOST_ARROWS // len(schedules), 1), 5)
        if only or schedule.vehicle.number % math.ceil(len(schedules) / MOST_ARROWS) == 0:
            features += _arrows(line, min(arrows, len(corners) - 1), colour, instance.geographic)
        for call in schedule.calls:
            kind = "stop" if call.status == ON_TIME else missed
            kind = "risky" if schedule.is_at_risk(call) else kind
            tip = _tip(*map_tips.of_call(instance, schedule, call))
            number = call.position if only else None
            features.append(_point(places[call.customer], kind, colour, tip, radius, number))
    features += _badges(instance, [one for one in schedules if only in (None, one.vehicle)])
    unserved = left_out(instance, schedules)
    kind = "unserved" if len(unserved) <= CROWDED else "cross"
    for stop in unserved:
        why = f"Left out. {(reasons or {}).get(stop, '')}"
        tip = _tip(*map_tips.of_stop(instance, stop), why)
        size = 6 if len(unserved) <= 10 else max(radius, 3.5)
        features.append(_point(places[stop], kind, style.MISSED, tip, size))
    for place in instance.places:
        tip = _tip(*map_tips.of_place(instance, place, schedules))
        features.append(_point(places[place], _kind_of(instance, place), "", tip, radius))
    return _layer(sorted(features, key=_height))


def simplified(line: Floats) -> Floats:
    """To about 3 m, which leaves a third of a street's points."""
    return shapely.get_coordinates(shapely.LineString(line).simplify(3e-5, False))


def _height(feature: Feature) -> tuple[bool, bool]:
    """No vehicle's route hides another's stop, and no safe stop hides one at risk."""
    return feature["geometry"]["type"] == "Point", feature["properties"].get("kind") == "risky"


def left_out(instance: Instance, schedules: Sequence[Schedule]) -> list[int]:
    served = {call.customer for schedule in schedules for call in schedule.calls}
    return [stop for stop in range(1, instance.size + 1) if stop not in served]


def _kind_of(instance: Instance, place: int) -> str:
    return "depot" if place in instance.depots else "base"


def _badges(instance: Instance, schedules: Sequence[Schedule]) -> list[Feature]:
    """Beside a depot for each reload, and beside the last stop of a duty that ends there."""
    badges, taken, places = [], Counter[int](), positions(instance)
    for schedule in schedules:
        vehicle = schedule.vehicle
        colour = style.series_colour(vehicle.number - 1)
        marks = [
            ("reload", reload.place, map_tips.of_reload(instance, vehicle, reload))
            for reload in schedule.reloads
        ]
        if schedule.end is None:
            marks.append(("end", schedule.path[-1], map_tips.of_open_end(instance, schedule)))
        for kind, stop, lines in marks:
            if taken[stop] < MOST_BADGES:
                tip, bearing = _tip(*lines), 45 + taken[stop] * 360 // MOST_BADGES
                badges.append(_marker(places[stop], kind, colour, tip=tip, bearing=bearing))
            taken[stop] += 1
    return badges


class _Features(folium.GeoJson):
    def render(self, **_: Any) -> None:
        """streamlit-folium reads the template. Rendering would parse all the data as another."""
        group = self._parent
        assert group is not None
        self.add_child(ElementAddToElement(self.get_name(), group.get_name()), name="add")


def _layer(features: list[Feature]) -> folium.FeatureGroup:
    group = folium.FeatureGroup()
    _Features(
        {"type": "FeatureCollection", "features": features},
        # Not `on_each_feature`: folium 1.0 writes that without a semicolon before it.
        onEachFeature=folium.JsCode("hheda.describe"),
        pointToLayer=folium.JsCode("hheda.mark"),
    ).add_to(group)
    return group


def _radius(stops: int) -> float:
    return 4.5 if stops <= 250 else 3 if stops < 1500 else 2


def _feature(shape: str, coordinates: Any, **properties: Any) -> Feature:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }


def _marker(place: Floats, kind: str, colour: str, **properties: Any) -> Feature:
    return _feature("Point", place.round(6).tolist(), kind=kind, colour=colour, **properties)


def _point(
    place: Floats, kind: str, colour: str, tip: str, radius: float, number: int | None = None
) -> Feature:
    return _marker(place, kind, colour, tip=tip, radius=radius, number=number)


def _arrows(line: Floats, count: int, colour: str, geographic: bool) -> list[Feature]:
    """On the middle of the longest stretch in each of `count` parts of a line."""
    steps = np.diff(line, axis=0)
    if geographic:
        steps[:, 0] *= math.cos(math.radians(line[0, 1]))
    lengths, arrows = np.hypot(*steps.T), []
    for part in np.array_split(np.arange(len(steps)), min(count, len(steps))):
        at = part[lengths[part].argmax()]
        if lengths[at] > 0:
            middle = 0.45 * line[at] + 0.55 * line[at + 1]
            bearing = round(math.degrees(math.atan2(*steps[at])))
            arrows.append(_marker(middle, "arrow", colour, bearing=bearing))
    return arrows


def _tip(title: str, *lines: str) -> str:
    return "<br>".join([f"<b>{_literal(title)}</b>", *map(_literal, lines)])
