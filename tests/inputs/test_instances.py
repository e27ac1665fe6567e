"""Benchmark layouts, and road tables."""

import runpy

import numpy as np
import pytest

from hheda_core import InputError, read_instance
from hheda_core.analysis.obstacles import warnings
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.roads.road_tables import RoadFile, RoadFiles
from hheda_core.inputs.samples import samples
from hheda_core.inputs.stops.stop_list import Labels
from hheda_core.views.positions import positions
from tests.support import DATA, ROOT, listed_as, read_table

TABLE = (DATA / "tiny.km.csv").read_text()
IDS = ["D", "007", "12"]


def changed(name, old, new):
    text = (DATA / name).read_text()
    assert old in text
    return read_source(text.replace(old, new).encode(), "wrong.extension")


@pytest.mark.parametrize("name", ["tiny.txt", "tiny.vrpspdtw", "tiny.vrpsdptw"])
def test_three_layouts_of_one_instance(name):
    instance = read_instance(DATA / name)
    columns = [
        instance.delivery,
        instance.pickup,
        instance.opens,
        instance.closes,
        instance.service,
    ]
    assert np.array(columns).tolist() == [[0, 2, 6], [0, 5, 1], [0, 5, 0], [50, 8, 9], [0, 1, 1]]
    assert (instance.capacity, instance.clock, instance.distance_unit) == (10, False, "")
    distance, duration = instance.matrices()
    assert (distance[1, 2], duration[1, 2]) == ((40, 4) if name == "tiny.vrpsdptw" else (4.5, 4.5))
    assert changed(name, "\n", " \r\n\r\n") == instance


def test_a_depot_that_is_not_the_first_node():
    instance = read_instance(DATA / "tiny.vrp")
    assert instance.ids == ("2", "1", "3")
    assert instance.matrices()[0].tolist() == [[0, 3, 4], [1.5, 0, 2], [6, 5, 0]]


@pytest.mark.parametrize(
    ("layout", "numbers"), [("LOWER_ROW", "1\n2 3"), ("UPPER_DIAG_ROW", "0 1 2 0 3 0")]
)
def test_triangular_matrices(layout, numbers):
    instance = changed(
        "tiny.vrp",
        "FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1.5 2\n3 0 4\n5 6 0",
        f"{layout}\nEDGE_WEIGHT_SECTION\n{numbers}",
    )
    assert instance.matrices()[0].tolist() == [[0, 1, 3], [1, 0, 2], [3, 2, 0]]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("tiny.txt", "4.5", "4.x", "Line 12: '4.x'"),
        ("tiny.txt", "9          1\n", "9", "Line 12 has 7 numbers"),
        ("tiny.txt", "     2         2", "     3         2", "Line 5 announces 3 customers"),
        ("tiny.txt", "5           8", "8           5", "Line 11: the window closes before"),
        ("tiny.vrp", "DIMENSION : 3", "DIMENSION : 2000000000", "limit is 5,000"),
        ("tiny.vrp", "5 6 0\n", "", "has 6 numbers"),
        ("tiny.vrp", "3 2 9\n", "", "ends on line 17"),
        ("tiny.vrp", "2\n-1", "7\n-1", "must name one node"),
        ("tiny.vrpspdtw", "VRPSPDTW", "CCVRP", "TYPE 'CCVRP' stands for the cumulative"),
        ("tiny.vrpspdtw", "VRPSPDTW", "SDVRP", "split deliveries"),
        ("tiny.vrpspdtw", "VRPSPDTW", "PDPTW", "paired shipments"),
        ("tiny.vrpspdtw", "VRPSPDTW", "XYZ", "'XYZ' stands for an unknown kind"),
        ("tiny.vrp", "DIMENSION", "LENGTH_LIMIT: 9\nDIMENSION", "limit on a route"),
        ("tiny.vrp", "DEPOT_SECTION", "PRIZE_SECTION\n1 5\nDEPOT_SECTION", "prizes"),
        ("tiny.vrp", "DEPOT_SECTION", "DRAFT_SECTION\n1 5\nDEPOT_SECTION", "unknown constraint"),
        ("tiny.vrpspdtw", "EXACT_2D", "GEO", "Line 5: EDGE_WEIGHT_TYPE"),
        ("tiny.vrpspdtw", "3 3 4.5", "3 3 nan", "Line 9: 'nan'"),
        ("tiny.vrpsdptw", "2,1,41,4", "2,0,41,4", "no leg from 2 to 1"),
    ],
)
def test_a_bad_file_names_its_line(name, old, new, message):
    with pytest.raises(InputError, match=message):
        changed(name, old, new)


