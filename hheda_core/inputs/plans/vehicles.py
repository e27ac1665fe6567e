"""Which vehicle of a listed fleet a plan means."""

from collections import defaultdict
from collections.abc import Sequence

from hheda_core.inputs.plans.visits import Visit
from hheda_core.inputs.questions import refuse
from hheda_core.inputs.text import capped, quoted
from hheda_core.model.fleet import Fleet
from hheda_core.model.plan import Vehicle, vehicle_key
from hheda_core.wording import counted, listed

Meaning = int | range
"""One vehicle's number, or those of a type whose bare name takes the first that is free."""


def routes_by_vehicle(
    visits: Sequence[Visit], fleet: Fleet, where: str
) -> dict[Vehicle, list[Visit]]:
    """In the order of the fleet."""
    names = VehicleNames(fleet)
    turns: dict[tuple[int | str, int], list[Visit]] = defaultdict(list)
    for visit in visits:
        turns[visit.vehicle, visit.turn].append(visit)
    meant = [(names.find(name), route) for (name, _), route in turns.items()]
    routes: dict[int, list[Visit]] = {}
    faults = []
    # Those that are named in full come first: a bare name takes what they leave.
    for meaning, route in sorted(meant, key=lambda pair: isinstance(pair[0], range)):
        name, place = route[0].vehicle, f"{where.capitalize()} {min(v.line for v in route)}"
        if meaning is None:
            given = quoted(name) if isinstance(name, str) else name
            faults.append(f"{place}: the fleet has no vehicle {given}. {names.advice(name)}")
        elif isinstance(meaning, range):
            if free := next((number for number in meaning if number not in routes), None):
                routes[free] = route
            else:
                faults.append(
                    f"{place}: this is one {name} too many, as the fleet has {len(meaning)}. "
                    f"{names.advice(name)}"
                )
        elif meaning in routes:
            faults.append(
                f"{place}: {fleet.vehicle(meaning).label} already has a duty, from {where} "
                f"{routes[meaning][0].line}. Join the two, or give one another vehicle."
            )
        else:
            routes[meaning] = route
    refuse((), capped(faults))
    return {fleet.vehicle(number): routes[number] for number in sorted(routes)}


class VehicleNames:
    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._rows = [row for row, kind in enumerate(fleet.types) if kind.count]
        self._exact: dict[str, Meaning] = {}
        self._loose: dict[str, Meaning | None] = {}
        self._other: dict[str, Meaning] = {}
        for row in self._rows:
            kind, numbers = fleet.types[row], fleet.numbers(row)
            if kind.name and kind.count > 1:
                self._add(kind.name, numbers)
            for which, vehicle in enumerate(map(fleet.vehicle, numbers), 1):
                self._add(str(vehicle.mark), vehicle.number)
                spellings = [vehicle.label, f"{kind.name} {which}"] if kind.name else []
                if not kind.name or len(self._rows) == 1:  # a number leaves no doubt
                    spellings += [f"{word} {vehicle.number}" for word in ("", "vehicle", "route")]
                self._other |= dict.fromkeys(map(vehicle_key, spellings), vehicle.number)

    def _add(self, name: str, meaning: Meaning) -> None:
        key = vehicle_key(name)
        self._exact[name] = meaning
        self._loose[key] = None if key in self._loose else meaning

    def find(self, name: int | str) -> Meaning | None:
        if isinstance(name, int):
            return name if 1 <= name <= self._fleet.count else None
        key = vehicle_key(name)
        return self._exact.get(name) or self._loose.get(key, self._other.get(key))

    def advice(self, name: int | str) -> str:
        if isinstance(name, int):
            return f"Route k is for vehicle k of its {counted(self._fleet.count, 'vehicle')}."
        if not any(kind.name for kind in self._fleet.types):
            return f"Give a number from 1 to {self._fleet.count:,}."
        spans = (self._fleet.numbers(row) for row in self._rows)
        ends = (dict.fromkeys(self._fleet.vehicle(n).mark for n in (s[0], s[-1])) for s in spans)
        return f"Name one of {listed([' to '.join(map(str, pair)) for pair in ends], 20)}."
