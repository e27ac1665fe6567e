"""The published algorithm, watched at work on a small instance.

This only calls the solver's own kernels and copies what they leave behind, so an ordinary run
pays nothing for it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hheda_core.analysis.decision import knee
from hheda_core.analysis.timetable import ON_TIME, schedules_of
from hheda_core.kernels.front import dominates, new_front
from hheda_core.kernels.plan_reader import PlanReader
from hheda_core.kernels.rng import new_rng
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.arrays import Floats, Tour, new_tour
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, tour_of
from hheda_core.solvers import compiling
from hheda_core.solvers.common.construction import (
    NEAREST,
    PUNCTUAL,
    RANDOM,
    SAMPLED,
    build_plan,
    new_builder,
)
from hheda_core.solvers.common.incumbent import new_incumbent, take_up, try_move, write_result
from hheda_core.solvers.common.matrices import Matrices, new_matrices
from hheda_core.solvers.common.sampling import chances, guiding_rows
from hheda_core.solvers.options import Options
from hheda_core.solvers.paper.scores import FIRST_SCORE, rescore
from hheda_core.solvers.paper.search import AS_PUBLISHED, PaperSearch
from hheda_core.solvers.registry import PUBLISHED_ALGORITHM
from hheda_core.solvers.runner import Search

GENERATIONS = 40


@dataclass(frozen=True)
class Generation:
    """As a generation ends, after forgetting."""

    population: list[tuple[int, float]]
    front: tuple[Plan, ...]
    matrices: Matrices
    scores: Floats


@dataclass(frozen=True)
class Draw:
    routes: list[list[int]]
    """So far; the last one is being built, and may be empty."""
    after_on_time: bool
    unserved: list[int]
    by_position: Floats
    by_link: Floats
    drawn: int
    fitted: bool


@dataclass(frozen=True)
class MoveExample:
    before: Plan
    after: Plan
    score_change: float
    replaces: bool


class Lesson:
    def __init__(self, instance: Instance, options: Options) -> None:
        compiling.compile_kernels(options.algorithm)
        self.instance, self.options = instance, options
        task = options.task(instance)
        self.problem, self._scored = task.problem, Scorer(task.asked).plan_of_tour
        front, reader = new_front(instance.size), PlanReader(task.asked)
        search = PaperSearch(task, front, AS_PUBLISHED)
        self.generations: list[Generation] = []
        for _ in range(GENERATIONS):
            search.run_generation()
            members = [self._scored(tour) for tour in search.population]
            learnt = search.memory.matrices
            copied = learnt._replace(
                position=learnt.position.copy(),
                nearness=learnt.nearness.copy(),
                binding=learnt.binding.copy(),
            )
            population = [(plan.on_time, plan.distance) for plan in members]
            self.generations.append(
                Generation(
                    population, reader.read(front), copied, search.memory.board.scores.copy()
                )
            )

    @cached_property
    def plan_for_both_rules(self) -> Plan:
        """A punctual plan under planner rules, which the paper's rules allow as well."""
        options = Options(algorithm=PUBLISHED_ALGORITHM, generations=GENERATIONS)
        return knee(Search(self.instance, options).run().plans)

    def constructions(self) -> list[Plan]:
        """A plan by each of the three rules."""
        untaught = new_matrices(self.problem)
        return [
            self._build(untaught, rule, self.options.seed)[0]
            for rule in (NEAREST, PUNCTUAL, RANDOM)
        ]

    def sampled(self, generation: int, seed: int) -> list[Draw]:
        """Every draw behind one plan sampled from a generation's matrices, counted from 1."""
        matrices = self.generations[generation - 1].matrices
        plan, refused = self._build(matrices, SAMPLED, seed)
        unserved, draws = list(range(1, self.instance.size + 1)), []
        for index, schedule in enumerate(schedules_of(self.options.problem(self.instance), plan)):
            route, on_time = list[int](), False
            for call in (*schedule.calls, None):
                drawn = call.customer if call else int(refused[index])
                if drawn:
                    rows = guiding_rows(matrices, len(route), route[-1] if route else 0, on_time)
                    parts = chances(rows, np.array(unserved, np.uint16))
                    so_far = [*plan.routes[:index], list(route)]
                    draws.append(
                        Draw(so_far, on_time, list(unserved), *parts, drawn, call is not None)
                    )
                if call:
                    route.append(drawn)
                    unserved.remove(drawn)
                    on_time = call.status == ON_TIME
        return draws

    def move_example(self, move: int, seed: int) -> MoveExample | None:
        """The first result that fits when a move is tried on plans of the first generation."""
        incumbent, rng = new_incumbent(self.instance.size), new_rng(seed, move)
        plans = [*self.generations[0].front, *self.constructions()]
        for attempt in range(2000):
            before = plans[(seed + attempt // 100) % len(plans)]
            take_up(self.problem, incumbent, tour_of(before))
            fits, distance, on_time = try_move(self.problem, incumbent, move, rng)
            if fits:
                write_result(incumbent)
                change = (
                    rescore(FIRST_SCORE, before.distance, before.on_time, distance, on_time)
                    - FIRST_SCORE
                )
                replaces = dominates(distance, on_time, before.distance, before.on_time)
                return MoveExample(before, self._scored(incumbent.result), change, replaces)
        return None

    def _build(self, matrices: Matrices, rule: int, seed: int) -> tuple[Plan, Tour]:
        builder, tour = (
            new_builder(self.instance.size, new_rng(seed)),
            new_tour(self.instance.size),
        )
        build_plan(self.problem, matrices, builder, rule, tour)
        return self._scored(tour), builder.refused
