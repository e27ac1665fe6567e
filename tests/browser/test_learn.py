import pytest
from playwright.sync_api import expect

from benchmarks.browser import COMPILE_MS
from tests.browser.steps import sees

PARTS = ("1 The problem", "2 First plans", "3 Learning", "4 Sampling", "5 The moves", "6 A race")
FITS = """() => {
    const main = document.querySelector('[data-testid=stMain]');
    const plots = [...main.querySelectorAll('.hheda-chart')];
    const titles = [...main.querySelectorAll('.board-title')];
    return main.scrollHeight <= main.clientHeight && plots.length
        && plots.every((plot) => plot._fullLayout?.height > 140)
        && titles.every((title) => title.scrollWidth <= title.clientWidth);
}"""


def projector(visit, dashboard, path, scheme="light"):
    teacher = visit(dashboard, path)
    teacher.page.emulate_media(color_scheme=scheme)
    teacher.page.set_viewport_size({"width": 1280, "height": 720})
    return teacher


def shows_part(teacher, number):
    teacher.page.locator(f".hheda-board[data-name^='{number}']").wait_for(timeout=COMPILE_MS)
    teacher.page.wait_for_function(FITS)


@pytest.mark.parametrize(("scheme", "rules"), [("light", "paper"), ("dark", "planner")])
def test_each_part_fits_a_projector(dashboard, visit, scheme, rules):
    teacher = projector(visit, dashboard, f"learn?learn_rules={rules}", scheme)
    for number, part in enumerate(PARTS, 1):
        teacher.choose(part)
        shows_part(teacher, number)
    teacher.page.go_back()
    shows_part(teacher, 5)
    teacher.select("Move", "9. Swap two")
    sees(teacher, "so it replaces the plan")
    teacher.choose("A loss")
    sees(teacher, "so the plan stays")


def test_the_address_keeps_the_part_and_both_settings(dashboard, visit):
    teacher = projector(visit, dashboard, "learn")
    teacher.fill("θ, one in", 0)
    sees(teacher, "θ, one in is 0")
    teacher.fill("θ, one in", 2)
    teacher.choose("A second setting, side by side")
    teacher.fill("Second n", 7)
    teacher.page.wait_for_url(lambda address: "learn_other_repeats=7" in address)
    teacher.page.reload()
    shows_part(teacher, 3)
    headings = ["α = 0.8, θ = 2, n = 3", "α = 0.3, θ = 5, n = 7"]
    expect(teacher.page.locator(".board-heading")).to_have_text(headings)


def test_play_shows_every_generation_without_a_word_to_the_server(dashboard, visit):
    teacher = projector(visit, dashboard, "learn")
    page, sent = teacher.page, []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    teacher.open("learn?learn_part=3")
    shows_part(teacher, 3)
    step = page.locator(".board-step")
    page.get_by_role("slider", name="Step").fill("29")
    step.evaluate(
        "(step) => (window.seen = [], new MutationObserver(() => seen.push(step.textContent))"
        ".observe(step, { childList: true }))"
    )
    teacher.settle()
    before = len(sent)
    (play := page.locator(".board-player button")).dblclick()
    expect(step).to_have_text("Generation 40")
    expect(play).to_have_text("Play")
    assert page.evaluate("seen") == [f"Generation {number}" for number in range(31, 41)]
    assert len(sent) == before > 0
    title = page.locator("[data-name=binding] .board-title")
    remembered = title.inner_text()
    page.get_by_role("slider", name="α, memory").press("Home")
    expect(title).not_to_have_text(remembered)
    expect(step).to_have_text("Generation 40")
