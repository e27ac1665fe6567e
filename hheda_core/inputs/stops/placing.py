"""A place for each row: its own coordinates, or a sure match for its address or customer."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from hheda_core.inputs.kinds import POSITIONS
from hheda_core.inputs.notes import Answer, Assumed, Doubt
from hheda_core.inputs.stops.points import ask_for_position, pair_order, read_points
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.cells import Cells, Fault
from hheda_core.inputs.tables.numbers import Exact
from hheda_core.inputs.tables.words import meanings_of
from hheda_core.inputs.text import quoted
from hheda_core.model.geocodes import Match, Point, Whereabouts
from hheda_core.wording import counted, listed

Matches = Mapping[Whereabouts, Match]

DOUBTS = {
    "street": "only the street was found",
    "area": "only the town or area was found",
    "several": "several places were found",
    "other": "the closest match differs",
    "none": "nothing was found",
    "stranger": "nothing was found among your customers",
    "failed": "the address server failed or took too long",
}
_SOURCES = {
    "user": "by you",
    "customers": "from your customers",
    "map": "by the map's house addresses",
    "server": "by the address server",
}
_HOW_TO_GET = (
    "To get coordinates, add them to the list, give a list of your customers that has them, "
    "name a map that has their addresses (--map FILE), or have hheda started with an address "
    "server (--geocoder URL)."
)


class Placed(NamedTuple):
    points: list[Point | None]
    lacking: list[int]
    """The rows without coordinates of their own."""
    faults: list[Fault]
    """Of the rows that are still without a place."""


def whereabouts_of(sheet: Sheet) -> list[Whereabouts]:
    cells = Cells(sheet)
    fields = ("customer", "id", "name", "address", "street", "house")
    areas = zip(*map(cells.texts, ("postcode", "town", "region", "country")), strict=True)
    street_at = sheet.columns.get("street", sheet.columns.get("address", 0))
    house_first = sheet.columns.get("house", 0) < street_at
    is_customers_id = cells.has("customer")
    found = []
    for (customer, stop_id, name, address, street, house), (postcode, town, *wider) in zip(
        zip(*map(cells.texts, fields), strict=True), areas, strict=True
    ):
        line = street or address
        line = f"{house} {line}" if house_first else f"{line} {house}"
        # One column may hold the whole address beside columns for its parts.
        if street and street.casefold() in address.casefold():
            line = address
        rest = [part for part in (f"{postcode} {town}".strip(), *wider) if f", {part}" not in line]
        whole = ", ".join(filter(None, [line.strip(), *rest]))
        who = customer if cells.has("customer") else stop_id
        found.append(Whereabouts(who, name, whole, is_customers_id))
    return found


def place_rows(sheet: Sheet, cells: Cells, matches: Matches, needed: bool) -> Placed:
    """Where coordinates are not `needed`, as beside road tables, all rows get them or none."""
    count = len(sheet.rows)
    given = [fields for fields in POSITIONS if any(map(cells.has, fields))]
    if given and not all(map(cells.has, given[0])):
        refuse_unplaced(cells)
        return Placed([None] * count, [], [])
    points: list[Point | None] = read_points(sheet, cells) if given else [None] * count
    blanks = zip(*map(cells.blank, given[0] if given else ("lat",)), strict=True)
    lacking = [row for row, blank in enumerate(blanks) if all(blank)]
    wanted = whereabouts_of(sheet) if lacking else []
    found = {row: matches.get(wanted[row]) for row in lacking}
    sure = {row: match for row, match in found.items() if match and not match.doubt}
    if not needed and len(sure) < len(lacking) == count:
        return Placed(points, [], [])
    for row, match in sure.items():
        points[row] = match.point
    for source, placed in Counter(match.source for match in sure.values()).items():
        cells.notes.append(Assumed.PLACED.note(count=counted(placed, "stop"), how=_SOURCES[source]))
    if any(m.source == "customers" and not any(wanted[r][1:]) for r, m in sure.items()):
        _ask_about_ids(cells)
    before = len(cells.faults)
    if len(lacking) == count and not any(found.values()):
        refuse_unplaced(cells)
    else:
        for row in lacking:
            if row not in sure:
                _fault_unplaced(cells, row, wanted[row].address, found[row])
    return Placed(points, lacking, cells.faults[before:])


def with_points(sheet: Sheet, points: Mapping[int, Point]) -> Sheet:
    """Written into the rows' cells of coordinates."""
    rows, columns = list(sheet.rows), sheet.columns
    lon_first = sheet.is_planar or pair_order(Cells(sheet)) == "lon-lat"
    for row, point in points.items():
        across, up = (f"{value:.6f}" for value in point)
        both = f"{across}, {up}" if lon_first else f"{up}, {across}"
        texts = {"lon": across, "lat": up, "x": across, "y": up, "coordinates": both}
        new = {columns[field]: Exact(text) for field, text in texts.items() if field in columns}
        width = max(len(rows[row].cells), max(new) + 1)
        rows[row] = rows[row]._replace(
            cells=[new.get(at, rows[row].cell(at)) for at in range(width)]
        )
    return replace(sheet, rows=tuple(rows))


def _ask_about_ids(cells: Cells) -> None:
    """Orders' numbers may happen to be customers' too, and nothing else has backed the match."""
    table, heading = cells.table, cells.heading("id")
    if not cells.has("customer") and "order" in meanings_of(heading):
        free = [h for at, h in enumerate(table.headings) if at not in table.columns.values()]
        answers = (Answer(other, {other: "customer"}) for other in (*free[:3], heading))
        cells.notes.append(Doubt.ORDER_AS_CUSTOMER.ask(*answers, column=quoted(heading)))


def refuse_unplaced(cells: Cells) -> None:
    if cells.has("address") or cells.has("street") or not ask_for_position(cells):
        found = listed(list(map(quoted, cells.table.headings)), most=30)
        remedy = f" {_HOW_TO_GET}" * (cells.table.kind.name == "stops")
        needed = "One latitude and one longitude column are needed (or x and y)."
        cells.refuse(f"{needed} The columns found are {found}.{remedy}")


def _fault_unplaced(cells: Cells, row: int, address: str, match: Match | None) -> None:
    fields = ("address", "street") * bool(address) + ("lat", "x", "coordinates", "customer", "id")
    field = next(filter(cells.has, fields), "")
    if match is None:
        what = "x and y" if cells.has("x") else "latitude and longitude"
        cells.fault(row, f"the stop has no {what}. Give it a place, or remove the row", field)
        return
    subject = f"for {quoted(address)} " * bool(address) + DOUBTS[match.doubt]
    if match.point:
        subject += f" ({quoted(match.found)}, at {match.point[1]:.6f}, {match.point[0]:.6f})"
    cells.fault(row, "Correct the row, or give its coordinates", field, f"{subject}.")
