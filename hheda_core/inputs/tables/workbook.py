"""The sheets of an .xlsx workbook as rows of text cells."""

import datetime as dt
import hashlib
import io
import re
import threading
import warnings
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from cachetools import LRUCache, cached

from hheda_core.errors import InputError
from hheda_core.inputs.tables.codes import as_code
from hheda_core.inputs.tables.numbers import Exact, Unworked
from hheda_core.inputs.tables.package import plain_package
from hheda_core.inputs.tables.rows import Grid, Row, tidy_rows
from hheda_core.wording import clock_text

_ZEROS = (0, dt.time(), dt.timedelta())
_SHEET_SIZE = 2**14, 2**20
"""Any sheet is taken in. The limits are for the one that is read."""
_TRUE = (b"1", b"true")
_LEAST_SEEN = 0.5
"""Of a column's width, in characters, or of a row's height, in points."""


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


@cached(LRUCache(2), key=lambda data: hashlib.sha256(data).digest(), lock=threading.Lock())
def workbook_grids(data: bytes) -> list[Grid]:
    """Parsed once: one file may hold stops, fleet and roads, and roads are read after each edit."""
    import openpyxl  # slow to import, and most files are text

    grids = []
    try:
        package, is_uncalculated = plain_package(data)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(package), read_only=True)
            sheets: list[Any] = book.worksheets
            hidden = tuple(sheet.title for sheet in sheets if sheet.sheet_state != "visible")
            for sheet in sheets:
                if sheet.sheet_state == "visible":
                    with sheet._get_source() as file:
                        xml = file.read()  # a read-only sheet offers no merged or hidden cells
                    cells = _sheet_rows(sheet, xml, is_uncalculated)
                    rows, merged = tidy_rows(cells, *_SHEET_SIZE), _merged_down(xml)
                    grids.append(Grid(sheet.title, rows, "", "", merged, *_hidden(xml), hidden))
    except InputError:
        raise
    except Exception:  # openpyxl and zipfile raise a dozen kinds of error for a damaged file
        raise InputError(
            "This is no .xlsx workbook, or it is damaged or cut short. "
            "Open it in a spreadsheet and save it as .xlsx or CSV."
        ) from None
    if not any(grid.rows for grid in grids):
        raise InputError(
            f"The workbook is empty{', but for hidden sheets' * bool(hidden)}. "
            "Unhide those that count, or export it again."
        )
    return [grid for grid in grids if grid.rows]


def _unseen(xml: bytes, tag: bytes, size: bytes) -> Iterator[dict[bytes, bytes]]:
    """The attributes of rows or columns that are hidden, folded away or dragged shut."""
    for attributes in re.findall(rb"<(?:\w+:)?%b\s([^<>]*)>" % tag, xml):
        given = dict(re.findall(rb"""(\w+)=["']([^"']*)""", attributes))
        # A width of 0 may be left out.
        extent = float(given.get(size, 0 if given.get(b"customWidth") in _TRUE else 1))
        if given.get(b"hidden") in _TRUE or extent < _LEAST_SEEN:
            yield given


def _hidden(xml: bytes) -> tuple[frozenset[int], frozenset[int]]:
    """The indices of columns, and the lines."""
    spans = ((int(col[b"min"]), int(col[b"max"])) for col in _unseen(xml, b"col", b"width"))
    columns = (at for first, last in spans for at in range(first - 1, last))
    lines = (int(row.get(b"r", 0)) for row in _unseen(xml, b"row", b"ht"))
    return frozenset(islice(columns, 2**14)), frozenset(lines)  # as many as a sheet has


def _merged_down(xml: bytes) -> tuple[tuple[int, int, int], ...]:
    from openpyxl.utils import column_index_from_string

    ranges = re.findall(rb'mergeCell ref="([A-Z]{1,2})(\d+):[A-Z]+(\d+)"', xml)
    return tuple(
        (column_index_from_string(column.decode()) - 1, int(first), int(last))
        for column, first, last in ranges
        if first != last
    )


def _sheet_rows(sheet: Any, xml: bytes, uncalculated: bool) -> Iterator[Row]:
    from openpyxl.cell.read_only import ReadOnlyCell

    @cache
    def number_format(style: int) -> str | None:
        return ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format

    cells_seen = 0
    for line, cells in _cells_with_formulas(sheet, xml):
        width = max((cell["column"] for cell in cells), default=0)
        if (cells_seen := cells_seen + width + 1) > 5_000_000:
            raise InputError(f"The sheet goes on past row {line:,}. Copy the table to a new one.")
        texts = [""] * width
        for cell in cells:
            value, formula = cell["value"], cell["formula"]
            # A spreadsheet stores a result of "" as text. Libraries store nothing, or a 0.
            is_empty = value is None and (uncalculated or cell["data_type"] != "str")
            if formula and (is_empty or (uncalculated and value in _ZEROS)):
                texts[cell["column"] - 1] = Unworked(formula)
            else:
                texts[cell["column"] - 1] = _cell_text(value, number_format(cell["style_id"] or 0))
        yield Row(line, texts)


def _cells_with_formulas(sheet: Any, xml: bytes) -> Iterator[tuple[int, list[dict[str, Any]]]]:
    """Each row's number and cells. On its own, openpyxl gives either results or formulas."""
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> dict[str, Any]:
            has_formula = element.find(FORMULA_TAG) is not None
            typed = has_formula and self.parse_formula(element)  # type: ignore[no-untyped-call]
            formula = getattr(typed, "text", typed)
            cell = super().parse_cell(element)
            return {**cell, "formula": formula if isinstance(formula, str) else ""}

    book = sheet.parent
    formats = book.epoch, book._date_formats, book._timedelta_formats
    return iter(Parser(io.BytesIO(xml), sheet._shared_strings, True, *formats).parse())


def _cell_text(value: object, number_format: str | None) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return re.sub(r"(?i)_x000[9AD]_", "\n", value) if "_x" in value else value
    if isinstance(value, int | float) and (code := as_code(value, number_format or "")):
        return code
    if isinstance(value, dt.datetime) and value.year <= 1904:  # a time past 24:00
        value -= dt.datetime(1904, 1, 1) if value.year == 1904 else dt.datetime(1899, 12, 31)
    if isinstance(value, dt.datetime):
        return (value + dt.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        text = clock_text(value.total_seconds() / 60, exact=True)
        return text if text.count(":") == 2 else f"{text}:00"
    if isinstance(value, float):
        return Exact(f"{value:.15g}")
    return str(value)
