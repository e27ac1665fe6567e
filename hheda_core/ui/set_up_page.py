"""The Set-up page: what the next list of the user's own gets, to see, change or take away."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from hheda_core.errors import InputError
from hheda_core.inputs.kinds import KINDS
from hheda_core.inputs.mapping import CARRIED, WITHHELD, Depot, TableMapping
from hheda_core.inputs.stops.measures import KM_PER, MINUTES_PER
from hheda_core.limits import MAX_LIST_BYTES
from hheda_core.model.travel import DEFAULT_SPEED
from hheda_core.set_up.value import SetUp
from hheda_core.storage.set_up_file import write_set_up
from hheda_core.ui import map_panel, messages, shell, tab, undo, widgets
from hheda_core.views.provenance import EXAMPLE_RATES
from hheda_core.wording import counted, listed, plain_number
from hheda_core.workspace import fields, rush_hours, set_up_edits, streets
from hheda_core.workspace.fields import Field
from hheda_core.workspace.state import APART, EXPECTED, PLANNED, Anchor, Part

_TABLES = {"traffic": "Rush hours", "plan": "Plans", "fleet": "Fleets"}
_UNPLANNED = {CARRIED: "only shown to drivers", WITHHELD: "left out"}


def show() -> None:
    state = tab.state()
    try:
        set_up, faults = set_up_edits.whole(state), tuple[str, ...]()
    except InputError as error:
        set_up, faults = None, error.faults
    with widgets.title_bar("Your set-up"), widgets.row(width="content"):
        undo.buttons(Part.SET_UP, always=True)
        _download(set_up)
        with st.popover("Forget", disabled=set_up == SetUp(), key=f"forget_{set_up == SetUp()}"):
            widgets.button("Forget the whole set-up", set_up_edits.forget)
    st.caption(
        "Nothing is remembered yet. "
        * (set_up == SetUp())
        + "What you set here, or while a list of your own is on show, holds for the next list that "
        "you upload. Samples, benchmark files and saved runs keep their own settings."
    )
    with st.container():
        undo.unsaved()
        messages.show(Anchor.TOP, faults)
        if state.memory.standing == APART and set_up:
            with widgets.notice_row("apart"):
                st.info("The list on show is of another town, so nothing of it is remembered.")
                widgets.button("Make this list's set-up mine", set_up_edits.take_this_lists)
    if set_up is None:
        return
    for row, parts in enumerate(((_depot, _vehicles), (_costs, _roads), (_mappings, _upload))):
        columns = widgets.halves(f"stacking_set_up_{row}", border=True)
        for column, part in zip(columns, parts, strict=True):
            with column:
                part(set_up)


def _download(set_up: SetUp | None) -> None:
    workspace = tab.current().workspace
    widgets.download(
        "Download",
        lambda: write_set_up(set_up_edits.whole(workspace.state)),
        "set-up.toml",
        "application/toml",
        disabled=set_up is None,
    )


def _depot(set_up: SetUp) -> None:
    st.markdown("**Depot**")
    depot = set_up.depot or Depot("")
    point = (depot.point or ())[:: 1 if set_up.is_planar else -1]
    axes = "x, y" if set_up.is_planar else "Latitude, longitude"
    with st.container(horizontal=True):
        for name, label, text, hint in (
            ("name", "Name", depot.name, "none yet"),
            ("point", axes, ", ".join(map(plain_number, point)), "none yet"),
            ("hours", "Open", depot.hours, "always, or as 06:00-18:00"),
        ):
            enter = partial(set_up_edits.set_depot, name=name)
            widgets.text_for(f"depot_{name}", label, text, enter, placeholder=hint)
    st.caption(
        "For lists of orders. A list with a row for its depot uses that one."
        + f" It also serves {counted(len(set_up.towns), 'town')} far from it." * bool(set_up.towns)
    )


def _vehicles(set_up: SetUp) -> None:
    st.markdown("**Vehicles and limits**")
    with st.container(horizontal=True):
        for amount, unit in set_up.capacities:
            widgets.number_for(
                replace(fields.CAPACITY, group=f"set_up_{unit}"),
                None if amount == math.inf else amount,
                f"Capacity ({messages.plain(unit) or 'no unit'})",
                partial(set_up_edits.set_capacity, unit=unit),
                step=10.0,
                placeholder="no limit",
            )
        _number(set_up, fields.VEHICLES, placeholder="no limit")
        is_lifted = set_up.max_late == math.inf
        _number(
            replace(set_up, max_late=None) if is_lifted else set_up,
            fields.MAX_LATE,
            "Most lateness (min)",
            step=5.0,
            placeholder="no limit" if is_lifted else "60 if possible",
        )
        _number(set_up, fields.MAX_HOURS, step=0.5, placeholder="no limit")
    with st.container(horizontal=True):
        widgets.switch_for(
            "set_up_uncapped",
            "No limit on lateness",
            is_lifted,
            lambda state, on: set_up_edits.set_value(state, math.inf if on else None, "max_late"),
        )
        _switch(set_up, fields.LEAVE_OUT)
        _switch(set_up, fields.ONE_VISIT)
    widgets.segments_for(
        "set_up_keep_drivers",
        fields.KEEP_DRIVERS.label,
        {name: name.capitalize() for name in fields.KEEP_DRIVERS.choices},
        set_up.keep_drivers,
        lambda state, how: set_up_edits.set_value(state, how, fields.KEEP_DRIVERS.name),
    )
    if set_up.fleet:
        use = "which the next list gets" if set_up.uses_fleet else "set aside"
        text = f"A fleet in {counted(len(set_up.fleet.rows), 'row')}, {use}."
        with st.expander(text):
            columns = zip(set_up.fleet.headings, *set_up.fleet.rows, strict=True)
            filled = {heading: cells for heading, *cells in columns if any(cells)}
            st.dataframe(pd.DataFrame(filled), hide_index=True)
            shell.link("fleet", "Change or forget it")
        if answers := _said_of_the_fleet(set_up):
            st.caption(messages.bullets([_answer_text(*one) for one in answers.items()]))
            widgets.button("Forget these answers", set_up_edits.forget_fleet_answers)
    elif not set_up.capacities:
        st.caption("The next list with loads asks what a vehicle carries.")


def _said_of_the_fleet(set_up: SetUp) -> dict[str, str]:
    answers = set_up.fleet.mapping.answers if set_up.fleet else {}
    return {key: said for key, said in answers.items() if key.startswith(set_up_edits.OF_THE_STOPS)}


def _costs(set_up: SetUp) -> None:
    st.markdown("**Rates and curve**")
    with st.container(horizontal=True):
        for field in fields.RATES:
            per_km = "Per km" * (field is fields.PER_DISTANCE and not set_up.is_planar)
            _number(set_up, field, per_km, placeholder="none")
    is_example = (set_up.per_vehicle, set_up.per_distance, set_up.per_hour) == EXAMPLE_RATES
    st.caption(
        "These are example rates: type your own. " * is_example
        + "In any one currency. They take the place of a fleet's own."
    )
    with st.container(horizontal=True):
        kinds = {"distance": "Mileage", "cost": "Cost", "": "Cost, if there are rates"}
        widgets.segments_for(
            "set_up_objective",
            "Curve of",
            kinds,
            set_up.objective or "",
            lambda state, kind: set_up_edits.set_value(state, kind or None, "objective"),
        )
        _choice(set_up, "punctuality", "On time as", {k: k.title() for k in (PLANNED, EXPECTED)})


def _roads(set_up: SetUp) -> None:
    st.markdown("**Roads and traffic**")
    if not set_up.is_planar:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if not tab.state().backend.settings.shared:
                map_panel.path_box("set_up_map", set_up.map, streets.set_usual_map, Anchor.TOP)
            for field, (label, step, meaning) in map_panel.ASSUMED.items():
                _number(set_up, field, label, step=step, help=meaning, width=130)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _number(set_up, fields.DETOUR, "Detour factor", step=0.05)
        if set_up.is_planar:
            _number(set_up, fields.SPEED, "Speed (units an hour)", placeholder="none")
        else:
            _number(set_up, fields.ROAD_SPEED, "Speed (km/h)", placeholder=f"{DEFAULT_SPEED:g}")
        _choice(set_up, "distance_unit", "Distance tables in", {unit: unit for unit in KM_PER})
        _choice(set_up, "duration_unit", "Time tables in", {unit: unit for unit in MINUTES_PER})
    if tab.state().backend.settings.osrm:
        _switch(set_up, fields.USE_SERVER)
    widgets.select(
        "set_up_traffic",
        "Rush hours",
        {preset.table: title for title, preset in rush_hours.PRESETS.items()},
        set_up.traffic,
        partial(set_up_edits.set_value, name="traffic"),
        placeholder="Your own",
        help="To type your own, open Traffic on the Plan page while a list of yours is on show.",
    )
    periods = [f"{begins} to {ends} × {factor}" for begins, ends, factor in set_up.traffic.rows]
    with st.container():
        if periods:
            st.caption(messages.plain(f"Driving time: {listed(periods)}."))
    with st.container(horizontal=True):
        for field in fields.SPREADS:
            _number(set_up, field, step=5.0)


def _mappings(set_up: SetUp) -> None:
    st.markdown("**How your files are read**")
    if not set_up.mappings:
        st.caption("Once you have confirmed a file's columns, files with its headings ask no more.")
    for mapping in set_up.mappings:
        kind = _TABLES.get(mapping.table, mapping.table.capitalize())
        with st.expander(messages.plain(f"{kind}: {listed(mapping.headings, 4)}")):
            _mapping(mapping, _said_of_the_fleet(set_up))


def _mapping(mapping: TableMapping, of_the_fleet: dict[str, str]) -> None:
    title_of = KINDS[mapping.table].title_of
    rows = {h: _UNPLANNED.get(name) or title_of(name) for h, name in mapping.columns.items()}
    rows |= {h: "Needs" for h in rows if of_the_fleet.get(f"need:{h}", "no") != "no"}
    if rows:
        messages.table(pd.DataFrame(rows.items(), columns=["Column", "Read as"]))
    if answers := [_answer_text(key, said) for key, said in mapping.answers.items()]:
        st.caption(messages.bullets(answers))
    widgets.button(
        "Forget these columns",
        partial(set_up_edits.forget_mapping, mapping=mapping),
        key=f"unarmed_{hash((mapping.table, mapping.headings))}",
    )


def _answer_text(key: str, said: str) -> str:
    if key.startswith("need:"):
        need = {"yes": "says what stops need", "no": "any vehicle will do"}.get(said)
        return f"{key[5:].replace(':', ', ')}: {need or f'needs {said}'}"
    about = key.replace(":", " of ", 1) if ":" in key else key.replace("_", " ")
    return f"{about[:1].upper()}{about[1:]}: {'confirmed' if said == 'ok' else said}"


def _upload(_set_up: SetUp) -> None:
    st.markdown("**As a file**")
    widgets.upload(
        "set_up_file",
        "Upload a set-up",
        set_up_edits.take_file,
        Anchor.SET_UP_FILE,
        max_upload_size=MAX_LIST_BYTES // 2**20,
    )
    with st.container():
        messages.show(Anchor.SET_UP_FILE)
    st.caption(
        "It takes the place of this one. A downloaded set-up is text that you can edit, and "
        "commands take it with `--setup set-up.toml`."
    )


def _number(set_up: SetUp, field: Field, label: str = "", **look: Any) -> None:
    enter = partial(set_up_edits.set_field, field=field)
    widgets.number_for(
        replace(field, group="set_up"), getattr(set_up, field.name), label, enter, **look
    )


def _switch(set_up: SetUp, field: Field) -> None:
    enter = partial(set_up_edits.set_value, name=field.name)
    widgets.switch_for(f"set_up_{field.name}", field.label, getattr(set_up, field.name), enter)


def _choice(set_up: SetUp, name: str, label: str, titles: dict[str, str]) -> None:
    enter = partial(set_up_edits.set_value, name=name)
    widgets.segments_for(f"set_up_{name}", label, titles, getattr(set_up, name), enter)
