"""From a table's rows as they stand to each vehicle's visits in order."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.formats.plan_file.vehicles import name_key, shared_names, spelling_key
from hheda_core.formats.plan_file.visits import Visit
from hheda_core.model.fleet import VehicleType


class Entry(NamedTuple):
    visit: Visit
    position: float | None
    """None for a depot or base that has none."""
    is_place: bool


def in_driving_order(rows: Iterable[Entry], fleet: Sequence[VehicleType]) -> list[Visit]:
    """Vehicle by vehicle, each under the first spelling of its name."""
    key_of, shared = spelling_key(fleet), shared_names(fleet)
    spellings: dict[str, list[Entry]] = defaultdict(list)
    for entry in rows:
        spellings[key_of(str(entry.visit.vehicle))].append(entry)
    visits = []
    for entries in spellings.values():
        name = str(entries[0].visit.vehicle)
        turns = _turns(entries) if name_key(name) in shared else [entries]
        for turn, part in enumerate(turns):
            if fleet:
                _check_positions(part)
            visits += [visit._replace(vehicle=name, turn=turn) for visit in _in_order(part)]
    return visits


def _turns(entries: list[Entry]) -> list[list[Entry]]:
    """Under a name that several vehicles share, another begins where the counting does.

    So does one at the second of two depots in a row.
    """
    turns: list[list[Entry]] = []
    taken: set[float] = set()
    for entry in entries:
        is_repeat = entry.position in taken
        last = turns[-1][-1] if turns else None
        if (
            last is None
            or entry.visit.turn != last.visit.turn
            or (is_repeat and entry.position == min(taken))
            or (
                entry.is_place
                and last.is_place
                and not (entry.visit.is_reload or last.visit.is_reload)
            )
        ):
            turns.append([])
            taken.clear()
        turns[-1].append(entry)
        if entry.position is not None:
            taken.add(entry.position)
    return turns


def _check_positions(entries: list[Entry]) -> None:
    """Sorting would shuffle two trips, or two vehicles, into one."""
    taken = set()
    for visit, position, is_place in entries:
        if position in taken and not is_place:
            raise InputError(
                f"Line {visit.line}: {visit.vehicle} has a second stop at position {position:g}. "
                "Count on through a vehicle's whole day, and give each vehicle its own name."
            )
        taken |= set() if is_place else {position}


def _in_order(entries: list[Entry]) -> list[Visit]:
    """A depot without a position stays where it stands among rows that are in order."""
    positions = [entry.position for entry in entries if entry.position is not None]
    if positions == sorted(positions):
        return [entry.visit for entry in entries]
    while entries[0].position is None and not entries[0].visit.is_reload:
        entries = entries[1:]
    while entries[-1].position is None and not entries[-1].visit.is_reload:
        entries = entries[:-1]
    keys, above = [], 0
    for visit, position, _ in entries:
        if position is not None:
            above += 1
        elif 0 < above < len(positions) and max(positions[:above]) <= min(positions[above:]):
            position = max(positions[:above])
        else:
            raise InputError(
                f"Line {visit.line}: the rows of {visit.vehicle} are not in order, so this "
                "reload needs a position. Give it one, such as 3.5."
            )
        keys.append((position, visit.line, visit))
    return [key[-1] for key in sorted(keys)]
