"""What the page shows is what the plan was made with, and nothing is lost: each kind once."""

import re

import pytest
from playwright.sync_api import expect

from hheda_core import Options, evaluate, read_instance, solve
from hheda_core.storage.ids import new_id
from hheda_core.storage.runs import RunStore
from tests.browser.forked import ForkedDashboard
from tests.browser.steps import download, figure, says_no_limit, sees, shows_plan, type_in_cell
from tests.support import LEIPZIG, STOP_LISTS

RANGE = "plot => plot._fullLayout.xaxis.range"
PRESS_PLAN_ON_SIGHT = """new MutationObserver((_, watcher) => {
    const link = document.querySelector('[data-testid=stTopNavLink]');
    if (link) watcher.disconnect(), link.click();
}).observe(document, { childList: true, subtree: true })"""


@pytest.fixture(scope="module")
def run():
    return solve(read_instance(LEIPZIG, capacity=900), Options(generations=6))


def stored(data, run):
    RunStore(data / "runs").save(run_id := new_id(), run, "")
    return f"?run={run_id}"


def shows(planner, plan):
    shows_plan(planner, {"distance": plan.distance, "rate": 100 * plan.on_time_rate}, 80)
    planner.page.wait_for_url(lambda _: planner.address("plan") == f"{plan.on_time}-{plan.key}")


def type_and_tap(visitor, label, value, target):
    """With no pause in which the server could hear of the value first."""
    target.scroll_into_view_if_needed()
    visitor.field(label).fill(str(value))
    box = target.bounding_box()
    visitor.page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    visitor.settle()


def test_a_value_that_is_typed_counts_for_the_next_tap(dashboard, visit, run):
    planner = visit(dashboard, stored(dashboard.data, run), touch=True, size=(1440, 1200))
    planner.click_point(0)
    planner.tab("Re-plan")
    routes = [[stop for stop in route if stop != 1] for route in run.plans[0].routes]
    routes[0].insert(3, 1)
    type_and_tap(planner, "At position", 4, planner.button("Move"))
    shows(planner, evaluate(run.instance, routes).plans[0])

    planner.unfold("Vehicles")
    planner.tab("Hand over")
    planner.page.on("download", lambda file: handed.append(file.suggested_filename))
    handed = []
    type_and_tap(planner, "Most vehicles", 1, planner.button("Driver sheets (.html)"))
    expect(planner.button("Driver sheets (.html)")).to_be_disabled()
    planner.fill("Most vehicles", 20)
    assert handed == []

    planner.fill("Time (s)", 0.3)
    type_and_tap(planner, "Capacity (kg)", 1234, planner.button("Run"))
    planner.wait_for_end()
    assert RunStore(dashboard.data / "runs").load(planner.address("run")).instance.capacity == 1234
    type_and_tap(planner, "θ, one in", 0, planner.button("Run"))
    expect(planner.page.get_by_text("θ, one in is 0. Give a number from 1 to 100")).to_have_count(2)

    tune = planner.page.get_by_test_id("stTopNavLink").filter(has_text="Tune").first
    type_and_tap(planner, "θ, one in", 7, tune)
    planner.page.wait_for_url(lambda _: planner.address("theta") == "7")
    type_and_tap(planner, "θ", "2, 3, 4", planner.button("Start"))
    sees(planner, "of 60 trials")
    planner.press("Stop")

    planner.go_to("Stops")
    type_in_cell(planner, 1, 5, "6000", enter=False)
    with planner.page.expect_download() as waiting:
        planner.button("This list (.csv)").tap()
    assert read_instance(waiting.value.path()).delivery[1] == 6000
    type_in_cell(planner, 1, 5, "5000", enter=False)
    planner.button("Plan this day").click()
    sees(planner, "What does punctuality cost")
    planner.press("Run")
    sees(planner, "5000 kg")


