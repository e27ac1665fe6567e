"""Columns known by what they hold, and the doubts that remain."""

import io

import openpyxl
import pytest

from hheda_core import InputError
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.inputs.tables.faults import grouped
from tests.support import STOP_LISTS, answered, hheda, instance_from, questions_about, scrap_from

CLEAN = (STOP_LISTS / "clean.csv").read_text("utf-8")
HEADINGS, *ROWS = CLEAN.splitlines()


def under(headings):
    return "\n".join([headings, *ROWS])


def beside(heading, *cells, text=CLEAN):
    lines = zip(text.splitlines(), [heading, *(cells * 7)[:7]], strict=True)
    return "\n".join(f"{line},{cell}" for line, cell in lines)


@pytest.mark.parametrize(
    "headings",
    [
        "節点ID,顧客名,緯度,経度,配達量,集荷量,開始時刻,終了時刻,作業時間(分)",
        "序号,门店名称,纬度,经度,需求量/kg,回收量/kg,时间窗下限,时间窗上限,卸货时间/min",
        "번호,이름,위도,경도,배송량,수거량,시작 시간,종료 시간,서비스 시간(분)",
        "№,Название,Широта,Долгота,Вес,Возврат,Начало окна,Конец окна,Время обслуживания (мин)",
        "Código,Nome,Latitude,Longitude,Demanda,Coleta,Janela início,Janela fim,Atendimento (min)",
        "ID,Cliente,Latitud,Longitud,Vol_Entrega,Recogida,Hora inicio,Hora fin,Tiempo de servicio",
        "CUSTNO,CUSTNAME,LAT,LNG,load_weight_in_kg,PICKUPQTY,TWSTART,TWEND,SERVICEDURATION",
        "κωδικός,όνομα,lat,μήκος,delivery,pickup,από,έως,service",
        "a,name,lat,lon,delivery,pickup,opens,b,service",
        "id,name,lat,lon,delivery,pickup,Time window,,service",
    ],
)
def test_other_headings_read_as_the_clean_list_without_a_warning(headings):
    day = instance_from(under(headings))
    assert (write_stop_list(day), day.warnings) == (CLEAN, ())


@pytest.mark.parametrize(
    ("cell", "window"),
    [
        ("7:5:0-9:0:0", (425, 540)),
        ("上午9点半至下午2点", (570, 840)),
        ("9時〜11時30分", (540, 690)),
        ("０９：００～１１：００", (540, 660)),
        ("de 9h a 11h", (540, 660)),
        ("с 9:00 до 11:00", (540, 660)),
        ("09:00 11:00", (540, 660)),
    ],
)
def test_a_window_under_any_heading(cell, window):
    day = scrap_from(f"x;y;πότε\n0;0;6:00-18:00\n1;1;{cell}")
    assert (day.opens[1], day.closes[1]) == window


def test_degrees_under_any_heading():
    assert write_stop_list(answered(under(HEADINGS.replace("lat,lon", "α,β")), "α")) == CLEAN
    for text in (
        "p;q\n116.397;39.909\n116.407;39.919",
        "Location\n116.397, 39.909\n116.407, 39.919",
    ):
        day = instance_from(
            "id;" + text.replace("\n", "\nD;", 1).replace("\n116.407", "\nA;116.407")
        )
        assert (day.coordinates[0].tolist(), day.warnings) == ([116.397, 39.909], ())


def test_without_headings_the_safe_columns_are_read_and_the_rest_asked_about():
    day = answered("\n".join(ROWS), "Column 3", "Delivery", "Pickup", "Service time")
    assert write_stop_list(day) == CLEAN


@pytest.mark.parametrize(
    ("text", "question"),
    [
        (
            under(HEADINGS.replace("delivery", "φορτίο")),
            "'φορτίο' (0 · 12.9 · 40\xa0…) is not read",
        ),
        ("x,y,a,b\n0,0,0,500\n1,1,10,90\n2,2,30,70", "'b' (500 · 90 · 70) is not read"),
        (beside("p,q", "14:00,16:00"), "'p' (14:00"),
        (beside("skills", "", "cold"), "certain vehicles"),
        (
            CLEAN.replace("D,Depot,43.72956,7.41337,0,0", "D,Depot,43.72956,7.41337,0,9"),
            "has a load",
        ),
        (CLEAN.replace(",13:00,15:30,15", ",13:00"), "missing on line 5"),
        ("Service times in seconds\n" + CLEAN.replace("_minutes", ""), "names no unit"),
        ("Loads in tonnes\n" + CLEAN, "names no unit"),
        ("Vehicle capacity,200\n" + CLEAN, "is about vehicles"),
        (CLEAN + "99,Back,43.72956,7.41337,0,0,08:00,18:00,0", "repeats the depot"),
        ("x,y,closes,service\n0,0,18:00,0\n1,1,9:00,0.25\n2,2,9:00,0.5", "What is '0.5' in"),
        ("x,y,opens,closes,service\n0,0,8,18,0\n1,1,9,11,20\n2,2,9,10,15", "look like hours"),
        ("x,y,opens,closes\n0,0,,\n1,1,20:00,08:00", "open across midnight"),
        ("x,y,opens,closes\n0,0,,\n1,1,2027-01-05 9:00,2027-01-07 9:00", "more than 24 hours"),
    ],
    ids=range(14),
)
def test_a_doubt_that_changes_the_answer_is_a_question(text, question):
    assert question in " ".join(one.text for one in questions_about(text))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("priority", "123"),
        ("τηλ", ["2101234567890"]),
        ("zip", ["98000"]),
        ("ημέρα", ["2027-01-05"]),
    ],
)
def test_columns_that_are_beside_the_point_raise_no_doubt(heading, cells):
    assert (
        instance_from(
            beside(heading, *cells, text=under(HEADINGS.replace("pickup", "floor")))
        ).warnings
        == ()
    )


