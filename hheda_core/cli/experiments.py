"""The commands that compare settings: tune and compare."""

from collections.abc import Sequence
from contextlib import closing, suppress
from typing import Any

import click

from hheda_core import api
from hheda_core.cli import flags as shared
from hheda_core.cli.reading import instance_from
from hheda_core.errors import InputError
from hheda_core.experiments import design
from hheda_core.exports.tables import write_table_csv
from hheda_core.model.instance import Instance
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import PUBLISHED_ALGORITHM
from hheda_core.system.settings import cores
from hheda_core.wording import counted, wait_text

TRIAL_SECONDS = 2.0

experiment_flags = shared.together(
    click.option("--seeds", type=click.IntRange(1), default=5, help="Trials of each setting."),
    shared.length_flags(TRIAL_SECONDS),
    click.option(
        "--workers", type=click.IntRange(1, 1024), help="Trials at a time.  [default: all cores]"
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Send the trials to a Dask cluster."),
    click.option("--out", metavar="results.csv", help="Write a row for each trial."),
    shared.cost_flags,
    shared.rule_flags,
    shared.instance_flags,
)


def _names(_context: click.Context, _flag: click.Parameter, text: str | None) -> list[str]:
    return [word.strip() for word in text.split(",")] if text else []


def _values(_context: click.Context, flag: click.Parameter, text: str | None) -> list[float]:
    try:
        return design.read_values(flag.opts[0].removeprefix("--"), text) if text else []
    except InputError as error:
        raise click.BadParameter(str(error)) from None


@click.command()
@click.argument("file")
@click.option(
    "--design", "array", type=click.Choice(["l16"]), help="The paper's 16 settings; the default."
)
@click.option("--alpha", "alphas", metavar="A,B", callback=_values)
@click.option("--theta", "thetas", metavar="A,B", callback=_values)
@click.option("--repeats", "counts", metavar="A,B", callback=_values)
@shared.algorithm_flag
@experiment_flags
def tune(
    file: str,
    array: str | None,
    alphas: list[float],
    thetas: list[float],
    counts: list[float],
    **flags: Any,
) -> None:
    """Try values of alpha, theta and n over several seeds."""
    instances = _instances([file], flags)
    base = _base(flags, instances)
    if not (alphas or thetas or counts):
        settings = design.l16(base)
    elif array:
        raise InputError("Give either --design or values for --alpha, --theta and --repeats.")
    else:
        settings = design.grid(
            base, thetas or [base.theta], alphas or [base.alpha], counts or [base.repeats]
        )
    _run(instances, settings, flags)


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--algorithms",
    metavar="A,B",
    callback=_names,
    help="[default: the forms of HHEDA that know the day's rules]",
)
@experiment_flags
def compare(files: tuple[str, ...], algorithms: list[str], **flags: Any) -> None:
    """Compare algorithms, with equal budgets, over several seeds."""
    # The default algorithm cannot count its work, and must not refuse for the others.
    first = PUBLISHED_ALGORITHM if flags["evaluations"] is not None else Options.algorithm
    instances = _instances(files, flags)
    base = _base(flags | {"algorithm": next(iter(algorithms), first)}, instances)
    settings = design.contenders(base, algorithms)
    if not algorithms:
        settings, refusals = design.able_contenders(base, instances)
        for refusal in refusals:
            click.echo(f"Left out: {refusal.rpartition(' Use ')[0] or refusal}", err=True)
    _run(instances, settings, flags)


def _base(flags: shared.Flags, instances: Sequence[Instance]) -> Options:
    flags = shared.with_set_up(flags, instances)
    unbounded = all(flags[name] is None for name in ("seconds", "generations", "evaluations"))
    return shared.options_from(flags, seconds=TRIAL_SECONDS if unbounded else flags["seconds"])


def _instances(files: Sequence[str], flags: shared.Flags) -> tuple[Instance, ...]:
    shared.check_writable(flags["out"])
    return tuple(instance_from(file, flags, len(files) > 1) for file in files)


def _run(
    instances: tuple[Instance, ...], settings: tuple[Options, ...], flags: shared.Flags
) -> None:
    from hheda_core.experiments.execution import run_trials  # these load SciPy, which is slow

    experiment = design.Experiment(instances, settings, flags["seeds"])
    if experiment.caveat:
        click.echo(f"Warning: {experiment.caveat}", err=True)
    workers, total = flags["workers"] or cores(), len(experiment.trials)
    plan = counted(total, "trial")
    if not flags["scheduler"] and not (flags["generations"] or flags["evaluations"]):
        plan += (
            f", about {wait_text(experiment.seconds_needed(workers))} on "
            f"{counted(workers, 'worker')}"
        )
    click.echo(f"{plan}.", err=True)
    results: dict[int, design.Result] = {}
    trials = run_trials(experiment, workers, flags["scheduler"], on_waiting=_say_why)
    try:
        with closing(shared.Bar()) as bar, closing(trials), suppress(KeyboardInterrupt):
            for index, result in trials:
                results[index] = result
                bar.show("Trials", len(results) / total, f"{len(results)} of {total}")
    finally:
        if results:
            _report(experiment, results, flags["out"])


def _say_why(waiting: bool) -> None:
    if waiting:
        click.echo(design.NO_WORKERS, err=True)


def _report(
    experiment: design.Experiment, results: dict[int, design.Result], out: str | None
) -> None:
    from hheda_core.experiments.results import reference_text, setting_means, trial_table
    from hheda_core.experiments.verdict import verdict

    table = trial_table(experiment, results)
    if out:
        api.write_file(out, write_table_csv(table))
    click.echo(f"{len(results)} of {len(experiment.trials)} trials, {experiment.terms}\n")
    if not (means := setting_means(table)).empty:
        click.echo(means.to_string(index=False, float_format="{:.4f}".format, na_rep="-"))
    click.echo("\n".join(["", *verdict(experiment, table), reference_text(experiment)]))
