import pytest
from hypothesis import given
from hypothesis import strategies as st

from hheda_core import Options
from hheda_core.inputs.day.files import NamedFile
from hheda_core.workspace import (
    address,
    choosing,
    days,
    fields,
    fleet_edits,
    saved_runs,
    searching,
    undoing,
)
from hheda_core.workspace.state import Part
from tests.support import STOP_LISTS
from tests.uploading import take_list

CLEAN = NamedFile("clean.csv", (STOP_LISTS / "clean.csv").read_bytes())
CHANGES = [
    (days.take_sample, "Clustered, 25 stops"),
    (take_list, CLEAN),
    (days.set_capacity, 1234.5),
    (days.set_capacity, None),
    (lambda state, speed: days.change_day(state, speed=speed), 22),
    (lambda state, unit: days.change_roads(state, distance_unit=unit), "m"),
    (fields.VEHICLES.enter, 9),
    (fields.MAX_LATE.enter, 300.0),
    (days.set_max_late, None),
    (searching.set_objective, "distance"),
    (undoing.undo, Part.FLEET),
    (fields.PER_DISTANCE.enter, 0.35),
    (fields.PER_HOUR.enter, 24.0),
    (searching.set_objective, "cost"),
    (fields.LEAVE_OUT.enter, True),
    (fleet_edits.begin,),
    (fleet_edits.set_aside_for_good,),
    (searching.use_setting, Options(algorithm="hheda-v2", alpha=0.005, theta=2)),
    (choosing.choose_neighbour, True),
    (choosing.set_target, fields.SERVICE, 95.0),
    (choosing.pin,),
    (fields.TUNE_VALUES[0].enter, "0.5, 1.0"),
    (fields.TUNE_DAYS.enter, ()),
    (fields.TUNE_ALGORITHMS.enter, ("hheda", "hheda-v2")),
    (saved_runs.take_set_up,),
]


def seen(user):
    state, shows = user.state, user.showing is not None
    return (
        days.instance_of(state),
        state.day.files.distance_unit,
        state.search,
        state.rates,
        state.tune,
        shows and (state.run_id, state.shown, state.pinned, state.target),
    )


@pytest.mark.slow
def test_a_refresh_changes_nothing_whatever_was_done(user, arrive):
    start = user.address()

    @given(st.lists(st.sampled_from(CHANGES), max_size=7))
    def check(changes):
        someone = arrive(start)
        for change in changes:
            someone.does(*change)
        again = someone.refreshed()
        assert again.said == "" and seen(again) == seen(someone)
        assert again.address() == someone.address()

    check()


def test_a_first_visit_has_a_bare_address(arrive):
    assert arrive().address() == {}


def test_back_changes_the_plan_and_nothing_else(user, run):
    user.does(choosing.choose, run.plans[1])
    before, step = user.address(), user.state.step
    user.does(choosing.pin)
    user.sets(fields.SEED, 5)
    assert user.state.step == step
    user.does(choosing.choose, run.plans[4])
    assert user.state.step == step + 1
    user.does(days.set_capacity, 950)
    assert user.showing is None
    user.does(address.go_back, before)
    state = user.state
    assert (state.shown, state.pinned) == (run.plans[1], run.plans[1]) and user.showing
    assert (state.search.seed, state.day.capacity, state.step) == (5, 950, step + 2)


def test_a_beaten_plan_opens_after_a_restart(arrive, new_backend):
    user = arrive({"algorithm": "hheda", "seconds": "0.1"})
    user.does(searching.run)
    user.does(choosing.choose, plan := user.waits().plans[0])
    link = user.address()
    user.sets(fields.SECONDS, 1.5)
    user.does(searching.keep_searching)
    assert plan not in user.waits().plans
    assert type(user)(new_backend(), link).state.shown == plan


def test_an_uploaded_day_outlasts_a_restart_run_or_not(arrive, new_backend):
    user = arrive({"seconds": "0.1"})
    user.does(take_list, CLEAN)
    user.does(days.set_capacity, 300)
    assert seen(user.refreshed(new_backend())) == seen(user)
    user.does(searching.run)
    user.waits()
    later = user.refreshed(new_backend())
    assert later.said == "" and seen(later) == seen(user)
    later.does(days.set_capacity, 200)
    assert seen(later.refreshed(new_backend())) == seen(later)


def test_addresses_as_released(user, arrive, run):
    plan, run_id = run.plans[5], user.state.run_id
    for name in (str(plan.on_time), f"{plan.on_time}-{plan.key}"):
        assert arrive({"run": run_id, "plan": name}).state.shown == plan


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(("plan", text) for text in ("80-0123456789", "81", "x", "1-../../x")),
        *(("pin", "3-0123456789"), ("run", "0" * 32), ("run", ".."), ("source", "0" * 32)),
        *(("alpha", text) for text in ("0", "nan", "1e999", "none", "")),
        *(("algorithm", "x"), ("seed", "9" * 5000), ("use_server", "2"), ("service", "-1")),
    ],
)
def test_an_address_that_cannot_be_followed_says_so(user, arrive, name, text):
    visitor = arrive({"run": user.state.run_id, name: text})
    assert visitor.said and visitor.state.message.is_fault
    assert fields.options_of(visitor.state) and visitor.address().get(name) != text


def test_back_keeps_a_target_that_its_plan_meets(user):
    user.does(choosing.set_target, fields.SERVICE, 95)
    before, plan = user.address(), user.state.shown
    user.sets(fields.VEHICLES, 1)
    user.does(address.go_back, before)
    assert (user.state.shown, user.state.target.service) == (plan, 95)
