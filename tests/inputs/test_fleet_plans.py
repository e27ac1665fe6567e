"""Plans of a listed fleet: brought, and handed over."""

import csv
import html
import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given, settings

from hheda_core import InputError, Options, evaluate, export_plan, read_instance
from hheda_core.exports import export
from hheda_core.inputs.plans import read_duties
from hheda_core.kernels.scoring import Scorer
from tests.duties import BY_COST, COST, DAY, ROUTES, fleet_run, random_fleet_run
from tests.support import STOP_LISTS, seeds


def duties(text, day=DAY):
    found = read_duties(text.replace("|", "\n").encode(), day, allow_unserved=True)
    return {duty.vehicle.mark: (duty.visits, duty.reloads) for duty in found}


def exported(kind):
    run = fleet_run()
    return export(kind, run, run.plans[0])


def test_route_k_is_vehicle_k_and_a_depot_between_stops_a_reload():
    (plan,) = fleet_run().plans
    assert [duty.vehicle.name for duty in plan.duties] == ["Van 2", "Home van", "Courier"]
    assert (plan.duties[0].reloads, plan.unserved, plan.feasible) == ((2,), (7,), True)
    assert plan.cost == pytest.approx(COST)
    with pytest.raises(InputError, match="Route 5: the fleet has no vehicle 5"):
        evaluate(DAY, [*ROUTES, [7]], BY_COST)


@pytest.mark.parametrize(
    "text",
    [
        "vehicle,stop|Van 2,a|Van 2,b|Van 2,N|Van 2,c|Courier,d",
        "vehicle,stop|courier,S|,d|VAN #02,North|van2,a|,b|,reload|,break|,c|,North",
        "vehicle,stop|Van−2,a|Van-2,b|Van 2,N|Van 2,c|Courier,d",
        "vehicle,position,stop|Van 2,3,c|Van 2,2.5,N|Courier,1,d|Van 2,1,a|Van 2,2,b",
        "vehicle,position,stop|Van 2,,N|Van 2,2,b|Van 2,1,a|Van 2,2.5,N|Van 2,3,c|Courier 1,1,d",
        "vehicle,stop,activity|Van 2,,Start|,a,|,b,|,,Reload|,,Break|,c,|,N,End|Courier,d,",
        "Route #1:|Route #2: 2 3 0 4|Route #3:|Route #4: 5|Cost 1",
    ],
)
def test_duties_as_people_keep_them(text):
    assert duties(text) == {"Van 2": ([1, 2, 3], (2,)), "Courier": ([4], ())}


@pytest.mark.parametrize(
    "text",
    [
        "vehicle,stop|Van,c|Van 1,a|Van 1,b",
        "vehicle,position,stop|Van,1,a|Van,2,b|Van,1,c",
        "vehicle,stop|Van,|,a|,b|Van,|,c",
        "vehicle,stop|Van,N|Van,a|Van,b|Van,N|Van,N|Van,c|Van,N",
    ],
)
def test_a_bare_name_is_the_first_that_is_free(text):
    assert duties(text) == {"Van 1": ([1, 2], ()), "Van 2": ([3], ())}


def test_names_that_differ_only_in_case_stay_apart():
    day = replace(DAY, fleet=(DAY.fleet[0], replace(DAY.fleet[0], name="VAN")))
    assert duties("vehicle,stop|Van 2,a|VAN 2,b", day) == {"Van 2": ([1], ()), "VAN 2": ([2], ())}


