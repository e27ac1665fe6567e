import base64
import json
import math
import zlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from hheda_core import InputError, Options, evaluate, load_run, read_instance, save_run, solve
from hheda_core.model.plan import departures_of
from hheda_core.storage.run_file import read_run, write_run
from hheda_core.storage.run_file.packed_table import PackedTable, pack, unpack
from tests.duties import BY_COST, COST, DAY, fleet_run
from tests.support import DATA, LEIPZIG, random_instance, seeds

VERSION_1 = DATA / "format-1"


def edited(change):
    fields = json.loads((VERSION_1 / "tables.json").read_bytes())
    change(fields)
    return read_run(json.dumps(fields).encode())


@pytest.mark.parametrize(
    "source", [LEIPZIG, DATA / "tiny.vrp", DATA / "tiny.vrpsdptw", DATA / "tiny.txt"]
)
def test_a_run_comes_back_whole(source):
    run = replace(
        solve(read_instance(source), Options(generations=1, max_late=600)), name="Tuesday ☃"
    )
    back = read_run(write_run(run))
    assert vars(back) == vars(run)
    assert json.loads(write_run(back)) == json.loads(write_run(run))


def test_computed_matrices_are_not_stored():
    assert json.loads(write_run(solve(random_instance(2, 9), Options(generations=1))))["instance"][
        "travel"
    ] == {"kind": "euclidean"}


@given(seeds)
def test_tables_pack_without_loss(seed):
    table = np.round(np.random.default_rng(seed).random((7, 7)) * 10.0 ** (seed % 11), seed % 17)
    assert np.array_equal(unpack(pack(table), 7), table)


def test_a_table_that_unpacks_to_more_than_it_should_is_refused():
    data = base64.b64encode(zlib.compress(bytes(2**24))).decode()
    with pytest.raises(InputError, match="damaged"):
        unpack(PackedTable(type="<u4", divisor=1, data=data), 3)


def test_format_1_opens():
    tables, estimate = load_run(VERSION_1 / "tables.json"), load_run(VERSION_1 / "estimate.json")
    assert [(p.on_time, p.distance, p.routes) for p in tables.plans] == [
        (1, 122, [[2, 1]]),
        (2, 163, [[1], [2]]),
    ]
    assert (estimate.instance.ids[1], estimate.instance.names[1], estimate.instance.capacity) == (
        "007",
        "Café du Port",
        100,
    )
    assert estimate.options == Options(
        generations=5, vehicles=3, max_late=500, objective="distance"
    )
    assert estimate.plans[-1].on_time == 6
    assert tables.notes == estimate.notes == ()


def test_plans_are_scored_again_not_believed():
    run = edited(lambda fields: fields["plans"][0].update(distance=1, on_time=2))
    assert (run.plans[0].distance, run.plans[0].on_time) == (122, 1)
    assert "1 plan were wrong" in run.notes[0]
    run = edited(lambda fields: fields["options"].update(vehicles=1))
    assert len(run.plans) == 1 and "Left out" in run.notes[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda fields: fields.update(format_version=4, plans=7), "newer version"),
        (lambda fields: fields.pop("instance"), "damaged.*instance"),
        (lambda fields: fields["plans"][1].update(routes=[[1, 99999]]), "Plan 2"),
        (lambda fields: fields["instance"]["opens"].pop(), "Every column"),
        (lambda fields: fields["options"].update(alpha=7), "alpha"),
        (lambda fields: fields.update(plans=[]), "no plan"),
    ],
)
def test_a_damaged_run_file_gets_a_message(change, message):
    with pytest.raises(InputError, match=message):
        edited(change)


def test_format_2_opens():
    run = load_run(DATA / "format-2" / "run.json")
    assert [(p.on_time, p.distance) for p in run.plans] == [(1, 122), (2, 163)]
    assert (run.name, run.stopped, run.started_from) == ("Tuesday", True, "HHEDA α=0.8 θ=5 n=3")
    (own,) = run.own_plans
    assert (own.title, own.plan.distance, run.notes) == ("today.csv", 163, ())
    assert run.timetable(own.plan).vehicle_name.tolist() == ["Blue van", "Red van"]


def test_a_run_of_format_2_with_locked_routes_opens_whole():
    run = load_run(DATA / "format-2" / "replanned.json")
    (locked,), (broken,) = run.baseline.locked, run.baseline.off_road
    assert (locked.vehicle.name, [order.id for order in locked.orders]) == ("Ann", ["2"])
    assert (broken.vehicle.name, run.instance.date, run.notes) == ("Bo", "2027-01-11", ())
    assert [duty.vehicle.mark for duty in run.plans[-1].duties] == ["Ann", 3]


def test_a_plan_that_breaks_a_limit_is_saved_and_loaded(tmp_path):
    run = evaluate(read_instance(LEIPZIG, capacity=900), [range(1, 81)])
    save_run(run, tmp_path / "run.json")
    assert not run.plans[0].feasible and vars(load_run(tmp_path / "run.json")) == vars(run)


def test_whole_numbers_and_floats_give_one_instance():
    day = read_instance(LEIPZIG, capacity=900, speed=22, detour=1)
    assert read_run(write_run(evaluate(day, [range(1, 81)]))).instance == day
    assert day == read_instance(LEIPZIG, capacity=900.0, speed=22.0, detour=1.0)


def test_a_fleet_run_of_format_2_opens_whole():
    run = load_run(DATA / "format-2" / "fleet.json")
    assert (run.instance, run.options, run.notes) == (DAY, replace(BY_COST, max_late=math.inf), ())
    assert run.instance.other_columns == DAY.other_columns
    (plan,) = run.plans
    assert (plan.cost, plan.unserved) == (pytest.approx(COST), (7,))
    van = run.timetable(plan).query("vehicle_name == 'Van 2'")
    assert van["before"].tolist() == ["", "", "reload, break"]
    assert van["load (cages)"].tolist() == [2, 2, 0]


def test_a_run_of_format_2_with_rush_hours_and_delays_opens_whole():
    path = DATA / "format-2" / "delays.json"
    run, stored = load_run(path), json.loads(path.read_bytes())["plans"]
    assert run.instance.traffic == ((420, 540, 1.5), (630, 720, 1.25))
    assert (run.options.delays, run.notes) == ((0.25, 0.25, 0.1), ())
    assert len(run.plans) == len(stored) == 2
    for plan, fields in zip(run.plans, stored, strict=True):
        assert plan.expected_on_time == fields["expected_on_time"] != plan.on_time
        assert [one.leaves for one in departures_of(plan)] == [
            duty["leaves"] for duty in fields["duties"]
        ]


def test_format_2_has_every_key_of_format_1():
    def keys(value, path=()):
        if isinstance(value, list):
            return {path, *(key for item in value for key in keys(item, path))}
        pairs = value.items() if isinstance(value, dict) else ()
        return {path, *(key for name, item in pairs for key in keys(item, (*path, name)))}

    for name in ("tables.json", "estimate.json"):
        old = keys(json.loads((VERSION_1 / name).read_bytes()))
        assert old <= keys(json.loads(write_run(load_run(VERSION_1 / name))))
    of_a_fleet = keys(json.loads(write_run(fleet_run())))
    assert {key for key in old if "travel" not in key} <= of_a_fleet
