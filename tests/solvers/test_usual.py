"""Usual drivers, the time of a re-plan, and key accounts."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given

from hheda_core import InputError, NoPlanError, Options, export_plan, load_run, save_run, solve
from hheda_core.analysis.forecast import forecast_of
from hheda_core.analysis.replanning import Remainder, baseline_of
from hheda_core.analysis.usual import FIRMNESS
from hheda_core.inputs.stops.shifts import time_of_day
from hheda_core.kernels.fleet.data import fleet_data
from hheda_core.model.baseline import Baseline
from hheda_core.model.delays import TYPICAL
from hheda_core.model.fleet import VehicleType
from hheda_core.model.plan import departures_of, price_of
from hheda_core.solvers.whole_day import search_for
from hheda_core.views.drivers import drivers_text
from tests.drivers import walk
from tests.fleets import best_timed, random_day
from tests.support import WHOLESALER, hheda, make_instance, seeds, wholesaler

QUICK = Options(generations=25)


@pytest.fixture(scope="module")
def monday(tmp_path_factory):
    run, path = solve(wholesaler(), QUICK), tmp_path_factory.mktemp("monday") / "plan.csv"
    export_plan(run, run.plans[-1], path)
    return run, path


def drivers(instance, plan):
    return {instance.names[s]: duty.vehicle.label for duty in plan.duties for s in duty.visits}


def changed(before, after):
    return [name for name in before.keys() & after.keys() if before[name] != after[name]]


@pytest.mark.parametrize("has_fleet", [True, False])
def test_tuesday_keeps_mondays_drivers_and_says_so(monday, has_fleet, tmp_path):
    first, path = monday
    if not has_fleet:
        first = solve(replace(wholesaler(), fleet=(), capacity=2600), QUICK)
        export_plan(first, first.plans[-1], path := tmp_path / "plan.xlsx")
    day = wholesaler("tuesday", usual=path)
    day = day if has_fleet else replace(day, fleet=(), capacity=2600)
    run, before = solve(day, QUICK), drivers(first.instance, first.plans[-1])
    count = len(changed(before, drivers(day, plan := run.plans[-1])))
    loose = solve(day, replace(QUICK, keep_drivers="no"))
    assert count <= 84 / 4 and count < len(changed(before, drivers(day, loose.plans[-1])))
    assert drivers_text(run, plan).startswith(f"{count} of 84 regular customers change")
    assert "Keeping" in drivers_text(run, plan) and "Keeping" not in drivers_text(loose, plan)
    save_run(run, path := tmp_path / "run.json")
    again = load_run(path)
    assert (again.plans, again.without_usual, again.notes) == (run.plans, run.without_usual, ())


def test_an_earlier_plan_is_matched_by_customer_and_not_by_order(monday, tmp_path):
    table = pd.read_csv(monday[1], dtype=str).query("event == 'stop'")
    expected = dict(zip(table["name"], table["vehicle"], strict=True))
    table["id"] = table["id"].to_numpy()[::-1]
    for columns in (["vehicle", "id", "name"], ["vehicle", "name"]):
        table[columns].to_csv(path := tmp_path / "plan.csv", index=False)
        day = wholesaler(usual=path)
        assert day.usual_vehicle[1:] == tuple(map(expected.get, day.names[1:]))
    table.assign(name=table["name"] + " elsewhere").to_csv(path, index=False)
    with pytest.raises(InputError, match="None of that plan's customers"):
        wholesaler(usual=path)
    save_run(monday[0], path)
    with pytest.raises(InputError, match="holds many plans"):
        wholesaler(usual=path)


@pytest.mark.slow
@example(18112097)
@given(seeds)
def test_the_most_punctual_plan_has_the_least_price_and_surcharge(seed):
    day, options = random_day(seed, 3, ["shortcuts", "reload"], generations=30)
    fleet = options.problem(day).fleet
    vehicles = list(map(fleet.vehicle, range(1, fleet.count + 1)))
    usual = np.random.default_rng(seed).choice([one.name for one in vehicles], len(day.ids))
    day = replace(day, usual_vehicle=usual)
    problem = options.problem(day)
    wish = Remainder(problem, Baseline(())).usual(FIRMNESS["firmly"])
    each, best = fleet_data(replace(problem, usual=wish)).surcharges.max(), (1, math.inf)
    for given_to in itertools.product(vehicles, repeat=3):
        level, total = 0, each * sum(one.name != usual[s] for s, one in enumerate(given_to, 1))
        for vehicle in set(given_to):
            stops = [s for s, one in enumerate(given_to, 1) if one == vehicle]
            kind = day.fleet[fleet.row_of(vehicle.number)]
            ways = (best_timed(day, options, kind, o, ()) for o in itertools.permutations(stops))
            way = min(((-w.on_time, w.price(options)) for w in ways if w), default=(99, 0))
            level, total = level + way[0], total + way[1]
        best = min(best, (level, total))
    if best[0] <= 0:
        top = solve(day, options).plans[-1]
        others = sum(d.vehicle.name != usual[s] for d in top.duties for s in d.visits)
        assert (-top.on_time, price_of(top) + each * others) == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("has_fleet", [True, False])
def test_one_changed_window_moves_only_a_handful(has_fleet):
    day = wholesaler() if has_fleet else replace(wholesaler(), fleet=(), capacity=2600)
    plan = solve(day, QUICK).plans[-1]
    opens, closes = day.opens.copy(), day.closes.copy()
    opens[27], closes[27] = 420, 480
    baseline = baseline_of(day, plan.duties, departures_of(plan))
    run = search_for(replace(day, opens=opens, closes=closes), QUICK, None, baseline).run()
    assert run.plans[-1].on_time == 144
    assert len(changed(drivers(day, plan), drivers(day, run.plans[-1]))) <= 8


@given(seeds)
def test_only_a_locked_vehicle_leaves_before_now(seed):
    day, options = random_day(seed, 6, generations=2, allow_unserved=True)
    try:
        plan = solve(day, options).plans[-1]
        locked = plan.duties[: seed % 2]
        baseline = baseline_of(day, plan.duties, departures_of(plan))
        baseline = replace(baseline.marked({d.vehicle.number for d in locked}, set()), now=35)
        run = search_for(day, options, None, baseline).run()
    except NoPlanError:
        return
    assert run.plans
    for new in run.plans:
        for duty, time in zip(new.duties, departures_of(new), strict=True):
            kind = day.fleet[run.problem.fleet.row_of(duty.vehicle.number)]
            assert time == departures_of(plan)[0] if duty in locked else time.leaves >= 35
            assert walk(day, options, kind, duty.visits, duty.reloads, *time).fits


@pytest.mark.parametrize("flags", [["--fleet", WHOLESALER / "fleet.csv"], ["--capacity", 2600]])
def test_now_on_the_command_line(flags, tmp_path):
    (kept := tmp_path / "kept.csv").write_text("vehicle,stop\nVan 1,1018")
    answers = ["--answer", "needs_without_fleet=ok", "--ignore", "delivery (cages)"]
    answers += ["--ignore", "pickup (cages)"]
    day = [WHOLESALER / "orders.csv", *flags, *answers * ("--capacity" in flags)]
    more = ["--generations", 3, "--keep", kept, "--out", out := tmp_path / "run.json"]
    printed = hheda("solve", *day, *more, "--now", "6:30")
    assert "Van 1 locked, no other vehicle leaving before 06:30" in printed.stdout, printed.stderr
    for plan in load_run(out).plans:
        pairs = zip(plan.duties, departures_of(plan), strict=True)
        assert [duty.vehicle.name for duty, time in pairs if time.leaves < 390] == ["Van 1"]
    assert "is no time of day" in hheda("solve", *day, *more, "--now", "soon").stderr
    late = hheda("solve", *day, *more, "--now", "17:55").stderr
    assert "Impossible" in late and "Only a locked vehicle leaves before 17:55" in late


def test_now_in_the_small_hours_of_a_night_shift():
    night = make_instance(
        [(0, 0), (1, 1)], clock=True, fleet=(VehicleType(shift_start=1320, shift_end=1800),)
    )
    assert [time_of_day(night, text) for text in ("21:00", "23:00", "2 am")] == [1260, 1380, 1560]


def test_a_search_with_delays_protects_key_accounts_first():
    day, chances = wholesaler(), []
    keys = np.array([name.startswith("Hotel") for name in day.names])
    for must in (keys, ()):
        options = Options(generations=25, delays=TYPICAL, max_late=0)
        run = solve(replace(day, must_be_on_time=must), options)
        etas = forecast_of(run.problem, run.plans[len(run.plans) // 2]).etas
        chances.append(np.mean([1 - etas[stop].chance for stop in np.flatnonzero(keys)]))
    assert chances[0] < chances[1] / 2
