"""Road tables as people keep them."""

import io
from itertools import permutations

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hheda_core import InputError
from hheda_core.errors import RoadTableError
from hheda_core.inputs.notes import worded
from hheda_core.inputs.roads.road_tables import RoadFile, RoadFiles
from hheda_core.inputs.stops.stop_list import Labels
from tests.support import listed_as, read_table, seeds

IDS = ("0", "1")
STOPS = Labels(("D", "A", "B"), ("", "Mill", "Quay"))
EVEN = [[0, 1.5, 2], [1.5, 0, 3], [2, 3, 0]]


def test_a_corner_that_names_another_unit_is_refused():
    data = b"meters,0,1\n0,0,1200\n1,950,0"
    assert read_table(data, IDS, "m")[0, 1] == 1200
    with pytest.raises(InputError, match=r"Line 1 says 'meters'.*Set it to m"):
        read_table(data, IDS, "km")


def test_metres_with_points_between_the_thousands():
    assert read_table(b";0;1\n0;0;1.200\n1;950;0", IDS, "m").tolist() == [[0, 1200], [950, 0]]


def test_row_numbers_before_the_ids_are_passed_over():
    assert read_table(b",id,0,1\n0,1,7,0\n1,0,0,5", IDS, "km").tolist() == [[0, 5], [7, 0]]


def roads(distances, durations=None, labels=STOPS):
    given = (text.encode() if isinstance(text, str) else text for text in (distances, durations))
    files = (None if data is None else RoadFile(data) for data in given)
    tables, notes = RoadFiles(*files).tables_for(listed_as(labels))
    return tables, " ".join(worded(notes)["warnings"])


def sheets(**tables):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me"])
    for name, scale in tables.items():
        sheet = book.create_sheet(name)
        for row in [
            [None, *"DAB"],
            *([at, *(scale * km for km in r)] for at, r in zip("DAB", EVEN, strict=True)),
        ]:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        ",D,A,B\nD,0,1.5,2\nA,,0,3\nB,,,0",
        ",B,D,A\nB,0,2,3\nD,0,0,1.5\nA,0,0,0",
        ",D,A,B\nD\nA,1.5\nB,2,3",
        ",D,A,B\nD,0,1.5,2\nA,0,3\nB,0",
        ",A,B\nD,1.5,2\nA,,3",
        ",D,A\nA,1.5\nB,2,3",
        "3\n0 1.5 2\n1.5 0 3\n2 3 0",
        ",V0,V1,V2\nV0,0,1.5,2\nV1,1.5,0,3\nV2,2,3,0",
        "id,name,D,A,B\nD,D,0,1.5,2\nA,Mill,1.5,0,3\nB,Quay,2,3,0",
        "0\n1.5,0\n2,3,0",
        "0,,\n1.5,0,\n2,3,0",
        "0 1.5 2\n1.5 0 3\n2 3 0",
        "Road km\n0;1,5;2\n1,5;0;3\n2;3;0",
        "B,A,D\n0,3,2\n3,0,1.5\n2,1.5,0",
        "B,0,3,2\nA,3,0,1.5\nD,2,1.5,0",
        ",0,1,2\n0,0,1.5,2\n1,1.5,0,3\n2,2,3,0",
        "0,1,2\n0,1.5,2\n1.5,0,3\n2,3,0",
        ",D,Mill,Quay\nD,0,1.5,2\nMill,1.5,0,3\nQuay,2,3,0",
        "from,to,metres\nD,A,1500\nB,D,2000\nA,B,3000\nA,X,9",
        "序号,起点,终点,距离\n1,D,A,1.5\n2,D,B,2\n3,A,B,3",
        "km,to,from\n1.5,A,D\n2,B,D\n3,B,A",
        "D,0,1.5,2,checked\nA,1.5,0,3,\nB,2,3,0,twice",
        "k1;k2;d\nD;A;1,5\nD;B;2\nA;B;3",
        "D,A,1.5\nD,B,2\nA,B,3\nA,D,1.5",
    ],
)
def test_ways_of_keeping_a_table(text):
    tables, warnings = roads(text)
    assert (tables.distance.tolist(), warnings) == (EVEN, "")


@given(
    seed=seeds,
    count=st.integers(3, 9),
    layout=st.sampled_from(["both", "side", "top", "none", "legs"]),
)
def test_whole_minutes_are_never_taken_for_numbered_ids(seed, count, layout):
    random = np.random.default_rng(seed)
    table = random.integers(1, count + 1, (count, count)) * (1 - np.eye(count, dtype=int))
    ids = [str(stop + seed % 2) for stop in range(count)]
    rows = [[ids[at]] * (layout in ("both", "side")) + row for at, row in enumerate(table.tolist())]
    rows = {"both": [["", *ids]], "top": [ids]}.get(layout, []) + rows
    if layout == "legs":
        rows = [[ids[a], ids[b], table[a, b]] for a, b in permutations(range(count), 2)]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    assert roads(text, labels=Labels(ids))[0].distance.tolist() == table.tolist()


