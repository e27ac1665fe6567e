"""What the map, the timeline and the tables say of a fleet's plan."""

from dataclasses import replace

import pytest

from hheda_core import Options, evaluate, read_instance
from hheda_core.analysis.timetable import schedules_of
from hheda_core.views import route_map, tables
from hheda_core.views.provenance import instance_text, plan_figures, search_text
from hheda_core.views.timeline import timeline_figure
from tests.duties import BY_COST, COST, DAY, ROUTES, fleet_run, random_fleet_run
from tests.support import STOP_LISTS


def schedules(run):
    return schedules_of(run.problem, run.plans[0])


def marks(layer):
    (shapes,) = layer._children.values()
    found = {}
    for feature in shapes.data["features"]:
        found.setdefault(feature["properties"].get("kind", "route"), []).append(feature)
    return found


def test_the_map_marks_places_reloads_open_ends_and_stops_left_out():
    found = marks(route_map.plan_layer(DAY, schedules(fleet_run()), reasons={7: "Too heavy"}))
    places = {kind: [one["geometry"]["coordinates"] for one in found[kind]] for kind in found}
    assert places["route"][1:] == [[[0, -10], [0, -20], [0, -10]], [[50, 0], [60, 0], [50, 10]]]
    assert (places["depot"], places["base"]) == ([[0, 0], [50, 0]], [[0, -10]])
    assert (places["reload"], places["end"], places["unserved"]) == ([[0, 0]], [[50, 10]], [[5, 5]])
    assert "Too heavy" in found["unserved"][0]["properties"]["tip"]
    inn = found["stop"][0]["properties"]["tip"]
    assert "Van 2" in inn and " or 09" in inn and "Ring &#60;b&#62;" in inn
    bare = marks(route_map.stops_layer(DAY))
    assert {kind: len(bare[kind]) for kind in bare} == {"stop": 7, "depot": 2, "base": 1}
    assert "Needs chilled" in bare["stop"][3]["properties"]["tip"]


@pytest.mark.parametrize("seed", range(1, 9))
def test_the_timeline_accounts_for_every_paid_minute(seed):
    run = random_fleet_run(seed)
    whole = [schedules(run)]
    for parts in (whole, [[one] for one in whole[0]]):
        bars = [bar for part in parts for bar in timeline_figure(run.instance, part).data]
        spent = [bar for bar in bars if bar.type == "bar" and bar.name != "Window"]
        assert min(min(bar.x) for bar in spent) > -1e-9
        assert sum(sum(bar.x) for bar in spent) == pytest.approx(run.plans[0].paid_time)
        waiting = sum(sum(bar.x) for bar in spent if bar.name == "Waiting")
        assert waiting == pytest.approx(run.plans[0].waiting, abs=1e-6)


def test_one_duty_on_the_timeline():
    figure = timeline_figure(DAY, schedules(fleet_run())[:1])
    bars = {bar.name: list(zip(bar.base, bar.x, bar.y, strict=True)) for bar in figure.data[:6]}
    assert figure.layout.yaxis.ticktext == ("Load", "Inn", "Spa", "Reload", "Gym", "North")
    assert (bars["Reload"], bars["Break"]) == ([(630, 20, 3)], [(660, 30, 4)])
    assert bars["Window"][:2] == [(420, 10, 1), (570, 10, 1)]


def test_the_tables_of_a_fleet():
    run = fleet_run()
    table = tables.timetable(DAY, schedules(run))
    assert table["Customer"][:7].tolist() == [
        *("Start at North (N)", "Inn (a)", "Spa (b)", "Reload at North (N)"),
        *("Break 11:00–11:30", "Gym (c)", "End at North (N)"),
    ]
    assert table["Load after (cages)"][:4].tolist() == [3, 2, 2, 3]
    assert (table["address"][1], table["Note"].iloc[-1]) == (
        "Quay 1",
        "Still aboard: 15 kg and 2 cages",
    )
    duties = tables.vehicles(DAY, schedules(run))
    assert duties["Cost"].sum() == pytest.approx(COST, abs=0.01)
    van = duties.iloc[0]
    assert (van["Paid hours"], van["Waiting"], van["Break"]) == ("3 h 10 min", "10 min", "11:00")
    fewer = evaluate(DAY, [*ROUTES[:2], [], ROUTES[3]], BY_COST).plans[0]
    changes = tables.differences(DAY, run.plans[0], fewer, -0.8 / 7)
    assert list(changes.items())[:4] == [
        ("Cost", "−72.00"),
        ("Planned on time", "−1 stop"),
        ("Expected on time", "−0.8 stops"),
        ("Left out", "+1 stop"),
    ]


def test_a_plain_day_gains_only_hours_and_waiting():
    day = read_instance(STOP_LISTS / "clean.csv")
    run = evaluate(day, [range(1, 7)])
    assert list(tables.timetable(day, schedules(run))) == [
        *("Vehicle", "Position", "Customer", "Window", "Arrival", "Wait (min)"),
        *("Late (min)", "Status", "Delivery", "Pickup", "Load after"),
    ]
    assert not {"Cost", "Break", "Reloads", "From", "Note"} & set(
        tables.vehicles(day, schedules(run))
    )
    assert list(plan_figures(day, run.plans[0])) == [
        *("Mileage", "On time", "Vehicles", "Duties", "Paid hours", "Waiting", "Worst lateness")
    ]
    assert search_text(run) == "A plan from a file, planner rules, at most 1 h late"


def test_a_result_names_its_fleet_rates_and_objective():
    assert "2 depots, a fleet of 4 (2 × Van, Home van and Courier)" in instance_text(DAY)
    assert search_text(fleet_run()).endswith("may be left out, by cost at the fleet's rates")
    flat = Options(objective="distance", cost_per_vehicle=60, cost_per_km=0.35, cost_per_hour=0)
    assert search_text(replace(fleet_run(), options=flat)).endswith(
        "by mileage, costed at 60 a vehicle and 0.35 a km"
    )
