"""The Stops page's table, whose cells can be changed."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from hheda_core.formats.stops import sheet_edits
from hheda_core.formats.stops.sheet import Sheet
from hheda_core.formats.tables.rows import Row
from hheda_core.ui import tab
from hheda_core.workspace import days
from hheda_core.workspace.state import Place, State

Changes = dict[str, Any]


def show(sheet: Sheet, height: int) -> None:
    key, base = _editor_of(sheet)
    names = _names(base)
    cells = [[*row.cells, *[""] * len(names)][: len(names)] for row in base.rows]
    frame = pd.DataFrame(cells, columns=names, dtype="str")
    frame.insert(0, "line", [row.line for row in base.rows])
    config = {
        name: st.column_config.TextColumn(heading or "(no heading)")
        for name, heading in zip(names, base.headings, strict=True)
    }
    config["line"] = st.column_config.NumberColumn("Line", disabled=True, width=45)
    with st.container(key="stop_table"):
        st.data_editor(
            frame,
            key=key,
            column_config=config,
            num_rows="dynamic",
            hide_index=True,
            height=height,
            placeholder="",
        )
    # The editor cannot number the rows that it adds, and faults name them by line.
    first_added = max((row.line for row in base.rows), default=1) + 1
    st.caption(
        f"Add stops below the last row; they count from line {first_added}. To remove one, tick "
        "its left edge and press Delete."
    )


def _editor_of(sheet: Sheet) -> tuple[str, Sheet]:
    """Its key, and the table that it was first given, against which it reports all changes."""
    here = tab.current()
    held = here.inputs.get("stops")
    if held and held.key in st.session_state and isinstance(base := held.variant, Sheet):
        is_current = sheet.rows in (
            _rows(base, held.seen),
            None if any(held.seen.values()) else base.rows,
        )
        if base.headings == sheet.headings and is_current:
            return held.key, base

    def enter(state: State, changes: Changes) -> State:
        return days.edit_sheet(state, lambda now: replace(now, rows=_rows(sheet, changes)))

    unchanged: Changes = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}
    return here.new_input("stops", unchanged, enter, Place.TOP, variant=sheet).key, sheet


def _names(sheet: Sheet) -> list[str]:
    return [f"c{index}" for index in range(len(sheet.headings))]


def _rows(base: Sheet, changes: Changes) -> tuple[Row, ...]:
    names = _names(base)

    def by_column(row: dict[str, Any]) -> dict[int, str]:
        return {names.index(name): str(text or "") for name, text in row.items() if name in names}

    edited = {int(at): by_column(row) for at, row in changes["edited_rows"].items()}
    added = list(map(by_column, changes["added_rows"]))
    return sheet_edits.edited_rows(base, edited, set(changes["deleted_rows"]), added)
