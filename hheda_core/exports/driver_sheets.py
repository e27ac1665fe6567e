"""A plan as one HTML file that prints a page for each vehicle."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple
from urllib.parse import quote

from hheda_core import wording
from hheda_core.analysis import duty_text, forecast_text
from hheda_core.analysis.changes import LOCKED, UNCHANGED, changes_of
from hheda_core.analysis.forecast import Forecast
from hheda_core.analysis.timetable import Call, Pause, Schedule, schedules_of
from hheda_core.analysis.unserved import reasons
from hheda_core.exports.printing import printed
from hheda_core.inputs.kinds import STOPS
from hheda_core.inputs.tables.suggesting import could_name
from hheda_core.inputs.tables.words import says
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.solvers.run import Run
from hheda_core.views.provenance import RULE_TEXTS, estimates_text, paid_title, travel_text

_NAVIGATION = "https://www.google.com/maps/dir/?api=1&destination="
_ADDRESS = ("address", "street", "house", "postcode", "town")
_SELF_EVIDENT = r"(?:tele)?phone(?: (?:no|number))?|tel|telefon|mobile|notes?|comments?|remarks?"
_LETTERS_IN_A_LINE = 105
_DENSITIES = ((58, ""), (70, "dense"), (104, "denser"))
"""The most lines that a page holds in each."""


class Link(NamedTuple):
    address: str
    text: str


def write_driver_sheets(run: Run, plan: Plan, forecast: Forecast) -> bytes:
    instance, problem = run.instance, run.problem
    of_the_day: dict[str, Callable[..., object]] = {
        "time": wording.time_text,
        "span": wording.span_text,
        "load": wording.load_text,
        "window": wording.window_text,
        "one_window": wording.one_window_text,
        "distance": wording.distance_text,
        "amounts": duty_text.amounts,
        "loads": duty_text.loads_text,
        "stop_loads": duty_text.stop_loads,
        "pause": duty_text.pause_text,
        "ending": duty_text.ending_text,
        "aboard": duty_text.aboard_text,
        "about": _about,
        "link": _link,
        "alerts": _alerts,
        "density": _density,
    }
    changes = (
        changes_of(problem, run.baseline, plan) if run.baseline and run.baseline.source else []
    )
    return printed(
        "driver_sheets",
        run,
        plan,
        title="Driver sheets",
        schedules=schedules_of(problem, plan, forecast),
        left_out=reasons(problem, plan),
        footnote=(
            f"{run.options.rules.capitalize()} rules: {RULE_TEXTS[run.options.rules]}; "
            f"{travel_text(instance)}."
        ),
        risks=(
            f"At risk: {forecast_text.RISK_TEXT}, assuming "
            f"{forecast_text.delays_text(forecast.delays)}."
        ),
        changes={change.vehicle: change for change in changes},
        unchanged=(LOCKED, UNCHANGED),
        stops=duty_text.stops_text,
        trip=_trip,
        paid=paid_title(instance),
        counted=wording.counted,
        **{name: partial(text, instance) for name, text in of_the_day.items()},
    )


def _about(instance: Instance, stop: int) -> list[str]:
    """The address and phone, which need no heading, and then whatever else the list says."""
    bare, headed = list[str](), list[str]()
    for heading, text in duty_text.carried(instance, stop).items():
        is_bare = says(heading, _SELF_EVIDENT) or could_name(STOPS, heading, *_ADDRESS)
        if text != instance.names[stop]:
            (bare if is_bare else headed).append(text if is_bare else f"{heading}: {text}")
    needs = wording.listed(instance.needs_of(stop))
    return [*bare, *headed, *[f"needs {needs}"] * bool(needs)]


def _link(instance: Instance, stop: int) -> Link | None:
    """It is followed only when a driver taps it. On paper its text can be typed in."""
    if instance.geographic and instance.coordinates is not None:
        lon, lat = instance.coordinates[stop]
        place, text = f"{lat:.6f},{lon:.6f}", f"{lat:.5f},\u00a0{lon:.5f}"
    else:
        parts = duty_text.carried(instance, stop).items()
        place = ", ".join(t for name, t in parts if could_name(STOPS, name, *_ADDRESS))
        text = "Navigate"
    return Link(_NAVIGATION + quote(place, safe=""), text) if place else None


def _alerts(instance: Instance, schedule: Schedule, call: Call) -> Iterator[str]:
    if instance.must_be_on_time[call.customer]:
        yield duty_text.standing(instance, call.customer)
    if call.late or call.early:
        yield f"{wording.span_text(instance, call.late or call.early)} {call.status}"
    elif call.wait >= 0.5:
        yield f"wait {wording.span_text(instance, call.wait)}"
    if schedule.is_at_risk(call):
        yield f"at risk: {forecast_text.least_text(schedule.etas[call.customer].kept)}"
    if len(windows := instance.windows(call.customer)) > 1:
        others = (one for one in windows if one != (call.opens, call.closes))
        yield f"also open {wording.listed([wording.one_window_text(instance, *w) for w in others])}"


def _trip(schedule: Schedule, reload: Pause) -> str:
    """The stops that a reload loads for."""
    later = (other.after for other in schedule.reloads if other.after > reload.after)
    first, last = reload.after + 1, next(later, len(schedule.calls))
    return f"stop\u00a0{first}" if first == last else f"stops\u00a0{first}\u00a0to\u00a0{last}"


def _density(instance: Instance, schedule: Schedule) -> str:
    """The class that sets a sheet smaller, where that makes it fit one page."""
    lines = 1.5 * len(schedule.pauses) + bool(estimates_text(instance))
    for call in schedule.calls:
        stop, said = call.customer, [*_alerts(instance, schedule, call)]
        under = sum(len(text) + 3 for text in (*said, *_about(instance, stop))) + 20
        room = 56 - 18 * len(instance.more_loads)
        lines += math.ceil((len(instance.label(stop)) or 1) / max(room, 22))
        lines += math.ceil(under / _LETTERS_IN_A_LINE)
    return next((name for most, name in _DENSITIES if lines <= most), "")
