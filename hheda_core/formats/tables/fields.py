"""How a kind of table declares its fields."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hheda_core.formats.tables import times
from hheda_core.formats.tables.contents import Column
from hheda_core.formats.tables.degrees import is_a_plane, parse_pair
from hheda_core.formats.tables.units import LOAD_UNITS, measure, named_unit
from hheda_core.formats.tables.words import meanings_of, parts_of

Columns = dict[str, int]
"""From a field to its column."""


class Holds(NamedTuple):
    """What a field's cells look like."""

    allows: Callable[[Column], object]
    shows: Callable[[Column], object]
    """Whether they look just so."""
    is_telling: bool = False
    """Whether few other things do, so that a word beside the field's own may be unknown."""
    units: tuple[str, ...] = ()


def _is_timed(column: Column) -> bool:
    return bool(column.clocks) or column.is_dates or column.is_windows


def _is_amounts(column: Column) -> bool:
    return any(column.amounts) and not column.is_codes


def _is_length(column: Column) -> bool:
    is_dated = column.is_dates or any(moment.date for moment in column.clocks)
    return column.has_digits and not (column.is_windows or is_dated)


TEXT = Holds(lambda c: not c.is_pairs, lambda c: c.is_words, True)
IDS = Holds(lambda c: not (c.is_pairs or _is_timed(c)), lambda c: c.is_distinct, True)
NUMBER = Holds(lambda c: c.has_digits and not _is_timed(c), _is_amounts)
LOAD = Holds(
    lambda c: (c.has_digits or c.is_flags) and not _is_timed(c), _is_amounts, units=LOAD_UNITS
)
DEGREES = Holds(lambda c: c.has_digits and not c.is_pairs, lambda c: c.degrees, True)
PAIR = Holds(
    lambda c: c.mostly(lambda cell: parse_pair(cell, False), 0.3) or is_a_plane(c.filled),
    lambda c: c.is_pairs or is_a_plane(c.filled),
    True,
)
MOMENT = Holds(
    lambda c: c.has_digits and not (c.is_dates or (c.is_windows and not c.clocks)),
    lambda c: c.clocks and not c.is_spans,
    True,
    tuple(times.CLOCK_UNITS),
)
WINDOW = Holds(
    lambda c: c.has_digits and not (c.clocks or c.amounts or c.is_dates),
    lambda c: not c.clocks and (c.is_windows or c.is_ranges),
    True,
    tuple(times.CLOCK_UNITS),
)
SPAN = Holds(
    lambda c: _is_length(c) and (not c.clocks or min(moment.minutes for moment in c.clocks) < 300),
    lambda c: c.is_spans or _is_amounts(c),
    units=tuple(times.MINUTES_PER),
)
LONG_SPAN = SPAN._replace(allows=_is_length)
FLAG = Holds(lambda c: c.mostly(re.compile(r"\w{1,8}$").match), lambda c: c.is_flags, True)
DATE = Holds(lambda c: c.mostly(times.parse_date), lambda c: c.mostly(times.parse_date))


class Several(NamedTuple):
    """Of a field that a table may have several times, as `delivery` and `delivery_2`."""

    key: Callable[[str], str]
    """Of a heading. Columns with the same belong together, and one without fits any."""
    most: int
    what: str


class Field(NamedTuple):
    name: str
    title: str
    holds: Holds
    rules: str
    """Between commas, the meanings that its heading's words must have. The first is the surest."""
    beside: str = ""
    """The meanings that its other words may have."""
    is_sought: bool = False
    """Whether a plan is wrong without it, so that a column which could be it is asked about."""
    several: Several | None = None
    unless: tuple[str, ...] = ()
    """Fields that together say the same."""
    is_rivalled: bool = False
    """Whether a second column that is headed as clearly is asked about, as for a sought one."""
    unmodelled: str = ""
    """The constraint that it stands for, if no plan can heed it."""


@dataclass(frozen=True, eq=False)
class TableKind:
    name: str
    title: str
    """It begins each message."""
    fields: tuple[Field, ...] = field(repr=False)
    anchors: tuple[str, ...]
    """Fields of which such a table has at least one."""
    most_rows: int
    aside: str = "remark"
    """The meanings that make an unread column harmless."""
    sheet: str = ""
    """The meanings in the name of a sheet that holds it."""
    never_summed: tuple[str, ...] = ()
    """Fields that a row of totals leaves empty."""
    neighbours: tuple["TableKind", ...] = ()
    """With any, a sheet that is not read and holds one of these, or more of this, is asked about."""
    by_cells: Callable[[Sequence[str], Sequence[Column], list[int], Columns], Columns] | None = None
    """All fields, from the headings, the cells, the columns still free and the fields so far."""

    def field(self, name: str) -> Field | None:
        """Also for a numbered one."""
        stem, _, number = name.rpartition("_")
        for one in self.fields:
            is_further = one.several and number in map(str, range(2, one.several.most + 1))
            if one.name == name or (one.name == stem and is_further):
                return one
        return None

    def about(self, text: str) -> str:
        """A message, which says of which file it is."""
        if not self.title:
            return text
        is_placed = text.startswith(("Line ", "Row "))
        return (
            f"{self.title}, {text[0].lower()}{text[1:]}" if is_placed else f"{self.title}: {text}"
        )

    def title_of(self, name: str) -> str:
        one = self.field(name)
        return f"{one.title} {name[len(one.name) + 1 :]}".strip() if one else name


def numbered(name: str, number: int) -> str:
    return f"{name}_{number}" if number > 1 else name


def kind_of_load(heading: str) -> str:
    """Its unit's measure, or what its words tell of that."""
    meanings = meanings_of(heading)
    return (
        measure(named_unit(heading))[0]
        or "kg" * ("weight" in meanings)
        or "l" * ("volume" in meanings)
    )


def which_window(heading: str) -> str:
    ordinals = {"second": "2", "zweite": "2", "deuxieme": "2", "segunda": "2", "第二": "2"}
    ordinals |= {"third": "3", "第三": "3", "fourth": "4", "2nd": "2", "3rd": "3", "4th": "4"}
    first, *others = [part.text for part in parts_of(heading)] or [""]
    numbers = (word for word in (ordinals.get(first, first), *others) if word.isdigit())
    return next((number for number in numbers if 0 < int(number) < 21), "1")
