"""What a column holds, told from its cells."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.degrees import parse_degrees, parse_pair
from hheda_core.inputs.tables.numbers import CellError, Unworked, is_number, parse_amount
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.units import load_unit

Value = TypeVar("Value")
_YES = {"yes", "y", "true", "t", "1", "1.0", "x", "✓", "ja", "j", "oui", "si", "sí", "sim", "wahr"}
_YES |= {"vrai", "tak", "да", "是"}
_NO = {"", "no", "n", "false", "f", "0", "0.0", "-", "nein", "non", "não", "nee", "nie", "falsch"}
_NO |= {"faux", "нет", "否"}
_UNLIMITED = re.compile("(?i)no limit|unlimited|unbegrenzt|inf|∞")
SAMPLE = 120
MOSTLY = 0.7
"""A typing mistake must not hide what a column is."""


class Column:
    def __init__(self, rows: Sequence[Row], index: int) -> None:
        self.cells = [cells[index] if index < len(cells) else "" for _, cells in rows]
        self.sample = self.cells[:: len(rows) // SAMPLE + 1]
        short = (cell for cell in set(self.cells) if len(cell) < 11)
        blanks = {cell for cell in short if times.is_any_time(cell) or _UNLIMITED.fullmatch(cell)}
        filled = [cell for cell in self.cells if cell not in blanks]
        self.filled = filled[:: len(filled) // SAMPLE + 1]
        self.is_distinct = len(set(filled)) == len(rows)

    @property
    def first_values(self) -> str:
        cells = [cell.removesuffix(" 00:00:00") for cell in dict.fromkeys(self.cells) if cell]
        shown = [cell if len(cell) < 26 else f"{cell[:24]}…" for cell in cells[:3]]
        return " · ".join(shown) + "\N{NO-BREAK SPACE}…" * (len(cells) > 3)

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
    def is_flags(self) -> bool:
        return bool(self.filled) and all(map(is_yes_or_no, self.filled))

    @cached_property
    def has_digits(self) -> bool:
        return any(isinstance(c, Unworked) or re.search(r"[\d#]", c) for c in self.filled)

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
        """Whether the two could be the ends of windows. A night's close on the next day."""
        ends = zip(*([_tried(_clock, c) for c in own.sample] for own in (self, other)), strict=True)
        widths = [two.minutes - one.minutes for one, two in ends if one and two]
        widths = [width + times.DAY * (width < -times.DAY / 2) for width in widths]
        return sum(width > 0 for width in widths) >= MOSTLY * len(widths) > 0


def is_yes(text: str) -> bool:
    return text.lower() in _YES


def is_yes_or_no(text: str) -> bool:
    return is_yes(text) or text.lower() in _NO


def parse_yes_no(text: str) -> bool:
    if not is_yes_or_no(text):
        raise CellError("is neither yes nor no. Type one of them, or leave it empty")
    return is_yes(text)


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
