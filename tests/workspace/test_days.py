from dataclasses import replace

import pytest

from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.mapping import CARRIED
from hheda_core.inputs.stops import sheet_edits
from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.workspace import answering, days, fields, first_list, saved_runs, undoing
from hheda_core.workspace.state import Part
from tests.support import DATA
from tests.uploading import press, say, take_list

LIST = b"id,name,lat,lon,load,w\nD,Depot,43.7,7.41,0,0\nA,Ann,43.71,7.42,1,5\nB,Bob,43.72,7.43,2,6"


def table(name, leg):
    return NamedFile(name, f",D,A,B\nD,0,{leg},{leg}\nA,{leg},0,{leg}\nB,{leg},{leg},0".encode())


def first_leg(user):
    return [matrix[0, 1] for matrix in days.instance_of(user.state).matrices()]


@pytest.fixture
def user(arrive):
    made = arrive()
    made.does(take_list, NamedFile("day.csv", LIST), "Only for drivers")
    made.does(days.change_roads, distances=table("km.csv", 3))
    made.does(days.change_roads, durations=table("min.csv", 7))
    return made


def test_each_table_and_unit_is_replaced_by_itself(user):
    user.does(days.change_roads, distances=table("new.csv", 500))
    user.does(days.change_roads, distance_unit="m")
    assert "bad.csv cannot" in user.does(days.take_table, "durations", table("bad.csv", "x"))
    assert first_leg(user) == [0.5, 7]


def test_a_tables_faults_show_while_a_question_is_open(arrive):
    user = arrive()
    user.does(take_list, NamedFile("day.csv", b"id,lat,lon,needs\nD,43.7,7.4,\nA,43.8,7.4,lift"))
    user.does(days.take_table, "distances", table("bad.csv", "x"))
    assert "'x' is not a number" in days.road_faults(user.state)[0]
    user.does(days.take_table, "distances", table("km.csv", 3))
    assert "need a speed" in days.road_faults(user.state)[0]
    user.does(days.change_day, speed=20)
    assert "bad.csv cannot" in user.does(days.take_table, "distances", table("bad.csv", "x"))
    assert answering.open_questions(user.state) and not days.road_faults(user.state)


def test_what_is_accepted_of_a_table_holds_for_that_table_alone(user, new_backend):
    user.does(days.take_table, "durations", table("km.csv", 3))
    user.does(press, "That is right")
    user.does(take_list, NamedFile("day (2).csv", LIST.replace(b",6", b",8")))
    assert first_leg(user.refreshed(new_backend())) == [3, 3]
    for name in ("distances", "durations"):
        user.does(days.take_table, name, table("new.csv", 4))
    (question,) = answering.open_questions(user.state)
    assert "One table was given for both" in question.text
    for _ in range(2):
        user.does(undoing.undo, Part.ROADS)
    assert first_leg(user) == [3, 3]


def test_a_corrected_list_keeps_the_set_up(user):
    user.does(days.set_capacity, 50)
    user.sets(fields.VEHICLES, 2)
    user.does(say, {"w": "delivery", "load": CARRIED})
    assert user.does(take_list, NamedFile("day (2).csv", LIST.replace(b",6", b",8"))) == ""
    day = days.instance_of(user.state)
    assert (day.delivery.tolist(), day.capacity, first_leg(user)) == ([0, 5, 8], 50, [3, 7])
    assert user.state.search.vehicles == 2


def test_other_stops_keep_the_fleet_and_say_that_the_tables_are_gone(user):
    user.does(days.set_capacity, 500)
    other = b"id,lat,lon\nD,51,12\nA,51.1,12\nB,51.2,12"  # the same ids, elsewhere
    assert "no longer in use" in user.does(take_list, NamedFile("day.csv", other))
    user.does(first_list.use_set_up)
    assert days.instance_of(user.state).capacity == 500 and first_leg(user)[0] > 10


def test_a_refused_file_changes_nothing(user):
    before = user.state.day
    assert "bad.json cannot be used" in user.does(take_list, NamedFile("bad.json", b"{}"))
    assert user.state.day is before


@pytest.mark.parametrize("name", ["tiny.vrp", "tiny.vrpsdptw", "tiny.vrpspdtw", "tiny.txt"])
@pytest.mark.parametrize("closes", ["50", "7200", "86400"])
def test_editing_a_cell_of_a_benchmark_day_changes_that_cell_alone(arrive, name, closes):
    user = arrive()
    data = (DATA / name).read_bytes().replace(b"0 50", f"0 {closes}".encode())
    user.does(take_list, NamedFile(name, data.replace(b"0,50,", f"0,{closes},".encode())))
    before = days.instance_of(user.state)

    def edit(sheet):
        cell = {1: {sheet.columns["delivery"]: "3"}}
        return replace(sheet, rows=sheet_edits.edited_rows(sheet, cell, (), ()))

    user.does(days.edit_sheet, edit)
    expected = replace(before, delivery=[0, 3, *before.delivery[2:]])
    after = days.instance_of(user.state)
    assert write_stop_list(after) == write_stop_list(expected) and after == expected


def test_a_run_shows_again_when_the_day_is_as_it_was(arrive, run):
    user = arrive()
    user.does(saved_runs.open_run, user.state.backend.add("", run))
    for capacity, is_shown in ((950, False), (900, True)):
        user.does(days.set_capacity, capacity)
        user.does(saved_runs.brought_back, days.instance_of(user.state))
        assert (user.showing is not None) == is_shown
