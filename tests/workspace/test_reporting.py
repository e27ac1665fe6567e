import errno
import shutil
import time
from dataclasses import replace

import pytest

from hheda_core import Options
from hheda_core.errors import InputError
from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.samples import samples
from hheda_core.inputs.stops.sheet_edits import edited_rows
from hheda_core.report.customers import customer_rows
from hheda_core.report.document import write_report
from hheda_core.storage import reports as report_store
from hheda_core.storage import runs as store
from hheda_core.storage import unsaved
from hheda_core.workspace import days, fields, report_set_up, reporting, rush_hours
from hheda_core.workspace.open_report import open_report
from tests.support import ALIKE, DATA, ROOT
from tests.uploading import press, say, take_list

WEEK = NamedFile("week.csv", (ROOT / "sample_data" / "coventry-linen-week.csv").read_bytes())


@pytest.fixture
def manager(arrive):
    user = arrive({"seconds": "0.1"})
    user.does(take_list, WEEK)
    user.does(days.set_capacity, 2200)
    user.does(say, **ALIKE)
    return user


def finished(user):
    assert open_report(user.state).job.done.wait(240)
    opened = open_report(user.state)
    assert opened.job.faults == ()
    return opened


def differences(user):
    return " ".join(report_set_up.differences(user.state, open_report(user.state)))


def cancel_an_order(user, date):
    user.does(days.pick_date, date)
    line = user.state.day.files.sheet.rows[-1].line
    user.does(
        days.edit_sheet, lambda s: replace(s, rows=tuple(r for r in s.rows if r.line != line))
    )


@pytest.fixture
def reported(manager):
    manager.does(reporting.run_all_days)
    finished(manager)
    return manager


def test_edits_stay_with_their_day(manager):
    monday = days.instance_of(manager.state)
    extra = {1: "999", 2: "New", 4: "52.4", 5: "-1.5"}
    manager.does(days.edit_sheet, lambda s: replace(s, rows=edited_rows(s, {}, [2], [extra])))
    manager.does(days.pick_date, "2027-01-12")
    tuesday = days.instance_of(manager.refreshed().state)
    assert tuesday.date == "2027-01-12" and "999" not in tuesday.ids
    manager.does(days.pick_date, "2027-01-11")
    assert set(days.instance_of(manager.state).ids) ^ set(monday.ids) == {"999", monday.ids[1]}


@pytest.mark.slow
def test_a_week_from_one_press_to_its_plans_and_over_a_restart(manager, new_backend):
    manager.does(reporting.run_all_days)
    first = manager.state.report_id
    assert manager.does(reporting.run_all_days) == "" and manager.state.report_id == first
    opened = finished(manager)
    assert len(opened.report.period.runs) == 5
    plan = opened.report.period.curve.choice(0).plans[2]
    manager.does(reporting.open_day, opened.stored.days["2027-01-13"], plan)
    assert manager.state.shown == plan and len(manager.state.day.files.dates) == 5
    assert days.instance_of(manager.state) == manager.showing.run.instance

    manager.does(reporting.ask, fields.WORKING_DAYS, 300)
    manager.does(reporting.ask, fields.SERVICE, 85)  # which the shortest search reaches
    assert manager.does(reporting.price) == ""
    priced = finished(manager).report
    later = open_report(manager.refreshed(new_backend()).state).report
    assert (later.levels(), customer_rows(later)) == (priced.levels(), customer_rows(priced))
    saving = priced.prices.savings[0]
    day = min(saving.customer.stops)
    for _ in range(2):
        manager.does(reporting.open_saving, (0, day))
    assert manager.state.shown == saving.choice.plans[day]
    assert len(manager.state.backend.runs.list("")[0]) == 6
    manager.does(reporting.delete_period)
    assert len(manager.state.backend.runs.list("")[0]) == 1


