import json
import os
import shutil
import signal
import subprocess
import sys
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pandas as pd
import psutil
import pytest
from geopy.distance import geodesic

from hheda_core import (
    InputError,
    Options,
    evaluate,
    export_plan,
    load_run,
    read_instance,
    save_run,
    solve,
)
from hheda_core.errors import MapError
from hheda_core.inputs.samples import samples
from hheda_core.limits import MAX_MAP_BYTES
from hheda_core.model.travel import Streets, car_minutes, on_streets
from hheda_core.services.maps import cache, engine, files, preparing, routing
from hheda_core.views import street_lines
from tests.grid_town import BLOCK_KM, FAR_ISLAND, NEAR_ISLAND, corner, write_stops, write_town
from tests.support import ROOT, hheda, wait_until

CORNERS = [(2, 2), (10, 2), (10, 9), (30, 25), (10, 9)]
SAMPLE_MAP = ROOT / "sample_data" / "porto-alegre.osm.pbf"


@pytest.fixture(autouse=True)
def _nothing_in_memory():
    routing.by_car.cache_clear()
    street_lines._known.clear()
    files._read.cache_clear()


@pytest.fixture
def stops(tmp_path):
    return write_stops(tmp_path / "stops.csv", [corner(*at) for at in CORNERS])


def prepared():
    return list(cache.kept(""))


def test_the_way_is_along_the_blocks_at_a_vans_pace(town, stops):
    km, minutes = read_instance(stops, map=town).matrices()
    apart = np.abs(np.array(CORNERS)[:, None] - np.array(CORNERS))
    assert km == pytest.approx(apart @ list(BLOCK_KM.values()), rel=0.002)
    by_car = read_instance(stops, map=town, pace=1, parking=0).matrices()[1]
    assert by_car[0, 1] == pytest.approx(km[0, 1] / 25 * 60, rel=0.01)  # straight on, at 25 km/h
    assert minutes[0, 1] == pytest.approx(1.3 * by_car[0, 1] + 2)
    assert minutes[2, 4] == minutes[1, 1] == 0  # nobody parks twice at one door


def test_a_one_way_street_is_driven_round(town, tmp_path):
    stops = write_stops(tmp_path / "stops.csv", [corner(5.5, 0), corner(8.5, 0)])
    km = read_instance(stops, map=town).matrices()[0]
    assert km[0, 1] == pytest.approx(3 * BLOCK_KM["east"], rel=0.002)
    assert km[1, 0] == pytest.approx(5 * BLOCK_KM["east"] + 2 * BLOCK_KM["north"], rel=0.002)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["liechtenstein", "porto_alegre"])
def test_the_cut_gives_the_tables_of_the_whole_map(has_osrm, public_data, name):
    folder = public_data / "streets" / name
    day = read_instance(folder / "stops.csv", map=folder / "map.osm.pbf", pace=1, parking=0)
    for own, table in zip(day.matrices(), ("km.csv", "minutes.csv"), strict=True):
        assert own == pytest.approx(pd.read_csv(folder / table, index_col=0).values, 0.01, 0.05)


@pytest.mark.slow
def test_the_samples_tables_are_those_of_its_map(has_osrm):
    sample = next(iter(samples().values()))
    routed = read_instance(ROOT / "sample_data" / sample.file, map=SAMPLE_MAP)
    assert SAMPLE_MAP.stat().st_size <= 10**6 and not routed.warnings
    assert sample.instance().travel.streets == routed.travel.streets
    for shipped, fresh in zip(sample.instance().matrices(), routed.matrices(), strict=True):
        assert np.abs(shipped - fresh).sum() < 0.01 * fresh.sum()


def test_the_first_sample_needs_no_engine_and_is_a_day_to_drive(monkeypatch):
    monkeypatch.setattr(engine, "_wheel", dict)
    plans = solve(next(iter(samples().values())).instance(), Options(generations=40)).plans
    assert plans[-1].on_time == 80 and plans[-1].distance > 1.08 * plans[0].distance
    assert max(plan.waiting / plan.paid_time for plan in plans) < 0.2


def test_a_cars_times_come_back_from_any_pace():
    random = np.random.default_rng(1)
    km, by_car = random.uniform(0, 0.1, (40, 40)), random.uniform(0, 900, (40, 40)).round(2)
    for pace, parking in zip(random.uniform(0.5, 5, 30), random.uniform(0, 60, 30), strict=True):
        tables = on_streets(km, by_car, Streets("", "", pace, parking))
        assert np.array_equal(car_minutes(tables), by_car)


