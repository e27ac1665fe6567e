"""The Runs page: saved runs to open, rename, delete, download, upload and lay over one another."""

import datetime as dt
import math

import streamlit as st

from hheda_core.formats.run_file import read_run, write_run
from hheda_core.formats.text import safe_file_name, tidy
from hheda_core.model.wording import counted, percent_text
from hheda_core.runs.store import Damaged, StoredHeader
from hheda_core.ui import messages, shell, workspace
from hheda_core.ui.chart import chart
from hheda_core.ui.downloads import download
from hheda_core.ui.visitor import desk, owner
from hheda_core.views.front_chart import Curve, overlay_figure

PAGE = 10


def show() -> None:
    with st.sidebar:
        st.file_uploader(
            "Upload a run file",
            key="run_upload",
            on_change=_upload,
            help="From Download here, or from `hheda solve --out`. Its plans are scored again.",
        )
    st.subheader("Runs", anchor=False)
    runs, damaged = desk().runs.list(owner())
    with st.container():
        messages.show_kept()
        messages.warn(st.session_state.pop("upload_notes", ()))
        for file in damaged:
            _damaged(file)
    if not runs:
        st.markdown("Every search saves itself here, while it runs too. There is none yet.")
        st.page_link(shell.page("plan"), label="Plan a day", icon=":material/route:")
        return
    st.caption("Every search saves itself here. Tick runs to lay their fronts over one another.")
    with st.container():
        _overlay(
            {
                run_id: header
                for run_id, header in runs.items()
                if st.session_state.get(f"lay_{run_id}")
            }
        )
    pages, page = math.ceil(len(runs) / PAGE), 1
    if pages > 1:
        page = st.number_input(f"Page, of {pages}", 1, pages, width=150)
    for run_id in list(runs)[(page - 1) * PAGE : page * PAGE]:
        _row(run_id, runs[run_id])


def _title(header: StoredHeader) -> str:
    return header.name or header.summary.day


def _row(run_id: str, header: StoredHeader) -> None:
    summary = header.summary
    zone = dt.timezone(-dt.timedelta(minutes=st.context.timezone_offset or 0))
    when = dt.datetime.fromtimestamp(summary.saved_at, zone).strftime("%d %b %Y, %H:%M")
    best = percent_text(summary.points[-1][0] / summary.customers)
    found = (
        f"{counted(len(summary.points), 'plan')} in {header.search_seconds:.0f} s, up to "
        f"{best} on time"
    )
    with st.container(
        border=True, horizontal=True, vertical_alignment="center", key=f"run_{run_id}"
    ):
        with st.container(gap=None):
            st.checkbox(
                f"**{messages.plain(_title(header))}**", key=f"lay_{run_id}", persist_state="page"
            )
            st.caption(messages.plain(f"{when} · {summary.search} · {found}"))
        with st.container(horizontal=True, width="content", gap="xsmall"):
            if st.button("Open", key=f"open_{run_id}", type="primary"):
                with messages.kept_faults():
                    workspace.current().open(run_id)
                    st.switch_page(shell.page("plan"))
                st.rerun()
            store, name = desk().runs, f"{safe_file_name(_title(header))}.json"
            download(
                "Download",
                lambda: write_run(store.load(run_id)),
                name,
                "application/json",
                key=f"get_{run_id}",
            )
            with st.popover("Rename", key=f"rename_{run_id}"):
                st.text_input(
                    "Name", _title(header), 80, f"name_{run_id}", on_change=_rename, args=(run_id,)
                )
            _delete_button(run_id)


def _delete_button(run_id: str) -> None:
    with st.popover("Delete", key=f"ask_{run_id}"):
        st.button(
            "Delete for good",
            key=f"delete_{run_id}",
            icon=":material/delete:",
            on_click=_delete,
            args=(run_id,),
        )


def _damaged(file: Damaged) -> None:
    messages.warn(
        [f"The file {file.id}.json in the data folder was left untouched. {file.problem}"]
    )


def _overlay(runs: dict[str, StoredHeader]) -> None:
    if not runs:
        return
    summaries = [header.summary for header in runs.values()]
    curves = [
        Curve(
            f"{_title(header)}: {header.summary.search}",
            header.summary.points,
            header.summary.customers,
        )
        for header in runs.values()
    ]
    units = {summary.distance_unit for summary in summaries}
    chart(
        overlay_figure(curves, units.pop() if len(units) == 1 else "", 380),
        "overlay",
        "The ticked runs' fronts",
    )
    if len({summary.fingerprint for summary in summaries}) > 1:
        st.caption("These runs differ in their stops, capacity or roads.")


def _upload() -> None:
    if file := st.session_state["run_upload"]:
        with messages.kept_faults():
            run = read_run(file.getvalue())
            desk().add(owner(), run)
            st.session_state["upload_notes"] = run.notes


def _rename(run_id: str) -> None:
    with messages.kept_faults():
        desk().rename(owner(), run_id, tidy(st.session_state[f"name_{run_id}"]))


def _delete(run_id: str) -> None:
    with messages.kept_faults():
        desk().delete(owner(), run_id)
        if workspace.current().run_id == run_id:
            workspace.current().show_run(None)
