"""A stop list as a table of text, which the Stops page edits."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from hheda_core.inputs.kinds import POSITIONS, STOPS
from hheda_core.inputs.mapping import Depot, TableMapping
from hheda_core.inputs.tables.degrees import is_a_plane
from hheda_core.inputs.tables.fields import TableKind
from hheda_core.inputs.tables.reading import read_table
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.table import Table


@dataclass(frozen=True)
class Sheet(Table):
    depot: Depot | None = None
    """It is used where no row is one."""
    dates: tuple[str, ...] = ()
    """Of its days, in order. dates.py fills this and what follows."""
    date: str = ""
    """The day of `rows`. While none of several is picked, they hold all."""
    other_rows: tuple[Row, ...] = ()
    date_of_line: Mapping[int, str] = field(default_factory=dict)
    """It is "" for a row of every day."""

    @property
    def has_position(self) -> bool:
        return any(all(name in self.columns for name in names) for names in POSITIONS)

    @cached_property
    def is_planar(self) -> bool:
        if (at := self.columns.get("coordinates")) is None:
            return "x" in self.columns
        is_named = re.search(r"(?i)lat|lon|lng|gps|geo|[经纬]度", self.headings[at])
        return not is_named and is_a_plane(self.held[at].filled)

    def label(self, row: Row) -> str:
        names = ("name", "id", "address", "customer")
        columns = [self.columns[name] for name in names if name in self.columns]
        return next(filter(None, map(row.cell, columns)), f"line {row.line}")


def read_sheet(
    data: bytes,
    name: str,
    said: TableMapping | None = None,
    remembered: Sequence[TableMapping] = (),
    kind: TableKind = STOPS,
) -> Sheet:
    table = read_table(data, kind, said, remembered)
    return replace(Sheet(*(getattr(table, one.name) for one in fields(Table))), name=name)
