"""The windows of a sheet."""

import math
import re
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

from hheda_core.inputs.notes import Assumed, Doubt
from hheda_core.inputs.stops.depot import Places
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.answers import PLAIN
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.numbers import CellError, is_number
from hheda_core.inputs.tables.times import DAY, Moment
from hheda_core.inputs.text import quoted
from hheda_core.limits import MAX_WINDOWS
from hheda_core.model.stops import Window
from hheda_core.wording import clock_text, plain_number

ENDS = ("opens", "closes", "window")


class _Typed(NamedTuple):
    """One window of a row, as it stands in its cells."""

    row: int
    fields: tuple[str, str]
    ends: tuple[str, str]


class Timed(NamedTuple):
    row: int
    field: str
    opens: float | None
    closes: float | None
    wraps: bool
    """Whether it has no date, and so could mean the next day."""


def read_windows(sheet: Sheet, cells: Cells, places: Places) -> list[list[Window]]:
    """Each row's, in order. For a customer, an empty end is that of the depots' hours."""
    timed, dates = timed_windows(sheet, cells)
    timed += _own_hours(sheet, cells)
    has_clock = cells.units["times"] != PLAIN
    of_row: list[list[Timed]] = [[] for _ in range(len(cells))]
    for window in timed:
        of_row[window.row].append(window)
    hours = {row: _hours_of(cells, row, of_row[row]) for row in places}
    depots = [row for row, role in places.items() if role == "depot"]
    start, end = min(hours[row][0] for row in depots), max(hours[row][1] for row in depots)
    if math.isinf(end) and timed:
        cells.notes.append(Assumed.NO_CLOSING.note())
    first = next(iter(of_row[depots[0]]), Timed(0, "", None, None, has_clock))
    if first.opens is None and has_clock:
        cells.notes.append(Assumed.NO_OPENING.note())
    starts = {one.opens for one in timed if one.row not in places}
    if has_clock and None in starts and 0 not in starts:
        cells.notes.append(Assumed.NO_START.note())
    is_one_night = first.wraps and end > DAY and len(dates) == 1
    windows = [
        [hours[row]]
        if row in hours
        else [_window_of(cells, one, (start, end), is_one_night) for one in own] or [(start, end)]
        for row, own in enumerate(of_row)
    ]
    if has_clock and not dates:
        _doubt_small_hours(cells, windows, first.opens is None)
    return [_checked(cells, row, own) for row, own in enumerate(windows)]


def timed_windows(sheet: Sheet, cells: Cells) -> tuple[list[Timed], set[str]]:
    """In minutes from the first midnight, and the dates that they name."""
    typed = _typed_windows(cells)
    texts = [window.ends[side] for side in (0, 1) for window in typed]
    has_clock = any(re.search(r"(?i)[:：hm点时時]", text) for text in texts)
    is_plain = sheet.is_planar and not (has_clock or any(cells.time_unit(f, 1) for f in ENDS))
    unit = (cells.answer("times") or PLAIN) if is_plain else cells.clock_unit(ENDS, texts)
    cells.units["times"] = unit

    parse = cache(partial(_moment, unit=unit))
    moments = [
        cells.parsed_cell(window.row, window.fields[side], parse, window.ends[side])
        for side in (0, 1)
        for window in typed
    ]
    known = iter(times.on_one_axis([moment for moment in moments if moment], cells.answer("dates")))
    minutes = [next(known) if moment else None for moment in moments]
    dates = {moment.date for moment in moments if moment and moment.date}
    given = [time for time in minutes if time is not None]
    if len(dates) > 1 and max(given) - min(given) > DAY:
        cells.notes.append(Doubt.SEVERAL_DATES.note())
    timed = []
    for at, window in enumerate(typed):
        if any(ends := moments[at :: len(typed)]):
            wraps = unit != PLAIN and not any(moment and moment.date for moment in ends)
            opens, closes = minutes[at :: len(typed)]
            timed.append(Timed(window.row, window.fields[1], opens, closes, wraps))
    return timed, dates


def _hours_of(cells: Cells, row: int, own: list[Timed]) -> Window:
    """Of a depot or base."""
    if not own:
        return 0.0, math.inf
    if len(own) > 1:
        problem = "a depot or base has one window. Give its first opening and its last closing"
        cells.fault(row, problem, own[1].field)
    start, end = own[0].opens or 0.0, math.inf if own[0].closes is None else own[0].closes
    if own[0].wraps and end <= start < DAY:
        end += DAY
        cells.notes.append(Assumed.NIGHT_SHIFT.note(start=clock_text(start), end=clock_text(end)))
    if end < start:
        _fault_backwards(cells, own[0], start, end)
    return start, end


def _window_of(cells: Cells, window: Timed, hours: Window, is_one_night: bool) -> Window:
    (row, _, early, late, wraps), (start, end) = window, hours
    has_clock = cells.units["times"] != PLAIN
    if has_clock and not early and late == 0 and not start < DAY < end < math.inf:
        early = late = None
        cells.notes.append(Assumed.ANY_TIME.note())
    elif wraps or is_one_night:
        early, late = into_the_shift(early, late, start, end)
    if early is not None and late is not None and late < early:
        late += DAY if wraps and _is_overnight(cells, row, early, late, end) else 0
    if early is not None and late is not None and late < early:
        _fault_backwards(cells, window, early, late)
    early = min(start, math.inf if late is None else late) if early is None else early
    return early, max(end, early) if late is None else late


