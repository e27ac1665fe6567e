"""Night work that only the fleet states, and what a fleet may not leave open."""

import math
from dataclasses import replace

import pytest

from hheda_core import InputError, evaluate, load_run, save_run
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.fleet.reading import with_fleet
from hheda_core.inputs.fleet.table import read_fleet_table
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.traffic import TrafficTable
from hheda_core.model.fleet import Break, Rates, VehicleType

OWL = "vehicle,shift\nOwl,22:00-06:00"
MIXED = "vehicle,shift,skills\nDay,06:00-14:00,\nOwl,22:00-06:00,keys"
BREAK = "vehicle,shift,break_minutes,break_from,break_until\nOwl,"


def day(fleet, *windows, depot="", needs="", traffic=None):
    rows = (f"{at},,53.4{at},-2.2,{window},{needs}" for at, window in enumerate(windows, 1))
    text = "\n".join(["id,type,lat,lon,window,needs", f"D,depot,53.40,-2.2,{depot},", *rows])
    files = DayFiles(read_source(text.encode(), "day"))
    traffic = traffic and TrafficTable.typed(traffic)
    return Day(files, fleet=read_fleet_table(fleet.encode()), traffic=traffic).instance()


def hours(instance, stop=1):
    return [(opens / 60, closes / 60) for opens, closes in instance.windows(stop)]


def edited(instance):
    files = DayFiles(instance)
    return replace(Day.of(files), files=files.with_sheet(files.sheet))


@pytest.mark.parametrize("depot", ["", "00:00-24:00", "00:00-23:59", "from 21:00", "21:00-07:00"])
@pytest.mark.parametrize("fleet", [OWL, "vehicle,shift_start\nOwl,10 pm", f"{OWL}\nSpare,"])
def test_windows_after_midnight_are_kept(fleet, depot):
    night = day(fleet, "23:00-23:45", "01:00-02:00", "03:00-04:00", depot=depot)
    assert night.opens[1:].tolist() == [23 * 60, 25 * 60, 27 * 60] and not night.warnings
    (plan,) = evaluate(night, [[1, 2, 3]]).plans
    assert plan.feasible and plan.on_time == 3


@pytest.mark.parametrize(
    ("fleet", "window", "meant"),
    [
        (OWL, "", [(0, math.inf)]),
        (OWL, "00:00-24:00", [(0, math.inf)]),
        (OWL, "23:00-01:00", [(23, 25)]),
        (OWL, "00:00-01:00", [(24, 25)]),
        (OWL, "before 01:00", [(0, 25)]),
        (OWL, "before 23:00", [(0, 23)]),
        (MIXED, "before 08:00", [(0, 8)]),
        (MIXED, "00:00-06:00", [(24, 30)]),
        (OWL, "from 02:00", [(26, math.inf)]),
        (OWL, "01:00-02:00 or 22:30-23:00", [(22.5, 23), (25, 26)]),
        (MIXED, "01:00-02:00", [(25, 26)]),
        (MIXED, "05:30-09:00", [(5.5, 9)]),
        (MIXED, "from 05:00", [(5, math.inf)]),
        (f"{OWL}\nSpare,", "09:00-10:00", [(9, 10)]),
        ("vehicle,shift\nOwl,18:00-07:00 (+1)", "06:00-07:00", [(30, 31)]),
        ("vehicle,shift\nLark,02:00-10:00", "01:00-03:00", [(1, 3)]),
        ("vehicle,shift_start\nDay,08:00", "06:00-07:00", [(6, 7)]),
        ("vehicle,count,shift\nOwl,0,22:00-06:00\nLark,1,2:00-8:00", "03:00-04:00", [(3, 4)]),
    ],
)
def test_a_window_is_on_the_day_that_a_shift_reaches(fleet, window, meant):
    instance = day(fleet, window, "22:00-23:00")
    assert hours(instance) == meant
    assert edited(instance).instance() == instance


def test_only_the_vehicles_that_may_serve_a_stop_count():
    assert hours(day(MIXED, "05:30-09:00", needs="keys")) == [(29.5, 33)]


