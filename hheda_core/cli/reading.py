"""Reading a day for a command, with every assumption and warning on stderr."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from hheda_core import api
from hheda_core.analysis import obstacles
from hheda_core.cli.flags import Bar, Flags, is_given
from hheda_core.errors import InputError, MapError, RoadServerError, about_day
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.day.value import Routers
from hheda_core.inputs.said import Said
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Estimate, Tables, streets_of
from hheda_core.set_up import applying
from hheda_core.system.settings import VARIABLES
from hheda_core.views.provenance import ESTIMATED


def said_in(flags: Flags) -> Said:
    said = Said.of(*(flags[name] for name in ("columns", "ignore", "carry", "answers")))
    said = replace(said, remembered=flags["setup"].mappings)
    return replace(said, depot=flags["depot"] or "", depot_hours=flags["depot_hours"] or "")


def instance_from(path: str, flags: Flags, among_others: bool = False) -> Instance:
    files = api.on_date(files_from(path, flags), flags["date"])
    return _instance(files, flags, f" on {Path(path).name}" if among_others else "", set())


def days_from(path: str, flags: Flags) -> list[Instance]:
    """Every day of a list, or the one that the flags pick. What they share is said once."""
    files = api.on_date(files_from(path, flags), flags["date"])
    if flags["date"] or not files.dates:
        return [_instance(files, flags, "", set())]
    days, told = [], set[str]()
    for date in files.dates:
        with about_day(date):
            files = files.on_date(date)  # from day to day, so that road tables keep their places
            days.append(_instance(files, flags, "", told))
    return days


def files_from(path: str, flags: Flags) -> DayFiles:
    tables = flags.get("distances"), flags.get("durations")
    units = _given(flags, "distance_unit"), _given(flags, "duration_unit")
    return api.read_day_files(path, said_in(flags), flags["setup"], *tables, *units)


def _given(flags: Flags, name: str) -> Any:
    return flags[name] if is_given(name) else None


def _instance(files: DayFiles, flags: Flags, which: str, told: set[str]) -> Instance:
    has_vehicles = is_given("capacity") or is_given("fleet")
    set_up = applying.meant_for(files, flags["setup"], has_vehicles)
    given = {name: _given(flags, name) for name in ("detour", "pace", "parking")}
    # What is named goes before the set-up's map, and that before the environment's.
    usual = "" if is_given("osrm") else set_up.map or flags["map"] or ""
    given["map"] = flags["map"] if is_given("map") else usual
    day = applying.day_of(files, set_up, capacity=flags["capacity"], speed=flags["speed"], **given)
    server = flags["osrm"] if set_up.use_server or is_given("osrm") else None
    fleet, traffic, customers, geocoder = map(
        flags.get, ("fleet", "traffic", "customers", "geocoder")
    )
    try:
        with closing(Bar()) as bar:
            tables = fleet, traffic, customers
            day = api.with_tables(day, said_in(flags), *tables, geocoder, bar.show)
            instance = applying.instance_of(day, set_up, Routers(server or ""), bar.show)
    except RoadServerError as error:
        remedy = f"To plan with estimates instead, leave out --osrm and unset {VARIABLES['osrm']}."
        raise InputError(*error.faults, remedy) from None
    except MapError as error:
        raise InputError(*error.faults, 'To plan with estimates instead, give --map "".') from None
    instance = api.with_usual_of(instance, flags.get("usual"), said_in(flags))
    notes = [note for note in instance.notes if note not in instance.warnings]
    warnings = list(instance.warnings)
    if is_given("setup") and isinstance(files.source, Instance):
        notes.append("The set-up is not used, as this is a benchmark file.")
    elif flags["setup"].fleet_in_use and not instance.fleet:
        notes.append("The set-up's fleet is not used, as --capacity is given.")
    is_on_map = streets_of(instance.travel)
    if server and (is_on_map or not day.files.is_estimated):
        why = "there is a map" if is_on_map else "the distances are given"
        notes.append(f"The road server is not used, as {why}.")
    if is_given("map") and day.map and not is_on_map:
        why = "the distances are given" if instance.geographic else "the stops are not in degrees"
        warnings.append(f"The map's streets are not used, as {why}.")
    if isinstance(instance.travel, Estimate):
        notes.append(f"{ESTIMATED} For real streets give --map, which hheda get-map fetches.")
    unused = [name for name in ("pace", "parking") if is_given(name) and not is_on_map]
    warnings += [f"--{name} is not used, as there is no map." for name in unused]
    if is_given("detour") and is_on_map:
        warnings.append("--detour is not used, as there is a map.")
    if flags["speed"] and isinstance(instance.travel, Tables) and not instance.travel.speed:
        warnings.append("--speed is not used, as the travel times are given.")
    lines = [f"Note{which}: {note}" for note in notes]
    lines += [f"Warning{which}: {text}" for text in (*warnings, *obstacles.warnings(instance))]
    for line in lines:
        if line not in told:
            click.echo(line, err=True)
    told.update(lines)
    return instance
