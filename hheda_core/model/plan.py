"""A plan: which vehicle visits whom in which order, and how that scores."""

import hashlib
import math
import re
import unicodedata
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import compress, repeat
from typing import Any, NamedTuple

import numpy as np

from hheda_core.model.arrays import Tour

Routes = Sequence[Sequence[int]]

PERCENT_ROUNDING = 1e-9
SAME_DISTANCE = 1e-9
"""Relative. Without it a reversed route would pass for a shorter one."""


class Vehicle(NamedTuple):
    number: int
    """No two of a plan have the same. In a listed fleet it is the vehicle's place in the list."""
    name: str = ""
    """What its owner calls it, unless that is its number."""
    listed_as: tuple[str, int] | None = None
    """The name of its row in a fleet, and which of the row's count it is."""

    @property
    def mark(self) -> int | str:
        """In a column of vehicles."""
        return self.name or self.number

    @property
    def label(self) -> str:
        """In a sentence or a title."""
        is_word = re.search(r"[^\W\d_]{2}", self.name)
        return self.name if is_word else f"Vehicle {self.mark}"

    @property
    def keys(self) -> set[str]:
        """Of the names that mean it, which its row's does too."""
        return set(map(vehicle_key, (str(self.mark), self.label, *(self.listed_as or ())[:1])))


