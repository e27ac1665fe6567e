"""The small pictures of the Learn page."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go

from hheda_core import wording
from hheda_core.analysis.measures import Points
from hheda_core.analysis.timetable import Schedule
from hheda_core.model.arrays import Floats, Weights
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Routes
from hheda_core.views import style
from hheda_core.views.positions import positions

HEIGHT = 300
Leg = tuple[int, int]


def legs_of(routes: Routes) -> set[Leg]:
    return {leg for route in routes if route for leg in pairwise([0, *route, 0])}


def sketch(
    instance: Instance,
    routes: Routes,
    missed: Collection[int] = (),
    stressed: Collection[Leg] | None = None,
    unfinished: bool = False,
) -> go.Figure:
    """Numbered stops with routes. `stressed` legs are bold; an `unfinished` route stays out."""
    traces = []
    for index, route in enumerate(routes):
        still_out = unfinished and index == len(routes) - 1
        for leg in pairwise([0, *route, *([] if still_out or not route else [0])]):
            width, opacity = (
                (2, 0.9) if stressed is None else (3.5, 1) if leg in stressed else (1.5, 0.3)
            )
            traces.append(
                _arrow(instance, leg, style.faded(style.series_colour(index), opacity), width)
            )
    return _with_stops(instance, traces, missed)


def links_figure(
    instance: Instance, nearness: Weights, binding: Weights, count: int = 10
) -> go.Figure:
    """The strongest links of λ and τ, the wider the stronger."""
    traces = []
    for name, matrix, colour in (
        ("τ, punctual", binding, style.CHOSEN),
        ("λ, near", nearness, style.series_colour(0)),
    ):
        for rank, flat in enumerate(np.argsort(-matrix, axis=None, stable=True)[:count]):
            start, end = divmod(int(flat), len(matrix))
            if matrix[start, end] > 0:
                strength = float(matrix[start, end] / matrix.max())
                wide = 2 + 5 * strength if matrix is binding else 1 + 2 * strength
                arrow = _arrow(instance, (start, end), style.faded(colour, 0.7), wide)
                traces.append(arrow | {"name": name, "showlegend": rank == 0})
    return _with_stops(instance, traces, ())


def load_figure(instance: Instance, schedule: Schedule) -> go.Figure:
    names = ["depot", *(call.id for call in schedule.calls)]
    loads = [schedule.start_load, *(call.load for call in schedule.calls)]
    changes = ["", *(f"−{call.delivery:g}<br>+{call.pickup:g}" for call in schedule.calls)]
    colour = style.series_colour(schedule.vehicle.number - 1)
    bars = go.Bar(
        x=names,
        y=loads,
        text=changes,
        textposition="inside",
        textangle=0,
        textfont={"color": "#fff"},
        marker={"color": colour},
        hovertemplate="%{y:g} on board<extra></extra>",
    )
    xaxis = {"title": "On leaving stop (− delivered, + picked up)", "type": "category"}
    chart = style.figure(
        [bars], HEIGHT, xaxis=xaxis, yaxis={"title": "Load", "range": [0, instance.capacity * 1.12]}
    )
    return chart.add_hline(
        instance.capacity, line={"dash": "dash", "color": style.MUTED}, annotation_text="capacity"
    )


def population_figure(
    population: Points, front: Points, customers: int, span: tuple[float, float]
) -> go.Figure:
    def dots(points: Points, **look: Any) -> go.Scatter:
        return go.Scatter(
            x=[100 * k / customers for k, _ in points], y=[d for _, d in points], **look
        )

    traces = [
        dots(
            population,
            name="Population",
            mode="markers",
            marker={"color": style.faded(style.MUTED, 0.55), "size": 6},
        ),
        dots(front, name="Front", mode="lines+markers", marker={"color": style.ACCENT, "size": 9}),
    ]
    xaxis = {"title": "Stops on time", "ticksuffix": "%", "range": [-4, 104]}
    return style.figure(
        traces,
        HEIGHT,
        xaxis=xaxis,
        yaxis={"title": "Mileage", "range": [span[0] * 0.95, span[1] * 1.03]},
    )


def matrix_figure(matrix: Weights, rows: str, highest: float) -> go.Figure:
    """`matrix` has a row for each position or customer from 1, and a column for each customer.

    The colours follow the root of the weight, on one scale for the whole run, so that fading shows.
    """
    heat = go.Heatmap(
        z=np.sqrt(matrix / (highest or 1)).round(3).tolist(),
        text=[[f"{weight:.3g}" for weight in row] for row in matrix.tolist()],
        x0=1,
        y0=1,
        zmin=0,
        zmax=1,
        colorscale=[
            [0, style.faded(style.MUTED, 0.1)],
            [0.5, style.faded(style.ACCENT, 0.7)],
            [1, style.faded(style.CHOSEN, 1)],
        ],
        showscale=False,
        xgap=1,
        ygap=1,
        hovertemplate=f"{rows} %{{y}}, then customer %{{x}}: %{{text}}<extra></extra>",
    )
    axis = {"showgrid": False, "dtick": 2, "tick0": 1}
    yaxis = {"title": rows, "autorange": "reversed", **axis}
    return style.figure(
        [heat], HEIGHT - 30, xaxis={"title": "Customer", **axis}, yaxis=yaxis, margin={"t": 4}
    )


def scores_figure(scores: Floats, names: Sequence[str], highest: float) -> go.Figure:
    bars = go.Bar(
        x=list(range(1, len(scores) + 1)),
        y=scores.tolist(),
        hovertext=[f"{name}: {score:.1f}" for name, score in zip(names, scores, strict=True)],
        hoverinfo="text",
        marker={"color": style.ACCENT},
    )
    return style.figure(
        [bars],
        HEIGHT,
        xaxis={"title": "Move", "dtick": 1},
        yaxis={"title": "Score", "range": [0, highest * 1.05]},
    )


def chances_figure(customers: Sequence[int], parts: dict[str, Floats], drawn: int) -> go.Figure:
    names = list(map(str, customers))
    colours = {"ρ": "#adb5bd", "τ": style.CHOSEN, "λ": style.series_colour(0)}
    traces = [
        go.Bar(
            x=names,
            y=(100 * part).tolist(),
            name=name,
            marker={"color": colours.get(name[0], style.MUTED)},
            hovertemplate="%{y:.1f}%",
        )
        for name, part in parts.items()
    ]
    at = list(customers).index(drawn)
    height = 100 * float(sum(part[at] for part in parts.values()))
    return style.figure(
        traces,
        HEIGHT,
        barmode="stack",
        showlegend=True,
        xaxis={"title": "Unserved customer", "type": "category"},
        yaxis={"title": "Chance", "ticksuffix": "%"},
        annotations=[
            {"x": at, "y": height, "text": "drawn", "ax": 0, "ay": -24, "arrowcolor": style.MUTED}
        ],
        uirevision=str(customers),
    )


def _arrow(instance: Instance, leg: Leg, colour: str, width: float) -> dict[str, Any]:
    start, end = positions(instance)[list(leg)]
    x, y = np.array([start, 0.4 * start + 0.6 * end, end]).T.tolist()
    marker = {
        "symbol": "arrow",
        "angleref": "previous",
        "size": [0, 7 + width, 0],
        "color": colour,
        "opacity": 1,
        "line": {"width": 0},
    }
    line = {"color": colour, "width": width}
    return {
        "type": "scatter",
        "x": x,
        "y": y,
        "mode": "lines+markers",
        "line": line,
        "marker": marker,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _with_stops(instance: Instance, traces: list[Any], missed: Collection[int]) -> go.Figure:
    x, y = positions(instance).T.tolist()
    stops = range(instance.size + 1)
    dots = go.Scatter(
        x=x,
        y=y,
        mode="markers+text",
        text=["D", *instance.ids[1:]],
        textfont={"color": "#fff", "size": 11},
        marker={
            "size": [22 if stop in missed else 18 for stop in stops],
            "symbol": [
                "square" if not stop else "diamond" if stop in missed else "circle"
                for stop in stops
            ],
            "color": [style.MISSED if stop in missed else "#5b6470" for stop in stops],
            "opacity": 1,
            "line": {"width": 0},
        },
        hovertext=[f"Window {wording.window_text(instance, stop)}" for stop in stops],
        hoverinfo="text",
        showlegend=False,
    )
    hidden = {"visible": False, "fixedrange": True}
    frame = {
        "plot_bgcolor": style.faded(style.MUTED, 0.07),
        "margin": {"l": 0, "r": 0, "t": 4, "b": 0},
    }
    return style.figure(
        [*traces, dots], HEIGHT, xaxis=hidden, yaxis={**hidden, "scaleanchor": "x"}, **frame
    )
