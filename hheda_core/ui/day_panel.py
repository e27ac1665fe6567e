"""The sidebar part that says which day is planned: the file and the vehicles."""

import math
from collections import Counter
from typing import Any

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.samples import sample_named, samples
from hheda_core.model.doors import doors_of
from hheda_core.model.instance import Instance
from hheda_core.ui import messages, shell, tab, undo, widgets
from hheda_core.ui.visitor import local_time
from hheda_core.views.provenance import capacity_text, fleet_text
from hheda_core.wording import counted, date_text, span_text
from hheda_core.workspace import (
    days,
    fields,
    fleet_edits,
    fleets,
    remembering,
    reporting,
    reviewing,
)
from hheda_core.workspace.state import Action, Anchor, Part, State

LISTS_FIRST = 5


def file_picker(may_run_all: bool = False) -> None:
    files = tab.state().day.files
    _day_picker(tab.state())
    with st.container(key="day_file"):
        widgets.upload(
            "day_file",
            "Or your own file",
            reviewing.take_file,
            Anchor.DAY_FILE,
            help="A stop list (CSV, text, xlsx), or a Solomon, VRPLIB, LKH-3 or .vrpsdptw file.",
        )
    with st.container():
        messages.show(Anchor.DAY_FILE)
        if files.dates:
            dates = {date: date_text(date, short=True) for date in files.dates}
            widgets.select("date", f"Day, of {len(dates)}", dates, files.date, days.pick_date)
        if files.dates and may_run_all:
            run_all_days(width="stretch")


def _day_picker(state: State) -> None:
    """The user's latest lists, the samples, and then their older lists."""
    files, lists = state.day.files, list(list_titles(state).items())
    sample = sample_named(files.sample)
    chosen = state.kept.id if state.kept else sample.title if sample else ""
    titles = {} if chosen else {"": files.source.name}
    titles |= dict(lists[:LISTS_FIRST]) | {title: f"Sample: {title}" for title in samples()}

    def take(state: State, name: str) -> State:
        if name == chosen:
            return state
        return days.take_sample(state, name) if name in samples() else days.take_kept(state, name)

    widgets.select("sample", "Stops", titles | dict(lists[LISTS_FIRST:]), chosen, take)


def list_titles(state: State) -> dict[str, str]:
    """By id, newest first."""
    lists = state.backend.days.list(state.owner)[0]
    names = Counter(one.title for one in lists.values())
    return {
        day_id: one.title
        + f", {local_time(one.created_at):%d %b %H:%M:%S}" * (names[one.title] > 1)
        for day_id, one in lists.items()
    }


def editor_title(title: str, part: Part, check: Action) -> None:
    with widgets.title_bar(title), widgets.row(width="content"):
        undo.buttons(part, always=True)
        widgets.button(
            "Plan this day", check, then_page="plan", type="primary", icon=":material/route:"
        )


def run_all_days(**look: Any) -> None:
    label = f"Run all {len(tab.state().day.files.dates)} days"
    widgets.button(label, reporting.run_all_days, then_page="report", **look)


def vehicle_settings() -> None:
    state = tab.state()
    day, faults = state.day, fields.faults_of(state, fields.LIMITS)
    icon = ":material/local_shipping:"
    if not (section := widgets.section("Vehicles", _vehicles_text(state), icon, bool(faults))):
        return
    known = day.files.outcome if isinstance(day.files.outcome, Instance) else None
    with section:
        with st.container():
            if fleets.table_of(day).rows:
                _fleet_summary(day)
            else:
                _capacity(day, known)
        widgets.number(
            fields.VEHICLES,
            placeholder="no limit",
            help="No plan will use more. The published algorithm has no fleet size.",
        )
        widgets.number_for(
            fields.MAX_LATE,
            days.cap_in_force(state),
            "Most lateness (min)" if known is None or known.clock else "",
            days.set_max_late,
            step=5.0,
            placeholder="no limit",
            help="No stop will be served later than this after its window closes. Empty it for no "
            "limit."
            + " The default of 60 gives way at stops that cannot keep it."
            * (days.usual_cap(state) is not None),
        )
        if state.search.max_hours is not None:
            widgets.number(fields.MAX_HOURS, step=0.5, help="Empty it for the fleet's own limits.")
        if state.baseline or (known and any(known.usual_vehicle)):
            firmness = {name: name.capitalize() for name in fields.KEEP_DRIVERS.choices}
            meaning = "The firmer, the more a plan may cost so that customers keep their driver."
            widgets.choice(fields.KEEP_DRIVERS, firmness, help=meaning)
        if known and doors_of(known):
            meaning = "Orders with the same customer, place and windows go together."
            widgets.switch(fields.ONE_VISIT, fields.ONE_VISIT.enter, help=meaning)
        widgets.switch(
            fields.LEAVE_OUT,
            fields.LEAVE_OUT.enter,
            help="Where no plan serves everyone, the fewest stops are left out, and each is named.",
        )
        messages.refuse(faults)


def _vehicles_text(state: State) -> str:
    try:
        instance, search = state.day.instance(), state.search
    except InputError:
        return ""
    carries = capacity_text(instance).partition(" (")[0].removeprefix("capacity ")
    parts = [] if remembering.lacks_capacity(state) else [carries.removeprefix("a ")]
    if not fields.faults_of(state, fields.LIMITS):
        parts += [f"≤ {counted(search.vehicles or 0, 'vehicle')}"] * bool(search.vehicles)
        parts += [f"≤ {hours:g} h"] if (hours := search.max_hours) else []
        if (cap := days.cap_in_force(state)) is not None:
            parts.append(f"≤ {span_text(instance, cap)} late")
    return ", ".join(parts)


def _capacity(day: Day, known: Instance | None) -> None:
    capacity = day.capacity or day.files.own_capacity
    widgets.number_for(
        fields.CAPACITY,
        None if capacity == math.inf else capacity,
        f"Capacity ({messages.plain(known.load_unit)})" if known and known.load_unit else "",
        days.set_capacity,
        step=10.0,
        placeholder=None if remembering.lacks_capacity(tab.state()) else "no limit",
        help="The most that one vehicle can carry at any point of its route.",
    )
    shell.link("fleet", "Or list a fleet", icon="list")


def _fleet_summary(day: Day) -> None:
    try:
        text = fleet_text(day.instance())
    except InputError:
        text = f"a fleet in {counted(len(fleets.table_of(day).rows), 'row')}"
    st.markdown(messages.plain(f"A{text[1:]}."))
    shell.link("fleet", "See or change the fleet")


def fleet_remedies() -> None:
    with widgets.row():
        shell.link("fleet", "Mend it on the Fleet page")
        widgets.button("Plan this day without the fleet", fleet_edits.set_aside)
