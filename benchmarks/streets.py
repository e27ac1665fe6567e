"""Maps: how true and how quick their tables are, and how time and memory grow with their size."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import pandas as pd
import psutil
from osmium.osm import mutable

from benchmarks.common import print_table
from hheda_core import read_instance
from hheda_core.services.maps import files, houses, preparing

TILE_DEGREES = 0.3


def tables(folder: Path, scratch: Path) -> list[str]:
    """Each time is of a whole `hheda check`, with the start of Python."""
    town, stops = folder / "map.osm.pbf", pd.read_csv(folder / "stops.csv")
    random, row = np.random.default_rng(1), [folder.name]
    for count in (100, 100, 1000):
        some = stops.iloc[[0, *random.integers(1, len(stops), count)]][["name", "lat", "lon"]]
        some[["lat", "lon"]] += random.normal(0, 0.0005, (count + 1, 2))
        some.to_csv(scratch / "stops.csv", index=False)
        command = [
            sys.executable,
            "-m",
            "hheda_core",
            "check",
            scratch / "stops.csv",
            "--map",
            town,
        ]
        start = time.perf_counter()
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        row.append(f"{time.perf_counter() - start:.1f} s")
    km = read_instance(folder / "stops.csv", map=town).matrices()[0]
    known = pd.read_csv(folder / "km.csv", index_col=0).to_numpy()
    return [*row, f"{np.abs(km - known).sum() / known.sum():.3%}"]


def tiled(source: Path, side: int, target: Path) -> Path:
    """A larger map, of side × side copies."""
    one: Any
    with osmium.SimpleWriter(str(target), overwrite=True) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY):
            for tile, (east, north) in enumerate(product(range(side), repeat=2)):
                shift = tile * 10**10
                for one in osmium.FileProcessor(str(source), kind):
                    if one.is_node():
                        at = one.lon + east * TILE_DEGREES, one.lat - north * TILE_DEGREES
                        writer.add_node(mutable.Node(one, id=one.id + shift, location=at))
                    else:
                        refs = [node.ref + shift for node in one.nodes]
                        writer.add_way(mutable.Way(one, id=one.id + shift, nodes=refs))
    return target


def watched(is_done: Callable[[], bool], scratch: Path) -> list[str]:
    """The time, and the most memory and disk. Mapped files are no memory: the system frees them."""
    start, memory, disk = time.perf_counter(), 0, 0
    while not is_done():
        with suppress(psutil.Error, OSError):
            used = (child.memory_info() for child in psutil.Process().children(recursive=True))
            memory = max(memory, sum(one.rss - one.shared for one in used))
            disk = max(disk, sum(path.stat().st_size for path in scratch.rglob(".partial/*")))
        time.sleep(0.05)
    return [
        f"{time.perf_counter() - start:.1f} s",
        f"{memory / 1e6:,.0f} MB",
        f"{disk / 1e6:,.0f} MB",
    ]


def growth(folder: Path, side: int, everywhere: bool, scratch: Path) -> list[str]:
    path = scratch / f"{folder.name}-{side}.osm.pbf"
    file = files.opened(path if path.exists() else tiled(folder / "map.osm.pbf", side, path))
    points = np.asarray(read_instance(folder / "stops.csv").coordinates)
    shifts = product(range(side if everywhere else 1), repeat=2)
    points = np.vstack([points + np.array([x, -y]) * TILE_DEGREES for x, y in shifts])
    making = preparing.begin(file, points)
    figures = watched(making.result.done, scratch)
    kept = sum(part.stat().st_size for part in making.result.result().iterdir())
    cut = (making.result.result() / "map.osm.pbf").stat().st_size
    start = time.perf_counter()
    if not everywhere:
        houses.look_up_all(file, [], None)
    addresses = "" if everywhere else f"{time.perf_counter() - start:.1f} s"
    return [
        f"{file.size / 1e6:.0f} MB",
        f"{cut / 1e6:.1f} MB",
        *figures,
        f"{kept / 1e6:.0f} MB",
        addresses,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="streets/, with liechtenstein and porto_alegre")
    parser.add_argument("--sides", nargs="*", type=int, default=[1, 4, 7, 20], help="of tiled maps")
    flags = parser.parse_args()
    country, city = flags.folder / "liechtenstein", flags.folder / "porto_alegre"
    with tempfile.TemporaryDirectory() as name:
        scratch, os.environ["HHEDA_CACHE_DIR"] = Path(name), name
        headings = "Map", "First use, 100 stops", "Second use", "1,000 stops", "Off OSRM's table"
        print_table(headings, (tables(folder, scratch) for folder in (city, country)))
        cases = [(country, side, False) for side in flags.sides]
        cases += [(city, side, True) for side in flags.sides if 1 < side < 8]
        print_table(
            ("Map", "Its cut", "Preparing", "Memory", "Disk meanwhile", "Kept", "Addresses"),
            (growth(*case, scratch) for case in cases),
        )


if __name__ == "__main__":
    main()
