import io
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.browser import free_port, wait_for_port
from hheda_core import InputError, Instance, Options
from hheda_core.analysis.measures import hypervolume
from hheda_core.experiments import design, verdict
from hheda_core.experiments.execution import run_trial, run_trials
from hheda_core.experiments.growth import MOMENTS
from hheda_core.experiments.results import mean_growth, setting_means, trial_table
from hheda_core.exports.tables import write_table_csv
from hheda_core.storage.experiments import ExperimentStore
from tests.support import random_instance

DAY = random_instance(6, 30)
BASE = Options(algorithm="hheda", generations=3)


def said(experiment, hypervolumes):
    rows = [
        {"seed": trial.seed, "setting": experiment.labels[trial.setting], "hypervolume": value}
        | {name: getattr(experiment.settings[trial.setting], name) for name in design.PARAMETERS}
        for trial, value in zip(experiment.trials, hypervolumes, strict=True)
    ]
    return " ".join(verdict.verdict(experiment, pd.DataFrame(rows)))


def test_l16_is_balanced():
    settings = design.l16(BASE)
    assert (settings[0].theta, settings[0].alpha, settings[0].repeats) == (5, 0.8, 2)
    assert set(Counter((s.alpha, s.repeats) for s in settings).values()) == {1}
    for other in ("alpha", "repeats"):
        assert set(Counter((s.theta, getattr(s, other)) for s in settings).values()) == {2}


def test_the_table_on_a_worked_case():
    experiment = design.Experiment((DAY,), design.contenders(BASE, ["hheda", "hheda-v1"]), 1)
    table = trial_table(
        experiment,
        {
            0: design.Result([(15, 44.0), (30, 100.0)], 1),
            1: design.Result([(15, 55.0), (18, 66.0)], 1),
        },
    )
    assert table[["n_n", "r_n"]].to_numpy().tolist() == [[2, 1], [1, 0.5]]
    assert table.hypervolume.tolist() == pytest.approx(
        [0.5 * 0.6 + 0.5 / 11, 0.5 * 0.5 + 0.1 * 0.4]
    )


def test_welch_and_intervals_agree_with_scipy():
    one, other = np.random.default_rng(0).normal([[0], [1]], [[1], [3]], (2, 6))
    assert verdict.p_value(one, other) == pytest.approx(
        stats.ttest_ind(one, other, equal_var=False).pvalue
    )
    assert one.mean() + verdict.interval(one) == pytest.approx(
        stats.ttest_1samp(one, 0).confidence_interval().high
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "seeds"), [(design.grid(BASE, [5], [0.8, 0.9], [2, 3]), 3), (design.l16(BASE), 5)]
)
def test_identical_settings_are_told_apart_no_more_than_chance_allows(settings, seeds):
    """Real results of one setting are dealt out to many labels."""
    same = design.Experiment((DAY,), (BASE,), 160)
    pool = trial_table(
        same, {i: run_trial(DAY, same.options(t)) for i, t in enumerate(same.trials)}
    ).hypervolume
    experiment, random, rounds = (
        design.Experiment((DAY,), settings, seeds),
        np.random.default_rng(0),
        200,
    )
    claims = sum(
        "like" not in said(experiment, random.choice(pool, len(experiment.trials), replace=False))
        for _ in range(rounds)
    )
    assert claims <= stats.binom.ppf(0.95, rounds, verdict.ERROR_RATE)


