"""The published algorithm, watched at work on a small day.

This only calls the solver's own kernels and copies what they leave behind, so an ordinary run
pays nothing for it.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hheda_core.analysis.timetable import ON_TIME, Schedule, schedules_of
from hheda_core.kernels.drive import drive_to, load_fits, set_out
from hheda_core.kernels.front import dominates, levels, new_front
from hheda_core.kernels.plan_reader import PlanReader
from hheda_core.kernels.rng import new_rng
from hheda_core.kernels.scoring import Scorer
from hheda_core.kernels.tally import new_tally
from hheda_core.model.arrays import Floats, Tour, new_tour
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, Routes
from hheda_core.solvers import compiling
from hheda_core.solvers.common.construction import (
    NEAREST,
    PUNCTUAL,
    RANDOM,
    SAMPLED,
    build_plan,
    new_builder,
)
from hheda_core.solvers.common.incumbent import (
    UNCHANGED,
    Incumbent,
    new_incumbent,
    take_up,
    try_move,
    write_result,
)
from hheda_core.solvers.common.matrices import Matrices
from hheda_core.solvers.common.sampling import chances, guiding_rows
from hheda_core.solvers.options import Options
from hheda_core.solvers.paper.search import AS_PUBLISHED, PaperSearch

GENERATIONS = 40
GAIN, TRADE, LOSS = OUTCOMES = ("gain", "trade", "loss")
"""A move's result dominates its plan, or neither does, or the plan dominates it."""
_TRIES = 8
"""Of a move on each plan, in the search for an example."""

Leg = tuple[int, int]


@dataclass(frozen=True)
class Generation:
    """As a generation ends, after forgetting."""

    population: list[tuple[int, float]]
    front: tuple[Plan, ...]
    matrices: Matrices
    scores: Floats
    evaluations: int
    tours: Tour
    """Of the front, and then of the population."""


@dataclass(frozen=True)
class Draw:
    routes: list[list[int]]
    """So far; the last one is being built, and may be empty."""
    missed: Mapping[int, str]
    """Early or late, among those and the one drawn if it fits."""
    unserved: list[int]
    by_position: Floats
    by_link: Floats
    drawn: int
    fitted: bool
    overloads: bool


@dataclass(frozen=True)
class MoveExample:
    before: Plan
    after: Plan
    generation: int
    outcome: str
    routes: list[tuple[list[int], list[int]]]
    """The one or two that the move worked on, before and after."""

    @property
    def changed_legs(self) -> frozenset[Leg]:
        return frozenset(legs_of(self.before.routes) ^ legs_of(self.after.routes))


