"""What a search does with nothing set: the cap on lateness, and the objective."""

import itertools
import json
import math
import time
from dataclasses import replace

import numpy as np
import pytest

from hheda_core import Options, evaluate, read_instance, solve
from hheda_core.analysis.lateness import breaks_cap
from hheda_core.analysis.obstacles import impossibilities
from hheda_core.errors import NoPlanError
from hheda_core.experiments.design import Experiment, Result, contenders
from hheda_core.experiments.results import comparable
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.fleet import Break, Rates, VehicleType
from hheda_core.model.plan import numbered
from hheda_core.model.travel import Tables
from hheda_core.solvers.registry import ALGORITHMS, DEFAULT_ALGORITHM
from hheda_core.solvers.runner import Search
from hheda_core.storage.experiments import ExperimentStore
from hheda_core.storage.run_file import read_run, write_run
from hheda_core.views.provenance import cap_text, search_text
from tests.support import ALIKE, ROOT, brute_force_front, hheda, leg, make_instance, refereed

LEIPZIG = ROOT / "sample_data" / "leipzig-80.csv"
FEW = Options(generations=10)


def day_of(seed, customers=5, **given):
    """Stops with long services and early windows. Alone, each can keep the hour."""
    random = np.random.default_rng(seed)
    columns = {
        "closes": np.append(900, random.integers(0, 70, customers)),
        "service": np.append(0, random.integers(15, 50, customers)),
    }
    points = random.integers(0, 40, (customers + 1, 2))
    return make_instance(points, clock=True, **columns | given)


def lateness(day, routes):
    late = {}
    for route in routes:
        clock = day.opens[0]
        for start, stop in itertools.pairwise([0, *route]):
            clock = max(clock + leg(day, start, stop)[1], day.opens[stop])
            late[stop], clock = clock - day.closes[stop], clock + day.service[stop]
    return late


def past_the_hour(day, routes):
    return {stop for stop, late in lateness(day, routes).items() if late > 60 + 1e-6}


def with_vans(day, count=1, **given):
    return replace(day, fleet=(VehicleType(name="Van", count=count, **given),))


@pytest.mark.parametrize("seed", range(3))
def test_the_default_front_is_the_exact_one_of_an_hour_and_can_be_lifted(seed):
    day = day_of(seed)
    for given, meant in ((None, 60), (math.inf, None)):
        run = solve(day, replace(FEW, max_late=given))
        front = {plan.on_time: plan.distance for plan in run.plans}
        assert front == pytest.approx(brute_force_front(day, Options(max_late=meant)))
        assert ("at most 1 h late" in search_text(run)) == (given is None)
        assert cap_text(run) == ""


def test_plain_numbers_and_paper_rules_have_no_cap():
    assert Options().problem(replace(day_of(0), clock=False)).rules.max_late is None
    assert Options(rules="paper").problem(day_of(0)).rules.max_late is None


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_stop_out_of_reach_is_served_early_and_the_others_keep_the_hour(algorithm):
    day = day_of(1)
    day.coordinates[3], day.closes[3] = day.coordinates[0] + (150, 0), 10
    run = solve(day, Options(algorithm=algorithm, generations=2))
    for plan in run.plans:
        assert past_the_hour(day, plan.routes) == {3}
        assert lateness(day, plan.routes)[3] <= 140 + 15
    assert "gave way at 1 stop: customer 3 is" in cap_text(run)
    assert "late except at 1 stop" in search_text(run)
    with pytest.raises(NoPlanError, match="Impossible"):
        solve(day, Options(algorithm=algorithm, generations=2, max_late=60))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_two_stops_that_need_the_same_shortcut_cannot_both_keep_the_hour(algorithm):
    minutes = np.array([[0, 5, 99, 99], [5, 0, 5, 5], [5, 99, 0, 99], [5, 99, 99, 0]], float)
    day = make_instance(None, 4, travel=Tables(minutes, minutes), closes=[900, 9, 9, 9], clock=True)
    run = solve(day, Options(algorithm=algorithm, generations=5))
    assert [len(past_the_hour(day, plan.routes)) for plan in run.plans] == [1] * len(run.plans)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("way", ["limit", "fleet", "leaving out", "delays"])
