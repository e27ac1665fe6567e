import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from hheda_core import InputError, NoPlanError, Options, load_run, read_instance, save_run, solve
from hheda_core.analysis.changes import changes_of
from hheda_core.analysis.replanning import baseline_of
from hheda_core.analysis.unserved import reasons
from hheda_core.inputs.samples import sample_named
from hheda_core.model.instance import with_customers
from hheda_core.model.plan import departures_of, price_of
from hheda_core.solvers.whole_day import search_for
from tests.support import (
    LEIPZIG,
    assert_true_front,
    hheda,
    naive,
    random_instance,
    refereed,
    rule_names,
    seeds,
)

QUICK = Options(generations=8)
BY_COST = replace(QUICK, objective="cost")


@pytest.fixture(scope="module")
def linen():
    return solve(sample_named("coventry-linen-72").instance(), BY_COST)


def baseline(run, locked=(), off_road=()):
    plan = run.plans[-1]
    whole = baseline_of(run.instance, plan.duties, departures_of(plan))
    numbers = [duty.vehicle.number for duty in plan.duties]
    return whole.marked({numbers[at] for at in locked}, {numbers[at] for at in off_road})


def named(instance, duty):
    return duty.vehicle.label, [instance.ids[stop] for stop in duty.visits], duty.reloads


@settings(max_examples=12)
@given(seeds, rule_names)
def test_the_front_is_the_best_that_holds_the_route(seed, rules):
    day, options = random_instance(seed, 6), Options(generations=30, rules=rules)
    kept, best = [5, 2], {}
    for order in itertools.permutations([1, 3, 4, 6]):
        for cuts in itertools.product([0, 1], repeat=3):
            ends = [0, *(at for at, cut in enumerate(cuts, 1) if cut), 4]
            routes = [kept, *(list(order[a:b]) for a, b in itertools.pairwise(ends))]
            distance, on_time, fits = naive(day, routes, options)
            if fits:
                best[on_time] = min(best.get(on_time, math.inf), distance)
    if not best:
        with pytest.raises(InputError):
            solve(day, options, keep=[kept])
        return
    run = solve(day, options, keep=[kept])
    assert_true_front(run)
    assert all(plan.routes[0] == kept for plan in run.plans)
    assert run.plans[-1].on_time == max(best)
    assert [p.distance for p in run.plans] == pytest.approx([best[p.on_time] for p in run.plans])


def test_a_morning(linen, tmp_path):
    before, day = linen.plans[-1], linen.instance
    cancelled = before.duties[2].visits[1]
    now = with_customers(day, [s for s in range(day.size, 0, -1) if s != cancelled])
    start = baseline(linen, locked=[0], off_road=[1])
    run = search_for(now, BY_COST, baseline=start).run()
    for plan in run.plans:
        assert plan.feasible and named(day, before.duties[0]) in [
            named(now, d) for d in plan.duties
        ]
        assert before.duties[1].vehicle not in [duty.vehicle for duty in plan.duties]
    changes = {one.vehicle: one for one in changes_of(run.problem, start, run.plans[-1])}
    locked, broken, third = (changes[duty.vehicle] for duty in before.duties[:3])
    assert (locked[1:4], broken.summary) == (("locked", "", ""), "off the road")
    assert f"Cancelled: {day.label(cancelled)}." in third.losses
    assert all(day.label(stop) in broken.losses for stop in before.duties[1].visits)

    save_run(run, tmp_path / "run.json")
    longer = solve(now, BY_COST, start_from=load_run(tmp_path / "run.json"))
    assert longer.baseline == start and price_of(longer.plans[-1]) <= price_of(run.plans[-1])
    assert all(named(now, p.duties[0]) == named(day, before.duties[0]) for p in longer.plans)


def test_the_referee_accepts_a_day_that_was_planned_again(public_data, tmp_path):
    folder = public_data / "days" / "linen"
    tables = {name: folder / f"{name}.csv" for name in ("fleet", "traffic")}
    day = read_instance(folder / "stops.csv", **tables)
    start = baseline(solve(day, BY_COST), locked=[1], off_road=[0])
    run = search_for(day, BY_COST, baseline=start).run()
    assert refereed(public_data, run, folder, "--objective", "cost", folder=tmp_path)


def test_it_starts_from_the_plan_and_vehicles_keep_their_routes(linen):
    plain = solve(read_instance(LEIPZIG, capacity=900), QUICK)
    for run in (linen, plain):
        search = search_for(run.instance, run.options, baseline=baseline(run, locked=[1]))
        assert search.progress().run.plans[0].duties == run.plans[-1].duties


