"""Actions on the day's rush hours."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.traffic import TrafficTable, periods_for
from hheda_core.limits import MAX_PERIODS
from hheda_core.model.instance import Instance
from hheda_core.model.traffic import Traffic
from hheda_core.workspace.days import change_day
from hheda_core.workspace.history import before_changing
from hheda_core.workspace.state import Part, State


class Preset(NamedTuple):
    table: TrafficTable
    source: str = ""


def from_text(text: str) -> TrafficTable:
    """As an address holds it."""
    rows = () if text == "none" else text.split("|")[: MAX_PERIODS + 1]
    return TrafficTable.typed([*row.split("~"), "", ""][:3] for row in rows)


def as_text(table: TrafficTable) -> str:
    return "|".join(map("~".join, table.rows)) or "none"


PRESETS = {
    "No rush hours": Preset(TrafficTable()),
    "Two peaks (an example)": Preset(
        from_text("07:00~07:30~1.2|07:30~09:00~1.5|15:30~18:00~1.4"),
        "An example, not a measurement. Change it to suit your roads.",
    ),
    "A big city's centre": Preset(
        from_text(
            "06:00~07:00~1.1|07:00~08:00~1.3|08:00~12:00~1.7|12:00~19:00~1.6|19:00~22:00~1.3"
        ),
        "Fitted to 4,427 weekday taxi trips in New York, March 2019, against driving at night. "
        "So your speed or travel times should be those of empty roads.",
    ),
}


def change(state: State, table: TrafficTable) -> State:
    presets = [preset.table for preset in PRESETS.values()]
    if table not in presets or state.day.traffic_table not in presets:
        state = before_changing(state, Part.TRAFFIC)
    is_own = table == replace(state.day, traffic=None).traffic_table
    return change_day(state, traffic=None if is_own else table)


def take_preset(state: State, title: str) -> State:
    return change(state, PRESETS[title].table)


def take(state: State, table: TrafficTable) -> State:
    """An uploaded one. The table in use is not given up for a faulty one."""
    if isinstance(stops := state.day.files.outcome, Instance):
        traffic, _ = periods_for(table, stops)
        if table.mapping.answers:  # as clock times they need no word about their unit
            table = TrafficTable.of(replace(stops, traffic=traffic))
    return change(state, TrafficTable(table.rows))


def periods_of(day: Day) -> Traffic | None:
    """None while the table has a fault."""
    if not isinstance(stops := day.files.outcome, Instance):
        return ()
    with suppress(InputError):
        return periods_for(day.traffic_table, stops)[0]
    return None
