"""The Tune page: start an experiment, and follow, stop, resume or reopen one."""

from functools import partial

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.experiments.design import NO_WORKERS, Experiment
from hheda_core.server.experiment_job import ExperimentJob
from hheda_core.storage.experiments import StoredDesign
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.tune import findings, setup
from hheda_core.ui.visitor import backend, local_time, owner
from hheda_core.wording import counted, wait_text
from hheda_core.workspace import tuning
from hheda_core.workspace.state import Anchor


def show() -> None:
    with st.sidebar:
        setup.form()
    workspace = tab.current().workspace
    designs, problems = backend().experiments.list(owner())
    if workspace.state.experiment_id is None and designs:
        workspace.carry_out(partial(tuning.open_quietly, experiment_id=next(iter(designs))))
    experiment_id = workspace.state.experiment_id
    st.subheader("Tune", anchor=False)
    with st.container():
        messages.show(Anchor.TOP)
        messages.warn([] if backend().settings.shared else problems)
    if experiment_id is None:
        st.markdown(
            "Which α, θ and n should you use, or which algorithm? One run cannot say, because much "
            "of a difference is chance. Describe an experiment in the sidebar and press **Start**: "
            "every setting runs with several seeds, and a test says which differences are real."
        )
        return
    try:
        design = backend().experiments.design(experiment_id)
        if design.owner != owner():
            raise InputError("This experiment is somebody else's.")
        _experiment(experiment_id, designs)
    except InputError as error:
        messages.refuse(error.faults)
        workspace.carry_out(partial(tuning.open_quietly, experiment_id=None))


@st.cache_resource(show_spinner=False, max_entries=4)
def _loaded(experiment_id: str) -> Experiment:
    return backend().experiments.load(experiment_id)


def _experiment(experiment_id: str, designs: dict[str, StoredDesign]) -> None:
    experiment, live = _loaded(experiment_id), tuning.is_live(tab.state())
    unfinished = len(backend().experiments.results(experiment_id)) < len(experiment.trials)
    _toolbar(experiment_id, designs, live, unfinished)

    def draw() -> None:
        tab.catch_up_in_fragment()
        if live and not tuning.is_live(tab.state()):
            st.rerun()
        results = backend().experiments.results(experiment_id)
        with st.container():
            _progress(experiment_id, experiment, len(results), live)
        if results:
            findings.show(experiment, results)

    st.fragment(draw, run_every=2.0 if live else None)()


def _toolbar(
    experiment_id: str, designs: dict[str, StoredDesign], live: bool, unfinished: bool
) -> None:
    titles = {
        key: f"{one.title} ({local_time(one.created_at):%d %b, %H:%M:%S})"
        for key, one in designs.items()
    }
    with widgets.row():
        widgets.select(
            "experiment",
            "Shown experiment",
            titles,
            experiment_id,
            tuning.show_experiment,
            label_visibility="collapsed",
        )
        widgets.button("Stop", tuning.stop, icon=":material/stop:", disabled=not live)
        widgets.button(
            "Resume", tuning.resume, icon=":material/play_arrow:", disabled=live or not unfinished
        )
        with st.popover("Delete", key=f"ask_{experiment_id}"):
            delete = partial(tuning.delete, experiment_id=experiment_id)
            widgets.button("Delete for good", delete, icon=":material/delete:")


def _progress(experiment_id: str, experiment: Experiment, finished: int, live: bool) -> None:
    job = backend().trials.get(experiment_id)
    total, first = len(experiment.trials), experiment.settings[0]
    text = f"{finished:,} of {counted(total, 'trial')}, {first.time_limit:g} s each"
    solved = messages.plain(experiment.description)
    if job and live and (place := backend().trials.position(job)):
        st.progress(finished / total, f"Waiting for another experiment: place {place} in the queue")
    elif live and isinstance(job, ExperimentJob) and job.lacks_workers:
        messages.warn([NO_WORKERS])
    elif live:
        left = wait_text(experiment.seconds_needed(backend().workers, finished))
        st.progress(
            min(finished / total, 1.0),
            text if backend().settings.scheduler else f"{text}; about {left} to go",
        )
        st.caption(solved)
    else:
        st.caption(f"{'Finished' if finished >= total else 'Stopped'}: {text}, on {solved}")
        messages.refuse(job.faults if job else ())
