"""Actions that choose a plan of the open run."""

from dataclasses import replace

from hheda_core.model.plan import Plan, punctuality_of
from hheda_core.workspace import costing, fields
from hheda_core.workspace.showing import followed, showing_of
from hheda_core.workspace.state import State, Target


def choose(state: State, plan: Plan | None) -> State:
    """A budget goes, since this plan need not keep it. The service level waits for the next run."""
    if plan is None:
        return state
    step = state.step + (plan != state.shown or state.target.budget is not None)
    return replace(costing.without_budget(state), shown=plan, follows=False, step=step)


def choose_neighbour(state: State, more_punctual: bool) -> State:
    return choose(state, neighbour(showing_of(state).offered, state.shown, more_punctual))


def neighbour(front: tuple[Plan, ...], plan: Plan | None, more_punctual: bool) -> Plan | None:
    if plan is None:
        return None
    level = punctuality_of(plan)
    if more_punctual:
        return next((other for other in front if punctuality_of(other) > level), None)
    return next((other for other in reversed(front) if punctuality_of(other) < level), None)


def choose_knee(state: State) -> State:
    return choose(state, showing_of(state).suggested(Target(None)))


def choose_cheapest(state: State) -> State:
    fields.check(state, fields.RATES)
    showing = showing_of(state)
    costs = costing.costs_of(state, showing.run)
    return choose(state, costs.cheapest(showing.offered) if showing.offered else None)


def set_target(state: State, field: fields.Field, value: float | None) -> State:
    """It chooses the plan of this front, until a plan is chosen another way, and of the next."""
    state = field.enter(costing.without_budget(state), value)
    return replace(state, follows=False) if field.fault(value) else follow(state)


def follow(state: State) -> State:
    state = replace(state, follows=True)
    if state.run_id is None or state.set_aside:
        return state
    return replace(followed(state, showing_of(state)), step=state.step + 1)


def pin(state: State) -> State:
    if state.run_id is None or state.shown is None:
        return state
    return replace(state, pins={**state.pins, state.run_id: state.shown})


def unpin(state: State) -> State:
    return replace(state, pins={key: p for key, p in state.pins.items() if key != state.run_id})


def single_out(state: State, vehicle_label: str | None) -> State:
    return replace(state, only=vehicle_label)
