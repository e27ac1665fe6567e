"""The types, keys and sections of VRPLIB and LKH-3 that make a file another problem."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence

from hheda_core.formats import unmodelled
from hheda_core.formats.benchmarks.lines import Line, numbers_of
from hheda_core.formats.text import quoted

TOURS = r"A?TSP(TW)?"
MIXED = r"M(VRPB|PD)|VRPMPD|SPD|SDP"
_OPEN = r"(MD|HF?)?C?OC?VRP(TW)?"
_MODELLED = (
    rf"{TOURS}|(MD|MT|HF?|FSM|[AD])*C?VRP(SPD|SDP|MPD)?(TW)?|MVRPB(TW)?|{_OPEN}|FSM(F|D|FD)?(TW)?|"
)
_SITE_DEPENDENT = r"SDVRP(TW)?"
"""Without a list of allowed clients, the same letters mean split deliveries."""
_TYPES = {
    r"C?VRPB(TW)?": unmodelled.BACKHAULS,
    r".*PDP.*|.*PDTSP.*|TSPPD.*|DARP": unmodelled.PAIRS,
    _SITE_DEPENDENT: unmodelled.SPLITS,
    r"PC.*|T?OP(TW)?": unmodelled.PRIZES,
    r"MT.*VRP.*R": unmodelled.RELEASES,
    r"EC?VRP.*": unmodelled.CHARGING,
    r"CCVRP.*": "the cumulative problem, which adds up arrival times",
}
_PARTS = {
    r"RELEASE.*|AVAIL.*": unmodelled.RELEASES,
    r"PRIZE.*|PROFIT.*|NODE_SCORE|MUTUALLY.*": unmodelled.PRIZES,
    r".*MAX_?(STOPS|CUSTOMERS).*": unmodelled.MOST_STOPS,
    r".*MAX_?(DURATION|DISTANCE|LENGTH|TIME|ROUTE).*|(ROUTE_)?DURATION|ROUTE_TIME"
    r"|T_?MAX|.*_LIMIT": unmodelled.ROUTE_LIMIT,
    r"CAPACITY_.*|.*VOLUME": unmodelled.SECOND_LOAD,
    r".*RELOAD.*": unmodelled.RELOADS,
    r"VEHICLES_DEPOT|NUM_DEPOTS": unmodelled.DEPOTS,
    r"VEHICLES?_.*|CAPACITIES": unmodelled.FLEET,
    r"OPEN.*": unmodelled.OPEN_ROUTES,
    r"ENERGY.*|STATIONS.*": unmodelled.CHARGING,
}


def kind_of(keys: Mapping[str, Line]) -> str:
    """Without the remark that may follow it."""
    return re.sub(r"[-_]", "", "".join(keys.get("TYPE", (0, ""))[1].upper().split()[:1]))


def is_about_returning(key: str) -> bool:
    return bool(re.fullmatch(r"RETURN(_?TO_?DEPOT)?|OPEN(_?ROUTES?)?", key))


def has_open_routes(keys: Mapping[str, Line]) -> bool:
    return bool(re.fullmatch(_OPEN, kind_of(keys))) or any(
        key.startswith("RETURN") == (value.upper() in ("0", "NO", "FALSE"))
        for key, (_, value) in keys.items()
        if is_about_returning(key)
    )


def type_faults(keys: Mapping[str, Line], sections: Container[str]) -> Iterator[str]:
    kind = kind_of(keys)
    has_sites = re.fullmatch(_SITE_DEPENDENT, kind) and "VEHICLES_ALLOWED_CLIENTS" in sections
    if not (has_sites or (len(kind) < 30 and re.fullmatch(_MODELLED, kind))):
        line, typed = keys["TYPE"]
        constraint = _named(kind, _TYPES) or "an unknown kind of problem"
        yield unmodelled.refusal(f"Line {line}: TYPE {quoted(typed)}", constraint)


def part_faults(
    keys: Mapping[str, Line], sections: Mapping[str, Sequence[Line]], starts: Mapping[str, int]
) -> Iterator[str]:
    """Of the keys and sections that the reader does not know. Zeros limit nothing."""
    for key, (line, value) in keys.items():
        is_idle = value.upper() in ("0", "INF", "FALSE")
        constraint = None if is_idle else constraint_of(key)
        if key.startswith("RETURN") and value.upper() in ("0", "NO", "FALSE"):
            constraint = unmodelled.OPEN_ROUTES
        if constraint:
            yield unmodelled.refusal(f"Line {line}: {key} {quoted(value)}", constraint, can_go=True)
    for name, lines in sections.items():
        values = {value for line in lines for value in numbers_of(line)[1:]}
        sign = f"Line {starts[name]}: {name}_SECTION"
        if values != {0}:
            yield unmodelled.refusal(sign, constraint_of(name) or "an unknown constraint")


def constraint_of(part: str) -> str | None:
    """For a key, a section or a heading in capitals."""
    return _named(part, _PARTS)


def _named(word: str, constraints: Mapping[str, str]) -> str | None:
    return next((name for shape, name in constraints.items() if re.fullmatch(shape, word)), None)
