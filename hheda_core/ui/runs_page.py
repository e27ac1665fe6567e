"""The Runs page: saved runs to open, rename, delete, download, upload and lay over one another."""

import math
from functools import partial

import streamlit as st

from hheda_core.inputs.text import safe_file_name
from hheda_core.model.problem import OBJECTIVES
from hheda_core.solvers.run import Run
from hheda_core.storage.run_file import write_run
from hheda_core.storage.runs import StoredHeader, run_numbers
from hheda_core.ui import messages, shell, tab, undo, widgets
from hheda_core.ui.chart import chart
from hheda_core.ui.visitor import backend, local_time, owner
from hheda_core.views.front_chart import Curve, overlay_figure
from hheda_core.views.provenance import day_title
from hheda_core.wording import counted, percent_text
from hheda_core.workspace import saved_runs
from hheda_core.workspace.state import EXPECTED, PLANNED, Anchor

PAGE = 10


def show() -> None:
    with st.sidebar:
        widgets.upload(
            "run_file",
            "Upload a run file",
            saved_runs.upload_run,
            Anchor.RUN_FILE,
            help="From Download here, or from `hheda solve --out`. Its plans are scored again.",
        )
        messages.show(Anchor.RUN_FILE)
    st.subheader("Runs", anchor=False)
    (runs, damaged), unsaved = backend().runs.list(owner()), backend().unsaved_runs(owner())
    runs = {run_id: header for run_id, header in runs.items() if run_id not in unsaved}
    with st.container():
        messages.show(Anchor.TOP)
        for file in damaged:
            messages.warn(
                [f"The file {file.id}.json in the data folder was left untouched. {file.problem}"]
            )
        undo.unsaved()
        for run_id, run in unsaved.items():
            _unsaved_row(run_id, run)
    if unsaved and not runs:
        return
    if not runs:
        st.markdown("Every search saves itself here, while it runs too. There is none yet.")
        shell.link("plan", "Plan a day", icon="route")
        return
    saves = "Every search saves itself here. " * (not unsaved)
    st.caption(f"{saves}Tick runs to lay their curves over one another.")
    with st.container():
        _overlay(runs)
    pages, page = math.ceil(len(runs) / PAGE), 1
    if pages > 1:
        page = st.number_input(f"Page (1 to {pages})", 1, pages, width=150)
    for run_id in list(runs)[(page - 1) * PAGE : page * PAGE]:
        _row(run_id, runs[run_id])


def _title(header: StoredHeader) -> str:
    return header.name or header.summary.day


def _row(run_id: str, header: StoredHeader) -> None:
    summary = header.summary
    when = local_time(summary.saved_at).strftime("%d %b %Y, %H:%M")
    best = percent_text(summary.points[-1][0] / summary.customers)
    found = (
        f"{counted(len(summary.points), 'plan')} in {header.search_seconds:.0f} s, up to "
        f"{best} {EXPECTED if header.options.delays else PLANNED} on time"
        f"{', stopped early' * (header.stopped and not header.journal)}"
    )
    found += f", {counted(summary.left_out, 'stop')} left out" * bool(summary.left_out)
    with widgets.row(border=True, key=f"run_{run_id}"):
        with st.container(gap=None):
            ticked = widgets.bound(
                f"lay_{run_id}",
                run_id in tab.state().overlaid,
                lambda state, ticked: saved_runs.overlay(state, run_id, ticked),
            )
            title = f"**{messages.plain(_title(header))}**"
            st.checkbox(title, ticked.first, ticked.key, persist_state="session")
            st.caption(
                messages.plain(
                    " · ".join(filter(None, [when, summary.capacity, summary.search, found]))
                )
            )
        with st.container(horizontal=True, width="content", gap="xsmall"):
            _buttons(run_id, _title(header))


def _unsaved_row(run_id: str, run: Run) -> None:
    title = day_title(run.instance, run.name)
    with widgets.row(border=True):
        st.markdown(f"**{messages.plain(title)}**, not saved yet", width="stretch")
        _open_or_download(run_id, title)


def _open_or_download(run_id: str, title: str) -> None:
    server = backend()
    show_it = partial(saved_runs.open_alone, run_id=run_id)
    widgets.button("Open", show_it, then_page="plan", key=f"open_{run_id}", type="primary")
    widgets.download(
        "Download",
        lambda: write_run(server.open(run_id).run),
        f"{safe_file_name(title)}.json",
        "application/json",
        key=f"get_{run_id}",
    )


def _buttons(run_id: str, title: str) -> None:
    _open_or_download(run_id, title)
    with st.popover("Rename", key=f"rename_{run_id}"):
        name = widgets.bound(
            f"name_{run_id}", title, lambda state, name: saved_runs.rename_run(state, run_id, name)
        )
        st.text_input("Name", name.first, 80, name.key, persist_state="session")
    with st.popover("Delete", key=f"ask_{run_id}"):
        delete = partial(saved_runs.delete_run, run_id=run_id)
        widgets.button("Delete for good", delete, key=f"delete_{run_id}", icon=":material/delete:")


def _overlay(saved: dict[str, StoredHeader]) -> None:
    ticked = tab.state().overlaid
    kinds = [
        {
            run_id: header
            for run_id, header in saved.items()
            if run_id in ticked and header.options.objective == objective
        }
        for objective in OBJECTIVES
    ]
    if all(kinds):
        st.caption("Curves of mileage and curves of cost have a chart each.")
    for objective, runs in zip(OBJECTIVES, kinds, strict=True):
        if runs:
            _fronts(runs, run_numbers(saved), by_cost=objective == "cost")


def _fronts(runs: dict[str, StoredHeader], numbers: dict[str, int], by_cost: bool) -> None:
    summaries = [header.summary for header in runs.values()]
    curves = [
        Curve(
            f"{_title(header)}: {header.summary.search}",
            header.summary.points,
            header.summary.customers,
            numbers[run_id],
        )
        for run_id, header in runs.items()
    ]
    units = {summary.distance_unit for summary in summaries}
    chart(
        overlay_figure(curves, units.pop() if len(units) == 1 else "", 380, by_cost),
        "overlay_by_cost" if by_cost else "overlay",
        "The ticked runs' curves",
    )
    if len({header.options.delays for header in runs.values()}) > 1:
        st.caption("Curves that allow for delays show expected punctuality, and others planned.")
    if len({summary.fingerprint for summary in summaries}) > 1:
        st.caption("These runs differ in their stops, vehicles or roads.")
