"""Road tables whose layout says something about their figures."""

import pytest

from hheda_core import InputError
from hheda_core.formats.roads.road_tables import read_table

IDS = ("0", "1")


def test_a_corner_that_names_another_unit_is_refused():
    data = b"meters,0,1\n0,0,1200\n1,950,0"
    assert read_table(data, IDS, "m")[0, 1] == 1200
    with pytest.raises(InputError, match=r"Line 1 says 'meters'.*Set it to m"):
        read_table(data, IDS, "km")


def test_metres_with_points_between_the_thousands():
    assert read_table(b";0;1\n0;0;1.200\n1;950;0", IDS, "m").tolist() == [[0, 1200], [950, 0]]


def test_row_numbers_before_the_ids_are_passed_over():
    assert read_table(b",id,0,1\n0,1,7,0\n1,0,0,5", IDS, "km").tolist() == [[0, 5], [7, 0]]
