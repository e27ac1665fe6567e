"""A workbook's parts, made into what openpyxl reads, and reads quickly."""

import io
import re
import zipfile

from hheda_core.inputs.text import check_bytes
from hheda_core.limits import MAX_LIST_BYTES, MAX_UNPACKED_BYTES

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_EMPTY_ROW = re.compile(rb'<row r="\d+"[^<>]*?(?:/>|>(?:<c [^<>]*/>)*</row>)')


def plain_package(data: bytes) -> tuple[bytes, bool]:
    """With the usual namespaces in place of Strict Open XML's, and without empty rows.

    And whether it asks to be calculated on opening, as one that a library wrote does.
    """
    output, size, uncalculated = io.BytesIO(), 0, False
    with zipfile.ZipFile(io.BytesIO(data)) as given, zipfile.ZipFile(output, "w") as plain:
        unpacked = sum(member.file_size for member in given.infolist())
        check_bytes(unpacked, MAX_UNPACKED_BYTES, "Unpacked, the workbook")
        for name in dict.fromkeys(given.namelist()):
            part = given.read(name)
            if "worksheets/" in name:
                part = _with_a_size(_without_empty_rows(part))
            check_bytes(size := size + len(part), MAX_LIST_BYTES, "Unpacked, the workbook")
            if name.endswith("workbook.xml"):
                uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', part))
            plain.writestr(name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", part))
    return output.getvalue(), uncalculated


def _with_a_size(sheet: bytes) -> bytes:
    """Any will do. Where a sheet states none, openpyxl parses all of it to look for one."""
    return re.sub(rb"<(\w+:)?sheetData\b", rb'<\1dimension ref="A1"/>\g<0>', sheet, count=1)


def _without_empty_rows(sheet: bytes) -> bytes:
    # Most stand below the table, where one cut is quicker than any pattern.
    last_filled = sheet.find(b"</row>", max(sheet.rfind(b"</c>"), 0))
    if 0 < last_filled < (end := sheet.rfind(b"</sheetData>")):
        sheet = sheet[: last_filled + len(b"</row>")] + sheet[end:]
    return _EMPTY_ROW.sub(b"", sheet)
