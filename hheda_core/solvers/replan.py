"""A search around locked routes: that of the rest, with its plans made whole."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from hheda_core.analysis.lateness import eased_for, unavoidable
from hheda_core.analysis.patching import patched
from hheda_core.analysis.replanning import Remainder
from hheda_core.errors import NoPlanError
from hheda_core.kernels.scoring import Scorer
from hheda_core.model.baseline import Baseline
from hheda_core.model.instance import Instance, check_instance
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Eased
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress, Search, carried_over, wanted
from hheda_core.wording import counted


class Replan:
    """It is used as a `Search` is."""

    def __init__(
        self, instance: Instance, options: Options, baseline: Baseline, start_from: Run | None
    ) -> None:
        check_instance(instance)
        options = options.settled(instance)
        options.check(instance)
        self.options, self.problem = options, options.problem(instance)
        self._rest = rest = Remainder(self.problem, baseline)
        before = carried_over(start_from or Run(instance, options, ()), options)
        self._before = replace(before, instance=instance, options=options, baseline=baseline)
        self._whole: dict[Plan, Plan] = {}
        self._lock, self._search = threading.Lock(), None
        if rest.stops and rest.has_vehicles:
            with self._of_the_rest():
                self._search = self._search_of_rest(start_from)
                self.options = replace(options, threads=self._search.options.threads)
        elif rest.stops:
            self._do_without(
                f"Impossible: no vehicle is free for {counted(len(rest.stops), 'stop')} outside "
                "the locked routes. Unlock a route, or allow more vehicles."
            )

    def _do_without(self, *faults: str, may_leave_out: bool = False) -> None:
        """Where the rest has no plan, the locked routes are one, if stops may be left out."""
        has_locked = bool(self._rest.locked) and self.problem.rules.waits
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
            aside = (
                "This counts only the stops and vehicles that are neither locked nor off the road."
            )
            self._do_without(*error.faults, aside, may_leave_out=error.may_leave_out)

    def stop(self) -> None:
        if search := self._search:
            search.stop()

    def run(self, on_progress: Callable[[Progress], object] | None = None) -> Run:
        if self._search:
            with self._of_the_rest():
                self._search.run(on_progress and (lambda part: on_progress(self._of_the_day(part))))
        return self.progress().run

    def progress(self) -> Progress:
        if (search := self._search) is None:
            plans = (self._rest.whole(None),)
            run = replace(self._before, plans=plans, eased=eased_for(self.problem, plans))
            return Progress(False, 1.0, run)
        return self._of_the_day(search.progress())

    def _search_of_rest(self, start_from: Run | None) -> Search:
        rest = self._rest
        # The locked routes may be on time everywhere, and the rest then less so.
        late = (100 - self.options.from_on_time) * self.problem.instance.size / len(rest.stops)
        start = 100 - late if late <= 99 else 0
        options = replace(self.options, vehicles=rest.most_vehicles, from_on_time=start)
        if not options.problem(rest.instance).fleet.has_rates:  # only locked vehicles have any
            options = replace(options, objective="distance")
        problem = options.problem(rest.instance)
        eased: Eased = ()
        if start_from and start_from.baseline == self._before.baseline:
            caps = dict(self._before.eased)
            eased = tuple((at, caps[stop]) for at, stop in enumerate(rest.stops, 1) if stop in caps)
            scorer = Scorer(problem.eased_at(eased))
            is_timed = problem.delays and start_from.problem == self.problem
            seeds = [
                scorer.plan(duties, rest.times_of(plan) if is_timed else None)
                for plan in start_from.plans
                if (duties := rest.part_of(plan.duties))
                and (options.allow_unserved or not plan.unserved)
            ]
        else:
            earlier = rest.part_of(rest.earlier)
            seed = patched(problem.eased_at(unavoidable(problem)), earlier)
            seeds = [seed] if seed else []
            if problem.rules.gives_way and (seed is None or seed.unserved):
                seeds += filter(None, [patched(problem.without_default_cap, earlier)])
        before = replace(self._before, instance=rest.instance, options=options, baseline=None)
        before = replace(before, plans=tuple(seeds), own_plans=(), eased=eased)
        return Search(rest.instance, options, before)

    def _of_the_day(self, progress: Progress) -> Progress:
        part = progress.run
        with self._lock:
            known = self._whole
            self._whole = {plan: known.get(plan) or self._rest.whole(plan) for plan in part.plans}
            plans = wanted(list(self._whole.values()), (), self.options)
        eased = dict(eased_for(self.problem, plans[-1:]))  # the locked routes are in every plan
        eased |= {self._rest.stops[number - 1]: cap for number, cap in part.eased}
        names = "instance", "baseline", "own_plans", "started_from"
        mine = {name: getattr(self._before, name) for name in names}
        mine["eased"] = tuple(sorted(eased.items()))
        run = replace(part, options=self.options, plans=plans, **mine)
        return replace(progress, run=run)


AnySearch = Search | Replan


def search_for(
    instance: Instance,
    options: Options,
    start_from: Run | None = None,
    baseline: Baseline | None = None,
) -> AnySearch:
    """A run that goes on keeps its locked routes."""
    baseline = baseline or (start_from.baseline if start_from else None)
    if baseline is None:
        return Search(instance, options, start_from)
    return Replan(instance, options, baseline, start_from)
