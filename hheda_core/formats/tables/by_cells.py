"""Columns that are known by their cells, where a heading says little or nothing."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, pairwise

from hheda_core.formats.tables.contents import Column
from hheda_core.formats.tables.fields import WINDOW, Columns, Holds
from hheda_core.formats.tables.lexicon import DEPOT_NAMES
from hheda_core.formats.tables.times import parse_date
from hheda_core.formats.tables.words import meanings_of, mentions

_WEEKDAY = re.compile(
    r"(?i)(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\.?|(mon|diens|donners|frei|sams)tag"
    r"|mittwoch|(lun|mar|mercre|jeu|vendre|same)di|lunes|martes|miércoles|jueves|viernes"
    r"|(周|星期)[一二三四五六日]"
)
_NO_OTHER_USE = {
    "remark",
    "aside",
    "cost",
    "money",
    "date",
    "driver",
    "vehicle",
    "route",
    "release",
}


@lru_cache(maxsize=4096)
def role_of(cell: str) -> str:
    """What a cell in a column of types calls its row, or ""."""
    text = cell.lower()
    if mentions(text, r"\bbase\b") and not mentions(text, r"\bdepot\b"):
        return "base"
    if mentions(text, rf"(?<![a-z])(?:{DEPOT_NAMES})(?![a-z])"):
        return "depot"
    if mentions(text, r"back haul|(?:re)?charg(?:er|ing)|充电"):
        return "other"
    meanings = meanings_of(text) & {"deliver", "collect"}
    return meanings.pop() if len(meanings) == 1 else ""


def _has_roles(column: Column) -> bool:
    kinds = {cell.lower() for cell in column.cells} - {""}
    are_letters = len(kinds) > 1 and kinds <= {"d", "c", "p", "l", "b", "lh", "bh", "depot"}
    return len(kinds) < 12 and (are_letters or any(map(role_of, kinds)))


def _is_days(column: Column) -> bool:
    return len(set(column.filled)) > 1 and not (column.clocks or column.mostly(parse_date))


def _counts_rows(column: Column) -> bool:
    """1, 2, 3, and perhaps from 1 again."""
    numbers = [int(cell) for cell in column.cells if re.fullmatch(r"[0-9]{1,9}", cell)]
    is_counting = all(now <= 1 or now == last + 1 for last, now in pairwise([0, *numbers]))
    return is_counting and 2 * len(numbers) > len(column.cells)


TYPES = Holds(_has_roles, _has_roles, True)
MARKS = Holds(lambda column: column.is_flags or _has_roles(column), lambda column: False)
DAYS = Holds(_is_days, lambda column: column.mostly(_WEEKDAY.fullmatch), True)
NEEDS = Holds(lambda column: column.is_flags or not column.amounts, lambda c: c.is_flags, True)
PLACES = Holds(
    lambda c: not (c.clocks or c.is_pairs or (c.is_flags and not c.amounts)),
    lambda c: not c.amounts,
)
VARIED = Holds(lambda column: len(set(column.filled) - {"0"}) > 1, lambda column: True)
WITH_A_NO = Holds(
    lambda c: any(cell.lower() in ("no", "n", "false", "0") for cell in c.cells), bool
)
NO_COUNT = Holds(lambda column: True, lambda column: not _counts_rows(column))
POSITIONS = Holds(lambda column: column.has_digits, lambda column: column.amounts)


def of_places(
    headings: Sequence[str], held: Sequence[Column], free: list[int], known: Columns
) -> Columns:
    found = dict(known)
    free = [at for at in free if not meanings_of(headings[at]) & _NO_OTHER_USE]
    if len(axes := {"x", "y"} & set(found)) == len(said := {"lat", "lon"} & set(found)) == 1:
        # Whoever says that x is the longitude means that y is the latitude.
        found["lat" if "lon" in said else "lon"] = found.pop(axes.pop())
    if not {"x", "y", "coordinates"} & set(found) and not {"lat", "lon"} <= set(found):
        found |= _position(held, free, found)
    free = [at for at in free if at not in found.values()]
    unknown = [at for at in free if not meanings_of(headings[at]) - {"filler"}]
    if not {"lat", "x", "coordinates", "address", "street"} & set(found):
        found |= _only("address", [at for at in free if held[at].is_addresses])
    if not {"id", "customer"} & set(found) and 0 in unknown and _could_be_ids(held[0]):
        found["id"] = 0
    if not {"name", "address", "customer"} & set(found):
        names = [at for at in unknown if at < 3 and at not in found.values() and held[at].is_words]
        found |= _only(
            "name", [at for at in names if len(set(held[at].cells)) > 0.7 * len(held[at].cells)][:1]
        )
    return found


def of_stops(
    headings: Sequence[str], held: Sequence[Column], free: list[int], known: Columns
) -> Columns:
    # Past an empty column may stand a table of vehicles, whose rows are not the stops'.
    gap = next(
        (at for at, h in enumerate(headings) if h.startswith("Column ") and not held[at].filled),
        len(held),
    )
    if any(meanings_of(heading) & {"capacity", "max", "vehicles"} for heading in headings[gap:]):
        known, free = (
            {name: at for name, at in known.items() if at < gap},
            [at for at in free if at < gap],
        )
    found = of_places(headings, held, free, known)
    if "origin" in found and not {"lat", "x", "coordinates", "address"} & set(known):
        del found["origin"]  # a round of collections has only the one place
    if "id" not in found and (at := found.get("customer")) is not None:
        own = list(filter(None, held[at].cells))
        if "date" in found or len(set(own)) == len(own) >= len(held[at].cells) - 1:
            found["id"] = at
    free = [at for at in free if at not in found.values()]
    found |= (
        _only("day", [at for at in free if _is_days(held[at]) and DAYS.shows(held[at])])
        if not {"day", "date"} & set(found)
        else {}
    )
    free = [at for at in free if not meanings_of(headings[at]) & _NO_OTHER_USE]
    if "window" not in found and not {"opens", "closes"} <= set(found):
        found |= _window(held, free, found)
    for name, test in (("service", lambda column: column.is_spans), ("type", _names_a_role)):
        if name not in found:
            found |= _only(name, [at for at in free if at not in found.values() and test(held[at])])
    return found


def of_traffic(
    _headings: Sequence[str], held: Sequence[Column], free: list[int], known: Columns
) -> Columns:
    ends = {} if {"from", "until", "period"} & set(known) else _window(held, free, {})
    names = {"opens": "from", "closes": "until", "window": "period"}
    found = known | {names[name]: at for name, at in ends.items()}
    is_bare = not known and len(held) == 3 and all(h.startswith("Column") for h in _headings)
    return {"from": 0, "until": 1, "factor": 2} if is_bare else found


def of_plan(
    headings: Sequence[str], held: Sequence[Column], free: list[int], known: Columns
) -> Columns:
    """Under a vague heading, only numbers that start at 0 or 1 are positions: not order numbers."""
    if is_timetable(headings):
        own = {"vehicle": "vehicle", "position": "position", "id": "stop", "event": "event"}
        return {own[heading]: at for at, heading in enumerate(headings[:4]) if heading in own}
    vague = [at for at in free if mentions(headings[at], r"^(order|stop|(stop )?(no|nr|number))$")]
    counting = [at for at in vague if {"0", "1"} & set(held[at].cells)]
    return _only("position", counting[:1]) | known


def is_timetable(headings: Sequence[str]) -> bool:
    """Our own, whatever columns of the user's follow."""
    return tuple(headings[:3]) in (("vehicle", "position", "id"), ("vehicle", "position", "event"))


