"""Whatever happens to a list, a leg is that between the same two places, or there is no day."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hheda_core import InputError, evaluate
from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.stops import sheet_edits
from hheda_core.storage.run_file import read_run, write_run
from hheda_core.workspace import days, saved_runs, undoing
from hheda_core.workspace.state import Part
from tests.uploading import press, take_list

NAMES = ["Depot", "Ann", "Bob", "Cid", "Dee", "Eve", "Fay", "Gus"]
FIRST = NAMES[:7]


def km(start, end):
    return 0 if start == end else 10.5 * NAMES.index(start) + NAMES.index(end) + 0.25


def stops(names, has_ids=False, has_points=True):
    def row(number, name):
        at = NAMES.index(name)
        point = [f"51.{300 + 10 * at}1", f"12.{300 + at * at}1"] * has_points
        return [*[str(100 + number)] * has_ids, name, *point, str(at)]

    headings = [*["id"] * has_ids, "name", *["lat", "lon"] * has_points, "delivery"]
    lines = [headings, *(row(number, name) for number, name in enumerate(names))]
    return NamedFile("day.csv", "\n".join(map(",".join, lines)).encode())


def table(names, labelled="names"):
    labels = {
        "names": names,
        "ids": [str(100 + number) for number in range(len(names))],
        "numbers": list(map(str, range(len(names)))),
    }.get(labelled)
    rows = [[str(km(start, end)) for end in names] for start in names]
    if labels:
        rows = [["", *labels], *([label, *row] for label, row in zip(labels, rows, strict=True))]
    return NamedFile("km.csv", "\n".join(map(",".join, rows)).encode())


def loaded(arrive, labelled="names", has_points=True, known=FIRST):
    user = arrive()
    user.does(take_list, stops(FIRST, labelled == "ids", has_points))
    for name in ("distances", "durations"):
        user.does(days.take_table, name, table(known, labelled))
    user.does(press, "That is right")  # one table for both
    user.state = replace(user.state, done=())  # or Undo would take that answer back
    return user


def reopened(user):
    day = days.instance_of(user.state)
    run = read_run(write_run(evaluate(day, [list(range(1, day.size + 1))])))
    user.does(saved_runs.open_run, user.state.backend.add("", run))


def has_true_legs(user, scale=1):
    day = days.instance_of(user.state)
    return day.matrices()[0].tolist() == [[scale * km(a, b) for b in day.names] for a in day.names]


def without_row(at):
    return lambda sheet: replace(sheet, rows=sheet_edits.edited_rows(sheet, {}, {at}, ()))


@pytest.mark.parametrize(
    ("labelled", "has_points", "is_reopened"),
    list(product(["names", "ids", "numbers", ""], [True, False], [True, False])),
)
def test_rows_follow_their_places(arrive, new_backend, labelled, has_points, is_reopened):
    user = loaded(arrive, labelled, has_points)
    if is_reopened:
        reopened(user)
    user.does(days.edit_sheet, without_row(2))
    assert has_true_legs(user) and "Bob" not in days.instance_of(user.state).names
    user = user.refreshed(new_backend())
    again = ["Depot", "Fay", "Bob", "Ann", "Eve", "Cid"]
    user.does(take_list, stops(again, labelled == "ids", has_points))
    assert has_true_legs(user) and list(days.instance_of(user.state).names) == again
    user.does(take_list, stops([*again[:5], "Gus"], labelled == "ids", has_points))
    with pytest.raises(InputError, match="lack the place of 'Gus'"):
        days.instance_of(user.state)


@pytest.mark.slow
def test_no_order_of_changes_gives_a_stop_anothers_leg(arrive):
    lists = st.lists(st.sampled_from(NAMES[1:]), min_size=5, unique=True)

    @settings(max_examples=settings().max_examples // 3)
    @given(
        st.sampled_from(["names", "ids", "numbers", ""]),
        st.lists(st.one_of(lists, st.integers(1, 2), st.none()), min_size=1, max_size=3),
    )
    def check(labelled, changes):
        user = loaded(arrive, labelled)
        for change in changes:
            if change is None:
                user.does(undoing.undo, Part.STOPS)
            elif isinstance(change, int):
                user.does(days.edit_sheet, without_row(change))
            else:
                user.does(take_list, stops(["Depot", *change], labelled == "ids"))
            if user.state.day.files.roads:
                names = {row.cells[labelled == "ids"] for row in user.state.day.files.sheet.rows}
                assert days.road_faults(user.state) if "Gus" in names else has_true_legs(user)

    check()


def test_a_table_with_more_places_serves_a_new_stop(arrive):
    user = loaded(arrive, known=NAMES)
    user.does(take_list, stops(["Depot", "Gus", *FIRST[2:]]))
    assert has_true_legs(user)


def test_a_new_table_is_for_the_list_at_hand_while_the_other_keeps_its_places(arrive):
    user, turned = loaded(arrive, ""), ["Depot", *FIRST[:0:-1]]
    user.does(take_list, stops(turned))
    user.does(days.take_table, "durations", table(FIRST, ""))  # the same file once more
    user.does(days.take_table, "distances", table(turned, ""))
    user.does(press, "That is right")
    distances, durations = days.instance_of(user.state).matrices()
    assert has_true_legs(user) and (distances == durations).all()


def test_a_reopened_runs_tables_change_their_unit_and_can_be_switched_off(arrive):
    user = loaded(arrive)
    user.does(days.change_roads, distance_unit="mi")
    reopened(user)
    assert user.state.day.files.distance_unit == "mi" and has_true_legs(user, 1.609344)
    user.does(days.change_roads, distance_unit="km")
    assert days.instance_of(user.state).matrices()[0][0, 1] == pytest.approx(1.25)
    user.does(take_list, stops(NAMES))
    assert days.road_faults(user.state)
    user.does(days.drop_tables)
    assert days.instance_of(user.state).travel.detour == 1.3
    user.does(undoing.undo, Part.ROADS)
    assert days.road_faults(user.state)
