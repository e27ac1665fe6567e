import pytest

from hheda_core import evaluate
from hheda_core.inputs.day.files import NamedFile
from hheda_core.storage.run_file import write_run
from hheda_core.workspace import choosing, fields, own_plans, saved_runs, searching
from hheda_core.workspace.state import Anchor
from tests.support import make_instance
from tests.uploading import take_plan

NAMES = ["3", "1", "2", "40", "5", "6", "7", "8"]


def plan_file(names=NAMES, first=1):
    rows = (f"{names[(stop - 1) // 10]},{stop}" for stop in range(first, 81))
    return NamedFile("today.csv", "\n".join(["vehicle,stop", *rows]).encode())


def marks(plan):
    return [str(duty.vehicle.mark) for duty in plan.duties]


@pytest.mark.parametrize("names", [NAMES, [f"L-AB {name}" for name in NAMES]])
def test_a_plan_keeps_its_vehicles_through_a_move_a_restart_and_a_download(
    user, new_backend, names
):
    user.does(take_plan, plan_file(names))
    brought = user.state.shown
    user.sets(fields.MOVE_VEHICLE, brought.duties[2].vehicle.number)
    user.sets(fields.MOVE_POSITION, 4)
    user.does(own_plans.move_stop)
    user.does(own_plans.move_stop)  # a double click
    routes = brought.routes
    routes[2].insert(3, routes[0].pop(0))
    moved = user.state.shown
    assert (moved.routes, marks(moved)) == (routes, names)
    assert moved.distance == evaluate(user.showing.run.instance, routes).plans[0].distance

    user.does(searching.keep_searching)
    user.waits()
    later = user.refreshed(new_backend())
    assert later.state.shown == moved
    later.does(saved_runs.upload_run, NamedFile("run.json", write_run(later.showing.run)))
    copy = later.state.backend.open(next(iter(later.state.backend.runs.list("")[0])))
    assert copy.id != later.state.run_id
    assert {own.plan for own in copy.run.own_plans} == {brought, moved}
    later.does(own_plans.undo)
    later.does(own_plans.undo)  # one too many
    assert later.state.shown == brought and later.showing.own(brought)


def test_undo_takes_back_a_move_and_never_an_uploaded_plan(user):
    user.does(take_plan, plan_file(NAMES))
    brought = user.state.shown
    user.sets(fields.MOVE_POSITION, 4)
    user.does(own_plans.move_stop)
    for _ in range(3):
        user.does(own_plans.undo)
    assert [own.plan for own in user.showing.run.own_plans] == [user.state.shown] == [brought]


def test_a_solution_that_is_late_only_by_rounding_says_so(arrive):
    user, day = arrive(), make_instance([(0, 0), (1, 1)], closes=[99, 1.4])
    user.does(saved_runs.open_run, user.state.backend.add("", evaluate(day, [[1]])))
    said = user.does(take_plan, NamedFile("best.sol", b"Route #1: 1"))
    assert "late only by rounding" in said


def test_undo_retraces_moves_that_meet_an_earlier_plan(user):
    shown = [user.state.shown]
    user.sets(fields.MOVE_STOP, shown[0].routes[0][0])
    for position in (2, 3, 2):
        user.sets(fields.MOVE_POSITION, position)
        user.does(own_plans.move_stop)
        shown.append(user.state.shown)
    for plan in shown[-2::-1]:
        user.does(own_plans.undo)
        assert user.state.shown == plan
    assert user.showing.run.own_plans == ()


def test_a_refusal_stands_beside_its_control_and_changes_nothing(user):
    before = user.state.shown
    user.act(lambda state: take_plan(state, plan_file(first=2)), Anchor.PLAN_FILE)
    assert user.state.message.anchor == Anchor.PLAN_FILE and "cannot be used" in user.said
    user.sets(fields.MOVE_POSITION, 99)
    assert "no position 99" in user.does(own_plans.move_stop)
    assert (user.state.shown, user.showing.run.own_plans) == (before, ())


def test_adjusting_somebody_elses_run_makes_a_copy(user, arrive):
    guest = arrive(user.address(), owner="guest")
    assert "copy" in guest.does(take_plan, plan_file())
    assert guest.showing.is_mine and len(guest.showing.run.own_plans) == 1
    assert user.look().run.own_plans == ()


def test_own_plans_and_the_pin_go_on_with_a_search_under_new_limits(user):
    user.does(take_plan, plan_file())
    user.does(choosing.pin)
    first, brought = user.state.run_id, user.state.shown
    user.sets(fields.MAX_LATE, 1)
    user.does(searching.keep_searching)
    (own,) = user.waits().own_plans
    assert user.state.run_id != first and own.plan == user.state.pinned
    assert own.plan.duties == brought.duties and brought.feasible and not own.plan.feasible
