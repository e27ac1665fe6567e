import os
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner

from hheda_core.cli import main
from hheda_core.errors import MapError
from hheda_core.services.maps import geofabrik as service
from tests.geofabrik import geofabrik
from tests.servers import server
from tests.support import STOP_LISTS, hheda

DATA = bytes(range(256)) * 2000
PORTO_ALEGRE, RIO, MONACO = (-51.2, -30.0), (-43.2, -22.9), (7.42, 43.73)


@pytest.fixture
def mock(tmp_path, monkeypatch):
    with geofabrik(DATA) as started:
        monkeypatch.setenv("HHEDA_DATA_DIR", str(tmp_path / "data"))
        monkeypatch.setenv("HHEDA_MAP_INDEX", started.index)
        yield started


def region(mock, *points):
    return service.region_for(mock.index, np.array(points))


def test_the_smallest_region_that_holds_every_stop_is_offered(mock):
    assert region(mock, PORTO_ALEGRE)[::2] == ("Sul *(Brasil)*", len(DATA))
    assert region(mock, PORTO_ALEGRE, RIO).name == "Brazil"
    with pytest.raises(MapError, match="No region holds all"):
        region(mock, PORTO_ALEGRE, MONACO)
    mock.size = 31 * 10**9
    with pytest.raises(MapError, match=r"of Europe.*31\.0 GB, and the limit"):
        region(mock, MONACO, (2.3, 48.8))
    assert {line for line in mock.asked if line.startswith("GET")} == {"GET /index-v1.json"}


def test_the_command_asks_first_and_sends_no_stop(has_osrm, mock, tmp_path):
    refused = CliRunner().invoke(main, ["get-map", str(STOP_LISTS / "clean.csv")], input="n\n")
    assert refused.exit_code == 1 and "is Monaco: 0.5 MB from 127.0.0.1" in refused.stderr
    assert not (tmp_path / "data").exists()
    path = tmp_path / "data" / "maps" / "europe-monaco.osm.pbf"
    assert hheda("get-map", STOP_LISTS / "clean.csv", "--yes").stdout == f"{path}\n"
    assert path.read_bytes() == DATA
    assert {line.split()[1] for line in mock.asked} == {
        "/index-v1.json",
        *(
            f"/europe/monaco-{end}"
            for end in ("latest.osm.pbf", "270101.osm.pbf", "latest.osm.pbf.md5")
        ),
    }


def test_the_command_takes_a_week_and_a_list_with_one_known_place(has_osrm, mock, tmp_path):
    week, addresses = tmp_path / "week.csv", tmp_path / "addresses.csv"
    week.write_text("date,name,lat,lon\n2027-01-11,A,43.73,7.42\n2027-01-12,B,48.85,2.35")
    addresses.write_text("name,address,lat,lon\nDepot,,43.73,7.42\nBaker,4 Rue de la Colle,,")
    for stops, name in ((week, "Europe"), (addresses, "Monaco")):
        assert f"is {name}:" in CliRunner().invoke(main, ["get-map", str(stops)], "n\n").stderr


def test_a_download_clears_what_a_killed_one_left(mock):
    offer = region(mock, MONACO)
    offer.path.parent.mkdir(parents=True)
    (left := offer.path.with_name(".old.part")).touch()
    (going_on := offer.path.with_name(".new.part")).touch()
    os.utime(left, (0, 0))
    service.download(offer, lambda _: None)
    assert set(offer.path.parent.iterdir()) == {offer.path, going_on}


def test_a_failed_download_leaves_the_last_map_and_nothing_else(mock, monkeypatch):
    offer = region(mock, MONACO)
    path = service.download(offer, lambda _: None)
    for mock.sent, message in ((DATA[:9999], "broke off"), (DATA[::-1], "checksum differs")):
        with pytest.raises(MapError, match=message):
            service.download(offer, lambda _: None)

    def fill_the_disk(_share):
        raise OSError(28, "No space left on device")

    with pytest.raises(MapError, match="cannot be saved in the data folder: No space left"):
        service.download(offer, fill_the_disk)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=200_000))
    with pytest.raises(MapError, match=r"needs 0\.5 MB, and 0\.2 MB are free"):
        service.download(offer, lambda _: None)
    assert list(path.parent.iterdir()) == [path] and path.read_bytes() == DATA


@pytest.mark.parametrize("answer", [(200, {"features": [{}, 3]}), (200, "a portal"), (404, {})])
def test_an_index_that_cannot_be_had_says_how_else_to_get_a_map(answer):
    with server(answer) as (url, _), pytest.raises(MapError, match=r"status.*name its file"):
        service.region_for(url, np.array([MONACO]))
