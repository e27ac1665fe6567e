"""Setting up a search, and starting and stopping it."""

from functools import partial

import streamlit as st

from hheda_core.model.problem import RULES
from hheda_core.provenance import RULE_TEXTS
from hheda_core.solvers.registry import ALGORITHMS, HHEDA_FAMILY, RIVALS
from hheda_core.ui import messages, tab, widgets
from hheda_core.workspace import fields, searching
from hheda_core.workspace.showing import Showing

PARAMETER_HELP = {
    "alpha": "How much of what the matrices have learnt survives each generation.",
    "theta": "One in θ of each generation's new plans is improved by local search.",
    "repeats": "How many times in a row a chosen move is tried.",
}
_NARROWING = (
    "Searches only for plans that are at least this punctual, and shows only those. On a "
    "large day they come out shorter for it. The rate is planned or expected, as on the chart. "
    "0 draws the whole curve."
)


def search_settings() -> None:
    state = tab.state()
    widgets.segments(
        fields.RULE_SET,
        {name: name.capitalize() for name in RULES},
        width="stretch",
        help=" ".join(f"{name.capitalize()}: {text}." for name, text in RULE_TEXTS.items()),
    )
    algorithm = ALGORITHMS[state.search.algorithm]
    unused = f"{algorithm.label} does not use it."
    help_for = {
        name: algorithm.meanings.get(name, text) if name in algorithm.parameters else unused
        for name, text in PARAMETER_HELP.items()
    }
    learns = "alpha" in algorithm.acting(state.search.theta or 0)
    if not learns and "alpha" in algorithm.parameters:
        help_for["alpha"] = "With this θ nothing is learnt or forgotten. Raise θ to use α."
    widgets.share(fields.ALPHA, help=help_for["alpha"], disabled=not learns)
    left, right = st.columns(2)
    with left:
        widgets.number(fields.THETA, help=help_for["theta"], disabled=not algorithm.parameters)
    with right:
        widgets.number(fields.REPEATS, help=help_for["repeats"], disabled=not algorithm.parameters)
    left, right = st.columns(2)
    with left:
        meaning = "How long to search. You can stop sooner, or keep searching afterwards."
        widgets.number(fields.SECONDS, step=5.0, help=meaning)
    with right:
        widgets.number(fields.SEED, help="Picks the random numbers.")
    narrows = algorithm.narrows
    whole = f"{algorithm.label} always searches the whole curve. Use HHEDA+ for a part of it."
    meaning = _NARROWING if narrows else whole
    widgets.number(fields.FROM_ON_TIME, step=5.0, help=meaning, disabled=not narrows)
    with st.container():
        above = (field for field in fields.SEARCH if field not in fields.LIMITS)
        messages.refuse(fields.faults_of(state, above))
    widgets.button(
        "Set as in the paper",
        searching.set_as_in_paper,
        width="stretch",
        help="HHEDA under paper rules, α = 0.8, θ = 5, n = 3, and 1.5 s for each stop.",
    )


def _algorithm_picker() -> None:
    """The rivals are folded into one list, which is there whatever is chosen."""
    field, chosen = fields.ALGORITHM, tab.state().search.algorithm
    widgets.segments(
        field,
        {name: algorithm.choice or algorithm.label for name, algorithm in HHEDA_FAMILY.items()},
        label_visibility="collapsed",
    )
    with st.popover(
        ALGORITHMS[chosen].label.split()[0] if chosen in RIVALS else "Rivals",
        key=f"rivals_{chosen}",
        width="content",
        icon=":material/check:" if chosen in RIVALS else None,
    ):
        st.caption("The paper compares HHEDA with these. Each is rebuilt after an outline.")
        for name, rival in RIVALS.items():
            choose = partial(field.enter, value=name)
            widgets.button(rival.label, choose, type="tertiary", help=f"It {rival.idea}.")


def toolbar(showing: Showing | None) -> None:
    """No button ever takes another's place, where a double click would press both."""
    mine = showing is not None and showing.is_mine
    live = showing is not None and showing.opened.live and mine
    ended = showing is not None and bool(showing.run.plans) and not live
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        _algorithm_picker()
        with st.container(horizontal=True, gap="xsmall", width="content", wrap=False):
            run, stop = ("secondary", "primary") if live else ("primary", "secondary")
            widgets.button("Run", searching.run, key="run", type=run, icon=":material/play_arrow:")
            widgets.button(
                "Stop",
                searching.stop,
                key="stop",
                type=stop,
                icon=":material/stop:",
                disabled=not live,
            )
        widgets.button(
            "Keep searching",
            searching.keep_searching,
            disabled=not (ended and mine),
            help="Go on from this front, with the settings and limits that are set now.",
        )
        widgets.button(
            "Another seed",
            searching.run_another_seed,
            disabled=not ended,
            help="Run again with other random numbers, to see how much is chance.",
        )
