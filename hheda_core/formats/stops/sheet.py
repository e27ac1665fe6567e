"""A stop list as a table of text, with how it is to be understood. The Stops page edits one."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from hheda_core.errors import InputError
from hheda_core.formats.mapping import Depot
from hheda_core.formats.notes import Assumed, Doubt, Note
from hheda_core.formats.stops import shapes
from hheda_core.formats.stops.further import FURTHER, offered_fields
from hheda_core.formats.stops.guessing import guess_columns
from hheda_core.formats.stops.headings import FIELDS, candidates, could_name, mentions, same_heading
from hheda_core.formats.stops.measures import DISTANCE
from hheda_core.formats.stops.vocabulary import FLEET_SHEET
from hheda_core.formats.tables.grid import read_grids
from hheda_core.formats.tables.numbers import is_number
from hheda_core.formats.tables.rows import Grid, Row, check_row_count
from hheda_core.formats.text import quoted
from hheda_core.limits import MAX_LIST_ROWS
from hheda_core.wording import listed

_TOTAL = re.compile(r"(?i)(grand |sub-?)?(totals?|sum|summe|gesamt|totale|totaal|合计)\b.{0,20}")
_REMARK = re.compile(r"(?i)# |//|(notes?|source|hinweis|nota|备?注|说明|数据来源) ?[:：]")
_DEPOT_SHEET = r"depots?\b|deposito|warehouse|配送中心|仓库"
_SERVICE_IN = {"service_minutes": "minutes", "service_seconds": "seconds", "service_hours": "hours"}


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: tuple[str, ...]
    rows: tuple[Row, ...]
    columns: Mapping[str, int]
    """Field to column."""
    units: Mapping[str, str] = field(default_factory=dict)
    """For "times" and "service", where the user has said."""
    said: frozenset[str] = frozenset()
    """The fields whose columns the user has named or confirmed."""
    ignored: frozenset[int] = frozenset()
    """The columns that are not planned with, and not asked about."""
    depot_line: int | None = None
    """Where the user has said."""
    notes: tuple[Note, ...] = ()
    from_workbook: bool = False
    titles: tuple[Row, ...] = ()
    """What stands above the headings."""
    dates: tuple[str, ...] = ()
    """Of its days, in order. dates.py fills this and what follows."""
    date: str = ""
    """The day of `rows`. While none of several is picked, they hold all."""
    other_rows: tuple[Row, ...] = ()
    date_of_line: Mapping[int, str] = field(default_factory=dict)
    """It is "" for a row of every day."""
    withheld: frozenset[int] = frozenset()
    """Those of `ignored` that stay out of the instance, and so of all that is made from it."""
    hidden: frozenset[int] = frozenset()
    """Those of `withheld` that a workbook hides, until the user has said what becomes of them."""

    depot: Depot | None = None
    """It is used where no row is one."""

    def heading(self, column: int) -> str:
        return self.headings[column] or f"Column {column + 1}"


def read_sheet(
    data: bytes,
    name: str,
    columns: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    most_rows: int = MAX_LIST_ROWS,
) -> Sheet:
    """`columns` gives headings for fields, and `ignore` those of columns to withhold."""
    wanted = dict(columns or {})
    named = next((_SERVICE_IN[key] for key in wanted if key in _SERVICE_IN), None)
    units = {"service": named} if named else {}
    wanted = {"service" if key in _SERVICE_IN else key: value for key, value in wanted.items()}
    if unknown := [key for key in wanted if key not in FIELDS | FURTHER]:
        known = ", ".join([*offered_fields(()), *_SERVICE_IN])
        raise InputError(f"{quoted(unknown[0])} is not a field. Choose from {known}.")

    def is_known(cell: str) -> bool:
        return bool(candidates(cell)) or any(same_heading(cell, h) for h in wanted.values())

    grids = list(map(shapes.upright, read_grids(data, most_rows=most_rows)))
    grid, at = _find_stops([g for g in grids[:20] if not _holds_a_fleet(g)] or grids, is_known)
    notes = [*grid.notes_on(grid.rows[at + 1 :]), *_other_sheets(grids, grid)]
    hidden = grid.hidden_columns
    if at < 0:
        notes.append(Assumed.NO_HEADINGS.note())
        rows = grid.rows
        headings = [f"Column {n + 1}" for n in range(max(len(row.cells) for row in rows))]
    else:
        headings, rows = with_units_row(*_header_and_body(grid.rows, at))
        rows = [_without(row, hidden, len(headings)) for row in rows] if hidden else rows
        as_given, unseen = headings, {headings[i] for i in hidden if i < len(headings)}
        headings, rows = shapes.one_block(headings, rows, notes)
        if not any(could_name(h, "x") or h in wanted.values() for h in headings) and not any(
            could_name(heading, "coordinates") for heading in unseen
        ):
            headings, rows = shapes.plane_apart(headings, rows)
        if headings != as_given:
            hidden = frozenset(i for i, heading in enumerate(headings) if heading in unseen)
    given = {key: _column_of(heading, headings) for key, heading in wanted.items()}
    ignored = frozenset(_column_of(heading, headings) for heading in ignore) - {*given.values()}
    hidden = frozenset(
        i for i in hidden - ignored - {*given.values()} if any(r.cell(i) for r in rows)
    )
    ignored |= hidden
    matched, stops = guess_columns(headings, rows, given, ignored), []
    for row in rows:
        if (at >= 0 and row.cells == grid.rows[at].cells) or _is_remark(
            _without(row, hidden) if hidden else row, matched
        ):
            notes.append(Assumed.ROW_LEFT_OUT.note(line=row.line))
        else:
            stops.append(row)
    check_row_count(len(stops), most_rows)
    if len(stops) < len(rows):
        matched = guess_columns(headings, stops, given, ignored)
    once = ("id", "delivery", "pickup", "service")  # an amount still counts once
    share_merged(stops, grid, {at for key, at in matched.items() if not key.startswith(once)})
    return Sheet(
        name,
        tuple(headings),
        tuple(stops),
        matched,
        units,
        frozenset(given),
        ignored,
        notes=tuple(notes),
        from_workbook=bool(grid.sheet),
        titles=tuple(_without(row, hidden) for row in grid.rows[: max(at, 0)]),
        withheld=ignored,
        hidden=hidden,
    )


def _without(row: Row, columns: frozenset[int], start: int = 0) -> Row:
    """With those columns empty from `start` on, as notes quote cells without a heading."""
    return Row(
        row.line, ["" if i >= start and i in columns else c for i, c in enumerate(row.cells)]
    )


def _find_stops(grids: Sequence[Grid], is_known: Callable[[str], bool]) -> tuple[Grid, int]:
    """As `find_table`, with -1 for a table that begins at once with a stop's coordinates."""
    first = grids[0].rows[:1]
    if first and len(re.findall(r"\d[.,]\d{3,}", " ".join(first[0].cells))) > 1 < len(
        first[0].cells
    ):
        return grids[0], -1
    return find_table(grids, is_known)


