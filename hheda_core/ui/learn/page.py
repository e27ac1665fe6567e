"""The Learn page: HHEDA as published, recorded on a small day, in five parts."""

import time
from functools import partial

import streamlit as st

from hheda_core.experiments.lesson import Lesson
from hheda_core.model.problem import RULES
from hheda_core.runs.desk import WARMED
from hheda_core.samples import LESSON, samples
from hheda_core.solvers import compiling
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import PUBLISHED_ALGORITHM
from hheda_core.ui import messages, widgets
from hheda_core.ui.learn import generations, problem, steps
from hheda_core.ui.visitor import desk
from hheda_core.workspace.state import Place

PARTS = {
    "1 The problem": problem.the_problem,
    "2 First plans": problem.first_plans,
    "3 Learning": generations.learning,
    "4 Sampling": steps.sampling,
    "5 The moves": steps.moves,
}


def show() -> None:
    with st.sidebar:
        st.markdown(
            "Everything here is recorded from HHEDA as published, on a day of 15 stops. Change a "
            "setting and it runs again."
        )
        alpha = st.slider(
            "α, memory",
            0.05,
            1.0,
            0.8,
            0.05,
            key="learn_alpha",
            persist_state="session",
            help="How much of what the matrices have learnt survives each generation.",
        )
        rules = st.segmented_control(
            "Rules",
            RULES,
            default="paper",
            required=True,
            format_func=str.capitalize,
            key="learn_rules",
            width="stretch",
            persist_state="session",
        )
        seed = st.number_input("Seed", 0, 10**9, 1, key="learn_seed", persist_state="session")
    st.subheader("How HHEDA learns", anchor=False)
    with st.container():
        messages.show(Place.TOP)
        _wait_for_compiling()
    lesson = _lesson(Options(algorithm=PUBLISHED_ALGORITHM, rules=rules, alpha=alpha, seed=seed))
    widgets.tabs("learn_part", {title: partial(draw, lesson) for title, draw in PARTS.items()})


def _wait_for_compiling() -> None:
    place, warming = st.empty(), desk().warming
    while warming.is_alive() and not compiling.is_compiled(PUBLISHED_ALGORITHM):
        done = sum(map(compiling.share_compiled, WARMED)) / len(WARMED)
        place.progress(done, "Compiling the search. This happens once.")
        time.sleep(0.3)
    place.empty()


@st.cache_resource(show_spinner=False, max_entries=40)
def _lesson(options: Options) -> Lesson:
    return Lesson(samples()[LESSON].instance(), options)
