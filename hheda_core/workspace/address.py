"""The state as the parts of an address, and back. docs/reference.md lists them.

The place (run, plan, target, report, experiment, lesson's part) is what Back and Forward change.
The set-up is read only on arrival, and written only where it is not the run's or the default.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from hheda_core.analysis.decision import rival_of
from hheda_core.errors import InputError
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.samples import sample_named, samples
from hheda_core.inputs.stops.measures import KM_PER, MINUTES_PER
from hheda_core.inputs.text import quoted
from hheda_core.model.baseline import Baseline
from hheda_core.model.plan import Plan
from hheda_core.solvers.options import Options
from hheda_core.storage.fleets import key_of
from hheda_core.wording import plain_number
from hheda_core.workspace import fields, fleets, keeping, locking, rush_hours, saved_runs
from hheda_core.workspace.fields import Field
from hheda_core.workspace.fleet_form import NO_FLEET
from hheda_core.workspace.showing import Showing, addressed_plan, plan_by_key, showing_of
from hheda_core.workspace.state import (
    Anchor,
    LessonForm,
    Message,
    Rates,
    ReportForm,
    SearchSettings,
    Spreads,
    State,
    Target,
    TuneForm,
    View,
    first_state,
    recalled,
)

Address = Mapping[str, str]
_Reader = Callable[[State, Address, list[str]], State]
"""It adds to the list what it could not follow, or raises InputError."""

_UNITS = {"distance_unit": KM_PER, "duration_unit": MINUTES_PER}
_SET_UP = (
    *(*fields.DAY, *fields.SEARCH, *fields.RATES, *fields.SPREADS),
    *(fields.ZOOM, *fields.REPORT, *fields.TUNE, *fields.LEARN),
)


def address_of(state: State, showing: Showing | None) -> dict[str, str]:
    parts: dict[str, str | None] = {"experiment": state.experiment_id, "report": state.report_id}
    if showing:
        plan = addressed_plan(state, showing)
        parts = {"run": state.run_id, "plan": _name(plan), "pin": _name(state.pinned)} | parts
    options = showing.run.options if showing else Options()
    search = SearchSettings.of(options, state.backend)
    usual = replace(
        state,
        day=Day.of(state.day.files),
        search=SearchSettings.of_run(showing.run, state.backend) if showing else search,
        rates=Rates().as_in(options),
        spreads=Spreads.of(options.delays),
        target=Target(),
        tune=TuneForm(),
        learn=LessonForm(),
        report=ReportForm(),
        view=View(),
    )
    parts |= _files_parts(state, showing)
    parts["reading"] = state.reviewing.id if state.reviewing else None
    if state.baseline != (showing.run.baseline if showing else None):
        parts |= _baseline_parts(state.baseline)
    if (fleet := state.day.fleet) not in (None, usual.day.fleet):
        parts["fleet"] = key_of(fleet) if fleet and fleet.rows else "none"
    if state.day.traffic is not None:
        parts["traffic"] = rush_hours.as_text(state.day.traffic)
    for field in (*fields.TARGETS, fields.LEARN_PART, *_SET_UP):
        if field.of(state) != field.of(usual):
            parts[field.key] = field.text_of(state)
    return {name: text for name, text in parts.items() if text}


def arrive(state: State, asked: Address) -> State:
    """A new tab, a refresh, or a server that has started again."""
    fresh = replace(first_state(state.backend, state.owner), step=state.step)
    readers = (
        _open_run,
        _read_files,
        _read_fleet,
        _read_set_up,
        _read_baseline,
        _read_place,
        _read_pin,
    )
    return _read(fresh, _as_far_as_it_holds(state, asked), (*readers, _read_upload))


def go_back(state: State, asked: Address) -> State:
    """Or forward."""
    is_pin_unknown = asked.get("run") not in (state.run_id, *state.pins)
    return _read(
        state, asked, (_show_run, _read_place, _read_upload, *[_read_pin] * is_pin_unknown)
    )


def _as_far_as_it_holds(state: State, asked: Address) -> Address:
    """What was said about a list that is gone, or has changed since, holds no longer."""
    day_id, _, revision = asked.get("day", "").partition("-")
    stored = state.backend.days.list(state.owner)[0].get(day_id) if day_id else None
    if not day_id or (stored and stored.revision == revision):
        return asked
    if "sample" in asked and (not stored or "run" in asked):
        return {name: text for name, text in asked.items() if name != "day"}
    outdated = {"fleet", "traffic", "replan", *(field.key for field in fields.DAY)}
    if "run" in asked:
        outdated.add("day")  # the run has the day as it was
    elif stored:
        outdated |= set(stored.settings)
    return {name: text for name, text in asked.items() if name not in outdated}


def _read(state: State, asked: Address, readers: Iterable[_Reader]) -> State:
    faults, step = list[str](), state.step
    for read in readers:
        try:
            state = read(state, asked, faults)
        except InputError as error:
            faults += error.faults
    message = Message(Anchor.TOP, tuple(faults)) if faults else None
    return recalled(replace(state, step=step, message=message))


def _name(plan: Plan | None) -> str | None:
    return f"{plan.on_time}-{plan.key}" if plan else None


def _files_parts(state: State, showing: Showing | None) -> dict[str, str | None]:
    files, saved, kept = state.day.files, state.saved_day, state.kept
    parts: dict[str, str | None] = {"day": f"{kept.id}-{kept.stored.revision}"} if kept else {}
    if saved and saved.files is files and not kept:
        return {} if showing and saved.run_id == state.run_id else {"source": saved.run_id}
    if not files.sample:
        return parts
    is_usual = not (showing or kept) and files.sample == next(iter(samples().values())).name
    units = {name: getattr(files, name) for name in _UNITS}
    date = files.date if files.dates and files.date != files.dates[0] else None
    parts |= {"sample": None if is_usual else files.sample, "date": date}
    return parts | {name: unit for name, unit in units.items() if unit != getattr(DayFiles, name)}


def _baseline_parts(baseline: Baseline | None) -> dict[str, str | None]:
    if baseline is None:
        return {"replan": "none"}
    groups = {"locked": baseline.locked, "off_road": baseline.off_road}
    numbers = {name: map(str, sorted(locking.numbers(some))) for name, some in groups.items()}
    parts = {
        "replan": baseline.source or "own",
        "skip": "yes" if baseline.drops_cancelled else None,
        "now": plain_number(baseline.now) if baseline.now else None,
    }
    return parts | {name: "|".join(n) for name, n in numbers.items()}


def _read_baseline(state: State, asked: Address, _faults: list[str]) -> State:
    source = asked.get("replan")
    if source is None:
        return state
    if source == "none":
        return locking.drop(state)
    is_the_runs = state.baseline and source == (state.baseline.source or "own")
    baseline = (
        state.baseline if state.baseline and is_the_runs else locking.from_source(state, source)
    )
    locked, off_road = (
        {int(text) for text in re.findall(r"[0-9]{1,10}", asked.get(name, ""))}
        for name in ("locked", "off_road")
    )
    now = re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", asked.get("now", ""))
    baseline = replace(
        baseline, drops_cancelled=asked.get("skip") == "yes", now=float(now[0]) if now else None
    )
    return replace(state, baseline=baseline.marked(locked, off_road))


def _read_upload(state: State, asked: Address, _faults: list[str]) -> State:
    return replace(
        state, reviewing=state.backend.uploads.get(state.owner, asked.get("reading", ""))
    )


def _open_run(state: State, asked: Address, _faults: list[str]) -> State:
    return saved_runs.open_run(state, asked["run"]) if "run" in asked else state


def _show_run(state: State, asked: Address, faults: list[str]) -> State:
    if asked.get("run") == state.run_id:
        return replace(state, set_aside=False)
    state = saved_runs.show_run(state, asked.get("run"))
    try:
        if state.run_id:  # or Keep searching would go on with a later run's settings
            state = saved_runs.take_search(state)
    except InputError as error:
        faults += error.faults
        return saved_runs.show_run(state, None)
    return state


def _read_files(state: State, asked: Address, _faults: list[str]) -> State:
    if "day" in asked:
        return keeping.with_kept_day(state, asked["day"].partition("-")[0])
    if "source" in asked:
        return saved_runs.take_day_of(state, asked["source"])
    sample = sample_named(asked.get("sample", ""))
    if "sample" in asked and not sample:
        raise InputError(f"There is no sample {quoted(asked['sample'])}. Pick one under Stops.")
    if state.run_id and not sample:
        return state
    files = sample.files() if sample else state.day.files
    files = files.on_date(asked["date"]) if "date" in asked else files
    units = {name: asked[name] for name, known in _UNITS.items() if asked.get(name) in known}
    return replace(state, day=Day.of(replace(files, **units) if units else files))  # type: ignore[arg-type]


def _read_fleet(state: State, asked: Address, _faults: list[str]) -> State:
    if "fleet" not in asked or state.kept:
        return state
    table = NO_FLEET if asked["fleet"] == "none" else fleets.by_key(state, asked["fleet"])
    if table is None and state.run_id:  # for somebody else: the run's own
        table = fleets.own_table(saved_runs.take_day_of(state, state.run_id).day)
    if table is None:
        raise InputError("The fleet at this address is somebody else's, or was deleted.")
    return replace(state, day=replace(state.day, fleet=table))


def _read_set_up(state: State, asked: Address, faults: list[str]) -> State:
    if "traffic" in asked:
        traffic = rush_hours.from_text(asked["traffic"])
        state = replace(state, day=replace(state.day, traffic=traffic))
    return _entered(state, asked, _SET_UP, faults)


def _entered(state: State, asked: Address, wanted: Iterable[Field], faults: list[str]) -> State:
    for field in wanted:
        try:
            if field.key in asked:
                state = field.enter(state, field.value_of(asked[field.key]))
        except InputError as error:
            faults += error.faults
    return state


def _read_place(state: State, asked: Address, faults: list[str]) -> State:
    state = replace(state, experiment_id=asked.get("experiment"), target=Target(), follows=True)
    state = fields.LEARN_PART.enter(replace(state, report_id=asked.get("report")), LessonForm.part)
    state = _entered(state, asked, [*fields.TARGETS, fields.LEARN_PART], faults)
    if state.run_id is None or "plan" not in asked:
        return state
    showing = showing_of(state)
    if (plan := _plan(state, showing, asked["plan"])) is None:
        faults.append(
            "The plan at this address is not saved with this run, so another one is shown. "
            "It may have been removed, or the address cut short."
        )
        return state
    if not showing.opened.live and plan == showing.suggested(state.target):
        return state
    target = state.target if state.target.met_among([plan]) else Target(state.target.service)
    return replace(state, shown=plan, follows=False, target=target)


def _read_pin(state: State, asked: Address, _faults: list[str]) -> State:
    if state.run_id is None or "pin" not in asked:
        return state
    if (plan := _plan(state, showing_of(state), asked["pin"])) is None:
        raise InputError("The pinned plan at this address is not saved with this run. Pin another.")
    return replace(state, pins={**state.pins, state.run_id: plan})


def _plan(state: State, showing: Showing, name: str) -> Plan | None:
    """By its key after the dash, or else the first with so many stops on time."""
    level, dash, key = name.partition("-")
    if dash:
        return plan_by_key(state, showing, key)
    return rival_of(showing.run.plans, int(level[:9])) if level.isdecimal() else None
