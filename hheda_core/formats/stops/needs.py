"""What stops need and vehicles have."""

import re
from collections.abc import Container

from hheda_core.formats.notes import Doubt
from hheda_core.formats.stops.cells import Cells
from hheda_core.formats.text import quoted

_NOTHING = re.compile(r"(?i)[-–—/0]?|none|no|any|n/?a|keine?|nein|aucune?|non|ningun[oa]|无")


def split_skills(text: str) -> tuple[str, ...]:
    """Commas set them apart only where there is no semicolon."""
    parts = map(str.strip, re.split(";" if ";" in text else "[,|，、]", text))
    return tuple(part for part in parts if not _NOTHING.fullmatch(part))


def read_needs(cells: Cells, places: Container[int]) -> list[str]:
    needs = [
        "" if row in places else "; ".join(own or ())
        for row, own in enumerate(cells.parsed("needs", split_skills))
    ]
    if any(needs):
        cells.notes.append(Doubt.NEEDS_WITHOUT_FLEET.note(column=quoted(cells.heading("needs"))))
    return needs
