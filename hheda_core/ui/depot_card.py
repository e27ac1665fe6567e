"""Where a list has no row for the depot: a box to type its place, and a map to click."""

import numpy as np
import streamlit as st

from hheda_core.inputs.stops.depot import choosing
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.maps import show_map
from hheda_core.views.positions import on_one_side
from hheda_core.views.route_map import points_layer
from hheda_core.workspace import answering, streets
from hheda_core.workspace.state import APART, Anchor


def show(height: int) -> None:
    state = tab.state()
    files, placing = state.day.files, state.placing
    known = [
        (r, p) for r, p in zip(files.sheet.rows, files.reading.placed.points, strict=True) if p
    ]
    left, right = widgets.halves("stacking_depot")
    with left:
        st.markdown("#### Where do the vehicles start?", anchors=False)
        click = "Click it on the map, or type its place. " * bool(known)
        kept = "It is remembered for your next lists." * (state.memory.standing != APART)
        st.markdown(f"No row of this list is the depot. {click}{kept}")
        label = "x, y" if files.is_planar else "Latitude, longitude"
        finds = state.backend.settings.geocoder or streets.is_on_map(state)
        label += ", or address" * bool(finds and not files.is_planar)
        label = label if known else "Its id in the road tables"
        example = "40, 50" if files.is_planar else "51.389, 12.381"
        widgets.text_for(
            "depot_place",
            label,
            placing.typed,
            answering.type_depot,
            Anchor.MAP,
            placeholder=f"such as {example}" * bool(known),
        )
        widgets.text_for(
            "depot_hours",
            "Open",
            placing.hours,
            answering.type_hours,
            Anchor.MAP,
            placeholder="always; or such as 06:00-18:00",
        )
        widgets.button("This is the depot", answering.confirm_depot, Anchor.MAP, type="primary")
        with st.container():
            messages.show(Anchor.MAP)
        row_picker("Or it is one of the rows")
    if known:
        with right:
            points, geographic = np.array([point for _, point in known]), not files.is_planar
            points = on_one_side(points) if geographic else points
            tips = [(files.sheet.label(row), f"Line {row.line}") for row, _ in known]
            pin = None if placing.point is None else np.array(placing.point)
            layer = points_layer(points, tips, ["stop"] * len(known), pin)
            show_map(points, geographic, layer, "depot_map", height, answering.point_at_depot)


def row_picker(label: str) -> None:
    files = tab.state().day.files
    rows, depot = files.sheet.rows, files.sheet.depot
    widgets.select(
        "depot",
        label,
        {at: f"Line {row.line}: {files.sheet.label(row)}" for at, row in enumerate(rows)},
        next(iter(files.reading.places), None),
        lambda state, at: answering.tell(
            state, "stops", choosing(state.day.files.sheet, at).mapping
        ),
        placeholder=f"{depot.name}, from your set-up" if depot else "Which?",
    )
