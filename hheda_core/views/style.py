"""The colours and layout that all figures share. Each colour reads on light and on dark."""

import colorsys
import re
from typing import Any

import plotly.graph_objects as go

ACCENT = "#0f8b8d"
CHOSEN = "#e8590c"
MISSED = "#d6336c"
OWN = "#845ef7"
RISKY = "#ffd43b"
SLOW = "#e8590c"
TWIN = "#c77d0a"
MUTED = "#8a8f98"
GRID = "rgba(128,128,128,0.18)"
_UNSAFE = re.compile(r"[^\w .,:–]|_")
_SERIES = (
    *("#1c7ed6", "#f08c00", "#2f9e44", "#ae3ec9", "#15aabf", "#a9723b"),
    *("#f06595", "#82b01e", "#5c5fe0", "#d4b000", "#0ca678", "#e03131"),
)


def series_colour(index: int) -> str:
    """For vehicles and settings, counted from 0."""
    if index < len(_SERIES):
        return _SERIES[index]
    parts = colorsys.hls_to_rgb(index * 0.381966 % 1, 0.40 + 0.1 * (index % 3), 0.6)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def literal(text: str) -> str:
    """Users' text for Plotly and Leaflet. Escaping HTML is not enough: templates run there too."""
    return _UNSAFE.sub(lambda found: f"&#{ord(found[0])};", text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({literal(unit)})" if unit else title


def figure(traces: list[Any], height: int, **layout: Any) -> go.Figure:
    """Text takes the page's colour in the browser."""
    axis = {"gridcolor": GRID, "zeroline": False, "automargin": True, "title": {"standoff": 8}}
    base = go.Layout(
        template={"layout": {"xaxis": axis, "yaxis": axis}},
        height=height,
        margin={"l": 8, "r": 12, "t": 28, "b": 8},
        paper_bgcolor="rgba(0,0,0,0)",
        plot_bgcolor="rgba(0,0,0,0)",
        font={"size": 13},
        hovermode="closest",
        hoverlabel={
            "bgcolor": "#22262e",
            "bordercolor": "#22262e",
            "font": {"color": "#fff"},
            "align": "left",
        },
        # Above the plot, which makes room for it.
        legend={
            "orientation": "h",
            "xref": "container",
            "x": 0,
            "yref": "container",
            "y": 1,
            "yanchor": "top",
            "maxheight": 0.4,
            "font": {"size": 12},
        },
        modebar={"bgcolor": "rgba(0,0,0,0)", "color": MUTED, "activecolor": ACCENT},
        uirevision="kept",
    )
    return go.Figure(traces, base.update(**layout))
