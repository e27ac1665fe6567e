"""An earlier plan made whole again, for a search to start from."""

import math
from collections.abc import Callable, Sequence
from itertools import compress, pairwise

import numpy as np

from hheda_core.kernels.drive import drive_tour
from hheda_core.kernels.fleet.data import kinds_of
from hheda_core.kernels.fleet.scoring import FleetScorer, usages
from hheda_core.kernels.price import duty_price
from hheda_core.kernels.problem_data import problem_data
from hheda_core.kernels.scoring import Scorer
from hheda_core.kernels.visits import door_of
from hheda_core.model.arrays import Floats
from hheda_core.model.plan import Duty, Plan, Vehicle
from hheda_core.model.problem import Problem

MOST_LOOSE = 300
"""With more stops to put in, a search builds a plan sooner by itself."""
PLACES_TRIED = 40

_Judge = Callable[[Sequence[Duty]], Floats]
"""For each duty its stops on time, negated, and its price. Infinite where it breaks a limit."""


def patched(problem: Problem, earlier: Sequence[Duty]) -> Plan | None:
    """Each stop without a route goes where it harms least. None where one finds no place."""
    judge, instance = judge_of(problem), problem.instance
    duties = [duty for duty in earlier if duty.visits]
    if duties:
        duties = list(compress(duties, judge(duties)[:, 0] < math.inf))
    duties = sorted(duties, key=lambda duty: -len(duty.visits))[: problem.fleet.size]
    loose = set(range(1, instance.size + 1)).difference(*(duty.visits for duty in duties))
    if len(loose) > MOST_LOOSE:
        return None
    for stop in sorted(loose, key=lambda s: (not instance.needs[s], instance.closes[s])):
        if not (_put_in(problem, duties, stop, judge) or problem.rules.allow_unserved):
            return None
    return Scorer(problem).plan(duties) if duties else None


def _put_in(problem: Problem, duties: list[Duty], stop: int, judge: _Judge) -> bool:
    places, tries = tries_for(problem, duties, [stop], PLACES_TRIED)
    if not tries:
        return False
    harm = judge(tries)
    if places:
        harm[: len(places)] -= judge(duties)[places]
    best = int(np.lexsort(harm.T[::-1])[0])
    if harm[best, 0] == math.inf:
        return False
    if best < len(places):
        duties[places[best]] = tries[best]
    else:
        duties.append(tries[best])
    return True


def tries_for(
    problem: Problem, duties: Sequence[Duty], orders: list[int], most: int
) -> tuple[list[int], list[Duty]]:
    """Duties with one more visit, and which each takes the place of. The last are of spares."""
    places = _near_places(problem, duties, orders[0])[:most]
    may_reload = [problem.fleet.type_of(duty.vehicle).reload_time is not None for duty in duties]
    tries = [_with(duties[at], position, orders, False) for at, position in places]
    again = [(at, position) for at, position in places if may_reload[at]]
    tries += [_with(duties[at], position, orders, True) for at, position in again]
    tries += [Duty(vehicle, orders) for vehicle in _idle(problem, duties)]
    return [at for at, _ in (*places, *again)], tries


def _near_places(problem: Problem, duties: Sequence[Duty], stop: int) -> list[tuple[int, int]]:
    """Duties and positions, by the detour. None is on a locked route, or within a visit."""
    places, legs, doors = [], [], door_of(problem)
    for at, duty in enumerate(duties):
        start = problem.fleet.type_of(duty.vehicle).start
        for position, leg in enumerate(pairwise([start, *duty.visits, start])):
            is_within = leg[0] in doors and doors[leg[0]] == doors.get(leg[1])
            if not (is_within or duty.vehicle.number in problem.fleet.locked):
                places.append((at, position))
                legs.append(leg)
    if not legs:
        return []
    (before, after), here, way = np.array(legs).T, np.array(stop), problem.instance.legs
    detour = way(before, here)[0] + way(here, after)[0] - way(before, after)[0]
    return [places[at] for at in np.argsort(detour, stable=True)]


def _with(duty: Duty, position: int, orders: list[int], reloads_first: bool) -> Duty:
    visits = [*duty.visits[:position], *orders, *duty.visits[position:]]
    reloads = {at + len(orders) * (at >= position) for at in duty.reloads}
    reloads |= {(position or len(orders)) * reloads_first}
    return Duty(duty.vehicle, visits, tuple(sorted(reloads - {0})))


def _idle(problem: Problem, duties: Sequence[Duty]) -> list[Vehicle]:
    """One of each kind."""
    fleet = problem.fleet
    used = {duty.vehicle.number for duty in duties} | fleet.off_road
    if (len(duties) if fleet.is_listed else len(used)) >= (fleet.size or math.inf):
        return []
    if not (fleet.is_listed or problem.usual):
        return [Vehicle(max(used, default=0) + 1)]
    free = (next((n for n in kind.numbers if n not in used), 0) for kind in kinds_of(problem))
    return [Vehicle(number) for number in free if number]


def judge_of(problem: Problem) -> _Judge:
    if not problem.is_plain:
        scorer = FleetScorer(problem)

        def of_a_fleet(duties: Sequence[Duty]) -> Floats:
            driven = scorer.drive(duties)[0]
            prices = map(duty_price, scorer.data.kinds[driven["kind"]], usages(driven))
            surcharged = np.add(list(prices), list(map(scorer.surcharge, duties)))
            worth = np.column_stack([-driven["on_time"], surcharged])
            return np.where(driven["broken"][:, None] > 0, math.inf, worth)

        return of_a_fleet
    data = problem_data(problem, searched=False)

    def worth_of(duty: Duty) -> tuple[float, float]:
        distance, on_time, fits = drive_tour(data, np.array([*duty.visits, 0, 0], np.uint16))
        return (-on_time, distance) if fits else (math.inf, math.inf)

    return lambda duties: np.array(list(map(worth_of, duties)), np.float64)
