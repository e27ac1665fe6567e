"""Random instances, and a naive evaluator that shares no code with the product."""

import itertools
import math
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from geopy.distance import great_circle
from hypothesis import strategies as st

from hheda_core import Instance, Options, read_instance, save_run
from hheda_core.cli import main
from hheda_core.inputs.day.files import DayFiles, required
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.notes import Doubt
from hheda_core.inputs.plans import read_duties
from hheda_core.inputs.questions import OpenQuestionsError
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.roads.matching import Listed
from hheda_core.inputs.roads.pages import pages_of
from hheda_core.inputs.roads.road_tables import read_page
from hheda_core.inputs.said import Said
from hheda_core.inputs.stops.dates import dated
from hheda_core.inputs.stops.depot import choosing
from hheda_core.inputs.stops.measures import DISTANCE, DURATION
from hheda_core.inputs.stops.stop_list import Labels
from hheda_core.model.travel import EARTH_RADIUS_KM, Estimate, Euclidean, Tables

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
STOP_LISTS = DATA / "stop_lists"
FILES = DATA / "files"
HOUSES = {  # of Monaco, by OpenStreetMap's contributors
    "7 Rue du Gabian": (43.72950, 7.41488),
    "14 Allée Lazare Sauvaigo": (43.73308, 7.41814),
    "9 Avenue Albert II": (43.72828, 7.41431),
    "24 Avenue de Fontvieille": (43.72887, 7.41479),
    "4 Rue de la Colle": (43.73256, 7.41802),
}
LEIPZIG = ROOT / "sample_data" / "leipzig-80.csv"
MARKUP_NAMES = [
    "<b>Bold & Sons</b>",
    "=1+1",
    "Joe`s ${2+2} {{3*3}} </script>",
    "**$5 or $6** :red[shop] [a](b)",
    "昆明 عربي",
]

WHOLESALER = DATA / "wholesaler"
seeds = st.integers(0, 2**32)
rule_names = st.sampled_from(["planner", "paper"])


def wholesaler(day="orders", **more):
    return read_instance(WHOLESALER / f"{day}.csv", fleet=WHOLESALER / "fleet.csv", **more)


