"""Giving stops their places: the list of customers, the look-up, its review, and a map to click."""

from functools import partial

import numpy as np
import streamlit as st

from hheda_core.errors import InputError
from hheda_core.inputs.stops.placing import DOUBTS
from hheda_core.limits import MAX_LIST_BYTES
from hheda_core.model.geocodes import Match, Point
from hheda_core.ui import map_panel, messages, shell, tab, undo, widgets
from hheda_core.ui.maps import show_map
from hheda_core.views.positions import on_one_side, positions
from hheda_core.views.route_map import points_layer
from hheda_core.wording import counted
from hheda_core.workspace import geocoding, reviewing, streets
from hheda_core.workspace.state import Anchor, Part, State

_THE_WORLD = np.array([(-120.0, -40.0), (140.0, 60.0)])
_MOST_LISTED = 200


def look_up() -> None:
    """Before anything of the day is drawn."""
    workspace, bar = tab.current().workspace, st.empty()
    if geocoding.is_to_look_up(workspace.state):
        workspace.carry_out(partial(geocoding.look_up, on_progress=widgets.progress_in(bar)))
        workspace.look()
        bar.empty()


def customer_settings() -> None:
    state = tab.state()
    is_open = (geocoding.is_in_review(state) and not state.backend.settings.geocoder) or (
        state.message and state.message.anchor == Anchor.CUSTOMERS
    )
    if not (section := widgets.section("Customers", "", ":material/contacts:", bool(is_open))):
        return
    with section:
        widgets.upload(
            "customers",
            "Customers with coordinates",
            partial(reviewing.take_file, kind="customers"),
            Anchor.CUSTOMERS,
            max_upload_size=MAX_LIST_BYTES // 2**20,
            help="Remembered. Stops without coordinates are matched to it by id, address or name.",
        )
        with st.container():
            messages.show(Anchor.CUSTOMERS)
            _remembered(state)
        undo.buttons(Part.CUSTOMERS, Anchor.CUSTOMERS)


def review(height: int) -> None:
    """The stops that hold the day up, beside the map."""
    state = tab.state()
    sheet, rough = state.day.files.sheet, geocoding.unplaced(state)
    left, right = widgets.halves("stacking_review")
    with left:
        verb = "needs" if len(rough) == 1 else "need"
        st.markdown(f"#### {counted(len(rough), 'stop')} {verb} a place", anchors=False)
        server_news()
        wanted = state.day.files.whereabouts
        lines = [
            f"Line {sheet.rows[row].line}, {_named(state, row, wanted[row].address)}: "
            f"{_found(match)}."
            for row, match in list(rough.items())[:_MOST_LISTED]
        ]
        with st.container(height=300 if len(lines) > 6 else "content", border=False):
            st.markdown("\n".join(f"- {messages.plain(line)}" for line in lines))
        rough_streets = sum(
            match is not None and match.doubt == "street" for match in rough.values()
        )
        if rough_streets > 1:
            widgets.button(
                f"Accept the street for {rough_streets:,} stops",
                geocoding.confirm_streets,
                Anchor.MAP,
            )
        shell.link("stops", "Correct them on the Stops page")
    with right:
        stop_map(height)


def server_news() -> None:
    state = tab.state()
    matches = geocoding.unplaced(state).values()
    if state.lookup_faults or any(match and match.doubt == "failed" for match in matches):
        messages.refuse(state.lookup_faults)
        widgets.button("Ask again", geocoding.ask_again)
    elif streets.is_on_map(state) and not state.backend.settings.geocoder:
        st.info(
            "No map has every house. Place these stops here, or upload a list of your customers "
            "with their coordinates (in the sidebar, under Customers)."
        )
    elif not state.backend.settings.geocoder:
        by_map = "Or place just one, and then get the map: its houses place the others. "
        st.info(
            "These stops have no latitude and longitude. To get them, upload a list of your "
            "customers that has them (in the sidebar, under Customers), or click each stop's place "
            f"on the map. {by_map * (not state.backend.settings.shared)}hheda can also be started "
            "with an address server: `--geocoder URL`."
        )
        if streets.may_get_map(state):
            map_panel.get_map_button(key="get_map_for_addresses")


