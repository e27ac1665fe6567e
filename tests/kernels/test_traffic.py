"""Rush hours, against a twin that drives period by period and tries departures close together."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from hheda_core import NoPlanError, Options, evaluate, solve
from hheda_core.analysis.obstacles import impossibilities
from hheda_core.analysis.timetable import schedules_of
from hheda_core.kernels.fleet.traffic import driven_from, pace_records
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.plan import Duty, departures_of
from hheda_core.model.traffic import arrival_after
from tests.fleets import (
    best_timed,
    brute_force,
    drive,
    in_traffic,
    on_the_road,
    random_day,
    random_duty,
)
from tests.support import make_instance, random_instance, seeds


@given(seeds)
def test_leaving_later_never_arrives_earlier(seed):
    day, minutes = in_traffic(random_instance(0, 2), seed), seed % 70 / 1.3
    clocks, paces = np.arange(0, 170, 0.7), pace_records(day.traffic)
    arrivals = clocks + [driven_from(paces, clock, minutes) for clock in clocks]
    assert (np.diff(arrivals) > 0).all()
    assert arrivals == pytest.approx(on_the_road(day, clocks, minutes)[0])
    assert arrivals == pytest.approx(arrival_after(day.traffic, clocks, minutes))


def test_the_pace_changes_in_mid_leg_and_the_departure_allows_for_it():
    day = make_instance([(0, 0), (30, 0)], opens=[0, 80], traffic=[(60, 100, 2)])
    run = evaluate(day, [[1]])
    (schedule,) = schedules_of(run.problem, run.plans[0])
    # Out: 20 free, and 10 in 20 minutes. Back: 10 in 20 minutes, and 20 free.
    assert (schedule.leaves, schedule.calls[0].arrival, schedule.returns) == (40, 80, 120)


def test_a_factor_of_1_changes_nothing():
    day, options = random_instance(2, 9), Options(generations=2)
    assert solve(replace(day, traffic=[(20, 90, 1)]), options).plans == solve(day, options).plans


@settings(max_examples=5 * settings().max_examples)
@given(seeds)
def test_no_timing_of_the_twin_is_better(seed):
    instance, options = random_day(seed, 6, allow_unserved=True)
    instance = in_traffic(instance, seed)
    problem, (row, visits, reloads) = options.problem(instance), random_duty(seed, instance)
    vehicle = problem.fleet.vehicle(problem.fleet.numbers(row)[0])
    plan = Scorer(problem).plan([Duty(vehicle, visits, reloads)])
    duty = instance, options, (kind := instance.fleet[row]), visits, reloads
    if plan.feasible:
        (departure,) = departures_of(plan)
        fits, on_time, ends, _ = drive(*duty, *departure)
        assert fits and on_time == plan.on_time
        assert ends - departure.leaves == pytest.approx(plan.paid_time)
    if best := best_timed(*duty):
        assert plan.feasible and plan.on_time == best.on_time
        if kind.rates.per_hour or kind.max_duration < math.inf:
            assert plan.paid_time <= best.duration + 1e-3


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_proofs_are_sound(seed):
    instance, options = random_day(seed, 3)
    instance = in_traffic(instance, seed)
    (_, left_out), _ = brute_force(instance, options)
    assert left_out or not impossibilities(options.problem(instance))


def test_a_stop_that_the_rush_puts_out_of_reach_is_proved_so():
    day = make_instance([(0, 0), (30, 0)], closes=[200, 40], must_be_on_time=[False, True])
    assert not impossibilities(Options().problem(day))
    with pytest.raises(NoPlanError, match=r"Impossible: customer 1 .* in its window"):
        solve(replace(day, traffic=[(0, 100, 2)]), Options(generations=1))
