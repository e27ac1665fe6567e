"""Fleet files as people type them."""

import io
import math
from dataclasses import replace

import openpyxl
import pytest

from hheda_core import InputError, read_instance
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.fleet.reading import with_fleet
from hheda_core.inputs.fleet.table import FleetTable, read_fleet_table
from hheda_core.inputs.fleet.writing import fleet_table_of
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.questions import OpenQuestionsError
from hheda_core.inputs.reading import read_source
from hheda_core.model.fleet import Break, Rates, VehicleType
from tests.support import hheda, instance_from, stops_alone

STOPS = """\
id,name,type,lat,lon,delivery (kg),delivery (cages),opens,closes,needs
D,Laundry,depot,53.12,8.75,,,06:00,18:00,
H,Ann's drive,base,53.05,8.90,,,,,
1,Hotel,,53.10,8.80,40,2,07:00,09:00,tail lift
"""
DAY = stops_alone(STOPS)
CLEAN = """\
vehicle,count,capacity (kg),capacity (cages),start,end,shift_start,shift_end,max_hours,max_km,\
break_minutes,break_from,break_until,reload_minutes,skills,fixed_cost,cost_per_km,cost_per_hour
Van,4,1200,10,H,none,06:30,17:00,8.5,150,30,11:00,13:00,20,"small; tail lift",60,0.35,24
"""
VAN = VehicleType(
    name="Van",
    count=4,
    capacity=(1200, 10),
    start=2,
    end=None,
    shift_start=390,
    shift_end=1020,
    max_duration=510,
    max_distance=150,
    rest=Break(30, 660, 780),
    reload_time=20,
    skills=("small", "tail lift"),
    rates=Rates(60, 0.35, 24),
)
PLANE = "x,y,qty,opens,closes\n0,0,,0,18\n1,1,5,7,9"


NO_LIMITS = TableMapping(answers={"limit:kg": "none", "limit:cages": "none", "limit:": "none"})


def listed(fleet, day=DAY, said=NO_LIMITS):
    return with_fleet(day, read_fleet_table(fleet.encode(), said))


def van(headings, cells, day=DAY):
    text = f"vehicle,skills,{headings}\nVan,tail lift,{cells}"
    return listed(text, day).fleet[0]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Fuhrpark Januar\n\n"
        "Fahrzeug;Anzahl;Nutzlast;Rollcontainer;Standort;Ziel;Schichtbeginn;Schichtende;"
        "Max. Arbeitszeit;Reichweite (km);Pause (Min.);Pause ab;Pause bis;Nachladezeit (min);"
        "Ausstattung;Fixkosten (€);€/km;Stundensatz\n"
        "Van;4;1,2 t;10;h;offen;6:30 Uhr;17 Uhr;8h30;150;30;11.00;13.00;20;small, tail lift;"
        "60,-;0,35;24,00 €\nSumme;4\n",
        "Véhicule;Nombre;Charge utile (t);Capacité (rolls);Départ;Arrivée;Heure de début;"
        "Heure de fin;Durée max;Autonomie;Durée de pause;Début de pause;Fin de pause;"
        "Rechargement (min);Compétences;Coût fixe;Coût par km;Coût horaire\n"
        "Van;4;1,2;10;Ann's drive;aucun;6h30;17h;8 h 30;150 km;30 min;11h;13h;20;small|tail lift;"
        "60 EUR;0,35 €/km;24 €/h",
        "Vehículo\tCantidad\tCapacidad (kg)\tJaulas\tOrigen\tDestino\tTurno\tHoras máximas\t"
        "Km máximos\tDescanso (min)\tDescanso desde\tDescanso hasta\tRecarga (min)\tHabilidades\t"
        "Coste fijo\tCoste por km\tCoste por hora\n"
        "Van\t4\t1.200\t10\tH\tninguno\t06:30-17:00\t8,5\t150\t30\t11\t13\t20\tsmall;tail lift\t"
        "60\t0,35\t24",
        "Name,Qty,Payload kg,Max cages,Base,Returns to depot,Start,Finish,Max duty,Range,Lunch,"
        "Break window,Reload time,Equipment,Daily rate,Rate per km,Hourly rate\n"
        'Van,4,"1,200",10,H,no,6:30 am,5 pm,8:30,150,0:30,11-1 pm,20 min,"small, tail lift",'
        "£60,£0.35,£24",
        "\n".join(
            map(",".join, zip(*(line.split(",") for line in CLEAN.split("\n")[:2]), strict=True))
        ),
    ],
    ids=["clean", "German", "French", "Spanish", "English", "headings down the side"],
)
def test_every_spelling_gives_the_same_van(text):
    day = listed(text)
    assert day.fleet == (VAN,)
    assert day.warnings == ()


