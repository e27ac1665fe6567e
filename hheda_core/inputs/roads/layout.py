"""Which stop each row and column of a square table stands for."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.inputs.notes import Assumed, Doubt, Note
from hheda_core.inputs.roads.pages import Page
from hheda_core.inputs.stops.depot import says_depot
from hheda_core.inputs.stops.measures import BLANKS
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.words import words_of
from hheda_core.inputs.text import quoted, tidy
from hheda_core.limits import MAX_STOPS
from hheda_core.wording import listed


class Layout(NamedTuple):
    after_line: int
    """The figures stand below it."""
    stop_at: dict[int, int]
    """By column, from left to right."""
    stop_of: Callable[[Row], int | None]
    width: int
    corner: str = ""
    assumed: Note | None = None
    rowless: int | None = None
    """A triangle without its diagonal needs no row for the stop at one end."""


def layout_of(page: Page) -> Layout:
    count = len(page.ids)

    def known(row: Row) -> int:
        return len({page.find(cell) for cell in row.cells[: 2 * MAX_STOPS]} - {None})

    # With ids 1, 2, 3 a row of minutes names stops too, so the first row that comes near wins.
    most = max(map(known, page.top[:20]))
    header = next(row for row in page.top if known(row) >= 0.8 * most)
    below = [row for row in page.top if row.line > header.line]
    is_first = not any(_has_figures(row) for row in page.top if row.line < header.line)
    if known(header) == count and len(below) >= min(count, 20):
        return _by_headings(page, header, below)
    if (layout := _without_headings(page)) is not None:
        return layout
    if 2 * most > count or (most > 1 and is_first and not _has_figures(header)):
        layout = _stepped(_by_headings(page, header, below), below, count)
        lead = f"Line {header.line}, the headings, has no column"
        require_all(page.ids, set(layout.stop_at.values()), lead)
        return layout
    raise InputError(
        f"It names few or none of the stops, such as {listed([quoted(i) for i in page.ids[:3]])}. "
        f"Put their ids in its first row and column, or give {count:,} rows of {count:,} figures "
        "in the stop list's order."
    )


def require_all(ids: Sequence[str], found: set[int], lead: str) -> None:
    if missing := [quoted(stop_id) for stop, stop_id in enumerate(ids) if stop not in found]:
        raise InputError(f"{lead} for {listed(missing)}. Add every stop, and the depot, by its id.")


def _by_headings(page: Page, header: Row, below: list[Row]) -> Layout:
    cells = header.cells
    if page.find(cells[0]) is not None and below:
        named = [page.find(row.cell(0)) for row in below]
        is_labelled = None not in named and len(set(named)) == len(named) > 2
        widest = max(_width(row) for row in below)
        if widest == _width(header) + 1 or (is_labelled and widest < _width(header)):
            cells = ["", *cells]  # no corner cell, as R writes it
    stop_at = _stops_by_place(page, cells, f"Line {header.line} has two columns")
    spare = [at for at in range(len(cells)) if at not in stop_at]
    spare = [at for at in spare if any(page.find(row.cell(at)) is not None for row in below)]
    # With ids along the top alone, the zeros run down from the first column.
    are_zeros = (re.fullmatch("[0.,:]+", row.cell(at)) for at, row in enumerate(below[:20]))
    if (not spare and 0 in stop_at) or (cells[0] and len(below) > 2 and all(are_zeros)):
        lines = [row.line for row in page.rows(header.line)]
        if len(lines) != _width(header):
            raise InputError(
                f"There are {len(lines):,} rows without ids below {_width(header):,} headings. "
                "Give a row for each, or put the ids in the first column."
            )
        half = Assumed.HALF_LABELLED.note(what="rows", other="columns")
        return _in_one_order(lines, stop_at, 0, half)
    # A column of row numbers may stand before the ids.
    side = next((at for at in spare if words_of(cells[at])[-1:] == ["id"]), (spare or [0])[0])
    return Layout(header.line, stop_at, lambda r: page.find(r.cell(side)), len(cells), cells[side])


def _in_one_order(lines: Sequence[int], stop_at: dict[int, int], first: int, why: Note) -> Layout:
    """The rows on `lines` are for the stops of the columns from `first` on."""
    stop_of = {line: stop_at.get(at) for at, line in enumerate(lines, first)}
    return Layout(lines[0] - 1, stop_at, lambda row: stop_of[row.line], first + len(lines), "", why)


def _stepped(layout: Layout, rows: list[Row], count: int) -> Layout:
    """A triangle without its diagonal lacks the column at one end, which is added empty."""
    stops = list(layout.stop_at.values())
    if len(stops) != count - 1 or len(rows) < 2 or layout.assumed:
        return layout
    (lacking,) = set(range(count)) - set(stops)
    first, extra = min(layout.stop_at), {layout.width: lacking}
    wider = layout._replace(width=layout.width + 1)
    if layout.stop_of(rows[0]) == lacking and rows[1].cell(first) in BLANKS:
        return wider._replace(stop_at=extra | layout.stop_at, rowless=stops[-1])
    if layout.stop_of(rows[0]) == stops[1] and _width(rows[0]) == first + 1:
        return wider._replace(stop_at=layout.stop_at | extra, rowless=stops[0])
    return layout


def _without_headings(page: Page) -> Layout | None:
    """Ids down the side alone, or the list's own order, which may be numbered from 0 or 1."""
    count = len(page.ids)
    top = page.top[page.top[0].cells == [str(count)] :]  # the size may stand above
    first = next((row for row in top if _has_figures(row)), None)
    if first is None:
        return None
    headings = [row for row in top if row.line < first.line and _width(row) > count - 1 > 1]
    if not all(_is_count(row.cells[: _width(row)][-count:], count) for row in headings):
        return None  # they name other stops
    rows = [(row.line, tidy(row.cell(0)), _figures_end(row)) for row in page.rows(first.line - 1)]
    numbered = len(rows) == count + 1 and _is_count(first.cells[: _width(first)][-count:], count)
    lines, sides, widths = zip(*rows[numbered:], strict=True)
    has_sides = len(set(sides)) == len(sides) == max(widths) - 1
    if has_sides and not numbered and set(map(page.find, sides)) >= set(range(count)):
        half = Assumed.HALF_LABELLED.note(what="columns", other="rows")
        stop_at = _stops_by_place(page, ["", *sides], "There are two rows")
        return _in_one_order(lines, stop_at, 1, half)
    skipped = int(has_sides and _is_count(sides, count))
    is_square = len(lines) == count and max(widths) - skipped in (count - 1, count)
    if not is_square or has_sides > skipped:
        return None
    order = sorted(range(count), key=(page.labels.rows or range(count)).__getitem__)
    kind = Assumed.UNLABELLED if order[0] == 0 else Doubt.TABLE_ORDER
    return _in_one_order(lines, dict(enumerate(order, skipped)), skipped, kind.note())