def test_numbers_do_where_they_leave_no_doubt():
    nameless = replace(DAY, fleet=tuple(replace(kind, name="") for kind in DAY.fleet))
    assert duties("vehicle,stop|4,d|Vehicle 2,a", nameless) == {2: ([1], ()), 4: ([4], ())}
    assert duties("route,stop|2,a", replace(DAY, fleet=DAY.fleet[:1])) == {"Van 2": ([1], ())}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("vehicle,stop|Van,a|Lorry,b", "Line 3: .* 'Lorry'. .* Van 1 to Van 2, Home van and Cou"),
        ("vehicle,stop|1,a|2,b", "Line 2: the fleet has no vehicle '1'. Name one of"),
        ("vehicle,stop|Van 3,a", "Line 2: the fleet has no vehicle 'Van 3'"),
        ("vehicle,stop|Van,a|Van 1,b|Van 2,c", "Line 2: this is one Van too many, .* has 2"),
        ("vehicle,pos,stop|Van,1,a|Van,1,b|Van,2,c|Van,2,d", "Line 5: .* second stop at position"),
        ("vehicle,pos,stop|Van 1,1,a|Van 1,,N|Van 1,1,b", "Line 4: .* second stop at position 1"),
        ("vehicle,stop|Van,a|Van,S|Van,b", r"Line 3: Van 1 reloads at North \(N\), not at South"),
        ("vehicle,stop|Home van,N|Home van,a", "Line 2: Home van starts at Home"),
        ("vehicle,stop|Courier,a|Courier,S", "Line 3: Courier ends at its last stop"),
        ("vehicle,stop|Van,a|Van,reload", "Line 3: this reload is not between two stops"),
        ("vehicle,pos,stop|Van 1,2,a|Van 1,,N|Van 1,1,b", "Line 3: .* needs a position"),
        ("Route #1: 2|Route #1: 3", "Line 2: Van 1 already has a duty, from line 1"),
        ("Route #1: 9", "Line 1: '9' is not a stop"),
    ],
)
def test_a_plan_that_does_not_fit_the_fleet(text, message):
    with pytest.raises(InputError, match=message):
        duties(text)


def test_without_a_fleet_nobody_reloads():
    day = read_instance(STOP_LISTS / "clean.csv")
    with pytest.raises(InputError, match="Line 4: vehicle 'A' leaves the depot a second time"):
        duties("vehicle,stop|A,12|A,D|A,13", day)


@settings(max_examples=25)
@given(seeds)
def test_any_export_reads_back_as_the_same_plan(seed):
    run = random_fleet_run(seed)
    for kind in ("xlsx", "csv", "sol"):
        back = read_duties(export(kind, run, run.plans[0]), run.instance, allow_unserved=True)
        assert Scorer(run.problem).plan(back) == run.plans[0]
    assert json.loads(export("geojson", run, run.plans[0]))
    assert b"</script>" not in export("html", run, run.plans[0])


@pytest.mark.parametrize("name", ["linen", "linen_no_breaks", "two_depots"])
def test_the_best_known_plans_keep_their_cost_through_every_export(public_data, tmp_path, name):
    folder, options = public_data / "days" / name, Options(objective="cost")
    day = read_instance(folder / "stops.csv", fleet=folder / "fleet.csv")
    best = json.loads((folder / "best.json").read_bytes())["plans"][-1]
    rows = [
        f"{duty['vehicle']},{at},{visit if isinstance(visit, str) else day.ids[visit]}"
        for duty in best["duties"]
        for at, visit in enumerate(duty["visits"])
    ]
    (tmp_path / "best.csv").write_text("\n".join(["vehicle,position,stop", *rows]))
    run = evaluate(day, tmp_path / "best.csv", options)
    assert run.plans[0].feasible and run.plans[0].on_time == best["on_time"]
    if not (folder / "traffic.csv").exists():
        assert run.plans[0].cost == pytest.approx(best["cost"])
    for kind in ("xlsx", "csv", "sol"):
        export_plan(run, run.plans[0], tmp_path / f"plan.{kind}")
        assert evaluate(day, tmp_path / f"plan.{kind}", options).plans == run.plans


