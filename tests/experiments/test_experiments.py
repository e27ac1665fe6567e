import subprocess
import sys
from collections import Counter
from contextlib import ExitStack

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.browser import free_port, wait_for_port
from hheda_core import Instance, Options, solve
from hheda_core.experiments import design, verdict
from hheda_core.experiments.execution import run_trial, run_trials
from hheda_core.experiments.lesson import GENERATIONS, Lesson
from hheda_core.experiments.results import trial_table
from hheda_core.samples import LESSON, samples
from tests.support import naive, random_instance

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
        "beats" in said(experiment, random.choice(pool, len(experiment.trials), replace=False))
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


def test_the_lesson_is_what_the_solver_does():
    instance, options = samples()[LESSON].instance(), Options(algorithm="hheda", rules="paper")
    lesson = Lesson(instance, options)
    for count in (1, GENERATIONS):
        run = solve(instance, Options(algorithm="hheda", rules="paper", generations=count))
        assert lesson.generations[count - 1].front == run.plans
    draws = lesson.sampled(10, 1)
    assert sorted(draw.drawn for draw in draws if draw.fitted) == list(range(1, 16))
    for draw in draws:
        chances = draw.by_position + draw.by_link
        assert not chances.any() or (
            chances.sum() == pytest.approx(1) and chances[draw.unserved.index(draw.drawn)] > 0
        )
    for move in range(11):
        example = lesson.move_example(move, 1)
        (length, rate, _), (new_length, new_rate, _) = (
            naive(instance, p.routes, options) for p in (example.before, example.after)
        )
        assert example.score_change == pytest.approx(
            length / new_length + (new_rate / rate if rate else 1) - 2
        )
