"""The all-on-time plan with the published number of vehicles. --seconds is per customer."""

import csv
from functools import partial
from pathlib import Path

from benchmarks import common
from hheda_core import NoPlanError, Options, solve
from hheda_core.analysis.measures import shortest_at


def attempt(folder: Path, seconds: float, task: tuple[dict[str, str], int]) -> float:
    row, seed = task
    instance = common.load(folder, row["instance"])
    options = Options(vehicles=int(row["vehicles"]), seconds=seconds * instance.size, seed=seed)
    try:
        points = common.points_of(solve(instance, options))
    except NoPlanError:
        points = []
    return 100 * (shortest_at(points, instance.size) / float(row["distance"]) - 1)


def main() -> None:
    flags = common.parser(__doc__, seconds=0.3, seeds=1).parse_args()
    published = (flags.folder.parent / "published" / "wang_chen.csv").read_text()
    tasks = [
        (row, seed + 1)
        for row in csv.DictReader(published.splitlines())
        for seed in range(flags.seeds)
    ]
    extras = common.in_parallel(partial(attempt, flags.folder, flags.seconds), tasks, flags.workers)
    rows = [
        [row["instance"], seed, f"{extra:z.2f}"]
        for (row, seed), extra in zip(tasks, extras, strict=True)
    ]
    common.print_table(["instance", "seed", "% over the published plan"], rows)
    print(f"Within 2%: {sum(extra <= 2 for extra in extras)} of {len(extras)}")


if __name__ == "__main__":
    main()
