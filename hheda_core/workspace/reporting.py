"""Actions of the Report page."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from hheda_core.errors import InputError, about_day
from hheda_core.inputs.samples import samples
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.report.checking import check
from hheda_core.report.dearest import with_wider_windows
from hheda_core.report.period import check_days
from hheda_core.report.pricing import longest_pricing, price_customers
from hheda_core.server.backend import Backend
from hheda_core.server.report_job import ReportJob, job_id_of
from hheda_core.solvers.options import Options
from hheda_core.solvers.whole_day import search_for
from hheda_core.storage.ids import new_id
from hheda_core.storage.reports import Asked, StoredReport, stored_prices
from hheda_core.views.provenance import day_title
from hheda_core.wording import date_text, shown_percent
from hheda_core.workspace import choosing, days, fields, keeping, saved_runs, searching
from hheda_core.workspace import report_set_up as set_up
from hheda_core.workspace.fields import Field
from hheda_core.workspace.open_report import OpenReport, new_report, open_report, typed
from hheda_core.workspace.showing import assumed_delays, showing_of
from hheda_core.workspace.state import EXPECTED, State

_ReadDay = Callable[[str], Instance]


def run_all_days(state: State) -> State:
    """Of the list that is loaded."""
    files, shown = state.day.files, _period(state)
    if not files.dates:
        raise InputError("This list has only one day. Run it on the Plan page.")
    options = fields.options_of(state).settled(instance := days.instance_to_plan(state))
    state = fields.IS_FIRST.enter(state, False)
    options.check(instance)
    stored = new_report(state.owner, files.source.name, {date: new_id() for date in files.dates})
    stored.own_list = set_up.own_list(state)
    if shown and _is_searching(shown, options) and (its := shown.stored.own_list):
        is_set_alike = its.day.settings == stored.own_list.day.settings
        if is_set_alike and set_up.has_its_list(state, shown):  # a double click
            return state
    return _start(state, stored, options, partial(set_up.instance_on, state))


def run_again(state: State) -> State:
    """As is set now. Of a period whose list is not at hand, the days are those of its runs."""
    opened = _open(state)
    if opened.is_busy and not (opened.report or state.day.files.dates):  # a double click
        return state
    if not runs_all_again(state, opened):
        return searching.run(state)
    delays = set_up.other_delays(state, opened)
    if opened.is_mine and delays and set_up.differences(state, opened) == delays:
        return _keep_asked(state, opened, delays=assumed_delays(state))
    if state.day.files.dates:
        return run_all_days(state)
    runs = opened.runs
    options = fields.options_of(state).settled(next(iter(runs.values())).instance)
    if _is_searching(opened, options):
        return state
    stored = new_report(state.owner, opened.stored.name, {date: new_id() for date in runs})
    return _start(state, stored, options, lambda date: runs[date].instance)


def runs_all_again(state: State, opened: OpenReport) -> bool:
    """Otherwise what is set now is a single day."""
    is_at_hand = state.day.files.dates or set_up.has_its_stops(state, opened)
    return opened.stored.is_period and bool(is_at_hand)


def run_as_expected(state: State) -> State:
    return _run_changed(state, lambda own: fields.PUNCTUALITY.enter(own, EXPECTED))


def run_by_cost(state: State) -> State:
    return _run_changed(state, lambda own: searching.set_objective(own, "cost"))


def run_missing_days(state: State) -> State:
    """With the report's own list and settings, whatever is set now."""
    opened, backend = _own(state), state.backend
    stored, missing = opened.stored, opened.missing
    if opened.is_busy or not missing:
        return state
    if not (stored.own_list and stored.options):
        raise InputError("This report has no copy of its list. Upload that, and run all its days.")
    read_day = partial(set_up.instance_on, set_up.with_set_up(state, opened))
    backend.check_period(state.owner, len(missing), stored.options.time_limit)
    # New ids, since a damaged run is never written over.
    run_ids, done = {date: new_id() for date in missing}, opened.runs

    def task(job: ReportJob) -> None:
        assert stored.options
        if changed := next((day for day in done if read_day(day) != done[day].instance), None):
            raise InputError(
                f"{changed} was run with other places or roads than it has now, so the other days "
                "would not go with it. Run all the days again."
            )
        _search_days(job, backend, run_ids, stored.options, read_day)

    _change(state, opened.id, days=stored.days | run_ids, prices=None, checks=None)
    backend.start_report(ReportJob(opened.id, state.owner, task))
    return state


