"""A table of text, with how it is to be understood."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from hheda_core.inputs.mapping import CARRIED, WITHHELD, TableMapping
from hheda_core.inputs.notes import Note
from hheda_core.inputs.tables.contents import Column
from hheda_core.inputs.tables.fields import Columns, TableKind
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.suggesting import suggest
from hheda_core.inputs.tables.units import load_unit


@dataclass(frozen=True)
class Table:
    kind: TableKind
    headings: tuple[str, ...]
    """No two are alike, and none is empty."""
    rows: tuple[Row, ...]
    mapping: TableMapping = field(default_factory=TableMapping)
    columns: Columns = field(default_factory=dict)
    """Those that were said, and those that were suggested for the rest."""
    name: str = ""
    notes: tuple[Note, ...] = ()
    titles: tuple[Row, ...] = ()
    """What stands above the headings."""
    hidden: frozenset[int] = frozenset()
    """The columns that a workbook hides. They are withheld until the user says otherwise."""
    encoding: str = ""
    separator: str = ""
    """Both are empty for a workbook, and for what was typed."""
    sheets: tuple[str, ...] = ()
    """Of a workbook, with the one that was read first."""

    @cached_property
    def held(self) -> list[Column]:
        return [Column(self.rows, at) for at in range(len(self.headings))]

    @property
    def said(self) -> dict[int, str]:
        given = self.mapping.columns
        return {at: given[heading] for at, heading in enumerate(self.headings) if heading in given}

    @property
    def withheld(self) -> set[int]:
        """They stay out of the instance, and so of all that is made from it."""
        said = dict.fromkeys(self.hidden, WITHHELD) | self.said
        return {at for at, name in said.items() if name == WITHHELD}

    @property
    def is_confirmed(self) -> bool:
        return set(self.mapping.headings) == set(self.headings)

    def field_of(self, column: int) -> str:
        unread = WITHHELD if column in self.withheld else CARRIED
        return next((name for name, at in self.columns.items() if at == column), unread)

    def unit_said(self, column: int) -> str:
        return self.mapping.answers.get(f"unit:{self.headings[column]}", "")

    def told(self, more: TableMapping) -> Self:
        """With more said about it, and the other columns suggested anew."""
        table = replace(self, mapping=self.mapping | more)
        headings = [
            f"{h} ({u})" if (u := load_unit(table.unit_said(at))) else h
            for at, h in enumerate(self.headings)
        ]
        said = dict.fromkeys(table.withheld, WITHHELD) | table.said
        table = replace(table, columns=suggest(self.kind, headings, self.held, said))
        vars(table)["held"] = self.held  # its rows are the same, and long lists take time
        return table

    def confirmed(self) -> Self:
        """An empty column that is not read stays open, for the day when it is filled."""
        columns = {
            heading: self.field_of(at)
            for at, heading in enumerate(self.headings)
            if self.field_of(at) != CARRIED or self.held[at].filled or at in self.said
        }
        mapping = TableMapping(self.kind.name, self.headings, columns, self.mapping.answers)
        return replace(self, mapping=mapping)


def distinct(headings: list[str]) -> tuple[str, ...]:
    labels: dict[str, None] = {}
    for at, heading in enumerate(headings, 1):
        label, number = str(heading) or f"Column {at}", 1
        while label in labels:
            label = f"{heading or 'Column'} ({(number := number + 1)})"
        labels[label] = None
    return tuple(labels)
