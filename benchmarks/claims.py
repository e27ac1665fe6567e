"""The paper's Tables 8 and 9 again: R_N and N_N under paper rules, with a budget per customer."""

import argparse
from dataclasses import replace
from pathlib import Path

from benchmarks import common
from hheda_core import Instance, Options, read_instance
from hheda_core.experiments import design
from hheda_core.experiments.execution import run_trial
from hheda_core.experiments.results import setting_means, trial_table
from hheda_core.experiments.verdict import verdict
from hheda_core.solvers.registry import PUBLISHED_ALGORITHM, RIVALS
from hheda_core.system.settings import cores


def trial(task: tuple[Instance, Options]) -> design.Result:
    return run_trial(*task)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--against", nargs="+", default=list(RIVALS), metavar="ALGORITHM")
    parser.add_argument("--seconds", type=float, default=0.025, help="for each customer")
    parser.add_argument("--evaluations", type=int, help="for each customer, in place of seconds")
    parser.add_argument("--seeds", type=int, default=5)
    flags = parser.parse_args()
    days = sorted(map(read_instance, flags.files), key=lambda day: day.size)
    names = [PUBLISHED_ALGORITHM, *flags.against]
    settings = design.contenders(Options(rules="paper"), names)
    experiment, tasks = design.Experiment(tuple(days), settings, flags.seeds), []
    for one in experiment.trials:
        day, options = days[one.instance], experiment.options(one)
        if flags.evaluations:
            tasks.append((day, replace(options, evaluations=flags.evaluations * day.size)))
        else:
            tasks.append((day, replace(options, seconds=flags.seconds * day.size)))
    table = trial_table(experiment, dict(enumerate(common.in_parallel(trial, tasks, cores()))))
    means = table.groupby(["instance", "algorithm"])[["r_n", "n_n", "hypervolume", "plans"]].mean()
    cells = means.apply(lambda row: f"{row.r_n:.2f}, {row.n_n:.1f}", axis=1).unstack()
    rows = ([day, *cells.loc[day, names]] for day in experiment.instance_names)
    common.print_table(["R_N, N_N", *names], rows)
    print(setting_means(table).to_string(index=False, float_format="{:.3f}".format))
    for measure in ("r_n", "n_n", "hypervolume"):
        by_day = means[measure].unstack()
        alone = by_day.rank(axis=1, ascending=False, method="max") == 1
        print(f"Highest {measure}, ties left out:", alone.sum().to_dict())
    print("HHEDA's plans:", means["plans"].unstack()[PUBLISHED_ALGORITHM].round().to_dict())
    print(*verdict(experiment, table), sep="\n")


if __name__ == "__main__":
    main()
