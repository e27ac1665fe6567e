"""Where a fleet's vehicles start and end."""

import re

from hheda_core.inputs.stops.depot import says_depot
from hheda_core.inputs.stops.finder import StopFinder
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.contents import parse_yes_no
from hheda_core.inputs.tables.numbers import CellError, is_number
from hheda_core.inputs.tables.words import says
from hheda_core.inputs.text import quoted
from hheda_core.model.instance import Instance
from hheda_core.wording import listed

_OPEN, _BACK, _BLANK = -1, -2, re.compile(r"[-–—]?|(?i:n/a)")
_OPEN_END = (
    r"none|open(?: end)?|last stop|anywhere|no(?: return)?|keine?s?|offen|nein|aucune?|ouvert|non"
    r"|ningun[oa]|abiert[oa]"
)


def read_places(cells: Cells, instance: Instance) -> list[tuple[int, int | None]]:
    places = instance.places
    finder = StopFinder(*([own[at] for at in places] for own in (instance.ids, instance.names)))
    customers = StopFinder(instance.ids, instance.names)
    known = listed([quoted(instance.names[place] or instance.ids[place]) for place in places])

    def place(text: str) -> int:
        if (found := finder.find(text)) is not None:
            return places[found]
        if customers.find(text) is not None:
            raise CellError(
                f"is a customer. Name a depot or base ({known}), or add a row of the type 'base' "
                "to the stops"
            )
        if len(instance.depots) == 1 and says_depot(text) and text.isalpha():
            return 0
        raise CellError(
            f"is no depot or base of this day, which has {known}. Name one of them, or add it to "
            "the stops with the type 'depot' or 'base'" + ". Type a time as 06:00" * is_number(text)
        )

    def last_place(text: str) -> int:
        if finder.find(text) is None and says(
            text.lower(), f"{_OPEN_END}|start|same(?: as start)?|back"
        ):
            return _OPEN if says(text.lower(), _OPEN_END) else _BACK
        return place(text)

    starts = [start or 0 for start in cells.parsed("start", place, blank=_BLANK)]
    ends = cells.parsed("end", last_place, blank=_BLANK)
    returns = cells.parsed("returns", parse_yes_no, blank=_BLANK)
    ends = [
        (_OPEN if back is False else _BACK) if end is None else end
        for end, back in zip(ends, returns, strict=True)
    ]
    return [
        (start, {_OPEN: None, _BACK: start}.get(end or 0, end))
        for start, end in zip(starts, ends, strict=True)
    ]
