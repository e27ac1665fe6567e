"""Replays, against the plan itself, a closed form, and a twin that draws its own days."""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given

from hheda_core import Options, evaluate
from hheda_core.analysis.forecast import forecast_of
from hheda_core.analysis.forecast_text import served_text
from hheda_core.analysis.timetable import ON_TIME, schedules_of
from hheda_core.kernels.replay import Replayer
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.delays import TYPICAL, Delays
from hheda_core.model.plan import Duty, departures_of
from tests.fleets import drive, in_traffic, random_day, random_duty
from tests.support import make_instance, random_instance, random_routes, rule_names, seeds


def one_duty(seed):
    instance, options = random_day(seed, 6, allow_unserved=True)
    instance = in_traffic(instance, seed) if seed % 3 else instance
    problem, (row, visits, reloads) = options.problem(instance), random_duty(seed, instance)
    vehicle = problem.fleet.vehicle(problem.fleet.numbers(row)[0])
    plan = Scorer(problem).plan([Duty(vehicle, visits, reloads)])
    return problem, plan, (instance, options, instance.fleet[row], visits, reloads)


def sigma(spread):
    return math.sqrt(math.log1p(spread**2))


@given(seeds, rule_names)
def test_without_spreads_a_replay_is_the_plan(seed, rules):
    run = evaluate(random_instance(seed, 8), random_routes(seed, 8), Options(rules=rules))
    for problem, plan in ((run.problem, run.plans[0]), one_duty(seed)[:2]):
        forecast = forecast_of(problem, plan, Delays(0, 0, 0))
        assert forecast.rate == forecast.poor_day == plan.on_time_rate and not forecast.at_risk
        for call in (call for one in schedules_of(problem, plan) for call in one.calls):
            planned = int(call.status == ON_TIME), *[call.arrival] * 2, *[call.start] * 2
            assert forecast.etas[call.customer][:5] == pytest.approx(planned)


@pytest.mark.parametrize("objective", ["distance", "cost"])
@pytest.mark.parametrize("delays", [(0.3, 0, 0), (0, 0.5, 0.2), (0.25, 0.25, 0.1)])
def test_one_leg_is_lognormal(objective, delays):
    day = make_instance([(0, 0), (40, 0)], closes=[500, 46])
    run = evaluate(day, [[1]], Options(objective=objective, cost_per_km=1))
    both = math.hypot(sigma(delays[0]), sigma(delays[2]))
    logarithm = NormalDist(math.log(40) - both**2 / 2, both)
    eta = forecast_of(run.problem, run.plans[0], Delays(*delays)).etas[1]
    is_exact = 0 in (delays[0], delays[2])  # one factor runs through its own quantiles
    assert eta.chance == pytest.approx(logarithm.cdf(math.log(46)), abs=0.001 if is_exact else 0.02)
    ends = [math.exp(logarithm.inv_cdf(share)) for share in (0.05, 0.95)]
    assert eta[1:3] == pytest.approx(ends, rel=0.002 if is_exact else 0.03)
    assert eta.at_risk


def test_a_stop_that_may_slip_into_its_second_window_is_at_risk():
    later = ((), ((200, 300),))
    day = make_instance([(0, 0), (40, 0)], closes=[500, 46], later_windows=later)
    run = evaluate(day, [[1]], Options())
    eta = forecast_of(run.problem, run.plans[0], Delays(0.3, 0, 0)).etas[1]
    logarithm = NormalDist(math.log(40) - sigma(0.3) ** 2 / 2, sigma(0.3))
    assert eta.chance == 1 and eta.at_risk
    assert eta.kept == pytest.approx(logarithm.cdf(math.log(46)), abs=0.001)
    assert served_text(day, 1, eta).endswith("–46 or 200")


def test_a_poor_day_is_the_one_in_ten():
    """All legs share the day's factor, which on such a day is 1.26."""
    places = np.arange(11)
    day = make_instance(
        [(10 * x, 0) for x in places], closes=[999, *places[1:] * (10 + places[1:] / 2)]
    )
    run = evaluate(day, [places[1:]])
    assert forecast_of(run.problem, run.plans[0], Delays(0, 0, 0.2)).poor_day == 0.5


@given(seeds)
def test_a_duty_fares_as_on_the_days_of_the_twin(seed):
    (problem, plan, duty), random, days = one_duty(seed), np.random.default_rng(seed), 20_000

    def factors(spread):
        return random.lognormal(-(sigma(spread) ** 2) / 2, sigma(spread), days)

    def stretch(kind, today=factors(0.2)):  # noqa: B008
        return today * factors(0.4) if kind == "leg" else factors(0.6)

    ((leaves, break_leg),) = departures_of(plan)
    on_time = drive(*duty, np.full(days, leaves), break_leg, stretch)[1]
    expected = Replayer(problem, Delays(0.4, 0.6, 0.2)).expected_on_time(plan)
    assert expected == pytest.approx(on_time.mean(), abs=0.13 * on_time.std() + 0.003)


@given(seeds)
def test_a_plain_day_is_replayed_alike_under_the_rules_of_a_fleet(seed):
    run = evaluate(random_instance(seed, 8), random_routes(seed, 8), Options(cost_per_km=1))
    plan, by_cost = run.plans[0], replace(run.options, objective="cost").problem(run.instance)
    twin = Scorer(by_cost).plan(plan.duties, departures_of(plan))
    one, other = forecast_of(run.problem, plan), forecast_of(by_cost, twin)
    assert one.rate == other.rate
    assert Replayer(run.problem, TYPICAL).expected_on_time(plan) == pytest.approx(8 * one.rate)
    for stop, eta in one.etas.items():
        assert eta == pytest.approx(other.etas[stop])
