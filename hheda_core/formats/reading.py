"""An instance from any layout, told apart by content."""

from collections.abc import Mapping
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.formats.road_tables import RoadFiles
from hheda_core.formats.sheet import Sheet, read_sheet
from hheda_core.formats.solomon import is_solomon, read_solomon
from hheda_core.formats.stop_list import understand
from hheda_core.formats.text import check_bytes, decode, split_lines, tidy
from hheda_core.formats.vrplib import is_vrplib, read_vrplib
from hheda_core.formats.workbook import is_workbook
from hheda_core.limits import MAX_FILE_BYTES
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Estimate

Source = Sheet | Instance
"""A file as read. A stop list stays a sheet, so that it can be corrected."""

_BENCHMARK_LAYOUTS = ((is_vrplib, read_vrplib), (is_solomon, read_solomon))


def read_source(data: bytes, name: str, columns: Mapping[str, str] | None = None) -> Source:
    check_bytes(len(data), MAX_FILE_BYTES)
    name = tidy(name.encode(errors="replace").decode())
    if not is_workbook(data):
        text, _ = decode(data)
        head = "\n".join(map(tidy, split_lines(text[:4000])))
        if head.lstrip().startswith(("{", "[{")):
            raise InputError(
                "This is JSON, not a list of stops. A run file opens on the Runs page, "
                "or with `hheda export`."
            )
        for matches, read in _BENCHMARK_LAYOUTS:
            if matches(head):
                return read(text, name)
    return read_sheet(data, name, columns)


def build_instance(
    source: Source,
    capacity: float | None = None,
    estimate: Estimate | None = None,
    roads: RoadFiles | None = None,
) -> Instance:
    if isinstance(source, Sheet):
        instance = understand(source, roads.tables_for if roads else None).required()
        return with_choices(instance, capacity, estimate, None)
    return with_choices(source, capacity, estimate, roads)


def with_choices(
    instance: Instance, capacity: float | None, estimate: Estimate | None, roads: RoadFiles | None
) -> Instance:
    """The user's capacity and roads take the place of the file's."""
    if roads:
        instance = replace(instance, travel=roads.tables_for(instance.ids), distance_unit="km")
    if estimate and isinstance(instance.travel, Estimate) and estimate != instance.travel:
        instance = replace(instance, travel=estimate)
    return (
        instance
        if capacity in (None, instance.capacity)
        else replace(instance, capacity=capacity or 0)
    )
