"""What is said once about a firm's own list holds for the next, and for nothing else."""

import errno
import math
import shutil
from dataclasses import replace

import pytest

from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.mapping import Depot, TableMapping
from hheda_core.set_up.value import Capacity, SetUp
from hheda_core.storage import set_ups as set_up_store
from hheda_core.storage import unsaved
from hheda_core.storage.set_up_file import read_set_up, write_set_up
from hheda_core.system import folders
from hheda_core.workspace import (
    address,
    answering,
    days,
    fields,
    first_list,
    fleet_edits,
    fleets,
    remembering,
    reviewing,
    rush_hours,
    saved_runs,
    searching,
    set_up_edits,
    undoing,
)
from hheda_core.workspace.state import Part
from tests.support import DATA, LEIPZIG, wait_until
from tests.workspace.conftest import User

PEAKS = "Two peaks (an example)"
VANS = NamedFile("vans.csv", b"vehicle,count,capacity (kg),cost_per_km\nVan,3,800,0.4")
SETTINGS = {
    fields.VEHICLES: 3,
    fields.MAX_LATE: 20.0,
    fields.LEAVE_OUT: True,
    fields.DETOUR: 1.5,
    fields.SPEED: 22.0,
    fields.PER_VEHICLE: 70.0,
    fields.PER_HOUR: 30.0,
    fields.OBJECTIVE: "distance",
    fields.PUNCTUALITY: "expected",
    fields.SPREADS[0]: 40.0,
}


def orders(name, unit="kg", north=51.3, depot=51.3):
    """Each name has other stops. `depot` is the latitude of its row, if it has one."""
    shift = sum(name.encode()) % 97 / 5000
    rows = [f"id,name,lat,lon,delivery{f' ({unit})' * bool(unit)},opens,closes"]
    rows += [f"depot,Yard,{depot},12.3,0,06:00,18:00"] if depot else []
    rows += [
        f"{name}{n},{name} {n},{north + n / 100 + shift:.4f},12.3{n},0.5,08:00,12:00"
        for n in (1, 2, 3)
    ]
    return NamedFile(f"{name}.csv", "\n".join(rows).encode())


def day_of(user):
    return days.instance_of(user.state)


def set_up_of(user):
    return set_up_edits.whole(user.state)


def is_untouched(user):
    usual = User(user.state.backend).state
    return all(f.of(user.state) == f.of(usual) for f in SETTINGS) and not day_of(user).traffic


@pytest.fixture
def newcomer(arrive):
    user = arrive({"seconds": "0.1"})
    assert user.does(reviewing.take_file, orders("mon")) == ""
    return user


@pytest.fixture
def firm(newcomer):
    newcomer.does(days.set_capacity, 900)
    for field, value in SETTINGS.items():
        newcomer.sets(field, value)
    newcomer.does(rush_hours.take_preset, PEAKS)
    newcomer.does(days.change_roads, distance_unit="mi")
    return newcomer


def test_the_next_morning_is_upload_and_run(firm, new_backend, arrive):
    user = User(new_backend(), {"seconds": "0.1"})
    assert is_untouched(user)
    user.does(reviewing.take_file, orders("tue"))
    assert {field: field.of(user.state) for field in SETTINGS} == SETTINGS
    assert user.state.day.files.distance_unit == "mi" and not first_list.is_asked(user.state)
    user.sets(fields.PUNCTUALITY, "planned")
    assert user.does(searching.run) == ""
    run = user.waits()
    assert (run.instance.capacity, run.instance.travel.speed, run.options.vehicles) == (900, 22, 3)
    assert len(run.instance.traffic) == 3 and run.plans
    assert set_up_of(user).depot == Depot("Yard", (12.3, 51.3), "06:00-18:00")
    guest = arrive(owner="guest")
    guest.does(reviewing.take_file, orders("tue"))
    assert is_untouched(guest) and first_list.is_asked(guest.state)


