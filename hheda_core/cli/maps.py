"""The command that fetches a map."""

from contextlib import closing
from functools import partial
from typing import Any

import click

from hheda_core.cli import flags as shared
from hheda_core.cli.reading import files_from
from hheda_core.errors import InputError
from hheda_core.inputs.day.locating import known_places
from hheda_core.system.settings import read_settings


@click.command("get-map")
@click.argument("file")
@click.option("--yes", is_flag=True, help="Download without asking.")
@shared.list_flags
def get_map(file: str, yes: bool, **flags: Any) -> None:
    """Download Geofabrik's smallest map that holds the stops, and print its path for --map."""
    from hheda_core.services.maps import engine, geofabrik  # requests is slow to import

    engine.version()  # refuses where no map could be used
    files = files_from(file, flags)
    if not len(points := known_places(files.on_date(files.dates[0]) if files.dates else files)):
        raise InputError(
            "No stop has a latitude and longitude. Add those columns, and fill them in for one "
            "stop, such as the depot."
        )
    region = geofabrik.region_for(read_settings().map_index, points)
    click.echo(region.offer, err=True)
    if yes or click.confirm("Download it?", abort=True, err=True):
        with closing(shared.Bar()) as bar:
            path = geofabrik.download(region, partial(bar.show, f"Downloading {region.name}"))
        click.echo(path)
