"""Road distances, travel times and street geometry from OSRM: a server's, or hheda's own."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, TypeVar

import numpy as np

from hheda_core.errors import RoadServerError
from hheda_core.limits import MAX_NUMBER
from hheda_core.model.arrays import Flags, Floats
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Tables, great_circle_km
from hheda_core.services.client import Service
from hheda_core.wording import listed

Value = TypeVar("Value")
Ask = Callable[[str, Callable[[Any], Any]], Any]
"""Sends a path with its query, and gives the answer's JSON to a reader."""

SERVICE = Service("The road server", "OSRM", RoadServerError, RoadServerError, "roads", 24 * 3600)
BLOCK = 100
"""A server as installed refuses tables of more than 100 × 100."""
FARTHEST_SNAP_METRES = 500
SLACK = 10
"""OSRM can answer a few metres or seconds below zero, for two stops at one spot of a road."""


class _TooBigError(RoadServerError):
    pass


def with_roads(
    instance: Instance, url: str, on_progress: Callable[[float], object] | None = None
) -> Instance:
    if not instance.geographic or instance.coordinates is None:
        raise RoadServerError("A road server needs stops with latitude and longitude.")
    block = BLOCK
    while True:
        try:
            metres, seconds, snaps = tables(_server(url), instance.coordinates, block, on_progress)
            break
        except _TooBigError:
            if (block := block // 2) < 5:
                raise
    if faults := _unusable_stops(instance, np.isnan(metres + seconds), snaps):
        raise RoadServerError(*faults)
    km, minutes = (t.clip(0).round(4) for t in (metres / 1000, seconds / 60))
    return replace(instance, travel=Tables(km, minutes, "osrm"), distance_unit="km")


@lru_cache(maxsize=2000)
def street_line(url: str, points: tuple[tuple[float, float], ...]) -> Floats:
    return line_through(_server(url), points)


def line_through(ask: Ask, points: Sequence[Sequence[float]]) -> Floats:
    """(longitude, latitude) rows along the streets."""
    line: list[list[float]] = []
    for start in range(0, len(points) - 1, BLOCK - 1):
        query = "overview=full&geometries=geojson&continue_straight=false"
        line += _ask(ask, "route", points[start : start + BLOCK], query, _read_line)
    return np.array(line, np.float64)


def metres_to_any_road(ask: Ask, point: Sequence[float]) -> float:
    """A table passes over roads that are cut off from the rest. This does not."""
    return _ask(ask, "nearest", [point], "", lambda found: float(found["waypoints"][0]["distance"]))


def tables(
    ask: Ask, points: Floats, block: int, on_progress: Callable[[float], object] | None
) -> tuple[Floats, Floats, Floats]:
    """Metres and seconds, NaN where there is no way, and each point's metres to its road."""
    count = len(points)
    metres, seconds, snaps = np.zeros((count, count)), np.zeros((count, count)), np.zeros(count)
    blocks = [slice(start, start + block) for start in range(0, count, block)]
    for done, (rows, columns) in enumerate(((r, c) for r in blocks for c in blocks), 1):
        starts, ends = points[rows].tolist(), points[columns].tolist()
        numbers = list(map(str, range(len(starts) + len(ends))))
        query = (
            f"annotations=distance,duration&generate_hints=false"
            f"&sources={';'.join(numbers[: len(starts)])}"
            f"&destinations={';'.join(numbers[len(starts) :])}"
        )
        read = partial(_read_block, shape=(len(starts), len(ends)))
        answer = _ask(ask, "table", starts + ends, query, read)
        metres[rows, columns], seconds[rows, columns], moved = answer
        # Where a block's points allow it, they snap to a nearer road that leads nowhere.
        snaps[rows] = np.fmax(snaps[rows], moved)
        if on_progress:
            on_progress(done / len(blocks) ** 2)
    return metres, seconds, snaps


def cut_off(no_road: Flags) -> list[int]:
    """The stops that lack more ways than the best joined do."""
    gaps = no_road.sum(axis=0) + no_road.sum(axis=1)
    return list(np.flatnonzero(gaps > gaps.min() if gaps.max() > gaps.min() else gaps > 0).tolist())


def _server(url: str) -> Ask:
    return lambda path, read: SERVICE.ask(url.rstrip("/") + path, read)


def _unusable_stops(instance: Instance, no_road: Flags, snaps: Floats) -> list[str]:
    # The server moves a point to the nearest road however far that is, and says so only here.
    off_map = np.flatnonzero(snaps > FARTHEST_SNAP_METRES).tolist()
    if off_map:
        km = np.ceil(snaps / 100) / 10
        names = [f"{instance.label(stop)} ({km[stop]:,.1f} km)" for stop in off_map]
        return [
            f"These stops are off the road server's map, over {FARTHEST_SNAP_METRES / 1000:g} km "
            "from its nearest road: "
            f"{listed(names, 30)}. Correct their coordinates, or remove them."
        ]
    if not no_road.any():
        return []
    names = [instance.label(stop) for stop in cut_off(no_road)]
    return [
        f"No road leads to or from these stops: {listed(names, 30)}. "
        "Move them to a public road, or remove them."
    ]


def _read_line(answer: Any) -> list[list[float]]:
    try:
        line = np.array(answer["routes"][0]["geometry"]["coordinates"], np.float64)
        if line.ndim == 2 and line.shape[1] == 2 and (np.abs(line) <= (180, 90)).all():
            return list(line.tolist())
    except (LookupError, TypeError, ValueError):
        pass
    raise RoadServerError("The road server's answer holds no route.")


def _read_block(answer: Any, shape: tuple[int, int]) -> tuple[Floats, Floats, Floats]:
    try:
        metres, seconds = (
            np.array(answer[key], np.float64).reshape(shape) for key in ("distances", "durations")
        )
        snaps = np.array([end["distance"] for end in answer["sources"]], np.float64).reshape(
            shape[0]
        )
    except (LookupError, TypeError, ValueError):
        raise RoadServerError("The road server's answer holds no table of distances.") from None
    least, most = np.fmin(metres, seconds), np.fmax(metres, seconds)
    if (most > MAX_NUMBER).any() or ((least < 0).any() and not _is_rounding(answer, least)):
        raise RoadServerError(
            "The road server answered with distances or times below zero, or beyond all measure. "
            "Its map has to be prepared again."
        )
    return metres, seconds, snaps


def _is_rounding(answer: Any, least: Floats) -> bool:
    try:
        starts, ends = (
            np.array([end["location"] for end in answer[side]], np.float64)
            for side in ("sources", "destinations")
        )
        apart = 1000 * great_circle_km(starts[:, None], ends[None, :])
        return bool(np.nanmin(least) > -SLACK and apart[least < 0].max() < SLACK)
    except (LookupError, TypeError, ValueError):
        return False


def _ask(
    ask: Ask,
    service: str,
    points: Sequence[Sequence[float]],
    query: str,
    read: Callable[[Any], Value],
) -> Value:
    def checked(answer: Any) -> Value:
        if (code := answer["code"]) != "Ok":
            kind = _TooBigError if code == "TooBig" else RoadServerError
            reason = f"{str(code)[:40]}, {str(answer.get('message'))[:200]}"
            raise kind(f"The road server refused: {reason}.")
        return read(answer)

    place = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
    value: Value = ask(f"/{service}/v1/driving/{place}?{query}".removesuffix("?"), checked)
    return value
