"""One line each on what a result rests on. Pages, sheets and the command line all print these."""

import math
from collections import defaultdict
from collections.abc import Iterator

from hheda_core.analysis.forecast_text import delays_text
from hheda_core.analysis.lateness import past_cap
from hheda_core.limits import MAX_NUMBER
from hheda_core.model.baseline import Baseline
from hheda_core.model.doors import doors_of
from hheda_core.model.fleet import LIMITS, Rates, VehicleType
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, is_by_cost, rate_of
from hheda_core.model.problem import DEFAULT_MAX_LATE, Limit, Problem
from hheda_core.model.travel import Estimate, Euclidean, PlaneAtSpeed
from hheda_core.solvers.run import Run
from hheda_core.wording import (
    amount_text,
    cost_text,
    counted,
    date_text,
    distance_text,
    listed,
    load_text,
    on_time_words,
    percent_text,
    plain_number,
    span_text,
    time_text,
)

EXAMPLE_RATES = Rates(per_vehicle=60.0, per_distance=0.35, per_hour=24.0)
"""A van and its driver, in euros or the like. Whatever is costed at them says so."""
_KINDS_NAMED = 8
ESTIMATED = "Distances and times are estimates from straight lines, and real ones are often longer."
GET_MAP = "Get the map for these stops"
RULE_TEXTS = {
    "planner": "an early vehicle waits, and all are back before the depot closes",
    "paper": "nobody waits, so early is not on time either, and the depot never closes",
}


def travel_text(instance: Instance) -> str:
    return ", ".join(filter(None, [roads_text(instance), traffic_text(instance)]))


def traffic_text(instance: Instance) -> str:
    if not instance.traffic:
        return ""
    most = max(period.factor for period in instance.traffic)
    return f"rush hours of up to × {plain_number(most)}" if most > 1 else "some faster hours"


def periods_text(instance: Instance) -> str:
    periods = [
        f"{time_text(instance, start)}–{time_text(instance, end)} × {plain_number(factor)}"
        for start, end, factor in instance.traffic
    ]
    return listed(periods, 12)


def roads_text(instance: Instance) -> str:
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
    if on := travel.streets:
        return (
            f"on the streets of {on.name}, assuming {plain_number(on.pace)} × a car's time and "
            f"{plain_number(on.parking)} min to park"
        )
    if travel.speed:
        return f"distances from your road table, driven at {travel.speed:g} km/h"
    source = {"file": "the file", "tables": "your road tables", "osrm": "the road server"}
    return f"distances and times from {source[travel.source]}"


def estimates_text(instance: Instance) -> str:
    """For paper, where there is nothing to press. Empty for a day that is not on estimates."""
    mend = f"To plan on real streets, press {GET_MAP} in hheda."
    return f"{ESTIMATED} {mend}" * isinstance(instance.travel, Estimate)


def fleet_text(instance: Instance) -> str:
    """Of a day that lists its vehicles."""
    types = [kind for kind in instance.fleet if kind.count]
    text = f"a fleet of {sum(kind.count for kind in types):,}"
    if not (types and all(kind.name for kind in types)):
        return text
    names = [f"{kind.count:,} × {kind.name}" if kind.count > 1 else kind.name for kind in types]
    return f"{text} ({listed(names, 4)})"


def vehicle_lines(instance: Instance) -> list[str]:
    """What limits each row of a fleet."""
    kinds = enumerate(instance.fleet[:_KINDS_NAMED], 1)
    lines = [(kind.name or f"Row {row}", list(_limits_of(instance, kind))) for row, kind in kinds]
    return [f"{name}: {', '.join(limits)}." for name, limits in lines if limits]


def _limits_of(instance: Instance, kind: VehicleType) -> Iterator[str]:
    if holds := [load_text(instance, n, at) for at, n in enumerate(kind.capacity) if n < math.inf]:
        yield f"holds {listed(holds)}"
    if kind.start:
        yield f"from {instance.label(kind.start)}"
    if kind.shift_end < math.inf:
        yield f"{time_text(instance, kind.shift_start)}–{time_text(instance, kind.shift_end)}"
    for limit, most in zip(LIMITS, kind.limits, strict=True):
        if most < math.inf:
            yield f"at most {amount_text(instance, limit, most)}" + " of driving" * (
                "driving" in limit.name
            )
    if kind.rest:
        yield f"a break of {span_text(instance, kind.rest.length)}"
    if kind.spells:
        rest, *spells = (span_text(instance, min(span, MAX_NUMBER)) for span in kind.spells)
        work = zip(spells, ("driving", "work"), kind.spells[1:], strict=True)
        after = " or ".join(f"{text} of {what}" for text, what, most in work if most < math.inf)
        yield f"a break of {rest} after {after}"
    if kind.min_paid:
        yield f"paid at least {span_text(instance, kind.min_paid)}"
    if kind.reload_time is not None:
        yield f"reloads in {span_text(instance, kind.reload_time)}"
    yield from kind.skills


def capacity_text(instance: Instance) -> str:
    """Or the fleet, where one is listed."""
    if instance.fleet:
        return fleet_text(instance)
    if math.isinf(instance.capacity):
        return "no capacity limit"
    return f"capacity {load_text(instance, instance.capacity)}"


