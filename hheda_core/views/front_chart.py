"""Fronts as charts of mileage or cost against on-time rate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import plotly.graph_objects as go

from hheda_core.analysis.forecast_text import delays_text
from hheda_core.model.delays import Delays
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, price_of, rate_of, reaches
from hheda_core.views import style
from hheda_core.views.provenance import plan_figures

ZOOM_FROM = 90.0


class Curve(NamedTuple):
    """A front of which only the points are at hand."""

    label: str
    points: Sequence[tuple[float, float]]
    customers: int
    number: int
    """Its run's, which gives it the same colour in every chart."""


class Twin(NamedTuple):
    """The front's plans again, at their other rate."""

    rates: Sequence[tuple[Plan, float]]
    is_planned: bool
    """Whether those are the planned rates, beside a front of the expected."""
    delays: Delays
    chosen: float | None
    """The chosen plan's expected rate."""


@dataclass(frozen=True)
class Marks:
    chosen: Plan | None = None
    pinned: Plan | None = None
    own: Sequence[Plan] = ()
    cheapest: Plan | None = None
    ruled_out: Sequence[Plan] = ()
    """Those of the run that break a limit."""
    service: float | None = None


def zoomed(
    front: Sequence[Plan], marks: Marks, earlier: Sequence[Curve], twin: Twin
) -> tuple[tuple[Plan, ...], Marks, list[Curve], Twin]:
    """From `ZOOM_FROM` up. Of a front that hardly gets there, its last ten points of percent."""
    top = 100 * rate_of(front[-1]) if front else 100
    start = ZOOM_FROM if top > ZOOM_FROM + 2 else top - 10

    def shows(plan: Plan) -> bool:
        return reaches(rate_of(plan), start)

    curves = [
        curve._replace(points=[p for p in curve.points if reaches(p[0] / curve.customers, start)])
        for curve in earlier
    ]
    return (
        tuple(filter(shows, front)),
        replace(marks, ruled_out=list(filter(shows, marks.ruled_out))),
        [curve for curve in curves if curve.points],
        twin._replace(rates=[pair for pair in twin.rates if shows(pair[0])]),
    )


def front_figure(
    instance: Instance,
    front: Sequence[Plan],
    label: str,
    marks: Marks,
    earlier: Sequence[Curve],
    height: int,
    by_cost: bool = False,
    twin: Twin | None = None,
) -> go.Figure:
    """Each point that can be clicked carries its plan's key in `customdata`."""
    traces = [_curve(curve, by_cost, 0.8, "lines", dash="dot", width=1.7) for curve in earlier]
    size = 8 if len(front) < 90 else 6 if len(front) < 250 else 4
    if marks.ruled_out:
        grey = {"color": style.faded(style.MUTED, 0.55), "size": size}
        traces.append(_plans(instance, marks.ruled_out, "Breaks a limit", {}, grey, uid="out"))
    expected = dict(twin.rates) if twin and not twin.is_planned else {}
    if twin and twin.rates:
        traces += _twin(instance, twin, marks.chosen, size)
        label = f"{'Expected' if twin.is_planned else 'As planned'}: {label}"
    if twin and marks.chosen and twin.chosen is not None:
        expected[marks.chosen] = twin.chosen
    line = {"color": style.faded(style.ACCENT, 0.5), "width": 1.5}
    marker = {"color": style.ACCENT, "size": size}
    traces.append(_plans(instance, front, label, expected, marker, line, uid="front", legendrank=1))
    for name, plans, symbol, colour, wide in (
        ("Your plan", marks.own, "diamond", style.OWN, 12),
        ("Pinned", [marks.pinned], "square-open", style.OWN, 17),
        ("Chosen", [marks.chosen], "circle-open", style.CHOSEN, 17),
    ):
        if marked := list(filter(None, plans)):
            edge = {"width": 3, "color": colour}
            marker = {"symbol": symbol, "color": colour, "size": wide, "line": edge}
            look: dict[str, Any] = {"uid": name.split()[0].lower(), "showlegend": name != "Chosen"}
            traces.append(_plans(instance, marked, name, expected, marker, **look))
    notes = []
    if plan := marks.cheapest:
        place = {"x": 100 * rate_of(plan), "y": price_of(plan), "ax": -24, "ay": -28}
        arrow = {"arrowcolor": style.MUTED, "arrowwidth": 1, "standoff": 9}
        notes.append({"text": "lowest total" if by_cost else "cheapest", **arrow, **place})
    chart = _chart(traces, instance.distance_unit, by_cost, height)
    if twin and not (twin.rates or twin.is_planned):
        chart.update_xaxes(title_text="Stops on time, as planned")
    if not (front or earlier or marks.ruled_out):  # Plotly would make up scales
        chart.update_xaxes(showticklabels=False).update_yaxes(showticklabels=False)
    elif len(run := [*front, *marks.ruled_out]) == 1:  # or they would run below 0 and past 100%
        rate = 100 * rate_of(run[0])
        chart.update_xaxes(autorangeoptions={"include": [max(rate - 10, 0), max(rate, 10)]})
        chart.update_yaxes(autorangeoptions={"clipmin": -0.05})
    if marks.service is not None and front:
        chart.update_layout(shapes=[promise_line(marks.service)])
    return chart.update_layout(annotations=notes)


