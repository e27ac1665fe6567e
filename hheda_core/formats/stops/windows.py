"""The windows and service times of a sheet."""

import math
import re
import statistics

from hheda_core.formats.notes import Assumed, Doubt
from hheda_core.formats.stops.cells import Cells, Fault
from hheda_core.formats.stops.headings import words_of
from hheda_core.formats.tables import times
from hheda_core.formats.tables.numbers import CellError, fold, is_number, parse_decimal
from hheda_core.formats.tables.times import DAY, Moment, time_unit
from hheda_core.formats.text import quoted
from hheda_core.wording import clock_text, plain_number

PLAIN = "plain"
_TIME_OR_HOURS = r"(?i)\((saat|jam|時間|시간)\)"
"""These words mean hours only in brackets."""


def read_windows(cells: Cells, depot: int) -> tuple[list[float], list[float]]:
    """When each window opens and closes. An empty end is the depot's."""
    fields, texts = _window_texts(cells)
    unit = cells.units["times"] = _unit_of_numbers(cells, fields, texts[0] + texts[1])

    def parse(text: str) -> Moment:
        if is_number(text):
            return times.number_as_moment(text, "minutes" if unit in (PLAIN, "") else unit)
        return times.parse_moment(text)

    moments = cells.parsed(fields[0], parse, texts[0]) + cells.parsed(fields[1], parse, texts[1])
    known = iter(times.on_one_axis([moment for moment in moments if moment]))
    minutes = [next(known) if moment else None for moment in moments]
    count = len(cells.sheet.rows)
    opens, closes = minutes[:count], minutes[count:]
    dated = [bool(moment and moment.date) for moment in moments]
    dates = {moment.date for moment in moments if moment and moment.date}
    if len(dates) > 1:
        given = [time for time in minutes if time is not None]
        is_long = max(given) - min(given) > DAY
        cells.notes.append((Doubt.SEVERAL_DATES if is_long else Assumed.TWO_DATES).note())
    wraps = [unit != PLAIN and not (dated[row] or dated[count + row]) for row in range(count)]

    start, end = opens[depot] or 0.0, closes[depot]
    if end is None:
        end = math.inf
        if any(moments):
            cells.notes.append(Assumed.NO_CLOSING.note())
    elif wraps[depot] and end <= start < DAY:
        end += DAY
        cells.notes.append(Assumed.NIGHT_SHIFT.note(start=clock_text(start), end=clock_text(end)))
    if opens[depot] is None and unit != PLAIN:
        cells.notes.append(Assumed.NO_OPENING.note())
    windows = []
    for row, (early, late) in enumerate(zip(opens, closes, strict=True)):
        if row == depot:
            early, late = start, end
        elif unit != PLAIN and not early and late == 0 and not start < DAY < end < math.inf:
            early = late = None
            cells.notes.append(Assumed.ANY_TIME.note())
        elif wraps[row] or (wraps[depot] and end > DAY and len(dates) == 1):
            early, late = into_the_shift(early, late, start, end)
        if early is not None and late is not None and late < early:
            late += DAY if wraps[row] and _is_overnight(cells, row, early, late, end) else 0
        if early is not None and late is not None and late < early:
            show = plain_number if unit == PLAIN else clock_text
            cells.fault(
                row,
                "and this is no night shift. Exchange the two times, or add pm if it is missing",
                fields[1],
                f"the window closes ({show(late)}) before it opens ({show(early)}),",
            )
        early = min(start, math.inf if late is None else late) if early is None else early
        windows.append((early, max(end, early) if late is None else late))
    if opens[depot] is None and unit != PLAIN and not dates:
        _doubt_small_hours(cells, windows)
    return [window[0] for window in windows], [window[1] for window in windows]


def _doubt_small_hours(cells: Cells, windows: list[tuple[float, float]]) -> None:
    early = [at for at, (opens, closes) in enumerate(windows) if 0 < opens < 240 and closes <= 360]
    if early and any(opens >= 420 for opens, _ in windows):
        start, end = map(clock_text, windows[early[0]])
        line = cells.sheet.rows[early[0]].line
        cells.notes.append(Doubt.SMALL_HOURS.note(line=line, start=start, end=end))


def _is_overnight(cells: Cells, row: int, opens: float, closes: float, depot_closes: float) -> bool:
    """A stop may be open across midnight on a day that is no night shift, if the depot allows."""
    if closes + DAY - opens > DAY / 2 or opens >= DAY or depot_closes < DAY - 1:
        return False
    kind = Assumed.OVERNIGHT if opens >= 18 * 60 and closes <= 6 * 60 else Doubt.OVERNIGHT
    start, end = clock_text(opens), clock_text(closes + DAY)
    cells.notes.append(kind.note(line=cells.sheet.rows[row].line, start=start, end=end))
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