def vehicle_key(name: str) -> str:
    """Van 2, van2 and VAN #02 are one."""
    text = unicodedata.normalize("NFKC", name[:200]).casefold()
    return " ".join(word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\d\s#_−-]+", text))


class Duty(NamedTuple):
    """One vehicle's work."""

    vehicle: Vehicle
    visits: Sequence[int]
    """Its customers."""
    reloads: tuple[int, ...] = ()
    """For each reload, how many customers come before it."""


def without(duty: Duty, stops: Container[int]) -> Duty:
    """A reload goes with a trip that is emptied."""
    return only_at(duty, [stop not in stops for stop in duty.visits])


def only_at(duty: Duty, kept: Sequence[bool]) -> Duty:
    visits = list(compress(duty.visits, kept))
    reloads = {sum(kept[:position]) for position in duty.reloads} - {0, len(visits)}
    return Duty(duty.vehicle, visits, tuple(sorted(reloads)))


class Departure(NamedTuple):
    """How a duty is put on the clock."""

    leaves: float
    break_leg: int | None = None
    """How many customers and reloads come before the leg with the break."""


UNPLACED = Departure(math.nan)
"""Whoever scores the duty picks its departure and its break."""


@dataclass(frozen=True)
class Plan:
    distance: float
    on_time: int
    """The number of customers served inside their window."""
    customers: int
    vehicles: int
    worst_lateness: float
    feasible: bool
    """Whether it keeps every limit. A search returns no other kind; a user's plan may be."""
    _tour: bytes = field(repr=False)  # packed: a front can hold thousands of plans of 5,000 stops
    _vehicles: tuple[Vehicle, ...] = field(default=(), repr=False)  # none when they are 1, 2, 3…
    _: KW_ONLY
    cost: float | None = None
    """Of its vehicles, distance and hours. None without rates."""
    paid_time: float = 0.0
    """From leaving to ending, or a vehicle's least, all together, in the day's unit of time."""
    shortest_duty: float = field(default=0.0, compare=False)
    longest_duty: float = field(default=0.0, compare=False)
    """These two are from leaving to ending."""
    waiting: float = 0.0
    """The time out that is neither driving, service, a reload nor a break."""
    unserved: tuple[int, ...] = ()
    """The customers that it leaves out. They count as not on time."""
    expected_on_time: float | None = None
    """The mean of `on_time` on random days, for a plan that was made with delays."""
    _by_cost: bool = field(default=False, repr=False)
    _surcharge: float = field(default=0.0, repr=False, compare=False)  # for changes of driver
    _reloads: tuple[tuple[int, ...], ...] = field(default=(), repr=False)
    _leaves: bytes = field(default=b"", repr=False, compare=False)
    _break_legs: tuple[int | None, ...] = field(default=(), repr=False, compare=False)

    @property
    def on_time_rate(self) -> float:
        """From 0 to 1."""
        return self.on_time / self.customers

    @property
    def routes(self) -> list[list[int]]:
        """For each vehicle its customers, numbered 1..N in file order, without the depot."""
        return routes_of(tour_of(self))

    @property
    def duties(self) -> list[Duty]:
        vehicles = self._vehicles or map(Vehicle, range(1, self.vehicles + 1))
        return list(map(Duty, vehicles, self.routes, self._reloads or repeat(())))

    @cached_property
    def key(self) -> str:
        """A short name that follows from the duties, and with delays from their departures."""
        names = repr(list(map(tuple, self._vehicles))).encode() if self._vehicles else b""
        reloads = repr(self._reloads).encode() if self._reloads else b""
        leaves = b"" if self.expected_on_time is None else self._leaves
        return hashlib.sha256(self._tour + names + reloads + leaves).hexdigest()[:10]


class OwnPlan(NamedTuple):
    """A plan that the user brought or adjusted."""

    plan: Plan
    title: str
    made_from: str
    """The key of the plan that was on show before."""


def price_of(plan: Plan) -> float:
    """What its punctuality is weighed against: its cost or its distance, as its run was asked."""
    return plan.cost or 0.0 if plan._by_cost else plan.distance


def punctuality_of(plan: Plan) -> float:
    """What its price is weighed against: its stops on time, as expected or else as planned."""
    return plan.on_time if plan.expected_on_time is None else plan.expected_on_time


def rate_of(plan: Plan) -> float:
    return punctuality_of(plan) / plan.customers


def reaches(rate: float, percent: float) -> bool:
    return 100 * rate >= percent - PERCENT_ROUNDING


def is_by_cost(plan: Plan) -> bool:
    return plan._by_cost


def departures_of(plan: Plan) -> list[Departure]:
    leaves = np.frombuffer(plan._leaves).tolist()
    return list(map(Departure, leaves, plan._break_legs or repeat(None)))


def packed(duties: Sequence[Duty]) -> dict[str, Any]:
    """The fields of a `Plan` that hold its duties."""
    stops = [stop for duty in duties for stop in (*duty.visits, 0)]
    vehicles = tuple(duty.vehicle for duty in duties)
    reloads = tuple(tuple(duty.reloads) for duty in duties)
    in_order = vehicles == tuple(map(Vehicle, range(1, len(vehicles) + 1)))
    return {
        "_tour": np.array([*stops, 0], np.uint16).tobytes(),
        "_vehicles": () if in_order else vehicles,
        "_reloads": reloads if any(reloads) else (),
    }


def tour_of(plan: Plan) -> Tour:
    return np.frombuffer(plan._tour, np.uint16).copy()


def routes_of(tour: Tour) -> list[list[int]]:
    """Of a tour that ends with its two zeros."""
    ends = np.flatnonzero(tour == 0)[:-1].tolist()
    stops = tour.tolist()
    return [stops[start + 1 : end] for start, end in zip([-1, *ends], ends, strict=False)]


def is_only_routes(plan: Plan) -> bool:
    """Whether its duties follow from its routes."""
    return not (plan._vehicles or plan._break_legs)


def numbered(routes: Routes) -> list[Duty]:
    """Duties for vehicles 1, 2, 3 and so on. An empty route gets none."""
    driven = (route for route in routes if len(route))
    return [Duty(Vehicle(number), route) for number, route in enumerate(driven, 1)]


def named(names: Sequence[str], routes: Routes) -> list[Duty]:
    """Duties for vehicles as people call them. Names that are all numbers are their numbers."""
    plain = all(re.fullmatch(r"0|[1-9][0-9]{0,8}", name) for name in names)
    if plain and len(set(names)) == len(names):
        vehicles = [Vehicle(int(name)) for name in names]
    else:
        vehicles = [Vehicle(number, name) for number, name in enumerate(names, 1)]
    return [Duty(*pair) for pair in zip(vehicles, routes, strict=True)]


def non_dominated(plans: Iterable[Plan]) -> tuple[Plan, ...]:
    """The front of some plans, from the shortest or cheapest to the most punctual.

    A plan whose saving does not make up for the drivers that it changes is beaten too.
    """
    return _front(_front(plans, lambda plan: price_of(plan) + plan._surcharge), price_of)


def _front(plans: Iterable[Plan], price: Callable[[Plan], float]) -> tuple[Plan, ...]:
    front: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (-punctuality_of(plan), price(plan))):
        if not front or price(plan) < price(front[-1]) * (1 - SAME_DISTANCE):
            front.append(plan)
    return tuple(reversed(front))
