"""The sidebar part that says how far it is: by a map, a road server, tables or estimates."""

import streamlit as st

from hheda_core.errors import MapError, RoutingError
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.stops.measures import KM_PER, MINUTES_PER
from hheda_core.model.instance import Instance
from hheda_core.model.travel import DEFAULT_SPEED, Tables
from hheda_core.services.maps import engine
from hheda_core.ui import map_panel, messages, tab, undo, widgets
from hheda_core.ui.tab import Enter
from hheda_core.views.street_lines import CREDIT
from hheda_core.workspace import days, fields, streets
from hheda_core.workspace.state import Anchor, Part, State


def show() -> None:
    state = tab.state()
    day, server, faults = state.day, state.backend.settings.osrm, days.road_faults(state)
    is_wanted = bool(faults or (state.message and state.message.anchor == Anchor.ROAD_TABLES))
    if not (
        section := widgets.section("Roads", _roads_text(state), ":material/add_road:", is_wanted)
    ):
        return
    with section:
        with st.container():
            messages.show(Anchor.ROAD_TABLES, faults)
            if day.files.own_tables:
                _in_use("the tables that came with this day", "Given" if faults else "In use")
        with st.container():
            if streets.takes_a_map(state):
                _map(state)
        with st.container():
            is_on_map = day.files.is_estimated and streets.is_on_map(state)
            may_ask = day.files.is_estimated and server and not is_on_map
            if may_ask:
                widgets.switch(fields.USE_SERVER, _to_day(fields.USE_SERVER))
            if day.files.takes_speed and not (is_on_map or (may_ask and day.use_server)):
                _estimates(day)
        _table_uploads()


def _map(state: State) -> None:
    if name := streets.map_name(state):
        widgets.switch(fields.USE_MAP, _to_day(fields.USE_MAP))
        st.caption(f":material/map: {messages.plain(name)}  \n{CREDIT}")
    if streets.is_on_map(state):
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            for field, (label, step, meaning) in map_panel.ASSUMED.items():
                widgets.number(field, label, _to_day(field), step=step, help=meaning)
        st.caption("Assumed for a van in town. Correct them if you know better.")
    if why := engine.why_missing():
        st.caption(messages.plain(why))
    elif state.backend.settings.shared:
        st.caption(messages.plain(streets.FOR_THE_STARTER))
    else:
        if streets.may_get_map(state):
            map_panel.get_map_button(key="get_map_roads", width="stretch")
        map_panel.path_box("day_map", state.day.map, streets.set_map, Anchor.ROAD_TABLES)


def _roads_text(state: State) -> str:
    day, files = state.day, state.day.files
    if not isinstance(files.outcome, Instance):
        return ""
    if files.is_estimated and streets.is_on_map(state):
        return "real streets"
    if files.is_estimated and day.use_server and state.backend.settings.osrm:
        return "from the road server"
    if files.is_estimated:
        return f"estimated, {day.speed or DEFAULT_SPEED:g} km/h"
    if not isinstance(travel := files.outcome.travel, Tables):
        return "straight lines"
    return {"file": "from the file", "tables": "your tables"}.get(travel.source, "from a server")


def _estimates(day: Day) -> None:
    if day.files.is_estimated:
        meaning = "Road distance over the straight line."
        widgets.number(fields.DETOUR, enter=_to_day(fields.DETOUR), step=0.05, help=meaning)
    on_a_plane = isinstance(day.files.outcome, Instance) and not day.files.outcome.distance_unit
    widgets.number(
        fields.SPEED,
        "Speed (units an hour)" if on_a_plane else "Estimated speed (km/h)",
        _to_day(fields.SPEED),
        step=5.0,
        placeholder=f"{DEFAULT_SPEED:g}" if day.files.is_estimated else "none",
        help="The average while driving.",
    )


def ready_instance() -> Instance:
    """The day's instance, with a bar while its roads are found. Raises InputError."""
    bar = st.empty()
    try:
        return days.instance_of(tab.state(), widgets.progress_in(bar))
    finally:
        bar.empty()


def remedies(error: RoutingError) -> None:
    is_the_maps = isinstance(error, MapError)
    with st.container(horizontal=True):
        if is_the_maps and streets.may_get_map(tab.state()):
            map_panel.get_map_button(key="get_map_remedy")
        widgets.button("Use estimates instead", streets.use_estimates)
        widgets.button("Try again" if is_the_maps else "Ask again", days.ask_roads_again)


def _to_day(field: fields.Field) -> Enter:
    return lambda state, value: days.change_day(state, **{field.name: value})


def _to_roads(name: str) -> Enter:
    return lambda state, value: days.change_roads(state, **{name: value})


def _to_table(name: str) -> Enter:
    return lambda state, file: days.take_table(state, name, file)


def _in_use(file_name: str, verb: str = "In use") -> None:
    st.caption(f":material/description: {verb}: {messages.plain(file_name)}")


def _table_uploads() -> None:
    files = tab.state().day.files
    for title, name, unit_name, units in (
        ("Road distances", "distances", "distance_unit", KM_PER),
        ("Travel times", "durations", "duration_unit", MINUTES_PER),
    ):
        widgets.upload(
            name,
            title,
            _to_table(name),
            Anchor.ROAD_TABLES,
            help="A square table, one triangle of it, or a list of legs, with the stops' ids.",
        )
        with st.container():
            if table := getattr(files, name):
                is_used = not days.road_faults(tab.state())
                _in_use(table.name, "In use" if is_used else "Given")
        widgets.segments_for(
            unit_name,
            f"{title} are in",
            {unit: unit for unit in units},
            getattr(files, unit_name),
            _to_roads(unit_name),
            label_visibility="collapsed",
        )
    if files.roads or files.own_tables:
        widgets.button("Stop using these tables", days.drop_tables)
    undo.buttons(Part.ROADS, Anchor.ROAD_TABLES)
