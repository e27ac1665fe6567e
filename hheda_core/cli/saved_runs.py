"""The commands that work on a run file: export and replay."""

import io
from contextlib import closing
from pathlib import Path

import click

from hheda_core import api
from hheda_core.analysis import forecast_text
from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.decision import at_least_as_punctual
from hheda_core.analysis.forecast import Forecast, forecast_of
from hheda_core.analysis.timetable import schedules_of
from hheda_core.cli import flags as shared
from hheda_core.cli.printing import print_heading, print_left_out, print_table
from hheda_core.errors import InputError, RoutingError
from hheda_core.exports.lists import LISTS
from hheda_core.exports.tables import ReplayTable
from hheda_core.inputs.text import quoted
from hheda_core.limits import MAX_REPLAY_ROWS
from hheda_core.model.delays import Delays
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, price_of
from hheda_core.solvers.run import Run
from hheda_core.system.settings import read_settings
from hheda_core.views.drivers import drivers_text
from hheda_core.views.provenance import on_time_figures, plan_figures
from hheda_core.views.street_lines import street_lines
from hheda_core.wording import on_time_words, price_text, rate_text, share_for_percent, window_text

MOST_NAMED = 20

run_argument = click.argument("run_file", metavar="RUN.json")
_MEANING = "As expected for a run with --delays, and otherwise as planned."


@click.command()
@run_argument
@click.option(
    "--on-time",
    type=shared.percent,
    metavar="PERCENT",
    help=f"{_MEANING}  [default: the most punctual]",
)
@click.option(
    "--out", required=True, metavar="FILE", help="Ending in .xlsx, .csv, .geojson, .sol or .html."
)
@click.option(
    "--only",
    type=click.Choice(list(LISTS)),
    help="The loading list, or the customers to call, as .html or .csv.",
)
@shared.map_flag
def export(
    run_file: str, on_time: float | None, out: str, only: str | None, map: str | None
) -> None:
    """Write the shortest plan that is at least that punctual, or by cost the cheapest."""
    shared.check_writable(out)
    run = _load(run_file)
    plan = run.plans[-1] if on_time is None else _plan_at(run, on_time)
    if not plan.feasible:
        raise InputError(*broken_limits(run.problem, plan))
    if out.lower().endswith(".geojson"):
        _follow_streets(run, plan, map)
    api.export_plan(run, plan, out, only=only or "")
    forecast = forecast_of(run.problem, plan)
    figures = plan_figures(run.instance, plan, forecast.rate).items()
    click.echo(f"Wrote {out}: {', '.join(f'{name.lower()} {text}' for name, text in figures)}.")
    click.echo(forecast_text.forecast_sentence(forecast))
    if drivers := drivers_text(run, plan):
        click.echo(drivers)
    print_left_out(run, plan, "Left out:")


