"""The lines of a plan's routes along the streets, for the map and for GeoJSON."""

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from cachetools import LRUCache

from hheda_core.analysis.timetable import Schedule
from hheda_core.errors import RoadServerError
from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Vehicle
from hheda_core.model.travel import Streets, Tables
from hheda_core.services import OnProgress

CREDIT = "© OpenStreetMap contributors, ODbL"

_known = LRUCache[tuple[str, bytes], Floats](2 * 10**6, len)
_lock = threading.Lock()


def street_lines(
    instance: Instance,
    schedules: Sequence[Schedule],
    server: str = "",
    maps: Sequence[str] = (),
    on_progress: OnProgress = None,
) -> dict[Vehicle, Floats]:
    """None for a day that was not routed. Its map may be one of `maps`. Raises RoutingError."""
    travel, places = instance.travel, instance.coordinates
    if not isinstance(travel, Tables) or places is None or not schedules:
        return {}
    routes = [places[schedule.path] for schedule in schedules]
    if travel.streets:
        lines = _from_map(travel.streets, places, routes, maps, on_progress)
    elif travel.source == "osrm":
        lines = _from_server(server, routes)
    else:
        return {}
    return {one.vehicle: line for one, line in zip(schedules, lines, strict=True)}


def _from_map(
    streets: Streets,
    places: Floats,
    routes: list[Floats],
    maps: Sequence[str],
    on_progress: OnProgress,
) -> list[Floats]:
    """Most routes of a plan are in its neighbours on the curve too."""
    from hheda_core.services.maps import routing  # requests is slow to import

    keys = [(streets.digest, route.tobytes()) for route in routes]
    with _lock:
        lines = {key: _known[key] for key in keys if key in _known}
    if new := {key: route for key, route in zip(keys, routes, strict=True) if key not in lines}:
        source = routing.prepared(streets, places, *maps)
        lines |= zip(new, routing.lines(source, list(new.values()), on_progress), strict=True)
        with _lock:
            _known.update(lines)
    return [lines[key] for key in keys]


def _from_server(url: str, routes: list[Floats]) -> list[Floats]:
    from hheda_core.services.osrm import street_line

    if not url:
        raise RoadServerError("hheda was started without a road server.")
    with ThreadPoolExecutor(4) as pool:
        stops = (tuple(map(tuple, route.tolist())) for route in routes)
        return list(pool.map(partial(street_line, url), stops))
