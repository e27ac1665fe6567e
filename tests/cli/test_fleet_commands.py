"""The commands with rates, fleets and too few vehicles."""

import json
import re

import pandas as pd
import pytest

from hheda_core import InputError, Options, load_run, read_instance
from hheda_core.experiments.design import Experiment, Result
from hheda_core.experiments.results import trial_table
from tests.support import ROOT, STOP_LISTS, hheda

SMALL = ROOT / "sample_data" / "clustered-25.txt"
CLEAN = STOP_LISTS / "clean.csv"
BY_COST = ["--objective", "cost", "--cost-per-vehicle", 60, "--cost-per-km", 2]


def in_full(result, figure):
    return float(re.search(rf"In full:.* {figure} ([\d.]*\d)", result.stdout)[1])


def test_solve_export_and_evaluate_by_cost(tmp_path):
    run_file, plan_file = tmp_path / "run.json", tmp_path / "plan.xlsx"
    day = [SMALL, *BY_COST, "--cost-per-hour", 30]
    printed = hheda("solve", *day, "--generations", 3, "--out", run_file).stdout
    assert "by cost at 60 a vehicle, 2 a unit of distance and 30 an hour" in printed
    assert re.search(
        r"^ *Cost +On time +Mileage +Vehicles +Duties +Paid time +Waiting", printed, re.M
    )
    plan = next(plan for plan in load_run(run_file).plans if plan.on_time_rate >= 0.8)
    assert plan.cost == pytest.approx(60 * plan.vehicles + 2 * plan.distance + plan.paid_time / 2)
    assert hheda("export", run_file, "--on-time", 80, "--out", plan_file).exit_code == 0
    assert in_full(hheda("evaluate", SMALL, plan_file, *day[1:]), "cost") == round(plan.cost, 4)


def test_too_few_vehicles_end_in_a_plan(tmp_path):
    run_file, plan_file = tmp_path / "run.json", tmp_path / "plan.csv"
    day = ["--capacity", 25, "--vehicles", 1]
    refused = hheda("solve", CLEAN, *day, "--generations", 2)
    assert refused.exit_code == 1 and "add --allow-unserved." in refused.stderr
    day.append("--allow-unserved")
    printed = hheda("solve", CLEAN, *day, "--generations", 2, "--out", run_file).stdout
    run = load_run(run_file)
    named = re.findall(r"^  (.*\)): \w.*\.$", printed.split("\nLeft out")[1], re.M)
    assert named == [run.instance.label(stop) for stop in run.plans[-1].unserved] != []
    assert named[0] in hheda("export", run_file, "--out", plan_file).stdout
    assert "add --allow-unserved" in hheda("evaluate", CLEAN, plan_file, *day[:-1]).stderr
    assert in_full(hheda("evaluate", CLEAN, plan_file, *day), "mileage") == round(
        run.plans[-1].distance, 4
    )


@pytest.mark.parametrize(
    ("name", "figure", "published"),
    [
        ("X110-HD", "cost", 1_585_934.1),
        ("X115-HVRP", "cost", 1_941_256.0),
        ("PR03", "mileage", 3304.13),
        ("PR04", "mileage", 4427.25),
        ("PR11A", "mileage", 6655.55),
    ],
)
def test_published_fleet_plans(public_data, name, figure, published):
    day = public_data / "fleets" / f"{name}.vrp"
    result = hheda("evaluate", day, day.with_suffix(".sol"))
    assert result.exit_code == 0, result.stderr
    assert in_full(result, figure) == pytest.approx(
        published, abs=0.05 if figure == "cost" else 0.01
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", SMALL, "--objective", "cost"], "needs rates"),
        (["compare", SMALL, "--objective", "cost"], "needs rates"),
        (
            ["tune", SMALL, *BY_COST, "--algorithm", "hheda"],
            "know cost as the objective. Use HHEDA+",
        ),
        (["compare", SMALL, *BY_COST, "--algorithms", "hheda-plus,hheda-v1"], "V1 does not know"),
    ],
)
def test_what_cannot_work_is_refused_before_any_work(arguments, message):
    result = hheda(*arguments)
    assert result.exit_code == 1 and message in result.stderr and "trial" not in result.stderr


@pytest.mark.slow
def test_experiments_by_cost(tmp_path):
    out, run_file = tmp_path / "trials.csv", tmp_path / "run.json"
    common = [SMALL, *BY_COST, "--generations", 1]
    result = hheda("compare", *common, "--seeds", 1, "--workers", 1, "--out", out)
    assert result.stderr.count("does not know cost") == 3 and "rules, by cost" in result.stdout
    hheda("solve", *common, "--out", run_file)
    dearest = json.loads(run_file.read_bytes())["plans"][-1]["cost"]
    assert pd.read_csv(out).reference_cost.tolist() == [pytest.approx(1.1 * dearest)]


def test_an_experiment_has_one_objective_and_says_what_does_not_act():
    day, by_cost = read_instance(SMALL), {"objective": "cost", "cost_per_km": 1}
    with pytest.raises(InputError, match="one objective"):
        Experiment((day,), (Options(), Options(**by_cost)), 1)

    def caveat(**setting):
        return Experiment((day,), (Options(**setting), Options(**setting, alpha=0.5)), 1).caveat

    assert "α does not act" in caveat(theta=1)
    assert caveat(**by_cost) == caveat(theta=1, algorithm="hheda") == ""


def test_leaving_out_more_stops_is_no_merit():
    settings = Options(allow_unserved=True), Options(allow_unserved=True, repeats=1)
    experiment = Experiment((read_instance(SMALL),), settings, 1)
    table = trial_table(experiment, {0: Result([(20, 90)], 1, 3), 1: Result([(20, 100)], 1, 2)})
    assert table.n_n.tolist() == [0, 1]