def _stops_by_place(page: Page, cells: Sequence[str], twice: str) -> dict[int, int]:
    places: dict[int, int] = {}
    for place, cell in enumerate(cells):
        if (stop := page.find(cell)) is not None and places.setdefault(stop, place) != place:
            raise InputError(f"{twice} for {quoted(cell)}. Keep one.")
    return {place: stop for stop, place in places.items()}


def _has_figures(row: Row) -> bool:
    """Mostly figures, after a label at most."""
    cells = [cell for cell in row.cells[1:200] if cell not in BLANKS] or row.cells[:1]
    return 2 * sum(map(_is_figure, cells)) > len(cells)


def _is_figure(cell: str) -> bool:
    return bool(re.fullmatch(r"[\d.,:' ]*\d([eE][-+]?\d+)?( ?[a-z]{1,3})?", cell.strip()))


def _figures_end(row: Row) -> int:
    """A remark may follow them."""
    return next((at for at in range(_width(row), 0, -1) if _is_figure(row.cells[at - 1])), 1)


def _is_count(cells: Sequence[str], count: int) -> bool:
    """0, 1, 2 or 1, 2, 3; or V1, V2, V3; or Depot, Customer 1, Customer 2."""
    numbers = ["0" if says_depot(cell) else re.sub(r"^[^\W\d]+[ _]?", "", cell) for cell in cells]
    return any(numbers == list(map(str, range(start, start + count))) for start in (0, 1))


def _width(row: Row) -> int:
    return next((at for at in range(len(row.cells), 0, -1) if row.cells[at - 1].strip()), 0)
