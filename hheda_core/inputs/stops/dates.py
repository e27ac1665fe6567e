"""A list with several dates is several days. A sheet holds them all, and shows one."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.inputs.mapping import CARRIED
from hheda_core.inputs.notes import Answer, Assumed, Caution, Doubt, Note
from hheda_core.inputs.stops.depot import Places, find_places
from hheda_core.inputs.stops.nights import Stamps, after_midnight
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.stops.windows import ENDS, timed_windows
from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.numbers import CellError, is_number
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.times import DAY
from hheda_core.inputs.text import quoted
from hheda_core.limits import MAX_DAYS
from hheda_core.wording import clock_text, date_text, listed

_FAR_DAYS = 20
_MAY_HOLD_A_DATE = re.compile(r"\d{4}\D.{6}|\d[-/.]\d\d?[-/.]\d|^[3-8]\d{4}[.,]|\d{10}")


def dated(sheet: Sheet) -> Sheet:
    """With its days found anew, as after an edit. Raises InputError for too many."""
    rows = sorted((*sheet.rows, *sheet.other_rows)) if sheet.other_rows else list(sheet.rows)
    whole = replace(sheet, rows=tuple(rows), other_rows=(), dates=(), date="", date_of_line={})
    whole = replace(whole, notes=tuple(n for n in whole.notes if n.kind is not Doubt.DATE_ORDER))
    if not (rows and _has_dates(whole)):
        return _on_its_weekday(whole)
    cells = Cells(whole)
    places = find_places(whole, cells)
    days, notes = _days_of_rows(whole, cells, places)
    if sheet.date_of_line:  # a row that was added belongs to the day that it was added to
        for at, row in enumerate(rows):
            if not days[at] and at not in places:
                days[at] = sheet.date_of_line.get(row.line, sheet.date)
    dates = sorted({day for at, day in enumerate(days) if day and at not in places})
    if len(dates) < 2:
        only = next(filter(None, [*dates, *days]), "")
        doubts = (note for note in notes if note.kind is Doubt.DATE_ORDER)
        return replace(whole, dates=(only,) * bool(only), date=only, notes=(*whole.notes, *doubts))
    if len(dates) > MAX_DAYS:
        raise InputError(
            f"The list holds {len(dates):,} days, from {dates[0]} to {dates[-1]}, and the limit "
            f"is {MAX_DAYS}. Split it by month."
        )
    own = {days[at] for at in places}
    if own and "" not in own and set(dates) - own:
        notes.append(Assumed.PLACES_SHARED.note(date=date_text(min(own))))
        for at in [at for at in places if days[at] == min(own)]:
            rows[at], days[at] = _undated(whole, rows[at]), ""
    whole = replace(
        whole,
        rows=tuple(rows),
        dates=tuple(dates),
        date_of_line={row.line: day for row, day in zip(rows, days, strict=True)},
        notes=(*whole.notes, *(note for note in notes if note not in whole.notes)),
    )
    if not sheet.date:
        return whole
    return day_of(whole, sheet.date if sheet.date in dates else dates[0])


def day_of(sheet: Sheet, date: str) -> Sheet:
    """Raises InputError."""
    if len(sheet.dates) == 1 and date in _meanings(sheet.dates[0]):
        return replace(sheet, dates=(date,), date=date)
    if date not in sheet.dates:
        known = f"Pick one of {', '.join(sheet.dates)}." if sheet.dates else "It has no dates."
        raise InputError(f"{quoted(date)} is not one of the list's days, as YYYY-MM-DD. {known}")
    if len(sheet.dates) == 1:
        return sheet
    rows, date_of = sorted((*sheet.rows, *sheet.other_rows)), sheet.date_of_line
    labels = [sheet.columns[field] for field in ("id", "name") if field in sheet.columns]

    def label(row: Row) -> tuple[str, ...]:
        return tuple(map(row.cell, labels))

    # A day's own row for the depot takes the place of the one that is there for every day.
    own = {label(row) for row in rows if date_of[row.line] == date and any(label(row))}

    def is_on(row: Row) -> bool:
        return date_of[row.line] == date or not (date_of[row.line] or label(row) in own)

    others = tuple(row for row in rows if not is_on(row))
    return replace(sheet, rows=tuple(filter(is_on, rows)), other_rows=others, date=date)


def several_days(sheet: Sheet) -> str:
    return (
        f"The list holds {len(sheet.dates)} days: {', '.join(sheet.dates)}. Pick one, as with "
        f"--date {sheet.dates[0]}, or run them all with `hheda report`."
    )


def check_dates(sheet: Sheet, cells: Cells, places: Places) -> None:
    """Of the day that is shown."""
    days = dict.fromkeys(
        day for at, day in enumerate(cells.texts("day")) if day and at not in places
    )
    if len(days) > 1 and not sheet.dates:
        answers = [Answer(day, answers={"day": str(day)}) for day in list(days)[:7]]
        together = Answer("All are one day", {cells.heading("day"): CARRIED})
        cells.notes.append(
            Doubt.WHICH_DAY.ask(*answers, together, column=quoted(cells.heading("day")))
        )
    if len(sheet.dates) < 2:
        return
    texts = ["" if at in places else text for at, text in enumerate(cells.texts("date"))]
    cells.parsed("date", times.parse_date, texts)
    ordinals = [dt.date.fromisoformat(date).toordinal() for date in sheet.dates]
    for end, (one, next_one) in ((0, ordinals[:2]), (-1, ordinals[-2:])):
        own = [line for line, date in sheet.date_of_line.items() if date == sheet.dates[end]]
        if next_one - one > _FAR_DAYS and len(own) < 3:
            cells.notes.append(Caution.FAR_DATE.note(line=own[0], date=sheet.dates[end]))
    lines = [
        str(row.line)
        for at, row in enumerate(sheet.rows)
        if at not in places and not texts[at] and sheet.date_of_line.get(row.line) == ""
    ]
    if lines:
        cells.notes.append(
            Doubt.UNDATED.note(lines=f"line{'s' * (len(lines) > 1)} {listed(lines)}")
        )


def _on_its_weekday(sheet: Sheet) -> Sheet:
    """Where days have names or numbers and no dates, only the one that the user picked."""
    day, at = sheet.mapping.answers.get("day"), sheet.columns.get("day")
    if at is None or day not in sheet.held[at].cells:
        return sheet
    depots = [sheet.rows[row] for row in find_places(sheet, Cells(sheet))]
    shared = [] if any(row.cell(at) == day for row in depots) else depots[:1]
    rows = tuple(row for row in sheet.rows if row.cell(at) in (day, "") or row in shared)
    lines = {row.line for row in rows}
    return replace(sheet, rows=rows, other_rows=tuple(r for r in sheet.rows if r.line not in lines))


def _has_dates(sheet: Sheet) -> bool:
    columns = [sheet.columns[field] for field in ENDS if field in sheet.columns]
    cells = (row.cell(column) for column in columns for row in sheet.rows)
    return "date" in sheet.columns or any(map(_MAY_HOLD_A_DATE.search, cells))


def _days_of_rows(sheet: Sheet, cells: Cells, places: Places) -> tuple[list[str], list[Note]]:
    """Each row's, or "". A column of dates goes before the dates in the windows."""
    typed, notes = _typed_dates(cells, places)
    timed, stamped = timed_windows(sheet, cells)
    named = set(filter(None, typed)) or stamped
    if not named:
        return [""] * len(typed), []
    readings = times.readings_of(named, order := cells.answer("dates"))
    first_stamp = min(times.closest(stamped, order).values(), default=0)
    ordinal = times.closest(named, order)
    stamps: Stamps = {}
    for window in reversed(timed):
        opens = (window.closes if window.opens is None else window.opens) or 0.0
        closes = opens if window.closes is None else window.closes
        day = 0 if window.wraps or not stamped else first_stamp + int(opens // DAY)
        day = ordinal.get(typed[window.row], 0 if any(typed) else day)
        stamps[window.row] = day, opens % DAY, (closes - opens) % DAY
    early = after_midnight(stamps, places, is_typed=any(typed))
    days = [
        stamps[at][0] - (at in early) if at in stamps else ordinal.get(text, 0)
        for at, text in enumerate(typed)
    ]
    unclear = [
        date
        for date in sorted(named, key=ordinal.__getitem__)
        if readings[0][date] != readings[-1][date]
    ]
    if unclear and not any(typed) and len(set(days) - {0}) == 1:
        return [unclear[0] * bool(day) for day in days], []  # it is only printed, as it was typed
    if unclear:
        one, other = (date_text(_iso(reading[unclear[0]])) for reading in readings)
        ways = (one, "day-first"), (other, "month-first")
        answers = (Answer(label, answers={"dates": way}) for label, way in ways)
        notes.append(Doubt.DATE_ORDER.ask(*answers, cell=quoted(unclear[0]), one=one, other=other))
    return list(map(_iso, days)), notes


def _typed_dates(cells: Cells, places: Places) -> tuple[list[str], list[Note]]:
    typed = [date or "" for date in cells.parsed("date", times.parse_date)]
    given = [date for at, date in enumerate(typed) if date and at not in places]
    # Typed once at the top of each day, as if the cells were merged.
    if len(set(filter(None, typed))) < 2 or len(set(given)) < len(given) or all(typed[1:]):
        return typed, []
    for at, is_blank in enumerate(cells.blank("date")):
        typed[at] = typed[at - 1] if at and is_blank else typed[at]
    return typed, [Assumed.DATES_FILLED.note()]


def _undated(sheet: Sheet, row: Row) -> Row:
    """With its hours alone."""
    cells = list(row.cells)
    for field in ("date", *ENDS):
        if (column := sheet.columns.get(field)) is not None and (text := row.cell(column)):
            with suppress(CellError):
                ends = times.split_window(text) if field == "window" else [text]
                cells[column] = "" if field == "date" else "-".join(map(_time_of_day, ends))
    return row._replace(cells=cells)


def _time_of_day(text: str) -> str:
    if not _MAY_HOLD_A_DATE.search(text):
        return text
    if is_number(text):
        moment = times.number_as_moment(text, times.clock_units([text])[0])
    else:
        moment = times.parse_moment(text)
    return clock_text(moment.minutes, exact=True)


def _meanings(date: str) -> list[str]:
    return [_iso(reading[date]) for reading in times.readings_of([date])]


def _iso(ordinal: int) -> str:
    is_date = 0 < ordinal <= dt.date.max.toordinal()
    return dt.date.fromordinal(ordinal).isoformat() if is_date else ""
