"""One server's runs and experiments, and who may do what with them."""

import sys
import threading
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from hheda_core import compiling
from hheda_core.errors import InputError
from hheda_core.experiments.design import Experiment
from hheda_core.model.instance import Instance
from hheda_core.model.options import Options
from hheda_core.model.run import Run
from hheda_core.runs.experiment_store import ExperimentJob, ExperimentStore
from hheda_core.runs.ids import new_id
from hheda_core.runs.queue import ABANDONED_AFTER, JobQueue
from hheda_core.runs.search_job import SearchJob
from hheda_core.runs.store import RunStore
from hheda_core.search import Search
from hheda_core.settings import Settings, cores

MOST_WAITING = 40


@dataclass(frozen=True)
class OpenRun:
    id: str
    owner: str | None
    run: Run
    job: SearchJob | None = None
    """The search that made it, while that is still in memory."""
    live: bool = False


class Desk:
    def __init__(self, settings: Settings, folder: Path) -> None:
        self.settings = settings
        self.runs, self.experiments = (
            RunStore(folder / "runs"),
            ExperimentStore(folder / "experiments"),
        )
        spare = max(cores() - 1, 1)  # one core stays free for the pages
        self.threads = 1 if settings.shared else min(spare, 8)
        self.workers = max(spare // 2, 1) if settings.shared else cores()
        patience = ABANDONED_AFTER if settings.shared else None
        self.searches = JobQueue(spare // self.threads, MOST_WAITING, patience)
        self.trials = JobQueue(1, MOST_WAITING, patience and 4 * patience)
        self._load = lru_cache(maxsize=6)(self._load_version)
        # A search takes the GIL between kernels, and by default waits 5 ms for it each time.
        sys.setswitchinterval(0.0002)
        # Compile while the first visitor is still looking around.
        self.warming = threading.Thread(target=_compile_all, name="hheda-compile", daemon=True)
        self.warming.start()

    def start(self, owner: str, instance: Instance, options: Options) -> str:
        self._check_room(len(self.runs.list(owner)[0]), "runs", "Runs")
        return self._submit(new_id(), owner, instance, options, None)

    def keep_searching(self, owner: str, run_id: str, seconds: float) -> None:
        run = self._own_run(owner, run_id).run
        self._submit(
            run_id,
            owner,
            run.instance,
            replace(run.options, seconds=seconds, generations=None),
            run,
        )

    def stop(self, owner: str, run_id: str) -> None:
        if (job := self.searches.get(run_id)) and job.owner == owner:
            self.searches.cancel(job)

    def open(self, run_id: str) -> OpenRun:
        """For anyone who has the id."""
        if isinstance(job := self.searches.get(run_id), SearchJob):
            live = not job.done.is_set()  # read first: a job that is done has its last front
            return OpenRun(run_id, job.owner, job.progress.run, job, live)
        version = repr(self.runs.header(run_id))
        return OpenRun(run_id, self.runs.owner_of(run_id), self._load(run_id, version))

    def add(self, owner: str, run: Run) -> str:
        self._check_room(len(self.runs.list(owner)[0]), "runs", "Runs")
        self.runs.save(run_id := new_id(), run, owner)
        return run_id

    def rename(self, owner: str, run_id: str, name: str) -> None:
        if self._own_run(owner, run_id).live:
            raise InputError("This run is still searching. Rename it when it has ended.")
        self.runs.rename(run_id, name)
        self.searches.discard(run_id)

    def delete(self, owner: str, run_id: str) -> None:
        _check_owner(owner, self.runs.owner_of(run_id))
        self.searches.discard(run_id)
        self.runs.delete(run_id)

    def start_experiment(self, owner: str, experiment: Experiment, title: str) -> str:
        if len(experiment.trials) > self.settings.max_trials:
            raise InputError(
                f"That is {len(experiment.trials):,} trials, and this server allows "
                f"{self.settings.max_trials:,}. Use fewer seeds or settings."
            )
        self._check_time(experiment.settings[0])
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
        self.trials.submit(job)

    def stop_experiment(self, owner: str, experiment_id: str) -> None:
        _check_owner(owner, self.experiments.design(experiment_id).owner)
        self.trials.discard(experiment_id)

    def delete_experiment(self, owner: str, experiment_id: str) -> None:
        self.stop_experiment(owner, experiment_id)
        self.experiments.delete(experiment_id)

    def _submit(
        self, run_id: str, owner: str, instance: Instance, options: Options, before: Run | None
    ) -> str:
        self._check_time(options)
        search = Search(instance, replace(options, threads=self.threads), before)
        if self.settings.shared:  # one search each, however many tabs
            for job in self.searches.active(owner):
                self.searches.cancel(job)
        self.searches.submit(SearchJob(run_id, owner, search, self.runs))
        return run_id

    def _own_run(self, owner: str, run_id: str) -> OpenRun:
        opened = self.open(run_id)
        _check_owner(owner, opened.owner)
        return opened

    def _load_version(self, run_id: str, _version: str) -> Run:
        return self.runs.load(run_id)

    def _check_time(self, options: Options) -> None:
        if options.time_limit > self.settings.max_seconds:
            raise InputError(
                f"This server allows {self.settings.max_seconds:,} s for a search. Ask for less."
            )

    def _check_room(self, stored: int, what: str, page: str) -> None:
        if stored >= self.settings.max_runs:
            raise InputError(
                f"You have {stored:,} saved {what}, the most that this server allows. "
                f"Delete some on the {page} page."
            )

    def _check_idle(self, owner: str) -> None:
        if self.trials.active(owner):
            raise InputError("Another experiment of yours is running. Stop it, or wait for it.")


def _check_owner(visitor: str, owner: str | None) -> None:
    if visitor != owner:
        raise InputError("This belongs to somebody else: you can look, and not change it.")


def _compile_all() -> None:
    for algorithm in ("hheda-plus", "hheda"):
        compiling.compile_kernels(algorithm, elsewhere=True)
