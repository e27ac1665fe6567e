import io
from dataclasses import replace

import openpyxl
import pytest

from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.fleet.reading import with_fleet
from hheda_core.inputs.samples import samples
from hheda_core.inputs.stops.sheet_edits import edited_rows
from hheda_core.model.fleet import Break, Rates, VehicleType
from hheda_core.workspace import (
    days,
    fields,
    first_list,
    fleet_edits,
    fleets,
    own_plans,
    saved_runs,
    searching,
)
from hheda_core.workspace.fleet_form import NO_FLEET, completed
from tests.support import STOP_LISTS
from tests.uploading import press, take_fleet, take_list, take_plan

STOPS = NamedFile(
    "monday.csv",
    b"""id,name,type,lat,lon,delivery (kg),delivery (cages),opens,closes,opens_2,closes_2,needs
N,North,depot,51.37,12.37,,,06:00,18:00,,,
1,Inn,,51.35,12.36,300,2,07:00,08:00,14:00,15:00,
H,Home,base,51.30,12.30,,,,,,,
2,Spa,,51.34,12.39,300,3,08:00,12:00,,,lift
3,Ward,,51.33,12.35,300,1,08:00,12:00,,,
S,South,depot,51.29,12.38,,,07:00,17:00,,,
4,Gym,,51.31,12.40,200,1,09:00,13:00,,,
""",
)
FLEET = NamedFile(
    "fleet.csv",
    b"""vehicle,count,capacity (kg),capacity (cages),start,reload_minutes,skills,fixed_cost
Van,2,600,6,N,15,,50
Truck,1,900,8,S,,lift,90
""",
)
WITHOUT_A_FLEET = "Plan from there alone", "Any vehicle will do"
OTHER_STOPS = NamedFile("clean.csv", (STOP_LISTS / "clean.csv").read_bytes())


def day_of(user):
    return days.instance_of(user.state)


def names(user):
    return [kind.name for kind in day_of(user).fleet]


def types(user, row, heading, text):
    table = completed(fleets.table_of(user.state.day), day_of(user).load_units)
    rows = [list(cells) for cells in table.rows]
    rows[row][table.headings.index(heading)] = text
    return user.does(fleet_edits.edit, replace(table, rows=tuple(map(tuple, rows))))


@pytest.fixture
def firm(arrive):
    user = arrive({"seconds": "0.2"})
    assert user.does(take_list, STOPS) + user.does(take_fleet, FLEET) == ""
    return user


def test_every_column_of_the_form_is_read(firm):
    cells = {"End": "none", "Shift start": "6:30", "Shift end": "16:00", "Max hours": "8"}
    cells |= {"Max km": "120", "Cost per km": "0,4", "Cost per hour": "22", "Cost per day": "55"}
    cells |= {"Break from": "11:00", "Break until": "13:00", "Break (min)": "30"}
    table = completed(fleets.table_of(firm.state.day), ("kg", "cages"))
    van = tuple(map(cells.get, table.headings, table.rows[0]))
    assert with_fleet(day_of(firm), replace(table, rows=(van,))).fleet == (
        VehicleType(
            name="Van",
            count=2,
            capacity=(600, 6),
            end=None,
            shift_start=390,
            shift_end=960,
            max_duration=480,
            max_distance=120,
            rest=Break(30, 660, 780),
            reload_time=15,
            rates=Rates(55, 0.4, 22),
        ),
    )
    assert completed(table, ("kg", "cages")) == table


def test_the_fleet_is_remembered_for_its_owners_next_list_only(firm, arrive, new_backend):
    types(firm, 0, "Count", "3")
    tomorrow = type(firm)(new_backend())
    assert names(tomorrow) == []
    tomorrow.does(take_list, STOPS)
    assert day_of(tomorrow) == day_of(firm) and day_of(firm).fleet[0].count == 3
    tomorrow.does(days.take_sample, "Clustered, 25 stops")
    assert names(tomorrow) == []
    guest = arrive(owner="guest")
    guest.does(take_list, STOPS)
    assert not fleets.table_of(guest.state.day).rows

    tomorrow.does(take_list, OTHER_STOPS)
    tomorrow.does(first_list.use_set_up)
    said = tomorrow.does(searching.run)
    assert "Fleet, row 1, column" in said and "is no depot or base of this day" in said
    tomorrow.does(fleet_edits.set_aside)
    assert names(tomorrow) == names(tomorrow.refreshed()) == []
    tomorrow.does(take_list, STOPS)
    assert names(tomorrow) == ["Van", "Truck"]


