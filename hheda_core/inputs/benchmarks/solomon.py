"""Solomon's table, and Wang and Chen's, which has a pickup after the delivery."""

import math
import re

import numpy as np

from hheda_core.errors import InputError
from hheda_core.inputs import unmodelled
from hheda_core.inputs.benchmarks.constraints import constraint_of
from hheda_core.inputs.benchmarks.lines import (
    Line,
    meaningful_lines,
    numbers_of,
    row_of,
    starts_with_number,
)
from hheda_core.inputs.notes import Assumed, Caution, Note, worded
from hheda_core.inputs.questions import gathering, refuse
from hheda_core.inputs.text import capped, quoted
from hheda_core.model.instance import Instance
from hheda_core.model.stops import STOP_FIELDS, check_size
from hheda_core.wording import plain_number

_SOLOMON = ("number", "x", "y", "delivery", "opens", "closes", "service")
_WANG_CHEN = (*_SOLOMON[:4], "pickup", *_SOLOMON[4:])
_FLEET = r"(?im)^[ \t]*(?:NUMBER[ \t]+)+CAPACITY((?:[ \t]+[A-Z_.]+)*)\s*$"
_FLEET_IN_WORDS = r"(?im)^\s*VEHICLE NUMBER[ \t:]+(\d+)\s+CAPACITY[ \t:]+([\d.]+)[ \t]*$"
_HEADINGS = {
    "number": r"(CUST\w*\.? ?)?(NO|ID|NUMBER)\b\.?",
    "x": r"X[ _-]?(COORD\w*)?\.?",
    "y": r"Y[ _-]?(COORD\w*)?\.?",
    "pickup": r"P[ _-]?DEMAND|PICK[ _-]?UP(_DEMAND)?",
    "delivery": r"D?DEMAND|DELIVERY(_DEMAND)?|WEIGHT",
    "opens": r"READY([ _]?TIME)?",
    "closes": r"DUE([ _]?(DATE|TIME))?",
    "service": r"SERVICE([ _]?TIME)?",
}


def read_solomon(text: str, head: str, name: str) -> Instance | None:
    """None where the `head` of the text shows another layout."""
    if _is_solomon(head):
        return _read_headed(text, name)
    return _read_bare_table(text, name) if _is_bare_table(head) else None


def _is_solomon(head: str) -> bool:
    return bool(re.search(_FLEET, head) or re.search(_FLEET_IN_WORDS, head))


def _read_headed(text: str, name: str) -> Instance:
    lines = list(meaningful_lines(re.sub(_FLEET_IN_WORDS, r"NUMBER CAPACITY\n\1 \2", text)))
    at = next((index for index, (_, line) in enumerate(lines) if _is_solomon(line)), len(lines))
    if at < len(lines) and (more := re.findall(_FLEET, lines[at][1])[0].strip()):
        raise _refusal(lines[at][0], more)
    if at + 1 >= len(lines) or len(fleet := numbers_of(lines[at + 1])) not in (2, 3):
        raise InputError("The line below NUMBER and CAPACITY must hold their values. Add it.")
    body = lines[at + 2 :]
    if body and starts_with_number(body[0][1]) and len(numbers_of(body[0])) == len(fleet):
        raise InputError(unmodelled.refusal(f"Line {body[0][0]}", unmodelled.FLEET))
    first = next((i for i, (_, line) in enumerate(body) if starts_with_number(line)), len(body))
    rows = [line for line in body[first:] if line[1].upper() != "EOF"]
    check_size(max(len(rows) - 1, int(fleet[0]) if len(fleet) == 3 else 0))
    if len(rows) < 2:
        raise InputError("The table has no customers. Is the file cut short?")
    _refuse_pairs(rows)
    has_pickup = "PDEMAND" in text.upper() or len(numbers_of(rows[0])) == len(_WANG_CHEN)
    meaning = _headed(body[:first]) or (_WANG_CHEN if has_pickup else _SOLOMON)
    instance = _instance(name, rows, meaning, fleet, [])
    if len(fleet) == 3 and fleet[0] != len(rows) - 1:
        raise InputError(
            f"Line {lines[at + 1][0]} announces {fleet[0]:g} customers, and the table has "
            f"{len(rows) - 1}. Complete the file, or correct the number."
        )
    return instance


