"""An instance from any layout, told apart by content."""

import re
from collections.abc import Sequence

from hheda_core.errors import InputError
from hheda_core.inputs import unmodelled
from hheda_core.inputs.benchmarks.solomon import read_solomon
from hheda_core.inputs.benchmarks.vrplib import read_vrplib
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.stops.dates import dated
from hheda_core.inputs.stops.sheet import Sheet, read_sheet
from hheda_core.inputs.tables.by_cells import is_timetable
from hheda_core.inputs.tables.workbook import is_workbook
from hheda_core.inputs.text import check_bytes, decode, split_lines, tidy
from hheda_core.limits import MAX_FILE_BYTES, MAX_PLACES, MAX_STOPS
from hheda_core.model.instance import Instance
from hheda_core.model.stops import check_size

Source = Sheet | Instance
"""A file as read. A stop list stays a sheet, so that it can be corrected."""


def read_source(
    data: bytes,
    name: str,
    said: TableMapping | None = None,
    remembered: Sequence[TableMapping] = (),
) -> Source:
    check_bytes(len(data), MAX_FILE_BYTES)
    name = tidy(name.encode(errors="replace").decode())
    if not is_workbook(data):
        text = decode(data, said.answers.get("encoding", "") if said else "")
        head = "\n".join(map(tidy, split_lines(text[:4000])))
        if head.lstrip().startswith(("{", "[{")):
            raise InputError(
                "This is JSON, not a list of stops. A run file opens on the Runs page, "
                "or with `hheda export`."
            )
        if "fuel tank capacity" in text[-2000:]:  # Schneider's layout
            raise InputError(unmodelled.refusal("The fuel tank", unmodelled.CHARGING))
        if re.match(r"n \d+\nm \d+\ntmax ", head):  # Chao's, for team orienteering
            raise InputError(unmodelled.refusal("The layout", unmodelled.PRIZES))
        if instance := read_vrplib(text, head, name) or read_solomon(text, head, name):
            return instance
    sheet = dated(read_sheet(data, name, said, remembered))
    if is_timetable(sheet.headings):
        raise InputError("This is a timetable, not a list of stops. Give it as your own plan.")
    if len(sheet.dates) < 2 and len(sheet.rows) > MAX_STOPS + MAX_PLACES:
        check_size(len(sheet.rows) - 1)
    return sheet
