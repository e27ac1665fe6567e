"""The one reader of tables. Each kind only declares its fields."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.inputs.mapping import CARRIED, WITHHELD, TableMapping
from hheda_core.inputs.notes import Answer, Assumed, Doubt, Note
from hheda_core.inputs.tables.answers import FILE_ANSWERS, check_answers
from hheda_core.inputs.tables.called_off import without_called_off
from hheda_core.inputs.tables.fields import TableKind
from hheda_core.inputs.tables.grid import SEPARATORS, read_grids
from hheda_core.inputs.tables.layout import Layout, layout_of, with_merged_cells
from hheda_core.inputs.tables.numbers import is_number, parse_decimal
from hheda_core.inputs.tables.other_sheets import with_other_sheets
from hheda_core.inputs.tables.rows import Row, check_row_count, tidy_rows
from hheda_core.inputs.tables.table import Table, distinct
from hheda_core.inputs.tables.words import same_heading
from hheda_core.inputs.text import quoted
from hheda_core.limits import MAX_COLUMNS
from hheda_core.wording import listed

_TOTAL = re.compile(
    r"(?i)(?:grand |sub-?)?(?:totals?|sum|summe|gesamt|totale|totaal|итого|合计)\b.{0,20}"
)
_REMARK = re.compile(
    r"(?i)# |//|(notes?|source|hinweis|nota|备?注|说明|数据来源) ?[:：]|[-=:_ ]{3,}$"
)
_COUNTS_ONCE = ("id", "count", "delivery", "pickup", "service")
"""Where its cell is merged over several rows."""


def read_table(
    data: bytes,
    kind: TableKind,
    said: TableMapping | None = None,
    remembered: Sequence[TableMapping] = (),
) -> Table:
    """Of the `remembered` mappings, that of its headings holds too. Raises InputError."""
    said = replace(said or TableMapping(), table=kind.name)
    try:
        check_answers(said, kind)
        table, layout = _laid_out(data, kind, said.answers)
        base = TableMapping(kind.name)
        for known in (one for one in remembered if one.table == kind.name):
            again = table, layout
            if any(key.partition(":")[0] in FILE_ANSWERS for key in known.answers):
                with suppress(InputError):
                    again = _laid_out(data, kind, known.answers | said.answers)
            if set(again[0].headings) == set(known.headings):
                (table, layout), base = again, known
                break
            # With a column more or less, what was said of the others is still the best suggestion.
            shared = len(set(known.headings) & set(table.headings))
            if not base.columns and 3 * shared > 2 * max(len(known.headings), len(table.headings)):
                own = {h: name for h, name in known.columns.items() if h in table.headings}
                base = TableMapping(kind.name, columns=own)
        check_answers(base, kind)
        unseen = {(table.headings[at], CARRIED) for at in table.hidden}  # it was not hidden then
        base = replace(
            base, columns=dict(pair for pair in base.columns.items() if pair not in unseen)
        )
        columns = {_heading(typed, table.headings): name for typed, name in said.columns.items()}
        units = {
            key: f"unit:{_heading(key[5:], table.headings)}"
            for key in said.answers
            if key.startswith("unit:")
        }
        answers = {units.get(key, key): value for key, value in said.answers.items()}
        table = replace(table, mapping=base).told(TableMapping(columns=columns, answers=answers))
        return without_called_off(_trimmed(table, layout))
    except InputError as error:
        raise InputError(*(kind.about(fault) for fault in error.faults)) from None


def _laid_out(data: bytes, kind: TableKind, answers: dict[str, str]) -> tuple[Table, Layout]:
    separator = SEPARATORS.get(answers.get("separator", ""), "")
    grids = read_grids(data, kind.most_rows, answers.get("encoding", ""), separator)
    layouts, names = [layout_of(grid, kind) for grid in grids[:70]], [g.sheet for g in grids[:70]]
    if answers.get("sheet", names[0]) not in names:
        raise InputError(f"There is no sheet {quoted(answers['sheet'])}. Name another.")
    wanted = [
        one for one in layouts if one.grid.sheet in (answers.get("day"), answers.get("sheet"))
    ]
    layout = max(wanted or layouts, key=lambda one: one.merit)
    grid, rows = layout.grid, layout.rows
    if grid.sheet:
        top = Row(rows[0].line - 1 if rows else 1, layout.headings)
        rows = tidy_rows([top, *rows], MAX_COLUMNS, kind.most_rows)[any(layout.headings) :]
    if sum(times > 1 for heading, times in Counter(layout.headings).items() if heading) > 2:
        raise InputError(
            "The headings come again, as if blocks stood side by side. Put them one below the "
            "other, or give each column a heading of its own."
        )
    hidden_rows = [str(row.line) for row in rows if row.line in grid.hidden_lines]
    if answers.get("hidden_rows") == "skip":
        rows, hidden_rows = [row for row in rows if row.line not in grid.hidden_lines], []
    table = Table(
        kind,
        distinct(layout.headings),
        tuple(_without(row, grid.hidden_columns, len(layout.headings)) for row in rows),
        notes=tuple(_notes(layout, hidden_rows, len(grids))),
        titles=tuple(_without(row, grid.hidden_columns) for row in layout.titles),
        hidden=grid.hidden_columns.intersection(range(len(layout.headings))),
        encoding=grid.encoding,
        separator=grid.separator,
        sheets=tuple(filter(None, dict.fromkeys([grid.sheet, *names]))),
    )
    others = [one for one in layouts if one is not layout and kind.neighbours]
    return with_other_sheets(table, others, answers), layout


def _notes(layout: Layout, hidden_rows: list[str], sheets: int) -> Iterator[Note]:
    grid = layout.grid
    is_legacy = grid.encoding and not grid.encoding.lower().startswith("utf")
    if is_legacy and not all("".join(row.cells).isascii() for row in grid.rows):
        yield Assumed.ENCODING.note(encoding=grid.encoding)
    if sheets > 1:
        yield Assumed.SHEET.note(count=sheets, sheet=quoted(grid.sheet))
    if grid.hidden_sheets:
        yield Assumed.HIDDEN_SHEETS.note(sheets=listed(list(map(quoted, grid.hidden_sheets))))
    if layout.is_turned:
        yield Assumed.TURNED.note()
    if not any(layout.headings):
        yield Assumed.NO_HEADINGS.note()
    if hidden_rows:
        skip = Answer("Leave them out", answers={"hidden_rows": "skip"})
        keep = Doubt.HIDDEN_ROWS.accepted("They count")
        yield Doubt.HIDDEN_ROWS.ask(keep, skip, lines=listed(hidden_rows))


def _without(row: Row, columns: frozenset[int], start: int = 0) -> Row:
    """With those columns empty from `start` on, as notes quote cells without a heading."""
    if not columns:
        return row
    return Row(
        row.line, ["" if i >= start and i in columns else c for i, c in enumerate(row.cells)]
    )


def _heading(typed: str, headings: Sequence[str]) -> str:
    for heading in (typed,) * (typed in headings) or headings:
        if same_heading(typed, heading):
            return heading
    found = listed(list(map(quoted, headings)), most=30)
    raise InputError(f"There is no column {quoted(typed)}. The columns are {found}.")


def _sums_up(table: Table, row: Row, places: list[int]) -> bool:
    """Whether most of its figures, and any that would place it, are sums of the rows above."""
    others = [other for other in table.rows if other.line < row.line]

    def total(rows: list[Row], at: int) -> float:
        return sum(parse_decimal(r.cell(at), math.inf) for r in rows if is_number(r.cell(at)))

    own = [at for at in range(len(row.cells)) if total([row], at)]
    sums = [at for at in own if math.isclose(total([row], at), total(others, at), rel_tol=1e-3)]
    is_summed = 2 * len(sums) > len(own) and not (set(own) - set(sums)) & set(places)
    is_shorter = any(others) and sum(map(bool, row.cells)) < sum(map(bool, others[0].cells)) / 2
    return is_summed and (len(others) > 1 or is_shorter)


def _trimmed(table: Table, layout: Layout) -> Table:
    """Without totals, remarks and repeated headings, and with merged cells shared out."""
    places = [at for name, at in table.columns.items() if name in table.kind.never_summed]
    unseen = table.hidden - {
        at for at, name in table.said.items() if name not in (CARRIED, WITHHELD)
    }

    def is_remark(row: Row) -> bool:
        filled = [cell for at, cell in enumerate(row.cells) if cell and at not in unseen]
        if not filled or row.cells[: len(layout.headings)] == layout.headings:
            return True
        # A customer called Total has a place or a window, as the others have.
        is_placed = any(row.cell(at) not in ("", filled[0]) for at in places)
        if _TOTAL.fullmatch(filled[0]):
            is_bare = not is_placed if places else len(filled) == 1 or "sub" in filled[0].lower()
            return is_bare or (row in table.rows[-3:] and _sums_up(table, row, places))
        is_stray = len(filled) == 1 and row.cells.index(filled[0]) not in table.columns.values()
        if is_stray and len(table.columns) > 2:
            return True
        is_end = filled[0] == "999" and len(filled) > 5 and not "".join(filled[1:]).strip("0.")
        has_figures = any(map(is_number, filled[1:]))
        return is_end or (bool(_REMARK.match(filled[0])) and not (is_placed or has_figures))

    left_out = {row.line for row in table.rows if is_remark(row)}
    rows = [row for row in table.rows if row.line not in left_out]
    check_row_count(len(rows), table.kind.most_rows)
    shared = {at for name, at in table.columns.items() if not name.startswith(_COUNTS_ONCE)}
    rows = with_merged_cells(rows, layout.grid, shared)
    notes = (Assumed.ROW_LEFT_OUT.note(line=line) for line in sorted(left_out))
    trimmed = replace(table, rows=tuple(rows), notes=(*table.notes, *notes))
    return trimmed.told(TableMapping()) if left_out else trimmed
