"""Stop lists with several places, windows and kinds of load, and with needs."""

import importlib
import json
import math

import pytest

from hheda_core import InputError, read_instance, solve
from hheda_core.inputs.day.files import DayFiles, NamedFile
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.fleet.table import read_fleet_table
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.samples import sample_named
from hheda_core.inputs.stops.sheet_edits import with_new_depot
from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.model.problem import Problem
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.storage.run_file import read_run, write_run
from tests.support import answered, instance_from, questions_about, stops_alone

DAY = """\
id,type,lat,lon,delivery (kg),pickup (kg),delivery (cages),pickup (cages),window,needs,phone
A,,53.10,8.80,40,30,2,1,7-9 or 14-16,tail lift,0421 1
N,depot,53.12,8.75,,,,,06:00-16:00,,
H,base,53.05,8.90,,,,,,,
B,,53.08,8.82,10,0,1,0,,"narrow, chilled",
S,depot,53.04,8.81,,,,,07:00-18:00,,
"""
FLEET = """\
vehicle,capacity (kg),capacity (cages),start,skills
Van,900,9,H,narrow;chilled
Truck,2000,20,S,Tail-lift
Spare,900,9,N,
"""


def day_of(stops, fleet=FLEET, **files):
    source = read_source(
        stops.encode(), "day", TableMapping(answers={"table_order": "ok", "same_table": "ok"})
    )
    return Day(DayFiles(source, **files), fleet=read_fleet_table(fleet.encode()))


def test_the_public_days_are_the_referees(public_data, monkeypatch):
    monkeypatch.syspath_prepend(public_data)
    referee = importlib.import_module("day_referee")
    folders = sorted(public_data.glob("days/*/"))
    assert len(folders) >= 5
    for folder in folders:
        ours = read_instance(folder / "stops.csv", fleet=folder / "fleet.csv")
        theirs, (delivery, pickup) = referee.load_folder(folder), ours.loads()
        assert (ours.size, ours.warnings) == (theirs.size, ())
        assert theirs.stops == [
            referee.Stop(
                delivery[at].tolist(),
                pickup[at].tolist(),
                list(ours.windows(at)),
                ours.service[at],
                frozenset(ours.needs_of(at)),
                ours.must_be_on_time[at],
            )
            for at in range(len(ours.ids))
        ]
        assert list(theirs.fleet.items()) == [
            (
                kind.name,
                referee.Vehicle(
                    *(kind.count, list(kind.capacity), (kind.shift_start, kind.shift_end)),
                    *(kind.start, kind.end, kind.depot(ours), kind.max_duration, kind.max_distance),
                    *(kind.rest, kind.reload_time, {*kind.skills, kind.name}, kind.rates),
                ),
            )
            for kind in Problem.of(ours).fleet.types
        ]
        for table, expected in zip(
            ours.matrices(), (theirs.distance, theirs.duration), strict=True
        ):
            assert abs(table - expected).max() < 1e-9


def test_places_follow_the_customers_and_give_them_their_hours():
    day = day_of(DAY).instance()
    assert (day.ids, day.other_places) == (("N", "A", "B", "H", "S"), ("base", "depot"))
    assert [day.windows(at) for at in (1, 2, 3)] == [
        ((420, 540), (840, 960)),
        ((360, 1080),),
        ((0, math.inf),),
    ]
    assert day.more_loads == (("cages", (0, 2, 1, 0, 0), (0, 1, 0, 0, 0)),)
    assert (day.needs_of(2), day.other_columns[0][1][1]) == (("narrow", "chilled"), "0421 1")
    assert day.warnings == ()


def test_without_a_fleet_each_thing_that_binds_nothing_is_asked():
    places, loads, needs = (one.text for one in questions_about(DAY, capacity=900))
    assert "'delivery (cages)'" in loads and "'H' and 'S'" in places and "'needs'" in needs


def test_further_loads_and_needs_leave_a_day_without_a_fleet_the_same():
    plain = "id,x,y,weight (kg)\nD,0,0,\nA,1,1,5\nB,2,2,6"
    wider = "id,x,y,weight (kg),pallets,skills\nD,0,0,,,\nA,1,1,5,1,cold\nB,2,2,6,2,"
    assert (day := answered(wider, "Any vehicle will do")).load_units == ("kg", "pallets")
    assert day == instance_from(plain)


def test_another_kind_can_be_made_the_one_that_the_capacity_limits():
    presses = "Plan from there alone", "delivery (cages)", "Any vehicle will do"
    exchanged = answered(DAY, *presses, capacity=9)
    assert exchanged.load_units == ("cages", "kg")
    assert [side[1].tolist() for side in exchanged.loads()] == [[2, 40], [1, 30]]


def test_a_depot_that_is_added_joins_those_that_are_marked():
    files = day_of("id,type,x,y\nD,depot,0,0\nA,,1,1").files
    reading = files.with_sheet(with_new_depot(files.sheet)).reading
    assert reading.places == {0: "depot", 2: "depot"}


