"""What a plan means for drivers: who gets another, and how long their days are."""

from collections.abc import Sequence

from hheda_core.analysis.decision import rival_of
from hheda_core.analysis.usual import Regulars, regulars_in, usual_vehicles
from hheda_core.model.plan import Plan, is_by_cost, price_of, punctuality_of
from hheda_core.solvers.run import Run
from hheda_core.wording import counted, percent_text, price_text, rate_text, span_text

_NOTICEABLE = 0.0005


def drivers_figures(run: Run, plans: Sequence[Plan]) -> list[dict[str, str]]:
    """None for a day without usual drivers."""
    usual, figures = usual_vehicles(run.problem, run.baseline), []
    for plan in plans:
        served, changed = regulars_in(run.instance, usual, plan)
        own = {"Change driver": f"{len(changed):,} of {served:,}"} if usual else {}
        kept = {"Keeping costs": _extra(run, plan, _free_price(run, plan)) or "nothing"}
        figures.append(own | kept if run.without_usual else own)
    return figures


def regulars_of(run: Run, plan: Plan) -> Regulars:
    return regulars_in(run.instance, usual_vehicles(run.problem, run.baseline), plan)


def drivers_text(run: Run, plan: Plan, known: Regulars | None = None) -> str:
    served, changed = known or regulars_of(run, plan)
    if not served:
        return ""
    regulars = counted(served, "customer" if run.baseline else "regular customer")
    text = f"{len(changed):,} of {regulars} change{'s' * (len(changed) == 1)} driver"
    if not run.without_usual:
        return f"{text}."
    extra, kept = _extra(run, plan, _free_price(run, plan)), "the others" if changed else "them"
    return f"{text}. Keeping {kept} costs {f'about {extra}' if extra else 'nothing'}."


def _free_price(run: Run, plan: Plan) -> float:
    level = punctuality_of(plan)
    return min(
        (price for other, price in run.without_usual if other >= level), default=price_of(plan)
    )


def _extra(run: Run, plan: Plan, least: float) -> str:
    if (extra := price_of(plan) - least) <= _NOTICEABLE * least:
        return ""
    share = f" ({percent_text(extra / least)})" if least else ""
    return price_text(run.instance, extra, is_by_cost(plan)) + share


def shorter_day_text(run: Run, before: Plan) -> str:
    """What the run's limit on the longest duty costs, against a plan that breaks it."""
    instance, longest = run.instance, run.problem.longest
    if longest is None or before.longest_duty <= longest or not run.plans:
        return ""
    days = f"at most {span_text(instance, longest)}, not {span_text(instance, before.longest_duty)}"
    if (plan := rival_of(run.plans, punctuality_of(before))) is None:
        return f"With days of {days}, no plan found is {rate_text(before)} on time."
    extra = _extra(run, plan, price_of(before))
    more = plan.vehicles - before.vehicles
    vehicles = f", with {counted(abs(more), 'vehicle')} {'more' if more > 0 else 'fewer'}"
    cost = f"{extra} more" if extra else "no more"
    return f"At {rate_text(before)} on time, days of {days}, cost {cost}{vehicles * bool(more)}."
