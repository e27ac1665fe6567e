from playwright.sync_api import expect

from tests.browser.steps import download, sees
from tests.support import WHOLESALER


def test_a_monday_its_call_its_re_plan_and_its_tuesday(planner, tmp_path):
    page = planner.page
    planner.upload("Or your own file", WHOLESALER / "orders.csv")
    planner.go_to("Fleet")
    planner.upload("Upload a fleet", WHOLESALER / "fleet.csv")
    planner.press("Plan this day")
    planner.run(0.5)
    sees(planner, "144 stops at 105 doors")
    planner.tab("Hand over")
    sheet = download(planner, "Loading list (.html)", tmp_path).read_text("utf-8")
    assert "the last stop goes in first" in sheet

    planner.tab("Re-plan")
    planner.fill("Time now", "5:15")
    planner.choose("A new order")
    planner.select("Customer", "Care home 102 (1001), 08:00–14:00")
    planner.fill("Delivery (kg)", 5)
    planner.fill("Delivery (cages)", 0.5)
    page.locator("[class*=st-key-offer_] button").last.dblclick()
    sees(planner, "Booked: Care home 102 (phone 1)")
    sees(planner, "New: Care home 102 (phone 1)")
    sees(planner, "no vehicle leaving before 05:15")

    planner.upload("Or your own file", WHOLESALER / "tuesday.csv")
    page.get_by_role("button", name="Run with the drivers of orders").dblclick()
    sees(planner, "of 84 regular customers change")
    expect(page.get_by_text("Keeping the")).to_be_visible()
    planner.tab("Vehicles")
    page.get_by_role("button", name="Try days of at most").click()
    sees(planner, "late, days of at most")
