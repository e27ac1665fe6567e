"""Where a plan breaks a limit, in words."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain

from hheda_core.analysis.timetable import Call, Schedule, schedules_of
from hheda_core.kernels.problem_data import at_most
from hheda_core.model.fleet import LIMITS
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem
from hheda_core.wording import amount_text, counted, listed, load_text, span_text, time_text


def broken_limits(problem: Problem, plan: Plan) -> list[str]:
    """By vehicle and stop."""
    held, checks = (
        problem.without_default_cap,
        (_overloads, _too_late, _beyond_its_type, _over_limits),
    )
    faults = [
        f"{schedule.vehicle.label} {fault}."
        for schedule in schedules_of(held, plan)
        for fault in chain(*(check(problem, schedule) for check in checks))
    ]
    if problem.fleet.size is not None and plan.vehicles > problem.fleet.size:
        used = counted(plan.vehicles, "vehicle")
        faults.append(f"The plan uses {used}, and the limit is {problem.fleet.size}.")
    return faults


def _over_limits(problem: Problem, schedule: Schedule) -> Iterator[str]:
    limits, text = (
        problem.fleet.type_of(schedule.vehicle).limits,
        partial(amount_text, problem.instance),
    )
    for limit, used, most in zip(LIMITS, schedule.used, limits, strict=True):
        if used > at_most(most):
            does = f"{limit.does} {text(limit, used)}"
            yield f"{does}, over its {limit.called} of {text(limit, most)}"


def _overloads(problem: Problem, schedule: Schedule) -> Iterator[str]:
    instance, vehicle = problem.instance, problem.fleet.type_of(schedule.vehicle)
    legs = [(schedule.start, schedule.start_loads)]
    for event in schedule.events:
        if isinstance(event, Call):
            del legs[len(legs) - (event.customer in schedule.joining) :]  # it has not left yet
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
    for call in schedule.calls:
        if lacking := problem.fleet.lacks(schedule.vehicle, instance.needs_of(call.customer)):
            yield f"lacks what {instance.label(call.customer)} needs: {listed(lacking)}"
    if schedule.reloads and vehicle.reload_time is None:
        yield "reloads, and the fleet gives it no time to reload"
    if at_most(schedule.leaves) < vehicle.shift_start:
        start = "the re-plan" if vehicle.shift_start == problem.fleet.now else "its shift starts"
        yield f"leaves before {start} at {time_text(instance, vehicle.shift_start)}"
    most = vehicle.spells.working if vehicle.spells else math.inf
    for event in schedule.events:
        span = event.departure - event.start
        is_own = (
            event.customer not in schedule.joining
            if isinstance(event, Call)
            else event.kind != "break"
        )
        if span > at_most(most) and is_own:
            where = instance.label(event.customer if isinstance(event, Call) else event.place)
            yield (
                f"works for {span_text(instance, span)} at {where}, and needs a break after "
                f"{span_text(instance, most)}"
            )
    if vehicle.rest:
        latest = vehicle.rest.latest
        begins = [
            one.start for one in schedule.breaks if at_most(one.start) >= vehicle.rest.earliest
        ]
        is_due = at_most(schedule.leaves) < latest and schedule.returns > at_most(latest)
        if min(begins) > at_most(latest) if schedule.has_timed_break else is_due:
            yield f"has not begun its break by {time_text(instance, latest)}"
