"""Tables that are easily misread. Each is read right, or asks until a flag settles it."""

import shlex
from pathlib import Path

import pytest

from hheda_core import InputError, Options, read_instance, solve
from hheda_core.inputs.kinds import FLEET, STOPS
from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.inputs.tables.grid import separator_of, write_csv
from hheda_core.inputs.tables.suggesting import could_name
from tests.support import answered, day_from, hheda, instance_from, questions_about

CASES = Path(__file__).parents[1] / "data" / "questions"


def files_of(kind):
    (stops,) = CASES.glob(f"{kind}_a.*")
    tables = {"fleet": "fleet", "customers": "customers", "distances": "km"}
    paths = {name: CASES / f"{kind}_a_{ending}.csv" for name, ending in tables.items()}
    return stops, {name: path for name, path in paths.items() if path.exists()}


def read(kind, **said):
    stops, others = files_of(kind)
    return read_instance(stops, **others, **said)


def of(day, name):
    return getattr(day, name)[1:].tolist()


@pytest.mark.parametrize(
    ("kind", "name", "right"),
    [
        ("semicolon_text", "delivery", [5, 6, 7, 8, 9]),
        ("called_total", "delivery", [10, 12, 30]),
        ("decimal_comma", "delivery", [1.25, 2.5]),
        ("drop_minutes", "delivery", [60.3, 161]),
        ("drop_minutes", "service", [10, 12]),
        ("flag_as_depot", "delivery", [3, 2, 4]),
        ("own_address", "delivery", [12, 5]),
        ("load_heading", "delivery", [640, 710]),
        ("window_heading", "opens", [1020, 480]),
        ("customer_key", "coordinates", [[14.55, 46.03], [14.48, 46.05]]),
        ("item_as_name", "coordinates", [[14.55, 46.03], [14.48, 46.05]]),
        ("no_demand", "delivery", [0, 0]),
        ("night_shift", "opens", [1380, 1500, 1620]),
    ],
)
def test_stops_that_need_no_question(kind, name, right):
    assert of(read(kind), name) == right


@pytest.mark.parametrize(
    ("kind", "name", "right"),
    [
        ("semicolon_text", "skills", [("cold", "van"), ("cold", "truck")]),
        ("fleet_capacity", "capacity", [(500,)]),
        ("fleet_count", "count", [3]),
        ("fleet_depot", "start", [0, 3]),
        ("fleet_name", "name", ["Lark", "Wren"]),
        ("fleet_rate", "rates", [(35, 2, 0)]),
        ("fleet_shift", "shift_start", [600]),
        ("fleet_shift", "max_duration", [240]),
        ("fleet_refused", "capacity", [(1500,)]),
    ],
)
def test_fleets_that_need_no_question(kind, name, right):
    assert [getattr(row, name) for row in read(kind).fleet] == right


def test_a_column_of_yes_and_no_on_both_sides_binds():
    plan = solve(read("skill_flag"), Options(generations=2)).plans[-1]
    assert [duty.vehicle.name for duty in plan.duties if 1 in duty.visits] == ["Cold"]


def test_ids_along_the_top_for_more_stops_than_the_day_has():
    distance = read("top_ids", speed=40).matrices()[0]
    assert distance[0, 1] + distance[1, 2] + distance[2, 0] == pytest.approx(20.0)


@pytest.mark.parametrize(
    ("kind", "flags", "line"),
    [
        ("first_customer", ["--depot 1"], "1,Plum cafe,52.2,0.12,0,0,08:00,09:00,0"),
        ("longitude_first", ["--answer pair=lon-lat"], "1,Cafe,43.7312,7.41635,12,"),
        ("xy_degrees", ["--column lon=location_x --column lat=location_y"], "-33.5023,-70.6127,3"),
        ("bare_minutes", ["--answer times=minutes"], "5,0,08:20,11:40"),
        ("bare_minutes", ["--answer times=hhmm"], "5,0,05:00,07:00"),
        ("split_sheets", ["--answer sheet:ShopDemands=join"], "600,0,07:00,11:00,45"),
        ("wide_heading", ["--column x=Coordinates --column 'y=Column 3'"], "1,,71.3,22.8,6,"),
        (
            "bare_numbers",
            ["--column 'x=Column 2' --column 'y=Column 3'", "--column 'delivery=Column 4'"],
            "1,,10,40,7,",
        ),
        (
            "side_fleet",
            ["--ignore 'max load'", "--ignore trucks", "--carry 'truck type'"],
            "1,,35,48,8,",
        ),
    ],
)
def test_a_command_asks_all_at_once_and_its_flags_settle_it(kind, flags, line):
    stops, _ = files_of(kind)
    asked = hheda("solve", stops, "--generations", 1)
    assert (asked.exit_code, asked.stdout) == (1, "")
    assert all(flag in asked.stderr for flag in flags)
    assert line in hheda("check", stops, *shlex.split(" ".join(flags))).stdout


