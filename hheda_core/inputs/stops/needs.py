"""What stops need and vehicles have."""

import re
from collections.abc import Container

from hheda_core.inputs.notes import Caution, Doubt, Note
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.contents import is_yes
from hheda_core.inputs.tables.words import meanings_of
from hheda_core.inputs.text import quoted
from hheda_core.model.fleet import Fleet
from hheda_core.model.instance import Instance
from hheda_core.model.plan import vehicle_key
from hheda_core.wording import listed

_NOTHING = re.compile(r"(?i)[-–—/0]?|none|no|any|n/?a|keine?|nein|aucune?|non|ningun[oa]|无")


def split_skills(text: str) -> tuple[str, ...]:
    """Commas set them apart only where there is no semicolon."""
    parts = map(str.strip, re.split(";" if ";" in text else "[,|，、]", text))
    return tuple(part for part in parts if not _NOTHING.fullmatch(part))


def skill_of(heading: str) -> str:
    """Of a column of yes and no. "Needs tail lift" and "has_tail_lift" are about the same."""
    around = ("has", "is", "with", "can", "flag", "y", "n", "yn", "capable", "equipped")
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())
    return " ".join(w for w in words if w not in around and "need" not in meanings_of(w)) or heading


def unknown_usual(instance: Instance) -> list[Note]:
    fleet = Fleet(instance.fleet, None, is_listed=True)
    named = {name for stop in range(1, instance.size + 1) for name in instance.usual_of(stop)}
    numbers = range(1, fleet.count * bool(named) + 1)
    known = {key for number in numbers for key in fleet.vehicle(number).keys}
    unknown = [quoted(name) for name in sorted(named) if known and vehicle_key(name) not in known]
    return [Caution.UNKNOWN_USUAL.note(names=listed(unknown))] * bool(unknown)


def read_needs(cells: Cells, places: Container[int]) -> list[str]:
    needs: list[list[str]] = [[] for _ in range(len(cells))]
    for (field,) in cells.groups("needs"):
        if not cells.has(field):
            continue
        column, skill = cells.table.held[cells.table.columns[field]], skill_of(cells.heading(field))
        flag = column.is_flags and (lambda text, skill=skill: (skill,) * is_yes(text))
        own = cells.parsed(field, flag or split_skills)
        for row in (row for row in range(len(cells)) if row not in places):
            needs[row] += own[row] or ()
        if any(own[row] for row in range(len(cells)) if row not in places):
            alike = Doubt.NEEDS_WITHOUT_FLEET.accepted("Any vehicle will do")
            cells.notes.append(
                Doubt.NEEDS_WITHOUT_FLEET.ask(alike, column=quoted(cells.heading(field)))
            )
    return ["; ".join(own) for own in needs]
