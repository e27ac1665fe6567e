"""Actions on the user's own plans, which are saved with the run as they are made."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from hheda_core.analysis.moving import Move, moved, unused_vehicles
from hheda_core.errors import InputError
from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.plans import read_duties
from hheda_core.inputs.plans.solution import rounding_note
from hheda_core.inputs.tables.table import Table
from hheda_core.inputs.text import tidy
from hheda_core.kernels.scoring import Scorer
from hheda_core.kernels.visits import visit_of
from hheda_core.model.fleet import Fleet
from hheda_core.model.plan import UNPLACED, Departure, Duty, OwnPlan, Plan, departures_of
from hheda_core.model.problem import Problem
from hheda_core.wording import counted
from hheda_core.workspace.choosing import choose
from hheda_core.workspace.showing import Showing, keep_for_addresses, plan_by_key, showing_of
from hheda_core.workspace.state import Adjustment, State, noted

LONGEST_TITLE = 120


def bring_plan(state: State, file: NamedFile, table: Table | None = None) -> State:
    """From its table, where that has been read."""
    showing = showing_of(state)
    duties = read_duties(
        table or file.data, showing.run.instance, showing.run.options.allow_unserved
    )
    state = _adopt(state, showing, duties, file.name, is_a_move=False)
    if state.shown and file.name.lower().endswith(".sol"):
        return noted(state, *filter(None, [rounding_note(showing.run.problem, state.shown)]))
    return state


def takers(fleet: Fleet, plan: Plan) -> dict[int | None, str]:
    """The vehicles that a stop can be moved to, by number."""
    names: dict[int | None, str] = {one.vehicle.number: one.vehicle.label for one in plan.duties}
    if not fleet.is_listed:
        return names | {None: "A new vehicle"}
    return names | {one.number: f"{one.label} (unused)" for one in unused_vehicles(fleet, plan)}


def move_for(state: State, problem: Problem, plan: Plan) -> Move:
    """The form as it stands beside a plan, which may lack the vehicle that was picked."""
    move = replace(state.move, stop=min(state.move.stop, plan.customers))
    move = replace(move, visit=tuple(visit_of(problem, plan, move.stop)))
    numbers = takers(problem.fleet, plan)
    return move if move.vehicle in numbers else replace(move, vehicle=next(iter(numbers)))


def move_stop(state: State) -> State:
    showing, plan = showing_of(state), state.shown
    if plan is None:
        return state
    fleet = showing.wanted.fleet
    move = move_for(state, showing.wanted, plan)
    duties = moved(fleet, plan, move)
    taker = next(duty.vehicle for duty in duties if move.stop in duty.visits)
    verb = "given" if move.stop in plan.unserved else "moved"
    title = f"{showing.run.instance.label(move.stop)} {verb} to {taker.label}"
    # Or a double click on "A new vehicle" would take two.
    state = replace(state, move=replace(move, vehicle=taker.number))
    return _adopt(state, showing, duties, title, is_a_move=True)


def last_adjustment(state: State, showing: Showing) -> Adjustment | None:
    """What Undo would take back. After a refresh, it only steps back to the plan before."""
    if state.adjustments and state.adjustments[-1].after == state.shown:
        return state.adjustments[-1]
    own = showing.own(state.shown)
    before = own and plan_by_key(state, showing, own.made_from)
    return Adjustment(before, own.plan, False) if own and before else None


def undo(state: State) -> State:
    showing = showing_of(state)
    if (last := last_adjustment(state, showing)) is None:
        return state
    if last.was_new and showing.is_mine:
        state.backend.kept(showing.opened).remove_own(last.after)
    earlier = state.adjustments[:-1] if state.adjustments[-1:] == (last,) else ()
    # No step: Back would lead to the plan that has just been removed.
    return replace(choose(state, last.before), adjustments=earlier, step=state.step)


def remove_own(state: State, plan: Plan) -> State:
    showing = showing_of(state)
    if not showing.is_mine:
        raise InputError("This run is somebody else's: you can look, and not change it.")
    state.backend.kept(showing.opened).remove_own(plan)
    pins = {run_id: pinned for run_id, pinned in state.pins.items() if pinned != plan}
    state = replace(state, pins=pins, adjustments=())
    return replace(state, follows=True) if state.shown == plan else state


def carried_over(state: State, earlier: Showing, chosen: Plan | None = None) -> State:
    """The user's plans, pin and choice in the run before, scored under this one's limits."""
    showing, pinned = showing_of(state), state.pins.get(earlier.opened.id)

    scorer, left_behind = Scorer(showing.run.problem), set[Plan]()

    def scored(plan: Plan) -> Plan | None:
        if plan.unserved and not showing.run.options.allow_unserved:
            left_behind.add(plan)
            return None
        is_timed = showing.run.problem.delays and plan.expected_on_time is not None
        return scorer.plan(plan.duties, departures_of(plan) if is_timed else None)

    with suppress(OSError):  # the search has begun, and will say that it cannot be saved
        for own in earlier.run.own_plans:
            if plan := scored(own.plan):
                state.backend.kept(showing.opened).add_own(own._replace(plan=plan))
    if pinned := pinned and scored(pinned):
        state = replace(state, pins={**state.pins, showing.opened.id: pinned})
    if (chosen := chosen and scored(chosen)) and showing.allows(chosen):
        state = replace(state, shown=chosen, follows=False)
    if not left_behind:
        return state
    return noted(
        state,
        f"This run serves every stop, so {counted(len(left_behind), 'plan')} of yours with stops "
        "left out stayed with the run before.",
    )


def _as_before(plan: Plan, duties: Sequence[Duty]) -> list[Departure]:
    """With delays a departure was chosen by the search, and stays where its duty does."""
    timed = list(zip(plan.duties, departures_of(plan), strict=True))
    return [next((at for old, at in timed if old == duty), UNPLACED) for duty in duties]


def _adopt(
    state: State, showing: Showing, duties: Sequence[Duty], title: str, is_a_move: bool
) -> State:
    before, problem = state.shown, showing.run.problem
    departures = _as_before(before, duties) if before and problem.delays else None
    plan = Scorer(problem).plan(duties, departures)
    if plan == before:
        return state
    if not showing.is_mine:
        copy = state.backend.add(state.owner, showing.run)
        pins = {**state.pins, copy: state.pinned} if state.pinned else state.pins
        state = replace(state, run_id=copy, pins=pins)
        state = noted(state, "The run was somebody else's, so your plan is saved in a copy of it.")
        showing = showing_of(state)
    keep_for_addresses(state, showing, before)
    if is_new := showing.own(plan) is None:
        own = OwnPlan(plan, tidy(title)[:LONGEST_TITLE], before.key if before and is_a_move else "")
        state.backend.kept(showing.opened).add_own(own)
    made = (Adjustment(before, plan, is_new),) if before and is_a_move else ()
    return choose(replace(state, adjustments=(*state.adjustments, *made)), plan)
