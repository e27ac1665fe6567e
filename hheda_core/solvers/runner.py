"""Options in, snapshots of the front out. Every search runs through here."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hheda_core.analysis import obstacles
from hheda_core.analysis.lateness import breaks_cap
from hheda_core.errors import NoPlanError
from hheda_core.kernels.fleet.data import grades_of
from hheda_core.kernels.front import Front, levels, merge
from hheda_core.kernels.plan_reader import PlanReader
from hheda_core.kernels.scoring import front_for
from hheda_core.kernels.tally import new_tally
from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance, check_instance
from hheda_core.model.plan import Plan, non_dominated
from hheda_core.model.problem import Usual
from hheda_core.solvers import compiling
from hheda_core.solvers.algorithm import Algorithm, MakeEngine, Task
from hheda_core.solvers.giving_way import GivingWay
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.solvers.run import Run

REPORT_EVERY = 0.2
_TAKE_EVERY = 0.04
_AND = " and "
_LEVEL = 5e-4
"""A curve that gains less than this share in a search's second half has levelled off."""
FRONT_MEMORY = 400 * 2**20
"""Of several threads, each keeps a copy of the front; together they stay below this."""


@dataclass(frozen=True)
class Progress:
    compiling: bool
    share: float
    """From 0 to 1: of the compiling, or else of the search."""
    run: Run
    """The front so far. It may hold no plan yet."""


