from playwright.sync_api import expect

from benchmarks.browser import Dashboard
from sample_data.generate import planar
from tests.browser.steps import figure, says_no_limit, sees, shows_plan
from tests.support import DATA, MARKUP_NAMES, ROOT, STOP_LISTS

RANGE = "plot => plot._fullLayout.xaxis.range"


def test_the_main_job(planner):
    page = planner.page
    planner.upload("Or your own file", ROOT / "sample_data" / "mixed-100.txt")
    expect(page.frame_locator(".st-key-plan_map iframe").locator("path.stop")).to_have_count(100)
    planner.select("Algorithm", "HHEDA as published")
    planner.run(1)
    expect(page.get_by_role("tab")).to_have_count(6)
    expect(page.get_by_role("combobox", name="Stops")).to_have_value("mixed-100.txt")
    for label in ("θ, one in", "n, tries"):
        expect(planner.field(label)).to_be_in_viewport(ratio=1)
    point = planner.click_point(3)
    shows_plan(planner, point, 100)
    front, routes = (
        page.locator(f".st-key-{key}").bounding_box() for key in ("front_chart", "plan_map")
    )
    assert (
        front["x"] + front["width"] <= routes["x"]
        and max(b["y"] + b["height"] for b in (front, routes)) < 900
    )
    expect(page.locator("canvas th", has_text="Load after")).to_be_attached()
    heading_and_two_rows = 95
    assert page.get_by_test_id("stDataFrame").bounding_box()["y"] + heading_and_two_rows < 900
    expect(planner.map().locator(".arrow").first).to_be_visible()
    page.mouse.move(point["x"] + 1, point["y"])
    expect(page.locator(".hovertext")).to_contain_text("Worst lateness")

    planner.select("Vehicle", "Vehicle 2")
    sees(planner, "Vehicle 2 leaves at")
    expect(page.locator("table[role=grid]")).not_to_have_attribute("aria-rowcount", "101")
    rows = int(page.locator("table[role=grid]").get_attribute("aria-rowcount")) - 1
    expect(planner.map().locator(".numbered, .missed")).to_have_count(rows)
    planner.select("Vehicle", "All vehicles")

    page.locator(".st-key-front_chart .hheda-chart").press("ArrowRight")
    point = planner.points()[4]
    shows_plan(planner, point, 100)
    planner.go_to("Runs")
    page.reload()
    sees(planner, "Every search saves itself")
    planner.go_to("Plan")
    shows_plan(planner, point, 100)
    page.reload()
    shows_plan(planner, point, 100)

    planner.press("Another seed")
    planner.wait_for_end()
    expect(page.locator(".legendtext")).to_have_text(
        [
            "As planned: HHEDA α=0.8 θ=5 n=3, seed 2",
            "The same plans, expected with typical delays",
            "HHEDA α=0.8 θ=5 n=3, seed 1, 1 s",
        ]
    )


def test_a_small_day_is_said_to_need_no_more_time(planner):
    planner.open("?sample=lesson-15").run(1)
    sees(planner, "More time is unlikely to help")


def test_a_curve_from_a_rate_upwards(planner):
    planner.upload("Or your own file", ROOT / "sample_data" / "mixed-100.txt")
    planner.run(0.5)
    planner.unfold("Search")
    planner.fill("Curve from (% on time)", 90)
    planner.run(0.5)
    assert 2 < len(planner.points()) <= 11
    earlier = planner.page.locator(".st-key-front_chart .hheda-chart").evaluate(
        "plot => plot.data.find((trace) => trace.uid.startsWith('run')).x"
    )
    assert min(earlier) >= 90
    planner.click_point(0)
    sees(planner, "This is the shortest plan from 90% up")
    planner.page.reload()
    planner.unfold("Search")
    expect(planner.field("Curve from (% on time)")).to_have_value("90")
    planner.select("Algorithm", "HHEDA as published")
    expect(planner.field("Curve from (% on time)")).to_be_disabled()
    planner.run(0.3)
    assert planner.points()[0]["rate"] < 90


