"""A plan as a table of vehicle and stop: typed, from another program, or one of our exports."""

import re
from collections.abc import Iterator

from hheda_core.formats.mapping import TableMapping
from hheda_core.formats.notes import Answer, Doubt
from hheda_core.formats.plan_file.order import Entry, in_driving_order
from hheda_core.formats.plan_file.visits import BREAK, END, LEFT_OUT, RELOAD, START, Visit
from hheda_core.formats.stops.finder import StopFinder
from hheda_core.formats.tables.by_cells import NO_COUNT, is_timetable
from hheda_core.formats.tables.cells import Cells
from hheda_core.formats.tables.numbers import parse_decimal
from hheda_core.formats.tables.suggesting import could_name
from hheda_core.formats.tables.table import Table
from hheda_core.formats.tables.unread import check_columns, require
from hheda_core.formats.text import quoted
from hheda_core.model.instance import Instance

_EVENTS = {START, BREAK, RELOAD, END, LEFT_OUT}
_NO_NAME = re.compile(r"(?i)#[a-z/]+0?[!?]|#?n/a|#nv|nan|null")  # a failed formula or export


def for_its_day(table: Table, instance: Instance) -> Table:
    """The stops stand in the column that names most of them. Our own timetable is known as it is."""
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
    entries = list(_entries(cells, instance)) if cells.has("vehicle") and cells.has("stop") else []
    cells.finish()
    return in_driving_order(entries, instance.fleet)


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


def _entries(cells: Cells, instance: Instance) -> Iterator[Entry]:
    finder, vehicle, turn = StopFinder(instance.ids, instance.names), "", 0
    columns = map(cells.texts, ("vehicle", "stop", "event", "position"))
    for at, (row, own, text, word, position) in enumerate(
        zip(cells.table.rows, *columns, strict=True)
    ):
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
        visit = Visit(row.line, str(vehicle), text, stop, event == RELOAD, turn)
        is_place = visit.is_reload or (stop is not None and not is_customer)
        if not cells.has("position"):
            yield Entry(visit, row.line, is_place)
        elif position or not is_place:
            yield Entry(
                visit, cells.parsed_cell(at, "position", parse_decimal, position, _NEVER), is_place
            )
        elif instance.fleet or visit.is_reload:
            yield Entry(visit, None, is_place)


_NEVER = re.compile("(?!)")
