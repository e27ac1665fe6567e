"""From stops in order to a scored `Plan`, and to its trace."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from cachetools import LRUCache

from hheda_core.errors import InputError
from hheda_core.kernels.drive import DEPOT, TRACE, drive_tour, trace_tour
from hheda_core.kernels.fleet import tours as fleet_tours
from hheda_core.kernels.fleet.data import fleet_data, grades_of
from hheda_core.kernels.fleet.scoring import FleetScorer
from hheda_core.kernels.front import Front, new_front, offer
from hheda_core.kernels.price import Tariff, duty_price
from hheda_core.kernels.problem_data import problem_data, stop_records
from hheda_core.kernels.replay import Replayer
from hheda_core.kernels.tours import trimmed
from hheda_core.kernels.visits import Groups, Visits, door_of, visits_of
from hheda_core.model.arrays import Ints, Records, Tour
from hheda_core.model.fleet import Usage
from hheda_core.model.plan import UNPLACED, Departure, Duty, Plan, departures_of, packed, tour_of
from hheda_core.model.problem import Problem


class PlainScorer:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._data = problem, problem_data(problem, searched=False)

    def plan(self, duties: Sequence[Duty], departures: Sequence[Departure] | None = None) -> Plan:
        """Departures follow from the routes."""
        fields = packed(duties)
        plan = self.plan_of_tour(np.frombuffer(fields["_tour"], np.uint16).copy())
        return replace(plan, **fields)

    def plan_of_tour(self, tour: Tour) -> Plan:
        """Of a tour that is known to visit each customer once."""
        instance, fleet, tour = self._problem.instance, self._problem.fleet, trimmed(tour)
        distance, on_time, fits = drive_tour(self._data, tour)
        stops, trace = _plain_trace(self._problem, tour)
        leaves, is_end = trace["set_off"][np.roll(stops, 1) == DEPOT], stops == DEPOT
        missed = ~(trace["on_time"] | is_end)
        worst = (trace["start"][missed] - instance.closes[stops[missed]]).max(initial=0.0)
        paid = float(trace["arrival"][is_end].sum() - leaves.sum())
        spans, tariff = trace["arrival"][is_end] - leaves, Tariff.of(fleet.types[0], instance)
        cost = duty_price(tariff._replace(fixed=len(leaves) * tariff.fixed), Usage(paid, distance))
        return Plan(
            distance=float(distance),
            on_time=int(on_time),
            customers=instance.order_count,
            vehicles=len(leaves),
            worst_lateness=float(worst),
            feasible=bool(fits),
            cost=cost if fleet.has_rates else None,
            paid_time=paid,
            shortest_duty=float(spans.min()),
            longest_duty=float(spans.max()),
            waiting=round(float((trace["start"] - trace["arrival"])[~is_end].sum()), 6),
            _tour=tour.tobytes(),
            _leaves=leaves.tobytes(),
        )


class Scorer:
    """Scores any duties of one problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._scorer = PlainScorer(problem) if problem.is_plain else FleetScorer(problem)
        self._replayer = problem.delays and Replayer(problem, problem.delays)
        self._of_visits = LRUCache[Groups, Scorer](4)

    def plan_of_tour(self, tour: Tour) -> Plan:
        return self._replayed(self._scorer.plan_of_tour(tour))

    def plan(self, duties: Sequence[Duty], departures: Sequence[Departure] | None = None) -> Plan:
        """Empty duties are dropped. Without `departures`, those and the breaks are placed here."""
        driven = [at for at, duty in enumerate(duties) if len(duty.visits)]
        duties = [duties[at] for at in driven]
        self._check(duties)
        timed = departures and [departures[at] for at in driven]
        if visits := visits_of(self.problem, duties, timed):
            return self._of_orders(visits, duties)
        plan = self._scorer.plan(duties, timed)
        if self.problem.rules.gives_way and not plan.feasible:
            plan = self._past_default_cap(plan, timed or [UNPLACED] * len(duties))
        return self._replayed(plan)

    def _of_orders(self, visits: Visits, duties: Sequence[Duty]) -> Plan:
        scorer = self._of_visits.get(visits.groups) or Scorer(visits.problem)
        self._of_visits[visits.groups] = scorer
        plan = scorer.plan(visits.duties, visits.departures)
        pairs = zip(plan.duties, duties, strict=True)
        whole = [duty._replace(vehicle=scored.vehicle) for scored, duty in pairs]
        return replace(plan, **packed(whole), _break_legs=visits.break_legs(plan._break_legs))

    def _past_default_cap(self, plan: Plan, given: Sequence[Departure]) -> Plan:
        """Each duty stays timed for the cap, unless that makes it break another limit."""
        scorer, times = self._uncapped, departures_of(plan)
        if isinstance(scorer, FleetScorer):
            broken = scorer.drive(plan.duties, times)[0]["broken"]
            times = [given[at] if broken[at] else time for at, time in enumerate(times)]
        return scorer.plan(plan.duties, times)

    @cached_property
    def _uncapped(self) -> PlainScorer | FleetScorer:
        return type(self._scorer)(self.problem.without_default_cap)

    def _replayed(self, plan: Plan) -> Plan:
        if self._replayer is None:
            return plan
        return replace(plan, expected_on_time=self._replayer.expected_on_time(plan))

    def _check(self, duties: Sequence[Duty]) -> None:
        instance, stops = self.problem.instance, [s for duty in duties for s in duty.visits]
        size, served = instance.size, set(stops)
        wanted = np.count_nonzero(instance.orders) or size
        is_enough = len(stops) == wanted or (stops and self.problem.rules.allow_unserved)
        if not (is_enough and len(served) == len(stops) and served <= set(range(1, size + 1))):
            raise InputError(f"A plan must visit each of the customers 1 to {size} exactly once.")
        if len({duty.vehicle.number for duty in duties}) < len(duties):
            raise InputError("A vehicle has two duties. Give each duty a vehicle of its own.")
        for vehicle, visits, reloads in duties:
            if reloads and not self.problem.fleet.is_listed:
                raise InputError(f"{vehicle.label} reloads. Give a fleet that says for how long.")
            if reloads and list(reloads) != sorted(set(reloads) & set(range(1, len(visits)))):
                raise InputError(f"{vehicle.label} has a reload that is not between two stops.")


