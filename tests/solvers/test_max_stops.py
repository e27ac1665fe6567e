"""One limit of a vehicle, from its column to its messages. The twins try it on random days."""

import json
import math

import pytest

from hheda_core import (
    InputError,
    NoPlanError,
    Options,
    evaluate,
    load_run,
    read_instance,
    save_run,
    solve,
)
from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.unserved import reasons
from hheda_core.inputs.fleet.reading import with_fleet
from hheda_core.inputs.fleet.writing import fleet_table_of
from hheda_core.views.provenance import vehicle_lines
from hheda_core.workspace.fleet_form import NO_FLEET, completed
from tests.support import DATA

STOPS = "type,x,y,qty\ndepot,0,0,\n" + "".join(f",{10 + at},{at % 2},1\n" for at in range(7))


@pytest.fixture
def day(tmp_path):
    def with_vans(most, count=4, heading="max_stops", more=("capacity", "100")):
        (tmp_path / "stops.csv").write_text(STOPS)
        fleet = f"vehicle,count,{more[0]},{heading}\nVan,{count},{more[1]},{most}"
        (tmp_path / "fleet.csv").write_text(fleet)
        return read_instance(tmp_path / "stops.csv", fleet=tmp_path / "fleet.csv")

    return with_vans


@pytest.mark.parametrize(
    "heading",
    ["max_stops", "Max. Stops", "maxDrops", "Maximum number of stops", "Max Stopps", "Most stops"],
)
@pytest.mark.parametrize(
    ("cell", "most"), [("3", 3), ("3 stops", 3), ("3 drops", 3), ("no limit", math.inf)]
)
def test_it_is_read_as_people_type_it(day, heading, cell, most):
    assert day(cell, heading=heading).fleet[0].max_stops == most


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        ("0", "allows no stops"),
        ("2.5", "a whole one"),
        ("-1", "a whole one"),
        ("10-12", "a whole one"),
    ],
)
def test_a_bad_cell_is_named(day, cell, said):
    with pytest.raises(InputError, match=f"line 2.*{said}"):
        day(cell)


@pytest.mark.parametrize("heading", ["Max stops per trip", "Max trip distance"])
def test_a_limit_for_one_trip_is_not_taken_for_that_of_a_day_with_reloads(day, heading):
    van = day(30, heading=heading, more=("capacity,reload_minutes", "2,")).fleet[0]
    assert min(van.max_stops, van.max_distance) == 30
    with pytest.raises(InputError, match="not one trip between reloads"):
        day(30, heading=heading, more=("capacity,reload_minutes", "2,5"))


def test_no_duty_has_more_and_a_reload_is_no_stop(day):
    instance = day(4, more=("capacity,reload_minutes", "2,5"))
    (plan,) = solve(instance, Options(generations=3, vehicles=2)).plans
    assert sorted(map(len, plan.routes)) == [3, 4] and all(duty.reloads for duty in plan.duties)
    assert solve(day(""), Options(generations=3)).plans[0].vehicles == 1


def test_what_is_said_of_it(day):
    run = evaluate(day(3), [[1, 2, 3, 4], [5, 6, 7]])
    assert not run.plans[0].feasible
    assert broken_limits(run.problem, run.plans[0]) == [
        "Van 1 makes 4 stops, over its limit of 3 stops."
    ]
    assert vehicle_lines(run.instance) == ["Van: holds 100, at most 3 stops."]
    with pytest.raises(NoPlanError, match="the stops number 7, and 2 vehicles may make 6"):
        solve(day(3, count=2))
    run = solve(day(3, count=2), Options(generations=3, allow_unserved=True))
    assert [*reasons(run.problem, run.plans[-1]).values()] == [
        "No time or spare stop was found for it on any vehicle."
    ]


def test_it_is_in_the_form_and_the_run_file(day, tmp_path):
    assert "Max stops" in completed(NO_FLEET, ("",)).headings
    assert with_fleet(day(""), fleet_table_of(day(3))) == day(3) != day(4)
    save_run(solve(day(3), Options(generations=1)), path := tmp_path / "run.json")
    assert json.loads(path.read_bytes())["instance"]["fleet"][0]["max_stops"] == 3
    assert load_run(path).instance == day(3)


def test_a_stored_fleet_keeps_its_fingerprint():
    assert (
        load_run(DATA / "format-2" / "fleet.json").instance.fingerprint
        == "e5dfc90c1507c3e9c2220469"
    )
