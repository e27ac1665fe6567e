"""The values that a user sets, each with its words and range, for widgets and the address alike."""

import math
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

from hheda_core.analysis.usual import FIRMNESS
from hheda_core.errors import InputError
from hheda_core.inputs.text import quoted
from hheda_core.lesson.recording import GENERATIONS, OUTCOMES
from hheda_core.limits import MAX_NUMBER, MAX_REPEATS, MAX_SPREAD, MAX_THETA
from hheda_core.model.problem import OBJECTIVES, RULES
from hheda_core.model.travel import MAX_PARKING, MAX_PLANE_SPEED, MAX_SPEED, PACES
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.solvers.common.moves import MOVE_COUNT
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS, HHEDA_FAMILY, RIVALS
from hheda_core.workspace.state import COMPARE, EXPECTED, GRID, L16, PLANNED, State


@dataclass(frozen=True)
class Field:
    group: str
    """The attribute of the state that holds it."""
    name: str
    label: str
    kind: type = float
    least: float = 0
    most: float = MAX_NUMBER
    optional: bool = False
    choices: Collection[str] = ()
    by_day: bool = False
    """Whether None stands for the day's default. No limit is then infinity."""

    @property
    def key(self) -> str:
        """In an address. Two pages have settings with the same names as the search's."""
        return f"{self.group}_{self.name}" if self.group in ("tune", "learn") else self.name

    def of(self, state: State) -> Any:
        return getattr(getattr(state, self.group), self.name)

    def enter(self, state: State, value: object) -> State:
        """Any value is taken, so that the page never shows one and uses another."""
        changed: Any = replace(getattr(state, self.group), **{self.name: value})
        return replace(state, **{self.group: changed})

    def text_of(self, state: State) -> str:
        """As an address has it."""
        value = self.of(state)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if self.by_day and value in (None, math.inf):
            return "default" if value is None else "none"
        if value in (None, "", ()):
            return "none"
        if isinstance(value, float):
            return str(value).removesuffix(".0")
        return "|".join(value) if isinstance(value, tuple) else str(value)

    def value_of(self, text: str) -> object:
        """Raises InputError."""
        value: object
        try:
            if self.by_day and text in ("default", "none"):
                value = None if text == "default" else math.inf
            elif text == "none":
                value = self.kind() if self.kind in (str, tuple) else None
            elif self.kind is bool:
                value = {"yes": True, "no": False}[text]
            else:
                value = self.kind(text.split("|") if self.kind is tuple else text)
        except (KeyError, ValueError):
            value = math.nan
        if value != value or (isinstance(value, int) and abs(value) > 2**53) or self.fault(value):
            raise InputError(
                f"{self.label} cannot be {quoted(text)}, as the address asks. Set it again."
            )
        return value

    def fault(self, value: Any) -> str | None:
        if value is None:
            return None if self.optional or self.by_day else f"{self.label} is empty. Fill it in."
        if self.choices:
            chosen = value if self.kind is tuple else [value]
            is_known = set(chosen) <= set(self.choices)
            return None if is_known else f"{self.label} is not one of the choices."
        if self.kind not in (int, float) or self.least <= value <= self.most:
            return None
        if self.most >= MAX_NUMBER and value < self.least:
            return f"{self.label} is {value:g}. Give {self.least:g} or more."
        return f"{self.label} is {value:g}. Give a number from {self.least:g} to {self.most:,.0f}."


CAPACITY = Field("day", "capacity", "Capacity", most=math.inf, optional=True)
DETOUR = Field("day", "detour", "Estimated detour factor", least=1, most=10)
SPEED = Field("day", "speed", "Speed", least=1, most=MAX_PLANE_SPEED, optional=True)
ROAD_SPEED = replace(SPEED, most=MAX_SPEED)
USE_SERVER = Field("day", "use_server", "Ask the road server", bool)
USE_MAP = Field("day", "use_map", "Use the map", bool)
PACE = Field("day", "pace", "Pace", least=PACES[0], most=PACES[1])
PARKING = Field("day", "parking", "Parking", most=MAX_PARKING)
DAY = (CAPACITY, DETOUR, SPEED, USE_SERVER, USE_MAP, PACE, PARKING)
MAP = Field("day", "map", "Map file", str)
"""It is never in an address, which anybody can write."""

