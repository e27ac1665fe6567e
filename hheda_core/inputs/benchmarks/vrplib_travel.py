"""Distances and times in a file of keys and sections."""

import numpy as np

from hheda_core.errors import InputError
from hheda_core.inputs.benchmarks.lines import KeyedFile, Line, numbers_of, row_of
from hheda_core.model.arrays import Floats
from hheda_core.model.travel import Euclidean, Tables, Travel

_TRIANGLES = [
    f"{side}{diagonal}_{way}"
    for way in ("ROW", "COL")
    for side in ("LOWER", "UPPER")
    for diagonal in ("", "_DIAG")
]


def read_travel(file: KeyedFile, ids: list[float], order: list[int], placed: bool) -> Travel:
    def reordered(table: Floats) -> Floats:
        return table if order == sorted(order) else table[np.ix_(order, order)]

    if "DISTANCETIME" in file.sections:
        distance, duration = _listed_legs(file.sections["DISTANCETIME"], ids)
        return Tables(reordered(distance), reordered(duration))
    if "EDGE_WEIGHT" in file.sections:
        table = reordered(_explicit_table(file, len(ids)))
        np.fill_diagonal(table, 0)  # TSPLIB puts a huge number there
        return Tables(table, table)
    kind = file.word("EDGE_WEIGHT_TYPE", "EUC_2D")
    if kind == "EXPLICIT" or not placed:
        section = "EDGE_WEIGHT" if kind == "EXPLICIT" else "NODE_COORD"
        raise InputError(f"There is no {section}_SECTION. Is the file cut short?")
    if kind not in ("EUC_2D", "EXACT_2D", "FLOOR_2D", "CEIL_2D"):
        raise file.refuse("EDGE_WEIGHT_TYPE", "Give EUC_2D, EXACT_2D or an EXPLICIT matrix")
    return Euclidean()


def _explicit_table(file: KeyedFile, size: int) -> Floats:
    layout = file.word("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise file.refuse("EDGE_WEIGHT_FORMAT", f"Give FULL_MATRIX, {', '.join(_TRIANGLES)}")
    rows = [np.array(numbers_of(line)) for line in file.sections["EDGE_WEIGHT"]]
    # One triangle by columns is the other by rows.
    lower, gap = ("LOWER" in layout) == ("ROW" in layout), int("DIAG" not in layout)
    needed = size * size if layout == "FULL_MATRIX" else size * (size + 1 - 2 * gap) // 2
    if (found := sum(map(len, rows))) != needed:
        raise InputError(
            f"EDGE_WEIGHT_SECTION has {found:,} numbers, and {layout} for {size:,} nodes needs "
            f"{needed:,}. Complete the file, or correct the keys."
        )
    if layout == "FULL_MATRIX":
        return np.concatenate(rows).reshape(size, size)
    table = np.zeros((size, size))
    cells = np.tril_indices(size, -gap) if lower else np.triu_indices(size, gap)
    table[cells] = table[cells[::-1]] = np.concatenate(rows)
    return table


def _listed_legs(lines: list[Line], ids: list[float]) -> tuple[Floats, Floats]:
    size, index = len(ids), {node: at for at, node in enumerate(ids)}
    if len(lines) < size * (size - 1):
        raise InputError(
            f"DISTANCETIME_SECTION has {len(lines):,} rows, and {size:,} nodes need "
            f"{size * (size - 1):,}. Is the file cut short?"
        )
    distance, duration = np.where(np.eye(size), 0.0, np.nan), np.zeros((size, size))
    for line in lines:
        start, end, length, time = row_of(line, ("from", "to", "distance", "time"))
        if start not in index or end not in index:
            raise InputError(f"Line {line[0]} names a node that NODE_SECTION lacks. Correct it.")
        distance[index[start], index[end]], duration[index[start], index[end]] = length, time
    if len(missing := np.argwhere(np.isnan(distance))):
        start, end = (ids[at] for at in missing[0])
        raise InputError(f"DISTANCETIME_SECTION has no leg from {start:g} to {end:g}. Add it.")
    return distance, duration
