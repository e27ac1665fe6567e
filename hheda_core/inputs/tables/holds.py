"""What the cells of a field look like."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.contents import Column, is_yes
from hheda_core.inputs.tables.degrees import is_a_plane, parse_pair
from hheda_core.inputs.tables.lexicon import DEPOT_NAMES
from hheda_core.inputs.tables.units import LOAD_UNITS
from hheda_core.inputs.tables.words import meanings_of, mentions

_WEEKDAY = re.compile(
    r"(?i)(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\.?|(mon|diens|donners|frei|sams)tag"
    r"|mittwoch|(lun|mar|mercre|jeu|vendre|same)di|lunes|martes|miércoles|jueves|viernes"
    r"|(周|星期)[一二三四五六日]"
)


class Holds(NamedTuple):
    allows: Callable[[Column], object]
    shows: Callable[[Column], object] = bool
    """Whether they look just so."""
    is_telling: bool = False
    """Whether few other things do, so that a word beside the field's own may be unknown."""
    units: tuple[str, ...] = ()
    is_label: bool = False
    """Whether it only names things, so that a second such column raises no question."""


@lru_cache(maxsize=4096)
def role_of(cell: str) -> str:
    """What a cell in a column of types calls its row, or ""."""
    text = cell.lower()
    if mentions(text, r"\bbase\b") and not mentions(text, r"\bdepot\b"):
        return "base"
    if mentions(text, rf"(?<![a-z])(?:{DEPOT_NAMES})(?![a-z])"):
        return "depot"
    if mentions(text, r"back haul|(?:re)?charg(?:er|ing)|充电"):
        return "other"
    meanings = meanings_of(text) & {"deliver", "collect"}
    return meanings.pop() if len(meanings) == 1 else ""


def _has_roles(column: Column) -> bool:
    kinds = {cell.lower() for cell in column.cells} - {""}
    are_letters = len(kinds) > 1 and kinds <= {"d", "c", "p", "l", "b", "lh", "bh", "depot"}
    return len(kinds) < 12 and (are_letters or any(map(role_of, kinds)))


def _counts_rows(column: Column) -> bool:
    """1, 2, 3, and perhaps from 1 again."""
    numbers = [int(cell) for cell in column.cells if re.fullmatch(r"[0-9]{1,9}", cell)]
    is_counting = all(now <= 1 or now == last + 1 for last, now in pairwise([0, *numbers]))
    return is_counting and 2 * len(numbers) > len(column.cells)


def _is_figures(column: Column) -> bool:
    return column.has_digits and not (column.clocks or column.is_dates or column.is_windows)


def _is_length(column: Column) -> bool:
    is_dated = column.is_dates or any(moment.date for moment in column.clocks)
    return column.has_digits and not (column.is_windows or is_dated)


def _is_amounts(column: Column) -> bool:
    return any(column.amounts) and not column.is_codes


def _is_dates(column: Column) -> bool:
    return column.mostly(times.parse_date)


ANY = Holds(bool)
TEXT = Holds(lambda c: not c.is_pairs, is_telling=True, is_label=True)
NAMES = TEXT._replace(allows=lambda c: not (c.is_pairs or c.clocks), shows=lambda c: c.is_words)
IDS = NAMES._replace(
    allows=lambda c: not (c.is_pairs or c.clocks or c.is_dates), shows=lambda c: c.is_distinct
)
VEHICLES = NAMES._replace(shows=IDS.shows)
CODES = Holds(
    lambda c: not c.is_addresses,
    lambda c: c.mostly(re.compile(r"\S*\d\S*").fullmatch, 0.6),
    is_label=True,
)
NO_COUNT = Holds(bool, lambda c: not _counts_rows(c), is_label=True)

NUMBER = Holds(_is_figures, _is_amounts)
COUNT = Holds(_is_figures, lambda c: c.amounts)
RANGE = NUMBER._replace(units=("km", "mi", "m"))
LOAD = Holds(lambda c: _is_figures(c) or c.is_flags, _is_amounts, units=LOAD_UNITS)
DEGREES = Holds(lambda c: c.has_digits and not c.is_pairs, lambda c: c.degrees, True)
PAIR = Holds(
    lambda c: c.mostly(lambda cell: parse_pair(cell, False), 0.3) or is_a_plane(c.filled),
    lambda c: c.is_pairs or is_a_plane(c.filled),
    True,
)

MOMENT = Holds(
    lambda c: c.has_digits and not (c.is_dates or (c.is_windows and not c.clocks)),
    lambda c: c.clocks and not c.is_spans,
    True,
    tuple(times.CLOCK_UNITS),
)
WINDOW = MOMENT._replace(
    allows=lambda c: c.has_digits and not (c.clocks or c.amounts or c.is_dates),
    shows=lambda c: not c.clocks and (c.is_windows or c.is_ranges),
)
DUTY = Holds(_is_length, lambda c: c.is_spans or _is_amounts(c), units=tuple(times.MINUTES_PER))
SPAN = DUTY._replace(
    allows=lambda c: _is_length(c) and min((at.minutes for at in c.clocks), default=0) < 300
)
DATE = Holds(_is_dates, lambda c: len(set(c.filled)) > 1 and not c.clocks and _is_dates(c))
DAYS = Holds(
    lambda c: len(set(c.filled)) > 1 and not (c.clocks or _is_dates(c)),
    lambda c: c.mostly(_WEEKDAY.fullmatch),
    True,
)

YES_OR_NO = Holds(lambda c: c.is_flags, is_telling=True)
FLAG = Holds(lambda c: c.mostly(re.compile(r"\w{1,8}$").match), YES_OR_NO.allows, True)
WITH_A_NO = Holds(lambda c: any(cell.lower() in ("no", "n", "false", "0") for cell in c.cells))
NEEDS = Holds(lambda c: c.is_flags or not c.amounts, YES_OR_NO.allows, True)
SKILLS = Holds(lambda c: not c.is_flags)
TYPES = Holds(_has_roles, is_telling=True)
MARKS = Holds(lambda c: c.is_flags or _has_roles(c), lambda c: False, is_label=True)
PLACES = Holds(
    lambda c: (
        not (
            c.clocks or c.is_pairs or (c.is_flags and not c.amounts and any(map(is_yes, c.filled)))
        )
    ),
    lambda c: not c.amounts,
)
VARIED = Holds(lambda c: len(set(c.filled) - {"0"}) > 1)
