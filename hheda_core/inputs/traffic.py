"""Rush hours as a table of text. It belongs to no day: its times are read when it meets one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from hheda_core.inputs.kinds import TRAFFIC
from hheda_core.inputs.mapping import TableMapping
from hheda_core.inputs.notes import Caution, Note, without_doubts
from hheda_core.inputs.stops.shifts import into_the_morning, read_moments, working_hours
from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.grid import write_csv
from hheda_core.inputs.tables.numbers import CellError, fold, parse_decimal
from hheda_core.inputs.tables.reading import read_table
from hheda_core.inputs.tables.rows import Row
from hheda_core.inputs.tables.table import Table
from hheda_core.inputs.tables.times import DAY
from hheda_core.inputs.tables.unread import check_columns, require
from hheda_core.inputs.tables.words import mentions
from hheda_core.inputs.text import quoted, tidy
from hheda_core.limits import TRAFFIC_FACTORS
from hheda_core.model.instance import Instance
from hheda_core.model.traffic import Period, Traffic, traffic_of
from hheda_core.wording import clock_text, plain_number, time_text

HEADINGS = ("from", "until", "factor")
_NO_FACTOR = r"speed|geschwindigkeit|vitesse|\bmin(s|ute[ns]?)?\b"


@dataclass(frozen=True)
class TrafficTable:
    rows: tuple[tuple[str, str, str], ...] = ()
    """The cells below `HEADINGS`. Without rows, the roads flow freely."""
    lines: tuple[int, ...] = field(default=(), compare=False)
    """Of the rows, where they come from a file."""
    mapping: TableMapping = field(default_factory=lambda: TableMapping(TRAFFIC.name), compare=False)

    @staticmethod
    def typed(rows: Iterable[Iterable[object]]) -> "TrafficTable":
        """None is an empty cell, and empty rows are left out."""
        texts = ([tidy("" if cell is None else str(cell)) for cell in row] for row in rows)
        return TrafficTable(tuple((a, b, c) for a, b, c in texts if a or b or c))

    @staticmethod
    def of(instance: Instance) -> "TrafficTable":
        def text(time: float) -> str:
            return clock_text(time, exact=True) if instance.clock else plain_number(time)

        rows = ((text(a), text(b), plain_number(factor)) for a, b, factor in instance.traffic)
        return TrafficTable(tuple(rows))

    @property
    def unfinished(self) -> list[int]:
        """Rows that are still being typed, and do not count yet. In a file they are faults."""
        return [at for at, row in enumerate(self.rows) if not (self.lines or all(row))]

    def csv(self) -> str:
        return write_csv([HEADINGS, *self.rows])


def read_traffic_table(
    data: bytes, said: TableMapping | None = None, remembered: Sequence[TableMapping] = ()
) -> TrafficTable:
    return traffic_table_of(read_table(data, TRAFFIC, said, remembered))


def traffic_table_of(table: Table) -> TrafficTable:
    """Raises InputError."""
    cells = Cells(table)
    cells.check_rows()
    ends = {at for name, at in table.columns.items() if name != "factor"}
    others = [
        h for at, h in enumerate(table.headings) if at not in ends and mentions(h, _NO_FACTOR)
    ]
    if others and cells.heading("factor") in ("", *others):
        cells.refuse(
            f"{quoted(others[0])} is no factor of driving time. Head a column 'factor', and "
            "give 2 where driving takes twice as long."
        )
    else:
        for name in HEADINGS[2 * cells.has("period") :]:
            require(cells, name)
    check_columns(cells)
    if not table.rows:
        cells.refuse("There are no periods. Give a row for each below the headings.")
    pairs = list(zip(cells.texts("from"), cells.texts("until"), strict=True))
    if cells.has("period"):
        pairs = [pair or ("", "") for pair in cells.parsed("period", times.split_window)]
    cells.parsed("factor", _factor)
    cells.finish()
    rows = ((*pair, factor) for pair, factor in zip(pairs, cells.texts("factor"), strict=True))
    return TrafficTable(tuple(rows), tuple(row.line for row in table.rows), table.mapping)


def periods_for(table: TrafficTable, instance: Instance) -> tuple[Traffic, list[Note]]:
    """Raises InputError."""
    rows = tuple(
        Row(table.lines[at] if table.lines else at + 1, list(texts))
        for at, texts in enumerate(table.rows)
        if at not in table.unfinished
    )
    columns = {name: at for at, name in enumerate(HEADINGS)}
    cells = Cells(
        Table(TRAFFIC, HEADINGS, rows, table.mapping, columns), "Line" if table.lines else "Row"
    )
    day, found = working_hours(instance), []
    moments = read_moments(cells, instance, [(name, cells.texts(name)) for name in HEADINGS[:2]])
    factors = cells.parsed("factor", _factor)
    for row, (begins, ends, factor) in enumerate(zip(*moments, factors, strict=True)):
        for name in (name for name in HEADINGS if cells.blank(name)[row]):
            cells.fault(row, "it is empty. Fill it in", name)
        if begins is not None and ends is not None and factor:
            periods = _periods(cells, row, instance, Period(begins, ends, factor))
            found += [(period, row) for period in periods]
    for (first, one), (second, other) in pairwise(sorted(found)):
        if first.ends > second.begins:
            problem = (
                f"it overlaps {cells.where(one).lower()} from {time_text(instance, second.begins)}"
            )
            cells.fault(other, f"{problem}. Let each period begin when the one before has ended")
    cells.finish()
    traffic = traffic_of(period for period, _ in found)
    traffic = into_the_morning(traffic, day) if instance.clock else traffic
    if traffic and not any(ends > day[0] and begins < day[1] for begins, ends, _ in traffic):
        start, end = (time_text(instance, time) for time in day)
        cells.notes.append(Caution.TRAFFIC_UNUSED.note(start=start, end=end))
    return traffic, without_doubts(cells.notes)


def _periods(cells: Cells, row: int, instance: Instance, period: Period) -> Iterator[Period]:
    """One across midnight also holds for a day that begins before it ends."""
    begins, ends, factor = period
    if instance.clock and begins > ends and (not ends or begins >= DAY / 2 >= ends + DAY - begins):
        if working_hours(instance)[0] < ends:
            yield Period(0.0, ends, factor)
        ends += DAY
    if begins < ends:
        yield Period(begins, ends, factor)
    else:
        problem = f"it runs from {time_text(instance, begins)} to {time_text(instance, ends)}"
        remedy = "Add pm if it is missing, or exchange the two times"
        cells.fault(row, f"{problem}, which leaves no time. {remedy}")


def _factor(cell: str) -> float:
    """1.5, x1.5, 150% and +50% say the same."""
    text, (least, most) = fold(cell).strip("x×X* "), TRAFFIC_FACTORS
    try:
        value = parse_decimal(text.removesuffix("%").strip())
    except CellError:
        raise CellError("is no factor. Type one such as 1.5") from None
    if text.endswith("%"):
        if value < 100 and text[0] not in "+-":
            longer = plain_number(1 + value / 100)
            raise CellError(f"can be read in two ways. Type {longer} for that much longer")
        value = round(value / 100 + (text[0] in "+-"), 9)
    if not least <= value <= most:
        raise CellError(
            f"is out of range. Give {least:g} to {most:g}, as 1.5 where driving takes half as "
            "long again"
        )
    return value
