"""Stop lists as papers print them, and as firms in other countries keep them."""

import pytest

from hheda_core import InputError
from hheda_core.inputs.stops.writing import write_stop_list
from tests.support import questions_about, scrap_from

PLAIN = "id,x,y,delivery\n0,40,50,0\n1,45,68,10\n2,25,70,30\n3,42,16,20"


@pytest.mark.parametrize(
    "text",
    [
        "客户编号,0,1,2,3\n横坐标,40,45,25,42\n纵坐标,50,68,70,16\n需求量,0,10,30,20",
        "编号;坐标;需求量\n0;(40,50);/\n1;（45，68）;10\n2;(25, 70);30\n3;(42,16);20",
        PLAIN + "\nNote: loads as ordered",
    ],
    ids=["turned", "pairs", "footnote"],
)
def test_a_printed_table_reads_as_the_plain_one(text):
    assert write_stop_list(scrap_from(text)) == write_stop_list(scrap_from(PLAIN))


@pytest.mark.parametrize(
    "text",
    [
        "id,0,1\nx,40,45\ny,50,68\ndemand,0,10\nid,2,3\nx,25,42\ny,70,16\ndemand,30,20",
        "id,x,y,demand,,id,x,y,demand\n0,40,50,0,,3,42,16,20\n1,45,68,10\n2,25,70,30",
    ],
)
def test_no_block_of_stops_is_lost(text):
    with pytest.raises(InputError, match="Put them one below the other"):
        scrap_from(text)


@pytest.mark.parametrize(
    ("cell", "window"),
    [
        ("22:00-次日02:00", (1320, 1560)),
        ("22:00 - 02:00 (+1)", (1320, 1560)),
        ("下午2点-4点", (840, 960)),
        ("9-11点", (540, 660)),
        ("中午12点前", (360, 720)),
        ("ab 14:00", (840, 1800)),
        ("das 9:00 às 11:00", (540, 660)),
    ],
)
def test_windows_in_words(cell, window):
    day = scrap_from(f"x;y;window\n0;0;6:00-30:00\n1;1;{cell}")
    assert (day.opens[1], day.closes[1]) == window


def test_half_past_midnight_in_four_digits():
    assert scrap_from("x,y,opens,closes\n0,0,0000,2300\n1,1,0030,0915").opens[1] == 30


@pytest.mark.parametrize(
    ("cell", "point"),
    [
        ("https://www.google.com/maps?q=43.7312,7.4197", [7.4197, 43.7312]),
        ("6.2000 LS, 106.8000 BT", [106.8, -6.2]),
    ],
)
def test_places_in_one_cell(cell, point):
    assert scrap_from(f"id;coordinates\nD;{cell}\nA;{cell}").coordinates[1].tolist() == point


@pytest.mark.parametrize(
    ("delivers", "collects"), [("Lieferung", "Abholung"), ("送货", "取货"), ("D", "P")]
)
def test_a_column_of_types_under_any_heading_marks_the_pickups(delivers, collects):
    day = scrap_from(f"x,y,qty,είδος\n0,0,,\n1,1,5,{delivers}\n2,2,7,{collects}\n3,3,9,{delivers}")
    assert (day.delivery.tolist(), day.pickup.tolist()) == ([0, 5, 0, 9], [0, 0, 7, 0])


def test_a_column_of_units_converts_the_loads():
    day = scrap_from("x,y,quantity,unit\n0,0,,\n1,1,500,kg\n2,2,1.2,t")
    assert (day.delivery.tolist(), day.load_unit, day.warnings) == ([0, 500, 1200], "kg", ())


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("x,y,qty,type\n0,0,,\n1,1,5,delivery\n2,2,7,swap", "'swap' in the column 'type'"),
        ("x,y,qty\n0,0,\n1,1,450\n2,2,1.200", "1.2 or 1200"),
        ("x,y,linehaul,backhaul\n0,0,,\n1,1,5,0\n2,2,0,5", "come in any order"),
        ("x,y,qty\n0,0,\n9,9,\n1,1,5\n2,2,5\n3,3,5", "follows the depot"),
        ("x,y,window\n0,0,\n1,1,9:00-11:00\n2,2,2:00-4:00", "before dawn"),
        ("x,y,window,gate\n0,0,,12:00\n1,1,9:00-15:00,12:30", "is not read"),
        ("x,y,delivery date\n0,0,\n1,1,5 Jan\n2,2,6 Jan", "several days"),
        ("x,y,closes\n0,0,18:00\n30,40,9:00", "have no speed"),
        ('id,coordinates\nD,"[7.4134, 43.7296]"\nA,"[7.4197, 43.7312]"', "Which comes first"),
        (
            "lat,lon,p,q\n43.7296,7.4134,43.7512,7.4301\n43.7312,7.4197,43.7623,7.4412",
            "is not read",
        ),
    ],
    ids=range(10),
)
def test_doubts(text, question):
    assert question in " ".join(one.text for one in questions_about(text))


@pytest.mark.parametrize(
    ("text", "constraint"),
    [
        ("x,y,qty,type\n0,0,,\n1,1,5,L\n2,2,5,B", "backhauls"),
        ("x,y,qty,return to depot\n0,0,,no\n1,1,5,", "open routes"),
        ("x,y,qty,goods ready\n0,0,,\n1,1,5,9:00", "release times"),
        ("n 3\nm 2\ntmax 7.5\n1 1 0\n2 2 10\n3 3 0", "prizes"),
    ],
    ids=range(4),
)
def test_other_problems(text, constraint):
    with pytest.raises(InputError, match=constraint):
        scrap_from(text)
