"""What was said about a sheet, as a run keeps it for the next version of its list."""

from hheda_core.inputs.kinds import STOPS
from hheda_core.inputs.mapping import CARRIED, WITHHELD, TableMapping
from hheda_core.inputs.stops.measures import KM_PER, MINUTES_PER
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.answers import check_answers
from hheda_core.model.as_read import AsRead


def as_read_of(sheet: Sheet) -> AsRead:
    said = sheet.said.items()
    return AsRead(
        sheet.headings,
        tuple((name, at) for at, name in said if name not in (CARRIED, WITHHELD)),
        tuple(at for at, name in said if name in (CARRIED, WITHHELD)),
        tuple(sheet.mapping.lasting().answers.items()),
        withheld=tuple(at for at, name in said if name == WITHHELD),
    )


def mapping_of(read: AsRead) -> TableMapping:
    names = dict.fromkeys(read.ignored, CARRIED) | dict.fromkeys(read.withheld, WITHHELD)
    names |= {at: name for name, at in read.columns}
    columns = {heading: names[at] for at, heading in enumerate(read.headings) if at in names}
    return TableMapping(STOPS.name, read.headings, columns, dict(read.units))


def checked_as_read(stored: AsRead) -> AsRead:
    """Raises ValueError, for a file that was changed by hand."""
    check_answers(mapping_of(stored), STOPS)
    if stored.distance_unit not in KM_PER or stored.duration_unit not in MINUTES_PER:
        raise ValueError("a unit is not known")
    return stored
