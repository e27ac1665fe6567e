"""The errors that a user can act on. Their text is shown as it is, with no traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file or option cannot be used. Each fault names its place, its cause and a remedy."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class NoPlanError(InputError):
    """No plan keeps the limits: none can exist, or the search found none in its time."""

    may_leave_out = False
    """Whether allowing unserved stops could help."""


class RoadTableError(InputError):
    """The fault is in a table of distances or travel times, not in the stops."""


class RoutingError(InputError):
    """There is no way by road to be had between the stops, though estimates would do."""


class RoadServerError(RoutingError):
    """The road server failed, or its map does not hold every stop."""


class MapError(RoutingError):
    """A map cannot be had or used, or it does not hold every stop."""


class GeocoderError(InputError):
    """The address server failed."""


@contextmanager
def about_day(date: str) -> Iterator[None]:
    """Among several days, a fault names its own."""
    try:
        yield
    except InputError as error:
        if date:
            error.args = error.faults = tuple(f"{date}: {fault}" for fault in error.faults)
        raise