def test_single_zeros_stay_and_a_table_of_zeros_is_warned_of():
    tables, warnings = roads(",D,A,B\nD,0,0,2\nA,1,0,3\nB,2,3,0")
    assert (tables.distance[0, 1], tables.distance[1, 0], warnings) == (0, 1, "")
    assert "all of its legs are 0" in roads("0,0,0\n0,0,0\n0,0,0")[1]


def test_doubts_about_a_table():
    table = "0,1.5,2\n1.5,0,3\n2,3,0"
    assert "set it to mi" in roads(f"Distances in miles\n{table}")[1]
    assert "every leg to or from 'B' is 0" in roads(",D,A,B\nD,0,1,2\nA,1,0,3\nB,0,0,0")[1]
    assert "right way round" in roads("minutes,D,A,B\nD,0,1,2\nA,1,0,3\nB,2,3,0")[1]
    assert "given for both" in roads(table, table)[1]
    tables, warnings = roads(table, labels=Labels(("D", "A", "B"), rows=(2, 0, 1)))
    assert (
        tables.distance[0].tolist() == [0, 2, 3]
        and "depot is not the stop list's first" in warnings
    )


def test_sheets_are_told_apart_by_name_or_else_with_a_warning():
    named = sheets(Fahrzeit=2, Entfernung=1)
    for tables, warnings in (roads(named, named), roads(named), roads(None, named)):
        assert (tables.distance[0, 2], tables.duration[0, 2], warnings) == (2, 4, "")
    tables, warnings = roads(*[sheets(One=1, Two=2)] * 2)
    assert tables.duration[0, 2] == 4 and "Is it 'Two'" in warnings


@pytest.mark.parametrize(
    ("distances", "durations", "message"),
    [
        ("from,to,km\nD,A,1\nD,B,2", None, "no leg between 'A' and 'B'"),
        ("from,to,km\nD,A,1\nD,B,2\nA,B,3\nD,A,4", None, "Line 5.*differs"),
        ("from,to,km\nD,A,1\nD,B,-2\nA,B,3", None, "Line 3, column 'km': '-2'"),
        (*["from,to,km\nD,A,1\nD,B,2\nA,B,3"] * 2, "Travel time table: .* holds only 'km'"),
        ("", "0,1,2\n1,0,3\n2,3,0", "Distance table: The file is empty"),
        ("2,1,0\n3,0,1\n0,3,2", None, "to itself is 2"),
        ("0,1\n1,0", None, "give 3 rows of 3 figures"),
        (",X,Y,Z\nX,0,1,2\nY,1,0,3\nZ,2,3,0", None, "names few or none of the stops"),
        (",D,A,B\nD,0,,\nA,1,0,\nB,,3,0", None, "the cell is empty"),
        (None, "0,1,2\n1,0,3\n2,3,0", "Add the distances"),
    ],
    ids=range(10),
)
def test_bad_tables(distances, durations, message):
    with pytest.raises(RoadTableError, match=message):
        roads(distances, durations)


def hiding(text, column="", line=0):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in text.split("|"):
        book.active.append(row.split(","))
    if column:
        book.active.column_dimensions[column].hidden = True
    if line:
        book.active.row_dimensions[line].hidden = True
    book.save(output)
    return output.getvalue()


LEGS = "from,to,old km,km|D,A,7,1.5|D,B,8,2|A,B,9,3|A,D,7,1.5|A,X,9,9"
SQUARE = ",D,A,B,X|D,0,1.5,2,9|A,1.5,0,3,9|B,2,3,0,9|X,9,9,9,0"


def test_a_hidden_column_of_legs_is_named_and_not_used():
    tables, notes = RoadFiles(RoadFile(hiding(LEGS, "C")), None).tables_for(listed_as(STOPS))
    assert tables.distance.tolist() == EVEN
    assert "Not used: the list of legs' hidden column C." in worded(notes)["notes"]
    assert "Is it column 4?" in roads(hiding(LEGS.replace(",km", ",toll"), "C"))[1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (hiding("from,to,km|D,A,1|D,B,2|A,B,3", "C"), "Unhide column C"),
        (hiding("D,A,1|D,B,2|A,B,3", "C"), "Unhide column C"),
        (hiding(LEGS, line=5), "hides line 5, .* Unhide"),
        (hiding(SQUARE, "C", 4), "hides line 4 and column C, .* Unhide"),
    ],
    ids=range(4),
)
def test_hidden_figures_are_refused(data, message):
    with pytest.raises(RoadTableError, match=message):
        roads(data)


def test_other_stops_may_be_hidden():
    for data in (hiding(SQUARE, "E", 5), hiding(LEGS, "C", 6)):
        tables, warnings = roads(data)
        assert (tables.distance.tolist(), warnings) == (EVEN, "")
