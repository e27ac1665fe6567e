"""The units of loads, by which a stop list's columns and a fleet's capacities find each other."""

import re
from functools import lru_cache

from hheda_core.formats.stops.headings import compiled, load_unit, words_of
from hheda_core.formats.stops.vocabulary import CONTAINERS, LOAD_UNITS
from hheda_core.formats.tables.times import time_unit

_IN_BRACKETS = re.compile(r"[(\[（]\s*([^\W\d_][^()\[\]（）]{0,23}?)\s*[)\]）]")
_NO_UNIT = r"optional|required|total|max|approx|ca|net|gross|in|out|units?|qty|number|no"


@lru_cache(maxsize=1024)
def measure(unit: str) -> tuple[str, float]:
    """What a unit measures, and how much of that it is."""
    plain = " ".join(words_of(unit.lower()))
    for names, known in LOAD_UNITS.items():
        if compiled(names).fullmatch(plain):
            return known
    counted = (name for name, names in CONTAINERS.items() if compiled(names).fullmatch(plain))
    return next(counted, plain.removesuffix("s")), 1.0


def is_known_unit(word: str) -> bool:
    return measure(word)[0] in ("kg", "l", *CONTAINERS)


def named_unit(heading: str) -> str:
    """A known one anywhere in a heading, or whatever stands in its brackets."""
    found = _IN_BRACKETS.search(heading[:200])
    inside = found[1] if found else ""
    if known := load_unit(heading) or next(filter(is_known_unit, words_of(heading)), ""):
        return inside if not load_unit(heading) and is_known_unit(inside) else known
    is_none = re.fullmatch(_NO_UNIT, inside.lower()) or time_unit(words_of(inside))
    return "" if is_none else inside
