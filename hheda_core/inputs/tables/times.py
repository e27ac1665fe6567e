"""Times of day and lengths of time, as people type them and programs export them."""

import datetime as dt
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from dateutil import parser as date_parser

from hheda_core.inputs.tables.numbers import CellError, fold, is_number, parse_decimal

DAY = 1440
TIME_UNITS = {
    "seconds": "s sec secs second seconds sek sekunden secondes segundos secondi seg detik saniye "
    "sn giay сек с 秒 초",
    "minutes": "m mn min mins minute minutes minuten minutos minuti minuty menit dk dakika phut "
    "мин минут минуты 分 分钟 分鐘 분",
    "hours": "h hr hrs hour hours std stunde stunden heures horas ore uur ч час часы 小时 小時 时",
}
MINUTES_PER = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0, "days": float(DAY)}
CLOCK_UNITS = {
    "seconds": "seconds after midnight",
    "minutes": "minutes after midnight",
    "hours": "hours after midnight (9.5 is 09:30)",
    "hhmm": "clock times without a colon (930 or 9.30 is 09:30)",
    "days": "spreadsheet days (0.5 is 12:00)",
    "epoch": "Unix time stamps, in UTC",
}

_MERIDIEM = r"(?:\s*(?P<half>[ap])\.?(?:\s?m\.?)?)"
_CLOCK = re.compile(
    r"(?:(?P<date>.{6,30}?)(?:T|,?\s+))??(?P<hour>\d{1,3})"
    r"(?:(?:\s?[:h]\s?|\.(?=\d\d))(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:[.,]\d+)?))?)?"
    rf"(?:{_MERIDIEM}|\s*(?P<word>h|hrs?|uhr|wib))?\s*(?P<zone>Z|UTC|[+-]\d\d:?\d\d)?",
    re.IGNORECASE,
)
_UNTIL = re.compile(
    r"(?i)\s*(?:[-–—]+|[~〜/;,、至到]|から|부터|\.\."
    r"|\b(?:to|until|till|and|bis|à|às|a|hasta|até|alle|tot|do|до|s/d|đến)\b)\s*|\s+"
)
_OR = r"\s*(?:[;|&、或和]|\b(?:or|oder|ou|o|sowie)\b|\bu\.)\s*"
_BETWEEN_WINDOWS = (
    "",
    f"(?i){_OR}",
    rf"(?i)(?:{_OR}|\s*(?:,(?!\d\b)|[/+]|\b(?:and|und|et|y|e)\b)\s*)+",
    r",",
    r"(?<=[\dhm)\]])\s+(?=[\d(\[])",
)
"""Tried in turn: most signs can also stand inside one window."""
_NEXT_DAY = re.compile(r"(?i)^(?:次日|翌日?|第二天) ?| ?(?:\(\+1\)|\+1d?|\(?next day\)?)$")
_BEFORE = (
    r"(?i)(?:before|by|until|till|bis|avant|antes de(?: las)?|até|до|<=?)\s*([^-–]+)"
    r"|([^-–~至到]+?)[以之]?前"
)
_AFTER = r"(?i)(?:after|from|ab|après|после|>=?)\s*([^-–]+)|([^-–~至到]+?)[以之]?[后降]"
_AROUND = r"(?i)^(from|between|von|ab|de|desde|das|dalle|van|od|с)\s+|^从|(まで|까지)$"
_AFTERNOON = "下午|晚上|午後|오후"
_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
_ANY_TIME = re.compile(
    r"(?i)[-–—]?|any ?(time)?|all day|eod|none|flexible|n/a|nan?|nat|null|inf|ganzt[äa]gig|全天"
    r"|不限|无|終日"
)
_LEAD = re.compile(r"(\d\d?)[-/](\d\d?)[-/]")
_NO_TIME = "is not a time. Type one such as 09:30"


class Moment(NamedTuple):
    minutes: float
    date: str = ""
    zone: int | None = None
    """Minutes east of UTC."""


def is_any_time(cell: str) -> bool:
    return bool(_ANY_TIME.fullmatch(cell))


