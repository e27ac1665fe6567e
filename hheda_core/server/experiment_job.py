"""An experiment in the background."""

from functools import partial

from hheda_core.errors import InputError
from hheda_core.experiments.execution import run_trials
from hheda_core.server.queue import Job
from hheda_core.storage.experiments import ExperimentStore


class ExperimentJob(Job):
    """Runs the trials that a stored experiment still lacks."""

    def __init__(
        self, job_id: str, owner: str, store: ExperimentStore, workers: int, scheduler: str
    ) -> None:
        super().__init__(job_id, owner)
        self._store, self._workers, self._scheduler = store, workers, scheduler
        self._stopped = False
        self.lacks_workers = False

    def stop(self) -> None:
        self._stopped = True

    def work(self) -> None:
        experiment, finished = self._store.load(self.id), self._store.results(self.id)
        trials = run_trials(
            experiment,
            self._workers,
            self._scheduler,
            finished,
            lambda: self._stopped,
            partial(setattr, self, "lacks_workers"),
        )
        try:
            for trial, result in trials:
                self._store.add_result(self.id, trial, result)
        except OSError as error:
            raise InputError(
                f"A trial could not be saved ({error.strerror}). Make room, then resume."
            ) from None
        finally:
            trials.close()
