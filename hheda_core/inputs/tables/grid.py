"""Reading a table from delimited text or a workbook, and writing one as CSV."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from hheda_core.errors import InputError
from hheda_core.inputs.tables.numbers import Exact
from hheda_core.inputs.tables.rows import Grid, Row, tidy_rows
from hheda_core.inputs.tables.workbook import is_workbook, workbook_grids
from hheda_core.inputs.text import (
    check_bytes,
    guard_formula,
    split_lines,
    text_and_encoding,
    unguard_formula,
)
from hheda_core.limits import MAX_COLUMNS, MAX_LIST_BYTES, MAX_LIST_ROWS

_SPACES = " "
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "spaces": _SPACES}
_DECLARED = re.compile(r'\A"?sep=([^"\0\r\n])"?[ \t,;]*(?=[\r\n])')
_TO_QUOTE = re.compile(r'[",;|\t\r\n]')


def read_grids(
    data: bytes, most_rows: int = MAX_LIST_ROWS, encoding: str = "", separator: str = ""
) -> list[Grid]:
    """One grid for text, one for each visible sheet of a workbook. Empty rows are left out."""
    check_bytes(len(data), MAX_LIST_BYTES)
    if is_workbook(data):
        return workbook_grids(data)
    text, encoding = text_and_encoding(data, encoding)
    separator = separator or separator_of(text)
    rows = tidy_rows(text_rows(text, separator), MAX_COLUMNS, most_rows)
    return [Grid("", rows, encoding, separator)]


def text_rows(text: str, separator: str) -> Iterator[Row]:
    """Rows as they stand, one at a time."""
    lines = split_lines(_DECLARED.sub("", text, count=1))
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


def separator_of(text: str) -> str:
    """The one that is on most lines, and splits most into the same number of cells."""
    if declared := _DECLARED.match(text):
        return declared[1]
    lines = split_lines(re.sub(r'"[^"]*"', "", text[:2_000_000]))
    sample = list(islice(filter(str.strip, lines), 40))

    def agreement(separator: str) -> tuple[int, int]:
        counts = Counter(line.count(separator) for line in sample if separator in line)
        alike, cells = max(((lines, cells) for cells, lines in counts.items()), default=(0, 0))
        # Beside another that does as well, a comma is a decimal mark or part of a text.
        return counts.total() + alike, cells - (separator == ",")

    best = max("\t;|,", key=agreement)
    lines_with = [line for line in sample if best in line]
    is_everywhere = 2 * len(lines_with) > len(sample)
    in_words = best != "," or any(not re.search(r"\d", line) for line in lines_with)
    is_spaced = sum(len(line.split()) > 3 for line in sample) > 0.8 * len(sample)
    is_spaced = is_spaced or all(re.fullmatch(r"[-+\d.eE ]+", line) for line in sample)
    is_split = is_everywhere and (in_words or agreement(best)[1] > 1)
    return _SPACES if is_spaced and not is_split else best if lines_with else ","


def _aligned_rows(lines: list[str]) -> Iterator[Row]:
    """Columns set apart by spaces: by two or more where that gives even rows, else by any."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    widths = Counter(len(re.split(r"\s{2,}", line.strip())) for _, line in filled[:40])
    usual = widths.most_common(1)[0][0]
    wide = usual > 2
    pattern = re.compile(r"\S+(?:\s\S+)*" if wide else r'"[^"]*"|\S+')
    above: list[re.Match[str]] = []
    for number, line in filled:
        found = list(pattern.finditer(line))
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


def write_csv(rows: Iterable[Iterable[object]]) -> str:
    return "".join(f"{csv_cells(row)}\n" for row in rows)


def csv_cells(cells: Iterable[object]) -> str:
    return ",".join(map(_csv_cell, cells))


def _csv_cell(cell: object) -> str:
    """Text is never taken for a formula, and no sign in it for the file's separator."""
    if isinstance(cell, Exact) or not isinstance(cell, str):
        text = "" if cell is None else str(cell)
    else:
        text = guard_formula(cell)
    return '"' + text.replace('"', '""') + '"' if _TO_QUOTE.search(text) else text
