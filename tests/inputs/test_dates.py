import datetime as dt

import openpyxl
import pytest

from hheda_core import InputError, Options, load_run, read_instance, save_run, solve
from hheda_core.limits import MAX_DAYS
from tests.support import hheda

HEAD = "id,name,lat,lon,delivery,opens,closes"
DEPOT = "D,Depot,51.38,12.38,0,07:00,17:00"
ORDERS = {
    5: ["A,Bakery,51.33,12.37,10,08:00,09:00", "B,Café,51.34,12.40,20,10:00,12:00"],
    6: ["A,Bakery,51.33,12.37,15,08:30,09:30", "C,Florist,51.36,12.33,5,13:00,15:00"],
    7: ["B,Café,51.34,12.40,25,10:00,12:00", "A,Bakery,51.33,12.37,9,08:00,09:00"],
}
ROWS = [(dt.date(2027, 1, day), row) for day, rows in ORDERS.items() for row in rows]


@pytest.fixture
def file(tmp_path):
    def write(lines, name="week.csv"):
        (tmp_path / name).write_text("\n".join(lines), "utf-8")
        return tmp_path / name

    return write


def in_a_column(form, heading="date"):
    return [f"{HEAD},{heading}", f"{DEPOT},", *(f"{row},{day:{form}}" for day, row in ROWS)]


def stamped(day, row):
    *rest, opens, closes = row.split(",")
    return ",".join([*rest, f"{day} {opens}", f"{day}T{closes}"])


FORMS = {
    "iso": in_a_column("%Y-%m-%d"),
    "day first": in_a_column("%d/%m/%Y", "Delivery date"),
    "month first": in_a_column("%m/%d/%y", "Ship Date"),
    "german": in_a_column("%d.%m.%Y", "Lieferdatum"),
    "words": in_a_column("%a %d %b %Y", "Day"),
    "compact": in_a_column("%Y%m%d"),
    "chinese": in_a_column("%Y年%m月%d日", "配送日期"),
    "serials": [f"{HEAD},date", f"{DEPOT},", *(f"{row},{46387 + d.day}" for d, row in ROWS)],
    "any order": [f"{HEAD},date", f"{DEPOT},", *(f"{r},{d}" for d, r in ROWS[::2] + ROWS[1::2])],
    "depot dated once": [f"{HEAD},date", f"{DEPOT},2027-01-05", *(f"{r},{d}" for d, r in ROWS)],
    "depot each day": [
        f"{HEAD},date",
        *(f"{row},2027-01-0{day}" for day, rows in ORDERS.items() for row in (DEPOT, *rows)),
    ],
    "typed once": [
        *(f"{HEAD},date", f"{DEPOT},"),
        *(f"{row},{day if at % 2 == 0 else ''}" for at, (day, row) in enumerate(ROWS)),
    ],
    "a total": [*in_a_column("%Y-%m-%d"), "Total,,359.4,86.6,84,,,"],
    "stamps": [HEAD, DEPOT, *(stamped(*pair) for pair in ROWS)],
    "stamps, depot too": [HEAD, stamped("2027-01-05", DEPOT), *(stamped(*p) for p in ROWS)],
    "depot all week": [
        *(HEAD, "D,Depot,51.38,12.38,0,2027-01-05 07:00,2027-01-07 17:00"),
        *(stamped(*pair) for pair in ROWS),
    ],
}


@pytest.mark.parametrize("form", FORMS)
def test_each_day_reads_as_its_own_clean_list(file, form):
    week = file(FORMS[form])
    answers = {"dates": "month-first" if form == "month first" else "day-first"}
    for day, rows in ORDERS.items():
        read = read_instance(week, date=f"2027-01-0{day}", answers=answers)
        assert read == read_instance(file([HEAD, DEPOT, *rows], "day.csv"))
        assert (read.date, read.warnings) == (f"2027-01-0{day}", ())
    with pytest.raises(InputError, match="2027-01-05, 2027-01-06, 2027-01-07"):
        read_instance(week, answers=answers)