VEHICLES = Field("search", "vehicles", "Most vehicles", int, 1, 10**6, optional=True)
MAX_LATE = Field("search", "max_late", "Most lateness", most=math.inf, optional=True, by_day=True)
MAX_HOURS = Field("search", "max_hours", "Longest day (h)", least=0.1, optional=True)
LIMITS = (VEHICLES, MAX_LATE, MAX_HOURS)
LEAVE_OUT = Field("search", "allow_unserved", "May leave stops out", bool)
ONE_VISIT = Field("search", "one_visit", "One visit a door", bool)
KEEP_DRIVERS = Field("search", "keep_drivers", "Keep usual drivers", str, choices=FIRMNESS)
WAYS = (LEAVE_OUT, ONE_VISIT, KEEP_DRIVERS)
ALGORITHM = Field("search", "algorithm", "Algorithm", str, choices=ALGORITHMS)
RULE_SET = Field("search", "rules", "Rules", str, choices=RULES)
ALPHA = Field("search", "alpha", "α, memory", least=math.ulp(0), most=1)
THETA = Field("search", "theta", "θ, one in", int, 1, MAX_THETA)
REPEATS = Field("search", "repeats", "n, tries", int, 1, MAX_REPEATS)
FROM_ON_TIME = Field("search", "from_on_time", "Curve from (% on time)", most=100)
SECONDS = Field("search", "seconds", "Time (s)", least=0.1)
SEED = Field("search", "seed", "Seed", int, most=10**15)
OBJECTIVE = Field(
    "search", "objective", "Weigh punctuality against", str, choices=OBJECTIVES, by_day=True
)
PUNCTUALITY = Field("search", "punctuality", "On time as", str, choices=(PLANNED, EXPECTED))
AXES = (OBJECTIVE, PUNCTUALITY)
SEARCH = (
    ALGORITHM,
    RULE_SET,
    ALPHA,
    THETA,
    REPEATS,
    FROM_ON_TIME,
    SECONDS,
    SEED,
    *LIMITS,
    *AXES,
    *WAYS,
)

SPREADS = tuple(
    Field("spreads", f"{name}_spread", f"Spread of {what} (%)", most=100 * MAX_SPREAD)
    for name, what in (("leg", "a drive"), ("service", "a service"), ("day", "a whole day"))
)

PER_VEHICLE = Field("rates", "per_vehicle", "Per vehicle", optional=True)
PER_DISTANCE = Field("rates", "per_distance", "Per unit of mileage", optional=True)
PER_HOUR = Field("rates", "per_hour", "Per hour", optional=True)
PER_MISS = Field("rates", "per_miss", "Per late stop", optional=True)
VEHICLE_RATES = (PER_VEHICLE, PER_DISTANCE, PER_HOUR)
RATES = (*VEHICLE_RATES, PER_MISS)
ROADS = (MAP, PACE, PARKING, DETOUR, SPEED, USE_SERVER)
REMEMBERED = (*ROADS, *LIMITS, *WAYS, *AXES, *RATES, *SPREADS)
"""`SetUp` has these under the same names."""
STANDING = Field("memory", "standing", "Set-up", str)
LOAD_UNIT = Field("memory", "load_unit", "Unit of the capacity", str)
IS_FIRST = Field("memory", "is_first", "First list", bool)
MEMORY = (STANDING, LOAD_UNIT, IS_FIRST)

SERVICE = Field("target", "service", "Service level (%)", most=100, optional=True)
BUDGET = Field("target", "budget", "Budget", optional=True)
TARGETS = (SERVICE, BUDGET)
ZOOM = Field("view", "zoom", "From 90% up", bool)

AGAINST = Field("report", "against", "Compare with (%)", most=100, optional=True)
WORKING_DAYS = Field("report", "working_days", "Working days a year", int, 1, 366)
WIDER = Field("report", "wider", "Minutes wider at each end", least=1, most=1440)
REPORT = (AGAINST, WORKING_DAYS, WIDER)

