"""What one browser tab is working on, and how the address restores it."""

from collections import OrderedDict
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.formats.samples import samples
from hheda_core.model.instance import Instance
from hheda_core.model.options import DEFAULT_SECONDS, Options
from hheda_core.model.plan import Plan
from hheda_core.runs.day import Day
from hheda_core.runs.ids import new_id
from hheda_core.ui import messages
from hheda_core.ui.visitor import desk, owner

SEARCH_FIELDS = (
    "algorithm",
    "rules",
    "alpha",
    "theta",
    "repeats",
    "seconds",
    "seed",
    "vehicles",
    "max_late",
)
"""The options that the Plan page has a widget for, under the same key."""

_chosen_lately: OrderedDict[str, Plan] = OrderedDict()
"""So that a refresh finds a chosen plan that is on no front: a beaten one, or the user's own."""
_unsaved_days: WeakValueDictionary[tuple[str, str], Day] = WeakValueDictionary()
"""By owner and token. Streamlit holds a session for two minutes after a refresh has left it."""


@dataclass
class Workspace:
    day: Day
    saved_day: Day | None = None
    """The day that a refresh finds by itself: the open run's, or the first sample."""
    run_id: str | None = None
    started_id: str | None = None
    """The last search started or watched here. It goes on when another day or run is opened."""
    experiment_id: str | None = None
    chosen: Plan | None = None
    pinned: Plan | None = None
    own: list[Plan] = field(default_factory=list)
    """The user's plan, last, after the states that Undo goes back to."""
    roads_for: tuple[Instance, Instance | InputError] | None = None
    """The road server's last answer, with the instance that it was asked about."""
    address: dict[str, str] = field(default_factory=dict)

    def take(self, day: Day) -> None:
        self.day = day
        self.show_run(None)
        st.session_state.update(vehicles=None, max_late=None)

    def show_run(self, run_id: str | None) -> None:
        self.run_id, self.chosen, self.pinned, self.own = run_id, None, None, []
        self.saved_day = self.day if run_id else None

    def choose(self, plan: Plan) -> None:
        self.chosen = plan
        _chosen_lately[f"{self.run_id} {plan.key}"] = plan
        if len(_chosen_lately) > 2000:
            _chosen_lately.popitem(last=False)

    def open(self, run_id: str, plan_name: str = "") -> None:
        """`plan_name` is an on-time count, with the plan's key after a dash if it is known."""
        opened = desk().open(run_id)
        run = opened.run
        if opened.live:
            self.started_id = run_id
        self.take(Day.of(run.instance))
        self.show_run(run_id)
        st.session_state["sample"] = None
        set_options(run.options)
        level, _, key = plan_name.partition("-")
        self.chosen = _chosen_lately.get(f"{run_id} {key}")
        if self.chosen is None and level.isdecimal():
            self.chosen = next((plan for plan in run.plans if plan.on_time >= int(level[:9])), None)


def current() -> Workspace:
    if "workspace" not in st.session_state:
        sample = next(iter(samples().values()))
        day = Day.of(sample.source(), sample.shows, sample.capacity)
        st.session_state["workspace"] = Workspace(day, saved_day=day)
        st.session_state["sample"] = sample.title
        set_options(Options())
    workspace: Workspace = st.session_state["workspace"]
    return workspace


def set_options(options: Options, names: tuple[str, ...] = SEARCH_FIELDS) -> None:
    values: dict[str, Any] = {name: getattr(options, name) for name in SEARCH_FIELDS}
    values["seconds"] = min(
        max(options.seconds or DEFAULT_SECONDS, 0.1), float(desk().settings.max_seconds)
    )
    values["seed"] %= 10**9
    st.session_state.update({name: values[name] for name in names})


def options() -> Options:
    return Options(**{name: st.session_state[name] for name in SEARCH_FIELDS})


def follow_address() -> None:
    """Open what the address names, if that is news; then write the address back."""
    arriving = "workspace" not in st.session_state
    workspace, asked = current(), st.query_params.to_dict()
    if "run" in asked and any(
        asked.get(key) != workspace.address.get(key) for key in ("run", "plan")
    ):
        with messages.kept_faults():
            workspace.open(asked["run"], asked.get("plan", ""))
    if arriving and "day" in asked:
        with messages.kept_faults():
            _restore_day(workspace, asked["day"])
    if asked.get("experiment") not in (None, workspace.address.get("experiment")):
        workspace.experiment_id = asked["experiment"]
    if workspace.run_id:
        desk().searches.get(workspace.run_id)  # on whichever page, the run is still wanted
    write_address()


def _restore_day(workspace: Workspace, token: str) -> None:
    day = _unsaved_days.get((owner(), token))
    if day is None:
        raise InputError(
            "The day at this address was not run, so it was not saved. Load its stops again."
        )
    workspace.day = replace(day, token=new_id())  # the tab that it came from may still be open
    st.session_state["sample"] = None


def write_address() -> None:
    workspace = current()
    unsaved = None if workspace.day is workspace.saved_day else workspace.day.token
    if unsaved:
        _unsaved_days[owner(), unsaved] = workspace.day
    plan = workspace.chosen and f"{workspace.chosen.on_time}-{workspace.chosen.key}"
    parts = {
        "run": workspace.run_id,
        "plan": plan,
        "day": unsaved,
        "experiment": workspace.experiment_id,
    }
    workspace.address = {key: value for key, value in parts.items() if value}
    if st.query_params.to_dict() != workspace.address:
        st.query_params.from_dict(workspace.address)
