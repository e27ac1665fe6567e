"""A wholesaler's Monday, its re-plan, a phone call and its Tuesday."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hheda_core import InputError, Options, evaluate, solve
from hheda_core.analysis.changes import changes_of
from hheda_core.analysis.decision import missed_stops
from hheda_core.analysis.forecast import forecast_of
from hheda_core.analysis.offers import offers_for
from hheda_core.exports import export
from hheda_core.inputs.address_book import AddressBook, Customer
from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.samples import sample_named
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.delays import TYPICAL
from hheda_core.model.fleet import Rates, VehicleType
from hheda_core.model.plan import Duty, departures_of, price_of
from hheda_core.views.drivers import shorter_day_text
from hheda_core.workspace import (
    choosing,
    days,
    fields,
    fleet_edits,
    locking,
    own_plans,
    phoning,
    saved_runs,
    searching,
    yesterday,
)
from tests.support import WHOLESALER, make_instance, wholesaler
from tests.uploading import take_fleet, take_list


def file(name):
    return NamedFile(f"{name}.csv", (WHOLESALER / f"{name}.csv").read_bytes())


@pytest.fixture(scope="module")
def monday():
    day = wholesaler()
    phones = ("Tel. no", tuple(f"0115 496 {stop:04}" for stop in range(len(day.ids))))
    keys = [name.startswith("Hotel") for name in day.names]
    day = replace(day, other_columns=(phones,), must_be_on_time=keys)
    return solve(day, Options(generations=15))


@pytest.fixture
def planner(arrive, monday):
    user = arrive()
    user.does(saved_runs.open_run, user.state.backend.add("", monday))
    user.sets(fields.SECONDS, 0.3)
    return user


def vehicles(plan):
    return {stop: duty.vehicle for duty in plan.duties for stop in duty.visits}


def late(run, plan):
    return set(np.flatnonzero(missed_stops(run.problem, [plan])[0]))


def test_tuesday_gets_the_drivers_that_were_handed_over(arrive):
    user = arrive()
    assert user.does(take_list, file("orders")) + user.does(take_fleet, file("fleet")) == ""
    assert yesterday.last_day(user.state, days.instance_of(user.state)) is None
    user.sets(fields.SECONDS, 0.3)
    user.does(searching.run)
    run = user.waits()
    yesterday.note_handed_over(user.state, user.showing, run.plans[0])
    user.does(choosing.choose, run.plans[-1])
    user.does(take_list, file("tuesday"))
    run_id, _ = yesterday.last_day(user.state, days.instance_of(user.state))
    assert user.does(yesterday.keep_drivers_of, run_id) == ""
    today = user.waits().instance
    handed = {run.instance.names[stop]: one.name for stop, one in vehicles(run.plans[0]).items()}
    assert today.usual_vehicle == tuple(handed.get(name, "") for name in today.names)
    assert days.instance_of(user.refreshed().state) == today


def test_a_re_plan_at_half_past_six(planner):
    before = planner.state.shown
    times = dict(zip((d.vehicle.number for d in before.duties), departures_of(before), strict=True))
    gone = {number for number, time in times.items() if time.leaves < 390}
    assert "no time of day" in planner.does(locking.set_now, "half six")
    planner.does(locking.set_now, "06:30")
    assert locking.gone_by_now(planner.state) == gone != set()
    planner.does(locking.lock_those_gone)
    assert planner.refreshed().state.baseline == planner.state.baseline
    planner.does(searching.replan)
    for plan in planner.waits().plans:
        for duty, time in zip(plan.duties, departures_of(plan), strict=True):
            assert time == times[n] if (n := duty.vehicle.number) in gone else time.leaves >= 390


def test_another_days_list_gets_no_locks(planner):
    planner.does(locking.set_now, "06:30")
    planner.does(take_list, file("orders"))
    assert planner.state.baseline.now == 390
    planner.does(take_list, file("tuesday"))
    assert planner.state.baseline is None


def test_a_visit_is_moved_by_hand_as_a_whole(planner):
    taker = next(
        one
        for one in vehicles(planner.state.shown).values()
        if one != vehicles(planner.state.shown)[2]
    )
    planner.sets(fields.MOVE_STOP, 2)
    planner.sets(fields.MOVE_VEHICLE, taker.number)
    planner.does(own_plans.move_stop)
    assert next(d.visits[:2] for d in planner.state.shown.duties if d.vehicle == taker) == [1, 2]


def test_one_press_tries_a_shorter_day(planner):
    before = planner.state.shown
    assert planner.does(searching.try_shorter_day, before) == ""
    run = planner.waits()
    assert max(plan.longest_duty for plan in run.plans) <= before.longest_duty - 30 + 1e-6
    pinned = planner.refreshed().state.pinned
    assert (pinned.cost, pinned.on_time) == (pytest.approx(before.cost), before.on_time)
    assert "days of at most" in shorter_day_text(run, pinned)


@pytest.mark.parametrize(
    "call",
    [
        {"stop": 1},
        {
            "stop": 3,
            "is_new": True,
            "amounts": (("delivery", 2), ("delivery_2", 0), ("service", 0)),
        },
        {
            **{"stop": 0, "is_new": True, "name": "=New café", "place": "52.95, -1.40"},
            **{"amounts": (("delivery", 20), ("delivery_2", 0.5)), "needs": ("chilled",)},
        },
    ],
)
def test_an_hour_that_is_offered_harms_nobody_and_can_be_taken(planner, monday, call):
    before = planner.state.shown
    planner.does(phoning.enter, **call)
    offers, own = (
        phoning.offers(planner.state),
        {1: {1, 2}, 3: {3, 4, 145}, 0: {145}}[call["stop"]],
    )
    assert len(offers) > 4 and offers[0].joins == (call["stop"] == 3)
    for offer in offers:
        run = replace(monday, instance=offer.instance)
        now, then = vehicles(offer.plan), vehicles(before)
        assert {stop for stop in now if now[stop] != then.get(stop)} <= own
        assert late(run, offer.plan) <= late(monday, before) - own and offer.plan.feasible
    offer = offers[2]
    assert (
        planner.does(phoning.take, offer.windows) + planner.does(phoning.take, offers[3].windows)
        == ""
    )
    again = planner.refreshed()
    assert (again.state.shown, days.instance_of(again.state)) == (offer.plan, offer.instance)
    assert again.showing.forecast(offer.plan).etas[max(own)].chance == offer.chance
    assert b"=New caf" in export("html", again.showing.run, offer.plan) or call["stop"]


@pytest.mark.parametrize("sample", ["leipzig-80", "porto-alegre-80"])
def test_an_offer_is_the_cheapest_of_every_position(arrive, sample):
    user, run = arrive(), solve(sample_named(sample).instance(), Options(generations=4))
    user.does(saved_runs.open_run, user.state.backend.add("", run))
    user.does(phoning.enter, stop=7, is_new=True, amounts=(("delivery", 5),))
    plan = user.state.shown
    for offer in phoning.offers(user.state)[1::4]:
        day, prices = replace(run, instance=offer.instance), []
        alone = Duty(plan.duties[0].vehicle._replace(number=99), [81])
        tries = [[*plan.duties, alone]] + [
            [
                one._replace(visits=[*one.visits[:at], 81, *one.visits[at:]])
                if one == duty
                else one
                for one in plan.duties
            ]
            for duty in plan.duties
            for at in range(len(duty.visits) + 1)
        ]
        for duties in tries:
            new = Scorer(day.problem).plan(duties)
            if new.feasible and new.worst_lateness <= 60 and late(day, new) <= late(run, plan):
                prices.append(price_of(new))
        assert price_of(offer.plan) == pytest.approx(min(prices))


def test_a_locked_vehicle_takes_no_call(planner):
    number = vehicles(planner.state.shown)[1].number
    planner.does(locking.lock, [number])
    planner.does(phoning.enter, stop=1)
    with pytest.raises(InputError, match="is locked"):
        phoning.offers(planner.state)
    planner.does(phoning.enter, is_new=True, amounts=(("delivery", 5), ("delivery_2", 0)))
    assert number not in {offer.vehicle.number for offer in phoning.offers(planner.state)} != set()


def test_a_promise_is_kept_in_a_re_plan_and_named_when_a_list_lacks_it(planner):
    planner.does(locking.set_now, "0630")
    gone = locking.gone_by_now(planner.state)
    planner.does(phoning.enter, stop=33, is_new=True, amounts=(("delivery", 400),))
    assert not phoning.is_complete(planner.showing.run.instance, planner.state.phone)
    planner.does(phoning.enter, amounts=(("delivery", 9000), ("delivery_2", 1)))
    with pytest.raises(InputError, match="no vehicle holds more than 2600 kg"):
        phoning.offers(planner.state)
    planner.does(phoning.enter, amounts=(("delivery", 40), ("delivery_2", 0.5)))
    offers = phoning.offers(planner.state)
    assert gone and gone.isdisjoint(offer.vehicle.number for offer in offers)
    planner.does(phoning.take, offers[-1].windows)
    assert planner.state.phone.booked.startswith("Booked: Restaurant 110 (phone 1), ")
    planner.does(searching.replan)
    run = planner.waits()
    assert all(145 not in late(run, plan) for plan in run.plans)
    said = planner.does(take_list, file("orders"))
    assert "Agreed by phone, and not in this list: Restaurant 110 (phone 1)" in said
    planner.sets(fields.SECONDS, 0.3)
    planner.does(searching.replan)
    run = planner.waits()
    losses = " ".join(one.losses for one in changes_of(run.problem, run.baseline, run.plans[0]))
    assert "Cancelled: Restaurant 110 (phone 1)" in losses


def test_an_offer_does_not_aim_at_the_end_of_its_hour():
    van = VehicleType(name="Van", rates=Rates(per_hour=20))
    day = make_instance(
        [(0, 0), (20, 0), (21, 0)], opens=[0, 0, 400], closes=[600, 500, 500], fleet=(van,)
    )
    run = evaluate(day, [[1, 2]])
    offers = offers_for(run.problem, run.plans[0], set(), [1], TYPICAL)
    assert len(offers) > 5 and min(offer.chance for offer in offers[:6]) >= 0.9


def test_the_loading_list_is_each_route_backwards(monday):
    plan = monday.plans[-1]
    table = pd.read_csv(io.BytesIO(export("csv", monday, plan, only="loading")), dtype=str)
    for duty in plan.duties:
        orders = table.query("Vehicle == @duty.vehicle.label")["Order"].tolist()
        assert orders == [monday.instance.ids[stop] for stop in reversed(duty.visits)]


def test_the_call_list_has_the_late_and_those_at_risk_with_key_accounts_first(monday):
    plan, day = monday.plans[0], monday.instance
    table = pd.read_csv(io.BytesIO(export("csv", monday, plan, only="calls")), dtype=str)
    wanted = late(monday, plan) | set(forecast_of(monday.problem, plan, TYPICAL).at_risk)
    assert sorted(", ".join(table["Orders"]).split(", ")) == sorted(day.ids[s] for s in wanted)
    is_key = table["Customer"].str.endswith("(key account)").tolist()
    assert is_key == sorted(table["Customer"].str.startswith("Hotel"), reverse=True)
    assert all(f"{day.ids.index(row.Orders[:4]):04}" in row.Phone for row in table.itertuples())
    assert table["Likely"].str.fullmatch(r"\d\d:\d\d(–\d\d:\d\d)?").all()


def test_eu_hours_in_one_press(planner):
    assert "neither split breaks nor weekly rest" in planner.does(fleet_edits.fill_in_eu_hours)
    day = days.instance_of(planner.state)
    assert {(*kind.spells, kind.max_driving) for kind in day.fleet} == {(45, 270, 360, 540)}


def test_a_callers_place_comes_from_ones_own_customers_alone(arrive, monday):
    one, other = arrive(owner="one"), arrive(owner="two")
    backend, cafe = one.state.backend, Customer("", "Corner cafe", "", (-1.3, 52.95))
    backend.books.change("one", lambda _: AddressBook("customers.csv", (cafe,)))
    run_id = backend.add("one", monday)
    amounts = tuple(zip(phoning.amount_fields(monday.instance), (20.0, 0.5), strict=False))
    call = {"is_new": True, "stop": 0, "name": "Cafe", "place": cafe.name, "amounts": amounts}
    for user in (one, other):
        user.does(saved_runs.open_run, run_id)
    assert phoning.offers(phoning.enter(one.state, **call))
    with pytest.raises(InputError, match="was not found"):
        phoning.offers(phoning.enter(other.state, **call))
