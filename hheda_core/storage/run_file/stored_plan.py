"""A plan as the run file holds it."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from hheda_core.errors import InputError
from hheda_core.inputs.text import quoted
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.fleet import Fleet
from hheda_core.model.plan import (
    Departure,
    Duty,
    OwnPlan,
    Plan,
    Vehicle,
    departures_of,
    is_only_routes,
    numbered,
)


class _Duty(BaseModel):
    vehicle: str
    number: Annotated[int, Field(ge=0, le=10**10)]
    leaves: Annotated[float, Field(allow_inf_nan=False)] | None = None
    visits: list[int | Literal["break", "reload"]]

    def duty(self, fleet: Fleet) -> Duty:
        customers: list[int] = []
        reloads = []
        for visit in self.visits:
            if isinstance(visit, int):
                customers.append(visit)
            elif visit == "reload":
                reloads.append(len(customers))
        return Duty(self._vehicle(fleet), customers, tuple(reloads))

    def departure(self) -> Departure | None:
        if self.visits.count("break") > 1:
            raise InputError("A duty has two breaks.")
        leg = self.visits.index("break") if "break" in self.visits else None
        return None if self.leaves is None else Departure(self.leaves, leg)

    def _vehicle(self, fleet: Fleet) -> Vehicle:
        if not (fleet.is_listed and self.vehicle):
            return Vehicle(self.number, self.vehicle)
        for row, listed in enumerate(fleet.types):
            if listed.name == self.vehicle and 1 <= self.number <= listed.count:
                return fleet.vehicle(fleet.numbers(row)[self.number - 1])
        raise InputError(f"The fleet has no {quoted(self.vehicle)} with the number {self.number}.")


class StoredPlan(BaseModel):
    distance: float
    on_time: int
    cost: float | None = None
    routes: list[list[int]]
    duties: list[_Duty] | None = None
    """May be left out where they follow from the routes."""

    def scored(self, scorer: Scorer) -> Plan:
        if self.duties is None:
            return scorer.plan(numbered(self.routes))
        duties = [stored.duty(scorer.problem.fleet) for stored in self.duties]
        if [duty.visits for duty in duties] != self.routes:
            raise InputError("Its routes and its duties disagree.")
        departures = [one for stored in self.duties if (one := stored.departure())]
        return scorer.plan(duties, departures if len(departures) == len(duties) else None)


class StoredOwnPlan(StoredPlan):
    title: str
    made_from: str = ""


def plan_fields(plan: Plan, *, in_full: bool = False) -> dict[str, Any]:
    """`in_full` also says what follows from the routes."""
    fields: dict[str, Any] = {"distance": plan.distance, "on_time": plan.on_time}
    if plan.cost is not None:
        fields["cost"] = plan.cost
    if plan.expected_on_time is not None:
        fields["expected_on_time"] = plan.expected_on_time
    fields["routes"] = plan.routes
    if in_full or not is_only_routes(plan):
        fields["duties"] = list(map(_duty_fields, plan.duties, departures_of(plan)))
        fields["unserved"] = plan.unserved
    return fields


def own_plan_fields(own: OwnPlan) -> dict[str, Any]:
    return {"title": own.title, "made_from": own.made_from, **plan_fields(own.plan)}


def _duty_fields(duty: Duty, departure: Departure) -> dict[str, Any]:
    visits: list[int | str] = list(duty.visits)
    for position in reversed(duty.reloads):
        visits.insert(position, "reload")
    if departure.break_leg is not None:
        visits.insert(departure.break_leg, "break")
    name, number = duty.vehicle.listed_as or (duty.vehicle.name, duty.vehicle.number)
    return {"vehicle": name, "number": number, "leaves": departure.leaves, "visits": visits}
