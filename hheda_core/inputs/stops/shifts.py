"""A day whose night work shows only in its vehicles' shifts."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from hheda_core.errors import InputError
from hheda_core.inputs.notes import Assumed, Caution, Note
from hheda_core.inputs.stops.windows import joined
from hheda_core.inputs.tables.answers import PLAIN
from hheda_core.inputs.tables.cells import NO_LIMIT, Cells
from hheda_core.inputs.tables.numbers import CellError, is_number, parse_decimal
from hheda_core.inputs.tables.times import DAY, number_as_moment, parse_moment
from hheda_core.inputs.text import quoted
from hheda_core.limits import MAX_NUMBER
from hheda_core.model.fleet import Fleet
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.model.stops import Window, skill_key
from hheda_core.model.traffic import Period, Traffic, traffic_of
from hheda_core.wording import one_window_text

_EVENING = 18 * 60


def read_moments(
    cells: Cells, instance: Instance, columns: Sequence[tuple[str, Sequence[str]]]
) -> list[list[float | None]]:
    """Times of day that another table gives, each with its field, in the day's own unit."""
    fields, every = [field for field, _ in columns], [text for _, own in columns for text in own]
    is_named = any(cells.time_unit(field, 1) for field in fields)
    unit = cells.clock_unit(fields, every) if instance.clock or is_named else ""
    cells.units["times"] = unit

    def parse(text: str) -> float:
        if is_number(text):
            parse_decimal(text, MAX_NUMBER / DAY)
            minutes = number_as_moment(text, "minutes" if unit in ("", PLAIN) else unit).minutes
            return minutes if unit in ("", PLAIN) else minutes * instance.hour / 60
        value = parse_moment(text).minutes * instance.hour / 60
        if not (instance.clock or any(n.kind is Caution.CLOCK_ON_PLAIN_DAY for n in cells.notes)):
            cells.notes.append(Caution.CLOCK_ON_PLAIN_DAY.note(cell=quoted(text), value=value))
        return value

    return [cells.parsed(field, parse, own, NO_LIMIT) for field, own in columns]


def closing_times(instance: Instance) -> list[float]:
    """What is open from 00:00 to 24:00 does not close at midnight."""
    hours = zip(instance.opens.tolist(), instance.closes.tolist(), strict=True)
    return [
        math.inf if instance.clock and not opens and DAY - 1 <= closes <= DAY else closes
        for opens, closes in hours
    ]


