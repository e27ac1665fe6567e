"""What a report says of its dearest customers."""

from hheda_core import wording
from hheda_core.report.contents import LEVELS, TOO_SMALL, Record, Report
from hheda_core.report.dearest import Customer, dearest_customers, widened
from hheda_core.report.period import Period
from hheda_core.report.pricing import PRICED, Prices, further_search


def customer_rows(report: Report) -> list[Record]:
    if not (prices := report.prices):
        return [_row(report, one) for one in dearest_customers(report.period, PRICED)]
    records = []
    for saving in prices.savings:
        instance, stop = saving.customer.first_visit(report.period)
        saved, record = prices.saved(saving), _row(report, saving.customer)
        yearly = report.period.in_a_year(saved, report.working_days)
        wider = widened(instance, [stop], prices.wider)
        record["Wider window"] = wording.window_text(wider, stop)
        record[f"Saves {report.days_text}"] = report.price_text(saved) if saved else "none found"
        record["A year"] = report.amount_text(yearly, report.period.by_cost) if saved else ""
        if 0 < saved <= _doubt(report.period, prices):
            record |= {f"Saves {report.days_text}": TOO_SMALL, "A year": ""}
        records.append(record)
    return records


def nobody_text(report: Report) -> str:
    """In place of the dearest customers."""
    if any(any(search.late) for search in report.period.searches):
        return "No customer is late in every search, so none stands out as dear."
    return "No plan is late for anybody."


def pricing_text(report: Report) -> str:
    if not (prices := report.prices):
        searches = len(report.period.searches)
        where = f"each of {searches} searches" if searches > 1 else "one search, and may change"
        return f"These are late most often in {where}. They are not priced."
    further = further_search(report.period.runs[0].options)
    work = f"{further.seconds:g} s" if further.seconds else f"{further.generations} generations"
    return (
        f"At {prices.service:g}% on time, with one customer's window "
        f"{wording.plain_number(prices.wider)} minutes wider at each end. Each saving is "
        f"that of real plans, found in further searches of {work}. It counts from "
        f"{report.price_text(prices.without.price)} {report.days_text}, the least that the same "
        "searches found with every window as it is. Savings cannot be added together."
    )


def _doubt(period: Period, prices: Prices) -> float:
    """How far the searches differ on the step to the next level, in the curve's own prices."""
    other = min(
        (one for one in LEVELS if one != prices.service),
        key=lambda one: abs(one - prices.service),
    )
    ends = period.range_of(other, prices.service) or (0.0, 0.0)
    return (ends[1] - ends[0]) * period.curve.prices.item(0) / (period.as_check.amounts[0] or 1)


def _row(report: Report, customer: Customer) -> Record:
    instance, stop = customer.first_visit(report.period)
    visits = {"Visits": str(sum(map(len, customer.stops.values())))}
    return {
        "Customer": instance.label(stop),
        **(visits if len(report.period.runs) > 1 else {}),
        "Late in plans": f"{100 * customer.share_late:.0f}%",
        "Window": wording.window_text(instance, stop),
    }
