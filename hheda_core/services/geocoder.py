"""Places for addresses, from a Nominatim server."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any
from urllib.parse import urlsplit

import numpy as np
from geopy.adapters import BaseSyncAdapter
from geopy.extra.rate_limiter import RateLimiter
from geopy.geocoders import Nominatim
from pydantic import BaseModel, Field, TypeAdapter

from hheda_core.errors import GeocoderError
from hheda_core.model.addresses import house_numbers, without_flat
from hheda_core.model.geocodes import Match
from hheda_core.model.travel import great_circle_km
from hheda_core.services.address_check import (
    contradicts,
    names_landmark,
    town_of,
    without_postcodes,
)
from hheda_core.services.client import USER_AGENT, Service


class _RequestError(GeocoderError):
    pass


SERVICE = Service(
    "The address server", "Nominatim", GeocoderError, _RequestError, "addresses", 7 * 24 * 3600
)
FAILURES_IN_A_ROW = 3
"""After so many, the server is asked whether it works at all."""
SAME_PLACE_KM = 0.25
LONGEST_ADDRESS = 300
_STREET, _BUILDING = 26, 30
"""Nominatim's ranks: a town or area is below the first, and a landmark has the second too."""
_NO_BUILDINGS = ("highway", "railway", "public_transport", "natural", "waterway")


class _Result(BaseModel):
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)
    place_rank: int | None = None
    """Left out by servers before 4.3."""
    category: str = Field("", alias="class")
    display_name: str = ""
    address: dict[str, str] = {}

    @property
    def numbers(self) -> set[str]:
        """One building can have several, as in 5-7."""
        return set(
            re.findall(r"\d+[a-z]*", self.address.get("house_number", "").lower().replace(" ", ""))
        )

    @property
    def rank(self) -> int:
        by_parts = _BUILDING if self.numbers else _STREET if "road" in self.address else 0
        return by_parts if self.place_rank is None else self.place_rank

    @property
    def is_building(self) -> bool:
        return self.rank >= _BUILDING and self.category not in _NO_BUILDINGS

    def has_number_of(self, address: str) -> bool:
        """That in Avenue du 8 Mai is no house's."""
        wanted = Counter(house_numbers(without_postcodes(address, self.address)[0]))
        of_the_road = Counter(house_numbers(self.address.get("road", "")))
        return bool(self.numbers & set(wanted - of_the_road))

    def match(self, doubt: Any) -> Match:
        """With the postcode and the town, which may be what differs."""
        area = self.address.get("postcode", ""), town_of(self.address)
        name = ", ".join(dict.fromkeys(filter(None, [*self.display_name.split(", ")[:4], *area])))
        return Match("server", (self.lon, self.lat), doubt, name[:200])


_RESULTS = TypeAdapter(list[_Result])


def look_up_all(
    url: str, per_second: float, addresses: Iterable[str]
) -> Iterator[tuple[str, Match]]:
    """Raises GeocoderError for a fault of the server's, but not for one of a single address."""
    failures = 0
    for address in addresses:
        try:
            match, failures = look_up(url, per_second, address), 0
        except _RequestError:
            match, failures = Match("server", None, "failed"), failures + 1
        if failures and failures % FAILURES_IN_A_ROW == 0:
            SERVICE.check(f"{_base(url)}/status")
        yield address, match


def look_up(url: str, per_second: float, address: str) -> Match:
    """Raises GeocoderError."""
    for query in dict.fromkeys(
        [address[:LONGEST_ADDRESS], without_flat(address)[:LONGEST_ADDRESS]]
    ):
        answer = _geocoder(url, per_second).geocode(
            query, exactly_one=False, limit=5, addressdetails=True
        )
        if answer:
            return _judged(query, _RESULTS.validate_python([place.raw for place in answer]))
    return Match("server", None, "none")


def _judged(address: str, places: list[_Result]) -> Match:
    """Nominatim gives the street for an unknown number, and the town for no street, unremarked."""
    agreeing = [place for place in places if not contradicts(address, place.address)]
    buildings = [place for place in agreeing if place.has_number_of(address)]
    is_numbered = house_numbers(without_postcodes(address, places[0].address)[0])
    if not is_numbered and all(place.is_building for place in places):
        agreeing = buildings = [p for p in places if names_landmark(address, p.address)]
    if not buildings:
        best = (agreeing or places)[0]
        is_street = bool(agreeing) and (best.rank < _BUILDING or best.category == "highway")
        return best.match("area" if best.rank < _STREET else "street" if is_street else "other")
    # The address fits a better result too, whose street merely lacks the number.
    towns = {town_of(place.address) for place in agreeing[: agreeing.index(buildings[0]) + 1]}
    points = np.array([(place.lon, place.lat) for place in buildings])
    are_apart = great_circle_km(points[0], points).max() > SAME_PLACE_KM
    return buildings[0].match("several" if are_apart or len(towns - {""}) > 1 else "")


class _Adapter(BaseSyncAdapter):  # type: ignore[misc]
    """Sends geopy's requests through the client that the road server has too."""

    def __init__(self, pace: Callable[[], object]) -> None:
        self._pace = pace

    def get_json(self, url: str, **_: object) -> Any:
        def sound(answer: Any) -> Any:
            return _RESULTS.dump_python(_RESULTS.validate_python(answer), by_alias=True)

        return SERVICE.ask(url, sound, self._pace)

    get_text = get_json


def _base(url: str) -> str:
    host, parts = SERVICE.host_of(url), urlsplit(url)
    return f"{parts.scheme}://{host}{parts.path.rstrip('/').removesuffix('/search')}"


@cache
def _geocoder(url: str, per_second: float) -> Any:
    """One for all visitors, so that they share the pace."""
    (scheme, domain), gap = _base(url).split("://", 1), 1 / per_second
    pace = RateLimiter(object, min_delay_seconds=gap, error_wait_seconds=gap)
    return Nominatim(
        domain=domain,
        scheme=scheme,
        user_agent=USER_AGENT,
        adapter_factory=lambda **_: _Adapter(pace),
    )
