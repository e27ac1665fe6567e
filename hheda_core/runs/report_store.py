"""Saved reports. Each names a run for each of its days, and holds the prices of wider windows."""

import threading
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from cachetools import LRUCache
from pydantic import BaseModel, Field

from hheda_core.errors import InputError
from hheda_core.folders import patiently, write_atomically
from hheda_core.formats.runs import run_file
from hheda_core.formats.runs.stored_plan import StoredPlan, plan_fields
from hheda_core.ids import checked, is_id
from hheda_core.kernels.scoring import Scorer
from hheda_core.limits import MAX_DAYS
from hheda_core.model.delays import Delays
from hheda_core.report.contents import Report
from hheda_core.report.curve import Choice
from hheda_core.report.dearest import Customer, widened
from hheda_core.report.period import Period
from hheda_core.report.pricing import Prices, Saving
from hheda_core.runs.store import Damaged, RunStore
from hheda_core.solvers.run import Run


class _Saving(BaseModel):
    stops: dict[int, list[int]]
    share_late: float
    plans: list[StoredPlan]


class _Prices(BaseModel):
    service: float
    wider: float
    without: list[StoredPlan]
    savings: list[_Saving]


class StoredReport(run_file.Versioned):
    owner: str
    name: str
    created_at: float = Field(ge=0, le=1e11)
    days: Annotated[dict[str, str], Field(min_length=1, max_length=MAX_DAYS)]
    """By date, the id that its run has, or will have."""
    prices: _Prices | None = None


class ReportStore:
    """What writes raises OSError."""

    def __init__(self, folder: Path, runs: RunStore) -> None:
        self.folder, self._runs, self._lock = folder, runs, threading.Lock()
        self._loaded: LRUCache[str, dict[str, Run]] = LRUCache(3)
        self._reports: LRUCache[object, Report | None] = LRUCache(3)

    def save(self, report_id: str, stored: StoredReport) -> None:
        write_atomically(self._path(report_id), stored.model_dump_json(exclude_none=True).encode())

    def save_prices(self, report_id: str, stored: StoredReport, prices: Prices) -> None:
        def plans(choice: Choice) -> list[StoredPlan]:
            return [StoredPlan(**plan_fields(plan)) for plan in choice.plans]

        savings = [_Saving(**one._asdict(), plans=plans(choice)) for one, choice in prices.savings]
        priced = _Prices(
            service=prices.service,
            wider=prices.wider,
            without=plans(prices.without),
            savings=savings,
        )
        self.save(report_id, stored.model_copy(update={"prices": priced}))

    def has(self, report_id: str) -> bool:
        return self._path(report_id).is_file()

    def stored(self, report_id: str) -> StoredReport:
        try:
            return run_file.validated(StoredReport, self._path(report_id).read_bytes(), "report")
        except OSError:
            raise InputError("This report is not here: it was deleted, or never saved.") from None

    def report(self, report_id: str, stored: StoredReport, assumed: Delays) -> Report | None:
        """Of the days that have their runs. None while there is none."""
        headers = {date: self._runs.header(run_id) for date, run_id in stored.days.items()}
        versions = {
            date: f"{stored.days[date]} {header.summary.saved_at}"
            for date, header in headers.items()
            if not isinstance(header, Damaged)
        }
        key = *versions.values(), assumed, stored.name, hash(repr(stored.prices))
        with self._lock:
            if key not in self._reports:
                known = self._loaded.get(report_id, {})
                runs = self._loaded[report_id] = {
                    version: known.get(version) or self._runs.load(stored.days[date])
                    for date, version in versions.items()
                }
                missing = tuple(date for date in stored.days if date not in versions)
                period = Period(list(runs.values()), assumed)
                prices = None if missing else _scored(period, stored.prices)
                made = Report(stored.name, period, prices=prices, missing=missing)
                self._reports[key] = made if runs else None
            return self._reports[key]

    def periods(self, owner: str) -> dict[str, StoredReport]:
        """An owner's reports of several days, newest first."""
        found: dict[str, StoredReport] = {}
        for path in self.folder.glob("*.json"):
            with suppress(InputError):  # opening it says what is wrong
                if is_id(path.stem) and (one := self.stored(path.stem)).owner == owner:
                    found |= {path.stem: one} if len(one.days) > 1 else {}
        return dict(sorted(found.items(), key=lambda item: -item[1].created_at))

    def delete(self, report_id: str) -> None:
        patiently(partial(self._path(report_id).unlink, missing_ok=True))

    def _path(self, report_id: str) -> Path:
        return self.folder / f"{checked(report_id)}.json"


def with_wider_window(run: Run, day: int, customer: Customer, wider: float) -> Run:
    """Without plans."""
    instance = widened(run.instance, customer.stops.get(day, ()), wider)
    return replace(run, instance=instance, plans=(), own_plans=())


def _scored(period: Period, stored: _Prices | None) -> Prices | None:
    """Plans are scored again, not believed."""
    if stored is None:
        return None

    def choice(plans: list[StoredPlan], customer: Customer) -> Choice:
        days = enumerate(zip(period.runs, plans, strict=True))
        runs = ((with_wider_window(run, at, customer, stored.wider), p) for at, (run, p) in days)
        return Choice(tuple(plan.scored(Scorer(run.problem)) for run, plan in runs))

    try:
        customers = [Customer(one.stops, one.share_late) for one in stored.savings]
        pairs = zip(customers, stored.savings, strict=True)
        savings = tuple(Saving(who, choice(one.plans, who)) for who, one in pairs)
        return Prices(
            stored.service, stored.wider, choice(stored.without, Customer({}, 0)), savings
        )
    except (ValueError, IndexError):  # a damaged file: the customers are then offered unpriced
        return None
