"""A problem with one kind of vehicle, as kernels read it."""

import math
from typing import Any, NamedTuple

import numpy as np

from hheda_core.kernels.network import Network, network_of
from hheda_core.model.arrays import Floats, Records, record_type
from hheda_core.model.problem import Problem, built_once
from hheda_core.model.stops import STOP_FIELDS

TOLERANCE = 1e-6
"""For comparing times and loads."""
_ROUNDING = 1e-13
"""Relative. Past ten million, a sum's rounding errors can be larger than the tolerance."""

_NUMBERS = [column.name for column in STOP_FIELDS if column.is_number and column.name != "setup"]
STOP = record_type(
    **dict.fromkeys(_NUMBERS, np.float64),
    # These four hold their tolerance.
    early_before=np.float64,
    late_after=np.float64,
    earliest=np.float64,  # a service before this breaks a limit
    deadline=np.float64,  # and so does one after this; for the depot, a return
    orders=np.int64,
)


class ProblemData(NamedTuple):
    stops: Records
    network: Network
    most_load: float
    shift_start: float
    waits: bool
    vehicles: int
    joined: Any
    """True where a stop stands for several orders. Otherwise None, and nothing counts them."""


def problem_data(problem: Problem, *, searched: bool = True) -> ProblemData:
    data = _plain_data(problem)
    return data._replace(network=network_of(problem.instance)) if searched else data


@built_once
def _plain_data(problem: Problem) -> ProblemData:
    fleet, customers = problem.fleet, problem.instance.size
    vehicle = fleet.types[0]
    return ProblemData(
        stop_records(problem),
        network_of(problem.instance, searched=False),
        most_load=at_most(vehicle.holds(0)),
        shift_start=vehicle.shift_start,
        waits=problem.rules.waits,
        vehicles=int(min(fleet.size or customers, customers)),
        joined=has_joined_orders(problem) or None,
    )


def has_joined_orders(problem: Problem) -> bool:
    return max(problem.instance.orders, default=1) > 1


@built_once
def stop_records(problem: Problem) -> Records:
    instance = problem.instance
    stops, must = np.zeros(len(instance.ids), STOP), instance.must_be_on_time
    for name in _NUMBERS:
        stops[name] = getattr(instance, name)
    stops["service"] += instance.setup
    stops["orders"] = instance.order_counts()
    deadline = instance.closes + problem.caps
    stops["early_before"] = instance.opens - tolerance(instance.opens)
    stops["late_after"] = instance.closes + tolerance(instance.closes)
    stops["earliest"] = np.where(must, stops["early_before"], -math.inf)
    stops["deadline"] = deadline + tolerance(deadline)
    depot = stops[0]
    depot.delivery = depot.pickup = depot.service = 0.0
    depot.earliest, depot.deadline = -math.inf, at_most(problem.fleet.types[0].shift_end)
    return stops


def at_most(limit: float) -> float:
    """The largest sum that still keeps a limit."""
    return float(limit + tolerance(limit))


def tolerance(values: Floats | float) -> Floats:
    return np.asarray(np.maximum(TOLERANCE, values * _ROUNDING))