def test_plans_that_break_new_limits_are_not_on_offer(dashboard, visit, run):
    planner = visit(dashboard, stored(dashboard.data, run))
    planner.click_point(0)
    planner.unfold("Vehicles")
    planner.fill("Most lateness (min)", 30)
    late = [plan for plan in run.plans if plan.worst_lateness > 30]
    sees(planner, f"rules out {len(late)} of its {len(run.plans)} plans")
    assert [point["key"] for point in planner.points("out")] == [plan.key for plan in late]
    planner.tab("Hand over")
    expect(planner.button("Workbook (.xlsx)")).to_be_disabled()
    planner.fill("Time (s)", 0.5)
    planner.press("Keep searching")
    sees(planner, "at most 30 min late.")
    planner.wait_for_end()
    assert planner.points("out") == []

    planner.press("Another seed")
    sees(planner, re.compile("seed 2"))
    planner.wait_for_end()
    meeting = next(point for point in planner.points() if point["rate"] >= 95)
    shows_plan(planner, meeting, 80)
    planner.click_point(0)
    planner.press("Back to 95%")
    shows_plan(planner, meeting, 80)


def test_a_replaced_road_table_is_the_one_in_use(planner, tmp_path):
    day = read_instance(STOP_LISTS / "clean.csv")
    for name, leg in (("near", 1), ("far", 100), ("times", 2)):
        rows = [[start, *(leg * (start != end) for end in day.ids)] for start in day.ids]
        lines = (",".join(map(str, row)) for row in (["", *day.ids], *rows))
        (tmp_path / f"{name}.csv").write_text("\n".join(lines))
    planner.upload("Or your own file", STOP_LISTS / "clean.csv")
    planner.unfold("Roads")
    planner.upload("Road distances", tmp_path / "near.csv")
    planner.upload("Travel times", tmp_path / "times.csv")
    planner.go_to("Stops")
    planner.go_to("Plan")  # Roads stays open, since the distances alone were a fault
    planner.upload("Road distances", tmp_path / "far.csv")
    planner.choose("m")
    planner.page.reload()
    planner.unfold("Roads")
    sees(planner, "In use: far.csv")
    says_no_limit(planner)
    planner.run(0.2)
    assert planner.points()[0]["distance"] == pytest.approx(0.7)


def test_refresh_back_and_forward(dashboard, visit, run):
    planner = visit(dashboard, stored(dashboard.data, run))
    page, first, second = planner.page, run.plans[3], run.plans[-2]
    planner.click_point(3)
    planner.tab("Compare")
    planner.press("Pin this plan")
    planner.click_point(-2)
    planner.tab("Choose")
    planner.fill("Per late stop", 0.35)
    planner.fill("n, tries", 9)
    planner.unfold("Vehicles")
    planner.fill("Most vehicles", 20)

    def has_the_rates(plan):
        shows(planner, plan)
        expect(planner.field("Per late stop")).to_have_value("0.35")  # so its tab is still open

    def has_the_set_up(plan):
        has_the_rates(plan)
        for label, value in (("n, tries", "9"), ("Most vehicles", "20")):
            expect(planner.field(label)).to_have_value(value)
        assert planner.mark("pinned")["key"] == first.key

    page.go_back()
    has_the_set_up(first)
    page.reload()
    planner.tab("Choose")
    planner.unfold("Vehicles")
    has_the_set_up(first)
    page.go_forward()
    has_the_set_up(second)
    planner.go_to("Runs")
    page.go_back()
    has_the_rates(second)
    page.go_back()
    shows(planner, first)

    planner.go_to("Runs")
    page.add_init_script(PRESS_PLAN_ON_SIGHT)
    page.reload()
    shows(planner, first)


