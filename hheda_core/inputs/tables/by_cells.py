"""Columns that are known by their cells, where a heading says little or nothing."""

import re
from collections.abc import Callable
from itertools import combinations, pairwise

from hheda_core.inputs.tables import holds
from hheda_core.inputs.tables.contents import Column
from hheda_core.inputs.tables.fields import Draft
from hheda_core.inputs.tables.words import meanings_of, means, mentions

OF_THE_BOOKS = "books, money, cost, order date, order time"
"""In the heading of a column that is the office's business, and no driver's."""
OF_NO_USE = f"{OF_THE_BOOKS}, remark, aside, driver, vehicle, route"
_PLACES = ("lat", "x", "coordinates", "address", "street")


def of_places(draft: Draft) -> None:
    found, held = draft.columns, draft.held
    if len(axes := {"x", "y"} & set(found)) == len(said := {"lat", "lon"} & set(found)) == 1:
        # Whoever says that x is the longitude means that y is the latitude.
        found["lat" if "lon" in said else "lon"] = found.pop(axes.pop())
    if draft.lacks("x", "y", "coordinates") and (draft.lacks("lat") or draft.lacks("lon")):
        _position(draft)
    if draft.lacks(*_PLACES):
        _take_the_one(draft, "address", lambda column: column.is_addresses)
    unknown = [at for at in _free(draft) if not meanings_of(draft.headings[at]) - {"filler"}]
    if draft.lacks("id", "customer") and unknown[:1] == [0] and _could_be_ids(held[0]):
        found["id"] = unknown.pop(0)
    for at in (at for at in unknown if at < 3 and draft.lacks("name", "address", "customer")):
        if held[at].is_words and len(set(held[at].cells)) > 0.7 * len(held[at].cells):
            found["name"] = at


def of_stops(draft: Draft) -> None:
    found, held, headings = draft.columns, draft.held, draft.headings
    # Past an empty column may stand a table of vehicles, whose rows are not the stops'.
    gaps = (at for at, h in enumerate(headings) if h.startswith("Column ") and not held[at].filled)
    gap = next(gaps, len(held))
    is_beside = any(means(heading, "capacity, max, vehicles") for heading in headings[gap:])
    # A round of collections has only the one place, which is then no paired shipment's origin.
    for name, at in list(found.items()):
        is_origin = draft.lacks(*_PLACES) and means(headings[at], "lat, x, address")
        if (is_beside and at > gap) or (is_origin and name.startswith("unmodelled")):
            del found[name]
    draft.open -= set(range(gap, len(held))) if is_beside else set()
    of_places(draft)
    if draft.lacks("id") and not draft.lacks("customer"):
        own = list(filter(None, held[found["customer"]].cells))
        if "date" in found or len(set(own)) == len(own) >= len(held[0].cells) - 1:
            found["id"] = found["customer"]
    if draft.lacks("date"):
        _take_the_one(
            draft, "day", lambda column: holds.DAYS.allows(column) and holds.DAYS.shows(column)
        )
    _window(draft, "opens", "closes", "window")
    _take_the_one(draft, "service", lambda column: column.is_spans)
    _take_the_one(draft, "type", _names_a_role)


def of_traffic(draft: Draft) -> None:
    if all(heading.startswith("Column ") for heading in draft.headings) and len(draft.open) == 3:
        draft.columns |= {"from": 0, "until": 1, "factor": 2}
    _window(draft, "from", "until", "period")


def of_plan(draft: Draft) -> None:
    """Under a vague heading, only numbers that start at 0 or 1 are positions: not order numbers."""
    if is_timetable(draft.headings):
        own = {"vehicle": "vehicle", "position": "position", "id": "stop", "event": "event"}
        draft.columns = {own[h]: at for at, h in enumerate(draft.headings[:4]) if h in own}
    for at in _free(draft):
        is_vague = mentions(draft.headings[at], r"^(order|stop|(stop )?(no|nr|number))$")
        if is_vague and {"0", "1"} & set(draft.held[at].cells):
            draft.columns.setdefault("position", at)


def is_timetable(headings: tuple[str, ...]) -> bool:
    """Our own, whatever columns of the user's follow."""
    return headings[:3] in (("vehicle", "position", "id"), ("vehicle", "position", "event"))


def _free(draft: Draft) -> list[int]:
    left = sorted(draft.open - set(draft.columns.values()))
    return [at for at in left if not means(draft.headings[at], f"{OF_NO_USE}, date, not, break")]


def _take_the_one(draft: Draft, name: str, test: Callable[[Column], object]) -> None:
    fitting = [at for at in _free(draft) if test(draft.held[at])] if draft.lacks(name) else []
    if len(fitting) == 1:
        draft.columns[name] = fitting[0]


def _names_a_role(column: Column) -> bool:
    kinds = {cell.lower() for cell in column.cells} - {""}
    is_few = len(kinds) <= min(4, len(column.cells) - 1) and all(len(kind) < 14 for kind in kinds)
    return is_few and (
        kinds == {"d", "p"} or bool({*map(holds.role_of, kinds)} & {"depot", "collect"})
    )


def _could_be_ids(column: Column) -> bool:
    is_plain = column.is_words and not column.mostly(re.compile(r"\d").search, 0.5)
    is_short = all(re.fullmatch(r"[\w#/-]{1,40}", cell) for cell in column.sample)
    return column.is_distinct and is_short and not is_plain


def _position(draft: Draft) -> None:
    """Two columns of degrees side by side. Loads in tonnes have as many decimals, but are small."""
    known = {name: at for name, at in draft.columns.items() if name in ("lat", "lon")}
    columns = sorted([*_free(draft), *known.values()])
    sizes = {at: max(map(abs, draft.held[at].degrees), default=0) for at in columns}
    pairs = [
        (a, b)
        for a, b in pairwise(columns)
        if b == a + 1 and sizes[a] and sizes[b] and max(sizes[a], sizes[b]) > 3
    ]
    ways = [
        way
        for a, b in pairs
        for way in ({"lat": a, "lon": b}, {"lon": a, "lat": b})
        if (known.items() <= way.items() if known else (way["lon"] == a) == (sizes[a] > 90))
    ]
    if len(ways) == 1:
        draft.columns |= ways[0]
    elif not known:
        _take_the_one(draft, "coordinates", lambda column: column.is_pairs)


def _window(draft: Draft, first: str, last: str, both: str) -> None:
    """The one column of whole windows, or the one pair of clock times that follow each other."""
    held = draft.held
    ends = {name: at for name, at in draft.columns.items() if name in (first, last)}
    if not ends:
        _take_the_one(draft, both, lambda column: column.is_windows and not column.clocks)
    clocks = [at for at in _free(draft) if draft.lacks(both) and holds.MOMENT.shows(held[at])]
    found = [
        {first: one, last: other}
        for pair in combinations(sorted([*clocks[:8], *ends.values()]), 2)
        for one, other in (pair, pair[::-1])
        if ends.items() <= {first: one, last: other}.items() and held[one].comes_before(held[other])
    ]
    draft.columns |= found[0] if len(found) == 1 else {}
