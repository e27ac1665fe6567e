"""One value that holds all that the pages show. Widgets and the address are views of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, field, fields, replace
from enum import Enum, auto
from typing import Any, NamedTuple

from hheda_core.analysis.decision import at_least_as_punctual, within_budget
from hheda_core.analysis.moving import Move
from hheda_core.inputs.address_book import AddressBook
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.samples import samples
from hheda_core.model.baseline import Baseline
from hheda_core.model.delays import TYPICAL, Delays
from hheda_core.model.geocodes import Point
from hheda_core.model.plan import Plan
from hheda_core.model.problem import GivenRates
from hheda_core.report.period import SERVICE_LEVEL, WORKING_DAYS
from hheda_core.report.pricing import WIDER
from hheda_core.server.backend import Backend
from hheda_core.server.uploads import Upload
from hheda_core.services.maps.geofabrik import Region
from hheda_core.set_up.value import SetUp
from hheda_core.solvers.options import DEFAULT_SECONDS, RATE_NAMES, Options
from hheda_core.solvers.registry import DEFAULT_ALGORITHM, HHEDA_FAMILY
from hheda_core.solvers.run import Run
from hheda_core.storage.days import KeptDay
from hheda_core.storage.fleets import Remembered

GRID, L16, COMPARE = "Try my own values", "The paper's L16 design", "Compare algorithms"
PLANNED, EXPECTED = "planned", "expected"
PLAN_DAY = "The Plan page's day"
UNCHECKED, AT_HOME, APART = "unchecked", "at home", "apart"
UNKNOWN_UNIT = "?"


@dataclass(frozen=True)
class SearchSettings:
    """As typed: unlike `Options`, they may be out of range or contradict each other."""

    algorithm: str
    rules: str
    alpha: float
    theta: int
    repeats: int
    seconds: float
    seed: int
    vehicles: int | None
    max_late: float | None
    objective: str | None
    """These two are None for the day's default."""
    allow_unserved: bool
    max_hours: float | None
    one_visit: bool
    keep_drivers: str
    punctuality: str
    from_on_time: float

    @staticmethod
    def of_run(run: Run, backend: Backend) -> "SearchSettings":
        """What is its day's default is left open, so that the next day gets its own."""
        options, problem = run.options, run.problem
        if (left_open := replace(options, objective=None)).problem(run.instance) == problem:
            options = left_open
        if (left_open := replace(options, max_late=None)).problem(run.instance) == problem:
            options = left_open
        return SearchSettings.of(options, backend)

    @staticmethod
    def of(options: Options, backend: Backend) -> "SearchSettings":
        """As far as the server allows, and a browser can count."""
        given: dict[str, Any] = dict(
            vars(options), punctuality=EXPECTED if options.delays else PLANNED
        )
        values = {name.name: given[name.name] for name in fields(SearchSettings)}
        seconds = min(max(options.seconds or DEFAULT_SECONDS, 0.1), backend.settings.max_seconds)
        return replace(SearchSettings(**values), seconds=seconds, seed=options.seed % 10**15)


@dataclass(frozen=True)
class Rates:
    """As typed. One that is empty is the fleet's or the file's own, or else 0."""

    per_distance: float | None = None
    per_vehicle: float | None = None
    per_hour: float | None = None
    per_miss: float | None = None
    """Only for choosing a plan: no search knows it."""

    @property
    def given(self) -> GivenRates:
        return self.per_vehicle, self.per_distance, self.per_hour

    @property
    def as_options(self) -> dict[str, Any]:
        return dict(zip(RATE_NAMES, self.given, strict=True))

    def as_in(self, options: Options) -> "Rates":
        return Rates(
            options.cost_per_km, options.cost_per_vehicle, options.cost_per_hour, self.per_miss
        )


@dataclass(frozen=True)
class Spreads:
    """Delays as typed, in percent."""

    leg_spread: float
    service_spread: float
    day_spread: float

    @staticmethod
    def of(delays: Sequence[float] | None) -> "Spreads":
        return Spreads(*(round(100 * spread, 10) for spread in delays or TYPICAL))

    @property
    def delays(self) -> Delays:
        return Delays(*(round((percent or 0) / 100, 12) for percent in astuple(self)))