def test_days_that_were_cut_short_are_named_not_counted(manager):
    manager.does(reporting.run_all_days)
    run_id = finished(manager).stored.days["2027-01-15"]
    manager.state.backend.delete("", run_id)
    report = open_report(manager.state).report
    assert report.missing == ("2027-01-15",) and "2027-01-15" in " ".join(report.warnings())
    assert "Run all the days first" in manager.does(reporting.price)


def test_stop_and_the_limits_of_a_server(manager):
    manager.sets(fields.SECONDS, 20_000)
    assert "5 days of 20000 s" in manager.does(reporting.run_all_days)
    manager.sets(fields.SECONDS, 600)
    manager.does(reporting.run_all_days)
    manager.does(reporting.stop)
    assert finished(manager).report is None


def test_a_stranger_can_look_and_not_change(manager, arrive):
    manager.does(reporting.run_all_days)
    finished(manager)
    stranger = arrive({"report": manager.state.report_id}, "someone")
    assert open_report(stranger.state).report
    for action in (reporting.price, reporting.delete_period):
        assert "somebody else" in stranger.does(action)


def test_a_stored_report_of_format_2_opens_whole(tmp_path, arrive):
    shutil.copytree(DATA / "format-2" / "folder", tmp_path, dirs_exist_ok=True)
    report = open_report(arrive({"report": "a" * 32}).state).report
    assert report.period.curve.prices.tolist() == [60, 80, 120]
    assert (report.prices.without.price, report.prices.saved(report.prices.savings[0])) == (120, 60)


@pytest.mark.slow
def test_one_day_has_a_report_too(user, run):
    user.does(reporting.price)
    report = finished(user).report
    assert report.period.runs[0].plans == run.plans and len(report.prices.savings) == 10


def test_a_report_is_out_of_date_until_its_set_up_is_taken_again(reported):
    user = reported

    def edit_another_day():
        cancel_an_order(user, "2027-01-14")
        user.does(days.pick_date, "2027-01-11")

    def enter(field, value):
        return lambda: user.sets(field, value)

    rush = rush_hours.from_text("07:00~09:00~1.5")
    shorter = NamedFile("short.csv", WEEK.data.replace(b"2027-01-15", b"2027-01-16"))
    report_id = user.state.report_id

    def take_another_list():
        user.does(take_list, shorter)
        user.does(lambda state: replace(state, report_id=report_id))  # as Back does

    for change, said in (
        (enter(fields.VEHICLES, 9), "most vehicles, from no limit to 9"),
        (enter(fields.MAX_LATE, 20), "default of 1 h to 20 min"),
        (enter(fields.PER_HOUR, 20), "the rates, from none"),
        (enter(fields.PUNCTUALITY, "expected"), "the rate, from planned to expected"),
        (enter(fields.SPREADS[0], 50), "the delays, from typical delays to"),
        (lambda: user.does(days.set_capacity, 1500), "to capacity 1500 kg"),
        (lambda: user.does(days.change_day, traffic=rush), "rush hours, from none to 07:00"),
        (edit_another_day, "or the roads on Thu 14 Jan 2027"),
        (take_another_list, "is short, 5 days from Mon 11 Jan 2027 to Sat 16 Jan 2027"),
    ):
        assert differences(user) == ""
        change()
        assert said in differences(user)
        assert user.does(reporting.take_set_up) == ""
    assert differences(user) == "" == differences(user.refreshed())
    lists = user.state.backend.days
    kept = [lists.load("", day_id).day for day_id in lists.list("")[0]]
    assert len({day.files.on_date("2027-01-14").size for day in kept}) == 2
    assert len(kept) == 4  # with rush hours, with the edit, the other one, and the report's


def test_only_edited_days_are_read_to_compare(reported, monkeypatch):
    cancel_an_order(reported, "2027-01-14")
    read, instance_on = [], report_set_up.instance_on
    monkeypatch.setattr(
        report_set_up, "instance_on", lambda s, date: read.append(date) or instance_on(s, date)
    )
    assert differences(reported) == differences(reported) != ""
    assert sorted(read) == ["2027-01-11", "2027-01-14"]