def test_twenty_clicks_of_twenty_count_during_a_run_and_the_zoom_stays(planner):
    page = planner.page
    planner.select("Stops", "Clustered, 200 stops")
    planner.select("Algorithm", "HHEDA as published")  # its front keeps changing for minutes
    planner.run(600, wait=False)
    plot, fronts = page.locator(".st-key-front_chart .hheda-chart"), set()
    page.wait_for_timeout(2000)
    # What was under the pointer as the button went down, worked out apart from the chart's code.
    page.evaluate("""() => window.addEventListener('pointerdown', (event) => {
        const plot = document.querySelector('.st-key-front_chart .hheda-chart');
        const keys = plot.data.flatMap((trace) => trace.customdata ?? []);
        const away = [...plot.querySelectorAll('.scatterlayer .point')].map((dot) => {
            const box = dot.getBoundingClientRect();
            return Math.hypot(box.x + box.width / 2 - event.x, box.y + box.height / 2 - event.y);
        });
        const isTwin = plot.data.flatMap((t) => t.customdata?.map(() => t.uid === 'twin') ?? []);
        const nearest = Math.min(...away.filter((_, i) => !isTwin[i]));
        const isBareTwin = (i) => nearest > 4.5 && away[i] < 5.5;
        window.under = keys.filter((_, i) => (isTwin[i] ? isBareTwin(i) : away[i] < nearest + 0.5));
    }, true)""")
    for click in range(20):
        points = planner.points()
        fronts.add(str(points))
        point = points[len(points) * (1 + click * 3 % 7) // 8]
        page.mouse.click(point["x"], point["y"], delay=20 * (click % 5))
        page.wait_for_function("() => window.under.some((key) => location.search.includes(key))")
    assert len(fronts) > 3

    box, whole = plot.bounding_box(), plot.evaluate(RANGE)
    page.mouse.move(box["x"] + 250, box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + 450, box["y"] + 330, steps=5)
    page.mouse.up()
    page.wait_for_timeout(500)
    zoomed, chosen = plot.evaluate(RANGE), planner.address("plan")
    page.wait_for_timeout(2000)
    planner.press("Stop")
    planner.wait_for_end()
    assert plot.evaluate(RANGE) == zoomed and zoomed[1] - zoomed[0] < (whole[1] - whole[0]) / 2
    assert planner.mark("chosen")["key"] in chosen == planner.address("plan")


def test_settings_that_are_refused_and_settings_changed_during_a_run(planner):
    planner.unfold("Search")
    planner.press("Set as in the paper")
    expect(planner.page.get_by_label("Time (s)", exact=True)).to_have_value("120")
    planner.unfold("Vehicles")
    planner.fill("Most vehicles", 2)
    planner.press("Run")
    sees(planner, "HHEDA as published has no fleet size")
    planner.select("Algorithm", "HHEDA+")
    planner.press("Run")
    sees(planner, "Impossible: the loads need at least 7 vehicles")

    planner.open()
    planner.run(600, wait=False)
    held = []  # a slow line: the number fields miss the page's first draw
    planner.page.route("**/NumberInput*.js", lambda route: held.append(route))
    planner.page.reload()
    sees(planner, "Searching: ")
    planner.tab("Vehicles")
    for route in held:
        route.continue_()
    planner.unfold("Vehicles")
    expect(planner.page.get_by_label("Capacity (kg)", exact=True)).to_have_value("900")
    planner.fill("Capacity (kg)", 950)
    sees(planner, "capacity 950 kg, on the streets of porto-alegre.osm.pbf, assuming 1.3 ×")
    sees(planner, "The day has changed")
    planner.select("Stops", "Clustered, 25 stops")
    planner.run(0.2)
    planner.go_to("Runs")
    expect(planner.page.get_by_role("button", name="Open")).to_have_count(2)


def test_a_bad_file_and_one_without_coordinates(planner, tmp_path):
    (tmp_path / "bad.txt").write_text((DATA / "tiny.txt").read_text().replace("4.5", "**x**"))
    planner.upload("Or your own file", tmp_path / "bad.txt")
    sees(planner, "Line 12: '**x**' is not a number")
    planner.upload("Or your own file", DATA / "tiny.vrpsdptw")
    sees(planner, "laid out from its distances")
    planner.run(0.2)
    shows_plan(planner, planner.click_point(0), 2)


def test_names_stay_text(planner, tmp_path):
    names = [*MARKUP_NAMES, "{% x _1 :smile: a -> b"]
    day = tmp_path / "**day** :red[x].csv"
    day.write_text(
        (STOP_LISTS / "markup.csv").read_text("utf-8")
        + f"6,{names[-1]},43.74,7.43,10,2,09:00,11:00,5\n",
        "utf-8",
    )
    planner.upload("Or your own file", day)
    expect(planner.page.locator("h3")).to_have_text("**day** :red[x]")
    says_no_limit(planner)
    planner.run(0.2)
    expect(planner.map().locator("path.route")).to_have_count(1)
    titles = set()
    for stop in planner.map().locator("path.stop").all():
        stop.dispatch_event("mouseover")
        titles.add(planner.map().locator(".leaflet-tooltip b").last.text_content())
    assert titles == {f"{name} ({number})" for number, name in enumerate(names, 1)}
    planner.tab("Vehicles")
    assert len(figure(planner, "timeline")["layout"]["yaxis"]["ticktext"]) == 8
    assert {name[:20] for name in names} <= {
        t[:20] for t in planner.page.locator(".st-key-timeline .ytick text").all_text_contents()
    }
    planner.unfold("Vehicles")
    planner.fill("Capacity", 5)
    planner.press("Run")
    alert = planner.page.get_by_test_id("stAlertContentError").inner_text().replace("\u2060", "")
    assert all(name in alert for name in names)


def test_a_crowded_day_is_drawn_on_a_canvas_with_every_miss_marked(planner, tmp_path):
    (tmp_path / "crowded.txt").write_text(planar("crowded", 1600, 0.5))
    planner.upload("Or your own file", tmp_path / "crowded.txt")
    planner.run(0.1)
    missed = round(1600 * (1 - planner.click_point(0)["rate"] / 100))
    crosses = """(missed) => {
        window.map.eachLayer((layer) => (missed -= layer instanceof hheda.Cross));
        return missed === 0;
    }"""
    assert missed > 0
    planner.map().wait_for_function(crosses, arg=missed)
    expect(planner.map().locator("path, .missed")).to_have_count(0)


def test_a_link_to_a_page_works_on_a_cold_server(visit, tmp_path):
    with Dashboard(tmp_path) as cold:
        visitor = visit(cold, "stops")
        sees(visitor, "How the columns are read")
        expect(visitor.page.get_by_test_id("stTopNavLink").filter(visible=True)).to_have_count(8)


def test_a_hover_names_what_a_click_takes_and_the_keys_cover_nothing(planner):
    planner.run(0.3)
    planner.press("Another seed")
    planner.wait_for_end()
    sees(planner, "The same plans")
    planner.mark("twin")
    page, points = planner.page, planner.points()
    for point in points[-12::3]:
        page.mouse.move(point["x"], point["y"])
        expect(page.locator(".hovertext")).to_contain_text(f"Mileage: {point['distance']:,.1f} km")
    routes, entries = (
        planner.map().locator("path.route"),
        planner.map().locator(".vehicle-key span"),
    )
    expect(entries).to_have_text([str(number + 1) for number in range(routes.count())])
    assert entries.evaluate_all(
        "all => all.map((one) => one.style.getPropertyValue('--colour'))"
    ) == (routes.evaluate_all("all => all.map((one) => one.getAttribute('stroke'))"))
    expect(planner.map().locator("base")).to_have_attribute("target", "_blank")

    page.set_viewport_size({"width": 390, "height": 844})
    page.wait_for_function("""() => {
        const box = (part) => document.querySelector(`.st-key-front_chart ${part}`)
            .getBoundingClientRect();
        const [chart, legend, plot] = [".hheda-chart", ".legend .bg", ".nsewdrag"].map(box);
        return plot.width < 390 && chart.top <= legend.top && legend.bottom <= plot.top + 1;
    }""")
