"""A plan as one HTML file that prints a page for each vehicle."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import jinja2

from hheda_core import wording
from hheda_core.analysis import duty_text, outlook_text
from hheda_core.analysis.outlook import Outlook
from hheda_core.analysis.timetable import schedules_of
from hheda_core.analysis.unserved import reasons
from hheda_core.model.plan import Plan
from hheda_core.provenance import RULE_TEXTS, paid_title, travel_text
from hheda_core.solvers.run import Run


def write_driver_sheets(run: Run, plan: Plan, outlook: Outlook) -> bytes:
    instance, problem = run.instance, run.problem
    source = Path(__file__).with_suffix(".html").read_text("utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        source
    )
    of_the_day: dict[str, Callable[..., object]] = {
        "time": wording.time_text,
        "span": wording.span_text,
        "load": wording.load_text,
        "window": wording.window_text,
        "distance": wording.distance_text,
        "amounts": duty_text.amounts,
        "loads": duty_text.loads_text,
        "stop_loads": duty_text.stop_loads,
        "pause": duty_text.pause_text,
        "ending": duty_text.ending_text,
        "aboard": duty_text.aboard_text,
        "carried": duty_text.carried,
    }
    return template.render(
        instance=instance,
        schedules=schedules_of(problem, plan, outlook),
        left_out=reasons(problem, plan),
        footnote=(
            f"{run.options.rules.capitalize()} rules: {RULE_TEXTS[run.options.rules]}; "
            f"{travel_text(instance)}."
        ),
        risks=(
            f"At risk: {outlook_text.RISK_TEXT}, assuming "
            f"{outlook_text.delays_text(outlook.delays)}."
        ),
        chance=outlook_text.least_text,
        paid=paid_title(instance),
        counted=wording.counted,
        **{name: partial(text, instance) for name, text in of_the_day.items()},
    ).encode()
