import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hheda_core.errors import InputError
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.mapping import Depot, TableMapping
from hheda_core.inputs.tables.numbers import Exact
from hheda_core.inputs.traffic import TrafficTable
from hheda_core.set_up.value import Capacity, SetUp
from hheda_core.storage.set_up_file import read_set_up, write_set_up

AWKWARD = ['"', "'''", "\\", "a.b", "# x", "[depot]", "\n", "\x1b", "\x7f", "重量", "=1", " ", "1"]
texts = st.text(min_size=1, max_size=8) | st.sampled_from(AWKWARD)


@given(texts, texts, st.booleans(), st.floats(1e-9, 1e12) | st.just(math.inf), st.floats(-90, 90))
def test_whatever_is_written_is_read_back(one, other, is_planar, amount, north):
    mapping = TableMapping("plan", (one, "", other), {one: "stop", "": "ignore"}, {"sheet": one})
    said = TableMapping("fleet", (one, other), {other: "count"})
    set_up = SetUp(
        (mapping, TableMapping()),
        Depot(one, (-170.25, north), "6 am to 18:00"),
        is_planar,
        towns=((1.0, north),),
        capacities=(Capacity(amount, other),),
        fleet=FleetTable((one, other), ((other, ""), (one, "1.125")), mapping=said),
        uses_fleet=is_planar,
        max_late=amount,
        per_hour=0.0,
        traffic=TrafficTable(((one, other, "+50%"),)),
    )
    assert read_set_up(write_set_up(set_up)) == set_up


def test_a_workbooks_number_stays_one_and_an_empty_set_up_empty():
    fleet = FleetTable(("a", "b", "c"), ((Exact("1.125"), "1.125", Exact("900")),))
    (row,) = read_set_up(write_set_up(SetUp(fleet=fleet))).fleet.rows
    assert [(cell, type(cell)) for cell in row] == [(cell, type(cell)) for cell in fleet.rows[0]]
    assert read_set_up(write_set_up(SetUp())) == SetUp()


def test_one_that_is_typed_in_notepad_is_read():
    text = """\ufeffformat_version = 3\r
[[capacity]]\r
amount = 2\r
unit = "t"\r
[[rush_hour]]\r
from = 07:00:00\r
until = "09:00"\r
factor = 1.5\r
"""
    set_up = read_set_up(text.encode())
    assert replace(set_up, capacities=()) == SetUp(
        traffic=TrafficTable((("07:00:00", "09:00", "1.5"),))
    )
    assert set_up.capacity_in("kg") == 2000


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("[rates]\nper_hour = 2,5", ["line 3", "Mend that line"]),
        (
            "[rates]\nper_hour = -1\nper_mile = 2",
            ["rates, per_hour is '-1'", "per_mile is no part"],
        ),
        ("[rates]\nper_km = nan\nper_hour = '2'", ["per_km is 'nan'", "should be a number"]),
        ("[[capacity]]\nunit = 'kg'", ["capacity, entry 1, amount is missing"]),
        ("[[capacity]]\namount = 1\n[[capacity]]\namount = 2", ["same kind of load"]),
        ("capacity = 900", ["capacity must be", "[[capacity]]"]),
        ("[depot]\nlatitude = 51", ["depot: Give latitude and longitude"]),
        ("[depot]\nhours = 'early'", ["depot, hours", "06:00-18:00"]),
        ("[curve]\nof = 'money'", ["curve, of is 'money'", "'cost'"]),
        ("[[table]]\nheadings = ['a']\ncolumns.a = 'size'", ["table, entry 1: 'size' is not a"]),
        ("[fleet]\nheadings = ['a']\nrows = [[1, 2]]", ["fleet: Give row 1"]),
    ],
)
def test_a_bad_one_is_refused_with_every_fault(text, told):
    with pytest.raises(InputError) as refusal:
        read_set_up(f"format_version = 3\n{text}".encode())
    assert all(part in str(refusal.value) for part in told), refusal.value


@pytest.mark.parametrize(
    ("data", "told"),
    [(b"", "format_version is missing"), (b"format_version = 4", "newer"), (b"\xff", "UTF-8")],
)
def test_another_kind_of_file_is_refused(data, told):
    with pytest.raises(InputError, match=told):
        read_set_up(data)
