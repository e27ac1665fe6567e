"""Whole searches under the rules of a fleet."""

from dataclasses import replace

import pytest
from hypothesis import given

from benchmarks.common import read_day
from hheda_core import InputError, NoPlanError, Options, read_instance, solve
from hheda_core.analysis.obstacles import impossibilities
from hheda_core.analysis.unserved import deliveries_left, reasons
from hheda_core.model.fleet import VehicleType
from hheda_core.model.plan import price_of
from tests.fleets import brute_force, left_out, random_day
from tests.support import LEIPZIG, make_instance, refereed, seeds

LINE = [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0)]


@pytest.mark.slow
@given(seeds)
def test_a_small_front_is_that_of_brute_force_and_proofs_are_sound(seed):
    instance, options = random_day(seed, 4, generations=30, allow_unserved=True)
    least, front = brute_force(instance, options)
    strict = replace(options, allow_unserved=False)
    assert least[1] or not impossibilities(strict.problem(instance))
    if least[1] == instance.size:
        with pytest.raises(NoPlanError):
            solve(instance, options)
        return
    run = solve(instance, options if least[1] else strict)
    assert {left_out(instance, plan.unserved) for plan in run.plans} == {least}
    found, top = {plan.on_time: price_of(plan) for plan in run.plans}, max(front)
    assert found[top] == pytest.approx(front[top], abs=1e-4)
    for level, price in found.items():
        assert price >= min(front[higher] for higher in front if higher >= level) - 1e-4
    # With shortcuts, a duty can keep a limit that all its parts break, and insertion may miss it.
    if (instance.travel.distance == instance.travel.distance.T).all():
        assert found == pytest.approx(front, abs=1e-4)
    assert tuple(reasons(run.problem, run.plans[-1])) == run.plans[-1].unserved


@pytest.mark.parametrize(
    ("name", "objective"),
    [
        ("linen", "cost"),
        ("linen_no_breaks", "distance"),
        ("two_depots", "cost"),
        ("tiny_2", "cost"),
    ],
)
def test_the_referee_accepts_a_day(public_data, tmp_path, name, objective):
    day = public_data / "days" / name
    instance = read_day(day)
    run = solve(instance, Options(objective=objective, generations=15, threads=2))
    printed = refereed(public_data, run, day, f"--objective={objective}", folder=tmp_path)
    assert f"{instance.size} of {instance.size} on time" in printed


@pytest.mark.parametrize(
    ("file", "options", "flags"),
    [
        ("jd200_1.vrpsdptw", {"objective": "cost"}, ["--objective=cost", "--rates=300,0.014,0"]),
        ("jd200_1.vrpsdptw", {}, []),
        (
            "rcdp101.txt",
            {"objective": "distance", "cost_per_hour": 20, "max_late": 30},
            ["--max-late=30"],
        ),
        ("rcdp101.txt", {"algorithm": "hheda"}, []),
        ("rcdp101.txt", {"vehicles": 5, "allow_unserved": True}, ["--allow-unserved"]),
    ],
)
def test_the_referee_accepts_a_benchmark(public_data, tmp_path, file, options, flags):
    path = public_data / "instances" / file
    run = solve(read_instance(path), Options(generations=4, **options))
    refereed(public_data, run, path, *flags, folder=tmp_path)


def test_by_cost_the_punctual_plan_takes_fewer_vans_and_waits_less():
    instance, rates = (
        read_instance(LEIPZIG, capacity=1000),
        {"cost_per_vehicle": 60, "cost_per_km": 0.35},
    )
    options = Options(objective="distance", generations=30, cost_per_hour=24, **rates)
    by_distance = solve(instance, options)
    short = by_distance.plans[-1]
    cheap = solve(instance, replace(options, objective="cost"), start_from=by_distance).plans[-1]
    assert short.on_time == cheap.on_time == instance.size and short.distance < cheap.distance
    assert cheap.cost < 0.8 * short.cost and cheap.waiting < short.waiting / 4
    assert cheap.vehicles < short.vehicles


def test_each_stop_left_out_has_its_reason():
    van = VehicleType(name="Van", capacity=(10,))
    instance = make_instance(
        LINE,
        delivery=[0, 11, 1, 6, 7],
        needs=["", "", "chilled", "", ""],
        fleet=(van,),
        must_be_on_time=[False, False, False, False, True],
    )
    with pytest.raises(NoPlanError) as refused:
        solve(instance, Options(generations=1))
    assert refused.value.may_leave_out and len(refused.value.faults) == 3
    assert "a load of 13, and 1 vehicle can carry 10" in refused.value.faults[-1]
    run = solve(instance, Options(generations=2, allow_unserved=True))
    assert reasons(run.problem, run.plans[-1]) == {
        1: "Its delivery is 11, and no vehicle holds more than 10.",
        2: "It needs chilled, and no vehicle has that.",
        3: "There is no room left for its load on any vehicle.",
    }
    assert deliveries_left(instance, run.plans[-1]) == "Not delivered: a load of 18 of 25."


def test_reloads_carry_what_a_fleet_could_not_otherwise():
    van = VehicleType(name="Van", capacity=(10,), reload_time=5)
    instance = make_instance(LINE, delivery=[0, 6, 6, 6, 4], fleet=(van,))
    (plan,) = solve(instance, Options(generations=2)).plans
    assert plan.distance == 14 and len(plan.duties[0].reloads) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "hheda"}, r"does not know a fleet of listed vehicles\. Use HHEDA\+"),
        ({"rules": "paper"}, "Use planner rules"),
        ({"objective": "cost"}, "needs rates"),
    ],
)
def test_what_does_not_go_together_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(make_instance(LINE, fleet=(VehicleType(),)), Options(**options))
