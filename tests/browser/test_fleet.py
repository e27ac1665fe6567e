from playwright.sync_api import expect

from tests.browser.steps import download, figure, sees, type_in_cell


def axis(visitor, key="front_chart"):
    return figure(visitor, key)["layout"]["yaxis"]["title"]["text"]


def test_from_mileage_to_cost_and_back(planner):
    planner.run(0.3)
    by_mileage = planner.address("run")
    planner.choose("Cost")
    sees(planner, "This curve is still of mileage. Give your rates")
    planner.fill("Per vehicle", 60)
    planner.field("Per hour").fill("24")
    planner.button("Show the curve of cost").dblclick()
    planner.page.wait_for_url(lambda address: by_mileage not in address)
    planner.wait_for_end()
    assert axis(planner) == "Cost"
    traces = {trace["uid"] for trace in figure(planner, "front_chart")["data"]}
    assert traces - {"twin", "across"} == {"front", "chosen"}
    point = planner.click_point(-1)
    planner.page.reload()
    expect(planner.page.locator(".st-key-figures")).to_contain_text(f"{point['distance']:,.2f}")
    planner.unfold("Costs")
    expect(planner.field("Per hour")).to_have_value("24")

    planner.choose("Mileage")
    planner.page.wait_for_url(lambda address: by_mileage in address)
    planner.go_to("Runs")
    ticks = planner.page.get_by_test_id("stCheckbox")
    expect(ticks).to_have_count(2)
    for tick in ticks.all():
        tick.locator("label").click()
        planner.settle()
    assert (axis(planner, "overlay"), axis(planner, "overlay_by_cost")) == ("Mileage (km)", "Cost")


def test_a_fleet_too_small_ends_in_a_plan_that_names_who_is_left_out(planner, tmp_path):
    planner.fill("Time (s)", 0.3)
    planner.go_to("Fleet")
    planner.press("List my vehicles")
    type_in_cell(planner, 0, 1, "few", table="fleet_table")
    sees(planner, "Fleet, row 1, column 'Count'")
    type_in_cell(planner, 0, 1, "3", table="fleet_table")
    assert "Van,3,900" in download(planner, "This fleet (.csv)", tmp_path).read_text("utf-8")
    planner.press("Plan this day")
    planner.press("Run")
    sees(planner, "Impossible")
    planner.press("Plan with stops left out")
    planner.wait_for_end()
    sees(planner, "This plan leaves out")
    sees(planner, "Not delivered: ")
    planner.select("Vehicle", "Van 3")
    sees(planner, "Van 3 leaves at")
    planner.page.get_by_text("Which stops, and why").click()
    sees(planner, "no room left")
