import io
import unicodedata
import zipfile

import openpyxl
import pytest

from hheda_core import InputError, read_instance
from hheda_core.inputs.stops.sheet_edits import TEMPLATE
from hheda_core.inputs.stops.writing import write_stop_list
from tests.support import MARKUP_NAMES, STOP_LISTS, answered, questions_about, scrap_from

CLEAN = (STOP_LISTS / "clean.csv").read_text("utf-8")
PLACES = "lat,lon\n43.7,7.41\n43.71,7.42\n43.72,7.43"


def read(data, **columns):
    return scrap_from(data, columns)


def with_columns(**columns):
    """A depot and two stops, with more columns."""
    rows = zip(
        PLACES.replace(",", ";").split("\n"),
        *([name, *cells] for name, cells in columns.items()),
        strict=True,
    )
    return read("\n".join(map(";".join, rows)))


def workbook(rows, merged=()):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    "name",
    [
        "clean.csv",
        "semicolons.csv",
        "timestamps.csv",
        "am_pm.tsv",
        "seconds.csv",
        "workbook.xlsx",
    ],
)
def test_every_kind_reads_as_the_clean_list(name):
    assert write_stop_list(read_instance(STOP_LISTS / name)) == CLEAN


def test_a_bare_pair_reads_once_its_order_is_said():
    day = answered((STOP_LISTS / "one_cell.csv").read_bytes(), "The latitude")
    assert write_stop_list(day) == CLEAN


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r").encode("cp1252"),
        unicodedata.normalize("NFD", CLEAN),
        f"sep=,\n{CLEAN},,,\nTotal,,,,108.4,132.5,,,65\n",
        f"```csv\n{CLEAN}```\n",
        "Exported,2027-01-05\nBy,dispatch\n\n" + CLEAN,
        CLEAN.replace("service_minutes\n", "service\n,,deg,deg,,,hh:mm,hh:mm,min\n"),
        CLEAN.replace("\n12,", "\n12.0,").replace("12.9", "１２.９").replace(",40,", ",4E+01,"),
        CLEAN.replace("id,name,lat,lon", "Kundennr.,Kunde,Breitengrad,Längengrad").replace(
            "opens,closes", "von,bis"
        ),
        CLEAN.replace("opens,closes,service_minutes", "twStart,twEnd,stopDuration"),
        CLEAN.replace("minutes\n", "minutes,remarks\n") + ",,,,,,,,,checked\n",
    ],
    ids=range(11),
)
def test_other_ways_of_saving(data):
    assert write_stop_list(read(data)) == CLEAN


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Пекарня у моста", "cp1251"),
        ("昆明市春城路的花店", "gbk"),
        ("서울 꽃집 강남점", "cp949"),
        ("Piekarnia Biała", "cp1250"),
        ("Şişli Fırını", "cp1254"),
        ("東京商店 ①", "cp932"),
        ("ร้านค้า สวัสดีครับ", "cp874"),
        *(
            (name, "cp1252")
            for name in ("Crêperie du Marché", "£5 a m³", "Peña", "Åsa Øl", "Dépôt")
        ),
    ],
)
def test_older_encodings(name, encoding):
    instance = read(CLEAN.replace("Café du Port", name).encode(encoding))
    assert instance.names[1] == name
    assert "name another encoding" in instance.notes[0]


def test_grouped_thousands_follow_the_files_decimal_mark():
    day = read(
        'lat,lon,opens,service_seconds\n43.7,7.4,"28,800",0\n43.7,7.5,"32,400","1,200"\n43.8,7.4,"30,600",60'
    )
    assert (day.opens.tolist(), day.service.tolist()) == ([480, 540, 510], [0, 20, 1])
    assert read("x;y\n0;0,5\n1.250;1,125").coordinates[1].tolist() == [1250, 1.125]
    assert read("x;y\n0;0\n1.250;1.125").coordinates[1].tolist() == [1.25, 1.125]
    with pytest.raises(InputError, match=r"Is '1,250', in the column 'x', 1250 or 1\.25"):
        read("x;y\n0;0\n1,250;7")


