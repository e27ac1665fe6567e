"""Searches for expected punctuality."""

import json
import math
import re
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given

from benchmarks.common import read_day
from hheda_core import InputError, NoPlanError, Options, read_instance, solve
from hheda_core.analysis.forecast import forecast_of
from hheda_core.model.delays import TYPICAL
from hheda_core.model.plan import departures_of, price_of
from hheda_core.storage.run_file import read_run, write_run
from tests.fleets import drive, in_traffic, random_day
from tests.support import make_instance, random_instance, refereed, seeds

SPREADS = "--delays=0.25,0.25,0.1"


@given(seeds)
def test_with_any_rules_a_front_keeps_the_limits_and_states_its_replay(seed):
    instance, options = random_day(seed, 6, generations=2, allow_unserved=True, delays=TYPICAL)
    instance = in_traffic(instance, seed) if seed % 2 else instance
    try:
        run = solve(instance, options)
    except NoPlanError:
        return
    for plan in run.plans:
        assert plan.expected_on_time == pytest.approx(6 * forecast_of(run.problem, plan).rate)
        for duty, departure in zip(plan.duties, departures_of(plan), strict=True):
            kind = instance.fleet[run.problem.fleet.row_of(duty.vehicle.number)]
            fits, _, ends, _ = drive(
                instance, options, kind, list(duty.visits), duty.reloads, *departure
            )
            assert fits and ends - departure.leaves <= kind.max_duration + 1e-5
    for one, other in pairwise(run.plans):
        assert price_of(one) < price_of(other) and one.expected_on_time < other.expected_on_time
    back = read_run(write_run(run))
    assert (back.plans, back.notes) == (run.plans, ())


def test_without_spreads_the_front_is_the_planned_one():
    day, options = random_instance(4, 7), Options(generations=20)
    plain, calm = solve(day, options), solve(day, replace(options, delays=(0, 0, 0)))
    assert [plan.expected_on_time for plan in calm.plans] == [p.on_time for p in plain.plans]
    assert [p.distance for p in calm.plans] == pytest.approx([p.distance for p in plain.plans])


def test_where_hours_are_paid_leaving_earlier_buys_punctuality():
    day = make_instance([(0, 0), (60, 0)], opens=[0, 200], closes=[900, 205])
    options = Options(generations=5, objective="cost", cost_per_hour=60, delays=TYPICAL)
    plans = solve(day, options).plans
    leaves = [departures_of(plan)[0].leaves for plan in plans]
    assert len(plans) > 3 and leaves == sorted(leaves, reverse=True)
    assert (leaves[0], plans[0].cost) == (140, 120) and plans[0].expected_on_time < 0.7
    assert plans[-1].expected_on_time > 0.98 and plans[-1].cost == pytest.approx(260 - leaves[-1])


def test_going_on_with_delays_finds_slack_that_the_planned_front_lacks(public_data):
    day = read_instance(public_data / "instances/rcdp101.txt")
    planned = solve(day, Options(generations=10))
    assert planned.plans[-1].on_time == 100
    assert forecast_of(planned.problem, planned.plans[-1]).rate < 0.93
    run = solve(day, Options(generations=10, delays=TYPICAL), start_from=planned)
    assert run.plans[-1].expected_on_time > 97


@pytest.mark.slow
@pytest.mark.parametrize("name", ["days/linen", "instances/rdp101.txt"])
def test_the_referee_replays_what_is_claimed(public_data, tmp_path, name):
    path = public_data / name
    instance, objective = (
        (read_day(path), "cost") if path.is_dir() else (read_instance(path), "distance")
    )
    run = solve(instance, Options(generations=4, objective=objective, delays=TYPICAL))
    run = replace(run, plans=(run.plans[0], run.plans[-1]))
    flags = SPREADS, f"--objective={objective}"
    printed = refereed(public_data, run, path, *flags, folder=tmp_path)
    pairs = re.findall(r"replayed ([\d.]+), claimed ([\d.]+)", printed)
    assert len(pairs) == 2
    for replayed, claimed in pairs:
        assert float(claimed) == pytest.approx(float(replayed), abs=0.005 * instance.size)


@pytest.mark.parametrize("name", ["tiny_1", "tiny_2"])
def test_with_every_rule_the_front_is_as_good_as_the_best_known(public_data, name):
    day = public_data / "days" / name
    run = solve(read_day(day), Options(generations=20, max_late=math.inf))
    for best in json.loads((day / "best.json").read_bytes())["plans"]:
        assert min(p.cost for p in run.plans if p.on_time >= best["on_time"]) < 1.002 * best["cost"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "hheda"}, r"does not know .*delays.* Use HHEDA\+"),
        ({"rules": "paper"}, "Use planner rules"),
        ({"delays": (0.2, 0.2)}, "three spreads"),
        ({"delays": (25, 25, 10)}, "0.25 for 25%"),
    ],
)
def test_what_does_not_go_together_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(random_instance(2, 3), Options(**{"delays": TYPICAL} | options))
