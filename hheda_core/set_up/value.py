"""What a planner says once, and every later list of theirs gets."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.mapping import Depot, TableMapping
from hheda_core.inputs.tables.units import measure
from hheda_core.inputs.traffic import TrafficTable
from hheda_core.model.delays import TYPICAL
from hheda_core.model.geocodes import Point
from hheda_core.model.instance import Instance
from hheda_core.model.travel import DEFAULT_DETOUR, DEFAULT_PACE, DEFAULT_PARKING
from hheda_core.solvers.options import RATE_NAMES, Options
from hheda_core.wording import listed, plain_number

MOST_MAPPINGS = MOST_TOWNS = 50


class Capacity(NamedTuple):
    amount: float
    """Infinity where the planner has said that there is no limit."""
    unit: str = ""


@dataclass(frozen=True)
class SetUp:
    """Its settings have the names and units that they have in the dashboard's address."""

    mappings: tuple[TableMapping, ...] = ()
    """Newest first."""
    depot: Depot | None = None
    is_planar: bool = False
    """Whether the depot, the towns and the speed are of x and y."""
    towns: tuple[Point, ...] = ()
    """Far from the depot, and served from it all the same."""

    capacities: tuple[Capacity, ...] = ()
    """One for each kind of load that a list has come in."""
    fleet: FleetTable | None = None
    uses_fleet: bool = True
    vehicles: int | None = None
    max_late: float | None = None
    max_hours: float | None = None
    allow_unserved: bool = False
    one_visit: bool = True
    keep_drivers: str = Options.keep_drivers

    per_vehicle: float | None = None
    per_distance: float | None = None
    per_hour: float | None = None
    per_miss: float | None = None

    map: str = ""
    pace: float = DEFAULT_PACE
    parking: float = DEFAULT_PARKING
    detour: float = DEFAULT_DETOUR
    speed: float | None = None
    use_server: bool = True
    distance_unit: str = "km"
    duration_unit: str = "min"

    traffic: TrafficTable = field(default_factory=TrafficTable)
    leg_spread: float = 100 * TYPICAL.leg
    service_spread: float = 100 * TYPICAL.service
    day_spread: float = 100 * TYPICAL.day

    objective: str | None = None
    punctuality: str = "planned"

    def with_mapping(self, mapping: TableMapping) -> "SetUp":
        others = self.without_mapping(mapping).mappings
        return replace(self, mappings=(mapping.lasting(), *others)[:MOST_MAPPINGS])

    def without_mapping(self, mapping: TableMapping) -> "SetUp":
        """There is one for each kind of table and set of headings."""
        gone = mapping.table, set(mapping.headings)
        kept = (one for one in self.mappings if (one.table, set(one.headings)) != gone)
        return replace(self, mappings=tuple(kept))

    def with_capacity(self, capacity: Capacity) -> "SetUp":
        """An amount of 0 forgets the one for its kind of load."""
        kind = measure(capacity.unit)[0]
        kept = [one for one in self.capacities if measure(one.unit)[0] != kind]
        kept += [capacity] * bool(capacity.amount)
        return replace(self, capacities=tuple(sorted(kept, key=lambda one: one.unit)))

    def capacity_in(self, unit: str) -> float | None:
        """None where it has to be asked: 900 kg say nothing about pallets."""
        kind, size = measure(unit)
        for one in self.capacities:
            if measure(one.unit)[0] == kind:
                return round(one.amount * measure(one.unit)[1] / size, 9)
        return math.inf if {one.amount for one in self.capacities} == {math.inf} else None

    def other_loads(self, unit: str) -> str:
        """Why none of its capacities fits. Empty if one does, or if it has none."""
        limited = (one for one in self.capacities if one.amount < math.inf)
        had = [f"{plain_number(one.amount)} {one.unit or 'with no unit'}" for one in limited]
        if not had or self.capacity_in(unit):
            return ""
        now = f"are in {unit}" if unit else "name no unit"
        return f"Your set-up has a capacity of {listed(had)}, but these loads {now}."

    @property
    def fleet_in_use(self) -> FleetTable | None:
        return self.fleet if self.uses_fleet else None

    def speed_for(self, is_planar: bool) -> float | None:
        return self.speed if is_planar == self.is_planar else None

    def options(self, instance: Instance, **given: Any) -> Options:
        """With its limits, rates and kind of curve, unless `instance` is of a benchmark file.

        `given` are arguments of `Options`, and go first.
        """
        return Options(**self.settings_for(instance) | given)

    def settings_for(self, instance: Instance) -> dict[str, Any]:
        """As arguments of `Options`. A fleet that is given beside it keeps its own rates."""
        if not instance.as_read.headings:
            return {}
        spreads = self.leg_spread, self.service_spread, self.day_spread
        delays = tuple(round(percent / 100, 12) for percent in spreads)
        settings: dict[str, Any] = {
            "vehicles": self.vehicles,
            "max_late": self.max_late,
            "max_hours": self.max_hours,
            "allow_unserved": self.allow_unserved,
            "one_visit": self.one_visit,
            "keep_drivers": self.keep_drivers,
            "objective": self.objective,
            "delays": delays if self.punctuality == "expected" else None,
        }
        if not self.fleet_in_use and any(any(kind.rates) for kind in instance.fleet):
            return settings
        rates = self.per_vehicle, self.per_distance, self.per_hour
        return settings | dict(zip(RATE_NAMES, rates, strict=True))
