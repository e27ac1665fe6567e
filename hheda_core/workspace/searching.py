"""Actions that set up, start and stop a search."""

import math
from contextlib import suppress
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, departures_of
from hheda_core.server.backend import is_same_search
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.solvers.options import PAPER_SECONDS_PER_CUSTOMER, Options
from hheda_core.solvers.registry import ALGORITHMS, DEFAULT_ALGORITHM, PUBLISHED_ALGORITHM
from hheda_core.solvers.run import Run
from hheda_core.views.provenance import EXAMPLE_RATES, day_title
from hheda_core.workspace import costing, locking, own_plans
from hheda_core.workspace.days import instance_of, instance_to_plan
from hheda_core.workspace.fields import (
    ALGORITHM,
    IS_FIRST,
    LEAVE_OUT,
    MAX_HOURS,
    MAX_LATE,
    SEED,
    options_of,
)
from hheda_core.workspace.saved_runs import show_again, show_run
from hheda_core.workspace.showing import Showing, showing_of
from hheda_core.workspace.state import EXPECTED, SearchSettings, State, Target, recalled


def run(state: State) -> State:
    """A search that is refused leaves the last one running. So does a double click."""
    instance, options = instance_to_plan(state), options_of(state)
    state = IS_FIRST.enter(state, False)
    if live := _live(state):
        going, wanted = live.run, (instance, options.seconds, state.baseline)
        is_alike = (going.instance, going.options.seconds, going.baseline) == wanted
        if is_alike and is_same_search(going, options):
            return state
    return _watch(
        state, state.backend.start(state.owner, instance, options, baseline=state.baseline)
    )


def replan(state: State) -> State:
    return run(locking.begin(state))


def cap_lateness(state: State, cap: float) -> State:
    """And search on under that limit."""
    if state.search.max_late == cap and _live(state):  # a double click
        return state
    state = replace(MAX_LATE.enter(state, cap), follows=True)
    showing = _of_this_day(state)
    if state.baseline != showing.run.baseline:
        return run(state)
    return _go_on(state, showing)


def stop(state: State, patience: float = 0.5) -> State:
    """A short wait lets the next draw show the end, and not only the timer's draw after it."""
    for run_id in filter(None, {state.run_id, state.started_id}):
        state.backend.stop(state.owner, run_id, patience)
    return state


def keep_searching(state: State) -> State:
    """With the settings and limits that are set now."""
    showing = _of_this_day(state)
    if showing.opened.live:
        return state
    if state.baseline != showing.run.baseline:
        return run(state)
    run_id = state.backend.keep_searching(state.owner, showing.opened.id, options_of(state))
    if run_id != state.run_id:
        chosen = None if state.follows else state.shown
        return own_plans.carried_over(_watch(state, run_id), showing, chosen)
    if state.started_id not in (None, run_id):
        state.backend.stop(state.owner, state.started_id)
    return replace(state, started_id=run_id)


def set_objective(state: State, objective: str) -> State:
    """With a front on show the budget goes only when that front does."""
    state = costing.with_objective(state, objective)
    return costing.without_budget(state) if state.run_id is None else state


def follow_objective(state: State) -> State:
    """As `show_objective`, but without rates it waits for them."""
    if state.run_id is None or state.set_aside:
        return state
    fleet = costing.priced_fleet(state, showing_of(state).run.instance)
    return show_objective(state) if fleet.has_rates or state.search.objective != "cost" else state


def has_axes_of(state: State, run: Run) -> bool:
    """Whether both switches above the chart are set as for a run."""
    wanted = costing.objective_of(state, run.instance), state.search.punctuality == EXPECTED
    return wanted == (run.options.objective, run.options.delays is not None)


def show_objective(state: State) -> State:
    """In place of a front with other axes: the last one of this set-up, or else a new one."""
    showing = showing_of(state)
    run = showing.run
    if has_axes_of(state, run) or not (run.plans or showing.opened.live):
        return state
    options = options_of(state)
    if run_id := _last_run_like(state, _of_this_day(state).run.instance, options):
        stop(state, patience=0)
        return show_again(state, run_id)
    return _go_on(state, showing)


def plan_by_cost(state: State) -> State:
    """At example rates, where the day has none."""
    if not costing.priced_fleet(state, showing_of(state).run.instance).has_rates:
        state = replace(state, rates=replace(state.rates, **EXAMPLE_RATES._asdict()))
    return show_objective(set_objective(with_fleet_rules(state), "cost"))


def run_leaving_out(state: State) -> State:
    return run(LEAVE_OUT.enter(state, True))


