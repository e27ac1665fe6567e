"""Data folders as each release wrote them. An example is never edited."""

import shutil

from hheda_core import load_run
from hheda_core.analysis.timetable import schedules_of
from hheda_core.inputs.day.files import NamedFile
from hheda_core.views.drivers import drivers_text
from hheda_core.views.provenance import cap_text
from hheda_core.workspace import days, fields, report_set_up, reporting
from hheda_core.workspace.open_report import open_report
from tests.support import DATA, STOP_LISTS
from tests.uploading import take_list


def test_a_fleet_of_format_2_goes_to_the_next_list(arrive, tmp_path):
    shutil.copytree(DATA / "format-2" / "data" / "fleets", tmp_path / "fleets")
    user = arrive()
    user.does(take_list, NamedFile("day.csv", (STOP_LISTS / "clean.csv").read_bytes()))
    (van,) = days.instance_of(user.state).fleet
    assert (van.name, van.count, van.capacity) == ("Van", 2, (1.125,))


def test_a_run_of_format_3_keeps_where_its_cap_gave_way():
    run = load_run(DATA / "format-3" / "eased.json")
    (plan,) = run.plans
    assert (plan.cost, plan.distance, plan.worst_lateness, run.notes) == (45.25, 10.5, 99, ())
    assert "Ann (1) is 1 h 39 min late" in cap_text(run)
    assert (run.instance.currency, run.instance.as_read.columns) == ("£", (("service", 6),))


def test_a_list_and_a_report_of_format_3_open_whole(arrive, tmp_path):
    shutil.copytree(DATA / "format-3" / "data", tmp_path, dirs_exist_ok=True)
    user = arrive()
    ((day_id,), problems) = user.state.backend.days.list("")
    assert user.does(days.take_kept, day_id) == "" and not problems
    monday = days.instance_of(user.state)
    assert monday == load_run(DATA / "format-3" / "eased.json").instance
    assert (monday.delivery.tolist(), monday.service.tolist()) == ([0, 1, 9], [0, 12, 7])
    assert (monday.other_columns, fields.options_of(user.state).vehicles) == ((), 2)
    user.does(days.pick_date, "2027-01-12")
    tuesday = days.instance_of(user.state)
    assert (tuesday.names[1], tuesday.matrices()[0][0].tolist()) == ("Bob", [0, 5, 3])

    other = arrive()
    (path,) = (tmp_path / "reports").glob("*.json")
    assert other.does(reporting.open_period, path.stem) == ""
    opened = open_report(other.state)
    assert opened.report.levels()[0]["Cost in 2 days"] == "£90.50"
    assert report_set_up.differences(other.state, opened) == []


def test_a_run_of_format_3_keeps_its_visits_drivers_and_hours():
    run = load_run(DATA / "format-3" / "drivers.json")
    (plan,), van = run.plans, run.instance.fleet[0]
    assert (van.spells, van.max_driving, van.min_paid) == ((30, 120, 300), 540, 240)
    assert (run.baseline.now, run.options.max_hours, run.notes) == (390, 9, ())
    assert drivers_text(run, plan) == "0 of 2 customers change driver. Keeping them costs nothing."
    locked, far = schedules_of(run.problem, plan)
    assert (locked.paid, far.leaves, far.joining, len(far.breaks)) == (240, 390, {2}, 2)
    assert far.calls[1].departure - far.calls[0].start == 5 + 7 + 6


def test_a_run_of_format_2_keeps_the_orders_of_a_door_apart():
    run = load_run(DATA / "format-2" / "one_door.json")
    assert [(plan.on_time, plan.vehicles) for plan in run.plans] == [(1, 1), (2, 2)]
    assert (run.notes, run.options.one_visit) == ((), False)
