"""A plan as one HTML file that prints a page for each vehicle."""

from functools import partial
from pathlib import Path

import jinja2

from hheda_core import wording
from hheda_core.analysis.timetable import schedules_of
from hheda_core.model.plan import Plan
from hheda_core.provenance import RULE_TEXTS, travel_text
from hheda_core.solvers.run import Run


def write_driver_sheets(run: Run, plan: Plan) -> bytes:
    instance = run.instance
    source = Path(__file__).with_suffix(".html").read_text("utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        source
    )
    return template.render(
        instance=instance,
        schedules=schedules_of(run.problem, plan),
        footnote=(
            f"{run.options.rules.capitalize()} rules: {RULE_TEXTS[run.options.rules]}; "
            f"{travel_text(instance)}."
        ),
        counted=wording.counted,
        time=partial(wording.time_text, instance),
        span=partial(wording.span_text, instance),
        load=partial(wording.load_text, instance),
        window=partial(wording.window_text, instance),
        distance=partial(wording.distance_text, instance),
    ).encode()
