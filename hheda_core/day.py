"""From files and settings to an instance, for the library, the commands and the pages alike."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hheda_core.day_files import DayFiles, OnProgress, renoted, required
from hheda_core.errors import RoadTableError
from hheda_core.formats.fleet.reading import with_fleet
from hheda_core.formats.fleet.table import FleetTable
from hheda_core.formats.notes import Assumed, Doubt
from hheda_core.formats.stops.sheet import Sheet
from hheda_core.formats.traffic import TrafficTable, periods_for
from hheda_core.model.instance import Instance
from hheda_core.model.travel import (
    DEFAULT_DETOUR,
    DEFAULT_SPEED,
    Estimate,
    Euclidean,
    PlaneAtSpeed,
    Tables,
    at_speed,
)
from hheda_core.wording import load_text


@dataclass(frozen=True)
class Day:
    """Files, and what their user has said about them."""

    files: DayFiles
    capacity: float | None = None
    """None for the files' own."""
    detour: float = DEFAULT_DETOUR
    speed: float | None = None
    """None is 30 km/h between degrees, and on a plane a unit of distance in a unit of time."""
    use_server: bool = True
    fleet: FleetTable | None = None
    """None for the files' own. A table without rows takes that away."""
    traffic: TrafficTable | None = None
    """Likewise."""

    @staticmethod
    def of(files: DayFiles) -> "Day":
        """With nothing said, so that a run's instance stays as it was."""
        given = files.instance_given
        if given and isinstance(given.travel, Estimate):
            speed = None if given.travel.speed == DEFAULT_SPEED else given.travel.speed
            return Day(files, None, given.travel.detour, speed, use_server=False)
        return Day(files, speed=getattr(given and given.travel, "speed", None))

    @property
    def traffic_table(self) -> TrafficTable:
        if self.traffic is None and (given := self.files.instance_given):
            return TrafficTable.of(given)
        return self.traffic or TrafficTable()

    def instance(self, road_server: str | None = None, on_progress: OnProgress = None) -> Instance:
        """Raises InputError."""
        instance = required(self.files.outcome)
        if self.files.is_estimated and road_server and self.use_server:
            instance = required(self.files.on_roads(road_server, on_progress))
        elif self.files.takes_speed:
            instance = self._at_speed(instance)
        if self.capacity is not None and self.capacity != instance.capacity:
            instance = _with_capacity(instance, self.capacity)
        if (fleet := self.fleet or self.files.fleet_of_sheet) is not None:
            replaced = [Assumed.FLEET_REPLACED.note()] if instance.fleet and fleet.rows else []
            instance = renoted(with_fleet(instance, fleet), [], replaced)
        if self.traffic is not None:
            traffic, notes = periods_for(self.traffic, instance)
            instance = renoted(replace(instance, traffic=traffic), [], notes)
        if (
            instance.warnings
            and instance.capacity < math.inf
            and isinstance(self.files.source, Sheet)
        ):
            heeded = [note for note in self.files.reading.notes if note.kind is Doubt.CAPACITY]
            return renoted(instance, heeded, [])
        return instance

    def _at_speed(self, instance: Instance) -> Instance:
        travel, speed = instance.travel, self.speed
        if isinstance(travel, Estimate):
            estimate = Estimate(self.detour, DEFAULT_SPEED if speed is None else speed)
            return instance if estimate == travel else replace(instance, travel=estimate)
        if not isinstance(travel, Tables):
            return _on_a_plane(instance, speed)
        if speed is None:
            raise RoadTableError("Distances alone need a speed. Give one, or add the travel times.")
        if speed == travel.speed:
            return instance
        kept = self.files.at_last_speed  # at 5,000 stops a table takes a second to make and hash
        if (tables := kept.get(speed)) is None:
            kept.clear()
            tables = kept[speed] = at_speed(travel.distance, speed)
        return replace(instance, travel=tables)


def _with_capacity(instance: Instance, capacity: float) -> Instance:
    """Of a file's own vehicles, it holds for those that have the file's capacity or none."""
    fleet = tuple(
        replace(kind, capacity=(capacity, *kind.capacity[1:]))
        if kind.holds(0) in (instance.capacity, math.inf)
        else kind
        for kind in instance.fleet
    )
    changed = replace(instance, capacity=capacity, fleet=fleet)
    if fleet and fleet == instance.fleet:
        unused = Assumed.CAPACITY_UNUSED.note(capacity=load_text(instance, capacity))
        return renoted(changed, [], [unused])
    return changed


def _on_a_plane(instance: Instance, speed: float | None) -> Instance:
    ends = instance.closes[np.isfinite(instance.closes)]
    in_hours = not instance.clock and len(ends) > 0 and np.median(ends) <= 24
    travel = Euclidean() if speed is None else PlaneAtSpeed(speed, 1.0 if in_hours else 60.0)
    if travel == instance.travel:
        return instance
    hours, minutes = (Doubt.SPEED_UNIT.note(unit=unit) for unit in ("hours", "minutes"))
    new = [] if instance.clock or speed is None else [hours if in_hours else minutes]
    outdated = [Assumed.PLANE.note(), Doubt.PLANE_SPEED.note(), hours, minutes]
    return renoted(replace(instance, travel=travel), outdated, new)