def test_breaks_and_early_shifts_belong_to_the_night():
    fleet = f"{BREAK}22:00-06:00,30,01:00,03:00\nLark,02:00-08:00,30,04:00,05:00"
    night = day(fleet, "07:00-07:30", depot="00:00-24:00")
    owl, lark = night.fleet
    assert (owl.rest, lark.rest) == (Break(30, 1500, 1620), Break(30, 1680, 1740))
    assert (lark.shift_start, hours(night)) == (26 * 60, [(31, 31.5)])
    assert edited(night).instance() == night


@pytest.mark.parametrize(("fleet", "begins"), [(OWL, [29]), (MIXED, [5, 29])])
def test_rush_hours_come_in_the_next_morning_too(fleet, begins):
    rush = [("05:00", "07:00", "2")]
    night = day(fleet, "05:00-05:30", traffic=rush)
    assert [period.begins / 60 for period in night.traffic] == begins
    again = edited(night)
    assert again.instance() == night == replace(again, traffic=again.traffic_table).instance()
    by_day = edited(day("vehicle\nVan", "05:00-05:30", traffic=rush))
    assert replace(by_day, fleet=read_fleet_table(fleet.encode())).instance() == night


@pytest.mark.parametrize(
    ("row", "depot"),
    [
        ("06:00-12:00,30,13:00,14:00", ""),
        ("08:00-17:00,30,1:00,2:00", ""),
        ("06:00-12:15,30,12:00,12:10", ""),
        ("22:00-06:00,30,12:00,13:00", ""),
        (",30,1:00,2:00", "06:00-18:00"),
    ],
)
def test_a_break_outside_the_shift_is_refused(row, depot):
    with pytest.raises(InputError, match=r"^Fleet, line 2: a break .* cannot fall within"):
        day(BREAK + row, "09:00-10:00", depot=depot)


def test_a_short_day_does_not_fault_a_shifts_break():
    assert day(f"{BREAK}06:00-17:00,30,12:00,13:00", "9-10", depot="06:00-11:00").fleet[0].rest


def test_a_rate_that_others_have_must_be_given():
    fleet = "vehicle,count,fixed_cost,cost_per_km,cost_per_hour\nVan,2,40,0.3,\nTruck,"
    lacking = "'fixed_cost' and 'cost_per_km'"
    with pytest.raises(InputError, match=f"line 3: there is no rate under {lacking}, .*type 0"):
        day(f"{fleet}1,,,", "")
    with pytest.raises(InputError, match="line 3, is nothing paid under 'cost_per_km'"):
        day(f"{fleet}1,90,,", "")
    assert day(f"{fleet}1,0,0,", "").fleet[1].rates == Rates()
    assert day(f"{fleet}1,45EUR,2.8E-01,", "").fleet[1].rates == Rates(45, 0.28)
    assert len(day(f"{fleet}0,,,", "").fleet) == 1


def test_so_must_a_capacity():
    loaded = replace(day(OWL, ""), delivery=[0, 5])
    with pytest.raises(InputError, match=r"line 3, column 'capacity'.* type 'no limit'"):
        with_fleet(loaded, read_fleet_table(b"vehicle,capacity\nVan,9\nTruck,"))
    free = with_fleet(loaded, read_fleet_table(b"vehicle,capacity\nVan,9\nTruck,no limit"))
    assert free.fleet[1].holds(0) == math.inf and edited(free).instance() == free


def test_a_saved_run_with_such_a_fleet_opens(tmp_path):
    van = VehicleType(name="Van", rates=Rates(40, 0.3), capacity=(9,))
    truck = VehicleType(name="Truck", capacity=(9,))
    old = replace(day(OWL, "23:00-23:30"), fleet=(van, truck))
    assert edited(old).instance() == old
    old = replace(old, fleet=(van, replace(truck, shift_end=600, rest=Break(30, 700, 800))))
    save_run(evaluate(old, [[1]]), tmp_path / "run.json")
    assert load_run(tmp_path / "run.json").instance == old
