"""Numbers as people type them: either decimal mark, grouped digits, a unit beside them."""

import re
import unicodedata
from collections.abc import Iterable

from hheda_core.limits import MAX_NUMBER
from hheda_core.wording import plain_number

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?")
_SHAPE = re.compile(r"([+-]?[\d.,][\d.,' ’]*(?:[eE][+-]?\d{1,3})?)\s*([^\W\d][\w.]{0,11}|°)?")


class CellError(ValueError):
    """What is wrong with a cell, worded to follow its quoted value."""


class Exact(str):
    """The text of a workbook's number cell: its point is a decimal point."""


class Unworked(str):
    """The text of a workbook's formula that was never calculated."""


UNWORKED = "is a formula that was never calculated. Open the file in a spreadsheet, and save it"
_FAILED = re.compile(r"#(?:N/[ABD]|NV|Н/Д|[¡¿]?[^\W\d]{3,12}(?:/0)?[!?])|Err:5\d\d")


def formula_problem(cell: str) -> str:
    """Why a cell holds no value of its own, or "". An error's name survives an export to CSV."""
    if isinstance(cell, Unworked):
        return UNWORKED
    has_failed = _FAILED.fullmatch(cell)
    return "is a formula's error. Mend the formula, or type the value" if has_failed else ""


def fold(text: str) -> str:
    """Full-width digits and typographic signs as plain ones."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that some cells prove, or None when they prove neither or both."""
    marks = set()
    for cell in cells:
        shape = None if isinstance(cell, Exact) else _SHAPE.fullmatch(fold(cell))
        if shape and not _GROUPED.fullmatch(digits := shape[1].strip()):
            last = re.search(r"([.,])[^.,]*$", digits)
            if last and digits.count(last[1]) == 1:
                marks.add(last[1])
    return marks.pop() if len(marks) == 1 else None


def is_grouped(cell: str) -> bool:
    """Whether it could be a thousand and more, or a little over one: 1,234 or 1.234."""
    shape = None if isinstance(cell, Exact) else _SHAPE.fullmatch(fold(cell))
    return bool(shape and _GROUPED.fullmatch(shape[1].strip()))


def unmistakable(value: float) -> str:
    text = plain_number(value)
    return f"{text}0" if is_grouped(text) else text  # 1.125 could be read as 1125


def parse_amount(cell: str, mark: str | None, limit: float = MAX_NUMBER) -> tuple[float, str]:
    """A number and the unit beside it. `mark` is the decimal mark, where it is known."""
    if isinstance(cell, Unworked):
        raise CellError(UNWORKED)
    shape = _SHAPE.fullmatch(fold(cell)) if len(cell) < 60 else None
    if not shape:
        raise CellError("is not a number. Type one, such as 12.5")
    digits = shape[1].strip()
    if is_grouped(cell):
        if mark is None:
            plain = re.sub("[.,]", "", digits)
            raise CellError(
                f"could be {plain} or a number with decimals. Type {plain} or {digits}0"
            )
        digits = digits.replace(",", ".") if mark in digits else re.sub("[.,]", "", digits)
    elif grouped := re.fullmatch(
        r"([+-]?\d{1,3}([.,' ’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", digits
    ):
        is_decimal = grouped[2] in ".," and len(re.findall("[.,]", digits)) == 1
        if not is_decimal:
            digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        raise CellError("is not a number. Type one, such as 12.5") from None
    if abs(value) > limit:
        raise CellError(f"is too large. The limit is {limit:g}")
    return value, (shape[2] or "").lower().rstrip(".")


def parse_decimal(cell: str, limit: float = MAX_NUMBER) -> float:
    """Where thousands are never grouped, so that either mark is a decimal mark."""
    if _PLAIN.fullmatch(cell) and abs(value := float(cell)) <= limit:  # most cells, and quickly
        return value
    value, unit = parse_amount(cell, "," if "," in cell else ".", limit)
    if unit:
        raise CellError("is not a number. Type one, such as 12.5")
    return value


def is_number(cell: str) -> bool:
    try:
        parse_decimal(cell, float("inf"))
    except CellError:
        return False
    return True
