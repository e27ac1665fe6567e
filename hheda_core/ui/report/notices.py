"""What a manager must know about the report on show, above all where it is not of what is set."""

import streamlit as st

from hheda_core.report.contents import Report
from hheda_core.ui import day_panel, map_panel, messages, tab, widgets
from hheda_core.wording import counted
from hheda_core.workspace import outdated, report_set_up, reporting
from hheda_core.workspace.open_report import OpenReport


def show(opened: OpenReport, report: Report) -> None:
    state, period = tab.state(), report.period
    is_out_of_date = _out_of_date(opened)
    if not (report.missing and opened.is_busy):
        messages.warn([*report.warnings(), *report.cap_lines()])
        missing_days(opened)
    if report.estimates and not (is_out_of_date or opened.is_busy):
        map_panel.estimates(reporting.run_again)
    if not opened.is_mine:
        st.info("This is somebody else's report, open to read.")
    if not opened.stored.is_period:
        if state.day.files.dates and not is_out_of_date:
            with widgets.notice_row("one_day"):
                st.info(f"This is one of the list's {len(state.day.files.dates)} days.")
                day_panel.run_all_days(key="run_all_here")
    elif period.has_rates and not (period.by_cost or opened.is_busy or is_out_of_date):
        with widgets.notice_row("by_mileage"):
            st.info("These plans were chosen by mileage, and cheaper ones may exist.")
            widgets.button("Run them by cost", reporting.run_by_cost)


def missing_days(opened: OpenReport) -> None:
    if opened.missing and opened.is_mine and opened.stored.own_list:
        widgets.button(
            f"Run the {counted(len(opened.missing), 'missing day')}",
            reporting.run_missing_days,
            type="primary",
            help="With this report's own list and settings.",
        )


def _out_of_date(opened: OpenReport) -> bool:
    state = tab.state()
    if differences := report_set_up.differences(state, opened):
        runs_all = reporting.runs_all_again(state, opened)
        with widgets.notice_row("out_of_date"):
            messages.warn([outdated.sentence(differences, "This report")])
            widgets.button("Use this report's set-up", reporting.take_set_up)
            widgets.button(
                f"Run {'it again' if runs_all else 'the day'} as set now",
                reporting.run_again,
                then_page=None if runs_all else "plan",
                type="primary",
            )
    return bool(differences)
