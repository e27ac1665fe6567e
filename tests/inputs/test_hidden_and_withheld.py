"""What a workbook hides or only shows by a format, and what a user says to leave out."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

from hheda_core import InputError, evaluate, export_plan, read_instance, save_run
from hheda_core.inputs.address_book import read_customers
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.fleet.reading import with_fleet
from hheda_core.inputs.fleet.table import read_fleet_table
from hheda_core.inputs.plans import read_duties
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.said import Said
from hheda_core.inputs.stops.as_read import as_read_of, mapping_of
from hheda_core.inputs.tables.grid import read_grids
from hheda_core.inputs.traffic import read_traffic_table
from tests.support import answered, hheda, instance_from, questions_about

ROWS = [
    ["id", "name", "lat", "lon", "delivery", "margin", "phone"],
    ["D", "Depot", 51.389, 12.381, 0, "", ""],
    ["1", "Bakery", 51.335, 12.37, 50, "secret 1", "0341 111"],
    ["2", "Canteen", 51.341, 12.402, 90, "secret 2", "0341 222"],
]
HIDDEN = (None, None, {"hidden": True})


def workbook(rows=ROWS, columns="", how=HIDDEN, hidden_row=None):
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        if columns:
            sheet.set_column(columns, *how)
        if hidden_row:
            sheet.set_row(hidden_row, *how)
    return output.getvalue()


def all_that_leaves(instance, folder):
    run, texts = evaluate(instance, [[1, 2]]), []
    save_run(run, folder / "run.json")
    for name in ("plan.html", "plan.csv", "plan.geojson", "plan.xlsx"):
        export_plan(run, run.plans[0], folder / name)
    for name in ("run.json", "plan.html", "plan.csv", "plan.geojson"):
        texts.append((folder / name).read_text("utf-8"))
    with zipfile.ZipFile(folder / "plan.xlsx") as book:
        return [*texts, *(book.read(name).decode() for name in book.namelist())]


@pytest.mark.parametrize("how", [HIDDEN, (0,), (0.01,), (9, None, {"level": 1, "hidden": True})])
def test_hidden_columns_are_neither_planned_with_nor_passed_on(how, tmp_path):
    day = answered(workbook(columns="E:F", how=how), "Leave it out")
    assert not day.delivery.any() and [name for name, _ in day.other_columns] == ["phone"]
    texts = all_that_leaves(day, tmp_path)
    assert "secret" not in "".join(texts) and all("0341 111" in text for text in texts[:3])


def test_an_open_group_is_read():
    day = instance_from(workbook(columns="E:E", how=(9, None, {"level": 1, "collapsed": True})))
    assert day.delivery.tolist() == [0, 50, 90] and not day.warnings


def test_a_command_says_how_to_bring_one_in(tmp_path):
    (path := tmp_path / "day.xlsx").write_bytes(workbook(columns="C:E"))
    refusal = hheda("check", path).stderr
    assert "'lat' is hidden" in refusal and "--column lon=lon" in refusal
    flags = ["--column", "lat=lat", "--column", "lon=lon"]
    assert "--column delivery=delivery or" in hheda("check", path, *flags).stderr
    result = hheda("check", path, *flags, "--column", "delivery=delivery")
    assert "51.335,12.37,50," in result.stdout and "hidden" not in result.stderr


def test_a_page_brings_one_in_only_by_its_own_answer():
    day = answered(workbook(columns="E:F"), "Delivery")
    assert day.delivery.sum() == 140 and [name for name, _ in day.other_columns] == ["phone"]


def test_the_next_list_keeps_what_was_said_and_hides_what_it_hides():
    said = as_read_of(read_source(workbook(), "day", *Said.of(ignore=["margin"]).about("stops")))
    new = DayFiles(read_source(workbook(columns="E:E"), "day", None, [mapping_of(said)]))
    assert not new.outcome.delivery.any()
    assert len(new.questions) == len(new.outcome.other_columns) == 1


def test_a_column_that_was_passed_on_stays_at_home_once_it_is_hidden():
    confirmed = read_source(workbook(), "day").confirmed().mapping
    day = DayFiles(read_source(workbook(columns="F:F"), "day", None, [confirmed])).outcome
    assert [name for name, _ in day.other_columns] == ["phone"]


def test_an_ignored_column_stays_at_home_and_an_unused_one_survives_an_edit(tmp_path):
    (path := tmp_path / "day.xlsx").write_bytes(workbook())
    day = read_instance(path, ignore=["margin"])
    assert "secret" not in "".join(all_that_leaves(day, tmp_path))
    files = DayFiles(day)
    assert files.with_sheet(files.sheet).outcome.other_columns == (
        ("phone", ("", "0341 111", "0341 222")),
    )


def test_a_hidden_row_is_a_column_where_the_headings_run_down_the_side():
    (asked,) = questions_about(workbook(list(zip(*ROWS, strict=True)), hidden_row=4))
    assert "'delivery' is hidden" in asked.text


def test_the_other_tables_tell_of_theirs():
    fleet = read_fleet_table(workbook([["vehicle", "max_km", "count"], ["Van", 5, 2]], "B:B"))
    with pytest.raises(InputError, match="'max_km' is hidden"):
        with_fleet(instance_from(workbook()), fleet)
    with pytest.raises(InputError, match="'lat' is hidden"):
        read_customers(workbook(columns="C:D"))
    with pytest.raises(InputError, match="'factor' is hidden"):
        read_traffic_table(workbook([["from", "until", "factor"], ["7:00", "9:00", 2]], "C:C"))
    plan = workbook([["vehicle", "stop", "position"], ["A", 1, 2], ["A", 2, 1]], "C:C")
    with pytest.raises(InputError, match="'position' is hidden"):
        read_duties(plan, instance_from(workbook()))


def changed(change):
    book = openpyxl.load_workbook(io.BytesIO(workbook()))
    change(book)
    book.save(output := io.BytesIO())
    return output.getvalue()


def test_a_hidden_sheet_is_named():
    data = changed(lambda book: setattr(book.create_sheet("Old"), "sheet_state", "hidden"))
    assert any("Hidden sheets were not read: 'Old'" in note for note in instance_from(data).notes)


def test_a_number_that_is_a_code_reads_as_it_shows():
    cases = [
        (1310100, r"00000\-000", "01310-100"),
        (21310100, "00000-000", "21310-100"),
        (612345678, '0#" "##" "##" "##" "##', "06 12 34 56 78"),
        (612345678, r"0#\.##\.##\.##\.##", "06.12.34.56.78"),
        (4109, "00000", "04109"),
        (4109, '[$-407]"D-"00000;@', "D-04109"),
        (2134, r"[<=99999]00000;00000\-0000", "02134"),
        (21341234, r"[<=99999]00000;00000\-0000", "02134-1234"),
        (6175551234, r"[<=9999999]###\-####;\(###\)\ ###\-####", "(617) 555-1234"),
        (7700900123, '"0"General', "07700900123"),
        (7700900123, r"\0####\ ######", "07700 900123"),
        *((1200, amounts, "1200") for amounts in ("#,##0", r"#\ ##0", "0.00", '00 "kg"', '"€"0')),
        (12.5, "000", "12.5"),
    ]

    def fill(book):
        for at, (value, number_format, _) in enumerate(cases, 1):
            book.active.cell(9, at, value).number_format = number_format

    assert read_grids(changed(fill))[0].rows[-1].cells == [shown for *_, shown in cases]


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#NV", "#WERT!"])
def test_an_error_cell_is_no_id_or_name(error):
    for column, heading in ((1, "id"), (2, "name")):
        data = changed(lambda book, column=column: book.active.cell(3, column, error))
        with pytest.raises(InputError, match=f"Line 3, column '{heading}'.* a formula's error"):
            instance_from(data)
    with pytest.raises(InputError, match="a formula's error"):
        instance_from(f"name,x,y,needs\nD,0,0,\n#1 Bakery,1,1,{error}")