@click.command()
@run_argument
@shared.delays_flag("[default: the run's own, or else typical]")
@click.option(
    "--on-time", type=shared.percent, metavar="PERCENT", help=f"One plan only. {_MEANING}"
)
@click.option("--out", metavar="FILE.csv", help="Write each stop's chance and range of arrival.")
def replay(run_file: str, delays: Delays | None, on_time: float | None, out: str | None) -> None:
    """Drive a run's plans on 1,000 random days, to see how punctual they really are."""
    shared.check_writable(out)
    if out and Path(out).suffix.lower() in (".xlsx", ".json", ".html", ".geojson", ".sol"):
        raise InputError(f"{quoted(Path(out).name)} would hold CSV. End its name with .csv.")
    run = _load(run_file)
    plans = [(str(number), plan) for number, plan in enumerate(run.plans, 1)]
    chosen = run.plans[-1] if on_time is None else _plan_at(run, on_time)
    if on_time is None:
        plans += [(f"Yours: {own.title}", own.plan) for own in run.own_plans]
    else:
        plans = [(name, plan) for name, plan in plans if plan is chosen]
    if out and (rows := len(plans) * run.instance.size) > MAX_REPLAY_ROWS:
        raise InputError(
            f"That would be {rows:,} rows, and the limit is {MAX_REPLAY_ROWS:,}. "
            "Pick one plan with --on-time."
        )
    problem, records = run.problem, []
    table, text = ReplayTable(problem), io.BytesIO()
    text.write(table.head(plans))
    with closing(shared.Bar()) as bar:
        for at, (name, plan) in enumerate(plans):
            bar.show("Replaying", at / len(plans))
            forecast = forecast_of(problem, plan, delays)
            records.append({"Plan": name, **_figures(run, plan, forecast)})
            if out:
                text.write(table.rows(name, plan, forecast))
    if out:
        api.write_file(out, text.getvalue())
    forecast = forecast_of(problem, chosen, delays)
    print_heading(run)
    click.echo(f"Replayed with {forecast_text.delays_text(forecast.delays)}.")
    click.echo(forecast_text.assumption_text(forecast.delays))
    print_table(records)
    click.echo(f"\nPlan {run.plans.index(chosen) + 1}. {forecast_text.forecast_sentence(forecast)}")
    _print_risks(run.instance, forecast)


def _follow_streets(run: Run, plan: Plan, path: str | None) -> None:
    """With a bar, where the map has to be prepared. The export then finds the lines."""
    schedules, server = schedules_of(run.problem, plan), read_settings().osrm
    try:
        with closing(shared.Bar()) as bar:
            street_lines(run.instance, schedules, server, [path or ""], bar.show)
    except RoutingError as error:
        remedy = f" It is not at {path}." if path else " Name it with --map."
        remedy *= "not on this machine" in str(error)
        click.echo(f"Warning: The routes are straight lines. {error}{remedy}", err=True)


def _load(path: str) -> Run:
    run = api.load_run(path)
    for note in run.notes:
        click.echo(f"Note: {note}", err=True)
    if not run.plans:
        raise InputError("The run file holds no plan. Run the search again.")
    return run


def _plan_at(run: Run, percent: float) -> Plan:
    if plan := at_least_as_punctual(run.plans, percent):
        if 0 < percent < 1:
            click.echo(f"Warning: {share_for_percent('--on-time', percent)}", err=True)
        elif percent < (start := run.options.from_on_time):
            click.echo(
                f"This run was searched from {start:g}% on time up. For a plan nearer to "
                f"{percent:g}%, solve again with a lower --from-on-time.",
                err=True,
            )
        return plan
    best = run.plans[-1]
    raise InputError(
        f"No plan is {percent:g}% {on_time_words(best)}; the most punctual is {rate_text(best)}. "
        "Ask for less."
    )


def _figures(run: Run, plan: Plan, forecast: Forecast) -> dict[str, str]:
    by_cost = run.options.objective == "cost"
    return {
        "Cost" if by_cost else "Mileage": price_text(run.instance, price_of(plan), by_cost),
        **on_time_figures(plan, forecast.rate),
        "9 days of 10": f"at least {forecast_text.least_text(forecast.poor_day)}",
        "Stops at risk": f"{len(forecast.at_risk):,}",
    }


def _print_risks(instance: Instance, forecast: Forecast) -> None:
    if not (stops := forecast.at_risk):
        return
    click.echo(f"Those are {forecast_text.RISK_TEXT}.")
    print_table(
        [
            {
                "Stop": instance.label(stop),
                "Window": window_text(instance, stop),
                "Chance": forecast_text.least_text(forecast.etas[stop].kept),
                "Arrival on 9 days of 10": forecast_text.arrivals_text(
                    instance, forecast.etas[stop]
                ),
            }
            for stop in stops[:MOST_NAMED]
        ]
    )
    if len(stops) > MOST_NAMED:
        click.echo(f"And {len(stops) - MOST_NAMED:,} more. --out writes every stop.")
