"""The Tune page: start an experiment, and follow, stop, resume or reopen one."""

import datetime as dt
from collections.abc import Callable

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.experiments.design import Experiment
from hheda_core.model.wording import counted, wait_text
from hheda_core.runs.experiment_store import StoredDesign
from hheda_core.ui import messages, workspace
from hheda_core.ui.tune import findings, setup
from hheda_core.ui.visitor import desk, owner


def show() -> None:
    with st.sidebar:
        setup.form()
    space = workspace.current()
    designs, problems = desk().experiments.list(owner())
    if space.experiment_id is None and designs:
        space.experiment_id = next(iter(designs))
        workspace.write_address()
    st.subheader("Tune", anchor=False)
    with st.container():
        messages.show_kept()
        messages.warn([] if desk().settings.shared else problems)
    if space.experiment_id is None:
        st.markdown(
            "Which α, θ and n should you use, or which algorithm? One run cannot say, because much "
            "of a difference is chance. Describe an experiment in the sidebar and press **Start**: "
            "every setting runs with several seeds, and a test says which differences are real."
        )
        return
    try:
        design = desk().experiments.design(space.experiment_id)
        if design.owner != owner():
            raise InputError("This experiment is somebody else's.")
        _experiment(space.experiment_id, designs)
    except InputError as error:
        messages.refuse(error.faults)
        space.experiment_id = None


@st.cache_resource(show_spinner=False, max_entries=4)
def _loaded(experiment_id: str) -> Experiment:
    return desk().experiments.load(experiment_id)


def _is_live(experiment_id: str) -> bool:
    job = desk().trials.get(experiment_id)
    return job is not None and not job.done.is_set()


def _experiment(experiment_id: str, designs: dict[str, StoredDesign]) -> None:
    experiment, live = _loaded(experiment_id), _is_live(experiment_id)
    _toolbar(
        experiment_id,
        designs,
        live,
        len(desk().experiments.results(experiment_id)) < len(experiment.trials),
    )

    def draw() -> None:
        if live and not _is_live(experiment_id):
            st.rerun()
        results = desk().experiments.results(experiment_id)
        with st.container():
            _progress(experiment_id, experiment, len(results), live)
        if results:
            findings.show(experiment, results)

    st.fragment(draw, run_every=2.0 if live else None)()


def _toolbar(
    experiment_id: str, designs: dict[str, StoredDesign], live: bool, unfinished: bool
) -> None:
    space = workspace.current()
    zone = dt.timezone(-dt.timedelta(minutes=st.context.timezone_offset or 0))

    def label(key: str) -> str:
        return (
            f"{designs[key].title} "
            f"({dt.datetime.fromtimestamp(designs[key].created_at, zone):%d %b, %H:%M:%S})"
        )

    def act(action: Callable[[str, str], None]) -> None:
        with messages.kept_faults():
            action(owner(), experiment_id)
            if action == desk().delete_experiment:
                space.experiment_id = None

    def switch() -> None:
        space.experiment_id = st.session_state[f"shown_{experiment_id}"]

    with st.container(horizontal=True, vertical_alignment="center"):
        st.session_state[f"shown_{experiment_id}"] = experiment_id
        st.selectbox(
            "Shown experiment",
            list(designs),
            format_func=label,
            key=f"shown_{experiment_id}",
            on_change=switch,
            label_visibility="collapsed",
        )
        if live:
            st.button("Stop", icon=":material/stop:", on_click=act, args=(desk().stop_experiment,))
        elif unfinished:
            st.button(
                "Resume",
                icon=":material/play_arrow:",
                on_click=act,
                args=(desk().resume_experiment,),
            )
        with st.popover("Delete", key=f"ask_{experiment_id}"):
            st.button(
                "Delete for good",
                icon=":material/delete:",
                on_click=act,
                args=(desk().delete_experiment,),
            )


def _progress(experiment_id: str, experiment: Experiment, finished: int, live: bool) -> None:
    job, total, first = (
        desk().trials.get(experiment_id),
        len(experiment.trials),
        experiment.settings[0],
    )
    text = (
        f"{finished:,} of {counted(total, 'trial')}, {first.time_limit:g} s each, "
        f"{first.rules} rules"
    )
    if job and live and (place := desk().trials.place(job)):
        st.progress(finished / total, f"Waiting for another experiment: place {place} in the queue")
    elif live:
        left = wait_text(experiment.seconds_needed(desk().workers, finished))
        st.progress(
            min(finished / total, 1.0),
            text if desk().settings.scheduler else f"{text}; about {left} to go",
        )
    else:
        st.caption(f"{'Finished' if finished >= total else 'Stopped'}: {text}.")
        messages.refuse(job.faults if job else ())
