"""What one part of the lesson shows. It is plain data, which the browser draws and plays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

Trace = dict[str, Any]
COLUMNS = 12


class Picture(NamedTuple):
    title: str
    traces: list[Trace]
    layout: dict[str, Any]


class Panel(NamedTuple):
    name: str
    pictures: Sequence[Picture]
    """One for each step of the board."""
    width: int
    """Of `COLUMNS`. Panels fill rows from the left."""


class Key(NamedTuple):
    sign: str
    """A character, or "scale" for a ramp from nothing through the colours."""
    colours: Sequence[str]
    meaning: str


class Board(NamedTuple):
    text: str
    captions: Sequence[str]
    """One for each step. With several steps the board has a player."""
    panels: Sequence[Panel]
    keys: Sequence[Key]
    formulas: Sequence[str]
    steps: Sequence[str] = ()
    """What the player calls each."""
    step_seconds: float = 0.5
    headings: Sequence[str] = ()
    """Two of them part the board into halves, each with half of the panels."""
