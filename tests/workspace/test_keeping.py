import errno
import io
import os
from dataclasses import replace

import openpyxl
import pytest

from hheda_core import Options, evaluate
from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.stops import sheet_edits
from hheda_core.inputs.stops.whole_list import whole_list
from hheda_core.inputs.tables.grid import write_csv
from hheda_core.server.backend import Backend
from hheda_core.storage import unsaved
from hheda_core.storage.run_file import read_run, write_run
from hheda_core.system.settings import Settings
from hheda_core.workspace import (
    answering,
    days,
    fields,
    fleet_edits,
    fleets,
    geocoding,
    rush_hours,
    saved_runs,
    set_up_edits,
    undoing,
)
from hheda_core.workspace.state import Part
from tests.support import DATA, wait_until
from tests.uploading import say, take_customers, take_fleet, take_list
from tests.workspace.conftest import User

LIST = NamedFile(
    "orders.csv",
    b"name,lat,lon,load,window,a,b\nDepot,43.7,7.41,0,07:00-17:00,,\n"
    b"Ann,43.71,7.42,1,08:00-10:00,12,yes\nBob,43.72,7.43,2,09:00-12:00,7,no",
)
VANS = NamedFile("vans.csv", b"vehicle,count,capacity\nVan,2,50")
TRUCKS = NamedFile("trucks.csv", b"vehicle,count,capacity\nTruck,3,90")
SAMPLE = "Clustered, 25 stops"


def typed(row, column, text):
    edit = {row: {column: text}}
    return lambda sheet: replace(sheet, rows=sheet_edits.edited_rows(sheet, edit, (), ()))


def day_of(user):
    return days.instance_of(user.state)


def lists_of(user):
    return list(user.state.backend.days.list(user.state.owner)[0])


@pytest.fixture
def user(arrive):
    made = arrive()
    made.does(take_list, LIST, "Only for drivers")
    made.does(days.edit_sheet, typed(1, 3, "9"))
    return made


def test_a_list_that_was_never_run_outlasts_a_sample_and_a_restart(user, new_backend):
    user.does(take_fleet, VANS)
    user.does(rush_hours.change, rush_hours.from_text("07:00~08:00~1.7"))
    user.does(days.change_day, speed=22)
    user.does(days.set_max_late, None)
    user.sets(fields.PER_HOUR, 19.5)
    before = user.state
    user.does(days.take_sample, SAMPLE)
    later = User(new_backend())
    (kept,) = lists_of(later)
    later.does(days.take_kept, kept)
    assert day_of(later) == days.instance_of(before) and day_of(later).delivery[1] == 9
    assert fields.options_of(later.state) == fields.options_of(before)
    assert later.state.day.files.sheet == before.day.files.sheet


def test_a_list_with_faults_and_a_workbooks_numbers_are_kept_as_they_are(arrive, new_backend):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["lat", "lon", "load"], [43.7, 7.4, 0], [43.8, 7.5, 1.125], ["x", 7.6, "=1+1"]):
        book.active.append(row)
    book.save(file)
    user = arrive()
    user.does(take_list, NamedFile("day.xlsx", file.getvalue()))
    later = user.refreshed(new_backend())
    assert later.state.day.files.outcome.faults == user.state.day.files.outcome.faults
    later.does(days.edit_sheet, typed(2, 0, "43.9"))
    later.does(days.edit_sheet, typed(2, 2, "2"))
    assert day_of(later).delivery.tolist() == [0, 1.125, 2]


def test_only_a_sample_that_was_changed_is_kept(arrive, new_backend):
    user = arrive()
    user.does(rush_hours.take_preset, "Two peaks (an example)")
    user.does(days.set_capacity, 500)
    user.does(days.take_sample, "Coventry linen, a week")
    user.does(days.pick_date, user.state.day.files.dates[2])
    assert lists_of(user) == []
    table = fleets.table_of(user.state.day)
    user.does(fleet_edits.edit, replace(table, rows=table.rows[:2]))
    assert day_of(user.refreshed(new_backend())) == day_of(user) and len(lists_of(user)) == 1


