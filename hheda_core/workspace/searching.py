"""Actions that set up, start and stop a search."""

from contextlib import suppress
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.model.instance import Instance
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.solvers.options import PAPER_SECONDS_PER_CUSTOMER, Options
from hheda_core.solvers.registry import ALGORITHMS, DEFAULT_ALGORITHM, PUBLISHED_ALGORITHM
from hheda_core.workspace import own_plans
from hheda_core.workspace.days import instance_of
from hheda_core.workspace.fields import SEED, options_of
from hheda_core.workspace.saved_runs import show_run
from hheda_core.workspace.showing import Showing, showing_of
from hheda_core.workspace.state import SearchSettings, State, Target


def run(state: State) -> State:
    """A search that is refused leaves the last one running. So does a double click."""
    instance, options = instance_of(state), options_of(state)
    live = _live(state)
    if live and (live.run.instance, replace(live.run.options, threads=1)) == (instance, options):
        return state
    return _watch(state, state.desk.start(state.owner, instance, options))


def stop(state: State, patience: float = 0.5) -> State:
    """A short wait lets the next draw show the end, and not only the timer's draw after it."""
    for run_id in filter(None, {state.run_id, state.started_id}):
        state.desk.stop(state.owner, run_id, patience)
    return state


def keep_searching(state: State) -> State:
    """With the settings and limits that are set now."""
    showing = _of_this_day(state)
    if showing.opened.live:
        return state
    run_id = state.desk.keep_searching(state.owner, showing.opened.id, options_of(state))
    if run_id != state.run_id:
        return own_plans.carried_over(_watch(state, run_id), showing)
    if state.started_id not in (None, run_id):
        state.desk.stop(state.owner, state.started_id)
    return replace(state, started_id=run_id, follows=state.follows or state.target != Target())


def run_another_seed(state: State) -> State:
    return state if _live(state) else run(SEED.enter(state, state.search.seed + 1))


def run_with_vehicles(state: State, vehicles: int) -> State:
    _of_this_day(state)
    search = replace(state.search, algorithm=fleet_algorithm(state), vehicles=vehicles)
    return run(replace(state, search=search))


def fleet_algorithm(state: State) -> str:
    name = state.search.algorithm
    return name if ALGORITHMS[name].keeps_fleet_size else DEFAULT_ALGORITHM


def set_as_in_paper(state: State) -> State:
    paper, day = Options(algorithm=PUBLISHED_ALGORITHM, rules="paper"), state.day.files.outcome
    if isinstance(day, Instance):
        paper = replace(paper, seconds=PAPER_SECONDS_PER_CUSTOMER * day.size)
    return replace(
        state, search=replace(SearchSettings.of(paper, state.desk), seed=state.search.seed)
    )


def use_setting(state: State, setting: Options) -> State:
    """Of an experiment. The limits, time and seed stay."""
    values = {name: getattr(setting, name) for name in ("algorithm", "rules", *PARAMETERS)}
    return replace(state, search=replace(state.search, **values))


def _watch(state: State, run_id: str) -> State:
    stop(state, patience=0)  # or the new search would queue behind one that is out of sight
    return replace(show_run(state, run_id), started_id=run_id)


def _live(state: State) -> Showing | None:
    with suppress(InputError):
        if (showing := showing_of(state)).opened.live and showing.is_mine:
            return showing
    return None


def _of_this_day(state: State) -> Showing:
    showing = showing_of(state)
    if showing.run.instance != instance_of(state):
        raise InputError("The day has changed since this front was found. Press Run for a new one.")
    return showing