def _other_sheets(grids: Sequence[Grid], read: Grid) -> Iterator[Note]:
    if len(grids) > 1:
        yield Assumed.SHEET.note(count=len(grids), sheet=quoted(read.sheet))
    for grid in grids[:20]:
        if grid is read:
            continue
        name = quoted(grid.sheet)
        if _holds_a_fleet(grid):
            yield Doubt.FLEET_NOT_GIVEN.note(sheet=name)
        elif mentions(grid.sheet, _DEPOT_SHEET):
            yield Doubt.OTHER_SHEET.note(sheet=name, what="the depot")
        elif DISTANCE.is_named_in(grid.sheet) and len(grid.rows) > 2:
            yield Doubt.TABLE_NOT_GIVEN.note(sheet=name)
        elif any(_heads_stops(row) for row in grid.rows[:-2][:5]):
            yield Doubt.OTHER_SHEET.note(sheet=name, what="stops too")


def _holds_a_fleet(grid: Grid) -> bool:
    above = [cell for row in grid.rows[:3] for cell in row.cells[:30]]
    if any(could_name(cell, field) for cell in above for field in ("lat", "x", "address")):
        return False
    has_vehicles = any(mentions(cell, FLEET_SHEET) for cell in above)
    has_capacity = any(mentions(cell, r"capac|kapaz|payload|nutzlast") for cell in above)
    return mentions(grid.sheet, FLEET_SHEET) or (has_vehicles and has_capacity)


def _heads_stops(row: Row) -> bool:
    fields = {field for cell in row.cells[:30] for _, field in candidates(cell)}
    return len(fields) > 2 and bool(fields & {"delivery", "pickup", "opens", "closes", "window"})


