"""The sidebar part that says which day is planned: the file, the vehicles and the roads."""

from dataclasses import replace
from pathlib import PurePath

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.formats.osrm import RoadServerError, with_roads
from hheda_core.formats.reading import read_source
from hheda_core.formats.road_tables import KM_PER, MINUTES_PER, RoadFiles
from hheda_core.formats.samples import samples
from hheda_core.limits import MAX_NUMBER
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Estimate
from hheda_core.runs.day import Day
from hheda_core.runs.ids import new_id
from hheda_core.ui import messages, workspace
from hheda_core.ui.visitor import desk


def file_picker() -> None:
    day = workspace.current().day
    st.selectbox(
        "Sample day",
        list(samples()),
        key="sample",
        placeholder=day.source.name or "Choose one",
        index=None,
        on_change=_take_sample,
        persist_state="session",
    )
    st.file_uploader(
        "Or your own file",
        key=_upload_key(),
        on_change=_take_upload,
        help="A stop list (CSV, text, xlsx), or a Solomon, VRPLIB, LKH-3 or .vrpsdptw instance.",
    )


def vehicle_settings() -> None:
    day = workspace.current().day
    known = day.outcome if isinstance(day.outcome, Instance) else None
    unit = f" ({known.load_unit})" if known and known.load_unit else ""
    key = f"capacity_{day.token}"
    st.session_state.setdefault(key, day.capacity and float(day.capacity))
    st.number_input(
        f"Capacity{unit}",
        min_value=0.0,
        max_value=MAX_NUMBER,
        value=None,
        step=10.0,
        format="%g",
        key=key,
        placeholder="no limit",
        # Or a browser that missed the first draw shows the default, and sends it back as a change.
        persist_state="session",
        on_change=lambda: _change(capacity=st.session_state[key] or None),
        help="The most that one vehicle can carry at any point of its route.",
    )
    st.number_input(
        "Most vehicles",
        min_value=1,
        max_value=10**6,
        value=None,
        key="vehicles",
        placeholder="no limit",
        persist_state="session",
        help="No plan will use more. For HHEDA+ only: the published algorithm has no fleet size.",
    )
    st.number_input(
        "Most lateness" + (" (min)" if known is None or known.clock else ""),
        min_value=0.0,
        max_value=MAX_NUMBER,
        value=None,
        step=5.0,
        format="%g",
        key="max_late",
        placeholder="no limit",
        persist_state="session",
        help="No stop will be served later than this after its window closes.",
    )


def road_settings() -> None:
    day = workspace.current().day
    estimated = isinstance(day.outcome, Instance) and isinstance(day.outcome.travel, Estimate)
    if estimated and desk().settings.osrm:
        st.toggle(
            "Ask the road server",
            day.use_server,
            key=f"server_{day.token}_{day.use_server}",
            on_change=lambda: _change(use_server=not day.use_server),
        )
    if estimated and not (day.use_server and desk().settings.osrm):
        keys = f"detour_{day.token}", f"speed_{day.token}"
        st.session_state.setdefault(keys[0], float(day.estimate.detour))
        st.session_state.setdefault(keys[1], float(day.estimate.speed))

        def changed() -> None:
            _change(estimate=Estimate(*(st.session_state[key] for key in keys)))

        st.number_input(
            "Estimated detour factor",
            1.0,
            10.0,
            step=0.05,
            key=keys[0],
            persist_state="session",
            on_change=changed,
            help="Road distance over the straight line.",
        )
        st.number_input(
            "Estimated speed (km/h)",
            1.0,
            1000.0,
            step=5.0,
            format="%g",
            key=keys[1],
            persist_state="session",
            on_change=changed,
            help="The average while driving.",
        )
    _table_uploads(day)


def ready_instance() -> Instance:
    """The day's instance, on the road server's roads where it is in use. Raises InputError."""
    space, url = workspace.current(), desk().settings.osrm
    instance = space.day.outcome
    if isinstance(instance, InputError):
        raise InputError(*instance.faults)
    if not (url and space.day.use_server and isinstance(instance.travel, Estimate)):
        return instance
    if space.roads_for is None or space.roads_for[0] is not instance:
        text = "Asking the road server for distances"
        bar = st.progress(0.0, text)
        try:
            space.roads_for = (
                instance,
                with_roads(instance, url, lambda share: bar.progress(share, text)),
            )
        except RoadServerError as error:
            space.roads_for = instance, error
        bar.empty()
    if isinstance(answer := space.roads_for[1], InputError):
        raise RoadServerError(*answer.faults)
    return answer


def road_server_remedies() -> None:
    with st.container(horizontal=True):
        st.button("Use estimates instead", on_click=lambda: _change(use_server=False))
        st.button("Ask again", on_click=_change)


def _change(**changes: object) -> None:
    space = workspace.current()
    space.day, space.roads_for = replace(space.day, **changes), None  # type: ignore[arg-type]


def _upload_key() -> str:
    return f"upload_{st.session_state.get('uploads_cleared', 0)}"


def _take_sample() -> None:
    if sample := samples().get(st.session_state["sample"]):
        workspace.current().take(Day.of(sample.source(), sample.shows, sample.capacity))
        st.session_state["uploads_cleared"] = st.session_state.get("uploads_cleared", 0) + 1


def _take_upload() -> None:
    if file := st.session_state[_upload_key()]:
        with messages.kept_faults():
            try:
                source = read_source(file.getvalue(), PurePath(file.name).stem)
            except InputError as error:
                raise InputError(
                    f"{file.name} cannot be used, so the day is unchanged.", *error.faults
                ) from None
            workspace.current().take(Day.of(source))
            st.session_state["sample"] = None


def _table_uploads(day: Day) -> None:
    if day.roads:
        st.caption(
            f"Your road tables are in use, read as {day.roads.distance_unit} and "
            f"{day.roads.duration_unit}."
        )
    keys = [
        f"{name}_{day.token}"
        for name in ("distances", "durations", "distance_unit", "duration_unit")
    ]

    def changed() -> None:
        distances, durations, *units = (st.session_state.get(key) for key in keys)
        held = workspace.current().day.roads
        if distances and durations:
            _change(roads=RoadFiles(distances.getvalue(), durations.getvalue(), *map(str, units)))
        elif held:  # Streamlit empties an uploader when its page is left
            _change(roads=RoadFiles(held.distances, held.durations, *map(str, units)))

    for title, file_key, unit_key, units in (
        ("Road distances", keys[0], keys[2], KM_PER),
        ("Travel times", keys[1], keys[3], MINUTES_PER),
    ):
        st.file_uploader(
            title,
            key=file_key,
            on_change=changed,
            help=(
                "A square table, with the stops' ids in its first row and column. Give both tables."
            ),
        )
        st.segmented_control(
            f"{title} are in",
            list(units),
            default=next(iter(units)),
            required=True,
            key=unit_key,
            on_change=changed,
            persist_state="session",
            label_visibility="collapsed",
        )
    if day.roads:
        st.button("Stop using these tables", on_click=lambda: _change(roads=None, token=new_id()))
    elif any(st.session_state.get(key) for key in keys[:2]):
        st.info("Add the other table too: they are used as a pair.")
