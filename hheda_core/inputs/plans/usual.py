"""Another day's plan as today's usual vehicles. It goes by customers, as orders' numbers change."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.inputs.kinds import PLAN, STOPS
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.notes import Assumed, renoted
from hheda_core.inputs.plans.solution import solution_lines
from hheda_core.inputs.plans.visits import LEFT_OUT
from hheda_core.inputs.stops.finder import loosely
from hheda_core.inputs.stops.needs import unknown_usual
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.reading import read_table
from hheda_core.inputs.tables.suggesting import could_name
from hheda_core.inputs.tables.table import Table
from hheda_core.inputs.tables.unread import require
from hheda_core.model.baseline import Order
from hheda_core.model.geocodes import Point
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.wording import counted


class Served(NamedTuple):
    id: str
    name: str
    point: Point | None
    account: str
    vehicle: str = ""

    @staticmethod
    def of(instance: Instance, stop: int, vehicle: str = "") -> "Served":
        return Served(*Order.of(instance, stop), instance.accounts[stop], vehicle)

    @property
    def loose(self) -> "Served":
        texts = (loosely(" ".join(text.split())) for text in (self.id, self.name, self.account))
        stop_id, name, account = texts
        return self._replace(id=stop_id, name=name, account=account)


_KEYS: tuple[Callable[[Served], Hashable], ...] = (
    lambda one: one.name and (one.id, one.name, one.point),
    lambda one: one.account and (one.account, one.point),
    lambda one: one.account,
    lambda one: one.name and (one.name, one.point),
    lambda one: one.name,
    lambda one: not (one.name or one.account) and (one.point or one.id),
)
"""The surest first."""


def served_in(instance: Instance, plan: Plan) -> list[Served]:
    return [
        Served.of(instance, stop, str(duty.vehicle.mark))
        for duty in plan.duties
        for stop in duty.visits
    ]


def read_served(
    data: bytes, today: Instance, said: TableMapping | None, remembered: Sequence[TableMapping]
) -> list[Served]:
    if data.lstrip().startswith(b"{"):
        raise InputError(
            "This is a run, which holds many plans. Give the one that was driven: "
            "hheda export RUN.json --on-time 95 --out plan.csv writes it."
        )
    if solution_lines(data, said):
        raise InputError("A .sol names no customers. Give a table, such as the timetable's CSV.")
    cells = Cells(table := read_table(data, PLAN, said, remembered))
    require(cells, "vehicle")
    cells.finish()
    ids = _column(table, today.ids, "id")
    names, accounts = (
        _column(table, today.names, "name"),
        _column(table, today.accounts, "customer"),
    )
    rows = zip(ids, names, accounts, _vehicles(cells), strict=True)
    return [
        Served(stop_id, name, None, account, who) for stop_id, name, account, who in rows if who
    ]


def _column(table: Table, today: Sequence[str], field: str) -> Sequence[str]:
    """The one that has most of today's, of those headed so, or else the plan's only other one."""
    free = [at for at in range(len(table.headings)) if at != table.columns["vehicle"]]
    headed = [at for at in free if could_name(STOPS, table.headings[at], field)]
    labels = [at for at in free if could_name(PLAN, table.headings[at], "stop")]
    known = set(map(loosely, today)) - {""}
    shared = {
        at: len(known.intersection(map(loosely, table.held[at].cells)))
        for at in headed or labels * (len(labels) == 1)
    }
    best = max(shared, key=shared.__getitem__, default=0)
    # Names that are all strangers still say that the ids are not today's.
    is_telling = shared.get(best) or (headed and known and table.held[best].is_words)
    return table.held[best].cells if is_telling else [""] * len(table.rows)


def _vehicles(cells: Cells) -> Iterator[str]:
    """One that is typed once holds for the rows below."""
    vehicle = ""
    for own, event in zip(cells.texts("vehicle"), cells.texts("event"), strict=True):
        vehicle = str(own) or vehicle
        yield "" if event.casefold() == LEFT_OUT else vehicle


def usual_cells(instance: Instance, served: Sequence[Served]) -> tuple[str, ...]:
    """For each stop. One whose customer was not served keeps its own."""
    earlier, found = [one.loose for one in served], dict[int, str]()
    lacking = {field for field in Served._fields if not any(getattr(o, field) for o in earlier)}
    blank = {field: getattr(Served("", "", None, ""), field) for field in lacking}
    today = {s: Served.of(instance, s).loose._replace(**blank) for s in range(1, instance.size + 1)}
    for key in _KEYS:
        vehicles = defaultdict[Hashable, dict[str, None]](dict)
        for one in filter(key, earlier):
            vehicles[key(one)][one.vehicle] = None
        for stop, one in today.items():
            if stop not in found and key(one) in vehicles:
                found[stop] = "; ".join(vehicles[key(one)])
    if not found:
        raise InputError("None of that plan's customers is in this list. Give another plan.")
    return tuple(found.get(stop, own) for stop, own in enumerate(instance.usual_vehicle))


def with_usual(instance: Instance, served: Sequence[Served]) -> Instance:
    cells = usual_cells(instance, served)
    how = "by customer" if any(one.name or one.account for one in served) else "by their ids alone"
    note = Assumed.USUAL.note(stops=counted(sum(map(bool, cells)), "stop"), how=how)
    instance = replace(instance, usual_vehicle=cells)
    return renoted(instance, [note, *unknown_usual(instance)])
