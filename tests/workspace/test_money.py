from dataclasses import replace

import pytest

from hheda_core.analysis.decision import price_sentence
from hheda_core.inputs.day.files import NamedFile
from hheda_core.workspace import (
    address,
    choosing,
    costing,
    fields,
    outdated,
    own_plans,
    saved_runs,
    searching,
)
from hheda_core.workspace.state import Target
from tests.uploading import take_list

RATES = dict(zip(fields.VEHICLE_RATES, (60.0, 0.35, 24.0), strict=True))


def by_hand(plan):
    return 60 * plan.vehicles + 0.35 * plan.distance + 24 * plan.paid_time / 60


def types_rates(user):
    for field, rate in RATES.items():
        user.sets(field, rate)


def switches(user, objective):
    user.does(searching.set_objective, objective)
    return user.does(searching.follow_objective)


def test_the_switch_waits_for_rates_goes_on_from_the_front_and_returns(user, new_backend):
    by_mileage, before = user.state.run_id, user.showing.run
    user.does(choosing.set_target, fields.BUDGET, 170.0)
    user.does(choosing.pin)
    assert switches(user, "cost") == "" and user.state.run_id == by_mileage
    assert "needs rates" in user.does(searching.show_objective)
    types_rates(user)
    assert user.does(searching.show_objective) == ""
    run, by_cost = user.waits(), user.state.run_id
    assert [plan.cost for plan in run.plans] == pytest.approx(list(map(by_hand, run.plans)))
    for old in before.plans:
        assert any(p.on_time >= old.on_time and p.cost <= by_hand(old) + 1e-6 for p in run.plans)
    assert user.state.target == Target()  # 170 km is no sum of money
    assert user.state.pinned.cost <= by_hand(user.state.pins[by_mileage]) + 1e-6
    summary = user.state.backend.runs.header(by_cost).summary
    assert summary.points == [(plan.on_time, plan.cost) for plan in run.plans]
    assert "cheapest plan" in price_sentence(run.instance, run.plans, user.state.shown)

    user.does(choosing.set_target, fields.BUDGET, round(run.plans[-2].cost, 2))
    assert user.state.shown == run.plans[-2]
    later, here = user.refreshed(new_backend()), user.address()
    assert (later.state.shown, later.state.rates) == (user.state.shown, user.state.rates)
    assert later.state.search == user.state.search

    switches(user, "distance")
    assert user.state.run_id == by_mileage
    user.does(address.go_back, here)
    assert (costing.objective_of(user.state), user.state.shown) == ("cost", run.plans[-2])
    switches(user, "distance")
    switches(user, "cost")
    assert user.state.run_id == by_cost and len(user.state.backend.runs.list("")[0]) == 2
    user.sets(fields.PER_HOUR, 30.0)
    (difference,) = outdated.differences(user.state, run, run.instance)
    assert "24 an hour to " in difference and "30 an hour" in difference
    assert costing.costs_of(user.state, run).of(run.plans[0]) == run.plans[0].cost
    user.does(saved_runs.take_settings)
    assert user.state.rates.per_hour == 24


def test_a_released_address_prices_a_front_of_mileage_without_a_search(user, arrive):
    asked = {"per_distance": "0.35", "per_vehicle": "60", "per_miss": "5", "per_hour": "24"}
    visitor = arrive(user.address() | asked)
    visitor.does(choosing.choose_cheapest)
    plans = visitor.showing.run.plans
    assert visitor.state.shown == min(plans, key=lambda plan: by_hand(plan) - 5 * plan.on_time)
    assert asked.items() <= visitor.address().items()


@pytest.mark.parametrize(
    ("algorithm", "rules", "named"),
    [("hheda", "planner", "HHEDA"), ("hheda-plus", "paper", "Paper"), ("hheda", "paper", "HHEDA")],
)
def test_what_lacks_a_rule_is_named_and_its_stand_in_runs(user, algorithm, rules, named):
    types_rates(user)
    user.sets(fields.ALGORITHM, algorithm)
    user.sets(fields.RULE_SET, rules)
    said = switches(user, "cost")
    assert named in said and "cost as the objective" in said
    able = searching.stand_in(user.state)
    assert able == replace(user.state.search, algorithm="hheda-plus", rules="planner")
    assert user.does(searching.run_with, able.algorithm, able.rules) == ""
    assert user.waits().problem.by_cost


def test_too_few_vehicles_end_in_a_plan_and_the_setting_can_be_taken_back(user):
    user.sets(fields.VEHICLES, 2)
    assert user.does(searching.run).startswith("Impossible") and user.state.message.may_leave_out
    assert searching.stand_in(user.state) is None
    user.does(searching.run_leaving_out)
    user.waits()
    short = user.state.shown
    assert short.unserved and short.vehicles == 2 and user.showing.allows(short)
    assert user.refreshed().state.search.allow_unserved

    user.does(choosing.pin)
    user.sets(fields.MOVE_STOP, short.unserved[0])
    assert user.does(own_plans.move_stop) == ""
    assert user.state.shown.unserved == short.unserved[1:]

    user.sets(fields.LEAVE_OUT, False)
    assert user.showing.offered == () and user.address()["allow_unserved"] == "no"
    user.sets(fields.VEHICLES, None)
    assert "2 plans of yours with stops left out" in user.does(searching.keep_searching)
    assert not any(plan.unserved for plan in user.waits().plans) and user.state.pinned is None


def test_a_search_that_finds_nothing_offers_to_leave_stops_out(user):
    stops = b"x,y,closes,must_be_on_time\n0,0,100,\n10,0,12,yes\n-10,0,12,yes"
    user.does(take_list, NamedFile("apart.csv", stops))
    user.sets(fields.VEHICLES, 1)
    user.does(searching.run)
    user.waits()
    job = user.showing.opened.job
    assert job.faults[0].startswith("Not found") and job.may_leave_out
    user.does(searching.run_leaving_out)
    assert [len(plan.unserved) for plan in user.waits().plans] == [1]
