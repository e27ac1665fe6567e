"""The frame of all that is printed of a plan."""

import jinja2

from hheda_core.model.plan import Plan
from hheda_core.solvers.run import Run
from hheda_core.views.provenance import estimates_text
from hheda_core.wording import date_text


def printed(template: str, run: Run, plan: Plan, **values: object) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hheda_core.exports", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    page = environment.get_template(f"{template}.html").render(
        instance=run.instance,
        date=date_text(run.instance.date) or "Date: " + "_" * 12,
        estimates=estimates_text(run.instance),
        version=plan.key[:4].upper(),
        **values,
    )
    return page.encode()
