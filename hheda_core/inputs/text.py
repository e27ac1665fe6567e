"""From bytes to lines, whatever program saved them, and users' text kept as text."""

import math
import re
import unicodedata

import chardetng_py
import webencodings

from hheda_core.errors import InputError

_CONTROL = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\u200b\ufeff\ufffe\uffff]"
)
# A spreadsheet that splits on another separator heeds no quotation marks, and begins a cell there.
_CELL_START, _SIGN = r"(?:^|(?<=[;\t\r\n]))", r"""(?=['" ]*[=+\-@\t\r＝＋－＠])"""
_FORMULA, _GUARD = re.compile(_CELL_START + _SIGN), re.compile(f"{_CELL_START}'{_SIGN}")
# A lone £ and the ³ of m³ would pass for Polish letters. In their place, € tells of no language.
_SIGNS = re.compile(rb"[\xa3\xb3](?:(?<![\x80-\xff].)(?<=\xa3)|(?<=m\xb3))(?![A-Za-z\x80-\xff])")
MOST_FAULTS = 200


def check_bytes(size: int, limit: int, what: str = "The file") -> None:
    if size > limit:
        megabytes = f"{math.ceil(10 * size / 2**20) / 10:,.1f}".removesuffix(".0")
        raise InputError(
            f"{what} is {megabytes} MB, and the limit is {limit // 2**20} MB. "
            "Remove what is not needed, or split it."
        )


def text_and_encoding(data: bytes, encoding: str = "") -> tuple[str, str]:
    """As a browser reads it."""
    encoding = encoding or chardetng_py.detect(_SIGNS.sub(b"\x80", data), allow_utf8=True)
    try:
        text, used = webencodings.decode(data, encoding.replace("cp874", "windows-874"), "strict")
    except UnicodeError:
        raise InputError(f"The text is not {encoding}. Choose another encoding.") from None
    except LookupError:
        raise InputError(f"{quoted(encoding)} is no encoding. Give one such as cp1252.") from None
    if text.count("\0", 0, 2000) > 5:
        raise InputError(
            "This is neither text nor an .xlsx workbook; it may be an old .xls, or have a "
            "password. Save it as CSV or .xlsx."
        )
    if not text.strip():
        raise InputError("The file is empty. Export or save it again.")
    return text, used.name


def decode(data: bytes, encoding: str = "") -> str:
    return text_and_encoding(data, encoding)[0]


def split_lines(text: str) -> list[str]:
    """As an editor counts them."""
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def tidy(cell: str) -> str:
    """A cell on one line, without stray spaces or control codes."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _CONTROL.sub("", cell))
        cell = re.sub(r"[^\S ]+", " ", cell)
    return cell.strip()


def guard_formula(text: str) -> str:
    """For CSV: a leading apostrophe stops a spreadsheet from evaluating the text."""
    return _FORMULA.sub("'", text)


def unguard_formula(cell: str) -> str:
    return _GUARD.sub("", cell) if "'" in cell else cell


def quoted(text: str) -> str:
    """A user's value inside a message."""
    return f"'{text[:57]}…'" if len(text) > 60 else f"'{text}'"


def capped(faults: list[str]) -> list[str]:
    more = len(faults) - MOST_FAULTS
    return [*faults[:MOST_FAULTS], f"… and {more:,} more."] if more > 0 else faults


def safe_file_name(name: str) -> str:
    """A stem that is no path and that every system accepts."""
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "plan"
