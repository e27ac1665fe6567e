"""A fleet's counts, limits and rates."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import compress

from hheda_core.inputs.fleet.hours import read_lengths
from hheda_core.inputs.kinds import RATES
from hheda_core.inputs.notes import Doubt
from hheda_core.inputs.stops.measures import DISTANCE, KM_PER
from hheda_core.inputs.tables.cells import NO_LIMIT, Cells
from hheda_core.inputs.tables.lexicon import MONEY
from hheda_core.inputs.tables.numbers import CellError, Exact, fold, parse_amount
from hheda_core.inputs.tables.times import MINUTES_PER, time_unit
from hheda_core.inputs.tables.words import meanings_of, means, mentions, parts_of
from hheda_core.inputs.text import quoted
from hheda_core.limits import MAX_VEHICLES
from hheda_core.model.fleet import DutyLimit, Rates
from hheda_core.model.instance import Instance
from hheda_core.wording import listed

_SIGNS = "[€$£¥₹]"
_CURRENCY = rf"(?i){_SIGNS}|\b(?:{'|'.join(filter(str.isalpha, MONEY.split()))})\b\.?"
_OTHER_RATE = r"\b(?:cents?|ct|pence|p|mes)\b|centim|week|month|year|annu|woche|monat|jahr|mois|100"


def amount(text: str, mark: str) -> tuple[float, str]:
    value, unit = parse_amount(text, mark)
    if value < 0:
        raise CellError("is negative. Give 0 or more")
    return value, unit


def _without_currency(text: str) -> str:
    if isinstance(text, Exact):
        return text
    bare = re.sub(_CURRENCY, " ", re.sub(r"(?<=\d)(?![eE][-+]?\d)(?=[^\W\d])", " ", fold(text)))
    return re.sub(r"[.,][-–]+$", "", bare.strip())


def read_counts(cells: Cells) -> list[int]:
    mark = cells.decimal_mark("count")

    def parse(text: str) -> int:
        count = _whole(text, mark, "is no number of vehicles. Type a whole one, such as 4")
        if count > MAX_VEHICLES:
            raise CellError(f"is over the limit of {MAX_VEHICLES:,}. Give as many as could be used")
        return count

    return [1 if count is None else count for count in cells.parsed("count", parse)]


def _whole(text: str, mark: str, fault: str, units: str = "vehicles") -> int:
    """`units` are the meanings that a word beside it may have."""
    with suppress(CellError):
        value, unit = amount(text, mark)
        if value.is_integer() and (unit in ("", "x") or means(f"max {unit}", units)):
            return int(value)
    raise CellError(fault)


def read_limits(cells: Cells, instance: Instance, limit: DutyLimit) -> list[float]:
    if limit.measure == "count":
        limits = _read_most(cells, limit)
    else:
        read = read_lengths if limit.measure == "span" else _read_distances
        limits = read(cells, instance, limit.column)
    if any(limits) and mentions(cells.heading(limit.column), r"\btrips?\b"):
        problem = "a limit can hold only for a day, not one trip between reloads. Head it"
        for row, reloads in enumerate(read_lengths(cells, instance, "reload_minutes")):
            if limits[row] and reloads is not None:
                cells.fault(row, f"{problem} {quoted(limit.title)}, or remove it", limit.column)
    return [most or math.inf for most in limits]


def _read_most(cells: Cells, limit: DutyLimit) -> list[float | None]:
    mark, things = cells.decimal_mark(limit.column), limit.column.removeprefix("max_")

    def parse(text: str) -> float:
        fault = f"is no number of {things}. Type a whole one, such as 20"
        if not (most := _whole(text, mark, fault, limit.headings[0])):
            raise CellError(f"allows no {things}. Leave the cell empty for no limit")
        return most

    return cells.parsed(limit.column, parse, blank=NO_LIMIT)


def _read_distances(cells: Cells, instance: Instance, field: str) -> list[float | None]:
    usual = DISTANCE.unit_in(cells.unit_said(field) or cells.heading(field)) or "km"
    cells.units[field], mark = usual, cells.decimal_mark(field)

    def parse(text: str) -> float:
        value, typed = amount(text, mark)
        if not (unit := DISTANCE.unit_in(typed) if typed else usual):
            raise CellError("is not a distance. Type kilometres, such as 150")
        if not value:
            raise CellError("allows no driving. Leave the cell empty for no limit")
        return round(value * _length(cells, instance, unit, field), 9)

    return cells.parsed(field, parse, blank=NO_LIMIT)


def read_rates(cells: Cells, instance: Instance, counts: Sequence[int]) -> list[Rates]:
    def column(field: str) -> list[float | None]:
        mark = cells.decimal_mark(field, is_small="km" in field)

        def parse(text: str) -> float:
            figure, *per = re.split(r"(?i)\s*(?:/|\b(?:per|pro|par|por)\b)\s*", text, maxsplit=1)
            value, unit = amount(_without_currency(figure if per else text), mark)
            if unit:
                raise CellError("is not an amount of money. Type one, such as 0.35")
            return value / _charged_per(cells, instance, field, "".join(per))

        return cells.parsed(field, parse, blank=NO_LIMIT)

    if len(signs := sorted(set(re.findall(_SIGNS, _rates_text(cells))))) > 1:
        cells.refuse(f"Rates are in {listed(signs)}. Give all in one currency.")
    columns = {field: column(field) for field in RATES}
    _refuse_gaps(cells, columns, counts)
    return [Rates(*(rate or 0.0 for rate in own)) for own in zip(*columns.values(), strict=True)]


def _refuse_gaps(
    cells: Cells, columns: dict[str, list[float | None]], counts: Sequence[int]
) -> None:
    """A search by cost would give all the work to a vehicle whose rates were merely forgotten."""
    charged = [field for field, rates in columns.items() if any(compress(rates, counts))]
    faulty = {fault.line for fault in cells.faults}
    for row in compress(range(len(cells)), counts):
        empty = [quoted(cells.heading(field)) for field in charged if columns[field][row] is None]
        if not empty or cells.table.rows[row].line in faulty:
            continue
        if all(rates[row] is None for rates in columns.values()):
            problem = f"there is no rate under {listed(empty)}, where other vehicles have one"
            cells.fault(row, f"{problem}. Give its own, or type 0 if that is free")
        else:  # a hired truck may well have only a rate for the day
            cells.notes.append(
                Doubt.RATE_EMPTY.note(where=cells.where(row).lower(), columns=listed(empty))
            )


def read_currency(cells: Cells) -> str:
    """The first sign or code among the rates and their headings."""
    found = re.search(_CURRENCY, re.sub(r"[\d_]", " ", _rates_text(cells)))
    code = found[0].rstrip(".") if found else ""
    return code.upper() if len(code) == 3 else code


def _rates_text(cells: Cells) -> str:
    return " ".join(text for field in RATES for text in (cells.heading(field), *cells.texts(field)))


def _charged_per(cells: Cells, instance: Instance, field: str, typed: str) -> float:
    """How many of the day's kilometres or hours a rate is for."""
    named = typed or cells.heading(field)
    if mentions(cells.heading(field), _OTHER_RATE):
        raise CellError(
            "is not in whole money for one km, hour or day. Convert it, as 35 cents to 0.35, and "
            "shorten the heading"
        )
    length, time = DISTANCE.unit_in(named), time_unit([part.text for part in parts_of(named)])
    if field == "cost_per_km" and (length or not typed):
        return _length(cells, instance, length or "km", field)
    if field == "cost_per_hour" and not (typed and length):
        return MINUTES_PER[time or "hours"] / 60
    if field == "fixed_cost" and (
        not typed or meanings_of(typed) & {"day", "fixed", "vehicle", "shift"}
    ):
        return 1.0
    raise CellError("is not the rate that this column holds. Move it, or convert it")


def _length(cells: Cells, instance: Instance, unit: str, field: str) -> float:
    """Of a unit, in the day's own."""
    if instance.distance_unit == "km":
        return KM_PER[unit]
    if unit != "km":
        cells.notes.append(Doubt.DISTANCE_UNIT.note(column=quoted(cells.heading(field))))
    return 1.0
