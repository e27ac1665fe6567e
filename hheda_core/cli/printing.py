"""Runs and plans as the commands print them."""

from collections.abc import Mapping, Sequence

import click

from hheda_core.analysis.forecast_text import assumption_text
from hheda_core.analysis.unserved import deliveries_left, reasons
from hheda_core.model.plan import Plan
from hheda_core.solvers.run import Run
from hheda_core.views.drivers import drivers_figures
from hheda_core.views.provenance import (
    cap_text,
    day_title,
    instance_text,
    plan_figures,
    search_text,
)
from hheda_core.wording import counted


def print_heading(run: Run) -> None:
    click.echo(f"{day_title(run.instance)}: {instance_text(run.instance)}")
    scored = f", {counted(run.evaluations, 'plan')} scored" * bool(run.options.evaluations)
    effort = f": {counted(run.generations, 'generation')}{scored} in {run.search_seconds:.1f} s"
    effort += ", stopped early" * run.stopped
    click.echo(f"{search_text(run)}{effort if run.search_seconds else ''}")


def print_front(run: Run) -> None:
    print_heading(run)
    if delays := run.problem.delays:
        click.echo(assumption_text(delays))
    drivers = drivers_figures(run, run.plans)
    print_table(
        [plan_figures(run.instance, p) | d for p, d in zip(run.plans, drivers, strict=True)]
    )
    if gave_way := cap_text(run):
        click.echo(f"\n{gave_way}")
    is_alike = len({plan.unserved for plan in run.plans}) == 1
    title = (
        "Left out:" if is_alike else "Left out of the most punctual plan; others differ in whom:"
    )
    print_left_out(run, run.plans[-1], title)


def print_table(records: Sequence[Mapping[str, str]]) -> None:
    rows = [list(records[0]), *(list(record.values()) for record in records)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    click.echo()
    for row in rows:
        click.echo("   ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)))


def print_left_out(run: Run, plan: Plan, title: str) -> None:
    if plan.unserved:
        click.echo(f"\n{title}")
        for stop, reason in reasons(run.problem, plan).items():
            click.echo(f"  {run.instance.label(stop)}: {reason}")
        if goods := deliveries_left(run.instance, plan):
            click.echo(goods)
