"""Postcodes, phone numbers and ids that a workbook stores as numbers, and shows by a format."""

import re
from functools import lru_cache

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|.', re.IGNORECASE)
_DIGITS = ("0", "#")


def as_code(value: float, number_format: str) -> str:
    """As a spreadsheet shows it, or "" if the format is one for amounts."""
    is_whole = not isinstance(value, bool) and 0 <= value < 1e20 and value % 1 == 0
    sections = _sections(number_format) if is_whole else ()
    tokens = next((tokens for least, most, tokens in sections if least <= value <= most), ())
    if not tokens:
        return ""
    digits, shown = list(str(int(value))), []
    first = min(map(tokens.index, set(_DIGITS) & set(tokens)))
    for at, token in reversed(list(enumerate(tokens))):
        if token not in _DIGITS:
            shown.append(token[1:])
        elif digits:
            shown.append("".join(digits) if at == first else digits.pop())
        elif token == "0":
            shown.append(token)
    return "".join(reversed(shown)).strip()


@lru_cache(maxsize=256)
def _sections(number_format: str) -> tuple[tuple[float, float, tuple[str, ...]], ...]:
    """The values that each is for, and its tokens: a digit's place, or a backslash and text."""
    sections, tokens, least, most = [], list[str](), 0.0, float("inf")
    for token in [*_TOKEN.findall(number_format[:255]), ";"]:
        if token == ";":
            sections.append((least, most, tuple(tokens) if _is_for_codes(tokens) else ()))
            tokens, least, most = [], 0.0, float("inf")
        elif bound := re.fullmatch(r"\[([<>]?)(=?)(\d+)\]", token):
            least = least if bound[1] == "<" else int(bound[3]) + (not bound[2])
            most = most if bound[1] == ">" else int(bound[3]) - (not bound[2])
        elif token in (*_DIGITS, *".,%?@Ee") or token.lower() == "general":
            tokens.append("#" if len(token) > 1 else token)
        elif token[0] not in "[_*":
            tokens.append("\\" + token.removeprefix("\\").strip('"'))
    return tuple(sections)


def _is_for_codes(tokens: list[str]) -> bool:
    """Amounts have decimals, a unit or currency, a single digit's place, or groups as in # ##0."""
    places = "".join(token for token in tokens if token[0] != "\\")
    shape = "".join("9" if token in _DIGITS else token[1:] for token in tokens)
    if not re.fullmatch("[0#]+", places) or not re.fullmatch(r"[\w+( -]*[\d ()./:+-]*9", shape):
        return False
    return shape.startswith("0") or (len(places) > 1 and not re.fullmatch("#+0", places))
