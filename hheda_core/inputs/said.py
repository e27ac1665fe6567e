"""What a command's flags, or the library's arguments, say about a day's tables."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from hheda_core.errors import InputError
from hheda_core.inputs.kinds import KINDS
from hheda_core.inputs.mapping import CARRIED, WITHHELD, Depot, TableMapping
from hheda_core.inputs.stops.dates import dated
from hheda_core.inputs.stops.depot import chosen_rows, find_places
from hheda_core.inputs.stops.points import typed_point
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.numbers import CellError


@dataclass(frozen=True)
class Said:
    tables: Mapping[str, TableMapping] = field(default_factory=dict)
    depot: str = ""
    """A row's id or name, or coordinates."""
    depot_hours: str = ""
    remembered: tuple[TableMapping, ...] = ()
    usual_depot: Depot | None = None
    """These two are a set-up's, and give way to the rest."""

    @staticmethod
    def of(
        columns: Mapping[str, str] | None = None,
        ignore: Sequence[str] = (),
        carry: Sequence[str] = (),
        answers: Mapping[str, str] | None = None,
    ) -> "Said":
        """A field, heading or key is the stops', unless it begins as `fleet.` does."""
        tables = {name: TableMapping(name) for name in KINDS}

        def split(text: str) -> tuple[TableMapping, str]:
            name, _, rest = text.partition(".")
            return (tables[name], rest) if name in tables and rest else (tables["stops"], text)

        for use, headings in ((CARRIED, carry), (WITHHELD, ignore)):
            for table, heading in map(split, [headings] if isinstance(headings, str) else headings):
                table.columns[heading] = use
        for key, heading in (columns or {}).items():
            table, name = split(key)
            if name in ("service_minutes", "service_seconds", "service_hours"):
                name, table.answers[f"unit:{heading}"] = name.split("_")
            table.columns[heading] = name
        for key, value in (answers or {}).items():
            table, key = split(key)
            table.answers[key] = str(value)
        return Said(tables)

    def about(self, table: str) -> tuple[TableMapping, tuple[TableMapping, ...]]:
        """As a table's reader takes it."""
        return self.tables.get(table, TableMapping(table)), self.remembered

    def with_depot(self, sheet: Sheet) -> Sheet:
        """Raises InputError."""
        chosen = sheet.told(TableMapping(answers={"depot": self.depot})) if self.depot else sheet
        depot = self.usual_depot
        if chosen_rows(chosen, Cells(chosen)):
            sheet, depot = chosen, None
        elif self.depot:
            depot = Depot(self.depot)
            with suppress(CellError):
                depot = Depot(point=typed_point(self.depot, sheet.is_planar))
        if depot and self.depot_hours:
            depot = depot._replace(hours=self.depot_hours)
        if (sheet := replace(sheet, depot=depot)).depot and not (self.depot or self.depot_hours):
            return dated(sheet)
        if (self.depot_hours or depot) and (own := find_places(sheet, Cells(sheet))):
            raise InputError(
                f"The list has its own depot, on line {sheet.rows[next(iter(own))].line}. "
                "Change that row, or leave the depot's place and hours out."
            )
        return dated(sheet) if self.depot else sheet
