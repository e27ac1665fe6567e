"""The Fleet page's table, whose cells can be changed."""

from typing import Any

import pandas as pd
import streamlit as st

from hheda_core.formats.fleet.table import FleetTable
from hheda_core.formats.text import tidy
from hheda_core.ui import messages, tab
from hheda_core.workspace import fleet_edits
from hheda_core.workspace.fleet_form import CAPACITY_HELP, COLUMNS
from hheda_core.workspace.state import Place, State

Changes = dict[str, Any]
ROWS_IN_VIEW = 12
_HELP = {column.heading: column.help for column in COLUMNS.values()}


def show(table: FleetTable) -> None:
    key, base = _editor_of(table)
    config = {
        str(at): st.column_config.TextColumn(heading or "(no heading)", help=_help(heading))
        for at, heading in enumerate(base.headings)
    }
    with st.container(key="fleet_table"):
        st.data_editor(
            pd.DataFrame(
                [list(map(str, row)) for row in base.rows], columns=[*config], dtype="str"
            ),
            key=key,
            column_config=config,
            column_order=list(map(str, _order(base))),
            num_rows="dynamic",
            hide_index=True,
            height="content" if len(base.rows) < ROWS_IN_VIEW else 35 * ROWS_IN_VIEW,
            placeholder="",
        )


def _order(table: FleetTable) -> list[int]:
    """It is wider than a page, so the columns in use come first, and of those loads and rates."""

    def rank(at: int) -> tuple[bool, bool]:
        is_main = at < 2 or table.headings[at].startswith(("Capacity", "Cost"))
        return at > 0 and not any(row[at] for row in table.rows), not is_main

    return sorted(range(len(table.headings)), key=rank)


def _help(heading: str) -> str | None:
    text = CAPACITY_HELP if heading.startswith("Capacity") else _HELP.get(heading)
    return text and messages.plain(text)


def _editor_of(table: FleetTable) -> tuple[str, FleetTable]:
    """Its key, and what it was first given, against which it reports all changes."""
    here = tab.current()
    held = here.inputs.get("fleet")
    base = held.variant if held and held.key in st.session_state else None
    if held and isinstance(base, FleetTable) and _edited(base, held.seen) == table:
        return held.key, base

    def enter(state: State, changes: Changes) -> State:
        return fleet_edits.edit(state, _edited(table, changes))

    unchanged: Changes = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}
    return here.new_input("fleet", unchanged, enter, Place.TOP, variant=table).key, table


def _edited(base: FleetTable, changes: Changes) -> FleetTable:
    def filled(row: tuple[str, ...], typed: dict[str, Any]) -> tuple[str, ...]:
        return tuple(
            tidy(str(typed[str(at)] or "")) if str(at) in typed else cell
            for at, cell in enumerate(row)
        )

    edits = {int(at): typed for at, typed in changes["edited_rows"].items()}
    gone, empty = set(changes["deleted_rows"]), ("",) * len(base.headings)
    rows = [filled(row, edits.get(at, {})) for at, row in enumerate(base.rows) if at not in gone]
    rows += [filled(empty, typed) for typed in changes["added_rows"]]
    return FleetTable(base.headings, tuple(filter(any, rows)))
