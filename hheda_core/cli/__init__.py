"""The `hheda` command."""

import atexit
import gc
import io
import sys
from typing import Any

import click

from hheda_core.cli.dashboard import dashboard
from hheda_core.cli.experiments import compare, tune
from hheda_core.cli.maps import get_map
from hheda_core.cli.planning import check, evaluate, solve
from hheda_core.cli.report import report
from hheda_core.cli.saved_runs import export, replay
from hheda_core.errors import InputError


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except InputError as error:
            for fault in error.faults:
                click.echo(f"Error: {fault}", err=True)
            context.exit(1)


@click.group(
    cls=_Commands,
    commands=[dashboard, solve, check, evaluate, export, replay, report, tune, compare, get_map],
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(package_name="hheda")
@click.pass_context
def main(context: click.Context) -> None:
    """See what punctuality costs. With no command, opens the dashboard."""
    atexit.register(gc.freeze)  # or Python takes up to a second to free Numba's objects
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # names and α must survive any locale
            stream.reconfigure(encoding="utf-8", errors="replace")
    if context.invoked_subcommand is None:
        context.invoke(dashboard)
