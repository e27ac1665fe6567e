import shutil
from dataclasses import replace

import pytest

from hheda_core.day_files import NamedFile
from hheda_core.formats.stops.sheet_edits import edited_rows
from hheda_core.workspace import days, fields, reporting
from tests.support import DATA, ROOT

WEEK = NamedFile("week.csv", (ROOT / "sample_data" / "coventry-linen-week.csv").read_bytes())


@pytest.fixture
def manager(arrive):
    user = arrive({"seconds": "0.1"})
    user.does(days.take_file, WEEK)
    user.does(days.set_capacity, 2200)
    return user


def finished(user):
    assert reporting.open_report(user.state).job.done.wait(240)
    opened = reporting.open_report(user.state)
    assert opened.job.faults == ()
    return opened


def test_edits_stay_with_their_day(manager):
    monday = days.instance_of(manager.state)
    extra = {1: "999", 2: "New", 4: "52.4", 5: "-1.5"}
    manager.does(days.edit_sheet, lambda s: replace(s, rows=edited_rows(s, {}, [2], [extra])))
    manager.does(days.pick_date, "2027-01-12")
    tuesday = days.instance_of(manager.refreshed().state)
    assert tuesday.date == "2027-01-12" and "999" not in tuesday.ids
    manager.does(days.pick_date, "2027-01-11")
    assert set(days.instance_of(manager.state).ids) ^ set(monday.ids) == {"999", monday.ids[1]}


def test_a_week_from_one_press_to_its_plans_and_over_a_restart(manager, new_desk):
    manager.does(reporting.run_all_days)
    first = manager.state.report_id
    assert manager.does(reporting.run_all_days) == "" and manager.state.report_id == first
    opened = finished(manager)
    assert len(opened.report.period.runs) == 5
    plan = opened.report.period.curve.choice(0).plans[2]
    manager.does(reporting.open_day, opened.stored.days["2027-01-13"], plan)
    assert manager.state.shown == plan and len(manager.state.day.files.dates) == 5
    assert days.instance_of(manager.state) == manager.showing.run.instance

    manager.sets(fields.WORKING_DAYS, 300)
    assert manager.does(reporting.price) == ""
    priced = finished(manager).report
    later = reporting.open_report(manager.refreshed(new_desk()).state).report
    assert (later.levels(), later.customers()) == (priced.levels(), priced.customers())
    saving = priced.prices.savings[0]
    day = min(saving.customer.stops)
    for _ in range(2):
        manager.does(reporting.open_saving, (0, day))
    assert manager.state.shown == saving.choice.plans[day]
    assert len(manager.state.desk.runs.list("")[0]) == 6
    manager.does(reporting.delete_period)
    assert len(manager.state.desk.runs.list("")[0]) == 1


def test_days_that_were_cut_short_are_named_not_counted(manager):
    manager.does(reporting.run_all_days)
    run_id = finished(manager).stored.days["2027-01-15"]
    manager.state.desk.delete("", run_id)
    report = reporting.open_report(manager.state).report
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
    assert reporting.open_report(stranger.state).report
    for action in (reporting.price, reporting.delete_period):
        assert "somebody else" in stranger.does(action)


def test_a_stored_report_of_format_2_opens_whole(tmp_path, arrive):
    shutil.copytree(DATA / "format-2" / "folder", tmp_path, dirs_exist_ok=True)
    report = reporting.open_report(arrive({"report": "a" * 32}).state).report
    assert report.period.curve.prices.tolist() == [60, 80, 120]
    assert (report.prices.without.price, report.prices.saved(report.prices.savings[0])) == (120, 60)


def test_one_day_has_a_report_too(user, run):
    user.does(reporting.price)
    report = finished(user).report
    assert report.period.runs[0].plans == run.plans and len(report.prices.savings) == 10
