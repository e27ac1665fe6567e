"""Solomon and VRPLIB files as other programs write them."""

import pytest

from hheda_core import InputError
from tests.support import instance_from

FLEET = "VEHICLE\nNUMBER CAPACITY\n3 200\n"
TABLE = (
    "CUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n"
    "0 40 50 0 0 900 0\n1 45 68 10 20 300 15\n2 25 70 30 40 400 25\n"
)
SERVICE_FIRST = (
    "CUSTOMER\nCUST NO. XCOORD. YCOORD. SERVICE TIME DEMAND READY TIME DUE DATE\n"
    "0 40 50 0 0 0 900\n1 45 68 15 10 20 300\n2 25 70 25 30 40 400\n"
)
VRPLIB = (
    "NAME: a\nTYPE: CVRP\nDIMENSION: 3\nCAPACITY: 200\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    "NODE_COORD_SECTION\n1 40 50\n2 45 68\n3 25 70\nDEMAND_SECTION\n1 0\n2 10\n3 30\n"
)


@pytest.mark.parametrize(
    "text",
    [
        f"a\n{FLEET}{SERVICE_FIRST}",
        f"a\nVEHICLE NUMBER 3\nCAPACITY 200\n{TABLE}",
        VRPLIB + "TIME_WINDOWS_SECTION\n1 0 900\n2 20 300\n3 40 400\n"
        "SERVICE_TIMES_SECTION\n1 0\n2 15\n3 25\n",
    ],
    ids=["columns by heading", "fleet in words", "plural sections"],
)
def test_dialects(text):
    day = instance_from(text)
    stop = [field[2] for field in (day.delivery, day.opens, day.closes, day.service)]
    assert (day.capacity, stop) == (200, [30, 40, 400, 25])


@pytest.mark.parametrize(
    ("text", "constraint"),
    [
        (f"a\n{FLEET}2 100\n{TABLE}", "a mixed fleet"),
        (f"a\nVEHICLE\nNUMBER CAPACITY MAX_DURATION\n3 200 480\n{TABLE}", "limit"),
        (f"a\n{FLEET}" + TABLE.replace("SERVICE TIME", "SERVICE TIME RELEASE"), "release times"),
        (VRPLIB.replace("CAPACITY: 200", "CAPACITY: 200 100"), "a mixed fleet"),
        (VRPLIB.replace("CAPACITY: 200", "CAPACITY: 200\nCAPACITY_VOL: 9"), "second kind of load"),
        (VRPLIB.replace("CAPACITY: 200", "CAPACITY: 200\nMAX_STOPS: 1"), "number of stops"),
        (VRPLIB + "BACKHAUL_SECTION\n3 -1\n", "backhauls"),
    ],
    ids=range(7),
)
def test_what_they_add_is_refused_by_name(text, constraint):
    with pytest.raises(InputError, match=constraint):
        instance_from(text)


@pytest.mark.parametrize("end", ["EOF\n", "DEPOT_SECTION\n1\n-1\n"])
@pytest.mark.parametrize(
    "places",
    ["NODE_COORD_SECTION\n1 0 0\n2 3 4\n", "EDGE_WEIGHT_SECTION\n0 5\n5 0\n"],
    ids=["coordinates", "matrix"],
)
def test_only_a_whole_file_may_lack_its_demands(places, end):
    text = f"TYPE: CVRP\nDIMENSION: 2\nCAPACITY: 200\n{places}"
    day = instance_from(text + end)
    assert (day.delivery.tolist(), day.matrices()[0][0, 1]) == ([0, 0], 5)
    with pytest.raises(InputError, match=r"no DEMAND_SECTION\. Is the file cut short"):
        instance_from(text)
