"""A fleet's shifts, breaks and lengths of time, in the day's own unit."""

import math
import re
from collections.abc import Sequence
from itertools import compress

from hheda_core.inputs.notes import Assumed
from hheda_core.inputs.stops.shifts import at_work, closing_times, read_moments, tomorrow
from hheda_core.inputs.stops.windows import into_the_shift
from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.cells import NO_LIMIT, Cells
from hheda_core.inputs.tables.numbers import CellError, Exact, is_number, parse_decimal
from hheda_core.inputs.tables.times import DAY
from hheda_core.inputs.text import quoted
from hheda_core.model.fleet import Break, Spells
from hheda_core.model.instance import Instance
from hheda_core.model.stops import Window
from hheda_core.wording import one_window_text, plain_number, time_text

Ends = tuple[float | None, float | None]
_SHIFT = ("shift_start", "shift_end", "shift")
_BREAK = ("break_from", "break_until", "break_window")
"""The fields of the two ends, and of both in one cell."""
_SPELLS = ("break_after_driving", "break_after_working")


def read_hours(
    cells: Cells, instance: Instance, counts: Sequence[int]
) -> tuple[list[Window], list[Break | None], list[Spells | None]]:
    """Each row's shift, its break between two times, and those that fall due."""
    moments = read_moments(cells, instance, [*_ends(cells, *_SHIFT), *_ends(cells, *_BREAK)])
    lengths = read_lengths(cells, instance, "break_minutes")
    spells, closes = _read_spells(cells, instance, lengths), closing_times(instance)
    day = instance.opens[[*instance.depots]].min(), max(closes[at] for at in instance.depots)
    shifts = []
    for row, ends in enumerate(zip(*moments[:2], strict=True)):
        start, end = _in_order(cells, instance, row, "shift", ends, day)
        shifts.append((start or 0.0, math.inf if end is None else end))
    if instance.clock and math.isinf(day[1]):
        shifts = _beside_the_night(shifts, counts)
    faulty, breaks = {fault.line for fault in cells.faults}, list[Break | None]()
    for row, ends in enumerate(zip(*moments[2:], strict=True)):
        (start, end), length, before = shifts[row], lengths[row], len(cells.faults)
        hours = max(start, day[0]), min(end, day[1])
        earliest, latest = _in_order(cells, instance, row, "break", ends, at_work(*hours))
        is_faulty = cells.table.rows[row].line in faulty or len(cells.faults) > before
        if length and earliest is not None and latest is not None:
            breaks.append(rest := Break(length, earliest, latest))
            if counts[row] and not is_faulty:
                shift = start or day[0], day[1] if math.isinf(end) else end
                _check_break(cells, instance, row, rest, shift)
            continue
        breaks.append(None)
        if length and not is_faulty and not (spells[row] and (earliest, latest) == (None, None)):
            problem = "the break lacks a time. Give 'break_from' and 'break_until'"
            other = ", or else 'break_after_driving'" * (not spells[row])
            cells.fault(row, f"{problem}, between which it begins{other}", "break_minutes")
        elif length is None and (earliest, latest) != (None, None) and not is_faulty:
            cells.fault(row, "the break has times, and no length. Give 'break_minutes', or 0")
    return shifts, breaks, spells


def _read_spells(
    cells: Cells, instance: Instance, lengths: Sequence[float | None]
) -> list[Spells | None]:
    faulty, spells = {fault.line for fault in cells.faults}, list[Spells | None]()
    columns = (read_lengths(cells, instance, field) for field in _SPELLS)
    for row, (length, *own) in enumerate(zip(lengths, *columns, strict=True)):
        if any(own) and not length and cells.table.rows[row].line not in faulty:
            cells.fault(row, "a break falls due, and has no length. Give 'break_minutes'")
        spells.append(
            Spells(length, *(most or math.inf for most in own)) if length and any(own) else None
        )
    return spells


def _beside_the_night(shifts: list[Window], counts: Sequence[int]) -> list[Window]:
    """One that lies mostly in the small hours of a night shift belongs to that night."""
    nights = {at_work(*shift) for shift in compress(shifts, counts)}
    end = max((end for start, end in nights if start < DAY < end < math.inf), default=0)
    return [tomorrow(shift) if DAY + sum(shift) / 2 < end else shift for shift in shifts]