MOVE_STOP = Field("move", "stop", "Stop", int)
MOVE_VEHICLE = Field("move", "vehicle", "To vehicle", int, optional=True)
MOVE_POSITION = Field("move", "position", "At position", int)
MOVE_AFTER_RELOAD = Field("move", "after_reload", "At the reload", bool)

TUNE_SEEDS = Field("tune", "seeds", "Seeds", int, 1, 1000)
TUNE_SECONDS = Field("tune", "seconds", "Seconds each", least=0.1)
TUNE_KIND = Field("tune", "kind", "Experiment", str, choices=(GRID, L16, COMPARE))
TUNE_ALGORITHM = replace(ALGORITHM, group="tune", choices=HHEDA_FAMILY)
TUNE_RULES = replace(RULE_SET, group="tune", by_day=True)
TUNE_CAPACITY = Field("tune", "capacity", "Capacity for lists without one", optional=True)
TUNE_OBJECTIVE = replace(OBJECTIVE, group="tune")
TUNE_ALGORITHMS = Field("tune", "algorithms", "Algorithms", tuple, choices=ALGORITHMS)
TUNE_DAYS = Field("tune", "days", "Days", tuple)
TUNE_VALUES = tuple(
    Field("tune", name, PARAMETERS[name], str) for name in ("alpha", "theta", "repeats")
)
TUNE = (
    TUNE_KIND,
    TUNE_ALGORITHM,
    TUNE_ALGORITHMS,
    *TUNE_VALUES,
    TUNE_DAYS,
    TUNE_CAPACITY,
    TUNE_RULES,
    TUNE_OBJECTIVE,
    TUNE_SEEDS,
    TUNE_SECONDS,
)

LEARN_PART = Field("learn", "part", "Part", int, 1, 6)
LEARN_VALUES = tuple(replace(field, group="learn") for field in (ALPHA, THETA, REPEATS))
LEARN_OTHER_VALUES = tuple(
    replace(field, name=f"other_{field.name}", label=f"Second {PARAMETERS[field.name]}")
    for field in LEARN_VALUES
)
LEARN_RULES, LEARN_SEED = (replace(field, group="learn") for field in (RULE_SET, SEED))
LEARN_COMPARE = Field("learn", "compare", "A second setting, side by side", bool)
LEARN_GENERATION = Field("learn", "generation", "After generation", int, 1, GENERATIONS)
LEARN_MOVE = Field("learn", "move", "Move", int, 1, MOVE_COUNT)
LEARN_OUTCOME = Field("learn", "outcome", "Result", str, choices=OUTCOMES)
LEARN_EXAMPLE = Field("learn", "example", "Example", int)
LEARN_RIVAL = Field("learn", "rival", "Rival", str, choices=RIVALS)
LEARN = (
    *LEARN_VALUES,
    LEARN_RULES,
    LEARN_SEED,
    LEARN_COMPARE,
    *LEARN_OTHER_VALUES,
    LEARN_GENERATION,
    LEARN_MOVE,
    LEARN_OUTCOME,
    LEARN_EXAMPLE,
    LEARN_RIVAL,
)


def faults_of(state: State, fields: Iterable[Field]) -> list[str]:
    return list(filter(None, (field.fault(field.of(state)) for field in fields)))


def check(state: State, fields: Iterable[Field]) -> None:
    if faults := faults_of(state, fields):
        raise InputError(*faults)


def restored(state: State, fields: Iterable[Field], texts: Mapping[str, str]) -> State:
    """From their stored texts. One that was out of range is not set again."""
    for field in fields:
        with suppress(InputError, KeyError):
            state = field.enter(state, field.value_of(texts[field.key]))
    return state


def options_of(state: State) -> Options:
    if not ALGORITHMS[state.search.algorithm].narrows:
        state = FROM_ON_TIME.enter(state, 0)
    settings = asdict(state.search)
    with_delays = settings.pop(PUNCTUALITY.name) == EXPECTED
    check(state, (*SEARCH, *VEHICLE_RATES, *SPREADS * with_delays))
    delays = state.spreads.delays if with_delays else None
    return Options(**settings, delays=delays, **state.rates.as_options)
