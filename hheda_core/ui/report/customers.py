"""The dearest customers, and what a wider window for each would save."""

from functools import partial

import pandas as pd
import streamlit as st

from hheda_core.report.contents import Report
from hheda_core.report.customers import customer_rows, nobody_text, pricing_text
from hheda_core.report.pricing import longest_pricing
from hheda_core.ui import messages, widgets
from hheda_core.ui.report import progress
from hheda_core.wording import date_text, wait_text
from hheda_core.workspace import fields, reporting
from hheda_core.workspace.open_report import OpenReport
from hheda_core.workspace.state import Anchor


def show(opened: OpenReport, report: Report) -> None:
    if not (records := customer_rows(report)):
        st.markdown(nobody_text(report))
        return
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        widgets.number(fields.WIDER, step=30.0, width=190)
        widgets.button(
            "Price wider windows",
            reporting.price,
            Anchor.PRICING,
            type="secondary" if report.prices else "primary",
            disabled=opened.is_busy,
        )
        st.caption(
            f"At {report.service:g}%. It takes up to {wait_text(longest_pricing(report.period))}."
        )
    with st.container():
        messages.show(Anchor.PRICING)
        if progress.is_complete(opened):
            progress.show(opened)
    messages.table(pd.DataFrame(records))
    st.caption(messages.plain(pricing_text(report)))
    _backing_plans(report)


def _backing_plans(report: Report) -> None:
    titles = {}
    for at, saving in enumerate(report.prices.savings if report.prices else ()):
        if report.prices and report.prices.saved(saving):
            for day, stops in saving.customer.stops.items():
                instance = report.period.runs[day].instance
                parts = instance.label(stops[0]), date_text(instance.date, short=True)
                titles[at, day] = ", ".join(filter(None, parts))
    if titles:
        with st.popover("See the plan behind a saving"):
            for which, title in titles.items():
                show_it = partial(reporting.open_saving, which=which)
                look = {"type": "tertiary", "key": f"saving_{which[0]}_{which[1]}"}
                widgets.button(messages.plain(title), show_it, Anchor.PRICING, "plan", **look)
