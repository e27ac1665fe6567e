"""A report as one HTML file that needs no network and prints on A4."""

import math
from pathlib import Path
from typing import NamedTuple

import jinja2
import numpy as np

from hheda_core import wording
from hheda_core.report.assumptions import assumptions
from hheda_core.report.contents import Report
from hheda_core.report.curve import Choice
from hheda_core.report.customers import customer_rows, nobody_text, pricing_text

WIDTH, HEIGHT = 270, 140
"""Of a chart's plot, in its own units."""
_POINTS = 120


class Chart(NamedTuple):
    title: str
    points: list[tuple[float, float]]
    across: list[tuple[float, str]]
    up: list[tuple[float, str]]
    promised: tuple[float, float]
    compared: list[tuple[float, float]]
    """None or one."""


def write_report(report: Report) -> bytes:
    source = Path(__file__).with_suffix(".html").read_text("utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    parts = assumptions, customer_rows, nobody_text, pricing_text
    template = environment.from_string(source, {part.__name__: part for part in parts})
    curve, prices = report.period.curve, report.prices
    what = "Cost" if report.period.by_cost else "Mileage"
    unit = report.period.unit
    title = f"{what} a year{f' ({unit})' * bool(unit)}"
    charts = [_chart(report, f"{title}, against stops {report.on_time_words}", 0)]
    if curve.rates[0] < 0.8 and (curve.rates >= 0.9).sum() > 1:
        charts.append(_chart(report, "The same from 90% up", 90))
    plans = {title: curve.choice(point) for title, point in report.day_levels.items()}
    if prices:
        plans["After further search, with every window as it is"] = prices.without
        for saving in filter(prices.saved, prices.savings):
            instance, stop = saving.customer.first_visit(report.period)
            plans[f"With a wider window for {instance.label(stop)}"] = saving.choice
    routes = {title: _routes(report, choice) for title, choice in plans.items()}
    page = template.render(report=report, charts=charts, width=WIDTH, height=HEIGHT, plans=routes)
    return page.encode()


def _chart(report: Report, title: str, start: float) -> Chart:
    curve = report.period.curve
    shown = sorted({*curve.sample(_POINTS, start), report.promised})
    compared = [report.compared] * (shown[0] <= report.compared != report.promised)
    shown = sorted({*shown, *compared})
    rates = 100 * curve.rates[shown]
    prices = [report.period.in_a_year(price, report.working_days) for price in curve.prices[shown]]
    across, up = _ticks(min(rates[0], 98), 100), _ticks(prices[0], prices[-1])
    x = np.interp(rates, across[[0, -1]], [0, WIDTH])
    y = np.interp(prices, up[[0, -1]], [HEIGHT, 0])
    points = list(zip(x.round(1).tolist(), y.round(1).tolist(), strict=True))
    xs = np.linspace(0, WIDTH, len(across)).round(1).tolist()
    ys = np.linspace(HEIGHT, 0, len(up)).round(1).tolist()
    return Chart(
        title,
        points,
        list(zip(xs, (f"{tick:g}%" for tick in across), strict=True)),
        list(zip(ys, (f"{round(tick, 6):,.12g}" for tick in up), strict=True)),
        points[shown.index(report.promised)],
        [points[shown.index(point)] for point in compared],
    )


def _ticks(low: float, high: float) -> np.ndarray:
    """Round numbers, from at or below the one to at or above the other."""
    span = (high - low) or abs(high) / 10 or 1.0
    size = 10.0 ** math.floor(math.log10(span / 5))
    step = next(size * times for times in (1, 2, 5, 10) if 5 * size * times >= span)
    first = math.floor(low / step)
    return step * np.arange(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)


def _routes(report: Report, choice: Choice) -> dict[str, list[str]]:
    """By day, a line for each vehicle."""
    days = {}
    for run, plan in zip(report.period.runs, choice.plans, strict=True):
        instance, lines = run.instance, []
        for vehicle, visits, reloads in plan.duties:
            stops = (
                f"{'reload, ' * (at in reloads)}{instance.ids[s]}" for at, s in enumerate(visits)
            )
            lines.append(f"{vehicle.label}: {', '.join(stops)}")
        day = wording.date_text(instance.date) or instance.name
        price = report.price_text(Choice((plan,)).price)
        days[f"{day}: {price}, {wording.punctuality_text(plan)}"] = lines
    return days
