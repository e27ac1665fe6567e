"""Actions on the user's own plans, which are saved with the run as they are made."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from hheda_core.analysis.decision import moved
from hheda_core.day_files import NamedFile
from hheda_core.errors import InputError
from hheda_core.formats.plan_file import read_duties
from hheda_core.formats.text import tidy
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.plan import Duty, OwnPlan, Plan
from hheda_core.workspace.choosing import choose
from hheda_core.workspace.showing import Showing, keep_for_addresses, plan_by_key, showing_of
from hheda_core.workspace.state import Adjustment, Move, State, Target, noted

LONGEST_TITLE = 120


def bring_plan(state: State, file: NamedFile) -> State:
    showing = showing_of(state)
    try:
        duties = read_duties(file.data, showing.run.instance)
    except InputError as error:
        raise InputError(f"{file.name} was not used.", *error.faults) from None
    return _adopt(state, showing, duties, file.name)


def move_for(state: State, plan: Plan) -> Move:
    """The form as it stands beside a plan, which may lack the vehicle that was picked."""
    numbers = [duty.vehicle.number for duty in plan.duties]
    move = replace(state.move, stop=min(state.move.stop, plan.customers))
    return move if move.vehicle in (None, *numbers) else replace(move, vehicle=numbers[0])


def stop_before(plan: Plan, move: Move) -> int:
    """The stop that the moved one would follow, or 0. Raises InputError."""
    route = next((duty.visits for duty in plan.duties if duty.vehicle.number == move.vehicle), ())
    stops = [0, *(stop for stop in route if stop != move.stop)]
    if not 1 <= move.position <= len(stops):
        choice = f"one from 1 to {len(stops)}" if len(stops) > 1 else "1"
        raise InputError(f"That vehicle has no position {move.position}. Give {choice}.")
    return stops[move.position - 1]


def move_stop(state: State) -> State:
    showing, plan = showing_of(state), state.shown
    if plan is None:
        return state
    move = move_for(state, plan)
    stop_before(plan, move)
    duties = moved(plan, move.stop, move.vehicle, move.position)
    taker = next(duty.vehicle for duty in duties if move.stop in duty.visits)
    title = f"{showing.run.instance.label(move.stop)} moved to {taker.label}"
    # Or a double click on "A new vehicle" would take two.
    state = replace(state, move=replace(move, vehicle=taker.number))
    return _adopt(state, showing, duties, title)


def last_adjustment(state: State, showing: Showing) -> Adjustment | None:
    """What Undo would take back. After a refresh, the saved plan says what it was made from."""
    if state.adjustments and state.adjustments[-1].after == state.shown:
        return state.adjustments[-1]
    own = showing.own(state.shown)
    before = own and plan_by_key(state, showing, own.made_from)
    return Adjustment(before, own.plan, True) if own and before else None


def undo(state: State) -> State:
    showing = showing_of(state)
    if (last := last_adjustment(state, showing)) is None:
        return state
    if last.was_new and showing.is_mine:
        state.desk.kept(showing.opened).remove_own(last.after)
    earlier = state.adjustments[:-1] if state.adjustments[-1:] == (last,) else ()
    # No step: Back would lead to the plan that has just been removed.
    return replace(choose(state, last.before), adjustments=earlier, step=state.step)


def remove_own(state: State, plan: Plan) -> State:
    showing = showing_of(state)
    if not showing.is_mine:
        raise InputError("This run is somebody else's: you can look, and not change it.")
    state.desk.kept(showing.opened).remove_own(plan)
    pins = {run_id: pinned for run_id, pinned in state.pins.items() if pinned != plan}
    state = replace(state, pins=pins, adjustments=())
    return replace(state, follows=True, target=Target()) if state.shown == plan else state


def carried_over(state: State, earlier: Showing) -> State:
    """The own plans and the pin of the run that this one goes on from, under its own limits."""
    showing, pinned = showing_of(state), state.pins.get(earlier.opened.id)

    def scored(plan: Plan) -> Plan:
        return Scorer(showing.run.problem).plan(plan.duties)

    with suppress(OSError):  # the search has begun, and will say that it cannot be saved
        for own in earlier.run.own_plans:
            state.desk.kept(showing.opened).add_own(own._replace(plan=scored(own.plan)))
    return (
        replace(state, pins={**state.pins, showing.opened.id: scored(pinned)}) if pinned else state
    )


def _adopt(state: State, showing: Showing, duties: Sequence[Duty], title: str) -> State:
    before, plan = state.shown, Scorer(showing.run.problem).plan(duties)
    if plan == before:
        return state
    if not showing.is_mine:
        copy = state.desk.add(state.owner, showing.run)
        pins = {**state.pins, copy: state.pinned} if state.pinned else state.pins
        state = replace(state, run_id=copy, pins=pins)
        state = noted(state, "The run was somebody else's, so your plan is saved in a copy of it.")
        showing = showing_of(state)
    keep_for_addresses(state, showing, before)
    if is_new := showing.own(plan) is None:
        own = OwnPlan(plan, tidy(title)[:LONGEST_TITLE], before.key if before else "")
        state.desk.kept(showing.opened).add_own(own)
    made = (Adjustment(before, plan, is_new),) if before else ()
    return choose(replace(state, adjustments=(*state.adjustments, *made)), plan)
