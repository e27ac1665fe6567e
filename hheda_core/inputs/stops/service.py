"""The service times of a sheet."""

import math
import re
import statistics

from hheda_core.inputs.notes import Assumed
from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.answers import PLAIN
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.numbers import CellError, fold, is_number, parse_decimal
from hheda_core.inputs.tables.words import mentions
from hheda_core.inputs.text import quoted
from hheda_core.wording import plain_number

_TIME_OR_HOURS = r"(?i)\((saat|jam|時間|시간)\)"
"""These words mean hours only in brackets."""


def read_service(cells: Cells, field: str = "service") -> list[float]:
    """Or the set-up. Call after `read_windows`, whose unit is a hint."""
    if not (cells.has("service") or cells.has("setup")) and field == "service":
        cells.notes.append(Assumed.NO_SERVICE.note())
    texts, heading = cells.ungrouped(field), cells.heading(field)
    numbers = [n for text in texts if is_number(text) and (n := parse_decimal(text, math.inf))]
    unit = cells.time_unit(field) or "hours" * bool(re.search(_TIME_OR_HOURS, fold(heading)))
    minutes_first = mentions(heading, r"\b(mm? ss|min sec)") and not mentions(heading, "h mm")
    if numbers and not unit and cells.units["times"] != PLAIN:
        unit, *others = _units(numbers, cells.units["times"])
        if others:
            cells.ask_unit(field, plain_number(max(numbers)), [unit, *others])
        cells.notes.append(Assumed.UNIT.note(column=quoted(heading), unit=unit))
    is_in_minutes = unit == "minutes" and not minutes_first
    cells.units[field] = unit = unit or "minutes"

    def parse(text: str) -> float:
        # Under "minutes", 0:15 is still a quarter of an hour, but 4:30 is hardly four hours.
        if is_in_minutes and re.fullmatch(r"0?[2-4]:\d\d", text):
            raise CellError(times.hours_or_minutes(text))
        if (minutes := times.parse_duration(text, unit, minutes_first)) < 0:
            raise CellError("is negative. Give 0 or more")
        return round(round(minutes * 60) / 60 if unit in ("hours", "days") else minutes, 9)

    return [minutes or 0.0 for minutes in cells.parsed(field, parse, texts)]


def _units(numbers: list[float], of_windows: str) -> tuple[str, ...]:
    """Those that are plausible."""
    usual, most = statistics.median(numbers), max(numbers)
    if of_windows in ("seconds", "epoch"):
        return ("seconds",) if usual >= 120 else ("seconds", "minutes")
    if most < 0.08:
        return ("days",)
    if most <= 3:
        return ("hours",) if of_windows == "hours" and usual < 1 else ("minutes", "hours")
    return ("minutes",) if usual < 60 else ("minutes", "seconds")
