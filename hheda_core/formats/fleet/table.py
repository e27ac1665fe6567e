"""A fleet as a table of text. It belongs to no day, so it can be kept for the next."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from hheda_core.errors import InputError
from hheda_core.formats.fleet.columns import meanings
from hheda_core.formats.fleet.vocabulary import FLEET_ONLY
from hheda_core.formats.mapping import TableMapping
from hheda_core.formats.notes import Assumed, Doubt, Note, short_rows
from hheda_core.formats.stops.headings import mentions, says
from hheda_core.formats.stops.sheet import share_merged, with_units_row
from hheda_core.formats.stops.vocabulary import FLEET_SHEET, HEADINGS
from hheda_core.formats.tables.grid import read_grids, write_csv
from hheda_core.formats.tables.rows import Grid, Row, check_row_count
from hheda_core.formats.text import quoted, tidy
from hheda_core.limits import MAX_VEHICLES

_NO_VEHICLE = re.compile(r"(?i)(totals?|sum|summe|gesamt):?|[-=:_ ]{3,}|# .*")
_OF_STOPS = "|".join(HEADINGS[name][0] for name in ("lat", "x", "coordinates", "address", "street"))


@dataclass(frozen=True)
class FleetTable:
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    """Each has a cell for each heading. Without rows, a day has no fleet."""
    lines: tuple[int, ...] = field(default=(), compare=False)
    """Of the rows, where they come from a file."""
    notes: tuple[Note, ...] = field(default=(), compare=False)
    mapping: TableMapping = field(default=TableMapping("fleet"), hash=False)

    @staticmethod
    def of(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> "FleetTable":
        """As typed into a table. None is an empty cell, and empty rows are left out."""
        names = tuple(map(tidy, headings))
        texts = ([tidy("" if cell is None else str(cell)) for cell in row] for row in rows)
        return FleetTable(names, tuple(_padded(row, len(names)) for row in texts if any(row)))

    def csv(self) -> str:
        return write_csv([self.headings, *self.rows])

    def where(self, row: int) -> str:
        return f"line {self.lines[row]}" if self.lines else f"row {row + 1}"


def read_fleet_table(data: bytes) -> FleetTable:
    """From CSV or a workbook. The cells are judged when the table meets a day."""
    try:
        return _read(data)
    except InputError as error:
        raise InputError(*(f"Fleet: {fault}" for fault in error.faults)) from None


def _read(data: bytes) -> FleetTable:
    grids = read_grids(data, most_rows=MAX_VEHICLES)
    places = [
        (grid, at) for grid in map(_upright, grids[:20]) for at in range(min(len(grid.rows), 25))
    ]
    merits = [_merit(grid, at) for grid, at in places]
    if not merits or not max(merits)[0]:
        raise InputError(
            "No row of headings for vehicles was found. Put one above the table, such as "
            "'vehicle, count, capacity'. A list of stops is no fleet."
        )
    grid, at = places[merits.index(max(merits))]
    headings, rows = with_units_row(grid.rows[at].cells, grid.rows[at + 1 :])
    notes = grid.notes_on(rows)
    if len(grids) > 1:
        notes.append(Assumed.SHEET.note(count=len(grids), sheet=quoted(grid.sheet)))
    remarks = {row.line for row in rows if _NO_VEHICLE.fullmatch(next(filter(None, row.cells)))}
    notes += [Assumed.ROW_LEFT_OUT.note(line=line) for line in sorted(remarks)]
    rows = [row for row in rows if row.line not in remarks]
    if not any(
        cell and at not in grid.hidden_columns for row in rows for at, cell in enumerate(row.cells)
    ):
        raise InputError("There are no vehicles. Give a row for each below the headings.")
    check_row_count(len(rows), MAX_VEHICLES)
    for row in rows:
        past = (at for at in range(len(headings), len(row.cells)) if at not in grid.hidden_columns)
        if extra := next(filter(None, map(row.cell, past)), ""):
            if not grid.sheet:
                raise InputError(
                    f"Line {row.line}: {quoted(extra)} stands past the last heading. Add a "
                    "heading, or put quotation marks around a cell that holds the separator."
                )
            notes.append(Assumed.CELL_WITHOUT_HEADING.note(line=row.line, cell=quoted(extra)))
    shared = {at for at, heading in enumerate(headings) if "count" not in _fields([heading])}
    share_merged(rows, grid, shared)
    seen = [at for at in range(len(headings)) if at not in grid.hidden_columns]
    notes += [
        Doubt.HIDDEN_UNREAD.note(column=quoted(heading or f"Column {at + 1}"))
        for at, heading in enumerate(headings)
        if at not in seen and any(row.cell(at) for row in rows)
    ]
    short = [row.line for row in rows if len(row.cells) < len(headings) and not grid.sheet]
    notes += [short_rows(short)] if short else []
    rows = [row for row in rows if any(map(row.cell, seen))]
    return FleetTable(
        tuple(headings[at] for at in seen),
        tuple(tuple(map(row.cell, seen)) for row in rows),
        tuple(row.line for row in rows),
        tuple(notes),
    )


def _padded(cells: Sequence[str], width: int) -> tuple[str, ...]:
    return (*cells, *[""] * width)[:width]


def _fields(cells: Iterable[str]) -> set[str]:
    return {name for cell in cells if cell for _, name in meanings(cell)[:1]}


def _merit(grid: Grid, at: int) -> tuple[bool, bool, int]:
    """Whether the row could head a fleet, whether the sheet's name says so, and how well."""
    row = grid.rows[at]
    fields = _fields(row.cells[:40])
    has_stops = any(
        says(cell, _OF_STOPS) for above in grid.rows[: at + 1] for cell in above.cells[:40]
    )
    is_named = mentions(grid.sheet, FLEET_SHEET)
    is_sure = is_named or bool(fields & FLEET_ONLY)
    is_sure = is_sure or any(mentions(cell, r"capac|kapaz|payload") for cell in row.cells[:40])
    return bool(fields and (is_sure or not has_stops)), is_named, len(fields)


def _upright(grid: Grid) -> Grid:
    """With headings down the side, each column is a vehicle. Its number serves as the line."""
    rows = grid.rows
    down = len(_fields(row.cell(0) for row in rows[:40]))
    if len(rows) > 40 or down < 3 or any(len(_fields(row.cells[:40])) >= down for row in rows):
        return grid
    width = max(len(row.cells) for row in rows)
    turned = (Row(at + 1, [row.cell(at) for row in rows]) for at in range(width))
    return grid.turned([row for row in turned if any(row.cells)], rows)