def test_a_depot_that_is_typed_once_serves_every_list_of_orders(arrive, new_backend):
    user = arrive()
    user.does(reviewing.take_file, orders("mon", depot=None))
    assert set_up_of(user).depot is None
    user.does(answering.type_depot, "51.31, 12.29")
    user.does(answering.type_hours, "6-18")
    user.does(answering.confirm_depot)
    later = User(new_backend())
    later.does(reviewing.take_file, orders("tue", depot=None))
    later.does(set_up_edits.set_depot, "07:00-16:00", "hours")
    day = day_of(later.refreshed(new_backend()))
    assert (day.size, day.coordinates[0].tolist(), day.closes[0]) == (3, [12.29, 51.31], 960)
    later.does(reviewing.take_file, orders("wed", north=52.5, depot=None))
    later.does(first_list.start_afresh)
    assert answering.lacks_depot(later.state)
    later.does(answering.type_depot, "52.5, 12.3")
    later.does(answering.confirm_depot)
    assert day_of(later).size == 3 and set_up_of(later).depot.point == (12.29, 51.31)


def test_a_table_of_x_and_y_keeps_the_depot_that_it_begins_with(arrive):
    user = arrive()
    for first in (5, 6):
        stops = f"x,y,delivery\n{first},5,0\n0,{first},1\n9,{first},1\n{first},20,1"
        user.does(reviewing.take_file, NamedFile("plane.csv", stops.encode()))
        assert (day_of(user).size, day_of(user).coordinates[0, 0]) == (3, first)


def test_samples_benchmark_files_and_runs_neither_get_it_nor_change_it(firm, run):
    before = set_up_of(firm)
    for take, what in (
        (days.take_sample, "Clustered, 25 stops"),
        (reviewing.take_file, NamedFile("tiny.vrp", (DATA / "tiny.vrp").read_bytes())),
        (saved_runs.open_alone, firm.state.backend.add("", run)),
    ):
        firm.does(take, what)
        assert is_untouched(firm)
        firm.does(days.set_capacity, 5000)
        firm.sets(fields.PER_DISTANCE, 9.0)
        firm.does(fleet_edits.begin)
        firm.does(reviewing.take_file, orders("tue"))
        assert set_up_of(firm) == before and firm.state.rates.given == (70, None, 30)
        assert (day_of(firm).capacity, day_of(firm).fleet) == (900, ())


def test_a_samples_stops_as_an_own_list_get_none_of_its_settings(arrive):
    user = arrive({"vehicles": "9", "per_hour": "20"})
    user.does(reviewing.take_file, NamedFile("mine.csv", LEIPZIG.read_bytes()))
    assert is_untouched(user) and first_list.is_asked(user.state)


def test_opening_an_older_list_or_address_changes_nothing(firm):
    monday, bookmark = firm.state.kept.id, firm.address()
    firm.does(reviewing.take_file, orders("tue", depot=51.31))
    firm.does(days.set_capacity, 700)
    firm.sets(fields.VEHICLES, 5)
    before = set_up_of(firm)
    firm.does(address.arrive, bookmark | {"per_hour": "1"})
    firm.does(days.take_kept, monday)
    firm.does(searching.set_as_in_paper)
    assert day_of(firm).capacity == 900 and set_up_of(firm) == before
    firm.sets(fields.DETOUR, 1.4)
    firm.sets(fields.SPEED, -1.0)
    assert set_up_of(firm) == replace(before, detour=1.4)
    firm.does(reviewing.take_file, orders("mon"))  # the same customers again
    assert (day_of(firm).capacity, firm.state.search.vehicles) == (700, 5)


@pytest.mark.parametrize(("unit", "capacity"), [("t", 0.9), ("pallets", None), ("", None)])
def test_a_capacity_is_converted_or_asked_again(firm, unit, capacity):
    firm.does(searching.run)
    firm.does(reviewing.take_file, orders("tue", unit))
    assert (firm.state.day.capacity, first_list.is_asked(firm.state)) == (capacity, not capacity)
    firm.does(days.set_capacity, capacity or 12)
    firm.does(reviewing.take_file, orders("wed"))
    assert day_of(firm).capacity == 900