def test_one_vehicle_is_past_the_hour_at_the_fewest_stops(seed, way):
    day = day_of(seed)
    fewest = min(len(past_the_hour(day, [order])) for order in itertools.permutations(range(1, 6)))
    options = {
        "limit": {"vehicles": 1},
        "leaving out": {"vehicles": 1, "allow_unserved": True},
        "delays": {"vehicles": 1, "delays": (0.2, 0.2, 0.1)},
    }.get(way, {})
    run = solve(with_vans(day) if way == "fleet" else day, Options(generations=3, **options))
    eased = {stop for stop, _ in run.problem.rules.eased}
    assert len(eased) == fewest > 0
    for plan in run.plans:
        assert past_the_hour(day, plan.routes) == eased and not plan.unserved
        assert not breaks_cap(run.problem, plan)
    again = read_run(write_run(run))
    assert (again.plans, again.eased, again.notes) == (run.plans, run.eased, ())
    assert again.problem == run.options.problem(run.instance)


def test_a_stop_that_must_be_on_time_is_and_one_past_the_hour_does_not_wait_for_the_last():
    # 1 and 2 exclude each other. The shortest way would take 3 and 4 between them.
    points = [(0, 0), (10, 0), (10, 30), (10, 10), (10, 20)]
    day = make_instance(
        points,
        closes=[900, 40, 40, 900, 900],
        service=[0, 100, 10, 100, 100],
        must_be_on_time=[False, True, False, False, False],
        clock=True,
    )
    run = solve(day, replace(FEW, vehicles=1))
    assert [plan.routes[0][:2] for plan in run.plans] == [[1, 2]]
    assert cap_text(run).endswith("at 1 stop: customer 2 is 1 h 40 min late.")


@pytest.mark.parametrize(
    "given",
    [
        *({"algorithm": algorithm} for algorithm in ALGORITHMS),
        {"cost_per_hour": 20},
        {"allow_unserved": True},
        {"delays": (0.2, 0.2, 0.1)},
    ],
    ids=str,
)
def test_where_the_hour_can_be_kept_the_default_searches_as_a_hard_cap_does(given):
    day = read_instance(LEIPZIG, capacity=900)
    usual, hard = (solve(day, Options(generations=3, max_late=cap, **given)) for cap in (None, 60))
    assert (usual.plans, usual.evaluations) == (hard.plans, hard.evaluations)


def test_a_search_that_is_slow_to_start_tries_the_hour_before_it_gives_way(monkeypatch):
    day = read_instance(
        ROOT / "sample_data" / "coventry-linen-week.csv", date="2027-01-11", answers=ALIKE
    )
    usual, clock, searched = ALGORITHMS[DEFAULT_ALGORITHM], time.monotonic, []

    def prepare_for_ten_minutes(task):
        searched.append(task)
        monkeypatch.setattr(time, "monotonic", lambda: clock() + 600)
        return usual.prepare(task)

    slow = replace(usual, prepare=prepare_for_ten_minutes)
    run = Search(day, Options(seconds=3600, generations=3), algorithm=slow).run()
    assert len(searched) == 1 and run.plans[-1].on_time == day.size


def test_a_seed_fixes_a_front_that_gave_way_and_going_on_keeps_it():
    day, options = day_of(5, 12), Options(generations=4, vehicles=2)
    first, second = solve(day, options), solve(day, options)
    assert first.eased and (first.plans, first.eased) == (second.plans, second.eased)
    further = solve(day, options, start_from=first)
    assert len(further.eased) <= len(first.eased) and further.generations == 8


