"""Flags that several commands share, and what they turn into."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource
from tqdm import tqdm

from hheda_core.analysis.usual import FIRMNESS
from hheda_core.api import read_setup
from hheda_core.errors import InputError, NoPlanError
from hheda_core.inputs.stops.measures import KM_PER, MINUTES_PER
from hheda_core.model.delays import NAMED, Delays, delay_faults
from hheda_core.model.instance import Instance
from hheda_core.model.problem import OBJECTIVES, RULES
from hheda_core.model.travel import DEFAULT_DETOUR, DEFAULT_PACE, DEFAULT_PARKING
from hheda_core.set_up.value import SetUp
from hheda_core.solvers.options import DEFAULT_SECONDS, Options
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.system.settings import VARIABLES

Command = TypeVar("Command", bound=Callable[..., Any])
Flags = dict[str, Any]
_SET_UP_PATH = "hheda.setup"


def percent(value: object) -> float:
    """With its sign or without."""
    with suppress(ValueError):
        if 0 <= (number := float(str(value).strip().removesuffix("%"))) <= 100:
            return number
    raise click.BadParameter(f"It is {value}. Give a number from 0 to 100.")


def _cap(value: object) -> float:
    with suppress(ValueError):
        return math.inf if str(value).strip().lower() == "none" else float(str(value))
    raise click.BadParameter(f"It is {value}. Give a number of minutes, or none.")


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _pairs(
    _context: click.Context, flag: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str]:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter(f"give {flag.metavar}, such as lat=Breite or dates=day-first.")
    if flag.name == "columns":  # a heading may hold the sign, and there comes last
        return {
            field.strip().lower(): heading.strip()
            for field, _, heading in (p.partition("=") for p in pairs)
        }
    return {key.strip(): value.strip() for key, _, value in (p.rpartition("=") for p in pairs)}


def _set_up(context: click.Context, _flag: click.Parameter, path: str | None) -> SetUp:
    context.meta[_SET_UP_PATH] = path
    return SetUp() if path is None else read_setup(path)


def is_given(name: str) -> bool:
    """On the command line, and not by default or by the environment."""
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def _delays(_context: click.Context, _flag: click.Parameter, text: str | None) -> Delays | None:
    if text is None or text.strip().lower() in NAMED:
        return NAMED.get((text or "").strip().lower())
    try:
        parts = map(str.strip, text.split(","))
        spreads = tuple(float(p[:-1]) / 100 if p.endswith("%") else float(p) for p in parts)
    except ValueError:
        spreads = ()
    for fault in delay_faults(spreads):
        raise click.BadParameter(f"{fault} Or name one of {', '.join(NAMED)}.")
    return Delays(*spreads)


def delays_flag(purpose: str) -> Callable[[Command], Command]:
    return click.option(
        "--delays",
        metavar="LEG,SERVICE,DAY|typical",
        callback=_delays,
        help=f"Assumed spreads of time; typical is 0.25,0.25,0.1. {purpose}",
    )


map_flag = click.option(
    "--map",
    metavar="FILE.osm.pbf",
    envvar=VARIABLES["map"],
    help="OpenStreetMap's streets and houses, for distances, times, lines and addresses.",
)
osrm_flag = click.option(
    "--osrm", metavar="URL", envvar=VARIABLES["osrm"], help="An OSRM server for the roads."
)
geocoder_flag = click.option(
    "--geocoder",
    metavar="URL",
    envvar=VARIABLES["geocoder"],
    help="A Nominatim server for addresses.",
)
algorithm_flag = click.option(
    "--algorithm", type=click.Choice(list(ALGORITHMS)), default=Options.algorithm
)

list_flags = together(
    click.option(
        "--setup",
        metavar="FILE",
        callback=_set_up,
        help="A set-up from the dashboard, for stop lists. Other flags go first.",
    ),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="FIELD=HEADING",
        callback=_pairs,
        help="Say which column holds a field. For another table, as in fleet.count=HEADING.",
    ),
    click.option(
        "--ignore",
        multiple=True,
        metavar="HEADING",
        help="Leave a column out of plans and exports.",
    ),
    click.option(
        "--carry", multiple=True, metavar="HEADING", help="Only pass a column on to the drivers."
    ),
    click.option(
        "--answer",
        "answers",
        multiple=True,
        metavar="KEY=VALUE",
        callback=_pairs,
        help="Settle a question, or name the encoding, separator or sheet.",
    ),
    click.option("--depot", metavar="ID|LAT,LON", help="A row of the list, or a place beside it."),
    click.option("--depot-hours", metavar="FROM-UNTIL", help="Of a depot that has no row."),
)
instance_flags = together(
    list_flags,
    click.option(
        "--capacity",
        type=float,
        help="Of a vehicle; in place of the file's. In a fleet, of those that have none.",
    ),
    click.option("--fleet", metavar="FILE", help="A table of vehicles, with limits and rates."),
    click.option("--traffic", metavar="FILE", help="Rush hours: rows of from, until and factor."),
    map_flag,
    click.option("--pace", default=DEFAULT_PACE, help="On a map: your driving time over a car's."),
    click.option("--parking", default=DEFAULT_PARKING, help="On a map: minutes after each drive."),
    click.option(
        "--detour", default=DEFAULT_DETOUR, help="Estimated road distance over the straight line."
    ),
    click.option(
        "--speed", type=float, help="In km/h, or x and y an hour.  [default: 30 km/h for degrees]"
    ),
    click.option("--distances", metavar="FILE", help="A table of road distances."),
    click.option("--durations", metavar="FILE", help="A table of travel times."),
    click.option("--distance-unit", type=click.Choice(list(KM_PER)), default="km"),
    click.option("--duration-unit", type=click.Choice(list(MINUTES_PER)), default="min"),
    osrm_flag,
    click.option("--customers", metavar="FILE", help="With coordinates, for stops that have none."),
    geocoder_flag,
    click.option("--date", metavar="YYYY-MM-DD", help="One day of a list with several."),
    click.option(
        "--usual", metavar="PLAN", help="An earlier plan, whose customers keep their driver."
    ),
)
rule_flags = together(
    click.option("--rules", type=click.Choice(RULES), default=Options.rules),
    click.option("--vehicles", type=int, help="The most vehicles that a plan may use."),
    click.option(
        "--max-late",
        type=_cap,
        metavar="MINUTES|none",
        help="The latest that any stop may be served.  "
        "[default: with clock times 60, at every stop that can keep it]",
    ),
    click.option(
        "--max-hours", type=float, help="The longest duty, beside the fleet's own limits."
    ),
    click.option(
        "--one-visit/--separate-orders",
        default=True,
        help="Whether orders with the same customer, place and windows are one visit.",
    ),
    click.option(
        "--allow-unserved", is_flag=True, help="Where no plan serves all, leave out the fewest."
    ),
)
cost_flags = together(
    click.option(
        "--objective",
        type=click.Choice(OBJECTIVES),
        help="What punctuality is weighed against.  [default: cost, with a fleet's rates or these]",
    ),
    click.option("--cost-per-vehicle", type=float, help="If it is used; in place of the file's."),
    click.option("--cost-per-km", type=float, help="Or per unit of the file's own distances."),
    click.option("--cost-per-hour", type=float, help="From leaving to ending, waiting included."),
)


def length_flags(seconds: float) -> Callable[[Command], Command]:
    return together(
        click.option(
            "--seconds", type=float, help=f"Of search, compiling left out.  [default: {seconds:g}]"
        ),
        click.option("--generations", type=int, help="Given alone, it lifts the time limit."),
        click.option(
            "--evaluations",
            type=int,
            help="Plans to score; it too lifts the time limit. Not for HHEDA+.",
        ),
    )


search_flags = together(
    algorithm_flag,
    length_flags(DEFAULT_SECONDS),
    click.option(
        "--keep-drivers",
        type=click.Choice(list(FIRMNESS)),
        default=Options.keep_drivers,
        help="How firmly a stop stays with its usual vehicle.",
    ),
    click.option("--seed", default=Options.seed),
    click.option(
        "--threads", default=Options.threads, help="For HHEDA+. HHEDA as published uses one."
    ),
    click.option(
        "--alpha", default=Options.alpha, help="What the matrices keep of each generation."
    ),
    click.option(
        "--theta", default=Options.theta, help="One step or plan in theta gets the full search."
    ),
    click.option("--repeats", default=Options.repeats, help="n: how often a move is tried."),
)


def with_set_up(flags: Flags, days: Sequence[Instance]) -> Flags:
    """With the set-up's limits, rates and kind of curve for the flags that were not given."""
    set_up = replace(flags["setup"], fleet=None) if flags["fleet"] else flags["setup"]
    settings, *others = (
        {name: value for name, value in set_up.settings_for(day).items() if name in flags}
        for day in days
    )
    if set_up != SetUp() and any(other != settings for other in others):
        raise InputError("A set-up is for stop lists alone. Compare the benchmark files apart.")
    return flags | {name: value for name, value in settings.items() if not is_given(name)}