def parse_moment(cell: str) -> Moment:
    """A time that says what it is: 09:30, 9.30 am, 9h30, 2027-01-05T09:30."""
    text, days = _NEXT_DAY.subn("", fold(cell), count=1)
    text = re.sub(r"(?i)^([0-2]\d)(\d\d) ?(?:h|hrs?)$", r"\1:\2", _in_latin(text))
    found = _CLOCK.fullmatch(_WORDS.get(text.lower(), text)) if len(text) < 60 else None
    if not found or not (found["minute"] or found["half"] or found["word"]):
        raise CellError(_NO_TIME)
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    dated_zone = found["date"] or not found["zone"] or found["zone"].isalpha()
    if minute > 59 or second >= 60 or (found["half"] and hour > 12) or not dated_zone:
        raise CellError(_NO_TIME)
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"].lower() == "p")
    zone = None
    if found["zone"]:
        digits = re.sub(r"\D", "", found["zone"]) or "0000"
        zone = (int(digits[:2]) * 60 + int(digits[2:])) * (-1 if found["zone"][0] == "-" else 1)
    moment = Moment(days * DAY + hour * 60 + minute + second / 60, found["date"] or "", zone)
    if moment.date and _day(moment.date, day_first=True) is None:
        raise CellError("has no date that can be read. Type one such as 2027-01-05 09:30")
    return moment


def _in_latin(text: str) -> str:
    """下午2点半 as 2:30 pm, and 2027年1月5日 as 2027-1-5."""
    if text.isascii():
        return text
    text = re.sub(r"(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일] ?", r"\1-\2-\3 ", text)
    text = re.sub(
        r"(\d)[点點时時시] ?(?:(半)|(\d\d?)[分분]?)?",
        lambda found: f"{found[1]}:{30 if found[2] else found[3] or '00'}",
        text,
    )
    text = re.sub(r"中午(?=[12]:)", "下午", text).replace("中午", "")
    for half, words in (("am", "上午|早上|凌晨|午前|오전"), ("pm", _AFTERNOON)):
        text = re.sub(rf"(?:{words}) ?((?:0?\d|1[0-2]):[\d:]+)", rf"\1 {half}", text)
        text = re.sub(words, "", text)
    return text


def split_window(cell: str) -> tuple[str, str]:
    """The two ends of "09:00-11:00", "9 to 11 am", "before 12:00" and the like."""
    text = re.sub(r"\(\+1\)", "+1", fold(cell)[:120]).strip("[]() ")
    if not re.search(r"(?i)\s(to|until|till|bis|hasta)\s", text):
        if before := re.fullmatch(_BEFORE, text):
            return "", before[1] or before[2]
        if after := re.fullmatch(_AFTER, text):
            return after[1] or after[2], ""
    text = re.sub(_AROUND, "", text)
    text = re.sub(r"(?<![:\d])(\d\d?)([-~至到]\d\d?[点時时])", r"\1点\2", text)  # 9-11点
    for gap in _UNTIL.finditer(text):
        opens, closes = text[: gap.start()].strip("'\""), text[gap.end() :].strip("'\"")
        is_bare = not gap[0].strip() and ":" not in opens and text == fold(cell)  # as in 1 000
        if (opens or closes) and not is_bare and all(map(is_time, (opens, closes))):
            if re.match(_AFTERNOON, opens) and re.match(r"\d", closes):
                closes = f"下午{closes}"
            return _share_meridiem(opens, closes), closes
    raise CellError("is not one window. Type one such as 09:00-11:00")


def split_windows(cell: str) -> list[tuple[str, str]]:
    """One, or several as in "7-9 or 14-16"."""
    for gap in _BETWEEN_WINDOWS:
        parts = re.split(gap, fold(cell)) if gap and len(cell) < 4000 else [cell]
        if len(parts) > 1 or not gap:
            with suppress(CellError):
                return [split_window(part) for part in parts]
    raise CellError("is not a window. Type 09:00-11:00, or for two 07:00-09:00 or 14:00-16:00")


