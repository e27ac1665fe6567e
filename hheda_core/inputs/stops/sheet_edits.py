"""The changes that a user can make to a sheet."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.table import distinct
from hheda_core.inputs.text import tidy

TEMPLATE = """id,name,lat,lon,delivery,pickup,opens,closes,service_minutes
D,Depot,51.389,12.381,0,0,07:00,17:00,0
1,First customer,51.365,12.367,40,10,08:00,10:00,10
2,Second customer,51.334,12.404,25,0,09:30,12:00,5
"""


def edited_rows(
    sheet: Sheet,
    edited: Mapping[int, Mapping[int, str]],
    deleted: Container[int],
    added: Sequence[Mapping[int, str]],
) -> tuple[Row, ...]:
    """Rows and cells go by index. Rows keep their line numbers, and empty ones are left out."""
    width, line = len(sheet.headings), next_line(sheet)
    rows = [*sheet.rows, *(Row(line + offset, []) for offset in range(len(added)))]
    changes = {**edited, **dict(enumerate(added, len(sheet.rows)))}
    for at, cells in changes.items():
        old = [*rows[at].cells, *[""] * width][:width]
        rows[at] = Row(
            rows[at].line, [tidy(cells[i]) if i in cells else old[i] for i in range(width)]
        )
    return tuple(row for at, row in enumerate(rows) if at not in deleted and any(row.cells))


def with_new_column(sheet: Sheet, field: str) -> Sheet:
    width, headings = len(sheet.headings), distinct([*sheet.headings, field])
    rows, others = (
        tuple(Row(row.line, [*map(row.cell, range(width)), "", *row.cells[width:]]) for row in some)
        for some in (sheet.rows, sheet.other_rows)
    )
    wider = replace(sheet, headings=headings, rows=rows, other_rows=others)
    return wider.told(TableMapping(columns={headings[-1]: field}))


def with_new_depot(sheet: Sheet) -> Sheet:
    """It is the first depot, unless a column of types already marks one."""
    line, types = next_line(sheet), sheet.columns.get("type")
    is_further = types is not None and "depot" in map(str.lower, sheet.held[types].cells)
    texts = {"id": f"depot {line}" if is_further else "depot", "name": "Depot", "type": "depot"}
    cells = [texts.get(sheet.field_of(at), "") for at in range(len(sheet.headings))]
    if is_further:
        return replace(sheet, rows=(*sheet.rows, Row(line, cells)))
    chosen = sheet.mapping | TableMapping(answers={"depot": f"line {line}"})
    return replace(sheet, rows=(Row(line, cells), *sheet.rows), mapping=chosen)


def next_line(sheet: Sheet) -> int:
    return max((row.line for row in (*sheet.rows, *sheet.other_rows)), default=1) + 1
