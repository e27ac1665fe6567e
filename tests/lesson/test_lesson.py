"""Each sentence that states a figure, against its picture and against a naive evaluator."""

import re
from dataclasses import replace
from functools import cache
from itertools import islice, pairwise

import numpy as np
import pytest

from hheda_core import Options, solve
from hheda_core.inputs.samples import LESSON, RACE, samples
from hheda_core.lesson import learning, moves, problem, race, sampling
from hheda_core.lesson.recording import GENERATIONS, OUTCOMES, Recording
from hheda_core.solvers.common.moves import MOVE_COUNT, WITHIN_A_ROUTE
from hheda_core.solvers.paper.search import POPULATION
from tests.support import leg, naive

DAY = samples()[LESSON].instance()
both_rules = pytest.mark.parametrize("rules", ["paper", "planner"])


@cache
def recorded(rules, **changes):
    return Recording(DAY, Options(algorithm="hheda", rules=rules, **changes))


def figures(text):
    return [
        float(n.replace(",", "")) for n in re.findall(r"-?\d[\d,]*\.?\d*", text.replace("−", "-"))
    ]


def pictures(board, name):
    return next(panel.pictures for panel in board.panels if panel.name == name)


def trace(picture, name):
    return next((one for one in picture.traces if one.get("name") == name), None)


def marked(picture, symbols=("diamond", "triangle-up")):
    signs = trace(picture, "stops")["marker"]["symbol"]
    return {stop for stop, sign in enumerate(signs) if sign in symbols}


def missed(routes, options):
    """A stop is missed where driving on to it adds nobody to the count."""
    return {
        stop
        for route in routes
        for at, stop in enumerate(route)
        if naive(DAY, [route[: at + 1]], options)[1] == naive(DAY, [route[:at]], options)[1]
    }


def check_plan(picture, plan, options):
    distance, on_time, _ = naive(DAY, list(map(list, plan.routes)), options)
    assert figures(picture.title)[-3:] == [round(distance, 1), on_time, 15]
    assert marked(picture) == missed(list(map(list, plan.routes)), options)


@both_rules
def test_the_recording_is_what_the_solver_does(rules):
    for count in (1, GENERATIONS):
        run = solve(DAY, Options(algorithm="hheda", rules=rules, generations=count))
        then = recorded(rules).generations[count - 1]
        assert (then.front, then.evaluations) == (run.plans, run.evaluations)


def test_part_1_shows_the_window_that_it_speaks_of_on_one_scale():
    board, plan = (
        problem.the_problem(recorded("planner")),
        recorded("planner").generations[-1].front[-1],
    )
    for rules in ("planner", "paper"):
        check_plan(pictures(board, rules)[0], plan, Options(rules=rules))
    stop, opens, vehicle, arrives, serves = figures(board.captions[0])
    assert DAY.opens[int(stop)] == opens > max(arrives, serves)
    waits, hurries = (pictures(board, f"clock_{rules}")[0] for rules in ("planner", "paper"))
    assert arrives in np.round(trace(waits, "Waiting")["base"])
    assert serves in np.round(trace(hurries, "Not on time")["base"])
    assert waits.layout["xaxis"] == hurries.layout["xaxis"]
    route, (start, end) = list(plan.routes[int(vehicle) - 1]), waits.layout["xaxis"]["range"]
    assert start < min(DAY.opens[route]) and max(DAY.closes[route]) < end
    for rules, clock in (("planner", waits), ("paper", hurries)):
        windows = trace(clock, "Window")
        assert np.add(windows["base"], windows["x"]).tolist() == DAY.closes[route].tolist()
        on_time = naive(DAY, [route], Options(rules=rules))[1]
        assert figures(clock.title) == [vehicle, on_time, len(route)]
    loads = pictures(board, "load")[0].traces[0]["y"]
    assert np.diff(loads).tolist() == (DAY.pickup - DAY.delivery)[route].tolist()


@both_rules
@pytest.mark.parametrize("seed", [1, 2])
def test_part_2_explains_each_miss_of_the_punctual_rule(rules, seed):
    recording = recorded(rules, seed=seed)
    board, plans = problem.first_plans(recording), recording.constructions()
    assert f"{POPULATION - 2} by rule 3" in board.text
    for panel, plan in zip(board.panels, plans, strict=True):
        check_plan(panel.pictures[0], plan, recording.options)
    misses, left = marked(board.panels[1].pictures[0]), set(range(1, 16))
    assert figures(board.captions[0])[1:] == ([len(misses), *sorted(misses)] if misses else [])
    assert ("misses nobody" in board.captions[0]) == (rules == "planner")
    for route in plans[1].routes:
        assert not misses & set(route[1:])
        if route[0] in misses:
            assert missed([[stop] for stop in left], recording.options) == left
            assert route[0] == min(left, key=lambda stop: leg(DAY, 0, stop))
        left -= set(route)


