import numpy as np
from playwright.sync_api import expect

from benchmarks.browser import free_port
from hheda_core import read_instance
from tests.browser.forked import ForkedDashboard
from tests.browser.steps import download, says_no_limit, sees, shows_plan, type_in_cell, uploads
from tests.support import FILES, STOP_LISTS


def test_from_semicolons_through_a_corrected_cell_to_a_clicked_plan(planner, tmp_path):
    planner.upload("Or your own file", STOP_LISTS / "semicolons.csv")
    sees(planner, "Café du Port")
    planner.press("Use this reading")
    planner.go_to("Stops")
    type_in_cell(planner, 1, 5, "a lot")
    sees(planner, "Line 5, column 'Delivery (kg)': 'a lot' is not a number")
    planner.press("Plan this day")
    sees(planner, "cannot be planned until")
    expect(planner.page.locator("canvas tbody tr").first).to_contain_text("⚠\ufe0f a lot")
    type_in_cell(planner, 0, 5, "77,5")
    sees(planner, "with no faults")
    planner.page.reload()
    sees(planner, "Stops of semicolons")
    edited = read_instance(download(planner, "This list (.csv)", tmp_path))
    assert (edited.delivery.tolist(), edited.load_unit) == ([0, 77.5, 40, 0, 35, 18, 2.5], "kg")
    planner.press("Plan this day")
    says_no_limit(planner)
    planner.run(0.3)
    shows_plan(planner, planner.click_point(-1), 6)
    expect(planner.page.locator("canvas td", has_text="77.5").first).to_be_attached()


def test_headings_in_another_language_and_a_new_depot(planner, tmp_path):
    (tmp_path / "day.csv").write_text("όνομα,πλάτος,μήκος\nΑ,43.73,7.41\nΒ,43.74,7.42\n", "utf-8")
    planner.upload("Or your own file", tmp_path / "day.csv")
    for heading, field in (("όνομα", "Name"), ("πλάτος", "Latitude"), ("μήκος", "Longitude")):
        planner.select(heading, field)
    planner.press("Use this reading")
    planner.go_to("Stops")
    planner.press("Add a depot")
    sees(planner, "the stop has no latitude")
    type_in_cell(planner, 0, 2, "43.72")
    type_in_cell(planner, 0, 3, "7.40")
    expect(planner.map("stops_map").locator("path.stop")).to_have_count(2)
    planner.select("The depot", "Line 3")
    assert read_instance(download(planner, "This list (.csv)", tmp_path)).names == (
        "Β",
        "Depot",
        "Α",
    )


def test_routes_follow_the_streets(visit, osrm_url, tmp_path):
    clean, random = read_instance(STOP_LISTS / "clean.csv"), np.random.default_rng(0)
    points = clean.coordinates[random.integers(0, 7, 111)] + random.normal(0, 0.0003, (111, 2))
    (tmp_path / "monaco.csv").write_text(
        "lon,lat\n" + "\n".join(f"{x:.6f},{y:.6f}" for x, y in points)
    )
    with ForkedDashboard(tmp_path, ["--osrm", osrm_url]) as server:
        planner = visit(server, "?sample=leipzig-80")
        sees(planner, "off the road server's map")
        planner.upload("Or your own file", tmp_path / "monaco.csv")
        planner.select("Or it is one of the rows", "Line 2:")
        sees(planner, "110 stops, no capacity limit, distances and times from the road server")
        planner.run(0.3)
        planner.map().locator("path.route").first.wait_for()
        corners = """() => {
            let count = 0;
            window.map.eachLayer((layer) => (count += layer.getLatLngs?.().length ?? 0));
            return count;
        }"""
        assert planner.map().evaluate(corners) > 200  # straight legs have about 115


def test_a_dead_road_server_offers_estimates(visit, tmp_path):
    with ForkedDashboard(
        tmp_path, environment={"HHEDA_OSRM_URL": f"http://127.0.0.1:{free_port()}"}
    ) as server:
        planner = visit(server, "?sample=leipzig-80")
        sees(planner, "The road server did not answer")
        planner.press("Use estimates instead")
        sees(planner, "distances and times are estimates")


def test_a_road_table_is_mended_where_it_was_given(planner, tmp_path):
    (tmp_path / "bad.csv").write_text((FILES / "km.csv").read_text().replace("2.8", "far"))
    planner.upload("Or your own file", STOP_LISTS / "clean.csv")
    planner.unfold("Roads")
    planner.upload("Road distances", tmp_path / "bad.csv")
    sidebar = planner.page.get_by_test_id("stSidebar")
    expect(sidebar).to_contain_text("Line 4, column '14': 'far' is not a number")
    expect(planner.page.get_by_text("Mend it on the Stops page")).to_have_count(0)
    planner.upload("Road distances", FILES / "km.csv")
    expect(sidebar).to_contain_text("Distances alone need a speed")
    planner.fill("Estimated speed (km/h)", 20)
    sees(planner, "distances from your road table, driven at 20 km/h")
    planner.page.reload()
    sees(planner, "driven at 20 km/h")
    planner.go_to("Stops")
    planner.select("Move a stop", "Line 3")
    planner.go_to("Plan")
    sees(planner, "driven at 20 km/h")


def test_a_faulty_column_far_to_the_right_is_typed_down(planner, tmp_path):
    rows = [f"{n},Stop {n},a,b,c,43.7{n},7.41,{load}" for n, load in enumerate("0??4")]
    (tmp_path / "day.csv").write_text("\n".join(["id,name,p,q,r,lat,lon,delivery", *rows]))
    uploads(planner, "Or your own file", tmp_path / "day.csv")
    planner.choose("Mend it on the Stops page")
    type_in_cell(planner, 0, 2, "22")
    planner.page.mouse.move(5, 5)
    planner.page.keyboard.type("33\n0\nfew\n")  # no pause; the rows go on with the depot
    sees(planner, "'few' is not a number")
    planner.page.keyboard.press("ArrowUp")
    planner.page.keyboard.type("445\n")
    mended = read_instance(download(planner, "This list (.csv)", tmp_path / "out"))
    assert mended.delivery.tolist() == [0, 22, 33, 445]
