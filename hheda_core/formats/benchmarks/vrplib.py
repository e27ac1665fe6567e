"""Files of keys and sections: VRPLIB, LKH-3's pickups and deliveries, and .vrpsdptw."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hheda_core.errors import InputError
from hheda_core.formats import unmodelled
from hheda_core.formats.benchmarks import constraints, vrplib_fleet
from hheda_core.formats.benchmarks.keyed_file import KeyedFile
from hheda_core.formats.benchmarks.lines import (
    meaningful_lines,
    numbers_of,
    row_of,
    starts_with_number,
)
from hheda_core.formats.benchmarks.vrplib_travel import read_travel
from hheda_core.formats.notes import Assumed, Caution, Note, worded
from hheda_core.formats.text import quoted
from hheda_core.limits import MAX_PLACES, MAX_STOPS
from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance
from hheda_core.model.stops import STOP_FIELDS, check_size
from hheda_core.wording import plain_number

_NODE_SECTIONS = {
    "NODE_COORD": ("x", "y"),
    "DISPLAY_DATA": ("x", "y"),
    "DEMAND": ("delivery",),
    "LINEHAUL": ("delivery",),
    "DELIVERY": ("delivery",),
    "BACKHAUL": ("pickup",),
    "PICKUP": ("pickup",),
    "TIME_WINDOW": ("opens", "closes"),
    "SERVICE_TIME": ("service",),
    "PICKUP_AND_DELIVERY": ("unused", "opens", "closes", "service", "pickup", "delivery"),
    "NODE": ("delivery", "pickup", "opens", "closes", "service"),
}
_OTHER_SECTIONS = ("DEPOT", "EDGE_WEIGHT", "DISTANCETIME")
_KNOWN_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("DISTANCE", "NUM_DEPOTS"),
}
_IDLE_KEYS = r".*COST|SCALE|BEST.*|OPTIM.*|AUTHOR|SOURCE|DATE|LOCATION"
_MOST_NODES = MAX_STOPS + MAX_PLACES
_SIGN = r"(?im)^\s*(DIMENSION\s*[:=]|TYPE\s*:\s*PDP|[A-Z_]+_SECTION\s*:?\s*$)"


def is_vrplib(head: str) -> bool:
    return bool(re.search(_SIGN, head))


def read_vrplib(text: str, name: str) -> Instance:
    file = _split(text)
    _refuse_other_problems(file)
    if "DIMENSION" not in file.keys:
        raise InputError("There is no DIMENSION line. Add one with the number of nodes.")
    size = int(file.number("DIMENSION", 0))
    if size < 2:
        raise file.refuse("DIMENSION", "Give the depot and at least one customer")
    ids, column = _node_columns(file, size)
    first, *others = depots = _depots(file, ids)
    order = [first, *sorted(set(range(size)) - set(depots)), *others]
    check_size(size - len(depots))
    column.setdefault("service", np.full(size, file.number("SERVICE_TIME", 0)))
    column["service"][depots] = 0
    amounts: dict[str, Any] = {
        field.name: column[field.name][order] for field in STOP_FIELDS if field.name in column
    }
    notes: list[Note] = []
    stops = Instance(
        name=name,
        ids=tuple(plain_number(ids[index]) for index in order),
        coordinates=np.column_stack([column["x"], column["y"]])[order] if "x" in column else None,
        other_places=tuple("depot" for _ in others),
        travel=read_travel(file, ids, order, "x" in column),
        **amounts,
    )
    instance = vrplib_fleet.with_vehicles(file, stops, notes)
    return replace(instance, **worded([*notes, *_notes(file, column)]))


def _refuse_other_problems(file: KeyedFile) -> None:
    known = (*_NODE_SECTIONS, *_OTHER_SECTIONS, *vrplib_fleet.PARTS)
    others = {name: lines for name, lines in file.sections.items() if name not in known}
    keys = {key: line for key, line in file.keys.items() if not _is_read(key)}
    faults = [
        *constraints.type_faults(file.keys, file.sections),
        *constraints.part_faults(keys, others, file.starts),
    ]
    line_number, capacity = file.keys.get("CAPACITY", (0, ""))
    if len(set(re.findall(r"(?<!\S)[1-9]\d+,?(?!\S)", capacity))) > 1:
        sign = f"Line {line_number}: CAPACITY {quoted(capacity)}"
        faults.append(unmodelled.refusal(sign, unmodelled.FLEET))
    for line in file.sections.get("PICKUP_AND_DELIVERY", []):
        if not faults and min(numbers_of(line)[:2]) < 0:
            faults.append(unmodelled.refusal(f"Line {line[0]}: a demand below 0", unmodelled.PAIRS))
    if not faults and _marks_backhauls(file):
        sign = f"Line {file.starts['BACKHAUL']}: BACKHAUL_SECTION"
        faults.append(unmodelled.refusal(sign, unmodelled.BACKHAULS))
    if faults:
        raise InputError(*faults)


def _marks_backhauls(file: KeyedFile) -> bool:
    """The section lists nodes or flags them, and holds no amounts."""
    rows = list(map(numbers_of, file.sections.get("BACKHAUL", [])))
    if not rows or re.search(constraints.MIXED, constraints.kind_of(file.keys)):
        return False
    return rows[-1][-1] == -1 or {row[-1] for row in rows} == {0, 1}


def _split(text: str) -> KeyedFile:
    file, section = KeyedFile(), None
    for number, line in meaningful_lines(text):
        if section is not None and starts_with_number(line):
            section.append((number, line))
        elif line.upper() == "EOF":
            break
        elif header := re.fullmatch(r"(?i)(\w+)_SECTION\s*:?", line):
            name = header[1].upper()
            name = name[:-1] if name.endswith("S") and name[:-1] in _NODE_SECTIONS else name
            if name in file.sections:
                raise InputError(f"Line {number}: {header[0]} comes a second time. Keep one.")
            section = file.sections[name] = []
            file.starts[name] = number
        elif pair := re.fullmatch(r"(\w+)\s*[:=]\s*(.*)", line):
            file.keys[pair[1].upper()], section = (number, pair[2].strip('"')), None
            if pair[1].upper() == "DIMENSION" and file.number("DIMENSION", 0) > _MOST_NODES:
                check_size(int(file.number("DIMENSION", 0)) - 1)
        elif file.keys:
            _refuse_other_problems(file)  # they have layouts of their own
            raise InputError(
                f"Line {number}: {quoted(line)} is no key, section or row of numbers. "
                "Correct or remove it."
            )
    return file


def _node_columns(file: KeyedFile, size: int) -> tuple[list[float], dict[str, Floats]]:
    """The nodes' ids in the first section's order, and each column in that order."""
    ids: list[float] = []
    columns: dict[str, Floats] = {}
    for name, lines in file.sections.items():
        if name not in _NODE_SECTIONS:
            continue
        if len(lines) != size:
            where = f", which ends on line {lines[-1][0]}," if lines else ""
            raise InputError(
                f"{name}_SECTION{where} has {len(lines):,} rows, and DIMENSION is {size:,}. "
                "Complete the file, or correct DIMENSION."
            )
        rows: dict[float, list[float]] = {}
        known = set(ids)
        for line in lines:
            node, *values = row_of(line, ("node", *_NODE_SECTIONS[name]))
            if node in rows or (known and node not in known):
                raise InputError(
                    f"Line {line[0]}: node {node:g} is repeated or unknown. Correct it."
                )
            rows[node] = values
        ids = ids or list(rows)
        columns |= zip(_NODE_SECTIONS[name], np.array([rows[node] for node in ids]).T, strict=True)
    kind = constraints.kind_of(file.keys)
    is_tour = re.fullmatch(constraints.TOURS, kind)
    is_whole = bool(ids) and "DEPOT" in file.sections  # it follows the demands
    for wanted, section, needed in (
        (
            "delivery",
            "DEMAND",
            not (is_tour or is_whole) and ("CAPACITY" in file.keys | file.sections or not ids),
        ),
        ("pickup", "PICKUP_AND_DELIVERY_SECTION or BACKHAUL", re.search(constraints.MIXED, kind)),
        ("closes", "TIME_WINDOW", "TW" in kind),
    ):
        if needed and wanted not in columns:
            raise InputError(f"There is no {section}_SECTION. Is the file cut short?")
    return ids or list(range(1, size + 1)), columns


def _depots(file: KeyedFile, ids: list[float]) -> list[int]:
    lines = file.sections.get("DEPOT", [])
    nodes = [node for line in lines for node in numbers_of(line) if node >= 0]
    index = {node: at for at, node in enumerate(ids)}
    if any(node not in index for node in nodes):
        raise InputError(
            f"Line {lines[0][0]}: DEPOT_SECTION must name one node of the file, or more."
        )
    if not nodes:  # depots come first
        last = max((index.get(node, 0) for node in vrplib_fleet.homes(file)), default=0)
        nodes = ids[: max(last + 1, int(file.number("NUM_DEPOTS", 1)))]
    return [index[node] for node in dict.fromkeys(nodes)]


def _is_read(key: str) -> bool:
    return (
        key in _KNOWN_KEYS or constraints.is_about_returning(key) or bool(vrplib_fleet.part_of(key))
    )


def _notes(file: KeyedFile, column: dict[str, Floats]) -> Iterator[Note]:
    kind = constraints.kind_of(file.keys)
    if re.fullmatch(constraints.TOURS, kind):
        yield Caution.ONE_VEHICLE.note(kind=kind)
    unused = [key for key in file.keys if not _is_read(key)]
    if idle := [key for key in unused if re.fullmatch(_IDLE_KEYS, key)]:
        yield Assumed.PARTS_NOT_USED.note(parts=", ".join(idle))
    if unknown := [key for key in unused if key not in idle]:
        yield Caution.UNKNOWN_KEYS.note(parts=", ".join(unknown))
    if "BACKHAUL" in file.sections and not re.search(constraints.MIXED, kind):
        pickup = column["pickup"]
        if pickup.any() and not (pickup * column.get("delivery", 0)).any():
            yield Caution.MIXED_BACKHAULS.note()
    if "closes" not in column:
        yield Assumed.NO_WINDOWS.note()
