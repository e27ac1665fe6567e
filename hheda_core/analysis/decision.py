"""Reading a front for a decision. It runs from the shortest or cheapest to the most punctual."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hheda_core.kernels.scoring import trace_of
from hheda_core.model.arrays import Flags
from hheda_core.model.instance import Instance
from hheda_core.model.plan import (
    SAME_DISTANCE,
    Plan,
    is_by_cost,
    price_of,
    punctuality_of,
    rate_of,
    reaches,
)
from hheda_core.model.problem import Problem
from hheda_core.wording import (
    counted,
    listed,
    percent_text,
    price_text,
    punctuality_text,
    rate_text,
    shown_cost,
    shown_distance,
    shown_percent,
    span_text,
)


def at_least_as_punctual(front: Sequence[Plan], percent: float) -> Plan | None:
    """A rate that is shown as `percent` counts too."""

    def meets(plan: Plan) -> bool:
        return reaches(max(rate_of(plan), shown_percent(rate_of(plan)) / 100), percent)

    return next(filter(meets, front), None)


def within_budget(front: Sequence[Plan], budget: float) -> Plan | None:
    """A mileage or cost that is shown as `budget` counts too."""

    def keeps(plan: Plan) -> bool:
        price, shown = price_of(plan), shown_cost if is_by_cost(plan) else shown_distance
        return min(price, shown(price)) <= budget * (1 + SAME_DISTANCE)

    return next(filter(keeps, reversed(front)), None)


def rival_of(front: Sequence[Plan], on_time: float) -> Plan | None:
    """The shortest or cheapest plan with at least so many stops on time."""
    return next((plan for plan in front if punctuality_of(plan) >= on_time), None)


def knee(front: Sequence[Plan]) -> Plan:
    """The plan farthest below the line between the two ends; with none below it, the last."""
    first, last = front[0], front[-1]
    if len(front) < 3:
        return last
    slope = (price_of(last) - price_of(first)) / (punctuality_of(last) - punctuality_of(first))

    def height(plan: Plan) -> float:
        return price_of(plan) - slope * punctuality_of(plan)

    best = min(front[1:-1], key=height)
    return best if height(best) < height(first) else last


@dataclass(frozen=True)
class Costs:
    """What a plan costs in all, with a price on each stop that it misses."""

    per_distance: float = 0.0
    per_vehicle: float = 0.0
    per_miss: float = 0.0
    per_time: float = 0.0
    """For each of the day's own units."""
    as_scored: bool = False
    """Whether the plan's own cost counts too."""

    def of(self, plan: Plan) -> float:
        return (
            (plan.cost or 0.0) * self.as_scored
            + self.per_distance * plan.distance
            + self.per_vehicle * plan.vehicles
            + self.per_time * plan.paid_time
            + self.per_miss * (plan.customers - punctuality_of(plan))
        )

    def cheapest(self, front: Sequence[Plan]) -> Plan:
        return min(reversed(front), key=self.of)


def price_sentence(instance: Instance, front: Sequence[Plan], plan: Plan, start: float = 0) -> str:
    """What a plan's punctuality costs, and what the rest would. The front may `start` above 0%."""
    first, best, by_cost = front[0], front[-1], is_by_cost(plan)
    rate = punctuality_text(plan)
    least, is_first = "cheapest" if by_cost else "shortest", price_of(plan) <= price_of(first)
    if not reaches(rate_of(first), start):
        return f"This is the most punctual plan found, at {rate}{_work(instance, plan)}."
    if start == 100:
        return f"This is the {least} plan with every stop on time{_work(instance, plan)}."
    least += f" plan from {start:g}% up" if start else " plan"
    if is_first:
        text = f"This is the {least}, at {rate}{_work(instance, plan)}"
    else:
        text = (
            f"{rate} costs {_amount(instance, plan, first)} more than the {least}"
            f"{_further_work(instance, plan, first)}"
        )
    if punctuality_of(plan) >= punctuality_of(best):
        if punctuality_of(plan) < plan.customers:
            return f"{text}; no plan found is more punctual."
        return f"{text}: punctuality costs nothing here." if is_first and not start else f"{text}."
    count = best.on_time - plan.on_time
    if best.expected_on_time is not None:
        rest = f"{rate_text(best)}, the most found,"
    elif best.on_time < best.customers:
        rest = f"another {counted(count, 'stop') if count > 1 else 'stop'}, the most found,"
    else:
        rest = "the last stop" if count == 1 else f"the last {count:,} stops"
    extra = price_of(best) - price_of(plan)
    more = f"{price_text(instance, extra, by_cost)} more" if extra > 0 else "nothing"
    return f"{text}; {rest} would cost {more}{_further_work(instance, best, plan, False)}."