class Search:
    """One search. `run` blocks; `stop` may be called from any thread."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        start_from: Run | None = None,
        algorithm: Algorithm | None = None,
        watch: Callable[[float, Front], None] | None = None,
        usual: Usual | None = None,
    ) -> None:
        """`algorithm` stands in for the registry's, as in a benchmark that switches parts off.

        `watch` sees the share of the budget used and the front, between generations.
        """
        check_instance(instance)  # its arrays may have been changed since it was made
        options = options.settled(instance)
        options.check(instance)
        self.instance, self.problem = instance, replace(options.problem(instance), usual=usual)
        if faults := obstacles.impossibilities(self.problem):
            raise self._no_plan(*faults)
        self._algorithm = algorithm or ALGORITHMS[options.algorithm]
        self._front = front_for(self.problem)
        most = FRONT_MEMORY // self._front.tours.nbytes if self._algorithm.uses_threads else 1
        self.options = replace(options, threads=max(1, min(options.threads, most)))
        self._seeds = start_from.plans if start_from else ()
        self._before = carried_over(start_from or Run(instance, options, ()), options)
        self._way = GivingWay(self.problem, options, self._before.eased)
        self._before, self._pauses = replace(self._before, eased=self._way.eased), False
        self._tally, self._watch = new_tally(options.evaluations), watch
        self._halt, self._wake = self._tally.halt, threading.Event()
        self._lock, self._reading = threading.Lock(), threading.Lock()
        self._reader: PlanReader | None = None
        self._began: float | None = None
        self._ended: float | None = None
        self._started = self._finished = 0
        self._stopped, self._next_take = False, 0.0
        self._halfway: tuple[Floats, int] | None = None
        self._error: BaseException | None = None

    def stop(self) -> None:
        self._stopped |= not self._halt[0]
        self._end()

    def _end(self) -> None:
        self._halt[0] = True
        self._wake.set()

    def run(self, on_progress: Callable[[Progress], object] | None = None) -> Run:
        """Search until the budget is used up, `stop` is called, or Ctrl-C."""
        leader = threading.Thread(target=self._lead, name="hheda-search", daemon=True)
        leader.start()
        try:
            pause = _TAKE_EVERY
            while not self._wake.wait(pause):
                if on_progress:
                    on_progress(progress := self.progress())
                    pause = REPORT_EVERY if progress.run.plans else _TAKE_EVERY
        except KeyboardInterrupt:
            pass
        finally:
            self.stop()
            if self._began is not None:  # compiling cannot be interrupted, and is left to finish
                leader.join()
        if self._error is not None:
            raise self._error
        run = self.progress().run
        if self._began is None and not run.plans:
            raise NoPlanError("The search was stopped before it began.")
        if not run.plans:
            raise self._no_plan(obstacles.not_found(self.problem))
        return run

    def _no_plan(self, *faults: str) -> NoPlanError:
        error = NoPlanError(*faults)
        error.may_leave_out = obstacles.may_leave_out(self.problem)
        return error

    def progress(self) -> Progress:
        options = self.options
        if self._began is None:
            share = compiling.share_compiled(options.algorithm, self.problem)
            run = replace(self._before, options=options, stopped=self._stopped)
            return Progress(True, share, run)
        with self._reading:
            before, plans = self._before, self._before.plans
            if self._reader:
                # On a large day scoring takes seconds, and Stop must not wait for that.
                is_whole = self._ended is not None and not self._stopped
                found = self._reader.plans(math.inf if is_whole else REPORT_EVERY)
                plans = wanted(found, plans, options)
        run = replace(
            before,
            instance=self.instance,
            options=options,
            plans=plans,
            generations=before.generations + self._finished,
            evaluations=before.evaluations + int(self._tally.scored[0]),
            search_seconds=before.search_seconds + self._seconds(),
            stopped=self._stopped,
            levelled_off=bool(self._ended) and not self._stopped and self._late_gain() < _LEVEL,
            eased=tuple(
                (stop, cap)
                for stop, cap in before.eased
                if not plans or any(stop not in plan.unserved for plan in plans)
            ),
        )
        return Progress(False, self._share_done(), run)

    def _late_gain(self) -> float:
        """Of the curve's punctual tenth since half time, as a share of its prices."""
        held = levels(self._front)
        if self._halfway is None or not len(held) or self._halfway[1] != self._front.left_out[0]:
            return math.inf
        grades = grades_of(self.problem)
        upper = held[grades[held] >= 0.9 * grades[held[-1]]]
        return float(self._halfway[0][upper].sum() / (self._front.price[upper].sum() or 1) - 1)

    def _seconds(self) -> float:
        return (self._ended or time.monotonic()) - self._began if self._began else 0.0

    def _share_done(self) -> float:
        generations = self._finished / (self.options.generations or np.inf)
        evaluations = int(self._tally.scored[0]) / (self.options.evaluations or np.inf)
        return min(max(self._seconds() / self.options.time_limit, generations, evaluations), 1.0)

    def _lead(self) -> None:
        timer = threading.Timer(min(self.options.time_limit, threading.TIMEOUT_MAX), self._end)
        timer.daemon = True
        try:
            compiling.compile_kernels(self.options.algorithm, self.problem)
            self._began = time.monotonic()
            timer.start()
            self._search()
            while self._pauses and self._error is None:
                self._give_way()
                if not (self._halt[0] or self._started == self.options.generations):
                    self._search()
        except BaseException as error:
            self._error, self._stopped = error, True
        finally:
            timer.cancel()
            self._ended = time.monotonic()
            self._end()
            if timer.is_alive():  # it holds the search, and with that the front's memory
                timer.join()

    def _search(self) -> None:
        """With what is left of the budget, until its end or a pause."""
        task, used = self._task(), self._share_done() if self._started else 0.0
        task = task._replace(share_done=lambda: (self._share_done() - used) / max(1 - used, 1e-9))
        with self._lock:
            if self._seeds or self._started:
                self._front = front_for(task.problem, self._seeds)
            self._reader = PlanReader(task.problem, task.lowest)
        make_engine = self._algorithm.prepare(task)
        others = [
            threading.Thread(target=self._work, args=(make_engine, stream), daemon=True)
            for stream in range(1, self.options.threads)
        ]
        for thread in others:
            thread.start()
        self._work(make_engine, 0)
        for thread in others:
            thread.join()

    def _give_way(self) -> None:
        """The plans so far stay on show, until better caps come with a plan of their own."""
        assert self._reader is not None
        with self._reading:
            found, earlier = self._reader.plans(), self._before.plans
            held = wanted(found, earlier, replace(self.options, from_on_time=0))
            self._before = replace(self._before, plans=wanted([*held], (), self.options))
            self._reader, self._seeds, self._pauses = None, (*held, *self._seeds), False
        top, last = held[-1] if held else None, None
        for last in self._way.eased_plans(self._task(), self._algorithm.prepare, top, self._seeds):
            self._before = replace(self._before, plans=(last.plan,), eased=last.eased)
        if last:
            problem, left_out = self.problem.eased_at(last.eased), len(last.plan.unserved)
            alike = [p for p in held if len(p.unserved) == left_out and not breaks_cap(problem, p)]
            self._seeds = (last.plan, *self._seeds)
            plans = wanted([last.plan, *alike], (), self.options)
            self._before = replace(self._before, plans=plans)

    def _task(self) -> Task:
        problem, done = self.problem.eased_at(self._way.eased), self._before.generations
        task = self.options.task_of(problem, self._tally, done + self._finished)
        return task._replace(share_done=self._share_done)

    def _work(self, make_engine: MakeEngine, stream: int) -> None:
        try:
            front = front_for(self.problem) if self.options.threads > 1 else self._front
            with self._lock:
                self._exchange(front)
            engine = make_engine(front, stream)
            while True:
                with self._lock:
                    self._exchange(front)
                    if self._halfway is None and self._share_done() >= 0.5:
                        self._halfway = self._front.to_beat.copy(), int(self._front.left_out[0])
                    if self._watch:
                        self._watch(self._share_done(), self._front)
                    # Even a run stopped at once gets one generation's first plan.
                    halted = self._halt[0] and (self._started or len(levels(self._front)))
                    is_over = halted or self._started == self.options.generations
                    self._pauses = self._pauses or self._way.is_due(
                        self._front, self._share_done(), self._finished, bool(is_over)
                    )
                    is_over = is_over or self._pauses
                    if self._reader and (is_over or time.monotonic() >= self._next_take):
                        self._reader.take(self._front)
                        self._next_take = time.monotonic() + _TAKE_EVERY
                    if is_over:
                        return
                    self._started += 1
                engine.run_generation()
                with self._lock:
                    self._finished += 1
        except BaseException as error:
            self._error = error
            self.stop()

    def _exchange(self, front: Front) -> None:
        if front is not self._front:
            merge(front, self._front)
            merge(self._front, front)