def promise_line(percent: float) -> dict[str, Any]:
    line = {"color": style.CHOSEN, "width": 1, "dash": "dot"}
    ends = {"x0": percent, "x1": percent, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "line", "line": line, "layer": "below", **ends}


def overlay_figure(
    curves: Sequence[Curve], unit: str, height: int = 440, by_cost: bool = False
) -> go.Figure:
    traces = [_curve(curve, by_cost, 1.0, "lines+markers", width=2) for curve in curves]
    return _chart(traces, unit, by_cost, height).update_layout(
        uirevision=str([curve.number for curve in curves])
    )


def _chart(traces: list[Any], unit: str, by_cost: bool, height: int) -> go.Figure:
    title = "Cost" if by_cost else style.with_unit("Mileage", unit)
    return style.figure(
        traces,
        height,
        xaxis={"title": "Stops on time", "ticksuffix": "%"},
        yaxis={"title": title, "tickformat": ",~r"},
        showlegend=True,
        # Room for two lines of legend, so that the second curve's coming moves nothing.
        margin={"t": 48},
        modebar={"orientation": "v"},
    )


def _twin(instance: Instance, twin: Twin, chosen: Plan | None, size: int) -> list[go.Scatter]:
    """The second curve, and a line across to it from the chosen plan."""
    plans, rates = zip(*twin.rates, strict=True)
    name = "as planned" if twin.is_planned else f"expected with {delays_text(twin.delays)}"
    colour = style.MUTED if twin.is_planned else style.TWIN
    curve = _plans(
        instance,
        plans,
        f"The same plans, {name}",
        {} if twin.is_planned else dict(twin.rates),
        marker={"color": colour, "size": size - 2, "symbol": "circle-open"},
        line={"color": style.faded(colour, 0.5), "width": 1},
        uid="twin",
        legendrank=2,
    ).update(x=[100 * rate for rate in rates])
    if chosen is None or twin.chosen is None:
        return [curve]
    across = go.Scatter(
        x=[100 * chosen.on_time_rate, 100 * twin.chosen],
        y=[price_of(chosen)] * 2,
        mode="lines",
        line={"color": style.CHOSEN, "width": 1.5, "dash": "dot"},
        uid="across",
        hoverinfo="skip",
        showlegend=False,
    )
    return [curve, across]


def _plans(
    instance: Instance,
    plans: Sequence[Plan],
    name: str,
    expected: Mapping[Plan, float],
    marker: dict[str, Any],
    line: dict[str, Any] | None = None,
    **look: Any,
) -> go.Scatter:
    return go.Scatter(
        x=[100 * rate_of(plan) for plan in plans],
        y=list(map(price_of, plans)),
        customdata=[plan.key for plan in plans],
        hovertext=[
            "<br>".join(
                f"{key}: <b>{text.replace('<', '&lt;')}</b>"
                for key, text in plan_figures(instance, plan, expected.get(plan)).items()
            )
            for plan in plans
        ],
        hoverinfo="text",
        name=style.literal(name),
        mode="lines+markers" if line else "markers",
        marker=marker,
        line=line,
        **look,
    )


def _curve(curve: Curve, by_cost: bool, opacity: float, mode: str, **line: Any) -> go.Scatter:
    colour = style.faded(style.series_colour(curve.number), opacity)
    name = style.literal(curve.label)
    price = "cost %{y:,.2f}" if by_cost else "mileage %{y:,.1f}"
    return go.Scatter(
        x=[100 * level / curve.customers for level, _ in curve.points],
        y=[value for _, value in curve.points],
        name=name,
        uid=f"run{curve.number}",
        mode=mode if len(curve.points) > 1 else "markers",
        line={"color": colour, **line},
        marker={"color": colour, "size": 5},
        hovertemplate=f"{name}<br>%{{x:.1f}}% on time, {price}<extra></extra>",
    )
