"""What a run is of: a day, the fleet that serves it, and the rules and limits that hold."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from hheda_core.model.arrays import Floats
from hheda_core.model.delays import Delays
from hheda_core.model.doors import doors_of
from hheda_core.model.fleet import Fleet, Rates, VehicleType
from hheda_core.model.instance import Instance

Built = TypeVar("Built")

RULES = ("planner", "paper")
OBJECTIVES = ("distance", "cost")
DEFAULT_MAX_LATE = 60.0
"""Minutes, on a day with clock times under planner rules."""

Eased = tuple[tuple[int, float], ...]
"""The stops at which the default cap gave way, each with the cap that holds there instead."""

GivenRates = tuple[float | None, float | None, float | None]
"""As `Rates`. Each that is not None takes the place of every vehicle's own."""


@dataclass(frozen=True)
class Rules:
    name: str
    max_late: float | None
    """The cap in force."""
    allow_unserved: bool = False
    gives_way: bool = False
    """Whether that is the default one. It binds searches only, and makes no plan infeasible."""
    eased: Eased = field(default=(), compare=False)
    one_visit: bool = True
    """Whether the orders of a door are one visit. Always so on a day that has no such door."""

    @property
    def waits(self) -> bool:
        """Whether a vehicle that comes early waits for the window."""
        return self.name == "planner"


class Limit(NamedTuple):
    kind: Literal["vehicles", "lateness", "duty", "punctual stops"]
    value: float


class Usual(NamedTuple):
    """What a search is to prefer. It is no money, and in no plan's cost."""

    vehicles: tuple[frozenset[int], ...]
    """For each stop, by their numbers. With none, any will do."""
    firmness: float
    """What another vehicle counts, as a share of what a typical stop costs."""


@dataclass(frozen=True)
class Problem:
    instance: Instance
    fleet: Fleet
    rules: Rules
    objective: str = "distance"
    delays: Delays | None = None
    """With these, punctuality is what can be expected, and departures allow for them."""
    longest: float | None = None
    """The longest duty, as asked beside the fleet's own limits. The fleet's types hold it."""
    usual: Usual | None = None
    built: dict[str, Any] = field(default_factory=dict, init=False, repr=False, compare=False)
    """See `built_once`."""

    @staticmethod
    def of(
        instance: Instance,
        rules: str = "planner",
        vehicles: int | None = None,
        max_late: float | None = None,
        *,
        objective: str = "distance",
        rates: GivenRates = (None, None, None),
        allow_unserved: bool = False,
        delays: Delays | None = None,
        max_hours: float | None = None,
        one_visit: bool = True,
    ) -> "Problem":
        """`max_late` is None for the default cap, and infinite for none."""
        held = Rules(rules, None if max_late == math.inf else max_late, allow_unserved)
        held = replace(held, one_visit=one_visit or not doors_of(instance))
        if max_late is None and instance.clock and held.waits:
            held = replace(held, max_late=DEFAULT_MAX_LATE, gives_way=True)
        usual = VehicleType(
            count=instance.size, capacity=(instance.capacity,), rates=instance.rates
        )
        types = tuple(_at_work(kind, instance, held, rates) for kind in instance.fleet or [usual])
        if longest := max_hours and max_hours * instance.hour:
            types = tuple(replace(t, max_duration=min(t.max_duration, longest)) for t in types)
        fleet = Fleet(types, vehicles, bool(instance.fleet))
        return Problem(instance, fleet, held, objective, delays, longest)

    def eased_at(self, eased: Eased) -> "Problem":
        """A cap that the user set is not eased."""
        rules = self.rules
        is_other = rules.gives_way and eased != rules.eased
        return replace(self, rules=replace(rules, eased=eased)) if is_other else self

    @property
    def without_default_cap(self) -> "Problem":
        """With only the limits that can rule a plan out."""
        rules = self.rules
        lifted = replace(rules, max_late=None, gives_way=False, eased=())
        return replace(self, rules=lifted) if rules.gives_way else self

    @property
    def caps(self) -> Floats:
        """How late each stop may be."""
        rules = self.rules
        cap = math.inf if rules.max_late is None else rules.max_late
        caps = np.full(len(self.instance.ids), cap, np.float64)
        for stop, own in rules.eased if rules.gives_way else ():
            caps[stop] = own
        return np.where(self.instance.must_be_on_time, 0.0, caps)

    @property
    def by_cost(self) -> bool:
        return self.objective == "cost"

    @property
    def fleet_rules(self) -> tuple[str, ...]:
        """What it asks of a search beyond one kind of vehicle and one window, in a few words."""
        instance = self.instance
        asked = {
            "a fleet of listed vehicles": self.fleet.is_listed,
            "several depots or bases": bool(instance.other_places),
            "several windows at a stop": bool(instance.later_windows),
            "rush hours": bool(instance.traffic),
            "delays": self.delays is not None,
            "cost as the objective": self.by_cost,
            "leaving stops out": self.rules.allow_unserved,
            "a longest day": self.longest is not None,
            "usual drivers": self.usual is not None,
        }
        return tuple(rule for rule, is_asked in asked.items() if is_asked)

    @property
    def is_plain(self) -> bool:
        """Whether a route alone tells its figures: no vehicle to pick, no departure to decide."""
        pays_hours = self.rules.waits and self.fleet.types[0].rates.per_hour > 0
        return not (self.fleet_rules or pays_hours or self.fleet.now)

    @property
    def limits(self) -> tuple[Limit, ...]:
        """Those that hold beside the rules."""
        limits = []
        if self.fleet.size is not None:
            limits.append(Limit("vehicles", self.fleet.size))
        if self.rules.max_late is not None:
            limits.append(Limit("lateness", self.rules.max_late))
        if self.longest is not None:
            limits.append(Limit("duty", self.longest))
        if count := int(self.instance.must_be_on_time.sum()):
            limits.append(Limit("punctual stops", count))
        return tuple(limits)


def built_once(build: Callable[[Problem], Built]) -> Callable[[Problem], Built]:
    """What it returns is kept with the problem, and nobody may write to it."""

    @wraps(build)
    def kept(problem: Problem) -> Any:
        if build.__name__ not in problem.built:
            problem.built[build.__name__] = build(problem)
        return problem.built[build.__name__]

    return kept


def _at_work(kind: VehicleType, instance: Instance, rules: Rules, rates: GivenRates) -> VehicleType:
    """Within the hours of its places. Paper rules ignore their end."""
    closes = instance.closes.item(kind.end) if rules.waits and kind.end is not None else math.inf
    pairs = zip(rates, kind.rates, strict=True)
    return replace(
        kind,
        shift_start=max(kind.shift_start, instance.opens.item(kind.start)),
        shift_end=min(kind.shift_end, closes),
        rates=Rates(*(own if given is None else given for given, own in pairs)),
    )