def find_table(grids: Sequence[Grid], is_known: Callable[[str], bool]) -> tuple[Grid, int]:
    """The grid and row with the most known headings, or else with the most words."""

    def merit(place: tuple[Grid, int]) -> tuple[int, int]:
        grid, at = place
        cells = [cell for cell in grid.rows[at].cells if cell]
        if any(map(is_number, cells)) and sum(map(is_number, cells)) * 4 >= len(cells):
            return -1, 0
        known = sum(map(is_known, set(cells)))
        return (known, 0) if known > 1 and 3 * known >= len(cells) else (0, len(cells))

    places = [(grid, at) for grid in grids[:20] for at in range(min(len(grid.rows), 25))]
    if not places or merit(best := max(places, key=merit))[0] < 0:
        raise InputError("No row of headings was found. Put one above the table.")
    return best


def _header_and_body(rows: list[Row], at: int) -> tuple[list[str], list[Row]]:
    """Headings may take two rows, as with "Time window" above "from" and "to"."""
    for top in (at, at - 1):
        if not 0 <= top < len(rows) - 1 or sum(map(bool, rows[top].cells)) < 2:
            continue
        if any(re.match(r"\W*\d", cell) for cell in rows[top + 1].cells):
            continue
        pairs = list(zip_longest(rows[top].cells, rows[top + 1].cells, fillvalue=""))
        spans = any(not upper and candidates(lower) for upper, lower in pairs)
        if spans and any(not lower and candidates(upper) for upper, lower in pairs):
            headings, group = [], ""
            for upper, lower in pairs:
                group = upper or group
                joined = f"{group} {lower}" if lower else upper
                headings.append(lower if candidates(lower) and not candidates(joined) else joined)
            return headings, rows[top + 2 :]
    return rows[at].cells, rows[at + 1 :]


def share_merged(stops: list[Row], grid: Grid, shared: set[int]) -> None:
    """In the `shared` columns, a cell that is merged over rows holds for each."""
    lines, done = [row.line for row in stops], dict.fromkeys(shared, 0)
    for column, first, last in sorted(grid.merged):
        if column in shared and first > done[column]:
            done[column] = last
            rows = stops[bisect_left(lines, first) : bisect_right(lines, last)]
            if rows and rows[0].line == first and column < len(rows[0].cells):
                for row in rows[1:]:
                    row.cells.extend([""] * (column + 1 - len(row.cells)))
                    row.cells[column] = rows[0].cells[column]


def with_units_row(header: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Headings, one for each column in use, joined with a row of units below them."""
    headings = list(header)
    if rows and not any(re.search(r"(?<![a-zA-Z])\d", cell) for cell in rows[0].cells):
        units = [cell.strip("()[]") for cell in rows[0].cells]
        sign = r"(?i)-|kg|t|lbs?|min\w*|s|sec\w*|h|hh:mm.*|deg\w*|°|text|number|units?|pcs"
        if any(re.fullmatch(sign, unit) for unit in units):
            for index, unit in enumerate(units[: len(headings)]):
                headings[index] += f" ({unit})" if unit.strip("-") else ""
            rows = rows[1:]
    # The last heading may be merged over two columns, as "Window" over its two ends.
    while not headings[-1] and not (rows and all(row.cell(len(headings) - 1) for row in rows)):
        headings.pop()
    return headings, rows


def _is_remark(row: Row, columns: Mapping[str, int]) -> bool:
    if not (filled := [cell for cell in row.cells if cell]):
        return True
    if _TOTAL.fullmatch(filled[0]):
        # A stop may be called Total; a row of totals has no window, and no id beside the word.
        own = [
            columns[key] for key in ("id", "name", "opens", "closes", "window") if key in columns
        ]
        placed = any(
            key in columns and row.cell(columns[key])
            for key in ("lat", "x", "coordinates", "address", "street")
        )
        labels = [cell for cell in map(row.cell, own) if cell and not is_number(cell)]
        return not placed or (len(labels) <= 1 and filled[0].lower() in ("total", "totals", "sum"))
    if len(filled) == 1 and len(columns) > 2 and row.cells.index(filled[0]) not in columns.values():
        return True
    if filled[0] == "999" and len(filled) > 5 and not "".join(filled[1:]).strip("0."):
        return True  # the end of Solomon's own files
    is_comment = _REMARK.match(filled[0]) and not any(map(is_number, filled[1:]))
    return bool(is_comment) or all(re.fullmatch(r"[-=:_ ]{3,}", cell) for cell in filled)


def _column_of(heading: str, headings: Sequence[str]) -> int:
    if heading in headings:
        return headings.index(heading)
    for index, other in enumerate(headings):
        if same_heading(heading, other or f"Column {index + 1}"):
            return index
    found = listed([quoted(other) for other in headings if other], most=30)
    raise InputError(f"There is no column {quoted(heading)}. The columns are {found}.")
