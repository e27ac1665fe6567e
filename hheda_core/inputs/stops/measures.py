"""Distance and travel time: the words and units that name them, and a cell's figure."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from hheda_core.inputs.tables.numbers import CellError, is_number, parse_amount
from hheda_core.inputs.tables.times import parse_duration
from hheda_core.inputs.tables.words import mentions, words_of

KM_PER = {"km": 1.0, "m": 0.001, "mi": 1.609344}
MINUTES_PER = {"min": 1.0, "s": 1 / 60, "h": 60.0}
_UNIT_WORDS = {
    "km": "kms?|kilomet(er|re|ro)s?|公里|千米|км",
    "m": "m|met(er|re|ro)s?|米|м",
    "mi": "mi|miles?",
    "min": "mins?|minut(es?|en|os|i)|dk|dakika|menit|分钟?|분|мин",
    "s": "s|secs?|seconds?|sekunden|segundos|saniye|detik|秒|초|сек|с",
    "h": "h|hrs?|hours?|stunden|horas|小时",
}
BLANKS = frozenset(("", "-", "–", "NA", "nan", "NaN"))


class Measure(NamedTuple):
    title: str
    scales: Mapping[str, float]
    words: str
    """Found in the name of a sheet or column that holds it."""

    @property
    def other(self) -> "Measure":
        return DURATION if self is DISTANCE else DISTANCE

    def unit_in(self, text: str) -> str | None:
        """The last that a heading or title names. One letter counts only at its end."""
        words = words_of(text)
        named = [
            unit
            for at, word in enumerate(words, 1)
            for unit in self.scales
            if re.fullmatch(_UNIT_WORDS[unit], word) and (len(word) > 1 or at == len(words))
        ]
        return named[-1] if named else None

    def is_named_in(self, text: str) -> bool:
        return mentions(text, self.words) or bool(self.unit_in(text))


DISTANCE = Measure(
    "Distance table",
    KM_PER,
    r"dist(?!ri)|entfern|strecke|length|mileage|jarak|mesafe|距离|距離|里程|거리|расст|^d ij$",
)
DURATION = Measure(
    "Travel time table",
    MINUTES_PER,
    r"time|\btm\b|dur|zeit|dauer|te?i?e?mp[so]|waktu|\bsure|时间|时长|時間|耗时|시간|врем|^t ij$",
)


def parse_figure(cell: str, mark: str | None, unit: str) -> float:
    if unit in MINUTES_PER and not is_number(cell) and not cell.startswith("="):
        return parse_duration(cell, "minutes") / MINUTES_PER[unit]
    value, typed = parse_amount(cell, mark)
    if value < 0 or (typed and typed not in KM_PER):
        raise CellError(f"cannot be used. Give 0 or more, in {unit}")
    return value * (KM_PER[typed] / KM_PER[unit] if typed else 1)
