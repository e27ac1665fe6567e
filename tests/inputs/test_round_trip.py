"""Whatever hheda writes, it reads back the same, and asks nothing about."""

import math
from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hheda_core import Instance
from hheda_core.exports.tables import for_spreadsheets
from hheda_core.inputs.fleet.table import read_fleet_table
from hheda_core.inputs.fleet.writing import fleet_table_of
from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.inputs.text import tidy
from hheda_core.inputs.traffic import TrafficTable, read_traffic_table
from hheda_core.model.fleet import Break, Rates, VehicleType
from hheda_core.model.stops import Load
from hheda_core.model.traffic import Period, traffic_of
from hheda_core.model.travel import Estimate, Euclidean
from tests.support import day_from

AWKWARD = [
    "Total",
    "Depot",
    "Sum 2",
    "D",
    "0",
    "007",
    "Note: x",
    "# 1",
    "=1+1",
    "a;b",
    'a,"b',
    "Lager",
]
words = st.one_of(
    st.sampled_from(AWKWARD), st.text("aZé配 ;,|'\"-1.", min_size=1, max_size=8).map(tidy)
)
labels = words.filter(lambda text: any(map(str.isalnum, text)))
amounts = st.sampled_from([0, 0, 1, 5, 12.9, 1.125, 450, 1.2, 1250, 0.001])
minutes = st.integers(0, 200).map(lambda n: 5.0 * n)


@st.composite
def days(draw):
    size, geographic, clock = draw(st.integers(1, 5)), draw(st.booleans()), draw(st.booleans())
    clock = clock or geographic

    def column(values, depot=0):
        return [depot, *draw(st.lists(values, min_size=size, max_size=size))]

    opens = column(minutes)
    places = np.array(column(st.tuples(*[st.integers(-3000, 3000)] * 2), (0, 0))) / 1000
    further = [Load("cages", tuple(column(amounts)), tuple(column(amounts)))] * draw(st.booleans())
    day = Instance(
        name="day",
        ids=tuple(draw(st.lists(labels, min_size=size + 1, max_size=size + 1, unique=True))),
        names=tuple(column(words, draw(words))),
        coordinates=places + draw(st.sampled_from([(0.5, 0), (7.4, 43.7), (-70.6, -33.4)])),
        geographic=geographic,
        clock=clock,
        travel=Estimate() if geographic else Euclidean(),
        distance_unit="km" * geographic,
        delivery=column(amounts),
        pickup=column(amounts),
        opens=opens,
        closes=[1400, *np.add(opens, column(minutes))[1:].clip(5, 1400)],
        service=column(amounts),
        must_be_on_time=column(st.booleans(), False),
        load_unit="kg",
        more_loads=tuple(further),
    )
    day = replace(day, coordinates=day.coordinates.round(6))
    kinds = [
        VehicleType(
            name=name,
            count=draw(st.integers(1, 3)),
            capacity=tuple(draw(st.one_of(amounts, st.just(math.inf))) for _ in day.load_units),
            max_distance=draw(st.sampled_from([math.inf, 1.125, 150])),
            max_duration=draw(st.sampled_from([math.inf, 489, 540])),
            rest=draw(st.sampled_from([None, Break(30, 660, 780)])),
            reload_time=draw(st.sampled_from([None, 0, 1.125, 20])),
            skills=draw(st.sampled_from([(), ("cold",), ("cold", "tail lift")])),
            rates=Rates(*(draw(amounts) for _ in range(3))),
        )
        for name in draw(
            st.lists(st.sampled_from(["Van", "Total", "a;b", "=T"]), max_size=3, unique=True)
        )
    ]
    periods = [Period(420, 540, 1.125), Period(930, 1080, 2)][: draw(st.integers(0, 2))]
    return replace(day, fleet=tuple(kinds), traffic=traffic_of(periods))


@given(days(), st.booleans())
def test_stops_fleet_and_rush_hours(day, as_downloaded):
    saved = for_spreadsheets if as_downloaded else str.encode
    fleet = read_fleet_table(saved(fleet_table_of(day).csv())) if day.fleet else None
    traffic = read_traffic_table(saved(TrafficTable.of(day).csv())) if day.traffic else None
    # A speed is no part of any of these files.
    said = {"answers": {"plane_speed": "ok"}, "fleet": fleet, "traffic": traffic}
    assert day_from(saved(write_stop_list(day, whole=True)), **said).instance() == day
