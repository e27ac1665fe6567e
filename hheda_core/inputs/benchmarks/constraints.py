"""The types, keys and sections of VRPLIB and LKH-3 that make a file another problem."""

import re
from collections.abc import Callable, Container, Iterator, Mapping
from itertools import filterfalse

from hheda_core.errors import InputError
from hheda_core.inputs import unmodelled
from hheda_core.inputs.benchmarks.lines import KeyedFile, numbers_of
from hheda_core.inputs.questions import refuse
from hheda_core.inputs.unmodelled import refusal

TOURS = r"A?TSP(TW)?"
MIXED = r"M(VRPB|PD)|VRPMPD|SPD|SDP"
_NO = ("0", "NO", "FALSE")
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
    r"VEHICLES?_.*|CAPACITIES": unmodelled.FLEET,
    r"OPEN.*": unmodelled.OPEN_ROUTES,
    r"ENERGY.*|STATIONS.*": unmodelled.CHARGING,
}


def is_about_returning(key: str) -> bool:
    return bool(re.fullmatch(r"RETURN(_?TO_?DEPOT)?|OPEN(_?ROUTES?)?", key))


def has_open_routes(file: KeyedFile) -> bool:
    said = filter(is_about_returning, file.keys)
    is_said = any(key.startswith("RETURN") == (file.word(key) in _NO) for key in said)
    return is_said or bool(re.fullmatch(_OPEN, file.kind))


def refuse_other_problems(
    file: KeyedFile, is_read: Callable[[str], bool], sections: Container[str]
) -> None:
    """`is_read` tells the keys that the reader knows, and `sections` are those that it knows."""
    refuse((), list(_refusals(file, is_read, sections)))
    for line in file.sections.get("PICKUP_AND_DELIVERY", []):
        if min(numbers_of(line)[:2]) < 0:
            raise InputError(refusal(f"Line {line[0]}: a demand below 0", unmodelled.PAIRS))
    last = [numbers_of(line)[-1] for line in file.sections.get("BACKHAUL", [])]
    has_no_amounts = last[-1:] == [-1] or set(last) == {0, 1}  # it lists nodes, or flags them
    if has_no_amounts and not re.search(MIXED, file.kind):
        raise InputError(refusal(file.section("BACKHAUL"), unmodelled.BACKHAULS))


def _refusals(
    file: KeyedFile, is_read: Callable[[str], bool], sections: Container[str]
) -> Iterator[str]:
    """Zeros limit nothing."""
    kind = file.kind
    has_sites = re.fullmatch(_SITE_DEPENDENT, kind) and "VEHICLES_ALLOWED_CLIENTS" in file.sections
    if not (has_sites or (len(kind) < 30 and re.fullmatch(_MODELLED, kind))):
        yield refusal(file.key("TYPE"), _named(kind, _TYPES) or "an unknown kind of problem")
    for key in filterfalse(is_read, file.keys):
        if key.startswith("RETURN") and file.word(key) in _NO:
            yield refusal(file.key(key), unmodelled.OPEN_ROUTES)
        elif file.word(key) not in ("0", "INF", "FALSE") and (constraint := constraint_of(key)):
            yield refusal(file.key(key), constraint, can_go=True)
    for name, lines in file.sections.items():
        if name not in sections and {v for line in lines for v in numbers_of(line)[1:]} != {0}:
            yield refusal(file.section(name), constraint_of(name) or "an unknown constraint")
    if len(set(re.findall(r"(?<!\S)[1-9]\d+,?(?!\S)", file.word("CAPACITY")))) > 1:
        yield refusal(file.key("CAPACITY"), unmodelled.FLEET)


def constraint_of(part: str) -> str | None:
    """For a key, a section or a heading in capitals."""
    return _named(part, _PARTS)


def _named(word: str, constraints: Mapping[str, str]) -> str | None:
    return next((name for shape, name in constraints.items() if re.fullmatch(shape, word)), None)
