"""Stop lists: from a sheet to an instance."""

import re
import statistics
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from hheda_core.errors import InputError, RoadTableError
from hheda_core.inputs.kinds import WHEREABOUTS
from hheda_core.inputs.mapping import Depot
from hheda_core.inputs.notes import Answer, Assumed, Doubt, Note, without_doubts, worded
from hheda_core.inputs.questions import Question
from hheda_core.inputs.stops.asides import check_asides
from hheda_core.inputs.stops.dates import check_dates, several_days
from hheda_core.inputs.stops.depot import Places, find_places
from hheda_core.inputs.stops.loads import read_loads
from hheda_core.inputs.stops.measures import DISTANCE
from hheda_core.inputs.stops.needs import read_needs
from hheda_core.inputs.stops.other_problems import refuse_other_problems
from hheda_core.inputs.stops.placing import Matches, Placed, place_rows, whereabouts_of
from hheda_core.inputs.stops.service import read_service
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.stops.windows import read_windows
from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.answers import PLAIN
from hheda_core.inputs.tables.cells import Cells, Fault
from hheda_core.inputs.tables.contents import parse_yes_no
from hheda_core.inputs.tables.numbers import formula_problem, is_number, parse_amount
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.text import capped, quoted
from hheda_core.model.geocodes import Point
from hheda_core.model.instance import Instance
from hheda_core.model.stops import STOP_FIELDS, Load, StopField, check_size
from hheda_core.model.travel import Estimate, Euclidean, Tables
from hheda_core.wording import listed

_NO_CUSTOMERS = "There are no customers. Give at least one stop below the headings."


class Labels(NamedTuple):
    """The stops, depot first, as a road table may name them."""

    ids: Sequence[str]
    names: Sequence[str] = ()
    rows: Sequence[int] = ()
    """Where each stood in its file. Empty for the same order."""


TablesFor = Callable[[Labels], tuple[Tables, Sequence[Note]]]


@dataclass(frozen=True)
class Reading:
    """A sheet as understood. Without faults there is an instance, which answers may alter."""

    placed: Placed
    """For each row, so that a sheet with faults can still be drawn."""
    faults: tuple[Fault, ...]
    instance: Instance | None = None
    road_faults: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    questions: tuple[Question, ...] = ()
    units: dict[str, str] = field(default_factory=dict)
    places: Places = field(default_factory=dict)
    """The depots and bases among the rows. With none, the depot counts as one more row."""
    is_other_problem: bool = False

    @property
    def order(self) -> list[int]:
        """The row of each of the instance's stops."""
        count = len(self.placed.points)
        return _in_order(self.places or {count: "depot"}, count)

    def required(self) -> Instance:
        """The error has no faults where only a question stands in the way."""
        if self.road_faults:
            raise RoadTableError(*self.road_faults)
        if self.instance is None:
            raise InputError(*capped([fault.message for fault in self.faults]))
        return self.instance


def understand(
    sheet: Sheet, tables_for: TablesFor | None = None, matches: Matches | None = None
) -> Reading:
    """Without `tables_for`, each stop needs coordinates, or one of the `matches`."""
    cells, nowhere = Cells(sheet), Placed([None] * len(sheet.rows), [], [])
    if not sheet.rows:
        return Reading(nowhere, (Fault(0, _NO_CUSTOMERS),))
    if len(sheet.dates) > 1 and not sheet.date:
        return Reading(nowhere, (Fault(0, several_days(sheet)),), questions=tuple(cells.questions))
    if refuse_other_problems(cells):  # any other fault would only lead away from it
        return Reading(nowhere, tuple(cells.faults), is_other_problem=True)
    cells.check_rows()
    placed = place_rows(sheet, cells, matches or {}, needed=tables_for is None)
    among_rows = places = find_places(sheet, cells, points := placed.points)
    check_dates(sheet, cells, places)
    check_asides(cells)
    if not places:
        places, points = {len(sheet.rows): "depot"}, _with_depot(sheet, cells, points)
        tables_for = tables_for if sheet.depot else None
    read, further = _read_fields(sheet, cells, places)
    instance, road_faults = None, tuple[str, ...]()
    try:
        check_size(customers := len(cells) - len(places))
        if not customers:
            raise InputError(_NO_CUSTOMERS)
        if not cells.faults and (all(points) or tables_for):
            instance = _instance(sheet, cells, read, further, points, places, tables_for)
    except RoadTableError as error:
        road_faults = error.faults
    except InputError as error:
        cells.faults += [Fault(0, fault) for fault in error.faults]
    if any(note.kind is Doubt.WHICH_DAY for note in cells.notes):
        cells.faults = [fault for fault in cells.faults if fault.cause != "repeated id"]
    faults = tuple(sorted(cells.faults, key=lambda fault: fault.line))
    notes, questions = tuple(without_doubts(cells.notes)), tuple(cells.questions)
    return Reading(placed, faults, instance, road_faults, notes, questions, cells.units, among_rows)


