"""Options in, snapshots of the front out. Every search runs through here."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hheda_core import compiling
from hheda_core.errors import NoPlanError
from hheda_core.model import obstacles
from hheda_core.model.front import PlanReader, levels, merge, new_front, offer
from hheda_core.model.instance import Instance
from hheda_core.model.options import Options
from hheda_core.model.plan import Plan, non_dominated, tour_of
from hheda_core.model.rules import new_problem
from hheda_core.model.run import Run
from hheda_core.model.travel import Tables
from hheda_core.paper.search import PaperSearch
from hheda_core.plus.search import Commons, PlusSearch
from hheda_core.plus.tuning import Tuning

REPORT_EVERY = 0.2
FRONT_MEMORY = 400 * 2**20
"""Each thread keeps a copy of the front; together they stay below this."""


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
        tuning: Tuning | None = None,
    ) -> None:
        if faults := obstacles.impossibilities(instance, options):
            raise NoPlanError(*faults)
        most = FRONT_MEMORY // (4 * instance.size**2) if options.algorithm == "hheda-plus" else 1
        self.instance, self.tuning = instance, tuning or Tuning()
        self.options = replace(options, threads=max(1, min(options.threads, most)))
        self._before = start_from or Run(instance, options, ())
        self._halt, self._wake = np.zeros(1, np.bool_), threading.Event()
        self._lock = threading.Lock()
        self._front = new_front(instance.size)
        self._reader: PlanReader | None = None
        self._began: float | None = None
        self._ended: float | None = None
        self._started = self._finished = 0
        self._error: BaseException | None = None

    def stop(self) -> None:
        self._halt[0] = True
        self._wake.set()

    def run(self, on_progress: Callable[[Progress], object] | None = None) -> Run:
        """Search until the time or generations are used up, `stop` is called, or Ctrl-C."""
        leader = threading.Thread(target=self._lead, name="hheda-search", daemon=True)
        leader.start()
        try:
            while not self._wake.wait(REPORT_EVERY if self._front.to_beat[0] < np.inf else 0.05):
                if on_progress:
                    on_progress(self.progress())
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
            raise NoPlanError(obstacles.not_found(self.instance, self.options))
        return run

    def progress(self) -> Progress:
        options, before = self.options, self._before
        if self._began is None:
            share = compiling.share_compiled(options.algorithm)
            return Progress(True, share, replace(before, options=options))
        plans: tuple[Plan, ...] = before.plans
        with self._lock:
            if self._reader:
                plans = non_dominated(p for p in self._reader.read(self._front) if p.feasible)
        seconds = (self._ended or time.monotonic()) - self._began
        share = max(seconds / options.time_limit, self._finished / (options.generations or np.inf))
        totals = before.generations + self._finished, before.search_seconds + seconds
        return Progress(
            False, min(share, 1.0), Run(self.instance, options, plans, *totals, before.name)
        )

    def _lead(self) -> None:
        timer = threading.Timer(min(self.options.time_limit, threading.TIMEOUT_MAX), self.stop)
        timer.daemon = True
        try:
            compiling.compile_kernels(self.options.algorithm)
            self._began = time.monotonic()
            timer.start()
            make_engine = self._prepare()
            others = [
                threading.Thread(target=self._work, args=(make_engine, stream), daemon=True)
                for stream in range(1, self.options.threads)
            ]
            for thread in others:
                thread.start()
            self._work(make_engine, 0)
            for thread in others:
                thread.join()
        except BaseException as error:
            self._error = error
        finally:
            timer.cancel()
            self._ended = time.monotonic()
            self.stop()

    def _prepare(self) -> Callable[[int], PaperSearch | PlusSearch]:
        """Set up what the threads share, and return how each makes its own engine."""
        problem, done = new_problem(self.instance, self.options), self._before.generations
        with self._lock:
            for plan in self._before.plans:
                offer(problem, self._front, tour_of(plan))
            self._reader = PlanReader(problem)
        # A run that goes on must not draw the numbers that it drew before.
        options = replace(self.options, seed=(self.options.seed + done * 1_000_003) % 2**63)
        metric = not isinstance(self.instance.travel, Tables)
        plus = options.algorithm == "hheda-plus"
        commons = Commons(problem, metric, self.tuning) if plus else None

        def make_engine(stream: int) -> PaperSearch | PlusSearch:
            front = new_front(self.instance.size)
            with self._lock:
                merge(self._front, front)
            if commons is None:
                return PaperSearch(problem, options, front, self._halt)
            return PlusSearch(commons, options, front, self._halt, stream, done)

        return make_engine

    def _work(self, make_engine: Callable[[int], PaperSearch | PlusSearch], stream: int) -> None:
        try:
            engine = make_engine(stream)
            while True:
                with self._lock:
                    merge(engine.front, self._front)
                    merge(self._front, engine.front)
                    # Even a run stopped at once gets one generation's first plan.
                    halted = self._halt[0] and (self._started or len(levels(self._front)))
                    if halted or self._started == self.options.generations:
                        return
                    self._started += 1
                engine.run_generation()
                with self._lock:
                    self._finished += 1
        except BaseException as error:
            self._error = error
            self.stop()
