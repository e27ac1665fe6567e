"""What each vehicle holds of each of a day's kinds of load."""

import math
from collections.abc import Sequence
from itertools import compress

from hheda_core.inputs.fleet.figures import amount
from hheda_core.inputs.notes import Answer, Assumed, Caution, Doubt
from hheda_core.inputs.tables.cells import NO_LIMIT, Cells
from hheda_core.inputs.tables.fields import kind_of_load
from hheda_core.inputs.tables.numbers import CellError
from hheda_core.inputs.tables.units import load_unit, measure, named_unit
from hheda_core.inputs.text import quoted
from hheda_core.model.instance import Instance
from hheda_core.wording import listed, load_text

Amounts = list[tuple[float, str] | None]


def read_capacities(
    cells: Cells, instance: Instance, counts: Sequence[int]
) -> list[tuple[float, ...]]:
    """For each row. The day's own capacity fills the gaps of the first kind."""
    kinds = instance.load_units
    held = [[math.inf] * len(cells) for _ in kinds]
    fields = [field for (field,) in cells.groups("capacity") if any(cells.texts(field))]
    columns = {field: _amounts(cells, field) for field in fields}
    limits = _limits(
        cells, kinds, {field: _unit_of(cells, field, columns[field]) for field in fields}
    )
    for kind, field in limits.items():
        into = measure(kinds[kind] or cells.units[field])
        for row, given in enumerate(columns[field]):
            if given:
                is_convertible = given[1] and into[0].endswith(measure(given[1])[0])
                held[kind][row] = round(
                    given[0] * (measure(given[1])[1] / into[1] if is_convertible else 1), 9
                )
    if instance.capacity < math.inf:
        kind_of_note = Assumed.CAPACITY_FILLS if math.inf in held[0] else Assumed.CAPACITY_UNUSED
        cells.notes.append(kind_of_note.note(capacity=load_text(instance, instance.capacity)))
        held[0] = [instance.capacity if own == math.inf else own for own in held[0]]
    _check_unlimited(cells, instance, held, limits, counts)
    return list(zip(*held, strict=True))


def _amounts(cells: Cells, field: str) -> Amounts:
    usual = load_unit(cells.unit_said(field) or cells.heading(field))
    is_tonnes = any(measure(load_unit(text) or usual)[1] >= 1000 for text in cells.texts(field))
    mark = cells.decimal_mark(field, is_tonnes)

    def parse(text: str) -> tuple[float, str]:
        value, unit = amount(text, mark)
        if unit and usual and measure(unit)[0] != measure(usual)[0]:
            raise CellError(f"is not in {usual}. Give each kind of load a column of its own")
        if unit and not load_unit(unit):
            raise CellError("is not a number. Type one, such as 900, and its unit in the heading")
        return value, unit or usual

    return cells.parsed(field, parse, blank=NO_LIMIT)


def _unit_of(cells: Cells, field: str, amounts: Amounts) -> str:
    """That of its heading, or else the smallest that its cells name."""
    units = sorted({given[1] for given in amounts if given}, key=lambda u: (measure(u)[1], u))
    named, heading = [unit for unit in units if unit], cells.heading(field)
    is_unclear = "" in units and any(measure(unit)[1] != 1 for unit in named)
    if is_unclear or len({measure(unit)[0] for unit in named}) > 1:
        mixed = listed([unit or "no unit" for unit in units])
        cells.refuse(f"The column {quoted(heading)} has {mixed}. Give all in one.")
    cells.units[field] = cells.unit_said(field) or named_unit(heading) or "".join(named[:1])
    return cells.units[field]


def _limits(cells: Cells, kinds: Sequence[str], units: dict[str, str]) -> dict[int, str]:
    """For each kind of load, the field of its capacity."""
    measures, found = [measure(unit)[0] for unit in kinds], dict[int, str]()
    for kind, unit in enumerate(kinds):
        said = [f for f in units if cells.heading(f) == cells.answer(f"limit:{unit}")]
        same = [f for f in units if measure(units[f])[0] == measures[kind] != ""]
        found |= dict.fromkeys([kind] * bool(said or same), "".join((said or same)[:1]))
    left = [field for field in units if field not in found.values()]
    # With no unit on one side, their words may still tell: max_weight is for kilograms.
    told = {field: measure(units[field])[0] or kind_of_load(cells.heading(field)) for field in left}
    for kind in (kind for kind in range(len(kinds)) if kind not in found):
        own = measures[kind].rpartition(" ")[2]
        is_only_one = sum(one.endswith(own) for one in measures) == 1
        fitting = [f for f in told if told[f] == own and is_only_one]
        if not (kind or fitting):
            fitting = [f for f in told if not told[f]] or list(told) * (not own and len(kinds) == 1)
        if len(fitting) == 1:
            del told[field := fitting[0]]
            found[kind], load = field, f"load in {kinds[kind]}" if kinds[kind] else "loads"
            if kinds[kind] or units[field]:
                cells.notes.append(
                    Assumed.SAME_LOAD.note(column=quoted(cells.heading(field)), load=load)
                )
    return found


def _check_unlimited(
    cells: Cells,
    instance: Instance,
    held: list[list[float]],
    limits: dict[int, str],
    counts: Sequence[int],
) -> None:
    """A search would heap the load on a vehicle whose capacity was merely forgotten."""
    delivery, pickup = instance.loads()
    unused = [field for (field,) in cells.groups("capacity") if field not in limits.values()]
    strays = [cells.heading(field) for field in unused if any(cells.texts(field))]
    is_asked = False
    for kind, unit in enumerate(instance.load_units):
        if not (delivery[:, kind].any() or pickup[:, kind].any()):
            continue
        if kind in limits:
            for row, text in enumerate(cells.texts(limits[kind])):
                if counts[row] and not text and held[kind][row] == math.inf:
                    problem = "there is no capacity, where other vehicles have one"
                    cells.fault(row, f"{problem}. Give its own, or type 'no limit'", limits[kind])
        elif (
            math.inf in compress(held[kind], counts)
            and cells.answer(key := f"limit:{unit}") != "none"
        ):
            answers = [
                Answer(f"{heading} is its limit", answers={key: heading}) for heading in strays
            ]
            heading = quoted(f"capacity ({unit})" if unit else "capacity")
            facts = {"heading": heading, "load": f"the load in {unit}" if unit else "the load"}
            none, is_asked = Answer("There is no limit", answers={key: "none"}), True
            cells.notes.append(Doubt.NO_CAPACITY.ask(*answers, none, **facts))
    if strays and not is_asked:
        cells.notes.append(
            Caution.CAPACITY_WITHOUT_LOAD.note(columns=listed(list(map(quoted, strays))))
        )
