"""A table of text whose cells can be changed, as a view of the state."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from hheda_core.inputs.text import tidy
from hheda_core.ui import assets, tab
from hheda_core.ui.tab import Input
from hheda_core.workspace.state import Anchor, State

Rows = tuple[tuple[str, ...], ...]
Changes = dict[str, Any]
ROWS_IN_VIEW = 12


def show(
    name: str,
    columns: Sequence[tuple[str, str | None]],
    rows: Rows,
    enter: Callable[[State, Rows], State],
    order: Callable[[Rows], Sequence[int]] | None = None,
    widths: Sequence[int] = (),
) -> None:
    """Each column has a heading and its help. `order` and `widths` are of the columns."""
    here, count = tab.current(), len(columns)
    # The widget reports all changes against the rows that it was first given.
    held = here.inputs.get(name)
    first: Any = held.variant if held and held.key in st.session_state else None
    if not (held and first and first[0] == columns and _edited(first[1], count, held.seen) == rows):
        first = columns, rows

        def entered(state: State, changes: Changes) -> State:
            return enter(state, _edited(rows, count, changes))

        held = new_editor(name, entered, first)
    base: Rows = first[1]
    config = {
        str(at): st.column_config.TextColumn(
            heading, help=text, width=widths[at] if widths else None
        )
        for at, (heading, text) in enumerate(columns)
    }
    frame = pd.DataFrame([list(map(str, row)) for row in base], columns=[*config], dtype="str")
    shown = order and list(map(str, order(base)))
    height = "content" if len(base) < ROWS_IN_VIEW else 35 * ROWS_IN_VIEW
    draw(name, frame, key=held.key, column_config=config, column_order=shown, height=height)


def new_editor(name: str, enter: Callable[[State, Changes], State], given: object) -> Input:
    unchanged: Changes = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}
    return tab.current().new_input(name, unchanged, enter, Anchor.TOP, variant=given)


def draw(name: str, frame: Any, **look: Any) -> None:
    """With the script that keeps all that is typed, however quickly."""
    with st.container(key=f"{name}_table", gap=None):
        st.html(f"<script>{assets.script('type_ahead')}</script>", unsafe_allow_javascript=True)
        st.data_editor(frame, num_rows="dynamic", hide_index=True, placeholder="", **look)


def _edited(base: Rows, columns: int, changes: Changes) -> Rows:
    def filled(row: tuple[str, ...], typed: dict[str, Any]) -> tuple[str, ...]:
        return tuple(
            tidy(str(typed[str(at)] or "")) if str(at) in typed else cell
            for at, cell in enumerate(row)
        )

    edits = {int(at): typed for at, typed in changes["edited_rows"].items()}
    gone = set(changes["deleted_rows"])
    rows = [filled(row, edits.get(at, {})) for at, row in enumerate(base) if at not in gone]
    rows += [filled(("",) * columns, typed) for typed in changes["added_rows"]]
    return tuple(filter(any, rows))
