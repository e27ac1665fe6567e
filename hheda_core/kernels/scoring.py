"""From stops in order to a scored `Plan`, and to its trace."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hheda_core.errors import InputError
from hheda_core.kernels.drive import TRACE, drive_tour, trace_tour
from hheda_core.kernels.problem_data import ProblemData, stop_records
from hheda_core.model.arrays import Records, Tour
from hheda_core.model.plan import Duty, Plan, Vehicle, tour_of
from hheda_core.model.problem import Problem


def plan_from_tour(problem: ProblemData, tour: Tour) -> Plan:
    """Score a tour that is known to visit each customer once."""
    distance, on_time, fits, worst = drive_tour(problem, tour)
    customers = len(problem.stops) - 1
    length = int(np.flatnonzero(tour)[customers - 1]) + 3  # to the last customer, and two zeros
    vehicles = length - customers - 1
    packed = tour[:length].tobytes()
    return Plan(
        float(distance), int(on_time), customers, vehicles, float(worst), bool(fits), packed
    )


def plan_from_duties(problem: ProblemData, duties: Sequence[Duty]) -> Plan:
    """Score any duties. Empty ones are dropped."""
    customers, duties = len(problem.stops) - 1, [duty for duty in duties if len(duty.visits)]
    if sorted(stop for duty in duties for stop in duty.visits) != list(range(1, customers + 1)):
        raise InputError(f"A plan must visit each of the customers 1 to {customers} exactly once.")
    vehicles = tuple(duty.vehicle for duty in duties)
    if len({vehicle.number for vehicle in vehicles}) < len(vehicles):
        raise InputError("A vehicle has two duties. Give each duty a vehicle of its own.")
    stops = [stop for duty in duties for stop in (*duty.visits, 0)]
    plan = plan_from_tour(problem, np.array([*stops, 0], np.uint16))
    in_order = vehicles == tuple(map(Vehicle, range(1, len(vehicles) + 1)))
    return plan if in_order else replace(plan, _vehicles=vehicles)


def trace_of(problem: Problem, plan: Plan) -> tuple[Tour, Records]:
    """The stops in driving order, each return to the depot too, and a `TRACE` row for each.

    It needs no matrices.
    """
    tour = tour_of(plan)[:-1]
    visited = tour.astype(np.int64)
    legs, trace = problem.instance.legs(np.roll(visited, 1), visited), np.zeros(len(tour), TRACE)
    stops, start = stop_records(problem), problem.fleet.shift_start
    trace_tour(stops, start, problem.rules.waits, tour, legs, trace)
    return tour, trace
