"""From a plan's visits to duties, or to everything that is wrong with them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hheda_core.errors import InputError
from hheda_core.inputs.plans.vehicles import routes_by_vehicle
from hheda_core.inputs.plans.visits import Visit
from hheda_core.inputs.questions import refuse
from hheda_core.inputs.text import capped, quoted
from hheda_core.model.fleet import Fleet, VehicleType
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Duty, Vehicle, named
from hheda_core.wording import listed


class MissingStopsError(InputError):
    """Nothing is wrong with a plan but that it leaves stops out."""


def duties_from(
    visits: Sequence[Visit], instance: Instance, allow_unserved: bool, where: str = "line"
) -> list[Duty]:
    """`where` is what the visits' `line` counts."""
    fleet = Fleet(instance.fleet or (VehicleType(),), None, bool(instance.fleet))
    customers = range(1, instance.size + 1)
    faults = [
        (visit.line, f"{quoted(visit.text)} is not a stop of this day. Correct or remove it.")
        for visit in visits
        if visit.stop is None and not visit.is_reload
    ]
    known = [visit for visit in visits if visit.stop is not None or visit.is_reload]
    duties = []
    for vehicle, route in _driven(known, fleet, customers, where).items():
        faults += _misplaced(instance, fleet, vehicle, route)
        stops: list[int] = []
        reloads = set()
        for visit in route:
            if visit.stop and visit.stop in customers:
                stops.append(visit.stop)
            else:
                reloads.add(len(stops))
        duties.append(Duty(vehicle, stops, tuple(sorted(reloads - {0, len(stops)}))))
    texts = [f"{where.capitalize()} {line}: {fault}" for line, fault in sorted(faults)]
    lines_of: dict[int | None, list[str]] = defaultdict(list)
    for visit in known:
        lines_of[visit.stop].append(str(visit.line))
    texts += [
        f"The plan repeats {instance.label(stop)}, on {where}s {listed(lines_of[stop])}. Keep one."
        for stop in customers
        if len(lines_of[stop]) > 1
    ]
    if not visits:
        raise InputError("The plan lists no stop. Give a row for each, with its vehicle.")
    missing = [instance.label(stop) for stop in customers if not lines_of[stop]]
    if missing and not (allow_unserved and (duties or texts)):
        text = f"The plan is missing {listed(missing, 50)}. Give every stop a vehicle."
        error = MissingStopsError if duties and not texts else InputError
        raise error(*capped([text, *texts]))
    refuse((), capped(texts))
    return duties


def _driven(
    visits: Sequence[Visit], fleet: Fleet, customers: range, where: str
) -> dict[Vehicle, list[Visit]]:
    """The visits of each vehicle that serves somebody."""
    if not fleet.is_listed:
        visits = [visit._replace(turn=0) for visit in visits]
    busy = {(visit.vehicle, visit.turn) for visit in visits if (visit.stop or 0) in customers}
    visits = [visit for visit in visits if (visit.vehicle, visit.turn) in busy]
    if fleet.is_listed:
        return routes_by_vehicle(visits, fleet, where)
    routes: dict[str, list[Visit]] = defaultdict(list)
    for visit in visits:
        routes[str(visit.vehicle)].append(visit)
    vehicles = (duty.vehicle for duty in named(list(routes), [()] * len(routes)))
    return dict(zip(vehicles, routes.values(), strict=True))


def _misplaced(
    instance: Instance, fleet: Fleet, vehicle: Vehicle, route: list[Visit]
) -> Iterator[tuple[int, str]]:
    """The depots and bases of a route that are not where its vehicle starts, reloads or ends."""
    kind = fleet.type_of(vehicle)
    served = [at for at, visit in enumerate(route) if 0 < (visit.stop or 0) <= instance.size]
    for at in sorted(set(range(len(route))) - set(served)):
        visit, is_between = route[at], served[0] < at < served[-1]
        if is_between and not fleet.is_listed:
            if 0 < (route[at + 1].stop or 0) <= instance.size:
                fault = f"vehicle {quoted(str(vehicle.mark))} leaves the depot a second time"
                remedy = "Give that trip a vehicle of its own, or the day a fleet that reloads"
                yield route[at + 1].line, f"{fault}. {remedy}."
            continue
        if visit.is_reload and not is_between:
            yield visit.line, "this reload is not between two stops. Move or remove it."
            continue
        if is_between:
            verb, place = "reloads", kind.depot(instance)
        elif at < served[0]:
            verb, place = "starts", kind.start
        else:
            verb, place = "ends", -1 if kind.end is None else kind.end
        if visit.stop is not None and visit.stop != place:
            own = "its last stop" if place < 0 else instance.label(place)
            fault = f"{vehicle.label} {verb} at {own}, not at {instance.label(visit.stop)}"
            yield visit.line, f"{fault}. Correct the plan or the fleet."
