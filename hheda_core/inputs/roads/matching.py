"""A table's row belongs to a place. Row numbers shift, and ids are given out again."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from hheda_core.errors import RoadTableError
from hheda_core.inputs.stops.finder import loosely
from hheda_core.inputs.text import quoted
from hheda_core.model.arrays import Floats
from hheda_core.model.geocodes import Point
from hheda_core.wording import listed

NEAR = 0.02
"""Of the day's extent. A stop that is moved further is at another place."""


class Listed(NamedTuple):
    """A stop as its list has it."""

    id: str
    name: str
    point: Point | None
    row: int
    line: int
    """Edits leave it as it is. 0 once another file has taken the list's place."""
    has_id: bool
    """Otherwise `id` only counts the rows."""

    @property
    def own_id(self) -> str:
        return self.id * self.has_id


_KEYS: tuple[Callable[[Listed], Hashable], ...] = (
    lambda stop: stop.line and (stop.line, stop.own_id, stop.name, stop.point),
    lambda stop: stop.own_id and (stop.id, stop.name, stop.point),
    lambda stop: stop.point and (stop.name, stop.point),
    lambda stop: stop.point,
    lambda stop: loosely(stop.name),
    lambda stop: stop.own_id and (stop.id, stop.name),
    lambda stop: stop.line and stop.own_id and (stop.line, stop.id),
    lambda stop: stop.line and (stop.line, stop.name),
)
"""The surest first."""


def places_in(known: Sequence[Listed], stops: Sequence[Listed]) -> list[int | None]:
    """For each stop, the known one at its place."""
    points = np.array([stop.point for stop in known if stop.point] or [(0, 0)])
    reach = NEAR * np.hypot(*np.ptp(points, axis=0))
    found: list[int | None] = [None] * len(stops)
    for key in _KEYS:
        if None not in found:
            break
        alike, asked = defaultdict[Hashable, list[int]](list), Counter(map(key, stops))
        for at, stop in enumerate(known):
            alike[key(stop)].append(at)
        for at, stop in enumerate(stops):
            if found[at] is None and (mark := key(stop)) and (some := alike.get(mark)):
                then = known[some[0]]
                is_there = bool(stop.point) and stop.point == then.point
                is_only = len(some) == 1 and (is_there or asked[mark] == 1)
                is_same_door = is_there and bool(stop.name) and stop.name == then.name
                moved = stop.point and then.point and np.subtract(stop.point, then.point)
                if is_same_door or (is_only and (moved is None or np.hypot(*moved) <= reach)):
                    found[at] = some[0]
    return found


def with_newcomers(
    known: Sequence[Listed], stops: Sequence[Listed]
) -> tuple[list[Listed], list[int]]:
    """The known stops and then the others, as a table may name them; and each stop's place there.

    A newcomer goes by its name alone, unless its id can be trusted.
    """
    found, owners = places_in(known, stops), {stop.id: at for at, stop in enumerate(known)}
    are_reused = any(owners.get(stop.id, at) != at for stop, at in zip(stops, found, strict=True))
    everyone, places = list(known), []
    for stop, at in zip(stops, found, strict=True):
        if at is None:
            at = len(everyone)
            label = stop.id if stop.has_id and not are_reused else f"{stop.name} #{at}"
            everyone.append(stop._replace(id=label, row=at))
        places.append(at)
    return everyone, places


def among(table: Floats, places: Sequence[int]) -> Floats:
    return table if list(places) == list(range(len(table))) else table[np.ix_(places, places)]


def lacking(stops: Sequence[Listed], places: Sequence[int], known: int) -> RoadTableError:
    pairs = zip(stops, places, strict=True)
    new = listed([quoted(stop.name or stop.id) for stop, at in pairs if at >= known])
    return RoadTableError(
        f"The road tables were made for other stops, and lack the place of {new}. "
        "Upload new tables for this list, or stop using these."
    )
