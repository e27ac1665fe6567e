"""From files and settings to an instance, for the library, the commands and the pages alike."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hheda_core.errors import InputError
from hheda_core.formats.reading import Source
from hheda_core.formats.roads.road_tables import RoadFiles
from hheda_core.formats.stops.headings import match_columns
from hheda_core.formats.stops.sheet import Sheet
from hheda_core.formats.stops.stop_list import Reading, TablesFor, understand
from hheda_core.formats.stops.windows import PLAIN
from hheda_core.formats.stops.writing import stop_rows
from hheda_core.formats.tables.rows import Row
from hheda_core.formats.text import quoted
from hheda_core.ids import new_id
from hheda_core.model.instance import Instance
from hheda_core.model.travel import DEFAULT_DETOUR, DEFAULT_SPEED, Estimate, Tables

OnProgress = Callable[[float], object] | None


class NamedFile(NamedTuple):
    name: str
    data: bytes


@dataclass(frozen=True, eq=False)
class DayFiles:
    """The stops and the road tables. Reading them can take seconds, so it is done once."""

    source: Source
    file_name: str = ""
    sample: str = ""
    """Its name, for as long as it is unchanged."""
    capacity: float | None = None
    """For a stop list, which holds none: a sample's, or that of the list which it corrects."""
    distances: NamedFile | None = None
    durations: NamedFile | None = None
    distance_unit: str = "km"
    duration_unit: str = "min"
    original: Instance | None = None
    """The instance that an edited sheet was made from, whose travel tables still hold."""
    token: str = field(default_factory=new_id, init=False)
    road_answers: dict[str, Instance | InputError] = field(default_factory=dict, init=False)
    """By the road server's address."""

    @property
    def roads(self) -> RoadFiles | None:
        if not (self.distances and self.durations):
            return None
        units = self.distance_unit, self.duration_unit
        return RoadFiles(self.distances.data, self.durations.data, *units)

    @cached_property
    def sheet(self) -> Sheet:
        if isinstance(self.source, Sheet):
            return self.source
        headings, *rows = stop_rows(self.source, name_units=True)
        numbered = tuple(Row(line, cells) for line, cells in enumerate(rows, 2))
        units = {} if self.source.clock else {"times": PLAIN}
        columns = match_columns(headings, {})
        return Sheet(self.source.name, tuple(headings), numbered, columns, units, depot_line=2)

    @cached_property
    def reading(self) -> Reading:
        return understand(self.sheet, self._tables_for)

    @cached_property
    def outcome(self) -> Instance | InputError:
        """The instance as the files give it, or why there is none."""
        try:
            if isinstance(self.source, Instance):
                if not self.roads:
                    return self.source
                tables = self.roads.tables_for(self.source.ids)
                return replace(self.source, travel=tables, distance_unit="km")
            instance = self.reading.required()
            if self.original and not self.roads:
                instance = replace(instance, distance_unit=self.original.distance_unit)
            return replace(instance, capacity=self.capacity) if self.capacity else instance
        except InputError as error:
            return error

    @property
    def size(self) -> int:
        """Rows, the depot's too."""
        source = self.source
        return source.size + 1 if isinstance(source, Instance) else len(source.rows)

    @property
    def own_capacity(self) -> float:
        return (
            self.source.capacity if isinstance(self.source, Instance) else self.capacity or math.inf
        )

    @property
    def is_estimated(self) -> bool:
        return isinstance(self.outcome, Instance) and isinstance(self.outcome.travel, Estimate)

    @property
    def instance_given(self) -> Instance | None:
        """The instance that these files are, or were before they were edited."""
        return self.source if isinstance(self.source, Instance) else self.original

    @property
    def has_server_roads(self) -> bool:
        travel = self.instance_given and self.instance_given.travel
        return isinstance(travel, Tables) and travel.source == "osrm"

    def with_sheet(self, sheet: Sheet) -> "DayFiles":
        capacity = self.own_capacity if self.own_capacity < math.inf else None
        return replace(
            self, source=sheet, sample="", capacity=capacity, original=self.instance_given
        )

    def on_roads(self, url: str, on_progress: OnProgress) -> Instance | InputError:
        from hheda_core.services.osrm import with_roads  # requests is slow to import

        if url not in self.road_answers:
            try:
                self.road_answers[url] = with_roads(_required(self.outcome), url, on_progress)
            except InputError as error:
                self.road_answers[url] = error
        return self.road_answers[url]

    @property
    def _tables_for(self) -> TablesFor | None:
        if self.roads:
            return self.roads.tables_for
        given = self.instance_given
        # A road server is asked again, since a stop may have moved.
        if given and isinstance(given.travel, Tables) and not self.has_server_roads:
            return _subset_of(given.ids, given.travel)
        return None


@dataclass(frozen=True)
class Day:
    """Files, and what their user has said about them."""

    files: DayFiles
    capacity: float | None = None
    """None for the files' own."""
    detour: float = DEFAULT_DETOUR
    speed: float = DEFAULT_SPEED
    use_server: bool = True

    @staticmethod
    def of(files: DayFiles) -> "Day":
        """With nothing said, so that a run's instance stays as it was."""
        given = files.instance_given
        if given and isinstance(given.travel, Estimate):
            return Day(files, None, given.travel.detour, given.travel.speed, use_server=False)
        return Day(files)

    def instance(self, road_server: str | None = None, on_progress: OnProgress = None) -> Instance:
        """Raises InputError."""
        instance = _required(self.files.outcome)
        if self.files.is_estimated:
            if road_server and self.use_server:
                instance = _required(self.files.on_roads(road_server, on_progress))
            elif (estimate := Estimate(self.detour, self.speed)) != instance.travel:
                instance = replace(instance, travel=estimate)
        if self.capacity is None or self.capacity == instance.capacity:
            return instance
        return replace(instance, capacity=self.capacity)


def _required(outcome: Instance | InputError) -> Instance:
    if isinstance(outcome, InputError):
        raise type(outcome)(*outcome.faults)  # anew, or its traceback would grow with each draw
    return outcome


def _subset_of(known: Sequence[str], tables: Tables) -> Callable[[Sequence[str]], Tables]:
    index = {stop_id: at for at, stop_id in enumerate(known)}

    def tables_for(ids: Sequence[str]) -> Tables:
        if new := [stop_id for stop_id in ids if stop_id not in index]:
            raise InputError(
                f"This day's travel tables have no stop {quoted(new[0])}. "
                "Remove it, or upload tables that hold it."
            )
        cells = np.ix_(*[[index[stop_id] for stop_id in ids]] * 2)
        return Tables(tables.distance[cells], tables.duration[cells], tables.source)

    return tables_for
