"""What reading the day has brought up: faults, questions, warnings and routine notes."""

from collections.abc import Sequence
from functools import lru_cache, partial

import streamlit as st

from hheda_core.analysis import obstacles
from hheda_core.errors import InputError, RoutingError
from hheda_core.inputs.notes import FLEET, SETTLED_BY, Doubt
from hheda_core.inputs.questions import OpenQuestionsError, Question
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.tables.faults import grouped
from hheda_core.inputs.text import capped
from hheda_core.model.instance import Instance
from hheda_core.ui import messages, roads_panel, shell, tab, widgets
from hheda_core.wording import counted
from hheda_core.workspace import answering, days, geocoding
from hheda_core.workspace.state import Anchor

QUESTIONS_IN_VIEW = 6

_obstacles = lru_cache(maxsize=2)(obstacles.warnings)


def faults(error: InputError, asks_depot: bool = True) -> None:
    """And the questions or remedies. Without the faults that the list of stops to place shows."""
    state, is_asking = tab.state(), isinstance(error, OpenQuestionsError)
    files, lines = state.day.files, list(days.others_of(error))
    if of_roads := days.road_faults(state):
        lines = [f"See Roads, in the sidebar. {of_roads[0]}"]
    elif not isinstance(error, RoutingError) and isinstance(files.outcome, InputError):
        shown = files.reading.placed.faults if geocoding.is_in_review(state) else ()
        if isinstance(files.source, Sheet) and files.reading.faults:
            lines = capped(grouped([one for one in files.reading.faults if one not in shown]))
    if (
        (said := state.message)
        and said.lines == days.page_lines(error)
        and (is_asking or lines != list(error.faults))
    ):
        messages.refuse(["The day cannot be planned yet.", *lines])
    else:
        messages.show(Anchor.TOP, lines)
    if isinstance(error, RoutingError):
        roads_panel.remedies(error)
    if isinstance(error, OpenQuestionsError):
        questions([one for one in error.questions if asks_depot or one.doubt is not Doubt.NO_DEPOT])


def questions(asked: Sequence[Question]) -> None:
    for number, question in enumerate(asked[:QUESTIONS_IN_VIEW]):
        _ask(question, number)
    if (more := len(asked) - QUESTIONS_IN_VIEW) > 0:
        st.caption(f"Then {counted(more, 'more question')}.")
    if len(answering.unread_columns(asked)) > 1:
        widgets.button("None of these columns is needed", answering.leave_out_unread)


def warnings(instance: Instance) -> None:
    messages.warn(list(dict.fromkeys([*instance.warnings, *_obstacles(instance)])))


def notes(texts: list[str]) -> None:
    if texts:
        with st.expander(counted(len(texts), "routine assumption"), icon=":material/notes:"):
            st.markdown(messages.bullets(capped(texts)))


def _ask(question: Question, number: int) -> None:
    with widgets.row(key=f"question_{number}", gap="xsmall"):
        st.warning(messages.plain(question.text), icon=":material/help:")
        with widgets.row(width="content", gap="xsmall"):
            if question.doubt is Doubt.NO_DEPOT:
                shell.link("plan", "Place the depot", icon="warehouse")
                return
            if FLEET in SETTLED_BY.get(question.doubt, ()):
                widgets.button(
                    "Give a fleet",
                    lambda state: state,
                    then_page="fleet",
                    key=f"fleet_{number}",
                    icon=":material/local_shipping:",
                )
            for answer in question.answers:
                widgets.button(
                    messages.plain(answer.label),
                    partial(answering.answer, question=question.text, label=answer.label),
                    key=f"answer_{hash((question.text, answer.label))}",
                )