def test_a_map_is_prepared_once_for_a_town_and_again_if_that_is_damaged(town, stops, tmp_path):
    first = read_instance(stops, map=town)
    (folder,) = prepared()
    made = (folder / "map.osm.pbf").stat().st_mtime_ns
    other = write_stops(tmp_path / "other.csv", [corner(0, 0), corner(39, 39)])
    read_instance(other, map=shutil.copy(town, tmp_path / "copy"))
    assert prepared() == [folder] and (folder / "map.osm.pbf").stat().st_mtime_ns == made
    (folder / "map.osrm.geometry").write_bytes(b"cut short")
    routing.by_car.cache_clear()
    assert read_instance(stops, map=town) == first


def test_a_cut_holds_side_streets_only_near_the_stops(town, tmp_path):
    with pytest.raises(MapError, match="None of these stops is on the map grid town"):
        read_instance(write_stops(tmp_path / "far.csv", [(10.35, 0), (10.36, 0)]), map=town)
    assert prepared() == []


@pytest.mark.parametrize("has_box", [False, True])
def test_each_stop_that_cannot_be_reached_is_named_with_its_cause(has_osrm, tmp_path, has_box):
    town = write_town(tmp_path / "town.osm.pbf", has_box)

    def read(*points):
        stops = write_stops(tmp_path / "stops.csv", [corner(1, 1), corner(5, 5), *points])
        return read_instance(stops, map=town)

    for point, message in (
        ((2.35, 48.85), r"^Off the map town.osm.pbf: Shop 2 \(2\)\. Correct"),
        (corner(20, 45), r"^Over 500 m from any road .*: Shop 2 \(2\) \(1.3 km off\)"),
        ((10 + FAR_ISLAND[0], FAR_ISLAND[1]), r"^On an island.*: Shop 2 \(2\)\."),
    ):
        with pytest.raises(MapError, match=message):
            read(point)
    island, field = read((10 + NEAR_ISLAND[0], NEAR_ISLAND[1]), corner(20, 40.5)).warnings
    assert "Shop 2 (2) (1.1 km off), as on an island" in island
    assert "Shop 3 (3) (340 m off). That last stretch" in field


def test_a_file_that_is_no_usable_map_is_refused_with_its_cause(town, stops, tmp_path):
    data, path = town.read_bytes(), tmp_path / "bad.osm.pbf"
    middle = len(data) // 2
    for content in (b"", b"<osm/>", data[:middle], data[:middle] + bytes(50) + data[middle + 50 :]):
        path.write_bytes(content)
        with pytest.raises(MapError, match=r"bad\.osm\.pbf is damaged, or no map"):
            read_instance(stops, map=path)
    os.truncate(path, MAX_MAP_BYTES + 10**8)
    for given, message in (
        (path, "has 5.1 GB, and the limit is 5.0 GB"),
        (tmp_path / "gone.osm.pbf", "No such file"),
        (tmp_path, "is no file"),
        ("a\0b", "That is no path"),
    ):
        with pytest.raises(MapError, match=message):
            read_instance(stops, map=given)
    assert [path.name for path in cache._root().iterdir()] in ([], [".lock"])


def test_a_full_disk_is_named_and_leaves_nothing_behind(town, stops, monkeypatch):
    with monkeypatch.context() as full, pytest.raises(MapError, match="the disk is full"):
        full.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
        read_instance(stops, map=town)
    assert not (cache._root() / ".partial").exists()
    assert read_instance(stops, map=town).travel.streets


def test_without_the_engine_only_maps_are_refused(town, stops, monkeypatch):
    monkeypatch.setattr(engine, "_wheel", dict)
    result = hheda("check", stops, "--map", town)
    assert result.exit_code == 1 and "Maps need OSRM" in result.stderr
    assert "are estimates" in hheda("check", stops).stderr


def test_no_proxy_gets_the_stops(town, stops, monkeypatch):
    for name in ("HTTP_PROXY", "http_proxy"):
        monkeypatch.setenv(name, "http://127.0.0.1:9")
    monkeypatch.delenv("NO_PROXY", raising=False)
    monkeypatch.delenv("no_proxy", raising=False)
    assert read_instance(stops, map=town).travel.source == "map"


SERVE = """
import sys, time, pathlib
from hheda_core.services.maps import engine
with engine.serving(pathlib.Path(sys.argv[1])):
    print(flush=True)
    time.sleep(60)
"""


