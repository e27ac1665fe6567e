"""Stop lists: from a sheet to an instance."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hheda_core.errors import InputError
from hheda_core.formats.notes import Assumed, worded
from hheda_core.formats.stops.by_kind import read_by_kind
from hheda_core.formats.stops.cells import (
    Cells,
    Fault,
    Point,
    collecting_rows,
    is_yes,
    read_loads,
    read_points,
)
from hheda_core.formats.stops.headings import words_of
from hheda_core.formats.stops.sheet import Sheet
from hheda_core.formats.stops.windows import PLAIN, read_service, read_windows
from hheda_core.formats.text import capped, quoted
from hheda_core.model.instance import Instance
from hheda_core.model.stops import STOP_FIELDS, check_size
from hheda_core.model.travel import Estimate, Euclidean, Tables
from hheda_core.wording import listed

TablesFor = Callable[[Sequence[str]], Tables]
"""Gives the road tables for some ids."""

_DEPOT_WORDS = {"depot", "warehouse", "hub", "base", "dc", "lager", "deposito", "almacen", "仓库"}


@dataclass(frozen=True)
class Reading:
    """A sheet as understood. There is an instance when there are no faults."""

    instance: Instance | None
    faults: tuple[Fault, ...]
    notes: tuple[str, ...]
    units: dict[str, str]
    points: list[Point | None]
    """For each row, so that a sheet with faults can still be drawn."""
    depot: int
    """An index into the rows."""

    def required(self) -> Instance:
        if self.instance is None:
            raise InputError(*capped([fault.message for fault in self.faults]))
        return self.instance


def understand(sheet: Sheet, tables_for: TablesFor | None = None) -> Reading:
    """Without `tables_for`, the stops need coordinates."""
    cells = Cells(sheet)
    if len(sheet.rows) < 2:
        problem = "There are no customers. Give the depot and at least one stop below the headings."
        return Reading(None, (Fault(0, problem),), (), {}, [None] * len(sheet.rows), 0)
    _check_layout(cells)
    placed = _has_coordinates(cells, needed=tables_for is None)
    points: list[Point | None] = read_points(cells) if placed else [None] * len(sheet.rows)
    depot = _find_depot(cells)
    ids = _read_ids(cells, depot)
    delivery, pickup = _sort_loads(cells, *read_loads(cells))
    opens, closes = read_windows(cells, depot)
    service = read_service(cells)
    if delivery[depot] or pickup[depot] or service[depot]:
        cells.notes.append(Assumed.DEPOT_AMOUNTS.note())
    delivery[depot] = pickup[depot] = service[depot] = 0.0
    read: dict[str, Sequence[Any]] = {"ids": ids, "delivery": delivery, "pickup": pickup}
    read |= {"opens": opens, "closes": closes, "service": service}
    read |= {f.name: read_by_kind(cells, f, depot) for f in STOP_FIELDS if f.name not in read}

    instance = None
    order = [depot, *(row for row in range(len(ids)) if row != depot)]
    geographic = placed and not cells.has("x")
    if placed and not geographic and tables_for is None:
        cells.notes.append(Assumed.PLANE.note())
    try:
        check_size(len(ids) - 1)
        if not cells.faults:
            columns: dict[str, Any] = {
                name: [values[row] for row in order] for name, values in read.items()
            }
            straight = Estimate() if geographic else Euclidean()
            instance = Instance(
                name=sheet.name,
                **columns,
                coordinates=np.array(points)[order] if placed else None,
                travel=tables_for(columns["ids"]) if tables_for else straight,
                geographic=geographic,
                clock=cells.units["times"] != PLAIN,
                distance_unit="km" if geographic or tables_for else "",
                load_unit=cells.units["load"],
                notes=worded(cells.notes),
            )
    except InputError as error:
        cells.faults += [Fault(0, fault) for fault in error.faults]
    faults = tuple(sorted(cells.faults, key=lambda fault: fault.line))
    return Reading(instance, faults, worded(cells.notes), cells.units, points, depot)


def _check_layout(cells: Cells) -> None:
    headings, rows = cells.sheet.headings, cells.sheet.rows
    used = set(cells.sheet.columns.values())
    for index, row in enumerate(rows):
        if extra := [cell for cell in row.cells[len(headings) :] if cell]:
            if cells.sheet.from_workbook:
                cells.notes.append(
                    Assumed.CELL_WITHOUT_HEADING.note(line=row.line, cell=quoted(extra[0]))
                )
            else:
                cells.fault(
                    index,
                    f"{quoted(extra[0])} stands past the last heading. Add a heading, or put "
                    "quotation marks around a cell that holds the separator",
                )
    widths = [len(row.cells) for row in rows]
    if not cells.sheet.from_workbook and used and widths[-1] <= max(used) < min(widths[:-1]):
        cells.fault(len(rows) - 1, "the row ends early, as if the file were cut short. Complete it")
    for index, heading in enumerate(headings):
        if index in used or not any(index < len(row.cells) and row.cells[index] for row in rows):
            continue
        cells.notes.append(
            Assumed.COLUMN_NOT_USED.note(column=quoted(heading) if heading else index + 1)
        )
    for field in ("delivery", "pickup"):
        if not cells.has(field) and not (field == "pickup" and any(collecting_rows(cells))):
            cells.notes.append(Assumed.NO_LOADS.note(field=field))


def _has_coordinates(cells: Cells, needed: bool) -> bool:
    pairs = (("lat", "lon"), ("x", "y"), ("coordinates",))
    given = [pair for pair in pairs if any(map(cells.has, pair))]
    if len(given) == 1 and all(map(cells.has, given[0])):
        return True
    if needed or given:
        found = listed([quoted(heading) for heading in cells.sheet.headings if heading], most=30)
        cells.faults.append(
            Fault(
                0,
                f"One latitude and one longitude column are needed (or x and y); addresses are not "
                f"looked up. The columns found are {found}. Add the two, or say which they are.",
            )
        )
    return False


def _find_depot(cells: Cells) -> int:
    rows = cells.sheet.rows
    for row in range(len(rows)):
        if rows[row].line == cells.sheet.depot_line:
            return row
    is_flag = bool(_DEPOT_WORDS & set(words_of(cells.heading("depot").replace("is", "is "))))
    marks = cells.texts("depot")
    marked = [
        row
        for row, text in enumerate(marks)
        if _DEPOT_WORDS & set(words_of(text)) or (is_flag and is_yes(text))
    ]
    if len(marked) > 1:
        lines = listed([str(rows[row].line) for row in marked])
        problem = f"Lines {lines} are each marked as the depot. There is one depot: keep one mark."
        cells.faults.append(Fault(rows[marked[1]].line, problem))
    if marked:
        return marked[0]
    labels = list(zip(cells.texts("id"), cells.texts("name"), strict=True))
    named = [row for row, pair in enumerate(labels) if any(map(says_depot, pair))]
    if len(named) == 1 and named[0] > 0:
        cells.notes.append(Assumed.DEPOT_BY_NAME.note(line=rows[named[0]].line))
        return named[0]
    label = labels[0][1] or labels[0][0]
    cells.notes.append(Assumed.DEPOT_FIRST.note(label=f" ({label})" if label else ""))
    return 0


def says_depot(text: str) -> bool:
    return len(text) == 5 and words_of(text.lower()) == ["depot"]


def _read_ids(cells: Cells, depot: int) -> list[str]:
    count = len(cells.sheet.rows)
    if not cells.has("id"):
        cells.notes.append(Assumed.NO_IDS.note())
        return [str(0 if row == depot else row + (row < depot)) for row in range(count)]
    ids = [re.sub(r'^(\d+)\.0$|^="(\d+)"$', r"\1\2", str(text)) for text in cells.texts("id")]
    ids[depot] = ids[depot] or "depot"
    rows_of = defaultdict(list)
    for row, stop_id in enumerate(ids):
        rows_of[stop_id].append(row)
    for row in rows_of.pop("", []):
        cells.fault(row, "the stop has no id. Give it one of its own", "id")
    for stop_id, rows in rows_of.items():
        if len(rows) > 1:
            lines = [cells.sheet.rows[row].line for row in rows]
            where = listed([str(line) for line in lines])
            problem = f"The id {quoted(stop_id)} is on lines {where}. Give each stop its own id."
            cells.faults.append(Fault(lines[1], problem))
    return ids


def _sort_loads(
    cells: Cells, delivery: list[float], pickup: list[float]
) -> tuple[list[float], list[float]]:
    """One column of amounts, with a type that says which way each goes."""
    collects = collecting_rows(cells)
    if not any(collects):
        return delivery, pickup
    cells.notes.append(Assumed.MARKED_PICKUPS.note())
    pickup = [amount * flag for amount, flag in zip(delivery, collects, strict=True)]
    return [amount - taken for amount, taken in zip(delivery, pickup, strict=True)], pickup
