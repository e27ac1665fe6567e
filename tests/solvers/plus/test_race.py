"""The long episodes of a fleet's search, and its first plan on a large day."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.firm_days import invent
from hheda_core import Options, solve
from hheda_core.kernels.front import levels
from hheda_core.kernels.scoring import Scorer, front_for
from hheda_core.model.delays import TYPICAL
from hheda_core.solvers.giving_way import _SideSearch
from hheda_core.solvers.plus.fleet import lookups
from hheda_core.solvers.plus.fleet.race import next_in_race
from hheda_core.solvers.plus.schedule import Episode
from hheda_core.solvers.plus.search import prepare


def after_first_plan(day, **options):
    task = Options(**options).task(day)
    search = prepare(task)(front_for(task.problem), 0)
    search.run_generation()
    return search


@pytest.mark.parametrize("first_price", [0.5, 200])
def test_an_episode_finds_the_price_of_its_goal(first_price):
    search = after_first_plan(invent("pharmacy", 60))
    chain, leg = search.deep, search.setup.scales.near_leg
    episode = Episode(0, first_price, leg, leg / 4, 2e7, goal=54)
    search.begin(chain, episode, search.front.tours[levels(search.front)[-1]])
    search.anneal(chain, 1e7)
    on_time = [search.anneal(chain, 1e5) and chain.solution.totals[0].on_time for _ in range(50)]
    assert np.mean(on_time) == pytest.approx(54, abs=2)


@pytest.mark.parametrize(("done", "is_at_top"), [(0.1, True), (0.9, False)])
def test_a_run_with_one_start_begins_at_the_top_and_ends_at_the_cheap_end(done, is_at_top):
    search = after_first_plan(invent("pharmacy", 200))
    search.budget.share_done, top = lambda: done, levels(search.front)[-1]
    goals = [next_in_race(search.schedule).goal or top for _ in range(20)]
    assert min(goals) >= top if is_at_top else max(goals) <= top - 8


def test_every_price_on_the_front_is_that_of_its_plan():
    """Recombination adds up its children's prices, and does not drive them."""
    search = after_first_plan(invent("pharmacy", 60))
    for _ in range(12):
        search.run_generation()
    front, scorer = search.front, Scorer(search.task.problem)
    plans = [scorer.plan_of_tour(front.tours[level]) for level in levels(front)]
    assert [plan.on_time for plan in plans] == levels(front).tolist() and len(plans) > 3
    assert [plan.cost for plan in plans] == pytest.approx(front.price[levels(front)].tolist())
    assert all(plan.feasible for plan in plans)


@pytest.mark.slow
@pytest.mark.parametrize("delays", [None, TYPICAL])
def test_a_large_day_with_every_rule_has_a_compact_plan_at_once(delays, monkeypatch):
    day, options = invent("every rule", 1500, periods=2), Options(generations=1, delays=delays)
    plan = solve(day, options).plans[0]
    monkeypatch.setattr(lookups, "_patches", lambda _, near: np.zeros(len(near)))
    assert plan.feasible and not plan.unserved
    assert plan.distance < 0.9 * solve(day, options).plans[0].distance


def test_a_side_search_with_delays_has_a_top_level_on_a_day_of_many_stops():
    options = Options(generations=2, delays=TYPICAL)
    task = options.task(invent("brewery", 220))
    problem = replace(task.problem, rules=replace(task.problem.rules, max_late=None))
    first = next(_SideSearch(options, task, prepare).tops(problem, [], 0.5))
    assert first.feasible and first.cost < math.inf
