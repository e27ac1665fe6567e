"""A search from some on-time rate upwards."""

import pytest

from hheda_core import InputError, Options, load_run, solve
from hheda_core.analysis.decision import price_sentence
from hheda_core.model.plan import rate_of
from tests.support import ROOT, brute_force_front, hheda, make_instance, random_instance

SAMPLE = ROOT / "sample_data" / "random-50.txt"


@pytest.mark.parametrize("rules", ["planner", "paper"])
@pytest.mark.parametrize("percent", [50, 66.7, 100])
@pytest.mark.parametrize("seed", [2, 3, 4])
def test_it_finds_that_part_of_the_exact_front(seed, percent, rules):
    day, options = random_instance(seed, 6), Options(rules=rules, generations=25)
    exact = brute_force_front(day, options)
    wanted = {level: way for level, way in exact.items() if level >= 6 * percent / 100}
    run = solve(day, Options(rules=rules, generations=25, from_on_time=percent))
    found = {plan.on_time: plan.distance for plan in run.plans}
    assert found == pytest.approx(wanted or {max(exact): exact[max(exact)]})


@pytest.mark.parametrize(
    "terms", [{"objective": "cost", "cost_per_km": 1}, {"delays": (0.1, 0.1, 0.1)}]
)
def test_it_holds_for_cost_and_for_expected_punctuality(terms):
    day = random_instance(2, 30)
    whole, part = (solve(day, Options(generations=4, from_on_time=p, **terms)) for p in (0, 90))
    assert rate_of(whole.plans[0]) < 0.9 <= rate_of(part.plans[0]) < rate_of(part.plans[-1])


def test_the_command_saves_it_and_the_price_is_against_its_own_first_plan(tmp_path):
    out = tmp_path / "run.json"
    result = hheda("solve", SAMPLE, "--from-on-time", "90%", "--generations", 4, "--out", out)
    run = load_run(out)
    assert "from 90%" in result.stdout and not result.stderr.count("Warning")
    assert (run.options.from_on_time, run.plans[0].on_time) == (90, 45)
    sentence = price_sentence(run.instance, run.plans, run.plans[-1], 90)
    assert "more than the shortest plan from 90% up" in sentence
    assert "For 95%, give 95" in hheda("replay", out, "--on-time", 0.95).stderr
    assert "from 0 to 100" in hheda("replay", out, "--on-time", "most").stderr
    top = price_sentence(run.instance, run.plans[-1:], run.plans[-1], 100)
    assert top.startswith("This is the shortest plan with every stop on time")
    for percent, is_told in ((80, True), (90, False)):
        exported = hheda("export", out, "--on-time", percent, "--out", out.with_suffix(".csv"))
        assert exported.exit_code == 0 and ("from 90% on time up" in exported.stderr) == is_told


def test_a_label_names_alpha_only_where_it_acts():
    assert Options(theta=1).label == "HHEDA+ θ=1 n=3"
    assert (
        "α=0.8" in Options(theta=2).label and "α=0.8" in Options(algorithm="hheda", theta=1).label
    )


def test_a_rate_out_of_reach_gives_the_nearest_plan_and_says_so():
    flags = "--rules", "paper", "--from-on-time", 100, "--generations", 1
    result = hheda("solve", SAMPLE, *flags)
    assert result.exit_code == 0 and "No plan found is 100% on time" in result.stderr
    day = make_instance([(0, 0), (3, 0), (4, 0)], closes=[99, 9, 1])
    (plan,) = solve(day, Options(generations=2, from_on_time=95)).plans
    assert price_sentence(day, [plan], plan, 95).startswith("This is the most punctual plan found")


@pytest.mark.parametrize("percent", [-1, 101, float("nan")])
def test_a_rate_out_of_range_is_refused(percent):
    with pytest.raises(InputError, match="from 0 to 100"):
        Options(from_on_time=percent)


def test_a_share_is_not_taken_for_a_percentage():
    with pytest.raises(InputError, match="For 95%, give 95"):
        Options(from_on_time=0.95)


def test_the_published_algorithm_refuses_it():
    with pytest.raises(InputError, match="always searches the whole curve"):
        Options(algorithm="hheda", from_on_time=95)
