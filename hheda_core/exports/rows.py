"""A plan's timetable as columns and rows of plain values, which the exports share."""

from collections.abc import Iterator, Mapping
from itertools import chain, count
from typing import Literal, NamedTuple

from hheda_core.analysis import duty_text
from hheda_core.analysis.forecast import Eta
from hheda_core.analysis.forecast_text import AT_RISK
from hheda_core.analysis.timetable import Call, Loads, Schedule
from hheda_core.analysis.unserved import reasons
from hheda_core.inputs.plans.visits import END, LEFT_OUT, START, STOP
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem
from hheda_core.wording import window_text

Kind = Literal["text", "count", "moment", "span", "load", "distance", "money", "share"]
Cells = Mapping[str, float | str]
"""By the field of a column. One that is absent is empty."""


class Column(NamedTuple):
    field: str
    kind: Kind
    title: str = ""
    """Its heading, where that is not the field with its unit."""

    def heading(self, instance: Instance) -> str:
        units = {
            "span": "minutes" if instance.clock else "",
            "load": instance.load_unit,
            "distance": instance.distance_unit,
        }
        return self.title or "_".join(filter(None, [self.field, units.get(self.kind)]))


PROSPECT_COLUMNS = (
    Column("on_time_chance", "share"),
    Column("arrival_from", "moment"),
    Column("arrival_until", "moment"),
    Column("served_from", "moment"),
    Column("served_until", "moment"),
    Column("risk", "text"),
)


def timetable_columns(problem: Problem) -> list[Column]:
    """A day without fleet rules has only stops for rows, and none of the columns for the rest."""
    instance, in_full = problem.instance, bool(problem.fleet_rules)
    columns = [
        Column("vehicle", "count"),
        Column("position", "count"),
        *[Column("event", "text")] * in_full,
        Column("id", "text"),
        Column("name", "text"),
        Column("opens", "moment"),
        Column("closes", "moment"),
        *[Column("windows", "text")] * bool(instance.later_windows),
        Column("arrival", "moment"),
        Column("wait", "span"),
        Column("departure", "moment"),
        Column("early", "span"),
        Column("late", "span"),
        Column("status", "text"),
        *load_columns(instance, "delivery", "pickup", "load"),
        Column("leg_distance", "distance"),
        *PROSPECT_COLUMNS,
    ]
    if in_full:
        columns += [Column("duty_paid", "span"), Column("duty_waiting", "span")]
        columns += [Column("duty_cost", "money")] * problem.fleet.has_rates
        columns += [Column("remark", "text")]
    columns += [Column("needs", "text")] * any(instance.needs)
    return columns + carried_columns(instance, [column.heading(instance) for column in columns])


def load_columns(instance: Instance, *fields: str) -> list[Column]:
    return [
        Column(_load_field(field, kind), "load", f"{field}_{unit or kind + 1}" if kind else "")
        for kind, unit in enumerate(instance.load_units)
        for field in fields
    ]


def carried_columns(instance: Instance, beside: list[str]) -> list[Column]:
    """Under the stop list's own headings, numbered where one is taken."""
    taken, columns = {heading.casefold() for heading in beside}, []
    for at, (heading, _) in enumerate(instance.other_columns):
        titles = chain([heading], (f"{heading} ({copy})" for copy in count(2)))
        title = next(title for title in titles if title.casefold() not in taken)
        taken.add(title.casefold())
        columns.append(Column(f"carried {at}", "text", title))
    return columns


def timetable_rows(problem: Problem, plan: Plan, schedules: list[Schedule]) -> list[Cells]:
    rows = [row for schedule in schedules for row in duty_rows(problem.instance, schedule)]
    if not problem.fleet_rules:
        return [row for row in rows if row["event"] == STOP]
    return rows + left_out_rows(problem, plan)


def duty_rows(instance: Instance, schedule: Schedule) -> list[Cells]:
    return [{"vehicle": schedule.vehicle.mark, **row} for row in _events(instance, schedule)]


def left_out_rows(problem: Problem, plan: Plan) -> list[Cells]:
    instance = problem.instance
    return [
        {
            **_stop_cells(instance, stop),
            "event": LEFT_OUT,
            "status": LEFT_OUT,
            "opens": instance.opens.item(stop),
            "closes": instance.closes.item(stop),
            "remark": reason,
        }
        for stop, reason in reasons(problem, plan).items()
    ]


def load_cells(field: str, loads: Loads) -> dict[str, float]:
    return {_load_field(field, kind): load for kind, load in enumerate(loads)}


def _load_field(field: str, kind: int) -> str:
    return f"{field} {kind}" if kind else field


def _events(instance: Instance, schedule: Schedule) -> Iterator[Cells]:
    yield {
        **_place_cells(instance, schedule.start),
        **load_cells("load", schedule.start_loads),
        "event": START,
        "departure": schedule.leaves,
    }
    for event in schedule.events:
        if isinstance(event, Call):
            aboard = load_cells("load", schedule.aboard[event.position - 1])
            yield {
                **event._asdict(),
                **_stop_cells(instance, event.customer),
                **aboard,
                **_eta_cells(schedule.etas[event.customer]),
                "event": STOP,
            }
            continue
        cells: Cells = {
            "event": event.kind,
            "arrival": event.arrival,
            "wait": event.start - event.arrival,
            "departure": event.departure,
            "remark": duty_text.pause_text(instance, event),
        }
        if event.kind == "reload":
            place, loads = _place_cells(instance, event.place), load_cells("load", event.loads)
            cells = {**cells, **place, **loads, "leg_distance": event.leg_distance}
        yield cells
    yield {
        **({} if schedule.end is None else _place_cells(instance, schedule.end)),
        "event": END,
        "arrival": schedule.returns,
        "leg_distance": duty_text.last_leg(schedule),
        "duty_paid": schedule.paid,
        "duty_waiting": schedule.waiting,
        "duty_cost": schedule.cost or 0.0,
        "remark": duty_text.aboard_text(instance, schedule),
    }


def _eta_cells(eta: Eta) -> Cells:
    values = *eta[: len(PROSPECT_COLUMNS) - 1], AT_RISK * eta.at_risk
    return dict(zip((column.field for column in PROSPECT_COLUMNS), values, strict=True))


def _place_cells(instance: Instance, place: int) -> Cells:
    name = duty_text.place_name(instance, place)
    return {"id": instance.ids[place], "name": name, **_carried_cells(instance, place)}


def _stop_cells(instance: Instance, stop: int) -> Cells:
    delivery, pickup = duty_text.stop_loads(instance, stop)
    return {
        "id": instance.ids[stop],
        "name": instance.names[stop],
        "windows": window_text(instance, stop),
        "needs": instance.needs[stop],
        **load_cells("delivery", delivery),
        **load_cells("pickup", pickup),
        **_carried_cells(instance, stop),
    }


def _carried_cells(instance: Instance, stop: int) -> Cells:
    return {f"carried {at}": cells[stop] for at, (_, cells) in enumerate(instance.other_columns)}