def test_a_list_of_orders_keeps_all_its_customers_beside_a_given_depot():
    day = read("first_customer", depot=(52.21, 0.1), depot_hours="7-17")
    assert (day.coordinates[0].tolist(), day.windows(0)) == ([0.1, 52.21], ((420, 1020),))
    assert of(day, "delivery") == [6, 4, 5]
    with pytest.raises(InputError, match="No row is called '52'"):
        read("first_customer", depot="52")
    with pytest.raises(InputError, match="has its own depot, on line 2"):
        read("called_total", depot="52.21,0.1")


def test_the_faults_and_questions_of_all_files_come_together(tmp_path):
    (stops := tmp_path / "s.csv").write_text(
        "name,lat,lon,kg,zork\nA,52.1,0.1,x5,7\nB,52.2,0.2,4,3"
    )
    (fleet := tmp_path / "f.csv").write_text("vehicle,capacity,blorp\nVan,900,12")
    (traffic := tmp_path / "t.csv").write_text("from,until,factor\n7:00,9:00,slow")
    told = hheda("check", stops, "--fleet", fleet, "--traffic", traffic).stderr
    for part in ("Line 2, column 'kg'", "--depot", "--ignore zork", "fleet.blorp", "'slow'"):
        assert part in told


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--answer", "tims=hhmm"], "answers no question"),
        (["--answer", "times=late"], "times cannot be 'late'"),
        (["--answer", "encoding=klingon"], "no encoding"),
        (["--answer", "encoding=rot13"], "no encoding"),
        (["--answer", "unit:load=kg"], "no column 'load'"),
        (["--answer", "sheet=Two"], "no sheet 'Two'"),
        (["--column", "weight=delivery"], "is not a field"),
    ],
)
def test_a_mistyped_answer_is_refused(flags, message):
    result = hheda("check", CASES / "called_total_a.csv", *flags)
    assert result.exit_code == 1 and message in result.stderr


def test_the_encoding_and_the_separator_can_be_named():
    polish = "name,x,y\nDepot,0,0\nPiekarnia Biała,1,1"
    for encoding, saved in (("cp1250", "cp1250"), ("utf-16le", "utf-16-le")):
        day = instance_from(polish.encode(saved), answers={"encoding": encoding})
        assert day.names[1] == "Piekarnia Biała"
    text = "name;lat;lon;kg\nDepot;45,1;5,1;0\nCrêperie Hélène;45,2;5,2;7".encode("cp1252")
    day = instance_from(text, answers={"encoding": "cp1252", "separator": "semicolon"})
    assert day.names[1] == "Crêperie Hélène"
    assert instance_from(text, answers={"encoding": "cp1251"}).names[1] == "Crкperie Hйlиne"


@pytest.mark.parametrize("text", ["a;b", "a;b;c;d;e;f", "a|b", "1,5"])
def test_a_sign_in_the_cells_is_not_the_separator(text):
    rows = [["name", "notes", "kg"], *[["Shop", text, 5]] * 9]
    assert separator_of(write_csv(rows)) == ","
    other = ";" if "," in text else ","
    assert separator_of("\n".join(other.join(map(str, row)) for row in rows)) == other


@pytest.mark.parametrize(
    ("kind", "field", "headings"),
    [
        (STOPS, "delivery", "DELIVERYWEIGHTKG|dlvry_qty|Gross Wt (kg)|Liefermenge|No. of pallets"),
        (STOPS, "pickup", "Totes In|Soiled kg|pickUpQty|Abholgewicht|回收量"),
        (STOPS, "opens", "TWSTART|Del Earliest|heure_debut|最早到达时间"),
        (STOPS, "service", "Drop Mins|svcTimeSec|Entladezeit|Unload Mins"),
        (FLEET, "capacity", "capacity_wt_kg|MaximumLoadCapacity|max_weight|capacity (chilled kg)"),
        (FLEET, "count", "truck_cnt|numVehicles|No. of vans|Anzahl Fahrzeuge"),
        (FLEET, "cost_per_km", "cost_per_km_eur|€/km|variableCost|Kosten pro km"),
    ],
)
def test_words_are_found_however_they_are_joined_or_shortened(kind, field, headings):
    assert [one for one in headings.split("|") if not could_name(kind, one, field)] == []


@pytest.mark.parametrize(
    "heading", ["Drop Mins", "Pallet No", "Price per kg", "Order Value", "Tare weight", "Max kg"]
)
def test_a_word_that_speaks_against_it_keeps_a_column_from_being_the_load(heading):
    assert not could_name(STOPS, heading, "delivery", "pickup")


def test_compartments_and_linen(tmp_path):
    (fleet := tmp_path / "f.csv").write_text("capacity (frozen t),capacity (chilled kg)\n0.2,700")
    (stops := tmp_path / "s.csv").write_text("x,y,Chilled kg,Frozen kg\n0,0,,\n1,1,50,20")
    day = read_instance(stops, fleet=fleet)
    assert (day.load_units, day.fleet[0].capacity) == (("chilled kg", "frozen kg"), (700, 200))
    linen = instance_from("x,y,Clean kg,Soiled kg\n0,0,,\n1,1,50,60")
    assert (of(linen, "delivery"), of(linen, "pickup")) == ([50], [60])