def stand_in(state: State) -> SearchSettings | None:
    """After an algorithm or a rule set was refused for a day: the nearest that would do."""
    if state.message is None or state.message.lines != _refusal(state, state.search):
        return None
    usual, search = Options(), state.search
    nearest = (
        replace(search, algorithm=usual.algorithm),
        replace(search, rules=usual.rules),
        replace(search, algorithm=usual.algorithm, rules=usual.rules),
    )
    return next((other for other in nearest if not _refusal(state, other)), None)


def run_with(state: State, algorithm: str, rules: str) -> State:
    return run(replace(state, search=replace(state.search, algorithm=algorithm, rules=rules)))


def run_another_seed(state: State) -> State:
    return state if _live(state) else run(SEED.enter(state, state.search.seed + 1))


def run_with_vehicles(state: State, vehicles: int) -> State:
    _of_this_day(state)
    search = replace(state.search, algorithm=fleet_algorithm(state), vehicles=vehicles)
    return run(replace(state, search=search))


def shorter_day(instance: Instance, plan: Plan) -> float:
    """In hours: at least half of one less than its longest duty, to the half hour."""
    return math.floor(2 * plan.longest_duty / instance.hour - 1 + 1e-6) / 2


def try_shorter_day(state: State, plan: Plan) -> State:
    """The plan stays pinned, to tell what that costs."""
    hours = shorter_day(_of_this_day(state).run.instance, plan)
    state = run(MAX_HOURS.enter(with_fleet_rules(state), hours))
    assert state.run_id is not None
    before = Scorer(showing_of(state).run.problem).plan(plan.duties, departures_of(plan))
    return replace(state, pins={**state.pins, state.run_id: before})


def with_fleet_rules(state: State) -> State:
    knows = ALGORITHMS[state.search.algorithm].knows_fleets
    return state if knows else ALGORITHM.enter(state, DEFAULT_ALGORITHM)


def fleet_algorithm(state: State) -> str:
    name = state.search.algorithm
    return name if ALGORITHMS[name].keeps_fleet_size else DEFAULT_ALGORITHM


def set_as_in_paper(state: State) -> State:
    paper, day = Options(algorithm=PUBLISHED_ALGORITHM, rules="paper"), state.day.files.outcome
    if isinstance(day, Instance):
        paper = replace(paper, seconds=PAPER_SECONDS_PER_CUSTOMER * day.size)
    search = replace(SearchSettings.of(paper, state.backend), seed=state.search.seed)
    if state.run_id is None and costing.objective_of(state) == "cost":
        state = costing.without_budget(state)
    return recalled(replace(state, search=search))


def use_setting(state: State, setting: Options) -> State:
    """Of an experiment. The limits, time and seed stay."""
    values = {name: getattr(setting, name) for name in ("algorithm", "rules", *PARAMETERS)}
    return replace(state, search=replace(state.search, **values))


def _go_on(state: State, showing: Showing) -> State:
    """In a new run, from the plans on show."""
    run_id = state.backend.go_on_from(state.owner, showing.run, options_of(state))
    return own_plans.carried_over(_watch(state, run_id), showing)


def _watch(state: State, run_id: str) -> State:
    stop(state, patience=0)  # or the new search would queue behind one that is out of sight
    state = replace(show_run(state, run_id), started_id=run_id, target=_next_target(state))
    return state if state.day.files.dates else replace(state, report_id=None)


def _next_target(state: State) -> Target:
    """Without its budget, for a front of the other objective."""
    with suppress(InputError):
        if showing_of(state).run.options.objective != costing.objective_of(state):
            return Target(state.target.service)
    return state.target


def _last_run_like(state: State, instance: Instance, options: Options) -> str | None:
    """Rates do not change a front of mileage, so one that was found without any will do."""
    wanted = options.problem(instance)
    day = instance.fingerprint, day_title(instance), state.baseline
    unpriced = replace(
        options.settled(instance), cost_per_vehicle=None, cost_per_km=None, cost_per_hour=None
    )
    alike = [wanted] if wanted.by_cost else [wanted, unpriced.problem(instance)]
    for run_id, header in state.backend.runs.list(state.owner)[0].items():
        of = header.summary.fingerprint, header.summary.day, header.baseline
        is_of_the_day = of == day and header.search_seconds
        is_as_wide = header.options.from_on_time <= options.from_on_time
        if is_of_the_day and is_as_wide and header.options.problem(instance) in alike:
            return run_id
    return None


def _refusal(state: State, search: SearchSettings) -> tuple[str, ...]:
    try:
        options_of(replace(state, search=search)).check(instance_of(state))
    except InputError as error:
        return error.faults
    return ()


def _live(state: State) -> Showing | None:
    with suppress(InputError):
        if (showing := showing_of(state)).opened.live and showing.is_mine:
            return showing
    return None


def _of_this_day(state: State) -> Showing:
    showing = showing_of(state)
    if showing.run.instance != instance_of(state):
        raise InputError(
            "The day has changed since these plans were found. Press Run for new ones."
        )
    return showing