@dataclass(frozen=True)
class Target:
    """A budget goes before the service level."""

    service: float | None = SERVICE_LEVEL
    budget: float | None = None
    """Of mileage or of money, as the front is."""

    def met_among(self, front: Sequence[Plan]) -> Plan | None:
        if self.budget is not None:
            return within_budget(front, self.budget)
        return None if self.service is None else at_least_as_punctual(front, self.service)


@dataclass(frozen=True)
class ReportForm:
    against: float | None = 98.0
    """The service level that is compared with the promised one."""
    working_days: int = WORKING_DAYS
    wider: float = WIDER


@dataclass(frozen=True)
class View:
    zoom: bool = False
    """Whether charts show only the punctual end of a curve."""


@dataclass(frozen=True)
class Memory:
    """How an uploaded list stands to the remembered set-up."""

    standing: str = ""
    """Its town is unchecked at first. A list that stands apart changes nothing in the set-up."""
    load_unit: str = UNKNOWN_UNIT
    """Of the day's capacity."""
    is_first: bool = False
    """Whether it was asked what a vehicle carries, and has not been run since."""
    unsent: frozenset[str] = frozenset()
    """The names of what was set on it, and is not remembered yet."""


@dataclass(frozen=True)
class PhoneCall:
    """What a customer asks for, as typed."""

    is_new: bool = False
    """Whether it is a further order, or else another window."""
    stop: int | None = None
    """The customer's. 0 is a new one."""
    name: str = ""
    place: str = ""
    amounts: tuple[tuple[str, float | None], ...] = ()
    """The order's loads and its service, by their headings in a stop list."""
    needs: tuple[str, ...] = ()
    booked: str = ""
    """What came of the last call, until the next."""


class Placing(NamedTuple):
    line: int | None = None
    """Of the stop that is being placed on the map."""
    point: Point | None = None
    """Clicked, and not yet confirmed."""
    typed: str = ""
    hours: str = ""
    """These two are of a depot that has no row."""


@dataclass(frozen=True)
class TuneForm:
    kind: str = GRID
    algorithm: str = DEFAULT_ALGORITHM
    algorithms: tuple[str, ...] = field(default_factory=lambda: tuple(HHEDA_FAMILY))
    alpha: str = "0.5, 0.9"
    theta: str = "5"
    repeats: str = "1, 5"
    days: tuple[str, ...] = (PLAN_DAY,)
    """Samples by their titles, and the user's lists by their ids."""
    capacity: float | None = None
    """For the lists that have none."""
    rules: str | None = None
    objective: str | None = None
    """Until they are chosen, these two follow the Plan page and the days."""
    seeds: int = 5
    seconds: float = 1.0


@dataclass(frozen=True)
class LessonForm:
    part: int = 1
    alpha: float = Options.alpha
    theta: int = Options.theta
    repeats: int = Options.repeats
    rules: str = "paper"
    seed: int = 1
    compare: bool = False
    other_alpha: float = 0.3
    other_theta: int = Options.theta
    other_repeats: int = Options.repeats
    generation: int = 10
    """Whose matrices a plan is sampled from."""
    move: int = 1
    outcome: str = "gain"
    example: int = 0
    """How often another plan or try was asked for."""
    rival: str = "heda"


class Anchor(Enum):
    """Where a message stands: beside the control that caused it."""

    TOP = auto()
    DAY_FILE = auto()
    ROAD_TABLES = auto()
    CUSTOMERS = auto()
    FLEET = auto()
    TRAFFIC = auto()
    MAP = auto()
    PLAN_FILE = auto()
    MOVE = auto()
    FEWER = auto()
    REPLAN = auto()
    SHORTER = auto()
    USUAL = auto()
    PHONE = auto()
    PRICING = auto()
    RUN_FILE = auto()
    TUNE = auto()
    SET_UP_FILE = auto()
    FIRST_LIST = auto()


class Message(NamedTuple):
    anchor: Anchor
    lines: tuple[str, ...]
    is_fault: bool = True
    may_leave_out: bool = False
    """Whether a search that was refused could go ahead with stops left out."""


