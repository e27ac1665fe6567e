"""The screen that shows how a table is read, and the depot of a list that has no row for it."""

import io

import openpyxl
import pytest

from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.mapping import Depot
from hheda_core.inputs.stops.depot import choosing
from hheda_core.workspace import (
    address,
    answering,
    days,
    fields,
    first_list,
    remembering,
    reviewing,
    searching,
    set_up_edits,
    undoing,
)
from hheda_core.workspace.state import Part
from tests.uploading import press, say, take_fleet, take_list

STOPS = "\nDepot,51.3,12.3,0\nAnn,51.31,12.32,5\nBob,51.32,12.31,7"
PLAN = "".join(f"\n{1 + (stop - 1) // 10},{stop}" for stop in range(1, 81))
KINDS = {  # the template's headings, a firm's, rows, and what comes of them
    "stops": (
        "name,lat,lon,delivery",
        "ShipToName,GeoLat,GeoLng,WeightKg",
        STOPS,
        lambda state: days.instance_of(state).delivery.tolist() == [0, 5, 7],
    ),
    "fleet": (
        "vehicle,count,capacity",
        "VehicleType,truck_cnt,capacity_wt_kg",
        "\nVan,9,950",
        lambda state: [(v.count, v.capacity) for v in state.day.instance().fleet] == [(9, (950,))],
    ),
    "customers": (
        "name,lat,lon",
        "CustName,GeoLat,GeoLng",
        "\nAnn,51.31,12.32",
        lambda state: [one.name for one in days.book_of(state).customers] == ["Ann"],
    ),
    "traffic": (
        "from,until,factor",
        "StartTime,EndTime,DelayFactor",
        "\n07:00,09:00,1.5",
        lambda state: days.instance_of(state).traffic == ((420, 540, 1.5),),
    ),
    "plan": (
        "vehicle,stop",
        "RouteNo,StopId",
        PLAN,
        lambda state: state.shown.routes[1] == list(range(11, 21)),
    ),
}


def file(text, encoding="utf-8"):
    return NamedFile("table.csv", text.encode(encoding))


FIRMS = file(KINDS["stops"][1] + STOPS)
ORDERS = file("name,lat,lon,delivery\nAnn,51.31,12.32,5\nBob,51.32,12.31,7\nCid,51.33,12.3,2")


def review(user):
    return reviewing.review_of(user.state, user.state.reviewing)


def day_of(user):
    return days.instance_of(user.state)


def depot_of(user):
    return remembering.remembered(user.state).depot


@pytest.mark.parametrize("kind", KINDS)
def test_the_templates_headings_need_no_screen(user, kind):
    headings, _, rows, is_taken = KINDS[kind]
    assert user.does(reviewing.take_file, file(headings + rows), kind) == ""
    assert not user.state.reviewing and is_taken(user.state)


@pytest.mark.parametrize("kind", KINDS)
def test_new_headings_are_confirmed_once_by_each_user(user, arrive, new_backend, kind):
    _, headings, rows, is_taken = KINDS[kind]
    table, start = file(headings + rows), user.address()
    assert user.does(reviewing.take_file, table, kind) == ""
    assert user.state.reviewing and not is_taken(user.state)
    assert user.does(reviewing.confirm) == ""
    assert not user.state.reviewing and is_taken(user.state)
    later, guest = type(user)(new_backend(), start), arrive(start, "guest")
    for one in (later, guest):
        one.does(reviewing.take_file, table, kind)
    assert not later.state.reviewing and is_taken(later.state) and guest.state.reviewing


