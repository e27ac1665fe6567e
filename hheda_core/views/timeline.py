"""Each vehicle's day along the clock: driving, waiting, service and pauses, windows and load."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from hheda_core import wording
from hheda_core.analysis import duty_text
from hheda_core.analysis.forecast_text import eta_lines
from hheda_core.analysis.timetable import ON_TIME, Call, Loads, Schedule
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.views import style
from hheda_core.views.traffic_chart import slow_hours

ROW_HEIGHT = 46
COLOURS = {
    "Window": style.MUTED,
    "Likely arrival": style.ACCENT,
    "Driving": "#74a9d8",
    "Waiting": "#f2c14e",
    "Service": style.ACCENT,
    "Not on time": style.MISSED,
    "Break": "#8fce5a",
    "Reload": "#a9723b",
}
_LOAD_HEIGHT = 0.42
_OPEN_END = 20
"""A window that closes so many times later than all else, as at 999999, has no end."""
Span = tuple[float, float, float, str]
"""From, to, row, and what to say on hover."""


def timeline_figure(
    instance: Instance, schedules: Sequence[Schedule], hours: tuple[float, float] | None = None
) -> go.Figure:
    """A row for each vehicle. A single vehicle gets a row for each stop, so no windows overlap."""
    single = len(schedules) == 1
    start, end = hours or hours_of(instance, schedules)
    thick = 0.45 if single else 0.28
    looks = {kind: (colour, thick) for kind, colour in COLOURS.items()} | {
        "Window": (
            style.faded(COLOURS["Window"], 0.3 if single else 0.55),
            0.8 if single else 0.045,
        ),
        "Likely arrival": (style.faded(COLOURS["Likely arrival"], 0.45), 0.12),
        "Driving": (COLOURS["Driving"], 0.2),
        "Waiting": (COLOURS["Waiting"], 0.2),
    }
    spans: dict[str, list[Span]] = {kind: [] for kind in (*looks, "At risk")}
    for index, schedule in enumerate(schedules):
        for kind, span in _spans(instance, schedule, None if single else index, end):
            spans[kind].append(span)
    names = _row_names(instance, schedules[0]) if single else [s.vehicle.label for s in schedules]
    labels = [style.literal(style.shortened(name, 26)) for name in names]
    traces = [_bars(kind, spans[kind], *looks[kind]) for kind in looks if spans[kind]]
    traces += [
        _ticks(spans["Service"]),
        _crosses(spans["Not on time"]),
        _loads(instance, schedules, single),
        _warnings(spans["At risk"]),
    ]
    return style.figure(
        traces,
        (120 if instance.fleet or instance.traffic else 90)
        + len(labels) * (26 if single else ROW_HEIGHT),
        barmode="overlay",
        shapes=slow_hours(instance.traffic, start, end),
        xaxis={
            **time_axis(instance, start, end),
            "side": "top",
        },
        yaxis={
            "tickvals": list(range(len(labels))),
            "ticktext": labels,
            "showgrid": False,
            "range": [len(labels) - 0.4, -0.9 if single else -0.7],
        },
        legend={"traceorder": "normal"},
        margin={"t": 60},
        uirevision=str([(schedule.vehicle, schedule.distance) for schedule in schedules]),
    )


def hours_of(instance: Instance, schedules: Sequence[Schedule]) -> tuple[float, float]:
    """The span of the duties and of their stops' windows. An open end runs to the chart's edge."""
    windows = [
        w for one in schedules for call in one.calls for w in instance.windows(call.customer)
    ]
    times = [time for one in schedules for time in (one.leaves, one.returns)]
    times += [opens for opens, _ in windows if opens > 0 or not instance.clock]
    never = _OPEN_END * max(times)
    closings = [closes for _, closes in windows if closes <= never]
    start = min([*times, *(max(closes - 30, 0) for closes in closings if instance.clock)])
    return start, max([*times, *closings])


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


def _row_names(instance: Instance, schedule: Schedule) -> list[str]:
    names = [
        event.name or event.id if isinstance(event, Call) else "Reload"
        for event in schedule.events
        if isinstance(event, Call) or event.kind == "reload"
    ]
    if schedule.end is None:
        return ["Load", *names, "End"]
    end = duty_text.place_name(instance, schedule.end) if instance.other_places else "Depot"
    return ["Load", *names, end]


def _spans(
    instance: Instance, schedule: Schedule, own_row: int | None, end: float
) -> Iterator[tuple[str, Span]]:
    """Without a row of its own it steps down one at each stop and reload."""
    clock, row, step = schedule.leaves, 1 if own_row is None else own_row, own_row is None
    for event in schedule.events:
        if isinstance(event, Call):
            kind = "Service" if event.status == ON_TIME else "Not on time"
            tip = _tip(instance, schedule, event)
            if step and (eta := schedule.etas.get(event.customer)):
                yield "Likely arrival", (eta.earliest, eta.latest, row - 0.32, tip)
            if schedule.is_at_risk(event):
                yield "At risk", (event.start, event.departure, row, tip)
            lane, on_the_way = 0 if step else 0.2 + 0.07 * (event.position % 3), f"Driving to {tip}"
            for opens, closes in instance.windows(event.customer):
                yield "Window", (opens, min(closes, max(end, opens)), row + lane, tip)
        elif event.kind == "reload":
            place = style.literal(instance.label(event.place))
            what = style.literal(duty_text.pause_text(instance, event))
            kind, tip, on_the_way = "Reload", f"Reload at {place}<br>{what}", f"Driving to {place}"
        else:
            kind, tip, on_the_way = "Break", duty_text.pause_text(instance, event), "Driving"
        if not (isinstance(event, Call) and event.customer in schedule.joining):
            yield "Driving", (clock, event.arrival, row, on_the_way)
        if event.start - event.arrival > 1e-9:
            yield "Waiting", (event.arrival, event.start, row, tip)
        yield kind, (event.start, event.departure, row, tip)
        clock, row = event.departure, row + (step and kind != "Break")
    lines = duty_text.ending_text(instance, schedule), duty_text.aboard_text(instance, schedule)
    ending = "<br>".join(map(style.literal, filter(None, lines)))
    yield "Driving", (clock, schedule.returns, row, ending)


def _tip(instance: Instance, schedule: Schedule, call: Call) -> str:
    lines = (
        instance.label(call.customer),
        f"Window {wording.window_text(instance, call.customer)}",
        f"Planned for {wording.time_text(instance, call.arrival)}, {call.status}",
        *eta_lines(instance, call.customer, schedule.etas.get(call.customer)),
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
    marker = {"symbol": "line-ns", "size": 10, "line": {"color": style.ACCENT, "width": 3}}
    return _marks(instant, marker, has_tips=True, showlegend=False)


def _crosses(missed: list[Span]) -> go.Scatter:
    """So that a miss shows without colour, and when service takes no time."""
    edge = {"color": style.MISSED, "width": 1}
    marker = {"symbol": "x", "size": 8, "color": "#fff", "line": edge}
    return _marks(missed, marker, has_tips=False, showlegend=False)


def _warnings(risky: list[Span]) -> go.Scatter:
    edge = {"color": "#212529", "width": 1}
    marker = {"symbol": "triangle-up", "size": 12, "color": style.RISKY, "line": edge}
    return _marks(risky, marker, has_tips=True, name="At risk")


def _marks(spans: list[Span], marker: dict[str, Any], has_tips: bool, **look: Any) -> go.Scatter:
    return go.Scatter(
        x=[(start + end) / 2 for start, end, _, _ in spans],
        y=[row for _, _, row, _ in spans],
        mode="markers",
        marker=marker,
        hovertext=[tip for *_, tip in spans] if has_tips else None,
        hoverinfo="text" if has_tips else "skip",
        **look,
    )


def _loads(instance: Instance, schedules: Sequence[Schedule], single: bool) -> go.Scatter:
    """A step curve standing on each row, of the kind of load that leaves the least room."""
    fulls, empty = _full_loads(instance, schedules), (0.0,) * len(instance.load_units)
    floor, height = (0.4, 1.2) if single else (-0.17, _LOAD_HEIGHT)
    times, heights, tips = list[float | None](), list[float | None](), list[str]()
    for row, (schedule, full) in enumerate(zip(schedules, fulls, strict=True)):
        changes = [(schedule.leaves, schedule.start_loads)]
        for event in schedule.events:
            if isinstance(event, Call):
                changes.append((event.departure, schedule.aboard[event.position - 1]))
            elif event.kind == "reload":
                changes += [(event.start, empty), (event.departure, event.loads)]
        ends = [*(time for time, _ in changes[1:]), schedule.returns]
        corners = [
            (t, load)
            for (start, load), end in zip(changes, ends, strict=True)
            for t in (start, end)
        ]
        for time, load in [(schedule.leaves, empty), *corners, (schedule.returns, empty)]:
            times.append(time)
            share = max(amount / (most or 1) for amount, most in zip(load, full, strict=True))
            heights.append(row + floor - height * share)
            tips.append(f"Load {style.literal(_loads_text(instance, load))}")
        times, heights, tips = [*times, None], [*heights, None], [*tips, ""]
    has_one_scale = len(set(fulls)) == len(empty) == 1
    most = style.literal(_loads_text(instance, fulls[0]))
    return go.Scatter(
        name=f"Load, up to {most}" if has_one_scale else "Load",
        x=times,
        y=heights,
        mode="lines",
        fill="toself",
        fillcolor=style.faded(style.OWN, 0.16),
        line={"color": style.faded(style.OWN, 0.7), "width": 1},
        hovertext=tips,
        hoverinfo="text",
        hoveron="points",
        visible=any(any(schedule.peak_loads) for schedule in schedules),
    )


def _loads_text(instance: Instance, loads: Loads) -> str:
    finite = [load if load < math.inf else 0 for load in loads]
    return wording.listed(duty_text.amounts(instance, finite)) or wording.load_text(instance, 0)


def _full_loads(instance: Instance, schedules: Sequence[Schedule]) -> list[Loads]:
    """What each curve's full height is: the capacities, or with no limit the highest load."""
    fleet = Problem.of(instance).fleet
    highest = np.max([schedule.peak_loads for schedule in schedules], axis=0)
    fulls = []
    for schedule in schedules:
        holds = np.array(list(map(fleet.type_of(schedule.vehicle).holds, range(len(highest)))))
        peaks = schedule.peak_loads if fleet.is_listed else highest
        full = np.maximum(holds, peaks) if np.isfinite(holds).any() else highest
        fulls.append(tuple(full.tolist()))
    return fulls
