"""Folium maps on a page. Swapping the layer keeps zoom and pan."""

from collections.abc import Callable, Mapping, Sequence

import folium
import numpy as np
import streamlit as st
from streamlit_folium import st_folium

from hheda_core.analysis.timetable import Schedule
from hheda_core.errors import RoutingError
from hheda_core.model.arrays import Floats
from hheda_core.model.geocodes import Point
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Vehicle
from hheda_core.model.problem import Problem
from hheda_core.model.travel import streets_of
from hheda_core.services.maps import routing
from hheda_core.services.maps.cache import Making
from hheda_core.ui import assets, messages, tab
from hheda_core.ui.visitor import backend
from hheda_core.views import route_map
from hheda_core.views.positions import on_one_side, positions
from hheda_core.views.street_lines import street_lines
from hheda_core.workspace import streets
from hheda_core.workspace.state import State


def show_map(
    points: Floats,
    geographic: bool,
    layer: folium.FeatureGroup,
    key: str,
    height: int,
    on_click: Callable[[State, Point], State] | None = None,
    centre: Floats | None = None,
) -> None:
    scripts = [assets.from_frame("leaflet", "leaflet.js"), assets.from_frame("hheda", "map.js")]
    sheets = [assets.from_frame("leaflet", "leaflet.css"), assets.from_frame("hheda", "map.css")]
    tiles = backend().settings.tiles, backend().settings.tile_credit
    canvas = route_map.base_map(points, geographic, scripts, sheets, *tiles)
    if on_click:
        tab.current().listen(
            f"{key}_frame",
            "last_clicked",
            lambda state, at: on_click(state, (at["lng"], at["lat"])),
        )
    with st.container(key=key):
        st_folium(
            canvas,
            key=f"{key}_frame",
            height=height,
            use_container_width=True,
            feature_group_to_add=layer,
            returned_objects=["last_clicked"] if on_click else [],
            center=None if centre is None else (float(centre[1]), float(centre[0])),
        )


def instance_map(
    instance: Instance,
    schedules: Sequence[Schedule],
    key: str,
    height: int,
    only: Vehicle | None = None,
    reasons: Mapping[int, str] | None = None,
) -> None:
    """With no schedules, the stops alone. `reasons` say why stops are left out."""
    above, below = st.container(), st.container()
    lines, problem = {}, ""
    try:
        with below:
            lines = _streets(instance, schedules)
    except RoutingError as error:
        problem = str(error) * bool(schedules)
    layer = (
        route_map.plan_layer(instance, schedules, only, lines, reasons)
        if schedules
        else route_map.stops_layer(instance)
    )
    with above:
        show_map(positions(instance), instance.geographic, layer, key, height)
    if problem:
        below.caption(messages.plain(f"The routes are drawn as straight lines. {problem}"))
    if instance.coordinates is None:
        st.caption("The file has no coordinates, so this map is laid out from its distances.")


def map_key(problem: Problem, schedules: Sequence[Schedule]) -> str:
    """In Markdown, the marks that a plan's map has."""
    instance = problem.instance
    marks = {
        "● on time": True,
        ':color[●]{foreground="#f0b400"} at risk': any(schedule.at_risk for schedule in schedules),
        "✕ late" if problem.rules.waits else "✕ early or late": True,
        "**!** left out": bool(route_map.left_out(instance, schedules)),
        "► direction": True,
        "**D** depot": True,
        "**B** base": "base" in instance.other_places,
        "**R** reload": any(schedule.reloads for schedule in schedules),
        "**E** ends here": any(schedule.end is None for schedule in schedules),
    }
    return " &nbsp; ".join(mark.replace(" ", "&nbsp;") for mark, has in marks.items() if has)


def _streets(instance: Instance, schedules: Sequence[Schedule]) -> dict[Vehicle, Floats]:
    """No page waits for a map to be prepared: it is drawn again then. Raises RoutingError."""
    state, places = tab.state(), np.asarray(instance.coordinates)
    maps = streets.paths(state)
    if on := streets_of(instance.travel):
        source = routing.prepared(on, places, *maps)  # so it begins before the first Run
        if isinstance(source, Making):
            if schedules:
                st.fragment(_preparing, run_every=0.5)(source)
            return {}
    lines = street_lines(instance, schedules, state.backend.settings.osrm, maps)
    return {
        vehicle: route_map.simplified(on_one_side(line, places[0, 0]))
        for vehicle, line in lines.items()
    }


def _preparing(making: Making) -> None:
    tab.catch_up_in_fragment()
    if making.result.done():
        st.rerun()
    st.progress(
        making.progress()[1], "Preparing the map, once only. Routes then follow its streets."
    )
