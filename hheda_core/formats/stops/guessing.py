"""Which column holds what, from the headings and the cells together. Only safe guesses are made."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import combinations, pairwise

from hheda_core.formats.stops import vocabulary
from hheda_core.formats.stops.contents import Column
from hheda_core.formats.stops.further import with_further_loads, with_later_windows
from hheda_core.formats.stops.headings import (
    FIELDS,
    POSITIONS,
    candidates,
    could_name,
    match_columns,
    mentions,
    says,
    words_of,
)
from hheda_core.formats.tables.rows import Row
from hheda_core.formats.tables.times import parse_date, time_unit

Columns = dict[str, int]


def guess_columns(
    headings: Sequence[str], rows: Sequence[Row], given: Mapping[str, int], ignored: Collection[int]
) -> Columns:
    """Field to column. `given` stands, and `ignored` columns stay unused."""
    held = [Column(rows, index) for index in range(len(headings))]
    unfit = {(index, field) for index in ignored for field in FIELDS}
    unfit |= {
        (index, field)
        for index, heading in enumerate(headings)
        for _, field in candidates(heading)
        if _belies(held[index], field) or _has_a_better(headings, held, index, field)
    }
    columns = match_columns(headings, given, unfit)
    if "id" in columns and "id" not in given and not has_position(columns):
        # In a list of orders, a customer may come twice.
        index = columns["id"]
        if could_name(headings[index], "customer") and not held[index].is_distinct:
            columns = match_columns(headings, given, unfit | {(index, "id")})

    def unused() -> dict[int, Column]:
        taken = {*columns.values(), *ignored}
        return {index: column for index, column in enumerate(held) if index not in taken}

    columns = with_later_windows(headings, columns, unused())
    for find in (_position, _window, _service, partial(_hinted, headings), _depot, _labels):
        free = {index: column for index, column in unused().items() if column.filled}
        plausible = {i: c for i, c in free.items() if not is_beside_the_point(headings[i])}
        columns |= find(columns, free if find is _position else plausible, held)
    return with_further_loads(headings, columns, unused(), given)


def is_beside_the_point(heading: str) -> bool:
    fields = {field for _, field in candidates(heading)} - {"date"}
    return mentions(heading, vocabulary.BESIDE_THE_POINT) and not fields


def has_position(columns: Mapping[str, int]) -> bool:
    return any(all(field in columns for field in fields) for fields in POSITIONS)


def _belies(column: Column, field: str) -> bool:
    if field in ("delivery", "pickup"):
        return bool(column.clocks) or column.is_dates or column.is_windows
    if field in ("opens", "closes"):
        return column.is_dates or (column.is_windows and not column.clocks)
    if field == "window":
        return bool(column.clocks or column.amounts)
    if field == "date":
        return not column.mostly(parse_date)
    if field == "customer":
        return column.is_addresses
    if field == "service":
        return column.is_words and not re.search(r"\d", "".join(column.filled))
    return field in ("name", "address") and column.is_pairs


def _has_a_better(headings: Sequence[str], held: list[Column], index: int, field: str) -> bool:
    """A template's empty column gives way to a filled one, and repeated ids to distinct ones."""

    def serves(column: Column) -> bool:
        return column.is_distinct if field == "id" else bool(column.filled)

    return not serves(held[index]) and any(
        could_name(heading, field) and serves(column)
        for heading, column in zip(headings, held, strict=True)
    )


def _position(columns: Columns, free: dict[int, Column], _held: list[Column]) -> Columns:
    if has_position(columns) or "x" in columns or "y" in columns:
        return {}
    degrees = [index for index, column in free.items() if column.degrees]
    for known, other in (("lat", "lon"), ("lon", "lat")):
        if known in columns:
            beside = [index for index in degrees if abs(index - columns[known]) == 1]
            return {other: beside[0]} if len(beside) == 1 else {}
    pairs = [index for index, column in free.items() if column.is_pairs]
    if len(pairs) == 1:
        return {"coordinates": pairs[0]}

    def size(index: int) -> float:
        return max(map(abs, free[index].degrees))

    # Loads in tonnes have as many decimals, but are small.
    found = [(a, b) for a, b in pairwise(degrees) if b == a + 1 and max(size(a), size(b)) > 3]
    if len(found) > 1:
        found = [(a, b) for a, b in found if min(size(a), size(b)) > 1]
    if len(found) != 1:
        return {}
    first, second = found[0]
    return {"lon": first, "lat": second} if size(first) > 90 else {"lat": first, "lon": second}


