"""A user's customers with their coordinates, and the places that they have set by hand."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple

from hheda_core.inputs.kinds import CUSTOMERS, STOPS
from hheda_core.inputs.mapping import WITHHELD, TableMapping
from hheda_core.inputs.notes import Answer, Caution, Doubt, Note
from hheda_core.inputs.stops.finder import loosely
from hheda_core.inputs.stops.placing import refuse_unplaced, whereabouts_of
from hheda_core.inputs.stops.points import read_points
from hheda_core.inputs.stops.sheet import Sheet, read_sheet
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.suggesting import claims_of
from hheda_core.inputs.tables.unread import check_columns, require
from hheda_core.inputs.tables.words import words_of
from hheda_core.inputs.text import quoted
from hheda_core.model.addresses import Address, house_numbers, parse_address
from hheda_core.model.geocodes import Match, Point, Whereabouts, one_of
from hheda_core.wording import counted, listed

_OF_A_VISIT = ("opens", "closes", "window", "service")


class Customer(NamedTuple):
    id: str
    name: str
    address: str
    point: Point

    def match(self, sure: bool = True) -> Match:
        found = ", ".join(filter(None, (self.name, self.address))) or self.id
        return Match("customers", self.point, "" if sure else "other", found)


@dataclass(frozen=True)
class AddressBook:
    file_name: str = ""
    customers: tuple[Customer, ...] = ()
    pins: Mapping[str, Point] = field(default_factory=dict)
    """By `pin_key` or `move_key`."""

    def find(self, wanted: Whereabouts) -> Match | None:
        if point := self._pinned(wanted):
            # A bare id may be an order's number, and tomorrow somebody else's.
            is_sure = wanted.name or wanted.address or wanted.is_customers_id
            return Match("user", point, "" if is_sure else "other", "where you last placed this id")
        by_id = self._index["id", loosely(wanted.customer)] if wanted.customer else []
        if agreeing := [customer for customer in by_id if _agree(customer, wanted)]:
            return _one_of(agreeing)
        if wanted.address:
            address = parse_address(wanted.address)
            there = [c for c in self._index[address[:2]] if parse_address(c.address).fits(address)]
            named = [customer for customer in there if _same_name(customer.name, wanted.name)]
            if there := named or (there if house_numbers(wanted.address) else []):
                return _one_of(there)
        by_name = self._index["name", wanted.name.casefold()] if wanted.name else []
        if by_name:
            return _one_of(by_name, sure=not (wanted.address and by_name[0].address))
        return by_id[0].match(sure=False) if by_id else None

    def _pinned(self, wanted: Whereabouts) -> Point | None:
        """Either address may leave out the postcode or the town."""
        house, area = _house_and_area(pin_key(wanted))
        if area in (areas := self._pins_of.get(house, {})):
            return areas[area]
        fitting = {point for other, point in areas.items() if other <= area or area <= other}
        return fitting.pop() if len(fitting) == 1 and house_numbers(wanted.address) else None

    @cached_property
    def _pins_of(self) -> dict[tuple[object, ...], dict[frozenset[str], Point]]:
        pins = defaultdict[tuple[object, ...], dict[frozenset[str], Point]](dict)
        for key, point in self.pins.items():
            house, area = _house_and_area(key)
            pins[house][area] = point
        return pins

    @cached_property
    def _index(self) -> dict[tuple[object, ...], list[Customer]]:
        index = defaultdict[tuple[object, ...], list[Customer]](list)
        for customer in self.customers:
            index["id", loosely(customer.id)].append(customer)
            index["name", customer.name.casefold()].append(customer)
            index[parse_address(customer.address)[:2]].append(customer)
        return index


def pin_key(wanted: Whereabouts) -> str:
    """A house is the same place for everybody. A mere street or town is not.

    The address stands as typed, so that stored keys outlast a change in how addresses are compared.
    """
    who = wanted.customer if wanted.is_customers_id else ""
    who = "" if house_numbers(wanted.address) else who or wanted.name.casefold() or wanted.customer
    return f"{who.replace('|', '/')}|{wanted.address}"


def _house_and_area(key: str) -> tuple[tuple[object, ...], frozenset[str]]:
    who, _, text = key.partition("|")
    address = parse_address(text)
    return (who, *address[:2]), address.area


def move_key(label: str, given: Point) -> str:
    return f"{label}@{given[0]:.6f},{given[1]:.6f}"


def read_customers(
    data: bytes, said: TableMapping | None = None, remembered: Sequence[TableMapping] = ()
) -> tuple[tuple[Customer, ...], list[Note]]:
    return customers_of(read_sheet(data, "", said, remembered, CUSTOMERS))


def customers_of(sheet: Sheet) -> tuple[tuple[Customer, ...], list[Note]]:
    """And what to warn of. Raises InputError."""
    cells, points = Cells(sheet), list[Point | None]()
    cells.check_rows()
    if sheet.has_position:
        points = [None if point == (0, 0) else point for point in read_points(sheet, cells)]
        if not (any(points) or cells.faults):
            cells.refuse("No customer in this list has coordinates. Fill them in.")
    else:
        refuse_unplaced(cells)
    if not {"id", "customer", "name", "address", "street"} & set(sheet.columns):
        require(cells, "customer")
    _ask_about_hours(cells)
    check_columns(cells)
    cells.finish()
    rows = list(zip(whereabouts_of(sheet), points, strict=True))
    customers = tuple(Customer(r.customer, r.name, r.address, point) for r, point in rows if point)
    lines = [str(row.line) for row, point in zip(sheet.rows, points, strict=True) if not point]
    note = Caution.UNPLACED_CUSTOMERS.note(
        count=counted(len(lines), "customer"), lines=listed(lines)
    )
    return customers, [note] * bool(lines)


def _ask_about_hours(cells: Cells) -> None:
    """Beside loads they are those of another day's orders, and not the customers' own."""
    table, timed = cells.table, list[str]()
    for at, heading in enumerate(table.headings):
        claims = claims_of(STOPS, heading, table.held[at], at)
        if any(c.field.name == "delivery" and not c.looks_otherwise for c in claims):
            return
        is_timed = any(c.field.name in _OF_A_VISIT and not c.looks_otherwise for c in claims)
        timed += [heading] * (is_timed and at not in (*table.said, *table.columns.values()))
    if timed:
        leave = Answer("Take only the places", dict.fromkeys(timed, WITHHELD))
        cells.notes.append(Doubt.NOT_A_PLACE.ask(leave, columns=listed(list(map(quoted, timed)))))


def _agree(customer: Customer, wanted: Whereabouts) -> bool:
    """An order's number may happen to be a customer's, and a customer may order for elsewhere."""
    if customer.address and wanted.address:
        return _is_near(parse_address(customer.address), parse_address(wanted.address))
    return not (customer.name and wanted.name) or _same_name(customer.name, wanted.name)


def _is_near(one: Address, other: Address) -> bool:
    return (
        one.numbers == other.numbers
        and not one.is_elsewhere(other)
        and SequenceMatcher(None, one.street, other.street).ratio() > 0.75
    )


def _same_name(one: str, other: str) -> bool:
    """One may have more words than the other."""
    words = [set(words_of(name.lower())) for name in (one, other)]
    return all(words) and (words[0] <= words[1] or words[1] <= words[0])


def _one_of(customers: Sequence[Customer], sure: bool = True) -> Match:
    return one_of([customer.match(sure) for customer in customers])