def test_a_real_effect_is_found_and_put_down_to_its_parameter():
    experiment = design.Experiment((DAY,), design.grid(BASE, [5], [0.5, 0.9], [1, 3]), 6)
    effect = [experiment.settings[trial.setting].repeats == 3 for trial in experiment.trials]
    words = said(experiment, np.random.default_rng(1).normal(effect, 0.1))
    assert (
        "n=3 is clearly the best" in words
        and "no clear difference between the values of α" in words
    )


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_figures_of_this_machine(monkeypatch):
    experiment = design.Experiment(
        (DAY,), design.contenders(Options(generations=6), ["hheda", "hheda-plus"]), 15
    )
    local, port = dict(run_trials(experiment, 2)), free_port()
    assert local[3] == run_trial(DAY, experiment.options(experiment.trials[3]))
    address, quiet = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    with ExitStack() as stack:

        def start(part, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{part}", *arguments, *quiet]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        wait_for_port(port, start("scheduler", "--port", str(port)))
        workers, heard, remote = [], [], {}

        def on_waiting(waiting):
            heard.append(waiting)
            while len(workers) < 2:
                workers.append(start("worker", address, "--nthreads", "1", "--no-nanny"))

        pickled = []
        state = lambda day: pickled.append(day) or vars(day)  # noqa: E731
        monkeypatch.setattr(Instance, "__getstate__", state, raising=False)
        for index, result in run_trials(experiment, 1, address, on_waiting=on_waiting):
            remote[index] = result
            if len(remote) == 5:
                workers[0].kill()
    assert remote == local and len(local) == 30
    assert heard[:2] == [True, False] and 0 < len(pickled) < 5  # not once for each trial


def verdict_on(settings, merit, seeds=6, noise=0.1):
    experiment = design.Experiment((DAY,), settings, seeds)
    means = [merit(experiment.options(trial)) for trial in experiment.trials]
    return said(experiment, np.random.default_rng(1).normal(means, noise))


def test_the_verdict_opens_with_advice_and_names_only_what_was_varied():
    alphas, square = (
        design.grid(BASE, [5], [0.5, 0.9], [3]),
        design.grid(BASE, [5], [0.5, 0.9], [1, 5]),
    )
    words = verdict_on(alphas, lambda one: one.alpha * 5)
    assert words.startswith("Use α=0.9. α=0.9 is clearly the best: it beats α=0.5. Judged")
    words = verdict_on(square, lambda one: (one.alpha, one.repeats) == (0.5, 5))
    assert words.startswith("Use α=0.5 n=5. ") and "θ" not in words and "no clear" not in words
    assert verdict_on(square, lambda _: 0).startswith("Use whichever setting you like: there is no")


def test_a_clear_parameter_is_not_contradicted_by_unclear_settings():
    settings = design.grid(BASE, [5], [0.1 * step for step in range(1, 11)], [1, 5])
    words = verdict_on(settings, lambda one: 0.2 * (one.repeats == 5), seeds=5)
    assert words.startswith("Use n=5, with any α of those tried. n=5 is clearly the best")
    assert "settings" not in words


def test_only_an_unfinished_experiment_promises_more():
    settings = design.grid(BASE, [5], [0.5, 0.9], [3])
    assert verdict_on(settings, lambda _: 0, seeds=2).startswith("Start it anew with 3 seeds")
    assert verdict_on(settings[:1], lambda _: 0).startswith("Add a second setting")
    unfinished = design.Experiment((DAY,), settings, 3)
    assert verdict.verdict(unfinished, pd.DataFrame())[0].startswith("The verdict comes once all")


@pytest.mark.parametrize(("finished", "counted"), [(1, 0), (3, 2), (4, 4), (7, 4), (8, 8)])
def test_a_stopped_experiments_file_has_the_means_on_show(finished, counted):
    days = DAY, random_instance(7, 30)
    experiment = design.Experiment(days, design.contenders(BASE, ["hheda", "hheda-v1"]), 2)
    results = {
        i: design.Result([(9 + i, 50.0 + i % 3), (30, 99.0 - i)], 1) for i in range(finished)
    }
    table = trial_table(experiment, results)
    saved, shown = pd.read_csv(io.BytesIO(write_table_csv(table))), setting_means(table)
    assert len(saved) == finished and shown.trials.sum() == counted
    for measure in ("r_n", "n_n", "hypervolume"):
        assert saved[measure].notna().tolist() == [i < counted for i in range(finished)]
        means = saved.groupby("setting")[measure].mean().dropna().to_dict()
        assert means == pytest.approx(dict(zip(shown.setting, shown[measure], strict=True)))


def test_one_setting_has_no_rivals_to_beat():
    table = trial_table(design.Experiment((DAY,), (BASE,), 1), {0: design.Result([(9, 5.0)], 1)})
    assert table[["r_n", "n_n"]].isna().all(axis=None) and table.hypervolume[0] > 0


def test_growth_is_what_shorter_runs_end_with(tmp_path):
    experiment = design.Experiment((DAY,), (replace(BASE, generations=20),), 1)
    store, name = ExperimentStore(tmp_path), "1" * 32
    store.add_result(name, 0, run_trial(DAY, experiment.settings[0]))
    results = store.results(name)
    (curve,), table = (
        mean_growth(experiment, results, ["HHEDA"]).values(),
        trial_table(experiment, results),
    )
    expected = [
        hypervolume(
            run_trial(DAY, replace(BASE, generations=count)).points, 30, table.reference_distance[0]
        )
        if (count := int(20 * share + 1e-9))
        else 0
        for share in (*MOMENTS, 1)
    ]
    assert (
        curve.tolist() == pytest.approx(expected) and curve[-1] == table.hypervolume[0] > curve[4]
    )
    assert mean_growth(experiment, {0: results[0]._replace(growth=())}, ["HHEDA"]) == {}


@pytest.mark.parametrize(
    "text",
    ["0.5, 0.9, 1", "0.5,0.9,1", "0,5 0,9 1,0", "0,5; 0,9; 1", "0,5, 0,9, 1,00", "0,5,0,9,1"],
)
def test_decimal_commas_are_read(text):
    assert design.read_values("alpha", text) == [0.5, 0.9, 1]
    assert design.read_values("alpha", "1,0,5") == design.read_values("alpha", "1,0.5") == [1, 0.5]
    assert design.read_values("repeats", "1,5; 7.0") == [1, 5, 7]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("alpha", "0.5 1.5", "α cannot be '1.5'. Give numbers above 0"),
        ("alpha", "nan", "α cannot be 'nan'"),
        ("theta", "2.5", "θ cannot be '2.5'. Give whole numbers from 1 to 100"),
        ("repeats", " ", "n is empty"),
    ],
)
def test_bad_values_are_named_in_the_pages_words(name, text, words):
    with pytest.raises(InputError, match=words):
        design.read_values(name, text)
