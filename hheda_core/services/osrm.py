"""Road distances, travel times and street geometry from an OSRM server."""

import contextlib
import hashlib
import json
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import requests
from requests.adapters import HTTPAdapter, Retry

from hheda_core.errors import RoadServerError
from hheda_core.folders import cache_folder, write_atomically
from hheda_core.model.arrays import Flags, Floats
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Tables
from hheda_core.wording import listed

BLOCK = 100
"""A server as installed refuses tables of more than 100 × 100."""
FARTHEST_SNAP_METRES = 500
TIMEOUT_SECONDS = (3.0, 20.0)
CACHE_SECONDS = 24 * 3600


class _TooBigError(RoadServerError):
    pass


def with_roads(
    instance: Instance, url: str, on_progress: Callable[[float], object] | None = None
) -> Instance:
    if not instance.geographic or instance.coordinates is None:
        raise RoadServerError("A road server needs stops with latitude and longitude.")
    _drop_stale_answers()
    block = BLOCK
    while True:
        try:
            metres, seconds, snaps = _ask_in_blocks(url, instance.coordinates, block, on_progress)
            break
        except _TooBigError:
            if (block := block // 2) < 5:
                raise
    if faults := _unusable_stops(instance, np.isnan(metres + seconds), snaps):
        raise RoadServerError(*faults)
    # OSRM can answer a little below zero for two stops on one stretch of road.
    km, minutes = (t.clip(0).round(4) for t in (metres / 1000, seconds / 60))
    return replace(instance, travel=Tables(km, minutes, "osrm"), distance_unit="km")


@lru_cache(maxsize=2000)
def street_line(url: str, points: tuple[tuple[float, float], ...]) -> Floats:
    """(longitude, latitude) rows along the streets through `points`."""
    line: list[list[float]] = []
    for start in range(0, len(points) - 1, BLOCK - 1):
        query = "overview=full&geometries=geojson&continue_straight=false"
        answer = _ask(url, "route", points[start : start + BLOCK], query)
        try:
            line += answer["routes"][0]["geometry"]["coordinates"]
        except (LookupError, TypeError):
            raise RoadServerError("The road server's answer holds no route.") from None
    return np.array(line, np.float64)


def _ask_in_blocks(
    url: str, points: Floats, block: int, on_progress: Callable[[float], object] | None
) -> tuple[Floats, Floats, Floats]:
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
        answer = _ask(url, "table", starts + ends, query)
        try:
            for table, key in ((metres, "distances"), (seconds, "durations")):
                table[rows, columns] = np.array(answer[key], np.float64).reshape(
                    len(starts), len(ends)
                )
            snaps[rows] = [source["distance"] for source in answer["sources"]]
        except (LookupError, TypeError, ValueError):
            raise RoadServerError("The road server's answer holds no table of distances.") from None
        if on_progress:
            on_progress(done / len(blocks) ** 2)
    return metres, seconds, snaps


def _unusable_stops(instance: Instance, no_road: Flags, snaps: Floats) -> list[str]:
    # The server moves a point to the nearest road however far that is, and says so only here.
    off_map = np.flatnonzero(snaps > FARTHEST_SNAP_METRES).tolist()
    if off_map:
        names = [f"{instance.label(stop)} ({snaps[stop] / 1000:,.1f} km)" for stop in off_map]
        return [
            f"These stops are off the road server's map, that far from its nearest road: "
            f"{listed(names, 30)}. Correct their coordinates, or remove them."
        ]
    if not no_road.any():
        return []
    gaps = no_road.sum(axis=0) + no_road.sum(axis=1)
    cut_off = np.flatnonzero(gaps > gaps.min() if gaps.max() > gaps.min() else gaps > 0).tolist()
    names = [instance.label(stop) for stop in cut_off]
    return [
        f"No road leads to or from these stops: {listed(names, 30)}. "
        "Move them to a public road, or remove them."
    ]


def _ask(url: str, service: str, points: Sequence[Sequence[float]], query: str) -> Any:
    place = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
    address = f"{url.rstrip('/')}/{service}/v1/driving/{place}?{query}"
    kept = _answers_folder() / f"{hashlib.sha256(address.encode()).hexdigest()[:32]}.json"
    with contextlib.suppress(OSError, ValueError):
        if time.time() - kept.stat().st_mtime < CACHE_SECONDS:
            return json.loads(kept.read_bytes())
    response = _fetch(address)
    try:
        answer = response.json()
        code = answer["code"]
    except (ValueError, LookupError, TypeError):
        raise RoadServerError(
            f"The road server answered with status {response.status_code}, and not as OSRM does. "
            "Check its address."
        ) from None
    if code != "Ok":
        kind = _TooBigError if code == "TooBig" else RoadServerError
        raise kind(f"The road server refused: {code}, {str(answer.get('message'))[:200]}.")
    with contextlib.suppress(OSError):
        write_atomically(kept, response.content)
    return answer


def _fetch(address: str) -> requests.Response:
    retry = Retry(
        total=2,
        backoff_factor=0.3,
        status_forcelist=(429, 500, 502, 503, 504),
        raise_on_status=False,
        respect_retry_after_header=False,
    )
    try:
        if (scheme := urlsplit(address).scheme) not in ("http", "https"):
            raise RoadServerError("The road server's address must begin with http:// or https://.")
        with requests.Session() as session:
            session.mount(f"{scheme}://", HTTPAdapter(max_retries=retry))
            return session.get(address, timeout=TIMEOUT_SECONDS, allow_redirects=False)
    except (requests.RequestException, ValueError):
        # Without the address: it may hold a password, and visitors read this.
        raise RoadServerError(
            "The road server did not answer in three tries. Check that it is running."
        ) from None


def _answers_folder() -> Path:
    return cache_folder() / "roads"


def _drop_stale_answers() -> None:
    with contextlib.suppress(OSError):
        for path in _answers_folder().iterdir():
            if time.time() - path.stat().st_mtime > CACHE_SECONDS:
                path.unlink()
