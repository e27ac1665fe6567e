"""What a stop list says outside the columns that are read: in other columns, and in its titles."""

import re

from hheda_core.inputs.kinds import FLEET
from hheda_core.inputs.mapping import WITHHELD
from hheda_core.inputs.notes import Answer, Doubt
from hheda_core.inputs.stops.loads import SIDES, unit_column
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.suggesting import could_name
from hheda_core.inputs.tables.times import time_unit
from hheda_core.inputs.tables.units import load_unit, named_unit
from hheda_core.inputs.tables.unread import check_columns
from hheda_core.inputs.tables.words import means, words_of
from hheda_core.inputs.text import quoted


def check_asides(cells: Cells) -> None:
    table = cells.table
    cells.explained |= {
        unit_column(cells, name) or -1 for own in cells.groups(*SIDES) for name in own
    }
    for at, (heading, column) in enumerate(zip(table.headings, table.held, strict=True)):
        is_open = at not in (*table.said, *table.hidden, *table.columns.values())
        is_limit = means(heading, "capacity, max, vehicles") and any(column.amounts)
        if is_open and is_limit and could_name(FLEET, heading, "capacity", "count"):
            cells.explained.add(at)
            facts = {"where": f"The column {quoted(heading)}", "text": column.first_values}
            cells.notes.append(
                Doubt.VEHICLES.ask(Answer("Not needed", {heading: WITHHELD}), **facts)
            )
    check_columns(cells)
    for row in table.titles:
        _check_title(cells, row.line, " ".join(filter(None, row.cells)))


def _check_title(cells: Cells, line: int, title: str) -> None:
    if means(title, "capacity") and re.search(r"\d", title):
        unneeded = Doubt.VEHICLES.accepted("Not needed")
        cells.notes.append(Doubt.VEHICLES.ask(unneeded, where=f"Line {line}", text=title[:60]))
        return
    words = [word for word in words_of(title) if len(word) > 1 or not word.isascii()]
    words += re.findall(r"[(\[](\w)[)\]]", title)
    for name, unit, usual, is_named in (
        ("delivery", load_unit(" ".join(words)), "kg", named_unit(cells.heading("delivery"))),
        ("service", time_unit(words), "minutes", cells.time_unit("service")),
    ):
        heading = cells.heading(name)
        if heading and unit and unit != usual and not (is_named or cells.unit_said(name)):
            answers = (Answer(one, answers={f"unit:{heading}": one}) for one in (unit, usual))
            facts = {"line": line, "title": quoted(title), "column": quoted(heading)}
            cells.notes.append(Doubt.TITLE_UNIT.ask(*answers, **facts))
