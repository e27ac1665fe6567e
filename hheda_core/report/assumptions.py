"""All that a report's figures rest on, in words."""

from dataclasses import replace

from hheda_core import wording
from hheda_core.analysis.forecast_text import assumption_text, delays_text
from hheda_core.report.contents import TOO_SMALL, Report
from hheda_core.views import provenance

_RANGES = (
    "A range runs from the least to the most that this search and shorter ones found, each begun "
    f"afresh. A difference is {TOO_SMALL} where the middle of its range is less than the range's "
    "width. So is a window's saving that is less than that width for the step to the nearest level."
)


def assumptions(report: Report) -> list[str]:
    period, run = report.period, report.period.runs[0]
    instance, problem = run.instance, report.problem
    least = "cheapest" if period.by_cost else "shortest"
    in_currency = f", in {instance.currency}" * bool(instance.currency)
    search = provenance.search_text(replace(run, eased=problem.rules.eased))
    seconds = sum(one.search_seconds for one in period.runs) / len(period.runs)
    notes = dict.fromkeys(note for one in period.runs for note in one.instance.notes)
    doubts = dict.fromkeys(text for one in period.runs for text in one.instance.warnings)
    lines = [
        f"A year is {report.working_days:,} working days like the average day here.",
        f"Each level has this search's {least} plans that reach it over all stops together, so a "
        "single day may fall below it. Vehicles are the most that one day uses."
        * (len(period.runs) > 1),
        f"Vehicles: {provenance.capacity_text(instance)}.",
        *provenance.vehicle_lines(instance),
        f"Roads: {provenance.roads_text(instance)}.",
        f"Traffic: {provenance.periods_text(instance) or 'no rush hours'}.",
        f"Costs{in_currency}: {provenance.each_rate_text(problem)}. "
        "Hours run from leaving to ending."
        if period.has_rates
        else "No rates were given, so there are no costs.",
        "Plans were chosen by mileage, and cheaper ones may exist."
        * (period.has_rates and not period.by_cost),
        f"Rules: {provenance.RULE_TEXTS[problem.rules.name]}. {_cap_text(report)}",
        f"Expected on time is the mean of 1,000 random days with {delays_text(period.delays)}. "
        + assumption_text(period.delays),
        f"Search: {search}; {seconds:.1f} s a day"
        f"{', stopped early' * any(one.stopped for one in period.runs)}. "
        "A longer one may find better plans.",
        _RANGES * bool(period.checks),
        *(f"Doubt: {text}" for text in doubts),
        " ".join(n for n in notes if n not in doubts and "not used for planning" not in n),
    ]
    return list(filter(None, lines))


def _cap_text(report: Report) -> str:
    if (cap := report.problem.rules.max_late) is None:
        return "A stop may be late by any amount."
    but = ", but for those named above" * bool(report.period.gave_way)
    return f"No stop is more than {wording.span_text(report.period.first, cap)} late{but}."
