"""Which column of a stop list holds what, told from its heading."""

import re
import unicodedata
from collections.abc import Container, Mapping, Sequence
from functools import cache, lru_cache

from hheda_core.formats.stops import vocabulary
from hheda_core.formats.tables.times import TIME_UNITS, time_unit
from hheda_core.model.stops import STOP_FIELDS

FIELDS = {
    "id": "Id",
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "coordinates": "Both coordinates",
    "x": "x on a plane",
    "y": "y on a plane",
    "delivery": "Delivery",
    "pickup": "Pickup",
    "opens": "Window opens",
    "closes": "Window closes",
    "window": "Whole window",
    "service": "Service time",
    "depot": "Depot, or type of stop",
    "date": "Date",
}
FIELDS |= {
    field.heading: field.heading.replace("_", " ").capitalize()
    for field in STOP_FIELDS
    if field.heading not in FIELDS
}
WHEREABOUTS = {
    "address": "Address",
    "street": "Street",
    "house": "House number",
    "postcode": "Postcode",
    "town": "Town",
    "region": "State or region",
    "country": "Country",
    "customer": "Customer's id",
}
"""They help to place a stop, and no search reads them."""
FIELDS |= WHEREABOUTS
POSITIONS = (("lat", "lon"), ("x", "y"), ("coordinates",))

_LOAD_UNITS = "|".join([*vocabulary.LOAD_UNITS, vocabulary.COUNTED_UNITS])
_NOISE = (
    rf"{'|'.join(TIME_UNITS.values())}|{_LOAD_UNITS}|hh|mm|ss|deg|degrees?|dd|wgs|84|wgs84|gps|km"
    r"|in|of|the|de|du|di|optional|required|local|单位|度"
)


def _plain(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return unicodedata.normalize("NFC", "".join(letters))


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    """For the words of `words_of`, joined by spaces or not."""
    return re.compile(re.sub(r" \??", " ?", _plain(pattern)))


def words_of(heading: str) -> list[str]:
    """Lower case, without accents or signs, camelCase taken apart."""
    gap = r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)|(?<=[一-鿿])(?=[!-~])|(?<=[!-~])(?=[一-鿿])"
    letters = re.sub(gap, " ", _plain(heading[:200].replace("№", "#"))).replace("#", " no ")
    return re.findall(r"[^\W_]+", letters.lower())


def says(heading: str, pattern: str) -> bool:
    """Whether the whole of it, but for its units, fits."""
    return any(map(compiled(pattern).fullmatch, _forms(heading)))


def mentions(heading: str, pattern: str) -> bool:
    return bool(compiled(pattern).search(" ".join(words_of(heading))))


@lru_cache(maxsize=4096)
def _forms(heading: str) -> tuple[str, str, str]:
    """Without units, without anything in brackets, and whole."""
    whole, noise = words_of(heading), compiled(_NOISE)
    bare = words_of(re.sub(r"[(\[].*?[)\]]", " ", unicodedata.normalize("NFKC", heading[:200])))
    quiet, quiet_and_bare = (
        " ".join(word for word in words if not noise.fullmatch(word)) for words in (whole, bare)
    )
    return quiet, quiet_and_bare, " ".join(whole)


def same_heading(one: str, other: str) -> bool:
    return one == other or (bool(words_of(one)) and words_of(one) == words_of(other))


def load_unit(heading: str) -> str:
    return next((word for word in words_of(heading) if re.fullmatch(_LOAD_UNITS, word)), "")


def candidates(heading: str) -> list[tuple[int, str]]:
    """The fields that a heading could name, each with a rank: the lower, the surer."""
    if _forms(heading)[1] == "stop":  # "Stop (min)" is a time, "Stop" a name
        return [(2, "service" if time_unit(words_of(heading)) else "name")]
    found = []
    for field in FIELDS:
        patterns = vocabulary.HEADINGS.get(field, [field.replace("_", " ")])
        ranks = (rank for rank, pattern in enumerate(patterns) if says(heading, pattern))
        if (rank := next(ranks, None)) is not None:
            found.append((rank + 5 * (field == "customer"), field))
    return found


def could_name(heading: str, field: str) -> bool:
    return any(field == named for _, named in candidates(heading))


def match_columns(
    headings: Sequence[str], given: Mapping[str, int], unfit: Container[tuple[int, str]] = ()
) -> dict[str, int]:
    """Field to column. `given` stands; the other fields take the surest heading left.

    `unfit` holds the columns and fields that do not go together, whatever the heading says.
    """
    columns = dict(given)
    # Of "Quantity" and "Weight (kg)", the delivery is the one in the pickup's unit.
    pickup_units = {load_unit(h) for h in headings if (0, "pickup") in candidates(h)} - {""}
    ranked = sorted(
        (rank - 0.5 * (field == "delivery" and load_unit(heading) in pickup_units), index, field)
        for index, heading in enumerate(headings)
        for rank, field in candidates(heading)
        if (index, field) not in unfit
    )
    for _, index, field in ranked:
        if field not in columns and index not in columns.values():
            columns[field] = index
    for parts, rivals in (
        (("lat", "lon"), ("coordinates", "x", "y")),
        (("coordinates",), ("x", "y")),
        (("opens", "closes"), ("window",)),
    ):
        if all(part in columns for part in parts):
            chosen = any(r in given for r in rivals) and not any(p in given for p in parts)
            for field in parts if chosen else rivals:
                columns.pop(field, None)
    for one, other in (("lat", "lon"), ("lon", "lat")):
        # Whoever says that x is the longitude means that y is the latitude.
        if one in given and other not in columns and ("x" in columns) != ("y" in columns):
            columns[other] = columns.pop("x" if "x" in columns else "y")
    return columns