@both_rules
def test_part_3_counts_what_it_draws_and_stays_legible(rules):
    board, before = learning.learning([recorded(rules)]), set()
    for index, caption in enumerate(board.captions):
        picture = pictures(board, "population")[index]
        front, population = trace(picture, "Front"), trace(picture, "Population")
        now = set(zip(front["x"], front["y"], strict=True))
        assert figures(caption.replace("none", "0"))[:2] == [len(now), len(now - before)]
        low, high = picture.layout["yaxis"]["range"]
        assert all(low < y < high for y in population["y"] + front["y"])
        before = now
        for name in ("position", "nearness", "binding"):
            matrix, heat = (
                getattr(recorded(rules).generations[index].matrices, name),
                pictures(board, name)[index],
            )
            assert figures(heat.title) == [pytest.approx(matrix.max(), rel=0.05)]
            assert np.max(heat.traces[0]["z"]) == 100
        assert len(pictures(board, "links")[index].traces) == 2 * learning.LINKS + 1


def test_part_3_sets_two_settings_side_by_side_on_the_same_axes():
    board = learning.learning([recorded("paper"), recorded("paper", alpha=0.3, theta=1, repeats=9)])
    assert board.headings == ["α = 0.8, θ = 5, n = 3", "α = 0.3, θ = 1, n = 9"]
    left, right = board.panels[:5], board.panels[5:]
    for one, other in zip(left, right, strict=True):
        assert [p.layout for p in one.pictures] == [p.layout for p in other.pictures]
        assert one.pictures[-1].traces != other.pictures[-1].traces


@both_rules
@pytest.mark.parametrize(("generation", "example"), [(10, 0), (10, 1), (1, 0), (40, 2)])
def test_part_4_marks_what_it_names(rules, generation, example):
    recording = recorded(rules)
    board, draws = (
        sampling.sampling(recording, generation, example),
        recording.sampled(generation, 1 + example),
    )
    assert sorted(draw.drawn for draw in draws if draw.fitted) == list(range(1, 16))
    assert "all ρ" in board.captions[0] and any(not draw.fitted for draw in draws)
    steps = zip(
        draws, board.captions, pictures(board, "plan"), pictures(board, "chances"), strict=True
    )
    for draw, caption, plan, wheel in steps:
        *done, route = draw.routes
        tried = [*route, draw.drawn]
        assert marked(plan) == missed([*done, tried if draw.fitted else route], recording.options)
        assert ("which was missed" in caption) == bool(route and route[-1] in marked(plan))
        assert ("but is missed" in caption) == (draw.drawn in marked(plan))
        fits = naive(DAY, [tried], recording.options)[2]
        assert ("goes home" in caption) == (trace(plan, "refused") is not None) == (not fits)
        assert ("load would not" in caption) != naive(DAY, [tried], Options(rules="paper"))[2]
        shares = {bar["name"]: round(sum(bar["y"])) for bar in wheel.traces}
        said = re.findall(r"(half|all) ([ρτλ])", caption)
        assert shares == (
            {s: 50 if how == "half" else 100 for how, s in said} or {"all alike": 100}
        )
        assert ("λ" if "which was on time" in caption else "τ") not in shares
        chance = sum(bar["y"][bar["x"].index(str(draw.drawn))] for bar in wheel.traces)
        assert figures(caption)[-2:] == [draw.drawn, pytest.approx(chance, abs=0.06)] and chance > 0


