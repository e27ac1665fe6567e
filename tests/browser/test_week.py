from playwright.sync_api import expect

from benchmarks.browser import COMPILE_MS
from tests.browser.forked import ForkedDashboard
from tests.browser.steps import download, says_no_limit, sees, type_in_cell, uploads
from tests.support import ROOT

NAME = "**Joe** <b>$x$</b> :red[a]"


def test_a_morning(planner, tmp_path):
    sees(planner, "at most 1 h late")
    planner.unfold("Vehicles")
    planner.fill("Most lateness (min)", "")
    planner.run(0.3)
    planner.click_point(0)
    planner.press("Cap at 30 min")
    planner.wait_for_end()
    sees(planner, "at most 30 min late")
    planner.tab("Re-plan")
    for group, vehicle in (("locked", 1), ("locked", 2), ("off_road", 3)):
        planner.page.locator(f"[class*=st-key-{group}_]").get_by_text(f"Vehicle {vehicle}").click()
        planner.settle()
    planner.go_to("Stops")
    type_in_cell(planner, 1, 2, NAME)
    planner.press("Plan this day")
    planner.page.reload()
    sees(planner, "Vehicle 1 and Vehicle 2 locked, Vehicle 3 off the road")
    earlier = planner.address("run")
    planner.button("Plan the rest again").dblclick()
    planner.wait_for_run_after(earlier)
    planner.wait_for_end()
    planner.tab("Re-plan")
    changes = planner.page.locator(".st-key-changes tbody tr td:nth-child(2)")
    for row, text in enumerate(("locked", "locked", "off the road")):
        expect(changes.nth(row)).to_have_text(text)
    planner.tab("Hand over")
    sheets = download(planner, "Driver sheets (.html)", tmp_path).read_text("utf-8")
    assert sheets.count("has not changed") >= 2 and "<bdi>Vehicle 3</bdi>" not in sheets


def test_the_managers_question_and_a_server_that_is_killed(visit, tmp_path):
    week = (ROOT / "sample_data" / "coventry-linen-week.csv").read_text("utf-8")
    (file := tmp_path / "week.csv").write_text(week.replace(" Hotel,", f" {NAME},"), "utf-8")
    data = tmp_path / "data"
    with ForkedDashboard(data) as server:
        manager = visit(server)
        uploads(manager, "Or your own file", file)
        manager.select("Day, of 5", "Wed 13")
        manager.press("Plan from there alone")
        manager.press("Any vehicle will do")
        sees(manager, "Wednesday 13 January 2027: 50 stops")
        says_no_limit(manager)
        manager.fill("Time (s)", 0.2)
        manager.press("Run all 5 days")
        manager.page.get_by_text("5 days, 290 stops").wait_for(timeout=COMPILE_MS)
        sees(manager, "95% on time as planned takes")
        sees(manager, "By this search and 3 shorter, independent ones, 95% comes to")
        expect(manager.page.get_by_test_id("stSidebar").get_by_text("α")).to_have_count(0)
        manager.page.locator(".st-key-period_chart .js-plotly-plot").press("End")
        sees(manager, "The plans at 100%")
        manager.press("Price wider windows")
        manager.page.get_by_text("Savings cannot be added together").wait_for(timeout=COMPILE_MS)
        assert not manager.page.locator("[data-testid=stTable] :is(b, strong, .katex)").count()
        assert "Wider window" in download(manager, "Report to print (.html)", tmp_path).read_text()
        whole = manager.page.url.removeprefix(f"{server.url}/")
        manager.unfold("Vehicles")
        manager.fill("Most vehicles", 30)
        sees(manager, "since this report was made: most vehicles, from no limit to 30")
        manager.fill("Time (s)", 4)
        manager.press("Run all 5 days")
        sees(manager, "1 day, 68 stops")
        cut_short = manager.page.url.removeprefix(f"{server.url}/")
    with ForkedDashboard(data) as server:
        sees(manager.open(cut_short), "These days have no run, and are not counted")
        sees(manager, "missing days")
        sees(manager.open(whole), "Savings cannot be added together")
        manager.press("Open")
        sees(manager, "100% (68 of 68)")
