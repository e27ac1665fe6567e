"""A day: its files, and what is said about them."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hheda_core.errors import InputError, MapError, RoadTableError
from hheda_core.inputs import notes
from hheda_core.inputs.day import streets
from hheda_core.inputs.day.files import DayFiles, required
from hheda_core.inputs.fleet.reading import column_questions, with_fleet
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.kinds import TRAFFIC
from hheda_core.inputs.notes import Assumed, Doubt, Note, renoted
from hheda_core.inputs.questions import OpenQuestionsError, Question, gathering, refuse, still_open
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.stops.shifts import works_at_night
from hheda_core.inputs.traffic import TrafficTable, periods_for
from hheda_core.model.instance import Instance
from hheda_core.model.travel import (
    DEFAULT_DETOUR,
    DEFAULT_PACE,
    DEFAULT_PARKING,
    DEFAULT_SPEED,
    Estimate,
    Euclidean,
    PlaneAtSpeed,
    Tables,
    at_speed,
)
from hheda_core.services import OnProgress
from hheda_core.services.maps import files as maps
from hheda_core.wording import load_text


class Routers(NamedTuple):
    """What hheda was started with."""

    server: str = ""
    map: str = ""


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
    map: str = ""
    """The path of its own, which goes before the one that it came on, and that before hheda's."""
    use_map: bool = True
    pace: float = DEFAULT_PACE
    parking: float = DEFAULT_PARKING

    @staticmethod
    def of(files: DayFiles) -> "Day":
        """With nothing said, so that a run's instance stays as it was."""
        given = files.instance_given
        if on := files.given_streets:
            return Day(files, pace=on.pace, parking=on.parking)
        if given and isinstance(given.travel, Estimate):
            speed = None if given.travel.speed == DEFAULT_SPEED else given.travel.speed
            return Day(files, None, given.travel.detour, speed, use_server=False, use_map=False)
        speed = getattr(given and given.travel, "speed", None)
        return Day(files, speed=speed, use_map=not files.sample)  # few maps hold a sample's town

    @property
    def traffic_table(self) -> TrafficTable:
        if self.traffic is None and (given := self.files.instance_given):
            return TrafficTable.of(given)
        return self.traffic or TrafficTable()

    @property
    def fleet_table(self) -> FleetTable | None:
        return self.fleet or self.files.fleet_of_sheet

    def instance(self, routers: Routers | None = None, on_progress: OnProgress = None) -> Instance:
        """Without `routers` nothing is routed anew, which is quick.

        Raises InputError, with all faults and questions at once.
        """
        asked = self._questions()
        try:
            instance = required(self.files.outcome)
            is_routable = self.files.is_estimated and not asked
            if is_routable and (routed := self._routed(routers, on_progress)):
                instance = routed
            elif self.files.takes_speed:
                instance = self._at_speed(instance, asked)
        except InputError as error:
            if asked := self.questions_so_far():
                raise OpenQuestionsError(asked, error.faults) from None
            raise
        if self.capacity is not None and self.capacity != instance.capacity:
            instance = _with_capacity(instance, self.capacity)
        faults: list[str] = []
        with gathering(asked, faults):
            if (fleet := self.fleet_table) is not None:
                replaced = [Assumed.FLEET_REPLACED.note()] if instance.fleet and fleet.rows else []
                instance = renoted(with_fleet(instance, fleet), replaced)
        with gathering(asked, faults):
            if self.traffic is not None:
                traffic, found = periods_for(self.traffic, instance)
                instance = renoted(replace(instance, traffic=traffic), found, (), TRAFFIC.about(""))
        if works_at_night(instance):
            asked = [one for one in asked if one.doubt is not Doubt.SMALL_HOURS]
        refuse(asked, faults)
        return instance

    def questions_so_far(self) -> list[Question]:
        """Those that can be asked while there is no instance."""
        return self._questions() + (column_questions(self.fleet_table) if self.fleet_table else [])

    def _questions(self) -> list[Question]:
        """Those of the stops that nothing else of the day settles."""
        is_limited = (self.capacity or self.files.own_capacity) < math.inf
        given = {
            notes.FLEET: self.fleet_table and self.fleet_table.rows,
            notes.CAPACITY: is_limited,
            notes.NO_LIMIT: not is_limited,
            notes.SPEED: self.speed,
            notes.ROADS: self.files.roads,
            notes.TRAFFIC: self.traffic is not None,
        }
        return [
            one
            for one in self.files.questions
            if not any(map(given.get, notes.SETTLED_BY.get(one.doubt, ())))
        ]

    def map_to_use(self, usual: str) -> maps.MapFile | None:
        """Raises MapError."""
        if not self.use_map:
            return None
        given = self.files.given_streets
        if not self.map and given and (file := maps.found(given.digest, usual)):
            return file
        return maps.opened(path) if (path := self.map or usual) else None

    def _routed(self, routers: Routers | None, on_progress: OnProgress) -> Instance | None:
        files, van = self.files, (self.pace, self.parking)
        if self.use_map and not self.map and (known := streets.with_known_tables(files, *van)):
            return known
        if routers and (file := self.map_to_use(routers.map)):
            return streets.on_map(files, file, *van, on_progress)
        if not (routers and (url := routers.server) and self.use_server):
            if routers and self.use_map and (given := files.given_streets):
                raise MapError(
                    f"A new place needs this day's map, {given.name}, which is not on this machine."
                )
            return None
        from hheda_core.services.osrm import with_roads  # requests is slow to import

        asking = on_progress and partial(on_progress, "Asking the road server for distances")
        return files.asked_once(url, lambda: with_roads(required(files.outcome), url, asking))

    def _at_speed(self, instance: Instance, asked: list[Question]) -> Instance:
        travel, speed = instance.travel, self.speed
        if isinstance(travel, Estimate):
            estimate = Estimate(self.detour, DEFAULT_SPEED if speed is None else speed)
            return instance if estimate == travel else replace(instance, travel=estimate)
        if not isinstance(travel, Tables):
            instance, doubts = _on_a_plane(instance, speed)
            if not isinstance(sheet := self.files.source, Sheet):
                return renoted(instance, doubts)
            asked += still_open(doubts, sheet.mapping)
            return instance
        if speed is None:
            raise RoadTableError("Distances alone need a speed. Give one, or add the travel times.")
        if speed == travel.speed:
            return instance
        tables = self.files.kept_tables(speed, partial(at_speed, travel.distance, speed))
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
        return renoted(changed, [unused])
    return changed


def _on_a_plane(instance: Instance, speed: float | None) -> tuple[Instance, list[Note]]:
    """And whether it had to take plain times for hours or for minutes."""
    ends = instance.closes[np.isfinite(instance.closes)]
    in_hours = not instance.clock and len(ends) > 0 and np.median(ends) <= 24
    travel = Euclidean() if speed is None else PlaneAtSpeed(speed, 1.0 if in_hours else 60.0)
    if travel == instance.travel:
        return instance, []
    hours, minutes = (Doubt.SPEED_UNIT.note(unit=unit) for unit in ("hours", "minutes"))
    outdated = [note.text for note in (Assumed.PLANE.note(), hours, minutes)]
    is_clear = instance.clock or speed is None or not len(ends)
    doubts = [] if is_clear else [hours if in_hours else minutes]
    return renoted(replace(instance, travel=travel), [], outdated), doubts
