"""What reading the day has brought up: faults, questions, warnings and routine notes."""

from functools import lru_cache, partial

import streamlit as st

from hheda_core.analysis import obstacles
from hheda_core.day_files import DayFiles
from hheda_core.errors import InputError, RoadServerError, RoadTableError
from hheda_core.formats.notes import WITHOUT_A_FLEET, Doubt
from hheda_core.formats.stops.cells import Question
from hheda_core.formats.stops.faults import grouped
from hheda_core.formats.stops.sheet import Sheet
from hheda_core.formats.text import capped
from hheda_core.model.instance import Instance
from hheda_core.ui import messages, shell, tab, widgets
from hheda_core.wording import counted
from hheda_core.workspace import days, fleets, places
from hheda_core.workspace.state import Place

QUESTIONS_IN_VIEW = 4

_obstacles = lru_cache(maxsize=2)(obstacles.warnings)


def faults(error: InputError) -> None:
    """Without those that a question or the list of stops to place shows."""
    state = tab.state()
    files, lines = state.day.files, list(error.faults)
    if isinstance(error, RoadTableError):
        lines = [f"See Roads, in the sidebar. {lines[0]}"]
    elif not isinstance(error, RoadServerError) and isinstance(files.outcome, InputError):
        reading = files.reading
        shown = {question.text for question in reading.questions}
        if places.is_in_review(state):
            shown |= {fault.message for fault in reading.placed.faults}
        if isinstance(files.source, Sheet) and error.faults == files.outcome.faults:
            lines = capped(
                grouped([fault for fault in reading.faults if fault.message not in shown])
            )
    if (said := state.message) and said.lines == error.faults and lines != list(error.faults):
        messages.refuse(["The day cannot be planned yet.", *lines])
    else:
        messages.show(Place.TOP, lines)


def warnings(instance: Instance | None, is_of_the_files: bool = True) -> None:
    """With no instance, those of a list that has faults."""
    files = tab.state().day.files
    questions = _questions(files) if is_of_the_files else []
    if instance:
        texts = [*instance.warnings, *_obstacles(instance)]
        questions = [question for question in questions if question.text in texts]
    else:
        notes = files.reading.notes if isinstance(files.source, Sheet) else ()
        texts = [note.text for note in notes if isinstance(note.kind, Doubt)]
    moot = list(filter(_is_settled_by_a_fleet, texts))
    if not instance and fleets.table_of(tab.state().day).rows:
        texts = [text for text in texts if text not in moot]
        questions, moot = [question for question in questions if question.text not in moot], []
    for number, question in enumerate(questions[:QUESTIONS_IN_VIEW]):
        _ask(question, number, is_fault=question.text not in texts)
    asked = {question.text for question in questions[:QUESTIONS_IN_VIEW]}
    messages.warn([text for text in dict.fromkeys(texts) if text not in asked])
    if len(days.unknown_columns(questions)) > 1:
        widgets.button("None of these columns is needed", days.leave_out_unknown)
    if is_of_the_files and not all(map(Doubt.CAPACITY.is_worded, moot)):
        st.page_link(shell.page("fleet"), label="Give a fleet", icon=":material/local_shipping:")


def notes(texts: list[str]) -> None:
    if texts:
        with st.expander(counted(len(texts), "routine assumption"), icon=":material/notes:"):
            st.markdown(messages.bullets(capped(texts)))


def _is_settled_by_a_fleet(warning: str) -> bool:
    return any(kind.is_worded(warning) for kind in WITHOUT_A_FLEET)


def _questions(files: DayFiles) -> list[Question]:
    return list(files.reading.questions) if isinstance(files.source, Sheet) else []


def _ask(question: Question, number: int, is_fault: bool) -> None:
    with st.container(
        horizontal=True, vertical_alignment="center", key=f"question_{number}", gap="xsmall"
    ):
        (messages.refuse if is_fault else messages.warn)([question.text])
        with st.container(horizontal=True, width="content", gap="xsmall"):
            for answer in question.answers:
                widgets.button(
                    messages.plain(answer.label),
                    partial(days.answer, question=question.text, label=answer.label),
                    key=f"answer_{hash((question.text, answer.label))}",
                )
