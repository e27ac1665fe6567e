"""Moving one stop of a plan by hand."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

from hheda_core.errors import InputError
from hheda_core.model.fleet import Fleet
from hheda_core.model.plan import Duty, Plan, Vehicle


@dataclass(frozen=True)
class Move:
    stop: int = 1
    vehicle: int | None = 1
    """By its number, or None for a new one."""
    position: int = 1
    """Among its stops."""
    after_reload: bool = False
    """Where a reload stands at that position."""
    visit: tuple[int, ...] = ()
    """All the orders that go with it, where it shares its door."""

    @property
    def orders(self) -> tuple[int, ...]:
        return self.visit or (self.stop,)


def unused_vehicles(fleet: Fleet, plan: Plan) -> list[Vehicle]:
    used = {duty.vehicle.number for duty in plan.duties} | fleet.off_road
    numbers = range(1, fleet.count + 1) if fleet.is_listed else ()
    return [fleet.vehicle(number) for number in numbers if number not in used]


def is_at_reload(plan: Plan, move: Move) -> bool:
    trips = _trips(plan, move)
    return move.position - 1 in accumulate(map(len, trips[:-1]))


def moved(fleet: Fleet, plan: Plan, move: Move) -> list[Duty]:
    """A reload stays between its stops, and goes with a trip that is emptied. Raises InputError."""
    trips = _trips(plan, move)
    starts = list(accumulate(map(len, trips), initial=0))
    ahead, last = move.position - 1, starts[-1] + 1
    fitting = [at for at, (first, end) in enumerate(pairwise(starts)) if first <= ahead <= end]
    if not fitting:
        choice = f"one from 1 to {last}" if last > 1 else "1"
        raise InputError(f"That vehicle has no position {move.position}. Give {choice}.")
    trip = fitting[-1 if move.after_reload else 0]
    trips[trip][ahead - starts[trip] : ahead - starts[trip]] = move.orders
    work = {duty.vehicle: _without(duty, move.orders) for duty in plan.duties}
    work[_taker(fleet, plan, move)] = trips
    duties = [_joined(vehicle, own) for vehicle, own in work.items()]
    return sorted(duties, key=lambda duty: duty.vehicle.number) if fleet.is_listed else duties


def _taker(fleet: Fleet, plan: Plan, move: Move) -> Vehicle:
    known = [*(duty.vehicle for duty in plan.duties), *unused_vehicles(fleet, plan)]
    taker = next((vehicle for vehicle in known if vehicle.number == move.vehicle), None)
    return taker or Vehicle(max(*(vehicle.number for vehicle in known), *fleet.off_road, 0) + 1)


def _trips(plan: Plan, move: Move) -> list[list[int]]:
    """The taker's, without the stop."""
    duty = next((duty for duty in plan.duties if duty.vehicle.number == move.vehicle), None)
    return _without(duty, move.orders) if duty else [[]]


def _without(duty: Duty, stops: tuple[int, ...]) -> list[list[int]]:
    ends = pairwise((0, *duty.reloads, len(duty.visits)))
    return [
        [other for other in duty.visits[first:end] if other not in stops] for first, end in ends
    ]


def _joined(vehicle: Vehicle, trips: list[list[int]]) -> Duty:
    driven = list(filter(None, trips))
    visits = [stop for trip in driven for stop in trip]
    return Duty(vehicle, visits, tuple(accumulate(map(len, driven[:-1]))))
