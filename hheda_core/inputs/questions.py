"""Doubts that could change the answer. No plan is made while one is open."""

import shlex
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from hheda_core.errors import InputError
from hheda_core.inputs.mapping import CARRIED, WITHHELD, TableMapping
from hheda_core.inputs.notes import SETTLED_BY, Answer, Doubt, Note
from hheda_core.inputs.text import capped


class Question(NamedTuple):
    table: str
    """The kind of table that it is about."""
    doubt: Doubt
    text: str
    answers: tuple[Answer, ...]

    @property
    def flags(self) -> list[str]:
        """Any one of them settles it."""
        given = [flag for flag in SETTLED_BY.get(self.doubt, ()) if flag.startswith("--")]
        return list(dict.fromkeys([*given, *map(self._flag, self.answers)]))

    def _flag(self, answer: Answer) -> str:
        uses = {CARRIED: "carry", WITHHELD: "ignore"}
        parts = [
            (uses[name], heading) if name in uses else ("column", f"{name}={heading}")
            for heading, name in answer.columns.items()
        ]
        parts += [
            ("depot", v) if k == "depot" else ("answer", f"{k}={v}")
            for k, v in answer.answers.items()
        ]
        prefix = "" if self.table == "stops" else f"{self.table}."
        return " ".join(f"--{flag} {shlex.quote(prefix + value)}" for flag, value in parts)


class OpenQuestionsError(InputError):
    """All that stands between the files and a plan: any faults, and then the questions."""

    def __init__(self, questions: Sequence[Question] = (), others: Sequence[str] = ()) -> None:
        self.questions, self.others = tuple(questions), tuple(others)
        asked = [f"{one.text} Flag: {' or '.join(one.flags)}" for one in self.questions]
        super().__init__(*others, *capped(asked))


def still_open(notes: Iterable[Note], mapping: TableMapping, prefix: str = "") -> list[Question]:
    """A doubt that offers no answers can be accepted."""
    found = {
        note.text: Question(
            mapping.table, note.kind, prefix + note.text, note.answers or (note.kind.accepted(),)
        )
        for note in notes
        if isinstance(note.kind, Doubt) and mapping.answers.get(note.kind.name.lower()) != "ok"
    }
    return list(found.values())


@contextmanager
def gathering(questions: list[Question], faults: list[str]) -> Iterator[None]:
    """Goes on after an error, so that all can be said at once."""
    try:
        yield
    except OpenQuestionsError as error:
        questions += error.questions
        faults += error.others
    except InputError as error:
        faults += error.faults


def refuse(questions: Sequence[Question], faults: Sequence[str] = ()) -> None:
    """If there is any of either."""
    if questions:
        raise OpenQuestionsError(questions, faults)
    if faults:
        raise InputError(*faults)
