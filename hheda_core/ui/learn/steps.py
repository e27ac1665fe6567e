"""Parts 4 and 5: one plan sampled draw by draw, and each move before and after."""

import numpy as np
import streamlit as st

from hheda_core.experiments.lesson import GENERATIONS, Draw, Lesson
from hheda_core.model.arrays import Floats
from hheda_core.solvers.common.moves import MOVES
from hheda_core.ui.chart import chart
from hheda_core.ui.learn.pieces import LEGEND, formulas, plan_picture, side_by_side
from hheda_core.views.lesson_charts import chances_figure, legs_of, sketch


def sampling(lesson: Lesson) -> None:
    st.markdown(
        "A new plan is drawn stop by stop, like turns of a roulette wheel. Half of each chance "
        "comes from ρ, for the position in the route. The other half comes from τ if the last "
        "stop was on time, to stay punctual, and from λ if it was missed, to stay short."
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        generation = st.number_input("After generation", 1, GENERATIONS, 10, width=150)
        draws = lesson.sampled(generation, lesson.options.seed + _another("Another plan"))
        step = st.slider("Draw", 1, len(draws), key=f"draw_{len(draws)}")
    draw = draws[step - 1]
    route, parts = draw.routes[-1], _parts(draw)
    chance = sum(part[draw.unserved.index(draw.drawn)] for part in parts.values())
    where = (
        f"at stop {route[-1]}, which was {'on time' if draw.after_on_time else 'missed'}"
        if route
        else "at the depot"
    )
    outcome = "It fits." if draw.fitted else "It does not fit, so the vehicle goes home."
    st.markdown(
        f"Vehicle {len(draw.routes)} is {where}. **Customer {draw.drawn}** is drawn, with a "
        f"chance of {chance:.1%}. {outcome}"
    )
    left, right = side_by_side(2, "sampling")
    routes = [*draw.routes[:-1], [*route, draw.drawn] if draw.fitted else route]
    last = (route[-1] if route else 0, draw.drawn if draw.fitted else 0)
    with left:
        chart(
            sketch(lesson.instance, routes, stressed={last}, unfinished=draw.fitted),
            "sampled",
            "The plan so far",
        )
    with right:
        chart(chances_figure(draw.unserved, parts, draw.drawn), "chances", "Each customer's chance")
    formulas(
        r"p_{1j} = \frac{\rho_{1j}}{\sum_{l \in C} \rho_{1l}} \qquad \text{(eq 24)}",
        r"p_{kj} = \frac12 \left( \frac{\rho_{kj}}{\sum_{l \in C} \rho_{kl}} + "
        r"\frac{M_{ij}}{\sum_{l \in C} M_{il}} \right), "
        r"\quad M = \tau \text{ after an on-time stop } i, \text{ else } \lambda \qquad "
        r"\text{(eqs 25, 26)}",
    )


def _parts(draw: Draw) -> dict[str, Floats]:
    if not (draw.by_position.any() or draw.by_link.any()):
        return {
            "Nothing learnt here: all alike": np.full(len(draw.unserved), 1 / len(draw.unserved))
        }
    if not draw.routes[-1]:
        return {"ρ, position": draw.by_position + draw.by_link}
    return {
        "ρ, position": draw.by_position,
        "τ, punctual" if draw.after_on_time else "λ, near": draw.by_link,
    }


def moves(lesson: Lesson) -> None:
    st.markdown(
        "Eleven small moves try to improve a plan: five within a route, and six between two. "
        "A move's score rises when its result is shorter or more punctual, and falls when it is "
        "worse. Moves with higher scores are drawn more often."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        move = st.selectbox(
            "Move",
            range(len(MOVES)),
            format_func=lambda index: f"{index + 1}. {MOVES[index]}",
            width=420,
        )
        example = lesson.move_example(move, lesson.options.seed + _another("Another try"))
    if example is None:
        st.info(
            "This move finds nothing to work on in these plans, so it scores nothing. Try the "
            "paper's rules, or another seed."
        )
        return
    before, after = example.before, example.after
    with st.container(horizontal=True, gap="large", key="move_effect"):
        st.metric("Mileage", f"{after.distance - before.distance:+.1f}", width="content")
        st.metric("Stops on time", f"{after.on_time - before.on_time:+}", width="content")
        st.metric("The move's score", f"{example.score_change:+.3f}", width="content")
        st.metric(
            "The result",
            "replaces the plan" if example.replaces else "is only offered to the front",
            width="content",
        )
    changed = legs_of(before.routes) ^ legs_of(after.routes)
    for column, title, plan in zip(
        side_by_side(2, "move"), ("Before", "After"), (before, after), strict=True
    ):
        with column:
            plan_picture(lesson, plan, title, f"move_{title}", stressed=changed)
    st.caption(f"Bold legs are those that change. {LEGEND}")
    formulas(
        r"S \leftarrow S + \frac{l}{l'} + \frac{r'}{r} - 2, \quad \text{or } S + \frac{l}{l'} - 1 "
        r"\text{ when } r = 0, "
        r"\quad 1 \le S \le 200 \qquad \text{(eqs 27 to 29)}",
        r"l, r = \text{mileage and on-time rate before}; \quad l', r' = \text{after}",
    )


def _another(label: str) -> int:
    """A button, and how often it has been pressed."""
    presses: int = st.session_state.get(label, 0) + st.button(label, icon=":material/casino:")
    st.session_state[label] = presses
    return presses