def _window_texts(cells: Cells) -> tuple[tuple[str, str], list[list[str]]]:
    def filled(field: str) -> list[str]:
        return ["" if times.is_any_time(text) else text for text in cells.ungrouped(field)]

    if cells.has("window"):
        ends = [
            pair or ("", "")
            for pair in cells.parsed("window", times.split_window, filled("window"))
        ]
        return ("window", "window"), [[end[0] for end in ends], [end[1] for end in ends]]
    if not cells.has("opens") and not cells.has("closes"):
        cells.notes.append(Assumed.NO_WINDOWS.note())
    elif not cells.has("opens") or not cells.has("closes"):
        missing = "close" if cells.has("opens") else "open"
        cells.notes.append(Assumed.HALF_WINDOWS.note(end=missing))
    return ("opens", "closes"), [filled("opens"), filled("closes")]


def _unit_of_numbers(cells: Cells, fields: tuple[str, str], texts: list[str]) -> str:
    """What a bare number means in a window: a key of `CLOCK_UNITS`, `PLAIN`, or "" for none."""
    numbers = [
        text for text in texts if is_number(text) and abs(parse_decimal(text, math.inf)) < 1e15
    ]
    has_clock = any(re.search(r"(?i)[:：hm点时時]", text) for text in texts)
    named = time_unit([word for field in fields for word in words_of(cells.heading(field))[1:]])
    if unit := cells.sheet.units.get("times"):
        return unit
    if cells.has("x") and not has_clock and not named:
        return PLAIN
    if not numbers:
        return ""
    guess = times.guess_clock_unit(numbers)
    if any("hhmm" in words_of(cells.heading(field)) for field in fields):
        guess = "hhmm"
    outweighs = (guess, named) in (("epoch", "seconds"), ("epoch", "hours"), ("hhmm", "hours"))
    unit = guess if outweighs else named or guess
    if unit is None:
        cells.faults.append(
            Fault(
                0,
                f"Times such as {quoted(numbers[-1])} can be read in two ways. Type them as 09:30, "
                "or add the unit to the heading, as in 'opens (minutes)'.",
            )
        )
        return ""
    cells.notes.append(
        Assumed.WINDOW_UNIT.note(cell=quoted(numbers[-1]), unit=times.CLOCK_UNITS[unit])
    )
    return unit


def read_service(cells: Cells) -> list[float]:
    """Call after `read_windows`, whose unit is a hint."""
    if not cells.has("service"):
        cells.notes.append(Assumed.NO_SERVICE.note())
    texts = cells.ungrouped("service")
    numbers = [
        value for text in texts if is_number(text) and (value := parse_decimal(text, math.inf))
    ]
    words = words_of(cells.heading("service"))
    in_hours = re.search(_TIME_OR_HOURS, fold(cells.heading("service")))
    unit = cells.sheet.units.get("service") or ("hours" if in_hours else time_unit(words))
    # Under "minutes", 0:15 is still a quarter of an hour, but 4:30 is hardly four hours.
    minutes_first = bool(re.search(r"(?<!h )\b(mm? ss|min sec)", " ".join(words)))
    if unit == "minutes" and not minutes_first:
        for row, text in enumerate(texts):
            if re.fullmatch(r"0?[2-4]:\d\d", text):
                cells.fault(row, times.hours_or_minutes(text), "service", quoted(text))
    if cells.units["times"] == PLAIN:
        unit = unit or "minutes"
    elif numbers and not unit:
        unit, is_sure = _service_unit(numbers, cells.units["times"])
        kind = Assumed.SERVICE_UNIT if is_sure else Doubt.SERVICE_UNIT
        cells.notes.append(kind.note(unit=unit, cell=plain_number(numbers[0])))
    cells.units["service"] = unit = unit or "minutes"

    def parse(text: str) -> float:
        if (minutes := times.parse_duration(text, unit, minutes_first)) < 0:
            raise CellError("is negative. Give 0 or more")
        return round(round(minutes * 60) / 60 if unit in ("hours", "days") else minutes, 9)

    return [minutes or 0.0 for minutes in cells.parsed("service", parse, texts)]


def _service_unit(numbers: list[float], of_windows: str) -> tuple[str, bool]:
    """And whether no other is plausible."""
    usual, most = statistics.median(numbers), max(numbers)
    if usual >= (60 if of_windows in ("seconds", "epoch") else 180):
        return "seconds", of_windows in ("seconds", "epoch")
    if most < 0.08:
        return "days", True
    if most <= 3 and (usual < 1 or (of_windows == "hours" and usual <= 2)):
        return "hours", of_windows == "hours" and usual < 1
    return "minutes", most > 2 and usual < 120 and of_windows not in ("seconds", "epoch")
