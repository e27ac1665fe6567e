"""What an experiment has found so far: the verdict, the fronts, the effects and the table."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from hheda_core.analysis.measures import Points
from hheda_core.experiments.design import Experiment, Result
from hheda_core.experiments.growth import MOMENTS
from hheda_core.experiments.results import (
    comparable,
    mean_growth,
    reference_text,
    setting_means,
    trial_table,
    whole_seeds,
)
from hheda_core.experiments.verdict import by_seed, interval, verdict
from hheda_core.exports.tables import write_table_csv
from hheda_core.solvers.algorithm import PARAMETERS
from hheda_core.ui import messages, shell, tab, widgets
from hheda_core.ui.chart import chart
from hheda_core.views.experiment_charts import effect_figure, growth_figure, spread_figure
from hheda_core.workspace import searching

MEASURES = {"hypervolume": "Hypervolume", "r_n": "R_N", "n_n": "N_N"}
MOST_SHOWN = 9
"""Of more settings, the charts show a few."""


def show(experiment: Experiment, results: Mapping[int, Result]) -> None:
    table = trial_table(experiment, results)
    balanced, means = whole_seeds(experiment, table), setting_means(table)
    advice, *reasons = verdict(experiment, table)
    with st.container(border=True, key="verdict", gap="xsmall"):
        st.markdown(f"**{messages.plain(advice)}**")
        if reasons[:-1]:
            st.markdown(messages.bullets(reasons[:-1]))
        if notes := " ".join([*reasons[-1:], experiment.caveat]).strip():
            st.caption(messages.plain(notes))
    shown = _shown(experiment, means["setting"].tolist() or experiment.labels)
    left, right = widgets.halves("stacking_tune")
    with left:
        _fronts(experiment, results, shown)
    with right:
        _growth(experiment, results, shown)
    if not means.empty:
        _table(experiment, means)
    widgets.download("Every trial (.csv)", lambda: write_table_csv(table), "trials.csv", "text/csv")
    if experiment.varied and not balanced.empty:
        _effects(experiment, balanced)


def _shown(experiment: Experiment, ranked: list[str]) -> list[str]:
    if len(ranked) <= MOST_SHOWN:
        return ranked
    chosen: list[str] = st.multiselect(
        "Settings",
        experiment.labels,
        placeholder="In the charts: the best three and the worst",
        label_visibility="collapsed",
    )
    return chosen or [*ranked[:3], ranked[-1]]


def _fronts(experiment: Experiment, results: Mapping[int, Result], shown: list[str]) -> None:
    st.markdown("#### Fronts over the seeds", anchors=False)
    figure, names, at = st.container(), experiment.instance_names, 0
    if len(names) > 1:
        at = names.index(st.selectbox("Day", names, label_visibility="collapsed"))
    fronts: dict[str, list[Points]] = {}
    for trial, result in comparable(experiment, results):
        label = experiment.labels[trial.setting]
        if trial.instance == at and label in shown:
            fronts.setdefault(label, []).append(result.points)
    by_cost = experiment.objective == "cost"
    with figure:
        chart(
            spread_figure(experiment.instances[at], fronts, experiment.labels, by_cost),
            "spread",
            "Each setting's fronts",
        )
    st.caption(
        "Lines are medians. Bands run from the best seed to the worst, as far as all seeds get. "
        "Lower is better."
    )


def _growth(experiment: Experiment, results: Mapping[int, Result], shown: list[str]) -> None:
    st.markdown("#### Hypervolume over a run", anchors=False)
    if not (curves := mean_growth(experiment, results, shown)):
        st.caption("This needs a trial of every setting that was saved with its growth.")
        return
    seconds = [share * experiment.settings[0].time_limit for share in (*MOMENTS, 1)]
    chart(growth_figure(seconds, curves, experiment.labels), "growth", "Hypervolume over a run")
    st.caption(
        "Means over the trials; higher is better. A line that begins low and ends high is a slow "
        "starter. One that levels off below the others is a weak finisher, which more time will "
        "hardly help."
    )


def _table(experiment: Experiment, means: pd.DataFrame) -> None:
    st.markdown("#### Means, best first", anchors=False)
    decimals = {"hypervolume": "%.4f", "r_n": "%.2f", "n_n": "%.1f"}
    config = {
        name: st.column_config.NumberColumn(title, format=decimals[name])
        for name, title in MEASURES.items()
    }
    st.dataframe(
        means.dropna(axis="columns"),
        hide_index=True,
        column_config={"setting": "Setting", "trials": "Trials", **config},
        row_height=30,
        height=min(38 + 30 * len(means), 310),
    )
    st.caption(
        "N\\_N counts a front's plans that no rival front of the same seed beats, and R\\_N is "
        f"their share of it. {reference_text(experiment)} Higher is better in all three. "
        "Trials of a seed that is not whole are left out, and have no measures in the file."
    )
    with widgets.row():
        best = means["setting"].iloc[0]
        label = (
            st.selectbox(
                "Setting",
                experiment.labels,
                None,
                placeholder=f"{best} (best on average)",
                label_visibility="collapsed",
            )
            or best
        )
        if st.button("Use on the Plan page", type="primary"):
            setting = experiment.settings[experiment.labels.index(label)]
            tab.current().workspace.act(partial(searching.use_setting, setting=setting))
            st.switch_page(shell.page("plan"))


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
