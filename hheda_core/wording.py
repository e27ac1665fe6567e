"""Figures as people read them, with a unit wherever the file named one."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from functools import lru_cache

from hheda_core.model.fleet import DutyLimit
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, rate_of

_WEEKDAYS = "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)


@lru_cache(maxsize=4096)
def plain_number(value: float) -> str:
    """As a person would type it: no exponent, and no noise from floating point."""
    return f"{value:.9f}".rstrip("0").rstrip(".") if round(value, 9) else "0"


def clock_text(minutes: float, *, exact: bool = False) -> str:
    """HH:MM, counting past 24:00. `exact` adds the seconds where there are any."""
    whole, seconds = divmod(round(minutes * 60) if exact else round(minutes) * 60, 60)
    return f"{whole // 60:02}:{whole % 60:02}" + (f":{seconds:02}" if seconds else "")


def date_text(date: str, *, short: bool = False) -> str:
    """Tuesday 5 January 2027, in any locale. What is not in ISO's form stands as it is."""
    try:
        day = dt.date.fromisoformat(date)
    except ValueError:
        return date
    weekday, month = _WEEKDAYS[day.weekday()], _MONTHS[day.month - 1]
    return f"{weekday[: 3 if short else 9]} {day.day} {month[: 3 if short else 9]} {day.year}"


def time_text(instance: Instance, time: float) -> str:
    """A moment of the day."""
    if math.isinf(time):
        return "open end"
    if instance.clock:
        hours, minutes = divmod(round(time), 60)
        return f"{hours:02}:{minutes:02}"
    return f"{time:.1f}".removesuffix(".0")


def window_text(instance: Instance, stop: int) -> str:
    return " or ".join(one_window_text(instance, *window) for window in instance.windows(stop))


def one_window_text(instance: Instance, opens: float, closes: float) -> str:
    if math.isinf(closes):
        return f"from {time_text(instance, opens)}" if opens else "any time"
    return f"{time_text(instance, opens)}–{time_text(instance, closes)}"


def span_text(instance: Instance, span: float) -> str:
    """A length of time."""
    if not instance.clock:
        return "<0.1" if 0 < span < 0.05 else plain_number(round(span, 1))
    if 0 < span < 0.5:
        return "<1 min"
    return _hours_and_minutes(span)


def wait_text(seconds: float) -> str:
    return f"{math.ceil(seconds)} s" if seconds < 120 else _hours_and_minutes(seconds / 60)


def size_text(size: int) -> str:
    """Of a file, from its bytes."""
    if size >= 10**9:
        return f"{size / 10**9:,.1f} GB"
    return f"{max(size / 10**6, 0.1):.{int(size < 10**7)}f} MB"


def _hours_and_minutes(span: float) -> str:
    hours, minutes = divmod(round(span), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes:02} min" if minutes else f"{hours} h"


def shown_distance(distance: float) -> float:
    return round(distance, _decimals(distance))


def distance_text(instance: Instance, distance: float) -> str:
    return f"{distance:,.{_decimals(distance)}f} {instance.distance_unit}".rstrip()


def _decimals(distance: float) -> int:
    return 0 if abs(distance) >= 10_000 else 2 if 0 < abs(distance) < 1 else 1


def load_text(instance: Instance, load: float, kind: int = 0) -> str:
    amount, unit = plain_number(round(load, 3)), instance.load_units[kind]
    if amount == "1" and len(unit) > 3:
        unit = re.sub(r"(?<=[^s])s$|(?<=x)es$", "", unit)
    return f"{amount} {unit}".rstrip()


def amount_text(instance: Instance, limit: DutyLimit, amount: float) -> str:
    if limit.measure == "count":
        return counted(round(amount), limit.name.removeprefix("max_").removesuffix("s"))
    return (span_text if limit.measure == "span" else distance_text)(instance, amount)


def shown_cost(cost: float) -> float:
    return round(cost, 0 if abs(cost) >= 10_000 else 2)


def cost_text(cost: float) -> str:
    """In whatever currency the rates are."""
    return f"{cost:,.{0 if abs(cost) >= 10_000 else 2}f}"


def price_text(instance: Instance, price: float, by_cost: bool) -> str:
    return cost_text(price) if by_cost else distance_text(instance, price)


def shown_percent(share: float) -> float:
    """To one decimal. What falls short of a whole percent, such as 95 or 100, never shows as it."""
    rounded = round(100 * share, 1)
    falls_short = rounded % 1 == 0 and 100 * share < rounded - 1e-9
    return round(rounded - 0.1, 1) if falls_short else rounded


def percent_text(share: float) -> str:
    return f"{shown_percent(share):g}%"


def rate_text(plan: Plan) -> str:
    """The rate that its front is of."""
    return percent_text(rate_of(plan))


def on_time_words(plan: Plan) -> str:
    """Which rate that is."""
    return "on time as planned" if plan.expected_on_time is None else "expected on time"


def punctuality_text(plan: Plan) -> str:
    return f"{rate_text(plan)} {on_time_words(plan)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 8) -> str:
    """ "a, b and c", or the first few and how many more."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def share_for_percent(what: str, share: float) -> str:
    meant = f"{100 * share:g}"
    return f"{what} is in percent, and {share:g} is less than 1%. For {meant}%, give {meant}."
