import shutil

import pytest

from hheda_core import InputError, evaluate, read_instance
from hheda_core.inputs.day.files import NamedFile
from hheda_core.services import client
from hheda_core.system.settings import Settings
from hheda_core.workspace import days, first_list, geocoding, reviewing, saved_runs
from tests.servers import server
from tests.support import DATA, FILES, STOP_LISTS
from tests.uploading import press, say, take_customers, take_list

CUSTOMERS = NamedFile(
    "customers.csv", b"id,address,lat,lon\nD,1 Quay,43.71,7.41\nC,2 Quay,43.72,7.42"
)
ORDERS = NamedFile("orders.csv", b"name,address\nDepot,1 Quay\nA,2 Quay\nB,3 Quay\nE,3 Quay")


def latitudes(user):
    return days.instance_of(user.state).coordinates[:, 1].tolist()


def puts(user, point):
    user.does(geocoding.point_at, point)
    return user.does(geocoding.confirm, user.state.placing.line)


def test_customers_and_clicks_are_remembered_after_a_restart_for_their_visitor(arrive, new_backend):
    user = arrive(owner="one")
    user.does(take_list, ORDERS)
    assert list(geocoding.unplaced(user.state)) == [0, 1, 2, 3]
    user.does(take_customers, CUSTOMERS)
    assert "Click the map first" in user.does(geocoding.confirm, 4)
    assert puts(user, (367.43, 43.73)) == ""
    assert days.instance_of(user.state).coordinates[2:].tolist() == [[7.43, 43.73]] * 2
    tomorrow, other = type(user)(new_backend(), owner="one"), arrive(owner="two")
    for visitor in (tomorrow, other):
        visitor.does(take_list, ORDERS)
    assert latitudes(tomorrow) == [43.71, 43.72, 43.73, 43.73]
    assert len(geocoding.unplaced(other.state)) == 4
    tomorrow.does(geocoding.forget_customers)
    assert list(geocoding.unplaced(tomorrow.state)) == [0, 1]


def test_a_stop_moved_twice_is_moved_again_in_the_same_file(arrive):
    user, file = arrive(), NamedFile("day.csv", (STOP_LISTS / "one_cell.csv").read_bytes())
    user.does(take_list, file, "The latitude")
    before = latitudes(user)
    for latitude in (43.8, 43.9):
        user.does(geocoding.choose, 2)
        puts(user, (7.4, latitude))
    user.does(take_list, file)
    assert latitudes(user) == [before[0], 43.9, *before[2:]]
    assert "Moved to where you last put them" in " ".join(days.instance_of(user.state).notes)
    user.does(geocoding.forget_pins)
    user.does(take_list, file)
    assert latitudes(user) == before


def test_only_the_address_that_failed_is_reviewed_and_asked_again(arrive, tmp_path, monkeypatch):
    monkeypatch.setattr(client, "cache_folder", lambda: tmp_path)
    houses = [(200, [{"lat": 43, "lon": 7, "address": {"house_number": n}}]) for n in "132"]
    user = arrive()
    with server(houses[0], (400, {}), *houses[1:]) as (url, asked):
        backend = user.state.backend
        backend.settings = Settings(HHEDA_GEOCODER_URL=url, HHEDA_GEOCODER_RATE=1000)
        user.does(take_list, ORDERS)
        user.does(geocoding.look_up)
        assert list(geocoding.unplaced(user.state)) == [1] and not geocoding.is_to_look_up(
            user.state
        )
        user.does(geocoding.ask_again)
        user.does(geocoding.look_up)
    assert len(asked) == 4 and latitudes(user) == [43] * 4


def test_a_failed_server_waits_to_be_asked_again_and_rough_matches_to_be_seen(
    arrive, tmp_path, monkeypatch
):
    monkeypatch.setattr(client, "cache_folder", lambda: tmp_path)
    street = [{"lat": 43.7, "lon": 7.4, "place_rank": 26}]
    user = arrive()
    with server((404, {}), (200, street)) as (url, asked):
        backend = user.state.backend
        backend.settings = Settings(HHEDA_GEOCODER_URL=url, HHEDA_GEOCODER_RATE=1000)
        user.does(take_list, ORDERS)
        for _ in range(2):
            user.does(geocoding.look_up)
        assert len(asked) == 1 and "status 404" in user.state.lookup_faults[0]
        user.does(geocoding.ask_again)
        user.does(geocoding.look_up)
    with pytest.raises(InputError, match="only the street"):
        days.instance_of(user.state)
    for _ in range(2):  # a double click
        user.does(geocoding.confirm, 2, True)
    assert list(geocoding.unplaced(user.state)) == [1, 2, 3]
    user.does(geocoding.confirm_streets)
    assert latitudes(user) == [43.7] * 4


def test_a_damaged_book_is_named_and_left_alone(arrive, tmp_path):
    (tmp_path / "places").mkdir()
    (path := tmp_path / "places" / "own.json").write_text("{")
    user = arrive()
    assert user.does(take_list, ORDERS) == ""
    assert "places/own.json" in user.does(take_customers, CUSTOMERS)
    assert "placed for today" in puts(user, (7.4, 43.7)) and path.read_text() == "{"
    user.does(geocoding.forget_all)
    assert user.does(take_customers, CUSTOMERS) == ""


def test_a_book_of_format_2_opens(arrive, tmp_path):
    shutil.copytree(DATA / "format-2" / "data" / "places", tmp_path / "places")
    user = arrive()
    rows = 'A,"7 Rue du Gabian, Monaco",,\nFlorist,,,\nBakery,,43.7,7.4'
    user.does(take_list, NamedFile("day.csv", f"name,address,lat,lon\n{rows}".encode()))
    user.does(press, "In the first row")
    assert latitudes(user) == [43.7295, 43.73256, 43.736]


def test_an_answer_holds_for_the_next_file_and_a_speed_only_for_its_kind(arrive):
    user, file = arrive(), NamedFile("day.csv", (FILES / "xy_degrees_a.csv").read_bytes())
    user.does(take_list, file, "x is the longitude")
    user.does(days.change_day, speed=22)
    user.does(take_list, file)
    day = days.instance_of(user.state)
    assert (day.geographic, day.warnings, day.travel.speed) == (True, (), 22)
    plane = NamedFile("plane.csv", (FILES / "speed_plane_a.csv").read_bytes())
    user.does(reviewing.take_file, plane)  # its x and y are suggested as those of the last list
    user.does(say, {"x": "x", "y": "y"})
    user.does(reviewing.confirm)
    user.does(first_list.use_set_up)
    user.does(press, "That is right")  # that a unit takes a minute
    assert days.instance_of(user.state).matrices()[1][0, 1] == 30


@pytest.mark.parametrize(
    "given",
    [
        {"path": FILES / "speed_plane_a.csv"},
        {"path": STOP_LISTS / "am_pm.tsv", "distances": FILES / "km.csv"},
    ],
)
def test_a_saved_run_keeps_its_speed_and_other_columns_through_an_edit(arrive, given):
    day, user = read_instance(**given, speed=20), arrive()
    user.does(
        saved_runs.open_run, user.state.backend.add("", evaluate(day, [range(1, day.size + 1)]))
    )
    user.does(days.edit_sheet, lambda sheet: sheet)
    again = days.instance_of(user.state)
    assert (again, again.other_columns) == (day, day.other_columns)
    user.does(days.change_day, speed=40)
    assert days.instance_of(user.state).matrices()[1] == pytest.approx(day.matrices()[1] / 2)