def test_a_first_list_is_not_planned_until_it_is_said_what_a_vehicle_carries(newcomer):
    user = newcomer
    for action in (searching.run, lambda state: first_list.plan_by(state, "cost")):
        assert "what a vehicle carries" in user.does(action) and user.state.run_id is None
    user.says_no_limit()
    user.does(first_list.set_no_limit, False)
    assert set_up_of(user).capacities == ()
    user.does(first_list.set_capacity, 1.0)
    user.does(first_list.set_rate, 30.0, fields.PER_HOUR)
    assert first_list.is_asked(user.refreshed().state)
    assert user.does(first_list.plan_by, "cost") == ""
    run = user.waits()
    assert run.problem.by_cost and run.options.rates == (60, 0.35, 30)
    assert run.plans[0].vehicles == 2 and not first_list.is_asked(user.refreshed().state)
    assert (set_up_of(user).objective, set_up_of(user).per_distance) == ("cost", 0.35)


def test_no_limit_and_mileage_are_answers_too(newcomer):
    newcomer.says_no_limit()
    newcomer.does(first_list.plan_by, "distance")
    assert not newcomer.waits().problem.fleet.has_rates
    newcomer.does(reviewing.take_file, orders("tue", "pallets"))
    assert not first_list.is_asked(newcomer.state) and day_of(newcomer).capacity == math.inf


def test_a_fleet_is_an_answer_and_brings_its_own_rates(newcomer):
    newcomer.does(reviewing.take_file, VANS, "fleet")
    assert newcomer.does(first_list.plan_by, "cost") == ""
    assert newcomer.waits().problem.fleet.types[0].rates == (0, 0.4, 0)


def test_a_fleet_from_beside_a_sample_is_not_hidden_by_remembered_rates(firm):
    firm.does(days.take_sample, "Clustered, 25 stops")
    firm.does(reviewing.take_file, VANS, "fleet")
    firm.does(reviewing.take_file, orders("tue"))
    assert day_of(firm).fleet and firm.state.rates.given == (None, None, None)


@pytest.mark.parametrize("answer", [first_list.use_set_up, first_list.start_afresh])
def test_another_town_is_asked_about_and_overwrites_nothing(firm, answer):
    firm.does(reviewing.take_file, VANS, "fleet")
    before, berlin = set_up_of(firm), orders("tue", north=52.5, depot=52.5)
    firm.does(reviewing.take_file, berlin)
    firm.sets(fields.DETOUR, 2.0)
    user = firm.refreshed()
    assert "lie 137 km from the depot" in user.does(searching.run) and user.state.run_id is None
    user.does(answer)
    is_afresh = answer is first_list.start_afresh
    assert is_untouched(user) == remembering.lacks_capacity(user.state) == is_afresh
    user.does(days.set_capacity, 50)
    user.does(fleet_edits.begin)
    user.does(fleet_edits.set_aside_for_good)
    user.does(reviewing.take_file, berlin)  # corrected
    assert day_of(user.refreshed()).capacity == 50 and set_up_of(user) == before
    user.does(set_up_edits.take_this_lists)
    now = set_up_of(user)
    assert (now.depot.point, now.capacities, now.fleet) == ((12.3, 52.5), ((50, "kg"),), None)


def test_a_far_town_that_the_depot_serves_is_asked_about_once(firm):
    firm.does(reviewing.take_file, orders("tue", north=52.5))
    assert remembering.other_town(firm.state)
    firm.does(first_list.use_set_up)
    for name, north in (("wed", 52.5), ("thu", 51.3)):
        firm.does(reviewing.take_file, orders(name, north=north))
        assert day_of(firm).capacity == 900


def test_the_town_of_addresses_is_known_once_they_are_placed(firm):
    before = set_up_of(firm)
    firm.does(reviewing.take_file, NamedFile("tue.csv", b"name,address\nDepot,1 Quay\nAnn,2 Hill"))
    firm.sets(fields.VEHICLES, 7)
    assert not remembering.other_town(firm.state) and set_up_of(firm) == before
    for north, vehicles in ((43.7, 3), (51.3, 7)):
        known = f"name,address,lat,lon\nDepot,1 Quay,{north},12.3\nAnn,2 Hill,{north},12.31"
        firm.does(reviewing.take_file, NamedFile("customers.csv", known.encode()), "customers")
        assert bool(remembering.other_town(firm.state)) == (vehicles == 3)
        assert set_up_of(firm).vehicles == vehicles


