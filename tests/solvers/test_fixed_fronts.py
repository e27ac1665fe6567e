"""Fronts that a seed fixes.

After a change that is meant to move them: python -m tests.solvers.test_fixed_fronts
"""

import json

import pytest

from hheda_core import Options, read_instance, solve
from hheda_core.solvers.registry import ALGORITHMS
from tests.support import DATA, ROOT, random_instance

RECORD = DATA / "fixed_fronts.json"
# None has degrees: the last digit of a sine differs between processors.
DAYS = {
    "plane": (lambda: read_instance(ROOT / "sample_data" / "random-50.txt"), {}),
    "roads": (lambda: random_instance(7, 30), {"max_late": 60}),
    "musts": (lambda: random_instance(4, 20, musts=True), {}),
    "fleet": (lambda: random_instance(6, 30), {"vehicles": 9}),
}
CASES = [
    f"{day} {algorithm} {rules}"
    for day in DAYS
    for algorithm in ALGORITHMS
    for rules in ("planner", "paper")
    if algorithm == "hheda-plus" or day in ("plane", "roads")
]


def front_of(case):
    day, algorithm, rules = case.split()
    make, limits = DAYS[day]
    run = solve(make(), Options(algorithm=algorithm, rules=rules, generations=8, seed=3, **limits))
    return [f"{plan.on_time} {plan.distance:.6f} {plan.key}" for plan in run.plans]


@pytest.mark.parametrize("case", CASES)
def test_a_seed_gives_the_recorded_front(case):
    assert front_of(case) == json.loads(RECORD.read_text())[case]


if __name__ == "__main__":
    lines = (f"{json.dumps(case)}: {json.dumps(front_of(case))}" for case in CASES)
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
