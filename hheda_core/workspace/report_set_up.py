"""What a report was made with: how it differs from what is set, and how it is set again."""

import hashlib
import threading
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from cachetools import LRUCache, cached

from hheda_core.analysis.forecast_text import delays_text
from hheda_core.errors import InputError, about_day
from hheda_core.inputs.address_book import AddressBook
from hheda_core.inputs.day import locating
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.questions import OpenQuestionsError
from hheda_core.model.instance import Instance
from hheda_core.solvers.run import Run
from hheda_core.storage.reports import OwnList
from hheda_core.storage.run_file import FORMAT_VERSION
from hheda_core.storage.stored_day import StoredDay, StoredFleet, parts_of
from hheda_core.wording import counted, date_text, listed
from hheda_core.workspace import costing, days, fields, geocoding, keeping, outdated, saved_runs
from hheda_core.workspace.open_report import ASKED, OpenReport
from hheda_core.workspace.showing import assumed_delays
from hheda_core.workspace.state import (
    EXPECTED,
    PLANNED,
    ReportForm,
    SearchSettings,
    Spreads,
    State,
    recalled,
)

_DAYS_NAMED = 3
_OF_THE_DAY = (*fields.DAY, fields.MAP)
_OBJECTIVES = {"distance": "mileage", "cost": "cost"}


class _Compared(NamedTuple):
    day: Day
    """Held, so that no other gets its id while this is remembered."""
    run: Run
    """One that stands for all."""
    now: Instance | None
    """Its day as it is set."""
    others: list[str]
    """What else differs about the list."""


def differences(state: State, opened: OpenReport) -> list[str]:
    """As `outdated.differences`, of all its days."""
    if not opened.report:
        return []
    _, run, now, others = _compared(state, opened)
    found = [*others, *outdated.differences(state, run, now)]
    if now == run.instance and now and now.currency != run.instance.currency:
        found.append("the currency")
    if not run.problem.fleet.has_rates and any(state.rates.given):
        found.append("the rates, from none to those that you typed")
    elif (objective := costing.objective_of(state, run.instance)) != run.options.objective:
        then, wanted = _OBJECTIVES[str(run.options.objective)], _OBJECTIVES[objective]
        found.append(f"the curve, from {then} to {wanted}")
    if (kind := EXPECTED if run.options.delays else PLANNED) != state.search.punctuality:
        found.append(f"the rate, from {kind} to {state.search.punctuality}")
    return found + other_delays(state, opened)


def list_title(name: str, dates: Collection[str]) -> str:
    if not dates:
        return name
    first, last = (date_text(end(dates), short=True) for end in (min, max))
    return f"{name}, {counted(len(dates), 'day')} from {first} to {last}"


def other_delays(state: State, opened: OpenReport) -> list[str]:
    """Those that plans were only replayed with, which needs no new search."""
    period, now = opened.report and opened.report.period, assumed_delays(state)
    if not period or period.runs[0].options.delays or period.assumed == now:
        return []
    return [f"the delays, from {delays_text(period.assumed)} to {delays_text(now)}"]


def has_its_stops(state: State, opened: OpenReport) -> bool:
    """Whether the day that is loaded is one of the report's, with its fleet and roads."""
    one = opened.report and _compared(state, opened)
    return bool(one and not one.others and one.now == one.run.instance)


def has_its_list(state: State, opened: OpenReport) -> bool:
    """With the same fleet and rush hours. The limits and rates may differ."""
    own, files = opened.stored.own_list, state.day.files
    if not own or list(files.dates) != list(opened.stored.days):
        return False
    now = own_list(state)
    if (now.day.fleet and now.day.fleet.table(), now.day.traffic) != (
        own.day.fleet and own.day.fleet.table(),
        own.day.traffic,
    ):
        return False
    return now.digests == own.digests or not any(_edited(state, opened))


def own_list(state: State) -> OwnList:
    day = state.day
    stored = StoredDay(
        format_version=FORMAT_VERSION,
        title=state.kept.stored.title if state.kept else "",
        created_at=0,
        revision="",
        parts={role: role for role in parts_of(day.files)},
        settings={field.key: field.text_of(state) for field in _OF_THE_DAY},
        fleet=StoredFleet.of(day.fleet) if day.fleet else None,
        traffic=list(day.traffic.rows) if day.traffic else None,
    )
    return OwnList(day=stored, digests=_digests(day.files), places=_places(state))


def with_set_up(state: State, opened: OpenReport) -> State:
    """Of a period. The list that was loaded stays kept."""
    runs, options, own = opened.runs, opened.options, opened.stored.own_list
    state = recalled(state)
    if own and opened.is_mine:
        state = _with_list(state, opened, own)
    elif runs and (state.day.files.dates or not has_its_stops(state, opened)):
        run_id = opened.stored.days[next(iter(runs))]
        state = saved_runs.take_day_of(_without_run(state), run_id)
    asked = opened.stored.asked
    values = asked.service, asked.against, asked.working_days or ReportForm.working_days
    for field, value in zip(ASKED, values, strict=True):
        state = field.enter(state, value)
    if options is None:
        return state
    search = SearchSettings.of(options, state.backend)
    day = next(iter(runs.values())).instance if runs else None
    with suppress(InputError):
        search = SearchSettings.of_run(Run(day or state.day.instance(), options, ()), state.backend)
    spreads = Spreads.of(options.delays or asked.delays)
    return replace(state, search=search, rates=state.rates.as_in(options), spreads=spreads)


