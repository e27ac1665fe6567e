"""The sheets of a workbook besides the one that is read. Any that could count is asked about."""

from collections.abc import Sequence
from dataclasses import replace

from hheda_core.inputs.notes import Answer, Doubt
from hheda_core.inputs.tables.contents import Column
from hheda_core.inputs.tables.layout import Layout, layout_of
from hheda_core.inputs.tables.numbers import is_number
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.table import Table, distinct
from hheda_core.inputs.tables.words import meanings_of
from hheda_core.inputs.text import quoted
from hheda_core.wording import listed


def with_other_sheets(table: Table, others: Sequence[Layout], answers: dict[str, str]) -> Table:
    notes, headings = [], set(table.headings)
    twins = [
        one.grid.sheet for one in others if set(distinct(one.headings)) == headings and one.rows
    ]
    if twins and not {answers.get("day"), answers.get("sheet")} & set(table.sheets):
        names = [table.sheets[0], *twins]
        days = (Answer(name, answers={"day": name}) for name in names)
        notes.append(Doubt.SHEET_A_DAY.ask(*days, sheets=listed(list(map(quoted, names)))))
    for other in others:
        name = other.grid.sheet
        said, joined = answers.get(key := f"sheet:{name}"), _joined(table, other)
        if said == "join" and joined:
            table = joined
        elif said != "unused" and name not in twins and (doubt := _doubt(table, other, joined)):
            join = [Answer("Add its columns", answers={key: "join"})] * bool(joined)
            unused = Answer("Not needed", answers={key: "unused"})
            notes.append(
                doubt.ask(*join * (doubt is Doubt.OTHER_SHEET), unused, sheet=quoted(name))
            )
    return replace(table, notes=(*table.notes, *notes))


def _doubt(table: Table, other: Layout, joined: Table | None) -> Doubt | None:
    named = meanings_of(other.grid.sheet)
    figures = [sum(map(is_number, row.cells[:30])) for row in other.grid.rows[:30]]
    is_square = min(figures[1:], default=0) >= min(len(table.rows), 29) > 2
    if len(figures) > 2 and (is_square or named & {"distance", "length"}) and not other.merit[2]:
        return Doubt.ROADS_NOT_GIVEN
    if not other.merit[0] and not joined:
        for kind in table.kind.neighbours:
            if any(layout_of(other.grid, kind).merit[:2]):
                return Doubt.FLEET_NOT_GIVEN if kind.name == "fleet" else Doubt.TRAFFIC_NOT_GIVEN
    is_table = other.rows and (other.merit[2] or (joined and any(figures)))
    return Doubt.OTHER_SHEET if is_table or "depot" in named else None


def _joined(table: Table, other: Layout) -> Table | None:
    """Where its rows begin with the labels of the table's own. It may lack one, the depot's."""
    keys = Column(other.rows, 0)
    if not (keys.is_distinct and len(other.headings) in range(2, 50) and other.rows):
        return None
    candidates = (own.cells for own in table.held if own.is_distinct)
    labels = next((cells for cells in candidates if set(keys.cells) <= set(cells)), None)
    if not labels or len(labels) > len(keys.cells) + 1:
        return None
    width, further = len(table.headings), {row.cell(0): row.cells[1:] for row in other.rows}
    rows = (
        Row(row.line, [*map(row.cell, range(width)), *further.get(label, ())])
        for row, label in zip(table.rows, labels, strict=True)
    )
    hidden = {width + at - 1 for at in other.grid.hidden_columns if 0 < at < len(other.headings)}
    headings = distinct([*table.headings, *other.headings[1:]])
    return replace(table, headings=headings, rows=tuple(rows), hidden=table.hidden | hidden)
