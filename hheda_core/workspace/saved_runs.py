"""Actions that open, hide, add, rename and delete runs."""

from dataclasses import replace

from hheda_core.analysis.moving import Move
from hheda_core.errors import InputError
from hheda_core.inputs.day.files import DayFiles, NamedFile
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.text import tidy
from hheda_core.model.instance import Instance
from hheda_core.storage.run_file import read_run
from hheda_core.workspace.costing import with_objective, without_budget
from hheda_core.workspace.fields import LIMITS, SECONDS, WAYS
from hheda_core.workspace.keeping import with_day
from hheda_core.workspace.showing import showing_of
from hheda_core.workspace.state import (
    Chosen,
    PhoneCall,
    Rates,
    SavedDay,
    SearchSettings,
    Spreads,
    State,
    noted,
)


def show_run(state: State, run_id: str | None) -> State:
    """The day, settings and target stay."""
    left = (
        {state.run_id: Chosen(state.shown, state.follows, state.target.budget)}
        if state.run_id
        else {}
    )
    return replace(
        state,
        chosen={**state.chosen, **left},
        run_id=run_id,
        set_aside=False,
        shown=None,
        follows=True,
        move=Move(),
        phone=PhoneCall(),
        adjustments=(),
        step=state.step + 1,
    )


def show_again(state: State, run_id: str) -> State:
    """At the plan that was on show when it was left."""
    state = without_budget(show_run(state, run_id))
    if (chosen := state.chosen.get(run_id)) is None:
        return state
    target = replace(state.target, budget=chosen.budget)
    return replace(state, shown=chosen.plan, follows=chosen.follows, target=target)


def open_run(state: State, run_id: str) -> State:
    """With the day and settings that it was made with."""
    return take_set_up(without_budget(show_run(state, run_id)))


def take_set_up(state: State) -> State:
    opened = showing_of(state).opened
    search = SearchSettings.of_run(opened.run, state.backend)
    started_id = opened.id if opened.live else state.started_id
    state = replace(state, search=search, set_aside=False, started_id=started_id)
    state = replace(state, baseline=opened.run.baseline)
    return take_day_of(take_delays(take_rates(state)), opened.id)


def take_settings(state: State) -> State:
    """As `take_set_up`, for a run of the day that is loaded."""
    taken = take_set_up(state)
    return replace(state, search=taken.search, rates=taken.rates, spreads=taken.spreads)


def take_day_of(state: State, run_id: str) -> State:
    files = DayFiles.of_run(state.backend.open(run_id).run.instance)
    return replace(with_day(state, Day.of(files)), saved_day=SavedDay(run_id, files))


def take_rates(state: State) -> State:
    return replace(state, rates=state.rates.as_in(showing_of(state).run.options))


def take_delays(state: State) -> State:
    delays = showing_of(state).run.options.delays
    return replace(state, spreads=Spreads.of(delays)) if delays else state


def take_search(state: State) -> State:
    """The algorithm with its settings, and the switches above the chart. The limits stay."""
    now, options = state.search, showing_of(state).run.options
    kept = {one.name: getattr(now, one.name) for one in (SECONDS, *LIMITS, *WAYS)}
    search = replace(SearchSettings.of(options, state.backend), **kept)
    return take_delays(with_objective(replace(state, search=search), search.objective))


def brought_back(state: State, instance: Instance) -> State:
    """A run that was set aside shows again when the day is as it was."""
    then = showing_of(state).run.instance
    if state.set_aside and (then, then.date) == (instance, instance.date):
        return replace(state, set_aside=False)
    return state


def open_alone(state: State, run_id: str) -> State:
    """Its report takes the place of a period's."""
    if state.day.files.is_users_list:  # a run need not hold these, and must not get the set-up's
        state = replace(state, rates=Rates(), spreads=Spreads.of(None))
    return replace(open_run(state, run_id), report_id=None)


def upload_run(state: State, file: NamedFile) -> State:
    try:
        run = read_run(file.data)
    except InputError as error:
        raise InputError(f"{file.name} was not added.", *error.faults) from None
    state.backend.add(state.owner, run)
    return noted(state, *run.notes)


def rename_run(state: State, run_id: str, name: str) -> State:
    state.backend.rename(state.owner, run_id, tidy(name))
    return state


def delete_run(state: State, run_id: str) -> State:
    state.backend.delete(state.owner, run_id)
    if state.saved_day and state.saved_day.run_id == run_id:
        state = replace(state, saved_day=None)
    return replace(show_run(state, None), step=state.step) if state.run_id == run_id else state


def overlay(state: State, run_id: str, ticked: bool) -> State:
    return replace(
        state, overlaid=state.overlaid | {run_id} if ticked else state.overlaid - {run_id}
    )
