"""Plans handed over, and plans brought."""

import csv
import datetime as dt
import html
import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest

from hheda_core import InputError, Options, evaluate, export_plan, read_instance, solve
from hheda_core.exports import export
from hheda_core.inputs.text import safe_file_name
from hheda_core.model.travel import Estimate
from tests.support import DATA, LEIPZIG, MARKUP_NAMES, STOP_LISTS, make_instance, routes_from

CLEAN = read_instance(STOP_LISTS / "clean.csv")
NAMES = [*MARKUP_NAMES[:4], "<r><t>x</t></r>"]
MARKUP = replace(
    read_instance(STOP_LISTS / "markup.csv"),
    names=("Depot", *NAMES),
    ids=("D", "-1", "@2", "+3", "'=4", "007"),
)


def exported(kind, instance=MARKUP, routes=((1, 2, 3), (4, 5))):
    run = evaluate(instance, routes)
    return export(kind, run, run.plans[0])


@pytest.mark.parametrize("kind", ["xlsx", "csv", "sol"])
@pytest.mark.parametrize(
    "instance",
    [MARKUP, read_instance(LEIPZIG, capacity=900), read_instance(DATA / "tiny.vrp")],
    ids=repr,
)
def test_an_export_scores_as_the_plan_did(tmp_path, instance, kind):
    run = solve(instance, Options(generations=1))
    export_plan(run, run.plans[0], tmp_path / f"plan.{kind}")
    assert evaluate(instance, tmp_path / f"plan.{kind}").plans[0] == run.plans[0]


def test_the_workbook_has_real_cells_and_no_formula():
    book = openpyxl.load_workbook(io.BytesIO(exported("xlsx")))
    assert book.sheetnames == ["Summary", "Timetable", "Vehicle 1", "Vehicle 2"]
    headings, *rows = book["Timetable"].values
    table = dict(zip(headings, zip(*rows, strict=True), strict=True))
    assert list(table["name"]) == NAMES
    assert (table["opens"][0], table["load"][:3]) == (dt.timedelta(hours=9), (20, 14, 6))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_names_stay_text_in_csv_html_and_geojson():
    rows = list(csv.DictReader(exported("csv").decode("utf-8-sig").splitlines()))
    assert [row["id"] for row in rows] == ["'-1", "'@2", "'+3", "''=4", "007"]
    assert rows[1]["name"] == "'=1+1"
    page = exported("html").decode()
    assert page.count("<section>") == 2 and "</script>" not in page and "<b>Bold" not in page
    assert all(name in html.unescape(page) for name in NAMES)
    features = json.loads(exported("geojson"))["features"]
    assert [f["properties"]["name"] for f in features if f["properties"]["kind"] == "stop"] == NAMES
    assert features[0]["geometry"]["coordinates"] == [7.41337, 43.72956]
    assert safe_file_name("../..\\a:b") == "a-b"


def test_geojson_is_cut_at_the_180th_meridian():
    instance = make_instance([(179, 0), (-179, 2)], geographic=True, travel=Estimate())
    route = json.loads(exported("geojson", instance, [[1]]))["features"][1]["geometry"]
    assert route["coordinates"] == [
        [[179, 0], [180, 1]],
        [[-180, 1], [-179, 2], [-180, 1]],
        [[180, 1], [179, 0]],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "vehicle,stop\nA,12\nA,007\nB,14\nB,15\nB,13\nB,16\n",
        "Tuesday\n\nVan;Customer\nA;Depot\n;Bakery, rear "
        "door\n;7\n;D\nB;14.0\n;15\n;florist\n;16\n",
        "Route,Sequence,Stop ID\n1,2,007\n2,10,16\n2,9,13\n1,1,12\n2,1,14\n2,2,15\nTotal,25,\n",
        "vehicle,stop\n\uff11,12\n1,007\n#2,14\n#2,15\n#2,13\n#2,16\n",
        "Route #1: 2 1\r\nRoute #2: 4 5 3 6\r\nCost 12\r\n",
    ],
)
def test_plans_as_people_keep_them(text):
    assert routes_from(text.encode(), CLEAN) == [[2, 1], [4, 5, 3, 6]]


