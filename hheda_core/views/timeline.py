"""Each vehicle's day along the clock: driving, waiting and service, the windows, and the load."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from hheda_core import wording
from hheda_core.analysis.timetable import ON_TIME, Call, Schedule
from hheda_core.model.instance import Instance
from hheda_core.views import style

ROW_HEIGHT = 46
_LOAD_HEIGHT = 0.42
Span = tuple[float, float, float, str]
"""From, to, row, and what to say on hover."""


def timeline_figure(instance: Instance, schedules: Sequence[Schedule]) -> go.Figure:
    """A row for each vehicle. A single vehicle gets a row for each stop, so no windows overlap."""
    single = len(schedules) == 1
    end = max(schedule.returns for schedule in schedules)
    spans: dict[str, list[Span]] = {
        kind: [] for kind in ("Window", "Driving", "Waiting", "Service", "Missed")
    }
    for index, schedule in enumerate(schedules):
        clock = schedule.leaves
        for call in schedule.calls:
            row, tip = call.position if single else index, _tip(instance, call)
            lane = 0 if single else 0.2 + 0.07 * (call.position % 3)
            spans["Window"].append(
                (call.opens, min(call.closes, max(end, call.opens)), row + lane, tip)
            )
            spans["Driving"].append((clock, call.arrival, row, f"Driving to {tip}"))
            spans["Waiting"] += [(call.arrival, call.start, row, tip)] if call.wait else []
            spans["Service" if call.status == ON_TIME else "Missed"].append(
                (call.start, call.departure, row, tip)
            )
            clock = call.departure
        home = f"Back at the depot at {wording.time_text(instance, schedule.returns)}"
        spans["Driving"].append(
            (clock, schedule.returns, len(schedule.calls) + 1 if single else index, home)
        )
    if single:
        names = [style.literal(_short(call.name or call.id)) for call in schedules[0].calls]
        labels = ["Load", *names, "Depot"]
    else:
        labels = [style.literal(_short(schedule.vehicle.label)) for schedule in schedules]
    looks = {
        "Window": (style.faded(style.MUTED, 0.3 if single else 0.55), 0.8 if single else 0.045),
        "Driving": ("#74a9d8", 0.2),
        "Waiting": ("#f2c14e", 0.2),
        "Service": (style.ACCENT, 0.45 if single else 0.28),
        "Missed": (style.MISSED, 0.45 if single else 0.28),
    }
    traces = [_bars(kind, spans[kind], *looks[kind]) for kind in spans if spans[kind]]
    traces += [
        _ticks(spans["Service"]),
        _crosses(spans["Missed"]),
        _loads(instance, schedules, single),
    ]
    return style.figure(
        traces,
        90 + len(labels) * (26 if single else ROW_HEIGHT),
        barmode="overlay",
        xaxis={
            **time_axis(instance, min(schedule.leaves for schedule in schedules), end),
            "side": "top",
        },
        yaxis={
            "tickvals": list(range(len(labels))),
            "ticktext": labels,
            "showgrid": False,
            "range": [len(labels) - 0.4, -0.9 if single else -0.7],
        },
        legend={"y": 1, "yref": "container", "yanchor": "top", "traceorder": "normal"},
        margin={"t": 60},
        uirevision=str([(schedule.vehicle, schedule.distance) for schedule in schedules]),
    )


def time_axis(instance: Instance, start: float, end: float) -> dict[str, Any]:
    margin = (end - start) * 0.02 or 1
    axis: dict[str, Any] = {"range": [start - margin, end + margin]}
    if instance.clock:
        step = next(
            (s for s in (5, 15, 30, 60, 120) if (end - start) / s < 13),
            60 * math.ceil((end - start) / 720),
        )
        ticks = np.arange(start // step * step, end + step, step).tolist()
        axis |= {"tickvals": ticks, "ticktext": list(map(wording.clock_text, ticks))}
    return axis


def _short(name: str) -> str:
    return name if len(name) <= 26 else f"{name[:25]}…"


def _tip(instance: Instance, call: Call) -> str:
    lines = (
        instance.label(call.customer),
        f"Window {wording.window_text(instance, call.customer)}",
        f"Arrives {wording.time_text(instance, call.arrival)}, {call.status}",
    )
    return "<br>".join(map(style.literal, lines))


def _bars(name: str, spans: list[Span], colour: str, width: float) -> go.Bar:
    starts, ends, rows, tips = zip(*spans, strict=True)
    return go.Bar(
        name=name,
        base=starts,
        x=np.subtract(ends, starts).tolist(),
        y=rows,
        width=width,
        orientation="h",
        marker={"color": colour, "line": {"width": 0}},
        hovertext=tips,
        hoverinfo="text",
    )


def _ticks(served: list[Span]) -> go.Scatter:
    """For stops whose service takes no time, and so has no bar."""
    instant = [span for span in served if span[0] == span[1]]
    return go.Scatter(
        x=[span[0] for span in instant],
        y=[span[2] for span in instant],
        mode="markers",
        marker={"symbol": "line-ns", "size": 10, "line": {"color": style.ACCENT, "width": 3}},
        hovertext=[span[3] for span in instant],
        hoverinfo="text",
        showlegend=False,
    )


def _crosses(missed: list[Span]) -> go.Scatter:
    """So that a miss shows without colour, and when service takes no time."""
    return go.Scatter(
        x=[(start + end) / 2 for start, end, _, _ in missed],
        y=[span[2] for span in missed],
        mode="markers",
        marker={
            "symbol": "x",
            "size": 8,
            "color": "#fff",
            "line": {"color": style.MISSED, "width": 1},
        },
        hoverinfo="skip",
        showlegend=False,
    )


def _loads(instance: Instance, schedules: Sequence[Schedule], single: bool) -> go.Scatter:
    """A step curve standing on each row; its full height is the capacity, or the highest load."""
    highest = max(schedule.peak_load for schedule in schedules)
    full = max(instance.capacity if instance.capacity < math.inf else 0, highest)
    floor, height = (0.4, 1.2) if single else (-0.17, _LOAD_HEIGHT)
    times, heights, tips = list[float | None](), list[float | None](), list[str]()
    for row, schedule in enumerate(schedules):
        changes = [
            (schedule.leaves, schedule.start_load),
            *((c.departure, c.load) for c in schedule.calls),
        ]
        ends = [*(time for time, _ in changes[1:]), schedule.returns]
        corners = [
            (t, load)
            for (start, load), end in zip(changes, ends, strict=True)
            for t in (start, end)
        ]
        for time, load in [(schedule.leaves, 0.0), *corners, (schedule.returns, 0.0)]:
            times.append(time)
            heights.append(row + floor - height * load / (full or 1))
            tips.append(f"Load {style.literal(wording.load_text(instance, load))}")
        times, heights, tips = [*times, None], [*heights, None], [*tips, ""]
    return go.Scatter(
        name=f"Load, up to {style.literal(wording.load_text(instance, full))}",
        x=times,
        y=heights,
        mode="lines",
        fill="toself",
        fillcolor=style.faded(style.OWN, 0.16),
        line={"color": style.faded(style.OWN, 0.7), "width": 1},
        hovertext=tips,
        hoverinfo="text",
        hoveron="points",
        visible=highest > 0,
    )
