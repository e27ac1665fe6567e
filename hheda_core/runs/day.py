"""The day being planned: a file, and everything that its user has said about it since."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hheda_core.errors import InputError
from hheda_core.formats.headings import match_columns
from hheda_core.formats.reading import Source, with_choices
from hheda_core.formats.road_tables import RoadFiles
from hheda_core.formats.rows import Row
from hheda_core.formats.sheet import Sheet
from hheda_core.formats.stop_list import Reading, TablesFor, stop_rows, understand
from hheda_core.formats.text import quoted
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Estimate, Tables
from hheda_core.runs.ids import new_id


@dataclass(frozen=True, eq=False)
class Day:
    source: Source
    shows: str = ""
    """For a sample, what it is good for."""
    capacity: float | None = None
    estimate: Estimate = field(default_factory=Estimate)
    roads: RoadFiles | None = None
    use_server: bool = True
    original: Instance | None = None
    """The instance that an edited sheet was made from, whose travel tables still hold."""
    token: str = field(default_factory=new_id)
    """The same until another file is taken."""

    @staticmethod
    def of(source: Source, shows: str = "", capacity: float | None = None) -> "Day":
        if isinstance(source, Sheet):
            return Day(source, shows, capacity)
        estimate = source.travel if isinstance(source.travel, Estimate) else Estimate()
        held = source.capacity if source.capacity < np.inf else None
        return Day(source, shows, capacity or held, estimate, use_server=False, original=source)

    @cached_property
    def sheet(self) -> Sheet:
        if isinstance(self.source, Sheet):
            return self.source
        headings, *rows = stop_rows(self.source, name_units=True)
        numbered = tuple(Row(line, cells) for line, cells in enumerate(rows, 2))
        return Sheet(
            self.source.name, tuple(headings), numbered, match_columns(headings, {}), depot_line=2
        )

    @cached_property
    def reading(self) -> Reading:
        return understand(self.sheet, self._tables_for)

    @cached_property
    def outcome(self) -> Instance | InputError:
        """The instance, before any road server is asked, or why there is none."""
        try:
            if isinstance(self.source, Sheet):
                instance = self.reading.required()
                if self.original and not self.roads:
                    instance = replace(instance, distance_unit=self.original.distance_unit)
                roads = None
            else:
                instance, roads = self.source, self.roads
            return with_choices(instance, self.capacity or np.inf, self.estimate, roads)
        except InputError as error:
            return error

    @property
    def has_server_roads(self) -> bool:
        travel = self.original and self.original.travel
        return isinstance(travel, Tables) and travel.source == "osrm"

    @property
    def _tables_for(self) -> TablesFor | None:
        if self.roads:
            return self.roads.tables_for
        if self.original and isinstance(self.original.travel, Tables):
            # A road server is asked again, since a stop may have moved.
            kept = not self.has_server_roads
            return _subset_of(self.original.ids, self.original.travel) if kept else None
        return None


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
