"""The five kinds of table, and their fields. The meanings are those of `tables/lexicon.py`."""

from dataclasses import replace
from functools import partial

from hheda_core import limits
from hheda_core.inputs import unmodelled
from hheda_core.inputs.tables import by_cells, holds
from hheda_core.inputs.tables.fields import Field, Several, TableKind, kind_of_load, which_window
from hheda_core.inputs.tables.holds import LOAD, MOMENT, NUMBER, SPAN, TEXT, WINDOW
from hheda_core.model.fleet import LIMITS
from hheda_core.model.stops import STOP_FIELDS

WHEREABOUTS = ("customer", "address", "street", "house", "postcode", "town", "region", "country")
"""They help to place a stop, and no search reads them."""
RATES = ("fixed_cost", "cost_per_km", "cost_per_hour")
POSITIONS = (("lat", "lon"), ("x", "y"), ("coordinates",))

_LOADS = Several(kind_of_load, limits.MAX_LOAD_KINDS, "load", "kinds of load")
_WINDOWS = Several(which_window, limits.MAX_WINDOWS, "window", "windows at one stop")
_WHO = "customer stop order deliver"
_sought = partial(Field, is_sought=True)
_degrees = partial(Field, beside=f"{_WHO} position address x y id span per")  # as in "(N/S)"
_no_degrees = partial(Field, beside=f"{_WHO} position address length", unless=("lat", "lon"))
_part = partial(Field, holds=TEXT, beside=f"{_WHO} ship id")
_load = partial(
    _sought,
    beside="customer stop order amount weight volume unit gross climate count",
    several=_LOADS,
)
_end = partial(_sought, beside=f"{_WHO} service arrive window time date span", several=_WINDOWS)

_PLACE = (
    Field("id", "Id", holds.IDS, "order id, id, order, stop", "stop deliver"),
    Field("name", "Name", holds.NAMES, "name, customer, label, stop", "customer stop deliver"),
    Field("customer", "Customer's id", holds.CODES, "customer id, customer, stop id", "deliver"),
    _degrees("lat", "Latitude", holds.DEGREES, "lat"),
    _degrees("lon", "Longitude", holds.DEGREES, "lon"),
    _no_degrees("coordinates", "Both coordinates", holds.PAIR, "lat lon, x y, position"),
    _no_degrees("x", "x on a plane", NUMBER, "x"),
    _no_degrees("y", "y on a plane", NUMBER, "y"),
    Field("address", "Address", TEXT, "address", f"{_WHO} ship street"),
    Field("street", "Street", TEXT, "street", f"{_WHO} ship name house id"),
    _part("house", "House number", rules="house"),
    _part("postcode", "Postcode", rules="postcode"),
    _part("town", "Town", rules="town"),
    _part("region", "State or region", rules="region"),
    _part("country", "Country", rules="country"),
)
_ORDER = (
    _load("delivery", "Delivery", LOAD, "deliver weight, deliver, weight, amount, volume, unit"),
    _load("pickup", "Pickup", LOAD, "collect weight, collect"),
    _end("opens", "Window opens", MOMENT, "early start, early, start, after, window min"),
    _end("closes", "Window closes", MOMENT, "late start, late end, late, end, window max"),
    _end(
        "window",
        "Whole window",
        WINDOW,
        "window, early span, start end, time, deliver",
        unless=("opens", "closes"),
    ),
    _sought(
        "service",
        "Service time",
        SPAN,
        "service, duration, stop span, stop time, deliver span",
        f"{_WHO} time duration span per",
    ),
    Field("setup", "Set-up time", SPAN, "setup", f"{_WHO} time duration span per service"),
    Field("usual_vehicle", "Usual vehicle", TEXT, "usual vehicle, usual driver", "id name plate"),
    Field("type", "Type of stop", holds.TYPES, "type", _WHO),
    Field("depot", "Depot, yes or no", holds.MARKS, "depot", "stop"),
    _sought(
        "date",
        "Date",
        holds.DATE,
        "deliver date, deliver day, date, day",
        "collect service stop route ship late",
    ),
    Field("day", "Day of the week", holds.DAYS, "day, date", "deliver route stop"),
    Field("must_be_on_time", "Must be on time", holds.FLAG, "strict", "time window"),
    Field(
        "needs",
        "Needs",
        holds.NEEDS,
        "skill, need, vehicle type",
        "vehicle need type",
        several=Several(str, 8, "column", "columns of needs"),
    ),
)
_ORIGIN = (
    "collect lat, collect x, collect address, start lat, start address, sender lat, sender address"
)
_OTHER_PROBLEMS = (
    (unmodelled.RELEASES, MOMENT, "release", "time date start"),
    (unmodelled.PRIZES, NUMBER, "prize", ""),
    (unmodelled.PAIRS, holds.ANY, "partner", "id"),
    (unmodelled.PAIRS, holds.VARIED, _ORIGIN, "position stop"),
    (unmodelled.ROUTE_LIMIT, holds.ANY, "max distance, max route", "route duration time length"),
    (unmodelled.OPEN_ROUTES, holds.WITH_A_NO, "back depot", ""),
    (unmodelled.FLEET, holds.VARIED, "vehicle capacity", "max unit"),
)

