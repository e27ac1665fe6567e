"""Where the stops can each keep the default cap on lateness, and may not all together.

A search of the day with every window an hour longer has a stop on time exactly where the real day
keeps the cap. So its most punctual plan says at which stops to give way.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hheda_core.analysis.fleet_proofs import why_hopeless
from hheda_core.analysis.lateness import eased_for, last_closes, past_cap, unavoidable
from hheda_core.kernels.fleet.data import fleet_data, grades_of
from hheda_core.kernels.front import Front, levels
from hheda_core.kernels.scoring import Scorer, front_for
from hheda_core.limits import MAX_NUMBER
from hheda_core.model.arrays import Floats
from hheda_core.model.plan import Plan, departures_of
from hheda_core.model.problem import DEFAULT_MAX_LATE, Eased, Problem
from hheda_core.solvers.algorithm import MakeEngine, Task
from hheda_core.solvers.options import Options

# Shares of the run's budget.
_PATIENCE, _CHOOSING, _HASTENING, _BETWEEN_LOOKS = 0.1, 0.3, 0.03, 0.05
_CHOOSING_IF_SHORT = 0.5
"""Where stops may be left out, each one more that is served outweighs the whole curve."""
_MOST_PATIENCE, _LEAST_GENERATIONS = 60, 5
"""Generations: of a long run before it gives way, and of each search here in a run of few."""
_HALVINGS = 6
_STEP = 5.0
"""Minutes. An eased cap is a multiple, and is not narrowed down further than two of them."""
_VISITS_PER_LOOK = 20_000


class EasedPlan(NamedTuple):
    """Caps, and a plan that keeps them."""

    eased: Eased
    plan: Plan


class GivingWay:
    """Of one search, which asks `is_due` between generations and then pauses for `eased_plans`."""

    def __init__(self, problem: Problem, options: Options, earlier: Eased) -> None:
        """`earlier` are the caps of a run that goes on."""
        self._least = dict(unavoidable(problem))
        self._strict, self._options = problem.eased_at(tuple(self._least.items())), options
        self.eased: Eased = tuple(sorted((self._least | dict(earlier)).items()))
        self._has_chosen, self._next_look = not can_bind(problem), 0.0
        self._found: EasedPlan | None = None

    def is_due(self, front: Front, share: float, generations: int, is_over: bool) -> bool:
        held = levels(front)
        if not self._has_chosen:
            has_tried = generations and (share >= _PATIENCE or generations >= _MOST_PATIENCE)
            if not (is_over or has_tried):
                return False
            left_out = front.left_out[0]
            is_short = not len(held) or (left_out and left_out > self._lost)
            if is_short or self.eased != self._strict.rules.eased:
                return True
            self._has_chosen = True
        if len(self.eased) > len(self._least) and (is_over or share >= self._next_look):
            self._next_look, self._found = share + _BETWEEN_LOOKS, self._with_fewer(front)
        return self._found is not None

    def eased_plans(
        self,
        task: Task,
        prepare: Callable[[Task], MakeEngine],
        held: Plan | None,
        seeds: Sequence[Plan],
    ) -> Iterator[EasedPlan]:
        """Each better than the last, and than `held`. `task` is the run's own."""
        found, self._found = self._found, None
        side = _SideSearch(self._options, task, prepare)
        for eased_plan in [found] if found else self._chosen(side, held, seeds):
            self.eased = eased_plan.eased
            yield eased_plan

    def _chosen(
        self, side: "_SideSearch", held: Plan | None, seeds: Sequence[Plan]
    ) -> Iterator[EasedPlan]:
        self._has_chosen, problem = True, self._strict
        usual = problem.eased_at(()).caps
        longer = _with_longer_windows(problem, usual, np.full_like(usual, math.inf))
        best, to_beat = None, self._rank(held) if held else (math.inf, math.inf)
        share = _CHOOSING_IF_SHORT if problem.rules.allow_unserved else _CHOOSING
        # A plan of the longer day may leave later than the real day lets it, and so not be one.
        for day in (longer, problem.without_default_cap):
            for eased_plan in filter(None, map(self._eased_plan, side.tops(day, seeds, share))):
                if (rank := self._rank(eased_plan.plan)) < to_beat:
                    best, to_beat = eased_plan, rank
                    yield best
                if day is not longer or to_beat <= (self._lost, len(self._least)):
                    break
            if best or held:
                break
        if best:
            yield from self._hastened(side, best)

    def _hastened(self, side: "_SideSearch", best: EasedPlan) -> Iterator[EasedPlan]:
        """Halves what each stop is later than it may have to be, and makes no other later."""
        low = self._strict.caps
        for _ in range(_HALVINGS):
            high = self._strict.eased_at(best.eased).caps
            aim = np.where(high - low > 2 * _STEP, (low + high) / 2, high)
            if (aim == high).all() or side.task.tally.halt[0]:
                return
            day = _with_longer_windows(self._strict, aim, high - aim)
            for plan in side.tops(day, [best.plan], _HASTENING):
                eased_plan = self._eased_plan(plan)
                if eased_plan and self._rank(eased_plan.plan) <= self._rank(best.plan):
                    yield (best := eased_plan)
                    if (self._strict.eased_at(best.eased).caps < aim + _STEP).all():
                        break
            low = np.where(self._strict.eased_at(best.eased).caps < aim + _STEP, low, aim)

    def _with_fewer(self, front: Front) -> EasedPlan | None:
        """A plan of the front may show that the cap need not give way at some stop after all."""
        held, problem = levels(front)[::-1], self._strict.eased_at(self.eased)
        stride, scorer = 1 + len(held) * problem.instance.size // _VISITS_PER_LOOK, Scorer(problem)
        plans = [scorer.plan_of_tour(front.tours[level]) for level in held[::stride]]
        needs = [past_cap(problem, [plan]).keys() | self._least.keys() for plan in plans]
        for stops, plan in sorted(zip(needs, plans, strict=True), key=lambda pair: len(pair[0])):
            if plan.feasible and len(stops) < len(self.eased):
                return EasedPlan(tuple(pair for pair in self.eased if pair[0] in stops), plan)
        return None

    def _eased_plan(self, other: Plan) -> EasedPlan | None:
        """Of a plan that was made for other windows."""
        plan = self._scorer.plan(other.duties)
        # Timed for caps that it breaks, a duty may take its break where more stops are past them.
        as_timed = self._scorer.plan(other.duties, departures_of(other))
        if self._rank(as_timed) < self._rank(plan):
            timed_for = self._strict.eased_at(eased_for(self._strict, [as_timed]))
            plan = Scorer(timed_for).plan(other.duties)
        caps = self._least | {
            stop: _STEP * math.ceil(late / _STEP)
            for stop, late in past_cap(self._strict, [plan]).items()
            if late > self._least.get(stop, 0)
        }
        return EasedPlan(tuple(sorted(caps.items())), plan) if plan.feasible else None

    def _rank(self, plan: Plan) -> tuple[float, float]:
        late = past_cap(self._strict, [plan]).keys() | self._least.keys()
        return self._worth(plan.unserved), len(late)

    def _worth(self, stops: Sequence[int]) -> int:
        """As a front counts those that are left out."""
        return int(fleet_data(self._strict, searched=False).stops["worth"][list(stops)].sum())

    @cached_property
    def _lost(self) -> int:
        """What every plan leaves out, whatever the cap."""
        problem = self._strict
        return self._worth(list(why_hopeless(problem))) if problem.rules.allow_unserved else 0

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self._strict)


