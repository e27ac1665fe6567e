"""A map's file: whether it can be used, what tells it from others, and where it was last seen."""

import hashlib
import os
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from hheda_core.errors import MapError
from hheda_core.limits import MAX_MAP_BYTES
from hheda_core.system.folders import app_folder, cache_folder, maps_folder, write_atomically
from hheda_core.wording import size_text

_END = 2**20


class MapFile(NamedTuple):
    path: Path
    size: int
    digest: str
    box: tuple[float, float, float, float] | None
    """West, south, east and north, where its header has them."""

    @property
    def name(self) -> str:
        return self.path.name


def opened(path: str | os.PathLike[str]) -> MapFile:
    """Only its ends are read. Raises MapError."""
    try:
        whole = Path(path).expanduser().absolute()
        seen = whole.stat()
        if not whole.is_file():
            raise MapError(f"{path} is no file. Name a map that ends in .osm.pbf.")
        check_size(whole.name, seen.st_size)
        return _read(whole, seen.st_size, seen.st_mtime_ns)
    except (OSError, ValueError, RuntimeError) as error:
        if isinstance(error, MapError):
            raise
        why = getattr(error, "strerror", None) or "That is no path"
        raise MapError(
            f"The map {path} cannot be read: {why}. Name it where it is now, or get it again."
        ) from None


def check_size(name: str, size: int) -> None:
    if size > MAX_MAP_BYTES:
        raise MapError(
            f"The map {name} has {size_text(size)}, and the limit is {size_text(MAX_MAP_BYTES)}. "
            "Take a smaller region, or cut one out with osmium extract."
        )


def found(digest: str, *paths: str) -> MapFile | None:
    """Among these, or where it was last used, or among the maps that hheda has."""
    known = [*filter(None, paths)]
    with suppress(OSError):
        known.append(os.fsdecode(_note_of(digest).read_bytes()))
    for folder in (app_folder() / "sample_data", maps_folder()):
        known += map(str, folder.glob("*.osm.pbf"))
    for path in known:
        with suppress(MapError):
            if (file := opened(path)).digest == digest:
                return file
    return None


def damaged(name: str) -> MapError:
    return MapError(
        f"{name} is damaged, or no map in OpenStreetMap's PBF format (.osm.pbf). Get it again."
    )


@lru_cache(maxsize=64)
def _read(path: Path, size: int, _modified: int) -> MapFile:
    import osmium  # few commands need it

    with path.open("rb") as file:
        start = file.read(_END)
        file.seek(max(size - _END, 0))
        digest = hashlib.sha256(b"%d%b%b" % (size, start, file.read())).hexdigest()[:16]
    try:
        with osmium.io.Reader(osmium.io.File(str(path), "pbf"), osmium.osm.NOTHING) as reader:
            box = reader.header().box()
    except (RuntimeError, ValueError):
        raise damaged(path.name) from None
    with suppress(OSError):
        write_atomically(_note_of(digest), os.fsencode(path))
    if not box.valid():
        return MapFile(path, size, digest, None)
    low, high = box.bottom_left, box.top_right
    return MapFile(path, size, digest, (low.lon, low.lat, high.lon, high.lat))


def _note_of(digest: str) -> Path:
    return cache_folder() / "maps" / "paths" / digest