def saving_sentence(instance: Instance, front: Sequence[Plan], plan: Plan) -> str:
    """What the front offers against a plan that is not on it."""
    rival, by_cost = rival_of(front, punctuality_of(plan)), is_by_cost(plan)
    if rival is None:
        return "No plan of the curve is as punctual as this one."
    if len(rival.unserved) > len(plan.unserved):
        return "It leaves out fewer stops than the plans of the curve."
    if len(rival.unserved) < len(plan.unserved):
        return "It leaves out more stops than the plans of the curve."
    if price_of(rival) >= price_of(plan) * (1 - SAME_DISTANCE):
        return f"No plan of the curve is {'cheaper' if by_cost else 'shorter'} at this punctuality."
    saved = price_text(instance, price_of(plan) - price_of(rival), by_cost)
    share = percent_text(1 - price_of(rival) / price_of(plan))
    return (
        f"The curve saves {saved} ({share}) with a plan that is "
        f"{punctuality_text(rival)}{_further_work(instance, rival, plan, False)}."
    )


def _amount(instance: Instance, plan: Plan, base: Plan) -> str:
    extra = price_text(instance, price_of(plan) - price_of(base), is_by_cost(plan))
    if not price_of(base):
        return extra
    share = price_of(plan) / price_of(base) - 1
    return f"{extra} ({'under 0.1%' if share < 0.0005 else percent_text(share)})"


def _work(instance: Instance, plan: Plan) -> str:
    paid, waiting = (_hours(instance, span) for span in (plan.paid_time, plan.waiting))
    hours = [f"{paid} paid{f' ({waiting} waiting)' * bool(waiting)}"] * bool(paid)
    return f", with {listed([counted(plan.vehicles, 'vehicle'), *hours])}"


def _further_work(instance: Instance, plan: Plan, base: Plan, with_waiting: bool = True) -> str:
    """Only what differs."""

    def change(span: float, what: str) -> str:
        amount = _hours(instance, abs(span))
        return amount and f"{amount} {'more' if span > 0 else 'less'} {what}"

    more = plan.vehicles - base.vehicles
    vehicles = f"{counted(abs(more), 'vehicle')} {'more' if more > 0 else 'fewer'}" * bool(more)
    paid = change(plan.paid_time - base.paid_time, "paid time")
    waiting = change(plan.waiting - base.waiting, "waiting") * with_waiting
    changes = listed(list(filter(None, [vehicles, paid, waiting])))
    return changes and f", with {changes}"


def _hours(instance: Instance, span: float) -> str:
    """Empty when it is too short to show."""
    if instance.clock and span >= 60:
        return f"{span / 60:,.1f} h"
    return span_text(instance, span) if span >= (0.5 if instance.clock else 0.05) else ""


def missed_stops(problem: Problem, plans: Sequence[Plan]) -> Flags:
    """[plan, stop]: whether the plan misses that stop's window, or leaves it out."""
    size = problem.instance.size
    missed = np.ones((len(plans), len(problem.instance.ids)), np.bool_)
    for plan, row in zip(plans, missed, strict=True):
        tour, trace = trace_of(problem, plan)
        stops, firsts = np.unique(tour, return_index=True)  # an open end repeats the last stop
        row[stops] = ~trace["on_time"][firsts]
    missed[:, 0] = False
    return missed[:, : size + 1]
