from playwright.sync_api import expect

from hheda_core.wording import percent_text
from tests.browser.steps import figure, sees, type_in_cell


def test_from_rush_hours_to_a_front_of_expected_punctuality(planner):
    page = planner.page
    planner.unfold("Traffic")
    planner.select("Rush hours", "Two peaks")
    type_in_cell(planner, 1, 2, "slow", table="traffic_table")
    sees(planner, "'slow' is no factor")
    type_in_cell(planner, 1, 2, "1,8", table="traffic_table")
    planner.run(0.3)
    as_planned = planner.address("run")
    planner.click_point(-1)
    sees(planner, "The same plans, expected with typical delays")
    sees(planner, "On 9 days of 10, at least")
    assert planner.points("twin")[-1]["rate"] < planner.points()[-1]["rate"] == 100
    expect(planner.map().locator(".risky").first).to_be_attached()

    planner.choose("Expected")
    planner.wait_for_run_after(as_planned)
    planner.wait_for_end()
    sees(planner, "The same plans, as planned")
    point = planner.click_point(-1)
    page.reload()
    rate = round(point["rate"] * 800) / 1000 / 80  # a count of 80 stops on 1,000 days
    expect(page.locator(".st-key-figures")).to_contain_text(
        f"{point['distance']:.1f} kmExpected on time{percent_text(rate)}"
    )
    planner.tab("Vehicles")
    assert figure(planner, "timeline")["layout"]["shapes"]

    planner.unfold("Traffic")
    planner.select("Delays that are assumed", "Heavy")
    sees(planner, "With heavy delays, expect")

    planner.choose("Planned")
    page.wait_for_url(lambda address: as_planned in address)