def test_a_lone_base_is_the_depot():
    day = instance_from("id,type,x,y\nA,,1,1\nH,base,0,0")
    assert (day.ids, day.other_places, day.warnings) == (("H", "A"), (), ())


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y,qty\nDepot North,0,0,\nDepot South,1,1,\nA,2,2,5",
        "id,x,y,qty\nD1,0,0,\nD2,1,1,\nC1,2,2,5",
        "x,y,is depot\n0,0,yes\n1,1,yes\n2,2,no",
    ],
)
def test_depots_by_name_or_flag(text):
    day = stops_alone(text)
    assert (day.coordinates[:, 0].tolist(), day.other_places) == ([0, 2, 1], ("depot",))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("window", "14-16 or 7-9"),
        ("window", "07:00-09:00; 14:00-16:00"),
        ("window", '"7-9, 14-16"'),
        ("window", "7:00-9:00 / 14:00-16:00"),
        ("window", "07:00-09:00 14:00-16:00"),
        ("window", "7-9 am and 2-4 pm"),
        ("Zeitfenster", "7-9 Uhr oder 14-16 Uhr"),
        ("créneau", "7h-9h et 14h-16h"),
        ("window", "7-8 or 7:30-9 or 14-16"),
        ("opens,closes", "7-9 or 14-16,"),
        ("opens,closes,opens_2,closes_2", "14:00,16:00,07:00,09:00"),
        ("opens,closes,opens_2,closes_2,opens_3,closes_3", ",,7,9,14,16"),
        ("tw1_start,tw1_end,tw2_start,tw2_end", "07:00,09:00,14:00,16:00"),
        ("von 1,bis 1,von 2,bis 2", "07:00,09:00,14:00,16:00"),
        ("Window 1,Window 2", "7-9,14-16"),
        ("window,second window", "7-9,14-16"),
    ],
)
def test_two_windows(headings, cells):
    day = instance_from(
        f"id,lat,lon,{headings}\nD,53,8{',' * len(headings.split(','))}\nA,53,9,{cells}"
    )
    assert (day.windows(1), day.warnings) == (((420, 540), (840, 960)), ())


def test_an_afternoon_without_pm_is_doubted():
    (asked,) = questions_about("id,lat,lon,window\nD,53,8,6-18\nA,53,9,9-12 or 2-5")
    assert "02:00 to 05:00" in asked.text


@pytest.mark.parametrize(
    ("headings", "units"),
    [
        ("delivery (kg),delivery (cages),pickup (cages),pickup (kg)", ("kg", "cages")),
        ("delivery,delivery (cages),pickup,pickup (cages)", ("", "cages")),
        ("delivery (drums),delivery (mats),pickup (mats),pickup (drums)", ("drums", "mats")),
        ("delivery_kg,delivery_bags,pickup_bags,pickup_kg", ("kg", "bags")),
        ("Lieferung (kg),Lieferung (Rollis),Abholung (Rollis),Abholung (kg)", ("kg", "rollis")),
    ],
)
def test_loads_pair_up_by_unit(headings, units):
    amounts = "40,2,30,1" if headings.startswith("delivery,") else "40,2,1,30"
    day = instance_from(f"x,y,{headings}\n0,0,,,,\n1,1,{amounts}")
    assert day.load_units == units
    assert [side[1].tolist() for side in day.loads()] == [[40, 2], [30, 1]]
    assert instance_from(write_stop_list(day)).more_loads == day.more_loads


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("8.90,,", "8.90,5,", "Line 4, column 'type': a base has no load"),
        ("07:00-18:00", "7-9 or 14-18", "Line 6, column 'window': a depot or base has one window"),
        ("14-16", "later", "Line 2, column 'window': '7-9 or later' is not a window"),
        (
            "14-16",
            " or ".join(f"{h}:00-{h}:30" for h in range(10, 18)),
            "9 windows, and the limit is 8",
        ),
        ("40,30,2,1", "40,30,2,x", r"Line 2, column 'pickup \(cages\)': 'x' is not a number"),
    ],
)
def test_faults(old, new, message):
    with pytest.raises(InputError, match=message):
        day_of(DAY.replace(old, new)).instance()


def test_a_day_survives_its_list_its_sheet_and_its_run_file():
    day = day_of(DAY.replace("14-16", "after 14:00").replace("-18:00", "-")).instance()
    assert day_of(write_stop_list(day, whole=True)).instance() == day
    stored = read_run(write_run(Run(day, Options(), ()))).instance
    files = DayFiles(stored)
    edited = Day(files.with_sheet(files.sheet)).instance()
    assert (stored, edited, edited.warnings) == (day, day, ())


def test_a_road_table_without_ids_follows_the_files_rows():
    rows = "\n".join(",".join(str(10 * a + b if a != b else 0) for b in range(5)) for a in range(5))
    day = day_of(
        DAY, distances=(table := NamedFile("km.csv", rows.encode())), durations=table
    ).instance()
    assert day.matrices()[0][day.ids.index("H")].tolist() == [21, 20, 23, 0, 24]


def test_a_base_is_placed_by_its_address_like_any_stop(tmp_path):
    stops, customers = tmp_path / "stops.csv", tmp_path / "customers.csv"
    stops.write_text("id,type,address\nD,depot,1 Quay Road\nH,base,2 Home Lane\nA,,3 Mill Street")
    customers.write_text(
        "address,lat,lon\n1 Quay Road,53.1,8.1\n2 Home Lane,53.2,8.2\n3 Mill Street,53.3,8.3"
    )
    day = read_instance(stops, customers=customers, answers={"places_without_fleet": "ok"})
    assert (day.ids, day.coordinates[:, 1].tolist()) == (("D", "A", "H"), [53.1, 53.3, 53.2])


@pytest.mark.slow
def test_the_linen_samples_cheapest_punctual_plan_uses_all_that_it_shows():
    day = sample_named("coventry-linen-72").instance()
    run = solve(day, Options(objective="cost", generations=80))
    duties = json.loads(write_run(run))["plans"][-1]["duties"]
    assert (day.warnings, run.plans[-1].on_time) == ((), day.size) and len(run.plans) > 3
    assert {"Van", "Truck"} <= {duty["vehicle"] for duty in duties}
    assert {"reload", "break"} <= {visit for duty in duties for visit in duty["visits"]}
