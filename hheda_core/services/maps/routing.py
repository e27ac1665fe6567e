"""A car's distances, times and lines between stops, on the streets of a map."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from hheda_core.errors import MapError
from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Streets
from hheda_core.services import OnProgress, osrm
from hheda_core.services.maps import cache, engine, files, preparing
from hheda_core.services.maps.cache import Making
from hheda_core.services.maps.files import MapFile
from hheda_core.wording import listed

NOTED_METRES, OFF_THE_MAP_METRES = 150, 5000
_BEYOND_THE_BOX = 0.02
"""Degrees. Roads go on a little past a map's edge."""
_TITLE = "Preparing the map"


class Gap(NamedTuple):
    """Between a stop and the road where OSRM has put it."""

    stop: int
    metres: float
    to_any_road: float
    """It is less where the stop's own road leads nowhere."""


class ByCar(NamedTuple):
    km: Floats
    minutes: Floats
    """In whole hundredths."""
    gaps: list[Gap]


def _day_on(instance: Instance, file: MapFile, _on_progress: OnProgress) -> tuple[str, bytes]:
    return file.digest, np.asarray(instance.coordinates).tobytes()


# Most edits of a day move no stop.
@cached(LRUCache(10**7, lambda found: found.km.size + 10**4), _day_on, threading.Lock())
def by_car(instance: Instance, file: MapFile, on_progress: OnProgress) -> ByCar:
    """Raises MapError."""
    points = np.asarray(instance.coordinates)
    _check_box(instance, file)
    folder = preparing.ready(file.digest, points)
    folder = folder or preparing.begin(file, points).awaited(_TITLE, on_progress)
    measuring = on_progress and partial(on_progress, "Measuring the way between the stops")
    with _engine(folder) as ask:
        metres, seconds, snaps = osrm.tables(ask, points, engine.BLOCK, measuring)
        gaps = [
            Gap(stop, snaps[stop], osrm.metres_to_any_road(ask, points[stop]))
            for stop in np.flatnonzero(snaps > NOTED_METRES).tolist()
        ]
    cut_off = osrm.cut_off(np.isnan(metres + seconds))
    _check_gaps(instance, file, gaps + [Gap(stop, np.inf, 0) for stop in cut_off])
    return ByCar((metres / 1000).clip(0).round(4), (seconds / 60).clip(0).round(2), gaps)


def prepared(streets: Streets, points: Floats, *paths: str) -> Path | Making:
    """For the lines of a run, whose map may be at one of `paths`. Raises MapError."""
    if folder := preparing.ready(streets.digest, points):
        return folder
    if file := files.found(streets.digest, *paths):
        return preparing.begin(file, points, may_retry=False)  # each draw of a page asks
    raise MapError(f"The map of this run, {streets.name}, is not on this machine.")


def lines(
    source: Path | Making, routes: Sequence[Floats], on_progress: OnProgress = None
) -> list[Floats]:
    """Along the streets through each route's points. Raises MapError."""
    with _engine(
        source if isinstance(source, Path) else source.awaited(_TITLE, on_progress)
    ) as ask:
        return [osrm.line_through(ask, points.tolist()) for points in routes]


@contextmanager
def _engine(folder: Path) -> Iterator[osrm.Ask]:
    try:
        with engine.serving(folder) as ask:
            yield ask
    except engine.BrokenError:
        cache.drop(folder)
        raise MapError("OSRM failed on the prepared map. Try again: it is prepared anew.") from None


def _check_box(instance: Instance, file: MapFile) -> None:
    """Before the minutes that a large map takes."""
    if file.box:
        points, (low, high) = np.asarray(instance.coordinates), np.reshape(file.box, (2, 2))
        outside = ((points < low - _BEYOND_THE_BOX) | (points > high + _BEYOND_THE_BOX)).any(axis=1)
        gaps = [Gap(stop, np.inf, np.inf) for stop in np.flatnonzero(outside).tolist()]
        _check_gaps(instance, file, gaps)


def _check_gaps(instance: Instance, file: MapFile, gaps: list[Gap]) -> None:
    near = osrm.FARTHEST_SNAP_METRES
    off = [instance.label(gap.stop) for gap in gaps if gap.to_any_road > OFF_THE_MAP_METRES]
    if len(off) == len(instance.ids):
        raise preparing.holds_none(file)
    far = [
        gap_text(instance, gap.stop, gap.to_any_road)
        for gap in gaps
        if near < gap.to_any_road <= OFF_THE_MAP_METRES
    ]
    apart = [
        instance.label(gap.stop)
        for gap in gaps
        if gap.to_any_road <= near and gap.metres > OFF_THE_MAP_METRES
    ]
    faults = {
        f"Off the map {file.name}: {listed(off, 30)}. Correct the coordinates, or get a map that "
        "holds all the stops.": off,
        f"Over {near} m from any road of the map {file.name}: {listed(far, 30)}. Put each where a "
        "van can stop, or remove it.": far,
        f"On an island, or on roads that the map {file.name} does not join to the rest: "
        f"{listed(apart, 30)}. Put each at the ferry or the gate, or remove it.": apart,
    }
    if any(faults.values()):
        raise MapError(*(text for text, stops in faults.items() if stops))


def gap_text(instance: Instance, stop: int, metres: float) -> str:
    far = f"{metres / 1000:.1f} km" if metres >= 1000 else f"{10 * np.ceil(metres / 10):.0f} m"
    return f"{instance.label(stop)} ({far} off)"
