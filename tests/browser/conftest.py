import pytest

from benchmarks.browser import Visitor, chromium, chromium_path
from tests.browser.forked import ForkedDashboard
from tests.servers import server as stand_in

# No page lives long enough to earn back the optimising of its scripts, or much tidying up.
SHORT_LIVED = (
    *("--no-turbofan", "--no-maglev", "--no-enable-lazy-source-positions", "--no-flush-bytecode"),
    *("--min-semi-space-size=64", "--max-semi-space-size=64", "--initial-old-space-size=512"),
    "--single-threaded-gc",
)


@pytest.fixture(scope="package")
def browser():
    if not chromium_path():
        pytest.skip("Chromium is not on PATH, and HHEDA_CHROMIUM does not name it")
    with chromium(f"--js-flags={' '.join(SHORT_LIVED)}", "--process-per-site") as started:
        yield started


@pytest.fixture(scope="package")
def warm_context(browser):
    """Its idle page keeps one process alive, with the scripts that earlier tests compiled."""
    context = browser.new_context()
    with stand_in((200, {})) as (url, _):
        context.new_page().goto(url)
    return context


@pytest.fixture
def dashboard(browser, tmp_path):
    with ForkedDashboard(tmp_path / "data") as server:
        yield server


@pytest.fixture
def visit(browser, warm_context, tmp_path, request):
    """Opens pages, and in the end checks that none threw an error or asked for more than tiles."""
    visitors, errors = [], []

    def open_page(server, path="", **look):
        def note(error):
            if server.process.poll() is None:  # a map that is loading fails when its server goes
                errors.append(str(error))

        context = None if visitors or look.get("touch") else warm_context
        visitors.append(Visitor(browser, server.url, context=context, **look))
        visitors[-1].page.on("pageerror", note)
        visitors[-1].page.emulate_media(reduced_motion="reduce")  # each frame is drawn by the CPU
        return visitors[-1].open(path)

    yield open_page
    for number, visitor in enumerate(visitors):
        if request.node.has_failed:
            visitor.page.screenshot(path=tmp_path / f"last-{number}.png")
        if visitor.context is warm_context:
            visitor.page.evaluate("localStorage.clear()")
        (visitor.page if visitor.context is warm_context else visitor.context).close()
    warm_context.clear_cookies()
    assert errors == []
    for visitor in visitors:
        assert [url for url in visitor.blocked if "//tile.openstreetmap.org/" not in url] == []


@pytest.fixture
def planner(dashboard, visit):
    return visit(dashboard)
