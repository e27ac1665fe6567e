"""The open run as the pages show it: which of its plans are on offer, and which one is shown."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from hheda_core.analysis import decision
from hheda_core.analysis.forecast import Forecast, forecast_of
from hheda_core.analysis.lateness import breaks_cap
from hheda_core.errors import InputError
from hheda_core.kernels.problem_data import at_most
from hheda_core.model.delays import TYPICAL, Delays
from hheda_core.model.plan import OwnPlan, Plan
from hheda_core.model.problem import Problem
from hheda_core.server.backend import OpenRun
from hheda_core.solvers.run import Run
from hheda_core.workspace import fields
from hheda_core.workspace.state import State, Target


@dataclass(frozen=True)
class Showing:
    opened: OpenRun
    wanted: Problem
    """The run's problem, under the limits that are set now."""
    may_leave_out: bool
    is_mine: bool
    delays: Delays
    """What its plans are replayed with: its own, or else those that are assumed now."""

    @property
    def run(self) -> Run:
        return self.opened.run

    @cached_property
    def offered(self) -> tuple[Plan, ...]:
        return tuple(filter(self.allows, self.run.plans))

    def allows(self, plan: Plan) -> bool:
        """The default cap binds searches, and no plan of the user's own."""
        size, rules = self.wanted.fleet.size, self.wanted.rules
        is_exempt = rules.gives_way and (self.own(plan) or not self.run.was_searched)
        return (
            plan.feasible
            and (self.may_leave_out or not plan.unserved)
            and (size is None or plan.vehicles <= size)
            and plan.longest_duty <= at_most(self.wanted.longest or math.inf)
            and (bool(is_exempt) or not breaks_cap(self.wanted, plan))
        )

    def own(self, plan: Plan | None) -> OwnPlan | None:
        return next((own for own in self.run.own_plans if own.plan == plan), None)

    def forecast(self, plan: Plan) -> Forecast:
        return forecast_of(self.run.problem, plan, self.delays)

    def meeting(self, target: Target) -> Plan | None:
        return target.met_among(self.offered)

    def suggested(self, target: Target) -> Plan | None:
        """For a target that no plan meets, the plan that comes nearest."""
        if not (plans := self.offered or self.run.plans):
            return None
        if target == Target(None):
            return decision.knee(plans)
        return self.meeting(target) or plans[-1 if target.budget is None else 0]


def showing_of(state: State) -> Showing:
    """Raises InputError when there is no run, or it is gone."""
    if state.run_id is None:
        raise InputError("There are no plans yet. Press Run.")
    opened = state.backend.open(state.run_id)
    run = opened.run
    limits = run.options if fields.faults_of(state, fields.LIMITS) else state.search
    made = run.problem
    now = Problem.of(
        run.instance,
        made.rules.name,
        max_late=limits.max_late,
        rates=run.options.rates,
        max_hours=limits.max_hours,
    )
    cap = now.rules
    wanted = replace(
        made,
        fleet=replace(made.fleet, size=limits.vehicles, types=now.fleet.types),
        longest=now.longest,
        rules=replace(made.rules, max_late=cap.max_late, gives_way=cap.gives_way),
    )
    delays = made.delays or assumed_delays(state)
    is_mine = opened.owner == state.owner
    return Showing(opened, wanted, state.search.allow_unserved, is_mine, delays)


def assumed_delays(state: State) -> Delays:
    return TYPICAL if fields.faults_of(state, fields.SPREADS) else state.spreads.delays


def followed(state: State, showing: Showing) -> State:
    return replace(state, shown=showing.suggested(state.target)) if state.follows else state


def addressed_plan(state: State, showing: Showing) -> Plan | None:
    """None while the shown plan changes by itself."""
    return None if state.follows and showing.opened.live else state.shown


def keep_for_addresses(state: State, showing: Showing, *plans: Plan | None) -> None:
    """So that they still open when a longer search has beaten them."""
    for plan in filter(None, plans):
        if showing.is_mine and not showing.own(plan):
            with suppress(OSError):  # such an address will say that it cannot be opened
                state.backend.kept(showing.opened).add_chosen(plan)


def plan_by_key(state: State, showing: Showing, key: str) -> Plan | None:
    plans = (*showing.run.plans, *(own.plan for own in showing.run.own_plans))
    found = next((plan for plan in plans if plan.key == key), None)
    return found or state.backend.kept(showing.opened).chosen(key)
