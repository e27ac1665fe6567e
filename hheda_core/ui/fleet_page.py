"""The Fleet page: the day's vehicles, as a table to edit, upload or download."""

from functools import partial

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.exports.tables import for_spreadsheets
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.limits import MAX_LIST_BYTES
from hheda_core.model.instance import Instance
from hheda_core.ui import day_panel, findings, fleet_editor, messages, shell, tab, undo, widgets
from hheda_core.views.provenance import fleet_text
from hheda_core.wording import counted, listed
from hheda_core.workspace import answering, days, fleet_edits, fleets, reviewing
from hheda_core.workspace.fleet_form import completed
from hheda_core.workspace.state import Anchor, Part, State


def show() -> None:
    state = tab.state()
    table, stops = fleets.table_of(state.day), state.day.files.outcome
    name = messages.plain(state.day.files.source.name)
    day_panel.editor_title(f"Fleet for {name}", Part.FLEET, _checked)
    with st.container():
        if table.rows:
            _editor(table, stops if isinstance(stops, Instance) else None)
        else:
            _without_a_fleet(state)
    with st.container():
        undo.unsaved()
        _findings(state)
    left, right = widgets.halves("stacking_fleet", border=True)
    with left:
        _files(table)
    with right:
        _memory(state, table)


def _editor(table: FleetTable, stops: Instance | None) -> None:
    st.caption(
        "A row for each vehicle, or for several alike. An empty column means no limit and no cost. "
        "Double-click a cell to change it, point at a heading for its meaning, and scroll right "
        "for more columns. To remove a row, tick its left edge and press Delete."
    )
    fleet_editor.show(completed(table, stops.load_units if stops else ("",)))
    widgets.button(
        "Fill in EU drivers' hours",
        fleet_edits.fill_in_eu_hours,
        help="The breaks that fall due, and the most driving, for every row.",
    )
    if stops and stops.other_places:
        places = listed([stops.label(place) for place in stops.places], 12)
        st.caption(messages.plain(f"Vehicles can start and end at {places}."))


def _without_a_fleet(state: State) -> None:
    st.markdown(
        "This day has one kind of vehicle, as many as are useful, with the capacity that you type "
        "on the Plan page. List a fleet if your vehicles differ, or have shifts, breaks, reloads "
        "or places of their own."
    )
    with st.container(horizontal=True):
        widgets.button("List my vehicles", fleet_edits.begin, icon=":material/add:")
        if fleets.own_table(state.day).rows:
            widgets.button("Use this day's own fleet", fleet_edits.use_own)


def _findings(state: State) -> None:
    try:
        instance = state.day.instance()
    except InputError as error:
        faults = list(filter(fleets.is_of_the_fleet, days.others_of(error)))
        messages.show(Anchor.TOP, faults)
        findings.questions([one for one in answering.open_questions(state) if one.table == "fleet"])
        if isinstance(state.day.files.outcome, InputError):
            shell.link("stops", "The fleet is checked once the stops have no faults")
        return
    messages.show(Anchor.TOP)
    if instance.fleet:
        st.caption(messages.plain(f"This is {fleet_text(instance)}, with no faults."))
        if any(rate is not None for rate in state.rates.given):
            st.caption("The rates typed on the Plan page hold for every vehicle.")
    messages.warn(list(filter(fleets.is_of_the_fleet, instance.warnings)))
    routine = (note for note in instance.notes if note not in instance.warnings)
    findings.notes(list(filter(fleets.is_of_the_fleet, routine)))


def _checked(state: State) -> State:
    try:
        state.day.instance()
    except InputError as error:
        if any(map(fleets.is_of_the_fleet, error.faults)):
            raise InputError("The day cannot be planned until the fleet is in order.") from None
    return state


def _files(table: FleetTable) -> None:
    st.markdown("**As a file**")
    widgets.upload(
        "fleet_file",
        "Upload a fleet (CSV or xlsx)",
        partial(reviewing.take_file, kind="fleet"),
        Anchor.FLEET,
        max_upload_size=MAX_LIST_BYTES // 2**20,
        help="A row for each vehicle under headings such as vehicle, count and capacity.",
    )
    with st.container():
        messages.show(Anchor.FLEET)
    workspace = tab.current().workspace
    widgets.download(
        "This fleet (.csv)",
        lambda: for_spreadsheets(fleets.table_of(workspace.state.day).csv()),
        "fleet.csv",
        "text/csv",
        disabled=not table.rows,
    )


def _memory(state: State, table: FleetTable) -> None:
    st.markdown("**For the next day's list**")
    try:
        kept = state.backend.fleets.load(state.owner)
    except InputError as error:
        messages.refuse(error.faults)
        with st.popover("Forget"):
            widgets.button("Forget it for good", fleet_edits.forget)
        return
    is_this = kept is not None and kept.table == table
    if kept is None:
        text = "No fleet is remembered."
    else:
        which = "This fleet" if is_this else f"A fleet in {counted(len(kept.table.rows), 'row')}"
        use = "The next list that you upload gets it." if kept.is_in_use else "It is set aside."
        text = f"{which} is remembered. {use}"
    st.markdown(f"{text} Samples and benchmark files keep their own vehicles.")
    with st.container(horizontal=True, key=f"unarmed_{is_this}_{bool(table.rows)}"):
        if table.rows:
            widgets.button(
                "Back to one capacity",
                fleet_edits.set_aside_for_good,
                help="Plan with one kind of vehicle. A remembered fleet can be brought back here.",
            )
        if kept and not is_this:
            widgets.button("Use the remembered fleet", fleet_edits.use_remembered)
        if table.rows and not is_this:
            widgets.button(f"Remember this one{' instead' * bool(kept)}", fleet_edits.remember)
        if kept:
            with st.popover("Forget"):
                widgets.button("Forget it for good", fleet_edits.forget)
