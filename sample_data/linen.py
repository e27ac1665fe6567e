"""A linen service in Coventry. The streets are real; the firms, numbers and loads are invented."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from hheda_core.inputs.tables.grid import write_csv
from hheda_core.inputs.tables.numbers import Exact

LINEN_FLEET = """\
vehicle,count,capacity (kg),capacity (cages),start,end,shift_start,shift_end,max_hours,\
break_minutes,break_from,break_until,reload_minutes,skills,fixed_cost,cost_per_km,cost_per_hour
Van,3,850,9,,,06:00,17:00,9,30,10:00,12:00,15,narrow street,45,0.28,19
Kenilworth van,1,850,9,H,,06:30,16:30,9,30,10:00,12:00,15,narrow street,38,0.28,19
Truck,2,2200,22,,,06:00,16:30,9.5,45,10:00,12:00,25,tail lift,95,0.52,23
"""
STREETS = {  # a point on each, as (latitude, longitude)
    "Spon Street, Coventry": (52.4078, -1.5185),
    "Hay Lane, Coventry": (52.4072, -1.5085),
    "Earlsdon Street, Coventry": (52.3995, -1.5335),
    "High Street, Kenilworth": (52.3495, -1.5830),
    "Corporation Street, Coventry": (52.4090, -1.5150),
    "Far Gosford Street, Coventry": (52.4065, -1.4940),
    "Warwick Road, Coventry": (52.4020, -1.5150),
    "Allesley Old Road, Coventry": (52.4115, -1.5480),
    "Holyhead Road, Coventry": (52.4140, -1.5370),
    "Birmingham Road, Allesley": (52.4225, -1.5590),
    "Tile Hill Lane, Coventry": (52.4045, -1.5700),
    "Kenilworth Road, Coventry": (52.3880, -1.5330),
    "Daventry Road, Coventry": (52.3930, -1.5050),
    "London Road, Coventry": (52.3870, -1.4800),
    "Binley Road, Coventry": (52.4060, -1.4700),
    "Walsgrave Road, Coventry": (52.4130, -1.4780),
    "Ansty Road, Coventry": (52.4190, -1.4560),
    "Hinckley Road, Coventry": (52.4300, -1.4370),
    "Foleshill Road, Coventry": (52.4290, -1.5020),
    "Radford Road, Coventry": (52.4200, -1.5200),
    "Longford Road, Coventry": (52.4540, -1.4880),
    "Tamworth Road, Keresley": (52.4420, -1.5380),
    "Warwick Road, Kenilworth": (52.3400, -1.5760),
    "Mill Street, Bedworth": (52.4800, -1.4720),
}
NARROW = tuple(STREETS)[:4]
KG_IN_A_CAGE, CAGES_BY_HAND = 85, 3


class Trade(NamedTuple):
    titles: tuple[str, ...]
    usual_kg: int
    windows: tuple[tuple[str, ...], ...]
    """The choices, each of one window or two."""
    notes: tuple[str, ...]


HOTEL = Trade(
    ("{} Hotel", "{} Lodge", "The {} Inn"),
    230,
    (("07:00-09:00",), ("08:00-10:30",), ("10:00-12:00",), ("07:00-08:30", "13:00-15:00")),
    ("Loading bay at the rear", "Ask for housekeeping", "Keep the forecourt clear"),
)
CLINIC = Trade(
    ("{} Clinic", "{} Care Home", "{} Day Surgery"),
    130,
    (("07:00-09:00",), ("09:00-11:00",), ("12:30-14:30",)),
    ("Sign in at reception", "Red bags travel apart", "Use the service lift"),
)
RESTAURANT = Trade(
    ("{} Kitchen", "{} Brasserie", "The {} Grill"),
    45,
    (("09:30-11:30",), ("10:00-11:30", "14:30-16:00"), ("09:00-10:30", "14:30-16:00")),
    ("Kitchen door, ring twice", "Not during lunch service"),
)
GYM = Trade(
    ("{} Fitness", "{} Health Club"),
    55,
    (("06:30-08:30",), ("09:30-12:00",), ("13:00-15:30",)),
    ("Towels to the front desk",),
)
HEADINGS = (
    *("id", "name", "type", "lat", "lon"),
    *("delivery (kg)", "pickup (kg)", "delivery (cages)", "pickup (cages)"),
    *("opens", "closes", "opens_2", "closes_2", "service_minutes", "needs"),
    *("address", "phone", "notes"),
)


def linen_stops() -> str:
    return _table(HEADINGS, _rows())


def linen_week() -> str:
    """The same customers, most of them on each day. Monday and Friday are the busiest."""
    random, (depot, home, *customers) = np.random.default_rng(2027), _rows()
    rows = [depot, home]
    for day, share in enumerate((0.95, 0.7, 0.75, 0.7, 0.9), 11):
        rows += [row | {"date": f"2027-01-{day}"} for row in customers if random.random() < share]
    return _table(("date", *HEADINGS), rows)


def _table(headings: Sequence[str], rows: list[dict[str, object]]) -> str:
    return write_csv([headings, *([row.get(heading, "") for heading in headings] for row in rows)])


def _rows() -> list[dict[str, object]]:
    random = np.random.default_rng(2021)
    parts = product(
        ("Alder", "Bram", "Cress", "Fenn", "Hollin", "Larks", "Marl", "Oster", "Quill", "Wren"),
        ("bourne", "combe", "croft", "dene", "gate", "holme", "mead", "wick"),
    )
    names = iter(random.permutation(["".join(pair) for pair in parts]).tolist())
    rows: list[dict[str, object]] = [
        {"id": "D", "name": "Laundry", "type": "depot", "address": "Bayton Road, Exhall"}
        | {"opens": "06:00", "closes": "17:30", **_position(52.4675, -1.4690)},
        {
            "id": "H",
            "name": "Driver's home",
            "type": "base",
            "address": "Farmer Ward Road, Kenilworth",
        }
        | _position(52.3420, -1.5700),
    ]
    trades = (HOTEL, CLINIC, RESTAURANT, GYM)
    for street, (lat, lon) in STREETS.items():
        shares = (0.15, 0.05, 0.65, 0.15) if street in NARROW else (0.3, 0.25, 0.25, 0.2)
        for house in sorted(random.choice(range(2, 60 if street in NARROW else 240), 3, False)):
            trade, number = trades[random.choice(4, p=shares)], len(rows) - 1
            spread = 0.0003 if street in NARROW else 0.001
            rows.append(
                {
                    "id": 100 + number,
                    "name": random.choice(trade.titles).format(next(names)),
                    "address": f"{house} {street}",
                    "phone": f"01632 960{random.integers(1000):03}",  # a range kept for fiction
                    **_position(random.normal(lat, spread), random.normal(lon, 1.6 * spread)),
                    **_order(random, trade, street in NARROW),
                }
            )
    return rows


def _position(lat: float, lon: float) -> dict[str, object]:
    return {"lat": Exact(f"{lat:.5f}"), "lon": Exact(f"{lon:.5f}")}


def _order(random: np.random.Generator, trade: Trade, is_narrow: bool) -> dict[str, object]:
    clean = round(trade.usual_kg * random.uniform(0.6, 1.5) * (0.6 if is_narrow else 1))
    soiled = round(clean * random.uniform(0.8, 1.25))
    out, back = (math.ceil(kg / KG_IN_A_CAGE) for kg in (clean, soiled))
    windows = trade.windows[random.integers(len(trade.windows))]
    ends = [end for window in windows for end in window.split("-")]
    is_heavy = max(out, back) > CAGES_BY_HAND
    return {
        **dict(zip(HEADINGS[5:9], (clean, soiled, out, back), strict=True)),
        **dict(zip(HEADINGS[9:13], ends, strict=False)),
        "service_minutes": 4 + 2 * (out + back),
        "needs": "narrow street" if is_narrow else "tail lift" if is_heavy else "",
        "notes": str(random.choice(trade.notes)) if random.random() < 0.4 else "",
    }