def test_an_empty_cell_is_no_limit_and_no_cost():
    assert listed("vehicle\nVan").fleet == (VehicleType(name="Van", capacity=(math.inf,) * 2),)


def test_other_units_are_converted():
    kind = van("capacity (lbs),range (miles),cost per mile,cost per minute", "1000,100,1,0.5")
    assert kind.capacity[0] == pytest.approx(453.59237)
    assert (kind.max_distance, *kind.rates) == pytest.approx((160.9344, 0, 1 / 1.609344, 30))


def test_a_column_of_yes_and_no_is_a_skill_that_a_stop_needs():
    day = listed("vehicle,Tail lift\nVan,no\nTruck,yes")
    assert [kind.skills for kind in day.fleet] == [(), ("tail lift",)]


def test_a_type_beside_the_name_meets_a_need():
    day = listed("Vehicle,Type,Driver\nT1,Tail lift,Ann\nV1,Van,Bo")
    assert [(kind.name, kind.skills) for kind in day.fleet] == [("T1", ("tail lift",)), ("V1", ())]


def test_a_unit_may_be_said_twice():
    kind = van("max_km (km),max hours/day", "150,9")
    assert (kind.max_distance, kind.max_duration) == (150, 540)


def test_times_take_the_days_own_unit():
    files = DayFiles(
        read_source(PLANE.encode(), "plane", TableMapping(answers={"speed_unit": "ok"}))
    )
    table = read_fleet_table(
        b"shift_start,shift_end,max_hours,reload_minutes\n06:30,17,8,15", NO_LIMITS
    )
    day = Day(files, speed=50, fleet=table).instance()
    (kind,) = day.fleet
    assert (kind.shift_start, kind.shift_end, kind.max_duration, kind.reload_time) == (
        6.5,
        17,
        8,
        0.25,
    )
    assert any("'06:30' was read as 6.5" in warning for warning in day.warnings)
    assert with_fleet(day, fleet_table_of(day)) == day


def test_a_night_shift_counts_on_past_midnight():
    night = stops_alone(STOPS.replace("06:00,18:00", "21:00,08:00"))
    kind = van("shift,break_minutes,break_from,break_until", "22:00-06:00,30,01:00,02:00", night)
    assert (kind.shift_start, kind.shift_end, kind.rest) == (1320, 1800, (30, 1500, 1560))


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("break_minutes,break_from", "30,11:00", "line 2, column 'break_minutes'.*lacks a time"),
        ("break_from,break_until", "11:00,13:00", "no length"),
        ("shift_start,shift_end", "8:00,5:00", "from 08:00 to 05:00.*Add pm"),
        ("shift_start", "soon", "column 'shift_start': 'soon' is not a time"),
        ("start", "Z", "'Z' is no depot or base of this day, which has 'Laundry' and "),
        ("end", "Hotel", "'Hotel' is a customer"),
        ("count", "2.5", "no number of vehicles"),
        ("count", "two", "Type a whole one"),
        ("count", "20000", "over the limit of 10,000"),
        ("count", "0", "Every count is 0"),
        ("capacity (kg)", "3 pallets", "is not in kg"),
        ("max_hours", "8.30", "Type 8:30"),
        ("max_hours", "540", "is 540 hours"),
        ("max_km,range", "100,200", "'range' .200. is not read"),
        ("reload_minutes", "yes", "Type minutes"),
        ("cost per km (cents)", "35", "is not read"),
        ("fixed_cost", "-5", "is negative"),
        ("fixed_cost", "900/month", "not the rate that this column holds"),
        ("fixed_cost,cost_per_km", "$60,€1", "one currency"),
        ("cost_per_km", "0,35", "past the last heading"),
        ("count", "2\nvan,,1", "line 3, column 'vehicle': 'van' is on line 2 too"),
        ("count", "2\nVan 2,,1", "'Van 2' is also one of those on line 2"),
        ("count", "2\n,,1", "line 3, column 'vehicle': the vehicle has no name"),
    ],
)
def test_faults_name_their_place_and_a_remedy(headings, cells, message):
    with pytest.raises(InputError, match=f"^Fleet[:,].*{message}"):
        van(headings, cells)


