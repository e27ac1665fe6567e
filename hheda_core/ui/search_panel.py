"""The sidebar's algorithm, with α, θ and n."""

import streamlit as st

from hheda_core.model.problem import RULES
from hheda_core.solvers.registry import ALGORITHMS, RIVALS
from hheda_core.ui import messages, tab, widgets
from hheda_core.views.provenance import RULE_TEXTS
from hheda_core.workspace import fields, searching

PARAMETER_HELP = {
    "alpha": "How much of what the search has learnt survives each generation, one round of it.",
    "theta": "One in θ of each round's new plans is improved by local search.",
    "repeats": "How many times in a row a chosen move is tried.",
}
_NARROWING = (
    "Searches only for plans that are at least this punctual, and shows only those. On a "
    "large day they come out shorter for it. The rate is planned or expected, as on the chart. "
    "0 draws the whole curve."
)
_TITLES = {
    name: f"Rival: {one.label}" if name in RIVALS else max(one.choice, one.label, key=len)
    for name, one in ALGORITHMS.items()
}


def show(tunes: bool) -> None:
    if tunes:
        _algorithm()
        _further_settings()
    else:
        _seconds()
    # At the foot of the sidebar, where it stays in view on a low screen.
    above = (field for field in fields.SEARCH if field not in fields.LIMITS)
    if faults := fields.faults_of(tab.state(), above):
        with st.container(key="in_view"):
            messages.refuse(faults)


def _seconds() -> None:
    meaning = "How long to search a day. You can stop sooner, or keep searching afterwards."
    widgets.number(fields.SECONDS, step=5.0, help=meaning)


def _algorithm() -> None:
    state = tab.state()
    algorithm = ALGORITHMS[state.search.algorithm]
    unused = f"{algorithm.label} does not use it."
    help_for = {
        name: algorithm.meanings.get(name, text) if name in algorithm.parameters else unused
        for name, text in PARAMETER_HELP.items()
    }
    learns = "alpha" in algorithm.acting(state.search.theta or 0)
    if not learns and "alpha" in algorithm.parameters:
        help_for["alpha"] = "With this θ nothing is learnt or forgotten. Raise θ to use α."
    with st.container(border=True, key="algorithm", gap="xsmall"):
        idea = algorithm.idea and f"{algorithm.label} {algorithm.idea}."
        widgets.choice(fields.ALGORITHM, _TITLES, help=idea)
        widgets.share(fields.ALPHA, help=help_for["alpha"], disabled=not learns)
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            for field in (fields.THETA, fields.REPEATS):
                widgets.number(field, help=help_for[field.name], disabled=not algorithm.parameters)
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            _seconds()
            widgets.number(fields.SEED, help="Picks the random numbers.")


def _further_settings() -> None:
    search = tab.state().search
    algorithm = ALGORITHMS[search.algorithm]
    start = search.from_on_time * algorithm.narrows
    summary = f"{search.rules} rules" + f", from {start:g}%" * bool(start)
    if not (section := widgets.section("Search", summary, ":material/tune:")):
        return
    with section:
        widgets.segments(
            fields.RULE_SET,
            {name: name.capitalize() for name in RULES},
            width="stretch",
            help=" ".join(f"{name.capitalize()}: {text}." for name, text in RULE_TEXTS.items()),
        )
        whole = f"{algorithm.label} always searches the whole curve. Use HHEDA+ for a part of it."
        meaning = _NARROWING if algorithm.narrows else whole
        widgets.number(fields.FROM_ON_TIME, step=5.0, help=meaning, disabled=not algorithm.narrows)
        widgets.button(
            "Set as in the paper",
            searching.set_as_in_paper,
            width="stretch",
            help="HHEDA under paper rules, α = 0.8, θ = 5, n = 3, and 1.5 s for each stop.",
        )
