import re

from playwright.sync_api import expect

from tests.browser.forked import ForkedDashboard
from tests.browser.steps import sees


def test_visitors_queue_and_are_kept_apart(visit, tmp_path):
    two_cores = {"HHEDA_CORES": "2"}
    with ForkedDashboard(tmp_path, ["--shared", "--max-seconds", "500"], two_cores) as server:
        first, second = visit(server), visit(server)
        first.run(500, wait=False)
        second.fill("Time (s)", 0.5)
        second.press("Run")
        sees(second, "place 1 in the queue")
        first.press("Stop")
        second.wait_for_end()
        summary = second.page.get_by_text("Click a point").inner_text().replace("\u2060", "")
        assert float(re.search(r"after ([\d.]+) s", summary)[1]) >= 0.5

        link = first.address("run")
        second.open(f"?run={link}")
        sees(second, "somebody else's run")
        expect(second.page.get_by_role("button", name="Keep searching").first).to_be_disabled()
        for visitor in (first, second):
            visitor.open("runs")
            expect(visitor.page.get_by_role("button", name="Open")).to_have_count(1)
            expect(visitor.page.locator(f".st-key-run_{link}")).to_have_count(int(visitor is first))
        second.open("?run=../../secret")
        sees(second, "This link is not complete")
