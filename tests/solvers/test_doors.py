"""One door, one visit."""

import itertools
import math
from dataclasses import replace

import pytest
from hypothesis import given

from hheda_core import Options, evaluate, load_run, read_instance, save_run, solve
from hheda_core.analysis.replanning import baseline_of
from hheda_core.inputs.stops.stop_list import understand
from hheda_core.inputs.stops.writing import sheet_of
from hheda_core.model.doors import doors_of
from hheda_core.model.fleet import VehicleType
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.solvers.whole_day import search_for
from tests.drivers import with_doors
from tests.support import make_instance, random_instance, seeds, wholesaler

ORDERS = """order no,customer no,name,x,y,delivery,opens,closes,service_minutes,Set-up (min),needs
D,D,Depot,0,0,0,0,500,0,0,
1,17,Inn,10,0,4,0,12,5,6,
2,18,Inn,10,0,4,0,12,5,0,
3,17,The Inn,10,0,4,0,12,7,4,
4,17,Inn,10,0,4,100,120,5,0,
5,17,Inn,20,0,4,0,12,5,0,
"""


@pytest.fixture
def day(tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    return read_instance(tmp_path / "orders.csv")


def together(plan, orders):
    return any(
        set(route[at : at + len(orders)]) == set(orders)
        for route in plan.routes
        for at in range(len(route))
    )


def test_a_door_is_a_customer_a_place_and_its_windows(day):
    assert doors_of(day) == [[1, 3]]
    assert doors_of(replace(day, accounts=())) == [[1, 2]]
    assert doors_of(replace(day, accounts=(), names=())) == []
    again = understand(sheet_of(day)).required()
    assert (again, again.accounts, again.other_columns) == (day, day.accounts, day.other_columns)


def test_a_visit_has_one_set_up_and_is_on_time_as_a_whole(day):
    routes = [[1, 3, 4], [2], [5]]
    run = evaluate(day, routes)
    rows = run.timetable(run.plans[0])[["start", "departure", "status"]].values.tolist()
    assert rows[:2] == [[10, 28, "on time"]] * 2 and run.plans[0].on_time == 4
    apart = evaluate(day, routes, Options(one_visit=False))
    rows = apart.timetable(apart.plans[0])[["start", "departure", "status"]].values.tolist()
    assert rows[:2] == [[10, 21, "on time"], [21, 32, "late"]]


def naive_front(day):
    """Over every order of the doors, and every way to cut it into routes."""
    doors = [
        list(same) for _, same in itertools.groupby(range(1, day.size + 1), day.names.__getitem__)
    ]
    distance, minutes = day.matrices()

    def route(visits):
        clock, here, km, on_time = 0, 0, 0, 0
        load = sum(day.delivery[visit].sum() for visit in visits)
        fits = load <= day.capacity
        for visit in visits:
            stop = visit[0]
            clock, km = max(clock + minutes[here, stop], day.opens[stop]), km + distance[here, stop]
            on_time += len(visit) * (clock <= day.closes[stop] + 1e-6)
            clock, here = clock + day.service[visit].sum() + day.setup[visit].max(), stop
            load += day.pickup[visit].sum() - day.delivery[visit].sum()
            fits &= load <= day.capacity
        fits &= clock + minutes[here, 0] <= day.closes[0]
        return on_time, km + distance[here, 0] if fits else math.inf

    best = {}
    for order in itertools.permutations(doors):
        for cuts in itertools.product([0, 1], repeat=len(doors) - 1):
            ends = [0, *itertools.compress(range(1, len(doors)), cuts), len(doors)]
            scores = [route(order[a:b]) for a, b in itertools.pairwise(ends)]
            level, km = map(sum, zip(*scores, strict=True))
            best[level] = min(best.get(level, math.inf), km)
    higher = {level: [km for other, km in best.items() if other > level] for level in best}
    return {n: km for n, km in best.items() if km < min(higher[n], default=math.inf) - 1e-6}


@pytest.mark.parametrize("objective", ["distance", "cost"])
@given(seed=seeds)
def test_a_small_front_counts_orders_as_brute_force_does(objective, seed):
    day = replace(with_doors(random_instance(2 * seed, 5), seed), capacity=45)
    run = solve(day, Options(generations=12, objective=objective, cost_per_km=1))
    found = {plan.on_time: plan.distance for plan in run.plans}
    exact = naive_front(day)
    # Annealing can miss a plan that no price of a miss makes the best.
    assert {min(exact), max(exact)} <= found.keys()
    assert found == pytest.approx({level: exact.get(level) for level in found})


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_keeps_them_together(algorithm):
    day = replace(wholesaler(), fleet=(), capacity=2600)
    rules = ALGORITHMS[algorithm].rules[-1]
    plans = solve(day, Options(algorithm=algorithm, rules=rules, generations=2)).plans
    assert len(doors := doors_of(day)) == 39
    assert all(together(plan, door) and plan.customers == 144 for plan in plans for door in doors)


def test_orders_that_no_vehicle_carries_together_are_parted():
    fleet = (
        VehicleType(name="Van", count=3, capacity=(10,)),
        VehicleType(name="Cold", capacity=(3,)),
    )
    day = make_instance(
        [(0, 0), *[(5, 5)] * 4],
        names=("", *["Inn"] * 4),
        delivery=[0, 6, 6, 4, 3],
        needs=("", "", "", "", "Cold"),
        fleet=fleet,
    )
    (plan,) = solve(day, Options(generations=3)).plans
    assert sorted(map(sorted, plan.routes)) == [[1, 3], [2], [4]]
    slow = replace(
        day, service=[0, 30, 0, 30, 0], fleet=[replace(k, max_duration=60) for k in fleet]
    )
    assert not together(solve(slow, Options(generations=3)).plans[0], [1, 3])


def test_a_locked_route_wins(day):
    baseline = baseline_of(day, evaluate(day, [[1], [2, 3, 4, 5]]).plans[0].duties).marked(
        {1}, set()
    )
    plans = search_for(day, Options(generations=3), None, baseline).run().plans
    assert all([1] in plan.routes for plan in plans)


def test_a_run_keeps_its_visits_and_goes_on(tmp_path):
    day = wholesaler()
    run = solve(day, Options(generations=3))
    save_run(run, tmp_path / "run.json")
    again = load_run(tmp_path / "run.json")
    assert (again.plans, again.notes) == (run.plans, ())
    further = solve(day, Options(generations=1), start_from=again)
    assert further.generations == 4 and further.plans[-1].cost <= run.plans[-1].cost + 1e-6
