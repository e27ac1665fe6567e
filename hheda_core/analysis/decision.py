"""Reading a front for a decision. A front runs from the shortest plan to the most punctual."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hheda_core.kernels.scoring import trace_of
from hheda_core.model.arrays import Flags
from hheda_core.model.instance import Instance
from hheda_core.model.plan import SAME_DISTANCE, Duty, Plan, Vehicle
from hheda_core.model.problem import Problem
from hheda_core.wording import counted, distance_text, percent_text, shown_distance, shown_percent


def at_least_as_punctual(front: Sequence[Plan], percent: float) -> Plan | None:
    """A rate that is shown as `percent` counts too."""

    def reaches(plan: Plan) -> bool:
        return max(100 * plan.on_time_rate, shown_percent(plan.on_time_rate)) >= percent - 1e-9

    return next(filter(reaches, front), None)


def within_budget(front: Sequence[Plan], distance: float) -> Plan | None:
    """A mileage that is shown as `distance` counts too."""

    def keeps(plan: Plan) -> bool:
        return min(plan.distance, shown_distance(plan.distance)) <= distance * (1 + SAME_DISTANCE)

    return next(filter(keeps, reversed(front)), None)


def rival_of(front: Sequence[Plan], on_time: int) -> Plan | None:
    """The shortest plan with at least so many stops on time."""
    return next((plan for plan in front if plan.on_time >= on_time), None)


def knee(front: Sequence[Plan]) -> Plan:
    """The plan farthest below the line between the two ends; with none below it, the last."""
    first, last = front[0], front[-1]
    if len(front) < 3:
        return last
    slope = (last.distance - first.distance) / (last.on_time - first.on_time)
    best = min(front[1:-1], key=lambda plan: plan.distance - slope * plan.on_time)
    below = best.distance - first.distance < slope * (best.on_time - first.on_time)
    return best if below else last


@dataclass(frozen=True)
class Costs:
    per_distance: float = 0.0
    per_vehicle: float = 0.0
    per_miss: float = 0.0

    def of(self, plan: Plan) -> float:
        misses = plan.customers - plan.on_time
        return (
            self.per_distance * plan.distance
            + self.per_vehicle * plan.vehicles
            + self.per_miss * misses
        )

    def cheapest(self, front: Sequence[Plan]) -> Plan:
        return min(reversed(front), key=self.of)


def price_sentence(instance: Instance, front: Sequence[Plan], plan: Plan) -> str:
    """What a plan's punctuality costs, and what the rest would."""
    shortest, best = front[0], front[-1]
    rate = f"{percent_text(plan.on_time_rate)} on time"
    if plan.distance > shortest.distance:
        start = (
            f"{rate} costs {_amount(instance, plan.distance, shortest.distance)} more than the "
            "shortest plan"
        )
    else:
        start = f"This is the shortest plan, at {rate}"
    if plan.on_time >= best.on_time:
        if plan.distance <= shortest.distance and plan.on_time == plan.customers:
            return f"{start}: punctuality costs nothing here."
        return (
            f"{start}."
            if plan.on_time == plan.customers
            else f"{start}; no plan found is more punctual."
        )
    count = best.on_time - plan.on_time
    if best.on_time < best.customers:
        rest = f"another {counted(count, 'stop')}, the most found,"
    else:
        rest = "the last stop" if count == 1 else f"the last {count:,} stops"
    extra = best.distance - plan.distance
    return (
        f"{start}; {rest} would cost "
        f"{f'{distance_text(instance, extra)} more' if extra > 0 else 'nothing'}."
    )


def saving_sentence(instance: Instance, front: Sequence[Plan], plan: Plan) -> str:
    """What the front offers against a plan that is not on it."""
    rival = rival_of(front, plan.on_time)
    if rival is None:
        return "No plan of the front is as punctual as this one."
    if rival.distance >= plan.distance * (1 - 1e-9):
        return "No plan of the front is shorter at this punctuality."
    saved = distance_text(instance, plan.distance - rival.distance)
    share = percent_text(1 - rival.distance / plan.distance)
    return (
        f"The front saves {saved} ({share}) with a plan that is "
        f"{percent_text(rival.on_time_rate)} on time."
    )


def _amount(instance: Instance, distance: float, base: float) -> str:
    extra = distance_text(instance, distance - base)
    if not base:
        return extra
    share = distance / base - 1
    return f"{extra} ({'under 0.1%' if share < 0.0005 else percent_text(share)})"


def missed_stops(problem: Problem, plans: Sequence[Plan]) -> Flags:
    """[plan, stop]: whether the plan misses that stop's window."""
    missed = np.zeros((len(plans), problem.instance.size + 1), np.bool_)
    for plan, row in zip(plans, missed, strict=True):
        tour, trace = trace_of(problem, plan)
        row[tour] = ~trace["on_time"] & (tour != 0)
    return missed


def moved(plan: Plan, customer: int, vehicle: int | None, position: int) -> list[Duty]:
    """The duties with one customer elsewhere: with a vehicle of that number, or else a new one."""
    routes = {duty.vehicle: [s for s in duty.visits if s != customer] for duty in plan.duties}
    taker = next((known for known in routes if known.number == vehicle), None)
    taker = taker or Vehicle(max(known.number for known in routes) + 1)
    routes.setdefault(taker, []).insert(position - 1, customer)
    return [Duty(*pair) for pair in routes.items()]
