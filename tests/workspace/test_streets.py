import shutil
from dataclasses import replace

import pytest

from hheda_core import InputError, evaluate, read_instance
from hheda_core.inputs.day.files import NamedFile
from hheda_core.model.travel import Estimate
from hheda_core.server.backend import Backend
from hheda_core.services.maps import engine, files
from hheda_core.system.settings import Settings
from hheda_core.workspace import days, fields, geocoding, saved_runs, set_up_edits, streets, undoing
from hheda_core.workspace.state import Part
from tests.geofabrik import geofabrik
from tests.grid_town import corner, write_stops
from tests.support import ROOT, wait_until
from tests.uploading import take_list
from tests.workspace.conftest import User

SAMPLE = ROOT / "sample_data" / "porto-alegre-80.csv"
SAMPLE_MAP = ROOT / "sample_data" / "porto-alegre.osm.pbf"


@pytest.fixture
def lists(tmp_path):
    """Two days with other stops."""
    paths = [
        write_stops(
            tmp_path / f"{row}.csv", [corner(1, 1), *(corner(at, row) for at in range(row))]
        )
        for row in (2, 9)
    ]
    return [NamedFile(path.name, path.read_bytes()) for path in paths]


def started_with(folder, **settings):
    return User(Backend(Settings().model_copy(update=settings), folder), owner="a" * 64)


def map_of(user):
    travel = days.instance_of(user.state).travel
    return None if isinstance(travel, Estimate) else travel.streets.name


def test_the_map_and_the_pace_are_remembered_but_not_a_days_estimates(arrive, town, lists):
    user = arrive()
    user.does(take_list, lists[0])
    assert "is damaged, or no map" in user.does(streets.set_map, str(SAMPLE)) and not map_of(user)
    assert user.does(streets.set_map, f' "{town}" ') == ""
    user.sets(fields.PACE, 2.0)
    user.does(undoing.undo, Part.ROADS)
    assert map_of(user) is None
    user.does(undoing.redo, Part.ROADS)
    assert map_of(user.refreshed()) == town.name and "osm" not in str(user.address())
    user.does(streets.use_estimates)
    assert map_of(user.refreshed()) is None and streets.is_switched_off(user.state)
    tomorrow = arrive()
    tomorrow.does(take_list, lists[1])
    assert days.instance_of(tomorrow.state).travel.streets.pace == 2
    tomorrow.does(days.take_sample, "Leipzig, 80 stops")
    assert map_of(tomorrow) is None


def test_no_address_and_no_visitor_names_a_map(arrive, town, lists, tmp_path):
    assert arrive({"sample": "leipzig-80", "map": str(town)}).state.day.map == ""
    visitor = started_with(tmp_path / "shared", shared=True)
    visitor.does(take_list, lists[0])
    set_up = NamedFile("set-up.toml", f'format_version = 3\n[roads]\nmap = "{town}"'.encode())
    visitor.does(set_up_edits.take_file, set_up)
    assert map_of(visitor) is None and not streets.map_name(visitor.state)
    for action, *arguments in (
        [streets.find_map],
        [streets.set_map, str(town)],
        [streets.set_usual_map, "/"],
    ):
        assert visitor.does(action, *arguments) == streets.FOR_THE_STARTER


def test_the_starters_map_is_for_own_lists_and_leaves_samples_and_old_runs_alone(
    town, lists, run, tmp_path
):
    user = started_with(tmp_path / "shared", shared=True, map=str(town))
    assert map_of(user) == SAMPLE_MAP.name
    user.does(days.take_sample, "Leipzig, 80 stops")
    assert map_of(user) is None
    user.does(saved_runs.open_run, user.state.backend.add(user.state.owner, run))
    assert days.instance_of(user.state) == run.instance
    user.does(take_list, lists[0])
    assert map_of(user) == town.name


