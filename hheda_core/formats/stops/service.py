"""The service times of a sheet."""

import math
import re
import statistics

from hheda_core.formats.notes import Assumed, Doubt
from hheda_core.formats.stops.cells import Cells
from hheda_core.formats.stops.headings import words_of
from hheda_core.formats.stops.windows import PLAIN
from hheda_core.formats.tables import times
from hheda_core.formats.tables.numbers import CellError, fold, is_number, parse_decimal
from hheda_core.formats.tables.times import time_unit
from hheda_core.formats.text import quoted
from hheda_core.wording import plain_number

_TIME_OR_HOURS = r"(?i)\((saat|jam|時間|시간)\)"
"""These words mean hours only in brackets."""


def read_service(cells: Cells) -> list[float]:
    """Call after `read_windows`, whose unit is a hint."""
    if not cells.has("service"):
        cells.notes.append(Assumed.NO_SERVICE.note())
    texts = cells.ungrouped("service")
    numbers = [
        value for text in texts if is_number(text) and (value := parse_decimal(text, math.inf))
    ]
    words = words_of(cells.heading("service"))
    in_hours = re.search(_TIME_OR_HOURS, fold(cells.heading("service")))
    unit = cells.sheet.units.get("service") or ("hours" if in_hours else time_unit(words))
    # Under "minutes", 0:15 is still a quarter of an hour, but 4:30 is hardly four hours.
    minutes_first = bool(re.search(r"(?<!h )\b(mm? ss|min sec)", " ".join(words)))
    if unit == "minutes" and not minutes_first:
        for row, text in enumerate(texts):
            if re.fullmatch(r"0?[2-4]:\d\d", text):
                cells.fault(row, times.hours_or_minutes(text), "service", quoted(text))
    if cells.units["times"] == PLAIN:
        unit = unit or "minutes"
    elif numbers and not unit:
        unit, is_sure = _service_unit(numbers, cells.units["times"])
        kind = Assumed.SERVICE_UNIT if is_sure else Doubt.SERVICE_UNIT
        cells.notes.append(kind.note(unit=unit, cell=plain_number(numbers[0])))
    cells.units["service"] = unit = unit or "minutes"

    def parse(text: str) -> float:
        if (minutes := times.parse_duration(text, unit, minutes_first)) < 0:
            raise CellError("is negative. Give 0 or more")
        return round(round(minutes * 60) / 60 if unit in ("hours", "days") else minutes, 9)

    return [minutes or 0.0 for minutes in cells.parsed("service", parse, texts)]


def _service_unit(numbers: list[float], of_windows: str) -> tuple[str, bool]:
    """And whether no other is plausible."""
    usual, most = statistics.median(numbers), max(numbers)
    if usual >= (60 if of_windows in ("seconds", "epoch") else 180):
        return "seconds", of_windows in ("seconds", "epoch")
    if most < 0.08:
        return "days", True
    if most <= 3 and (usual < 1 or (of_windows == "hours" and usual <= 2)):
        return "hours", of_windows == "hours" and usual < 1
    return "minutes", most > 2 and usual < 120 and of_windows not in ("seconds", "epoch")
