"""A plan that a user brings: a table of vehicle and stop, a VRPLIB solution, or plain routes."""

from collections.abc import Sequence

from hheda_core.inputs.kinds import PLAN
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.plans.duties import duties_from
from hheda_core.inputs.plans.solution import solution_lines, solution_visits
from hheda_core.inputs.plans.table import table_visits
from hheda_core.inputs.plans.visits import Visit
from hheda_core.inputs.tables.reading import read_table
from hheda_core.inputs.tables.table import Table
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Duty, Routes


def read_duties(
    data: bytes | Table,
    instance: Instance,
    allow_unserved: bool = False,
    said: TableMapping | None = None,
    remembered: Sequence[TableMapping] = (),
) -> list[Duty]:
    """Every missing, repeated and unknown stop is a fault."""
    if isinstance(data, bytes) and (lines := solution_lines(data, said)):
        return duties_from(solution_visits(lines, instance), instance, allow_unserved)
    table = read_table(data, PLAN, said, remembered) if isinstance(data, bytes) else data
    return duties_from(table_visits(table, instance), instance, allow_unserved)


def duties_of_routes(routes: Routes, instance: Instance, allow_unserved: bool) -> list[Duty]:
    """Route k is vehicle k."""
    stops = range(len(instance.ids))
    visits = [
        Visit(number, number, str(stop), int(stop) if stop in stops else None)
        for number, route in enumerate(routes, 1)
        for stop in route
    ]
    return duties_from(visits, instance, allow_unserved, "route")
