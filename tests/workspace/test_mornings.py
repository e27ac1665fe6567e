from dataclasses import replace

from hheda_core import Options, solve
from hheda_core.inputs.samples import sample_named
from hheda_core.inputs.stops.sheet_edits import edited_rows
from hheda_core.workspace import choosing, days, fields, locking, saved_runs, searching


def routes(user):
    ids = user.showing.run.instance.ids
    return {d.vehicle.number: [ids[s] for s in d.visits] for d in user.state.shown.duties}


def cancel(user, stop_id):
    def without(sheet):
        return replace(sheet, rows=tuple(row for row in sheet.rows if row.cell(0) != stop_id))

    assert user.does(days.edit_sheet, without) == ""


def test_the_first_plan_is_the_shortest_at_95_percent(user, run):
    assert user.state.shown == next(plan for plan in run.plans if plan.on_time >= 76)
    user.does(choosing.choose, run.plans[0])
    user.does(searching.run_another_seed)
    plans = user.waits().plans
    assert user.state.shown == next(plan for plan in plans if plan.on_time >= 76)


def test_one_press_caps_lateness(user):
    user.does(days.set_max_late, None)
    user.does(searching.run)
    assert user.waits().plans[0].worst_lateness > 60
    user.does(searching.cap_lateness, 30)
    assert max(plan.worst_lateness for plan in user.waits().plans) <= 30
    assert user.state.shown.on_time >= 76


def test_locks_outlast_edits_a_refresh_and_a_restart(user, new_backend):
    before = routes(user)
    user.does(locking.lock, [1, 2])
    user.does(locking.take_off_road, [3])
    cancel(user, before[4][0])
    extra = {0: "81", 1: "New shop", 2: "51.34", 3: "12.37", 4: "10"}
    user.does(days.edit_sheet, lambda s: replace(s, rows=edited_rows(s, {}, (), [extra])))
    user = user.refreshed()
    assert user.said == "" and user.does(searching.run) == ""
    user.waits()
    for someone in (user, user.refreshed(new_backend())):
        after = routes(someone)
        served = {stop for route in after.values() for stop in route}
        assert (after[1], after[2]) == (before[1], before[2]) and 3 not in after
        assert "81" in served and before[4][0] not in served
        assert someone.state.baseline == user.showing.run.baseline
    user.does(locking.drop)
    assert user.refreshed().state.baseline is None


def test_a_cancelled_stop_on_a_locked_route_is_named_and_unlocking_mends_it(user):
    stop = routes(user)[1][0]
    user.does(locking.lock, [1])
    cancel(user, stop)
    assert f"({stop}). Unlock it" in user.does(searching.run)
    user.does(locking.lock, [])
    assert user.does(searching.run) == ""


def test_a_spare_can_be_off_the_road_too(arrive):
    # By generations: a short search on a slow machine may leave no vehicle spare.
    user, day = arrive(), sample_named("coventry-linen-72").instance()
    user.does(saved_runs.open_run, user.state.backend.add("", solve(day, Options(generations=8))))
    user.sets(fields.SECONDS, 0.3)
    used = set(routes(user))
    user.does(locking.take_off_road, set(range(1, 7)) - used)
    user.does(searching.replan)
    assert {d.vehicle.number for plan in user.waits().plans for d in plan.duties} <= used
    assert len(user.showing.run.baseline.off_road) == 6 - len(used) > 0


def test_a_second_round_starts_from_the_plan_that_was_handed_out(user):
    user.does(locking.take_off_road, [2])
    user.does(searching.replan)
    user.waits()
    handed_out = routes(user)
    user.does(locking.begin_anew)
    user.does(locking.lock, [1])
    user.sets(fields.SEED, 7)
    user.does(searching.keep_searching)
    user.waits()
    assert routes(user)[1] == handed_out[1] and 2 not in routes(user)
