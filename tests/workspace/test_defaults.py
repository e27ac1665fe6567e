"""What a tab gets with nothing set, and what stays with a run that it has left."""

import csv
import math
import re

import pytest

from hheda_core.exports.tables import write_curve_csv
from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.storage.run_file import read_run
from hheda_core.views.provenance import search_text
from hheda_core.workspace import (
    address,
    choosing,
    costing,
    days,
    fields,
    locking,
    outdated,
    saved_runs,
    searching,
)
from tests.support import DATA, STOP_LISTS
from tests.uploading import take_fleet, take_list

CLEAN = NamedFile("clean.csv", (STOP_LISTS / "clean.csv").read_bytes())
PRICED = NamedFile("fleet.csv", b"vehicle,count,capacity,cost_per_km\nVan,9,900,0.4")


def problem_of(user):
    return fields.options_of(user.state).problem(days.instance_of(user.state))


def differences(user):
    return outdated.differences(user.state, user.showing.run, days.instance_of(user.state))


def test_the_cap_is_on_show_and_an_empty_box_lifts_it(arrive):
    user = arrive()
    assert days.cap_in_force(user.state) == problem_of(user).rules.max_late == 60
    user.does(days.set_max_late, None)
    assert user.address() == {"max_late": "none"} and problem_of(user).rules.max_late is None
    user.does(days.set_max_late, 60)
    assert user.address() == {} and problem_of(user).rules.gives_way
    user.does(days.take_sample, "Clustered, 25 stops")
    user.does(days.set_max_late, None)
    assert days.cap_in_force(user.state) is None and "max_late" not in user.address()


def test_a_priced_fleet_is_planned_by_cost_after_a_run_by_mileage(user):
    user.does(searching.set_objective, "distance")
    user.does(take_list, CLEAN)
    assert not problem_of(user).by_cost
    user.does(take_fleet, PRICED)
    assert problem_of(user).by_cost and costing.objective_of(user.state) == "cost"
    user.does(searching.set_objective, "distance")
    assert not problem_of(user.refreshed()).by_cost


def test_an_old_run_stays_uncapped_and_the_next_list_does_not(arrive):
    stored = (DATA / "format-1" / "estimate.json").read_bytes()
    user, run = arrive(), read_run(re.sub(rb'"max_late":[^,}]*', b'"max_late":null', stored))
    user.does(saved_runs.open_run, user.state.backend.add("", run))
    assert run.instance.clock and user.showing.offered == run.plans and differences(user) == []
    assert days.cap_in_force(user.state) is None
    user.does(take_list, NamedFile("day.csv", write_stop_list(run.instance).encode()))
    assert problem_of(user).rules.max_late == 60


def test_one_press_turns_a_plan_that_waits_into_a_curve_of_cost(user):
    before = user.state.shown
    assert costing.waits_much(user.showing.run, before)
    user.sets(fields.ALGORITHM, "hheda")
    user.sets(fields.SECONDS, 1)
    assert user.does(searching.plan_by_cost) == ""
    run = user.waits()
    assert run.problem.by_cost and run.options.rates == user.state.rates.given == (60, 0.35, 24)
    assert user.state.shown.waiting < before.waiting and not costing.waits_much(run, before)
    assert "by cost at example rates of 60 a vehicle" in search_text(run)
    user.does(take_list, CLEAN)
    assert not problem_of(user).fleet.has_rates


@pytest.mark.parametrize(
    ("field", "value", "told"),
    [
        (fields.VEHICLES, 20, "most vehicles, from no limit to 20"),
        (fields.MAX_LATE, math.inf, "most lateness, from the default of 1 h"),
        (fields.LEAVE_OUT, True, "leaving stops out, from not allowed to allowed"),
        (fields.CAPACITY, 950, "from capacity 900 kg to capacity 950 kg"),
        (fields.SPEED, 20, "20 km/h"),
    ],
)
def test_a_run_is_out_of_date_for_each_change_of_its_set_up(user, field, value, told):
    assert differences(user) == []
    user.sets(field, value)
    (difference,) = differences(user)
    assert told in difference
    user.does(saved_runs.take_set_up)
    assert differences(user) == []


def test_rates_typed_after_a_run_give_one_cost_on_the_page_and_in_the_curves_file(user, run):
    user.sets(fields.PER_DISTANCE, 2)
    user.sets(fields.PER_VEHICLE, 50)
    plans = [costing.priced(user.state, run, plan) for plan in run.plans]
    text = write_curve_csv(run.problem, plans, user.showing.delays).decode()
    for plan, row in zip(run.plans, csv.DictReader(text.splitlines()), strict=True):
        cost = 2 * plan.distance + 50 * plan.vehicles
        assert float(row["cost"]) == pytest.approx(cost)
        assert costing.costs_of(user.state, run).of(plan) == pytest.approx(cost)
        assert int(row["planned_on_time"]) == plan.on_time
    assert float(row["expected_on_time_rate"]) == pytest.approx(user.showing.forecast(plan).rate)


def test_back_brings_a_runs_own_search_and_its_pin(user, run):
    user.does(choosing.choose, run.plans[1])
    user.does(choosing.pin)
    first = user.address()
    user.sets(fields.ALGORITHM, "hheda")
    user.sets(fields.ALPHA, 0.3)
    user.does(searching.run)
    user.waits()
    user = user.refreshed()
    user.does(address.go_back, first)
    assert user.state.pinned == run.plans[1]
    user.does(searching.keep_searching)
    assert (user.state.run_id, user.waits().started_from) == (first["run"], "")


def test_the_chosen_plan_outlasts_a_changed_setting_and_the_other_curve(user, run):
    user.does(choosing.choose, chosen := run.plans[2])
    user.sets(fields.ALPHA, 0.3)
    user.does(searching.keep_searching)
    user.waits()
    assert user.state.shown == chosen
    user.does(searching.plan_by_cost)
    user.waits()
    user.does(searching.set_objective, "distance")
    user.does(searching.follow_objective)
    assert user.state.shown == chosen


def test_a_chosen_plan_that_a_new_limit_rules_out_is_not_carried_on(user, run):
    user.does(choosing.choose, run.plans[0])
    user.does(days.set_max_late, 10)
    user.does(searching.keep_searching)
    assert user.waits().plans and user.state.shown.worst_lateness <= 10


def test_a_second_lock_takes_the_route_on_show(user):
    def routes():
        return {duty.vehicle.number: list(duty.visits) for duty in user.state.shown.duties}

    first = routes()
    user.does(locking.lock, [1])
    user.does(locking.take_off_road, [2])
    user.does(searching.replan)
    user.waits()
    second = routes()
    changed = next(number for number in second if second[number] != first.get(number))
    assert user.does(locking.lock, [1, changed]) == user.does(searching.replan) == ""
    user.waits()
    assert (routes()[1], routes()[changed]) == (first[1], second[changed]) and 2 not in routes()


def test_a_vehicle_that_only_the_new_plan_uses_can_be_off_the_road(user):
    user.does(locking.take_off_road, [1, 2, 3])
    user.does(searching.replan)
    user.waits()
    spare = max(duty.vehicle.number for duty in user.state.shown.duties)
    assert spare not in locking.numbers(user.state.baseline.routes)
    user.does(locking.take_off_road, [1, 2, 3, spare])
    assert locking.numbers(user.state.baseline.off_road) == {1, 2, 3, spare}


def test_routes_of_two_plans_are_not_locked_together(user, run):
    user.does(locking.lock, [1])
    user.does(choosing.choose, run.plans[0])
    assert "is locked with its route of another plan" in user.does(locking.lock, [1, 2])