def _fault_backwards(cells: Cells, window: Timed, early: float, late: float) -> None:
    show = plain_number if cells.units["times"] == PLAIN else clock_text
    cells.fault(
        window.row,
        "and this is no night shift. Exchange the two times, or add pm if it is missing",
        window.field,
        f"the window closes ({show(late)}) before it opens ({show(early)}),",
    )


def joined(windows: list[Window]) -> list[Window]:
    """In order, and as one where they overlap."""
    apart: list[Window] = []
    for opens, closes in sorted(windows):
        if apart and opens <= apart[-1][1]:
            apart[-1] = apart[-1][0], max(apart[-1][1], closes)
        else:
            apart.append((opens, closes))
    return apart


def _checked(cells: Cells, row: int, windows: list[Window]) -> list[Window]:
    if len(apart := joined(windows)) < len(windows):
        cells.notes.append(Assumed.WINDOWS_JOINED.note())
    if len(apart) > MAX_WINDOWS:
        problem = f"windows, and the limit is {MAX_WINDOWS}. Leave some out"
        cells.fault(row, problem, subject=f"the stop has {len(apart)}")
    return apart


def _doubt_small_hours(cells: Cells, windows: list[list[Window]], is_always_open: bool) -> None:
    """A window from 2 to 5 that follows one from 9 to 12 hardly means the night."""
    early = [
        (row, (opens, closes))
        for row, own in enumerate(windows)
        for opens, closes in own
        if (is_always_open and 0 < opens < 240 and closes <= 360) or closes < min(own[0][0], 481)
    ]
    if early and any(own[0][0] >= 420 for own in windows):
        start, end = map(clock_text, early[0][1])
        line = cells.table.rows[early[0][0]].line
        cells.notes.append(Doubt.SMALL_HOURS.note(line=line, start=start, end=end))


def _is_overnight(cells: Cells, row: int, opens: float, closes: float, depot_closes: float) -> bool:
    """A stop may be open across midnight on a day that is no night shift, if the depot allows."""
    if closes + DAY - opens > DAY / 2 or opens >= DAY or depot_closes < DAY - 1:
        return False
    kind = Assumed.OVERNIGHT if opens >= 18 * 60 and closes <= 6 * 60 else Doubt.OVERNIGHT
    start, end = clock_text(opens), clock_text(closes + DAY)
    cells.notes.append(kind.note(line=cells.table.rows[row].line, start=start, end=end))
    return True


def into_the_shift(
    opens: float | None, closes: float | None, start: float, end: float
) -> tuple[float | None, float | None]:
    """Put a window's ends on the day when the depot is open."""
    night = DAY < end < math.inf
    if opens is not None and closes is not None and closes < opens:
        across = night and closes + DAY - opens <= max(DAY / 2, end - start)
        return opens, closes + DAY if across or closes == 0 else closes
    last = closes if closes is not None else opens
    first = opens if opens is not None else last
    # Whichever of today and tomorrow overlaps more with the shift, or misses it by less.
    if night and first is not None and last is not None:
        today, tomorrow = (min(last + d, end) - max(first + d, start) for d in (0, DAY))
        if tomorrow > today:
            return None if opens is None else opens + DAY, None if closes is None else closes + DAY
    return opens, closes


def _typed_windows(cells: Cells) -> list[_Typed]:
    def filled(field: str) -> list[str]:
        return ["" if times.is_any_time(text) else text for text in cells.ungrouped(field)]

    typed = []
    for at, (opens, closes, whole) in enumerate(cells.groups(*ENDS)):
        if cells.has(whole):
            for row, own in enumerate(cells.parsed(whole, times.split_windows, filled(whole))):
                typed += [_Typed(row, (whole, whole), ends) for ends in own or ()]
        for row, ends in enumerate(zip(filled(opens), filled(closes), strict=True)):
            if at and ends[1] and not ends[0]:
                problem = "the window has no start. Say when it opens"
                cells.fault(row, problem, opens if cells.has(opens) else closes)
            typed += [_Typed(row, (opens, closes), pair) for pair in _spelt_out(ends)]
    if not typed:
        cells.notes.append(Assumed.NO_WINDOWS.note())
    return typed


def _spelt_out(ends: tuple[str, str]) -> list[tuple[str, str]]:
    """Whole windows may stand in the cell for an opening, beside an empty one."""
    if not ends[1] and not times.is_time(ends[0]):
        with suppress(CellError):
            return times.split_windows(ends[0])
    return [ends] if any(ends) else []


def _own_hours(sheet: Sheet, cells: Cells) -> list[Timed]:
    """Of a depot that is no row of the file, and has been added after the last."""
    if len(cells) == len(sheet.rows) or not (sheet.depot and sheet.depot.hours):
        return []
    has_clock = cells.units["times"] != PLAIN
    try:
        opens, closes = (
            _moment(end, "hours" if has_clock else PLAIN).minutes if end else None
            for end in times.split_window(sheet.depot.hours)
        )
    except CellError as error:
        cells.refuse(f"The depot's hours: {quoted(sheet.depot.hours)} {error}.")
        return []
    return [Timed(len(sheet.rows), "", opens, closes, has_clock)]


def _moment(text: str, unit: str) -> Moment:
    if is_number(text):
        return times.number_as_moment(text, "minutes" if unit in (PLAIN, "") else unit)
    return times.parse_moment(text)
