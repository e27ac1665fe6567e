"""From a fleet's table and a day, to that day with its vehicles."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hheda_core.inputs.fleet.capacities import read_capacities
from hheda_core.inputs.fleet.figures import read_counts, read_currency, read_limits, read_rates
from hheda_core.inputs.fleet.hours import read_hours, read_lengths
from hheda_core.inputs.fleet.places import read_places
from hheda_core.inputs.fleet.skills import read_skills, unmet_needs, with_needs
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.kinds import FLEET
from hheda_core.inputs.notes import WITHOUT_A_FLEET, Assumed, Caution, Note, renoted, without_doubts
from hheda_core.inputs.questions import Question
from hheda_core.inputs.stops.needs import unknown_usual
from hheda_core.inputs.stops.shifts import over_the_night
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.rows import check_row_count
from hheda_core.inputs.tables.unread import check_columns
from hheda_core.inputs.text import quoted
from hheda_core.model.fleet import LIMITS, VehicleType
from hheda_core.model.instance import Instance
from hheda_core.model.stops import skill_key
from hheda_core.wording import listed, time_text

_TEXTS = ("vehicle", "start", "skills")


def with_fleet(instance: Instance, table: FleetTable, cells: Cells | None = None) -> Instance:
    """In place of any that the day has. Raises InputError. `cells` is told how they were read."""
    if not table.rows:
        return _noted(replace(instance, fleet=(), currency=""), []) if instance.fleet else instance
    check_row_count(len(table.rows), FLEET.most_rows, FLEET.about(""))
    cells = cells_of(table) if cells is None else cells
    types = _read_types(cells, instance)
    if not cells.faults:
        instance = with_needs(cells, replace(instance, fleet=types, currency=read_currency(cells)))
    cells.finish()
    listing, moved = over_the_night(instance)
    notes = [*without_doubts(cells.notes), *moved, *unmet_needs(listing), *_idle(listing)]
    return _noted(listing, [*notes, *unknown_usual(listing)])


def cells_of(table: FleetTable) -> Cells:
    return Cells(table.table, "Line" if table.lines else "Row")


def column_questions(table: FleetTable) -> list[Question]:
    """Those that need no day."""
    cells = cells_of(table)
    cells.explained |= {at for at, column in enumerate(cells.table.held) if column.is_flags}
    check_columns(cells, _TEXTS)
    return cells.questions


def _read_types(cells: Cells, instance: Instance) -> tuple[VehicleType, ...]:
    names = [name or "" for name in cells.parsed("vehicle", str)]
    counts = read_counts(cells)
    _check_names(cells, names, counts)
    shifts, breaks, spells = read_hours(cells, instance, counts)
    places = read_places(cells, instance)
    skills = read_skills(cells, instance)
    check_columns(cells, _TEXTS)
    columns_of = {
        "name": names,
        "count": counts,
        "capacity": read_capacities(cells, instance, counts),
        "start": [start for start, _ in places],
        "end": [end for _, end in places],
        "shift_start": [start for start, _ in shifts],
        "shift_end": [end for _, end in shifts],
        **{limit.name: read_limits(cells, instance, limit) for limit in LIMITS},
        "rest": breaks,
        "spells": spells,
        "min_paid": [least or 0.0 for least in read_lengths(cells, instance, "min_paid_hours")],
        "reload_time": read_lengths(cells, instance, "reload_minutes"),
        "skills": skills,
        "rates": read_rates(cells, instance, counts),
    }
    if resting := [names[row] or cells.where(row).lower() for row, n in enumerate(counts) if not n]:
        cells.notes.append(Assumed.NONE_TODAY.note(vehicles=listed(resting)))
    if not any(counts):
        cells.refuse("Every count is 0. Give at least one vehicle.")
    rows = zip(*columns_of.values(), strict=True)
    types = (VehicleType(**dict(zip(columns_of, row, strict=True))) for row in rows)
    return tuple(kind for kind in types if kind.count)


def _check_names(cells: Cells, names: Sequence[str], counts: Sequence[int]) -> None:
    """Four of Van take the names Van 1 to Van 4 too."""
    first: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name and any(names):
            cells.fault(row, "the vehicle has no name. Give it one, or remove the row", "vehicle")
        elif name and counts[row] and (other := first.setdefault(skill_key(name), row)) != row:
            problem = f"{quoted(name)} is on {cells.where(other).lower()} too"
            cells.fault(row, f"{problem}. Give each row its own name", "vehicle")
    for key, row in first.items():
        stem, _, number = key.rpartition(" ")
        most = counts[first[stem]] if stem in first else 0
        if most > 1 and number in map(str, range(1, most + 1)):
            where = cells.where(first[stem]).lower()
            problem = f"{quoted(names[row])} is also one of those on {where}"
            cells.fault(row, f"{problem}. Give it another name", "vehicle")


def _idle(instance: Instance) -> Iterator[Note]:
    """Vehicles that can never leave, and depots that none leaves from."""
    for row, kind in enumerate(instance.fleet, 1):
        opens = instance.opens.item(kind.start)
        closes = math.inf if kind.end is None else instance.closes.item(kind.end)
        if max(kind.shift_start, opens) >= min(kind.shift_end, closes):
            hours = " to ".join(time_text(instance, time) for time in (opens, closes))
            yield Caution.SHIFT_OUTSIDE.note(vehicle=kind.name or f"row {row}", hours=hours)
    used = {place for kind in instance.fleet for place in (kind.start, kind.end)}
    used |= {kind.depot(instance) for kind in instance.fleet if kind.reload_time is not None}
    if idle := [instance.label(depot) for depot in instance.depots if depot not in used]:
        remark = Caution.IDLE_DEPOT if len(instance.depots) > 1 else Assumed.IDLE_DEPOT
        yield remark.note(places=listed(idle))


def _noted(instance: Instance, notes: Sequence[Note]) -> Instance:
    """Without the notes of an earlier fleet, and those that hold only for a day without one."""

    def is_outdated(text: str) -> bool:
        is_settled = bool(instance.fleet) and any(kind.is_worded(text) for kind in WITHOUT_A_FLEET)
        return is_settled or text.startswith(FLEET.about(""))

    outdated = filter(is_outdated, (*instance.notes, *instance.warnings))
    return renoted(instance, notes, outdated, FLEET.about(""))
