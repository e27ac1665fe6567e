import io
import re
from dataclasses import replace

import pypdf
import pytest

from hheda_core import Options, evaluate, export_plan, solve
from hheda_core.inputs.samples import sample_named
from hheda_core.model.instance import with_customers
from hheda_core.report.contents import Report
from hheda_core.report.document import write_report
from hheda_core.report.period import Period
from hheda_core.report.pricing import price_customers


@pytest.fixture(scope="module")
def day():
    return sample_named("coventry-linen-week").instance()


def printed(browser, path):
    context = browser.new_context(offline=True)
    page, asked = context.new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.set_content(path.read_text("utf-8"))
    pages = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    context.close()
    assert asked == [] and all(round(float(one.mediabox.height)) in (842, 843) for one in pages)
    return pages


def words(page):
    return " ".join(page.extract_text().split())


@pytest.mark.parametrize("note", ["", "Ring twice at the side gate, and ask for the night porter."])
def test_a_duty_of_25_stops_fits_a_page(browser, day, tmp_path, note):
    columns = dict(day.other_columns)
    columns["notes"] = tuple(f"{text} {note}".strip() for text in columns["notes"])
    rows = [*range(51), day.places[1]]
    carried = tuple((name, tuple(cells[row] for row in rows)) for name, cells in columns.items())
    half = replace(with_customers(day, range(1, 51)), other_columns=carried)
    half = replace(half, fleet=(replace(half.fleet[0], rest=(30, 600, 960)),))
    routes = [[*range(first, first + 9), 0, *range(first + 9, first + 25)] for first in (1, 26)]
    run = evaluate(half, routes)
    export_plan(run, run.plans[0], tmp_path / "sheets.html")
    pages = printed(browser, tmp_path / "sheets.html")
    assert len(pages) == 2
    for number, (page, route) in enumerate(zip(pages, routes, strict=True), 1):
        text, links = words(page), [a.get_object()["/A"]["/URI"] for a in page["/Annots"]]
        assert f"Van {number}" in text and "Monday 11 January 2027" in text
        assert re.search(r"Break \d\d:\d\d", text) and "for stops 10 to 25" in text
        assert f"load {half.delivery[route[10:]].sum():.0f} kg" in text
        for stop, link in zip(filter(None, route), links, strict=True):
            lon, lat = half.coordinates[stop]
            assert link.endswith(f"destination={lat:.6f}%2C{lon:.6f}")
            for cell in (f"{lat:.5f},{lon:.5f}", *(cells[stop] for _, cells in carried)):
                assert cell.replace(" ", "") in text.replace(" ", "")


def test_a_report_fits_two_pages(browser, day, tmp_path):
    period = Period([solve(day, Options(generations=4, objective="cost"))] * 2)
    prices = price_customers(period, 90, 120, lambda search, _: search.run())
    (tmp_path / "r.html").write_bytes(write_report(Report("Linen", period, 90, prices=prices)))
    pages = printed(browser, tmp_path / "r.html")
    text = " ".join(map(words, pages))
    assert len(pages) <= 2 and "The plans behind" not in text
    for part in ("Service levels", "The dearest customers", "250 working days", "Search: HHEDA+"):
        assert part in text