class SavedDay(NamedTuple):
    """A day that came out of a run, and is found there again after a restart."""

    run_id: str
    files: DayFiles


class Adjustment(NamedTuple):
    before: Plan
    after: Plan
    was_new: bool


class Chosen(NamedTuple):
    """What was on show when a run was left."""

    plan: Plan | None
    follows: bool
    budget: float | None


class Part(Enum):
    """Each has an Undo of its own."""

    STOPS = auto()
    ROADS = auto()
    FLEET = auto()
    TRAFFIC = auto()
    CUSTOMERS = auto()
    SET_UP = auto()


OF_NO_DAY = (Part.CUSTOMERS, Part.SET_UP)


class Step(NamedTuple):
    """How things stood. Only what belongs to its part is brought back."""

    part: Part
    day: Day
    rates: Rates
    fleet: Remembered | None = None
    book: AddressBook | None = None
    set_up: SetUp | None = None


@dataclass(frozen=True)
class State:
    backend: Backend
    owner: str
    day: Day
    search: SearchSettings
    saved_day: SavedDay | None = None
    kept: KeptDay | None = None
    """The day as the data folder has it, once the user has uploaded or changed it."""
    memory: Memory = field(default_factory=Memory)
    recall: object = field(default_factory=object, compare=False)
    """New whenever settings are brought back from somewhere, so that they do not count as set."""
    done: tuple[Step, ...] = ()
    undone: tuple[Step, ...] = ()
    rates: Rates = field(default_factory=Rates)
    spreads: Spreads = field(default_factory=lambda: Spreads.of(TYPICAL))
    placing: Placing = field(default_factory=Placing)
    reviewing: Upload | None = None
    """While it is set, the pages show how that table is read."""
    uploaded: Upload | None = None
    """The last list, so that it can be read anew."""
    lookup_faults: tuple[str, ...] = ()
    """Why addresses are not being looked up."""
    offer: Region | None = None
    """The map that would be downloaded, until the user has said yes or no."""
    due: "Action | None" = None
    """What is to be done once the day's roads are known."""

    run_id: str | None = None
    set_aside: bool = False
    """Whether the run is hidden, because the day was changed after it."""
    started_id: str | None = None
    """The last search started or watched here. It goes on when another day or run is opened."""
    shown: Plan | None = None
    follows: bool = True
    """Whether the shown plan moves with the front: to the target's plan, or else the knee."""
    target: Target = field(default_factory=Target)
    pins: Mapping[str, Plan] = field(default_factory=dict)
    chosen: Mapping[str, Chosen] = field(default_factory=dict)
    """These two are by run."""
    only: str | None = None
    """The label of the vehicle that is singled out."""
    move: Move = field(default_factory=Move)
    phone: PhoneCall = field(default_factory=PhoneCall)
    adjustments: tuple[Adjustment, ...] = ()
    baseline: Baseline | None = None
    """While it is set, Run starts from that plan and keeps its locked routes."""
    view: View = field(default_factory=View)

    report: ReportForm = field(default_factory=ReportForm)
    report_id: str | None = None
    """Without one, the Report page is of the run on show."""

    overlaid: frozenset[str] = frozenset()
    tune: TuneForm = field(default_factory=TuneForm)
    experiment_id: str | None = None
    learn: LessonForm = field(default_factory=LessonForm)

    message: Message | None = None
    """It stays until the next action."""
    step: int = 0
    """Rises with each action that Back takes back."""

    @property
    def pinned(self) -> Plan | None:
        return self.pins.get(self.run_id or "")


Action = Callable[[State], State]
"""It raises InputError or OSError to refuse, and the state then stays as it was."""


def first_state(backend: Backend, owner: str) -> State:
    files = next(iter(samples().values())).files()
    return State(backend, owner, Day.of(files), SearchSettings.of(Options(), backend))


def recalled(state: State) -> State:
    return replace(state, recall=object())


def noted(state: State, *lines: str) -> State:
    return replace(state, message=Message(Anchor.TOP, lines, is_fault=False)) if lines else state
