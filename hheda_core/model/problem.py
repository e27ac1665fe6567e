"""What a run is of: a day, the fleet that serves it, and the rules and limits that hold."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from hheda_core.model.instance import Instance

RULES = ("planner", "paper")


@dataclass(frozen=True)
class Fleet:
    capacity: float
    size: int | None
    """None for as many as are useful."""
    shift_start: float
    shift_end: float


@dataclass(frozen=True)
class Rules:
    name: str
    max_late: float | None

    @property
    def waits(self) -> bool:
        """Whether a vehicle that comes early waits for the window."""
        return self.name == "planner"


class Limit(NamedTuple):
    kind: Literal["vehicles", "lateness", "punctual stops"]
    value: float


@dataclass(frozen=True)
class Problem:
    instance: Instance
    fleet: Fleet
    rules: Rules

    @staticmethod
    def of(
        instance: Instance,
        rules: str = "planner",
        vehicles: int | None = None,
        max_late: float | None = None,
    ) -> "Problem":
        """One kind of vehicle, which works the depot's hours. Paper rules ignore their end."""
        held = Rules(rules, max_late)
        end = float(instance.closes[0]) if held.waits else math.inf
        return Problem(
            instance, Fleet(instance.capacity, vehicles, float(instance.opens[0]), end), held
        )

    @property
    def limits(self) -> tuple[Limit, ...]:
        """Those that the user has added to the rules."""
        limits = []
        if self.fleet.size is not None:
            limits.append(Limit("vehicles", self.fleet.size))
        if self.rules.max_late is not None:
            limits.append(Limit("lateness", self.rules.max_late))
        if count := int(self.instance.must_be_on_time.sum()):
            limits.append(Limit("punctual stops", count))
        return tuple(limits)
