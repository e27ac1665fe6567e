"""A report's searches while they run."""

import streamlit as st

from hheda_core.report.checking import CHECKS
from hheda_core.report.contents import Report
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.visitor import backend
from hheda_core.workspace import reporting
from hheda_core.workspace.open_report import OpenReport


def is_complete(opened: OpenReport) -> bool:
    return opened.report is not None and not opened.report.missing


def sureness(opened: OpenReport, report: Report) -> None:
    """The page is drawn again once the independent searches have ended."""
    if not (job := reporting.checking(tab.state(), opened)) or job.faults:
        st.markdown(messages.plain(report.sureness()))
        return

    def draw() -> None:
        tab.catch_up_in_fragment()
        backend().checks.get(job.id)  # which tells the queue that it is still wanted
        if job.done.is_set():
            st.rerun()
        st.markdown(f"Checking how sure this is, with {CHECKS} more searches: {job.share:.0%}")

    st.fragment(draw, run_every=1)()


def show(opened: OpenReport) -> None:
    """The page is drawn again after each day, and at the end."""
    if (job := opened.job) is None:
        return
    if not opened.is_busy:
        messages.refuse(job.faults)
        return
    doing = job.doing

    def draw() -> None:
        tab.catch_up_in_fragment()
        searches = backend().searches
        searches.get(job.id)  # which tells the queue that it is still wanted
        if job.done.is_set() or job.doing != doing:
            st.rerun()
        place = searches.position(job)
        st.progress(job.share, f"Waiting for a free core: place {place}" if place else doing)

    with widgets.row(wrap=False):
        with st.container():
            st.fragment(draw, run_every=0.7)()
        widgets.button("Stop", reporting.stop, icon=":material/stop:")