@both_rules
@pytest.mark.parametrize("outcome", OUTCOMES)
@pytest.mark.parametrize("move", range(MOVE_COUNT))
def test_part_5_has_each_outcome_of_each_move_and_adds_it_up(rules, move, outcome):
    recording = recorded(rules)
    board, example = (
        moves.moves(recording, move + 1, outcome, 0),
        next(recording.move_examples(move, [outcome])),
    )
    assert (MOVE_COUNT, WITHIN_A_ROUTE, example.outcome) == (11, 5, outcome)
    plans = example.before, example.after
    for panel, plan in zip(board.panels, plans, strict=True):
        check_plan(panel.pictures[0], plan, recording.options)
    (old, rate, _), (new, new_rate, _) = (
        naive(DAY, list(map(list, p.routes)), recording.options) for p in plans
    )
    terms = old / new - 1, new_rate / rate - 1 if rate else 0
    longer, first, more, second, change = figures(board.captions[0])[-5:]
    old, new = (figures(panel.pictures[0].title)[-3] for panel in board.panels)
    assert (longer, more) == (round(new - old, 1), new_rate - rate)
    assert (first, second) == pytest.approx((old / new - 1, terms[1]), abs=0.00051)
    assert change == pytest.approx(first + second)
    assert ("replaces" in board.captions[0]) == (min(terms) > -1e-9) == (outcome == "gain")
    assert ("gains in neither" in board.captions[0]) == (max(terms) < 1e-9)


def redone(routes, deed):
    """The plans that a caption's sentence can mean."""
    one, _, two = (
        [int(stop) for stop in figures(part)]
        for part in re.match(r"(.*?)( with | behind | before |$)(.*)", deed).groups()
    )

    def replaced(changes):
        return sorted(filter(None, ([n for s in r for n in changes.get(s, [s])] for r in routes)))

    gone = {stop: [] for stop in one + two}
    if "reverses" in deed:
        return [replaced(gone | {one[0]: one[::-1]})]
    if "swaps" in deed:
        return [replaced(gone | {one[0]: two, two[0]: one})]
    if "puts" in deed:
        return [replaced(gone | {two[0]: two + one if "behind" in deed else one + two})]
    others = [stop for route in routes if one[0] not in route for stop in route]
    return [replaced(gone | {s: both}) for s in others for both in ([s, *one], [*one, s])]


@both_rules
@pytest.mark.parametrize("move", range(MOVE_COUNT))
def test_each_try_of_part_5_is_new_and_names_the_stops_that_moved(rules, move):
    recording, seen = recorded(rules), set()
    for number, example in enumerate(islice(recording.move_examples(move, ["trade"]), 6)):
        board = moves.moves(recording, move + 1, "trade", number)
        before, after = (list(map(list, plan.routes)) for plan in (example.before, example.after))
        deed, picture = board.captions[0].partition(". ")[0], pictures(board, "before")[0]
        assert sorted(after) in redone(before, deed)
        ringed = trace(picture, "moved")
        assert ringed["x"][0] == DAY.coordinates[int(figures(deed)[0]), 0]
        if "late" in deed:
            late, early = map(int, figures(deed))
            assert late in marked(picture, ["diamond"])
            assert (early in marked(picture, ["triangle-up"])) == (rules == "paper")
        seen.add(board.captions[0])
    assert len(seen) == 6


def test_early_and_late_stops_have_marks_of_their_own():
    recording = recorded("paper")
    plan, early, late = recording.constructions()[2], set(), set()
    for route in plan.routes:
        time = DAY.opens[0]
        for here, stop in pairwise([0, *route]):
            time += DAY.service[here] * bool(here) + leg(DAY, here, stop)[1]
            early |= {stop} if time < DAY.opens[stop] else set()
            late |= {stop} if time > DAY.closes[stop] else set()
    picture = problem.first_plans(recording).panels[2].pictures[0]
    assert early and late
    assert (marked(picture, ["triangle-up"]), marked(picture, ["diamond"])) == (early, late)


def test_part_6_reads_the_standing_off_the_chart():
    laps = {
        "hheda": [[(20, 900.0)], [(20, 800.0), (70, 1200.0)]],
        "aco": [[], [(40, 1000.0), (60, 1500.0)]],
        "hheda-plus": [[], [(50, 700.0), (90, 1100.0)]],
    }
    board = race.race(samples()[RACE].instance(), laps)
    assert board.captions[0].startswith("No front yet from ACO (after Chai et al.) and HHEDA+")
    assert board.captions[1] == (
        "All reach 60% on time. The mileage for that is 1,100 for HHEDA+, 1,200 for HHEDA and "
        "1,500 for ACO (after Chai et al.)."
    )
    assert trace(board.panels[0].pictures[1], "HHEDA")["y"] == [800, 1200]


def test_a_lap_only_ever_gains():
    lap = race.run_lap(
        samples()[RACE].instance(), replace(recorded("paper").options, algorithm="heda")
    )
    assert len(lap) == len(race.MOMENTS) and lap[-1] != lap[0]
    for earlier, later in pairwise(lap):
        assert all(
            any(k >= level and d <= distance for k, d in later) for level, distance in earlier
        )
