"""The Report page: what each service level costs over a day or a period, and in a year."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from hheda_core.errors import InputError, RoutingError
from hheda_core.inputs.questions import OpenQuestionsError
from hheda_core.inputs.text import safe_file_name
from hheda_core.report.assumptions import assumptions
from hheda_core.report.chart import period_figure
from hheda_core.report.contents import Report
from hheda_core.report.document import write_report
from hheda_core.ui import (
    day_panel,
    findings,
    map_panel,
    messages,
    roads_panel,
    set_up,
    shell,
    tab,
    undo,
    widgets,
)
from hheda_core.ui.chart import chart
from hheda_core.ui.report import customers, notices, progress, saved
from hheda_core.views.front_chart import ZOOM_FROM
from hheda_core.wording import counted, percent_text
from hheda_core.workspace import fields, reporting
from hheda_core.workspace.fields import Field
from hheda_core.workspace.open_report import ASKED, OpenReport, in_box, open_report
from hheda_core.workspace.state import Anchor, State

HEIGHT = 330


def show() -> None:
    _bring_own_list()
    download = map_panel.take_download()
    set_up.sidebar(tunes=False)
    top, news, body = (st.container() for _ in range(3))
    opened = None
    with news:
        undo.unsaved()
        _news()
        map_panel.news(download)
        state = tab.state()
        try:
            opened = open_report(state)
        except InputError as error:
            messages.refuse(error.faults)
        if opened and not progress.is_complete(opened):
            progress.show(opened)
    with top:
        _title(opened)
    with body:
        if opened and opened.report:
            _report(opened, opened.report)
        elif not (opened and opened.stored.is_period):
            _invitation(state)
        elif not opened.is_busy:
            st.info("None of this report's days has a run.")
            notices.missing_days(opened)
    saved.show(state, opened)


def _news() -> None:
    """With the questions and the roads that hold up a run of the list."""
    try:
        roads_panel.ready_instance()
        map_panel.carry_on(is_routed=True)
    except InputError as error:
        map_panel.carry_on(is_routed=False)
        if isinstance(error, OpenQuestionsError | RoutingError):
            findings.faults(error)
            return
    messages.show(Anchor.TOP)


def _bring_own_list() -> None:
    workspace = tab.current().workspace
    if reporting.lacks_its_list(workspace.state):
        workspace.act(reporting.take_set_up)


def _title(opened: OpenReport | None) -> None:
    report = opened and opened.report
    name = opened.stored.name if opened else tab.state().day.files.source.name
    with widgets.title_bar(f"Report on {messages.plain(name)}"):
        if report:
            workspace = tab.current().workspace

            def document() -> bytes:  # as it stands then, with a value that was just typed
                now = open_report(workspace.state)
                return write_report((now and now.report) or report)

            file_name = f"{safe_file_name(name)}-report.html"
            widgets.download("Report to print (.html)", document, file_name, "text/html")
    if report:
        st.caption(messages.plain(f"{report.period.span_text}; {report.terms}."))


def _invitation(state: State) -> None:
    st.markdown("#### What would a higher service level cost in a year?", anchors=False)
    if dates := state.day.files.dates:
        st.markdown(
            f"This list has {counted(len(dates), 'day')}. Each gets a search of "
            f"{state.search.seconds:g} s, and their curves are joined into one."
        )
        day_panel.run_all_days(key="run_all_here", type="primary")
    else:
        st.markdown(
            "Run a day, and its report stands here once the search has ended. For a week or a "
            "month, upload a list with a column of dates, or try the sample of a week."
        )
        shell.link("plan", "Plan a day", icon="route")


def _report(opened: OpenReport, report: Report) -> None:
    state, point = tab.state(), report.compared
    with st.container():
        notices.show(opened, report)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        box = partial(_box, opened)
        promise = "The share of stops that you promise to serve on time."
        box(fields.SERVICE, step=1.0, width=136, placeholder="none", help=promise)
        box(fields.AGAINST, step=1.0, width=136, placeholder="none")
        box(fields.WORKING_DAYS, step=10, width=150)
    with st.container():
        messages.refuse(fields.faults_of(state, ASKED))
    with st.container(key="answer"):
        st.markdown("  \n".join(map(messages.plain, report.headline(report.next_level))))
    with st.container():
        progress.sureness(opened, report)
    with widgets.row():
        st.caption(messages.plain(report.caveat()), width="content")
        if report.caveat() and opened.stored.is_period and not opened.is_busy:
            widgets.button("Run them for the expected rate", reporting.run_as_expected)
    left, right = widgets.halves("stacking")
    with left:
        figure = period_figure(report, point, ZOOM_FROM * state.view.zoom, HEIGHT)
        description = "The curve of the period. The left and right arrow keys choose a point."
        chart(figure, "period_chart", description, reporting.pick)
        with widgets.row(wrap=False):
            widgets.switch(fields.ZOOM, fields.ZOOM.enter)
            st.caption("Click a point for its plans.", text_alignment="right")
    with right:
        _days(opened, report, point)
    st.markdown("#### Service levels", anchors=False)
    messages.table(pd.DataFrame(report.levels()))
    st.markdown("#### The dearest customers", anchors=False)
    customers.show(opened, report)
    with st.expander("Every assumption", icon=":material/notes:"):
        st.markdown(messages.bullets(assumptions(report)))


def _box(opened: OpenReport, field: Field, **look: Any) -> None:
    widgets.number_for(
        field,
        in_box(tab.state(), opened.stored, field),
        enter=lambda state, value: reporting.ask(state, field, value),
        **look,
    )


def _days(opened: OpenReport, report: Report, point: int) -> None:
    choice = report.period.curve.choice(point)
    st.markdown(f"**The plan{'s' * (len(choice.plans) > 1)} at {percent_text(choice.rate)}**")
    ids = [opened.stored.days[date] for date in opened.runs]
    height = HEIGHT if len(ids) > 7 else "content"
    with st.container(height=height, border=False, gap="xsmall"):  # type: ignore[arg-type]
        for run_id, plan, (day, figures) in zip(ids, choice.plans, report.days(point), strict=True):
            with widgets.row(wrap=False):
                st.markdown(
                    f"**{messages.plain(day)}**: {messages.plain(figures)}", width="stretch"
                )
                show_it = partial(reporting.open_day, run_id=run_id, plan=plan)
                widgets.button("Open", show_it, then_page="plan", key=f"open_{run_id}")