def take_set_up(state: State) -> State:
    opened = _open(state)
    if opened.stored.is_period:
        return set_up.with_set_up(state, opened)
    is_on_show, is_at_hand = state.run_id == opened.id, set_up.has_its_stops(state, opened)
    state = state if is_on_show else saved_runs.show_run(state, opened.id)
    take = saved_runs.take_settings if is_at_hand else saved_runs.take_set_up
    return replace(take(state), set_aside=False)


def lacks_its_list(state: State) -> bool:
    """An address may name a report and no list, or one that is gone."""
    is_first_sample = state.day.files.sample == next(iter(samples().values())).name
    opened = is_first_sample and not (state.run_id or state.kept) and _period(state)
    return bool(opened and (opened.report or (opened.is_mine and opened.stored.own_list)))


def ask(state: State, field: Field, value: float | None) -> State:
    """One of `ASKED`. A period keeps it."""
    if field is fields.SERVICE:
        state = choosing.set_target(state, field, value)
    else:
        state = field.enter(state, value)
    opened = _period(state)
    if opened and opened.is_mine and not field.fault(value):
        return _keep_asked(state, opened, **{field.name: value})
    return state


def pick(state: State, key: str) -> State:
    """A click on the period's curve."""
    opened = open_report(state)
    if not (opened and opened.report and key.isdecimal()):
        return state
    rates = opened.report.period.curve.rates
    return ask(state, fields.AGAINST, shown_percent(rates.item(min(int(key), len(rates) - 1))))


def price(state: State) -> State:
    fields.check(state, [fields.WIDER, fields.SERVICE])
    opened = _own(state)
    if opened.is_busy:
        return state
    if (report := opened.report) is None or report.missing:
        raise InputError("Some days have no run. Run all the days first.")
    state.backend.check_time(longest_pricing(report.period), "pricing these customers")

    def task(job: ReportJob) -> None:
        prices = price_customers(
            report.period,
            report.service,
            state.report.wider,
            lambda search, share: job.carry_out(search, "Trying wider windows", share),
        )
        _add_to(state, opened, prices=stored_prices(prices))

    state.backend.start_report(ReportJob(opened.id, state.owner, task))
    return state


def checking(state: State, opened: OpenReport) -> ReportJob | None:
    """The independent searches of a whole report that lacks them. They begin once nothing runs."""
    if not ((report := opened.report) and opened.is_mine) or report.missing:
        return None
    if report.period.checks is not None or not report.period.runs[0].was_searched:
        return None

    def task(job: ReportJob) -> None:
        checks = check(report.period, lambda search, share: job.carry_out(search, "", share))
        _add_to(state, opened, checks=list(checks))

    return state.backend.start_check(ReportJob(opened.id, state.owner, task))


def stop(state: State) -> State:
    if report_id := state.report_id or state.run_id:
        state.backend.stop(state.owner, job_id_of(report_id), patience=0.5)
    return state


def open_period(state: State, report_id: str) -> State:
    """With the list and settings that it was made with."""
    state = _shown(state, report_id)
    return set_up.with_set_up(state, _open(state))


def delete_period(state: State) -> State:
    if state.report_id:
        run_ids = state.backend.reports.stored(state.report_id).days.values()
        state.backend.delete_report(state.owner, state.report_id)
        state.backend.unsaved.drop(job_id_of(state.report_id))
        for run_id in state.backend.unsaved_runs(state.owner).keys() & run_ids:
            state.backend.delete(state.owner, run_id)
    return replace(state, report_id=None)


def open_day(state: State, run_id: str, plan: Plan) -> State:
    """With the whole list still at hand, where it is the one that was run."""
    period = _period(state)
    listed = set_up.with_set_up(state, period) if period else state
    opened = choosing.choose(saved_runs.open_run(listed, run_id), plan)
    instance = showing_of(opened).run.instance
    with suppress(InputError):
        listed = days.on_date(listed, instance.date) if listed.day.files.dates else listed
        if days.instance_of(listed) == instance:
            opened = keeping.with_day(opened, listed.day, listed.kept)
            opened = replace(opened, saved_day=listed.saved_day, memory=listed.memory)
            return replace(opened, done=listed.done, undone=listed.undone)
    return opened