def test_a_heading_that_names_the_hemisphere():
    day = read(PLACES.replace("lat,lon", "Latitude (N/S),Longitude (W)"))
    assert day.coordinates[0].tolist() == [-7.41, 43.7]


def test_hidden_rows_are_asked_about():
    book, output = openpyxl.load_workbook(STOP_LISTS / "workbook.xlsx"), io.BytesIO()
    book.worksheets[1].row_dimensions[6].hidden = True
    book.save(output)
    assert "hidden in the workbook: 6." in questions_about(output.getvalue())[0].text
    assert write_stop_list(scrap_from(output.getvalue(), answers={"hidden_rows": "ok"})) == CLEAN
    assert scrap_from(output.getvalue(), answers={"hidden_rows": "skip"}).size == 5


def test_columns_set_apart_by_spaces():
    instance = read("id  name       x    y\n0   Depot      0    0\n1   Old Mill   3,5  4\n")
    assert (instance.names[1], instance.coordinates[1].tolist()) == ("Old Mill", [3.5, 4])


def test_a_night_shift_counts_past_midnight_and_reads_back():
    night = read_instance(STOP_LISTS / "night.csv")
    assert (night.opens / 60).tolist() == [22, 22.5, 23.5, 27]
    assert (night.closes / 60).tolist() == [30, 23.5, 25, 28.5]
    assert read(write_stop_list(night)) == night


def test_names_that_look_like_markup_read_back_as_typed():
    instance = read_instance(STOP_LISTS / "markup.csv")
    assert ",'=1+1," in write_stop_list(instance)
    assert list(read(write_stop_list(instance)).names[1:]) == MARKUP_NAMES


@pytest.mark.parametrize(
    ("opens", "closes"),
    [
        (["8", "9", "13.5"], ["18", "11", "15"]),
        (["8.00", "9.00", "13.30"], ["18.00", "11.00", "15.00"]),
        (["0800", "0900", "1330"], ["1800", "1100", "1500"]),
        (["480", "540", "810"], ["1080", "660", "900"]),
        (["8h", "9h00", "13h30"], ["18 Uhr", "11 a.m.", "3 PM"]),
        (["0.333333", "0.375", "0.5625"], ["0.75", "0.458333", "0.625"]),
        (["46392.333333", "46392.375", "46392.5625"], ["46392.75", "46392.458333", "46392.625"]),
        (
            ["5/1/2027 8:00", "5/1/2027 9:00", "5/1/2027 1:30 PM"],
            ["5/1/2027 18:00", "11:00", "15:00"],
        ),
        (["2027-01-05T08:00+01:00", "2027-01-05T08:00Z", "13:30"], ["18:00", "11:00", "15:00"]),
    ],
)
def test_ways_of_writing_times(opens, closes):
    instance = with_columns(opens=opens, closes=closes)
    assert (instance.opens.tolist(), instance.closes.tolist()) == (
        [480, 540, 810],
        [1080, 660, 900],
    )


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("9-11", (540, 660)),
        ("1-3 pm", (780, 900)),
        ("9 to 3pm", (540, 900)),
        ("before 12:00", (480, 720)),
        ("13:00 – ", (780, 1080)),
        ("anytime", (480, 1080)),
    ],
)
def test_a_window_in_one_cell(cell, expected):
    instance = with_columns(window=["08:00-18:00", cell, ""])
    assert (instance.opens[1], instance.closes[1]) == expected


@pytest.mark.parametrize(
    ("cell", "minutes"), [("1h30", 90), ("90 s", 1.5), ("PT10M", 10), ("0:10", 10), ("7,5", 7.5)]
)
def test_service_times(cell, minutes):
    assert with_columns(service=["", cell, "5"]).service[1] == minutes


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,250", "2.5"], [1250, 2.5]),
        (["1.250", "2,5"], [1250, 2.5]),
        (["1 250,5", "3 kg"], [1250.5, 3]),
        (["1.250", "3"], [1.25, 3]),
        (["0,125", "1,250"], [0.125, 1.25]),
    ],
)
def test_grouped_digits_follow_the_files_other_numbers(cells, expected):
    assert with_columns(delivery=["", *cells]).delivery[1:].tolist() == expected