def test_two_tabs_never_write_over_each_others_changes(user, new_backend):
    other = user.refreshed()
    user.does(days.edit_sheet, typed(1, 0, "Anna"))
    assert "now a copy" in other.does(days.edit_sheet, typed(2, 0, "Bobby"))
    names = [day_of(one.refreshed(new_backend())).names[1:] for one in (user, other)]
    assert names == [("Anna", "Bob"), ("Ann", "Bobby")]


def test_a_link_to_a_run_opens_that_run_whatever_became_of_its_list(user, arrive):
    run_id = user.state.backend.add("", evaluate(day_of(user), [[1, 2]]))
    user.does(saved_runs.show_run, run_id)
    link, then = user.address(), day_of(user)
    user.does(days.edit_sheet, typed(1, 3, "5"))
    assert day_of(arrive(link)) == then
    user.does(days.delete_kept, user.state.kept.id)
    assert (day_of(arrive(link)), arrive(link).said, lists_of(user)) == (then, "", [])


def test_on_a_shared_server_lists_are_private_and_bounded(tmp_path):
    backend = Backend(Settings(HHEDA_SHARED=1, HHEDA_MAX_RUNS=2), tmp_path)
    ann = User(backend, owner="ann")
    assert ann.does(take_list, LIST, "Leave it out") == ann.does(take_list, LIST) == ""
    bob = User(backend, ann.address(), "bob")
    assert "somebody else's" in bob.said and lists_of(bob) == [] and bob.state.day.files.sample
    bob.does(days.delete_kept, lists_of(ann)[0])
    assert "at most 2 lists" in ann.does(take_list, LIST) and len(lists_of(ann)) == 2
    large = NamedFile("km.csv", b" " * backend.settings.max_list_bytes)
    assert "at most 20 MB" in ann.does(days.change_roads, distances=large)
    for day_id in lists_of(ann):
        ann.does(days.delete_kept, day_id)
    assert [path.name for path in (tmp_path / "days" / "ann").iterdir()] in ([], ["days.lock"])


