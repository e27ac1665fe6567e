import re

import pandas as pd
from playwright.sync_api import expect

from benchmarks.browser import COMPILE_MS
from tests.browser.steps import download, figure, sees


def test_tune(dashboard, visit, tmp_path):
    tuner = visit(dashboard, "tune")
    tuner.select("Algorithm", "HHEDA V2")
    tuner.fill("Seeds", 200)  # too many to end before a slow browser has pressed Stop
    sees(tuner, re.compile(r"800 trials, about \d+ min"))
    tuner.press("Start")
    tuner.page.locator(".st-key-spread .js-plotly-plot").wait_for(timeout=COMPILE_MS)
    tuner.press("Stop")
    sees(tuner, re.compile(r"Stopped: \d+ of 800 trials"))
    tuner.press("Resume")
    tuner.page.reload()
    sees(tuner, re.compile(r"of 800 trials.* to go"))
    tuner.press("Stop")

    tuner.fill("Seconds each", 0.1)
    tuner.fill("Seeds", 6)
    sees(tuner, re.compile(r"24 trials, about \d+ s"))
    tuner.press("Start")
    tuner.page.reload()
    expect(tuner.page.get_by_text("Finished: 24 of 24 trials")).to_be_visible(timeout=COMPILE_MS)
    sees(tuner, "Holm's correction for 8 comparisons")
    table = pd.read_csv(download(tuner, "Every trial (.csv)", tmp_path))
    expected = table.groupby("alpha").hypervolume.mean().round(9).tolist()
    assert [round(y, 9) for y in figure(tuner, "effect_alpha")["data"][0]["y"]] == expected
    tuner.select("Setting", "θ=5 α=0.5 n=1")
    tuner.press("Use on the Plan page")
    tuner.run(0.2)
    sees(tuner, "HHEDA V2 α=0.5 θ=5 n=1")


def test_learn(dashboard, visit):
    student = visit(dashboard, "learn")
    page = student.page
    expect(page.locator(".js-plotly-plot")).to_have_count(5, timeout=COMPILE_MS)
    student.choose("2 First plans")
    sees(student, "Rule 2: punctual")
    student.choose("3 Learning")
    student.button("Play").click()
    sees(student, re.compile(r"^Generation ([3-9]|\d\d)$"))
    student.button("Pause").dispatch_event("click")  # a real one waits for a calm that never comes
    page.get_by_role("slider", name="Generation").press("End")
    student.settle()
    remembered = figure(student, "generation_5")["data"][0]["z"]
    page.get_by_role("slider", name="α, memory").press("Home")
    student.settle()
    page.wait_for_timeout(1000)
    assert sum(map(sum, figure(student, "generation_5")["data"][0]["z"])) < sum(
        map(sum, remembered)
    )
    student.choose("4 Sampling")
    page.get_by_role("slider", name="Draw").press("ArrowRight")
    sees(student, "Vehicle 1 is at stop")
    assert round(sum(sum(trace["y"]) for trace in figure(student, "chances")["data"]), 6) == 100
    student.choose("5 The moves")
    student.select("Move", "9. Swap two")
    expect(page.locator(".st-key-move_effect")).to_contain_text("The move's score")
    assert figure(student, "move_Before")["data"] != figure(student, "move_After")["data"]
