"""Files of keys and sections: VRPLIB, LKH-3's pickups and deliveries, and .vrpsdptw."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hheda_core.errors import InputError
from hheda_core.inputs.benchmarks import constraints, vrplib_fleet
from hheda_core.inputs.benchmarks.lines import (
    KeyedFile,
    meaningful_lines,
    numbers_of,
    row_of,
    starts_with_number,
)
from hheda_core.inputs.benchmarks.vrplib_travel import read_travel
from hheda_core.inputs.notes import Assumed, Caution, Note, worded
from hheda_core.inputs.text import quoted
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
_SECTIONS = (*_NODE_SECTIONS, "DEPOT", "EDGE_WEIGHT", "DISTANCETIME", *vrplib_fleet.PARTS)
_KNOWN_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("DISTANCE", "NUM_DEPOTS"),
}
_IDLE_KEYS = r".*COST|SCALE|BEST.*|OPTIM.*|AUTHOR|SOURCE|DATE|LOCATION"
_MOST_NODES = MAX_STOPS + MAX_PLACES
_SIGN = r"(?im)^\s*(DIMENSION\s*[:=]|TYPE\s*:\s*PDP|[A-Z_]+_SECTION\s*:?\s*$)"


def read_vrplib(text: str, head: str, name: str) -> Instance | None:
    """None where the `head` of the text shows another layout."""
    if not re.search(_SIGN, head):
        return None
    file = _split(text)
    constraints.refuse_other_problems(file, _is_read, _SECTIONS)
    if "DIMENSION" not in file.keys:
        raise InputError("There is no DIMENSION line. Add one with the number of nodes.")
    size = int(file.number("DIMENSION"))
    if size < 2:
        raise file.refuse("DIMENSION", "Give the depot and at least one customer")
    ids, column = _node_columns(file, size)
    _require_sections(file, column)
    first, *others = depots = _depots(file, ids)
    order = [first, *sorted(set(range(size)) - set(depots)), *others]
    check_size(size - len(depots))
    column.setdefault("service", np.full(size, file.number("SERVICE_TIME")))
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


def _split(text: str) -> KeyedFile:
    file, section = KeyedFile(), None
    for number, line in meaningful_lines(text):
        if section is not None and starts_with_number(line):
            section.append((number, line))
        elif line.upper() == "EOF":
            file.has_end = True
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
            if pair[1].upper() == "DIMENSION" and file.number("DIMENSION") > _MOST_NODES:
                check_size(int(file.number("DIMENSION")) - 1)
        elif file.keys:
            # Other problems have layouts of their own.
            constraints.refuse_other_problems(file, _is_read, _SECTIONS)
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
    return ids or list(range(1, size + 1)), columns


def _require_sections(file: KeyedFile, columns: dict[str, Floats]) -> None:
    is_whole = file.has_end or "DEPOT" in file.sections  # both follow the demands
    has_loads = "CAPACITY" in file.keys | file.sections or not columns
    needs_loads = has_loads and not (is_whole or re.fullmatch(constraints.TOURS, file.kind))
    is_mixed = re.search(constraints.MIXED, file.kind)
    for wanted, section, needed in (
        ("delivery", "DEMAND", needs_loads),
        ("pickup", "PICKUP_AND_DELIVERY_SECTION or BACKHAUL", is_mixed),
        ("closes", "TIME_WINDOW", "TW" in file.kind),
    ):
        if needed and wanted not in columns:
            raise InputError(f"There is no {section}_SECTION. Is the file cut short?")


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
    if re.fullmatch(constraints.TOURS, kind := file.kind):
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