@pytest.mark.parametrize("line", ["DISTANCE: 0", "DISTANCE: 999999", "RELEASE_TIME_SECTION\n1 0"])
def test_a_limit_that_cannot_bind_is_no_other_problem(line):
    assert changed("tiny.vrp", "DEPOT_SECTION", f"{line}\nDEPOT_SECTION") == read_instance(
        DATA / "tiny.vrp"
    )


def test_all_public_instances_read(public_data):
    for pattern in ("fleets/*.vrp", "instances/*.v*", "instances/*.txt", "standin200/*.txt"):
        assert {read_instance(path).warnings for path in public_data.glob(pattern)} == {()}


def test_an_asymmetric_matrix_with_coordinates(public_data):
    instance = read_instance(next((public_data / "instances").glob("ORTEC*")))
    assert (instance.size, instance.capacity, instance.service[1]) == (258, 145, 540)
    assert instance.matrices()[1][:2, :2].tolist() == [[0, 1908], [1994, 0]]


def test_an_instance_without_coordinates_is_laid_out_from_its_distances():
    places = positions(
        changed(
            "tiny.vrpsdptw",
            "1,0,31,3\n1,2,40,4\n2,0,52,6\n2,1,41",
            "1,0,30,3\n1,2,40,4\n2,0,50,6\n2,1,40",
        )
    )
    assert np.linalg.norm(places - places[[1, 2, 0]], axis=1) == pytest.approx([30, 40, 50])


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "Road km\n\n" + TABLE.replace(",", ";").replace(".", ","),
        "from/to,12,X,D,7\n7,4,9,3,\nX,9,0,9,9\nD,2 km,9,-,1500 m\n12,0,9,5,6\n",
        TABLE.replace("id,", "").replace(",", "\t"),
        "12,007,D,id\n2,1.5,0,D\n4,0,3,007\n0,6,5,12\n",
    ],
)
def test_road_tables_are_matched_by_id(text):
    assert read_table(text.encode(), IDS, "km").tolist() == [[0, 1.5, 2], [3, 0, 4], [5, 6, 0]]


@pytest.mark.parametrize("spoilt", ["1.2E+01", "１２", "12.0"])
def test_an_id_that_a_spreadsheet_spoilt_is_still_found(spoilt):
    assert read_table(TABLE.replace("12", spoilt).encode(), IDS, "km")[2].tolist() == [5, 6, 0]


def test_road_tables_in_other_units():
    tables, _ = RoadFiles(
        RoadFile(TABLE.encode()), RoadFile(TABLE.replace("1.5", "0:01:30").encode()), "mi", "s"
    ).tables_for(listed_as(Labels(IDS)))
    assert (tables.distance[0, 2], *tables.duration[0]) == pytest.approx([3.218688, 0, 1.5, 2 / 60])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12,5,6,0\n", "", "no row for '12'"),
        (",007,", ",8,", "no column for '007'"),
        (",4\n", ",\n", "Line 3, column '12'.*empty"),
        (",4\n", ",-4\n", "Line 3, column '12': '-4'"),
        (",4\n", ",nan\n", "Line 3, column '12'.*empty"),
        ("\n12,", "\nD,", "Lines 2 and 4"),
    ],
)
def test_bad_road_tables(old, new, message):
    with pytest.raises(InputError, match=message):
        read_table(TABLE.replace(old, new).encode(), IDS, "km")


def test_the_samples_are_what_the_generator_makes():
    for name, text in runpy.run_path(ROOT / "sample_data" / "generate.py")["files"]().items():
        assert (ROOT / "sample_data" / name).read_text("utf-8") == text
    assert [sample.instance().size for sample in samples().values()] == [
        80,
        80,
        72,
        68,
        15,
        25,
        50,
        100,
        200,
        1000,
    ]
    assert not any(warnings(sample.instance()) for sample in samples().values())


def test_a_pickup_file_cut_before_its_pickups_is_refused(tmp_path):
    path = tmp_path / "cut.vrp"
    path.write_text(
        "TYPE: VRPSPD\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nDEMAND_SECTION\n1 0\n2 3\n"
    )
    with pytest.raises(InputError, match=r"BACKHAUL_SECTION\. Is the file cut short"):
        read_instance(path)
