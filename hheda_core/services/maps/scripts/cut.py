"""Write the roads of a map that lie near the stops, and the main roads of a wider box.

It reads the map once. osmium's own tools for this take a bit for each id in the world, over 1 GB.
"""

import json
import sys
from pathlib import Path
from typing import Any

import osmium
from osmium.osm import NODE, RELATION, WAY, mutable

CELL = 10**6
"""A tenth of a degree, in osmium's units."""
MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
NOT_FOR_CARS = {"footway", "path", "steps", "cycleway", "track", "bridleway", "pedestrian"}
ACCESS = ("motorcar", "motor_vehicle", "vehicle", "access")


def cut(source: str, cells: set[tuple[int, int]], wide: list[int]) -> int:
    """Into map.osm.pbf. The result is the number of ways."""
    west, south, east, north = wide

    def is_wanted(at: Any, is_main: bool) -> bool:
        x, y = at.x // CELL, at.y // CELL
        return (x, y) in cells or (is_main and west <= x <= east and south <= y <= north)

    ways, tagged, corners = set[int](), set[int](), dict[int, int]()
    entities = osmium.FileProcessor(osmium.io.File(source, "pbf"), NODE | WAY | RELATION)
    entities.with_locations("sparse_file_array,locations")
    for kind, wanted in (
        (NODE, osmium.filter.KeyFilter("highway", "barrier")),
        (WAY, osmium.filter.KeyFilter("highway", "route")),
        (RELATION, osmium.filter.TagFilter(("type", "restriction"))),
    ):
        wanted.enable_for(kind)
        entities.with_filter(wanted)
    one: Any
    with osmium.SimpleWriter("map.osm.pbf") as writer:
        for one in entities:
            if one.is_node():
                if is_wanted(one.location, True):
                    writer.add_node(one)
                    tagged.add(one.id)
            elif one.is_way():
                tags, nodes = one.tags, one.nodes
                kind = tags.get("highway", "")
                is_closed = kind in NOT_FOR_CARS and not any(key in tags for key in ACCESS)
                if is_closed or len(nodes) < 2:
                    continue
                is_main = not kind or kind.startswith(MAIN_ROADS)  # or a ferry
                if is_wanted(nodes[0], is_main) or is_wanted(nodes[len(nodes) - 1], is_main):
                    writer.add_way(one)
                    ways.add(one.id)
                    # Two numbers in one take a third of the memory.
                    corners.update((at.ref, at.x << 32 | at.y + 2**31) for at in nodes)
            elif any(member.type == "w" and member.ref in ways for member in one.members):
                writer.add_relation(one)
        for ref, both in corners.items():
            lon, lat = (both >> 32) / 1e7, (both % 2**32 - 2**31) / 1e7
            if ref not in tagged and abs(lat) <= 90:  # a way may name nodes that the map lacks
                writer.add_node(mutable.Node(id=ref, location=(lon, lat)))
    return len(ways)


if __name__ == "__main__":
    area = json.loads(Path("area.json").read_bytes())
    print(cut(sys.argv[1], set(map(tuple, area["cells"])), area["wide"]))
