"""A plan's lists for the warehouse and for the office, to print or as CSV."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from hheda_core import wording
from hheda_core.analysis import duty_text, forecast_text
from hheda_core.analysis.forecast import Forecast
from hheda_core.analysis.timetable import ON_TIME, Call, Schedule, schedules_of
from hheda_core.exports.printing import printed
from hheda_core.exports.tables import for_spreadsheets
from hheda_core.inputs.plans.visits import LEFT_OUT
from hheda_core.inputs.tables.grid import write_csv
from hheda_core.inputs.tables.words import mentions
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.solvers.run import Run

Row = dict[str, str]
_PHONE = r"\b(?:\w*phone|tel|telefo\w+|mobile?|handy|cell)\b|电话|手机|телефон"


class Listing(NamedTuple):
    """One page."""

    title: str
    text: str
    rows: list[Row]


def loading_list(run: Run, plan: Plan, _forecast: Forecast) -> list[Listing]:
    """A page for each trip with something to deliver, in the order in which they leave."""
    trips = [one for s in schedules_of(run.problem, plan) for one in _trips(run.instance, s)]
    return [listing for _, listing in sorted(trips, key=lambda trip: trip[0]) if listing.rows]


def _trips(instance: Instance, schedule: Schedule) -> Iterator[tuple[float, Listing]]:
    starts = [(0, schedule.leaves, schedule.start_loads)]
    starts += [(reload.after, reload.departure, reload.loads) for reload in schedule.reloads]
    ends = pairwise([*(first for first, _, _ in starts), len(schedule.calls)])
    has_goods = bool(instance.loads()[0].any())
    for trip, ((_, leaves, loads), (first, beyond)) in enumerate(zip(starts, ends, strict=True), 1):
        rows = list[Row]()
        for call in reversed(schedule.calls[first:beyond]):
            goods = duty_text.amounts(instance, duty_text.stop_loads(instance, call.customer)[0])
            row = {
                "Stop": str(call.position),
                "Customer": _customer(instance, call.customer),
                "Order": call.id,
                "Deliver": ", ".join(goods),
                "Needs": wording.listed(instance.needs_of(call.customer)),
            }
            rows += [row] * (bool(goods) or not has_goods)
        title = schedule.vehicle.label + f", trip {trip}" * bool(schedule.reloads)
        aboard = f" with {duty_text.loads_text(instance, loads)}" * has_goods
        text = f"Leaves at {wording.time_text(instance, leaves)}{aboard}. Load from the top:"
        yield leaves, Listing(title, f"{text} the last stop goes in first.", rows)


def call_list(run: Run, plan: Plan, forecast: Forecast) -> list[Listing]:
    """A row for each visit that is late, at risk or left out: key accounts first."""
    instance, found = run.instance, list[tuple[bool, bool, float, Row]]()
    for schedule in schedules_of(run.problem, plan, forecast):
        visits = list[list[Call]]()
        for call in schedule.calls:
            visits += [] if call.customer in schedule.joining else [[]]
            visits[-1].append(call)
        for call, *others in visits:
            if call.status != ON_TIME or schedule.is_at_risk(call):
                orders = [call.customer, *(other.customer for other in others)]
                row = _to_call(instance, orders) | _prospect(instance, schedule, call)
                is_key = instance.must_be_on_time[orders].any()
                found.append((not is_key, call.status == ON_TIME, call.closes, row))
    for stop in plan.unserved:
        row = _to_call(instance, [stop]) | {"Status": LEFT_OUT}
        found.append((not instance.must_be_on_time[stop], False, instance.closes[stop], row))
    text = (
        f"At risk is {forecast_text.RISK_TEXT}. Service begins in the likely times on 9 days of "
        f"10, assuming {forecast_text.delays_text(forecast.delays)}."
    )
    rows = [row for *_, row in sorted(found, key=lambda one: one[:3])]
    return [Listing("Customers to call", text, rows)] * bool(rows)


def _to_call(instance: Instance, orders: list[int]) -> Row:
    carried = (pair for order in orders for pair in duty_text.carried(instance, order).items())
    key = max(orders, key=instance.must_be_on_time.item)
    return {
        "Customer": _customer(instance, key),
        "Phone": ", ".join(dict.fromkeys(text for name, text in carried if _is_phone(name))),
        "Orders": ", ".join(instance.ids[order] for order in orders),
        "Window": wording.window_text(instance, key),
    }


def _is_phone(heading: str) -> bool:
    return mentions(heading, _PHONE) and heading != duty_text.AGREED


def _prospect(instance: Instance, schedule: Schedule, call: Call) -> Row:
    eta, off = schedule.etas[call.customer], wording.span_text(instance, call.late or call.early)
    return {
        "Status": forecast_text.AT_RISK if call.status == ON_TIME else f"{off} {call.status}",
        "Likely": forecast_text.served_text(instance, call.customer, eta),
        "Chance": forecast_text.least_text(eta.kept),
        "Vehicle": schedule.vehicle.label,
    }


def _customer(instance: Instance, stop: int) -> str:
    name = instance.names[stop] or instance.accounts[stop] or instance.label(stop)
    return f"{name} ({why})" if (why := duty_text.standing(instance, stop)) else name


LISTS: dict[str, tuple[str, Callable[[Run, Plan, Forecast], list[Listing]]]] = {
    "loading": ("Loading list", loading_list),
    "calls": ("Customers to call", call_list),
}
FORMS = ("html", "csv")


def headings_of(listings: list[Listing]) -> list[str]:
    """Without the columns that are empty throughout."""
    rows = [row for listing in listings for row in listing.rows]
    return [name for name in max(rows, key=len, default={}) if any(row.get(name) for row in rows)]


def write_list(name: str, form: str, run: Run, plan: Plan, forecast: Forecast) -> bytes:
    title, make = LISTS[name]
    headings = headings_of(listings := make(run, plan, forecast))
    if form == "html":
        return printed("lists", run, plan, title=title, listings=listings, headings=headings)
    trips = name == "loading"
    rows = (
        [one.title] * trips + [row.get(heading, "") for heading in headings]
        for one in listings
        for row in one.rows
    )
    return for_spreadsheets(write_csv([["Vehicle"] * trips + (headings or ["Customer"]), *rows]))
