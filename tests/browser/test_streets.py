from playwright.sync_api import expect

from tests.browser.forked import ForkedDashboard
from tests.browser.steps import says_no_limit, sees
from tests.geofabrik import geofabrik
from tests.support import ROOT

SAMPLES = ROOT / "sample_data"


def follows_the_streets(visitor):
    """No route has 30 stops, so one with 40 bends is more than straight lines."""
    bends = "route.getAttribute('d').split('L').length"
    routes = "[...document.querySelectorAll('.route')]"
    visitor.map().wait_for_function(f"{routes}.some(route => {bends} > 40)")


def test_one_press_and_a_consent_put_a_plan_on_real_streets(has_osrm, browser, visit, tmp_path):
    with (
        geofabrik((SAMPLES / "porto-alegre.osm.pbf").read_bytes()) as mock,
        ForkedDashboard(tmp_path / "data", environment={"HHEDA_MAP_INDEX": mock.index}) as server,
    ):
        planner = visit(server, "?seconds=0.3")
        planner.press("Run")
        planner.wait_for_end()
        follows_the_streets(planner)
        expect(planner.page.locator(".st-key-estimates")).to_have_count(0)

        planner.select("Stops", "Sample: Leipzig, 80 stops")
        planner.upload("Or your own file", SAMPLES / "porto-alegre-80.csv")
        says_no_limit(planner)
        planner.run(0.3)
        on_estimates = planner.address("run")
        planner.button("Get the map for these stops").dblclick()
        sees(planner, "is Sul *(Brasil)*: 0.9 MB")
        planner.press("Not now")
        planner.page.set_viewport_size({"width": 800, "height": 400})
        planner.page.locator(".st-key-estimates").evaluate("(row) => row.scrollIntoView()")
        planner.press("Get the map for these stops")
        expect(planner.page.locator(".st-key-notice_offer")).to_be_in_viewport()
        assert not any(line.startswith("GET /south") for line in mock.asked)
        mock.going_on.clear()
        planner.press("Download 0.9 MB")
        sees(planner, "Downloading Sul")
        mock.going_on.set()
        planner.wait_for_run_after(on_estimates)
        planner.wait_for_end()
        sees(planner, "on the streets of south-america-brazil-sul.osm.pbf")
        follows_the_streets(planner)
