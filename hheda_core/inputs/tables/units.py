"""The units that headings name. By those of loads, stops and capacities find each other."""

import re
from functools import lru_cache

from hheda_core.inputs.tables.lexicon import CONTAINERS, VOLUMES, WEIGHTS
from hheda_core.inputs.tables.words import parts_of, words_of

_IN_BRACKETS = re.compile(r"[(\[（]\s*([^\W\d_][^()\[\]（）]{0,23}?)\s*[)\]）]")
_MEASURES = {
    "".join(words_of(word)): measure
    for names, measure in (
        *((names, ("kg", size)) for names, size in WEIGHTS.items()),
        *((names, ("l", size)) for names, size in VOLUMES.items()),
        *((names, (names.split()[0], 1.0)) for names in CONTAINERS),
    )
    for word in names.split()
}
LOAD_UNITS = ("kg", "t", "lb", "l", "m3", *(names.split()[0] for names in CONTAINERS))


@lru_cache(maxsize=1024)
def measure(unit: str) -> tuple[str, float]:
    """What a unit measures, and how much of that it is: "chilled t" is 1,000 of "chilled kg"."""
    words = [part.text for part in parts_of(unit.lower())]
    known = next((word for word in reversed(words) if word in _MEASURES), None)
    if known is None:
        return " ".join(words_of(unit.lower())).removesuffix("s"), 1.0
    base, size = _MEASURES[known]
    return " ".join([*(word for word in words if word not in _MEASURES), base]), size


@lru_cache(maxsize=1024)
def load_unit(text: str) -> str:
    """The last known one among its words, as it is spelt there."""
    found = [part.text for part in parts_of(text) if part.text in _MEASURES]
    spelt = (
        word for word in words_of(text) if found and word.rstrip("ens") == found[-1].rstrip("ens")
    )
    return next(spelt, "".join(found[-1:]))


def named_unit(heading: str) -> str:
    """A known unit with what sets its load apart, or whatever else stands in brackets."""
    found = _IN_BRACKETS.search(heading[:200])
    inside = parts_of(found[1]) if found else ()
    is_a_unit = all(not part.meanings or part.meanings & {"unit", "climate"} for part in inside)
    if found and is_a_unit and (load_unit(found[1]) or not load_unit(heading)):
        return " ".join([*_climates(heading.replace(found[0], "")), found[1].lower()])
    return " ".join([*_climates(heading), load_unit(heading)]).strip()


def _climates(heading: str) -> list[str]:
    return [part.text for part in parts_of(heading) if "climate" in part.meanings]
