"""What a user has said about a table. It goes by headings, so it holds for the next file too."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hheda_core.model.geocodes import Point

CARRIED, WITHHELD = "unused", "ignore"
"""In place of a field. No plan heeds either; the first still reaches drivers and exports."""
_FOR_ONE_FILE = {"day", "depot", "town", "hidden_rows", "short_rows"}
_FOR_ONE_FILE |= {"idle_row", "overnight", "several_dates", "undated", "utc"}


@dataclass(frozen=True)
class TableMapping:
    table: str = "stops"
    """Its kind: stops, fleet, customers, traffic or plan."""
    headings: tuple[str, ...] = ()
    """Of the file for which it was confirmed."""
    columns: dict[str, str] = field(default_factory=dict)
    """From a heading to its field."""
    answers: dict[str, str] = field(default_factory=dict)
    """Units, orders, the encoding and the like, by their names in `--answer`."""

    def __or__(self, later: "TableMapping") -> "TableMapping":
        """A field that is given another column leaves its old one."""
        moved = set(later.columns.values()) - {CARRIED, WITHHELD}
        columns = {heading: name for heading, name in self.columns.items() if name not in moved}
        return replace(self, columns=columns | later.columns, answers=self.answers | later.answers)

    def lasting(self) -> "TableMapping":
        """Without what was said of one file's rows."""
        answers = {key: value for key, value in self.answers.items() if key not in _FOR_ONE_FILE}
        return replace(self, answers=answers)


class Depot(NamedTuple):
    """For a list of orders, which has no row for it."""

    name: str = "Depot"
    point: Point | None = None
    """Longitude first, or x and y. Beside road tables its name is enough."""
    hours: str = ""
    """As a window is typed. Empty is always open."""
