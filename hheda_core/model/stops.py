"""What is known of each stop. Checks, files and kernels all take their fields from `Stops`."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple

import numpy as np

from hheda_core.errors import InputError
from hheda_core.limits import MAX_NUMBER, MAX_STOPS
from hheda_core.model.arrays import Flags, Floats

Kind = Literal["text", "flag", "load", "moment", "span"]


class StopField(NamedTuple):
    name: str
    kind: Kind
    absent: str | float
    """The value of a stop that has none."""
    heading: str
    """In a stop list."""
    since: int
    """The first format of the run file that holds it."""

    @property
    def is_number(self) -> bool:
        return self.kind not in ("text", "flag")


def _each(kind: Kind, absent: str | float = 0.0, heading: str = "", since: int = 2) -> Any:
    absent = "" if kind == "text" else absent
    return field(default=(), metadata={"stop": StopField("", kind, absent, heading, since)})


@dataclass(frozen=True, eq=False, kw_only=True)
class Stops:
    """A depot (index 0) and customers 1..N. Every field has one entry for each."""

    ids: tuple[str, ...] = _each("text", heading="id", since=1)
    names: tuple[str, ...] = _each("text", heading="name", since=1)
    delivery: Floats = _each("load", since=1)
    pickup: Floats = _each("load", since=1)
    opens: Floats = _each("moment", since=1)
    closes: Floats = _each("moment", math.inf, since=1)
    service: Floats = _each("span", since=1)
    must_be_on_time: Flags = _each("flag", since=1)

    def __post_init__(self) -> None:
        for column in STOP_FIELDS:
            given = getattr(self, column.name)
            values = given if len(given) else [column.absent] * len(self.ids)
            if column.kind == "text":
                values = tuple(map(str, values))
            else:
                values = np.array(values, np.float64 if column.is_number else np.bool_)
            object.__setattr__(self, column.name, values)

    @property
    def size(self) -> int:
        """The number of customers."""
        return len(self.ids) - 1

    def label(self, stop: int) -> str:
        """How messages and pages name a stop."""
        name, stop_id = self.names[stop], self.ids[stop]
        if name:
            return name if name == stop_id else f"{name} ({stop_id})"
        return f"customer {stop_id}" if stop else "the depot"


STOP_FIELDS = tuple(
    (stop := declared.metadata["stop"])._replace(
        name=declared.name, heading=stop.heading or declared.name
    )
    for declared in fields(Stops)
)


def is_used(stops: Stops, column: StopField) -> bool:
    return any(value != column.absent for value in getattr(stops, column.name))


def check_size(customers: int) -> None:
    if customers > MAX_STOPS:
        raise InputError(
            f"There are {customers:,} stops, and the limit is {MAX_STOPS:,}. "
            "Split the day by area or by depot."
        )


def check_lengths(stops: Stops) -> None:
    count = len(stops.ids)
    if count < 2:
        raise InputError("There are no customers. Give the depot and at least one stop.")
    check_size(stops.size)
    columns = (getattr(stops, column.name) for column in STOP_FIELDS)
    if any(getattr(values, "shape", (len(values),)) != (count,) for values in columns):
        raise InputError(f"Every column needs {count} entries, one for each stop.")


def stop_faults(stops: Stops) -> Iterator[str]:
    for stop_id, count in Counter(stops.ids).items():
        if count > 1:
            yield f"{count} stops have the id {stop_id}. Give each stop its own."
    for column in STOP_FIELDS:
        if column.is_number:
            values = getattr(stops, column.name)
            valid = ((values >= 0) & (values <= MAX_NUMBER)) | (values == column.absent)
            for stop in np.flatnonzero(~valid).tolist():
                yield (
                    f"At {stops.label(stop)}, '{column.name}' is {values[stop]:g}. "
                    f"Give a number from 0 to {MAX_NUMBER:g}."
                )
    for stop in np.flatnonzero(stops.closes < stops.opens).tolist():
        yield f"The window of {stops.label(stop)} closes before it opens. Exchange its ends."