def test_one_capacity_becomes_a_fleet_and_comes_back(arrive):
    user = arrive({"capacity": "700", "per_hour": "20", "vehicles": "6"})
    plain = day_of(user)
    user.does(fleet_edits.begin)
    assert day_of(user).fleet == (
        VehicleType(name="Van", count=6, capacity=(700,), rates=Rates(0, 0, 20)),
    )
    assert user.state.rates.per_hour is None and day_of(user.refreshed()) == day_of(user)
    assert fleets.remembered(user.state) is None  # it was only tried on a sample
    user.does(fleet_edits.remember)
    user.does(fleet_edits.set_aside_for_good)
    assert day_of(user) == plain
    user.does(take_list, OTHER_STOPS)
    assert names(user) == []
    user.does(fleet_edits.use_remembered)
    assert names(user) == ["Van"]


def test_a_samples_fleet_is_its_own_and_hides_no_rate(firm):
    firm.sets(fields.PER_HOUR, 99.0)
    firm.does(days.take_sample, next(title for title in samples() if "linen" in title.lower()))
    assert firm.state.rates.per_hour is None and "fleet" not in firm.address()
    types(firm, 0, "Count", "9")
    assert day_of(firm.refreshed()).fleet[0].count == 9
    firm.does(take_list, STOPS)
    assert [kind.count for kind in day_of(firm).fleet] == [2, 1]


def test_a_sample_without_its_fleet_asks_once(arrive, new_backend):
    user = arrive({"sample": "coventry-linen-week"})
    user.does(fleet_edits.set_aside)
    assert "Without a fleet" in user.does(searching.run) and "--" not in user.said
    user.does(press, *WITHOUT_A_FLEET)
    user.does(days.pick_date, "2027-01-13")
    assert names(user.refreshed(new_backend())) == []


def test_a_reopened_run_has_its_fleet_and_an_edit_loses_nothing(firm, arrive, new_backend):
    firm.does(searching.run)
    made = firm.waits().instance
    guest = arrive(firm.address(), owner="guest")
    assert guest.said == "" and day_of(guest) == made
    firm.does(fleet_edits.forget)
    later = type(firm)(new_backend())
    later.does(saved_runs.open_run, firm.state.run_id)
    later.sets(fields.SECONDS, 0.1)
    assert later.does(searching.keep_searching) == "" and later.state.run_id == firm.state.run_id
    later.waits()

    def renamed(sheet):
        return replace(sheet, rows=edited_rows(sheet, {1: {sheet.columns["name"]: "Pub"}}, (), ()))

    later.does(days.edit_sheet, renamed)
    assert "Pub" in day_of(later).names and replace(day_of(later), names=made.names) == made
    later.does(take_list, STOPS)
    assert day_of(later).fleet == made.fleet
    later.does(fleet_edits.edit, NO_FLEET)
    later.does(press, *WITHOUT_A_FLEET)
    assert names(later) == []


def test_a_stop_moves_among_trips_and_to_an_unused_vehicle(firm):
    def moves(stop, vehicle, position, after_reload=False):
        firm.state = replace(firm.state, move=own_plans.Move(stop, vehicle, position, after_reload))
        assert firm.does(own_plans.move_stop) == ""
        return {duty.vehicle.name: duty[1:] for duty in firm.state.shown.duties}

    firm.does(searching.run)
    firm.waits()
    plan = b"vehicle,stop\nVan 1,1\nVan 1,3\nVan 1,N\nVan 1,4\nTruck,2\n"
    assert firm.does(take_plan, NamedFile("today.csv", plan)) == ""
    takers = own_plans.takers(firm.showing.wanted.fleet, firm.state.shown)
    assert takers == {1: "Van 1", 3: "Truck", 2: "Van 2 (unused)"}
    assert moves(3, 1, 2, after_reload=True)["Van 1"] == ([1, 3, 4], (1,))
    assert moves(2, 1, 2) == {"Van 1": ([1, 2, 3, 4], (2,))}
    assert not firm.showing.allows(firm.state.shown)  # a van has no lift
    assert moves(2, 3, 1)["Truck"] == ([2], ())
    assert moves(1, 2, 1) == {"Van 1": ([3, 4], ()), "Van 2": ([1], ()), "Truck": ([2], ())}
    assert firm.refreshed().state.shown == firm.state.shown


def test_a_workbooks_decimals_are_remembered_as_such(firm, new_backend):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["vehicle", "capacity (kg)", "capacity (cages)", "cost_per_km"])
    book.active.append(["Van", 600, 6, 1.125])
    book.save(data)
    firm.does(take_fleet, NamedFile("fleet.xlsx", data.getvalue()))
    tomorrow = type(firm)(new_backend())
    tomorrow.does(take_list, STOPS)
    assert day_of(tomorrow).fleet[0].rates.per_distance == 1.125


def test_a_bad_file_or_a_damaged_memory_loses_no_fleet(firm):
    assert "the fleet is unchanged" in firm.does(take_fleet, OTHER_STOPS)
    stored = firm.state.backend.fleets.folder / "own.json"
    stored.write_text("{")
    types(firm, 0, "Count", "3")
    assert names(firm) == ["Van", "Truck"] and stored.read_text() == "{"
    assert "damaged" in firm.does(fleet_edits.use_remembered)
