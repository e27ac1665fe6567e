"""Vehicles, depots and route limits in VRPLIB files."""

import math
import re
import time

import pytest

from hheda_core import InputError, Options, evaluate, read_instance
from hheda_core.analysis.breaches import broken_limits
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.day.value import Day
from tests.support import DATA, hheda, instance_from

NODES = (
    "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 0\n3 0 40\n4 30 40\n"
    "DEMAND_SECTION\n1 0\n2 0\n3 5\n4 7\n"
)
MIXED = (
    "VEHICLES: 3\nCAPACITY_SECTION\n1 10\n2 10\n3 20\nVEHICLES_DEPOT_SECTION\n1 1\n2 1\n3 2\n"
    "VEHICLES_FIXED_COST_SECTION\n1 5\n2 5\n3 9\n"
    "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3\n2 3\n3 3 4\nVEHICLES_MAX_DISTANCE: 100\n"
    "VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\n3\n"
)


def vrplib(more, kind="CVRP"):
    return instance_from(f"TYPE: {kind}\nDIMENSION: 4\n{NODES}{more}")


@pytest.mark.parametrize(
    ("name", "figure", "published"),
    [
        ("X110-HD", "cost", 1_585_934.1),
        ("X115-HVRP", "cost", 1_941_256.0),
        ("PR03", "distance", 3304.13),
        ("PR04", "distance", 4427.25),
        ("PR11A", "distance", 6655.55),
    ],
)
def test_published_plans_keep_every_limit_at_their_cost(public_data, name, figure, published):
    day = read_instance(public_data / f"fleets/{name}.vrp")
    (plan,) = evaluate(day, public_data / f"fleets/{name}.sol").plans
    assert getattr(plan, figure) == pytest.approx(published, abs=0.05 if figure == "cost" else 0.01)
    assert (plan.on_time, list(broken_limits(Options().problem(day), plan))) == (day.size, [])
    assert (plan.cost is None) == (figure == "distance")


def test_rates_alone_leave_a_day_plain(public_data):
    day = read_instance(public_data / "instances/jd200_1.vrpsdptw")
    assert (day.rates, day.fleet, Options().problem(day).is_plain) == ((300, 0.014, 0), (), True)


def test_alike_vehicles_are_one_row():
    day = vrplib(MIXED, "MDVRP")
    assert (day.ids, day.other_places) == (("1", "3", "4", "2"), ("depot",))
    assert day.needs == ("", "", "access for vehicle 3", "")
    assert [
        (v.count, v.capacity, v.start, v.end, v.rates, v.skills, v.max_distance, v.reload_time)
        for v in day.fleet
    ] == [
        (2, (10,), 0, 0, (5, 1, 0), (), 100, 0),
        (1, (20,), 3, 3, (9, 1, 0), ("access for vehicle 3",), 100, None),
    ]
    files = DayFiles(day)
    edited = Day(files.with_sheet(files.sheet)).instance()
    assert (edited.ids, edited.needs, edited.fleet) == (day.ids, day.needs, day.fleet)


def test_a_matrix_follows_the_depots_to_their_places():
    rows = "\n".join(" ".join(str(10 * a + b) for b in range(1, 4)) for a in range(1, 4))
    day = instance_from(f"TYPE: MDVRP\nDIMENSION: 3\nDEMAND_SECTION\n1 0\n2 0\n3 1\n"
                        f"EDGE_WEIGHT_SECTION\n{rows}\nDEPOT_SECTION\n1\n2\n")  # fmt: skip
    assert day.matrices()[0].tolist() == [[0, 13, 12], [31, 0, 32], [21, 23, 0]]
    assert [kind.start for kind in day.fleet] == [0, 2]


@pytest.mark.parametrize(("more", "kind"), [("", "OVRP"), ("RETURN_TO_DEPOT: no", "CVRP")])
def test_open_routes_end_at_their_last_stop(more, kind):
    assert evaluate(vrplib(more, kind), [[1, 3, 2]]).plans[0].distance == 30 + 40 + 30


@pytest.mark.parametrize(
    ("more", "limits"), [("", (math.inf, 145)), ("SERVICE_TIME: 2", (145, math.inf))]
)
def test_a_route_limit_counts_service_where_there_is_any(more, limits):
    (kind,) = vrplib(f"DISTANCE: 145\nVEHICLES: 1\n{more}").fleet
    assert (kind.count, kind.max_duration, kind.max_distance) == (3, *limits)


def test_a_capacity_that_is_given_replaces_the_files_one():
    day = read_instance(DATA / "files/route_limit_a.vrp", capacity=25)
    assert [kind.capacity for kind in day.fleet] == [(25,)]
    mixed = read_instance(DATA / "files/mixed_fleet_a.vrp", capacity=25)
    assert [kind.capacity for kind in mixed.fleet] == [(10,), (20,)]
    assert "25 is not used" in mixed.notes[-1]


@pytest.mark.parametrize(
    ("name", "words"), [("route_limit_a.vrp", "54.1.*50"), ("mixed_fleet_a.vrp", "40.*10")]
)
def test_a_plan_that_breaks_a_files_limit_is_told_which(name, words):
    result = hheda("evaluate", DATA / "files" / name, DATA / "files/square.sol")
    assert result.exit_code == 1 and re.search(words, result.stderr)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("VEHICLES: 3", "VEHICLES: 4", "CAPACITY_SECTION has 3 rows, and there are 4 vehicles"),
        ("VEHICLES: 3", "VEHICLES: 2000000000", "Give from 1 to 10,000"),
        ("2 10\n", "1 10\n", "vehicle 1 is repeated"),
        ("3 3 4", "3 3 9", "names node 9, which the file lacks"),
        ("3 2\n", "3 2\nDEPOT_SECTION\n1\n", "names node 2. Name a depot: 1"),
        ("2 1\n3\n", "2 1\n3 1\n", "reloading at a depot other than"),
        ("VEHICLES: 3", "VEHICLES: 3\nVEHICLES_MAX_RELOADS: 0.5", "the number of reloads"),
    ],
)
def test_faults(old, new, message):
    with pytest.raises(InputError, match=message):
        vrplib(MIXED.replace(old, new))


def test_thousands_of_vehicles_read_quickly():
    nodes, vehicles = range(1, 1002), range(1, 2001)
    clients = [" ".join(map(str, nodes[1 + kind :])) for kind in range(4)]
    lines = [
        *("DIMENSION: 1001", "NODE_COORD_SECTION", *(f"{n} {n} {n % 7}" for n in nodes)),
        *("DEMAND_SECTION", *(f"{n} 1" for n in nodes)),
        *("CAPACITY_SECTION", *(f"{v} {10 + (v - 1) // 500}" for v in vehicles)),
        "VEHICLES_ALLOWED_CLIENTS_SECTION",
        *(f"{v} {clients[(v - 1) // 500]}" for v in vehicles),
    ]
    began = time.process_time()
    day = instance_from("\n".join(lines))
    assert time.process_time() - began < 3
    assert [kind.count for kind in day.fleet] == [500] * 4
    assert day.needs[2:5] == ("access for vehicles 1 to 1000", "access for vehicles 1 to 1500", "")
