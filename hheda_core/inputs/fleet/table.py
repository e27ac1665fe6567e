"""A fleet as a table of text. It belongs to no day, so it can be kept for the next."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hheda_core.inputs.kinds import FLEET, STOPS
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.notes import Note
from hheda_core.inputs.questions import refuse
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.grid import write_csv
from hheda_core.inputs.tables.reading import read_table
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.suggesting import could_name
from hheda_core.inputs.tables.table import Table, distinct
from hheda_core.inputs.tables.words import meanings_of
from hheda_core.inputs.text import tidy


@dataclass(frozen=True)
class FleetTable:
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    """Each has a cell for each heading. Without rows, a day has no fleet."""
    lines: tuple[int, ...] = field(default=(), compare=False)
    """Of the rows, where they come from a file."""
    notes: tuple[Note, ...] = field(default=(), compare=False)
    mapping: TableMapping = field(default_factory=lambda: TableMapping(FLEET.name), hash=False)
    hidden: frozenset[int] = field(default=frozenset(), compare=False)

    @staticmethod
    def of(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> "FleetTable":
        """As typed into a table. None is an empty cell, and empty rows are left out."""
        names = tuple(map(tidy, headings))
        texts = ([tidy("" if cell is None else str(cell)) for cell in row] for row in rows)
        padded = ((*row, *[""] * len(names))[: len(names)] for row in texts if any(row))
        return FleetTable(names, tuple(padded))

    @cached_property
    def table(self) -> Table:
        lines = self.lines or range(1, len(self.rows) + 1)
        rows = tuple(Row(line, list(cells)) for line, cells in zip(lines, self.rows, strict=True))
        headings = distinct(list(self.headings))
        table = Table(FLEET, headings, rows, self.mapping, notes=self.notes, hidden=self.hidden)
        return table.told(TableMapping())

    def csv(self) -> str:
        return write_csv([self.headings, *self.rows])


def read_fleet_table(
    data: bytes, said: TableMapping | None = None, remembered: Sequence[TableMapping] = ()
) -> FleetTable:
    return fleet_of(read_table(data, FLEET, said, remembered))


def fleet_of(table: Table) -> FleetTable:
    """The cells are judged when it meets a day. Raises InputError."""
    cells = Cells(table)
    cells.check_rows()
    if not table.rows:
        cells.refuse("There are no vehicles. Give a row for each below the headings.")
    has_places = any(could_name(STOPS, h, "lat", "x", "address") for h in table.headings)
    meanings = {meaning for heading in table.headings for meaning in meanings_of(heading)}
    if has_places and not (
        meanings & {"vehicle", "capacity", "max", "cost"} or "capacity" in table.columns
    ):
        cells.refuse(
            "A list of stops is no fleet. Give a table such as 'vehicle, count, capacity'."
        )
    refuse((), [fault.message for fault in cells.faults])
    rows = tuple(tuple(map(row.cell, range(len(table.headings)))) for row in table.rows)
    lines = tuple(row.line for row in table.rows)
    return FleetTable(table.headings, rows, lines, tuple(cells.notes), table.mapping, table.hidden)