def test_a_question_blocks_the_confirmation_and_is_asked_once(arrive):
    user = arrive()
    table = file("name,lat,lon,delivery,w\nDepot,51.3,12.3,0,0\nAnn,51.31,12.32,5,3")
    user.does(reviewing.take_file, table)
    assert "Answer the questions" in user.does(reviewing.confirm)
    assert user.state.reviewing and user.state.day.files.sample
    assert remembering.mappings(user.state) == ()
    (question,) = answering.open_questions(user.state)
    for label in ("Pickup", "Leave it out"):  # the second click lands after the first has counted
        user.does(answering.answer, question.text, label)
    assert user.does(reviewing.confirm) == "" and day_of(user).pickup.tolist() == [0, 3]
    later = arrive()
    later.does(reviewing.take_file, table)
    assert day_of(later) == day_of(user)


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, page in (("Ann", book.active), ("Zoë", book.create_sheet("Second"))):
        page.append(["Name", "GeoLat", "GeoLng", *["WeightKg"] * (name == "Ann")])
        page.append(["Depot", 51.3, 12.3])
        page.append([name, 51.31, 12.32])
    book.save(data)
    return NamedFile("table.xlsx", data.getvalue())


@pytest.mark.parametrize(
    ("table", "answer", "name"),
    [
        (  # the same two bytes are é in UTF-8
            file("Name,GeoLat,GeoLng\nDepot,51.3,12.3\n茅,51.31,12.32", "gb18030"),
            {"encoding": "gb18030"},
            "茅",
        ),
        (
            file("Name,a,b,c,d;GeoLat;GeoLng\nDepot,1,2,3,4;51.3;12.3\nA,b,c,d,e;51.31;12.32"),
            {"separator": "semicolon"},
            "A,b,c,d,e",
        ),
        (workbook(), {"sheet": "Second"}, "Zoë"),
    ],
    ids=["encoding", "separator", "sheet"],
)
def test_how_the_file_is_opened_can_be_changed_and_is_remembered(arrive, table, answer, name):
    user, later = arrive(), arrive()
    user.does(reviewing.take_file, table)
    assert review(user).table.rows[-1].cells[0] != name
    assert user.does(say, **answer) == ""
    while asked := answering.open_questions(user.state):
        user.does(press, asked[0].answers[-1].label)
    assert user.does(reviewing.confirm) == ""
    later.does(reviewing.take_file, table)
    assert not later.state.reviewing
    for one in (user, later):
        assert one.state.day.files.sheet.rows[-1].cells[:2] == [name, "51.31"]


def test_the_screen_outlasts_a_refresh_with_what_was_said_and_is_its_owners(arrive):
    user = arrive()
    user.does(reviewing.take_file, FIRMS)
    user.does(say, {"WeightKg": "pickup"})
    assert not arrive(user.address(), "guest").state.reviewing
    user = user.refreshed()
    assert user.does(reviewing.confirm) == "" and day_of(user).pickup.tolist() == [0, 5, 7]


def test_back_leaves_the_screen_and_forward_returns_to_it(user):
    before, start = user.state, user.address()
    user.does(reviewing.take_file, FIRMS)
    screen = user.address()
    assert user.state.step > before.step
    user.does(address.go_back, start)
    assert not user.state.reviewing and user.state.shown == before.shown
    user.does(address.go_back, screen)
    assert user.does(reviewing.confirm) == "" and day_of(user).size == 2


def test_cancel_changes_and_remembers_nothing(user):
    before = user.state
    user.does(reviewing.take_file, FIRMS)
    user.does(say, {"WeightKg": "pickup"})
    screen = user.address()
    user.does(reviewing.cancel)
    user.does(address.go_back, screen)
    assert not user.state.reviewing and remembering.mappings(user.state) == ()
    assert user.state.day is before.day and user.state.shown == before.shown


def test_a_double_confirm_takes_the_list_once(arrive):
    user = arrive()
    user.does(reviewing.take_file, FIRMS)
    assert user.does(reviewing.confirm) == user.does(reviewing.confirm) == ""
    assert len(user.state.backend.days.list("")[0]) == len(remembering.mappings(user.state)) == 1


