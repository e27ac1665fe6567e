"""The Stops page: how the file was understood, and a table to correct it in."""

from functools import partial

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.exports.tables import for_spreadsheets
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.notes import Assumed
from hheda_core.inputs.stops import sheet_edits
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.stops.stop_list import Reading
from hheda_core.inputs.stops.whole_list import whole_list
from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.inputs.tables.grid import write_csv
from hheda_core.inputs.text import safe_file_name
from hheda_core.model.instance import Instance
from hheda_core.ui import (
    day_panel,
    depot_card,
    findings,
    geocode_panel,
    mapping_screen,
    messages,
    roads_panel,
    stops_editor,
    tab,
    undo,
    widgets,
)
from hheda_core.wording import counted, listed
from hheda_core.workspace import days, fleets, geocoding, history, remembering, reviewing, streets
from hheda_core.workspace.state import Anchor, Part, State

HEIGHT = 440


def show() -> None:
    workspace = tab.current().workspace
    geocode_panel.look_up()
    day = workspace.state.day.files
    sheet, reading = day.sheet, day.reading
    with st.sidebar:
        day_panel.file_picker()
        widgets.download(
            "Template (.csv)",
            lambda: sheet_edits.TEMPLATE.encode(),
            "stops-template.csv",
            "text/csv",
        )
        widgets.download(
            "This list (.csv)",
            lambda: _edited_list(workspace.state.day.files),
            f"{safe_file_name(sheet.name)}.csv",
            "text/csv",
        )
        with st.container():
            _kept_lists(workspace.state)
        geocode_panel.customer_settings()
        is_changed = history.last(workspace.state.done, Part.ROADS)
        if day.roads or day.own_tables or is_changed or geocoding.is_in_review(workspace.state):
            roads_panel.show()
    day_panel.editor_title(f"Stops of {messages.plain(sheet.name)}", Part.STOPS, _checked)
    with st.container():
        undo.unsaved()
        _findings(workspace.state)
    with st.container(key="stacking"):
        table, picture = st.columns(
            [5, 2] if geocoding.row_in_hand(workspace.state) is None else [1, 1], gap="small"
        )
    with table:
        stops_editor.show(sheet, reading.faults, HEIGHT)
        _depot_picker(day)
    with picture:
        geocode_panel.stop_map(HEIGHT)
    st.markdown("#### How the columns are read", anchors=False)
    _columns(sheet, reading)
    findings.notes(
        list(dict.fromkeys(n.text for n in reading.notes if isinstance(n.kind, Assumed)))
    )


def _kept_lists(state: State) -> None:
    if kept := state.kept:
        with st.popover("Delete this list", key=f"ask_{kept.id}", icon=":material/delete:"):
            st.caption("With your changes to it, its fleet and its road tables. Its runs stay.")
            widgets.button("Delete for good", partial(days.delete_kept, day_id=kept.id))
    messages.warn(state.backend.days.list(state.owner)[1])


def _findings(state: State) -> None:
    try:
        is_on_map = streets.is_on_map(state) and not remembering.other_town(state)
        instance = roads_panel.ready_instance() if is_on_map else state.day.instance()
    except InputError as error:
        findings.faults(error)
        if any(map(fleets.is_of_the_fleet, days.others_of(error))):
            day_panel.fleet_remedies()
        if geocoding.is_in_review(state):
            count = len(geocoding.unplaced(state))
            messages.warn(
                [
                    f"Without a place: {counted(count, 'stop')}. Correct the address in the table, "
                    f"or use the map."
                ]
            )
            geocode_panel.server_news()
        return
    messages.show(Anchor.TOP)
    depots, bases = len(instance.depots), instance.other_places.count("base")
    rows = [
        "The depot" if depots == 1 else counted(depots, "depot"),
        *[counted(bases, "base")] * bool(bases),
        counted(instance.size, "stop"),
    ]
    st.caption(f"{listed(rows)}, with no faults. Double-click a cell to change it.")
    findings.warnings(instance)


def _checked(state: State) -> State:
    """The button stays pressable, since the cell that mends the list may still be open."""
    if state.day.files.reading.faults:
        raise InputError("The day cannot be planned until these faults are mended.")
    return state


def _add_column(state: State, field: str) -> State:
    return days.edit_sheet(state, lambda sheet: sheet_edits.with_new_column(sheet, field))


def _depot_picker(day: DayFiles) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        depot_card.row_picker("The first depot" if len(day.reading.places) > 1 else "The depot")
        widgets.button(
            "Add a depot",
            partial(days.edit_sheet, edit=sheet_edits.with_new_depot),
            icon=":material/add:",
            help="Adds a first row for you to fill in.",
        )


def _columns(sheet: Sheet, reading: Reading) -> None:
    with st.container(width=760):
        mapping_screen.columns(sheet, reading.units)
    offered = mapping_screen.offered_fields(sheet)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        widgets.select(
            "new_column",
            "Add an empty column",
            {field: title for field, title in offered.items() if field not in sheet.columns},
            None,
            _add_column,
            width=190,
            placeholder="Which?",
        )
        if reviewing.last_upload(tab.state()):
            widgets.button(
                "Read the file anew",
                reviewing.read_anew,
                help="With another encoding, separator or sheet. Your edited list stays kept.",
            )


def _edited_list(day: DayFiles) -> bytes:
    """In the template's layout, then the other columns. With faults or dates, as it stands."""
    if isinstance(day.outcome, Instance) and not (day.dates or day.sheet.withheld):
        return for_spreadsheets(write_stop_list(day.outcome, whole=True))
    return for_spreadsheets(write_csv(whole_list(day.sheet)))
