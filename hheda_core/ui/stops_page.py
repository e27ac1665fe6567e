"""The Stops page: how the file was understood, and a table to correct it in."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from hheda_core.formats import sheet_edits
from hheda_core.formats.exports.tables import for_spreadsheets
from hheda_core.formats.grid import write_csv
from hheda_core.formats.headings import FIELDS
from hheda_core.formats.sheet import Sheet
from hheda_core.formats.stop_list import Reading, write_stop_list
from hheda_core.formats.text import capped, safe_file_name
from hheda_core.formats.times import CLOCK_UNITS
from hheda_core.model import obstacles
from hheda_core.model.instance import Instance
from hheda_core.model.wording import counted
from hheda_core.runs.day import Day
from hheda_core.ui import day_panel, messages, shell, workspace
from hheda_core.ui.downloads import download
from hheda_core.ui.maps import show_map
from hheda_core.views.positions import on_one_side, positions
from hheda_core.views.route_map import points_layer

HEIGHT = 440
NOT_USED = "Not used"
_TIME_UNITS = (
    {"Clock times": ""}
    | {text.capitalize(): unit for unit, text in CLOCK_UNITS.items()}
    | {"Plain numbers": "plain"}
)
_SERVICE_UNITS = {unit.capitalize(): unit for unit in ("minutes", "seconds", "hours", "days")}


def show() -> None:
    day = workspace.current().day
    sheet, reading = day.sheet, day.reading
    with st.sidebar:
        day_panel.file_picker()
        download(
            "Template (.csv)",
            lambda: sheet_edits.TEMPLATE.encode(),
            "stops-template.csv",
            "text/csv",
        )
        download(
            "This list (.csv)",
            lambda: _edited_list(day),
            f"{safe_file_name(sheet.name)}.csv",
            "text/csv",
        )
    with st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
    ):
        st.subheader(f"Stops of {messages.plain(sheet.name)}", anchor=False, width="content")
        if st.button(
            "Plan this day", type="primary", icon=":material/route:", disabled=bool(reading.faults)
        ):
            st.switch_page(shell.page("plan"))
    with st.container():
        messages.show_kept()
        _findings(day)
    with st.container(key="stacking"):
        table, picture = st.columns([5, 2], gap="small")
    with table:
        _editor(day)
    with picture:
        _map(day)
    st.markdown("#### How the columns are read", anchors=False)
    _columns(sheet, reading)
    if reading.notes:
        st.markdown(
            f"#### Assumptions\n{messages.bullets(capped(list(reading.notes)))}", anchors=False
        )


def _findings(day: Day) -> None:
    if isinstance(day.outcome, Instance):
        st.caption(
            f"The depot and {counted(day.outcome.size, 'stop')}, with no faults. Double-click a "
            "cell to change it."
        )
        messages.warn(obstacles.warnings(day.outcome))
    else:
        messages.refuse(day.outcome.faults)


def _set(sheet: Sheet) -> None:
    space = workspace.current()
    space.day = replace(
        space.day, source=sheet, use_server=space.day.use_server or space.day.has_server_roads
    )


def _editor(day: Day) -> None:
    sheet = day.sheet
    # The editor reports changes against the table that it was first given, so that one is kept.
    key, base = st.session_state.get("editor", ("", sheet))
    if not key.startswith(day.token) or key not in st.session_state:
        st.session_state["editors_made"] = st.session_state.get("editors_made", 0) + 1
        key, base = st.session_state["editor"] = (
            f"{day.token}_{st.session_state['editors_made']}",
            sheet,
        )
    names = [f"c{index}" for index in range(len(base.headings))]
    cells = [[*row.cells, *[""] * len(names)][: len(names)] for row in base.rows]
    frame = pd.DataFrame(cells, columns=names, dtype="str")
    frame.insert(0, "line", [row.line for row in base.rows])

    def apply() -> None:
        changes: dict[str, Any] = st.session_state[key]

        def by_column(row: dict[str, Any]) -> dict[int, str]:
            return {
                names.index(name): str(text or "") for name, text in row.items() if name in names
            }

        edited = {int(at): by_column(row) for at, row in changes["edited_rows"].items()}
        added = list(map(by_column, changes["added_rows"]))
        rows = sheet_edits.edited_rows(base, edited, set(changes["deleted_rows"]), added)
        _set(replace(workspace.current().day.sheet, rows=rows))

    config = {
        name: st.column_config.TextColumn(heading or "(no heading)")
        for name, heading in zip(names, base.headings, strict=True)
    }
    config["line"] = st.column_config.NumberColumn("Line", disabled=True, width=45)
    with st.container(key="stop_table"):
        st.data_editor(
            frame,
            key=key,
            on_change=apply,
            column_config=config,
            num_rows="dynamic",
            hide_index=True,
            height=HEIGHT,
            placeholder="",
        )
    # The editor cannot number the rows that it adds, and faults name them by line.
    first_added = max((row.line for row in base.rows), default=1) + 1
    st.caption(
        f"Add stops below the last row; they count from line {first_added}. To remove one, tick "
        "its left edge and press Delete."
    )
    _depot_picker(day)


def _depot_picker(day: Day) -> None:
    sheet = day.sheet
    labels = [f"Line {row.line}: {sheet_edits.row_label(sheet, row)}" for row in sheet.rows]
    key = f"depot_{hash((day.token, day.reading.depot, *labels))}"

    def choose() -> None:
        _set(replace(sheet, depot_line=sheet.rows[labels.index(st.session_state[key])].line))

    def add() -> None:
        _set(sheet_edits.with_new_depot(sheet))
        del st.session_state["editor"]

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "The depot", labels, day.reading.depot if labels else None, key=key, on_change=choose
        )
        st.button(
            "Add a depot",
            icon=":material/add:",
            on_click=add,
            help="Adds a first row for you to fill in.",
        )


def _map(day: Day) -> None:
    sheet, reading = day.sheet, day.reading
    placed = [row for row, point in enumerate(reading.points) if point]
    points = np.array([reading.points[row] for row in placed])
    geographic = bool(placed) and "x" not in sheet.columns
    if not placed and reading.instance:
        placed = [reading.depot, *(row for row in range(len(sheet.rows)) if row != reading.depot)]
        points = positions(reading.instance)
        st.caption("There are no coordinates, so this map is laid out from the distances.")
    if not placed:
        st.info("The map appears once the stops have coordinates that can be read.")
        return
    points = on_one_side(points) if geographic else points
    tips = [
        (sheet_edits.row_label(sheet, sheet.rows[row]), f"Line {sheet.rows[row].line}")
        for row in placed
    ]
    depot = placed.index(reading.depot) if reading.depot in placed else -1
    show_map(points, geographic, points_layer(points, tips, depot), "stops_map", HEIGHT)


def _columns(sheet: Sheet, reading: Reading) -> None:
    field_of = {index: field for field, index in sheet.columns.items()}
    fields = {NOT_USED: ""} | {title: field for field, title in FIELDS.items()}
    state = hash(
        (workspace.current().day.token, *sorted(sheet.columns.items()), *reading.units.items())
    )

    def assign(key: str, index: int) -> None:
        _set(sheet_edits.with_column(sheet, index, fields[st.session_state[key]]))

    def add(key: str) -> None:
        _set(sheet_edits.with_new_column(sheet, fields[st.session_state[key]]))
        del st.session_state["editor"]

    def set_unit(key: str, kind: str, units: dict[str, str]) -> None:
        _set(replace(sheet, units={**sheet.units, kind: units[st.session_state[key]]}))

    with st.container(horizontal=True):
        for index, heading in enumerate(sheet.headings):
            key, at = (
                f"column_{index}_{state}",
                list(fields.values()).index(field_of.get(index, "")),
            )
            label = messages.plain(heading) or f"Column {index + 1}"
            st.selectbox(
                label, list(fields), at, key=key, on_change=assign, args=(key, index), width=170
            )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for kind, label, units, width in (
            ("times", "Windows are in", _TIME_UNITS, 356),
            ("service", "Service times are in", _SERVICE_UNITS, 170),
        ):
            key, read_as = f"unit_{kind}_{state}", reading.units.get(kind, "")
            at = list(units.values()).index(read_as) if read_as in units.values() else 0
            st.selectbox(
                label,
                list(units),
                at,
                key=key,
                on_change=set_unit,
                args=(key, kind, units),
                width=width,
            )
        absent = [title for field, title in FIELDS.items() if field not in sheet.columns]
        key = f"new_column_{state}"
        st.selectbox(
            "Add an empty column",
            absent,
            None,
            key=key,
            on_change=add,
            args=(key,),
            width=170,
            placeholder="Which?",
        )
    st.caption(
        f"Loads are in {reading.units.get('load') or 'no named unit'}; give the capacity "
        "in the same."
    )


def _edited_list(day: Day) -> bytes:
    """In the template's layout; as it stands while it has faults, so that no edit is lost."""
    if isinstance(day.outcome, Instance):
        return for_spreadsheets(write_stop_list(day.outcome, name_units=True))
    return for_spreadsheets(write_csv([day.sheet.headings, *(row.cells for row in day.sheet.rows)]))