def instance_text(instance: Instance) -> str:
    depots = [f"{len(instance.depots)} depots"] if len(instance.depots) > 1 else []
    stops = counted(instance.size, "stop")
    if shared := sum(len(orders) - 1 for orders in doors_of(instance)):
        stops += f" at {counted(instance.size - shared, 'door')}"
    parts = stops, *depots, capacity_text(instance), travel_text(instance)
    return ", ".join(parts)


def limit_text(instance: Instance, limit: Limit, at_most: str = "at most") -> str:
    if limit.kind == "vehicles":
        return f"{at_most} {counted(int(limit.value), 'vehicle')}"
    if limit.kind == "lateness":
        return f"{at_most} {span_text(instance, limit.value)} late"
    if limit.kind == "duty":
        return f"days of {at_most} {span_text(instance, limit.value)}"
    return f"{counted(int(limit.value), 'stop')} that must be on time"


def limits_text(problem: Problem) -> str:
    rules = problem.rules
    count = len(rules.eased) * rules.gives_way
    eased = f" except at {counted(count, 'stop')}" * bool(count)
    limits = (
        limit_text(problem.instance, limit) + eased * (limit.kind == "lateness")
        for limit in problem.limits
    )
    leeway = ["stops may be left out"] * rules.allow_unserved
    leeway += ["each order a visit of its own"] * (not rules.one_visit)
    return ", ".join([f"{rules.name} rules", *limits, *leeway])


def cap_text(run: Run) -> str:
    """Where the default cap on lateness gave way, the latest stop first. Otherwise empty."""
    instance, late = run.instance, past_cap(run.problem, run.plans) if run.eased else {}
    if not late:
        return ""
    up_to = "up to " * (len(run.plans) > 1)
    stops = [
        f"{instance.label(stop)} is {up_to}{span_text(instance, late[stop])} late"
        for stop in sorted(late, key=lambda stop: -late[stop])
    ]
    cap, count = span_text(instance, DEFAULT_MAX_LATE), counted(len(late), "stop")
    if not (run.was_searched or run.baseline):
        return f"This plan is more than {cap} late at {count}: {listed(stops)}."
    return f"The cap of {cap} on lateness gave way at {count}: {listed(stops)}."


def rates_text(problem: Problem) -> str:
    """Of a problem that has some."""
    rates, *others = {kind.rates for kind in problem.fleet.types}
    return "the fleet's rates" if others else rate_text_of(problem, rates)


def each_rate_text(problem: Problem) -> str:
    names = defaultdict[Rates, list[str]](list)
    for row, kind in enumerate(problem.fleet.types, 1):
        names[kind.rates].append(kind.name or f"row {row}")
    if len(names) == 1:
        return rates_text(problem)
    each = [f"{listed(some, 3)} {rate_text_of(problem, rates)}" for rates, some in names.items()]
    return "; ".join(each[:_KINDS_NAMED]) + "; and more" * (len(each) > _KINDS_NAMED)


def rate_text_of(problem: Problem, rates: Rates) -> str:
    units = "a vehicle", f"a {problem.instance.distance_unit or 'unit of distance'}", "an hour"
    pairs = zip(rates, units, strict=True)
    text = listed([f"{plain_number(rate)} {unit}" for rate, unit in pairs if rate]) or "nothing"
    return "example rates of " * (rates == EXAMPLE_RATES and not problem.fleet.is_listed) + text


def objective_text(problem: Problem) -> str:
    """Empty without rates, where mileage goes without saying."""
    if not problem.fleet.has_rates:
        return ""
    return f"{'by cost' if problem.by_cost else 'by mileage, costed'} at {rates_text(problem)}"


def terms_text(problem: Problem) -> str:
    delays = problem.delays and f"allowing for {delays_text(problem.delays)}"
    return ", ".join(filter(None, [limits_text(problem), objective_text(problem), delays]))


def baseline_text(baseline: Baseline | None, instance: Instance | None) -> str:
    """Empty where no vehicle is set apart."""
    groups = {"locked": baseline.locked, "off the road": baseline.off_road} if baseline else {}
    parts = [
        f"{listed([route.vehicle.label for route in routes], 4)} {what}"
        for what, routes in groups.items()
        if routes
    ]
    if baseline and baseline.now and instance:
        who = "no other vehicle" if baseline.locked else "no vehicle"
        parts.append(f"{who} leaving before {time_text(instance, baseline.now)}")
    return ", ".join(parts)


def day_title(instance: Instance, name: str = "") -> str:
    return ", ".join(filter(None, [name or instance.name, date_text(instance.date, short=True)]))


def search_text(run: Run) -> str:
    problem = run.problem
    if not (run.was_searched or run.baseline):
        held = problem.without_default_cap if run.eased else problem
        return f"A plan from a file, {terms_text(held)}"
    limits = ", ".join(
        filter(None, [terms_text(problem), baseline_text(run.baseline, run.instance)])
    )
    source = f", from a curve of {run.started_from}" if run.started_from else ""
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


def duties_text(instance: Instance, plan: Plan) -> str:
    """The shortest and the longest."""
    unit = instance.hour if instance.clock else 1
    ends = (f"{span / unit:,.1f}" for span in (plan.shortest_duty, plan.longest_duty))
    return "–".join(dict.fromkeys(ends)) + " h" * instance.clock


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
        "Duties": duties_text(instance, plan),
        paid_title(instance): span(plan.paid_time),
        "Waiting": span(plan.waiting),
        "Worst lateness": span(plan.worst_lateness),
    }
