"""The library's functions. They are the only code below the command line that takes paths."""

import datetime as dt
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from hheda_core.analysis.lateness import eased_for, unavoidable
from hheda_core.analysis.replanning import baseline_of
from hheda_core.errors import InputError
from hheda_core.exports import EXPORTS, export
from hheda_core.exports.lists import FORMS, LISTS
from hheda_core.inputs.address_book import AddressBook, read_customers
from hheda_core.inputs.day import locating
from hheda_core.inputs.day.files import DayFiles, NamedFile
from hheda_core.inputs.day.value import Day, Routers
from hheda_core.inputs.fleet.table import read_fleet_table
from hheda_core.inputs.plans import duties_of_routes, read_duties
from hheda_core.inputs.plans.usual import read_served, with_usual
from hheda_core.inputs.questions import Question, gathering, refuse
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.said import Said
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.stops.shifts import time_of_day
from hheda_core.inputs.text import check_bytes, quoted
from hheda_core.inputs.traffic import read_traffic_table
from hheda_core.kernels.scoring import Scorer
from hheda_core.limits import MAX_FILE_BYTES
from hheda_core.model.baseline import Baseline
from hheda_core.model.instance import Instance, check_instance
from hheda_core.model.plan import Plan, Routes, numbered
from hheda_core.services import OnProgress
from hheda_core.services.maps import files as maps
from hheda_core.set_up import applying
from hheda_core.set_up.towns import depot_for
from hheda_core.set_up.value import SetUp
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress
from hheda_core.solvers.whole_day import search_for
from hheda_core.storage.run_file import read_run, write_run
from hheda_core.storage.set_up_file import read_set_up
from hheda_core.system.folders import write_atomically
from hheda_core.system.settings import read_settings

FilePath = str | os.PathLike[str]


def read_instance(
    path: FilePath,
    *,
    setup: FilePath | SetUp | None = None,
    capacity: float | None = None,
    detour: float | None = None,
    speed: float | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    carry: Sequence[str] = (),
    answers: Mapping[str, str] | None = None,
    depot: str | int | tuple[float, float] | None = None,
    depot_hours: str = "",
    distances: FilePath | None = None,
    durations: FilePath | None = None,
    distance_unit: str | None = None,
    duration_unit: str | None = None,
    map: FilePath | None = None,
    pace: float | None = None,
    parking: float | None = None,
    osrm: str | None = None,
    customers: FilePath | None = None,
    geocoder: str | None = None,
    fleet: FilePath | None = None,
    traffic: FilePath | None = None,
    date: str | dt.date | None = None,
    usual: FilePath | None = None,
) -> Instance:
    """Read a stop list or a benchmark file, and tables of vehicles and of rush hours.

    Of a list with several days, `date` picks one. A stop list gets from `setup` what is not given.
    `usual` is an earlier plan's table, whose customers then have their vehicle as the usual one.
    What was assumed is in the result's `notes`. A doubt that could change the answer raises
    InputError, which names the flag, and so the argument, that settles it.
    """
    parts = [depot] if isinstance(depot, str | int) else depot or ()
    place = ", ".join(str(part) for part in parts)
    set_up = setup if isinstance(setup, SetUp) else SetUp() if setup is None else read_setup(setup)
    said = Said.of(columns, ignore, carry, answers)
    said = replace(said, depot=place, depot_hours=depot_hours, remembered=set_up.mappings)
    roads = distances, durations, distance_unit, duration_unit
    files = on_date(read_day_files(path, said, set_up, *roads), date)
    set_up = applying.meant_for(files, set_up, has_vehicles=(capacity, fleet) != (None, None))
    # A server that is named goes before the set-up's map.
    named = os.fspath(map) if map is not None else "" if osrm else None
    van = {"map": named, "pace": pace, "parking": parking}
    day = applying.day_of(files, set_up, capacity=capacity, detour=detour, speed=speed, **van)
    day = with_tables(day, said, fleet, traffic, customers, geocoder)
    return with_usual_of(applying.instance_of(day, set_up, Routers(osrm or "")), usual, said)


