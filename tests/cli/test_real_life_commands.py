"""The commands with rush hours and delays."""

import json
import re

import openpyxl
import pandas as pd
import pytest

from hheda_core import load_run
from hheda_core.wording import percent_text
from tests.support import DATA, LEIPZIG, ROOT, hheda

TIGHT = ROOT / "sample_data" / "clustered-25.txt"
RUSH = DATA / "fleet_day" / "traffic.csv"


def test_an_old_run_is_replayed_and_without_spreads_gives_its_planned_figures(tmp_path):
    old, out = DATA / "format-1" / "estimate.json", tmp_path / "replay.csv"
    printed = hheda("replay", old).stdout
    assert "Assumed, not measured" in printed and "on 9 days of 10, every stop" in printed
    assert hheda("replay", old, "--delays", "0,0,0", "--out", out).exit_code == 0
    table = pd.read_csv(out)
    by_plan = table.groupby("plan")
    planned = [plan.on_time for plan in load_run(old).plans]
    assert by_plan.on_time_chance.sum().tolist() == planned
    assert by_plan.expected_on_time.first().tolist() == planned
    assert table.arrival_from.equals(table.arrival) and table.arrival_until.equals(table.arrival)


def test_own_plans_are_replayed_too():
    assert "Yours: today.csv" in hheda("replay", DATA / "format-2" / "run.json").stdout


def test_with_delays_a_service_level_means_the_expected_rate(tmp_path):
    run_file, book = tmp_path / "run.json", tmp_path / "plan.xlsx"
    day = [LEIPZIG, "--capacity", 900, "--traffic", RUSH, "--delays", "heavy"]
    printed = hheda("solve", *day, "--generations", 4, "--out", run_file).stdout
    assert "rush hours of up to × 1.5" in printed and "allowing for heavy delays" in printed
    assert re.search(r"^ *Mileage +Expected on time +Planned on time", printed, re.M)
    plans = load_run(run_file).plans
    plan = next(p for p in plans if float(percent_text(p.expected_on_time / 80)[:-1]) >= 90)
    assert plan != next(plan for plan in plans if plan.on_time_rate >= 0.9)
    rate = percent_text(plan.expected_on_time / 80)
    assert (
        f"expected on time {rate}"
        in hheda("export", run_file, "--on-time", 90, "--out", book).stdout
    )
    facts = dict(row[:2] for row in openpyxl.load_workbook(book)["Summary"].values)
    assert facts["Expected on-time rate"] == pytest.approx(plan.expected_on_time / 80)
    assert "No plan is 100% expected on time" in hheda("replay", run_file, "--on-time", 100).stderr
    assert f"{plan.distance:.1f} km" in hheda("evaluate", LEIPZIG, book, *day[1:]).stdout


def test_every_export_shows_the_same_stops_at_risk(tmp_path):
    run_file = tmp_path / "run.json"
    hheda("solve", LEIPZIG, "--capacity", 900, "--generations", 4, "--out", run_file)
    for kind in ("csv", "xlsx", "geojson", "html"):
        printed = hheda("export", run_file, "--out", tmp_path / f"plan.{kind}").stdout
    table = pd.read_csv(tmp_path / "plan.csv")
    risky = table.query("status == 'on time' and on_time_chance < 0.9").id.tolist()
    assert len(risky) > 1 and f"{len(risky)} stops are at risk" in printed
    sheet = pd.read_excel(tmp_path / "plan.xlsx", "Timetable")
    points = pd.DataFrame(
        point["properties"]
        for point in json.loads((tmp_path / "plan.geojson").read_bytes())["features"]
    )
    for rows in (table, sheet, points):
        assert rows.query("risk == 'at risk'").id.astype(int).tolist() == risky
    assert (tmp_path / "plan.html").read_text("utf-8").count("<b>at risk") == len(risky)
    assert (table.served_from >= table.opens).all() and (table.arrival_from < table.opens).any()


@pytest.mark.parametrize("delays", ["0.25", "25,25,10", "usual", "nan,0,0", "0.1,-0.1,0"])
def test_bad_delays_are_a_bad_flag(delays):
    result = hheda("solve", TIGHT, "--delays", delays)
    assert result.exit_code == 2 and "light, typical, heavy" in result.stderr