def stop_map(height: int) -> None:
    """All stops, and the one in hand, which a click moves."""
    state = tab.state()
    files, row = state.day.files, geocoding.row_in_hand(state)
    sheet, reading, rough = files.sheet, files.reading, geocoding.unplaced(state)
    known = {at: point for at, point in enumerate(reading.placed.points) if point}
    if not known and reading.instance:
        laid_out = dict(zip(reading.order, positions(reading.instance).tolist(), strict=True))
        _draw(state, laid_out, {}, height, False)
        st.caption("There are no coordinates, so this map is laid out from the distances.")
        return
    if not known and not geocoding.is_in_review(state):
        st.info("The map appears once the stops have coordinates that can be read.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        _picker(state, row, rough)
        if row is not None:
            line, match = sheet.rows[row].line, rough.get(row)
            can_guess = bool(match and match.point and not state.placing.point)
            for label, guess, is_next in (
                ("Accept the guess", True, can_guess),
                ("Put it here", False, bool(state.placing.point)),
            ):
                if not guess or (match and match.point):
                    widgets.button(
                        label,
                        partial(geocoding.confirm, line=line, guess=guess),
                        Anchor.MAP,
                        type="primary" if is_next else "secondary",
                        key=f"put_{line}_{guess}",
                    )
    with st.container():
        messages.show(Anchor.MAP)
        if row is not None:
            st.caption(messages.plain(_advice(state, row, rough)))
    doubted = {at: match.point for at, match in rough.items() if match and match.point}
    _draw(state, known, doubted, height, not files.is_planar)


def _picker(state: State, row: int | None, rough: dict[int, Match | None]) -> None:
    sheet = state.day.files.sheet
    wanted = state.day.files.whereabouts if rough else []
    addresses = {at: one.address for at, one in enumerate(wanted)}
    lines = [row.line for row in sheet.rows]
    titles = {
        lines[at]: f"Line {lines[at]}: {_named(state, at, addresses.get(at, ''))}"
        for at in (*rough, *range(len(lines)))
    }
    widgets.select(
        "placing",
        "Stop to place" if rough else "Move a stop",
        titles if rough else {None: "None", **titles},
        None if row is None else sheet.rows[row].line,
        geocoding.choose,
    )


def _draw(
    state: State, known: dict[int, Point], doubted: dict[int, Point], height: int, geographic: bool
) -> None:
    sheet, roles = state.day.files.sheet, state.day.files.reading.places
    row, shown = geocoding.row_in_hand(state), known | doubted
    points = np.array(list(shown.values())).reshape(-1, 2)
    points = on_one_side(points) if geographic and shown else points
    tips = [(sheet.label(sheet.rows[at]), f"Line {sheet.rows[at].line}") for at in shown]
    kinds = ["doubted" if at in doubted else roles.get(at, "stop") for at in shown]
    centre = points[list(shown).index(row)] if row in shown else None
    pin = centre if state.placing.point is None else np.array(state.placing.point)
    if pin is not None and geographic and shown:
        pin = on_one_side(pin[None], points[0, 0])[0]
    # A guess can lie far off, and must not shrink the rest to a dot.
    frame = points[: len(known)] if len(known) > 1 else points if shown else _THE_WORLD
    if shown and sheet.depot and sheet.depot.point:
        depot = np.array([sheet.depot.point])
        depot = on_one_side(depot, points[0, 0]) if geographic else depot
        points, frame = np.vstack([points, depot]), np.vstack([frame, depot])
        tips, kinds = [*tips, (sheet.depot.name, "From your set-up")], [*kinds, "depot"]
    layer = points_layer(points, tips, kinds, pin)
    show_map(frame, geographic, layer, "stops_map", height, geocoding.point_at, centre)


def _advice(state: State, row: int, rough: dict[int, Match | None]) -> str:
    if point := state.placing.point:
        where = point if state.day.files.is_planar else point[::-1]
        return f"At {where[0]:.5f}, {where[1]:.5f}. Press Put it here, or click again."
    if (match := rough.get(row)) and match.point:
        return f"The pin is a guess: {_found(match)}. Click the right place, or accept it."
    tables = " Your road tables still give the distances." * bool(state.day.files.roads)
    return f"Click its place on the map.{tables}"


def _named(state: State, row: int, address: str) -> str:
    label = state.day.files.sheet.label(state.day.files.sheet.rows[row])
    return f"{label} ({address})" if address not in (label, "") else label


def _found(match: Match | None) -> str:
    if match is None:
        return "no place is known"
    return DOUBTS[match.doubt] + f" ({match.found})" * bool(match.found)


def _remembered(state: State) -> None:
    try:
        book = state.backend.books.load(state.owner)
    except InputError as error:
        messages.refuse(error.faults)
        with st.popover("Forget them"):
            widgets.button("Forget them for good", geocoding.forget_all, Anchor.CUSTOMERS)
        return
    if book.customers:
        count = counted(len(book.customers), "customer")
        st.caption(
            f":material/description: Remembered: {count} of {messages.plain(book.file_name)}"
        )
        widgets.button("Forget these customers", geocoding.forget_customers, Anchor.CUSTOMERS)
    if book.pins:
        count = counted(len(set(book.pins.values())), "place")
        st.caption(f":material/location_on: Remembered: {count} set on the map")
        with st.popover("Forget these places"):
            widgets.button(f"Forget {count} for good", geocoding.forget_pins, Anchor.CUSTOMERS)
