"""How an uploaded table is read: stops, a fleet, customers, rush hours or a plan."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import streamlit as st

from hheda_core.inputs.mapping import CARRIED, WITHHELD, TableMapping
from hheda_core.inputs.notes import ORDER_OF_COORDINATES
from hheda_core.inputs.questions import Question
from hheda_core.inputs.stops.points import read_points
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.answers import PLAIN
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.fields import numbered
from hheda_core.inputs.tables.grid import SEPARATORS
from hheda_core.inputs.tables.holds import LOAD, MOMENT, WINDOW
from hheda_core.inputs.tables.table import Table
from hheda_core.inputs.tables.units import named_unit
from hheda_core.inputs.text import capped
from hheda_core.ui import findings, messages, tab, widgets
from hheda_core.ui.maps import show_map
from hheda_core.views.positions import on_one_side
from hheda_core.views.route_map import points_layer
from hheda_core.wording import counted
from hheda_core.workspace import answering, reviewing
from hheda_core.workspace.state import Anchor, State

_ROWS = {
    "stops": "stop",
    "fleet": "row",
    "customers": "customer",
    "traffic": "period",
    "plan": "row",
}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16le": "UTF-16",
    "windows-1252": "Western European",
    "windows-1250": "Central European",
    "macintosh": "Old Mac",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "windows-1257": "Baltic",
    "windows-1258": "Vietnamese",
    "windows-874": "Thai",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "shift_jis": "Japanese",
    "euc-kr": "Korean",
}
_TIMES = {
    "": "clock times",
    "hhmm": "930 is 09:30",
    "hours": "9.5 is 09:30",
    "minutes": "minutes from 00:00",
    "seconds": "seconds from 00:00",
    "days": "0.5 is 12:00",
    "epoch": "Unix time",
    PLAIN: "plain numbers",
}
_MOST_ON_THE_MAP = 2000


def show() -> None:
    state = tab.state()
    assert state.reviewing
    name, review = state.reviewing.file.name, reviewing.review_of(state, state.reviewing)
    table = review.table
    title = f"How {messages.plain(name)} is read"
    with widgets.title_bar(title), st.container(horizontal=True, width="content"):
        widgets.button("Cancel", reviewing.cancel)
        widgets.button(
            "Use this reading", reviewing.confirm, type="primary", icon=":material/check:"
        )
    st.caption(
        f"{counted(len(table.rows), _ROWS[table.kind.name]).capitalize()}. Check what each column "
        "is read as. It is remembered for the next file with these headings."
    )
    with st.container():
        messages.show(Anchor.TOP, capped(review.faults))
        findings.questions(review.questions)
    with st.container(key="stacking_reading"):
        left, right = st.columns([3, 2], gap="medium")
    with left:
        columns(table, review.units)
    with right:
        if isinstance(table, Sheet):
            _maps(table, review.questions)
        _file(table)


def columns(table: Table, units: Mapping[str, str]) -> None:
    """Each with its first values, its field and its unit."""
    is_stops = table.kind.name == "stops"
    unread = (
        {CARRIED: "Only for drivers", WITHHELD: "Left out"} if is_stops else {CARRIED: "Not needed"}
    )
    fields = unread | offered_fields(table)
    with st.container(gap="xsmall", key="columns_read"):
        for at, heading in enumerate(table.headings):
            name = table.field_of(at)
            is_unseen = at in table.hidden and name == WITHHELD
            values = "hidden in the workbook" if is_unseen else table.held[at].first_values
            about, field, unit = st.columns([5, 4, 3], gap="xsmall", vertical_alignment="center")
            title, first = messages.plain(heading[:60]), messages.plain(values or "empty")
            about.markdown(f"**{title}**  \n:small[:gray[{first}]]")
            with field:
                enter = partial(_read_as, table=table.kind.name, heading=heading)
                shown = name if name in fields else CARRIED
                widgets.select(
                    f"column_{at}", title, fields, shown, enter, label_visibility="collapsed"
                )
            with unit:
                _unit(table, at, name, units)


def offered_fields(table: Table) -> dict[str, str]:
    """Of those that come several times, the ones in use and one more."""
    fields = [field for field in table.kind.fields if not field.unmodelled]
    names = [field.name for field in fields]
    for field in (field for field in fields if field.several):
        group = [other.name for other in fields if other.several == field.several]
        further = (
            n for n in range(2, 21) if any(numbered(name, n - 1) in table.columns for name in group)
        )
        names += filter(table.kind.field, (numbered(field.name, number) for number in further))
    return {name: table.kind.title_of(name) for name in names}


def _read_as(state: State, name: str, table: str, heading: str) -> State:
    return answering.tell(state, table, TableMapping(columns={heading: name}))


def _saying(state: State, value: str, table: str, key: str) -> State:
    return answering.tell(state, table, TableMapping(answers={key: value}))


def _unit(table: Table, at: int, name: str, units: Mapping[str, str]) -> None:
    field, heading = table.kind.field(name), table.headings[at]
    if not (field and field.holds.units):
        return
    if field.holds in (MOMENT, WINDOW):
        key, unit = "times", table.mapping.answers.get("times") or units.get("times", "")
        titles = _TIMES
    else:
        key, unit = f"unit:{heading}", table.unit_said(at) or units.get(name, "")
        if field.holds is LOAD and not table.unit_said(at):
            unit = named_unit(heading) or unit
        titles = {one: one or "no unit" for one in (unit, *field.holds.units)}
    widgets.select(
        f"unit_{at}",
        f"Unit of {messages.plain(heading)}",
        titles,
        unit,
        partial(_saying, table=table.kind.name, key=key),
        label_visibility="collapsed",
    )


def _file(table: Table) -> None:
    def choice(key: str, label: str, titles: Mapping[str, str], value: str) -> None:
        widgets.select(
            f"file_{key}", label, titles, value, partial(_saying, table=table.kind.name, key=key)
        )

    with st.container(horizontal=True):
        if table.sheets:
            choice("sheet", "Sheet", {name: name for name in sorted(table.sheets)}, table.sheets[0])
            return
        encoding = table.encoding.lower()
        choice("encoding", "Encoding", {encoding: encoding.upper()} | _ENCODINGS, encoding)
        names = {sign: name for name, sign in SEPARATORS.items()}
        choice(
            "separator",
            "Separator",
            {name: name.capitalize() for name in SEPARATORS},
            names.get(table.separator, ""),
        )


def _maps(sheet: Sheet, questions: list[Question]) -> None:
    """Where the coordinates can be read in two ways, one for each."""
    doubts = [one for one in questions if one.doubt in ORDER_OF_COORDINATES]
    ways = [
        (one.label, sheet.told(one.mapping)) for doubt in doubts[:1] for one in doubt.answers[:2]
    ]
    for number, (label, read) in enumerate(ways or [("", sheet)]):
        points = read_points(read, Cells(read)) if read.has_position else []
        known = [(row, point) for row, point in zip(read.rows, points, strict=False) if point]
        if not known:
            st.info("There are no coordinates to show yet.")
            continue
        rows, places = zip(*known[:_MOST_ON_THE_MAP], strict=True)
        if label:
            (across, up), is_planar = places[0], read.is_planar
            where = f"{abs(up):.2f}° {'NS'[up < 0]}, {abs(across):.2f}° {'EW'[across < 0]}"
            st.caption(messages.plain(f"{label}: {'no map' if is_planar else f'near {where}'}"))
        frame = np.array(places) if read.is_planar else on_one_side(np.array(places))
        tips = [(read.label(row), f"Line {row.line}") for row in rows]
        layer = points_layer(frame, tips, ["stop"] * len(rows))
        show_map(frame, not read.is_planar, layer, f"reading_map_{number}", 220 if ways else 400)
