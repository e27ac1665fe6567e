import json
import re
import time

import pandas as pd
import pytest
from playwright.sync_api import expect

from hheda_core import Options, evaluate, load_run, read_instance, solve
from hheda_core.storage.ids import new_id
from hheda_core.storage.runs import RunStore
from tests.browser.forked import ForkedDashboard
from tests.browser.steps import download, figure, sees, shows_plan
from tests.support import LEIPZIG


@pytest.fixture(scope="module")
def run():
    return solve(read_instance(LEIPZIG, capacity=900), Options(generations=6))


@pytest.fixture
def planner(dashboard, visit, run):
    RunStore(dashboard.data / "runs").save(run_id := new_id(), run, "")
    return visit(dashboard, f"?run={run_id}")


def shows(planner, plan):
    shows_plan(planner, {"distance": plan.distance, "rate": 100 * plan.on_time_rate}, 80)


def test_choose(planner, run):
    shows(planner, next(plan for plan in run.plans if plan.on_time >= 76))
    planner.fill("Service level (%)", 90)
    chosen = next(plan for plan in run.plans if plan.on_time >= 72)
    shows(planner, chosen)
    sees(planner, f"costs {chosen.distance - run.plans[0].distance:.1f} km")
    planner.choose("From 90% up")
    expect(planner.page.locator(".st-key-front_chart .xtick").first).to_contain_text(
        re.compile("8|9")
    )
    assert planner.click_point(0)["key"] == chosen.key
    planner.choose("From 90% up")
    planner.tab("Choose")
    planner.fill("Mileage budget (km)", 170)
    shows(planner, [plan for plan in run.plans if plan.distance <= 170][-1])
    planner.unfold("Costs")
    planner.fill("Per km", 1)
    planner.fill("Per late stop", 2)
    planner.press("Show the cheapest")
    cheapest = min(run.plans, key=lambda plan: plan.distance - 2 * plan.on_time)
    shows(planner, cheapest)
    expect(planner.page.locator(".annotation-text")).to_have_text(["cheapest"])

    planner.tab("Compare")
    planner.press("Pin this plan")
    planner.click_point(-1)
    sees(planner, f"Gain their window ({80 - cheapest.on_time})")
    sees(planner, f"+{run.plans[-1].distance - cheapest.distance:.1f} km")
    expect(planner.map("pinned_map").locator(".missed")).to_have_count(80 - cheapest.on_time)
    planner.tab("Vehicles")
    assert len(figure(planner, "timeline")["layout"]["yaxis"]["ticktext"]) == run.plans[-1].vehicles

    planner.tab("Choose")
    planner.fill("Time (s)", 1)
    planner.press(f"Run with one fewer: {run.plans[-1].vehicles - 1} vehicles")
    expect(
        planner.page.get_by_text(f"at most {run.plans[-1].vehicles - 1} vehicles")
        .or_(planner.page.get_by_text("Impossible"))
        .first
    ).to_be_visible()


def test_bring_a_plan_and_adjust_it(planner, run, tmp_path):
    routes = [list(range(first, first + 10)) for first in range(1, 81, 10)]
    file = tmp_path / "today.csv"
    rows = [f"{vehicle},{stop}" for vehicle, route in enumerate(routes, 1) for stop in route]
    file.write_text("\n".join(["vehicle,stop", *rows[1:], "8,999"]))
    planner.tab("Compare")
    planner.upload("A table of vehicle", file)
    sees(planner, "missing Zentrum Grocer (1)")
    sees(planner, "Line 81: '999'")
    file.write_text("\n".join(["vehicle,stop", *rows]))
    planner.upload("A table of vehicle", file)
    (today,) = evaluate(run.instance, routes).plans
    shows(planner, today)
    sees(planner, "The curve saves")
    assert planner.mark("your")["distance"] == pytest.approx(today.distance)

    planner.tab("Re-plan")
    planner.select("To vehicle", "Vehicle 3")
    planner.fill("At position", 4)
    planner.press("Move")
    routes[2].insert(3, routes[0].pop(0))
    shows(planner, evaluate(run.instance, routes).plans[0])
    planner.press("Undo")
    shows(planner, today)
    planner.tab("Compare")
    file.write_text("\n".join(["vehicle,stop", *(f"1,{stop}" for stop in range(1, 81))]))
    planner.upload("A table of vehicle", file)
    sees(planner, "Vehicle 1 leaves Depot (D) with a load of")


def test_hand_over(planner, run, tmp_path):
    planner.click_point(-1)
    planner.tab("Hand over")
    for label in ("Workbook (.xlsx)", "Timetable (.csv)", "VRPLIB solution (.sol)"):
        assert evaluate(run.instance, download(planner, label, tmp_path)).plans == run.plans[-1:]
    assert (
        download(planner, "Driver sheets (.html)", tmp_path).read_text("utf-8").count("<section")
        == run.plans[-1].vehicles
    )
    assert (
        len(
            json.loads(download(planner, "Map layer (.geojson)", tmp_path).read_bytes())["features"]
        )
        == 81 + run.plans[-1].vehicles
    )
    curve = pd.read_csv(download(planner, "The curve (.csv)", tmp_path))
    assert curve.planned_on_time.tolist() == [plan.on_time for plan in run.plans]


def test_keep(visit, tmp_path):
    with ForkedDashboard(tmp_path / "data") as server:
        planner = visit(server)
        planner.run(600, wait=False)
        run_id = planner.address("run")
        planner.page.wait_for_timeout(6000)
        killed_at = time.time()
    assert RunStore(tmp_path / "data" / "runs").header(run_id).summary.saved_at > killed_at - 5
    (tmp_path / "data" / "runs" / f"{'0' * 32}.json").write_text('{"format_version": 9}')
    with ForkedDashboard(tmp_path / "data") as server:
        planner = visit(server, f"?run={run_id}&plan=80")
        sees(planner, "100% (80 of 80)")
        planner.go_to("Runs")
        sees(planner, "from a newer version")
        planner.press("Rename")
        planner.fill("Name", "*Tuesday*")
        planner.page.keyboard.press("Escape")
        file = download(planner, "Download", tmp_path)
        assert load_run(file).name == "*Tuesday*"
        fields = json.loads(file.read_bytes()) | {"name": "Doctored"}
        fields["plans"][0]["distance"] = 1
        file.write_text(json.dumps(fields))
        planner.upload("Upload a run file", file)
        sees(planner, "figures for 1 plan were wrong")
        for name in ("Doctored", "*Tuesday*"):
            planner.choose(name)
        expect(planner.page.locator(".legendtext")).to_have_count(2)
        first, second = figure(planner, "overlay")["data"]
        assert first["y"] == second["y"]
        planner.press("Delete")
        planner.press("Delete for good")
        expect(planner.page.get_by_role("button", name="Open")).to_have_count(1)
        planner.press("Open")
        expect(planner.page.locator("h3")).to_have_text("*Tuesday*")
