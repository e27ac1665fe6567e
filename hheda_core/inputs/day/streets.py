"""A day on the streets of a map: with the tables that it came with, or with new ones."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from hheda_core.inputs.day.files import DayFiles, required
from hheda_core.inputs.notes import Caution, renoted
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Streets, Tables, car_minutes, on_streets
from hheda_core.services import OnProgress
from hheda_core.services.maps.files import MapFile
from hheda_core.wording import listed

_PREFIX = "On the map, "


def with_known_tables(files: DayFiles, pace: float, parking: float) -> Instance | None:
    """Those of a run or a sample, while no stop has a place that they lack."""
    if not (files.given_streets and (given := files.instance_given)):
        return None
    day, streets = required(files.outcome), replace(files.given_streets, pace=pace, parking=parking)
    then, now = (np.asarray(one.coordinates).tolist() for one in (given, day))
    row_of = {tuple(point): row for row, point in enumerate(then)}
    rows = [row_of.get(tuple(point), -1) for point in now]
    if -1 in rows:
        return None
    assert isinstance(given.travel, Tables)
    tables = known = given.travel
    if streets != tables.streets or now != then:
        cells = np.ix_(rows, rows)
        tables = files.kept_tables(
            streets, lambda: on_streets(known.distance[cells], car_minutes(known)[cells], streets)
        )
    return replace(day, travel=tables, distance_unit="km")


def on_map(
    files: DayFiles, file: MapFile, pace: float, parking: float, on_progress: OnProgress
) -> Instance:
    """Raises MapError."""
    from hheda_core.services.maps import routing  # requests is slow to import

    streets, day = Streets(file.name, file.digest, pace, parking), required(files.outcome)
    km, by_car, gaps = files.asked_once(file.digest, lambda: routing.by_car(day, file, on_progress))
    tables = files.kept_tables(streets, lambda: on_streets(km, by_car, streets))
    stops = defaultdict[Caution, list[str]](list)
    for stop, metres, to_any_road in gaps:
        kind = Caution.ON_AN_ISLAND if to_any_road < metres / 2 else Caution.FAR_FROM_ROAD
        stops[kind].append(routing.gap_text(day, stop, metres))
    notes = [kind.note(stops=listed(names)) for kind, names in stops.items()]
    outdated = [note for note in day.notes if note.startswith(_PREFIX)]
    return renoted(replace(day, travel=tables, distance_unit="km"), notes, outdated, _PREFIX)
