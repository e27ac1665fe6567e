"""Where a plan breaks a limit, in words."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, compress

from hheda_core.analysis.timetable import Call, Schedule, schedules_of
from hheda_core.kernels.fleet.judge import exceeded
from hheda_core.kernels.fleet.scoring import FleetScorer, usages
from hheda_core.kernels.problem_data import at_most
from hheda_core.model.fleet import LIMITS
from hheda_core.model.plan import Plan, departures_of
from hheda_core.model.problem import Problem
from hheda_core.wording import amount_text, counted, listed, load_text, span_text, time_text


def broken_limits(problem: Problem, plan: Plan) -> list[str]:
    """By vehicle and stop."""
    held, checks = problem.without_default_cap, (_overloads, _too_late, _beyond_its_type)
    faults = [
        f"{schedule.vehicle.label} {fault}."
        for schedule, over in zip(schedules_of(held, plan), _over_limits(held, plan), strict=True)
        for fault in chain(*(check(problem, schedule) for check in checks), over)
    ]
    if problem.fleet.size is not None and plan.vehicles > problem.fleet.size:
        used = counted(plan.vehicles, "vehicle")
        faults.append(f"The plan uses {used}, and the limit is {problem.fleet.size}.")
    return faults


def _over_limits(problem: Problem, plan: Plan) -> list[list[str]]:
    """For each duty."""
    if not problem.fleet.is_listed:
        return [[]] * plan.vehicles
    scorer, text = FleetScorer(problem), partial(amount_text, problem.instance)
    driven = scorer.drive(plan.duties, departures_of(plan))[0]
    return [
        [
            f"{limit.does} {text(limit, amount)}, over its {limit.called} of "
            f"{text(limit, getattr(problem.fleet.type_of(duty.vehicle), limit.name))}"
            for limit, amount in compress(zip(LIMITS, used, strict=True), exceeded(kind, used))
        ]
        for duty, kind, used in zip(
            plan.duties, scorer.data.kinds[driven["kind"]], usages(driven), strict=True
        )
    ]


def _overloads(problem: Problem, schedule: Schedule) -> Iterator[str]:
    instance, vehicle = problem.instance, problem.fleet.type_of(schedule.vehicle)
    legs = [(schedule.start, schedule.start_loads)]
    for event in schedule.events:
        if isinstance(event, Call):
            legs.append((event.customer, schedule.aboard[event.position - 1]))
        elif event.kind == "reload":
            legs.append((event.place, event.loads))
    for kind in range(len(instance.load_units)):
        most = at_most(vehicle.holds(kind))
        if over := next(((stop, on[kind]) for stop, on in legs if on[kind] > most), None):
            yield (
                f"leaves {instance.label(over[0])} with a load of "
                f"{load_text(instance, over[1], kind)}, over its capacity of "
                f"{load_text(instance, vehicle.holds(kind), kind)}"
            )


def _too_late(problem: Problem, schedule: Schedule) -> Iterator[str]:
    instance, vehicle = problem.instance, problem.fleet.type_of(schedule.vehicle)
    stands = [event for event in schedule.events if event[0] != "break" or isinstance(event, Call)]
    for event, in_limits in zip(stands, schedule.in_limits, strict=False):
        if in_limits:
            continue
        if isinstance(event, Call):
            must = instance.must_be_on_time[event.customer]
            yield (
                f"is {span_text(instance, event.late or event.early)} {event.status} at "
                f"{instance.label(event.customer)}, "
                + ("which must be on time" if must else "past the cap on lateness")
            )
        else:
            yield (
                f"comes to reload at {time_text(instance, event.arrival)}, after "
                f"{instance.label(event.place)} closes at "
                f"{time_text(instance, instance.closes[event.place])}"
            )
    if not schedule.in_limits[-1]:
        end = schedule.end
        is_closed = end is not None and instance.closes[end] == vehicle.shift_end
        yield (
            f"{'is done at' if end is None else 'is back from'} "
            f"{instance.label(schedule.calls[-1].customer)} at "
            f"{time_text(instance, schedule.returns)}, after "
            f"{f'{instance.label(end or 0)} closes' if is_closed else 'its shift ends'} at "
            f"{time_text(instance, vehicle.shift_end)}"
        )


def _beyond_its_type(problem: Problem, schedule: Schedule) -> Iterator[str]:
    instance, vehicle = problem.instance, problem.fleet.type_of(schedule.vehicle)
    if not problem.fleet.is_listed:
        return
    for call in schedule.calls:
        if lacking := problem.fleet.lacks(schedule.vehicle, instance.needs_of(call.customer)):
            yield f"lacks what {instance.label(call.customer)} needs: {listed(lacking)}"
    if schedule.reloads and vehicle.reload_time is None:
        yield "reloads, and the fleet gives it no time to reload"
    if at_most(schedule.leaves) < vehicle.shift_start:
        yield f"leaves before its shift starts at {time_text(instance, vehicle.shift_start)}"
    if vehicle.rest:
        latest = vehicle.rest.latest
        begins = [pause.start for pause in schedule.pauses if pause.kind == "break"]
        is_due = at_most(schedule.leaves) < latest
        if min(begins, default=schedule.returns if is_due else 0) > at_most(latest):
            yield f"has not begun its break by {time_text(instance, latest)}"
