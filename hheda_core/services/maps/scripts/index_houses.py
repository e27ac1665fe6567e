"""Write a map's house addresses, named roads and the outlines of its towns into a database."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any

import osmium
from osmium.osm import NODE, WAY

TOWN_LEVELS = ("4", "5", "6", "7", "8")
"""A city may be a county or a state of its own. Below 8 come its districts."""


def places(source: str) -> Iterator[tuple[object, ...]]:
    """A house has a number. A road has none, and a row for each of its ways."""
    entities = osmium.FileProcessor(osmium.io.File(source, "pbf"), NODE | WAY)
    entities.with_locations("sparse_file_array,locations")
    one: Any
    for one in entities.with_filter(osmium.filter.KeyFilter("addr:housenumber", "highway")):
        tags = one.tags
        number = tags.get("addr:housenumber", "")
        street = tags.get("addr:street") or tags.get("addr:place") if number else tags.get("name")
        if not street or (one.is_node() and not number):
            continue
        corners = [one.location] if one.is_node() else [node.location for node in one.nodes]
        if known := [(at.lon, at.lat) for at in corners if at.valid()]:
            middle = [(min(side) + max(side)) / 2 for side in zip(*known, strict=True)]
            area = tags.get("addr:postcode", ""), tags.get("addr:city", "")
            yield street, number, *area, *(middle if number else known[len(known) // 2])


def towns(source: str) -> Iterator[tuple[object, ...]]:
    borders = osmium.filter.TagFilter(("boundary", "administrative"))
    entities = osmium.FileProcessor(osmium.io.File(source, "pbf"))
    entities.with_locations("sparse_file_array,locations-of-towns").with_areas(borders)
    shapes = osmium.geom.WKBFactory()
    one: Any
    for one in entities.with_filter(borders):
        if one.is_area() and one.tags.get("admin_level") in TOWN_LEVELS and "name" in one.tags:
            with suppress(RuntimeError):  # the map's edge cuts it
                yield one.tags["name"], one.tags["admin_level"], shapes.create_multipolygon(one)


if __name__ == "__main__":
    with closing(sqlite3.connect("houses.sqlite")) as database, database:
        database.execute("pragma journal_mode = off")
        database.execute("create table places (street, number, postcode, town, lon, lat)")
        database.executemany("insert into places values (?, ?, ?, ?, ?, ?)", places(sys.argv[1]))
        database.execute("create index by_street on places (street)")
        database.execute("create table towns (name, level, outline)")
        database.executemany("insert into towns values (?, ?, ?)", towns(sys.argv[1]))
