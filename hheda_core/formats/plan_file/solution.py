"""VRPLIB solutions. Nodes count from 0, whatever their ids: the depots, then the customers."""

import re

from hheda_core.formats.plan_file.visits import Visit
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, price_of
from hheda_core.model.problem import Problem

_ROUTE_LINE = re.compile(r"(?i)route\s*#?\s*(\d+)\s*:(.*)")


def is_solution(lines: list[str]) -> bool:
    return any(map(_ROUTE_LINE.match, lines))


def solution_visits(lines: list[str], instance: Instance) -> list[Visit]:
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
    return f"{''.join(lines)}Cost {price_of(plan):.6f}\n"


def _nodes(instance: Instance) -> list[int]:
    return [*instance.depots, *range(1, instance.size + 1)]
