import io

import openpyxl
import pytest
from openpyxl.worksheet import _reader

from hheda_core import InputError, read_instance
from hheda_core.inputs.tables.grid import read_grids
from hheda_core.inputs.tables.numbers import Unworked


def workbook(title):
    """As a program streams it: with no size stated, and with a formula."""
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name in ("Stops", "Fleet"):
        sheet = book.create_sheet(name)
        for row in [[title, None, "=1+1"], *[[1, 2, 3]] * 99]:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_sheet_is_parsed_once_however_many_readers_ask(monkeypatch):
    rows, parse = [], _reader.iterparse

    def counting(source):
        for event, element in parse(source):
            rows.extend([1] * (element.tag == _reader.ROW_TAG))
            yield event, element

    monkeypatch.setattr(_reader, "iterparse", counting)
    data = workbook("once")
    first, _ = read_grids(data), read_grids(data, 5000)
    assert len(rows) == 200
    assert first[0].rows[0].cells == ["once", "", "=1+1"]
    assert isinstance(first[0].rows[0].cells[2], Unworked)


def test_the_limit_on_columns_is_for_the_sheet_that_is_read(tmp_path):
    book, count = openpyxl.Workbook(), 211
    book.active.append(["id", "x", "y"])
    table = book.create_sheet("Distances")
    table.append(["", *range(count)])
    for stop in range(count):
        book.active.append([stop, stop, 0])
        table.append([stop, *(abs(stop - other) for other in range(count))])
    book.save(path := tmp_path / "day.xlsx")
    assert read_instance(path, distances=path, speed=30).matrices()[0][3, 210] == 207
    with pytest.raises(InputError, match="212 columns, and the limit is 200"):
        read_instance(path, answers={"sheet": "Distances"})
