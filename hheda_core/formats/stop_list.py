"""Stop lists: from a sheet to an instance, and from an instance to the project's own layout."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hheda_core.errors import InputError
from hheda_core.formats.grid import write_csv
from hheda_core.formats.headings import words_of
from hheda_core.formats.numbers import Exact
from hheda_core.formats.sheet import Sheet
from hheda_core.formats.stop_cells import (
    Cells,
    Fault,
    Point,
    collecting_rows,
    is_yes,
    parse_yes_no,
    read_loads,
    read_points,
)
from hheda_core.formats.stop_times import PLAIN, read_service, read_windows
from hheda_core.formats.text import capped, quoted
from hheda_core.model.instance import Instance, check_size
from hheda_core.model.travel import Estimate, Euclidean, Tables
from hheda_core.model.wording import clock_text, listed, plain_number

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
    ids, names = _read_ids(cells, depot), cells.texts("name")
    delivery, pickup = _sort_loads(cells, *read_loads(cells))
    opens, closes = read_windows(cells, depot)
    service = read_service(cells)
    must = [bool(flag) for flag in cells.parsed("must_be_on_time", parse_yes_no)]
    if delivery[depot] or pickup[depot] or service[depot]:
        cells.notes.append("The depot's own loads and service time are not used.")
    delivery[depot] = pickup[depot] = service[depot] = 0.0
    must[depot] = False

    instance = None
    order = [depot, *(row for row in range(len(ids)) if row != depot)]
    geographic = placed and not cells.has("x")
    if placed and not geographic and tables_for is None:
        cells.notes.append("x and y lie on a plane, where a unit of distance takes a unit of time.")
    try:
        check_size(len(ids) - 1)
        if not cells.faults:
            ordered_ids = tuple(ids[row] for row in order)
            straight = Estimate() if geographic else Euclidean()
            instance = Instance(
                name=sheet.name,
                ids=ordered_ids,
                names=tuple(str(names[row]) for row in order),
                coordinates=np.array(points)[order] if placed else None,
                delivery=np.array(delivery)[order],
                pickup=np.array(pickup)[order],
                opens=np.array(opens)[order],
                closes=np.array(closes)[order],
                service=np.array(service)[order],
                must_be_on_time=np.array(must)[order],
                travel=tables_for(ordered_ids) if tables_for else straight,
                geographic=geographic,
                clock=cells.units["times"] != PLAIN,
                distance_unit="km" if geographic or tables_for else "",
                load_unit=cells.units["load"],
                notes=tuple(cells.notes),
            )
    except InputError as error:
        cells.faults += [Fault(0, fault) for fault in error.faults]
    faults = tuple(sorted(cells.faults, key=lambda fault: fault.line))
    return Reading(instance, faults, tuple(cells.notes), cells.units, points, depot)


def _check_layout(cells: Cells) -> None:
    headings, rows = cells.sheet.headings, cells.sheet.rows
    used = set(cells.sheet.columns.values())
    for index, row in enumerate(rows):
        if extra := [cell for cell in row.cells[len(headings) :] if cell]:
            if cells.sheet.from_workbook:
                cells.notes.append(
                    f"Line {row.line}: {quoted(extra[0])} has no heading, and was not used."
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
        cells.notes.append(f"The column {quoted(heading) if heading else index + 1} was not used.")
    for field in ("delivery", "pickup"):
        if not cells.has(field):
            cells.notes.append(f"There is no {field} column, so every {field} is 0.")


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
    named = [row for row, pair in enumerate(labels) if any(map(_says_depot, pair))]
    if len(named) == 1 and named[0] > 0:
        cells.notes.append(
            f"Line {rows[named[0]].line} was taken as the depot, because of its name."
        )
        return named[0]
    label = labels[0][1] or labels[0][0]
    cells.notes.append(f"The first row{f' ({label})' if label else ''} was taken as the depot.")
    return 0


def _says_depot(text: str) -> bool:
    return len(text) == 5 and words_of(text.lower()) == ["depot"]


def _read_ids(cells: Cells, depot: int) -> list[str]:
    count = len(cells.sheet.rows)
    if not cells.has("id"):
        cells.notes.append("There is no id column, so the stops are numbered from 1 in file order.")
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
    if not cells.has("pickup"):
        cells.notes.remove("There is no pickup column, so every pickup is 0.")
    cells.notes.append("Where a stop is marked as a pickup, its amount was read as a pickup.")
    pickup = [amount * flag for amount, flag in zip(delivery, collects, strict=True)]
    return [amount - taken for amount, taken in zip(delivery, pickup, strict=True)], pickup


def stop_rows(instance: Instance, name_units: bool = False) -> list[list[str]]:
    """Headings, the depot, then the stops."""

    def number(value: float) -> str:
        return Exact(plain_number(value))

    def moment(value: float) -> str:
        if math.isinf(value):
            return ""
        return clock_text(value, exact=True) if instance.clock else number(value)

    columns = {"id": list(instance.ids), "name": list(instance.names)}
    if instance.coordinates is not None:
        axes = (("lat", 1), ("lon", 0)) if instance.geographic else (("x", 0), ("y", 1))
        columns |= {name: list(map(number, instance.coordinates[:, axis])) for name, axis in axes}
    unit = f" ({instance.load_unit})" if name_units and instance.load_unit else ""
    columns |= {
        f"delivery{unit}": list(map(number, instance.delivery)),
        f"pickup{unit}": list(map(number, instance.pickup)),
        "opens": list(map(moment, instance.opens)),
        "closes": list(map(moment, instance.closes)),
        "service_minutes": list(map(number, instance.service)),
    }
    if instance.must_be_on_time.any():
        columns["must_be_on_time"] = ["yes" if must else "no" for must in instance.must_be_on_time]
    if any(map(_says_depot, instance.ids[1:] + instance.names[1:])):
        columns["is_depot"] = ["yes"] + ["no"] * instance.size
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def write_stop_list(instance: Instance, name_units: bool = False) -> str:
    return write_csv(stop_rows(instance, name_units))