@pytest.mark.parametrize(
    ("text", "message"),
    [(STOPS, "A list of stops is no fleet"), ("vehicle,count\n", "There are no vehicles")],
)
def test_other_tables_are_no_fleet(text, message):
    with pytest.raises(InputError, match=message):
        listed(text)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("(cages)", "(pallets)", "a load that 'capacity (pallets)' could limit"),
        ("; tail lift", "", "No vehicle has 'tail lift', needed at Hotel (1)"),
        ("H,none,06:30,17:00,8.5,150,30", "D,,19:00,23:00,8.5,150,0", "lies outside the hours"),
    ],
)
def test_warnings(old, new, warning):
    assert warning in " ".join(listed(CLEAN.replace(old, new)).warnings)


@pytest.mark.parametrize(
    ("old", "new", "question"),
    [
        ("max_km", "max trips", "'max trips' (150) is not read"),
        ("capacity (kg)", "weight (kg)", "'weight (kg)' (1200) is not read"),
        ("capacity (kg)", "gross weight (kg)", "is not read"),
        ("(cages)", "(pallets)", "--answer 'fleet.limit:cages=capacity (pallets)'"),
        ("1200,10", "1200,", "No vehicle has a limit for the load in cages"),
        ("break_from", "Break After (h)", "'Break After (h)' (11:00) is not read"),
    ],
)
def test_questions(old, new, question):
    with pytest.raises(OpenQuestionsError) as raised:
        listed(CLEAN.replace(old, new), said=None)
    assert question in str(raised.value)


def test_a_vehicles_own_name_meets_a_need():
    assert listed(CLEAN, stops_alone(STOPS.replace("tail lift", "van 3"))).warnings == ()


def test_a_second_fleet_takes_the_place_of_the_first_and_of_its_warnings():
    again = listed(CLEAN, listed("vehicle,colour of doors\nCar,red"))
    assert (again, again.notes) == (listed(CLEAN), listed(CLEAN).notes)
    assert with_fleet(again, FleetTable((), ())) == DAY


def test_a_capacity_fills_only_the_gaps():
    day = listed("vehicle,capacity (kg)\nVan,\nTruck,2000", replace(DAY, capacity=800))
    assert [kind.capacity[0] for kind in day.fleet] == [800, 2000]


def test_loads_without_a_unit_take_the_one_capacity_and_not_one_of_two():
    plane = instance_from(PLANE)
    assert van("capacity (kg)", "900", plane).capacity == (900,)
    with pytest.raises(InputError, match=r"limit:=capacity \(kg\)' or .*\(m3\)"):
        listed("capacity (kg),capacity (m3)\n900,8", plane, None)


def test_a_fleet_is_written_as_it_is_read():
    spells = "break_after_driving,break_after_working,min_paid_hours,"
    in_full = CLEAN.replace("max_km,", "max_km,max_stops,max_driving_hours,")
    in_full = in_full.replace(",150,", ",150,25,7,").replace(
        "break_until,", f"break_until,{spells}"
    )
    in_full = in_full.replace("13:00,", "13:00,4.5,6,4,")
    assert fleet_table_of(listed(in_full)).csv() == in_full
    odd = replace(VAN, name="=Van", capacity=(1.125, 0), max_duration=489, max_distance=math.inf)
    day = replace(DAY, fleet=(odd,))
    assert listed(fleet_table_of(day).csv()) == day


def test_one_workbook_serves_as_both_files(tmp_path):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for sheet, text in ((book.active, CLEAN), (book.create_sheet(), STOPS)):
        for line in text.replace('"', "").splitlines():
            sheet.append([float(cell) if cell == "0.35" else cell for cell in line.split(",")])
    book.save(output)
    (path := tmp_path / "day.xlsx").write_bytes(output.getvalue())
    with pytest.raises(InputError, match="seems to hold a fleet"):
        read_instance(path)
    day = read_instance(path, fleet=path)
    assert (day, day.warnings) == (listed(CLEAN), ())


def test_commands_take_a_fleet_and_do_not_write_over_it(tmp_path):
    stops, fleet, plan = (tmp_path / name for name in ("stops.csv", "fleet.csv", "plan.csv"))
    for path, text in ((stops, STOPS), (fleet, CLEAN), (plan, "vehicle,stop\nVan 2,1")):
        path.write_text(text)
    assert hheda("evaluate", stops, plan, "--fleet", fleet).exit_code == 0
    refused = hheda("evaluate", stops, plan, "--fleet", fleet, "--out", fleet)
    assert "is an input" in refused.stderr and fleet.read_text() == CLEAN
