from playwright.sync_api import expect

from tests.browser.forked import ForkedDashboard
from tests.browser.steps import sees, type_in_cell
from tests.support import STOP_LISTS


def test_an_edited_list_that_was_never_run_is_there_after_a_restart(visit, tmp_path):
    data = tmp_path / "data"
    with ForkedDashboard(data) as server:
        planner = visit(server, "stops")
        planner.upload("Or your own file", STOP_LISTS / "clean.csv")
        type_in_cell(planner, 0, 2, "Yard")
        planner.press("Undo")
        expect(planner.button("Undo")).to_be_disabled()
        planner.press("Redo")
    with ForkedDashboard(data):
        planner.open().press("Go on with clean.csv")
        planner.go_to("Stops")
        depot = planner.page.locator('input[role=combobox][aria-label="The depot"]')
        expect(depot).to_have_value("Line 2: Yard")
        planner.press("Delete this list")
        planner.press("Delete for good")
        sees(planner, "Stops of porto-alegre-80")
    assert not list(data.glob("days/own/*.json"))
