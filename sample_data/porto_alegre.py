"""Write the sample on real streets: `python -m sample_data.porto_alegre`. It needs OSRM.

The shops are invented. The map, and the tables made from it, are © OpenStreetMap contributors.
"""

from pathlib import Path

import numpy as np

from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.model.instance import Instance
from hheda_core.services import osrm
from hheda_core.services.maps import engine, files, preparing, routing
from sample_data.generate import day_of

HERE = Path(__file__).parent
DEPOT = (-30.0035, -51.2005)
DISTRICTS = {  # roughly the middle of each, as (latitude, longitude)
    "Centro": (-30.032, -51.228),
    "Cidade Baixa": (-30.041, -51.222),
    "Bom Fim": (-30.033, -51.210),
    "Moinhos": (-30.024, -51.201),
    "São Geraldo": (-30.012, -51.203),
    "Higienópolis": (-30.014, -51.184),
    "Bela Vista": (-30.032, -51.188),
    "Petrópolis": (-30.044, -51.183),
    "Santana": (-30.047, -51.205),
    "Menino Deus": (-30.056, -51.222),
    "Partenon": (-30.062, -51.180),
    "Cristo Redentor": (-30.012, -51.159),
    "Vila Jardim": (-30.032, -51.155),
    "Jardim do Salso": (-30.051, -51.164),
    "Glória": (-30.069, -51.200),
    "Jardim Itu": (-30.020, -51.146),
}
TRADES = {  # the hours in which a window opens, its minutes, and the usual delivery in kg
    "Bakery": ((7, 8), 60, 55),
    "Café": ((7.5, 9), 60, 40),
    "Hotel": ((8, 10), 90, 105),
    "Pharmacy": ((8, 10.5), 60, 20),
    "Restaurant": ((9, 10.5), 90, 85),
    "Clinic": ((7.5, 10), 60, 60),
    "Grocer": ((7.5, 9.5), 120, 95),
    "Canteen": ((8, 10), 60, 95),
}


def stops(ask: osrm.Ask) -> Instance:
    random = np.random.default_rng(2)  # of 80 seeds, one with even routes and no long wait

    def door(lat: float, lon: float) -> list[float]:
        """Beside a street that leads to the depot."""
        while True:
            place = random.normal((lon, lat), (0.004, 0.0035)).round(5)
            if osrm.tables(ask, np.array([place, DEPOT[::-1]]), 2, None)[2][0] < 20:
                return list(place.tolist())

    rows = [("Depot", *DEPOT[::-1], 0.0, 0.0, 390.0, 900.0, 0.0)]
    for district, middle in DISTRICTS.items():
        for trade in random.choice(list(TRADES), 5, replace=False):
            (first, last), width, usual = TRADES[trade]
            opens = 30.0 * random.integers(round(2 * first), round(2 * last) + 1)
            delivery = round(usual * random.uniform(0.6, 1.4))
            pickup = round(usual * random.uniform(0.1, 0.9)) * (random.random() < 0.7)
            service = float(6 + (delivery + pickup) // 15)
            lon, lat = door(*middle)
            rows.append(
                (f"{district} {trade}", lon, lat, delivery, pickup, opens, opens + width, service)
            )
    return day_of("porto-alegre-80", rows)


def main() -> None:
    file = files.opened(HERE / "porto-alegre.osm.pbf")
    middles = np.array(list(DISTRICTS.values()))[:, ::-1]
    with engine.serving(preparing.begin(file, middles).awaited("", None)) as ask:
        day = stops(ask)
    (HERE / f"{day.name}.csv").write_text(write_stop_list(day, whole=True), "utf-8", newline="\n")
    km, minutes, _ = routing.by_car(day, file, None)
    for ending, table in (("km", km), ("car-minutes", minutes)):
        np.savetxt(HERE / f"{day.name}.{ending}.csv", table, "%g", ",")


if __name__ == "__main__":
    main()
