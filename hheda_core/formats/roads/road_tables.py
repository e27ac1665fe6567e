"""Square tables of distances or travel times, matched to the stops by id."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from hheda_core.errors import InputError
from hheda_core.formats.stops.finder import StopFinder
from hheda_core.formats.stops.headings import words_of
from hheda_core.formats.tables.grid import read_grids, text_rows
from hheda_core.formats.tables.numbers import (
    CellError,
    decimal_mark,
    is_grouped,
    is_number,
    parse_amount,
)
from hheda_core.formats.tables.rows import Row
from hheda_core.formats.tables.times import parse_duration
from hheda_core.formats.tables.workbook import is_workbook
from hheda_core.formats.text import MOST_FAULTS, capped, check_bytes, decode, quoted, tidy
from hheda_core.limits import MAX_FILE_BYTES, MAX_NUMBER, MAX_STOPS
from hheda_core.model.arrays import Floats
from hheda_core.model.travel import Tables
from hheda_core.wording import listed

KM_PER = {"km": 1.0, "m": 0.001, "mi": 1.609344}
MINUTES_PER = {"min": 1.0, "s": 1 / 60, "h": 60.0}
_UNIT_WORDS = {
    "km": "km|kilomet(er|re)s",
    "m": "m|met(er|re)s",
    "mi": "mi|miles",
    "min": "mins?|minutes",
    "s": "s|secs?|seconds",
    "h": "h|hours",
}


@dataclass(frozen=True)
class RoadFiles:
    distances: bytes
    durations: bytes
    distance_unit: str = "km"
    duration_unit: str = "min"

    def tables_for(self, ids: Sequence[str]) -> Tables:
        tables, faults = [], []
        for what, data, unit, scales in (
            ("Distance table", self.distances, self.distance_unit, KM_PER),
            ("Time table", self.durations, self.duration_unit, MINUTES_PER),
        ):
            try:
                if unit not in scales:
                    raise InputError(f"{quoted(unit)} is no unit. Choose from {', '.join(scales)}.")
                tables.append(read_table(data, ids, unit))
                tables[-1] *= scales[unit]
            except InputError as error:
                faults += [f"{what}: {fault}" for fault in error.faults]
        if faults:
            raise InputError(*faults)
        return Tables(tables[0], tables[1], "tables")


def read_table(data: bytes, ids: Sequence[str], unit: str) -> Floats:
    """[from, to] in the order of `ids`. Rows and columns of other stops are passed over."""
    finder = StopFinder(ids)
    header, rows, sample = _open(data, finder)
    stop_at = _columns(header, finder)
    _require_all(ids, set(stop_at.values()), f"Line {header.line}, the headings, has no column")
    columns, targets = list(stop_at), np.array(list(stop_at.values()))
    labels = [at for at in range(len(header.cells)) if at not in stop_at]
    labels = [at for at in labels if _labels(sample, at, finder)] or [0]
    # A column of row numbers may stand before the ids.
    label = next((at for at in labels if words_of(header.cells[at])[-1:] == ["id"]), labels[0])
    if label not in stop_at:
        _check_unit(header.cells[label], header.line, unit)
    mark = decimal_mark(tidy(c) for row in sample for c in row.cells[:200])
    if not mark and unit in ("m", "s") and _grouped_by_points(sample, columns):
        mark = ","
    mark = mark or ("." if not any("," in c for row in sample for c in row.cells) else None)
    table, line_of, faults = np.zeros((len(ids), len(ids))), dict[int, int](), list[str]()
    for row in rows:
        stop = finder.find(tidy(row.cells[label])) if label < len(row.cells) else None
        if stop is None:
            continue
        if stop in line_of:
            faults.append(
                f"Lines {line_of[stop]} and {row.line} are both for {quoted(ids[stop])}. Keep one."
            )
        elif any(cell.strip() for cell in row.cells[len(header.cells) :]):
            faults.append(f"Line {row.line} has more cells than there are headings. Correct it.")
        line_of[stop] = row.line
        row.cells.extend([""] * (len(header.cells) - len(row.cells)))
        cells = [row.cells[column] for column in columns]
        values = _quickly(cells, mark)
        if values is None:
            values = np.zeros(len(cells))
            for at, cell in enumerate(cells):
                try:
                    values[at] = 0 if targets[at] == stop else _parse(tidy(cell), mark, unit)
                except CellError as error:
                    where = f"Line {row.line}, column {quoted(ids[targets[at]])}"
                    faults.append(f"{where}: {quoted(cell)} {error}.")
        table[stop, targets] = values
        if len(faults) > MOST_FAULTS:
            break
    if faults:
        raise InputError(*capped(faults))
    _require_all(ids, set(line_of), "There is no row")
    np.fill_diagonal(table, 0)
    return table


def _open(data: bytes, finder: StopFinder) -> tuple[Row, Iterator[Row], list[Row]]:
    """The row of headings, all rows below it, and the first few of those."""
    check_bytes(len(data), MAX_FILE_BYTES)

    def known(row: Row) -> int:
        return len({finder.find(tidy(cell)) for cell in row.cells[: 2 * MAX_STOPS]} - {None})

    if is_workbook(data):
        grids = read_grids(data, most_columns=MAX_STOPS + 2)
        rows = iter(max(grids, key=lambda grid: max(map(known, grid.rows[:20]))).rows)
    else:
        rows = text_rows(decode(data)[0])
    top = list(islice(rows, 40))
    if not top:
        raise InputError("The file has no rows. Export or save it again.")
    # With ids 1, 2, 3 a row of minutes names stops too, so the first row that comes near wins.
    most = max(map(known, top[:20]))
    at = next(index for index, row in enumerate(top) if known(row) >= 0.8 * most)
    header, below = top[at], top[at + 1 :]
    if finder.find(tidy(header.cells[0])) is not None and below:
        width = len([cell for cell in header.cells if cell.strip()])
        if len([cell for cell in below[0].cells if cell.strip()]) == width + 1:
            header = Row(header.line, ["", *header.cells])  # no corner cell, as R writes it
    return header, (row for part in (below, rows) for row in part), below


def _columns(header: Row, finder: StopFinder) -> dict[int, int]:
    stop_at: dict[int, int] = {}
    seen = set()
    for column, cell in enumerate(map(tidy, header.cells)):
        if (stop := finder.find(cell)) is not None:
            if stop in seen:
                raise InputError(
                    f"Line {header.line} has two columns for {quoted(cell)}. Keep one."
                )
            stop_at[column] = stop
            seen.add(stop)
    return stop_at


def _check_unit(corner: str, line: int, unit: str) -> None:
    words = " ".join(words_of(corner))
    for other in KM_PER if unit in KM_PER else MINUTES_PER:
        if other != unit and re.search(rf"\b({_UNIT_WORDS[other]})$", words):
            raise InputError(
                f"Line {line} says {quoted(tidy(corner))}, and the unit is set to {unit}. "
                f"Set it to {other}, or correct that cell."
            )


def _labels(sample: list[Row], column: int, finder: StopFinder) -> bool:
    cells = [tidy(row.cells[column]) for row in sample if column < len(row.cells)]
    return any(finder.find(cell) is not None for cell in cells)


def _grouped_by_points(sample: list[Row], columns: list[int]) -> bool:
    """Metres or seconds such as 950 and 1.200: whole below a thousand, with a point above."""
    cells = [tidy(row.cells[at]) for row in sample for at in columns[:200] if at < len(row.cells)]
    plain = [cell for cell in cells if not (is_grouped(cell) and "." in cell)]
    return all(re.fullmatch(r"\d{0,3}", cell) for cell in plain) and any(
        len(cell) == 3 for cell in plain
    )


def _require_all(ids: Sequence[str], found: set[int], lead: str) -> None:
    if missing := [quoted(stop_id) for stop, stop_id in enumerate(ids) if stop not in found]:
        raise InputError(
            f"{lead} for {listed(missing)}. The first row and the first column must hold the id "
            "of every stop, and of the depot."
        )


def _quickly(cells: list[str], mark: str | None) -> Floats | None:
    """A clean row in one go: a table can have 25 million cells."""
    try:
        if mark == ",":
            cells = [cell.replace(".", "?").replace(",", ".") for cell in cells]
        values = np.array(cells, np.float64)
    except ValueError:
        return None
    return values if mark and values.min() >= 0 and values.max() <= MAX_NUMBER else None


def _parse(cell: str, mark: str | None, unit: str) -> float:
    if not cell:
        raise CellError("is empty. Give a figure for every pair of stops")
    if unit in MINUTES_PER and not is_number(cell):
        return parse_duration(cell, "minutes") / MINUTES_PER[unit]
    value, typed = parse_amount(cell, mark)
    if value < 0 or (typed and typed not in KM_PER):
        raise CellError(f"cannot be used. Give 0 or more, in {unit}")
    return value * (KM_PER[typed] / KM_PER[unit] if typed else 1)
