"""Latitudes and longitudes as people type them."""

import re
from collections.abc import Sequence

from hheda_core.inputs.tables.numbers import CellError, fold, is_number, parse_decimal
from hheda_core.model.geocodes import Point

_DEGREES = re.compile(
    r"([NSEW]?)\s*(-?[\d.,]+)\s*[°º]?\s*(?:([\d.,]+)\s*['′’]\s*(?:([\d.,]+)\s*(?:\"|″|”|′′|''))?)?\s*([NSEW]?)"
)
_TWO_NUMBERS = re.compile(r"[(\[]?\s*(-?\d+(?:\.\d+)?)\s*,\s*(-?\d+(?:\.\d+)?)\s*[)\]]?")
_SIDES = {"LU": "N", "LS": "S", "BT": "E", "BB": "W"}
_SIDES |= {"北纬": "N", "南纬": "S", "东经": "E", "西经": "W"}
_MAP_LINK = re.compile(r"https?://\S*google\S*[?&](?:q|query|destination)=(-?[\d.]+,-?[\d.]+)")


def parse_degrees(text: str) -> float:
    if is_number(text):
        return parse_decimal(text)
    text = fold(text.replace("º", "°")).upper()[:60]
    side = next((side for side in _SIDES if side in text), "")
    found = _DEGREES.fullmatch(text.replace(side, _SIDES[side]) if side else text)
    if not found:
        raise CellError("is not a coordinate. Type degrees, such as 43.7312")
    degrees, minutes, seconds = (parse_decimal(part or "0") for part in found.group(2, 3, 4))
    if max(minutes, seconds) > 60:
        raise CellError("has more than 60 minutes or seconds. Type degrees, such as 43.7312")
    negative = found[2].startswith("-") or (found[1] or found[5]) in ("S", "W")
    return (abs(degrees) + minutes / 60 + seconds / 3600) * (-1 if negative else 1)


def parse_plane(text: str) -> Point:
    if not (pair := _TWO_NUMBERS.fullmatch(fold(text))):
        raise CellError("is not a place on a plane. Type one such as (40, 50)")
    return parse_decimal(pair[1]), parse_decimal(pair[2])


def is_a_plane(cells: Sequence[str]) -> bool:
    """Pairs such as (40, 50) that are too coarse, or too far apart, for one day's degrees."""
    pairs = [pair.groups() for cell in cells if (pair := _TWO_NUMBERS.fullmatch(fold(cell)))]
    if 2 * len(pairs) <= len(cells) or any(re.search(r"\.\d{3}", cell) for cell in cells):
        return False
    axes = [[float(text) for text in axis] for axis in zip(*pairs, strict=True)]
    is_whole = all(value.is_integer() for axis in axes for value in axis)
    is_one_number = len(set(axes[0])) == 1  # 43,73 and 43,74
    return not is_one_number and (is_whole or any(max(axis) - min(axis) > 12 for axis in axes))


def parse_pair(text: str, lon_first: bool) -> Point:
    text = fold(text).strip("()[] ")
    if link := _MAP_LINK.match(text[:300]):
        text, lon_first = link[1], False
    if well_known := re.fullmatch(r"(?i)point\s*\((.*)", text):
        text, lon_first = well_known[1], True
    for separator in (r"\s*[;/|]\s*", r",\s+", r"\s+", ",", r"(?<=[NS])\s+"):
        if len(parts := re.split(separator, text)) == 2:
            first, second = map(parse_degrees, parts)
            if separator == "," and "." not in text:
                break  # 43,73 is one number
            if re.search("[NSEW]", parts[0]) and re.search("[NSEW]", parts[1]):
                lon_first = bool(re.search("[EW]", parts[0]))
            return (first, second) if lon_first else (second, first)
    raise CellError("is not a pair of coordinates. Type one such as 43.7312, 7.4163")
