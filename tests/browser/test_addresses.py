import numpy as np
import pytest
from playwright.sync_api import expect

from hheda_core import read_instance
from tests.browser.forked import ForkedDashboard
from tests.browser.steps import download, says_no_limit, sees, shows_plan, type_in_cell, uploads
from tests.support import HOUSES, STOP_LISTS


def puts(visitor, latitude, longitude):
    """Clicks the map there, as nearly as a pixel allows."""
    frame = visitor.map("stops_map")
    frame.locator(".leaflet-marker-icon").first.wait_for()
    visitor.page.wait_for_timeout(600)  # the map pans to the stop
    spot = frame.evaluate("at => window.map.latLngToContainerPoint(at)", [latitude, longitude])
    frame.locator(".leaflet-container").click(position=spot)
    sees(visitor, "Press Put it here")
    visitor.press("Put it here")


def test_from_addresses_alone_to_a_clicked_plan(visit, nominatim_url, tmp_path):
    addresses = [*HOUSES, "999 Rue du Gabian", "1 Rue Inconnue", "4 Rue de la Kolle"]
    rows = [
        f"Stop {n},{address},Monaco,{n},08:00,08:{20 + n}" for n, address in enumerate(addresses)
    ]
    rows[0] = f"Depot,{addresses[0]},Monaco,0,08:00,18:00"
    (day := tmp_path / "orders.csv").write_text(
        "\n".join(["name,street,town,qty,from,to", *rows]), "utf-8"
    )
    flags = ["--geocoder", nominatim_url, "--geocoder-rate", "20"]
    with ForkedDashboard(tmp_path / "data", flags) as server:
        planner = visit(server)
        uploads(planner, "Or your own file", day)
        sees(planner, "3 stops need a place")
        sees(planner, "(999 Rue du Gabian, Monaco): only the street was found")
        planner.button("Accept the guess").dblclick()
        sees(planner, "2 stops need a place")
        planner.settle()
        puts(planner, 43.731, 7.416)
        sees(planner, "1 stop needs a place")
        planner.go_to("Stops")
        type_in_cell(planner, 0, 2, "4 Rue de la Colle")
        sees(planner, "with no faults")
        placed = read_instance(download(planner, "This list (.csv)", tmp_path / "out"))
        wanted = np.array(
            [*HOUSES.values(), (43.728, 7.4135), (43.731, 7.416), HOUSES[addresses[4]]]
        )
        assert placed.coordinates[:, ::-1] == pytest.approx(wanted, abs=0.001)
        assert placed.other_columns[1] == ("town", ("Monaco",) * 8)
        planner.press("Plan this day")
        says_no_limit(planner)
        planner.run(0.3)
        shows_plan(planner, planner.click_point(-1), 7)
        tomorrow = visit(server)
        tomorrow.upload("Or your own file", day)
        sees(tomorrow, "1 stop needs a place")


def test_customers_place_the_orders_and_a_stop_is_moved(visit, tmp_path):
    (day := tmp_path / "orders.csv").write_text("customer no,address,qty\nD,,\n7,,5\n12,1 Quay,5")
    with ForkedDashboard(tmp_path / "data", ["--tiles", "/tiles/{z}/{x}/{y}.png"]) as server:
        planner = visit(server)
        expect(planner.map().locator(".leaflet-tile[src^='/tiles/']").first).to_be_attached()
        uploads(planner, "Or your own file", day)
        sees(planner, "--geocoder URL")
        uploads(planner, "Customers with coordinates", STOP_LISTS / "clean.csv")
        sees(planner, "2 stops, distances and times")
        planner.go_to("Stops")
        planner.select("Move a stop", "Line 3")
        puts(planner, 43.733, 7.415)
        moved = read_instance(download(planner, "This list (.csv)", tmp_path / "out"))
        assert moved.coordinates[1].tolist() == pytest.approx([7.415, 43.733], abs=1e-4)
        assert planner.blocked == []
