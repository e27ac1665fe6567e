"""How a kind of table declares its fields."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hheda_core.inputs.tables.contents import Column
from hheda_core.inputs.tables.holds import Holds
from hheda_core.inputs.tables.units import measure, named_unit
from hheda_core.inputs.tables.words import means, parts_of

Columns = dict[str, int]
"""From a field to its column."""
_ORDINALS = dict.fromkeys(("second", "2nd", "zweite", "deuxieme", "segunda", "第二"), "2")
_ORDINALS |= {"third": "3", "3rd": "3", "第三": "3", "fourth": "4", "4th": "4"}


class Several(NamedTuple):
    """Of a field that a table may have several times, as `delivery` and `delivery_2`."""

    key: Callable[[str], str]
    """Of a heading. Columns with the same belong together, and one without fits any."""
    most: int
    each: str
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
    unmodelled: str = ""
    """The constraint that it stands for, if no plan can heed it."""


@dataclass
class Draft:
    """A table's fields, while they are being suggested."""

    headings: tuple[str, ...]
    held: Sequence[Column]
    columns: Columns
    open: set[int]
    """The filled columns of which nothing is said."""

    def lacks(self, *names: str) -> bool:
        return not set(names) & set(self.columns)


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
    """Rules for the headings of columns that are harmless unread."""
    sheet: str = ""
    """The meanings in the name of a sheet that holds it."""
    never_summed: tuple[str, ...] = ()
    """Fields that a row of totals leaves empty."""
    neighbours: tuple["TableKind", ...] = ()
    """With any, an unread sheet that holds one of these, or more of this kind, is asked about."""
    by_cells: Callable[[Draft], None] | None = None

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
        if one and one.several and name != one.name:
            return f"{one.title}, {one.several.each} {name.rpartition('_')[2]}"
        return one.title if one else name


def numbered(name: str, number: int) -> str:
    return f"{name}_{number}" if number > 1 else name


def kind_of_load(heading: str) -> str:
    """Its unit's measure, or what its words tell of that."""
    told = "kg" if means(heading, "weight") else "l" if means(heading, "volume") else ""
    return measure(named_unit(heading))[0] or told


def which_window(heading: str) -> str:
    first, *others = [part.text for part in parts_of(heading)] or [""]
    numbers = (word for word in (_ORDINALS.get(first, first), *others) if word.isdigit())
    return next((number for number in numbers if 0 < int(number) < 21), "1")
