"""The rates that hold: those that were typed, or else the day's own."""

from dataclasses import replace

from hheda_core.analysis.decision import Costs
from hheda_core.model.fleet import Fleet
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.solvers.run import Run
from hheda_core.workspace import fields
from hheda_core.workspace.state import Rates, State, Target


def has_own_rates(instance: Instance) -> bool:
    return Problem.of(instance).fleet.has_rates


def priced_fleet(state: State, instance: Instance) -> Fleet:
    return Problem.of(instance, rates=state.rates.given).fleet


def without_typed_rates(state: State) -> State:
    """Those typed for another day must not hide what a fleet or a file says."""
    return replace(state, rates=Rates(per_miss=state.rates.per_miss))


def has_other_rates(state: State, run: Run) -> bool:
    """Than those at which the run's plans were costed."""
    then, now = run.problem.fleet, priced_fleet(state, run.instance)
    return then.has_rates and [k.rates for k in then.types] != [k.rates for k in now.types]


def costs_of(state: State, run: Run) -> Costs:
    """For choosing. They follow what is typed at once, wherever a plan's totals tell its cost."""
    if fields.faults_of(state, fields.RATES):
        return Costs()
    per_miss = state.rates.per_miss or 0.0
    rates, *others = {kind.rates for kind in priced_fleet(state, run.instance).types}
    if others or run.problem.by_cost:
        return Costs(per_miss=per_miss, as_scored=True)
    per_time = rates.per_hour / run.instance.hour
    return Costs(rates.per_distance, rates.per_vehicle, per_miss, per_time)


def without_budget(state: State) -> State:
    """Kilometres are no sum of money."""
    return replace(state, target=Target(state.target.service))
