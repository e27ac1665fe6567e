"""A day's files, and the instance that they give before their user has said anything."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from hheda_core.errors import InputError
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.fleet.writing import fleet_table_of
from hheda_core.inputs.notes import ORDER_OF_COORDINATES, Assumed, Doubt, renoted
from hheda_core.inputs.questions import Question
from hheda_core.inputs.reading import Source
from hheda_core.inputs.roads.matching import Listed
from hheda_core.inputs.roads.road_tables import RoadFile, RoadFiles, tables_again
from hheda_core.inputs.stops.as_read import as_read_of
from hheda_core.inputs.stops.dates import day_of
from hheda_core.inputs.stops.measures import KM_PER, MINUTES_PER
from hheda_core.inputs.stops.placing import Matches, place_rows, whereabouts_of
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.stops.stop_list import Labels, Reading, TablesFor, understand
from hheda_core.inputs.stops.writing import sheet_of
from hheda_core.inputs.tables.cells import Cells
from hheda_core.model.as_read import AsRead
from hheda_core.model.baseline import Order
from hheda_core.model.geocodes import Whereabouts
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Estimate, Streets, Tables, streets_of

Answer = TypeVar("Answer")
_OF_PLACES = (Doubt.NO_DEPOT, Doubt.DEPOT_LOAD, *ORDER_OF_COORDINATES)
TABLES = ("distances", "durations")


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
    fleet: FleetTable | None = None
    """Likewise a sample's."""
    distances: NamedFile | None = None
    durations: NamedFile | None = None
    made_for: Mapping[str, tuple[Listed, ...]] = field(default_factory=dict)
    """For each of those two, the list that it fitted before the stops were changed."""
    distance_unit: str = "km"
    duration_unit: str = "min"
    original: Instance | None = None
    """The instance that the sheet was made from, or corrects."""
    is_correction: bool = False
    """Whether the sheet is from a file of its own, whose lines are not the original's."""
    keeps_tables: bool = True
    """Whether the original's travel tables still hold."""
    matches: Matches = field(default_factory=dict)
    """What was found for the rows without coordinates."""
    road_answers: dict[str, Any] = field(default_factory=dict, init=False)
    """By the road server's address or the map's digest."""
    _last_tables: dict[object, Tables] = field(default_factory=dict, init=False)

    @staticmethod
    def of_run(instance: Instance) -> "DayFiles":
        said = instance.as_read
        return DayFiles(
            instance, distance_unit=said.distance_unit, duration_unit=said.duration_unit
        )

    @property
    def roads(self) -> RoadFiles | None:
        if not (self.distances or self.durations):
            return None
        distances, durations = (
            RoadFile(table.data, self.made_for.get(name, ())) if table else None
            for name, table in (("distances", self.distances), ("durations", self.durations))
        )
        return RoadFiles(distances, durations, self.distance_unit, self.duration_unit)

    @property
    def own_tables(self) -> Tables | None:
        """Those of a run or a benchmark file, while they are in use. Others are routed again."""
        travel = self.instance_given and self.instance_given.travel
        is_used = self.keeps_tables and not (self.roads or self.was_routed)
        return travel if is_used and isinstance(travel, Tables) else None

    @property
    def as_read(self) -> AsRead:
        given = self.instance_given
        said = given.as_read if given and not self.is_correction else as_read_of(self.sheet)
        if not (self.roads or self.own_tables):
            return said._replace(distance_unit="km", duration_unit="min")
        return said._replace(distance_unit=self.distance_unit, duration_unit=self.duration_unit)

    @cached_property
    def sheet(self) -> Sheet:
        return self.source if isinstance(self.source, Sheet) else sheet_of(self.source)

    @cached_property
    def reading(self) -> Reading:
        return understand(self.sheet, self._tables_for, self.matches)

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.reading.questions if isinstance(self.source, Sheet) else ()

    @property
    def placed_day(self) -> Instance | None:
        """The instance, once no question about its depot or its coordinates is open."""
        is_open = any(one.doubt in _OF_PLACES for one in self.questions)
        return self.outcome if isinstance(self.outcome, Instance) and not is_open else None

    @cached_property
    def whereabouts(self) -> list[Whereabouts]:
        return whereabouts_of(self.sheet)

    @cached_property
    def outcome(self) -> Instance | InputError:
        """The instance as the files give it while `questions` are open, or why there is none."""
        try:
            if isinstance(self.source, Instance):
                if self.roads:
                    tables, notes = self.roads.tables_for(_listed(self.source))
                    instance = replace(self.source, travel=tables, distance_unit="km")
                    outdated = [Assumed.PLANE.note().text]
                    return renoted(replace(instance, as_read=self.as_read), notes, outdated)
                if self.given_streets:  # the day puts them back, at its own pace
                    return replace(self.source, travel=Estimate())
                if not self.own_tables or self._scales == (1, 1):
                    return self.source
                tables = self._own_tables_for(_listed(self.source))
                return replace(self.source, travel=tables, as_read=self.as_read)
            changes: dict[str, Any] = {"as_read": self.as_read}
            if self.original:
                changes |= {"rates": self.original.rates, "traffic": self.original.traffic}
            if self.original and self.own_tables:
                changes["distance_unit"] = self.original.distance_unit
            if self.capacity:
                changes["capacity"] = self.capacity
            return replace(self.reading.required(), **changes)
        except InputError as error:
            return error

    @property
    def size(self) -> int:
        """Rows, those of depots and bases too."""
        source = self.source
        return len(source.ids) if isinstance(source, Instance) else len(source.rows)

    @property
    def own_capacity(self) -> float:
        source = self.source
        return source.capacity if isinstance(source, Instance) else self.capacity or math.inf

    @property
    def is_users_list(self) -> bool:
        """Uploaded, and not a sample, a benchmark file or a run's day."""
        is_list = isinstance(self.source, Sheet) and (self.is_correction or not self.original)
        return is_list and bool(self.file_name)

    @property
    def is_estimated(self) -> bool:
        return isinstance(self.outcome, Instance) and isinstance(self.outcome.travel, Estimate)

    @property
    def takes_speed(self) -> bool:
        """Whether travel times follow from a speed, once one is given."""
        if not isinstance(self.outcome, Instance):
            return False
        return not isinstance(travel := self.outcome.travel, Tables) or travel.speed is not None

    @property
    def is_planar(self) -> bool:
        source = self.source
        return source.is_planar if isinstance(source, Sheet) else not source.geographic

    @property
    def instance_given(self) -> Instance | None:
        """The instance that these files are, or were before they were edited."""
        return self.source if isinstance(self.source, Instance) else self.original

    @cached_property
    def fleet_of_sheet(self) -> FleetTable | None:
        """A sheet holds no vehicles: these are a sample's, or those that it had before an edit."""
        given = self.original
        return fleet_table_of(given) if given and given.fleet else self.fleet

    @property
    def has_server_roads(self) -> bool:
        travel = self.instance_given and self.instance_given.travel
        return isinstance(travel, Tables) and travel.source == "osrm"

    @property
    def given_streets(self) -> Streets | None:
        """The map that a run or a sample is on."""
        return streets_of(given.travel) if (given := self.instance_given) else None

    @property
    def was_routed(self) -> bool:
        return self.has_server_roads or self.given_streets is not None

    @property
    def dates(self) -> tuple[str, ...]:
        """Of a list with several days, and otherwise none."""
        dates = self.source.dates if isinstance(self.source, Sheet) else ()
        return dates if len(dates) > 1 else ()

    @property
    def date(self) -> str:
        return self.source.date

    def on_date(self, date: str) -> "DayFiles":
        """Raises InputError."""
        if not isinstance(self.source, Sheet):
            raise InputError("This file has no dates. Leave the date out.")
        if date == self.source.date:
            return self
        return replace(self, source=day_of(self.source, date), made_for=self.fitted())

    def with_sheet(self, sheet: Sheet) -> "DayFiles":
        capacity = self.own_capacity if self.own_capacity < math.inf else None
        return replace(
            self,
            source=sheet,
            sample="",
            capacity=capacity,
            original=self.instance_given,
            made_for=self.fitted(),
        )

    def fitted(self) -> Mapping[str, tuple[Listed, ...]]:
        """`made_for`, for a change of the stops: a table that fits them now belongs to them."""
        new = [name for name in TABLES if getattr(self, name) and name not in self.made_for]
        if not (new and isinstance(instance := self.outcome, Instance)):
            return self.made_for
        if isinstance(self.source, Instance):
            return {**self.made_for, **dict.fromkeys(new, _listed(instance))}
        stops = self._listed(Labels(instance.ids, instance.names, self.reading.order))
        return {**self.made_for, **dict.fromkeys(new, stops)}

    def asked_once(self, router: str, ask: Callable[[], Answer]) -> Answer:
        """A refusal is kept too, or each draw of the page would wait for it again."""
        if router not in self.road_answers:
            try:
                self.road_answers[router] = ask()
            except InputError as error:
                self.road_answers[router] = error
        answer: Answer = required(self.road_answers[router])
        return answer

    def kept_tables(self, made_with: object, make: Callable[[], Tables]) -> Tables:
        """At 5,000 stops a table takes a second to make and hash."""
        if (tables := self._last_tables.get(made_with)) is None:
            self._last_tables.clear()
            tables = self._last_tables[made_with] = make()
        return tables

    @property
    def _tables_for(self) -> TablesFor | None:
        if roads := self.roads:
            return lambda labels: roads.tables_for(self._listed(labels))
        if self.own_tables:
            return lambda labels: (self._own_tables_for(self._listed(labels)), ())
        return None

    def _own_tables_for(self, stops: Sequence[Listed]) -> Tables:
        assert self.own_tables and self.instance_given
        known = _listed(self.instance_given)
        known = without_lines(known) if self.is_correction else known
        return tables_again(self.own_tables, known, stops, self._scales)

    @property
    def _scales(self) -> tuple[float, float]:
        """From the units that a run's tables were read in to those that are set."""
        if not (self.instance_given and self.own_tables and self.own_tables.source == "tables"):
            return 1, 1
        then = self.instance_given.as_read
        return (
            KM_PER[self.distance_unit] / KM_PER[then.distance_unit],
            MINUTES_PER[self.duration_unit] / MINUTES_PER[then.duration_unit],
        )

    def _listed(self, labels: Labels) -> tuple[Listed, ...]:
        rows, has_ids = self.sheet.rows, "id" in self.sheet.columns
        points = place_rows(self.sheet, Cells(self.sheet), self.matches, needed=False).points
        depot = self.sheet.depot
        return tuple(
            Listed(str(stop_id), str(name), points[row], row, rows[row].line, has_ids)
            if row in range(len(rows))
            else Listed(str(stop_id), str(name), depot and depot.point, -1, 0, has_ids)
            for stop_id, name, row in zip(*labels, strict=True)
        )


def without_lines(stops: Sequence[Listed]) -> tuple[Listed, ...]:
    return tuple(stop._replace(line=0) for stop in stops)


def _listed(instance: Instance) -> tuple[Listed, ...]:
    """At the lines of its sheet. A file with several depots lists them before the customers."""
    rows = [0, *range(len(instance.places), len(instance.ids)), *range(1, len(instance.places))]
    orders = (Order.of(instance, stop) for stop in range(len(rows)))
    return tuple(Listed(*order, rows[at], at + 2, True) for at, order in enumerate(orders))


def required(outcome: Answer | InputError) -> Answer:
    if isinstance(outcome, InputError):
        raise type(outcome)(*outcome.faults)  # anew, or its traceback would grow with each draw
    return outcome
