"""A small file for each kind that public routing projects hold, and its right result."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlsxwriter

from hheda_core import InputError, evaluate, load_run, read_instance, save_run
from hheda_core.inputs.tables.package import plain_package
from tests.support import FILES, STOP_LISTS, hheda, instance_from

CLEAN = STOP_LISTS / "clean.csv"


def printed(path, *flags):
    return hheda("check", path, *flags).stdout


def warning_of(path):
    (line,) = [line for line in hheda("check", path).stderr.splitlines() if "Warning: " in line]
    return line


def repacked(data, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(output, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return output.getvalue()


def saved(*rows, formats=()):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, number_format in dict(formats).items():
        book.active[cell].number_format = number_format
    book.save(output)
    return output.getvalue()


def written(*rows, formula=None):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
        if formula:
            sheet.write_formula(*formula)
    return output.getvalue()


@pytest.mark.parametrize(
    ("km", "minutes", "note"),
    [
        ("km.csv", "minutes.csv", "The depot is"),
        ("one_workbook_a.xlsx", "one_workbook_a.xlsx", "time table: the sheet 'Durations'"),
        ("zero_triangle_a_km.csv", "zero_triangle_a_minutes.csv", "one triangle"),
        ("blank_triangle_a_km.csv", "blank_triangle_a_minutes.csv", "one triangle"),
        ("side_labels_a_km.csv", "side_labels_a_minutes.csv", "columns have no ids"),
        ("no_labels_a_km.csv", "no_labels_a_minutes.csv", "stop list's order"),
        ("leg_list_a.csv", "leg_list_a.csv", "'duration_min', in min"),
    ],
)
def test_road_tables(km, minutes, note):
    flags = "--distances", FILES / km, "--durations", FILES / minutes
    result = hheda("evaluate", CLEAN, FILES / "plan.csv", *flags)
    assert "10.7 km   100% (6 of 6)" in result.stdout
    assert note in result.stderr and "Warning" not in result.stderr
    tables = read_instance(CLEAN, distances=FILES / km, durations=FILES / minutes).matrices()
    assert [table[0, 4] for table in tables] == [4.1, 18]
    for table, name in zip(tables, ("km", "minutes"), strict=True):
        assert (table == np.genfromtxt(FILES / f"{name}.csv", delimiter=",")[1:, 1:]).all()


def test_distances_alone_with_a_speed(tmp_path):
    flags = "--distances", FILES / "km.csv", "--speed", 20, "--out", tmp_path / "run.json"
    assert "10.7 km" in hheda("evaluate", CLEAN, FILES / "plan.csv", *flags).stdout
    day = load_run(tmp_path / "run.json").instance
    assert (day.matrices()[1][0, 4], day.travel.speed) == (pytest.approx(12.3), 20)
    with pytest.raises(InputError, match="Distances alone need a speed"):
        read_instance(CLEAN, distances=FILES / "km.csv")


@pytest.mark.parametrize(
    "kind",
    [
        "chinese_headings",
        "english_headings",
        "chinese_times",
        "load_units",
        "service_hours",
    ],
)
def test_kinds_that_are_the_clean_list(kind):
    result = hheda("check", FILES / f"{kind}_a.csv")
    assert result.stdout == CLEAN.read_text("utf-8") and "Warning" not in result.stderr


def test_degrees_under_x_and_y_are_mended_by_one_flag():
    path = FILES / "xy_degrees_a.csv"
    assert "Flag: --column lon=x --column lat=y or" in hheda("check", path).stderr
    assert printed(path, "--column", "lon=x") == CLEAN.read_text("utf-8")
    with pytest.raises(InputError, match=r"^x and y have no speed"):
        read_instance(path, columns={"x": "x"})
    assert read_instance(path, columns={"x": "x"}, speed=30).warnings == ()


def test_a_list_without_a_depot_is_the_clean_one_beside_it():
    path = FILES / "no_depot_a.csv"
    assert "Flag: --depot LAT,LON" in hheda("check", path).stderr
    text = printed(path, "--depot", "43.72956,7.41337", "--depot-hours", "08:00-18:00")
    assert text.replace("Depot,Depot", "D,Depot") == CLEAN.read_text("utf-8")


def test_a_depot_named_in_chinese():
    assert read_instance(FILES / "depot_name_a.csv").ids[0] == "D"


def test_a_stop_open_overnight():
    assert "007,Café du Port,43.731205,7.416351,12.9,0,23:00,25:00" in printed(
        FILES / "overnight_a.csv"
    )


def test_a_speed_on_a_plane_counts_only_when_given(tmp_path):
    path, plan = FILES / "speed_plane_a.csv", FILES / "speed_plan.csv"
    assert "140.0   75% (3 of 4)" in hheda("evaluate", path, plan, "--speed", 20).stdout
    for speed, arrival in ((20, 570), (30, 540), (None, 510)):
        save_run(
            evaluate(read_instance(path, speed=speed, answers={"plane_speed": "ok"}), plan),
            tmp_path / "run.json",
        )
        run = load_run(tmp_path / "run.json")
        assert run.timetable(run.plans[0]).query("position == 1")["arrival"].item() == arrival
    assert read_instance(CLEAN) == read_instance(CLEAN, speed=30) != read_instance(CLEAN, speed=20)


@pytest.mark.parametrize("name", ["bare_solomon_a.txt", "plane_spelling_a.csv"])
def test_solomons_table_in_other_dress(name):
    assert printed(FILES / name) == printed(FILES / "solomon_right.csv") != ""


def test_a_tsp_with_a_matrix_alone():
    day = read_instance(FILES / "matrix_tsp_a.tsp")
    assert (day.size, day.delivery.sum()) == (4, 0)
    assert evaluate(day, FILES / "square.sol").plans[0].distance == 20


@pytest.mark.parametrize(
    ("name", "constraint"),
    [
        ("backhaul_a.vrp", "backhauls"),
        ("other_problem_a.vrp", "release times"),
        ("pairs_a.tsv", "goods go between customers"),
        ("other_layout_a.txt", "goods go between customers"),
    ],
)
def test_other_problems_are_refused_by_name(name, constraint):
    result = hheda("evaluate", FILES / name, FILES / "square.sol")
    assert (result.exit_code, result.stdout) == (1, "")
    assert constraint in result.stderr and "hheda does not model" in result.stderr


@pytest.mark.parametrize("kind", ["VRPSPD", "MVRPB"])
def test_pickups_in_any_order_stay_accepted(kind):
    day = instance_from((FILES / "backhaul_a.vrp").read_bytes().replace(b"VRPB", kind.encode()))
    assert (day.pickup.tolist(), day.warnings) == ([0, 0, 5, 0, 5], ())
    assert evaluate(day, FILES / "square.sol").plans[0].distance == pytest.approx(54.1, abs=0.05)


@pytest.mark.parametrize(
    ("make", "formula"), [(written, "=2*20"), (saved, '=IF(A3="","",40)'), (saved, "=2*20")]
)
@pytest.mark.parametrize("heading", ["delivery", "closes", "name", "service"])
def test_a_formula_that_was_never_calculated(make, formula, heading):
    with pytest.raises(InputError, match=r"Line 3.*never calculated.*spreadsheet, and save"):
        instance_from(make(["x", "y", heading], [0, 0], [1, 1, formula]))


def test_a_formula_with_its_result_is_read():
    rows = ["x", "y", "delivery"], [0, 0], [1, 1]
    assert instance_from(written(*rows, formula=("C3", "=2*20", None, 40))).delivery[1] == 40
    zero = written(*rows, formula=("C3", "=2-2"))
    calculated = repacked(zero, lambda part: part.replace(b' fullCalcOnLoad="1"', b""))
    assert instance_from(calculated).delivery[1] == 0


def test_strict_open_xml():
    def strict(part):
        for name in (b"spreadsheetml/2006/main", b"officeDocument/2006/relationships"):
            usual = b"http://schemas.openxmlformats.org/" + name
            part = part.replace(usual, b"http://purl.oclc.org/ooxml/" + name.replace(b"2006/", b""))
        return part

    data = repacked((STOP_LISTS / "workbook.xlsx").read_bytes(), strict)
    assert instance_from(data) == read_instance(CLEAN)


def test_an_id_shown_with_zeros_keeps_them():
    rows = ["id", "x", "y", "delivery"], ["D", 0, 0], [7, 1, 1, 5]
    day = instance_from(saved(*rows, formats={"A3": "000", "D3": "000"}))
    assert (day.ids, day.delivery[1]) == (("D", "007"), 5)


def test_a_line_break_in_a_cell():
    data = written(["name", "x", "y"], ["Depot", 0, 0], ["Old\r\nMill", 1, 1])
    assert instance_from(data).names[1] == "Old Mill"


@pytest.mark.slow
def test_empty_styled_rows_never_reach_the_reader():
    def empty(lines):
        return b"".join(
            b'<row r="%d" s="0"><c r="A%d" s="0"/><c s="0"/></row>' % (n, n) for n in lines
        )

    def padded(part):
        part = part.replace(b'<row r="9000"', empty(range(3, 9000)) + b'<row r="9000"')
        return part.replace(b"</sheetData>", empty(range(9001, 450_000)) + b"</sheetData>")

    data = repacked(written(["x", "y"], [0, 0], *[[]] * 8997, [1, 1]), padded)
    assert instance_from(data).size == 1 and len(plain_package(data)[0]) < 20_000
