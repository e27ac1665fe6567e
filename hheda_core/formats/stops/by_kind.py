"""Reading a field that has no rules of its own, by its kind."""

from collections.abc import Container, Sequence

from hheda_core.formats.stops.cells import Cells, parse_yes_no
from hheda_core.formats.tables import times
from hheda_core.formats.tables.numbers import is_number, parse_amount
from hheda_core.model.stops import StopField


def read_by_kind(cells: Cells, field: StopField, places: Container[int]) -> Sequence[str | float]:
    """Only text holds for depots and bases too."""
    if field.kind == "text":
        return cells.texts(field.heading)
    mark = cells.decimal_mark(field.heading) if cells.has(field.heading) else None

    def parse(text: str) -> float:
        if field.kind == "flag":
            return parse_yes_no(text)
        if field.kind == "span":
            return times.parse_duration(text, "minutes")
        if field.kind == "moment" and not is_number(text):
            return times.on_one_axis([times.parse_moment(text)])[0]
        return parse_amount(text, mark)[0]

    values = enumerate(cells.parsed(field.heading, parse))
    return [field.absent if value is None or row in places else value for row, value in values]