def test_a_change_on_its_page_reaches_the_list_on_show_and_can_be_taken_back(firm):
    firm.does(set_up_edits.set_capacity, 600, "kg")
    firm.does(set_up_edits.set_field, 35.0, fields.PER_HOUR)
    firm.does(set_up_edits.set_depot, "51,34; 12,37", "point")
    assert (day_of(firm).capacity, firm.state.rates.per_hour) == (600, 35)
    assert "as 06:00-18:00" in firm.does(set_up_edits.set_depot, "early", "hours")
    assert "latitude and longitude" in firm.does(set_up_edits.set_depot, "151, 12", "point")
    assert "Give 0 or more" in firm.does(set_up_edits.set_field, -1.0, fields.PER_HOUR)
    before = set_up_of(firm)
    assert before.depot.point == (12.37, 51.34)
    firm.does(set_up_edits.forget)
    assert set_up_of(firm) == SetUp() and day_of(firm).capacity == 600
    firm.does(undoing.undo, Part.SET_UP)
    assert set_up_of(firm) == before


def test_there_is_one_mapping_for_a_kind_of_table_and_its_headings(arrive):
    user = arrive()
    first = TableMapping("stops", ("a", "b"), {"a": "lat"}, {"day": "1", "unit:b": "hours"})
    other, turned = replace(first, table="customers"), replace(first, headings=("b", "a"))
    for mapping in (first, other, turned):
        user.does(remembering.with_mapping, mapping)
    assert remembering.mappings(user.state) == (turned.lasting(), other.lasting())
    user.does(set_up_edits.forget_mapping, first)
    assert remembering.mappings(user.state) == (other.lasting(),)


def test_its_file_takes_it_to_another_user(firm, arrive):
    firm.does(reviewing.take_file, VANS, "fleet")
    file, guest = NamedFile("set-up.toml", write_set_up(set_up_of(firm))), arrive(owner="guest")
    guest.does(reviewing.take_file, orders("mon"))
    assert "the set-up is unchanged" in guest.does(set_up_edits.take_file, VANS)
    assert guest.does(set_up_edits.take_file, file) == ""
    assert day_of(guest) == day_of(firm) and set_up_of(guest) == set_up_of(firm)
    assert fleets.is_remembered(guest.state) and not first_list.is_asked(guest.state)


def test_a_damaged_file_is_named_and_never_written_over(firm):
    stored = firm.state.backend.set_ups.folder / "own.toml"
    good = NamedFile("set-up.toml", stored.read_bytes())
    stored.write_text("format_version = ")
    assert firm.does(reviewing.take_file, orders("tue")) + firm.does(days.set_capacity, 5) == ""
    assert "set-ups/own.toml" in firm.does(set_up_edits.take_file, good)
    assert stored.read_text() == "format_version = "
    assert firm.does(set_up_edits.forget) + firm.does(set_up_edits.take_file, good) == ""


def test_a_full_disk_loses_none_of_it(firm, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(unsaved, "RETRY_EVERY", 0.05)
    room = [refuse]
    monkeypatch.setattr(set_up_store, "write_atomically", lambda *file: room[0](*file))
    firm.does(days.set_capacity, 750)
    firm.does(reviewing.take_file, orders("tue"))
    assert day_of(firm).capacity == 750 and firm.state.backend.unsaved.of("")
    room[0] = folders.write_atomically
    wait_until(lambda: not firm.state.backend.unsaved.of(""))
    stored = (firm.state.backend.set_ups.folder / "own.toml").read_bytes()
    assert read_set_up(stored).capacities == (Capacity(750, "kg"),)


def test_a_set_up_of_format_3_goes_to_the_next_list(arrive, tmp_path):
    shutil.copytree(DATA / "format-3" / "data" / "set-ups", tmp_path / "set-ups")
    user = arrive()
    user.does(reviewing.take_file, orders("tue"))
    assert {field: field.of(user.state) for field in SETTINGS} == SETTINGS
    assert (day_of(user).capacity, len(day_of(user).traffic)) == (900, 1)
