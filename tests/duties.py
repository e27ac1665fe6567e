"""A small day that uses every rule of a fleet, a plan for it, and random ones."""

import math

import numpy as np

from hheda_core import Options, evaluate
from hheda_core.model.fleet import Break, Rates, VehicleType
from hheda_core.model.stops import Load
from hheda_core.model.travel import PlaneAtSpeed
from tests.support import MARKUP_NAMES, make_instance

BY_COST = Options(objective="cost", allow_unserved=True)
NORTH, SOUTH, HOME = 0, 8, 9
_VAN = {"capacity": (100, 4), "rest": Break(30, 660, 720), "reload_time": 20}
DAY = make_instance(  # a kilometre takes a minute
    [(0, 0), (10, 0), (20, 0), (0, 30), (60, 0), (50, 10), (0, -20), (5, 5), (50, 0), (0, -10)],
    ids=("N", *"abcdefg", "S", "H"),
    names=("North", "Inn", "Spa", "Gym", "Bar", "Zoo", "Lido", "Mill", "South", "Home"),
    other_places=("depot", "base"),
    delivery=(0, 60, 30, 80, 10, 10, 20, 500, 0, 0),
    pickup=(0, 10, 20, 5, 7, 8, 9, 0, 0, 0),
    more_loads=[Load("cages", (0, 2, 1, 3, 0, 1, 1, 0, 0, 0), (0, 1, 1, 0, 0, 2, 0, 0, 0, 0))],
    opens=(360, 420, 600, 720, 480, 480, 480, 480, 360, 0),
    closes=(1080, 430, 620, 730, 600, 600, 600, 600, 1080, math.inf),
    later_windows=[(), ((570, 580),), *[()] * 8],
    service=(0, *[10] * 7, 0, 0),
    needs=("", "", "", "", "chilled", "", "", "", "", ""),
    other_columns=(("address", ("", "Quay 1", *[""] * 8)), ("notes", ("", "=Ring <b>", *[""] * 8))),
    travel=PlaneAtSpeed(60.0, 60.0),
    clock=True,
    distance_unit="km",
    load_unit="kg",
    fleet=(
        VehicleType(name="Van", count=2, shift_start=540, rates=Rates(60, 0.5, 24), **_VAN),
        VehicleType(name="Home van", start=HOME, end=HOME, rates=Rates(50, 0.5, 24), **_VAN),
        VehicleType(
            name="Courier",
            capacity=(50,),
            start=SOUTH,
            end=None,
            skills=("chilled",),
            rates=Rates(20, 1, 30),
        ),
    ),
)
ROUTES = [[], [1, 2, NORTH, 3], [6], [4, 5]]
"""Van 2 leaves at 09:30, reloads at 10:30, rests from 11:00 and is back at 12:40."""
COST = (
    (60 + 0.5 * 100 + 24 * 190 / 60)
    + (50 + 0.5 * 20 + 24 * 30 / 60)
    + (20 + (10 + 200**0.5) + 30 * (30 + 200**0.5) / 60)
)


def fleet_run():
    return evaluate(DAY, ROUTES, BY_COST)


def random_fleet_run(seed):
    """Any plan, within the limits or not. Names and headings are the awkward ones."""
    random, size = np.random.default_rng(seed), 2 + seed % 9
    places, count = [0, size + 1, size + 2], size + 3
    opens = np.array([0, *random.integers(0, 300, size), 0, 0])
    names = random.permutation([*MARKUP_NAMES, "Van", "van", "7", "Total", "Left out", "A"])
    fleet = tuple(
        VehicleType(
            name="" if seed % 5 == 0 else str(name),
            count=random.integers(1, 4),
            capacity=(40, 9),
            start=random.choice(places),
            end=random.choice([*places, None]),
            rest=Break(15, 100, 200) if random.random() < 0.6 else None,
            reload_time=5,
            rates=Rates(*random.integers(1, 30, 3)),
        )
        for name in names[: 1 + seed % 4]
    )
    words = ["", "break", "reload", "left out", "1", "2"]
    day = make_instance(
        random.integers(0, 60, (count, 2)),
        ids=tuple(map(str, random.permutation(count))),
        other_places=("base", "depot"),
        delivery=[0, *random.integers(0, 20, size), 0, 0],
        more_loads=[Load("cages", [0] * count, [0, *random.integers(0, 4, size), 0, 0])],
        opens=opens,
        closes=[2000, *(opens[1:-2] + 30), 2000, 2000],
        later_windows=[(), ((400, 450),), *[()] * (count - 2)],
        other_columns=tuple(
            (heading, tuple(map(str, random.choice(words, count))))
            for heading in ("Vehicle", "event", "type", "stop")
        ),
        clock=seed % 2,
        fleet=fleet,
    )
    kinds = [kind for kind in fleet for _ in range(kind.count)]
    routes = [[] for _ in kinds]
    for stop in (random.permutation(size) + 1)[seed % 3 == 0 :].tolist():
        at = random.integers(len(kinds))
        routes[at] += [kinds[at].depot(day)] * bool(routes[at] and random.random() < 0.3) + [stop]
    return evaluate(day, routes, BY_COST)