def _check_break(cells: Cells, instance: Instance, row: int, rest: Break, shift: Window) -> None:
    if rest.latest <= shift[0] or max(rest.earliest, shift[0]) + rest.length > shift[1]:
        begins, hours = (one_window_text(instance, *ends) for ends in (rest[1:], shift))
        problem = f"a break that begins {begins} cannot fall within the working hours, {hours}"
        cells.fault(row, f"{problem}. Correct the times, or leave the break's cells empty")


def read_lengths(cells: Cells, instance: Instance, field: str) -> list[float | None]:
    is_duty = not field.endswith("_minutes")
    usual = "hours" * (field in _SPELLS)  # the only fields whose own name has no unit
    unit = cells.time_unit(field) or (_unit_by_size(cells, field) if instance.clock else usual)
    cells.units[field] = unit

    def parse(text: str) -> float:
        if is_number(text) and not unit:
            length = parse_decimal(text)
        else:
            length = round(_minutes(text, unit, is_duty) * instance.hour / 60, 6)
        if length < 0:
            raise CellError("is negative. Give 0 or more")
        if is_duty and not length and field != "min_paid_hours":
            raise CellError("allows no work. Leave the cell empty for no limit")
        if instance.clock and length > (7 * DAY if is_duty else DAY / 2):
            raise CellError(f"is {plain_number(round(length / 60, 1))} hours. Add h or min to it")
        return length

    return cells.parsed(field, parse, blank=NO_LIMIT)


def _minutes(text: str, unit: str, is_duty: bool) -> float:
    if re.fullmatch(r"\d\d?:\d\d", text) and (is_duty or text < "02"):
        text += ":00"
    elif re.fullmatch(r"0?[2-4]:\d\d", text):
        raise CellError(times.hours_or_minutes(text))
    elif (
        unit == "hours" and not isinstance(text, Exact) and re.fullmatch(r"\d+[.,](15|30|45)", text)
    ):
        hours, minutes = re.split("[.,]", text)
        raise CellError(f"can be read in two ways. Type {hours}:{minutes}, or {text} h")
    try:
        return times.parse_duration(text, unit or "minutes")
    except CellError:
        example = "9 h or 8:30" if is_duty else "minutes, such as 30"
        raise CellError(f"is not a length of time. Type {example}") from None


def _unit_by_size(cells: Cells, field: str) -> str:
    numbers = [text for text in cells.texts(field) if is_number(text)]
    most = max((parse_decimal(text, math.inf) for text in numbers), default=0)
    hours, minutes = (1.5, 240) if field.endswith("_minutes") else (24, 2 * DAY)
    unit = "hours" if most <= hours else "minutes" if most <= minutes else "seconds"
    if 1.5 < most <= minutes:
        cells.notes.append(Assumed.UNIT.note(column=quoted(cells.heading(field)), unit=unit))
    elif most:
        cells.ask_unit(field, plain_number(most), [unit, "minutes"])
    return unit


def _ends(cells: Cells, first: str, last: str, both: str) -> list[tuple[str, list[str]]]:
    """For each end, the field that it stands in and its texts."""
    if not any(cells.texts(both)):
        return [(end, cells.texts(end)) for end in (first, last)]
    pairs = [pair or ("", "") for pair in cells.parsed(both, times.split_window, blank=NO_LIMIT)]
    return [(both, [pair[at] for pair in pairs]) for at in (0, 1)]


def _in_order(
    cells: Cells, instance: Instance, row: int, what: str, ends: Ends, within: Window
) -> Ends:
    """On a night shift, times count on past 24:00."""
    first, last = into_the_shift(*ends, *within) if instance.clock else ends
    if first is None or last is None or first < last or (first == last and what == "break"):
        return first, last
    if instance.clock and within[1] >= DAY - 1 and first >= DAY / 2 >= last + DAY - first:
        return first, last + DAY
    start, end = (time_text(instance, time) for time in (first, last))
    problem = f"the {what} runs from {start} to {end}, which leaves no time"
    next_day = ". For the next day, add (+1)" * instance.clock
    cells.fault(row, f"{problem}. Add pm if it is missing, or exchange the two times{next_day}")
    return first, last
