"""Getting a map: the press, the offer and the download. And the word that a plan has none."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hheda_core.server.map_job import MapJob
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.tab import Enter
from hheda_core.ui.visitor import local_time
from hheda_core.views.provenance import GET_MAP
from hheda_core.wording import size_text
from hheda_core.workspace import fields, streets
from hheda_core.workspace.state import Action, Anchor

ASSUMED = {
    fields.PACE: (
        "Pace (× a car)",
        0.1,
        "The map's times are a car's on empty roads. At 1.3, each drive takes 30% longer.",
    ),
    fields.PARKING: ("Parking (min)", 1.0, "After each drive, before the service begins."),
}


def get_map_button(then: Action | None = None, **look: Any) -> None:
    shows_offers = tab.current().page in ("Plan", "Report")
    widgets.button(
        GET_MAP,
        partial(streets.find_map, then=then),
        then_page=None if shows_offers else "plan",
        **look,
    )


def path_box(name: str, path: str, enter: Enter, anchor: Anchor) -> None:
    widgets.text_for(
        name,
        fields.MAP.label,
        path,
        enter,
        anchor,
        placeholder="path of a .osm.pbf",
        help="An extract of OpenStreetMap on this machine, such as Geofabrik's.",
    )


def estimates(plan_again: Action) -> None:
    """Beside the figures of a plan that rests on them."""
    state = tab.state()
    with widgets.row(key="estimates", gap="xsmall"):
        st.markdown("**These are estimates:** real streets are often longer.", width="content")
        if streets.is_switched_off(state):
            switch_on = partial(streets.switch_on, then=plan_again)
            widgets.button("Plan on real streets", switch_on, type="tertiary")
        elif state.backend.settings.shared:
            st.caption(messages.plain(streets.FOR_THE_STARTER))
        elif state.day.files.is_estimated and not streets.is_on_map(state):
            get_map_button(plan_again, key="get_map", type="tertiary")


def take_download() -> MapJob | None:
    """Before the day is read. The result, for `news`, may end at any moment of this draw."""
    job = streets.download(tab.state())
    if not job:
        tab.current().workspace.carry_out(streets.ended)
    return job


def carry_on(is_routed: bool) -> None:
    """With what waited for the day's roads."""
    workspace = tab.current().workspace
    if (due := workspace.state.due) and not workspace.state.offer:
        workspace.state = replace(workspace.state, due=None)
        if is_routed:
            workspace.carry_out(due)
            workspace.look()


def news(job: MapJob | None) -> None:
    if job:
        with widgets.row(wrap=False):
            with st.container():
                st.fragment(_progress, run_every=0.5)(job)
            widgets.button("Stop", streets.decline, key="stop_map", icon=":material/stop:")
    elif region := tab.state().offer:
        text, is_here = region.offer, region.path.is_file()
        if is_here:
            text += f" You have it from {local_time(region.path.stat().st_mtime):%d %b %Y}."
        with widgets.notice_row("offer"):
            st.info(messages.plain(text), icon=":material/map:")
            if is_here:
                widgets.button("Use it", streets.take_offered, key="unarmed_use", type="primary")
            widgets.button(
                f"Download {'it again' if is_here else size_text(region.size)}",
                streets.accept,
                key="unarmed_download",
                type="secondary" if is_here else "primary",
                icon=":material/download:",
            )
            widgets.button("Not now", streets.decline, key="unarmed_decline")


def _progress(job: MapJob) -> None:
    tab.catch_up_in_fragment()
    if job.done.is_set():
        st.rerun()
    done, whole = size_text(round(job.share * job.region.size)), size_text(job.region.size)
    st.progress(job.share, messages.plain(f"Downloading {job.region.name}: {done} of {whole}"))
