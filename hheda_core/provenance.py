"""One line each on what a result rests on. Pages, sheets and the command line all print these."""

import math

from hheda_core.analysis.outlook_text import delays_text
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, is_by_cost, rate_of
from hheda_core.model.problem import Limit, Problem
from hheda_core.model.travel import Estimate, Euclidean, PlaneAtSpeed
from hheda_core.solvers.run import Run
from hheda_core.wording import (
    cost_text,
    counted,
    distance_text,
    listed,
    load_text,
    on_time_words,
    percent_text,
    plain_number,
    span_text,
)

RULE_TEXTS = {
    "planner": "an early vehicle waits, and all are back before the depot closes",
    "paper": "nobody waits, so early is a miss too, and the depot never closes",
}


def travel_text(instance: Instance) -> str:
    return ", ".join(filter(None, [_roads_text(instance), traffic_text(instance)]))


def traffic_text(instance: Instance) -> str:
    if not instance.traffic:
        return ""
    most = max(period.factor for period in instance.traffic)
    return f"rush hours of up to × {plain_number(most)}" if most > 1 else "some faster hours"


def _roads_text(instance: Instance) -> str:
    travel = instance.travel
    if isinstance(travel, Estimate):
        return (
            f"distances and times are estimates (straight line × {travel.detour:g}, "
            f"{travel.speed:g} km/h)"
        )
    if isinstance(travel, Euclidean):
        return "distances and times are straight lines"
    if isinstance(travel, PlaneAtSpeed):
        return f"distances are straight lines, driven at {travel.speed:,.10g} an hour"
    if travel.speed:
        return f"distances from your road table, driven at {travel.speed:g} km/h"
    source = {"file": "the file", "tables": "your road tables", "osrm": "the road server"}
    return f"distances and times from {source[travel.source]}"


def fleet_text(instance: Instance) -> str:
    """Of a day that lists its vehicles."""
    types = [kind for kind in instance.fleet if kind.count]
    text = f"a fleet of {sum(kind.count for kind in types):,}"
    if not (types and all(kind.name for kind in types)):
        return text
    names = [f"{kind.count:,} × {kind.name}" if kind.count > 1 else kind.name for kind in types]
    return f"{text} ({listed(names, 4)})"


def capacity_text(instance: Instance) -> str:
    """Or the fleet, where one is listed."""
    if instance.fleet:
        return fleet_text(instance)
    if math.isinf(instance.capacity):
        return "no capacity limit"
    return f"capacity {load_text(instance, instance.capacity)}"


def instance_text(instance: Instance) -> str:
    depots = [f"{len(instance.depots)} depots"] if len(instance.depots) > 1 else []
    parts = counted(instance.size, "stop"), *depots, capacity_text(instance), travel_text(instance)
    return ", ".join(parts)


def limit_text(instance: Instance, limit: Limit, at_most: str = "at most") -> str:
    if limit.kind == "vehicles":
        return f"{at_most} {counted(int(limit.value), 'vehicle')}"
    if limit.kind == "lateness":
        return f"{at_most} {span_text(instance, limit.value)} late"
    return f"{counted(int(limit.value), 'stop')} that must be on time"


def limits_text(problem: Problem) -> str:
    limits = (limit_text(problem.instance, limit) for limit in problem.limits)
    leeway = ["stops may be left out"] * problem.rules.allow_unserved
    return ", ".join([f"{problem.rules.name} rules", *limits, *leeway])


def rates_text(problem: Problem) -> str:
    """Of a problem that has some."""
    rates, *others = {kind.rates for kind in problem.fleet.types}
    if others:
        return "the fleet's rates"
    units = "a vehicle", f"a {problem.instance.distance_unit or 'unit of distance'}", "an hour"
    pairs = zip(rates, units, strict=True)
    return listed([f"{plain_number(rate)} {unit}" for rate, unit in pairs if rate])


def objective_text(problem: Problem) -> str:
    """Empty without rates, where mileage goes without saying."""
    if not problem.fleet.has_rates:
        return ""
    return f"{'by cost' if problem.by_cost else 'by mileage, costed'} at {rates_text(problem)}"


def terms_text(problem: Problem) -> str:
    delays = problem.delays and f"allowing for {delays_text(problem.delays)}"
    return ", ".join(filter(None, [limits_text(problem), objective_text(problem), delays]))


def search_text(run: Run) -> str:
    limits = terms_text(run.problem)
    if not run.was_searched:
        return f"A plan from a file, {limits}"
    source = f", from a front of {run.started_from}" if run.started_from else ""
    return f"{run.options.label}, seed {run.options.seed}{source}, {limits}"


def shortfall_text(run: Run) -> str:
    """Empty, unless no plan is as punctual as the curve was to start."""
    if not run.plans or run.options.wants(run.plans[-1]):
        return ""
    wanted = f"{run.options.from_on_time:g}% {on_time_words(run.plans[-1])}"
    return (
        f"No plan found is {wanted}, so only the most punctual is shown. "
        "For a curve, search from a lower rate."
    )


def paid_title(instance: Instance) -> str:
    return "Paid hours" if instance.clock else "Paid time"


def on_time_figures(plan: Plan, expected: float | None) -> dict[str, str]:
    """`expected` is a replay's rate. Beside one, each figure says which it is."""
    planned = f"{percent_text(plan.on_time_rate)} ({plan.on_time:,} of {plan.customers:,})"
    if expected is None:
        return {"On time": planned}
    both = {"Planned on time": planned, "Expected on time": percent_text(expected)}
    return both if plan.expected_on_time is None else dict(reversed(both.items()))


def plan_figures(instance: Instance, plan: Plan, expected: float | None = None) -> dict[str, str]:
    """What its front is of comes first."""

    def span(length: float) -> str:
        return span_text(instance, length) if length else "none"

    mileage = {"Mileage": distance_text(instance, plan.distance)}
    cost = {} if plan.cost is None else {"Cost": cost_text(plan.cost)}
    first, second = (cost, mileage) if is_by_cost(plan) else (mileage, cost)
    return {
        **first,
        **on_time_figures(plan, expected if plan.expected_on_time is None else rate_of(plan)),
        **({"Left out": counted(len(plan.unserved), "stop")} if plan.unserved else {}),
        **second,
        "Vehicles": f"{plan.vehicles:,}",
        paid_title(instance): span(plan.paid_time),
        "Waiting": span(plan.waiting),
        "Worst lateness": span(plan.worst_lateness),
    }
