"""Saved reports. Each names a run for each of its days, and holds all that it was made with."""

import math
import re
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from cachetools import LRUCache
from pydantic import AfterValidator, BaseModel, Field

from hheda_core.errors import InputError
from hheda_core.inputs.day.value import Day
from hheda_core.kernels.scoring import Scorer
from hheda_core.limits import MAX_DAYS, MAX_SPREAD
from hheda_core.model.delays import TYPICAL, Delays
from hheda_core.report.contents import Report
from hheda_core.report.curve import Choice
from hheda_core.report.dearest import Customer, with_wider_windows
from hheda_core.report.period import SERVICE_LEVEL, Check, Period
from hheda_core.report.pricing import Prices, Saving
from hheda_core.solvers.run import Run
from hheda_core.storage import run_file
from hheda_core.storage.ids import checked, is_id
from hheda_core.storage.run_file.stored_plan import StoredPlan, plan_fields
from hheda_core.storage.runs import Damaged, RunStore
from hheda_core.storage.stored_day import StoredDay, day_from, encoded, parts_of
from hheda_core.system.folders import remove, write_atomically

_Percent = Annotated[float, Field(ge=0, le=100)]
_Spread = Annotated[float, Field(ge=0, le=MAX_SPREAD)]


class _Saving(BaseModel):
    stops: dict[int, list[int]]
    share_late: float
    plans: list[StoredPlan]


class _Prices(BaseModel):
    service: float
    wider: float
    without: list[StoredPlan]
    savings: list[_Saving]


class Asked(BaseModel, frozen=True):
    """What the figures depend on, beside the plans."""

    service: _Percent | None = SERVICE_LEVEL
    against: _Percent | None = 98.0
    working_days: Annotated[int, Field(ge=1, le=366)] | None = None
    """None goes by the dates."""
    delays: tuple[_Spread, _Spread, _Spread] = TYPICAL
    """For the expected rate of runs that had none."""


class OwnList(BaseModel):
    """A copy, since the user's list may be edited or deleted."""

    day: StoredDay
    digests: dict[str, str]
    """By date, of all that its stops were read from."""
    places: str
    """A digest of the address book."""


def _whole(check: Check) -> Check:
    if len(check.rates) != len(check.amounts) or not all(map(math.isfinite, check.amounts)):
        raise ValueError("a check lacks an amount")
    return check


class StoredReport(run_file.Versioned):
    owner: str
    name: str
    created_at: float = Field(ge=0, le=1e11)
    days: Annotated[dict[str, str], Field(min_length=1, max_length=MAX_DAYS)]
    """By date, the id that its run has, or will have."""
    prices: _Prices | None = None
    checks: list[Annotated[Check, AfterValidator(_whole)]] | None = None
    asked: Asked = Asked()
    options: run_file.StoredOptions | None = None
    own_list: OwnList | None = None
    """A day's report has neither of these two, and nor has one of format 2."""

    @property
    def is_period(self) -> bool:
        return len(self.days) > 1


def stored_prices(prices: Prices) -> _Prices:
    def plans(choice: Choice) -> list[StoredPlan]:
        return [StoredPlan(**plan_fields(plan)) for plan in choice.plans]

    savings = [_Saving(**one._asdict(), plans=plans(choice)) for one, choice in prices.savings]
    return _Prices(
        service=prices.service, wider=prices.wider, without=plans(prices.without), savings=savings
    )


