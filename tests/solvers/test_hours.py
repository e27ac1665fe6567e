"""Breaks that fall due, the most driving and the least paid hours, against a naive twin."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from hheda_core import InputError, NoPlanError, Options, evaluate, read_instance, solve
from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.obstacles import impossibilities
from hheda_core.analysis.timetable import schedules_of
from hheda_core.kernels.fleet.data import fleet_data
from hheda_core.kernels.random_days import DAYS, random_days
from hheda_core.kernels.replay import Replayer
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.delays import TYPICAL, Delays
from hheda_core.model.plan import Duty, departures_of, price_of
from hheda_core.views.provenance import vehicle_lines
from tests.drivers import best_walk, walk, with_doors, with_hours
from tests.fleets import brute_force, in_traffic, random_day, random_duty
from tests.support import seeds, wholesaler


def scored(seed, has_traffic=False):
    instance, options = random_day(seed, 6, allow_unserved=True)
    instance = with_doors(with_hours(instance, seed), seed)
    instance = in_traffic(instance, seed) if has_traffic else instance
    problem, (row, orders, reloads) = options.problem(instance), random_duty(seed, instance)
    vehicle = problem.fleet.vehicle(problem.fleet.numbers(row)[0])
    plan = Scorer(problem).plan([Duty(vehicle, orders, reloads)])
    return problem, plan, (instance, options, instance.fleet[row], orders, reloads)


@pytest.mark.parametrize("has_traffic", [False, True])
@settings(max_examples=10 * settings().max_examples)
@given(seed=seeds)
def test_a_duty_is_driven_as_its_twin_walks_it(has_traffic, seed):
    problem, plan, duty = scored(seed, has_traffic)
    (departure,), (schedule,) = departures_of(plan), schedules_of(problem, plan)
    twin, vehicle = walk(*duty, *departure), duty[2]
    span = twin.ends - departure.leaves
    assert plan.feasible == (twin.fits and span <= vehicle.max_duration + 1e-6)
    assert plan.feasible == (not broken_limits(problem, plan))
    if not plan.feasible:
        return
    paid = max(span, vehicle.min_paid)
    assert (plan.on_time, plan.longest_duty, plan.paid_time, plan.cost) == pytest.approx(
        (twin.on_time, span, paid, np.dot(vehicle.rates, (1, twin.distance, paid / 60))), abs=1e-4
    )
    assert [pause.start for pause in schedule.breaks] == pytest.approx(twin.breaks, abs=1e-4)
    assert {call.customer: call.start for call in schedule.calls} == pytest.approx(twin.starts)
    assert (schedule.waiting, schedule.cost) == pytest.approx((plan.waiting, plan.cost), abs=1e-4)


@settings(max_examples=3 * settings().max_examples)
@given(seeds)
def test_no_whole_departure_does_better_on_free_roads(seed):
    _, plan, duty = scored(seed)
    if best := best_walk(*duty):
        assert plan.feasible and plan.on_time >= best.on_time
        if plan.on_time == best.on_time:
            assert plan.cost <= best.cost + 1e-3


@pytest.mark.slow
@given(seeds)
def test_the_most_punctual_plan_is_that_of_brute_force_and_proofs_are_sound(seed):
    instance, options = random_day(seed, 3, ["shortcuts", "break"], generations=30)
    instance = with_hours(instance, seed)
    least, front = brute_force(instance, options, best_walk)
    if not least[1]:
        assert not impossibilities(options.problem(instance))
        top = solve(instance, options).plans[-1]
        assert (top.on_time, price_of(top)) == pytest.approx(
            (max(front), front[max(front)]), abs=1e-3
        )


@pytest.mark.slow
@pytest.mark.parametrize("has_traffic", [False, True])
@settings(max_examples=15)
@given(seed=seeds)
def test_they_hold_in_a_search_with_delays(has_traffic, seed):
    instance, options = random_day(seed, 7, generations=2, allow_unserved=True, delays=TYPICAL)
    instance = with_doors(with_hours(instance, seed), seed)
    instance = in_traffic(instance, seed) if has_traffic else instance
    if impossibilities(problem := options.problem(instance)):
        return
    try:
        plans = solve(instance, options).plans
    except NoPlanError:
        return
    for plan in plans:
        for duty, time in zip(plan.duties, departures_of(plan), strict=True):
            kind = problem.fleet.type_of(duty.vehicle)
            assert walk(instance, options, kind, duty.visits, duty.reloads, *time).fits


@given(seeds)
def test_on_a_slow_day_the_breaks_come_when_they_fall_due(seed):
    problem, plan, duty = scored(seed)
    delays = Delays(0, 0, 0.4)
    arrivals = Replayer(problem, delays).replay(plan, arrivals=True).by_day
    paces = random_days(6, delays).day
    for day in (0, DAYS // 3, DAYS - 1):
        assert arrivals[day] == walk(*duty, *departures_of(plan)[0], paces[day]).on_time


@pytest.fixture
def far_day(tmp_path):
    def with_fleet(headings, cells, stops="1,300,0,20"):
        (tmp_path / "stops.csv").write_text(f"id,x,y,service_minutes\ndepot,0,0,0\n{stops}")
        (tmp_path / "fleet.csv").write_text(f"vehicle,{headings}\nTruck,{cells}")
        return read_instance(tmp_path / "stops.csv", fleet=tmp_path / "fleet.csv")

    return with_fleet


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("break_after_driving", "4.5"),
        ("Break after driving (h)", "4,5"),
        ("breakAfterDrivingHours", "4:30"),
        ("Rest after driving time", "4h30"),
        ("Pause nach Lenkzeit", "270 min"),
        ("Drive time before break", "4.5"),
        ("Max continuous driving", "4.5"),
    ],
)
def test_the_worked_example(far_day, heading, cell):
    day = far_day(f"break_minutes,{heading}", f'45,"{cell}"')
    run = solve(day, Options(generations=1))
    (schedule,) = schedules_of(run.problem, run.plans[0])
    assert (schedule.calls[0].arrival - schedule.leaves, run.plans[0].paid_time) == (345, 710)
    assert [pause.start - schedule.leaves for pause in schedule.breaks] == [270, 605]
    assert vehicle_lines(day) == ["Truck: a break of 45 after 270 of driving."]


@pytest.mark.parametrize(
    ("headings", "cells", "said"),
    [
        ("max_driving_hours", "9", "within its driving limit"),
        ("Max driving time", "9h", "within its driving limit"),
        ("break_minutes,break_after_driving,max_hours", "45,4.5,11", "duty, with the breaks"),
        ("break_minutes,break_after_working", "45,15 min", "service takes 20, and no vehicle may"),
    ],
)
def test_an_impossible_rule_is_named(far_day, headings, cells, said):
    with pytest.raises(NoPlanError, match=f"Impossible: customer 1 cannot be served: .*{said}"):
        solve(far_day(headings, cells))


@pytest.mark.parametrize(
    ("headings", "cells", "said"),
    [
        ("break_after_driving", "4.5", "has no length. Give 'break_minutes'"),
        ("break_minutes,break_after_driving", "45,0", "allows no work"),
        ("break_minutes,break_after_driving,break_from", "45,4.5,600", "lacks a time"),
        ("min_paid_hours", "-4", "is negative"),
    ],
)
def test_a_bad_row_is_named(far_day, headings, cells, said):
    with pytest.raises(InputError, match=f"line 2.*{said}"):
        far_day(headings, cells)


def test_a_short_duty_is_paid_its_least_and_a_broken_limit_is_told(far_day):
    day = far_day("min_paid_hours,cost_per_hour,max_driving_hours", "12,10,9")
    run = evaluate(day, [[1]])
    assert (run.plans[0].cost, run.plans[0].paid_time, run.plans[0].longest_duty) == (120, 720, 620)
    assert broken_limits(run.problem, run.plans[0]) == [
        "Truck drives for 600, over its driving limit of 540."
    ]


def test_a_day_without_them_has_none_of_their_code():
    day = wholesaler()
    assert fleet_data(Options().problem(day)).spells is None
    limited = replace(day, fleet=(replace(day.fleet[0], max_driving=540), *day.fleet[1:]))
    assert fleet_data(Options().problem(limited)).spells and limited != day


@pytest.mark.parametrize("has_fleet", [True, False])
def test_no_duty_passes_the_longest_day(has_fleet):
    day = wholesaler()
    day = day if has_fleet else replace(day, fleet=(), capacity=math.inf)
    plans = solve(day, Options(max_hours=7, generations=4)).plans
    assert all(0 < plan.shortest_duty <= plan.longest_duty <= 420 + 1e-6 for plan in plans)
    with pytest.raises(NoPlanError, match="within its longest duty"):
        solve(day, Options(max_hours=1))
