"""The five kinds of table, and their fields. The meanings are those of `tables/lexicon.py`."""

import re
from dataclasses import replace

from hheda_core.formats import unmodelled
from hheda_core.formats.tables import by_cells
from hheda_core.formats.tables.fields import (
    DATE,
    DEGREES,
    FLAG,
    IDS,
    LOAD,
    LONG_SPAN,
    MOMENT,
    NUMBER,
    PAIR,
    SPAN,
    TEXT,
    WINDOW,
    Field,
    Holds,
    Several,
    TableKind,
    kind_of_load,
    which_window,
)
from hheda_core.limits import (
    MAX_CUSTOMERS,
    MAX_LIST_ROWS,
    MAX_LOAD_KINDS,
    MAX_PERIODS,
    MAX_VEHICLES,
    MAX_WINDOWS,
)
from hheda_core.model.stops import STOP_FIELDS

LOADS = Several(kind_of_load, MAX_LOAD_KINDS, "kinds of load")
WINDOWS = Several(which_window, MAX_WINDOWS, "windows at one stop")
_ANY = Holds(lambda column: True, lambda column: True)
_NAME = TEXT._replace(allows=lambda column: not (column.is_pairs or column.clocks))
_CODE = Holds(
    lambda c: not c.is_addresses, lambda c: c.mostly(re.compile(r"\S*\d\S*").fullmatch, 0.6)
)
_PART = Holds(TEXT.allows, lambda column: True)

_WHO = "customer stop order deliver"
_WHERE = f"{_WHO} position address"
_SIDES = "id span per"
"""What the N, the S and the stroke in N/S can mean."""
_AMOUNT = "customer stop order amount weight volume unit gross climate count"
_WHEN = "customer stop order deliver service arrive window time date span"
_PLACE = (
    Field("id", "Id", IDS, "order id, id, order, stop", "stop deliver"),
    Field(
        "name", "Name", _NAME, "customer name, name, customer, label, stop", "customer stop deliver"
    ),
    Field("customer", "Customer's id", _CODE, "customer id, customer, stop id", "stop deliver"),
    Field("lat", "Latitude", DEGREES, "lat", f"{_WHERE} y {_SIDES}", is_rivalled=True),
    Field("lon", "Longitude", DEGREES, "lon", f"{_WHERE} x {_SIDES}", is_rivalled=True),
    Field(
        "coordinates",
        "Both coordinates",
        PAIR,
        "lat lon, x y, position",
        _WHERE,
        unless=("lat", "lon"),
    ),
    Field("x", "x on a plane", NUMBER, "x", f"{_WHERE} length", unless=("lat", "lon")),
    Field("y", "y on a plane", NUMBER, "y", f"{_WHERE} length", unless=("lat", "lon")),
    Field("address", "Address", _PART, "address", f"{_WHO} ship street"),
    Field("street", "Street", _PART, "street", f"{_WHO} ship name house id"),
    Field("house", "House number", _PART, "house", f"{_WHO} id"),
    Field("postcode", "Postcode", _PART, "postcode", f"{_WHO} ship id"),
    Field("town", "Town", _PART, "town", f"{_WHO} ship"),
    Field("region", "State or region", _PART, "region", f"{_WHO} ship"),
    Field("country", "Country", _PART, "country", f"{_WHO} ship id"),
)
WHEREABOUTS = ("customer", "address", "street", "house", "postcode", "town", "region", "country")
"""They help to place a stop, and no search reads them."""
POSITIONS = (("lat", "lon"), ("x", "y"), ("coordinates",))
_ORDERED = (
    Field(
        "delivery",
        "Delivery",
        LOAD,
        "deliver weight, deliver, weight, amount, volume, unit",
        _AMOUNT,
        True,
        LOADS,
    ),
    Field("pickup", "Pickup", LOAD, "collect weight, collect", _AMOUNT, True, LOADS),
    Field(
        "opens",
        "Window opens",
        MOMENT,
        "early, start, after, window min",
        f"{_WHEN} start",
        True,
        WINDOWS,
    ),
    Field(
        "closes",
        "Window closes",
        MOMENT,
        "late, end, window max",
        f"{_WHEN} start end",
        True,
        WINDOWS,
    ),
    Field(
        "window",
        "Whole window",
        WINDOW,
        "window, start end, time, deliver",
        f"{_WHEN} early",
        True,
        WINDOWS,
        ("opens", "closes"),
    ),
    Field(
        "service",
        "Service time",
        SPAN,
        "service, duration, stop span, stop time, deliver span",
        f"{_WHO} time duration span per",
        True,
    ),
    Field("type", "Type of stop", by_cells.TYPES, "type", _WHO),
    Field("depot", "Depot, yes or no", by_cells.MARKS, "depot", "stop"),
    Field(
        "date",
        "Date",
        DATE,
        "deliver date, deliver day, date, day",
        "deliver collect service stop route ship late",
    ),
    Field(
        "day",
        "Day of the week",
        by_cells.DAYS,
        "deliver day, deliver date, day, date",
        "route stop",
    ),
    Field("must_be_on_time", "Must be on time", FLAG, "strict", "time window"),
    Field(
        "needs",
        "Needs",
        by_cells.NEEDS,
        "skill, need, vehicle type",
        "vehicle need type",
        several=Several(str, 8, "columns of needs"),
    ),
)
_OTHER_PROBLEMS = (
    ("release", "release", "time date start", unmodelled.RELEASES, MOMENT),
    ("prize", "prize", "", unmodelled.PRIZES, NUMBER),
    ("partner", "partner", "id", unmodelled.PAIRS, _ANY),
    (
        "origin",
        "collect lat, collect x, collect address, start lat, start address, sender lat, sender address",
        "position stop",
        unmodelled.PAIRS,
        by_cells.VARIED,
    ),
    (
        "route_limit",
        "max distance, max length, max route",
        "route distance duration time length span",
        unmodelled.ROUTE_LIMIT,
        _ANY,
    ),
    ("open_end", "back depot", "", unmodelled.OPEN_ROUTES, by_cells.WITH_A_NO),
    ("vehicles", "vehicle capacity", "max unit", unmodelled.FLEET, by_cells.VARIED),
)
_KNOWN = {field.name for field in (*_PLACE, *_ORDERED)}