def test_a_saved_report_opens_with_its_figures_and_its_list(manager, new_backend):
    manager.sets(fields.SPREADS[0], 45)
    manager.sets(fields.PER_DISTANCE, 0.5)
    manager.sets(fields.OBJECTIVE, "distance")
    manager.does(reporting.run_all_days)
    for field, value in ((fields.SERVICE, 80), (fields.AGAINST, 93), (fields.WORKING_DAYS, 300)):
        manager.does(reporting.ask, field, value)
    opened = finished(manager)
    page = write_report(opened.report)
    assert b"93% costs" in page and b"300 working days" in page and b"45%" in page
    manager.does(days.delete_kept, manager.state.kept.id)
    later = type(manager)(new_backend(), {"report": opened.id})
    assert write_report(open_report(later.state).report) == page
    assert reporting.lacks_its_list(later.state)
    for _ in range(2):
        later.does(days.take_sample, next(iter(samples())))
        later.does(reporting.open_period, opened.id)
    assert differences(later) == "" and len(later.state.backend.days.list("")[0]) == 1
    assert days.instance_of(later.state) == opened.runs["2027-01-11"].instance


def test_missing_days_are_run_as_the_others_were(reported, new_backend, tmp_path):
    before = open_report(reported.state)
    reported.state.backend.delete("", before.stored.days["2027-01-12"])
    damaged = tmp_path / "runs" / f"{before.stored.days['2027-01-15']}.instance.json"
    damaged.write_text("{")
    cancel_an_order(reported, "2027-01-15")
    later = reported.refreshed(new_backend())
    later.does(days.set_capacity, 1500)
    later.sets(fields.VEHICLES, 20)
    assert later.does(reporting.run_missing_days) == ""
    after = finished(later)
    assert [run.problem for run in after.runs.values()] == [r.problem for r in before.runs.values()]
    assert damaged.read_text() == "{" and later.state.search.vehicles == 20


@pytest.mark.slow
@pytest.mark.parametrize("is_old", [False, True])
def test_the_expected_rate_is_of_the_reports_own_days(reported, is_old):
    before = open_report(reported.state)
    if is_old:
        reported.state.backend.reports.change(before.id, own_list=None, options=None)
    cancel_an_order(reported, "2027-01-13")
    reported.sets(fields.VEHICLES, 20)
    reported.does(reporting.run_as_expected)
    started = reported.state.report_id
    assert reported.does(reporting.run_as_expected) == "" and reported.state.report_id == started
    runs = finished(reported).runs.values()
    assert [run.instance for run in runs] == [run.instance for run in before.runs.values()]
    assert all(run.options.delays and run.options.vehicles is None for run in runs)
    assert differences(reported) == ""


def test_a_corrected_press_is_no_double_click(manager):
    manager.sets(fields.SECONDS, 600)
    seen = set()
    for change in (
        lambda: None,
        lambda: manager.does(days.set_capacity, 2000),
        lambda: manager.sets(fields.VEHICLES, 20),
        lambda: cancel_an_order(manager, "2027-01-13"),
    ):
        change()
        for date in ("2027-01-11", "2027-01-12"):
            manager.does(days.pick_date, date)
            assert manager.does(reporting.run_all_days) == ""
            seen.add(manager.state.report_id)
    manager.does(reporting.stop)
    assert len(seen) == 4 and list(manager.state.backend.reports.listing("")[0]) == [
        finished(manager).id
    ]


