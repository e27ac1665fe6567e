"""The sidebar form that describes an experiment."""

from collections.abc import Callable
from pathlib import PurePath
from typing import TypeVar

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.experiments import design
from hheda_core.formats.reading import build_instance, read_source
from hheda_core.formats.samples import samples
from hheda_core.formats.text import quoted
from hheda_core.model.instance import Instance
from hheda_core.model.options import ALGORITHMS, RULES, Options
from hheda_core.model.wording import counted, listed, wait_text
from hheda_core.ui import day_panel, messages, workspace
from hheda_core.ui.visitor import desk, owner

GRID, L16, COMPARE = "Try my own values", "The paper's L16 design", "Compare algorithms"
PLAN_DAY = "The Plan page's day"
MOST_INSTANCES = 30

Number = TypeVar("Number", int, float)


def form() -> None:
    kind = st.selectbox(
        "Experiment", [GRID, L16, COMPARE], key="tune_kind", persist_state="session"
    )
    if kind == COMPARE:
        names = st.pills(
            "Algorithms",
            list(ALGORITHMS),
            selection_mode="multi",
            default=list(ALGORITHMS),
            format_func=ALGORITHMS.__getitem__,
            key="tune_algorithms",
            persist_state="session",
        )
    else:
        names = [
            st.selectbox(
                "Algorithm",
                list(ALGORITHMS),
                format_func=ALGORITHMS.__getitem__,
                key="tune_algorithm",
                persist_state="session",
                help="α, θ and n matter most in HHEDA as published.",
            )
        ]
    values = {}
    if kind == GRID:
        for column, (name, default) in zip(
            st.columns([3, 2, 2], gap="xsmall"),
            (("alpha", "0.5, 0.9"), ("theta", "5"), ("repeats", "1, 5")),
            strict=True,
        ):
            values[name] = column.text_input(
                design.PARAMETERS[name], default, 200, f"tune_{name}", persist_state="session"
            )
    days = st.multiselect(
        "Days", [PLAN_DAY, *samples()], [PLAN_DAY], key="tune_days", persist_state="session"
    )
    files = (
        st.file_uploader("More days, from files", accept_multiple_files=True, key="tune_files")
        if kind == COMPARE
        else []
    )
    rules = st.segmented_control(
        "Rules",
        RULES,
        default="planner",
        required=True,
        format_func=str.capitalize,
        key="tune_rules",
        width="stretch",
        persist_state="session",
    )
    left, right = st.columns(2)
    seeds = left.number_input(
        "Seeds",
        1,
        1000,
        5,
        key="tune_seeds",
        persist_state="session",
        help=(
            "Each setting runs once with each seed. A verdict needs 3; more tell smaller "
            "differences."
        ),
    )
    seconds = right.number_input(
        "Seconds each",
        0.1,
        float(desk().settings.max_seconds),
        1.0,
        0.5,
        "%g",
        "tune_seconds",
        persist_state="session",
    )
    with messages.shown_faults():
        if not names or not (days or files):
            raise InputError("Choose at least one algorithm and one day.")
        if len(days) + len(files) > MOST_INSTANCES:
            raise InputError(f"An experiment takes at most {MOST_INSTANCES} days. Remove some.")
        base = Options(algorithm=names[0], rules=rules, seconds=seconds)
        instances = [
            *map(_day, days),
            *(_uploaded(file.file_id, file.name, file.getvalue()) for file in files),
        ]
        experiment = design.Experiment(
            tuple(instances), _settings(kind, base, names, values), seeds
        )
        _start_button(
            experiment,
            "Algorithms"
            if kind == COMPARE
            else f"{'L16' if kind == L16 else 'Grid'} for {ALGORITHMS[names[0]]}",
        )


def _settings(
    kind: str, base: Options, algorithms: list[str], values: dict[str, str]
) -> tuple[Options, ...]:
    if kind == COMPARE:
        return design.contenders(base, algorithms)
    if kind == L16:
        return design.l16(base)
    return design.grid(
        base,
        _numbers(values["theta"], int),
        _numbers(values["alpha"], float),
        _numbers(values["repeats"], int),
    )


def _numbers(text: str, kind: Callable[[str], Number]) -> list[Number]:
    try:
        return [kind(word) for word in text.replace(";", " ").replace(",", " ").split() or [""]]
    except ValueError:
        example = "2, 3, 5" if kind is int else "0.8, 0.9"
        raise InputError(
            f"{quoted(text)} is no list of values. Type one such as {example}."
        ) from None


def _day(title: str) -> Instance:
    return day_panel.ready_instance() if title == PLAN_DAY else _sample(title)


@st.cache_resource(show_spinner=False)
def _sample(title: str) -> Instance:
    return samples()[title].instance()


@st.cache_resource(show_spinner=False, max_entries=MOST_INSTANCES, ttl=600)
def _uploaded(file_id: str, name: str, _data: bytes) -> Instance:
    try:
        return build_instance(read_source(_data, PurePath(name).stem))
    except InputError as error:
        raise InputError(*(f"{name}: {fault}" for fault in error.faults)) from None


def _start_button(experiment: design.Experiment, kind: str) -> None:
    trials = counted(len(experiment.trials), "trial")
    if desk().settings.scheduler:
        st.markdown(
            f"{trials}, **{wait_text(experiment.seconds_needed(1))}** shared among the "
            "cluster's workers."
        )
    else:
        workers = desk().workers
        st.markdown(
            f"{trials}, about **{wait_text(experiment.seconds_needed(workers) + 3)}** on "
            f"{counted(workers, 'core')}."
        )

    def start() -> None:
        title = f"{kind} on {listed(experiment.instance_names, 2)}"
        with messages.kept_faults():
            workspace.current().experiment_id = desk().start_experiment(owner(), experiment, title)

    st.button(
        "Start", type="primary", icon=":material/play_arrow:", width="stretch", on_click=start
    )