def instance_on(state: State, date: str) -> Instance:
    """It may ask the road and address servers. Raises InputError."""
    with about_day(date):
        state = geocoding.looked_up(days.on_date(state, date))
        try:
            return days.instance_of(state)
        except OpenQuestionsError as error:
            remedy = "Pick this day in the sidebar to answer."
            raise InputError(*days.page_lines(error, remedy)) from None


def _with_list(state: State, opened: OpenReport, own: OwnList) -> State:
    if not has_its_list(state, opened):
        left = _without_run(state)
        alike = (one for one in _kept_as(left, own.day.title) if has_its_list(one, opened))
        day = next(alike, None) or keeping.with_day(left, state.backend.reports.day(opened.id, own))
        state = replace(day, saved_day=None)
    return fields.restored(state, _OF_THE_DAY, own.day.settings)


def _kept_as(state: State, title: str) -> Iterator[State]:
    for day_id, one in state.backend.days.list(state.owner)[0].items():
        if one.title == title:
            with suppress(InputError):
                yield keeping.with_kept_day(state, day_id)


def _without_run(state: State) -> State:
    return replace(saved_runs.show_run(state, None), baseline=None, step=state.step)


def _comparison(state: State, opened: OpenReport) -> tuple[object, ...]:
    return id(state.day), _places(state), opened.report and opened.report.period


@cached(LRUCache(2), key=_comparison, lock=threading.Lock())
def _compared(state: State, opened: OpenReport) -> _Compared:
    """Only one day is read, and those whose rows or places have changed."""
    runs, files, stored = opened.runs, state.day.files, opened.stored
    run, now = runs.get(files.date) or next(iter(runs.values())), None
    if not (stored.is_period and files.dates):
        with suppress(InputError):
            now = days.instance_of(state)
        if not (stored.is_period and now) or now.date in runs:
            return _Compared(state.day, run, now, [])
    if list(files.dates) != list(stored.days):
        then = list_title(stored.name, stored.days)
        wanted = list_title(files.source.name, files.dates)
        return _Compared(
            state.day, run, run.instance, [f"the list, which was {then}, and is {wanted}"]
        )
    edited = list(islice(_edited(state, opened), _DAYS_NAMED + 1))
    as_they_were = [date for date in (files.date, *runs) if date in runs and date not in edited]
    run = runs[as_they_were[0]] if as_they_were else run
    if len(edited) > _DAYS_NAMED or not as_they_were:
        return _Compared(state.day, run, run.instance, ["the stops, their windows or the roads"])
    named = listed([date_text(date, short=True) for date in edited])
    others = [f"the stops, their windows or the roads on {named}"] * bool(edited)
    return _Compared(state.day, run, _as_set(state, run.instance.date), others)


def _edited(state: State, opened: OpenReport) -> Iterator[str]:
    """Of a list with the report's dates."""
    own, runs, digests = opened.stored.own_list, opened.runs, _digests(state.day.files)
    has_other_places = own and own.places != _places(state)
    for date in opened.stored.days:
        has_other_rows = not own or own.digests.get(date) != digests[date]
        if date not in runs:
            yield from [date] * has_other_rows
        elif has_other_rows or has_other_places:
            # Looking new addresses up would hold the page for minutes.
            is_unplaced = has_other_rows and locating.to_look_up(
                days.on_date(state, date).day.files
            )
            if is_unplaced or _as_set(state, date) != runs[date].instance:
                yield date


def _as_set(state: State, date: str) -> Instance | None:
    with suppress(InputError):
        return instance_on(state, date)
    return None


@lru_cache(maxsize=2)
def _digests(files: DayFiles) -> dict[str, str]:
    sheet = files.sheet
    said = (
        sorted(sheet.columns.items()),
        sorted(sheet.mapping.answers.items()),
        sorted(sheet.withheld),
    )
    units = files.distance_unit, files.duration_unit, files.capacity, files.keeps_tables
    common = hashlib.sha256(repr((sheet.headings, said, sheet.depot, units)).encode())
    for table in (files.distances, files.durations):
        common.update(table.data if table else b"none")
    cells = defaultdict[str, list[list[str]]](list)
    for row in sorted((*sheet.rows, *sheet.other_rows)):
        cells[sheet.date_of_line.get(row.line, "")].append(row.cells)
    return {date: _digest((common.digest(), cells[""], cells[date])) for date in files.dates}


def _places(state: State) -> str:
    with suppress(InputError):  # the sidebar says so
        return _book_digest(state.backend.books.load(state.owner))[0]
    return ""


@cached(LRUCache(4), key=id, lock=threading.Lock())
def _book_digest(book: AddressBook) -> tuple[str, AddressBook]:
    """The book is held, so that no other gets its id."""
    return _digest((book.customers, book.pins)), book


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
