"""What is known of each stop. Checks, files and kernels all take their fields from `Stops`."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from hheda_core.errors import InputError
from hheda_core.limits import MAX_LOAD_KINDS, MAX_NUMBER, MAX_PLACES, MAX_STOPS, MAX_WINDOWS
from hheda_core.model.arrays import Flags, Floats, Ints

Kind = Literal["text", "flag", "load", "moment", "span"]
Window = tuple[float, float]


class Load(NamedTuple):
    """One kind of load, at each stop."""

    unit: str
    delivery: tuple[float, ...]
    pickup: tuple[float, ...]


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
    """The first depot (index 0), customers 1..N, then any other places. A column has them all."""

    ids: tuple[str, ...] = _each("text", heading="id", since=1)
    names: tuple[str, ...] = _each("text", heading="name", since=1)
    delivery: Floats = _each("load", since=1)
    pickup: Floats = _each("load", since=1)
    opens: Floats = _each("moment", since=1)
    closes: Floats = _each("moment", math.inf, since=1)
    service: Floats = _each("span", since=1)
    must_be_on_time: Flags = _each("flag", since=1)
    needs: tuple[str, ...] = _each("text")
    """Skills, separated by semicolons. They bind only where a fleet is listed."""
    setup: Floats = _each("span", since=3)
    """Paid once a visit, where `service` is for each order."""
    usual_vehicle: tuple[str, ...] = _each("text", since=3)
    """Names, separated by semicolons. A preference, where `needs` is a limit."""
    accounts: tuple[str, ...] = _each("text", heading="customer", since=3)
    """The customer's own id, where the stop's is that of an order."""
    orders: tuple[int, ...] = ()
    """How many each stop stands for, once those of a door are joined. Empty until then."""
    other_places: tuple[Literal["depot", "base"], ...] = ()
    """What each entry after the customers is."""
    later_windows: tuple[tuple[Window, ...], ...] = ()
    """For each stop those after `opens` to `closes`, in order. Empty when no stop has any."""
    more_loads: tuple[Load, ...] = ()
    """The kinds after that of `delivery` and `pickup`."""

    def __post_init__(self) -> None:
        for column in STOP_FIELDS:
            given = getattr(self, column.name)
            values = given if len(given) else [column.absent] * len(self.ids)
            if column.kind == "text":
                values = tuple(map(str, values))
            else:
                values = np.array(values, np.float64 if column.is_number else np.bool_)
            object.__setattr__(self, column.name, values)
        later = tuple(tuple((float(a), float(b)) for a, b in own) for own in self.later_windows)
        object.__setattr__(self, "later_windows", later if any(later) else ())
        loads = (
            Load(unit, tuple(map(float, delivery)), tuple(map(float, pickup)))
            for unit, delivery, pickup in self.more_loads
        )
        object.__setattr__(self, "more_loads", tuple(loads))

    @property
    def size(self) -> int:
        """The number of customers."""
        return len(self.ids) - 1 - len(self.other_places)

    @property
    def order_count(self) -> int:
        return sum(self.orders) or self.size

    def order_counts(self) -> Ints:
        """For each stop. A place has none."""
        return np.array(self.orders or [0, *[1] * self.size, *[0] * len(self.other_places)])

    @property
    def places(self) -> tuple[int, ...]:
        """Every depot and base."""
        return (0, *range(self.size + 1, len(self.ids)))

    @property
    def depots(self) -> tuple[int, ...]:
        others = enumerate(self.other_places, self.size + 1)
        return (0, *(place for place, role in others if role == "depot"))

    def windows(self, stop: int) -> tuple[Window, ...]:
        later = self.later_windows[stop] if self.later_windows else ()
        return ((self.opens.item(stop), self.closes.item(stop)), *later)

    def needs_of(self, stop: int) -> tuple[str, ...]:
        return _parts(self.needs[stop])

    def usual_of(self, stop: int) -> tuple[str, ...]:
        return _parts(self.usual_vehicle[stop])

    def customer_of(self, stop: int) -> str:
        """What its orders share. Empty where the list does not say."""
        return skill_key(self.accounts[stop] or self.names[stop])

    def loads(self) -> tuple[Floats, Floats]:
        """Deliveries and pickups, each as [stop, kind]."""
        return (
            np.column_stack([self.delivery, *(load.delivery for load in self.more_loads)]),
            np.column_stack([self.pickup, *(load.pickup for load in self.more_loads)]),
        )

    def label(self, stop: int) -> str:
        """How messages and pages name a stop."""
        name, stop_id = self.names[stop], self.ids[stop]
        if name:
            return name if name == stop_id else f"{name} ({stop_id})"
        if stop > self.size:
            return f"{self.other_places[stop - self.size - 1]} {stop_id}"
        if stop:
            return f"customer {stop_id}"
        return f"depot {stop_id}" if "depot" in self.other_places else "the depot"


STOP_FIELDS = tuple(
    (stop := declared.metadata["stop"])._replace(
        name=declared.name, heading=stop.heading or declared.name
    )
    for declared in fields(Stops)
    if declared.metadata
)


def _parts(cell: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, cell.split(";"))))


def skill_key(text: str) -> str:
    """Needs and skills match whatever their case and spacing."""
    return " ".join(text.casefold().replace("-", " ").replace("_", " ").split())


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
    if stops.size < 1:
        raise InputError("There are no customers. Give the depot and at least one stop.")
    check_size(stops.size)
    for used, most, what in (
        (len(stops.places), MAX_PLACES, "depots and bases"),
        (1 + len(stops.more_loads), MAX_LOAD_KINDS, "kinds of load"),
        (1 + max(map(len, stops.later_windows), default=0), MAX_WINDOWS, "windows at one stop"),
    ):
        if used > most:
            raise InputError(f"There are {used:,} {what}, and the limit is {most}. Leave some out.")
    columns = [getattr(stops, column.name) for column in STOP_FIELDS]
    columns += [side for load in stops.more_loads for side in load[1:]]
    columns += [stops.later_windows] if stops.later_windows else []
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
    for stop, later in enumerate(stops.later_windows):
        ends = [end for window in stops.windows(stop) for end in window] if later else []
        if later and not 0 < stop <= stops.size:
            yield f"{stops.label(stop)} has several windows. Give a depot or base only one."
        elif not all(one <= min(following, MAX_NUMBER) for one, following in pairwise(ends)):
            yield f"The windows of {stops.label(stop)} overlap or are out of order. Correct them."
    for load in stops.more_loads:
        if not all(0 <= amount <= MAX_NUMBER for amount in (*load.delivery, *load.pickup)):
            yield f"A load in {load.unit} is out of range. Give a number from 0 to {MAX_NUMBER:g}."
