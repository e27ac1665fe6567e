"""What the benchmark layouts share: lines of numbers, under keys or in sections."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from hheda_core.errors import InputError
from hheda_core.inputs.tables.numbers import CellError, fold, parse_decimal
from hheda_core.inputs.text import quoted, split_lines, tidy
from hheda_core.limits import MAX_NUMBER

Line = tuple[int, str]


@dataclass
class KeyedFile:
    keys: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)
    starts: dict[str, int] = field(default_factory=dict)
    """The line of each section's name."""
    has_end: bool = False

    @property
    def kind(self) -> str:
        """Without the remark that may follow it."""
        return re.sub(r"[-_]", "", "".join(self.word("TYPE").split()[:1]))

    def word(self, key: str, default: str = "") -> str:
        return self.keys[key][1].upper() if key in self.keys else default

    def number(self, key: str, default: float = 0) -> float:
        return row_of(self.keys[key], (key,))[0] if key in self.keys else default

    def key(self, name: str) -> str:
        """As a fault begins."""
        return f"Line {self.keys[name][0]}: {name} {quoted(self.keys[name][1])}"

    def section(self, name: str) -> str:
        return f"Line {self.starts[name]}: {name}_SECTION"

    def refuse(self, key: str, remedy: str) -> InputError:
        return InputError(f"{self.key(key)} cannot be used. {remedy}.")


def meaningful_lines(text: str) -> Iterator[Line]:
    """Numbered, and without blank lines, comments and code fences."""
    for number, line in enumerate(split_lines(text), 1):
        line = line.strip() if line.isascii() else fold(tidy(line))
        if line and not line.startswith(("#", "```", "\x1a")):
            yield number, line


def starts_with_number(line: str) -> bool:
    return bool(re.match(r"[+-]?[.]?\d", line))


def numbers_of(line: Line) -> list[float]:
    """Commas separate numbers, unless spaces do and the commas stand inside them."""
    number, text = line
    text = text.split("#")[0]
    words = text.replace(";", " ").split()
    if len(words) == 1 or ", " in text or "." in text:
        words = re.split(r"\s*[,;]\s*|\s+", text.strip(",; \t"))
    try:
        values = list(map(float, words))
        if "_" not in text and abs(sum(values)) <= MAX_NUMBER >= max(values):
            return values
    except ValueError:
        pass
    values = []
    for word in words:
        try:
            values.append(parse_decimal(word))
        except CellError as error:
            raise InputError(f"Line {number}: {quoted(word)} {error}.") from None
    return values


def row_of(line: Line, meaning: tuple[str, ...]) -> list[float]:
    values = numbers_of(line)
    if len(values) != len(meaning):
        raise InputError(
            f"Line {line[0]} has {len(values)} numbers, and needs {len(meaning)}: "
            f"{', '.join(meaning)}. Complete or correct it."
        )
    named = dict(zip(meaning, values, strict=True))
    for name, value in named.items():
        if value < 0 and name not in ("x", "y", "unused"):
            raise InputError(f"Line {line[0]}: {name} is {value:g}. Give 0 or more.")
    if named.get("closes", 0) < named.get("opens", 0):
        raise InputError(f"Line {line[0]}: the window closes before it opens. Exchange its ends.")
    return values
