"""The Stops page's table, whose cells can be changed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from hheda_core.inputs.stops import sheet_edits
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.cells import Fault
from hheda_core.inputs.tables.rows import Row
from hheda_core.ui import tab, table_editor
from hheda_core.ui.table_editor import Changes
from hheda_core.workspace import days
from hheda_core.workspace.state import State

Cell = tuple[int, int]
"""Line and column."""

MARK = "⚠\ufe0f "
"""In the text, as Streamlit colours only cells that cannot be edited."""
TINT = "background-color: #e0313166"
MOST_TINTED = 20_000
"""Cells. Styling takes its time for each."""
IN_VIEW = 5
"""Columns. With a fault further right, the faulty ones come first."""


class _Given(NamedTuple):
    """What the editor was first given, against which it reports all changes."""

    sheet: Sheet
    marks: frozenset[Cell]

    @property
    def order(self) -> list[int]:
        """Faulty rows first."""
        lines, rows = {line for line, _ in self.marks}, self.sheet.rows
        return sorted(range(len(rows)), key=lambda at: rows[at].line not in lines)

    @property
    def columns(self) -> list[int]:
        """Not pinned, since Streamlit greys those and drops what is typed into them."""
        faulty, fields = {column for _, column in self.marks}, self.sheet.columns
        if max(faulty, default=0) < IN_VIEW:
            return list(range(len(self.sheet.headings)))
        first = {*faulty, fields.get("name", fields.get("id"))}
        if fields.get("closes") in faulty:
            first.add(fields.get("opens"))
        return sorted(range(len(self.sheet.headings)), key=lambda at: at not in first)


def show(sheet: Sheet, faults: Sequence[Fault], height: int) -> None:
    marks = frozenset((fault.line, fault.column or 0) for fault in faults if fault.line)
    key, given = _editor_of(sheet, marks)
    base, names = given.sheet, _names(given.sheet)
    rows = [base.rows[at] for at in given.order]
    cells = [
        [MARK * ((row.line, at) in given.marks) + row.cell(at) for at in range(len(names))]
        for row in rows
    ]
    frame = pd.DataFrame(cells, columns=names, dtype="str")
    frame.insert(0, "line", [row.line for row in rows])
    config = {
        name: st.column_config.TextColumn(heading or "(no heading)")
        for name, heading in zip(names, base.headings, strict=True)
    }
    config["line"] = st.column_config.NumberColumn("Line", disabled=True, width=45)
    tinted = _tinted(frame, {fault.line for fault in faults})
    order = ["line", *(names[at] for at in given.columns)]
    table_editor.draw(
        "stop", tinted, key=key, column_config=config, column_order=order, height=height
    )
    # The editor cannot number the rows that it adds, and faults name them by line.
    first_added = sheet_edits.next_line(base)
    st.caption(
        f"Rows with a fault ({MARK.strip()}) stand first. "
        * bool(faults and given.marks and _shows(given, tab.current().inputs["stops"].seen, marks))
        + f"Add stops below the last row; they count from line {first_added}. To remove one, tick "
        "its left edge and press Delete."
    )


def _tinted(frame: pd.DataFrame, lines: set[int]) -> Any:
    if frame.size > MOST_TINTED:
        return frame
    return frame.style.map(lambda line: TINT * (line in lines), subset=["line"])


def _editor_of(sheet: Sheet, marks: frozenset[Cell]) -> tuple[str, _Given]:
    """A new editor drops the focus and what is being typed, so typing never brings one about."""
    held, message = tab.current().inputs.get("stops"), tab.state().message
    if held and held.key in st.session_state and isinstance(given := held.variant, _Given):
        is_refused = message is not None and message.is_fault
        needs_marks = is_refused and not _shows(given, held.seen, marks)
        if _holds(given, held.seen, sheet) and not needs_marks:
            return held.key, given
    new = _Given(sheet, marks)

    def enter(state: State, changes: Changes) -> State:
        rows = _rows(new, changes)
        return days.edit_sheet(
            state, lambda now: replace(now, rows=rows, other_rows=sheet.other_rows)
        )

    return table_editor.new_editor("stops", enter, new).key, new


def _holds(given: _Given, changes: Changes, sheet: Sheet) -> bool:
    """A row that is given another date stays in the editor, though it has left the day."""
    base = given.sheet
    rows = _rows(given, changes) if any(changes.values()) else base.rows
    is_this_day = base.date == sheet.date or not (base.other_rows or sheet.other_rows)
    return (
        base.headings == sheet.headings
        and is_this_day
        and sorted((*rows, *base.other_rows)) == sorted((*sheet.rows, *sheet.other_rows))
    )


def _shows(given: _Given, changes: Changes, marks: frozenset[Cell]) -> bool:
    """Whether the marks are right. A row that is being added may have its gaps in peace."""
    names, rows, order = _names(given.sheet), given.sheet.rows, given.order
    lines = {rows[order[at]].line for at in range(len(rows)) if at not in changes["deleted_rows"]}
    shown = set(given.marks)
    for at, row in changes["edited_rows"].items():
        for name, text in row.items():
            if name in names and MARK[0] not in str(text):
                shown.discard((rows[order[int(at)]].line, names.index(name)))
    return {cell for cell in shown if cell[0] in lines} == {c for c in marks if c[0] in lines}


def _names(sheet: Sheet) -> list[str]:
    return [f"c{index}" for index in range(len(sheet.headings))]


def _rows(given: _Given, changes: Changes) -> tuple[Row, ...]:
    names, order = _names(given.sheet), given.order

    def by_column(row: dict[str, Any]) -> dict[int, str]:
        texts = {
            name: str(text or "").removeprefix(MARK[0]).lstrip(MARK[1:])
            for name, text in row.items()
        }
        return {names.index(name): text for name, text in texts.items() if name in names}

    edited = {order[int(at)]: by_column(row) for at, row in changes["edited_rows"].items()}
    added = list(map(by_column, changes["added_rows"]))
    deleted = {order[at] for at in changes["deleted_rows"]}
    return sheet_edits.edited_rows(given.sheet, edited, deleted, added)
