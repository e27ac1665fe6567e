"""Constraints that a file cannot bring. One that has such is refused by its name."""

BACKHAULS = "backhauls, where all deliveries come before any pickup"
PAIRS = "paired shipments, where goods go between customers"
RELEASES = "release times, before which goods cannot leave the depot"
PRIZES = "prizes, where a stop may be left out"
SPLITS = "split deliveries, where several vehicles share a stop"
CHARGING = "charging stops"
WEEKDAYS = "rush hours that differ from day to day"
MOST_STOPS = "a limit on a route's number of stops"
MOST_RELOADS = "a limit on the number of reloads"
OTHER_RELOADS = "reloading at a depot other than the vehicle's own"

ROUTE_LIMIT = "a limit on a route's length or duration"
OPEN_ROUTES = "open routes, which do not return to the depot"
FLEET = "a mixed fleet, whose vehicles differ in capacity, cost or the stops they may serve"
RELOADS = "reloading for a further trip"
SECOND_LOAD = "a second kind of load, with a capacity of its own"
_IN_A_FLEET = {
    ROUTE_LIMIT: "'max_km' or 'max_hours'",
    OPEN_ROUTES: "'none' as their 'end'",
    FLEET: "a row for each kind",
    RELOADS: "'reload_minutes'",
    SECOND_LOAD: "a capacity for each of a stop list's loads",
}
"""These hheda models, once a fleet states them."""


def refusal(sign: str, constraint: str, can_go: bool = False) -> str:
    """`can_go` where the rest of the file is a day that hheda can plan."""
    if constraint in _IN_A_FLEET:
        return (
            f"{sign} stands for {constraint}. That is not read from here. Leave it out, and give "
            f"the vehicles in a fleet file, with {_IN_A_FLEET[constraint]}."
        )
    remedy = "To plan anyway, leave it out" if can_go else "This file needs another tool"
    return f"{sign} stands for {constraint}. hheda does not model that. {remedy}."
