"""The command that answers for a whole period."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from hheda_core import api
from hheda_core.cli import flags as shared
from hheda_core.cli.printing import print_table
from hheda_core.cli.reading import days_from
from hheda_core.errors import InputError, about_day
from hheda_core.formats.text import quoted
from hheda_core.model.instance import Instance
from hheda_core.report.contents import Report
from hheda_core.report.document import write_report
from hheda_core.report.period import SERVICE_LEVEL, WORKING_DAYS, Period, check_days
from hheda_core.report.pricing import WIDER, price_customers
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.solvers.replan import AnySearch
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress, Search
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
@click.option("--working-days", default=WORKING_DAYS, type=click.IntRange(1, 366), help="A year's.")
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
    file: str, on_time: float, working_days: int, wider: float, out: str | None, **flags: Any
) -> None:
    """Search every day of a list, and say what each service level costs in a year.

    Where there are rates, the objective is cost unless it is given.
    """
    if out and Path(out).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{quoted(Path(out).name)} would hold HTML. End its name with .html.")
    if 0 < on_time < 1:
        raise InputError(share_for_percent("--on-time", on_time))
    shared.check_writable(out)
    days = days_from(file, flags)
    options = _by_cost_if_possible(shared.options_from(flags), days[0])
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
                runs.append(carry_out(Search(day, options), f"Day {at + 1}", at / len(days)))
        period, prices = Period(runs), None
        if wider > 0 and period.curve.point_at(on_time) is not None:
            prices = price_customers(
                period, on_time, wider, lambda one, share: carry_out(one, "Pricing windows", share)
            )
    made = Report(days[0].name, period, on_time, working_days, prices)
    try:
        if out:
            api.write_file(out, write_report(made))
    finally:
        _print(made)


def _by_cost_if_possible(options: Options, day: Instance) -> Options:
    source = click.get_current_context().get_parameter_source("objective")
    problem, knows_cost = options.problem(day), ALGORITHMS[options.algorithm].prepare_for_fleet
    is_possible = problem.fleet.has_rates and problem.rules.waits and knows_cost
    is_open = source is click.core.ParameterSource.DEFAULT
    return replace(options, objective="cost") if is_open and is_possible else options


def _print(made: Report) -> None:
    click.echo(f"{made.name}, {made.period.span_text}")
    click.echo("\n".join(filter(None, [*made.headline(made.next_level), made.caveat()])))
    for warning in made.warnings():
        click.echo(f"Warning: {warning}")
    print_table(made.levels())
    if customers := made.customers():
        print_table(customers)
        click.echo(f"\n{made.pricing_text()}")
