import numpy as np
import pytest

from hheda_core import InputError, read_instance
from hheda_core.services.geocoder import look_up
from tests.servers import server
from tests.support import HOUSES, hheda


def house(number, lat=43.7):
    return {"lat": lat, "lon": 7.4, "place_rank": 30, "address": {"house_number": number}}


def test_houses_in_one_column_or_several(nominatim_url, tmp_path):
    parts = [address.split(" ", 1) for address in HOUSES]
    for text in (
        "address\n" + "\n".join(f'"{address}, Monaco"' for address in HOUSES),
        "Straße;Hausnummer;PLZ;Ort\n" + "\n".join(f"{s};{n};98000;Monaco" for n, s in parts),
        "name,street,city\n" + "\n".join(f"Shop,{address} Apt 3,Monaco" for address in HOUSES),
    ):
        (tmp_path / "day.csv").write_text(text, "utf-8")
        day = read_instance(tmp_path / "day.csv", geocoder=nominatim_url, depot="line 2")
        assert day.coordinates[:, ::-1] == pytest.approx(np.array([*HOUSES.values()]), abs=1e-5)
        assert "5 stops placed by the address server." in day.notes


@pytest.mark.parametrize(
    ("address", "doubt"),
    [
        ("999 Rue du Gabian, Monaco", "street"),
        ("Rue Grimaldi, 98000 Monaco", "street"),
        ("Place d'Armes", "street"),  # also the name of bus stops
        ("Monaco", "area"),
        ("98000", "area"),
        ("7 Rue du Gabbiann, Monaco", "none"),
        ("Musée Océanographique", ""),
        ("4 bis Rue de la Colle", ""),
    ],
)
def test_how_sure_a_match_is(nominatim_url, address, doubt):
    assert look_up(nominatim_url, 1000, address).doubt == doubt


def test_a_command_uses_no_rough_match(nominatim_url, tmp_path, monkeypatch):
    monkeypatch.setenv("HHEDA_GEOCODER_URL", nominatim_url)
    rows = ["Depot,7 Rue du Gabian,,", "A,999 Rue du Gabian,,", "B,Nowhere Lane 1,,", "C,Monaco,,"]
    (path := tmp_path / "day.csv").write_text("\n".join(["name,address,lat,lon", *rows]))
    result = hheda("solve", path)
    assert (result.exit_code, result.stdout) == (1, "")
    first, second, third = result.stderr.splitlines()
    assert "Line 3" in first and "only the street" in first and "at 43.72" in first
    assert "nothing was found" in second and "only the town" in third
    path.write_text("\n".join(["name,address,lat,lon", rows[0], "A,999 Rue du Gabian,43.7,7.4"]))
    assert hheda("check", path).stdout.splitlines()[2].startswith("1,A,43.7,7.4,")


@pytest.mark.parametrize(
    ("places", "doubt"),
    [
        ([house("5-7")], ""),
        ([house("7"), house("7", 43.7001)], ""),
        ([house("7"), house("7", 43.9)], "several"),
        ([house("17")], "other"),
        ([{"lat": 1, "lon": 1, "address": {"road": "High Street"}}], "street"),
    ],
)
def test_answers_that_monaco_does_not_give(places, doubt):
    with server((200, places)) as (url, _):
        assert look_up(url, 1000, "7 High Street").doubt == doubt


def test_requests_are_paced_and_hold_only_the_address(tmp_path, monkeypatch):
    monkeypatch.setenv("HHEDA_GEOCODER_RATE", "5")
    rows = ["Secret,1 X&Y=? Road", "Secret,1 Mill Road", "Secret,1 Mill Road", "Secret,1 Quay"]
    (path := tmp_path / "day.csv").write_text("\n".join(["name,address", *rows]))
    with server((200, [house("1")])) as (url, asked):
        said = {"geocoder": f"{url}/geo/", "depot": "line 2"}
        assert read_instance(path, **said) == read_instance(path, **said)
    assert len(asked) == 3 and asked[0].path.startswith("/geo/search?q=1+X%26Y%3D%3F+Road&")
    assert asked[-1].time - asked[0].time > 0.3 and "Secret" not in str(asked)


def test_without_a_server_the_message_says_how_to_get_coordinates(tmp_path):
    (path := tmp_path / "day.csv").write_text("name,address\nDepot,1 Quay\nA,2 Quay")
    with pytest.raises(InputError, match=r"list of your customers.*--geocoder URL"):
        read_instance(path)