def test_an_edit_on_a_full_disk_is_saved_once_there_is_room(user, new_backend, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(unsaved, "RETRY_EVERY", 0.02)
    with monkeypatch.context() as full:
        full.setattr(os, "fsync", fail)
        user.does(days.edit_sheet, typed(1, 3, "4"))
        user.does(days.set_capacity, 30)
        assert user.state.backend.unsaved.of("") and day_of(user.refreshed()) == day_of(user)
    wait_until(lambda: not user.state.backend.unsaved.of(""))
    assert day_of(user.refreshed(new_backend())) == day_of(user) and len(lists_of(user)) == 1


def test_a_damaged_list_is_named_and_hides_no_other(user, tmp_path):
    first = user.state.kept.id
    user.does(take_list, LIST)
    (tmp_path / "days" / "own" / f"{first}.json").write_text("{")
    files = set((tmp_path / "days" / "own").iterdir())
    user.does(days.set_capacity, 30)
    kept, (problem,) = user.state.backend.days.list("")
    assert list(kept) == [user.state.kept.id] and first in problem
    assert files <= set((tmp_path / "days" / "own").iterdir())


def test_each_part_is_undone_and_redone_by_itself(user):
    user.does(rush_hours.change, rush_hours.from_text("07:00~08:00~1.7"))
    user.does(rush_hours.take_preset, "No rush hours")
    user.does(days.edit_sheet, typed(2, 3, "8"))
    user.does(undoing.undo, Part.TRAFFIC)
    assert (day_of(user).traffic, day_of(user).delivery[2]) == (((420, 480, 1.7),), 8)
    for action, loads in [("undo", [9, 2]), ("undo", [1, 2]), ("undo", [1, 2]), ("redo", [9, 2])]:
        user.does(getattr(undoing, action), Part.STOPS)
        assert day_of(user).delivery.tolist() == [0, *loads] and day_of(user).traffic


def test_only_a_fleet_that_fits_an_own_list_replaces_the_remembered_one(user):
    def remembered():
        return fleets.remembered(user.state).table.rows[0][0]

    user.does(take_fleet, VANS)
    user.does(take_fleet, NamedFile("bad.csv", b"vehicle,capacity\nCart,much"))
    assert remembered() == "Van"
    assert "Undo brings the other back" in user.does(take_fleet, TRUCKS)
    assert remembered() == "Truck"
    user.does(undoing.undo, Part.FLEET)
    assert remembered() == "Van"
    user.does(days.take_sample, SAMPLE)
    user.does(take_fleet, TRUCKS)
    assert (remembered(), day_of(user).fleet[0].name) == ("Van", "Truck")


@pytest.mark.parametrize("is_turned", [False, True])
def test_a_saved_run_knows_what_was_said_about_its_list(user, new_backend, is_turned):
    user.does(say, {"a": "service", "b": "must_be_on_time"}, **{"unit:a": "minutes"})
    user.does(set_up_edits.forget_mapping, user.state.day.files.sheet.mapping)
    user.does(days.set_capacity, 40)
    run = read_run(write_run(evaluate(day_of(user), [[1, 2]], Options(vehicles=2))))
    later = User(new_backend())
    later.does(saved_runs.open_run, later.state.backend.add("", run))
    others = LIST.data.replace(b"43.7", b"43.8").replace(b"Ann", b"Cid").replace(b"Bob", b"Dee")
    rows = [line.split(",")[:: -1 if is_turned else 1] for line in others.decode().split("\n")]
    later.does(take_list, NamedFile("next.csv", write_csv(rows).encode()))
    day = day_of(later)
    assert (day.service.tolist(), day.must_be_on_time.tolist()) == ([0, 12, 7], [0, 1, 0])
    assert (day.capacity, later.state.search.vehicles) == (40, None)  # the set-up's, not the run's


def test_the_list_that_is_downloaded_has_every_day_with_its_changes(arrive):
    user = arrive()
    user.does(take_list, NamedFile("week.csv", (DATA / "week.csv").read_bytes()))
    sheet = user.state.day.files.sheet
    new = dict(enumerate(sheet.rows[-1].cells)) | {sheet.columns["id"]: "new"}
    del new[sheet.columns["date"]]
    user.does(days.edit_sheet, lambda s: replace(s, rows=sheet_edits.edited_rows(s, {}, (), [new])))
    files = user.state.day.files
    again = replace(files, source=read_source(write_csv(whole_list(files.sheet)).encode(), "week"))
    for typed_in, written in (("-1.35", ",-1.35,"), ("-1+2", ",'-1+2,")):
        assert written in write_csv(whole_list(typed(1, 2, typed_in)(files.sheet)))
    assert again.dates == files.dates and "new" in files.outcome.ids
    assert all(again.on_date(day).outcome == files.on_date(day).outcome for day in files.dates)


def test_replaced_customers_and_a_moved_stop_can_be_taken_back(user):
    def book():
        return user.state.backend.books.load("")

    for name in (b"Ann", b"Bob"):
        user.does(take_customers, NamedFile("c.csv", b"name,lat,lon\n%s,43.1,7.1" % name))
    user.does(geocoding.choose, 3)
    user.does(geocoding.point_at, (7.5, 43.8))
    user.does(geocoding.confirm, 3)
    user.does(undoing.undo, Part.CUSTOMERS)
    assert [one.name for one in book().customers] == ["Ann"] and book().pins
    user.does(undoing.undo, Part.STOPS)
    assert day_of(user).coordinates[1].tolist() == [7.42, 43.71] and not book().pins


def test_a_priced_fleet_is_not_hidden_by_typed_rates_while_the_depot_is_asked_for(arrive):
    user = arrive()
    user.does(take_list, NamedFile("day.csv", b"name,lat,lon,delivery\nAnn,43.7,7.4,1"))
    user.sets(fields.PER_HOUR, 19.5)
    user.does(take_fleet, NamedFile("fleet.csv", b"vehicle,capacity,cost_per_km\nVan,50,0.4"))
    assert answering.lacks_depot(user.state) and user.state.rates.per_hour is None


def test_undoing_a_priced_fleet_brings_back_the_rates_that_were_typed(user):
    user.sets(fields.PER_HOUR, 19.5)
    user.does(take_fleet, NamedFile("fleet.csv", b"vehicle,capacity,cost_per_km\nVan,50,0.4"))
    for action, rate in ((undoing.undo, 19.5), (undoing.redo, None)):
        user.does(action, Part.FLEET)
        assert user.state.rates.per_hour == rate
