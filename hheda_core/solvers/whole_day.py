"""A search of what is left to decide, with its plans made whole.

Locked routes are set aside, each door is one stop, and usual drivers are preferred.
"""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from hheda_core.analysis.lateness import eased_for, unavoidable
from hheda_core.analysis.patching import patched
from hheda_core.analysis.replanning import Remainder
from hheda_core.analysis.usual import FIRMNESS, ONCE_PLANNED
from hheda_core.errors import NoPlanError
from hheda_core.kernels.front import Front
from hheda_core.kernels.scoring import Scorer
from hheda_core.kernels.visits import door_of
from hheda_core.model.baseline import Baseline
from hheda_core.model.instance import Instance, check_instance
from hheda_core.model.plan import Plan, price_of, punctuality_of
from hheda_core.model.problem import Eased
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress, Search, carried_over, wanted
from hheda_core.wording import counted, time_text

Watch = Callable[[float, Front], None] | None
OnProgress = Callable[[Progress], object] | None
COMPARING = 0.3
"""Of the time, where drivers are kept: the share for a search that does not keep them."""


class WholeDay:
    """It is used as a `Search` is."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        baseline: Baseline | None,
        start_from: Run | None,
        watch: Watch = None,
    ) -> None:
        check_instance(instance)
        options = options.settled(instance)
        options.check(instance)
        before = carried_over(start_from or Run(instance, options, ()), options)
        self._before = replace(before, instance=instance, options=options, baseline=baseline)
        self._day = replace(self._before, eased=()).problem
        self.options, self.problem = options, self._day
        self._rest = rest = Remainder(self._day, baseline or Baseline(()))
        self._whole: dict[Plan, Plan] = {}
        self._lock, self._stopped = threading.Lock(), False
        self._search: Search | None = None
        self._free: Search | None = None
        if rest.visits and rest.has_vehicles:
            with self._of_the_rest():
                self._search = self._search_of_rest(start_from, watch)
                self.options = replace(options, threads=self._search.options.threads)
                self.problem = self._search.problem
        elif rest.visits:
            self._do_without(
                f"Impossible: no vehicle is free for {counted(rest.orders, 'stop')} outside "
                "the locked routes. Unlock a route, or allow more vehicles."
            )

    def _do_without(self, *faults: str, may_leave_out: bool = False) -> None:
        """Where the rest has no plan, the locked routes are one, if stops may be left out."""
        has_locked = bool(self._rest.locked) and self._day.rules.waits
        if not (has_locked and self.options.allow_unserved):
            error = NoPlanError(*faults)
            error.may_leave_out = may_leave_out or has_locked
            raise error from None
        self._search = None

    @contextmanager
    def _of_the_rest(self) -> Iterator[None]:
        """Its figures leave the locked routes out, which the message has to say."""
        try:
            yield
        except NoPlanError as error:
            if self._search and self._search.progress().run.stopped:
                raise
            fleet, now = self._day.fleet, time_text(self._day.instance, self._day.fleet.now)
            asides = [
                "This counts only the stops and vehicles that are neither locked nor off the road."
            ] * bool(fleet.locked | fleet.off_road)
            time = [f"Only a locked vehicle leaves before {now}."] * bool(fleet.now)
            self._do_without(*time, *error.faults, *asides, may_leave_out=error.may_leave_out)

    def stop(self) -> None:
        self._stopped = True
        for search in filter(None, (self._search, self._free)):
            search.stop()

    def run(self, on_progress: OnProgress = None) -> Run:
        if self._search:
            with self._of_the_rest():
                tell = on_progress and (lambda part: on_progress(self._of_the_day(part)))
                found = self._search.run(tell)
                if self.problem.usual and not found.stopped:
                    self._compare(found, on_progress)
        return self.progress().run

    def progress(self) -> Progress:
        if (search := self._search) is None:
            plans = (self._rest.whole(None),)
            run = replace(self._before, plans=plans, eased=eased_for(self._day, plans))
            return Progress(False, 1.0, run)
        return self._of_the_day(search.progress())

    def _compare(self, found: Run, on_progress: OnProgress) -> None:
        """Search on without regard to drivers, to tell what keeping them costs."""
        options = _part_of(replace(found.options, seconds=self.options.seconds), COMPARING)
        if options.generations:
            options = replace(options, generations=math.ceil(COMPARING * options.generations))
        self._free = Search(found.instance, options, found)
        if self._stopped:
            self._free.stop()
        with suppress(NoPlanError):
            free = self._free.run(on_progress and (lambda _: on_progress(self.progress())))
            plans = [self._rest.whole(plan) for plan in free.plans if not free.stopped]
            points = dict(self._before.without_usual)
            for plan in plans:
                level = punctuality_of(plan)
                points[level] = min(price_of(plan), points.get(level, math.inf))
            self._before = replace(self._before, without_usual=tuple(sorted(points.items())))

    def _search_of_rest(self, start_from: Run | None, watch: Watch) -> Search:
        rest, baseline, options = self._rest, self._before.baseline, self.options
        # The locked routes may be on time everywhere, and the rest then less so.
        late = (100 - options.from_on_time) * self._day.instance.size / rest.orders
        start = (100 - late if late <= 99 else 0) if rest.locked else options.from_on_time
        options = replace(options, vehicles=rest.most_vehicles, from_on_time=start)
        if not options.problem(rest.instance).fleet.has_rates:  # only locked vehicles have any
            options = replace(options, objective="distance")
        can_keep = ALGORITHMS[options.algorithm].knows_fleets and self._day.rules.waits
        firmness = FIRMNESS[options.keep_drivers] * (ONCE_PLANNED if baseline else 1)
        usual = rest.usual(firmness) if can_keep and firmness else None
        options = _part_of(options, 1 - COMPARING) if usual else options
        problem = replace(options.problem(rest.instance), usual=usual)
        eased: Eased = ()
        if start_from and start_from.baseline == baseline:
            caps, leads = dict(self._before.eased), enumerate(map(min, rest.visits), 1)
            eased = tuple((at, caps[stop]) for at, stop in leads if stop in caps)
            scorer = Scorer(problem.eased_at(eased))
            is_timed = problem.delays and start_from.problem == self._day
            seeds = [
                scorer.plan(duties, rest.times_of(plan) if is_timed else None)
                for plan in start_from.plans
                if (duties := rest.part_of(plan.duties))
                and (options.allow_unserved or not plan.unserved)
            ]
        elif earlier := rest.part_of(rest.earlier):
            seed = patched(problem.eased_at(unavoidable(problem)), earlier)
            seeds = [seed] if seed else []
            if problem.rules.gives_way and (seed is None or seed.unserved):
                seeds += filter(None, [patched(problem.without_default_cap, earlier)])
        else:
            seeds = []
        before = replace(self._before, instance=rest.instance, options=options, baseline=None)
        before = replace(before, plans=tuple(seeds), own_plans=(), eased=eased)
        return Search(rest.instance, options, before, watch=watch, usual=usual)

    def _of_the_day(self, progress: Progress) -> Progress:
        part, share = progress.run, progress.share
        with self._lock:
            known = self._whole
            self._whole = {plan: known.get(plan) or self._rest.whole(plan) for plan in part.plans}
            plans = wanted(list(self._whole.values()), (), self.options)
        # The locked routes are in every plan.
        eased = dict(eased_for(self._day, plans[-1:] if self._rest.locked else ()))
        eased |= {stop: cap for number, cap in part.eased for stop in self._rest.visits[number - 1]}
        names = "instance", "baseline", "own_plans", "started_from", "without_usual"
        mine = {name: getattr(self._before, name) for name in names}
        mine["eased"] = tuple(sorted(eased.items()))
        if self.problem.usual and not progress.compiling:
            share *= 1 - COMPARING
        if self._free and not (free := self._free.progress()).compiling:
            share += COMPARING * free.share
            mine |= {"search_seconds": free.run.search_seconds, "stopped": free.run.stopped}
        run = replace(part, options=self.options, plans=plans, **mine)
        return Progress(progress.compiling, share, run)


def _part_of(options: Options, share: float) -> Options:
    is_timed = options.time_limit < math.inf
    return replace(options, seconds=share * options.time_limit) if is_timed else options


AnySearch = Search | WholeDay


def search_for(
    instance: Instance,
    options: Options,
    start_from: Run | None = None,
    baseline: Baseline | None = None,
    watch: Watch = None,
) -> AnySearch:
    """A run that goes on keeps its locked routes."""
    baseline = baseline or (start_from.baseline if start_from else None)
    if baseline or any(instance.usual_vehicle) or door_of(options.problem(instance)):
        return WholeDay(instance, options, baseline, start_from, watch)
    return Search(instance, options, start_from, watch=watch)
