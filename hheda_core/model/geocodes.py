"""Where a stop is, when its row does not say."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

Point = tuple[float, float]
"""(longitude, latitude), or (x, y)."""


class Whereabouts(NamedTuple):
    """What a row offers to find its place by. Any part may be ""."""

    customer: str
    name: str
    address: str
    is_customers_id: bool = False
    """Otherwise `customer` is the row's own id, which may be another's tomorrow."""


class Match(NamedTuple):
    source: Literal["user", "customers", "map", "server"]
    point: Point | None
    doubt: Literal["", "street", "area", "several", "other", "none", "stranger", "failed"] = ""
    """Why the point may not be used until the user has seen it."""
    found: str = ""
    """What the source calls the place."""


def one_of(matches: Sequence[Match]) -> Match:
    """The first of some that all have a point. It is in doubt unless they lie together."""
    first, *others = (match.point or () for match in matches)
    are_apart = any(math.dist(other, first) > 0.002 for other in others)
    return matches[0]._replace(doubt="several") if are_apart else matches[0]
