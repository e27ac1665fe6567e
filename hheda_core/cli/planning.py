"""The commands of a planner's day: check, solve, evaluate, export."""

from contextlib import closing
from typing import Any

import click

from hheda_core import api
from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.decision import at_least_as_punctual
from hheda_core.analysis.obstacles import impossibilities
from hheda_core.analysis.unserved import reasons
from hheda_core.cli import flags as shared
from hheda_core.cli.reading import instance_from
from hheda_core.errors import InputError, NoPlanError
from hheda_core.formats.fleet.writing import fleet_table_of
from hheda_core.formats.plan_file.duties import MissingStopsError
from hheda_core.formats.stops.writing import write_stop_list
from hheda_core.model.plan import Plan
from hheda_core.provenance import instance_text, plan_figures, search_text
from hheda_core.solvers.options import DEFAULT_SECONDS, Options
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress
from hheda_core.wording import counted, percent_text

out_flag = click.option("--out", metavar="RUN.json", help="Write the run file.")


@click.command()
@click.argument("file")
@shared.instance_flags
@shared.rule_flags
def check(file: str, **flags: Any) -> None:
    """Print the stops as read, with the fleet, assumptions and faults on stderr."""
    instance = instance_from(file, flags)
    click.echo(f"Read {instance_text(instance)}.", err=True)
    if instance.fleet:
        click.echo(fleet_table_of(instance).csv(), nl=False, err=True)
    click.echo(write_stop_list(instance), nl=False)
    if faults := impossibilities(shared.options_from(flags).problem(instance)):
        raise NoPlanError(*faults)


@click.command()
@click.argument("file")
@shared.algorithm_flag
@shared.length_flags(DEFAULT_SECONDS)
@click.option("--seed", default=Options.seed)
@click.option("--threads", default=Options.threads, help="For HHEDA+. HHEDA as published uses one.")
@click.option("--alpha", default=Options.alpha, help="What the matrices keep of each generation.")
@click.option("--theta", default=Options.theta, help="One plan in theta gets the local search.")
@click.option("--repeats", default=Options.repeats, help="n: how often a move is tried.")
@shared.cost_flags
@shared.rule_flags
@shared.instance_flags
@out_flag
def solve(file: str, out: str | None, **flags: Any) -> None:
    """Search for the front of mileage or cost against on-time rate. Ctrl-C keeps it."""
    options = shared.options_from(flags)
    shared.check_writable(out)
    instance = instance_from(file, flags)
    with closing(shared.Bar()) as bar, shared.offering_to_leave_out(flags):

        def show(progress: Progress) -> None:
            if progress.compiling:
                bar.show("Compiling, once only", progress.share)
            else:
                bar.show("Searching", progress.share, counted(len(progress.run.plans), "plan"))

        run = api.solve(instance, options, on_progress=show)
    if run.options.threads < options.threads:
        why = "to save memory" if ALGORITHMS[options.algorithm].uses_threads else "as published"
        click.echo(
            f"Note: The search used {counted(run.options.threads, 'thread')}, {why}.", err=True
        )
    _finish(run, out)


@click.command()
@click.argument("file")
@click.argument("plan")
@shared.cost_flags
@shared.rule_flags
@shared.instance_flags
@out_flag
def evaluate(file: str, plan: str, out: str | None, **flags: Any) -> None:
    """Score a plan: a table of vehicle and stop in order, or a VRPLIB .sol."""
    shared.check_writable(out)
    try:
        run = api.evaluate(instance_from(file, flags), plan, shared.options_from(flags))
    except MissingStopsError as error:
        hint = "To score the plan without them, add --allow-unserved."
        raise InputError(*error.faults, *[hint] * (flags["rules"] == "planner")) from None
    scored = run.plans[0]
    _finish(run, out if scored.feasible else None)
    if run.problem.fleet_rules or scored.cost is not None:
        cost = "" if scored.cost is None else f"cost {scored.cost:.4f}, "
        click.echo(f"\nIn full: {cost}mileage {scored.distance:.4f}.")
    if not scored.feasible:
        raise InputError(*broken_limits(run.problem, scored))


@click.command()
@click.argument("run_file", metavar="RUN.json")
@click.option(
    "--on-time",
    type=click.FloatRange(0, 100),
    metavar="PERCENT",
    help="[default: the most punctual]",
)
@click.option(
    "--out", required=True, metavar="FILE", help="Ending in .xlsx, .csv, .geojson, .sol or .html."
)
def export(run_file: str, on_time: float | None, out: str) -> None:
    """Write the shortest plan that is at least that punctual, or by cost the cheapest."""
    shared.check_writable(out)
    run = api.load_run(run_file)
    for note in run.notes:
        click.echo(f"Note: {note}", err=True)
    if not run.plans:
        raise InputError("The run file holds no plan. Run the search again.")
    plan = run.plans[-1] if on_time is None else at_least_as_punctual(run.plans, on_time)
    if plan is None:
        best = percent_text(run.plans[-1].on_time_rate)
        raise InputError(
            f"No plan is {on_time:g}% on time; the most punctual is {best}. Ask for less."
        )
    if not plan.feasible:
        raise InputError(*broken_limits(run.problem, plan))
    api.export_plan(run, plan, out)
    figures = ", ".join(
        f"{name.lower()} {text}" for name, text in plan_figures(run.instance, plan).items()
    )
    click.echo(f"Wrote {out}: {figures}.")
    _print_left_out(run, plan, "Left out:")


def _finish(run: Run, out: str | None) -> None:
    """Neither a closed pipe nor a full disk may cost the other copy of the front."""
    try:
        if out:
            api.save_run(run, out)
    finally:
        _print_front(run)


def _print_front(run: Run) -> None:
    click.echo(f"{run.instance.name}: {instance_text(run.instance)}")
    effort = f": {counted(run.generations, 'generation')} in {run.search_seconds:.1f} s"
    effort += ", stopped early" * run.stopped
    click.echo(f"{search_text(run)}{effort if run.search_seconds else ''}\n")
    figures = [plan_figures(run.instance, plan) for plan in run.plans]
    rows = [list(figures[0]), *(list(row.values()) for row in figures)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("   ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)))
    is_alike = len({plan.unserved for plan in run.plans}) == 1
    title = (
        "Left out:" if is_alike else "Left out of the most punctual plan; others differ in whom:"
    )
    _print_left_out(run, run.plans[-1], title)


def _print_left_out(run: Run, plan: Plan, title: str) -> None:
    if plan.unserved:
        click.echo(f"\n{title}")
        for stop, reason in reasons(run.problem, plan).items():
            click.echo(f"  {run.instance.label(stop)}: {reason}")
