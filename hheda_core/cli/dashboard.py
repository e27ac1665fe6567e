"""The command that starts the dashboard."""

import os
from collections.abc import Callable

import click

from hheda_core.cli.flags import Command, geocoder_flag, map_flag, osrm_flag
from hheda_core.services.maps import files as maps
from hheda_core.system.folders import app_folder
from hheda_core.system.settings import SHARED_CAPS, VARIABLES, read_settings


def _cap(name: str, what: str) -> Callable[[Command], Command]:
    text = f"{what}  [when shared: {SHARED_CAPS[name]}]"
    return click.option(f"--{name.replace('_', '-')}", type=click.IntRange(1), help=text)


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), help="[default: 8501, or the next free one]")
@click.option("--host", default="127.0.0.1", help="Off loopback, visitors are kept apart.")
@click.option("--shared", is_flag=True, help="Keep visitors apart on loopback too, behind a proxy.")
@map_flag
@osrm_flag
@geocoder_flag
@click.option("--geocoder-rate", type=float, help="Requests a second.  [default: 1]")
@click.option("--tiles", metavar="URL", help="The map's tile server, with {z}, {x} and {y}.")
@click.option("--tile-credit", metavar="TEXT", help="Shown in the map's corner.")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask cluster for the Tune page.")
@_cap("max_seconds", "The longest search.")
@_cap("max_trials", "The largest experiment.")
@_cap("max_runs", "Saved runs for each visitor.")
def dashboard(port: int | None, host: str, **chosen: object) -> None:
    """Open the dashboard."""
    from streamlit.web.cli import main as streamlit  # no other command needs it

    if chosen["map"]:
        chosen["map"] = maps.opened(str(chosen["map"])).path
    os.environ.update({VARIABLES[name]: str(value) for name, value in chosen.items() if value})
    arguments = ["run", str(app_folder() / "dashboard.py"), f"--server.address={host}"]
    if port:
        arguments.append(f"--server.port={port}")
    if read_settings(host).shared:
        # The server's public name is not known here, so any Host header has to pass.
        arguments += ["--server.allowedHosts=*", "--server.headless=true"]
        arguments += [f"--browser.serverAddress={host}", "--client.showErrorDetails=none"]
    elif host not in ("127.0.0.1", "localhost"):
        arguments.append(f"--server.allowedHosts={f'[{host}]' if ':' in host else host}")
    streamlit(arguments, prog_name="hheda")