def with_usual_of(instance: Instance, plan: FilePath | None, said: Said) -> Instance:
    if plan is None:
        return instance
    try:
        return with_usual(instance, read_served(_read(plan), instance, *said.about("plan")))
    except InputError as error:
        raise InputError(*(f"The usual plan: {fault}" for fault in error.faults)) from None


def read_setup(path: FilePath) -> SetUp:
    """As the dashboard's Set-up page downloads it. Its `options(instance)` are for `solve`."""
    data = _read(path)
    try:
        set_up = read_set_up(data)
    except InputError as error:
        raise InputError(*(f"{Path(path).name}: {fault}" for fault in error.faults)) from None
    is_beside = set_up.map and not set_up.map.startswith("~")
    return replace(set_up, map=str(Path(path).parent / set_up.map)) if is_beside else set_up


def on_date(files: DayFiles, date: str | dt.date | None) -> DayFiles:
    if date is None:
        return files
    return files.on_date(f"{date:%Y-%m-%d}" if isinstance(date, dt.date) else str(date).strip())


def read_day_files(
    path: FilePath,
    said: Said,
    set_up: SetUp,
    distances: FilePath | None,
    durations: FilePath | None,
    distance_unit: str | None,
    duration_unit: str | None,
) -> DayFiles:
    lengths, times = (
        None if table is None else NamedFile(Path(table).name, _read(table))
        for table in (distances, durations)
    )
    source = read_source(_read(path), Path(path).stem, *said.about("stops"))
    if isinstance(source, Sheet):
        source = replace(said, usual_depot=depot_for(set_up, source)).with_depot(source)
    elif said.depot:
        raise InputError("A benchmark file has its own depot. Leave the depot out.")
    else:
        set_up = SetUp()
    return DayFiles(
        source,
        distances=lengths,
        durations=times,
        distance_unit=set_up.distance_unit if distance_unit is None else distance_unit,
        duration_unit=set_up.duration_unit if duration_unit is None else duration_unit,
    )


def with_tables(
    day: Day,
    said: Said,
    fleet: FilePath | None,
    traffic: FilePath | None,
    customers: FilePath | None,
    geocoder: str | None,
    on_progress: OnProgress = None,
) -> Day:
    """Raises InputError, with what is wrong or unclear in all of them."""
    asked, faults = list[Question](), list[str]()
    with gathering(asked, faults):
        if fleet is not None:
            day = replace(day, fleet=read_fleet_table(_read(fleet), *said.about("fleet")))
    with gathering(asked, faults):
        if traffic is not None:
            day = replace(day, traffic=read_traffic_table(_read(traffic), *said.about("traffic")))
    book = AddressBook()
    with gathering(asked, faults):
        if customers is not None:
            known, notes = read_customers(_read(customers), *said.about("customers"))
            if isinstance(sheet := day.files.source, Sheet):
                book = AddressBook(customers=known)
                files = replace(day.files, source=replace(sheet, notes=(*sheet.notes, *notes)))
                day = replace(day, files=locating.from_book(files, book))
    if asked or faults:
        # Customers, a map and a geocoder may yet place the stops that have no place.
        if not (customers or day.map or geocoder) and isinstance(day.files.outcome, InputError):
            faults[:0] = day.files.outcome.faults
        refuse([*day.questions_so_far(), *asked], faults)
    file = maps.opened(day.map) if day.map and not day.files.is_planar else None
    if isinstance(sheet := day.files.source, Sheet) and (depot := sheet.depot) and not depot.point:
        rate = read_settings().geocoder_rate
        point = locating.place_called(depot.name, book, file, geocoder, rate)
        sheet = replace(sheet, depot=depot._replace(point=point))
        day = replace(day, files=replace(day.files, source=sheet))
    if file:
        day = replace(day, files=locating.from_map(day.files, file, on_progress))
    if not geocoder:
        return day
    rate = read_settings().geocoder_rate
    return replace(day, files=locating.from_server(day.files, geocoder, rate, on_progress))