@pytest.mark.slow
def test_the_engine_listens_on_loopback_alone_and_ends_with_a_killed_hheda(town, stops):
    read_instance(stops, map=town)
    assert not [one for one in psutil.Process().children(True) if one.name() == "osrm-routed"]
    command = [sys.executable, "-c", SERVE, prepared()[0]]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        children = psutil.Process(process.pid).children(recursive=True)
        assert [one.laddr.ip for child in children for one in child.net_connections()] == [
            "127.0.0.1"
        ]
        process.send_signal(signal.SIGKILL)

    def is_gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(is_gone, children)))


def test_geojson_follows_the_streets_and_a_run_keeps_its_figures_without_them(
    town, stops, tmp_path
):
    own, layer = shutil.copy(town, tmp_path / "own.osm.pbf"), tmp_path / "plan.geojson"
    run = evaluate(read_instance(stops, map=own, pace=1.5), [[1, 3], [2, 4]])
    save_run(run, tmp_path / "run.json")
    assert str(tmp_path) not in (tmp_path / "run.json").read_text()

    def lengths():
        features = json.loads(layer.read_bytes())["features"]
        lines = [
            one["geometry"]["coordinates"]
            for one in features
            if one["properties"]["kind"] == "route"
        ]
        return sum(geodesic(a[::-1], b[::-1]).km for line in lines for a, b in pairwise(line))

    export_plan(run, run.plans[0], layer)
    assert lengths() == pytest.approx(run.plans[0].distance, rel=0.002)
    assert "OpenStreetMap contributors" in json.loads(layer.read_bytes())["attribution"]

    os.rename(own, moved := tmp_path / "moved.osm.pbf")  # noqa: PTH104
    shutil.rmtree(cache._root())
    street_lines._known.clear()
    again = load_run(tmp_path / "run.json")
    assert (again.instance, again.plans[0].distance) == (run.instance, run.plans[0].distance)
    assert again.instance.travel.streets.pace == 1.5
    said = hheda("export", tmp_path / "run.json", "--out", layer).stderr
    assert "own.osm.pbf, is not on this machine. Name it with --map" in said
    assert lengths() < 0.9 * run.plans[0].distance
    hheda("export", tmp_path / "run.json", "--out", layer, "--map", moved)
    assert lengths() == pytest.approx(run.plans[0].distance, rel=0.002)


def test_a_run_file_cannot_name_a_path_as_its_map(town, stops, tmp_path):
    run, path = evaluate(read_instance(stops, map=town), [[1, 2, 3, 4]]), tmp_path / "run.json"
    save_run(run, path)
    path.write_text(
        path.read_text().replace(run.instance.travel.streets.digest, "../../../../abcd")
    )
    with pytest.raises(InputError, match="digest"):
        load_run(path)


def test_flags_go_before_the_set_up_whose_map_lies_beside_it(town, stops, tmp_path):
    shutil.copy(town, tmp_path / "ours.osm.pbf")
    set_up = tmp_path / "set-up.toml"
    set_up.write_text('format_version = 3\n[roads]\nmap = "ours.osm.pbf"\npace = 2\n')
    for flags, said in (
        ([], "streets of ours.osm.pbf, assuming 2 × a car's time and 2 min to park"),
        (["--map", town, "--parking", 0], "grid town.osm.pbf, assuming 2 × a car's time and 0 min"),
        (["--map", "", "--pace", 1], "--pace is not used, as there is no map"),
        (["--pace", 9], "The pace is 9. Give one from 0.5 to 5."),
    ):
        assert said in hheda("check", stops, "--setup", set_up, *flags).stderr
    assert read_instance(stops, setup=set_up).travel.streets.name == "ours.osm.pbf"
    assert "would be lost" in hheda("solve", stops, "--map", town, "--out", town).stderr


def test_sheets_and_reports_say_when_they_rest_on_estimates(town, stops, tmp_path):
    for flags in ([], ["--map", town]):
        run, sheets, report = (tmp_path / name for name in ("run.json", "a.html", "b.html"))
        hheda("solve", stops, "--generations", 1, "--out", run, *flags)
        hheda("export", run, "--out", sheets)
        hheda("report", stops, "--generations", 1, "--wider", 0, "--out", report, *flags)
        for text in (sheets.read_text(), report.read_text()):
            assert ("press Get the map for these stops" in text) == (not flags)
            assert ("2 min to park" in text) == bool(flags)


def test_only_the_folders_last_used_are_kept(town, monkeypatch):
    monkeypatch.setattr(cache, "MOST_FOLDERS", 2)
    for name in "abc":
        cache.make(name, []).awaited("", None)
        os.utime(cache._root() / name / "sizes.json", (0, 10**9 + (name == "a")))
    assert {folder.name for folder in prepared()} == {"a", "c"}
    assert preparing.ready(files.opened(town).digest, np.array([corner(0, 0)])) is None
