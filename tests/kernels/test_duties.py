"""Timing and scoring a duty, against a twin that tries every departure and every break."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings

from hheda_core import Options, evaluate
from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.timetable import schedules_of
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.plan import Duty, departures_of, numbered
from tests.fleets import best_timed, drive, random_day, random_duty
from tests.support import random_instance, random_routes, seeds


def scored(seed):
    instance, options = random_day(seed, 6, allow_unserved=True)
    problem, (row, visits, reloads) = options.problem(instance), random_duty(seed, instance)
    vehicle = problem.fleet.vehicle(problem.fleet.numbers(row)[0])
    plan = Scorer(problem).plan([Duty(vehicle, visits, reloads)])
    return problem, plan, (instance, options, instance.fleet[row], visits, reloads)


@settings(max_examples=10 * settings().max_examples)
@given(seeds)
def test_a_duty_gets_the_best_timing_there_is(seed):
    problem, plan, duty = scored(seed)
    best, vehicle = best_timed(*duty), duty[2]
    assert plan.feasible == (best is not None) == (not broken_limits(problem, plan))
    if best is None:
        return
    assert (plan.on_time, plan.distance, plan.cost) == pytest.approx(
        (best.on_time, best.distance, best.cost), abs=1e-4
    )
    (departure,) = departures_of(plan)
    fits, on_time, ends, _ = drive(*duty, *departure)
    assert fits and on_time == plan.on_time
    assert ends - departure.leaves == pytest.approx(plan.paid_time)
    if vehicle.rates.per_hour or vehicle.max_duration < math.inf:
        assert (departure.leaves, plan.paid_time) == pytest.approx(
            (best.leaves, best.duration), abs=1e-4
        )


@given(seeds)
def test_a_schedule_accounts_for_all_of_a_duty(seed):
    problem, plan, (instance, *_) = scored(seed)
    (schedule,) = schedules_of(problem, plan)
    legs = schedule.path[:-1], schedule.path[1:]
    busy = sum(event.departure - event.start for event in schedule.events)
    assert schedule.distance == instance.travel.distance[legs].sum()
    assert (schedule.waiting, schedule.cost) == pytest.approx((plan.waiting, plan.cost), abs=1e-6)
    assert busy + instance.travel.duration[legs].sum() + plan.waiting == pytest.approx(
        schedule.returns - schedule.leaves
    )
    starts = [event.start for event in schedule.events]
    assert starts == sorted(starts) and schedule.missed == len(schedule.calls) - plan.on_time


@given(seeds)
def test_a_plain_day_scores_the_same_under_the_rules_of_a_fleet(seed):
    instance, routes = random_instance(seed, 8, musts=True), random_routes(seed, 8)
    options = Options(cost_per_vehicle=7, cost_per_km=2, max_late=40)
    run = evaluate(instance, routes, options)
    problem = replace(options, objective="cost").problem(instance)
    (plain,), other = run.plans, Scorer(problem).plan(numbered(routes))
    for name in ("on_time", "distance", "feasible", "cost", "worst_lateness"):
        assert getattr(other, name) == pytest.approx(getattr(plain, name), abs=1e-6), name
    assert (other.paid_time, other.waiting) == pytest.approx(
        (plain.paid_time, plain.waiting), abs=1e-5
    )
    for one, twin in zip(
        schedules_of(run.problem, plain), schedules_of(problem, other), strict=True
    ):
        assert [one.leaves, *(call.start for call in one.calls)] == pytest.approx(
            [twin.leaves, *(call.start for call in twin.calls)]
        )
