"""A fleet's table as a form: a planner's headings, and a column for all that can be said."""

from dataclasses import replace
from typing import NamedTuple

from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.tables.fields import kind_of_load
from hheda_core.inputs.tables.units import measure
from hheda_core.model.fleet import LIMITS
from hheda_core.views.tables import heading_in


class Column(NamedTuple):
    heading: str
    """One that the fleet's reader knows, so that its messages name what the page shows."""
    help: str
    said_by: str = ""
    """A field that says the same in another way."""


CAPACITY_HELP = "The most on board at any point."
COLUMNS = {
    "vehicle": Column("Vehicle", "The name that drivers know it by."),
    "count": Column("Count", "How many alike. Four of Van are Van 1 to Van 4. 0 rests them."),
    "start": Column("Start", "The id of a depot or base. Empty is the first depot."),
    "end": Column("End", "Empty is back at the start. 'none' ends at the last stop.", "returns"),
    "shift_start": Column("Shift start", "The earliest that it leaves, such as 06:30.", "shift"),
    "shift_end": Column("Shift end", "The latest that it ends, such as 17:00.", "shift"),
    **{limit.column: Column(limit.title, limit.help) for limit in LIMITS},
    "break_minutes": Column("Break (min)", "With the next two times, or the hours after them."),
    "break_from": Column("Break from", "The earliest that the break begins.", "break_window"),
    "break_until": Column("Break until", "The latest that the break begins.", "break_window"),
    "break_after_driving": Column("Break after driving (h)", "As often as it falls due."),
    "break_after_working": Column("Break after working (h)", "Driving, service and reloading."),
    "min_paid_hours": Column("Min paid (h)", "A duty is paid at least this long."),
    "reload_minutes": Column("Reload (min)", "How long a reload takes. Empty allows none."),
    "skills": Column("Skills", "What stops may need, such as: tail lift; chilled"),
    "fixed_cost": Column("Cost per day", "Paid if the vehicle is used at all."),
    "cost_per_km": Column("Cost per km", "In the same currency as the other rates."),
    "cost_per_hour": Column("Cost per hour", "From leaving to ending."),
}
EU_HOURS = {
    "break_minutes": "45 min",
    "break_after_driving": "4.5 h",
    "break_after_working": "6 h",
    "max_driving_hours": "9 h",
}
"""Regulation (EC) 561/2006 and Directive 2002/15/EC, for one day and without split breaks."""
NO_FLEET = FleetTable((), ())


def in_plain_words(table: FleetTable) -> FleetTable:
    """Only the file format's own headings change. Rows are counted as the page shows them."""

    def plain(heading: str) -> str:
        if table.mapping.columns or table.mapping.answers:  # what was said goes by the headings
            return heading
        if heading in COLUMNS:
            return COLUMNS[heading].heading
        return f"C{heading[1:]}" if heading.startswith("capacity") else heading

    return replace(table, headings=tuple(map(plain, table.headings)), lines=())


def completed(table: FleetTable, load_units: tuple[str, ...]) -> FleetTable:
    """With an empty column for each thing that it does not say yet."""
    known = table.table.columns
    capacities = [table.headings[at] for name, at in known.items() if name.startswith("capacity")]
    units = list(map(kind_of_load, capacities))
    limited = {unit or measure(first)[0] for unit in units for first in load_units[:1]}
    missing = [
        *(
            heading_in("Capacity", unit)
            for unit in load_units
            if measure(unit)[0] not in limited and (unit or not units)
        ),
        *(
            column.heading
            for name, column in COLUMNS.items()
            if not ({name, column.said_by} & set(known) or column.heading in table.headings)
        ),
    ]
    return replace(
        table,
        headings=(*table.headings, *missing),
        rows=tuple((*row, *[""] * len(missing)) for row in table.rows),
    )