def is_time(text: str) -> bool:
    try:
        return not text or is_number(text) or bool(parse_moment(text))
    except CellError:
        return False


def _share_meridiem(opens: str, closes: str) -> str:
    """In "1-3 pm" the start is pm too; in "9-3 pm" it is not."""
    if re.search(rf"(?i)\d{_MERIDIEM}$", closes) and re.fullmatch(
        r"(0?\d|1[0-2])([:.][0-5]\d)?", opens
    ):
        in_the_afternoon = parse_moment(f"{opens} pm").minutes <= parse_moment(closes).minutes
        return f"{opens} {'pm' if in_the_afternoon else 'am'}"
    return opens


def clock_units(cells: Sequence[str]) -> tuple[str, ...]:
    """What bare numbers in a window can mean, going by their size."""
    values = [parse_decimal(cell, 1e15) for cell in cells]
    top, whole = max(values), all(value.is_integer() for value in values)
    if top > 1e9 and all(value > 1e9 or not value for value in values):
        return ("epoch",)
    if not whole and (top < 2 or (min(values) > 30_000 and top - min(values) < 7)):
        return ("days",)
    if top > 2 * DAY:
        as_clock = all(value % 100 == 0 and value % 10_000 < 6000 for value in values)  # 093000
        if not (as_clock and 86_400 < top <= 240_000):
            return ("seconds",)
        return ("hhmm",) if any(value % 60 for value in values) else ("seconds", "hhmm")
    if top <= 48:
        as_clock = not whole and all(round(value % 1 * 100) < 60 for value in values)
        if not as_clock or all(round(value * 60, 1) % 5 == 0 for value in values):
            return ("hours",)
        return ("hhmm",) if any(re.search(r"[.,]\d0$", c) for c in cells) else ("hours", "hhmm")
    if whole and all(value % 100 < 60 for value in values) and top >= 100:
        is_sure = top > DAY or any(re.fullmatch(r"0\d{3}", cell) for cell in cells)
        return ("hhmm",) if is_sure else ("minutes", "hhmm")
    return ("minutes",)


def number_as_moment(cell: str, unit: str) -> Moment:
    value = parse_decimal(cell, 1e15)
    if value < 0:
        raise CellError(_NO_TIME)
    if unit == "hhmm":
        has_point = value <= 48 and not re.fullmatch(r"\d{3,4}", cell)  # 9 or 9.30, not 0030
        scale = 100 if has_point else 0.01 if value >= 10_000 else 1
        hour, minute = divmod(round(value * scale), 100)
        if minute > 59:
            raise CellError(_NO_TIME)
        return Moment(hour * 60 + minute)
    if (unit == "epoch" and value) or (unit == "days" and 30_000 < value < 90_000):
        seconds = value / 1000 if value > 1e11 else value
        seconds = seconds if unit == "epoch" else (value - 25_569) * 86_400
        days, rest = divmod(round(min(seconds, 1e11)), 86_400)
        return Moment(rest / 60, (dt.date(1970, 1, 1) + dt.timedelta(days)).isoformat())
    minutes = value and value * MINUTES_PER[unit]
    return Moment(round(minutes * 60) / 60 if unit in ("days", "hours") else minutes)


def on_one_axis(moments: Sequence[Moment], order: str = "") -> list[float]:
    """Minutes after the midnight before the earliest date, in the first moment's time zone."""
    days = closest({moment.date for moment in moments if moment.date}, order)
    first_day = min(days.values(), default=0)
    home = next((moment.zone for moment in moments if moment.zone is not None), 0)
    return [
        moment.minutes
        + DAY * (days.get(moment.date, first_day) - first_day)
        + (0 if moment.zone is None else home - moment.zone)
        for moment in moments
    ]


def closest(dates: Collection[str], order: str) -> dict[str, int]:
    """In one day's windows, 05/01 and 06/01 are one night, and not two months."""
    readings = readings_of(dates, order)
    return min(readings, key=lambda days: max(days.values()) - min(days.values()) if days else 0)


