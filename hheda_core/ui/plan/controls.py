"""Setting up a search, and starting and stopping it."""

from dataclasses import replace

import streamlit as st

from hheda_core.limits import MAX_REPEATS
from hheda_core.model.instance import Instance
from hheda_core.model.options import ALGORITHMS, PAPER_SECONDS_PER_CUSTOMER, RULES, Options
from hheda_core.model.provenance import RULE_TEXTS
from hheda_core.runs.desk import OpenRun
from hheda_core.ui import messages, workspace
from hheda_core.ui.visitor import desk, owner

_HELP = {
    "alpha": "How much of what the matrices have learnt survives each generation.",
    "theta": "One in θ of each generation's new plans is improved by local search.",
    "repeats": "How many times in a row a chosen move is tried.",
}


def search_settings() -> None:
    st.segmented_control(
        "Rules",
        RULES,
        format_func=str.capitalize,
        key="rules",
        required=True,
        width="stretch",
        persist_state="session",
        help=" ".join(f"{name.capitalize()}: {text}." for name, text in RULE_TEXTS.items()),
    )
    plus = st.session_state["algorithm"] == "hheda-plus"
    help_for = {name: text + " It hardly matters in HHEDA+." * plus for name, text in _HELP.items()}
    st.slider(
        "α, memory",
        0.01,
        1.0,
        step=0.01,
        key="alpha",
        help=help_for["alpha"],
        persist_state="session",
    )
    left, right = st.columns(2)
    left.number_input(
        "θ, one in", 1, 100, key="theta", help=help_for["theta"], persist_state="session"
    )
    right.number_input(
        "n, tries", 1, MAX_REPEATS, key="repeats", help=help_for["repeats"], persist_state="session"
    )
    left, right = st.columns(2)
    left.number_input(
        "Time (s)",
        0.1,
        float(desk().settings.max_seconds),
        step=5.0,
        format="%g",
        key="seconds",
        help="How long to search. You can stop sooner, or keep searching afterwards.",
        persist_state="session",
    )
    right.number_input(
        "Seed", 0, 10**9, key="seed", help="Picks the random numbers.", persist_state="session"
    )
    st.button(
        "Set as in the paper",
        on_click=_set_as_in_paper,
        width="stretch",
        help="HHEDA under paper rules, α = 0.8, θ = 5, n = 3, and 1.5 s for each stop.",
    )


def toolbar(instance: Instance | None, opened: OpenRun | None) -> None:
    """`instance` is None while the day has faults."""
    mine = opened is not None and opened.owner == owner()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "Algorithm",
            list(ALGORITHMS),
            format_func=lambda name: (
                ALGORITHMS[name].replace("HHEDA V", "V") + " as published" * (name == "hheda")
            ),
            key="algorithm",
            required=True,
            label_visibility="collapsed",
            persist_state="session",
        )
        live = mine and opened is not None and opened.live
        if live:
            st.button(
                "Stop",
                type="primary",
                icon=":material/stop:",
                on_click=lambda: _stop(workspace.current().run_id),
                width=100,
            )
        else:
            st.button(
                "Run",
                type="primary",
                icon=":material/play_arrow:",
                on_click=start,
                args=(instance,),
                disabled=not instance,
                width=100,
            )
        ended = opened is not None and bool(opened.run.plans) and not live
        st.button(
            "Keep searching",
            on_click=_keep_searching,
            disabled=not (ended and mine),
            help="Go on from this front.",
        )
        st.button(
            "Another seed",
            on_click=_another_seed,
            args=(instance,),
            disabled=not ended,
            help="Run again with other random numbers, to see how much is chance.",
        )


def start(instance: Instance, options: Options | None = None) -> None:
    """A search that is refused leaves the last one running, and the settings as they were."""
    space = workspace.current()
    with messages.kept_faults():
        run_id = desk().start(owner(), instance, options or workspace.options())
        _stop(space.run_id)
        _stop(space.started_id)  # or the new search would queue behind one that is out of sight
        space.started_id = run_id
        space.show_run(run_id)
        if options:
            workspace.set_options(options)


def _stop(run_id: str | None) -> None:
    if run_id:
        desk().stop(owner(), run_id)


def _keep_searching() -> None:
    space = workspace.current()
    with messages.kept_faults():
        _stop(space.started_id)
        desk().keep_searching(owner(), space.run_id or "", st.session_state["seconds"])
        space.started_id = space.run_id


def _another_seed(instance: Instance) -> None:
    st.session_state["seed"] = (st.session_state["seed"] + 1) % 10**9
    start(instance)


def _set_as_in_paper() -> None:
    instance = workspace.current().day.outcome
    paper = Options(algorithm="hheda", rules="paper", seed=st.session_state["seed"])
    if isinstance(instance, Instance):
        paper = replace(paper, seconds=PAPER_SECONDS_PER_CUSTOMER * instance.size)
    workspace.set_options(paper)