def test_missing_repeated_and_unknown_stops_are_all_named():
    with pytest.raises(InputError) as refusal:
        routes_from(b"vehicle,stop\n1,12\n1,99\n2,12\n2,007\n2,13\n2,14\n2,15\n", CLEAN)
    missing, unknown, repeated = refusal.value.faults
    assert "missing Pharmacy (16)" in missing
    assert unknown.startswith("Line 3: '99'")
    assert "Bakery, rear door (12), on lines 2 and 4" in repeated


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#NAME?", "#REF!", "NaN", "n/a"])
def test_a_failed_formula_is_no_vehicle(cell):
    with pytest.raises(
        InputError, match=re.escape(f"Line 3, column 'vehicle': it names no vehicle but '{cell}'")
    ):
        routes_from(f"vehicle,stop\n1,12\n{cell},007\n2,13\n2,14\n2,15\n2,16".encode(), CLEAN)


def test_a_published_solution(public_data):
    instance = read_instance(public_data / "instances" / "C1_2_1.txt")
    (plan,) = evaluate(instance, public_data / "published" / "C1_2_1.sol").plans
    assert (plan.on_time, plan.vehicles, round(plan.distance, 2)) == (200, 20, 2704.57)


@pytest.mark.parametrize(
    "text",
    [
        "route,stop,customer\n1,1,C\n1,2,A\n1,3,B",
        "id,vehicle,stop\n1,1,3\n2,1,1\n3,1,2",
        "vehicle,stop,order\n1,1,2\n1,2,3\n1,3,1",
        "Vehicle,Stop Sequence,Stop ID\n1,2,1\n1,3,2\n1,1,3",
        "Driver,Vehicle,Stop Number,Order No\n,V,1,3\n,V,2,1\n,V,3,2",
        "Vehicle,Order,Customer\nV,9107,C\nV,9002,A\nV,9055,B",
        "vehicle,stop\nV,\n,3\n,1\n,2",
    ],
)
def test_columns_that_count_are_told_from_those_that_name_stops(text):
    day = make_instance([(0, 0), (1, 1), (2, 2), (3, 3)], names=("", "A", "B", "C"))
    assert routes_from(text.encode(), day) == [[3, 1, 2]]


def test_two_columns_that_could_name_the_stops_are_asked_about():
    day = make_instance([(0, 0), (1, 1), (2, 2), (3, 3)])
    with pytest.raises(InputError, match=r"plan.stop=Stop or --column 'plan.stop=Customer ID'"):
        routes_from(b"Route,Stop,Customer ID\n1,2,1\n1,3,2\n1,1,3", day)


@pytest.mark.parametrize("names", [["3", "1", "2"], ["=Van/1", "Anna's", "7"]])
def test_every_export_names_a_plans_own_vehicles(tmp_path, names):
    rows = (f"{names[at // 2]},{stop}" for at, stop in enumerate(CLEAN.ids[1:]))
    (tmp_path / "today.csv").write_text("\n".join(["vehicle,stop", *rows]))
    run = evaluate(CLEAN, tmp_path / "today.csv")
    (plan,) = run.plans
    assert [str(duty.vehicle.mark) for duty in plan.duties] == names
    for kind in ("csv", "xlsx", "sol") if names[0] == "3" else ("csv", "xlsx"):
        export_plan(run, plan, tmp_path / f"out.{kind}")
        assert evaluate(CLEAN, tmp_path / f"out.{kind}").plans == run.plans
    for kind in ("html", "geojson"):
        export_plan(run, plan, tmp_path / f"out.{kind}")
    titles = re.findall(r"<h\d>(.*?)</h", html.unescape((tmp_path / "out.html").read_text("utf-8")))
    assert all(duty.vehicle.label in title for duty, title in zip(plan.duties, titles, strict=True))
    features = json.loads((tmp_path / "out.geojson").read_bytes())["features"]
    lines = [one for one in features if one["geometry"]["type"] == "LineString"]
    assert [str(line["properties"]["vehicle"]) for line in lines] == names
