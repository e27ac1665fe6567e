"""Places for addresses, from the houses of a map. Few maps have every house."""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import shapely

from hheda_core.errors import MapError
from hheda_core.model.addresses import Address, house_numbers, parse_address, plain_words
from hheda_core.model.geocodes import Match, Point, one_of
from hheda_core.services import OnProgress
from hheda_core.services.maps import cache, engine
from hheda_core.services.maps.cache import Step
from hheda_core.services.maps.files import MapFile

_DATABASE = "houses.sqlite"
_ON_STREET = "select places.* from streets join places using (street) where key = ?"


class _Place(NamedTuple):
    """A house, or without a number a stretch of road."""

    street: str
    number: str
    postcode: str
    towns: tuple[str, ...]
    """As the house names it, and as its outline is named. A name may be in two languages."""
    point: Point

    def match(self, doubt: str = "") -> Match:
        line = f"{self.street} {self.number}", f"{self.postcode} {next(iter(self.towns), '')}"
        found = ", ".join(filter(None, map(str.strip, line)))
        return Match("map", self.point, doubt, found[:200])  # type: ignore[arg-type]

    def has_number_of(self, wanted: Address) -> bool:
        """One building can have several, as in 5-7."""
        numbers = {self.number, *re.split("[-;,]", self.number)}
        lines = (parse_address(f"{self.street} {number}") for number in numbers)
        return bool(self.number) and any(
            sorted(one.numbers) == sorted(wanted.numbers) for one in lines
        )

    def is_in_area_of(self, wanted: Address) -> bool:
        """Silence is no agreement: most streets' names are in many towns."""
        areas = (frozenset(plain_words(f"{self.postcode} {town}")) for town in self.towns or [""])
        return any(a & wanted.area and not wanted.is_elsewhere(Address("", (), a)) for a in areas)


def look_up_all(
    file: MapFile, addresses: Iterable[str], on_progress: OnProgress
) -> dict[str, Match]:
    """Raises MapError."""
    name = f"{file.digest}-houses"
    step = Step("finding its houses", lambda to: _index(file, to), lambda _: 2 + file.size / 2e6)
    folder = next(cache.kept(name), None)
    folder = folder or cache.make(name, [step]).awaited("Reading the map's addresses", on_progress)
    try:
        with closing(sqlite3.connect(cache.used(folder) / _DATABASE)) as database:
            towns = _Towns(database)

            @lru_cache(maxsize=200)
            def on_street(key: str) -> list[_Place]:
                return list(towns.places(database.execute(_ON_STREET, [key]).fetchall()))

            return {
                text: _judged(text, on_street(parse_address(text).street)) for text in addresses
            }
    except (sqlite3.Error, shapely.errors.ShapelyError):
        cache.drop(folder)
        raise MapError("The map's addresses could not be read from the cache. Ask again.") from None


def _judged(text: str, places: list[_Place]) -> Match:
    wanted = parse_address(text)
    if not (wanted.street and places):
        return Match("map", None, "none")
    here = [place for place in places if place.is_in_area_of(wanted)] if wanted.area else places
    houses = [place for place in here or places if place.has_number_of(wanted)]
    if not here:
        return (houses or places)[0].match("other")
    # Without a town, the house that is meant may be one that the map lacks.
    is_anywhere = not wanted.area and len({place.towns[-1:] for place in here} - {()}) > 1
    if houses:
        return one_of([house.match("several" if is_anywhere else "") for house in houses])
    nearest = min(here, key=lambda place: abs(_count(place.number, 10**6) - _count(text, 0)))
    return nearest.match("several" if is_anywhere else "street")


def _count(text: str, otherwise: int) -> int:
    digits = re.match(r"\d{1,5}", "".join(house_numbers(text)[-1:]))
    return int(digits[0]) if digits else otherwise


class _Towns:
    def __init__(self, database: sqlite3.Connection) -> None:
        rows = database.execute("select name, outline from towns order by level").fetchall()
        self._names = [name for name, _ in rows]
        self._outlines = shapely.from_wkb([outline for _, outline in rows])
        shapely.prepare(self._outlines)

    def places(self, rows: list[tuple[str, str, str, str, float, float]]) -> Iterator[_Place]:
        """Each with the smallest town that holds it."""
        points = shapely.STRtree([shapely.Point(row[4:]) for row in rows])
        towns, held = points.query(self._outlines, "intersects") if self._names else ((), ())
        town_of = {row: self._names[town] for town, row in sorted(zip(towns, held, strict=True))}
        for at, (street, number, postcode, town, lon, lat) in enumerate(rows):
            names = filter(None, re.split(" - | ?/ ?|;", f"{town};{town_of.get(at, '')}"))
            yield _Place(street, number, postcode, tuple(names), (round(lon, 6), round(lat, 6)))


def _index(file: MapFile, folder: Path) -> None:
    cache.run(engine.script("index_houses", file.path), folder, file)
    try:
        with closing(sqlite3.connect(folder / _DATABASE)) as database, database:
            database.create_function("key_of", 1, lambda name: parse_address(f"{name} 1").street)
            database.execute(
                "create table streets as select street, key_of(street) as key "
                "from (select distinct street from places)"
            )
            database.execute("create index by_key on streets (key)")
    except sqlite3.Error as error:
        raise OSError(0, str(error)) from None