def _with_depot(sheet: Sheet, cells: Cells, points: list[Point | None]) -> list[Point | None]:
    """As one more row. While its place is asked for, the first stop's stands in."""
    depot = sheet.depot or Depot(point=points[0])
    own_id = depot.name if depot.name not in cells.texts("id") else f"{depot.name} (depot)"
    texts = {sheet.columns.get("name"): depot.name, sheet.columns.get("id"): own_id}
    row = Row(0, [texts.get(at, "") for at in range(len(sheet.headings))])
    cells.table = replace(sheet, rows=(*sheet.rows, row))
    if sheet.depot and not depot.point and any(points):
        cells.refuse(
            f"No row is called {quoted(depot.name)}. Give the depot's id or name, or its latitude "
            "and longitude, as in 51.389,12.381."
        )
    return [*points, depot.point]


def _in_order(places: Places, count: int) -> list[int]:
    """The rows as an instance holds them."""
    first, *others = places
    return [first, *(row for row in range(count) if row not in places), *others]


def _read_fields(
    sheet: Sheet, cells: Cells, places: Places
) -> tuple[dict[str, Sequence[Any]], list[Load]]:
    """Each field of the stops, and their further loads, in the sheet's order."""
    for name in {"id", "name", "type", "depot", *WHEREABOUTS} & set(sheet.columns):
        for row, text in enumerate(cells.texts(name)):
            if problem := formula_problem(text):
                cells.fault(row, problem, name, quoted(text))

    def of_customers(values: Sequence[float]) -> tuple[float, ...]:
        return tuple(0.0 if row in places else value for row, value in enumerate(values))

    loads = read_loads(cells)
    first, *further = (
        Load(unit, of_customers(one), of_customers(other)) for unit, one, other in loads
    )
    windows = read_windows(sheet, cells, places)
    opens, closes = zip(*(own[0] for own in windows), strict=True)
    service = read_service(cells)
    if any(service[row] for row in places):
        cells.notes.append(Assumed.DEPOT_SERVICE.note())
    widths = [late - early for early, late in zip(opens, closes, strict=True)]
    is_plain = cells.units["times"] == PLAIN and not cells.answer("times")
    if (
        is_plain
        and statistics.median(closes) <= 24
        and statistics.median(service) > max(statistics.median(widths), 4)
    ):
        ways = ("They are", "hours"), ("Both are plain numbers", PLAIN)
        answers = (Answer(label, answers={"times": unit}) for label, unit in ways)
        cells.notes.append(Doubt.HOURS_ON_A_PLANE.ask(*answers))
    read: dict[str, Sequence[Any]] = {
        "ids": _read_ids(cells, places),
        "service": of_customers(service),
        "setup": of_customers(read_service(cells, "setup")),
    }
    read |= {"delivery": first.delivery, "pickup": first.pickup, "opens": opens, "closes": closes}
    read |= {"later_windows": [own[1:] for own in windows], "needs": read_needs(cells, places)}
    if not cells.has("name") and (cells.has("address") or cells.has("street")):
        whole = [row.address for row in whereabouts_of(replace(sheet, rows=cells.table.rows))]
        read["names"] = whole if cells.has("street") else cells.texts("address")
    read |= {f.name: _read_by_kind(cells, f, places) for f in STOP_FIELDS if f.name not in read}
    if len(cells) > len(sheet.rows):
        read["names"] = [*read["names"][:-1], (sheet.depot or Depot()).name]
    return read, further


