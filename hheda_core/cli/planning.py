"""The commands of a planner's day: check, solve, evaluate."""

from contextlib import closing
from typing import Any

import click

from hheda_core import api
from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.obstacles import impossibilities
from hheda_core.cli import flags as shared
from hheda_core.cli.printing import print_front
from hheda_core.cli.reading import instance_from, said_in
from hheda_core.errors import InputError, NoPlanError
from hheda_core.inputs.fleet.writing import fleet_table_of
from hheda_core.inputs.plans.duties import MissingStopsError
from hheda_core.inputs.plans.solution import rounding_note
from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.inputs.traffic import TrafficTable
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress
from hheda_core.views.provenance import instance_text, shortfall_text
from hheda_core.wording import counted

out_flag = click.option("--out", metavar="RUN.json", help="Write the run file.")
delays_flag = shared.delays_flag("Allow for these, and weigh the expected punctuality.")


@click.command()
@click.argument("file")
@shared.instance_flags
@shared.rule_flags
def check(file: str, **flags: Any) -> None:
    """Print the stops as read, with the fleet, traffic, assumptions and faults on stderr."""
    instance = instance_from(file, flags)
    flags = shared.with_set_up(flags, [instance])
    click.echo(f"Read {instance_text(instance)}.", err=True)
    if instance.fleet:
        click.echo(fleet_table_of(instance).csv(), nl=False, err=True)
    if instance.traffic:
        click.echo(TrafficTable.of(instance).csv(), nl=False, err=True)
    click.echo(write_stop_list(instance), nl=False)
    if faults := impossibilities(shared.options_from(flags).problem(instance)):
        raise NoPlanError(*faults)


@click.command()
@click.argument("file")
@shared.search_flags
@click.option(
    "--from-on-time",
    default=Options.from_on_time,
    type=shared.percent,
    metavar="PERCENT",
    help="Spend the search on the plans that are at least this punctual, and show only those.",
)
@shared.cost_flags
@delays_flag
@shared.rule_flags
@shared.instance_flags
@click.option("--keep", metavar="PLAN", help="Routes that every plan holds as they are.")
@click.option("--now", metavar="HH:MM", help="No other vehicle leaves before it.")
@out_flag
def solve(file: str, out: str | None, keep: str | None, now: str | None, **flags: Any) -> None:
    """Search for the front of mileage or cost against on-time rate. Ctrl-C keeps it."""
    options = shared.options_from(flags)
    algorithm = ALGORITHMS[options.algorithm]
    for name in PARAMETERS:
        if name not in algorithm.parameters and getattr(options, name) != getattr(Options, name):
            click.echo(f"Warning: {algorithm.label} does not use --{name}.", err=True)
    shared.check_writable(out)
    instance = instance_from(file, flags)
    options = shared.options_from(flags := shared.with_set_up(flags, [instance]))
    with closing(shared.Bar()) as bar, shared.offering_to_leave_out(flags):

        def show(progress: Progress) -> None:
            if progress.compiling:
                bar.show("Compiling, once only", progress.share)
            else:
                bar.show("Searching", progress.share, counted(len(progress.run.plans), "plan"))

        run = api.solve(
            instance, options, keep=keep, now=now, on_progress=show, said=said_in(flags)
        )
    if run.options.threads < options.threads:
        why = "to save memory" if algorithm.uses_threads else "as published"
        click.echo(
            f"Note: The search used {counted(run.options.threads, 'thread')}, {why}.", err=True
        )
    if shortfall := shortfall_text(run):
        click.echo(f"Warning: {shortfall}", err=True)
    _finish(run, out)


@click.command()
@click.argument("file")
@click.argument("plan")
@shared.cost_flags
@delays_flag
@shared.rule_flags
@shared.instance_flags
@out_flag
def evaluate(file: str, plan: str, out: str | None, **flags: Any) -> None:
    """Score a plan: a table of vehicle and stop in order, or a VRPLIB .sol."""
    shared.check_writable(out)
    try:
        instance = instance_from(file, flags)
        options = shared.options_from(shared.with_set_up(flags, [instance]))
        run = api.evaluate(instance, plan, options, said=said_in(flags))
    except MissingStopsError as error:
        hint = "To score the plan without them, add --allow-unserved."
        raise InputError(*error.faults, *[hint] * (flags["rules"] == "planner")) from None
    scored = run.plans[0]
    _finish(run, out if scored.feasible else None)
    if run.problem.fleet_rules or scored.cost is not None:
        cost = "" if scored.cost is None else f"cost {scored.cost:.4f}, "
        click.echo(f"\nIn full: {cost}mileage {scored.distance:.4f}.")
    if plan.lower().endswith(".sol") and (note := rounding_note(run.problem, scored)):
        click.echo(f"Note: {note}", err=True)
    if not scored.feasible:
        raise InputError(*broken_limits(run.problem, scored))


def _finish(run: Run, out: str | None) -> None:
    """Neither a closed pipe nor a full disk may cost the other copy of the front."""
    try:
        if out:
            api.save_run(run, out)
    finally:
        print_front(run)