def open_saving(state: State, which: tuple[int, int]) -> State:
    """A customer's place among the priced and a day's in the period. It becomes a run."""
    opened = open_report(state)
    if not (opened and (report := opened.report) and (prices := report.prices)):
        return state
    (customer, choice), day = prices.savings[which[0]], which[1]
    run = with_wider_windows(report.period.runs[day], customer.stops[day], prices.wider)
    who = run.instance.label(customer.stops[day][0])
    name = f"{run.instance.name} with a wider window for {who}"
    run = replace(run, plans=(choice.plans[day],), name=name)
    for run_id, header in state.backend.runs.list(state.owner)[0].items():
        summary = header.summary
        if (header.name, summary.day, summary.fingerprint) == (
            name,
            day_title(run.instance),
            run.instance.fingerprint,
        ) and run.plans == state.backend.open(run_id).run.plans:
            break
    else:
        run_id = state.backend.add(state.owner, run)
    # The report stays the one of the days as they are.
    return replace(saved_runs.show_run(state, run_id), report_id=opened.id)


def _run_changed(state: State, change: Callable[[State], State]) -> State:
    """The report's own days, with its own settings but for one."""
    state = change(take_set_up(state))
    return run_all_days(state) if state.day.files.dates else run_again(state)


def _start(state: State, stored: StoredReport, options: Options, read_day: _ReadDay) -> State:
    backend, report_id, before = state.backend, new_id(), _period(state)
    backend.check_period(state.owner, len(stored.days), options.time_limit)
    stored.options, stored.asked = options, _asked_next(state, before)

    def task(job: ReportJob) -> None:
        try:
            _search_days(job, backend, stored.days, options, read_day)
        except InputError:
            first = next(iter(stored.days.values()))
            has_a_day = backend.unsaved.get(first) or backend.runs.owner_of(first) is not None
            if not (has_a_day or job.is_stopped):
                _forget(backend, report_id)
            raise

    backend.reports.add(report_id, stored, state.day if stored.own_list else None)
    _write(state, report_id)
    searching.stop(state, patience=0)
    try:
        backend.start_report(ReportJob(report_id, state.owner, task))
    except InputError:
        _forget(backend, report_id)
        raise
    if before and before.is_mine and before.is_busy:  # this one takes its place in the queue
        backend.stop(state.owner, job_id_of(before.id))
        if before.report is None:
            _forget(backend, before.id)
    return _shown(state, report_id)


def _search_days(
    job: ReportJob, backend: Backend, run_ids: dict[str, str], options: Options, read_day: _ReadDay
) -> None:
    options = replace(options, threads=backend.threads)
    instances = list(map(read_day, run_ids))
    check_days(instances, options)
    for at, (run_id, day) in enumerate(zip(run_ids.values(), instances, strict=True)):
        doing = f"Searching {date_text(day.date)}, day {at + 1} of {len(instances)}"
        with about_day(day.date):
            run = job.carry_out(
                search_for(day, options), doing, at / len(instances), 1 / len(instances)
            )
        backend.save(job.owner, run_id, run)


def _asked_next(state: State, before: OpenReport | None) -> Asked:
    asked = typed(state)
    if before and before.is_mine:  # the state does not tell the usual number from none
        return asked.model_copy(update={"working_days": before.stored.asked.working_days})
    return asked


def _keep_asked(state: State, opened: OpenReport, **values: object) -> State:
    _change(state, opened.id, asked=opened.stored.asked.model_copy(update=values))
    return state


def _add_to(state: State, opened: OpenReport, **findings: object) -> None:
    if not opened.stored.is_period:  # until now it may have been only its run
        state.backend.reports.add(opened.id, opened.stored)
    _change(state, opened.id, **findings)


def _change(state: State, report_id: str, **changes: object) -> None:
    state.backend.reports.change(report_id, **changes)
    _write(state, report_id)


def _write(state: State, report_id: str) -> None:
    write = partial(state.backend.reports.write, report_id)
    state.backend.unsaved.attempt(job_id_of(report_id), state.owner, report_id, write)


def _forget(backend: Backend, report_id: str) -> None:
    backend.unsaved.drop(job_id_of(report_id))
    with suppress(OSError):
        backend.reports.delete(report_id)


def _shown(state: State, report_id: str) -> State:
    return replace(state, report_id=report_id, step=state.step + 1)


def _is_searching(opened: OpenReport, options: Options) -> bool:
    return opened.is_busy and bool(opened.missing) and opened.stored.options == options


def _period(state: State) -> OpenReport | None:
    with suppress(InputError):
        if state.report_id and (opened := _open(state)).stored.is_period:
            return opened
    return None


def _open(state: State) -> OpenReport:
    if (opened := open_report(state)) is None:
        raise InputError("There are no plans yet. Run the day first.")
    return opened


def _own(state: State) -> OpenReport:
    if not (opened := _open(state)).is_mine:
        raise InputError("This belongs to somebody else: you can look, and not change it.")
    return opened