def _read_by_kind(cells: Cells, field: StopField, places: Places) -> Sequence[str | float]:
    """A field that has no rules of its own. Only text holds for depots and bases too."""
    if field.kind == "text":
        return cells.texts(field.heading)
    mark = cells.decimal_mark(field.heading)

    def parse(text: str) -> float:
        if field.kind == "flag":
            return parse_yes_no(text)
        if field.kind == "span":
            return times.parse_duration(text, "minutes")
        if field.kind == "moment" and not is_number(text):
            return times.parse_moment(text).minutes
        return parse_amount(text, mark)[0]

    values = enumerate(cells.parsed(field.heading, parse))
    return [field.absent if value is None or row in places else value for row, value in values]


def _instance(
    sheet: Sheet,
    cells: Cells,
    read: dict[str, Sequence[Any]],
    further: Sequence[Load],
    points: Sequence[Point | None],
    places: Places,
    tables_for: TablesFor | None,
) -> Instance:
    order, rows = _in_order(places, len(cells)), cells.table.rows

    def in_order(values: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(values[row] for row in order)

    columns: dict[str, Any] = {name: in_order(values) for name, values in read.items()}
    geographic = all(points) and not sheet.is_planar
    travel: Tables | Estimate | Euclidean = Estimate() if geographic else Euclidean()
    if tables_for:
        # A table without ids begins with a depot that the list does not have.
        turns = [-1 if row == len(sheet.rows) else row for row in order]
        travel, notes = tables_for(Labels(columns["ids"], columns["names"], turns))
        cells.notes += notes
    elif not geographic:
        _note_plane(cells)
    used = {at for name, at in sheet.columns.items() if name not in (*WHEREABOUTS, "day")}
    others = (
        (heading, tuple(str(rows[row].cell(at)) for row in order))
        for at, heading in enumerate(sheet.headings)
        if at not in used | sheet.withheld
    )
    return Instance(
        name=sheet.name,
        **columns,
        other_places=tuple(places.values())[1:],
        more_loads=tuple(
            Load(unit, in_order(one), in_order(other)) for unit, one, other in further
        ),
        coordinates=np.array(points)[order] if all(points) else None,
        travel=travel,
        geographic=geographic,
        clock=cells.units["times"] != PLAIN,
        distance_unit="km" if geographic or tables_for else "",
        load_unit=cells.units["delivery"],
        other_columns=tuple(column for column in others if any(column[1])),
        date=sheet.date,
        **worded(without_doubts(cells.notes)),
    )


def _note_plane(cells: Cells) -> None:
    """Beside real times or kilometres, a unit a minute is hardly the speed."""
    is_real = cells.units["times"] != PLAIN or DISTANCE.unit_in(cells.heading("x"))
    may_be_degrees = any(note.kind is Doubt.PLANE_LIKE_DEGREES for note in cells.notes)
    if is_real and (cells.has("closes") or cells.has("window")) and not may_be_degrees:
        cells.notes.append(Doubt.PLANE_SPEED.note())
    cells.notes.append(Assumed.PLANE.note())


def _read_ids(cells: Cells, places: Places) -> list[str]:
    count, depot = len(cells), next(iter(places))
    if not cells.has("id"):
        cells.notes.append(Assumed.NO_IDS.note())
        stop_of = {row: stop for stop, row in enumerate(_in_order(places, count))}
        return [str(stop_of[row]) for row in range(count)]
    ids = [re.sub(r'^(\d+)\.0$|^="(\d+)"$', r"\1\2", str(text)) for text in cells.texts("id")]
    ids[depot] = ids[depot] or "depot"
    rows_of = defaultdict(list)
    for row, stop_id in enumerate(ids):
        rows_of[stop_id].append(row)
    for row in rows_of.pop("", []):
        cells.fault(row, "the stop has no id. Give it one of its own", "id")
    for stop_id, rows in rows_of.items():
        if len(rows) > 1:
            lines = [cells.table.rows[row].line for row in rows]
            where = listed([str(line) for line in lines])
            problem = f"The id {quoted(stop_id)} is on lines {where}. Give each stop its own id."
            cells.faults.append(Fault(lines[1], problem, cells.table.columns["id"], "repeated id"))
    return ids