_shift = partial(_sought, beside="shift time window span driver vehicle arrive service")
_break = partial(Field, beside="time start window")
_spell = partial(Field, holds=holds.DUTY, beside="time duration span per day driver max")
_spell_of = "break after {0}, break late {0}, continuous {0}".format
_rate = partial(_sought, holds=NUMBER, beside="cost money per vehicle driver route amount")
_station = partial(Field, holds=holds.PLACES, beside="depot position stop id name vehicle")
_VEHICLE = "vehicle name, name, vehicle, vehicle type, id, plate, label, type, model, driver"
_CAPACITY = "capacity weight, max weight, capacity, max amount, max volume, unit"
_LIMITS = {"span": holds.DUTY, "distance": holds.RANGE, "count": holds.COUNT}
_PER_KM = "cost length, per length, cost distance, cost variable, cost variable length"

FLEET = TableKind(
    "fleet",
    "Fleet",
    (
        Field("vehicle", "Vehicle", holds.VEHICLES, _VEHICLE, "vehicle id plate name"),
        _sought("count", "Count", holds.COUNT, "count, vehicles", "vehicle vehicles id max"),
        _sought(
            "capacity",
            "Capacity",
            LOAD,
            _CAPACITY,
            "vehicle max amount volume unit climate",
            several=_LOADS,
        ),
        _station("start", "Start", rules="start, depot, position"),
        _station("end", "End", rules="end, back end, destination"),
        Field("returns", "Returns", holds.YES_OR_NO, "back", "depot start need"),
        _shift("shift_start", "Shift start", MOMENT, "start time, early start, early, start"),
        _shift("shift_end", "Shift end", MOMENT, "end time, late end, late back, late, back, end"),
        _shift("shift", "Shift", WINDOW, "shift, window", unless=("shift_start", "shift_end")),
        *(_sought(one.column, one.title, _LIMITS[one.measure], *one.headings) for one in LIMITS),
        Field("break_minutes", "Break (min)", SPAN, "break", "time duration span driver"),
        _break("break_from", "Break from", MOMENT, "break early, break start"),
        _break("break_until", "Break until", MOMENT, "break late, break end"),
        _break(
            "break_window", "Break between", WINDOW, "break", unless=("break_from", "break_until")
        ),
        _spell("break_after_driving", "Break after driving (h)", rules=_spell_of("drive")),
        _spell("break_after_working", "Break after working (h)", rules=_spell_of("shift")),
        _spell(
            "min_paid_hours",
            "Min paid (h)",
            rules="min paid, min guaranteed, guaranteed paid, guaranteed",
        ),
        Field("reload_minutes", "Reload (min)", SPAN, "reload", "time duration span"),
        Field("skills", "Skills", holds.SKILLS, "skill", "vehicle driver"),
        _rate(
            "fixed_cost", "Cost per day", rules="fixed day, fixed, cost day, cost vehicle, per day"
        ),
        _rate("cost_per_km", "Cost per km", rules=_PER_KM),
        _rate(
            "cost_per_hour",
            "Cost per hour",
            rules="wage span, cost span, per span, wage, cost time span, cost time",
        ),
    ),
    anchors=("capacity", *(limit.column for limit in LIMITS), *RATES),
    most_rows=limits.MAX_VEHICLES,
    aside="remark, name, plate, model, driver, label, date",
    sheet="vehicle vehicles",
)
TRAFFIC = TableKind(
    "traffic",
    "Rush hours",
    (
        Field("from", "From", MOMENT, "start, early", "time window span"),
        Field("until", "Until", MOMENT, "end, late", "time window span"),
        Field("period", "Period", WINDOW, "window, time, span", "time", unless=("from", "until")),
        Field(
            "factor", "Factor", NUMBER._replace(is_telling=True), "factor", "time traffic duration"
        ),
        Field("unmodelled", "", holds.VARIED, "day, date", unmodelled=unmodelled.WEEKDAYS),
    ),
    anchors=("factor",),
    most_rows=limits.MAX_PERIODS,
    sheet="traffic",
    by_cells=by_cells.of_traffic,
)
_DECLARED = {field.name for field in (*_PLACE, *_ORDER)}
STOPS = TableKind(
    "stops",
    "",
    (
        *_PLACE,
        *_ORDER,
        *(
            Field(f.heading, f.heading, holds.ANY, "")
            for f in STOP_FIELDS
            if f.heading not in _DECLARED
        ),
        *(
            Field(f"unmodelled {at}", "", cells, rules, beside, unmodelled=constraint)
            for at, (constraint, cells, rules, beside) in enumerate(_OTHER_PROBLEMS)
        ),
    ),
    anchors=("lat", "x", "coordinates", "address", "street", "customer"),
    most_rows=limits.MAX_LIST_ROWS,
    aside=f"{by_cells.OF_NO_USE}, id, distance, traffic, postcode",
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
    most_rows=limits.MAX_CUSTOMERS,
    sheet="customer",
    neighbours=(),
    by_cells=by_cells.of_places,
)
PLAN = TableKind(
    "plan",
    "",
    (
        Field("vehicle", "Vehicle", TEXT, "vehicle, route, driver", "id name plate"),
        Field("stop", "Stop", holds.NO_COUNT, "id, stop, customer, name, order", f"{_WHO} name"),
        Field("position", "Position", holds.COUNT, "sequence", "stop route id deliver"),
        Field("event", "Event", TEXT, "event, type"),
    ),
    anchors=("vehicle",),
    most_rows=limits.MAX_LIST_ROWS,
    never_summed=("stop",),
    by_cells=by_cells.of_plan,
)
KINDS = {kind.name: kind for kind in (STOPS, FLEET, CUSTOMERS, TRAFFIC, PLAN)}
