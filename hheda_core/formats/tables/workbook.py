"""The sheets of an .xlsx workbook as rows of text cells."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator

from hheda_core.errors import InputError
from hheda_core.formats.notes import Assumed, Note
from hheda_core.formats.tables.numbers import Exact
from hheda_core.formats.tables.rows import Grid, Row, tidy_rows
from hheda_core.formats.text import check_bytes
from hheda_core.limits import MAX_LIST_BYTES
from hheda_core.wording import clock_text, listed


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def workbook_grids(data: bytes, most_columns: int) -> list[Grid]:
    import openpyxl  # slow to import, and most files are text

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        check_bytes(unpacked, MAX_LIST_BYTES, "Unpacked, the workbook")
        grids = []
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=cached)
                for cached in (True, False)
            )
            for sheet, source in zip(values.worksheets, formulas.worksheets, strict=True):
                if sheet.sheet_state == "visible":
                    for part in (sheet, source):
                        part.reset_dimensions()  # type: ignore[union-attr,attr-defined,unused-ignore]
                    rows = tidy_rows(_sheet_rows(sheet.values, source.values), most_columns)
                    with sheet._get_source() as file:  # type: ignore[union-attr,attr-defined,unused-ignore]
                        xml = file.read()  # a read-only sheet offers no merged or hidden cells
                    grids.append(Grid(sheet.title, rows, _hidden(xml, rows), _merged_down(xml)))
    except InputError:
        raise
    except Exception:  # openpyxl and zipfile raise a dozen kinds of error for a damaged file
        raise InputError(
            "This is no .xlsx workbook, or it is damaged or cut short. "
            "Open it in a spreadsheet and save it as .xlsx or CSV."
        ) from None
    if not any(grid.rows for grid in grids):
        raise InputError("The workbook is empty. Export or save it again.")
    return [grid for grid in grids if grid.rows]


def _hidden(xml: bytes, rows: list[Row]) -> list[Note]:
    tags = re.findall(rb"<(?:\w+:)?row ([^<>]*)>", xml)
    numbers = (re.search(rb'\br="(\d+)"', t) for t in tags if re.search(rb'hidden="(1|true)"', t))
    hidden = {int(number[1]) for number in numbers if number}
    lines = [str(row.line) for row in rows if row.line in hidden]
    return [Assumed.HIDDEN_ROWS.note(lines=listed(lines))] if lines else []


def _merged_down(xml: bytes) -> tuple[tuple[int, int, int], ...]:
    from openpyxl.utils import column_index_from_string

    ranges = re.findall(rb'mergeCell ref="([A-Z]{1,2})(\d+):[A-Z]+(\d+)"', xml)
    return tuple(
        (column_index_from_string(column.decode()) - 1, int(first), int(last))
        for column, first, last in ranges
        if first != last
    )


def _sheet_rows(
    values: Iterable[tuple[object, ...]], formulas: Iterable[tuple[object, ...]]
) -> Iterator[Row]:
    cells_seen = 0
    for line, (row, source) in enumerate(zip(values, formulas, strict=True), 1):
        cells_seen += len(row) + 1
        if cells_seen > 5_000_000:
            raise InputError(f"The sheet goes on past row {line:,}. Copy the table to a new one.")
        # A formula never worked out must not pass for an empty cell; one that gave "" may.
        unworked = all(
            value is None or str(text)[:1] != "=" for value, text in zip(row, source, strict=True)
        )
        yield Row(
            line,
            [
                _cell_text(text if value is None and unworked and '""' not in str(text) else value)
                for value, text in zip(row, source, strict=True)
            ],
        )


def _cell_text(value: object) -> str:
    if value is None:
        return ""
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
