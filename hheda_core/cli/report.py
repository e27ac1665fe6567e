"""The command that answers for a whole period."""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from hheda_core import api
from hheda_core.cli import flags as shared
from hheda_core.cli.printing import print_table
from hheda_core.cli.reading import days_from
from hheda_core.errors import InputError, about_day
from hheda_core.inputs.text import quoted
from hheda_core.report.checking import check
from hheda_core.report.contents import Report
from hheda_core.report.customers import customer_rows, pricing_text
from hheda_core.report.document import write_report
from hheda_core.report.period import SERVICE_LEVEL, Period, check_days, working_days_of
from hheda_core.report.pricing import WIDER, price_customers
from hheda_core.solvers.options import settled_alike
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress
from hheda_core.solvers.whole_day import AnySearch, search_for
from hheda_core.views.provenance import cap_text
from hheda_core.wording import share_for_percent


@click.command()
@click.argument("file")
@click.option(
    "--on-time",
    default=SERVICE_LEVEL,
    type=shared.percent,
    metavar="PERCENT",
    help="The service level that is promised.",
)
@click.option(
    "--working-days",
    type=click.IntRange(1, 366),
    help="A year's. By default 50 weeks like the list's.",
)
@click.option(
    "--wider",
    default=WIDER,
    type=click.FloatRange(0, 1440),
    metavar="MINUTES",
    help="At each end of a dear customer's window. 0 prices nobody, which is quicker.",
)
@shared.search_flags
@shared.cost_flags
@shared.delays_flag("Allow for these, and weigh the expected punctuality.")
@shared.rule_flags
@shared.instance_flags
@click.option("--out", metavar="REPORT.html", help="Write the report, to read or to print.")
def report(
    file: str, on_time: float, working_days: int | None, wider: float, out: str | None, **flags: Any
) -> None:
    """Search every day of a list, and say what each service level costs in a year."""
    if out and Path(out).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{quoted(Path(out).name)} would hold HTML. End its name with .html.")
    if 0 < on_time < 1:
        raise InputError(share_for_percent("--on-time", on_time))
    shared.check_writable(out)
    days = days_from(file, flags)
    flags = shared.with_set_up(flags, days)
    (options,) = settled_alike([shared.options_from(flags)], days)
    with closing(shared.Bar()) as bar, shared.offering_to_leave_out(flags):

        def carry_out(search: AnySearch, title: str, share: float) -> Run:
            def show(progress: Progress) -> None:
                bar.show("Compiling, once only" if progress.compiling else title, share)

            if (run := search.run(show)).stopped:  # a part of the days would pass for all
                raise click.Abort
            return run

        check_days(days, options)
        runs = []
        for at, day in enumerate(days):
            with about_day(day.date * (len(days) > 1)):
                runs.append(carry_out(search_for(day, options), f"Day {at + 1}", at / len(days)))
        checks = check(Period(runs), lambda one, share: carry_out(one, "Checking", share))
        period, prices = Period(runs, checks=list(checks)), None
        if wider > 0 and period.curve.point_at(on_time) is not None:
            prices = price_customers(
                period, on_time, wider, lambda one, share: carry_out(one, "Pricing windows", share)
            )
    year = working_days or working_days_of(day.date for day in days)
    made = Report(days[0].name, period, on_time, year, prices)
    try:
        if out:
            api.write_file(out, write_report(made))
    finally:
        _print(made)


def _print(made: Report) -> None:
    click.echo(f"{made.name}, {made.period.span_text}")
    lines = *made.headline(made.next_level), made.sureness(), made.caveat()
    click.echo("\n".join(filter(None, lines)))
    for warning in made.warnings():
        click.echo(f"Warning: {warning}")
    for run in made.period.runs:
        if gave_way := cap_text(run):
            click.echo(f"{run.instance.date}: " * (len(made.period.runs) > 1) + gave_way)
    print_table(made.levels())
    if customers := customer_rows(made):
        print_table(customers)
        click.echo(f"\n{pricing_text(made)}")
