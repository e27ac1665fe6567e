"""A day's fleet as a table, in the project's own layout."""

import math

from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.kinds import RATES
from hheda_core.inputs.tables.numbers import unmistakable
from hheda_core.model.fleet import LIMITS, DutyLimit, VehicleType
from hheda_core.model.instance import Instance
from hheda_core.wording import clock_text


def fleet_table_of(instance: Instance) -> FleetTable:
    """With every column, so that it serves as a form too. A day without a fleet gives no rows."""
    headings = _cells(instance, VehicleType())
    rows = [_cells(instance, kind) for kind in instance.fleet]
    for heading in headings:  # beside a filled cell, an empty one would be refused
        none = "0" if heading in RATES else "no limit" * heading.startswith("capacity")
        if heading.startswith("capacity") or any(row[heading] for row in rows):
            for row in rows:
                row[heading] = row[heading] or none
    return FleetTable.of(headings, (row.values() for row in rows))


def _cells(instance: Instance, kind: VehicleType) -> dict[str, str]:
    def moment(time: float | None) -> str:
        if time is None or math.isinf(time):
            return ""
        return clock_text(time, exact=True) if instance.clock else _number(time)

    def minutes(span: float | None) -> str:
        return "" if span is None else _number(span * 60 / instance.hour)

    def hours(span: float) -> str:
        is_round = math.isinf(span) or (4 * span / instance.hour).is_integer()
        return _number(span / instance.hour) if is_round else f"{minutes(span)} min"

    def most(limit: DutyLimit, amount: float) -> str:
        return hours(amount) if limit.measure == "span" else _number(amount)

    length, earliest, latest = kind.rest or (None, None, None)
    length, driving, working = kind.spells or (length, math.inf, math.inf)
    end = "none" if kind.end is None else instance.ids[kind.end]
    capacities = {
        f"capacity ({unit})" if unit else "capacity": _number(kind.holds(at))
        for at, unit in enumerate(instance.load_units)
    }
    sign = instance.currency + " " * instance.currency.isalpha()
    rates = zip(RATES, kind.rates, strict=True)
    return {
        "vehicle": kind.name,
        "count": str(kind.count),
        **capacities,
        # The first depot stays unnamed where it is the only one, as tomorrow's may have another id.
        "start": instance.ids[kind.start] if kind.start or len(instance.depots) > 1 else "",
        "end": "" if kind.end == kind.start else end,
        "shift_start": moment(kind.shift_start or None),
        "shift_end": moment(kind.shift_end),
        **{limit.column: most(limit, getattr(kind, limit.name)) for limit in LIMITS},
        "break_minutes": minutes(length),
        "break_from": moment(earliest),
        "break_until": moment(latest),
        "break_after_driving": hours(driving),
        "break_after_working": hours(working),
        "min_paid_hours": hours(kind.min_paid or math.inf),
        "reload_minutes": minutes(kind.reload_time),
        "skills": "; ".join(kind.skills),
        **{name: f"{sign}{_number(rate)}" if rate else "" for name, rate in rates},
    }


def _number(value: float) -> str:
    return "" if math.isinf(value) else unmistakable(value)
