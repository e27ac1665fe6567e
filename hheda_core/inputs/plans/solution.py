"""VRPLIB solutions. Nodes count from 0, whatever their ids: the depots, then the customers."""

import json
import re
import zlib
from dataclasses import replace

import numpy as np

from hheda_core.errors import InputError
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.plans.visits import Visit
from hheda_core.inputs.tables.numbers import fold
from hheda_core.inputs.tables.workbook import is_workbook
from hheda_core.inputs.text import check_bytes, decode, split_lines, tidy
from hheda_core.kernels.scoring import Scorer
from hheda_core.limits import MAX_LIST_BYTES
from hheda_core.model.instance import Instance, shared_matrices
from hheda_core.model.plan import Plan, price_of
from hheda_core.model.problem import Problem
from hheda_core.model.travel import Euclidean, Tables

_ROUTE_LINE = re.compile(r"(?i)route\s*#?\s*(\d+)\s*:(.*)")
_STOPS_LINE = re.compile(r"Stops (\d{1,4}) ([0-9a-f]{8})")


def solution_lines(data: bytes, said: TableMapping | None = None) -> list[str]:
    """None for a table."""
    check_bytes(len(data), MAX_LIST_BYTES)
    encoding = said.answers.get("encoding", "") if said else ""
    text = "" if is_workbook(data) else decode(data, encoding)
    lines = [fold(tidy(line)) for line in split_lines(text)]
    return lines if any(map(_ROUTE_LINE.match, lines)) else []


def solution_visits(lines: list[str], instance: Instance) -> list[Visit]:
    for line in filter(None, map(_STOPS_LINE.fullmatch, lines)):
        if line[2] != _digest(instance, int(line[1])):
            raise InputError(
                "This .sol counts the rows of another list of stops, so its routes would go to the "
                "wrong ones. Give the plan's timetable (.csv or .xlsx), which names them."
            )
    routes = {at: route for at, line in enumerate(lines, 1) if (route := _ROUTE_LINE.match(line))}
    numbers = [int(route[1][:9]) for route in routes.values()]
    if len(set(numbers)) < len(numbers) and len(instance.fleet) < 2:
        numbers = list(range(1, len(numbers) + 1))
    stops = dict(enumerate(_nodes(instance)))
    return [
        Visit(
            line,
            number if instance.fleet else str(number),
            word,
            stops.get(int(word)) if word.isdecimal() else None,
            turn=line,
        )
        for (line, route), number in zip(routes.items(), numbers, strict=True)
        for word in (word[:20] for word in route[2].replace(",", " ").split())
    ]


def write_solution(problem: Problem, plan: Plan) -> str:
    """A vehicle of a listed fleet that stays at home gets an empty route."""
    instance, fleet = problem.instance, problem.fleet
    node_of = {stop: node for node, stop in enumerate(_nodes(instance))}
    routes = dict.fromkeys(range(1, fleet.count + 1) if fleet.is_listed else (), "")
    for vehicle, visits, reloads in plan.duties:
        stops = list(visits)
        for position in reversed(reloads):
            stops.insert(position, fleet.type_of(vehicle).depot(instance))
        routes[vehicle.number] = "".join(f" {node_of[stop]}" for stop in stops)
    lines = (f"Route #{number}:{nodes}\n" for number, nodes in routes.items())
    # A benchmark's stops are known by their numbers, and its solutions stay as published ones are.
    is_numbered = "".join(instance.ids).isdigit() and not any(instance.names)
    is_a_list = instance.geographic or instance.clock or not is_numbered
    check = f"Stops {instance.size} {_digest(instance, instance.size)}\n" * is_a_list
    return f"{''.join(lines)}Cost {price_of(plan):.6f}\n{check}"


def rounding_note(problem: Problem, plan: Plan) -> str:
    """For a plan that is late only because its legs are not cut as published plans' are, or ""."""
    instance = problem.instance
    is_flawless = plan.feasible and plan.on_time == plan.customers
    if is_flawless or instance.clock or not isinstance(instance.travel, Euclidean):
        return ""
    legs = np.floor(10 * shared_matrices(instance)[0]) / 10
    cut = replace(problem, instance=replace(instance, travel=Tables(legs, legs)))
    published = Scorer(cut).plan(plan.duties)
    if not published.feasible or published.on_time < published.customers:
        return ""
    return (
        "This plan is late only by rounding: it seems to have been made with each leg cut to one "
        "decimal, as published plans are. Driven so, every stop is on time and the mileage is "
        f"{published.distance:,.1f}. hheda does not round legs."
    )


def _digest(instance: Instance, count: int) -> str:
    """Of what the numbers of the first `count` customers stand for. More may have been added."""
    customers = range(1, min(count, instance.size) + 1)
    labels = [(instance.ids[stop], instance.names[stop]) for stop in customers]
    return f"{zlib.crc32(json.dumps([len(instance.depots), labels]).encode()):08x}"


def _nodes(instance: Instance) -> list[int]:
    return [*instance.depots, *range(1, instance.size + 1)]
