"""Rush hours as people type them."""

import io
from datetime import time

import openpyxl
import pytest

from hheda_core import InputError
from hheda_core.inputs.notes import Caution
from hheda_core.inputs.traffic import TrafficTable, periods_for, read_traffic_table
from tests.support import make_instance

DAY = make_instance([(0, 0), (1, 0)], opens=360, closes=1140, clock=True)
PEAKS = ((420, 540, 1.5), (930, 1080, 1.25))


def read(text, day=DAY):
    return periods_for(read_traffic_table(text if isinstance(text, bytes) else text.encode()), day)


@pytest.mark.parametrize(
    "text",
    [
        "from,until,factor\n07:00,09:00,1.5\n15:30,18:00,1.25",
        "\ufeffVon;Bis;Faktor\r\n7:00;9:00;1,5\r\n15:30;18:00;1,25\r\n\r\n",
        "Rush hours\n\nStart\tEnd\tSlowdown\tWhy\n3:30 pm\t6 pm\t125%\tschools\n7 am\t9 am\t+50%\t",
        "period,factor\n7-9,x1.5\n09:00-15:30,1\n15:30 to 18:00,1.25×",
        "07:00,09:00,1.5\n15:30,18:00,1.25",
        "factor,from,to\n1.5,420,540\n1.25,930,1080",
        "from,until,factor\n7,9,1.5\n15.5,18,1.25",
    ],
)
def test_each_spelling_reads_the_same(text):
    assert read(text)[0] == PEAKS


def test_a_workbook_with_times_on_a_later_sheet():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["id", "lat", "lon"])
    sheet = book.create_sheet("Traffic")
    for row in (
        ["From", "Until", "Factor"],
        [time(7), time(9), 1.5],
        [time(15, 30), time(18), 1.25],
    ):
        sheet.append(row)
    book.save(data)
    assert read(data.getvalue())[0] == PEAKS


def test_a_day_gives_its_table_back():
    day = make_instance([(0, 0), (1, 0)], clock=True, traffic=[(420.5, 1500, 1.125)])
    assert read(TrafficTable.of(day).csv(), day)[0] == day.traffic


def test_a_night_shift_meets_the_next_morning():
    night = make_instance([(0, 0), (1, 0)], opens=1320, closes=1920, clock=True)
    assert read("from,until,factor\n23:00,01:00,0.8\n06:00,08:00,2", night)[0] == (
        (1380, 1500, 0.8),
        (1800, 1920, 2),
    )


def test_rush_hours_outside_the_day_get_a_warning():
    (note,) = read("from,until,factor\n20:00,21:00,2")[1]
    assert note.kind == Caution.TRAFFIC_UNUSED and "06:00" in note.text


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("07:00,09:00,1.5\n08:30,10:00,2", "line 3: it overlaps line 2 from 08:30"),
        ("11:00,1:00,1.5", "line 2: .* Add pm"),
        ("07:00,09:00,50%", r"line 2, .* two ways\. Type 1\.5"),
        ("07:00,09:00,0", "line 2, .* out of range"),
        ("07:00,09:00,slow", "line 2, column 'factor': 'slow' is no factor"),
        ("07:00,,1.5", "line 2, column 'until': it is empty"),
        ("07:00,09:00,1,5", "line 2: '5' stands past the last heading"),
        ("07:00,09:00,1.5\n" * 101, "101 rows, and the limit is 100"),
        ("", "no periods"),
    ],
)
def test_a_fault_is_named_with_its_line(rows, message):
    with pytest.raises(InputError, match=message):
        read(f"from,until,factor\n{rows}")


@pytest.mark.parametrize("heading", ["speed factor", "Speed"])
def test_a_factor_of_speed_is_not_taken_for_one_of_time(heading):
    with pytest.raises(InputError, match="no factor of driving time"):
        read(f"from,until,{heading}\n07:00,09:00,0.5")
