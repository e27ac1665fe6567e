"""Solomon's table, and Wang and Chen's, which has a pickup after the delivery."""

import re

import numpy as np

from hheda_core.errors import InputError
from hheda_core.formats.benchmarks.lines import (
    Line,
    meaningful_lines,
    numbers_of,
    row_of,
    starts_with_number,
)
from hheda_core.formats.notes import Assumed, worded
from hheda_core.formats.text import capped
from hheda_core.model.instance import Instance
from hheda_core.model.stops import STOP_FIELDS, check_size
from hheda_core.wording import plain_number

_SOLOMON = ("number", "x", "y", "delivery", "opens", "closes", "service")
_WANG_CHEN = (*_SOLOMON[:4], "pickup", *_SOLOMON[4:])


def is_solomon(head: str) -> bool:
    return bool(re.search(r"(?im)^\s*(NUMBER\s+)+CAPACITY\s*$", head))


def read_solomon(text: str, name: str) -> Instance:
    lines = list(meaningful_lines(text))
    at = next((index for index, (_, line) in enumerate(lines) if is_solomon(line)), len(lines))
    if at + 1 >= len(lines) or len(fleet := numbers_of(lines[at + 1])) not in (2, 3):
        raise InputError("The line below NUMBER and CAPACITY must hold their values. Add it.")
    body = lines[at + 2 :]
    first = next((i for i, (_, line) in enumerate(body) if starts_with_number(line)), len(body))
    rows = [line for line in body[first:] if line[1].upper() != "EOF"]
    check_size(max(len(rows) - 1, int(fleet[0]) if len(fleet) == 3 else 0))
    if len(rows) < 2:
        raise InputError("The table has no customers. Is the file cut short?")
    has_pickup = "PDEMAND" in text.upper() or len(numbers_of(rows[0])) == len(_WANG_CHEN)
    meaning = _WANG_CHEN if has_pickup else _SOLOMON
    column = dict(zip(meaning, np.array(_read_rows(rows, meaning)).T, strict=True))
    if len(fleet) == 3 and fleet[0] != len(rows) - 1:
        raise InputError(
            f"Line {lines[at + 1][0]} announces {fleet[0]:g} customers, and the table has "
            f"{len(rows) - 1}. Complete the file, or correct the number."
        )
    return Instance(
        name=name,
        ids=tuple(map(plain_number, column["number"])),
        coordinates=np.column_stack([column["x"], column["y"]]),
        capacity=fleet[-1],
        notes=worded([Assumed.VEHICLE_COUNT.note(count=f"{fleet[-2]:g}")]),
        **{field.name: column[field.name] for field in STOP_FIELDS if field.name in column},
    )


def _read_rows(rows: list[Line], meaning: tuple[str, ...]) -> list[list[float]]:
    table, faults = [], list[str]()
    for row in rows:
        try:
            table.append(row_of(row, meaning))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*capped(faults))
    return table
