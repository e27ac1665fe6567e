"""Actions that set a plan up to be planned again: locked routes, and vehicles off the road."""

from collections.abc import Iterable
from dataclasses import replace

from hheda_core.analysis.moving import unused_vehicles
from hheda_core.analysis.replanning import baseline_of
from hheda_core.errors import InputError
from hheda_core.inputs.stops.shifts import time_of_day
from hheda_core.model.baseline import Baseline, Route
from hheda_core.model.plan import Plan, departures_of
from hheda_core.workspace.showing import Showing, keep_for_addresses, plan_by_key, showing_of
from hheda_core.workspace.state import State

MOST_SPARES = 100


def numbers(routes: Iterable[Route]) -> set[int]:
    return {route.vehicle.number for route in routes}


def baseline_at_hand(state: State) -> Baseline:
    """The one that is set, or else that of the plan on show."""
    if state.baseline:
        return state.baseline
    if state.shown is None:
        raise InputError("There is no plan to start from. Press Run.")
    return _baseline_from(showing_of(state), state.shown)


def begin(state: State) -> State:
    """From the plan on show, unless one is set."""
    if state.baseline:
        return state
    baseline = baseline_at_hand(state)
    keep_for_addresses(state, showing_of(state), state.shown)
    return replace(state, baseline=baseline)


def begin_anew(state: State) -> State:
    """From the plan on show, as when the drivers have been given it."""
    return begin(replace(state, baseline=None))


def drop(state: State) -> State:
    return replace(state, baseline=None)


def baseline_to_lock(state: State) -> Baseline:
    """Of the plan on show, whose routes are the ones that a user means to lock."""
    baseline = baseline_at_hand(state)
    if state.shown is None or baseline.source == f"{state.run_id}-{state.shown.key}":
        return baseline
    on_show = _baseline_from(showing_of(state), state.shown)
    on_show = replace(on_show, drops_cancelled=baseline.drops_cancelled, now=baseline.now)
    return on_show.marked(numbers(baseline.locked), numbers(baseline.off_road))


def lock(state: State, vehicles: Iterable[int]) -> State:
    baseline, locked = baseline_at_hand(state := begin(state)), set(vehicles)
    if locked - numbers(baseline.locked):
        baseline = _moved_to_the_plan_on_show(state, baseline, locked)
    return replace(state, baseline=baseline.marked(locked, numbers(baseline.off_road) - locked))


def take_off_road(state: State, vehicles: Iterable[int]) -> State:
    baseline, off_road = baseline_at_hand(state := begin(state)), set(vehicles)
    if off_road - numbers(baseline.routes):  # one that only the plan on show uses
        baseline = _moved_to_the_plan_on_show(state, baseline, numbers(baseline.locked))
    return replace(state, baseline=baseline.marked(numbers(baseline.locked), off_road))


def _moved_to_the_plan_on_show(state: State, baseline: Baseline, locked: set[int]) -> Baseline:
    if (on_show := baseline_to_lock(state)) is baseline:
        return baseline
    showing = showing_of(state)
    held = [*(showing.run.baseline.locked if showing.run.baseline else ()), *on_show.routes]
    for route in baseline.locked:
        is_held = any((one.vehicle, one.orders) == (route.vehicle, route.orders) for one in held)
        if route.vehicle.number in locked and not is_held:
            raise InputError(
                f"{route.vehicle.label} is locked with its route of another plan. Unlock it, "
                "or go back to that plan, before you mark a vehicle of this one."
            )
    keep_for_addresses(state, showing, state.shown)
    return on_show


def drop_cancelled(state: State, is_on: bool) -> State:
    baseline = baseline_at_hand(state := begin(state))
    return replace(state, baseline=replace(baseline, drops_cancelled=is_on))


def set_now(state: State, text: str) -> State:
    now = time_of_day(state.day.instance(), text) if text.strip() else None
    baseline = baseline_at_hand(state := begin(state))
    return replace(state, baseline=replace(baseline, now=now))


def gone_by_now(state: State) -> set[int]:
    """The vehicles that were to have left, and are neither locked nor off the road."""
    baseline = baseline_to_lock(state)
    gone = (
        one
        for one in baseline.routes
        if one.departure and one.departure.leaves < (baseline.now or 0)
    )
    return numbers(gone) - numbers([*baseline.locked, *baseline.off_road])


def lock_those_gone(state: State) -> State:
    return lock(state, numbers(baseline_at_hand(state).locked) | gone_by_now(state))


def from_source(state: State, source: str) -> Baseline:
    """Of an address. Raises InputError."""
    run_id, _, key = source.partition("-")
    showing = showing_of(replace(state, run_id=run_id))
    if (plan := plan_by_key(state, showing, key)) is None:
        raise InputError("The plan to start from is not saved with its run. Lock routes again.")
    return _baseline_from(showing, plan)


def _baseline_from(showing: Showing, plan: Plan) -> Baseline:
    """What was locked or off the road in its own run stays so."""
    run, fleet = showing.run, showing.run.problem.fleet
    routes = baseline_of(run.instance, plan.duties, departures_of(plan)).routes
    now = run.baseline.vehicles_in(fleet).values() if run.baseline else ()
    idle = [one for one in now if one.number in fleet.off_road - numbers(routes)]
    idle += unused_vehicles(fleet, plan)[:MOST_SPARES]
    routes += tuple(Route(one, ()) for one in idle)
    baseline = Baseline(routes, f"{showing.opened.id}-{plan.key}", now=fleet.now or None)
    return baseline.marked(set(fleet.locked), set(fleet.off_road))