def front_for(problem: Problem, plans: Sequence[Plan] = ()) -> Front:
    """A front for the problem's search, which has been offered some plans."""
    entry = fleet_tours.ENTRY if problem.fleet_rules else np.uint16
    left_out = 2**62 * problem.rules.allow_unserved
    instance, grades = problem.instance, problem.delays and grades_of(problem)
    front = new_front(instance.size, entry, grades, left_out, instance.order_count)
    if plans and problem.fleet_rules:
        pricing, scorer = fleet_tours.new_pricing(fleet_data(problem)), FleetScorer(problem)
        for plan in plans:
            fleet_tours.offer(pricing, front, scorer.tour_of(plan))
    elif plans:
        plain = problem_data(problem)
        for plan in plans:
            if not plan.unserved:
                offer(plain, front, tour_of(plan))
    return front


def trace_of(problem: Problem, plan: Plan) -> tuple[Ints, Records]:
    """Where each leg ends, in driving order, and a row of its figures. It needs no matrices.

    Reloads and each duty's end have a row too. A row has the fields of `TRACE`.
    """
    if problem.is_plain and not door_of(problem):
        return _plain_trace(problem, tour_of(plan))
    duties, departures = plan.duties, departures_of(plan)
    if not (visits := visits_of(problem, duties, departures)):
        return _trace(problem, duties, departures)
    stops, trace = _trace(visits.problem, visits.duties, visits.departures)
    return visits.spread(stops, trace)


def _trace(problem: Problem, duties: list[Duty], times: list[Departure]) -> tuple[Ints, Records]:
    if problem.is_plain:
        return _plain_trace(problem, np.frombuffer(packed(duties)["_tour"], np.uint16).copy())
    calls = FleetScorer(problem).drive(duties, times)[1]
    return calls["stop"].astype(np.int64), calls


def _plain_trace(problem: Problem, tour: Tour) -> tuple[Ints, Records]:
    visited = tour[:-1].astype(np.int64)
    legs, trace = problem.instance.legs(np.roll(visited, 1), visited), np.zeros(len(visited), TRACE)
    stops, start = stop_records(problem), problem.fleet.types[0].shift_start
    trace_tour(stops, start, problem.rules.waits, tour, legs, trace)
    return visited, trace