class ReportStore:
    def __init__(self, folder: Path, runs: RunStore) -> None:
        self.folder, self._runs = folder, runs
        self._lock, self._changing = threading.Lock(), threading.RLock()
        self._held: dict[str, StoredReport] = {}
        self._held_lists: dict[str, Day] = {}
        self._lists: LRUCache[str, Day] = LRUCache(3)
        self._loaded: LRUCache[str, dict[str, Run]] = LRUCache(3)
        self._reports: LRUCache[object, Report | None] = LRUCache(3)

    def add(self, report_id: str, stored: StoredReport, day: Day | None = None) -> None:
        """It is held in memory until `write` succeeds."""
        with self._changing:
            self._held[report_id] = stored
            if day:
                self._held_lists[report_id] = self._lists[report_id] = day

    def change(self, report_id: str, **changes: object) -> None:
        """Likewise. A page and a job may each change a field at once. Raises InputError."""
        with self._changing:
            changes["format_version"] = run_file.FORMAT_VERSION
            self._held[report_id] = self.stored(report_id).model_copy(update=changes)

    def write(self, report_id: str) -> None:
        """Raises OSError."""
        with self._changing:
            if day := self._held_lists.get(report_id):
                for role, part in parts_of(day.files).items():
                    write_atomically(self._part(report_id, role), encoded(part))
                del self._held_lists[report_id]
            if stored := self._held.get(report_id):
                write_atomically(self._path(report_id), stored.model_dump_json().encode())
                del self._held[report_id]

    def has(self, report_id: str) -> bool:
        return report_id in self._held or self._path(report_id).is_file()

    def stored(self, report_id: str) -> StoredReport:
        try:
            return self._held.get(report_id) or run_file.validated(
                StoredReport, self._path(report_id).read_bytes(), "report"
            )
        except (FileNotFoundError, NotADirectoryError):
            raise InputError("This report is not here: it was deleted, or never saved.") from None
        except (OSError, InputError):
            raise InputError(_damaged(self._path(report_id))) from None

    def day(self, report_id: str, own: OwnList) -> Day:
        """Without its `settings`. Raises InputError."""
        with self._changing:
            day = self._held_lists.get(report_id) or self._lists.get(report_id)
            try:
                day = day or day_from(
                    own.day, lambda role: self._part(report_id, role).read_bytes()
                )
            except (OSError, ValueError, KeyError, InputError):
                raise InputError(_damaged(self._part(report_id, "*"))) from None
            self._lists[report_id] = day
            return day

    def report(
        self, report_id: str, stored: StoredReport, assumed: Delays, unsaved: Mapping[str, Run]
    ) -> Report | None:
        """Of the days that have their runs. None while there is none."""
        versions = {}
        for date, run_id in stored.days.items():
            if run_id in unsaved:
                versions[date] = f"{run_id} {unsaved[run_id].search_seconds}"
            elif not isinstance(header := self._runs.header(run_id), Damaged):
                versions[date] = f"{run_id} {header.summary.saved_at}"
        checked = stored.checks is None or [one.amounts[-1:] for one in stored.checks]
        further = hash(repr((stored.prices, checked)))
        key = report_id, *versions.values(), assumed, stored.name, further
        with self._lock:
            if key not in self._reports:
                known, runs = self._loaded.get(report_id, {}), {}
                for date, version in versions.items():
                    run_id = stored.days[date]
                    with suppress(InputError):  # a damaged day is missing, and can be run again
                        run = known.get(version) or unsaved.get(run_id) or self._runs.load(run_id)
                        runs[version] = run
                self._loaded[report_id] = runs
                missing = tuple(date for date in stored.days if versions.get(date) not in runs)
                are_of_all = all(len(one.late) == len(runs) for one in stored.checks or ())
                period = Period(list(runs.values()), assumed, stored.checks if are_of_all else None)
                prices = None if missing else _scored(period, stored.prices)
                made = Report(stored.name, period, prices=prices, missing=missing)
                self._reports[key] = made if runs else None
            return self._reports[key]

    def listing(self, owner: str) -> tuple[dict[str, StoredReport], list[str]]:
        """An owner's reports of several days, newest first, and their files that cannot be read."""
        found, problems = {}, list[str]()
        on_disk = (path.stem for path in self.folder.glob("*.json") if is_id(path.stem))
        for report_id in sorted({*self._held.copy(), *on_disk}):
            try:
                if (one := self.stored(report_id)).owner == owner and one.is_period:
                    found[report_id] = one
            except InputError as error:
                with suppress(OSError):
                    said = re.search(rb'"owner": ?"([^"]*)"', self._path(report_id).read_bytes())
                    problems += error.faults * ((said[1] if said else b"") == owner.encode())
        return dict(sorted(found.items(), key=lambda item: -item[1].created_at)), problems

    def delete(self, report_id: str) -> None:
        """Raises OSError."""
        with self._changing:
            for held in (self._held, self._held_lists):
                held.pop(report_id, None)
            for path in (self._path(report_id), *self.folder.glob(f"{report_id}.*.data")):
                with suppress(NotADirectoryError):
                    remove(path)

    def _path(self, report_id: str) -> Path:
        return self.folder / f"{checked(report_id)}.json"

    def _part(self, report_id: str, role: str) -> Path:
        return self.folder / f"{checked(report_id)}.{role}.data"


def _damaged(path: Path) -> str:
    return (
        f"The report in reports/{path.name} of the data folder is damaged, or from a later "
        "release. It was left untouched: restore it, or remove the file."
    )


def _scored(period: Period, stored: _Prices | None) -> Prices | None:
    """Plans are scored again, not believed."""
    if stored is None:
        return None

    def choice(plans: list[StoredPlan], customer: Customer) -> Choice:
        days = enumerate(zip(period.runs, plans, strict=True))
        runs = (
            (with_wider_windows(run, customer.stops.get(at, ()), stored.wider), plan)
            for at, (run, plan) in days
        )
        return Choice(tuple(plan.scored(Scorer(run.problem)) for run, plan in runs))

    try:
        customers = [Customer(one.stops, one.share_late) for one in stored.savings]
        pairs = zip(customers, stored.savings, strict=True)
        savings = tuple(Saving(who, choice(one.plans, who)) for who, one in pairs)
        without = choice(stored.without, Customer({}, 0))
        return Prices(stored.service, stored.wider, without, savings)
    except (ValueError, IndexError):  # a damaged file: the customers are then offered unpriced
        return None
