from playwright.sync_api import expect


def sees(visitor, text):
    expect(visitor.page.get_by_text(text).filter(visible=True).first).to_be_visible()


def uploads(visitor, label, path):
    """A table with new headings, which are read as suggested."""
    visitor.upload(label, path)
    visitor.press("Use this reading")


def says_no_limit(visitor):
    """To a first list's question, what a vehicle carries."""
    visitor.choose("No limit")


def shows_plan(visitor, point, customers):
    """Both the figures and the map are those of a point of the chart."""
    expect(visitor.page.locator(".st-key-figures")).to_contain_text(f"{point['distance']:,.1f}")
    expect(visitor.map().locator(".missed")).to_have_count(
        round(customers * (1 - point["rate"] / 100))
    )


def download(visitor, label, folder):
    with visitor.page.expect_download() as waiting:
        visitor.press(label)
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path


def figure(visitor, key):
    chart = visitor.page.locator(f".st-key-{key} .js-plotly-plot")
    return chart.evaluate("plot => JSON.parse(plot.drawn)")


def type_in_cell(visitor, row, column, text, enter=True, table="stop_table"):
    """The table is a canvas, so its cells are reached by keyboard. Stops begin with their line."""
    page = visitor.page
    table, corner = page.locator(f".st-key-{table} .dvn-scroller"), {"x": 55, "y": 52}
    table.hover(position=corner)  # it takes clicks only once it has seen the pointer
    page.wait_for_timeout(150)
    table.click(position=corner)
    for key in ["Control+Home", *["ArrowDown"] * row, *["ArrowRight"] * column, "Enter"]:
        page.wait_for_timeout(120)
        page.keyboard.press(key)
    page.locator("#portal textarea").fill(text)
    page.wait_for_timeout(200)
    if enter:
        page.keyboard.press("Enter")
        page.wait_for_timeout(500)
        visitor.settle()