def test_a_new_order_is_put_into_the_plan_that_it_starts_from():
    day = read_instance(LEIPZIG, capacity=900)
    earlier = solve(with_customers(day, range(1, 80)), QUICK)
    (seed,) = search_for(day, QUICK, baseline=baseline(earlier)).progress().run.plans
    without = [[stop for stop in route if stop != 80] for route in seed.routes]
    assert list(filter(None, without)) == earlier.plans[-1].routes and seed.on_time == 80


def test_rows_without_ids_are_told_by_their_places(tmp_path):
    rows = ["x,y", "0,0", "1,1", "2,2", "3,3"]
    (tmp_path / "a.csv").write_text("\n".join(rows))
    (tmp_path / "b.csv").write_text("\n".join(rows[:2] + rows[3:]))
    start = solve(read_instance(tmp_path / "a.csv"), QUICK, keep=[[2]]).baseline
    run = search_for(read_instance(tmp_path / "b.csv"), QUICK, baseline=start).run()
    assert run.plans[-1].routes == [[1], [2]]


def test_a_locked_route_that_cannot_be_kept(linen):
    day, duty, start = linen.instance, linen.plans[-1].duties[0], baseline(linen, locked=[0])
    without = with_customers(day, [s for s in range(1, day.size + 1) if s != duty.visits[0]])
    small = replace(day, fleet=tuple(replace(kind, capacity=(100,)) for kind in day.fleet))
    renamed = replace(day, fleet=tuple(replace(k, name=f"New {k.name}") for k in day.fleet))
    for now, said in (
        (without, f"no longer has {day.label(duty.visits[0])}"),
        (small, "over its capacity of 100 kg"),
        (renamed, "the fleet no longer has it"),
    ):
        with pytest.raises(InputError) as caught:
            search_for(now, BY_COST, baseline=start)
        assert said in str(caught.value) and duty.vehicle.label in str(caught.value)


def test_an_amended_or_cancelled_order_on_a_locked_route_is_told(linen):
    day, duty = linen.instance, linen.plans[-1].duties[0]
    gone, smaller = duty.visits[:2]
    changed = replace(day, delivery=day.delivery - (np.arange(len(day.ids)) == smaller))
    now = with_customers(changed, [s for s in range(1, day.size + 1) if s != gone])
    start = replace(baseline(linen, locked=[0]), drops_cancelled=True)
    run = search_for(now, BY_COST, baseline=start).run()
    assert named(now, run.plans[-1].duties[0])[1] == named(day, duty)[1][1:]
    change = changes_of(run.problem, start, run.plans[-1])[0]
    assert change.summary.startswith("locked, loses 1 stop") and day.label(gone) in change.losses
    assert change.amended.startswith(
        f"{day.label(smaller)}: deliver {day.delivery[smaller] - 1:g} kg"
    )


def test_with_every_stop_or_every_vehicle_locked():
    day = read_instance(LEIPZIG, capacity=900)
    plan = solve(day, QUICK).plans[-1]
    assert solve(day, QUICK, keep=plan.routes).plans == (plan,)
    with pytest.raises(NoPlanError, match="no vehicle is free"):
        solve(day, replace(QUICK, vehicles=2), keep=plan.routes[:2])
    run = solve(day, replace(QUICK, vehicles=2, allow_unserved=True), keep=plan.routes[:2])
    assert run.plans[0].routes == plan.routes[:2]
    assert all("locked" in why for why in reasons(run.problem, run.plans[0]).values())


@pytest.mark.parametrize(
    "flags", [[], ["--algorithm", "hheda"], ["--delays", "typical"], ["--from-on-time", 90]]
)
def test_keep_on_the_command_line(tmp_path, flags):
    (kept := tmp_path / "kept.csv").write_text("vehicle,stop\nAnn,2\nAnn,5\n=Bo,11")
    day = LEIPZIG, "--capacity", 900, "--generations", 4, "--keep", kept
    result = hheda("solve", *day, *flags, "--out", tmp_path / "run.json")
    assert "Ann and =Bo locked" in result.output
    for plan in load_run(tmp_path / "run.json").plans:
        routes = {duty.vehicle.name: duty.visits for duty in plan.duties}
        assert (routes["Ann"], routes["=Bo"]) == ([2, 5], [11])


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("Ann,2\nAnn,999", "Line 3: '999' is not a stop of this day"),
        ("Ann,999", "Line 2: '999' is not a stop of this day"),
        ("\n".join(f"Ann,{stop}" for stop in range(1, 30)), "Ann leaves Depot (D) with a load"),
    ],
)
def test_a_kept_route_with_a_fault(tmp_path, rows, said):
    (kept := tmp_path / "kept.csv").write_text(f"vehicle,stop\n{rows}")
    result = hheda("solve", LEIPZIG, "--capacity", 900, "--keep", kept)
    assert result.exit_code == 1 and said in result.output and "missing" not in result.output
