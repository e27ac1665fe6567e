"""Invented firms' days, of any size: doors in towns, and a mixed fleet that they nearly fill."""

import math
import tempfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks import common
from hheda_core import Instance
from hheda_core.model.traffic import traffic_of

_BREAK = {"break_minutes": 45, "break_from": "10:00", "break_until": "12:30"}
_COLUMNS = "vehicle", "capacity", "fixed_cost", "cost_per_km", "cost_per_hour", "skills"


class Firm(NamedTuple):
    doors: int
    towns: int
    radius: float
    """Of its region, in km."""
    windows: str
    """In hours. Each door has one of these, or the two that a plus joins."""
    vehicles: tuple[tuple[float, tuple[Any, ...]], ...]
    """How many for 100 doors, and `_COLUMNS`. A door takes a load of 1 on average."""
    rules: dict[str, Any]
    """Further columns of every vehicle."""
    pickups: float = 0.0
    depots: int = 1


FIRMS = {
    "grocer": Firm(
        120,
        9,
        18,
        "6-8 6.5-9 7-11 8-12 8-15 9-10 10-12 13-15 14-17",
        ((4, ("Truck", 20, 110, 0.4, 19, "cold")), (5, ("Van", 7, 40, 0.18, 16, ""))),
        {"max_hours": 11, **_BREAK},
    ),
    "brewery": Firm(
        90,
        3,
        9,
        "7-9 7-10 8-11 9-10 10-12 11-13 8-10+14-16 13-16",
        ((3.5, ("Dray", 14, 120, 0.6, 38, "cold")), (3.5, ("Van", 6, 45, 0.3, 21, "cold"))),
        {"max_hours": 9, "reload_minutes": 25},
        pickups=0.8,
    ),
    "pharmacy": Firm(
        140,
        16,
        30,
        "7-8 8-9 8-10 9-11 10-11 11-13 12-14 14-15 8-16",
        ((5, ("Cool van", 22, 60, 0.3, 20, "cold")), (6, ("Car", 9, 25, 0.15, 18, ""))),
        {"max_hours": 9, "break_minutes": 30, "break_from": "11:00", "break_until": "13:00"},
        depots=2,
    ),
    "every rule": Firm(
        1000,
        40,
        16,
        "7-9 7-10 8-11 9-11 10-12 11-14 8-10+14-16 13-16 8-16",
        ((4, ("Truck", 18, 110, 0.5, 26, "cold")), (6, ("Van", 8, 50, 0.3, 22, ""))),
        {"max_hours": 9, "max_km": 200, "reload_minutes": 20, **_BREAK},
        pickups=0.6,
        depots=2,
    ),
}


def invent(name: str, doors: int | None = None, seed: int = 0, periods: int = 0) -> Instance:
    """`periods` cut two rush hours into so many pieces."""
    firm = FIRMS[name]
    doors, random = doors or firm.doors, np.random.default_rng([seed, len(name)])
    towns = random.uniform(-firm.radius, firm.radius, (firm.towns, 2))
    sizes = random.dirichlet(np.full(firm.towns, 2.0))
    km = random.normal(random.choice(towns, doors, p=sizes), firm.radius / 12)
    depots = random.uniform(-firm.radius / 2, firm.radius / 2, (firm.depots, 2))
    rows: list[dict[str, Any]] = [
        {"id": f"D{at}", "type": "depot", "window": "5:00-19:00"} for at in range(firm.depots)
    ]
    for number, load in enumerate(random.choice([0.5, 0.5, 0.5, 1, 1, 2.5], doors), 1):
        spans = (one.split("-") for one in random.choice(firm.windows.split()).split("+"))
        rows.append(
            {
                "id": number,
                "delivery": load,
                "pickup": round(2 * firm.pickups * load * random.random(), 1),
                "window": " or ".join("-".join(map(_clock, span)) for span in spans),
                "service_minutes": 6 + 4 * load,
                "needs": "cold" * (random.random() < 0.35),
            }
        )
    stops, (north, east) = pd.DataFrame(rows), np.vstack([depots, km]).T
    stops["lat"], stops["lon"] = (50 + north / 111).round(5), (8 + east / 71).round(5)
    fleet = [
        dict(zip(_COLUMNS, kind, strict=True))
        | {"count": math.ceil(share * doors / 100 / firm.depots), "start": f"D{at}", **firm.rules}
        | {"vehicle": f"{kind[0]} D{at}"}
        for share, kind in firm.vehicles
        for at in range(firm.depots)
    ]
    with tempfile.TemporaryDirectory() as folder:
        stops.to_csv(Path(folder, "stops.csv"), index=False)
        pd.DataFrame(fleet).to_csv(Path(folder, "fleet.csv"), index=False)
        day = common.read_day(Path(folder))
    return replace(day, name=name, traffic=traffic_of(_rush_hours(periods)))


def _clock(hours: str) -> str:
    return "{}:{:02}".format(*divmod(round(60 * float(hours)), 60))


def _rush_hours(periods: int) -> list[tuple[float, float, float]]:
    pieces = periods // 2
    edges = np.linspace(0, 1, pieces + 1)
    return [
        (begins + 240 * low, begins + 240 * high, 1.1 + 0.4 * math.sin(math.pi * (low + high) / 2))
        for begins in (6 * 60, 14 * 60)
        for low, high in pairwise(edges)
    ]
