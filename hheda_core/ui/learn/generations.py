"""Part 3: playing through the generations."""

import time

import streamlit as st

from hheda_core.experiments.lesson import GENERATIONS, Lesson
from hheda_core.solvers.common.moves import MOVES
from hheda_core.ui.chart import chart
from hheda_core.ui.learn.pieces import formulas, side_by_side
from hheda_core.views import lesson_charts as charts

STEP_SECONDS = 0.7
_MATRICES = (
    ("position", "ρ: who stands where in a route", "Position"),
    ("nearness", "λ: who follows whom, closely", "Customer"),
    ("binding", "τ: who follows whom, on time", "Customer"),
)


def learning(lesson: Lesson) -> None:
    st.markdown(
        "Whenever a plan enters the front, three matrices note what it is made of, and the next "
        "population is drawn from them. After each generation they are multiplied by α, so old "
        "lessons fade. Lower α in the sidebar, and watch them fade faster."
    )
    st.session_state.setdefault("generation", 1)
    playing = st.session_state.get("playing", False)
    st.fragment(_player, run_every=STEP_SECONDS if playing else None)(lesson)
    formulas(
        r"\rho_{kj} \mathrel{+}= 1 \qquad \lambda_{ij} \mathrel{+}= 1 / l_{ij} \qquad "
        r"\tau_{ij} \mathrel{+}= [\, i, j \text{ bound and both on time} \,] \qquad \text{(eqs "
        r"16, 18, 20)}",
        r"\rho \leftarrow \alpha\rho \qquad \lambda \leftarrow \alpha\lambda \qquad \tau "
        r"\leftarrow \alpha\tau \qquad \text{(eqs 21 to 23)}",
    )


def _toggle() -> None:
    state = st.session_state
    state["playing"], state["stepped_at"] = not state.get("playing"), time.monotonic()
    if state["playing"] and state["generation"] == GENERATIONS:
        state["generation"] = 1
    st.rerun()


def _player(lesson: Lesson) -> None:
    state = st.session_state
    if state.get("playing") and time.monotonic() - state["stepped_at"] > STEP_SECONDS / 2:
        if state["generation"] == GENERATIONS:
            _toggle()
        state["generation"], state["stepped_at"] = state["generation"] + 1, time.monotonic()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        label, icon = ("Pause", "pause") if state.get("playing") else ("Play", "play_arrow")
        st.button(label, type="primary", icon=f":material/{icon}:", on_click=_toggle, width=100)
        if state.get("playing"):  # a slow browser would send a slider's old value back
            st.progress(state["generation"] / GENERATIONS, f"Generation {state['generation']}")
        else:
            st.slider(
                "Generation",
                1,
                GENERATIONS,
                key="generation",
                persist_state="session",
                label_visibility="collapsed",
                format="Generation %d",
            )
    _pictures(lesson, state["generation"])


def _pictures(lesson: Lesson, number: int) -> None:
    instance, history = lesson.instance, lesson.generations
    now = history[number - 1]
    front = [(plan.on_time, plan.distance) for plan in now.front]
    span = history[-1].front[0].distance, max(d for g in history for _, d in g.population)
    highest = max(float(generation.scores.max()) for generation in history)
    pictures = {
        "The population and the front": charts.population_figure(
            now.population, front, instance.size, span
        ),
        "The strongest learnt links": charts.links_figure(
            instance, now.matrices.nearness, now.matrices.binding
        ),
        "The eleven moves' scores": charts.scores_figure(now.scores, MOVES, highest),
    }
    for name, title, rows in _MATRICES:
        matrix = getattr(now.matrices, name)
        strongest = max(float(getattr(generation.matrices, name).max()) for generation in history)
        shown = matrix[:-1, 1:] if name == "position" else matrix[1:, 1:]
        pictures[f"{title} (total {matrix.sum():.3g})"] = charts.matrix_figure(
            shown, rows, strongest
        )
    columns = side_by_side(3, "top") + side_by_side(3, "matrices")
    for index, (column, (title, figure)) in enumerate(zip(columns, pictures.items(), strict=True)):
        with column, st.container(gap=None):
            st.markdown(f"**{title}**")
            chart(figure, f"generation_{index}", title)
