from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hheda_core import NoPlanError, Options, Plan, evaluate, solve
from hheda_core.analysis import decision, measures, moving, obstacles
from hheda_core.model.travel import Estimate, Tables
from tests.support import make_instance, random_instance

DAY = replace(make_instance([(0, 0), (1, 0)]), distance_unit="km")
FRONT = [
    Plan(distance, on_time, 20, vehicles, 0, True, b"")
    for on_time, distance, vehicles in ((10, 100, 3), (16, 106, 3), (18, 130, 5), (20, 160, 4))
]
point_lists = st.lists(
    st.tuples(st.integers(0, 6), st.integers(1, 9).map(float)), min_size=1, max_size=5
)


def test_choosing_by_level_budget_knee_and_cost():
    assert decision.at_least_as_punctual(FRONT, 80) is FRONT[1]
    assert decision.at_least_as_punctual(FRONT[:3], 90.1) is None
    assert decision.within_budget(FRONT, 159) is FRONT[2]
    assert decision.within_budget(FRONT, 99) is None
    assert decision.knee(FRONT) is FRONT[1]
    assert decision.Costs(1, 10, 20).cheapest(FRONT) is FRONT[3]  # 330, 216, 220, 200


def test_the_sentence_prices_a_plan():
    assert decision.price_sentence(DAY, FRONT, FRONT[1]) == (
        "80% on time as planned costs 6.0 km (6%) more than the shortest plan; the last 4 stops "
        "would cost 54.0 km more, with 1 vehicle more."
    )
    assert "another 2 stops, the most found, would cost 24.0 km" in decision.price_sentence(
        DAY, FRONT[:3], FRONT[1]
    )
    assert "costs nothing" in decision.price_sentence(DAY, FRONT[3:], FRONT[3])
    assert "saves 70.0 km (35%)" in decision.saving_sentence(
        DAY, FRONT, replace(FRONT[2], distance=200, on_time=17)
    )


def test_a_front_of_cost_is_read_in_money_with_its_vehicles_and_hours():
    day = replace(DAY, clock=True)
    rows = ((500, 600, 0), (510, 630, 20), (525, 900, 150), (800, 810, 60))
    front = [
        replace(plan, cost=cost, paid_time=paid, waiting=waiting, _by_cost=True)
        for plan, (cost, paid, waiting) in zip(FRONT, rows, strict=True)
    ]
    assert decision.knee(front) is front[2] and decision.within_budget(front, 520) is front[1]
    assert decision.price_sentence(day, front, front[2]) == (
        "90% on time as planned costs 25.00 (5%) more than the cheapest plan, with 2 vehicles "
        "more, 5.0 h more paid time and 2.5 h more waiting; the last 2 stops would cost 275.00 "
        "more, with 1 vehicle fewer and 1.5 h less paid time."
    )
    assert "with 3 vehicles and 10.0 h paid;" in decision.price_sentence(day, front, front[0])
    assert "saves 90.00 (15%)" in decision.saving_sentence(day, front, replace(front[1], cost=600))


def test_missed_stops_agree_with_the_timetables():
    run = solve(random_instance(4, 12), Options(generations=2))
    missed = [set(t.customer[t.status != "on time"]) for t in map(run.timetable, run.plans)]
    assert any(missed)
    found = decision.missed_stops(run.problem, run.plans)
    assert found.tolist() == [[stop in stops for stop in range(13)] for stops in missed]


def test_moving_a_stop():
    (plan,) = evaluate(instance := random_instance(2, 4), [[1, 2, 3], [4]]).plans

    def routes(*move):
        duties = moving.moved(Options().problem(instance).fleet, plan, moving.Move(*move))
        return {duty.vehicle.number: duty.visits for duty in duties}

    assert routes(1, 1, 3) == {1: [2, 3, 1], 2: [4]}
    assert routes(4, 1, 1) == {1: [4, 1, 2, 3], 2: []}
    assert routes(2, None, 1) == {1: [1, 3], 2: [4], 3: [2]}


@given(st.lists(point_lists, min_size=1, max_size=4))
def test_n_n_counts_what_nothing_dominates(fronts):
    pool = [point for front in fronts for point in front]
    expected = [
        sum(not any(j >= k and e <= d and (j, e) != (k, d) for j, e in pool) for k, d in f)
        for f in fronts
    ]
    assert measures.undominated_counts(fronts) == expected


def test_hypervolume_and_gap_on_a_worked_case():
    front = [(5, 20.0), (10, 60.0)]
    assert measures.hypervolume(front, 10, 100) == pytest.approx(0.5 * 0.8 + 0.5 * 0.4)
    assert measures.gap([(9, 22.0)], [(9, 20.0), (10, 30.0)]) == pytest.approx((10 + 100) / 2)


LINE = make_instance(
    [(0, 0), (10, 0), (-10, 0)], delivery=[0, 6, 6], closes=[100, 12, 12], capacity=10
)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"capacity": 5}, {}, "Impossible: customer 1 has a delivery of 6"),
        ({}, {"vehicles": 1}, "Impossible: the loads need at least 2 vehicles"),
        (
            {"closes": [19, 12, 12]},
            {},
            "Impossible: customer 1 cannot be served before the depot closes",
        ),
        ({"closes": [99, 12, 4]}, {"max_late": 5}, "Impossible: customer 2 is at least 6 late"),
        (
            {"closes": [99, 4, 12], "must_be_on_time": [0, 1, 0]},
            {},
            "customer 1 .* must be on time",
        ),
        (
            {"capacity": 12},
            {"vehicles": 1, "max_late": 5},
            "Not found in this time.*1 vehicle.*5 late",
        ),
    ],
)
def test_no_plan_says_which_limit_is_in_the_way(changes, options, message):
    with pytest.raises(NoPlanError, match=message):
        solve(replace(LINE, **changes), Options(generations=2, **options))


def test_a_stop_only_reachable_by_way_of_another_is_not_impossible():
    table = np.array([[0, 1, 90], [1, 0, 1], [1, 1, 0]])
    instance = make_instance([(0, 0)] * 3, closes=[20, 20, 5], travel=Tables(table, table))
    assert obstacles.warnings(instance) == []
    assert solve(instance, Options(generations=2)).plans[0].routes == [[1, 2]]


def test_far_and_unreachable_stops_get_a_warning():
    points = [(7.41, 43.73), (7.42, 43.73), (7.42, 43.74), (7.43, 43.74), (8.43, 43.74)]
    late, far = obstacles.warnings(
        make_instance(points, closes=60, geographic=True, travel=Estimate())
    )
    assert "before their window closes" in late and "customer 4" in late
    assert far.startswith("Far from all other stops: customer 4, 81 km away")