class _SideSearch(NamedTuple):
    """For the most punctual plan only, by the run's own algorithm and on its clock."""

    options: Options
    task: Task
    prepare: Callable[[Task], MakeEngine]

    def tops(self, problem: Problem, seeds: Sequence[Plan], share: float) -> Iterator[Plan]:
        """Each new one. Without any it goes on past its share, for as long as the run might."""
        most, halt = self.options.generations or math.inf, self.task.tally.halt
        began, done, top = self.task.share_done(), 0, None

        def share_done() -> float:
            by_count = done / max(share * most, _LEAST_GENERATIONS)
            return min(max((self.task.share_done() - began) / share, by_count), 1.0)

        task = self.options.task_of(problem, self.task.tally)._replace(
            seed=self.task.seed,
            lowest=len(grades_of(problem)) - 1,
            threads=1,
            share_done=share_done,
        )
        front, scorer = front_for(problem, seeds), Scorer(problem)
        engine = self.prepare(task)(front, 0)
        while True:
            if len(held := levels(front)) and top != (top := (held[-1], front.left_out[0])):
                yield scorer.plan_of_tour(front.tours[held[-1]])
            if done and (halt[0] or (share_done() >= 1 if top else done >= most)):
                return
            engine.run_generation()
            done += 1


def can_bind(problem: Problem) -> bool:
    ends = max(kind.shift_end for kind in problem.fleet.types)
    closes = last_closes(problem.instance)[1 : problem.instance.size + 1]
    return problem.rules.gives_way and bool(closes.min() + DEFAULT_MAX_LATE < ends)


def _with_longer_windows(problem: Problem, longer: Floats, caps: Floats) -> Problem:
    """Each customer's last window is longer by so much, and has a cap of its own after that."""
    instance, customers = problem.instance, range(1, problem.instance.size + 1)
    windows = [list(instance.windows(stop)) for stop in range(len(instance.ids))]
    for stop in customers:
        opens, closes = windows[stop][-1]
        windows[stop][-1] = opens, max(closes, min(closes + longer[stop], MAX_NUMBER))
    day = replace(
        instance,
        closes=np.array([own[0][1] for own in windows]),
        later_windows=tuple(tuple(own[1:]) for own in windows),
    )
    eased = tuple((stop, caps.item(stop)) for stop in customers)
    # Stops are to be counted, not expected. By cost it stays with the full evaluator.
    objective = "cost" if problem.delays else problem.objective
    rules = replace(problem.rules, eased=eased)
    return replace(problem, instance=day, rules=rules, objective=objective, delays=None)