def wanted(found: list[Plan], earlier: tuple[Plan, ...], options: Options) -> tuple[Plan, ...]:
    """The front of both. Where none is punctual enough, the one that comes nearest."""
    alike = (old for old in earlier if not found or old.unserved == found[-1].unserved)
    front = non_dominated(plan for plan in (*found, *alike) if plan.feasible)
    return tuple(plan for plan in front if options.wants(plan)) or front[-1:]


def carried_over(before: Run, options: Options) -> Run:
    """What a search takes over. Plans of other limits are not its own until they are scored."""
    is_other = before.problem != options.problem(before.instance)
    sources = before.started_from.split(_AND)
    if before.was_searched and (is_other or before.options.label != options.label):
        sources.append(before.options.label)
    elif before.plans and not (before.was_searched or before.baseline):
        sources.append("a plan that was brought")
    started_from = _AND.join(dict.fromkeys(filter(None, sources)))
    before = replace(before, notes=(), started_from=started_from, levelled_off=False)
    if is_other:  # its work was on another problem
        before = replace(before, generations=0, evaluations=0, search_seconds=0.0)
        return replace(before, plans=(), own_plans=(), eased=(), without_usual=())
    if not before.was_searched:  # the cap gave way for that plan, and need not for a search
        before = replace(before, eased=())
    problem = before.problem
    kept = (plan for plan in before.plans if plan.feasible and not breaks_cap(problem, plan))
    return replace(before, plans=tuple(kept))
