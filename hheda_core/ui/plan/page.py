"""The Plan page: the front, the chosen plan's map and its timetable. The rest waits in tabs."""

from functools import lru_cache

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.formats.osrm import RoadServerError
from hheda_core.model import obstacles
from hheda_core.model.decision import knee
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.model.provenance import instance_text, plan_figures
from hheda_core.model.timetable import broken_limits, trips_of
from hheda_core.model.wording import counted
from hheda_core.runs.desk import OpenRun
from hheda_core.ui import day_panel, messages, shell, workspace
from hheda_core.ui.maps import instance_map
from hheda_core.ui.plan import controls, tabs
from hheda_core.ui.plan.front_panel import HEIGHT, front_panel
from hheda_core.ui.visitor import desk, owner

_warnings = lru_cache(maxsize=2)(obstacles.warnings)


def show() -> None:
    _sidebar()
    # Fixed places, so that a message coming or going does not make the chart and map anew.
    top, notices, body, foot = (st.container() for _ in range(4))
    with notices:
        messages.show_kept()
        instance = _instance()
        opened = _open_run(instance)
    with top:
        _title(instance, opened)
    if instance is None:
        return
    run = opened.run if opened else None
    plan = (workspace.current().chosen or knee(run.plans)) if run and run.plans else None
    trips = trips_of(instance, run.options, plan) if run and plan else []
    with body, st.container(key="stacking"):
        left, right = st.columns(2, gap="medium")
    with left:
        if opened and (opened.live or plan):
            front_panel(opened, plan)
        else:
            _invitation(instance)
    with right:
        head, above, below = st.container(), st.container(gap="xsmall"), st.container()
        if plan:
            with head:
                _figures(instance, plan)
        only = tabs.vehicle_picker(trips, below) if trips else None
        with above:
            instance_map(instance, trips, "plan_map", HEIGHT, only)
    if opened and plan:
        with foot:
            if not plan.feasible:
                messages.refuse(broken_limits(instance, opened.run.options, plan))
            tabs.show(opened, plan, trips, only)


def _sidebar() -> None:
    with st.sidebar:
        day_panel.file_picker()
        with st.expander("Vehicles and limits", icon=":material/local_shipping:"):
            day_panel.vehicle_settings()
        with st.expander("Roads", icon=":material/add_road:"):
            day_panel.road_settings()
        controls.search_settings()


def _instance() -> Instance | None:
    try:
        return day_panel.ready_instance()
    except InputError as error:
        messages.refuse(error.faults)
        if isinstance(error, RoadServerError):
            day_panel.road_server_remedies()
        st.page_link(shell.page("stops"), label="Mend it on the Stops page", icon=":material/edit:")
        return None


def _open_run(instance: Instance | None) -> OpenRun | None:
    """The workspace's run, as long as it is of the day as it now stands."""
    space, opened = workspace.current(), None
    if space.run_id and instance:
        try:
            opened = desk().open(space.run_id)
        except InputError as error:
            messages.refuse(error.faults)
            space.show_run(None)
    if opened is None:
        return None
    if opened.run.instance != instance:
        if opened.run.plans:
            st.info("The day has changed, so run it again. The last front is on the Runs page.")
        return None
    if opened.job:
        messages.refuse(opened.job.faults)
        messages.warn([opened.job.save_problem] if opened.job.save_problem else [])
    messages.warn(opened.run.notes)
    if opened.owner != owner():
        st.info(
            "This is somebody else's run, open to read. Run starts one of your own on this day."
        )
    return opened


def _title(instance: Instance | None, opened: OpenRun | None) -> None:
    name = (opened and opened.run.name) or workspace.current().day.source.name
    with st.container(
        horizontal=True,
        vertical_alignment="center",
        horizontal_alignment="distribute",
        gap="xsmall",
    ):
        st.subheader(messages.plain(name), anchor=False, width="content")
        with st.container(width="content"):
            controls.toolbar(instance, opened)
    if instance:
        st.caption(messages.plain(f"{instance_text(instance)}."))


def _invitation(instance: Instance) -> None:
    st.markdown("#### What does punctuality cost on this day?", anchors=False)
    st.markdown(
        "Press **Run**. Each point of the curve that appears here is a complete plan, from the "
        "shortest to the most punctual. Click one for its routes and timetable."
    )
    if shows := workspace.current().day.shows:
        st.caption(f"This sample: {shows}")
    messages.warn(_warnings(instance))
    notes = list(instance.notes)
    if instance.capacity == float("inf"):
        notes.append("Vehicles have no capacity limit. Set one under Vehicles and limits.")
    if notes:
        with st.container(border=True, height=220 if len(notes) > 6 else "content"):
            st.markdown(f"**{counted(len(notes), 'assumption')}**\n\n{messages.bullets(notes)}")
            st.page_link(
                shell.page("stops"), label="See or change the stops", icon=":material/edit:"
            )


def _figures(instance: Instance, plan: Plan) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", key="figures"):
        for name, text in plan_figures(instance, plan).items():
            st.metric(name, messages.plain(text), width="content")
