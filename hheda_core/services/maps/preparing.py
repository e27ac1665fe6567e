"""The part of a map that a day needs, made ready for OSRM."""

import hashlib
import json
from itertools import product
from pathlib import Path

import numpy as np

from hheda_core.errors import MapError
from hheda_core.model.arrays import Floats
from hheda_core.services.maps import cache, engine
from hheda_core.services.maps.cache import Making, Step
from hheda_core.services.maps.files import MapFile
from hheda_core.system.settings import cores

CELL, LEAST_MARGIN, WIDER_CELLS = 0.1, 0.03, 3
"""In degrees. A cut has each road within a cell of a stop, and serves later stops well inside it.

Main roads reach further, for the way between towns and round lakes.
"""


def ready(digest: str, points: Floats) -> Path | None:
    """It needs no file. Raises MapError where there is no OSRM."""
    needed = _cells(points, LEAST_MARGIN)
    for folder in cache.kept(f"{digest}-{engine.version()}-"):
        if needed <= set(map(tuple, json.loads((folder / "area.json").read_bytes())["cells"])):
            return cache.used(folder)
    return None


def begin(file: MapFile, points: Floats, may_retry: bool = True) -> Making:
    cells = sorted(_cells(points, CELL))
    low, high = (end(cells, axis=0) for end in (np.min, np.max))
    wide = [*(low - WIDER_CELLS).tolist(), *(high + WIDER_CELLS).tolist()]
    area = json.dumps({"cells": cells, "wide": wide})

    def cut(folder: Path) -> None:
        (folder / "area.json").write_text(area)
        if cache.run(engine.script("cut", file.path), folder, file).split()[-1] == "0":
            raise holds_none(file)

    def osrm(title: str, program: str, seconds_a_megabyte: float, *arguments: str) -> Step:
        command = [engine.part(program), "--threads", str(cores()), *arguments]
        return Step(
            title,
            lambda folder: cache.run(command, folder, file),
            lambda folder: 1 + seconds_a_megabyte * (folder / "map.osm.pbf").stat().st_size / 1e6,
        )

    name = f"{file.digest}-{engine.version()}-{hashlib.sha256(area.encode()).hexdigest()[:12]}"
    profile = "--profile", engine.part("car.lua")
    steps = (
        Step("cutting out the stops' surroundings", cut, lambda _: 2 + file.size / 4e6),
        osrm("reading the streets", "osrm-extract", 1.5, *profile, "map.osm.pbf"),
        osrm("dividing them up", "osrm-partition", 0.7, "map.osrm"),
        osrm("timing them", "osrm-customize", 0.4, "map.osrm"),
    )
    return cache.make(name, steps, may_retry)


def holds_none(file: MapFile) -> MapError:
    return MapError(
        f"None of these stops is on the map {file.name}. Get the map for them, or check that "
        "latitude and longitude are not swapped."
    )


def _cells(points: Floats, margin: float) -> set[tuple[int, int]]:
    around = points[:, None] + np.array(list(product((-margin, 0, margin), repeat=2)))
    around[..., 0] = (around[..., 0] + 180) % 360 - 180
    return set(map(tuple, np.floor(around / CELL).astype(int).reshape(-1, 2).tolist()))
