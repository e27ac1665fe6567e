"""Finding the stop that a cell of another file names."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from hheda_core.inputs.tables.numbers import fold


class StopFinder:
    """By id; failing that by the id as a spreadsheet spoils it (007 as 7), or by name."""

    def __init__(self, ids: Sequence[str], names: Sequence[str] = ()) -> None:
        self._exact = {stop_id: stop for stop, stop_id in enumerate(ids)}
        self._loose = _unique(names) | _unique(ids)

    def find(self, cell: str) -> int | None:
        return self._exact.get(cell, self._loose.get(loosely(cell)))


def loosely(text: str) -> str:
    text = fold(text[:200])
    if re.fullmatch(r"\d([.,]\d+)?E\+\d\d", text):
        text = f"{Decimal(text.replace(',', '.')):f}"
    return re.sub(r"^0*(\d+?)([.,]0+)?$", r"\1", text).casefold()


def _unique(labels: Sequence[str]) -> dict[str, int]:
    keys = [loosely(label) for label in labels]
    counts = Counter(keys)
    return {key: stop for stop, key in enumerate(keys) if key and counts[key] == 1}