def test_own_plans_keep_their_vehicles_and_addresses_over_a_restart(visit, tmp_path, run):
    data, file = tmp_path / "data", tmp_path / "today.csv"
    names = ["3", "1", "2", *map(str, range(11, 16))]
    rows = [f"{names[(stop - 1) // 10]},{stop}" for stop in range(1, 81)]
    with ForkedDashboard(data) as server:
        planner = visit(server, stored(data, run), size=(1280, 720))
        planner.tab("Compare")
        file.write_text("\n".join(["vehicle,stop", *rows[1:]]))
        planner.page.get_by_text("A table of vehicle").scroll_into_view_if_needed()
        planner.upload("A table of vehicle", file)
        expect(planner.page.get_by_text("today.csv cannot be used")).to_be_in_viewport()
        file.write_text("\n".join(["vehicle,stop", *rows]))
        planner.upload("A table of vehicle", file)
        sees(planner, "Your plan.")
        planner.page.wait_for_url(re.compile(planner.mark("your")["key"]))
        link, tab = planner.page.url, planner.page.evaluate("hhedaAddress.tab")
    with ForkedDashboard(data) as server:
        # The tab that stayed open comes back by itself.
        planner.page.locator("[data-test-connection-state=CONNECTED]").wait_for()
        planner.page.wait_for_function(
            "tab => hhedaAddress.tab !== tab && !hhedaAddress.asked", arg=tab
        )
        planner.settle()
        planner.page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
        planner.click_point(0)
        own = planner.mark("your")
        planner.page.mouse.click(own["x"], own["y"])
        planner.page.wait_for_url(link)
        planner.tab("Hand over")
        sheet = download(planner, "Timetable (.csv)", tmp_path).read_text("utf-8-sig")
        assert [line.split(",")[0] for line in sheet.splitlines()[1::10]] == names
        assert planner.page.url == link
        planner.page.reload()
        sees(planner, "Your plan.")
        planner.page.goto(re.sub(r"(plan=\d+-)\w+", r"\g<1>0123456789", link))
        sees(planner, "The plan at this address is not saved")


def test_quick_hands_on_a_busy_server(dashboard, visit, run):
    earlier = solve(run.instance, Options(algorithm="hheda", generations=2))
    stored(dashboard.data, earlier)
    planner = visit(dashboard, stored(dashboard.data, run))
    page, plot = planner.page, planner.page.locator(".st-key-front_chart .hheda-chart")
    busy = visit(dashboard, "?sample=clustered-200")
    busy.run(600, wait=False)
    planner.click_point(1)
    for _ in range(8):
        page.keyboard.press("ArrowRight", delay=40)
    shows(planner, run.plans[9])
    busy.press("Stop")
    sees(busy, "Stopped early")
    shows(planner, run.plans[9])

    (line,) = (trace for trace in figure(planner, "front_chart")["data"] if "run" in trace["uid"])
    above = """(plot, point) => {
        const { yaxis } = plot._fullLayout, y = yaxis.p2l(yaxis.l2p(point.distance) - 20);
        return Plotly.restyle(plot, { x: [[point.rate - 3, point.rate + 3]], y: [[y, y]] }, 0);
    }"""
    for _ in range(2):  # move the earlier front to just above a plan; the first time rescales
        plot.evaluate(above, planner.points()[3])
    point = planner.points()[3]
    page.mouse.click(point["x"], point["y"] - 20)
    planner.settle()
    shows(planner, run.plans[9])

    page.mouse.move(point["x"], point["y"] - 150)
    page.mouse.down()
    page.mouse.move(point["x"] + 60, point["y"] - 100, steps=5)
    page.mouse.up()
    page.wait_for_timeout(300)
    assert plot.evaluate(RANGE)[1] < 90
    planner.fill("Time (s)", 600)
    planner.button("Run").dblclick(delay=60)
    sees(planner, "Searching: ")
    page.wait_for_timeout(1500)
    sees(planner, "Searching: ")
    assert plot.evaluate(RANGE)[1] > 100
    assert line in figure(planner, "front_chart")["data"]
    planner.press("Stop")
    planner.wait_for_end()
    assert len(RunStore(dashboard.data / "runs").list("")[0]) == 4


def test_the_sidebar_stays_where_it_is_scrolled_just_after_a_section_unfolds(planner):
    page, sidebar = planner.page, planner.page.get_by_test_id("stSidebarContent")
    section = page.locator(".st-key-line_Traffic details")
    planner.unfold("Traffic")  # the first time, loading the table would outlast an animation
    section.locator("canvas").first.wait_for()
    section.locator("summary").click()
    expect(section).not_to_have_attribute("open", "")

    section.locator("summary").click()
    scrolled = "(sidebar) => { sidebar.scrollTo(0, 200); return sidebar.scrollTop > 199; }"
    page.wait_for_function(scrolled, arg=sidebar.element_handle())  # in the first frame with room
    page.wait_for_timeout(1000)
    assert sidebar.evaluate("(sidebar) => sidebar.scrollTop") == 200

    section.locator("summary").click()
    assert section.get_by_test_id("stExpanderDetails").is_hidden()
