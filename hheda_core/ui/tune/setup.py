"""The sidebar form that describes an experiment."""

from collections.abc import Sequence

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.experiments.design import Experiment
from hheda_core.inputs.samples import samples
from hheda_core.model.problem import RULES
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.ui import day_panel, messages, tab, widgets
from hheda_core.ui.visitor import backend
from hheda_core.wording import counted, listed, wait_text
from hheda_core.workspace import fields, tuning
from hheda_core.workspace.state import COMPARE, GRID, PLAN_DAY, Anchor


def form() -> None:
    tune = (state := tab.state()).tune
    labels = {name: algorithm.label for name, algorithm in ALGORITHMS.items()}
    widgets.choice(fields.TUNE_KIND, {kind: kind for kind in fields.TUNE_KIND.choices})
    if tune.kind == COMPARE:
        widgets.several(fields.TUNE_ALGORITHMS, labels, as_buttons=True)
    else:
        tunable = {name: labels[name] for name in fields.TUNE_ALGORITHM.choices}
        widgets.choice(fields.TUNE_ALGORITHM, tunable)
    if tune.kind == GRID:
        columns = st.columns([3, 2, 2], gap="xsmall")
        for column, field in zip(columns, fields.TUNE_VALUES, strict=True):
            with column:
                widgets.text(field, 200)
    days = {title: title for title in (PLAN_DAY, *samples())} | day_panel.list_titles(state)
    days |= {name: "A list that is gone" for name in tune.days if name not in days}
    widgets.several(fields.TUNE_DAYS, days, as_buttons=False)
    with st.container():
        if tune.kind == COMPARE:
            widgets.upload(
                "tune_files", "More days, from files", tuning.add_days, Anchor.TUNE, True
            )
        if tuning.asks_capacity(state):
            meaning = "Left empty, one typed on the Plan page is used."
            widgets.number(fields.TUNE_CAPACITY, help=meaning, step=10.0)
    rules, field = {name: name.capitalize() for name in RULES}, fields.TUNE_RULES
    widgets.segments_for(
        field.key, field.label, rules, tuning.rules_of(state), field.enter, width="stretch"
    )
    if tuning.offers_cost(state):
        widgets.segments_for(
            fields.TUNE_OBJECTIVE.key,
            fields.TUNE_OBJECTIVE.label,
            {"distance": "Mileage", "cost": "Cost"},
            tuning.objective_of(state),
            fields.TUNE_OBJECTIVE.enter,
            width="stretch",
            help="Cost is at the rates typed on the Plan page, or else at each day's own.",
        )
    left, right = st.columns(2)
    with left:
        widgets.number(
            fields.TUNE_SEEDS,
            help="Each setting runs once with each seed. A verdict needs 3; more tell smaller "
            "differences.",
        )
    with right:
        widgets.number(fields.TUNE_SECONDS, step=0.5)
    faults: Sequence[str] = ()
    try:
        experiment = tuning.experiment_of(tab.state())
    except InputError as error:
        experiment, faults = None, error.faults
    with st.container():
        if experiment:
            st.caption(messages.plain(experiment.description))
    with st.container(key="in_view"):
        with st.container(key="in_view_news"):
            messages.show(Anchor.TUNE, faults)
            if experiment:
                _size(experiment)
        widgets.button(
            "Start",
            tuning.start,
            Anchor.TUNE,
            type="primary",
            icon=":material/play_arrow:",
            width="stretch",
        )


def _size(experiment: Experiment) -> None:
    unlimited = [day.name for day in experiment.instances if tuning.has_no_capacity(day)]
    warnings = [f"Vehicles have no capacity limit on {listed(unlimited, 3)}."] * bool(unlimited)
    messages.warn([*warnings, *filter(None, [tuning.departures(tab.state()), experiment.caveat])])
    trials, workers = counted(len(experiment.trials), "trial"), backend().workers
    if backend().settings.scheduler:
        wait = wait_text(experiment.seconds_needed(1))
        st.markdown(f"{trials}, **{wait}** shared among the cluster's workers.")
    else:
        wait = wait_text(experiment.seconds_needed(workers) + 3)
        st.markdown(f"{trials}, about **{wait}** on {counted(workers, 'core')}.")