def test_the_timetable_has_a_row_for_everything_that_happens():
    rows = list(csv.DictReader(exported("csv").decode("utf-8-sig").splitlines()))
    van = [row for row in rows if row["vehicle"] == "Van 2"]
    assert [(row["event"], row["id"], row["departure"], row["load_cages"]) for row in van] == [
        ("start", "N", "09:30", "3"),
        ("stop", "a", "09:50", "2"),
        ("stop", "b", "10:10", "2"),
        ("reload", "N", "10:50", "3"),
        ("break", "", "11:30", ""),
        ("stop", "c", "12:10", "0"),
        ("end", "N", "", ""),
    ]
    assert van[3]["remark"] == "Unload 30 kg and 2 cages; load 80 kg and 3 cages"
    assert (van[1]["windows"], van[1]["notes"]) == ("07:00–07:10 or 09:30–09:40", "'=Ring <b>")
    assert (van[-1]["duty_paid_minutes"], van[-1]["duty_waiting_minutes"]) == ("190", "10")
    assert sum(float(row["duty_cost"] or 0) for row in rows) == pytest.approx(COST, abs=0.01)
    assert sum(float(row["leg_distance_km"] or 0) for row in van) == 100
    assert (rows[-2]["id"], rows[-2]["remark"]) == ("", "Still aboard: 15 kg and 2 cages")
    assert (rows[-1]["event"], rows[-1]["id"]) == ("left out", "g")
    assert "500 kg" in rows[-1]["remark"]


def test_a_plain_day_keeps_its_columns():
    options = Options(objective="distance", cost_per_km=1)
    run = evaluate(read_instance(STOP_LISTS / "clean.csv"), [range(1, 7)], options)
    heading, *rows = export("csv", run, run.plans[0]).decode("utf-8-sig").splitlines()
    assert len(rows) == 6 and heading == (
        "vehicle,position,id,name,opens,closes,arrival,wait_minutes,departure,early_minutes,"
        "late_minutes,status,delivery,pickup,load,leg_distance_km,"
        "on_time_chance,arrival_from,arrival_until,served_from,served_until,risk"
    )


def test_the_workbook_sums_up_each_duty():
    book = openpyxl.load_workbook(io.BytesIO(exported("xlsx")))
    assert book.sheetnames == ["Summary", "Timetable", "Left out", "Van 2", "Home van", "Courier"]
    rows = {row[0]: row for row in book["Summary"].values}
    courier = dict(zip(rows["vehicle"], rows["Courier"], strict=True))
    assert rows["Cost"][1] == pytest.approx(COST) and rows["Stops left out"][1] == 1
    assert (courier["from"], courier["to"], courier["peak_load_cages"]) == (
        "South",
        "its last stop",
        2,
    )
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_the_map_layer_follows_each_duty():
    features = json.loads(exported("geojson"))["features"]

    def of_kind(kind):
        return [one for one in features if one["properties"]["kind"] == kind]

    van, _, courier = of_kind("route")
    assert van["geometry"]["coordinates"] == [[0, 0], [10, 0], [20, 0], [0, 0], [0, 30], [0, 0]]
    assert courier["geometry"]["coordinates"] == [[50, 0], [60, 0], [50, 10]]
    assert (van["properties"]["break_start"], van["properties"]["cost"]) == ("11:00", 186)
    assert [len(of_kind(kind)) for kind in ("depot", "base", "reload", "left out")] == [2, 1, 1, 1]
    inn = of_kind("stop")[0]["properties"]
    assert (inn["address"], inn["delivery_cages"]) == ("Quay 1", 2)


def test_drivers_are_told_everything():
    page = exported("html").decode()
    text = " ".join(html.unescape(re.sub(r"<[^>]+>", "", page)).split())
    for words in (
        "Leave North (N) at 09:30 with a load of 90 kg and 3 cages",
        "Unload 30 kg and 2 cages; load 80 kg and 3 cages",
        "Break 11:00–11:30",
        "Quay 1",
        "=Ring <b>",
        "Still aboard: 15 kg and 2 cages",
        "No vehicle serves this stop",
    ):
        assert words in text


def test_a_solution_has_a_line_for_every_vehicle():
    assert exported("sol").decode().splitlines()[:-1] == [
        "Route #1:",
        "Route #2: 2 3 0 4",
        "Route #3: 7",
        "Route #4: 5 6",
        f"Cost {COST:.6f}",
    ]
