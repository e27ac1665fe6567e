"""The report that the Report page shows."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.model.delays import Delays
from hheda_core.report.contents import Report
from hheda_core.report.period import SERVICE_LEVEL, working_days_of
from hheda_core.server.report_job import ReportJob, job_id_of
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.storage.reports import Asked, StoredReport
from hheda_core.storage.run_file import FORMAT_VERSION
from hheda_core.workspace import fields
from hheda_core.workspace.fields import Field
from hheda_core.workspace.showing import assumed_delays, showing_of
from hheda_core.workspace.state import ReportForm, State

ASKED = (fields.SERVICE, fields.AGAINST, fields.WORKING_DAYS)


class OpenReport(NamedTuple):
    id: str
    stored: StoredReport
    report: Report | None
    """None until a day has its run."""
    job: ReportJob | None
    is_busy: bool
    is_mine: bool

    @property
    def runs(self) -> dict[str, Run]:
        """By date."""
        runs = self.report.period.runs if self.report else ()
        missing = self.report.missing if self.report else self.stored.days
        return dict(zip((day for day in self.stored.days if day not in missing), runs, strict=True))

    @property
    def missing(self) -> list[str]:
        return list(self.report.missing if self.report else self.stored.days)

    @property
    def options(self) -> Options | None:
        return self.stored.options or next((run.options for run in self.runs.values()), None)


def open_report(state: State) -> OpenReport | None:
    """That of several days, or else that of the run on show. Raises InputError."""
    store, report_id = state.backend.reports, state.report_id or state.run_id
    if report_id is None:
        return None
    job = state.backend.searches.get(job_id_of(report_id))
    is_busy = bool(job and not job.done.is_set())  # first: a job that is done has saved it all
    if state.report_id:
        if job and not store.has(report_id):  # it was refused, and is taken away as its job ends
            job.done.wait(1)
            if job.faults:
                raise InputError(*job.faults)
        stored = store.stored(report_id)
    elif (opened := showing_of(state).opened).live:
        return None
    else:
        instance = opened.run.instance
        name, day = opened.run.name or instance.name, {instance.date: report_id}
        stored = new_report(opened.owner or "", name, day)
        with suppress(InputError):
            kept = store.stored(report_id)
            stored.prices, stored.checks = kept.prices, kept.checks
    asked, unsaved = _asked_of(state, stored), state.backend.unsaved_runs(stored.owner)
    if report := store.report(report_id, stored, Delays(*asked.delays), unsaved):
        service = SERVICE_LEVEL if asked.service is None else asked.service
        report = replace(
            report,
            service=service,
            against=service if asked.against is None else asked.against,
            working_days=asked.working_days or working_days_of(stored.days),
        )
    own_job = job if isinstance(job, ReportJob) else None
    return OpenReport(report_id, stored, report, own_job, is_busy, stored.owner == state.owner)


def new_report(owner: str, name: str, run_ids: dict[str, str]) -> StoredReport:
    return StoredReport(
        format_version=FORMAT_VERSION, owner=owner, name=name, created_at=time.time(), days=run_ids
    )


def typed(state: State) -> Asked:
    """What is out of range is not set, and nor are the usual working days."""
    values = {field.name: field.of(state) for field in ASKED if not field.fault(field.of(state))}
    if values.get(fields.WORKING_DAYS.name) == ReportForm.working_days:
        del values[fields.WORKING_DAYS.name]
    return Asked(**values, delays=assumed_delays(state))


def in_box(state: State, stored: StoredReport, field: Field) -> float | None:
    """What the report goes by, or else what was typed and refused."""
    value = field.of(state)
    if not field.fault(value):
        value = getattr(_asked_of(state, stored), field.name)
        if field is fields.WORKING_DAYS:
            return value or working_days_of(stored.days)
    return value  # type: ignore[no-any-return]


def _asked_of(state: State, stored: StoredReport) -> Asked:
    """A period keeps its own. Somebody else can try other values, which are not saved."""
    if not stored.is_period:
        return typed(state)
    if stored.owner == state.owner:
        return stored.asked
    tried = typed(state).model_dump(exclude_defaults=True, exclude={"delays"})
    return stored.asked.model_copy(update=tried)
