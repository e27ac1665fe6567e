"""Why a plan leaves out the stops that it does."""

from itertools import compress

import numpy as np

from hheda_core.analysis.fleet_proofs import WINDOW, hindrances, why_hopeless
from hheda_core.analysis.timetable import Schedule, schedules_of
from hheda_core.kernels.fleet.data import kinds_of
from hheda_core.kernels.problem_data import at_most
from hheda_core.model.arrays import Floats
from hheda_core.model.fleet import LIMITS
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem
from hheda_core.wording import counted, listed, load_text


def reasons(problem: Problem, plan: Plan) -> dict[int, str]:
    """A sentence for each customer who is left out."""
    if not plan.unserved:
        return {}
    fleet, kinds, found = problem.fleet, kinds_of(problem), hindrances(problem)
    hopeless, (delivery, pickup) = why_hopeless(problem), problem.instance.loads()
    barred = fleet.locked | fleet.off_road
    schedules = [one for one in schedules_of(problem, plan) if one.vehicle.number not in barred]
    rooms = {one.vehicle.number: _room(problem, one) for one in schedules}
    kind_of = {number: which for which, kind in enumerate(kinds) for number in kind.numbers}
    may_add = plan.vehicles + len(fleet.off_road) * (not fleet.is_listed) < (fleet.size or np.inf)
    unlocked = " that is not locked" * bool(fleet.locked)
    said = {}
    for stop in plan.unserved:
        if stop in hopeless:
            said[stop] = f"{hopeless[stop].cause[0].upper()}{hopeless[stop].cause[1:]}."
            continue
        able = found[stop] >= WINDOW
        out = [one.vehicle for one in schedules if able[kind_of.get(one.vehicle.number, 0)]]
        spare = sum(len(set(kind.numbers) - barred) for kind in compress(kinds, able))
        whom = (
            f"any vehicle{unlocked}"
            if able.all()
            else listed([vehicle.label for vehicle in out], 4)
        )
        only = "" if able.all() else f", and no other vehicle{unlocked} can take it"
        if may_add and spare > len(out):
            said[stop] = "The plan gives it no vehicle, although one that might take it is unused."
        elif not out and barred:
            said[stop] = "The vehicles that could take it are locked, off the road or not allowed."
        elif not out:
            said[stop] = (
                f"None of the plan's {counted(plan.vehicles, 'vehicle')} can take it, and no more "
                "are allowed."
            )
        elif any(_fits(rooms[vehicle.number], delivery[stop], pickup[stop]) for vehicle in out):
            most = np.min([fleet.type_of(vehicle).limits for vehicle in out], axis=0)
            spares = dict.fromkeys(
                ["time", *(one.spare for one in compress(LIMITS, most < np.inf))]
            )
            said[stop] = f"No {' or '.join(spares)} was found for it on {whom}{only}."
        else:
            said[stop] = f"There is no room left for its load on {whom}{only}."
    return said


def deliveries_left(instance: Instance, plan: Plan) -> str:
    """A few stops can be much of the day's goods."""
    delivery = instance.loads()[0]
    left, whole = delivery[list(plan.unserved)].sum(axis=0), delivery.sum(axis=0)
    shares = [
        f"{load_text(instance, left[kind], kind)} of {load_text(instance, whole[kind], kind)}"
        for kind in np.flatnonzero(left).tolist()
    ]
    return (
        f"Not delivered: {'a load of ' * (not instance.load_unit)}{listed(shares, len(shares))}."
        if shares
        else ""
    )


def _room(problem: Problem, schedule: Schedule) -> tuple[Floats, Floats]:
    """[leg, kind of load]: how much more a stop there could have delivered, and picked up."""
    vehicle = problem.fleet.type_of(schedule.vehicle)
    legs = [schedule.start_loads, *schedule.aboard]
    capacity = np.array([at_most(vehicle.holds(kind)) for kind in range(len(legs[0]))])
    aboard = np.array(legs) * (vehicle.reload_time is None)  # another trip starts empty
    before, after = np.maximum.accumulate(aboard), np.maximum.accumulate(aboard[::-1])[::-1]
    return capacity - before, capacity - after


def _fits(room: tuple[Floats, Floats], delivery: Floats, pickup: Floats) -> bool:
    return bool(((delivery <= room[0]) & (pickup <= room[1])).all(axis=1).any())
