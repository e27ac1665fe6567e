from hheda_core import read_setup
from tests.browser.steps import download, sees
from tests.support import STOP_LISTS


def test_a_capacity_typed_just_before_the_tap_is_planned_with_and_remembered(
    dashboard, visit, tmp_path
):
    planner = visit(dashboard, "?seconds=0.2", touch=True)
    planner.upload("Or your own file", STOP_LISTS / "clean.csv")
    planner.page.locator('input[aria-label^="A vehicle carries"]').fill("250")
    planner.button("Plan by mileage").tap()
    planner.wait_for_run_after("")
    sees(planner, "capacity 250")
    planner.go_to("Set-up")
    planner.fill("Name", "**Yard**")
    set_up = read_setup(download(planner, "Download", tmp_path))
    assert (set_up.capacities[0].amount, set_up.depot.name) == (250, "**Yard**")
