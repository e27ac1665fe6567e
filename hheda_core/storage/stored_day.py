"""A day's files as the data folder holds them. docs/outputs.md describes them."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

from pydantic import BaseModel, Field

from hheda_core.inputs.day.files import DayFiles, NamedFile
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.kinds import FLEET, STOPS
from hheda_core.inputs.mapping import Depot, TableMapping
from hheda_core.inputs.notes import Answer, Assumed, Caution, Doubt, Note
from hheda_core.inputs.roads.matching import Listed
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.numbers import Exact, Unworked
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.traffic import TrafficTable
from hheda_core.model.geocodes import Match, Whereabouts
from hheda_core.model.instance import Instance
from hheda_core.storage import run_file

Role = Literal["list", "instance", "distances", "durations"]
_Cell = str | tuple[str] | tuple[str, Literal["formula"]]
"""A workbook's number stands in a list of its own: as text, 1.125 could be 1125."""
_Note = tuple[str, str, dict[str, int | float | str], tuple[Answer, ...]]
_KINDS = {kind.__name__.lower(): kind for kind in (Assumed, Caution, Doubt)}
_ROWS = ("rows", "titles", "other_rows")


class StoredFleet(BaseModel):
    headings: list[str]
    rows: list[list[_Cell]]
    notes: list[_Note] = []
    mapping: TableMapping = TableMapping(FLEET.name)

    @staticmethod
    def of(table: FleetTable) -> "StoredFleet":
        rows, notes = list(map(_stored, table.rows)), list(map(_stored_note, table.notes))
        return StoredFleet(
            headings=list(table.headings), rows=rows, notes=notes, mapping=table.mapping
        )

    def table(self) -> FleetTable:
        """Raises ValueError."""
        rows = (zip(_cells(row), self.headings, strict=True) for row in self.rows)
        cells = tuple(tuple(cell for cell, _ in row) for row in rows)
        notes = tuple(map(_note, self.notes))
        return FleetTable(tuple(self.headings), cells, notes=notes, mapping=self.mapping)


class StoredDay(run_file.Versioned):
    """All but the large parts, which have a file each."""

    title: str
    created_at: float = Field(ge=0, le=1e11)
    revision: str
    parts: dict[Role, str]
    """The names of their files."""
    settings: dict[str, str]
    """As an address has them."""
    fleet: StoredFleet | None
    traffic: list[tuple[str, str, str]] | None


class _Sheet(BaseModel):
    name: str
    headings: tuple[str, ...]
    rows: list[tuple[int, list[_Cell]]]
    titles: list[tuple[int, list[_Cell]]]
    other_rows: list[tuple[int, list[_Cell]]]
    notes: list[_Note]
    columns: dict[str, int]
    mapping: TableMapping
    hidden: frozenset[int]
    depot: Depot | None
    encoding: str
    separator: str
    sheets: tuple[str, ...]
    dates: tuple[str, ...]
    date: str
    date_of_line: dict[int, str]


class _AsTheyAre(BaseModel):
    file_name: str
    sample: str
    capacity: float | None
    distance_unit: str
    duration_unit: str
    is_correction: bool
    keeps_tables: bool
    made_for: dict[str, tuple[Listed, ...]]


class _List(run_file.Versioned, _AsTheyAre):
    sheet: _Sheet | None
    fleet: StoredFleet | None
    matches: list[tuple[Whereabouts, Match]]
    tables: dict[str, str]
    """The names that the user's files had."""


def parts_of(files: DayFiles) -> dict[Role, Any]:
    parts: dict[Role, Any] = {
        "list": files,
        "instance": files.instance_given,
        "distances": files.distances,
        "durations": files.durations,
    }
    return {role: part for role, part in parts.items() if part is not None}


def encoded(part: DayFiles | Instance | NamedFile) -> bytes:
    if isinstance(part, NamedFile):
        return part.data
    if isinstance(part, Instance):
        return run_file.instance_json(part)
    tables = {role: one.name for role, one in parts_of(part).items() if isinstance(one, NamedFile)}
    stored = _List(
        format_version=run_file.FORMAT_VERSION,
        **{name: getattr(part, name) for name in _AsTheyAre.model_fields},
        sheet=_stored_sheet(part.source) if isinstance(part.source, Sheet) else None,
        fleet=StoredFleet.of(part.fleet) if part.fleet else None,
        matches=list(part.matches.items()),
        tables={str(role): name for role, name in tables.items()},
    )
    return stored.model_dump_json().encode()


def day_from(stored: StoredDay, read: Callable[[Role], bytes]) -> Day:
    """Without its `settings`. Raises InputError, or for a damaged file ValueError or KeyError."""
    listed = run_file.validated(_List, read("list"), "list")
    given = run_file.read_stored_instance(read("instance")) if "instance" in stored.parts else None
    source = _sheet(listed.sheet) if listed.sheet else given
    if source is None:
        raise ValueError("no stops")
    roles: tuple[Role, ...] = ("distances", "durations")
    tables: dict[str, Any] = {
        role: NamedFile(listed.tables[role], read(role)) for role in roles if role in stored.parts
    }
    files = DayFiles(
        source,
        **{name: getattr(listed, name) for name in _AsTheyAre.model_fields} | tables,
        fleet=listed.fleet.table() if listed.fleet else None,
        original=given if listed.sheet else None,
        matches=dict(listed.matches),
    )
    return Day(
        files,
        fleet=stored.fleet.table() if stored.fleet else None,
        traffic=None if stored.traffic is None else TrafficTable(tuple(stored.traffic)),
    )


def _stored_sheet(sheet: Sheet) -> _Sheet:
    fields = {name: getattr(sheet, name) for name in _Sheet.model_fields}
    fields |= {name: [(line, _stored(cells)) for line, cells in fields[name]] for name in _ROWS}
    fields["notes"] = list(map(_stored_note, sheet.notes))
    return _Sheet(**fields)


def _sheet(stored: _Sheet) -> Sheet:
    fields: dict[str, Any] = dict(stored)
    for name in _ROWS:
        fields[name] = tuple(Row(line, _cells(cells)) for line, cells in fields[name])
    if not all(0 <= at < len(stored.headings) for at in stored.columns.values()):
        raise ValueError("no such column")
    fields["notes"] = tuple(map(_note, stored.notes))
    return Sheet(STOPS, **fields)


def _stored(cells: Sequence[str]) -> list[_Cell]:
    def stored(cell: str) -> _Cell:
        if isinstance(cell, Unworked):
            return cell, "formula"
        return (cell,) if isinstance(cell, Exact) else cell

    return list(map(stored, cells))


def _cells(stored: Sequence[_Cell]) -> list[str]:
    return [
        cell if isinstance(cell, str) else (Exact if len(cell) == 1 else Unworked)(cell[0])
        for cell in stored
    ]


def _stored_note(note: Note) -> _Note:
    facts = {name: v if isinstance(v, int | float) else str(v) for name, v in note.facts.items()}
    return type(note.kind).__name__.lower(), note.kind.name, facts, note.answers


def _note(stored: _Note) -> Note:
    return Note(_KINDS[stored[0]][stored[1]], *stored[2:])