def test_a_workbook_with_real_dates(file, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Date", *HEAD.split(",")], [None, *DEPOT.split(",")]):
        book.active.append(row)
    for day, row in ROWS:
        book.active.append([day, *row.split(",")])
    book.save(tmp_path / "week.xlsx")
    read = read_instance(tmp_path / "week.xlsx", date=dt.date(2027, 1, 6))
    assert read == read_instance(file([HEAD, DEPOT, *ORDERS[6]]))


@pytest.mark.parametrize("depot", ["22:00,06:00", ","])
@pytest.mark.parametrize("nights", [1, 3])
def test_a_night_shift_stays_one_day(file, depot, nights):
    lines = [HEAD, f"D,Depot,51.38,12.38,0,{depot}"]
    for day in range(5, 5 + nights):
        lines.append(f"A,Late,51.33,12.37,1,2027-01-0{day} 22:30,2027-01-0{day} 23:30")
        lines.append(f"B,Early,51.34,12.4,1,2027-01-0{day + 1} 02:00,2027-01-0{day + 1} 03:00")
    night = read_instance(file(lines), date=f"2027-01-0{4 + nights}" if nights > 1 else None)
    assert night.opens[1:].tolist() == [22.5 * 60, 26 * 60]
    assert night.date == f"2027-01-0{4 + nights}"


@pytest.mark.parametrize("by_the_calendar", [False, True])
def test_nights_with_a_column_of_dates(file, by_the_calendar):
    lines = [f"{HEAD},date", "D,Depot,51.38,12.38,0,22:00,06:00,"]
    for day in (5, 6):
        lines.append(f"A,Late,51.33,12.37,{day},22:30,23:30,2027-01-0{day}")
        lines.append(f"B,Early,51.34,12.4,{day},02:00,03:00,2027-01-0{day + by_the_calendar}")
    night = read_instance(file(lines), date="2027-01-06")
    assert (night.delivery[1:].tolist(), night.opens[2]) == ([6, 6], 26 * 60)


@pytest.mark.parametrize(
    ("row", "said"),
    [("E,Extra,51.3,12.3,1,,,", "no date on line 9"), ("E,Extra,51.3,12.3,1,,,soon", "Line 9")],
)
def test_a_row_without_a_date_is_not_lost(file, row, said):
    result = hheda("check", file([*FORMS["iso"], row]), "--date", "2027-01-06")
    assert said in result.output and result.exit_code == 1


@pytest.mark.parametrize(("heading", "form"), [("round", "%A"), ("date", "%a"), ("Day", "%d")])
def test_days_without_dates_are_asked_about(file, heading, form):
    week = file([f"{HEAD},{heading}", f"{DEPOT},", *(f"{row},{day:{form}}" for day, row in ROWS)])
    with pytest.raises(InputError, match=r"^The column .* names several days.*--answer day=.*$"):
        read_instance(week)
    picked = read_instance(week, answers={"day": f"{dt.date(2027, 1, 6):{form}}"})
    assert picked == read_instance(file([HEAD, DEPOT, *ORDERS[6]], "day.csv"))


def test_a_date_that_reads_two_ways_is_not_guessed(file):
    day = file([f"{HEAD},date", f"{DEPOT},", *(f"{row},05/01/2027" for row in ORDERS[5])])
    with pytest.raises(InputError, match="5 January 2027 or Saturday 1 May"):
        read_instance(day)
    assert read_instance(day, answers={"dates": "month-first"}).date == "2027-05-01"


def test_the_commands_name_the_dates(file):
    week = file(FORMS["iso"])
    for flags in ([], ["--date", "2027-01-09"], ["--date", "6 Jan"]):
        result = hheda("solve", week, *flags)
        assert result.exit_code == 1 and "2027-01-05, 2027-01-06, 2027-01-07" in result.output
    solved = hheda("solve", week, "--date", "2027-01-06", "--generations", 1)
    assert "Wed 6 Jan 2027: 2 stops" in solved.output


def test_too_many_days(file):
    days = (dt.date(2027, 1, 1) + dt.timedelta(n) for n in range(MAX_DAYS + 1))
    with pytest.raises(InputError, match=f"the limit is {MAX_DAYS}"):
        read_instance(file([f"{HEAD},date", f"{DEPOT},", *(f"{ORDERS[5][0]},{d}" for d in days)]))


def test_a_run_keeps_its_date(file, tmp_path):
    day = read_instance(file(FORMS["iso"]), date="2027-01-07")
    save_run(solve(day, Options(generations=1)), tmp_path / "run.json")
    assert load_run(tmp_path / "run.json").instance.date == "2027-01-07"
