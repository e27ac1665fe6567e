"""Reading the cells of a table, column by column, while keeping every fault and doubt."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from hheda_core.inputs.notes import Answer, Assumed, Doubt, Note
from hheda_core.inputs.questions import Question, refuse, still_open
from hheda_core.inputs.tables import times
from hheda_core.inputs.tables.fields import numbered
from hheda_core.inputs.tables.numbers import (
    CellError,
    decimal_mark,
    formula_problem,
    is_grouped,
    is_number,
    parse_amount,
    parse_decimal,
)
from hheda_core.inputs.tables.table import Table
from hheda_core.inputs.tables.words import parts_of
from hheda_core.inputs.text import capped, quoted
from hheda_core.wording import clock_text, listed, plain_number

Value = TypeVar("Value")
_BLANK = re.compile("[-–—/无]?")
NO_LIMIT = re.compile(
    r"(?i)[-–—/]?|n/?a|none|no|no limit|unlimited|any|inf|∞|keine?|nein|unbegrenzt|non"
)
_ZONED = re.compile(r":[\d.]+ ?(Z|UTC|[+-]\d\d:?\d\d)$")
_MARKS = {"point": ".", "comma": ","}


class Fault(NamedTuple):
    line: int
    """0 for one of the whole table."""
    message: str
    column: int | None = None
    cause: str = ""
    """What like faults share."""


class Cells:
    def __init__(self, table: Table, line_word: str = "Line") -> None:
        self.table, self.line_word = table, line_word
        self.faults: list[Fault] = []
        self.notes: list[Note] = list(table.notes)
        self.explained: set[int] = set()
        """Columns that fill no field, and have a use or a question of their own."""
        self.units: dict[str, str] = {}
        """How each field was read, and under "times" all times of day."""

    def __len__(self) -> int:
        return len(self.table.rows)

    def has(self, field: str) -> bool:
        return field in self.table.columns

    def is_said(self, field: str) -> bool:
        return self.table.columns.get(field) in self.table.said

    def answer(self, key: str) -> str:
        return self.table.mapping.answers.get(key, "")

    def heading(self, field: str) -> str:
        return self.table.headings[self.table.columns[field]] if self.has(field) else ""

    def unit_said(self, field: str) -> str:
        return self.answer(f"unit:{self.heading(field)}")

    def texts(self, field: str) -> list[str]:
        index = self.table.columns.get(field)
        return [""] * len(self) if index is None else list(self.table.held[index].cells)

    def blank(self, field: str) -> list[bool]:
        return [len(text) < 2 and bool(_BLANK.fullmatch(text)) for text in self.texts(field)]

    def groups(self, *fields: str) -> list[list[str]]:
        """Of fields that come several times: the first, and all further ones that have a column."""
        groups = ([numbered(field, number) for field in fields] for number in range(1, 21))
        return [own for at, own in enumerate(groups) if not at or any(map(self.has, own))]

    def where(self, row: int) -> str:
        return f"{self.line_word} {self.table.rows[row].line}"

    def fault(self, row: int, problem: str, field: str = "", subject: str = "") -> None:
        """`subject` begins the sentence, and is what differs between like faults."""
        column = f", column {quoted(self.heading(field))}" if self.has(field) else ""
        text = self.table.kind.about(
            f"{self.where(row)}{column}: {f'{subject} {problem}'.strip()}."
        )
        line, index = self.table.rows[row].line, self.table.columns.get(field)
        self.faults.append(Fault(line, text, index, problem))

    def refuse(self, problem: str) -> None:
        self.faults.append(Fault(0, self.table.kind.about(problem)))

    @property
    def questions(self) -> list[Question]:
        return still_open(self.notes, self.table.mapping, self.table.kind.about(""))

    def finish(self) -> None:
        """Raises InputError with all faults and questions."""
        faults = sorted(self.faults, key=lambda fault: fault.line)
        refuse(self.questions, capped([fault.message for fault in faults]))

    def parsed(
        self,
        field: str,
        parse: Callable[[str], Value],
        texts: Sequence[str] | None = None,
        blank: re.Pattern[str] = _BLANK,
    ) -> list[Value | None]:
        """None stands for an empty cell, and for a bad one, which is also a fault."""
        known = lru_cache(None, typed=True)(parse)
        rows = enumerate(self.texts(field) if texts is None else texts)
        return [self.parsed_cell(row, field, known, t, blank) if t else None for row, t in rows]

    def parsed_cell(
        self,
        row: int,
        field: str,
        parse: Callable[[str], Value],
        text: str,
        blank: re.Pattern[str] = _BLANK,
    ) -> Value | None:
        try:
            if problem := formula_problem(text):
                raise CellError(problem)
            return None if blank.fullmatch(text) else parse(text)
        except CellError as error:
            self.fault(row, str(error), field, quoted(text))
            return None

    def decimal_mark(self, field: str, is_small: bool = False) -> str:
        """For cells such as 1,250. What `is_small`, as tonnes are, has no thousands."""
        own = [re.sub(r"^[^\d+-]+", "", t) if type(t) is str else t for t in self.texts(field)]
        if not (cell := next(filter(is_grouped, own), "")):
            return "."
        sign, other = (",", ".") if "," in cell else (".", ",")
        if mark := _MARKS.get(self.answer("decimal")) or decimal_mark(own) or sign * is_small:
            return mark
        columns = {name: self.table.held[at].filled for name, at in self.table.columns.items()}
        places = [cell for name in ("lat", "lon", "x", "y") for cell in columns.pop(name, ())]
        proven = decimal_mark(cell for cells in columns.values() for cell in cells)
        usual = proven or decimal_mark(places) or "." * (self.table.separator != ";")
        # 1.200 among 450 and 800 is hardly a little over one, and spreadsheets that write decimal
        # commas set cells apart by semicolons.
        has_hundreds = any(re.fullmatch(r"[1-9]\d\d", text) for text in own)
        if usual == sign and not has_hundreds:
            return sign
        if usual == other and (
            proven or has_hundreds or (self.table.separator == ";") == (other == ",")
        ):
            return other
        answers = [
            Answer(plain_number(parse_amount(cell, mark, math.inf)[0]), answers={"decimal": name})
            for name, mark in _MARKS.items()
        ]
        facts = {"cell": quoted(cell), "column": quoted(self.heading(field))}
        self.notes.append(
            Doubt.DECIMAL.ask(*answers, one=answers[0].label, other=answers[1].label, **facts)
        )
        return sign

    def ungrouped(self, field: str) -> list[str]:
        """The texts with 28,800 as 28800, unless that is the decimal mark."""
        mark = self.decimal_mark(field)
        return [
            re.sub("[.,]", "", text) if mark not in text and is_grouped(text) else text
            for text in self.texts(field)
        ]

    def time_unit(self, field: str, first: int = 0) -> str:
        """The one that is said, or that its heading names from the `first` word on."""
        if (said := self.unit_said(field)) in times.MINUTES_PER:
            return said
        if said:
            known = ", ".join(times.MINUTES_PER)
            self.refuse(f"{quoted(said)} is no unit of time. Choose from {known}.")
        words = [part.text for part in parts_of(self.heading(field))[first:]]
        return times.time_unit(words) or ""

    def clock_unit(self, fields: Sequence[str], texts: Sequence[str]) -> str:
        """What a bare number means as a time of day, or "" where there is none."""
        # All are converted to the first zone that is named.
        if (cell := next(filter(_ZONED.search, texts), "")).endswith(("Z", "UTC")):
            self.notes.append(Doubt.UTC.note(cell=quoted(cell)))
        numbers = [t for t in set(texts) if is_number(t) and abs(parse_decimal(t, math.inf)) < 1e15]
        if self.answer("times") or not numbers:
            return self.answer("times")
        example = max(numbers, key=lambda text: parse_decimal(text, math.inf))
        named = next(filter(None, (self.time_unit(field, 1) for field in fields)), "")
        is_hhmm = any("hhmm" in self.heading(field).lower() for field in fields)
        units = ("hhmm",) if is_hhmm else times.clock_units(numbers)
        if named and (*units, named) not in _OUTWEIGH:
            units = (named,)
        if len(units) > 1:
            moments = {unit: times.number_as_moment(example, unit).minutes for unit in units}
            answers = [Answer(clock_text(at), answers={"times": u}) for u, at in moments.items()]
            readings = " or ".join(f"{clock_text(at)} ({u})" for u, at in moments.items())
            self.notes.append(Doubt.TIMES.ask(*answers, cell=quoted(example), readings=readings))
        else:
            unit = times.CLOCK_UNITS[units[0]]
            self.notes.append(Assumed.TIME_UNIT.note(cell=quoted(example), unit=unit))
        return units[0]

    def ask_unit(self, field: str, cell: str, units: Sequence[str]) -> None:
        key, column = f"unit:{self.heading(field)}", quoted(self.heading(field))
        answers = (Answer(unit.capitalize(), answers={key: unit}) for unit in units)
        self.notes.append(Doubt.UNIT.ask(*answers, column=column, cell=quoted(cell)))

    def check_rows(self) -> None:
        """That each has a cell for each heading, and no more."""
        table, width = self.table, len(self.table.headings)
        for index, row in enumerate(table.rows):
            if extra := next(filter(None, row.cells[width:]), ""):
                if table.separator:
                    problem = "stands past the last heading. Add a heading, or put quotation marks"
                    problem += " around a cell that holds the separator"
                    self.fault(index, problem, subject=quoted(extra))
                else:
                    self.notes.append(Assumed.NO_HEADING.note(line=row.line, cell=quoted(extra)))
        widths = [len(row.cells) for row in table.rows]
        last = max(table.columns.values(), default=0)
        if not table.separator or len(set(widths)) < 2:
            return
        # Where unused columns come last, a missing cell shows only against the other rows.
        usual = min(Counter(widths).most_common(1)[0][0], width)
        is_odd = sum(own < usual for own in widths) <= len(widths) / 4
        short = [str(r.line) for r in table.rows if len(r.cells) < max(last + 1, usual * is_odd)]
        if widths[-1] <= last < min(widths[:-1]):
            self.fault(
                len(widths) - 1, "the row ends early, as if the file were cut short. Complete it"
            )
        elif short:
            self.notes.append(
                Doubt.SHORT_ROWS.note(lines=f"line{'s' * (len(short) > 1)} {listed(short)}")
            )


_OUTWEIGH = (("epoch", "seconds"), ("epoch", "hours"), ("hhmm", "hours"))
"""Where the size of the numbers says the first, and their heading the second."""
