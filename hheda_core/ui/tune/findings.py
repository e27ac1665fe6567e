"""What an experiment has found so far: the verdict, the fronts, the effects and the table."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from hheda_core.analysis.measures import Points
from hheda_core.experiments.design import Experiment, Result
from hheda_core.experiments.results import (
    comparable,
    reference_text,
    setting_means,
    trial_table,
    whole_seeds,
)
from hheda_core.experiments.verdict import by_seed, interval, verdict
from hheda_core.formats.exports.tables import write_table_csv
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.ui import messages, shell, tab
from hheda_core.ui.chart import chart
from hheda_core.ui.downloads import download
from hheda_core.views.experiment_charts import effect_figure, spread_figure
from hheda_core.workspace import searching

MEASURES = {"hypervolume": "Hypervolume", "r_n": "R_N", "n_n": "N_N"}
SHOWN_AT_FIRST = 4


def show(experiment: Experiment, results: Mapping[int, Result]) -> None:
    table = trial_table(experiment, results)
    balanced = whole_seeds(experiment, table)
    means = setting_means(table if balanced.empty else balanced)
    *claims, method = verdict(experiment, table)
    with st.container(border=True, key="verdict", gap="xsmall"):
        st.markdown(messages.bullets(claims or [method]))
        st.caption(messages.plain(method) if claims else "Results fill in as trials end.")
        if experiment.caveat:
            st.caption(messages.plain(experiment.caveat))
    with st.container(key="stacking_tune"):
        left, right = st.columns(2, gap="medium")
    with left:
        _fronts(experiment, results, means["setting"].tolist())
    with right:
        _table(experiment, table, means)
    if experiment.varied and not balanced.empty:
        _effects(experiment, balanced)


def _fronts(experiment: Experiment, results: Mapping[int, Result], ranked: list[str]) -> None:
    st.markdown("#### Fronts over the seeds", anchors=False)
    names, at = experiment.instance_names, 0
    if len(names) > 1:
        at = names.index(st.selectbox("Day", names, label_visibility="collapsed"))
    shown = (
        ranked if len(ranked) <= SHOWN_AT_FIRST + 2 else [*ranked[: SHOWN_AT_FIRST - 1], ranked[-1]]
    )
    if shown != ranked:
        shown = (
            st.multiselect(
                "Settings",
                experiment.labels,
                placeholder="The best three and the worst",
                label_visibility="collapsed",
            )
            or shown
        )
    fronts: dict[str, list[Points]] = {}
    for trial, result in comparable(experiment, results):
        label = experiment.labels[trial.setting]
        if trial.instance == at and label in shown and result.points:
            fronts.setdefault(label, []).append(result.points)
    by_cost = experiment.objective == "cost"
    chart(
        spread_figure(experiment.instances[at], fronts, experiment.labels, by_cost),
        "spread",
        "Each setting's fronts",
    )
    st.caption("Lines are medians, and bands run from the best seed to the worst. Lower is better.")


def _table(experiment: Experiment, table: pd.DataFrame, means: pd.DataFrame) -> None:
    st.markdown("#### Means, best first", anchors=False)
    decimals = {"hypervolume": "%.4f", "r_n": "%.2f", "n_n": "%.1f"}
    config = {
        name: st.column_config.NumberColumn(title, format=decimals[name])
        for name, title in MEASURES.items()
    }
    st.dataframe(
        means,
        hide_index=True,
        column_config={"setting": "Setting", "trials": "Trials", **config},
        row_height=30,
        height=min(38 + 30 * len(means), 300),
    )
    st.caption(
        "N\\_N counts a front's plans that no rival front of the same seed beats, and R\\_N is "
        f"their share of it. {reference_text(experiment)} Higher is better in all three."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        best = means["setting"].iloc[0]
        label = (
            st.selectbox(
                "Setting",
                experiment.labels,
                None,
                placeholder=f"{best} (best)",
                label_visibility="collapsed",
            )
            or best
        )
        if st.button("Use on the Plan page", type="primary"):
            setting = experiment.settings[experiment.labels.index(label)]
            tab.current().workspace.act(partial(searching.use_setting, setting=setting))
            st.switch_page(shell.page("plan"))
    download("Every trial (.csv)", lambda: write_table_csv(table), "trials.csv", "text/csv")


def _effects(experiment: Experiment, table: pd.DataFrame) -> None:
    st.markdown("#### The effect of each parameter", anchors=False)
    measure = st.segmented_control(
        "Measure",
        list(MEASURES),
        default="hypervolume",
        required=True,
        format_func=lambda name: messages.plain(MEASURES[name]),
        label_visibility="collapsed",
    )
    effects = {
        name: {
            value: (float(group.mean()), interval(group))
            for value, group in by_seed(table, name, measure).items()
        }
        for name in experiment.varied
    }
    ends = [
        mean + sign * np.nan_to_num(half)
        for e in effects.values()
        for mean, half in e.values()
        for sign in (-1, 1)
    ]
    margin = (max(ends) - min(ends)) * 0.1 or 0.01
    for column, (name, effect) in zip(st.columns(len(effects)), effects.items(), strict=True):
        with column:
            figure = effect_figure(
                PARAMETERS[name],
                MEASURES[measure],
                effect,
                (min(ends) - margin, max(ends) + margin),
            )
            chart(figure, f"effect_{name}", f"The effect of {name}")
    st.caption(
        "The mean at each value with its 95% interval over the seeds. The paper's Figure 3 "
        "shows R\\_N."
    )