FLEET = TableKind(
    "fleet",
    "Fleet",
    (
        Field(
            "vehicle",
            "Vehicle",
            _NAME._replace(shows=IDS.shows),
            "vehicle name, name, vehicle, vehicle type, id, plate, label, type, model, driver",
            "vehicle id plate name",
        ),
        Field(
            "count",
            "Count",
            NUMBER._replace(shows=lambda c: c.amounts),
            "count, vehicles",
            "vehicle vehicles id max",
            True,
        ),
        Field(
            "capacity",
            "Capacity",
            LOAD,
            "capacity weight, max weight, capacity, max amount, max unit, max volume, unit",
            "vehicle max amount volume unit climate",
            True,
            LOADS,
        ),
        Field(
            "start",
            "Start",
            by_cells.PLACES,
            "start, depot, position",
            "depot position stop id name vehicle",
        ),
        Field(
            "end",
            "End",
            by_cells.PLACES,
            "end, back end, destination",
            "depot position stop id name vehicle",
        ),
        Field("returns", "Returns", FLAG._replace(allows=FLAG.shows), "back", "depot start need"),
        Field(
            "shift_start",
            "Shift start",
            MOMENT,
            "shift start, start time, early, start",
            "shift start time window span driver vehicle",
            True,
        ),
        Field(
            "shift_end",
            "Shift end",
            MOMENT,
            "shift end, end time, late, back, end",
            "shift end back arrive time window span driver vehicle",
            True,
        ),
        Field(
            "shift",
            "Shift",
            WINDOW,
            "shift, window",
            "time window span driver vehicle",
            True,
            unless=("shift_start", "shift_end"),
        ),
        Field(
            "max_hours",
            "Max hours",
            LONG_SPAN,
            "max duration, max time, max span, max shift, shift duration, shift span",
            "shift route time duration span per day vehicle driver",
            True,
        ),
        Field(
            "max_km",
            "Max km",
            NUMBER._replace(units=("km", "mi", "m")),
            "max distance, max length, range",
            "route distance length per day max vehicle traffic",
            True,
        ),
        Field("break_minutes", "Break (min)", SPAN, "break", "time duration span driver"),
        Field("break_from", "Break from", MOMENT, "break early, break start", "time start window"),
        Field("break_until", "Break until", MOMENT, "break late, break end", "time start window"),
        Field(
            "break_window",
            "Break between",
            WINDOW,
            "break",
            "time window",
            unless=("break_from", "break_until"),
        ),
        Field("reload_minutes", "Reload (min)", SPAN, "reload", "time duration span"),
        Field(
            "skills",
            "Skills",
            _PART._replace(allows=lambda c: not c.is_flags),
            "skill",
            "vehicle driver",
        ),
        Field(
            "fixed_cost",
            "Cost per day",
            NUMBER,
            "fixed, cost day, cost vehicle, per day, money day",
            "cost money per day vehicle route",
            True,
        ),
        Field(
            "cost_per_km",
            "Cost per km",
            NUMBER,
            "cost length, cost distance, per length, cost variable",
            "cost money per length distance variable amount vehicle",
            True,
        ),
        Field(
            "cost_per_hour",
            "Cost per hour",
            NUMBER,
            "cost span, per span, wage, cost time",
            "cost money per span wage time driver vehicle",
            True,
        ),
    ),
    anchors=("capacity", "max_hours", "max_km", "fixed_cost", "cost_per_km", "cost_per_hour"),
    most_rows=MAX_VEHICLES,
    aside="remark name plate model driver label",
    sheet="vehicle vehicles",
)
TRAFFIC = TableKind(
    "traffic",
    "Rush hours",
    (
        Field("from", "From", MOMENT, "start, early", "time window span"),
        Field("until", "Until", MOMENT, "end, late", "time window span"),
        Field(
            "period",
            "Whole period",
            WINDOW,
            "window, time, span",
            "time day",
            unless=("from", "until"),
        ),
        Field(
            "factor",
            "Factor",
            NUMBER._replace(is_telling=True),
            "factor",
            "time traffic duration",
            is_rivalled=True,
        ),
    ),
    anchors=("factor",),
    most_rows=MAX_PERIODS,
    sheet="traffic",
    by_cells=by_cells.of_traffic,
)
STOPS = TableKind(
    "stops",
    "",
    (
        *_PLACE,
        *_ORDERED,
        *(
            Field(one.heading, one.heading.replace("_", " ").capitalize(), _ANY, "none")
            for one in STOP_FIELDS
            if one.heading not in _KNOWN
        ),
        *(
            Field(name, "Not modelled", holds, rules, beside, unmodelled=constraint)
            for name, rules, beside, constraint, holds in _OTHER_PROBLEMS
        ),
    ),
    anchors=("lat", "x", "coordinates", "address", "street", "customer"),
    most_rows=MAX_LIST_ROWS,
    aside="remark aside cost money id date day route driver vehicle distance traffic postcode",
    sheet="stop order deliver",
    never_summed=("lat", "x", "coordinates", "address", "street", "customer", "opens", "window"),
    neighbours=(FLEET, TRAFFIC),
    by_cells=by_cells.of_stops,
)
CUSTOMERS = replace(
    STOPS,
    name="customers",
    title="Customers",
    fields=_PLACE,
    most_rows=MAX_CUSTOMERS,
    sheet="customer",
    neighbours=(),
    by_cells=by_cells.of_places,
)
PLAN = TableKind(
    "plan",
    "",
    (
        Field("vehicle", "Vehicle", _ANY, "vehicle, route, driver", "id name plate"),
        Field(
            "stop",
            "Stop",
            by_cells.NO_COUNT,
            "id, stop, customer, name, order",
            "stop customer order name",
        ),
        Field("position", "Position", by_cells.POSITIONS, "sequence", "stop route id deliver"),
        Field("event", "Event", _PART, "event, type"),
    ),
    anchors=("vehicle",),
    most_rows=MAX_LIST_ROWS,
    never_summed=("stop",),
    by_cells=by_cells.of_plan,
)
KINDS = {kind.name: kind for kind in (STOPS, FLEET, CUSTOMERS, TRAFFIC, PLAN)}
