"""The Learn page: HHEDA as published, recorded on a small day, and a race."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from hheda_core.analysis.measures import Points
from hheda_core.errors import InputError
from hheda_core.inputs.samples import LESSON, RACE, samples
from hheda_core.lesson import learning, moves, problem, race, sampling
from hheda_core.lesson.board import Board
from hheda_core.lesson.recording import OUTCOMES, Recording
from hheda_core.model.problem import RULES
from hheda_core.solvers import compiling
from hheda_core.solvers.common.moves import MOVES
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import DEFAULT_ALGORITHM, PUBLISHED_ALGORITHM, RIVALS
from hheda_core.ui import assets, board, messages, tab, widgets
from hheda_core.ui.search_panel import PARAMETER_HELP
from hheda_core.workspace import fields, teaching
from hheda_core.workspace.fields import Field
from hheda_core.workspace.state import Anchor, LessonForm


def show() -> None:
    form = tab.state().learn
    with st.sidebar:
        _settings(form)
        st.html(assets.HERE / "board.css")
    titles = {number: f"{number} {title}" for number, title in enumerate(_PARTS, 1)}
    with widgets.row():
        st.subheader("Learn", anchor=False, width="content")
        widgets.segments_for(
            "learn_part",
            "Part",
            titles,
            form.part,
            teaching.go_to_part,
            label_visibility="collapsed",
        )
        st.space("stretch")
        formulas = st.container(width="content")
    with st.container(gap="xsmall"):
        messages.show(Anchor.TOP)
        text = st.empty()
        try:
            shown = list(_PARTS.values())[form.part - 1](form, teaching.options_of(tab.state()))
        except InputError as error:
            messages.refuse(error.faults)
            return
        text.markdown(shown.text)
    with formulas, st.popover("Formula", disabled=not shown.formulas):
        for line in shown.formulas:
            st.latex(line)
    # A new setting is best seen at the same step, but another plan from its first draw.
    board.show(shown, f"{form.part}" + f" {shown.captions}" * (form.part == teaching.SAMPLING))


def _settings(form: LessonForm) -> None:
    st.markdown("Recorded from the real solver. Parts 2 to 6 follow these settings.")
    _parameters(fields.LEARN_VALUES)
    rules = {name: name.capitalize() for name in RULES}
    widgets.segments(fields.LEARN_RULES, rules, width="stretch", help="Part 1 shows both.")
    widgets.number(fields.LEARN_SEED, help="Picks the random numbers.")
    widgets.switch(fields.LEARN_COMPARE, teaching.compare, help="In part 3.")
    if form.compare:
        _parameters(fields.LEARN_OTHER_VALUES)


def _parameters(values: Sequence[Field]) -> None:
    alpha, theta, repeats = values
    widgets.share(alpha, help=PARAMETER_HELP["alpha"])
    left, right = st.columns(2)
    with left:
        widgets.number(theta, help=PARAMETER_HELP["theta"])
    with right:
        widgets.number(repeats, help=PARAMETER_HELP["repeats"])


def _the_problem(_form: LessonForm, _settings: Sequence[Options]) -> Board:
    return problem.the_problem(_recording(Options(algorithm=PUBLISHED_ALGORITHM)))


def _first_plans(_form: LessonForm, settings: Sequence[Options]) -> Board:
    return problem.first_plans(_recording(settings[0]))


def _learning(_form: LessonForm, settings: Sequence[Options]) -> Board:
    return learning.learning(list(map(_recording, settings)))


def _sampling(form: LessonForm, settings: Sequence[Options]) -> Board:
    with widgets.row():
        st.markdown("From the matrices after generation", width="content")
        widgets.number(fields.LEARN_GENERATION, width=130, label_visibility="collapsed")
        widgets.button("Another plan", teaching.another_example, icon=":material/casino:")
    fields.check(tab.state(), [fields.LEARN_GENERATION])
    return sampling.sampling(_recording(settings[0]), form.generation, form.example)


def _moves(form: LessonForm, settings: Sequence[Options]) -> Board:
    names = {number: f"{number}. {name}" for number, name in enumerate(MOVES, 1)}
    with widgets.row():
        widgets.choice(fields.LEARN_MOVE, names, width=400, label_visibility="collapsed")
        outcomes = {outcome: f"A {outcome}" for outcome in OUTCOMES}
        widgets.segments(fields.LEARN_OUTCOME, outcomes, label_visibility="collapsed")
        widgets.button("Another try", teaching.another_example, icon=":material/casino:")
    return moves.moves(_recording(settings[0]), form.move, form.outcome, form.example)


def _race(form: LessonForm, settings: Sequence[Options]) -> Board:
    with widgets.row():
        st.markdown("The rival", width="content")
        rivals = {name: rival.label for name, rival in RIVALS.items()}
        widgets.choice(fields.LEARN_RIVAL, rivals, width=280, label_visibility="collapsed")
    laps = {}
    for name in (PUBLISHED_ALGORITHM, form.rival, DEFAULT_ALGORITHM):
        _wait_for_compiling(name)
        laps[name] = _lap(replace(settings[0], algorithm=name))
    return race.race(samples()[RACE].instance(), laps)


_PARTS: dict[str, Callable[[LessonForm, Sequence[Options]], Board]] = {
    "The problem": _the_problem,
    "First plans": _first_plans,
    "Learning": _learning,
    "Sampling": _sampling,
    "The moves": _moves,
    "A race": _race,
}


def _wait_for_compiling(algorithm: str) -> None:
    place = st.empty()
    for share in compiling.shares_while_compiling(algorithm):
        place.progress(share, "Compiling. This happens once.")
    place.empty()


def _recording(options: Options) -> Recording:
    _wait_for_compiling(options.algorithm)
    return _recorded(options)


@st.cache_resource(show_spinner=False, max_entries=40)
def _recorded(options: Options) -> Recording:
    return Recording(samples()[LESSON].instance(), options)


@st.cache_resource(show_spinner="The race is being run.", max_entries=60)
def _lap(options: Options) -> list[Points]:
    return race.run_lap(samples()[RACE].instance(), options)