def test_a_column_that_names_a_skill_is_asked_about(tmp_path):
    (fleet := tmp_path / "f.csv").write_text("vehicle,skills\nVan,\nReefer,chilled")
    (stops := tmp_path / "s.csv").write_text("x,y,Temp\n0,0,\n1,1,Ambient\n2,2,Chilled")
    with pytest.raises(InputError, match=r"--answer fleet\.need:Temp=yes"):
        read_instance(stops, fleet=fleet)
    said = {"fleet.need:Temp": "yes", "fleet.need:Temp:ambient": "no"}
    day = read_instance(stops, fleet=fleet, answers=said)
    assert day.needs == ("", "", "chilled")
    assert not any("not used" in note for note in day.notes)
    stops.write_text("x,y,Temp\n0,0,\n1,1,Ambient\n2,2,Frozen")
    with pytest.raises(InputError, match=r"'Frozen'.* --answer fleet\.need:Temp:frozen=chilled"):
        read_instance(stops, fleet=fleet, answers=said)
    day = read_instance(stops, fleet=fleet, answers=said | {"fleet.need:Temp:frozen": "chilled"})
    assert day.needs == ("", "", "chilled")


def test_dates_under_a_heading_that_is_not_known_are_asked_about():
    text = "x,y,qty,zork\n0,0,,\n1,1,5,2027-01-11\n2,2,7,2027-01-12"
    assert "--column date=zork" in questions_about(text)[0].flags
    assert answered(text, "Only for drivers").size == 2
    assert instance_from(text.replace("zork", "Order date")).size == 2


def orders(headings, *rows):
    places = (f"Shop {n},52.2{n}1,0.1{n}1,{row}" for n, row in enumerate(rows))
    return "\n".join([f"name,lat,lon,{headings}", *places])


DEPOT = {"depot": "52.3, 0.2"}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Closed From,Closed Until", "12:00,13:00"),
        ("Geschlossen von,Geschlossen bis", "12:00,13:00"),
        ("No Delivery From,No Delivery Until", "12:00,13:00"),
        ("Lunch From,Lunch To", "12:00,13:00"),
        ("Closed", "12:00-13:00"),
        ("Do not deliver before", "10:00"),
    ],
)
def test_hours_of_closing_are_no_window(headings, cells):
    asked = questions_about(orders(headings, cells, cells), **DEPOT)
    assert [one.text.split("'")[1] for one in asked] == headings.split(",")


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("Weight Unit,Weight", ["kg,120", "t,0.4"]),
        ("UOM,Qty", ["kg,120", "t,0.4"]),
        ("Weight,Pieces,Weight UOM", ["120,3,kg", "0.4,1,t"]),
    ],
)
def test_a_column_of_units_counts_wherever_it_stands(headings, rows):
    day = day_from(orders(headings, *rows), **DEPOT).files.outcome
    assert day.delivery.tolist() == [0, 120, 400]


def test_an_unknown_unit_among_known_ones_is_a_fault():
    with pytest.raises(InputError, match="Line 3, column 'Gewicht': the unit 'TO' is unknown"):
        instance_from(orders("Gewicht,Einheit", "120,KG", "0.4,TO"), **DEPOT)


@pytest.mark.parametrize(
    ("heading", "cells"), [("Status", ["Open", "Cancelled"]), ("Cancelled", ["no", "yes"])]
)
def test_a_cancelled_order_is_asked_about(heading, cells):
    text = orders(heading, *cells)
    assert "called off" in questions_about(text, **DEPOT)[0].text
    for answer, names in (("skip", ("Shop 0",)), ("ok", ("Shop 0", "Shop 1"))):
        assert instance_from(text, answers={"called_off": answer}, **DEPOT).names[1:] == names


def test_times_in_utc_are_asked_about():
    text = orders("opens,closes", "2027-01-15T07:00:00Z,2027-01-15T09:00:00Z")
    assert questions_about(text, **DEPOT)[0].flags == ["--answer utc=ok"]


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("fleet", "vehicle,capacity,Status\nVan,900,Active\nOld,900,In workshop", "called off"),
        ("fleet", "vehicle,capacity,Coste por km (céntimos)\nVan,900,35", "is not read"),
        ("traffic", "Day,From,To,Factor\nMon-Fri,7:00,9:00,1.5\nSat,10:00,13:00,2", "day to day"),
        ("traffic", "From,To,Delay (min)\n7:00,9:00,10", "no factor of driving time"),
        ("customers", "id,lat,lon,opens\n1,52.2,0.1,08:00", "customers give only places"),
    ],
)
def test_what_another_table_says_is_not_lost(tmp_path, table, text, message):
    (stops := tmp_path / "stops.csv").write_text(orders("kg", "5"))
    (other := tmp_path / "other.csv").write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        read_instance(stops, **DEPOT, **{table: other})


def test_printed_tonnes_keep_their_unit():
    day = instance_from(orders("weight (t)", "1.1"), **DEPOT)
    assert instance_from(write_stop_list(day)).load_unit == "t"
