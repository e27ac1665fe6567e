"""An experiment's fronts with their spread, their growth, and the effect of each parameter."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from hheda_core.analysis.measures import Points, staircase
from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance
from hheda_core.views import style


def spread_figure(
    instance: Instance,
    fronts: Mapping[str, Sequence[Points]],
    order: Sequence[str],
    by_cost: bool = False,
) -> go.Figure:
    """For each setting the median over seeds, in a band from its best seed to its worst.

    A band ends where a seed first fails to be that punctual, and a line where half of them do.
    A seed that found no plan fails everywhere. `order` fixes the colours.
    """
    traces, price = [], "cost" if by_cost else "mileage"
    title = "Cost" if by_cost else style.with_unit("Mileage", instance.distance_unit)
    for label, seeds in fronts.items():
        distances = np.array([staircase(points, instance.size) for points in seeds])
        lowest = min((level for points in seeds for level, _ in points), default=0)
        medians, levels = np.median(distances, axis=0), np.arange(lowest, instance.size + 1)
        by_half, by_all = (levels[np.isfinite(d[levels])] for d in (medians, distances.max(axis=0)))
        rates, shown = (100 * by_all / instance.size).tolist(), distances[:, by_all]
        colour = style.series_colour(order.index(label))
        band = go.Scatter(
            x=rates + rates[::-1],
            y=shown.min(axis=0).tolist() + shown.max(axis=0).tolist()[::-1],
            fill="toself",
            fillcolor=style.faded(colour, 0.16),
            mode="none",
            hoverinfo="skip",
            legendgroup=label,
            showlegend=False,
        )
        line = go.Scatter(
            x=(100 * by_half / instance.size).tolist(),
            y=medians[by_half].tolist(),
            name=label,
            legendgroup=label,
            mode="lines" if len(by_half) > 1 else "markers",
            line={"color": colour, "width": 2},
            hovertemplate=(
                f"{label}<br>%{{x:.1f}}% on time, median {price} %{{y:,.1f}}<extra></extra>"
            ),
        )
        traces += [band, line]
    return style.figure(
        traces,
        400,
        xaxis={"title": "Stops on time", "ticksuffix": "%", "autorangeoptions": {"include": 101}},
        yaxis={"title": title, "tickformat": ",~r"},
        legend={"tracegroupgap": 0},
        uirevision=f"{instance.fingerprint} {price}",
    )


def growth_figure(
    seconds: Sequence[float], curves: Mapping[str, Floats], order: Sequence[str]
) -> go.Figure:
    """The axis leaves out each run's first, lowest values, which would flatten all the rest."""
    traces = [
        go.Scatter(
            x=list(seconds),
            y=curve.tolist(),
            name=label,
            mode="lines",
            line={"color": style.series_colour(order.index(label)), "width": 2},
            hovertemplate=f"{label}<br>%{{y:.4f}} after %{{x:.3g}} s<extra></extra>",
        )
        for label, curve in curves.items()
    ]
    values = np.array(list(curves.values()))
    is_shown = (np.array(seconds) >= seconds[-1] / 10) & (values >= 0.8 * values[:, -1:])
    low, high = float(values[is_shown].min()), float(values.max())
    room = (high - low) or 0.01
    return style.figure(
        traces,
        400,
        xaxis={"title": "Time into the run (s)", "rangemode": "tozero"},
        yaxis={"title": "Hypervolume", "range": [max(low - room / 2, 0), high + room / 15]},
        showlegend=True,
    )


def effect_figure(
    symbol: str,
    measure: str,
    effects: Mapping[str, tuple[float, float]],
    limits: tuple[float, float],
) -> go.Figure:
    """The paper's Figure 3. `effects` has a mean and half its interval for each value."""
    means, halves = zip(*effects.values(), strict=True)
    trace = go.Scatter(
        x=list(effects),
        y=means,
        error_y={"array": np.nan_to_num(halves).tolist(), "color": style.MUTED, "thickness": 1.5},
        mode="lines+markers",
        line={"color": style.ACCENT},
        marker={"size": 9},
        hovertemplate=f"{symbol} = %{{x}}: %{{y:.4f}}<extra></extra>",
    )
    xaxis, yaxis = {"title": symbol, "type": "category"}, {"title": measure, "range": limits}
    return style.figure([trace], 260, xaxis=xaxis, yaxis=yaxis, uirevision=measure)
