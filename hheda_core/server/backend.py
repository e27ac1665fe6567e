"""One server's runs and experiments, and who may do what with them."""

import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

from hheda_core.errors import InputError
from hheda_core.experiments.design import Experiment
from hheda_core.model.baseline import Baseline
from hheda_core.model.instance import Instance
from hheda_core.server.experiment_job import ExperimentJob
from hheda_core.server.queue import ABANDONED_AFTER, JobQueue
from hheda_core.server.replays import Replays
from hheda_core.server.report_job import ReportJob, job_id_of
from hheda_core.server.search_job import SearchJob
from hheda_core.server.uploads import Uploads
from hheda_core.solvers import compiling
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.solvers.whole_day import AnySearch, search_for
from hheda_core.storage.address_books import BookStore
from hheda_core.storage.days import DayStore
from hheda_core.storage.experiments import ExperimentStore
from hheda_core.storage.fleets import FleetStore
from hheda_core.storage.ids import new_id
from hheda_core.storage.kept_plans import KeptPlans
from hheda_core.storage.reports import ReportStore
from hheda_core.storage.runs import RunStore
from hheda_core.storage.set_ups import SetUpStore
from hheda_core.storage.unsaved import Unsaved
from hheda_core.system.settings import Settings, cores

MOST_WAITING = 40


@dataclass(frozen=True)
class OpenRun:
    id: str
    owner: str | None
    run: Run
    job: SearchJob | None = None
    """The search that made it, while that is still in memory."""
    live: bool = False
    elsewhere: bool = False
    """Whether another server on the same data folder is searching it."""


