"""A sheet as its user would save it: every day, and every column."""

import re

from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.numbers import Exact


def whole_list(sheet: Sheet) -> list[list[str]]:
    """A row that was added to one day gets its date, or it would read as a stop of every day."""
    headings = list(sheet.headings)
    rows = sorted((*sheet.rows, *sheet.other_rows)) if sheet.other_rows else sheet.rows
    if len(sheet.dates) < 2:
        return [headings, *(list(map(_unguarded, row.cells)) for row in rows)]
    if (column := sheet.columns.get("date", len(headings))) == len(headings):
        headings.append("date")
    table = [headings]
    for row in rows:
        table.append(cells := [_unguarded(row.cell(at)) for at in range(len(headings))])
        cells[column] = cells[column] or sheet.date_of_line.get(row.line, "")
    return table


def _unguarded(cell: str) -> str:
    """A western longitude is a number, and no formula."""
    return Exact(cell) if re.fullmatch(r"-[0-9]+([.,][0-9]+)?", cell) else cell