def test_a_reading_of_similar_headings_is_never_taken_unseen_for_the_templates(arrive):
    user = arrive()
    user.does(take_list, file(KINDS["stops"][0] + ",Gate" + STOPS))
    user.does(reviewing.take_file, file(KINDS["stops"][0] + STOPS))
    assert not user.state.reviewing
    user.does(say, {"delivery": "pickup"})
    user.does(reviewing.take_file, file(KINDS["stops"][0] + ",address" + STOPS))
    assert "pickup" in review(user).table.columns and not review(user).questions


def types(user):
    user.does(answering.type_depot, "51.3, 12.29")
    return user.does(answering.confirm_depot) + user.does(answering.confirm_depot)


def clicks(user):
    user.does(answering.point_at_depot, (12.29, 51.3))
    return user.does(answering.confirm_depot)


def chooses(user):
    return user.does(answering.tell, "stops", choosing(user.state.day.files.sheet, 2).mapping)


@pytest.mark.parametrize(
    ("places", "point", "size"),
    [(types, (12.29, 51.3), 3), (clicks, (12.29, 51.3), 3), (chooses, (12.3, 51.33), 2)],
)
def test_the_depot_is_placed_once(arrive, new_backend, places, point, size):
    user = arrive()
    user.does(reviewing.take_file, ORDERS)
    assert answering.lacks_depot(user.state) and places(user) == ""
    day = day_of(user.refreshed(new_backend()))
    assert (tuple(day.coordinates[0]), day.size, depot_of(user).point) == (point, size, point)
    later = arrive()
    later.does(reviewing.take_file, file("name,lat,lon,delivery\nDee,51.34,12.33,4"))
    assert tuple(day_of(later).coordinates[0]) == point and day_of(later).size == 1


@pytest.mark.parametrize("typed", ["", "the yard", "151, 12"])
def test_a_depot_without_a_place_is_refused(arrive, typed):
    user = arrive()
    user.does(reviewing.take_file, ORDERS)
    user.does(answering.type_depot, typed)
    assert "Click the depot on the map" in user.does(answering.confirm_depot)
    assert answering.lacks_depot(user.state)


def test_the_stand_in_for_a_depot_is_never_planned_with_or_remembered(arrive):
    user = arrive()
    user.does(reviewing.take_file, ORDERS)
    user.does(days.set_capacity, 50)
    user.sets(fields.VEHICLES, 2)
    user.does(remembering.everything)
    user.does(answering.type_depot, "51.3, 12.29")
    assert "Where do the vehicles start" in user.does(searching.run)
    assert depot_of(user) is None and user.state.run_id is None
    user.does(answering.confirm_depot)
    user.does(undoing.undo, Part.STOPS)
    assert answering.lacks_depot(user.state) and depot_of(user) == Depot("Depot", (12.29, 51.3))


def test_the_order_of_day_and_month_is_learnt_from_the_first_list(user):
    def on(date):
        return file(f"Shop,GeoLat,GeoLng,DelDate\nDepot,51.3,12.3,{date}\nAnn,51.31,12.32,{date}")

    user.does(take_list, on("18/01/2027"))
    user.does(reviewing.take_file, on("02/03/2027"))
    assert not user.state.reviewing and user.state.day.files.sheet.date == "2027-03-02"


def test_the_first_capacity_is_in_the_unit_beside_its_box(user):
    user.does(take_list, file("name,lat,lon,kg,cages\nDepot,51.3,12.3,0,0\nAnn,51.31,12.32,50,2"))
    assert user.does(first_list.set_capacity, 900) == ""
    assert (day_of(user).capacity, day_of(user).load_unit) == (900, "kg")


def test_what_was_said_of_needs_can_be_forgotten(user):
    user.does(take_list, file("name,lat,lon,Temp\nDepot,51.3,12.3,\nAnn,51.31,12.32,Chilled"))
    user.does(take_fleet, file("vehicle,skills\nVan,\nReefer,chilled"))
    user.does(press, "No")
    assert not answering.open_questions(user.state)
    user.does(set_up_edits.forget_fleet_answers)
    user.does(press, "Yes")
    assert day_of(user).needs == ("", "chilled")