def _window(columns: Columns, free: dict[int, Column], held: list[Column]) -> Columns:
    ends = {field: columns[field] for field in ("opens", "closes") if field in columns}
    if "window" in columns or len(ends) == 2:
        return {}
    whole = [index for index, column in free.items() if column.is_windows and not column.clocks]
    if len(whole) == 1 and not ends:
        return {"window": whole[0]}
    clocks = [index for index, column in free.items() if column.clocks and not column.is_spans]
    found = [
        {"opens": first, "closes": second}
        for pair in combinations(sorted([*clocks, *ends.values()]), 2)
        for first, second in (pair, pair[::-1])
        if held[first].clocks and held[first].comes_before(held[second])
    ]
    found = [pair for pair in found if ends.items() <= pair.items()]
    return found[0] if len(found) == 1 else {}


def _service(columns: Columns, free: dict[int, Column], _held: list[Column]) -> Columns:
    spans = [index for index, column in free.items() if column.is_spans]
    return {"service": spans[0]} if len(spans) == 1 and "service" not in columns else {}


def _hinted(
    headings: Sequence[str], columns: Columns, free: dict[int, Column], _held: list[Column]
) -> Columns:
    hinted: dict[str, list[int]] = {field: [] for field in vocabulary.HINTS}
    for index, column in free.items():
        heading = headings[index]
        fields = {field for field, words in vocabulary.HINTS.items() if mentions(heading, words)}
        if mentions(heading, vocabulary.TIMED) or time_unit(words_of(heading)[1:]):
            fields -= {"delivery", "pickup"}
        # "Pickup weight" is a pickup, and "earliest service" a window's end.
        fields -= {"delivery"} if "pickup" in fields else set()
        fields -= {"service"} if fields & {"opens", "closes"} else set()
        if len(fields) == 1 and column.amounts and not column.is_codes and not candidates(heading):
            hinted[fields.pop()].append(index)
    found = {field: at[0] for field, at in hinted.items() if len(at) == 1 and field not in columns}
    ends = [found.pop(field, None) for field in ("opens", "closes")]
    if ends[0] is not None and ends[1] is not None and "window" not in columns:
        are_ends = free[ends[0]].comes_before(free[ends[1]])
        found |= {"opens": ends[0], "closes": ends[1]} if are_ends else {}
    return found


def _depot(columns: Columns, free: dict[int, Column], _held: list[Column]) -> Columns:
    """A column of a few kinds, of which one is the depot or a pickup."""
    for index, column in free.items():
        kinds = {cell.lower() for cell in column.cells}
        if "depot" in columns or len(kinds) > min(4, len(column.cells) - 1):
            continue
        words = vocabulary.DEPOT + f"|{vocabulary.COLLECTS}" * ("pickup" not in columns)
        if kinds - {""} == {"d", "p"} or any(says(kind, words) for kind in kinds):
            return {"depot": index}
    return {}


def _labels(columns: Columns, free: dict[int, Column], _held: list[Column]) -> Columns:
    found: Columns = {}
    if not has_position(columns) and not {"address", "street"} & set(columns):
        addresses = [index for index, column in free.items() if column.is_addresses]
        found |= {"address": addresses[0]} if len(addresses) == 1 else {}
    free = {index: column for index, column in free.items() if index not in found.values()}
    names = [
        index
        for index, column in free.items()
        if index < 3 and column.is_words and len(set(column.cells)) > 0.7 * len(column.cells)
    ]
    name = columns.get("name", -2)
    for index, column in free.items():
        if "id" in columns | found or not _could_be_ids(column):
            continue
        is_beside = abs(index - name) == 1 or index + 1 in names
        is_plain = column.is_words and not column.mostly(re.compile(r"\d").search, 0.5)
        # Distinct numbers after the names are as likely to be loads.
        is_label = column.is_codes or not column.amounts or index < name or index == 0
        if is_label and (is_beside or (index == 0 and not is_plain)):
            found["id"] = index
    names = [index for index in names if index != found.get("id")]
    if names and not {"name", "address"} & set(columns):
        found["name"] = names[0]
    return found


def _could_be_ids(column: Column) -> bool:
    return column.is_distinct and all(re.fullmatch(r"[\w#/-]{1,40}", c) for c in column.cells)