def _headed(above: list[Line]) -> tuple[str, ...] | None:
    """The columns in the order of their headings, if these name all of Solomon's."""
    number, text = above[-1] if above else (0, "")
    text, places = text.upper(), {}
    for field, shape in _HEADINGS.items():
        if found := re.search(rf"(?<!\S)(?:{shape})(?!\S)", text):
            places[field] = found.start()
            text = text[: found.start()] + " " * len(found[0]) + text[found.end() :]
    if not set(_SOLOMON) <= set(places):
        return None
    if text.strip() and constraint_of(text.split()[0]):
        raise _refusal(number, " ".join(text.split()))
    return None if text.strip() else tuple(sorted(places, key=places.__getitem__))


def _refusal(line: int, heading: str) -> InputError:
    constraint = constraint_of(re.sub(r"\W+", "_", heading.upper())) or "an unknown constraint"
    return InputError(unmodelled.refusal(f"Line {line}: {quoted(heading)}", constraint))


def _is_bare_table(head: str) -> bool:
    """Numbers alone, below a name at most. Degrees make it a stop list without headings."""
    lines = [line for _, line in meaningful_lines(head)][:-1] or [""]
    lines = lines[1:] if re.fullmatch(r"[^\s,;|]+", lines[0]) else lines
    numbers = all(re.fullmatch(r"[-+\d.,;\seE]+", line) for line in lines)
    with_degrees = all(len(re.findall(r"\d[.,]\d{4,9}\b(?!,)|\.\d{4}", n)) > 1 for n in lines)
    return len(lines) > 1 and numbers and not with_degrees


def _read_bare_table(text: str, name: str) -> Instance | None:
    """Solomon's rows without their headings. Other bare numbers are a table to ask about."""
    lines = [line for line in meaningful_lines(text) if line[1].upper() != "EOF"]
    lines = lines[not starts_with_number(lines[0][1]) :]
    first = numbers_of(lines[0])
    if len(first) == 1 and len(lines) > 1 and len(numbers_of(lines[1])) == 1:
        first, lines = first + numbers_of(lines[1]), lines[1:]  # the capacity on a line of its own
    fleet = first if len(first) == 2 else []
    check_size(len(rows := lines[bool(fleet) :]) - 1)
    _refuse_pairs(rows)
    if len(first) == 4 and first[0] in range(8) and len(numbers_of(lines[1])) == 2:
        raise InputError(
            "This is Cordeau's layout, which is not read. Give the file in VRPLIB's layout, "
            "which can hold its depots and route limits."
        )
    depot = numbers_of(rows[0])
    meaning = _WANG_CHEN if len(depot) == len(_WANG_CHEN) else _SOLOMON
    if len(rows) < 2 or len(depot) != len(meaning) or any(depot[3:-3]) or depot[-2] <= depot[-3]:
        return None
    notes = [Assumed.BARE_TABLE.note(columns=", ".join(meaning))]
    notes += [Caution.BARE_PICKUPS.note()] if meaning == _WANG_CHEN else []
    return _instance(name, rows, meaning, fleet, notes)


def _refuse_pairs(rows: list[Line]) -> None:
    """Li and Lim's rows end in the partner's number. There and in dial-a-ride, loads cancel."""
    table = [row for row in map(numbers_of, rows) if len(row) in (7, 9)]
    for at in (3, 4):
        loads = [row[at] for row in table]
        if any(load < 0 for load in loads) and (len(table[0]) == 9 or not sum(loads)):
            sign = "The layout, with loads above and below 0 as in Li and Lim's,"
            raise InputError(unmodelled.refusal(sign, unmodelled.PAIRS))


def _instance(
    name: str, rows: list[Line], meaning: tuple[str, ...], fleet: list[float], notes: list[Note]
) -> Instance:
    table, faults = [], list[str]()
    for row in rows:
        with gathering([], faults):
            table.append(row_of(row, meaning))
    refuse((), capped(faults))
    column = dict(zip(meaning, np.array(table).T, strict=True))
    if fleet:
        notes.append(Assumed.VEHICLE_COUNT.note(count=f"{fleet[-2]:g} vehicles"))
    return Instance(
        name=name,
        ids=tuple(map(plain_number, column["number"])),
        coordinates=np.column_stack([column["x"], column["y"]]),
        capacity=fleet[-1] if fleet else math.inf,
        **worded(notes),
        **{field.name: column[field.name] for field in STOP_FIELDS if field.name in column},
    )
