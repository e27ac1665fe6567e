"""Rows of text cells, from delimited text or from a workbook."""

import csv
import datetime as dt
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from hheda_core.errors import InputError
from hheda_core.formats.numbers import Exact
from hheda_core.formats.text import (
    check_bytes,
    decode,
    guard_formula,
    split_lines,
    tidy,
    unguard_formula,
)
from hheda_core.limits import MAX_COLUMNS, MAX_LIST_BYTES, MAX_STOPS
from hheda_core.model.wording import clock_text

MOST_ROWS = 3 * MAX_STOPS + 100
"""Rows that hold something. A plan may list the depot before and after every stop."""

_SPACES = " "


class Row(NamedTuple):
    line: int
    """As the user's editor or spreadsheet counts."""
    cells: list[str]


class Grid(NamedTuple):
    sheet: str
    """"" for text."""
    rows: list[Row]
    notes: list[str]
    merged: tuple[tuple[int, int, int], ...] = ()
    """Cells merged downwards: the column's index, the first line and the last."""


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_grids(data: bytes, most_columns: int = MAX_COLUMNS) -> list[Grid]:
    """One grid for text, one for each visible sheet of a workbook. Empty rows are left out."""
    check_bytes(len(data), MAX_LIST_BYTES)
    if is_workbook(data):
        return _workbook_grids(data, most_columns)
    text, notes = decode(data)
    return [Grid("", _tidy_rows(text_rows(text), most_columns), notes)]


def text_rows(text: str) -> Iterator[Row]:
    """Rows as they stand, one at a time."""
    lines = split_lines(text)
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0])
    if declared:
        lines[0] = ""
    separator = declared[1] if declared and declared[1] not in '"\0' else _separator(lines)
    if separator == _SPACES:
        yield from _aligned_rows(lines)
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    start, guarded = 1, "'" in text
    try:
        for cells in reader:
            if reader.line_num == len(lines) > start and cells[-1].endswith("\n"):
                raise csv.Error
            if cells and not cells[0].startswith(("```", "~~~")):
                yield Row(start, list(map(unguard_formula, cells)) if guarded else cells)
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'Line {start}: a quotation mark (") is never closed, or a cell is far too long. '
            "Close or remove the mark."
        ) from None


def _separator(lines: list[str]) -> str:
    """The one that splits most lines into the same number of cells."""
    sample = [re.sub(r'"[^"]*"', "", line) for line in islice(filter(str.strip, lines), 40)]

    def agreement(separator: str) -> tuple[int, int]:
        counts = Counter(line.count(separator) for line in sample if separator in line)
        return max(((lines, cells) for cells, lines in counts.items()), default=(0, 0))

    # Commas also occur in numbers and names, so any other separator on most lines wins.
    best = max("\t;|", key=agreement)
    if 2 * sum(best in line for line in sample) > len(sample):
        return best
    best = max(f"{best},", key=agreement)
    mostly = 2 * sum(best in line for line in sample) > len(sample)
    in_words = any(best in line and not re.search(r"\d", line) for line in sample)
    spaced = sum(len(line.split()) > 3 for line in sample) > 0.8 * len(sample)
    return _SPACES if spaced and not (mostly and in_words) and agreement(best)[1] < 3 else best


def _aligned_rows(lines: list[str]) -> Iterator[Row]:
    """Columns set apart by spaces: by two or more where that gives even rows, else by any."""
    filled = [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]
    widths = Counter(len(re.split(r"\s{2,}", line)) for _, line in filled[:40])
    wide = widths.most_common(1)[0][0] > 2
    pattern = re.compile(r"\S+(?:\s\S+)*" if wide else r'"[^"]*"|\S+')
    usual, above = widths.most_common(1)[0][0], list[re.Match[str]]()
    for number, _ in filled:
        found = list(pattern.finditer(lines[number - 1]))
        cells = [cell[0] for cell in found]
        if wide and len(found) >= max(usual, len(above)):
            above = above if len(above) == len(found) else found
        elif wide and len(above) <= MAX_COLUMNS:
            cells = _under(above, found) or cells
        yield Row(number, [cell.strip('"') for cell in cells])


def _under(headings: list[re.Match[str]], found: list[re.Match[str]]) -> list[str]:
    """A row with empty cells: each filled one goes to the heading above it, if it has just one."""
    cells = [""] * len(headings)
    for cell in found:
        over = [
            at for at, h in enumerate(headings) if h.start() < cell.end() and cell.start() < h.end()
        ]
        if len(over) != 1 or cells[over[0]]:
            return []
        cells[over[0]] = cell[0]
    return cells


def _tidy_rows(rows: Iterable[Row], most_columns: int) -> list[Row]:
    kept: list[Row] = []
    for line, cells in rows:
        if not any(cells):
            continue
        if any(cell.strip() for cell in cells[most_columns:]):
            raise InputError(
                f"Line {line} has more than {most_columns:,} columns. Remove those not needed."
            )
        tidied = [cell if isinstance(cell, Exact) else tidy(cell) for cell in cells[:most_columns]]
        if any(tidied):
            kept.append(Row(line, tidied))
        if len(kept) > MOST_ROWS:
            raise InputError(
                f"There are more than {MOST_ROWS:,} rows, and the limit is {MAX_STOPS:,} stops. "
                "Split the day by area or by depot."
            )
    return kept


def _workbook_grids(data: bytes, most_columns: int) -> list[Grid]:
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
                    rows = _tidy_rows(_sheet_rows(sheet.values, source.values), most_columns)
                    grids.append(Grid(sheet.title, rows, [], _merged_down(sheet)))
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


def _merged_down(sheet: Any) -> tuple[tuple[int, int, int], ...]:
    from openpyxl.utils import column_index_from_string

    with sheet._get_source() as source:  # a read-only sheet does not offer its merged cells
        ranges = re.findall(rb'mergeCell ref="([A-Z]{1,2})(\d+):[A-Z]+(\d+)"', source.read())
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


def write_csv(rows: Iterable[Iterable[object]]) -> str:
    """Cells of type `str` are guarded against being taken for formulas; `Exact` ones are not."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(
        [guard_formula(cell) if type(cell) is str else cell for cell in row] for row in rows
    )
    return output.getvalue()
