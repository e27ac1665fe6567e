from dataclasses import replace

from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.samples import samples
from hheda_core.model.delays import NAMED
from hheda_core.workspace import address, choosing, days, fields, own_plans, rush_hours, searching
from hheda_core.workspace.state import EXPECTED, PLANNED, Spreads
from tests.uploading import take_traffic

PEAKS = "Two peaks (an example)"


def switches(user, punctuality):
    user.sets(fields.PUNCTUALITY, punctuality)
    return user.does(searching.follow_objective)


def test_rush_hours_last_through_a_refresh_and_a_run(user, new_backend):
    user.does(rush_hours.take_preset, PEAKS)
    assert user.refreshed().state.day.traffic_table == rush_hours.PRESETS[PEAKS].table
    user.does(searching.run)
    traffic = user.waits().instance.traffic
    assert traffic == ((420, 450, 1.2), (450, 540, 1.5), (930, 1080, 1.4))
    later = user.refreshed(new_backend())
    assert days.instance_of(later.state) == later.showing.run.instance
    bad = NamedFile("rush.csv", b"from,until,factor\n07:00,09:00,slow")
    assert "rush hours are unchanged" in later.does(take_traffic, bad)
    later.does(rush_hours.take_preset, "No rush hours")
    assert days.instance_of(later.refreshed().state).traffic == ()


def test_a_row_that_is_being_typed_waits_and_a_sample_with_a_clock_keeps_the_rows(user):
    table = rush_hours.from_text("07:00~09:00~1.5|16:00")
    user.does(rush_hours.change, table)
    assert user.refreshed().state.day.traffic_table.unfinished == [1]
    user.does(days.take_sample, next(title for title in samples() if "Coventry" in title))
    assert days.instance_of(user.refreshed().state).traffic == ((420, 540, 1.5),)
    user.does(days.take_sample, "Clustered, 25 stops")
    assert days.instance_of(user.state).traffic == ()


def test_other_spreads_replay_the_same_front_anew(user):
    plan, run_id = user.showing.run.plans[-1], user.state.run_id
    typical = user.showing.forecast(plan).rate
    user.does(lambda state: replace(state, spreads=Spreads.of(NAMED["heavy"])))
    showing = user.refreshed().showing
    assert user.state.run_id == run_id and showing.forecast(plan).rate < typical < plan.on_time_rate
    asked, rates = (run_id, showing.run.problem, showing.run.plans, showing.delays), None
    while rates is None:
        rates = user.state.backend.replays.of_front(*asked)
    assert [one for one, _ in rates] == list(showing.run.plans)
    assert abs(rates[-1][1] - showing.forecast(plan).rate) < 1e-12


def test_the_switch_searches_for_expected_punctuality_and_returns(user, new_backend):
    planned = user.state.run_id
    user.sets(fields.SPREADS[0], 60.0)
    user.does(choosing.set_target, fields.SERVICE, 90.0)
    assert switches(user, EXPECTED) == ""
    run, here = user.waits(), user.address()
    assert run.options.delays == (0.6, 0.25, 0.1)
    at = run.plans.index(user.state.shown)
    assert run.plans[at - 1].expected_on_time < 72 <= run.plans[at].expected_on_time + 0.04
    user.does(choosing.choose_neighbour, True)
    assert user.state.shown == run.plans[at + 1]
    later = user.refreshed(new_backend()).state
    assert (later.shown, later.search, later.spreads) == (
        user.state.shown,
        user.state.search,
        user.state.spreads,
    )
    switches(user, PLANNED)
    assert user.state.run_id == planned
    user.does(address.go_back, here)
    assert user.state.search.punctuality == EXPECTED

    user.sets(fields.MOVE_STOP, user.state.shown.routes[-1][-1])
    user.does(own_plans.move_stop)
    own = user.state.shown
    assert (
        user.showing.own(own)
        and abs(own.expected_on_time / 80 - user.showing.forecast(own).rate) < 1e-12
    )
    assert user.refreshed(new_backend()).state.shown == own
