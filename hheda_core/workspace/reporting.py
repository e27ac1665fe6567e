"""Actions of the Report page, and the report that it shows."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from hheda_core import locating
from hheda_core.errors import InputError, about_day
from hheda_core.formats.runs.run_file import FORMAT_VERSION
from hheda_core.ids import new_id
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.provenance import day_title
from hheda_core.report.contents import Report
from hheda_core.report.period import SERVICE_LEVEL, check_days
from hheda_core.report.pricing import longest_pricing, price_customers
from hheda_core.runs.report_job import ReportJob, job_id_of
from hheda_core.runs.report_store import StoredReport, with_wider_window
from hheda_core.solvers.runner import Search
from hheda_core.wording import date_text, shown_percent
from hheda_core.workspace import choosing, days, fields, saved_runs, searching
from hheda_core.workspace.showing import assumed_delays, showing_of
from hheda_core.workspace.state import ReportForm, State


class OpenReport(NamedTuple):
    id: str
    stored: StoredReport
    report: Report | None
    """None until a day has its run."""
    job: ReportJob | None
    is_busy: bool


def open_report(state: State) -> OpenReport | None:
    """That of several days, or else that of the run on show. Raises InputError."""
    store = state.desk.reports
    if state.report_id:
        report_id, stored = state.report_id, store.stored(state.report_id)
    elif state.run_id and not (state.set_aside or (opened := showing_of(state).opened).live):
        instance, report_id = opened.run.instance, opened.id
        name, day = opened.run.name or instance.name, {instance.date: report_id}
        stored = _new(opened.owner or "", name, day)
        with suppress(InputError):
            stored.prices = store.stored(report_id).prices
    else:
        return None
    job = state.desk.searches.get(job_id_of(report_id))
    is_busy = bool(job and not job.done.is_set())  # first: a job that is done has saved it all
    if report := store.report(report_id, stored, assumed_delays(state)):
        is_valid = not fields.faults_of(state, [fields.WORKING_DAYS])
        year = state.report.working_days if is_valid else ReportForm.working_days
        report = replace(report, service=service_of(state), working_days=year)
    own_job = job if isinstance(job, ReportJob) else None
    return OpenReport(report_id, stored, report, own_job, is_busy)


def service_of(state: State) -> float:
    service = state.target.service
    return SERVICE_LEVEL if service is None or fields.SERVICE.fault(service) else service


def run_all_days(state: State) -> State:
    if _is_busy(state):  # a double click
        return state
    files, desk = state.day.files, state.desk
    if not files.dates:
        raise InputError("This list has only one day. Run it on the Plan page.")
    options = replace(fields.options_of(state), threads=desk.threads)
    options.check(days.instance_of(state))
    desk.check_period(state.owner, len(files.dates), options.time_limit)
    report_id, run_ids = new_id(), {date: new_id() for date in files.dates}

    def task(job: ReportJob) -> None:
        instances = [_instance_on(state, date) for date in run_ids]
        check_days(instances, options)
        for at, day in enumerate(instances):
            doing = f"Searching {date_text(day.date)}, day {at + 1} of {len(instances)}"
            with about_day(day.date):
                search = Search(day, options)
                run = job.carry_out(search, doing, at / len(instances), 1 / len(instances))
            desk.runs.save(run_ids[day.date], run, state.owner)

    desk.reports.save(report_id, _new(state.owner, files.source.name, run_ids))
    searching.stop(state, patience=0)
    desk.start_report(ReportJob(report_id, state.owner, task))
    return show_period(state, report_id)


def price(state: State) -> State:
    fields.check(state, [fields.WIDER, fields.SERVICE])
    opened, report = _own_report(state)
    if opened.is_busy:
        return state
    if report.missing:
        raise InputError("Some days have no run. Run all the days first.")
    state.desk.check_time(longest_pricing(report.period), "pricing these customers")

    def task(job: ReportJob) -> None:
        prices = price_customers(
            report.period,
            report.service,
            state.report.wider,
            lambda search, share: job.carry_out(search, "Trying wider windows", share),
        )
        state.desk.reports.save_prices(opened.id, opened.stored, prices)

    state.desk.start_report(ReportJob(opened.id, state.owner, task))
    return state


def stop(state: State) -> State:
    if report_id := state.report_id or state.run_id:
        state.desk.stop(state.owner, job_id_of(report_id), patience=0.5)
    return state


def show_period(state: State, report_id: str | None) -> State:
    return replace(state, report_id=report_id, step=state.step + 1)


def delete_period(state: State) -> State:
    if state.report_id:
        state.desk.delete_report(state.owner, state.report_id)
    return replace(state, report_id=None)


def pick(state: State, key: str) -> State:
    """A click on the period's curve."""
    opened = open_report(state)
    if not (opened and opened.report and key.isdecimal()):
        return state
    rates = opened.report.period.curve.rates
    return fields.AGAINST.enter(state, shown_percent(rates.item(min(int(key), len(rates) - 1))))


def open_day(state: State, run_id: str, plan: Plan) -> State:
    """With the whole list still at hand, where it is the one that was run."""
    opened = choosing.choose(saved_runs.open_run(state, run_id), plan)
    instance = showing_of(opened).run.instance
    with suppress(InputError):
        listed = days.on_date(state, instance.date) if state.day.files.dates else state
        if days.instance_of(listed) == instance:
            return replace(opened, day=listed.day, saved_day=state.saved_day)
    return opened


def open_saving(state: State, which: tuple[int, int]) -> State:
    """A customer's place among the priced and a day's in the period. It becomes a run."""
    opened = open_report(state)
    if not (opened and (report := opened.report) and (prices := report.prices)):
        return state
    (customer, choice), day = prices.savings[which[0]], which[1]
    run = with_wider_window(report.period.runs[day], day, customer, prices.wider)
    who = run.instance.label(customer.stops[day][0])
    name = f"{run.instance.name} with a wider window for {who}"
    run = replace(run, plans=(choice.plans[day],), name=name)
    for run_id, header in state.desk.runs.list(state.owner)[0].items():
        summary = header.summary
        if (header.name, summary.day, summary.fingerprint) == (
            name,
            day_title(run.instance),
            run.instance.fingerprint,
        ) and run.plans == state.desk.open(run_id).run.plans:
            break
    else:
        run_id = state.desk.add(state.owner, run)
    # The report stays the one of the days as they are.
    return replace(saved_runs.show_run(state, run_id), report_id=opened.id)


def _new(owner: str, name: str, run_ids: dict[str, str]) -> StoredReport:
    return StoredReport(
        format_version=FORMAT_VERSION, owner=owner, name=name, created_at=time.time(), days=run_ids
    )


def _is_busy(state: State) -> bool:
    job = state.report_id and state.desk.searches.get(job_id_of(state.report_id))
    return bool(job and not job.done.is_set())


def _own_report(state: State) -> tuple[OpenReport, Report]:
    opened = open_report(state)
    if opened is None or opened.report is None:
        raise InputError("There are no plans yet. Run the day first.")
    if opened.stored.owner != state.owner:
        raise InputError("This belongs to somebody else: you can look, and not change it.")
    return opened, opened.report


def _instance_on(state: State, date: str) -> Instance:
    with about_day(date):
        state, settings = days.on_date(state, date), state.desk.settings
        if settings.geocoder:
            rate = settings.geocoder_rate
            files = locating.from_server(state.day.files, settings.geocoder, rate, None)
            state = days.change_day(state, files=files)
        return days.instance_of(state)
