"""Rush hours along the clock."""

from typing import Any

import plotly.graph_objects as go

from hheda_core.model.instance import Instance
from hheda_core.model.traffic import Traffic, paces
from hheda_core.views import style
from hheda_core.wording import plain_number, time_text


def traffic_figure(instance: Instance, traffic: Traffic) -> go.Figure:
    """How long driving takes, over a day that has some traffic."""
    times, factors, _ = paces(traffic)
    hour = instance.hour
    step = hour * max((times[-1] // hour - traffic[0].begins // hour) // 3, 1)
    start = max(traffic[0].begins // hour - 1, 0) * hour
    end, ticks = times[-1] + hour, [traffic[0].begins // hour * hour + n * step for n in range(5)]
    on_the_clock = [tick % (24 * hour) for tick in ticks] if instance.clock else ticks
    line = go.Scatter(
        x=[*times, end],
        y=[*factors, 1],
        mode="lines",
        line={"shape": "hv", "color": style.SLOW, "width": 2},
        fill="tonexty",
        fillcolor=style.faded(style.SLOW, 0.2),
        hoverinfo="skip",
    )
    free = go.Scatter(x=[0, end], y=[1, 1], mode="lines", line={"width": 0}, hoverinfo="skip")
    room = 0.15 * (factors.max() - factors.min())
    return style.figure(
        [free, line],
        100,
        showlegend=False,
        xaxis={
            "range": [start, end],
            "tickvals": ticks,
            "ticktext": [time_text(instance, tick) for tick in on_the_clock],
            "fixedrange": True,
        },
        yaxis={
            "range": [factors.min() - room, factors.max() + room],
            "tickvals": [factors.min(), factors.max()],
            "tickprefix": "× ",
            "fixedrange": True,
        },
        margin={"l": 0, "r": 0, "t": 4, "b": 0},
        font={"size": 11},
        modebar={"remove": ["toImage"]},
    )


def slow_hours(traffic: Traffic, start: float, end: float) -> list[dict[str, Any]]:
    """Shapes that shade a chart of a day, more darkly where driving is slower."""
    slow = [one for one in traffic if one.factor > 1 and one.ends > start and one.begins < end]
    most = max((period.factor for period in slow), default=1)
    return [
        {
            "type": "rect",
            "x0": begins,
            "x1": ends,
            "y0": 0,
            "y1": 1,
            "yref": "paper",
            "layer": "below",
            "line": {"width": 0},
            "fillcolor": style.faded(style.SLOW, round(0.05 + 0.13 * (factor - 1) / (most - 1), 3)),
            "name": f"Rush hours, up to × {plain_number(most)}",
            "legendgroup": "slow",
            "showlegend": at == [period.factor for period in slow].index(most),
        }
        for at, (begins, ends, factor) in enumerate(slow)
    ]
