"""What can be said about a table besides its columns."""

from hheda_core.inputs.mapping import CARRIED, WITHHELD, TableMapping
from hheda_core.inputs.notes import Doubt
from hheda_core.inputs.questions import refuse
from hheda_core.inputs.tables.fields import TableKind
from hheda_core.inputs.tables.grid import SEPARATORS
from hheda_core.inputs.tables.times import CLOCK_UNITS
from hheda_core.inputs.text import quoted

PLAIN = "plain"
"""Times that are numbers, and on no clock."""
FILE_ANSWERS = ("encoding", "separator", "sheet", "day", "hidden_rows", "called_off")
"""The file has to be read again for these."""
CHOICES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("encoding", "sheet", "day", "depot", "unit", "limit", "need"), ()),
    "separator": tuple(SEPARATORS),
    "decimal": ("point", "comma"),
    "times": (*CLOCK_UNITS, PLAIN, ""),
    "dates": ("day-first", "month-first"),
    "pair": ("lat-lon", "lon-lat"),
    "hidden_rows": ("ok", "skip"),
    "called_off": ("ok", "skip"),
    "town": ("ok",),
}
"""By key, which may go on with a colon and a name. Without choices any text will do."""


def check_answers(said: TableMapping, kind: TableKind) -> None:
    faults = []
    for name in set(said.columns.values()) - {CARRIED, WITHHELD}:
        if not kind.field(name):
            known = ", ".join(field.name for field in kind.fields if not field.unmodelled)
            faults.append(f"{quoted(name)} is not a field. Choose from {known}.")
    for key, value in said.answers.items():
        accepts = ("ok",) if key.upper() in Doubt.__members__ else None
        if (choices := CHOICES.get(key.partition(":")[0], accepts)) is None:
            faults.append(f"{quoted(key)} answers no question. Choose from {', '.join(CHOICES)}.")
        elif choices and value not in choices:
            faults.append(f"{key} cannot be {quoted(value)}. Choose from {', '.join(choices)}.")
    refuse((), faults)