def time_of_day(instance: Instance, text: str) -> float:
    """As typed. In the small hours of a night shift it counts on past 24:00."""
    text = text.strip()
    try:
        if not instance.clock and is_number(text):
            time = parse_decimal(text)
        else:
            time = parse_moment(re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", text)).minutes
    except CellError:
        time = -1
    if not 0 <= time <= MAX_NUMBER:
        raise InputError(f"{quoted(text)} is no time of day. Type one such as 06:30.")
    types = Problem.of(instance).fleet.types
    shifts = [at_work(kind.shift_start, kind.shift_end) for kind in types]
    is_next_day = any(time < start and time + DAY <= end < math.inf for start, end in shifts)
    return time + DAY * (instance.clock and is_next_day)


def at_work(start: float, end: float) -> Window:
    """Without an end, a shift that begins in the evening is taken to last the night."""
    if math.isinf(end) and start:
        return start, start + DAY / 2 if start >= _EVENING else DAY
    return start, end


def overlap(one: Window, other: Window) -> float:
    """Below 0, by how much they miss each other."""
    return min(one[1], other[1]) - max(one[0], other[0])


def tomorrow(window: Window) -> Window:
    return window[0] + DAY, window[1] + DAY


def working_hours(instance: Instance) -> Window:
    """The depots', or where those never close, those of a fleet that works into the next day."""
    depots = list(instance.depots)
    hours = float(instance.opens[depots].min()), float(instance.closes[depots].max())
    shifts = _shifts(instance)
    if instance.clock and math.isinf(hours[1]) and (ends := _mornings(shifts)):
        return min(start for start, _ in shifts), max(ends)
    return hours


def works_at_night(instance: Instance) -> bool:
    begins_at_night = any(0 < kind.shift_start <= 240 for kind in instance.fleet)
    return instance.clock and (begins_at_night or bool(_mornings(_shifts(instance))))


def over_the_night(instance: Instance) -> tuple[Instance, list[Note]]:
    """Each window goes to the day on which the vehicles that could serve it are at work.

    One that has been moved stays where it is when the day is read again.
    """
    shifts, closes = _shifts(instance), closing_times(instance)
    is_always_open = any(math.isinf(closes[depot]) for depot in instance.depots)
    if not (instance.clock and is_always_open and _mornings(shifts)):
        return instance, []
    instance = replace(instance, closes=np.array(closes))
    able = _shifts_by_needs(instance, shifts)
    opening = instance.opens[list(instance.depots)].min()
    lacks_starts = Assumed.NO_START.note().text in instance.notes
    windows, moved = [instance.windows(stop) for stop in range(len(closes))], []
    for stop in range(1, instance.size + 1):
        own = list(windows[stop])
        for at, window in enumerate(own):
            is_any_time = window[0] in (0, opening) and math.isinf(window[1])
            if not is_any_time and _is_tomorrow(window, able[instance.needs[stop]]):
                opens, ends = tomorrow(window)
                is_deadline = lacks_starts and window[0] == min(opening, window[1])
                own[at] = opening if is_deadline else opens, ends
                moved.append(one_window_text(instance, *window))
        windows[stop] = tuple(joined(own))
    firsts = np.array([own[0] for own in windows])
    return replace(
        instance,
        opens=firsts[:, 0],
        closes=firsts[:, 1],
        later_windows=tuple(own[1:] for own in windows),
        traffic=into_the_morning(instance.traffic, working_hours(instance)),
    ), [Assumed.NEXT_MORNING.note(window=window) for window in moved[:1]]


def into_the_morning(traffic: Traffic, hours: Window) -> Traffic:
    """Rush hours come again while the night's work lasts, unless that time has its own."""
    periods = []
    for period in traffic:
        again = Period(*tomorrow(period[:2]), period.factor)
        is_free = all(overlap(again[:2], other[:2]) <= 0 for other in traffic)
        comes_again = is_free and again.begins < hours[1] < math.inf
        periods += [again] * comes_again + [period] * (not comes_again or period.ends > hours[0])
    return traffic_of(periods)


def _shifts(instance: Instance) -> list[Window]:
    """Of each row, within the hours of its places."""
    closes = closing_times(instance)
    return [
        at_work(
            max(kind.shift_start, instance.opens.item(kind.start)),
            min(kind.shift_end, math.inf if kind.end is None else closes[kind.end]),
        )
        for kind in instance.fleet
    ]


def _mornings(shifts: Iterable[Window]) -> list[float]:
    return [end for _, end in shifts if DAY < end < math.inf]


def _shifts_by_needs(instance: Instance, shifts: Sequence[Window]) -> dict[str, set[Window]]:
    fleet = Fleet(instance.fleet, None, is_listed=True)
    skills = [
        fleet.skills(row) | {skill_key(fleet.vehicle(n).name) for n in fleet.numbers(row)}
        for row in range(len(shifts))
    ]
    able = {}
    for text, stop in {text: stop for stop, text in enumerate(instance.needs)}.items():
        needs = set(map(skill_key, instance.needs_of(stop)))
        own = {shift for shift, has in zip(shifts, skills, strict=True) if needs <= has}
        able[text] = own or set(shifts)
    return able


def _is_tomorrow(window: Window, shifts: set[Window]) -> bool:
    """By the longest overlap with a shift, and then by how many shifts reach it."""
    opens, closes = window
    if opens >= DAY or DAY < closes < math.inf or not _mornings(shifts):
        return False
    # Where one end may never have been typed, the other tells.
    today = opens or max(closes - 60, 0), opens + DAY / 2 if math.isinf(closes) else closes

    def fit(day: Window) -> tuple[float, int]:
        overlaps = [overlap(day, shift) for shift in shifts]
        return max(overlaps), sum(minutes >= 0 for minutes in overlaps)

    return fit(tomorrow(today)) > fit(today)