def test_a_type_column_turns_amounts_into_pickups():
    instance = with_columns(type=["delivery", "pickup", "depot"], quantity=["4", "7", ""])
    assert (instance.delivery.tolist(), instance.pickup.tolist()) == ([0, 4, 0], [0, 0, 7])


def test_headings_in_any_language_can_be_named():
    text = "κωδ,πλάτος,μήκος,χρόνος\nA,43.7,7.41,0\nB,43°42'36\"N,7.42,90\n"
    instance = read(text, id="κωδ", lat="πλάτος", lon="μήκος", service_seconds="χρόνος")
    assert (instance.ids, instance.service[1]) == (("A", "B"), 1.5)
    assert instance.coordinates[1].tolist() == pytest.approx([7.42, 43.71])


def test_every_assumption_is_noted():
    notes = " ".join(
        with_columns(opens=["0", "30000", "0"], closes=["70000"] * 3, colour=["", "red", ""]).notes
    )
    for assumption in (
        "no pickup column",
        "The depot is",
        "seconds after midnight",
        "'colour' was not used",
    ):
        assert assumption in notes


def test_must_be_on_time_is_printed_only_when_used():
    assert "must" not in write_stop_list(with_columns(must_be_on_time=["", "no", ""]))
    assert (
        write_stop_list(with_columns(must_be_on_time=["", "Yes", "FALSE"]))
        .splitlines()[2]
        .endswith(",yes")
    )


def test_the_template_reads():
    assert write_stop_list(read(TEMPLATE)) == TEMPLATE


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("addresses_only", ["latitude and one longitude", "'address'"]),
        ("backwards_window", ["Line 5", "before it opens", "no night shift"]),
        ("repeated_id", ["'13' is on lines 5 and 8"]),
        (
            "three_bad_cells",
            [
                "Line 3, column 'delivery': 'a lot'",
                "Line 5, column 'lat'",
                "Line 8, column 'closes': '17:75'",
            ],
        ),
        ("swapped_coordinates", ["102.7123 is no latitude", "look swapped"]),
    ],
)
def test_refused_files_name_every_fault(name, parts):
    with pytest.raises(InputError) as refusal:
        read_instance(STOP_LISTS / "refused" / f"{name}.csv")
    assert all(part in str(refusal.value) for part in parts)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        (CLEAN[:-14], "Line 8.*cut short"),
        (
            CLEAN.replace('"Bakery, rear door"', "Bakery, rear door"),
            "Line 4.*past the last heading",
        ),
        (CLEAN.replace('door"', "door"), "Line 4.*never closed"),
        (CLEAN.replace("12.9", "-3"), "Line 3.*negative"),
        ("x,y,delivery\n0,0,\n1,1,5 kg\n2,2,3 pallets", "one unit"),
        ("D,Depot,0,0\n1,Mill,3,4", "Which columns hold them"),
        ("x;y;delivery\n0;0.5;0\n1;1;1,250", "1250 or 1.25"),
        ("lat,lon,opens,closes\n1,1,600,1200\n1,2,900,1200", "20:00 .minutes. or 12:00"),
        ("x,y\n" + "1,1\n" * 5002, "limit is 5,000"),
        ("x,y\n" + "1,1\n" * 500_000, "500,000 rows, and the limit is 50,000"),
        (workbook([["x", "y", "delivery"], [0, 0, 0], [1, 1, "=2+2"]]), "Line 3.*'=2\\+2'"),
        (workbook([["x", "y"], [0, 0], [1, 1]])[:-40], "damaged or cut short"),
    ],
    ids=range(13),
)
def test_bad_files_get_a_cause(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_a_workbook_that_unpacks_to_a_huge_one_is_refused():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2**25)
    with pytest.raises(InputError, match="Unpacked, the workbook is 32 MB"):
        read(output.getvalue())


