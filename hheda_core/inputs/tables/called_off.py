"""Orders that a list calls cancelled, and vehicles that it calls off the road."""

import re
from dataclasses import replace

from hheda_core.inputs.notes import Answer, Assumed, Doubt
from hheda_core.inputs.tables.contents import is_yes
from hheda_core.inputs.tables.table import Table
from hheda_core.inputs.text import quoted
from hheda_core.wording import listed

_CALLED_OFF = re.compile(
    r"(?i)cancell?(ed|ad[oa])|void(ed)?|on hold|storn(o|iert)|annul(ée?|lato)|anulad[oa]|已?取消"
    r"|inactive|inaktiv|(in (the |der )?)?(workshop|werkstatt)|off (the )?road|out of service"
    r"|hors service|en panne|en taller|维修中?|停用"
)


def without_called_off(table: Table) -> Table:
    """Once the user says so. Until then it asks."""
    signs: dict[int, str] = {}
    for at, (heading, column) in enumerate(zip(table.headings, table.held, strict=True)):
        if table.field_of(at) not in table.columns and table.kind.name in ("stops", "fleet"):
            is_flag = _CALLED_OFF.fullmatch(heading)
            off = set(filter(is_yes if is_flag else _CALLED_OFF.fullmatch, set(column.cells)))
            for row in (row for row in table.rows if off and row.cell(at) in off):
                signs[row.line] = quoted(f"{heading}: {row.cell(at)}")
    if not signs:
        return table
    facts = {"cell": signs[min(signs)], "lines": listed(list(map(str, sorted(signs))))}
    if table.mapping.answers.get("called_off") == "skip":
        rows = tuple(row for row in table.rows if row.line not in signs)
        return replace(table, rows=rows, notes=(*table.notes, Assumed.CALLED_OFF.note(**facts)))
    skip = Answer("Leave them out", answers={"called_off": "skip"})
    doubt = Doubt.CALLED_OFF.ask(skip, Doubt.CALLED_OFF.accepted("They count"), **facts)
    return replace(table, notes=(*table.notes, doubt))
