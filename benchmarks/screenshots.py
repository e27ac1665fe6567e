"""Picture every page. The docs' pictures are `python -m benchmarks.screenshots docs/images`."""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.browser import COMPILE_MS, Dashboard, Visitor, chromium

IN_THE_DOCS = {"plan", "stops", "reading", "timeline", "delays", "replan", "report", "tune"}
IN_THE_DOCS |= {"learning"}
EXPORTED = {
    "id": "OrderNo",
    "name": "Acct Name",
    "lat": "GeoLat",
    "lon": "GeoLong",
    "delivery (kg)": "gross_wt_kg",
    "pickup (kg)": "returns_kg",
    "opens": "EarliestStartTime",
    "closes": "LatestStartTime",
    "service_minutes": "Drop Mins",
    "phone": "Tel",
}


def tour(visitor: Visitor, folder: Path, everything: bool) -> None:
    page = visitor.page

    def picture(name: str, below: bool = False) -> None:
        if everything or name in IN_THE_DOCS:
            page.mouse.move(0, 0)
            page.wait_for_timeout(1200)
            main, tabs = page.get_by_test_id("stMain"), page.get_by_role("tablist")
            main.evaluate("(main) => main.scrollTo(0, 0)")
            if below:
                box = tabs.first.bounding_box() if tabs.count() else None
                main.evaluate("(main, y) => main.scrollTo(0, y)", box["y"] - 70 if box else 9999)
            page.wait_for_timeout(300)
            page.screenshot(path=folder / f"{name}.png")

    def go_to(name: str) -> None:
        visitor.open(f"{name}?{page.url.partition('?')[2]}")

    picture("start")
    visitor.fill("Time (s)", 3)
    visitor.select("Algorithm", "HHEDA as published")
    visitor.press("Run")
    visitor.wait_for_end()
    visitor.select("Algorithm", "HHEDA+")
    visitor.press("Run")
    visitor.wait_for_end()
    picture("plan")
    visitor.tab("Vehicles")
    picture("timeline", below=True)
    for tab in ("Choose", "Compare", "Hand over"):
        visitor.tab(tab)
        if tab == "Compare":
            visitor.press("Pin this plan")
            visitor.click_point(-1)
        picture(tab.lower().replace(" ", "-"), below=True)
    visitor.tab("Vehicles")
    visitor.click_point(-20)
    visitor.select("Vehicle", "Vehicle 2")
    picture("vehicle")
    picture("vehicle-timeline", below=True)
    visitor.select("Vehicle", "All vehicles")
    as_planned = visitor.address("run")
    visitor.choose("Expected")
    visitor.wait_for_run_after(as_planned)
    visitor.wait_for_end()
    visitor.click_point(-9)
    picture("delays")
    visitor.choose("Planned")
    visitor.tab("Re-plan")
    for group, vehicle in (("locked", 1), ("locked", 2), ("off_road", 3)):
        page.locator(f"[class*=st-key-{group}_]").get_by_text(f"Vehicle {vehicle}").click()
        visitor.settle()
    visitor.press("Plan the rest again")
    visitor.wait_for_end()
    picture("replan", below=True)
    visitor.press("Unlock all, and use every vehicle")
    go_to("stops")
    picture("stops")
    go_to("runs")
    for row in range(2):
        page.get_by_test_id("stCheckbox").nth(row).locator("label").click()
        visitor.settle()
    picture("runs")
    before = page.url.partition("?")[2]
    visitor.open("report?sample=coventry-linen-week&objective=cost&seconds=5&max_late=60")
    visitor.press("Run all 5 days")
    page.get_by_text("5 days, 290 stops").wait_for(timeout=COMPILE_MS)
    page.get_by_text("By this search and").wait_for(timeout=COMPILE_MS)
    picture("report")
    visitor.open(f"tune?{before}")
    visitor.select("Algorithm", "HHEDA V2")
    visitor.fill("Seconds each", 0.5)
    visitor.press("Start")
    page.get_by_text("Finished:").wait_for(timeout=COMPILE_MS)
    picture("tune")
    picture("tune-effects", below=True)
    go_to("learn")
    parts = "The problem", "First plans", "Learning", "Sampling", "The moves", "A race"
    for number, part in enumerate(parts, 1):
        visitor.choose(f"{number} {part}")
        page.locator(f".hheda-board[data-name^='{number}']").wait_for(timeout=COMPILE_MS)
        if (slider := page.get_by_role("slider", name="Step")).is_visible():
            slider.fill("11")
        picture(part.split()[-1].lower())
    with tempfile.TemporaryDirectory() as orders:
        visitor.open().upload("Or your own file", as_exported(Path(orders, "orders.csv")))
        visitor.button("Use this reading").wait_for()
    picture("reading")


def as_exported(path: Path) -> Path:
    """The linen sample's customers under an order system's headings."""
    stops = pd.read_csv(Path(__file__).parents[1] / "sample_data" / "coventry-linen-72.csv")
    stops[stops["type"].isna()][list(EXPORTED)].rename(columns=EXPORTED).to_csv(path, index=False)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--all", action="store_true", help="not only those of the docs")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--size", nargs=2, type=int, default=[1440, 900])
    flags = parser.parse_args()
    flags.folder.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as data,
        Dashboard(Path(data)) as server,
        chromium() as browser,
    ):
        visitor = Visitor(browser, server.url, tuple(flags.size), "dark" if flags.dark else "light")
        tour(visitor.open(), flags.folder, flags.all)


if __name__ == "__main__":
    main()
