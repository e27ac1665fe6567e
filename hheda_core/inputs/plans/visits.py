"""A line of a plan, whichever kind of file it came from."""

from typing import NamedTuple

START, STOP, BREAK, RELOAD, END, LEFT_OUT = "start", "stop", "break", "reload", "end", "left out"
"""What a row of a timetable is about."""


class Visit(NamedTuple):
    line: int
    vehicle: int | str
    """Its place in a listed fleet, or else what the file calls it."""
    text: str
    stop: int | None
    """None when `text` names no stop of the day."""
    is_reload: bool = False
    """Whether the file says so. It need not name the depot then."""
    turn: int = 0
    """Rises where a table begins anew under the same name, as for a second Van."""
    position: float | None = None
    """In a table. A depot or base may have none."""
    is_place: bool = False
    """A depot, a base or a reload, in a table."""
