"""Signs among a stop list's rows of a constraint that it cannot hold. Each is a fault."""

import re
from collections import defaultdict
from collections.abc import Iterator

from hheda_core.inputs import unmodelled
from hheda_core.inputs.stops.depot import types_of
from hheda_core.inputs.stops.loads import collecting_rows
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.holds import role_of
from hheda_core.inputs.tables.words import meanings_of
from hheda_core.inputs.text import quoted


def refuse_other_problems(cells: Cells) -> bool:
    """Whether there is one."""
    signs = {constraint: heading for heading, constraint in _signs(cells)}
    for constraint, heading in signs.items():
        cells.refuse(unmodelled.refusal(f"What is in {quoted(heading)}", constraint))
    return bool(signs)


def _signs(cells: Cells) -> Iterator[tuple[str, str]]:
    kinds, column = set(types_of(cells)) - {"", "d", "depot"}, cells.heading("type")
    if kinds in ({"l", "b"}, {"lh", "bh"}):
        yield column, unmodelled.BACKHAULS
    for kind in (kind for kind in kinds if role_of(kind) == "other"):
        yield column, unmodelled.BACKHAULS if "haul" in kind else unmodelled.CHARGING
    # Rows that name each other, loads that cancel, or an order that one row gives and one gets.
    ids, loads = cells.texts("id"), cells.texts("delivery")
    sends, gets = (
        {(one, other) for one, other in zip(ids, texts, strict=True) if other.strip("0")}
        for texts in (loads, cells.texts("pickup"))
    )
    taken = sorted(load.lstrip("-") for load in loads if re.match(r"-[\d.]*[1-9]", load))
    cancel = len(taken) > 1 and taken == sorted(n for n in loads if re.match(r"[\d.]*[1-9]", n))
    if cancel or (len(sends) > 1 and sends == {(other, one) for one, other in gets}):
        yield cells.heading("delivery"), unmodelled.PAIRS
    table, collects = cells.table, collecting_rows(cells)
    for at, heading in enumerate(table.headings if sum(collects) > 1 else ()):
        if at not in table.said and "order" in meanings_of(heading):
            sides = defaultdict[str, list[bool]](list)
            for row, side in zip(table.rows, collects, strict=True):
                sides[row.cell(at)].append(side)
            if sum(sorted(pair) == [False, True] for pair in sides.values()) == sum(collects):
                yield heading, unmodelled.PAIRS