def test_a_refused_report_leaves_nothing_and_a_damaged_one_is_named(manager, tmp_path):
    manager.does(days.set_capacity, 100)
    manager.does(reporting.run_all_days)
    assert manager.state.backend.searches.get(f"report {manager.state.report_id}").done.wait(60)
    with pytest.raises(InputError, match="2027-01-11: Impossible"):
        open_report(manager.state)
    assert not list((tmp_path / "reports").iterdir())
    (tmp_path / "reports" / f"{'b' * 32}.json").write_text('{"format_version":3,"owner":"","na')
    reports = manager.state.backend.reports
    assert "b" * 32 in reports.listing("")[1][0] and reports.listing("someone") == ({}, [])


def test_a_question_about_a_later_day_names_that_day_and_is_answered_there(arrive):
    user, week = arrive({"seconds": "0.1"}), (DATA / "week.csv").read_text("utf-8")
    week = (
        week.replace("\n", ",\n").replace("closes,", "closes,needs").replace("10:45,", "10:45,lift")
    )
    user.does(take_list, NamedFile("week.csv", week.encode()))
    user.says_no_limit()
    user.does(reporting.run_all_days)
    job = user.state.backend.searches.get(f"report {user.state.report_id}")
    assert job.done.wait(60)
    (fault,) = job.faults
    assert fault.startswith("2027-01-13: The column 'needs'") and fault.endswith(
        "sidebar to answer."
    )
    user.does(days.pick_date, "2027-01-13")
    user.does(press, "Any vehicle will do")
    user.does(days.pick_date, "2027-01-11")
    user.does(reporting.run_all_days)
    assert len(finished(user).runs) == 3


def test_a_report_on_a_full_disk_is_shown_and_saved_later(manager, new_backend, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(unsaved, "RETRY_EVERY", 0.05)
    with monkeypatch.context() as disk:
        for module in (store, report_store):
            disk.setattr(module, "write_atomically", full)
        assert manager.does(reporting.run_all_days) == ""
        manager.does(reporting.ask, fields.WORKING_DAYS, 300)
        report = finished(manager).report
        assert len(report.period.runs) == 5 and len(manager.state.backend.unsaved.of("")) == 6
    for _ in range(600):
        time.sleep(0.05 * bool(manager.state.backend.unsaved.of("")))
    assert open_report(manager.refreshed(new_backend()).state).report.levels() == report.levels()


def test_a_days_report_is_out_of_date_too(user):
    user.does(days.set_capacity, 700)
    assert "to capacity 700 kg" in differences(user)
    user.does(reporting.take_set_up)
    assert differences(user) == "" and not user.state.set_aside
    user.sets(fields.VEHICLES, 30)
    user.sets(fields.SECONDS, 0.1)
    user.does(reporting.run_again)
    assert user.waits().options.vehicles == 30 and differences(user) == ""


def checked(user):
    assert reporting.checking(user.state, open_report(user.state)).done.wait(240)
    return open_report(user.state)


def test_a_report_is_checked_once_and_keeps_its_ranges(reported):
    opened, backend = checked(reported), reported.state.backend
    assert opened.report.sureness().startswith("By this search and 3 shorter")
    assert reporting.checking(reported.state, opened) is None
    store = report_store.ReportStore(backend.reports.folder, backend.runs)
    again = store.report(opened.id, store.stored(opened.id), opened.report.period.assumed, {})
    assert again.period.checks == opened.report.period.checks


def test_a_check_gives_way_to_a_search_and_begins_again(reported):
    job = reporting.checking(reported.state, open_report(reported.state))
    backend, day = reported.state.backend, days.instance_of(reported.state)
    run_id = backend.start("somebody", day, Options(seconds=60))
    assert job.done.wait(60) and open_report(reported.state).report.period.checks is None
    assert reporting.checking(reported.state, open_report(reported.state)) is None
    backend.stop("somebody", run_id, patience=60)
    assert checked(reported).report.period.checks


def test_a_check_does_not_bring_a_deleted_report_back(reported):
    opened = open_report(reported.state)
    job = reporting.checking(reported.state, opened)
    reported.does(reporting.delete_period)
    assert job.done.is_set() and not reported.state.backend.reports.has(opened.id)