class Recording:
    def __init__(self, instance: Instance, options: Options) -> None:
        compiling.compile_kernels(options.algorithm)
        self.instance, self.options = instance, options
        task = options.task(instance)
        self.problem, self._scored = task.data, Scorer(task.problem).plan_of_tour
        front, reader = new_front(instance.size), PlanReader(task.problem)
        search = PaperSearch(task, front, AS_PUBLISHED)
        self.generations: list[Generation] = []
        for _ in range(GENERATIONS):
            search.run_generation()
            learnt = search.memory.matrices
            copied = learnt._replace(
                position=learnt.position.copy(),
                nearness=learnt.nearness.copy(),
                binding=learnt.binding.copy(),
            )
            generation = Generation(
                [(plan.on_time, plan.distance) for plan in map(self._scored, search.population)],
                reader.read(front),
                copied,
                search.memory.board.scores.copy(),
                int(task.tally.scored[0]),
                np.concatenate([front.tours[levels(front)], search.population]),
            )
            self.generations.append(generation)

    def schedules(self, plan: Plan, rules: str = "") -> list[Schedule]:
        options = replace(self.options, rules=rules or self.options.rules)
        return list(schedules_of(options.problem(self.instance), plan))

    def missed(self, plan: Plan, rules: str = "") -> dict[int, str]:
        """Each as early or late."""
        calls = (call for schedule in self.schedules(plan, rules) for call in schedule.calls)
        return {call.customer: call.status for call in calls if call.status != ON_TIME}

    def constructions(self) -> list[Plan]:
        """A plan by each of the three rules."""
        rules = NEAREST, PUNCTUAL, RANDOM
        return [self._build(None, rule, self.options.seed)[0] for rule in rules]

    def sampled(self, generation: int, seed: int) -> list[Draw]:
        """Every draw behind one plan sampled from a generation's matrices, counted from 1."""
        matrices = self.generations[generation - 1].matrices
        plan, refused = self._build(matrices, SAMPLED, seed)
        unserved, misses, draws = list(range(1, self.instance.size + 1)), self.missed(plan), []
        for index, route in enumerate(plan.routes):
            stage = set_out(self.problem.shift_start)
            for position, drawn in enumerate(filter(None, [*route, int(refused[index])])):
                rows = guiding_rows(matrices, position, int(stage.here), stage.on_time)
                parts = chances(rows, np.array(unserved, np.uint16))
                stage = drive_to(self.problem, stage, drawn)
                fitted, overloads = position < len(route), not load_fits(self.problem, stage)
                left = [stop for stop in unserved if stop != drawn or not fitted]
                missed = {stop: how for stop, how in misses.items() if stop not in left}
                so_far = [*map(list, plan.routes[:index]), list(route[:position])]
                draws.append(Draw(so_far, missed, unserved, *parts, drawn, fitted, overloads))
                unserved = left
        return draws

    def move_examples(self, move: int, outcomes: Collection[str]) -> Iterator[MoveExample]:
        """Results on the recorded plans. No two change the same legs."""
        seed, seen = self.options.seed, set()
        incumbent, rng = new_incumbent(self.instance.size), new_rng(seed, move)
        plan, tally = incumbent.totals[0], new_tally()
        for generation, tour in self._recorded_plans(seed):
            take_up(self.problem, incumbent, tour)
            for _ in range(_TRIES):
                fits, *new = try_move(self.problem, incumbent, move, rng, tally)
                old, result = (plan.distance, plan.on_time), (float(new[0]), int(new[1]))
                if not (fits and (found := _outcome(old, result)) and found in outcomes):
                    continue
                write_result(incumbent)
                plans = self._scored(tour), self._scored(incumbent.result)
                example = MoveExample(*plans, generation, found, _changed_routes(incumbent))
                if example.changed_legs and example.changed_legs not in seen:
                    seen.add(example.changed_legs)
                    yield example

    def _recorded_plans(self, seed: int) -> Iterator[tuple[int, Tour]]:
        """The fronts' first, since they are the easier to read. Each comes once."""
        random, seen = np.random.default_rng(seed), set()
        for of_fronts in (True, False):
            for index in random.permutation(GENERATIONS).tolist():
                then = self.generations[index]
                front, population = np.split(then.tours, [len(then.front)])
                for tour in random.permutation(front if of_fronts else population):
                    if (key := tour.tobytes()) not in seen:
                        seen.add(key)
                        yield index + 1, tour

    def _build(self, matrices: Matrices | None, rule: int, seed: int) -> tuple[Plan, Tour]:
        size = self.instance.size
        builder, tour = new_builder(size, new_rng(seed)), new_tour(size)
        build_plan(self.problem, matrices, builder, rule, tour)
        return self._scored(tour), builder.refused


def legs_of(routes: Routes) -> set[Leg]:
    return {leg for route in routes if route for leg in pairwise([0, *route, 0])}


def _changed_routes(incumbent: Incumbent) -> list[tuple[list[int], list[int]]]:
    return [
        (incumbent.tour[old.start :][: old.length].tolist(), new[: change.length].tolist())
        for change, new in zip(incumbent.changes, incumbent.pair, strict=True)
        if change.route != UNCHANGED
        for old in [incumbent.routes[change.route]]
    ]


def _outcome(old: tuple[float, int], new: tuple[float, int]) -> str | None:
    """None for a tie."""
    if dominates(*new, *old):
        return GAIN
    return LOSS if dominates(*old, *new) else TRADE if old[1] != new[1] else None
