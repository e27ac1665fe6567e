"""Reading a day for a command, with every assumption and warning on stderr."""

from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from hheda_core import api
from hheda_core.analysis import obstacles
from hheda_core.cli.flags import Bar, Flags
from hheda_core.day import Day
from hheda_core.day_files import DayFiles
from hheda_core.errors import InputError, RoadServerError, about_day
from hheda_core.formats.said import Said
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Tables
from hheda_core.settings import VARIABLES


def said_in(flags: Flags) -> Said:
    said = Said.of(*(flags[name] for name in ("columns", "ignore", "carry", "answers")))
    return replace(said, depot=flags["depot"] or "", depot_hours=flags["depot_hours"] or "")


def instance_from(path: str, flags: Flags, among_others: bool = False) -> Instance:
    files = api.on_date(_files(path, flags), flags["date"])
    return _instance(files, flags, f" on {Path(path).name}" if among_others else "", set())


def days_from(path: str, flags: Flags) -> list[Instance]:
    """Every day of a list, or the one that the flags pick. What they share is said once."""
    files = api.on_date(_files(path, flags), flags["date"])
    if flags["date"] or not files.dates:
        return [_instance(files, flags, "", set())]
    days, told = [], set[str]()
    for date in files.dates:
        with about_day(date):
            files = files.on_date(date)  # from day to day, so that road tables keep their places
            days.append(_instance(files, flags, "", told))
    return days


def _files(path: str, flags: Flags) -> DayFiles:
    names = ("distances", "durations", "distance_unit", "duration_unit")
    return api.read_day_files(path, said_in(flags), *(flags[name] for name in names))


def _instance(files: DayFiles, flags: Flags, which: str, told: set[str]) -> Instance:
    day = Day(files, flags["capacity"], flags["detour"], flags["speed"])
    fleet, traffic, customers, geocoder = map(
        flags.get, ("fleet", "traffic", "customers", "geocoder")
    )
    try:
        with closing(Bar()) as bar:
            looking = partial(bar.show, "Looking up addresses")
            day = api.with_tables(day, said_in(flags), fleet, traffic, customers, geocoder, looking)
            instance = day.instance(flags["osrm"], partial(bar.show, "Asking for roads"))
    except RoadServerError as error:
        remedy = f"To plan with estimates instead, leave out --osrm and unset {VARIABLES['osrm']}."
        raise InputError(*error.faults, remedy) from None
    notes = [note for note in instance.notes if note not in instance.warnings]
    warnings = list(instance.warnings)
    if flags["osrm"] and not day.files.is_estimated:
        notes.append("The road server is not used, as the distances are given.")
    if flags["speed"] and isinstance(instance.travel, Tables) and not instance.travel.speed:
        warnings.append("--speed is not used, as the travel times are given.")
    lines = [f"Note{which}: {note}" for note in notes]
    lines += [f"Warning{which}: {text}" for text in (*warnings, *obstacles.warnings(instance))]
    for line in lines:
        if line not in told:
            click.echo(line, err=True)
    told.update(lines)
    return instance