def solve(
    instance: Instance,
    options: Options | None = None,
    *,
    start_from: Run | None = None,
    keep: Routes | FilePath | None = None,
    now: str | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    said: Said | None = None,
) -> Run:
    """Search for the front. Ctrl-C ends the search early and still returns it.

    `start_from` goes on from an earlier run of the same instance, with its objective and its cap
    unless others are given. `keep` holds some routes, or those of a partial plan's file, in every
    plan. No other vehicle leaves before `now`, such as "06:30".
    """
    # A run of format 1 lacks the rates that its file states.
    if start_from is not None and replace(start_from.instance, rates=instance.rates) != instance:
        raise InputError("The run to start from is of another instance.")
    baseline = None if keep is None else _locked(instance, keep, said or Said())
    if now is not None:
        baseline = baseline or (start_from and start_from.baseline) or Baseline(())
        baseline = replace(baseline, now=time_of_day(instance, str(now)))
    options = options or Options()
    if start_from is not None:
        options = options.going_on_from(start_from.options)
    return search_for(instance, options, start_from, baseline).run(on_progress)


def _locked(instance: Instance, plan: Routes | FilePath, said: Said) -> Baseline | None:
    try:
        if isinstance(plan, str | os.PathLike):
            duties = read_duties(_read(plan), instance, True, *said.about("plan"))
        elif any(map(len, plan)):
            duties = duties_of_routes(plan, instance, allow_unserved=True)
        else:
            return None
    except InputError as error:
        raise InputError(*(f"The routes to keep: {fault}" for fault in error.faults)) from None
    return baseline_of(instance, duties).marked({duty.vehicle.number for duty in duties}, set())


def evaluate(
    instance: Instance,
    plan: Plan | Routes | FilePath,
    options: Options | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    answers: Mapping[str, str] | None = None,
    said: Said | None = None,
) -> Run:
    """Score a plan, its file or its routes, under the rules and limits of `options`.

    With a listed fleet, route k is for vehicle k, and a depot in mid-route is a reload.
    """
    options = options or Options()
    check_instance(instance)
    options.check(instance, searched=False)
    if isinstance(plan, Plan):
        duties = plan.duties
    elif isinstance(plan, str | os.PathLike):
        said = said or Said.of(columns, answers=answers)
        duties = read_duties(_read(plan), instance, options.allow_unserved, *said.about("plan"))
    elif instance.fleet:
        duties = duties_of_routes(plan, instance, options.allow_unserved)
    else:
        duties = numbered(plan)
    problem = options.problem(instance)
    plans = (Scorer(problem.eased_at(unavoidable(problem))).plan(duties),)  # timed as by a search
    return Run(instance, options, plans, eased=eased_for(problem, plans))


def save_run(run: Run, path: FilePath) -> None:
    write_file(path, write_run(run))


def load_run(path: FilePath) -> Run:
    return read_run(_read(path))


def export_plan(
    run: Run, plan: Plan, path: FilePath, *, map: FilePath | None = None, only: str = ""
) -> None:
    """The path's extension picks the format: .xlsx, .csv, .geojson, .sol or .html.

    GeoJSON follows the streets of the run's map. `map` says where that is, if it has moved.
    With `only` it is the "loading" list or that of "calls", as .html or .csv.
    """
    if map is not None:
        maps.opened(map)  # from now on it is found
    kind = Path(path).suffix.lower().lstrip(".")
    if only and only not in LISTS:
        raise InputError(f"There is no list {quoted(only)}. Choose from {', '.join(LISTS)}.")
    if kind not in (forms := FORMS if only else EXPORTS):
        endings = ", ".join(f".{known}" for known in forms)
        raise InputError(
            f"{quoted(Path(path).name)} names no format. End it with one of {endings}."
        )
    write_file(path, export(kind, run, plan, only=only))


def _read(path: FilePath) -> bytes:
    try:
        check_bytes(size := Path(path).stat().st_size, MAX_FILE_BYTES)
        with Path(path).open("rb") as file:
            # Reading up to a limit reserves that much memory. A pipe does not tell its size.
            data = file.read(size + 1)
            return data + file.read(MAX_FILE_BYTES - size) if len(data) > size else data
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None


def write_file(path: FilePath, data: bytes) -> None:
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a device or pipe must not be replaced
            target.write_bytes(data)
        else:
            write_atomically(target.resolve(), data)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Choose another place."
        ) from None
