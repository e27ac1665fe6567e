"""Fronts that a seed fixes.

After a change that is meant to move them: python -m tests.solvers.test_fixed_fronts
"""

import json
import math
from dataclasses import replace

import pytest

from hheda_core import Options, read_instance, solve
from hheda_core.model.delays import TYPICAL
from hheda_core.model.fleet import Break
from hheda_core.solvers.registry import ALGORITHMS
from tests.fleets import in_traffic, random_day
from tests.support import DATA, ROOT, random_instance

RECORD = DATA / "fixed_fronts.json"
# None has degrees: the last digit of a sine differs between processors.
DAYS = {
    "plane": (lambda: read_instance(ROOT / "sample_data" / "random-50.txt"), {}),
    "roads": (lambda: random_instance(7, 30), {"max_late": 60}),
    "musts": (lambda: random_instance(4, 20, musts=True), {}),
    "few": (lambda: random_instance(6, 30), {"vehicles": 9}),
}
FLEETS = {
    "bare": (),
    "breaks": ("breaks",),
    "reloads": ("reloads",),
    "short": ("short", "reloads"),
    "traffic": ("breaks", "traffic"),
    "delays": ("delays",),
    "everything": ("breaks", "reloads", "traffic", "delays"),
}
CASES = [
    f"{day} {algorithm} {rules}"
    for day in DAYS
    for algorithm in ALGORITHMS
    for rules in ("planner", "paper")
    if algorithm == "hheda-plus" or day in ("plane", "roads")
] + [f"fleet {name}" for name in FLEETS]


def fleet_front(name):
    has, seed = FLEETS[name], list(FLEETS).index(name)
    day, options = random_day(seed, 30, without=("must", "shortcuts", "stops"), objective="cost")
    fleet = [
        replace(
            kind,
            count=2 if "short" in has else 12,
            rest=Break(12, 40, 65) if "breaks" in has else None,
            reload_time=4 if "reloads" in has else None,
            rates=kind.rates._replace(per_hour=90 * (row == 0)),
            skills=("lift",),
            max_distance=kind.max_distance if row else math.inf,
        )
        for row, kind in enumerate(day.fleet)
    ]
    day = replace(day, fleet=tuple(fleet))
    delays = TYPICAL if "delays" in has else None
    options = replace(options, generations=8, seed=3, allow_unserved="short" in has, delays=delays)
    plans = solve(in_traffic(day, seed) if "traffic" in has else day, options).plans
    # A key would hold the last digits of each departure.
    return [f"{p.on_time} {p.cost:.3f} {p.distance:g} {p.vehicles} {p.waiting:.2f}" for p in plans]


def front_of(case):
    if case.startswith("fleet"):
        return fleet_front(case.split()[1])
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
