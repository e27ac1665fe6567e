"""Write the sample days. All are invented: `python -m sample_data.generate` makes them again.

The one on real streets has a script of its own, porto_alegre.py.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Estimate
from sample_data.linen import LINEN_FLEET, linen_stops, linen_week

DISTRICTS = {  # roughly the middle of each, as (latitude, longitude)
    "Zentrum": (51.340, 12.375),
    "Südvorstadt": (51.321, 12.376),
    "Connewitz": (51.308, 12.384),
    "Plagwitz": (51.328, 12.333),
    "Lindenau": (51.339, 12.329),
    "Gohlis": (51.365, 12.367),
    "Eutritzsch": (51.369, 12.390),
    "Reudnitz": (51.334, 12.404),
    "Stötteritz": (51.319, 12.421),
    "Schönefeld": (51.359, 12.412),
    "Paunsdorf": (51.349, 12.453),
    "Mockau": (51.378, 12.412),
    "Möckern": (51.373, 12.343),
    "Grünau": (51.318, 12.287),
    "Leutzsch": (51.348, 12.312),
    "Probstheida": (51.303, 12.425),
}
TRADES = {  # the hours in which a window opens, its minutes, and the usual delivery in kg
    "Bakery": ((7, 8), 45, 45),
    "Café": ((7, 10), 60, 30),
    "Hotel": ((8, 12), 60, 95),
    "Pharmacy": ((8, 14), 30, 12),
    "Restaurant": ((10, 14), 60, 70),
    "Clinic": ((7, 13), 45, 55),
    "Grocer": ((7, 12), 90, 80),
    "Canteen": ((8, 10), 45, 85),
}
PLANAR = (  # file, customers, share in clusters, what it shows
    ("lesson-15", 15, 0.0, "Small enough to follow every step; the Learn page uses it."),
    ("clustered-25", 25, 1.0, "A few tight clusters: a short front that is solved in a moment."),
    ("random-50", 50, 0.0, "Scattered stops: each further window costs a little more."),
    ("mixed-100", 100, 0.5, "Clusters and scattered stops, the size of the paper's tests."),
    ("clustered-200", 200, 1.0, "Towns far apart: punctuality means visiting each more than once."),
    ("random-1000", 1000, 0.0, "A large day, for seeing how the search and the map scale."),
)


def leipzig() -> str:
    random = np.random.default_rng(2021)
    rows = [("Depot", 12.381, 51.389, 0.0, 0.0, 390.0, 1020.0, 0.0)]
    for district, (lat, lon) in DISTRICTS.items():
        for trade in random.choice(list(TRADES), 5, replace=False):
            (first, last), width, usual = TRADES[trade]
            opens = 30.0 * random.integers(2 * first, 2 * last + 1)
            delivery = round(usual * random.uniform(0.6, 1.4))
            pickup = round(usual * random.uniform(0.2, 1.3)) * (random.random() < 0.7)
            place = round(random.normal(lon, 0.006), 5), round(random.normal(lat, 0.0035), 5)
            service = 5.0 * (1 + (delivery + pickup) // 60)
            rows.append(
                (f"{district} {trade}", *place, delivery, pickup, opens, opens + width, service)
            )
    return write_stop_list(day_of("leipzig-80", rows), whole=True)


def day_of(name: str, rows: Sequence[tuple[Any, ...]]) -> Instance:
    """Each row has a name, longitude, latitude, delivery, pickup, window and service time."""
    table = np.array([row[1:] for row in rows])
    return Instance(
        name=name,
        ids=("D", *map(str, range(1, len(rows)))),
        names=tuple(row[0] for row in rows),
        coordinates=table[:, :2],
        delivery=table[:, 2],
        pickup=table[:, 3],
        opens=table[:, 4],
        closes=table[:, 5],
        service=table[:, 6],
        travel=Estimate(),
        geographic=True,
        clock=True,
        load_unit="kg",
    )


def planar(name: str, customers: int, clustered: float, seed: int = 2021) -> str:
    """In Wang and Chen's layout, which holds the capacity."""
    random = np.random.default_rng([seed, customers])
    side = 100 * max(1, (customers / 100) ** 0.35)
    centres = random.uniform(0.1 * side, 0.9 * side, (max(3, customers // 14), 2))
    day, service = round(2.4 * side + 120), 10
    lines = [
        f"{name}\n\nCUSTOMER  VEHICLE\nNUMBER    NUMBER     CAPACITY",
        f"{customers:6} {customers:9} {200:12}\n\nCUSTOMER",
        "CUST NO.   XCOORD.   YCOORD.   DDEMAND   PDEMAND  READY TIME  DUE DATE  SERVICE TIME\n",
    ]
    rows = [(0, round(side / 2), round(side / 2), 0, 0, 0, day, 0)]
    for number in range(1, customers + 1):
        place = random.uniform(0, side, 2)
        # The lesson's stops are drawn large, and must not cover one another.
        while customers <= 15 and min(np.hypot(*(place - row[1:3])) for row in rows) < 18:
            place = random.uniform(0, side, 2)
        if random.random() < clustered:
            place = np.clip(random.normal(random.choice(centres), 4), 0, side)
        away = int(np.hypot(*(place - side / 2))) + 3
        width = int(random.choice([20, 30, 60]))
        opens = int(random.integers(max(away - width // 2, 0), day - away - service - width))
        delivery, pickup = random.integers(5, 41, 2).tolist()
        x, y = place.round().astype(int).tolist()
        rows.append((number, x, y, delivery, pickup, opens, opens + width, service))
    return "\n".join([*lines, *("".join(f"{value:10}" for value in row)[2:] for row in rows), ""])


def files() -> dict[str, str]:
    index: list[dict[str, object]] = [
        {
            "file": "porto-alegre-80.csv",
            "title": "Porto Alegre, 80 stops",
            "shows": "An invented morning of shops and kitchens on real streets, with 900 kg vans. "
            "Streets © OpenStreetMap contributors, ODbL.",
            "capacity": 900,
            "map_file": "porto-alegre.osm.pbf",
        },
        {
            "file": "leipzig-80.csv",
            "title": "Leipzig, 80 stops",
            "shows": "An invented day of shops and kitchens in a real city, with 900 kg vans.",
            "capacity": 900,
        },
        {
            "file": "coventry-linen-72.csv",
            "title": "Coventry linen, 72 stops",
            "shows": "An invented laundry's vans, trucks, shifts and rates.",
            "fleet_file": "coventry-linen-fleet.csv",
        },
        {
            "file": "coventry-linen-week.csv",
            "title": "Coventry linen, a week",
            "shows": "Five days of a laundry. Run them all for what a promise costs a year.",
            "fleet_file": "coventry-linen-fleet.csv",
        },
    ]
    texts = {
        "leipzig-80.csv": leipzig(),
        "coventry-linen-72.csv": linen_stops(),
        "coventry-linen-week.csv": linen_week(),
        "coventry-linen-fleet.csv": LINEN_FLEET,
    }
    for name, customers, clustered, shows in PLANAR:
        texts[f"{name}.txt"] = planar(name, customers, clustered)
        title = f"{name.split('-')[0].capitalize()}, {customers:,} stops"
        index.append({"file": f"{name}.txt", "title": title, "shows": shows})
    return texts | {"index.json": json.dumps(index, indent=2) + "\n"}


if __name__ == "__main__":
    for file_name, text in files().items():
        Path(__file__).with_name(file_name).write_text(text, "utf-8", newline="\n")
