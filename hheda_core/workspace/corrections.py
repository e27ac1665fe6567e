"""How an uploaded list stands to the day before it: a correction, or another day."""

from collections import Counter
from typing import Any

from hheda_core.analysis.duty_text import AGREED
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.tables.numbers import is_number
from hheda_core.model.instance import Instance
from hheda_core.workspace.state import State


def has_same_stops(old: DayFiles, new: DayFiles) -> bool:
    """Most places or most names agree. Mere numbers count only where there are no places."""

    def agree(one: set[Any], other: set[Any]) -> bool:
        return 2 * len(one & other) > max(len(one), len(other))

    fewer, more = sorted((old.size, new.size))
    if 2 * fewer <= more:
        return False
    points = [set(filter(None, files.reading.placed.points)) for files in (old, new)]
    labels = [{files.sheet.label(row) for row in files.sheet.rows} for files in (old, new)]
    if all(points):
        labels = [{label for label in each if not is_number(label)} for each in labels]
    has_labels = {"name", "id", "address"} & set(new.sheet.columns)
    is_mostly_named = bool(has_labels) and 2 * len(labels[1]) > len(new.sheet.rows)
    return agree(*points) or (is_mostly_named and agree(*labels))


def is_another_day(state: State, new: DayFiles) -> bool:
    """By its date, or as most of its orders are not those of the plan to start from."""
    if new.date and state.day.files.date not in ("", new.date):
        return True
    baseline, day = state.baseline, new.outcome
    return bool(
        baseline and isinstance(day, Instance) and 2 * len(baseline.stops_in(day)) < day.size
    )


def agreed_and_lacking(old: DayFiles, new: DayFiles) -> list[str]:
    """They are not added unasked: the order system may have them by now, under other numbers."""
    then, now = old.outcome, new.outcome
    if not (isinstance(then, Instance) and isinstance(now, Instance)):
        return []
    had, has = (
        Counter((day.customer_of(s), day.windows(s)) for s in range(1, day.size + 1))
        for day in (then, now)
    )
    return [
        f"{then.label(stop)}, {hours}"
        for stop, hours in enumerate(dict(then.other_columns).get(AGREED, ()))
        if hours and has[key := (then.customer_of(stop), then.windows(stop))] < had[key]
    ]