def _only(name: str, columns: list[int]) -> Columns:
    return {name: columns[0]} if len(columns) == 1 else {}


def _names_a_role(column: Column) -> bool:
    kinds = {cell.lower() for cell in column.cells} - {""}
    is_few = len(kinds) <= min(4, len(column.cells) - 1) and all(len(kind) < 14 for kind in kinds)
    return is_few and (kinds == {"d", "p"} or bool({*map(role_of, kinds)} & {"depot", "collect"}))


def _could_be_ids(column: Column) -> bool:
    is_plain = column.is_words and not column.mostly(re.compile(r"\d").search, 0.5)
    is_short = all(re.fullmatch(r"[\w#/-]{1,40}", cell) for cell in column.cells)
    return column.is_distinct and is_short and not is_plain


def _position(held: Sequence[Column], free: list[int], known: Columns) -> Columns:
    degrees = [at for at in free if held[at].degrees]
    for given, other in (("lat", "lon"), ("lon", "lat")):
        if given in known:
            return _only(other, [at for at in degrees if abs(at - known[given]) == 1])
    sizes = {at: max(map(abs, held[at].degrees)) for at in degrees}
    # Loads in tonnes have as many decimals, but are small.
    pairs = [(a, b) for a, b in pairwise(degrees) if b == a + 1 and max(sizes[a], sizes[b]) > 3]
    if len(pairs) != 1:
        return _only("coordinates", [at for at in free if held[at].is_pairs])
    return dict(
        zip(("lon", "lat") if sizes[pairs[0][0]] > 90 else ("lat", "lon"), pairs[0], strict=True)
    )


def _window(held: Sequence[Column], free: list[int], known: Columns) -> Columns:
    ends = {name: known[name] for name in ("opens", "closes") if name in known}
    whole = [at for at in free if held[at].is_windows and WINDOW.shows(held[at])]
    if whole and not ends:
        return _only("window", whole)
    clocks = [at for at in free if held[at].clocks and not held[at].is_spans]
    found = [
        {"opens": first, "closes": second}
        for pair in combinations(sorted([*clocks[:8], *ends.values()]), 2)
        for first, second in (pair, pair[::-1])
        if held[first].comes_before(held[second])
    ]
    found = [pair for pair in found if ends.items() <= pair.items()]
    return found[0] if len(found) == 1 else {}