class Backend:
    def __init__(self, settings: Settings, folder: Path) -> None:
        self.settings = settings
        self.runs = RunStore(folder / "runs")
        self.experiments = ExperimentStore(folder / "experiments")
        spare = max(cores() - settings.shared, 1)  # many visitors' pages need a core of their own
        self.threads = 1 if settings.shared else min(spare, 8)
        self.workers = max(spare // 2, 1) if settings.shared else cores()
        patience = ABANDONED_AFTER if settings.shared else None
        self.searches = JobQueue(spare // self.threads, MOST_WAITING, patience)
        self.checks = JobQueue(1, MOST_WAITING, patience)
        self.trials = JobQueue(1, MOST_WAITING, patience and 4 * patience)
        self.downloads = JobQueue(1, 1, None)
        self.unsaved, self.books = Unsaved(), BookStore(folder / "places")
        self.days = DayStore(folder / "days", settings, self.unsaved)
        self.fleets, self.replays = FleetStore(folder / "fleets"), Replays()
        self.set_ups = SetUpStore(folder / "set-ups", self.unsaved)
        self.uploads = Uploads()
        self.reports = ReportStore(folder / "reports", self.runs)
        self._load = lru_cache(maxsize=6)(self._load_version)
        # A search takes the GIL between kernels, and by default waits 5 ms for it each time.
        sys.setswitchinterval(0.0002)
        self.warming = threading.Thread(target=compiling.warm_up, name="hheda-compile", daemon=True)
        self.warming.start()

    def start(
        self,
        owner: str,
        instance: Instance,
        options: Options,
        start_from: Run | None = None,
        baseline: Baseline | None = None,
    ) -> str:
        self._check_room(self._runs_of(owner), "runs", "Runs")
        search = partial(self._search, instance, options, start_from, baseline)
        self._submit(run_id := new_id(), owner, search)
        return run_id

    def keep_searching(self, owner: str, run_id: str, options: Options) -> str:
        """In the same run; with other limits or settings in a new one, so that this one stays."""
        opened = self._own_run(owner, run_id)
        run = opened.run
        if not run.was_searched or not is_same_search(run, options):
            return self.go_on_from(owner, run, options)
        if not opened.live:
            # Read again under the claim: another server may just have saved a better front.
            self._submit(
                run_id, owner, lambda: self._search(run.instance, options, self.open(run_id).run)
            )
        return run_id

    def go_on_from(self, owner: str, run: Run, options: Options) -> str:
        """In a new run."""
        return self.start(owner, run.instance, options, replace(run, name=""))

    def save(self, owner: str, run_id: str, run: Run) -> None:
        """Of a search that has ended. Where the disk refuses it, it is tried again."""
        self.unsaved.attempt(run_id, owner, run, partial(self.runs.save, run_id, run, owner))

    def unsaved_runs(self, owner: str) -> dict[str, Run]:
        waiting = self.unsaved.of(owner).items()
        return {run_id: one.value for run_id, one in waiting if isinstance(one.value, Run)}

    def stop(self, owner: str, run_id: str, patience: float = 0.0) -> None:
        """Waits up to `patience` seconds for its end."""
        if (job := self.searches.get(run_id)) and job.owner == owner:
            self.searches.cancel(job)
            job.done.wait(patience)

    def open(self, run_id: str) -> OpenRun:
        """For anyone who has the id."""
        opened = self._in_memory(run_id)
        if opened is None:
            run = self._load(run_id, repr(self.runs.header(run_id)))
            elsewhere = self.runs.is_being_searched(run_id)
            opened = OpenRun(run_id, self.runs.owner_of(run_id), run, elsewhere=elsewhere)
        own_plans = self.kept(opened).own()
        return replace(opened, run=replace(opened.run, own_plans=own_plans))

    def kept(self, opened: OpenRun) -> KeptPlans:
        return self.runs.kept(opened.id, opened.run.problem)

    def add(self, owner: str, run: Run) -> str:
        if not run.plans:
            raise InputError("This run holds no plan. Run the search again.")
        self._check_room(self._runs_of(owner), "runs", "Runs")
        self.runs.save(run_id := new_id(), run, owner)
        for own in run.own_plans:
            self.runs.kept(run_id, run.problem).add_own(own)
        return run_id

    def rename(self, owner: str, run_id: str, name: str) -> None:
        if self._own_run(owner, run_id).live:
            raise InputError("This run is still searching. Rename it when it has ended.")
        self.runs.rename(run_id, name)
        self.searches.discard(run_id)

    def delete(self, owner: str, run_id: str) -> None:
        if run_id not in self.unsaved_runs(owner):
            _check_owner(owner, self.runs.owner_of(run_id))
        self.searches.discard(run_id)
        self.unsaved.drop(run_id)
        self._discard_report_jobs(run_id)
        self.runs.delete(run_id)
        self.reports.delete(run_id)

    def check_period(self, owner: str, days: int, seconds_each: float) -> None:
        self.check_time(days * seconds_each, f"{days} days of {seconds_each:g} s")
        if self._runs_of(owner) + days > self.settings.max_runs:
            raise InputError(
                f"Each day is saved as a run, and this server allows {self.settings.max_runs:,}. "
                "Delete some on the Runs page, or give fewer days."
            )
        self._check_room(len(self.reports.listing(owner)[0]), "reports", "Report")

    def check_time(self, seconds: float, what: str = "") -> None:
        if seconds > self.settings.max_seconds:
            needed = f", and {what} can take {seconds:,.0f} s" * bool(what)
            raise InputError(
                f"This server allows {self.settings.max_seconds:,} s for a search{needed}. "
                "Ask for less time."
            )

    def start_report(self, job: ReportJob) -> None:
        self._make_way(job.owner)
        self.searches.submit(job)

    def start_check(self, job: ReportJob) -> ReportJob | None:
        """It runs only while nothing else does. Returns it, or the one that came before it."""
        earlier = self.checks.get(job.id)
        if isinstance(earlier, ReportJob) and (earlier.faults or not earlier.done.is_set()):
            return earlier
        if any(queue.active() for queue in (self.searches, self.trials, self.checks)):
            return None
        with suppress(InputError):  # another tab was quicker
            self.checks.submit(job)
            return job
        return None

    def delete_report(self, owner: str, report_id: str) -> None:
        """With its days' runs."""
        _check_owner(owner, (stored := self.reports.stored(report_id)).owner)
        self._discard_report_jobs(report_id)
        for run_id in stored.days.values():
            if self.runs.owner_of(run_id) == owner:
                self.delete(owner, run_id)
        self.reports.delete(report_id)

    def start_experiment(self, owner: str, experiment: Experiment, title: str) -> str:
        if len(experiment.trials) > self.settings.max_trials:
            raise InputError(
                f"That is {len(experiment.trials):,} trials, and this server allows "
                f"{self.settings.max_trials:,}. Use fewer seeds or settings."
            )
        self.check_time(experiment.settings[0].time_limit)
        self._check_room(len(self.experiments.list(owner)[0]), "experiments", "Tune")
        self._check_idle(owner)
        self.experiments.create(experiment_id := new_id(), experiment, owner, title)
        self.resume_experiment(owner, experiment_id)
        return experiment_id

    def resume_experiment(self, owner: str, experiment_id: str) -> None:
        _check_owner(owner, self.experiments.design(experiment_id).owner)
        self._check_idle(owner)
        job = ExperimentJob(
            experiment_id, owner, self.experiments, self.workers, self.settings.scheduler
        )
        self._end_checks()
        self.trials.submit(job)

    def stop_experiment(self, owner: str, experiment_id: str) -> None:
        _check_owner(owner, self.experiments.design(experiment_id).owner)
        self.trials.discard(experiment_id)

    def delete_experiment(self, owner: str, experiment_id: str) -> None:
        self.stop_experiment(owner, experiment_id)
        self.experiments.delete(experiment_id)

    def _search(
        self,
        instance: Instance,
        options: Options,
        before: Run | None,
        baseline: Baseline | None = None,
    ) -> AnySearch:
        self.check_time(options.time_limit)
        return search_for(instance, replace(options, threads=self.threads), before, baseline)

    def _discard_report_jobs(self, report_id: str) -> None:
        for queue in (self.searches, self.checks):
            queue.discard(job_id_of(report_id))

    def _end_checks(self) -> None:
        for job in self.checks.active():
            self.checks.cancel(job)

    def _make_way(self, owner: str) -> None:
        self._end_checks()
        if self.settings.shared:  # one search each, however many tabs
            for other in self.searches.active(owner):
                self.searches.cancel(other)

    def _submit(self, run_id: str, owner: str, make_search: Callable[[], AnySearch]) -> None:
        with ExitStack() as undo:
            undo.callback(release := self.runs.claim(run_id).close)
            save_last = partial(self.save, owner, run_id)
            job = SearchJob(run_id, owner, make_search(), self.runs, save_last, release)
            self._make_way(owner)
            self.searches.submit(job)
            undo.pop_all()

    def _in_memory(self, run_id: str) -> OpenRun | None:
        if isinstance(job := self.searches.get(run_id), SearchJob):
            live = not job.done.is_set()  # read first: a job that is done has its last front
            if live or job.saved == self.runs.header(run_id):
                return OpenRun(run_id, job.owner, job.progress.run, job, live)
        waiting = self.unsaved.get(run_id)
        if waiting and isinstance(waiting.value, Run):
            return OpenRun(run_id, waiting.owner, waiting.value)
        return None

    def _runs_of(self, owner: str) -> int:
        return len({*self.runs.list(owner)[0], *self.unsaved_runs(owner)})

    def _own_run(self, owner: str, run_id: str) -> OpenRun:
        opened = self.open(run_id)
        _check_owner(owner, opened.owner)
        return opened

    def _load_version(self, run_id: str, _version: str) -> Run:
        return self.runs.load(run_id)

    def _check_room(self, stored: int, what: str, page: str) -> None:
        if stored >= self.settings.max_runs:
            raise InputError(
                f"You have {stored:,} saved {what}, the most that this server allows. "
                f"Delete some on the {page} page."
            )

    def _check_idle(self, owner: str) -> None:
        if self.trials.active(owner):
            raise InputError("Another experiment of yours is running. Stop it, or wait for it.")


def is_same_search(run: Run, options: Options) -> bool:
    """But for how long it goes on, and on how many threads."""
    then = run.options
    is_alike = all(
        getattr(then, n) == getattr(options, n) for n in ("label", "seed", "keep_drivers")
    )
    return is_alike and run.problem == options.problem(run.instance)


def _check_owner(visitor: str, owner: str | None) -> None:
    if visitor != owner:
        raise InputError("This belongs to somebody else: you can look, and not change it.")
