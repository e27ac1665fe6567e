"""Generations a second: of HHEDA, and of HHEDA+ on one thread and on two. One run at a time."""

from statistics import fmean

from benchmarks import common
from hheda_core import Options, solve
from hheda_core.analysis.measures import gap


def main() -> None:
    flags = common.parser(__doc__, seconds=10, seeds=1).parse_args()
    rows = []
    for algorithm, threads, factor in (
        ("hheda", 1, 0.3),
        ("hheda-plus", 1, 1.7),
        ("hheda-plus", 2, 1),
    ):
        rates, gaps, seconds = [], [], factor * flags.seconds
        for name in flags.only:
            for seed in range(1, flags.seeds + 1):
                options = Options(
                    algorithm=algorithm,
                    rules=flags.rules,
                    threads=threads,
                    seconds=seconds,
                    seed=seed,
                )
                run = solve(common.load(flags.folder, name), options)
                rates.append(run.generations / run.search_seconds)
                gaps.append(
                    gap(common.points_of(run), common.best_known(flags.folder, name, flags.rules))
                )
        rows.append(
            [algorithm, threads, f"{seconds:g}", f"{fmean(rates):.0f}", f"{fmean(gaps):.3f}"]
        )
    common.print_table(["algorithm", "threads", "seconds", "generations a second", "gap %"], rows)


if __name__ == "__main__":
    main()
