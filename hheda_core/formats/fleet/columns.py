"""Which column of a fleet holds what."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from hheda_core.formats.fleet import vocabulary
from hheda_core.formats.stops.contents import Column
from hheda_core.formats.stops.headings import compiled, says, words_of
from hheda_core.formats.stops.units import is_known_unit, named_unit
from hheda_core.formats.tables.rows import Row

CAPACITY = "capacity"
_IN_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_BY_CONTENT = {"start": "shift_start", "end": "shift_end"}
"""Headings such as "From" and "To" stand over places as well as over times."""


class Columns(NamedTuple):
    fields: dict[str, int]
    capacities: list[int]
    repeated: list[tuple[int, int]]
    """Pairs of columns with an equal claim to one field."""


@lru_cache(maxsize=4096)
def meanings(heading: str) -> tuple[tuple[int, str], ...]:
    """The fields that a heading could name, each with a rank: the lower, the surer."""
    spelt = re.sub(
        vocabulary.CURRENCY, " ", heading[:200].replace("/", " per "), flags=re.IGNORECASE
    )
    spelt = re.sub(
        r"(?i)^(max.*?) +(?:per|pro|par|por) +(?:day|shift|tag|jour|d[ií]a)\b", r"\1", spelt
    )
    forms = {heading, spelt, _IN_BRACKETS.sub(" ", spelt)}
    found = tuple(
        (rank, field)
        for field, patterns in vocabulary.HEADINGS.items()
        for rank, pattern in enumerate(patterns)
        if any(says(form, pattern) for form in forms)
    )
    return found or (((0, CAPACITY),) if _is_capacity(heading) else ())


def _is_capacity(heading: str) -> bool:
    around = compiled(vocabulary.AROUND_CAPACITY)
    bare = _IN_BRACKETS.sub(" ", heading)
    words = [word for word in words_of(bare) if not around.fullmatch(word)]
    rest = " ".join(word for word in words if not is_known_unit(word) and not word.isdigit())
    if not rest:
        return bool(named_unit(heading))
    return bool(compiled(vocabulary.CAPACITY).fullmatch(rest) or capacity_unit(heading, False))


def capacity_unit(heading: str, or_named: bool = True) -> str:
    """Also one that only its place marks as a unit, as in "capacity_trays"."""
    words = words_of(heading)
    follows = len(words) == 2 and words[0] in ("capacity", "kapazitat", "capacite", "capacidad")
    placed = words[1] if follows and words[1].isalpha() and not says(heading, r".* max\w*") else ""
    return (or_named and named_unit(heading)) or placed


def match_columns(headings: Sequence[str], rows: Sequence[Row]) -> Columns:
    held = [Column(rows, index) for index in range(len(headings))]
    claims = sorted(
        (not held[index].filled and not any(held[index].cells), rank, index, field)
        for index, heading in enumerate(headings)
        for rank, named in meanings(heading)
        if (field := _by_content(named, rank, held[index]))
    )
    found, ranks = Columns({}, [], []), {}
    for is_empty, rank, index, field in claims:
        if index in found.fields.values():
            continue
        if field == CAPACITY:
            found.capacities.append(index)
        elif field not in found.fields:
            found.fields[field], ranks[field] = index, rank
        elif field != "vehicle" and rank == ranks[field] and not is_empty:
            found.repeated.append((found.fields[field], index))
    found.capacities.sort()
    return found


def _by_content(field: str, rank: int, column: Column) -> str:
    if field in _BY_CONTENT and column.clocks:
        return _BY_CONTENT[field]
    if field == "break_minutes" and column.is_windows and not column.mostly(_is_length):
        return "break_window"
    if field == "shift" and column.filled and not column.mostly(re.compile(r"\d").search, 0.3):
        return ""
    if field == "shift" and column.filled and column.mostly(_is_length):
        return "max_hours"
    if field == "count" and rank and column.filled and not column.amounts:
        return ""
    return field


def _is_length(cell: str) -> bool:
    return bool(re.fullmatch(r"[\d.,:]+ ?[^\W\d]*\.?(?: ?\d+ ?[^\W\d]*)?", cell))