def test_a_run_is_paced_anew_and_shortened_without_its_map(arrive, town, tmp_path, monkeypatch):
    points = [corner(at, 2 * at) for at in range(5)]
    stops, fewer = (
        write_stops(tmp_path / "a.csv", points),
        write_stops(tmp_path / "b.csv", points[:-1]),
    )
    made = evaluate(read_instance(stops, map=town), [[1, 2, 3, 4]])
    wanted = read_instance(fewer, map=town, pace=1.1, parking=5)
    monkeypatch.setattr(engine, "_wheel", dict)
    user = arrive()
    user.does(saved_runs.open_run, user.state.backend.add("", made))
    assert days.instance_of(user.state) == made.instance
    user.does(days.edit_sheet, lambda sheet: replace(sheet, rows=sheet.rows[:-1]))
    user.sets(fields.PACE, 1.1)
    user.sets(fields.PARKING, 5)
    assert days.instance_of(user.state) == days.instance_of(user.refreshed().state) == wanted
    monkeypatch.setattr(files, "found", lambda *_: None)
    user.does(geocoding.choose, 3)
    user.does(geocoding.point_at, corner(7, 7))
    user.does(geocoding.confirm, 3)
    with pytest.raises(InputError, match="not on this machine"):
        map_of(user)


@pytest.mark.slow
def test_a_moved_stop_of_the_sample_is_routed_on_its_map(has_osrm, arrive):
    user = arrive()
    before = days.instance_of(user.state).travel.distance
    user.does(geocoding.choose, 3)
    user.does(geocoding.point_at, (-51.19, -30.02))
    user.does(geocoding.confirm, 3)
    after = days.instance_of(user.state).travel.distance
    assert after[0, 1] != before[0, 1] and after[2:, 2:] == pytest.approx(
        before[2:, 2:], 0.05, 0.05
    )


def test_a_map_that_has_gone_is_named_and_never_replaced_by_estimates(
    arrive, town, lists, tmp_path
):
    user, own = arrive(), tmp_path / "own.osm.pbf"
    user.does(take_list, lists[0])
    user.does(streets.set_map, str(shutil.copy(town, own)))
    own.unlink()
    user.does(take_list, lists[1])
    with pytest.raises(InputError, match=r"own\.osm\.pbf cannot be read"):
        map_of(user)


def test_a_maps_houses_place_stops_and_the_rest_go_to_review(arrive, town, tmp_path):
    rows = (
        'name,address\nDepot,12 Rue du 8 Mai\nA,"5 Mill Street, Easton"\nB,"6 Mill Street, Weston"'
    )
    user = arrive()
    user.does(take_list, NamedFile("orders.csv", rows.encode()))
    (half := tmp_path / "half.osm.pbf").write_bytes(town.read_bytes()[:-99])
    for path in (half, town):
        user.does(streets.set_map, str(path))
        user.does(geocoding.look_up)
        assert bool(user.state.lookup_faults) == (path == half)
    assert {row: one.doubt for row, one in geocoding.unplaced(user.state).items()} == {2: "street"}
    assert not geocoding.is_to_look_up(user.state)
    user.does(geocoding.confirm_streets)
    day = days.instance_of(user.refreshed().state)
    assert (
        day.coordinates[1:].tolist() == [[*corner(30, 3)], [*corner(5, 3)]] and day.travel.streets
    )


def test_a_download_waits_for_consent_can_be_stopped_and_is_taken_up(
    has_osrm, tmp_path, monkeypatch
):
    monkeypatch.setenv("HHEDA_DATA_DIR", str(tmp_path))
    with geofabrik(SAMPLE_MAP.read_bytes()) as mock:
        user = started_with(tmp_path, map_index=mock.index)
        user.does(days.take_sample, "Leipzig, 80 stops")
        user.does(take_list, NamedFile("mine.csv", SAMPLE.read_bytes()))
        user.does(streets.find_map)
        assert user.state.offer.name.startswith("Sul") and not streets.download(user.state)

        def downloads(meanwhile=lambda job: None):
            user.does(streets.accept)
            meanwhile(job := user.state.backend.downloads.get("map"))
            assert job.done.wait(20)
            return user.does(streets.ended)

        mock.going_on.clear()
        assert (
            downloads(lambda job: (wait_until(lambda: job.share), user.does(streets.decline))) == ""
        )
        assert list((tmp_path / "maps").iterdir()) == [] and not user.state.offer
        mock.going_on.set()
        user.does(streets.find_map)
        mock.sent = mock.data[:5000]
        assert "broke off" in downloads() and map_of(user) is None
        mock.sent, mine = None, user.state.kept.id
        assert downloads(lambda _: user.does(days.take_sample, "Leipzig, 80 stops")) == ""
        assert not user.state.day.map
        user.does(days.take_kept, mine)
        assert user.does(streets.ended) == "" and map_of(user)
    assert set_up_edits.whole(user.state).map == str(
        tmp_path / "maps" / "south-america-brazil-sul.osm.pbf"
    )
