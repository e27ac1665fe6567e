"""What a column holds, told from its cells."""

import re
import statistics
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

from hheda_core.formats.stops.degrees import parse_degrees, parse_pair
from hheda_core.formats.stops.headings import load_unit
from hheda_core.formats.tables import times
from hheda_core.formats.tables.numbers import CellError, Unworked, is_number, parse_amount
from hheda_core.formats.tables.rows import Row

Value = TypeVar("Value")
_PART_OF_DAY = (
    r"(?i)[ap]\.?m\.?|morning|afternoon|evening|(vor|nach)mittags?|matin|après-midi|mañana|manhã"
    r"|tarde|pagi|siang|утро|вечер|[上中下]午|[早晚]上|午前中?|午後|오전|오후"
)
SAMPLE = 120
MOSTLY = 0.7
"""A typing mistake must not hide what a column is."""


class Column:
    def __init__(self, rows: Sequence[Row], index: int) -> None:
        self.cells = [row.cell(index) for row in rows]
        self.sample = self.cells[:: len(rows) // SAMPLE + 1]
        filled = [cell for cell in self.cells if not times.is_any_time(cell)]
        self.filled = filled[:: len(filled) // SAMPLE + 1]
        self.is_distinct = len(set(filled)) == len(rows)

    def mostly(self, test: Callable[[str], object], share: float = MOSTLY) -> bool:
        passed = sum(_tried(test, cell) not in (None, False) for cell in self.filled)
        return passed >= share * len(self.filled) > 0

    def _values(self, parse: Callable[[str], Value]) -> list[Value]:
        """None, unless most cells have one."""
        values = [value for cell in self.filled if (value := _tried(parse, cell)) is not None]
        return values if len(values) >= MOSTLY * len(self.filled) else []

    @cached_property
    def amounts(self) -> list[float]:
        return self._values(_amount)

    @cached_property
    def clocks(self) -> list[times.Moment]:
        return self._values(_clock)

    @cached_property
    def is_spans(self) -> bool:
        """Lengths of time, such as 10 min or 0:15."""
        if self.clocks and any(moment.date or moment.minutes > 180 for moment in self.clocks):
            return False
        return self.mostly(lambda cell: cell == "0" or _span(cell)) and set(self.filled) != {"0"}

    @cached_property
    def is_windows(self) -> bool:
        """Two clock times in a cell."""
        return self.mostly(
            lambda cell: any(map(_clock, filter(None, times.split_windows(cell)[0])))
        )

    @cached_property
    def is_parts_of_day(self) -> bool:
        return self.mostly(lambda cell: re.fullmatch(_PART_OF_DAY, cell))

    @cached_property
    def is_ranges(self) -> bool:
        """Two numbers in a cell, the first not above the second."""

        def rises(cell: str) -> bool:
            first, second = map(_amount, times.split_window(cell))
            return first <= second

        return self.mostly(rises, 0.9)

    @cached_property
    def is_dates(self) -> bool:
        return self.mostly(lambda cell: re.fullmatch(r"\d{1,4}([-/.])\d\d?\1\d{1,4}", cell))

    @cached_property
    def is_pairs(self) -> bool:
        return self.mostly(lambda cell: _is_fine(cell) and parse_pair(cell, False))

    @cached_property
    def degrees(self) -> list[float]:
        """Finely given, in range, and as close together as one day's stops."""
        values = sorted(self._values(parse_degrees)) if self.mostly(_is_fine, 0.5) else []
        inner = values[len(values) // 10 : len(values) - len(values) // 10]
        return values if inner and inner[-1] - inner[0] < 12 > abs(inner[-1]) / 15 else []

    @cached_property
    def is_words(self) -> bool:
        return self.mostly(lambda cell: re.search(r"[^\W\d_]{2}", cell)) and not (
            self.clocks or self.amounts or self.is_windows or self.is_spans or self.is_pairs
        )

    @cached_property
    def is_addresses(self) -> bool:
        shape = r"(?=.*\d)(?=.*[^\W\d_]{3}).*[ ,].*[ ,].*|.*[路街道].*\d+号.*"
        return self.is_words and self.mostly(lambda cell: re.fullmatch(shape, cell[:200]))

    @cached_property
    def is_codes(self) -> bool:
        """Numbers that name and do not measure: phones, postcodes, or a count of the rows."""
        whole = [cell for cell in self.filled if re.fullmatch(r"\+?[0-9]{1,30}", cell)]
        if len(whole) < MOSTLY * len(self.filled) or not whole:
            return False
        shortest, longest = min(map(len, whole)), max(map(len, whole))
        padded = shortest == longest > 4 and any(cell[0] in "+0" for cell in whole)
        counts = self.is_distinct and len(self.cells) > 3 and len(whole) == len(self.filled)
        counts = counts and max(map(int, whole)) - min(map(int, whole)) < len(self.cells)
        return counts or padded or (shortest > 6 and longest != 10)

    def comes_before(self, other: "Column") -> bool:
        """Whether the two could be the ends of windows."""
        parse = (lambda cell: _clock(cell).minutes) if self.clocks else _amount
        ends = [
            (_tried(parse, one), _tried(parse, two))
            for one, two in zip(self.sample, other.sample, strict=True)
        ]
        widths = [two - one for one, two in ends if one is not None and two is not None]
        if self.clocks:  # a night's windows close on the next day
            widths = [width + times.DAY * (width < -times.DAY / 2) for width in widths]
        needed = (MOSTLY if self.clocks else 1) * len(widths)
        in_order = sum(width >= 0 for width in widths) >= needed
        return bool(widths) and in_order and statistics.median(widths) > 0


def _tried(parse: Callable[[str], Value], cell: str) -> Value | None:
    try:
        return parse(cell)
    except CellError:
        return None


def _amount(cell: str) -> float:
    if isinstance(cell, Unworked):
        return 1.0
    value, unit = parse_amount(cell, ".")
    if unit and not load_unit(unit):
        raise CellError
    return value


def _clock(cell: str) -> times.Moment:
    if is_number(cell):  # 9.30 is a time only under a heading that says so
        raise CellError
    return times.parse_moment(cell)


def _span(cell: str) -> bool:
    return not is_number(cell) and 0 <= times.parse_duration(cell, "minutes") <= 180


def _is_fine(cell: str) -> bool:
    return bool(re.search(r"\d\.\d{3}|\d,\d{4}|°", cell))