def test_a_capacity_that_is_set_ends_its_question():
    assert "--capacity NUMBER" in questions_about(text := beside("capacity", "200"))[0].flags
    assert instance_from(text, capacity=200).capacity == 200


@pytest.mark.parametrize(
    ("name", "headings", "warning"),
    [
        ("Vehicles", ["name", "payload"], "seems to hold a fleet"),
        ("Distances", ["a", "b"], "seems to be a road table"),
        ("More", ["lat", "lon", "delivery"], "more about the stops"),
    ],
)
def test_a_sheet_that_matters_and_was_not_read_is_asked_about(name, headings, warning):
    book, output = openpyxl.load_workbook(STOP_LISTS / "workbook.xlsx"), io.BytesIO()
    sheet = book.create_sheet(name)
    for row in (headings, [1, 2, 3], [4, 5, 6]):
        sheet.append(row)
    book.save(output)
    assert warning in questions_about(output.getvalue())[0].text


@pytest.mark.parametrize(
    ("heading", "cells", "constraint"),
    [
        ("release_time", ["0", "09:00"], "release times"),
        ("Prize", ["5", "7"], "prizes"),
        ("pickup_lat", ["43.71", "43.72"], "paired shipments"),
        ("vehicle capacity", ["100", "200"], "a mixed fleet"),
    ],
)
def test_a_column_of_another_problem_is_refused_until_it_is_left_out(
    heading, cells, constraint, tmp_path
):
    (path := tmp_path / "day.csv").write_text(beside(heading, *cells), "utf-8")
    refusal = hheda("check", path)
    assert refusal.exit_code == 1 and constraint in refusal.stderr and "--ignore" in refusal.stderr
    assert hheda("check", path, "--ignore", heading).stdout == CLEAN


@pytest.mark.parametrize(
    ("text", "constraint"),
    [
        ("x,y,demand\n0,0,0\n1,1,5\n2,2,-5\n3,3,7\n4,4,-7", "paired shipments"),
        (
            "id,order,type,x,y,qty\nD,,depot,0,0,\n1,A,pickup,1,1,5\n2,A,delivery,2,2,5\n"
            "3,B,pickup,3,3,7\n4,B,delivery,4,4,7",
            "paired shipments",
        ),
        ("type,x,y,qty\ndepot,0,0,\nlinehaul,1,1,5\nbackhaul,2,2,5", "backhauls"),
        (
            "2 4 2 1\n0 80\n1 37 52 0 7 1 1 1\n2 49 49 0 30 1 1 1\n3 20 20 0 0 0 0",
            "Cordeau's layout",
        ),
    ],
    ids=range(4),
)
def test_rows_of_another_problem_are_refused(text, constraint):
    with pytest.raises(InputError, match=constraint):
        instance_from(text)


@pytest.mark.parametrize(
    ("rows", "depot"),
    [
        ("A,Home Depot,5\nB,Склад,0", "B"),
        ("A,Mill,0\nB,Warehouse,5", "A"),
        ("A,Mill,5\nB,Acme warehouse Leeds,", "B"),
        ("7,Mill,5\n0,Yard,0", "0"),
    ],
)
def test_the_depot_by_its_name(rows, depot):
    day = instance_from("id,name,delivery,x,y\n" + rows.replace("\n", ",1,1\n") + ",2,2")
    assert day.ids[0] == depot and instance_from(write_stop_list(day)) == day


def test_loads_are_converted_within_a_kind():
    day = instance_from("x,y,delivery (lb),pickup (kg)\n0,0,,\n1,1,100,0.2 t")
    assert (day.delivery[1], day.pickup[1], day.load_unit) == (45.359237, 200, "kg")
    with pytest.raises(InputError, match="one unit"):
        instance_from("x,y,delivery\n0,0,\n1,1,2 t\n2,2,5 kg\n3,3,7")


def test_an_empty_or_repeating_column_gives_way():
    day = instance_from(
        "Customer ID,Order No,x,y,Quantity,Weight\nC0,D,0,0,,\nC1,A,1,1,,4\nC1,B,1,1,,5"
    )
    assert (day.ids, day.delivery.tolist()) == (("D", "A", "B"), [0, 4, 5])


def test_like_faults_are_grouped_and_know_their_cells():
    text = "x,y,delivery\n0,0,0\n" + "1,1,lots\n1,1,n.a.\n" * 6 + "1,1,?\n1,one,1"
    faults = DayFiles(read_source(text.encode(), "day")).reading.faults
    assert [(fault.line, fault.column) for fault in faults[-2:]] == [(15, 2), (16, 1)]
    many, single = grouped(faults)
    assert many.startswith("13 rows have the same fault, on lines 3, 4,") and "'lots'" in many
    assert single.startswith("Line 16, column 'y'")


def test_other_columns_are_kept_but_not_printed():
    day = instance_from(beside("phone,notes", "0171 5,", '0172 6,"=ring, twice"'))
    assert write_stop_list(day) == CLEAN and day == instance_from(CLEAN)
    assert day.other_columns[1] == ("notes", ("", "=ring, twice") * 3 + ("",))
    assert instance_from(write_stop_list(day, whole=True)).other_columns == day.other_columns
    assert DayFiles(day).reading.instance.other_columns == day.other_columns
