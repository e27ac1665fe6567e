"""What is said at a limit, and what CSV keeps from a spreadsheet."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hheda_core import InputError, evaluate, read_instance
from hheda_core.inputs.fleet.table import FleetTable, read_fleet_table
from hheda_core.inputs.plans import read_duties
from hheda_core.inputs.plans.solution import rounding_note, write_solution
from hheda_core.inputs.tables.grid import text_rows, write_csv
from hheda_core.inputs.tables.numbers import Exact, Unworked
from hheda_core.inputs.text import check_bytes
from hheda_core.inputs.traffic import read_traffic_table
from tests.support import hheda, instance_from, make_instance

UNITS = ["kg", "cages", "pallets", "crates", "boxes", "litres", "kegs", "bags", "trays"]


@pytest.mark.parametrize(
    ("headings", "cells", "limit"),
    [
        ([f"delivery ({unit})" for unit in UNITS], ["2"] * 9, "8 kinds of load"),
        ([f"window_{n}" for n in range(1, 10)], [f"{h}:00-{h}:30" for h in range(8, 17)], "8 win"),
    ],
)
def test_a_ninth_column_is_refused_until_one_is_left_out(headings, cells, limit, tmp_path):
    rows = [["name", "x", "y", *headings], ["Depot", 0, 0, *[""] * 9], ["A", 1, 1, *cells]]
    (path := tmp_path / "day.csv").write_text(write_csv(rows))
    result = hheda("check", path)
    assert (
        result.exit_code == 1 and f"'{headings[8]}' is past the limit of {limit}" in result.stderr
    )
    assert "--ignore" in result.stderr
    day = read_instance(path, ignore=[headings[8]], speed=30)
    assert max(len(day.load_units), len(day.windows(1))) == 8


@pytest.mark.parametrize("count", [9, 40])
def test_a_cell_with_too_many_windows(count):
    windows = " or ".join(f"{8 + n // 4}:{n % 4}0-{8 + n // 4}:{n % 4}5" for n in range(count))
    with pytest.raises(InputError, match=f"has {count} windows, and the limit is 8"):
        instance_from(f"name,x,y,window\nDepot,0,0,\nA,1,1,{windows}")


def test_a_message_has_the_real_limit_and_a_size_over_it():
    with pytest.raises(InputError, match=r"is 20\.1 MB, and the limit is 20 MB"):
        check_bytes(20 * 2**20 + 1, 20 * 2**20)
    for rows in (10_001, 12_000):
        with pytest.raises(InputError, match=f"{rows:,} rows, and the limit is 10,000"):
            read_fleet_table(b"vehicle,count\n" + b"Van,1\n" * rows)
    with pytest.raises(InputError, match="300 rows, and the limit is 100"):
        read_traffic_table(b"from,until,factor\n" + b"7:00,8:00,2\n" * 300)
    with pytest.raises(InputError, match="201 columns, and the limit is 200"):
        instance_from(",".join("a" * 201))


@given(st.lists(st.text("a1=+-@＝＋－＠;,|\t\n\"' ", max_size=8), min_size=2, max_size=3))
def test_no_way_of_splitting_finds_a_formula_and_the_text_reads_back(cells):
    cells = [f"a{cell}" if cell.startswith(" ") else cell for cell in cells]
    text = write_csv([["one", "two", "three"], [*cells, "end"]])
    for separator in ",;\t":
        split = (cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row)
        assert not any(cell.strip(" ").startswith(tuple("=+-@＝＋－＠")) for cell in split)
    assert list(text_rows(text, ","))[1].cells[:-1] == cells


def test_only_numbers_go_unguarded():
    row = ["Shop;=1+1;", Unworked("=A1"), Exact("-2.2"), -2.5]
    assert write_csv([row]) == "\"Shop;'=1+1;\",'=A1,-2.2,-2.5\n"


def test_semicolons_in_most_rows_are_not_taken_for_the_separator():
    table = FleetTable.of(["vehicle", "skills"], [[name, "cold; -18"] for name in "ABC"])
    assert read_fleet_table(table.csv().encode()) == table


@pytest.mark.parametrize(("closes", "is_told"), [(1.3, False), (1.4, True), (1.5, False)])
def test_a_plan_that_is_late_only_by_rounding(closes, is_told):
    run = evaluate(make_instance([(0, 0), (1, 1)], closes=[99, closes]), [[1]])
    assert ("the mileage is 2.8" in rounding_note(run.problem, run.plans[0])) == is_told


def test_a_published_plan_has_its_published_cost_when_its_legs_are_cut(public_data):
    path = public_data / "large" / "R1_10_1.vrp"
    run = evaluate(read_instance(path), path.with_suffix(".sol"))
    assert "53,026.1" in rounding_note(run.problem, run.plans[0])


def test_a_solution_fits_only_the_rows_that_it_counts():
    def day(*names):
        return instance_from("\n".join(["name,x,y", "Depot,0,0", *(f"{n},1,1" for n in names)]))

    run = evaluate(day("A", "B", "C"), [[1, 3], [2]])
    written = write_solution(run.problem, run.plans[0]).encode()
    assert read_duties(written, day("A", "B", "C", "New"), True)[0].visits == [1, 3]
    for changed in (day("B", "A", "C"), day("B", "C", "New")):
        with pytest.raises(InputError, match="counts the rows of another list"):
            read_duties(written, changed, True)
