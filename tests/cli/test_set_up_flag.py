import pytest

from hheda_core import InputError, Options, load_run, read_instance, read_setup
from tests.support import DATA, hheda

SET_UP = """format_version = 3
depot = {name = "Yard", latitude = 51.3, longitude = 12.3, hours = "06:00-18:00"}
capacity = [{amount = 0.9, unit = "t"}]
limits = {most_vehicles = 3, most_minutes_late = inf}
rates = {per_vehicle = 70, per_km = 0.5}
curve = {of = "distance"}
roads = {detour = 1.5, km_per_hour = 22, distance_tables_in = "m"}
rush_hour = [{from = "07:00", until = "09:00", factor = 1.5}]

[[table]]
headings = ["id", "lat", "lon", "Q7", "closes"]
columns = {Q7 = "delivery"}
answers = {"unit:Q7" = "kg"}
"""
FLEET = '[fleet]\nheadings = ["vehicle", "count", "capacity (kg)"]\nrows = [["Van", 2, 700]]'
ORDERS = "id,lat,lon,Q7,closes\nA,51.31,12.31,500,12:00\nB,51.32,12.33,600,13:00\n"


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


@pytest.fixture
def set_up(write):
    return write("set-up.toml", SET_UP)


def solved(day, *flags):
    out = day.with_name("run.json")
    result = hheda("solve", day, "--generations", 1, "--out", out, *flags)
    assert result.exit_code == 0, result.output
    return load_run(out)


def test_a_list_of_orders_gets_it_all_from_a_command_and_the_library(write, set_up):
    orders = write("orders.csv", ORDERS)
    run = solved(orders, "--setup", set_up)
    day = run.instance
    assert (day.names[0], day.closes[0], day.delivery.tolist()) == ("Yard", 1080, [0, 500, 600])
    assert (day.capacity, day.travel.detour, day.travel.speed, len(day.traffic)) == (
        900,
        1.5,
        22,
        1,
    )
    plan = run.plans[0]
    assert plan.cost == pytest.approx(140 + plan.distance / 2) and not run.problem.by_cost
    assert read_instance(orders, setup=set_up) == day
    assert read_setup(set_up).options(day, generations=1) == run.options
    assert run.options.vehicles == 3 and run.problem.rules.max_late is None


def test_flags_go_first_also_at_their_usual_values(write, set_up):
    orders, flags = write("orders.csv", ORDERS), ["--setup", set_up, "--detour", 1.3]
    run = solved(orders, *flags, "--capacity", 2000, "--cost-per-km", 0, "--depot", "51.2,12.2")
    assert (run.instance.capacity, run.instance.travel.detour) == (2000, 1.3)
    assert run.options.rates == (70, 0, None) and run.instance.coordinates[0, 1] == 51.2
    trucks = write("fleet.csv", "vehicle,capacity,cost_per_km\nTruck,5000,2")
    plan = solved(orders, *flags, "--fleet", trucks).plans[0]
    assert plan.cost == pytest.approx(2 * plan.distance)


def test_its_fleet_and_units_hold_unless_others_are_given(write):
    orders, set_up = write("orders.csv", ORDERS), write("set-up.toml", SET_UP + FLEET)
    legs = write("legs.csv", ",Yard,A,B\nYard,0,900,900\nA,900,0,900\nB,900,900,0")
    day = read_instance(orders, setup=set_up, distances=legs)
    assert (day.fleet[0].capacity, day.matrices()[0][0, 1]) == ((700,), 0.9)
    assert (
        "fleet is not used" in hheda("check", orders, "--setup", set_up, "--capacity", 800).stderr
    )


def test_a_benchmark_file_gets_none_of_it(write, set_up):
    tiny = write("tiny.vrp", (DATA / "tiny.vrp").read_text())
    run = solved(tiny, "--setup", set_up)
    assert (run.instance, run.options) == (read_instance(tiny), solved(tiny).options)
    assert read_setup(set_up).options(read_instance(tiny, setup=set_up)) == Options()
    mixed = hheda("compare", tiny, write("orders.csv", ORDERS), "--setup", set_up)
    assert mixed.exit_code == 1 and "benchmark files apart" in mixed.stderr


@pytest.mark.parametrize("command", ["check", "solve", "evaluate", "report", "tune", "compare"])
def test_another_town_and_another_load_are_asked_about_at_once(write, set_up, command):
    far = write("far.csv", ORDERS.replace("51.3", "52.5").replace("Q7", "delivery (pallets)"))
    result = hheda(command, far, *[far] * (command == "evaluate"), "--setup", set_up)
    assert result.exit_code == 1 and "Flag: --answer town=ok" in result.stderr
    assert "0.9 t, but these loads are in pallets" in result.stderr


def test_the_named_flag_settles_the_town(write, set_up):
    far = write("far.csv", ORDERS.replace("51.3", "52.5"))
    with pytest.raises(InputError, match="135 km from the depot"):
        read_instance(far, setup=set_up)
    assert (
        hheda("check", far, "--setup", set_up, "--answer", "town=ok", "--speed", 90).exit_code == 0
    )


def test_a_bad_one_is_named_and_a_good_one_never_written_over(write, set_up):
    orders = write("orders.csv", ORDERS)
    bad = hheda("check", orders, "--setup", write("bad.toml", SET_UP.replace("1.5,", "0.5,")))
    assert bad.exit_code == 1 and "bad.toml: roads, detour is '0.5'" in bad.stderr
    assert "is an input" in hheda("solve", orders, "--setup", set_up, "--out", set_up).stderr
