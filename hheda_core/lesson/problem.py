"""Parts 1 and 2: the problem under both rules, and the three ways to a first plan."""

import json

from hheda_core.analysis.timetable import EARLY, ON_TIME, Schedule
from hheda_core.lesson.board import Board, Key, Panel, Picture
from hheda_core.lesson.pictures import PLAN_KEYS, axis, plan_picture
from hheda_core.lesson.recording import Recording
from hheda_core.model.instance import Instance
from hheda_core.model.problem import RULES
from hheda_core.views import style, timeline
from hheda_core.wording import counted, listed

_CLOCK_KINDS = ("Window", "Driving", "Waiting", "Service")


def the_problem(recording: Recording) -> Board:
    """Of a recording under planner rules, whose most punctual plan paper rules allow as well."""
    instance, plan = recording.instance, recording.generations[-1].front[-1]
    duties = zip(*(recording.schedules(plan, rules) for rules in RULES), strict=True)
    waits, serves = max(duties, key=lambda both: sum(call.wait for call in both[0].calls))
    hours, vehicle = timeline.hours_of(instance, [waits, serves]), f"Vehicle {waits.vehicle.number}"
    pictures = {
        "planner": plan_picture(recording, plan, "Planner rules: wait if early", "planner"),
        "paper": plan_picture(recording, plan, "Paper rules: early is a miss", "paper"),
        "load": _load(instance, waits, f"{vehicle}'s load\n− delivered, + picked up"),
    }
    clocks = {
        f"clock_{rules}": _clock(instance, duty, hours, f"{vehicle} under {rules} rules")
        for rules, duty in zip(RULES, (waits, serves), strict=True)
    }
    return Board(
        "Vehicles leave one depot, and deliver and pick up at each stop, so the load must fit on "
        "every leg. We want a short plan, and every stop inside its window. Here is one plan "
        "under two sets of rules.",
        [_contrast(vehicle, waits, serves)],
        [
            *(Panel(name, [picture], 4) for name, picture in pictures.items()),
            *(Panel(name, [picture], 6) for name, picture in clocks.items()),
        ],
        [
            *PLAN_KEYS[2:],
            *(Key("■", [timeline.COLOURS[kind]], kind) for kind in _CLOCK_KINDS),
            Key("■", [style.MISSED], "Missed service"),
        ],
        [
            r"\min \sum_{\text{legs } i \to j} l_{ij} \qquad \max \frac{1}{N} \sum_{i=1}^{N} "
            r"[\, a_i \le t_i \le b_i \,] \qquad \text{(eqs 1, 2)}",
            r"\text{load after } i = \text{load before } i - d_i + p_i \le Q",
        ],
    )


def _contrast(vehicle: str, waits: Schedule, serves: Schedule) -> str:
    for patient, hasty in zip(waits.calls, serves.calls, strict=True):
        if patient.wait > 0 and hasty.status == EARLY:
            return (
                f"Stop {patient.id} opens at {patient.opens:.0f}. Under planner rules "
                f"{vehicle.lower()} arrives at {patient.arrival:.0f} and waits. Under paper rules "
                f"it has waited nowhere, not even at the depot, and serves at {hasty.start:.0f}: "
                "a miss."
            )
    return f"{vehicle} has no need to wait on the road."


def _load(instance: Instance, schedule: Schedule, title: str) -> Picture:
    bars = {
        "type": "bar",
        "x": ["D", *(call.id for call in schedule.calls)],
        "y": [schedule.start_load, *(call.load for call in schedule.calls)],
        "text": ["", *(f"−{call.delivery:g}<br>+{call.pickup:g}" for call in schedule.calls)],
        "textposition": "inside",
        "textangle": 0,
        "textfont": {"color": "#fff"},
        "marker": {"color": style.series_colour(schedule.vehicle.number - 1)},
        "hovertemplate": "%{y:g} on board<extra></extra>",
    }
    capacity = instance.capacity
    limit = {"xref": "paper", "x0": 0, "x1": 1, "y0": capacity, "y1": capacity, "type": "line"}
    label = {"xref": "paper", "x": 1, "y": capacity, "yanchor": "bottom", "showarrow": False}
    layout = {
        "xaxis": axis("On leaving stop", type="category"),
        "yaxis": axis("Load", range=[0, capacity * 1.18]),
        "shapes": [limit | {"line": {"dash": "dash", "color": style.MUTED}}],
        "annotations": [label | {"text": "capacity"}],
    }
    return Picture(title, [bars], layout)


def _clock(
    instance: Instance, schedule: Schedule, hours: tuple[float, float], title: str
) -> Picture:
    """The Plan page's timeline without its row for the load."""
    figure = json.loads(timeline.timeline_figure(instance, [schedule], hours).to_json())
    traces = [trace for trace in figure["data"] if not trace.get("name", "").startswith("Load")]
    rows = figure["layout"]["yaxis"]
    layout = {
        "barmode": "overlay",
        "xaxis": axis("Time", range=figure["layout"]["xaxis"]["range"]),
        "yaxis": rows | axis("Stop", range=[rows["range"][0], 0.5]),
    }
    on_time = sum(call.status == ON_TIME for call in schedule.calls)
    return Picture(f"{title}: {on_time} of {len(schedule.calls)} on time", traces, layout)


def first_plans(recording: Recording) -> Board:
    plans, titles = recording.constructions(), ("nearest", "punctual", "random")
    pictures = [
        plan_picture(recording, plan, f"Rule {number}: {title}")
        for number, (title, plan) in enumerate(zip(titles, plans, strict=True), 1)
    ]
    missed = [recording.instance.ids[stop] for stop in sorted(recording.missed(plans[1]))]
    fallback = "Here rule 2 misses nobody: from the depot somebody is always in time."
    if missed:
        fallback = (
            f"So rule 2 misses {counted(len(missed), 'stop')} here: {listed(missed, 15)}. Each "
            "begins a route, when everybody left would be reached outside their window."
        )
    return Board(
        "The first population has a plan by rule 1, a plan by rule 2, and 98 by rule 3. Rule 1 "
        "drives to the nearest customer, and rule 3 to any. Rule 2 drives to the nearest who "
        "would be on time. With no such customer it goes home, but **a vehicle still at the depot "
        "takes the nearest anyway**, since everybody must be served. In all three, a customer "
        "who does not fit sends the vehicle home.",
        [fallback],
        [Panel(title, [picture], 4) for title, picture in zip(titles, pictures, strict=True)],
        PLAN_KEYS,
        [
            r"\text{Rule 1: } \arg\min_{j \in C} l_{ij} \qquad \text{Rule 2: } \arg\min_{j \in "
            r"C,\; a_j \le t_j \le b_j} l_{ij} \qquad \text{Rule 3: } P(j) = \frac{1}{|C|}",
            r"C = \text{the customers not yet served}",
        ],
    )