def hheda(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def refereed(public_data, run, day, *flags, folder):
    """What the independent referee prints of a run that it accepts."""
    save_run(run, folder / "run.json")
    command = [sys.executable, "-B", public_data / "day_referee.py", day, folder / "run.json"]
    done = subprocess.run([*command, *flags], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def make_instance(points, count=None, **given):
    count = count or len(points)
    fields = {"delivery": 0, "pickup": 0, "opens": 0, "closes": math.inf, "service": 0}
    columns = {
        name: np.broadcast_to(given.pop(name, value), count) for name, value in fields.items()
    }
    labels = {"name": "test", "ids": tuple(map(str, range(count))), "names": ("",) * count}
    return Instance(coordinates=points, **columns, **labels | given)


def random_instance(seed, customers, musts=False):
    """Every other one has roads that are asymmetric, hold zeros and offer shortcuts."""
    random, count = np.random.default_rng(seed), customers + 1
    travel = Euclidean()
    if seed % 2:
        travel = Tables(
            *(random.integers(0, 40, (2, count, count)) * (random.random((count, count)) > 0.1))
        )
    opens = np.append(0, random.integers(0, 90, customers))
    return make_instance(
        random.integers(0, 30, (count, 2)),
        delivery=np.append(0, random.integers(0, 10, customers)),
        pickup=np.append(0, random.integers(0, 10, customers)),
        opens=opens,
        closes=np.append(190, opens[1:] + random.integers(0, 40, customers)),
        service=np.append(0, random.integers(0, 6, customers)),
        must_be_on_time=np.append(False, musts & (random.random(customers) < 0.25)),
        capacity=random.integers(12, 45),
        travel=travel,
    )


def random_routes(seed, customers):
    random = np.random.default_rng(seed)
    cuts = np.flatnonzero(random.random(customers) < 0.3)
    return [
        part.tolist() for part in np.split(random.permutation(customers) + 1, cuts) if len(part)
    ]


def leg(instance, start, end):
    if isinstance(instance.travel, Tables):
        return instance.travel.distance[start, end], instance.travel.duration[start, end]
    if isinstance(instance.travel, Estimate):
        ends = instance.coordinates[[start, end], ::-1]
        km = great_circle(*ends, radius=EARTH_RADIUS_KM).km * instance.travel.detour
        return km, km / instance.travel.speed * 60
    length = math.dist(instance.coordinates[start], instance.coordinates[end])
    return length, length


def naive(instance, routes, options=None):
    """(distance, on-time count, whether every limit is kept)"""
    options = options or Options()
    routes = [route for route in routes if route]
    distance, on_time, fits = 0.0, 0, len(routes) <= (options.vehicles or math.inf)
    for route in routes:
        clock = instance.opens[0]
        for served, (start, stop) in enumerate(itertools.pairwise([0, *route, 0])):
            aboard = sum(instance.pickup[route[:served]]) + sum(instance.delivery[route[served:]])
            length, time = leg(instance, start, stop)
            distance, clock = distance + length, clock + time
            fits &= aboard <= instance.capacity + 1e-6
            if stop == 0:
                fits &= options.rules == "paper" or clock <= instance.closes[0] + 1e-6
                continue
            if options.rules == "planner":
                clock = max(clock, instance.opens[stop])
            punctual = instance.opens[stop] - 1e-6 <= clock <= instance.closes[stop] + 1e-6
            on_time += int(punctual)
            fits &= punctual or not instance.must_be_on_time[stop]
            fits &= (
                options.max_late is None or clock <= instance.closes[stop] + options.max_late + 1e-6
            )
            clock += instance.service[stop]
    return distance, on_time, bool(fits)


def brute_force_front(instance, options):
    """{on-time count: distance}, over every order and every way to cut it."""
    best = {}
    for order in itertools.permutations(range(1, instance.size + 1)):
        for cuts in itertools.product([False, True], repeat=instance.size - 1):
            routes = [[order[0]]]
            for cut, stop in zip(cuts, order[1:], strict=True):
                routes += [[]] * cut
                routes[-1] = [*routes[-1], stop]
            if routes == sorted(routes):
                distance, on_time, fits = naive(instance, routes, options)
                if fits:
                    best[on_time] = min(best.get(on_time, math.inf), distance)
    return {
        k: d for k, d in best.items() if all(d < other - 1e-7 for j, other in best.items() if j > k)
    }


def kernel_problem(instance, options):
    return options.task(instance).data


ALIKE = {f"{doubt}_without_fleet": "ok" for doubt in ("places", "needs", "loads")}
"""The answers by which a list that was made for a fleet is planned with one kind of vehicle."""
ALIKE_FLAGS = [f"--answer={key}={value}" for key, value in ALIKE.items()]


def day_from(data, columns=None, ignore=(), answers=None, depot="", **more):
    data = data.encode() if isinstance(data, str) else data
    said = replace(Said.of(columns, ignore, answers=answers), depot=depot)
    source = read_source(data, "day", *said.about("stops"))
    return Day(DayFiles(said.with_depot(source) if depot else source), **more)


def instance_from(data, columns=None, **said):
    return day_from(data, columns, **said).instance()


def scrap_from(data, columns=None, answers=None):
    """Of a few cells: its first row is the depot unless another is, and a plane needs no speed."""
    day = day_from(data, columns, answers={"plane_speed": "ok"} | (answers or {}))
    if any(one.doubt is Doubt.NO_DEPOT for one in day.files.questions):
        first = choosing(day.files.sheet, 0).mapping
        day = replace(day, files=day.files.with_sheet(dated(day.files.sheet.told(first))))
    return day.instance()


def stops_alone(data):
    """Before a fleet has settled what they ask about."""
    return required(day_from(data).files.outcome)


def questions_about(data, **said):
    with pytest.raises(OpenQuestionsError) as raised:
        instance_from(data, **said)
    return raised.value.questions


def answered(data, *labels, **said):
    """With one press for each of the questions in turn."""
    day = day_from(data, **said)
    for label in labels:
        with pytest.raises(OpenQuestionsError) as raised:
            day.instance()
        (answer,) = [one for one in raised.value.questions[0].answers if one.label == label]
        day = replace(day, files=day.files.with_sheet(dated(day.files.sheet.told(answer.mapping))))
    return day.instance()


def read_table(data, ids, unit):
    """In `unit`."""
    measure = DISTANCE if unit in DISTANCE.scales else DURATION
    return read_page(pages_of(data, Labels(ids))[0], measure, unit, []) / measure.scales[unit]


def routes_from(data, instance):
    return [duty.visits for duty in read_duties(data, instance)]


def tour_array(routes, customers):
    tour = np.zeros(2 * customers + 1, np.uint16)
    stops = [stop for route in routes for stop in (*route, 0)]
    tour[: len(stops)] = stops
    return tour


def routes_in(tour):
    text = " ".join(map(str, [0, *tour.tolist(), 0])).split(" 0 0")[0]
    groups = itertools.groupby(map(int, text.split()), bool)
    return [list(stops) for is_route, stops in groups if is_route]


def assert_true_front(run):
    for plan in run.plans:
        distance, on_time, fits = naive(run.instance, plan.routes, run.options)
        assert sorted(itertools.chain(*plan.routes)) == list(range(1, run.instance.size + 1))
        assert all(plan.routes) and plan.vehicles == len(plan.routes)
        assert (
            fits and plan.on_time == on_time and math.isclose(plan.distance, distance, abs_tol=1e-9)
        )
    for shorter, longer in itertools.pairwise(run.plans):
        assert shorter.distance < longer.distance and shorter.on_time < longer.on_time


def listed_as(labels):
    count = len(labels.ids)
    names, rows = labels.names or [""] * count, labels.rows or range(count)
    columns = zip(labels.ids, names, rows, strict=True)
    return [Listed(stop_id, name, None, row, 0, True) for stop_id, name, row in columns]


def wait_until(is_so, seconds=20):
    end = time.monotonic() + seconds
    while not is_so():
        assert time.monotonic() < end
        time.sleep(0.02)
