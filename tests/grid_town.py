"""An invented map: a grid of streets on the equator, where the way is known without a router."""

from itertools import count, pairwise, product

import osmium
from osmium.osm import mutable

BLOCK = 0.002
BLOCK_KM = {"east": 0.22264, "north": 0.22115}
"""On the ellipsoid."""
SIDE = 40
NEAR_ISLAND, FAR_ISLAND = (-0.01, 0.01), (-0.07, 0.01)
HOUSES = [  # street, number, column and row; the town of Weston ends at column 20
    ("Mill Street", "5", 5, 3),
    ("Mill Street", "9-11", 9, 3),
    ("Mill Street", "5", 30, 3),
    ("Mill Street", "77", 35, 3),
    ("Rue du 8 Mai", "12", 4, 6),
]


def corner(column, row):
    """(longitude, latitude)"""
    return round(10 + column * BLOCK, 6), round(0.01 + row * BLOCK, 6)


def write_town(path, has_box=False):
    """Row 0 is one way, to the east. The islands lie to the west."""
    nodes, ways, ids = [], [], count(10**10)  # as large as today's ids

    def node(point, tags=()):
        nodes.append(mutable.Node(id=next(ids), location=point, tags=dict(tags)))
        return nodes[-1].id

    def way(refs, **tags):
        ways.append(mutable.Way(id=len(ways) + 1, nodes=refs, tags=tags))
        return ways[-1].id

    grid = {at: node(corner(*at)) for at in product(range(SIDE), repeat=2)}
    names = {3: "Mill Street", 6: "Rue du 8 Mai"}
    for line, (one, other) in product(range(SIDE), pairwise(range(SIDE))):
        tags = {"name": names[line]} if line == 3 or (line == 6 and other < 10) else {}
        oneway = "yes" if line == 0 else "no"
        way([grid[one, line], grid[other, line]], highway="residential", oneway=oneway, **tags)
        way([grid[line, one], grid[line, other]], highway="residential")
    for east, north in (NEAR_ISLAND, FAR_ISLAND):
        way([node((10 + east, north + step)) for step in (-0.001, 0.001)], highway="residential")
    for street, number, *at in HOUSES:
        node(corner(*at), {"addr:street": street, "addr:housenumber": number})
    towns = []
    for name, (west, east) in {"Weston": (-1, 20), "Easton": (20, 41)}.items():
        ring = [node(corner(*at)) for at in ((west, -1), (east, -1), (east, 41), (west, 41))]
        tags = {"type": "boundary", "boundary": "administrative", "admin_level": "8", "name": name}
        members = [("w", way([*ring, ring[0]]), "outer")]
        towns.append(mutable.Relation(id=len(towns) + 1, members=members, tags=tags))
    header = osmium.io.Header()
    if has_box:
        header.add_box(osmium.osm.Box(9.9, 0, 10.1, 0.1))
    with osmium.SimpleWriter(str(path), header=header) as writer:
        for entity in (*nodes, *ways, *towns):
            writer.add(entity)
    return path


def write_stops(path, points):
    rows = [
        f"{at},{'Depot' if not at else f'Shop {at}'},{y},{x}" for at, (x, y) in enumerate(points)
    ]
    path.write_text("\n".join(["id,name,lat,lon", *rows]))
    return path
