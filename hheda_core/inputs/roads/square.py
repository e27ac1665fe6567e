"""A square table of figures, or one triangle of it."""

import numpy as np

from hheda_core.errors import InputError
from hheda_core.inputs.notes import Assumed, Doubt, Note
from hheda_core.inputs.questions import refuse
from hheda_core.inputs.roads.layout import Layout, require_all
from hheda_core.inputs.roads.pages import Page
from hheda_core.inputs.stops.measures import BLANKS, Measure, parse_figure
from hheda_core.inputs.tables.numbers import CellError, is_number
from hheda_core.inputs.tables.rows import tidied
from hheda_core.inputs.text import MOST_FAULTS, capped, quoted
from hheda_core.limits import MAX_NUMBER
from hheda_core.model.arrays import Floats


def read_square(
    page: Page, layout: Layout, measure: Measure, unit: str, notes: list[Note]
) -> Floats:
    """[from, to] in `unit`. Other stops' figures are passed over."""
    ids = page.ids
    if (named := measure.unit_in(layout.corner)) not in (None, unit):
        raise InputError(
            f"Line {layout.after_line} says {quoted(layout.corner)}, and the unit is set to "
            f"{unit}. Set it to {named}, or correct that cell."
        )
    if measure.other.unit_in(layout.corner) and not measure.is_named_in(layout.corner):
        notes.append(Doubt.OTHER_MEASURE.note(cell=quoted(layout.corner)))
    if layout.assumed:
        notes.append(layout.assumed)
    table, line_of = _figures(page, layout, unit)
    if layout.rowless is not None:
        line_of.setdefault(layout.rowless, layout.after_line)
    require_all(ids, set(line_of), "There is no row")
    # Some tables bar the diagonal with one huge number. Mixed numbers there are legs.
    if layout.assumed and len(set(np.nan_to_num(table.diagonal()).tolist())) > 1:
        stop = int(np.nanargmax(table.diagonal()))
        raise InputError(
            f"Line {line_of[stop]}: from {quoted(ids[stop])} to itself is {table[stop, stop]:g}, "
            "so rows and columns are not in one order. Put the ids in the first row and column."
        )
    np.fill_diagonal(table, 0)
    if _mirror(table, list(layout.stop_at.values())):
        notes.append(Assumed.TRIANGLE.note())
    empty = np.isnan(table)
    faults = [
        f"Line {line_of[start]}, column {quoted(ids[end])}: the cell is empty. "
        "Give a figure for every pair of stops, or for one whole triangle."
        for start in np.flatnonzero(empty.any(axis=1))[:MOST_FAULTS].tolist()
        for end in np.flatnonzero(empty[start])[:3].tolist()
    ]
    refuse((), capped(faults))
    return table


def _figures(page: Page, layout: Layout, unit: str) -> tuple[Floats, dict[int, int]]:
    """NaN where a cell is empty; and each stop's line."""
    ids, columns, targets = page.ids, list(layout.stop_at), np.array(list(layout.stop_at.values()))
    sample = [row for row in page.top if row.line > layout.after_line]
    mark = page.decimal_mark([row.cell(at) for row in sample for at in columns[:200]], unit)
    own_column = {stop: at for at, stop in layout.stop_at.items()}
    table, line_of, faults = np.zeros((len(ids), len(ids))), dict[int, int](), list[str]()
    for row in page.rows(layout.after_line):
        if (stop := layout.stop_of(row)) is None:
            continue
        if stop in line_of:
            faults.append(
                f"Lines {line_of[stop]} and {row.line} are both for {quoted(ids[stop])}. Keep one."
            )
        elif any(is_number(c) if layout.assumed else c.strip() for c in row.cells[layout.width :]):
            faults.append(f"Line {row.line} has more cells than there are headings. Correct it.")
        line_of[stop] = row.line
        padded = _padded(row.cells, layout.width, columns[0], own_column[stop])
        cells = [padded[column] for column in columns]
        if (values := _quickly(cells, mark)) is None:
            values = np.full(len(cells), np.nan)
            for at, cell in enumerate(cells):
                try:
                    if (text := tidied(cell)) not in BLANKS:
                        values[at] = parse_figure(text, mark, unit)
                except CellError as error:
                    if targets[at] != stop:
                        where = f"Line {row.line}, column {quoted(ids[targets[at]])}"
                        faults.append(f"{where}: {quoted(cell)} {error}.")
        table[stop, targets] = values
        if len(faults) > MOST_FAULTS:
            break
    page.refuse_hidden(line_of.values(), columns)
    refuse((), capped(faults))
    return table, line_of


def _padded(cells: list[str], width: int, first: int, diagonal: int) -> list[str]:
    """An upper triangle may be pushed to the left, so that each row begins with its own 0."""
    gap = [""] * (width - len(cells))
    if gap and len(gap) == diagonal - first and not cells[first].strip("0., "):
        return [*cells[:first], *gap, *cells[first:]]
    return [*cells, *gap]


def _quickly(cells: list[str], mark: str | None) -> Floats | None:
    """A clean row in one go: a table can have 25 million cells."""
    try:
        if mark == ",":
            cells = [cell.replace(".", "?").replace(",", ".") for cell in cells]
        values = np.array([cell or "nan" for cell in cells] if "" in cells else cells, np.float64)
    except ValueError:
        return None
    return values if mark and not ((values < 0) | (values > MAX_NUMBER)).any() else None


def _mirror(table: Floats, order: list[int]) -> bool:
    """Fill a triangle that is all empty, or all zeros, from the other."""
    rank = np.argsort(order)
    upper = rank[:, None] < rank[None, :]
    filled, empty = table > 0, np.isnan(table)
    for hollow in (upper, upper.T):
        # With two stops, a triangle is a single zero, which stays one.
        is_hollow = not (filled & hollow).any() and (len(order) > 2 or (empty & hollow).any())
        if is_hollow and filled.any():
            np.copyto(table, table.T.copy(), where=hollow)
            return True
    return False