@pytest.mark.parametrize("fleet", [{}, {"end": None, "rates": Rates(0, 1, 30)}])
def test_plans_that_are_brought_are_not_refused_and_bind_no_search(fleet):
    day, routes = with_vans(day_of(0), 5, **fleet) if fleet else day_of(0), [[1, 2, 3, 4, 5]]
    brought = evaluate(day, routes)
    assert brought.plans[0].feasible and "late" not in search_text(brought)
    assert set(dict(brought.eased)) == past_the_hour(day, routes) != set()
    assert read_run(write_run(brought)).plans == brought.plans
    assert not evaluate(day, routes, Options(max_late=60)).plans[0].feasible
    run = solve(day, FEW, start_from=brought)
    assert max(plan.worst_lateness for plan in run.plans) <= 60 and not run.eased
    own = Scorer(run.problem).plan(numbered(routes))
    assert own.feasible and breaks_cap(run.problem, own)
    locked = solve(day, FEW, keep=[[1, 2, 3, 4]])
    assert set(dict(locked.eased)) == past_the_hour(day, [[1, 2, 3, 4]]) != set()
    assert read_run(write_run(locked)).plans == locked.plans


def test_a_plan_with_a_stop_out_of_reach_costs_the_same_when_evaluated_or_locked():
    points, closes = [(0, 0), (100, 0), (110, 0)], [900, 10, 900]
    day = make_instance(points, opens=[0, 0, 300], closes=closes, clock=True)
    day = with_vans(day, rates=Rates(0, 0, 60))
    (plan,) = solve(day, FEW).plans
    assert plan.cost == pytest.approx(410 - 15)
    assert evaluate(day, plan.routes).plans == solve(day, FEW, keep=plan.routes).plans == (plan,)


def test_the_cap_gives_way_beside_locked_routes_by_the_days_own_numbers():
    day = day_of(2)
    run = solve(day, replace(FEW, vehicles=2), keep=[[1]])
    fewest = min(len(past_the_hour(day, [order])) for order in itertools.permutations(range(2, 6)))
    assert set(dict(run.eased)) == past_the_hour(day, run.plans[0].routes)
    assert len(run.eased) == fewest > 0


def test_a_lifted_cap_is_plain_json_and_an_old_run_goes_on_without_one():
    day = with_vans(day_of(0), 5, rates=Rates(0, 1, 0))
    run = solve(day, replace(FEW, max_late=math.inf, objective="distance"))
    fields = json.loads(write_run(run))
    assert fields["options"]["max_late"] == "none"
    fields["options"]["max_late"], fields["format_version"] = None, 2
    del fields["options"]["objective"]
    old = read_run(json.dumps(fields).encode())
    assert (old.options, old.plans) == (run.options, run.plans)
    further = solve(day, FEW, start_from=old)
    assert further.problem == run.problem and further.plans[0].worst_lateness > 60


def test_a_stored_experiment_keeps_its_cap_and_an_old_one_has_none(tmp_path):
    store, name = ExperimentStore(tmp_path), "0123456789abcdef" * 2
    for cap in (math.inf, 30, None):
        store.create(name, Experiment((day_of(0),), (Options(max_late=cap),), 1), "", "")
        assert store.load(name).settings[0].max_late == cap
    path = tmp_path / name / "design.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format_version": 2}))
    assert store.load(name).settings[0].max_late == math.inf


def test_a_trial_that_gave_way_at_more_stops_has_no_merit():
    experiment = Experiment((day_of(0),), (FEW,), 2)
    results = {0: Result([(1, 9.0)], 1, eased=1), 1: Result([(1, 5.0)], 1, eased=2)}
    assert [result.points for _, result in comparable(experiment, results)] == [[(1, 9.0)], []]


def test_rates_mean_cost_wherever_cost_is_known():
    day, rates = day_of(0), Rates(50, 1, 0)
    priced, given = with_vans(day, 5, rates=rates), Options(cost_per_km=2)
    for instance, options, objective in [
        (day, Options(), "distance"),
        (with_vans(day), Options(), "distance"),
        (replace(day, rates=rates), Options(), "distance"),
        (priced, Options(), "cost"),
        (priced, Options(objective="distance"), "distance"),
        (day, given, "cost"),
        (day, Options(cost_per_km=0), "distance"),
        (day, replace(given, rules="paper"), "distance"),
        (day, replace(given, algorithm="aco"), "distance"),
    ]:
        assert evaluate(instance, [[1, 2, 3, 4, 5]], options).options.objective == objective
    assert Experiment((day,), (given,), 1).objective == "cost"
    assert Experiment((priced, day), (FEW,), 1).objective == "distance"
    mixed = Experiment((day,), contenders(given, ["hheda-plus", "hheda"]), 1)
    assert {setting.objective for setting in mixed.settings} == {"distance"}
    first = solve(day, replace(given, generations=2))
    assert solve(day, FEW, start_from=first).problem == first.problem


