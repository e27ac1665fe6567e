"""Maps to download, from Geofabrik. The region is chosen here, so no stop is sent anywhere."""

import hashlib
import re
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import requests
import shapely

from hheda_core.errors import MapError
from hheda_core.model.arrays import Floats
from hheda_core.services.client import TIMEOUT_SECONDS, USER_AGENT, Service
from hheda_core.services.maps.files import check_size
from hheda_core.system.folders import maps_folder, replacing
from hheda_core.wording import size_text

SERVICE = Service("The map server", "Geofabrik", MapError, MapError, "regions", 7 * 24 * 3600)
_SAFE = "Nothing of it was kept, and no other map was touched."


class Region(NamedTuple):
    name: str
    url: str
    size: int
    outline: Any

    def holds(self, points: Floats) -> bool:
        return bool(len(points) and self.outline.covers(shapely.MultiPoint(points)))

    @property
    def offer(self) -> str:
        return (
            f"The smallest map that holds these stops is {self.name}: {size_text(self.size)} from "
            f"{urlsplit(self.url).hostname}. Your stops are sent nowhere."
        )

    @property
    def path(self) -> Path:
        """Georgia is a country and a state, so the name has the folders too."""
        parts = urlsplit(self.url).path.removesuffix(".osm.pbf").removesuffix("-latest")
        return maps_folder() / f"{'-'.join(re.findall('[a-z0-9]+', parts.lower()))[-99:]}.osm.pbf"


def region_for(index: str, points: Floats) -> Region:
    """The smallest that holds them all. Raises MapError."""
    try:
        regions = SERVICE.ask(index, _read_index)
    except MapError as error:
        raise _unreachable(index, error) from None
    if not (holding := [region for region in regions if region.holds(points)]):
        raise MapError(
            "No region holds all these stops. Look for one that lies far off on the map, and "
            "check that latitude and longitude are not swapped."
        )
    region = min(holding, key=lambda region: region.outline.area)
    with _asking("HEAD", region.url) as answer:
        size = int(answer.headers["Content-Length"])
    check_size(f"of {region.name}, the smallest that holds all these stops,", size)
    return region._replace(size=size)


def download(region: Region, on_progress: Callable[[float], object]) -> Path:
    """To break it off, `on_progress` raises. Raises MapError."""
    try:
        region.path.parent.mkdir(parents=True, exist_ok=True)
        for part in region.path.parent.glob(".*.part"):  # of a hheda that was killed
            if part.stat().st_mtime < time.time() - 600:
                part.unlink()
        if (free := shutil.disk_usage(region.path.parent).free) < region.size:
            raise OSError(0, f"it needs {size_text(region.size)}, and {size_text(free)} are free")
        with replacing(region.path) as file:
            # A region is made anew each day, which may be during the download.
            digest, before, done = hashlib.md5(usedforsecurity=False), _checksum(region), 0
            for chunk in _chunks(region.url):
                file.write(chunk)
                digest.update(chunk)
                check_size(f"of {region.name}", done := done + len(chunk))
                on_progress(min(done / max(region.size, 1), 1))
            if digest.hexdigest() != before and digest.hexdigest() != _checksum(region):
                raise MapError(f"The map arrived damaged: its checksum differs. {_SAFE} Try again.")
    except OSError as error:
        raise MapError(
            f"The map cannot be saved in the data folder: {error.strerror}. {_SAFE} Make room, or "
            "set HHEDA_DATA_DIR."
        ) from None
    return region.path


def _chunks(url: str) -> Iterator[bytes]:
    with _asking("GET", url) as answer:
        yield from answer.iter_content(2**16)


def _checksum(region: Region) -> str:
    with _asking("GET", f"{region.url}.md5") as answer:
        return next(answer.iter_content(32), b"").decode()


@contextmanager
def _asking(method: str, url: str) -> Iterator[requests.Response]:
    headers = {"User-Agent": USER_AGENT, "Accept-Encoding": "identity"}
    try:
        with requests.request(
            method, url, headers=headers, timeout=TIMEOUT_SECONDS, stream=True
        ) as answer:
            answer.raise_for_status()
            yield answer
    except requests.HTTPError:
        raise MapError(
            f"The map server answered with status {answer.status_code}. {_SAFE} Try again later."
        ) from None
    except (requests.RequestException, KeyError, ValueError):
        raise MapError(f"The download broke off. {_SAFE} Try again.") from None


def _unreachable(index: str, error: MapError) -> MapError:
    why = error.faults[0].partition(". ")[0].rstrip(".")
    return MapError(
        f"{why}. Check this machine's way to {urlsplit(index).hostname}, or download the map "
        "there on another machine, and name its file."
    )


def _read_index(index: Any) -> list[Region]:
    """It has no sizes. A name may hold HTML, and a region may lack its outline."""
    regions = []
    for feature in index["features"]:
        with suppress(
            LookupError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError
        ):
            about, outline = feature["properties"], shapely.geometry.shape(feature["geometry"])
            name = " ".join(re.sub("<[^>]*>", " ", about["name"]).split())[:100]
            regions.append(Region(name, str(about["urls"]["pbf"]), 0, shapely.make_valid(outline)))
    if not regions:
        raise ValueError
    return regions
