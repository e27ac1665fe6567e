"""The saved reports of several days."""

import statistics

import streamlit as st

from hheda_core.storage.reports import StoredReport
from hheda_core.storage.runs import Damaged
from hheda_core.ui import messages, widgets
from hheda_core.ui.visitor import local_time
from hheda_core.wording import counted
from hheda_core.workspace import reporting
from hheda_core.workspace.open_report import OpenReport
from hheda_core.workspace.report_set_up import list_title
from hheda_core.workspace.state import State


def show(state: State, opened: OpenReport | None) -> None:
    periods, problems = state.backend.reports.listing(state.owner)
    messages.warn(problems)
    if not periods:
        return
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        widgets.select(
            "period",
            "Saved reports of several days, newest first",
            {report_id: _title(state, one) for report_id, one in periods.items()},
            state.report_id,
            reporting.open_period,
        )
        if opened and opened.id in periods:
            with st.popover("Delete"):
                widgets.button("Delete it with its days' runs", reporting.delete_period)


def _title(state: State, stored: StoredReport) -> str:
    """When it was run, of what, and how."""
    headers = [state.backend.runs.header(run_id) for run_id in stored.days.values()]
    saved = [header for header in headers if not isinstance(header, Damaged)]
    parts = [list_title(stored.name, stored.days)]
    if missing := len(headers) - len(saved):
        parts.append(f"{missing} not run")
    if options := stored.options or (saved[0].options if saved else None):
        parts.append("by cost" if options.objective == "cost" else "by mileage")
        parts.append("expected" if options.delays else "planned")
        parts += [f"at most {counted(options.vehicles, 'vehicle')}"] if options.vehicles else []
    if saved:  # the figure tells apart those that differ in rates, roads or rush hours
        least = statistics.mean(header.summary.points[0][1] for header in saved)
        unit = saved[0].summary.distance_unit * (saved[0].options.objective != "cost")
        parts += f"from {least:,.0f} {unit}".rstrip() + " a day", saved[0].summary.capacity
    return f"{local_time(stored.created_at):%d %b %H:%M:%S}: {', '.join(filter(None, parts))}"