def test_a_day_by_cost_is_planned_again_where_only_the_locked_vehicle_has_rates():
    fleet = VehicleType(name="Hired", rates=Rates(50, 1, 0)), VehicleType(name="Own", count=4)
    day = replace(day_of(0), fleet=fleet)
    (plan,) = solve(day, FEW, keep=[[1]]).plans
    assert plan.cost == pytest.approx(50 + 2 * leg(day, 0, 1)[0])


@pytest.mark.parametrize("free", [{"capacity": (1,)}, {"shift_end": 15, "rest": Break(50, 0, 8)}])
def test_locked_routes_are_a_plan_where_a_free_vehicle_can_serve_nobody(free):
    fleet = VehicleType(name="Truck"), VehicleType(name="Bike", **free)
    points = [(0, 0), (5, 0), (0, 5), (5, 5)]
    day, options = make_instance(points, delivery=[0, 2, 2, 2], fleet=fleet), Options(generations=1)
    (plan,) = solve(day, replace(options, allow_unserved=True), keep=[[1]]).plans
    assert (plan.routes, plan.unserved) == ([[1]], (2, 3))
    with pytest.raises(NoPlanError) as refusal:
        solve(day, options, keep=[[1]])
    assert refusal.value.may_leave_out


@pytest.mark.parametrize("fleet", [(), (VehicleType(count=9, capacity=(5,)),)])
def test_each_cause_is_told_once_and_a_plane_asks_for_its_speed(fleet):
    points = [(0, 0), *((1000 + at, 0) for at in range(25)), (1, 1), (2, 2)]
    loads = [0] * 26 + [7, 8]
    day = make_instance(points, closes=600, delivery=loads, capacity=5, clock=True, fleet=fleet)
    *causes, speed = impossibilities(Options().problem(day))
    assert sorted("with 24 more stops" in cause for cause in causes) == [False, True]
    assert any("with 1 more stop: customer 27." in cause for cause in causes)
    assert "--speed" in speed
    assert len(impossibilities(Options().problem(replace(day, clock=False)))) == 2


def test_a_run_names_every_search_that_it_took_plans_from():
    day, plus = day_of(0), Options(generations=1)
    paper, rival = replace(plus, algorithm="hheda"), replace(plus, algorithm="aco")
    run = solve(day, plus, start_from=solve(day, plus))
    assert run.started_from == ""
    limited = solve(day, replace(plus, max_late=30), start_from=run)
    assert (limited.started_from, limited.generations) == (plus.label, 1)
    for options in (paper, paper, rival, rival):
        run = read_run(write_run(solve(day, options, start_from=run)))
    assert run.started_from == f"{plus.label} and {paper.label}"


def test_the_command_shows_the_cap_and_lifts_it():
    day = LEIPZIG, "--capacity", 9000, "--generations", 1
    assert "at most 1 h late:" in hheda("solve", *day).stdout
    assert "min late" not in hheda("solve", *day, "--max-late", "None").stdout
    assert "Give a number of minutes, or none" in hheda("solve", *day, "--max-late", "x").stderr


def test_the_referee_accepts_a_days_run_at_the_cap_that_it_claims(public_data, tmp_path):
    folder = public_data / "days" / "two_depots"
    day = read_instance(folder / "stops.csv", fleet=folder / "fleet.csv")
    run = solve(day, Options(generations=3))
    assert not run.eased
    refereed(public_data, run, folder, "--objective", "cost", "--max-late", "60", folder=tmp_path)