def readings_of(dates: Collection[str], order: str = "") -> list[dict[str, int]]:
    """Each date's ordinal. There are two readings where day and month could be either way round."""
    one, other = ({date: _day(date, first) or 0 for date in dates} for first in (True, False))
    if not any(map(_LEAD.match, dates)) or one == other:
        return [one]
    return {"day-first": [one], "month-first": [other]}.get(
        proven_order(dates) or order, [one, other]
    )


def proven_order(dates: Collection[str]) -> str:
    """Of day and month, by a figure over 12; or ""."""
    leads = list(filter(None, map(_LEAD.match, set(dates))))
    ways = enumerate(("day-first", "month-first"), 1)
    return next((way for at, way in ways if any(int(lead[at]) > 12 for lead in leads)), "")


@lru_cache(maxsize=1024)
def parse_date(cell: str) -> str:
    """The part of a cell that names a day, for `readings_of`."""
    text = fold(cell)[:60]
    text = re.sub(r"(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]", r"\1-\2-\3", text)
    text = re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text)
    if re.fullmatch(r"[4-6]\d{4}(\.0+)?", text):  # a spreadsheet's count of days
        return number_as_moment(text, "days").date
    figures = re.search(r"(?<![\d:])\d{1,4}([-/.])\d\d?\1\d{1,4}(?![\d:])", text)
    date = figures[0] if figures else re.sub(r",? \d\d?:\d\d.*", "", text)
    has_year = figures or re.search(r"\d{4}|\d[- ][A-Za-z]{3}[- ]\d\d", date)
    if not has_year or _day(date, day_first=True) is None:
        raise CellError("is not a date. Type one such as 2027-01-05")
    return date


@lru_cache(maxsize=1024)
def _day(date: str, day_first: bool) -> int | None:
    try:
        if iso := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", date):
            return dt.date(*map(int, iso.groups())).toordinal()
        if ":" in date or not re.search(r"\d+[-/.]\d+[-/.]\d+|[A-Za-z]{3}.*\d", date):
            return None
        default = dt.datetime(2000, 1, 1)
        return date_parser.parse(
            date, default=default, dayfirst=day_first, ignoretz=True
        ).toordinal()
    except (ValueError, OverflowError):
        return None


def hours_or_minutes(text: str) -> str:
    """The problem with a duration such as 5:30, and its remedy."""
    return f"could be hours or minutes. Type {text}:00 or 0:{text.zfill(5)}"


def parse_duration(cell: str, unit: str, minutes_first: bool = False) -> float:
    """Minutes. `unit` is for a bare number; `minutes_first` reads 4:30 as four and a half."""
    text = fold(cell).lower()[:60]
    text = "30 min" if text in ("半小时", "half an hour") else text
    if is_number(text):
        return parse_decimal(text) * MINUTES_PER[unit]
    if clock := re.fullmatch(r"(?:0 days )?(\d{1,3}):([0-5]?\d)(?::([0-5]?\d)(?:\.0+)?)?", text):
        if clock[3] is None and minutes_first:
            return int(clock[1]) + int(clock[2]) / 60
        if clock[3] is None and int(clock[1]) >= 5:
            raise CellError(hours_or_minutes(text))
        return int(clock[1]) * 60 + int(clock[2]) + int(clock[3] or 0) / 60
    text = re.sub(r"(?<=h)\s?(\d\d)$", r"\1m", text.removeprefix("pt"))
    part = r"(\d{1,9}(?:[.,]\d+)?)\s*([^\W\d]+)\.?\s*"
    parts = [(number, time_unit([word])) for number, word in re.findall(part, text)]
    if not re.fullmatch(f"(?:{part})+", text) or not all(named for _, named in parts):
        raise CellError("is not a length of time. Type minutes, such as 10")
    return sum(parse_decimal(number) * MINUTES_PER[named] for number, named in parts if named)


def time_unit(words: Sequence[str]) -> str | None:
    """The unit of time that some words name."""
    if "mm" in words:  # h:mm is a clock
        return None
    found = [unit for unit, names in TIME_UNITS.items() if set(words) & set(names.split())]
    return found[-1] if found else None