def options_from(flags: Flags, **more: Any) -> Options:
    return Options(**{f.name: flags[f.name] for f in fields(Options) if f.name in flags} | more)


def check_writable(path: str | None) -> None:
    """Before the work, not after it."""
    if path is None:
        return
    if Path(path).is_dir() or not Path(path).absolute().parent.is_dir():
        raise InputError(f"{path} cannot be written. Name a file in a folder that exists.")
    given = click.get_current_context().params
    tables = "distances", "durations", "customers", "fleet", "traffic", "keep", "usual", "map"
    inputs = map(given.get, ("file", "plan", "run_file", *tables))
    set_up = click.get_current_context().meta.get(_SET_UP_PATH)
    for source in filter(None, [*inputs, set_up, *given.get("files", ())]):
        if Path(path).is_file() and Path(source).is_file() and Path(path).samefile(source):
            raise InputError(f"{path} is an input, and would be lost. Give --out another name.")


@contextmanager
def offering_to_leave_out(flags: Flags) -> Iterator[None]:
    try:
        yield
    except NoPlanError as error:
        if not error.may_leave_out or flags["allow_unserved"]:
            raise
        offer = "To get a plan that leaves out the fewest stops, add --allow-unserved"
        is_usual = flags["rules"] == Options.rules
        is_usual &= flags.get("algorithm", Options.algorithm) == Options.algorithm
        rest = "" if is_usual else f", with --algorithm {Options.algorithm} --rules {Options.rules}"
        raise NoPlanError(*error.faults, f"{offer}{rest}.") from None


class Bar:
    """A progress bar, on a terminal only."""

    def __init__(self) -> None:
        layout = "{percentage:3.0f}%|{bar:30}| {desc}"
        self._bar = tqdm(total=1, disable=None, leave=False, bar_format=layout)

    def show(self, title: str, share: float, detail: str = "") -> None:
        self._bar.n = share
        self._bar.set_description_str(f"{title}: {detail}" if detail else title)

    def close(self) -> None:
        self._bar.close()
