"""A plan as a table of vehicle and stop: typed, from another program, or one of our exports."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from hheda_core.errors import InputError
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.notes import Answer, Doubt
from hheda_core.inputs.plans.vehicles import VehicleNames
from hheda_core.inputs.plans.visits import BREAK, END, LEFT_OUT, RELOAD, START, Visit
from hheda_core.inputs.stops.finder import StopFinder
from hheda_core.inputs.tables.by_cells import is_timetable
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.holds import NO_COUNT
from hheda_core.inputs.tables.numbers import fold, parse_decimal
from hheda_core.inputs.tables.suggesting import could_name
from hheda_core.inputs.tables.table import Table
from hheda_core.inputs.tables.unread import check_columns, require
from hheda_core.inputs.text import quoted
from hheda_core.model.fleet import Fleet
from hheda_core.model.instance import Instance
from hheda_core.model.plan import vehicle_key

_EVENTS = {START, BREAK, RELOAD, END, LEFT_OUT}
_NO_NAME = re.compile(r"(?i)#[a-z/]+0?[!?]|#?n/a|#nv|nan|null")  # a failed formula or export
_NEVER = re.compile("(?!)")


def for_its_day(table: Table, instance: Instance) -> Table:
    """The stops stand in the column that names most of them. Our timetable needs no check."""
    if is_timetable(table.headings):
        return table.confirmed()
    found = _stops_named(table, instance)
    if (at := table.columns.get("stop")) in found and at not in table.said:
        count = {column: len(set(stops) - {None}) for column, stops in found.items()}
        best = max(found, key=lambda other: (count[other], NO_COUNT.shows(table.held[other])))
        is_a_count = (
            not NO_COUNT.shows(table.held[at]) and "order" not in table.headings[best].lower()
        )
        if count[best] > 2 * count[at] or (
            best != at and is_a_count and NO_COUNT.shows(table.held[best])
        ):
            return table.told(TableMapping(columns={table.headings[best]: "stop"}))
    return table


def table_visits(table: Table, instance: Instance) -> list[Visit]:
    """Raises InputError."""
    cells = Cells(table := for_its_day(table, instance))
    require(cells, "vehicle")
    require(cells, "stop")
    check_columns(cells)
    if cells.has("stop") and not cells.is_said("stop"):
        found, at = _stops_named(table, instance), table.columns["stop"]
        rivals = [
            table.headings[other]
            for other, stops in found.items()
            if None not in (*stops, *found[at])
            and (other == at or (stops != found[at] and table.headings[other].lower() != "id"))
        ]
        if len(rivals) > 1:
            answers = (Answer(heading, {heading: "stop"}) for heading in rivals)
            cells.notes.append(Doubt.WHICH_COLUMN.ask(*answers, field="stop"))
    visits = list(_visits(cells, instance)) if cells.has("vehicle") and cells.has("stop") else []
    cells.finish()
    return list(_in_driving_order(visits, instance))


def _stops_named(table: Table, instance: Instance) -> dict[int, list[int | None]]:
    """By each column that could hold them."""
    finder = StopFinder(instance.ids, instance.names)
    taken = {at for name, at in table.columns.items() if name != "stop"} | table.withheld
    return {
        at: list(map(finder.find, table.held[at].cells))
        for at, heading in enumerate(table.headings)
        if at not in taken
        and (at == table.columns.get("stop") or could_name(table.kind, heading, "stop"))
    }


def _visits(cells: Cells, instance: Instance) -> Iterator[Visit]:
    finder, vehicle, turn = StopFinder(instance.ids, instance.names), "", 0
    columns = map(cells.texts, ("vehicle", "stop", "event", "position"))
    rows = zip(cells.table.rows, *columns, strict=True)
    for at, (row, own, text, word, typed) in enumerate(rows):
        if own and sum(map(bool, row.cells)) == 1:
            vehicle, turn = own, turn + 1  # on a row of its own, above its stops
            continue
        stop = finder.find(text)
        words = word.casefold(), text.casefold() * (stop is None)
        event = next((word for word in words if word in _EVENTS), "")
        is_total = re.match(r"(?i)total|sum\b|#", next(filter(None, row.cells)))
        if (event == LEFT_OUT and not own) or (stop is None and not event and is_total):
            continue
        vehicle = own or vehicle  # typed once for each vehicle
        if not vehicle or _NO_NAME.fullmatch(vehicle):
            stated = f" but {quoted(vehicle)}" * bool(vehicle)
            cells.fault(at, f"it names no vehicle{stated}. Fill it in", "vehicle")
        is_customer = 0 < (stop or 0) <= instance.size
        event = "" if is_customer else event
        turn += event == START
        if event == BREAK or (event in (START, END) and stop is None):
            continue  # breaks are placed anew, and the fleet says where a duty starts and ends
        is_place = event == RELOAD or (stop is not None and not is_customer)
        position: float | None = None if cells.has("position") else row.line
        if cells.has("position") and (typed or not is_place):
            position = cells.parsed_cell(at, "position", parse_decimal, typed, _NEVER)
        if position is not None or instance.fleet or event == RELOAD:
            yield Visit(
                row.line, str(vehicle), text, stop, event == RELOAD, turn, position, is_place
            )


def _in_driving_order(visits: list[Visit], instance: Instance) -> Iterator[Visit]:
    """Vehicle by vehicle, each under the first spelling of its name."""
    names = VehicleNames(Fleet(instance.fleet, None, is_listed=True))
    spellings: dict[tuple[object, str], list[Visit]] = defaultdict(list)
    for visit in visits:
        name = str(visit.vehicle)
        key = vehicle_key(name) if instance.fleet else fold(name).casefold()
        spellings[names.find(name), key].append(visit)
    for (meaning, _), own in spellings.items():
        for turn, part in enumerate(_turns(own) if isinstance(meaning, range) else [own]):
            if instance.fleet:
                _check_positions(part)
            yield from (v._replace(vehicle=own[0].vehicle, turn=turn) for v in _sorted(part))


def _turns(visits: list[Visit]) -> list[list[Visit]]:
    """Under a name that several vehicles share, another begins where the counting does.

    So does one at the second of two depots in a row.
    """
    turns, taken = [visits[:1]], set[float]()
    for last, visit in pairwise(visits):
        if last.position is not None:
            taken.add(last.position)
        counts_anew = visit.position in taken and visit.position == min(taken)
        are_depots = all(one.is_place and not one.is_reload for one in (last, visit))
        if visit.turn != last.turn or counts_anew or are_depots:
            turns.append([])
            taken.clear()
        turns[-1].append(visit)
    return turns


def _check_positions(visits: list[Visit]) -> None:
    """Sorting would shuffle two trips, or two vehicles, into one."""
    first: dict[float | None, Visit] = {}
    for visit in visits:
        if not visit.is_place and first.setdefault(visit.position, visit) is not visit:
            raise InputError(
                f"Line {visit.line}: {visit.vehicle} has a second stop at position "
                f"{visit.position:g}. Count on through a vehicle's whole day, and give each "
                "vehicle its own name."
            )


def _sorted(visits: list[Visit]) -> list[Visit]:
    """A depot without a position stays where it stands among rows that are in order."""
    positions = [visit.position for visit in visits if visit.position is not None]
    if positions == sorted(positions):
        return visits
    needed = [at for at, one in enumerate(visits) if one.position is not None or one.is_reload]
    visits = visits[needed[0] : needed[-1] + 1]
    if loose := next((visit for visit in visits if visit.position is None), None):
        raise InputError(
            f"Line {loose.line}: the rows of {loose.vehicle} are not in order, so this "
            "reload needs a position. Give it one, such as 3.5."
        )
    return sorted(visits, key=lambda visit: visit.position or 0)
