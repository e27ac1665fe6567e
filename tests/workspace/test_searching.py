from dataclasses import replace

import pytest

from hheda_core.wording import shown_distance, shown_percent
from hheda_core.workspace import choosing, days, fields, saved_runs, searching, tuning
from hheda_core.workspace.state import Target


def test_run_uses_what_is_set_and_a_second_press_changes_nothing(arrive):
    user = arrive()
    user.does(days.set_capacity, 1234)
    user.sets(fields.SECONDS, 600)
    user.sets(fields.THETA, 7)
    user.does(searching.run)
    first = user.state.run_id
    for action in (searching.run, searching.run_another_seed, searching.keep_searching):
        assert user.does(action) == "" and user.state.run_id == first
    assert user.showing.opened.live
    user.does(searching.stop)
    run = user.waits()
    assert (run.instance.capacity, run.options.theta, run.stopped) == (1234, 7, True)


@pytest.mark.parametrize(
    ("field", "value"),
    [(fields.THETA, 0), (fields.SECONDS, -1), (fields.VEHICLES, 0), (fields.SPEED, 0)],
)
def test_a_value_out_of_range_is_refused_not_replaced(user, field, value):
    before = user.state.run_id
    user.sets(field, value)
    assert user.does(searching.run).startswith(f"{field.label} is {value}.")
    assert (user.state.run_id, field.of(user.state)) == (before, value)


def test_only_plans_that_keep_the_limits_now_set_are_offered(user, run):
    user.sets(fields.MAX_LATE, 50)
    allowed = [plan for plan in run.plans if plan.worst_lateness <= 50]
    assert list(user.showing.offered) == allowed != list(run.plans) and user.state.shown in allowed
    user.does(choosing.set_target, fields.SERVICE, 0)
    assert user.state.shown == allowed[0]
    user.sets(fields.VEHICLES, min(plan.vehicles for plan in run.plans) - 1)
    assert user.showing.offered == ()
    user.does(saved_runs.take_settings)
    assert user.showing.offered == run.plans


def test_keep_searching_takes_up_changed_limits_and_algorithms(user, run):
    first = user.state.run_id
    user.does(searching.keep_searching)
    assert user.waits().generations > run.generations and user.state.run_id == first
    user.sets(fields.MAX_LATE, 30)
    user.does(searching.keep_searching)
    limited = user.waits()
    assert max(plan.worst_lateness for plan in limited.plans) <= 30
    user.sets(fields.ALGORITHM, "hheda")
    user.does(searching.keep_searching)
    last = user.waits()
    assert (last.options.algorithm, last.started_from) == ("hheda", limited.options.label)
    assert last.plans[-1].distance <= limited.plans[-1].distance
    assert user.state.backend.open(first).run.options.max_late is None
    user.does(days.set_capacity, 950)
    assert "The day has changed" in user.does(searching.keep_searching)


def test_a_target_holds_for_the_next_front_and_goes_with_a_click(user):
    user.does(choosing.set_target, fields.SERVICE, 95)
    for action, more in ((searching.run_another_seed, ()), (searching.run_with_vehicles, (9,))):
        assert user.does(action, *more) == ""
        plans = user.waits().plans
        assert user.state.shown == next(plan for plan in plans if plan.on_time >= 76)
    user.does(choosing.choose, plans[0])
    assert user.state.target == Target()
    user.does(choosing.set_target, fields.SERVICE, 95)
    assert user.state.shown.on_time >= 76


def test_every_figure_as_displayed_finds_its_plan(user, run):
    for plan in run.plans:
        user.does(choosing.set_target, fields.SERVICE, shown_percent(plan.on_time_rate))
        assert user.state.shown == plan
        user.does(choosing.set_target, fields.BUDGET, shown_distance(plan.distance))
        assert shown_distance(user.showing.meeting(user.state.target).distance) == shown_distance(
            plan.distance
        )


def test_a_click_finds_a_plan_only_among_those_drawn_for_this_run(user, run):
    user.remember_drawn(run.plans)
    user.does(user.pick, run.plans[2].key)
    assert user.state.shown == run.plans[2]
    user.does(searching.run_another_seed)
    user.waits()
    user.does(user.pick, run.plans[2].key)
    assert user.state.follows


def test_start_uses_the_form_as_it_stands_and_only_once(arrive):
    user = arrive()
    user.does(lambda state: replace(state, tune=replace(state.tune, theta="2, 9", seconds=60)))
    user.does(tuning.start)
    started = user.state.experiment_id
    assert user.does(tuning.start) == "" and user.state.experiment_id == started
    user.does(tuning.stop)
    assert {s.theta for s in user.state.backend.experiments.design(started).settings} == {2, 9}