@pytest.mark.parametrize(
    "headings",
    [
        "External ID,Recipient Name,Delivery Latitude,Delivery Longitude,Package count,Empties,"
        "completeAfter,completeBefore,Minutes at stop",
        "id,name,lat,lon,DeliveryQuantity_1,PickupQuantities,TimeWindowStart1,TimeWindowEnd1,service",
        "id,name,lat,lon,Load 1,Demand Pickup,Delivery From,Latest Delivery Time,service",
        "id,name,lat,lon,Total Weight,pickup,Zeitfenster von,Heure de fin,service",
        "id,name,lat,lon,Load,,Time window,,service\n,,,,delivery,pickup,from,to,",
        "id,name,Position,,Load,,Time window,,service\n,,lat,lon,delivery,pickup,from,to,",
    ],
)
def test_headings_of_other_tools(headings):
    assert write_stop_list(read(headings + CLEAN[CLEAN.index("\n") :])) == CLEAN


def test_a_merged_window_holds_for_each_row_and_a_merged_load_counts_once():
    rows = [["x", "y", "window", "delivery"], [0, 0, "8:00-18:00"], [1, 1, "9:00-11:00", 4], [2, 2]]
    day = read(workbook(rows, merged=["C3:C4", "D3:D4"]))
    assert (day.closes.tolist(), day.delivery.tolist()) == ([1080, 660, 660], [0, 4, 0])


def test_an_empty_cell_among_aligned_columns_keeps_its_place():
    lines = [
        "id  x  y  delivery  pickup",
        "0   0  0  0         0",
        "1   3  4            7",
        "2   3  4  5         6",
    ]
    day = read("\n".join(lines))
    assert (day.delivery.tolist(), day.pickup.tolist()) == ([0, 0, 5], [0, 7, 6])


@pytest.mark.parametrize(
    "text",
    [
        'id;Coordinates (lon, lat)\n="007";7.41, 43.7\n1;7.42, 43.71',
        "id;Coordinates\n007;7.41E 43.7N\n1;43.71N 7.42E",
    ],
)
def test_a_pair_that_says_longitude_comes_first(text):
    day = read(text)
    assert (day.ids[0], day.coordinates.tolist()) == ("007", [[7.41, 43.7], [7.42, 43.71]])


def test_only_degrees_under_x_and_y_are_asked_about():
    assert "look like degrees" in questions_about("x,y\n7.41,43.7\n7.42,43.71")[0].text
    assert "look like degrees" in questions_about("x,y\n103.851,1.291\n103.902,1.352")[0].text
    assert read("x,y\n40,50\n41.5,50.5").warnings == ()


def test_a_yes_in_the_pickup_column_turns_the_amount_into_a_pickup():
    day = with_columns(Quantity=["", "4", "5"], Pickup=["", "TRUE", "FALSE"])
    assert (day.delivery.tolist(), day.pickup.tolist()) == ([0, 0, 5], [0, 4, 0])


def test_the_delivery_is_the_column_in_the_pickups_unit():
    columns = {"Qty": ["", "2", "3"], "Weight (kg)": ["", "90", "50"], "Pickup (kg)": ["", "7", ""]}
    assert with_columns(**columns).delivery.tolist() == [0, 90, 50]


@pytest.mark.parametrize(
    ("opens", "closes", "expected"),
    [
        (["080000", "093000", ""], ["170000", "110000", ""], (570, 660)),
        (["0800h", "0930 hrs", "n/a"], ["1700h", "1100 hrs", "n/a"], (570, 660)),
        (["0", "1799139600", ""], ["1799172000", "1799146800", ""], (540, 660)),
        (["8:00", "0:00", ""], ["17:00", "0:00", ""], (480, 1020)),
        (["22:00", "2027-01-06 01:00", ""], ["06:00", "2027-01-06 02:00", ""], (1500, 1560)),
        (
            ["22:00", "2027-01-05 23:00", ""],
            ["06:00", "2027-01-06 02:00", ""],
            (1380, 1560),
        ),
    ],
)
def test_windows_as_other_systems_export_them(opens, closes, expected):
    day = with_columns(opens=opens, closes=closes)
    assert (day.opens[1], day.closes[1]) == expected


def test_service_in_minutes_and_seconds():
    assert with_columns(**{"service (mm:ss)": ["", "04:30", "1:00"]}).service[1] == 4.5
    assert with_columns(**{"service (hh:mm:ss)": ["", "0:10", ""]}).service[1] == 10
    with pytest.raises(InputError, match=r"Line 3.*'4:30' could be hours or minutes"):
        with_columns(service_minutes=["", "4:30", ""])
