"""A bounded line of jobs, of which a few run at a time."""

import logging
import threading
import time
from abc import ABC, abstractmethod

from hheda_core.errors import InputError, NoPlanError

ABANDONED_AFTER = 150.0
"""Seconds unwatched. A browser wakes a background tab only once a minute."""
FINISHED_KEPT = 8


class Job(ABC):
    def __init__(self, job_id: str, owner: str) -> None:
        self.id, self.owner = job_id, owner
        self.faults: tuple[str, ...] = ()
        self.may_leave_out = False
        """Whether the faults would go if a plan could leave stops out."""
        self.done = threading.Event()
        self.watched_at = time.monotonic()

    @abstractmethod
    def work(self) -> None: ...

    @abstractmethod
    def stop(self) -> None:
        """Make `work` return soon. Called from another thread."""

    def close(self) -> None:  # noqa: B027
        """Called once, just before `done` is set, whether or not it has worked."""


class JobQueue:
    def __init__(self, slots: int, most_waiting: int, patience: float | None) -> None:
        """With `patience`, a job that nobody has asked for in that many seconds is stopped."""
        self.slots, self.most_waiting, self.patience = slots, most_waiting, patience
        self._lock = threading.RLock()
        self._jobs: dict[str, Job] = {}
        self._waiting: list[Job] = []
        self._running: list[Job] = []

    def submit(self, job: Job) -> None:
        with self._lock:
            if len(self._waiting) >= self.most_waiting:
                raise InputError("The server is full, and so is its queue. Try again in a minute.")
            earlier = self._jobs.get(job.id)
            if earlier and not earlier.done.is_set():
                raise InputError("This is already running.")
            self._jobs.pop(job.id, None)
            self._jobs[job.id] = job
            self._waiting.append(job)
            self._advance()

    def get(self, job_id: str) -> Job | None:
        """Asking for a job counts as watching it."""
        with self._lock:
            if job := self._jobs.get(job_id):
                job.watched_at = time.monotonic()
            self._advance()
            return job

    def active(self, owner: str | None = None) -> list[Job]:
        """Of one owner, or of all."""
        with self._lock:
            return [job for job in self._running + self._waiting if owner in (None, job.owner)]

    def position(self, job: Job) -> int:
        """1 for the next to start, and 0 for a job that is not waiting."""
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else 0

    def cancel(self, job: Job) -> None:
        with self._lock:
            job.stop()
            if job in self._waiting:
                self._waiting.remove(job)
                job.close()
                job.done.set()

    def discard(self, job_id: str) -> None:
        """Stop a job, wait for its last write, and forget it."""
        if job := self.get(job_id):
            self.cancel(job)
            job.done.wait(30)
            with self._lock:
                self._jobs.pop(job_id, None)

    def _advance(self) -> None:
        now = time.monotonic()
        for job in self._running + self._waiting:
            if self.patience and now - job.watched_at > self.patience:
                self.cancel(job)
        while self._waiting and len(self._running) < self.slots:
            self._running.append(job := self._waiting.pop(0))
            threading.Thread(target=self._work, args=(job,), name="hheda-job", daemon=True).start()
        # A job that has just ended stays until its page has had time to read its last word.
        finished = [job for job in self._jobs.values() if job.done.is_set()]
        for job in finished[:-FINISHED_KEPT]:
            if now - job.watched_at > 5:
                del self._jobs[job.id]

    def _work(self, job: Job) -> None:
        try:
            job.work()
        except InputError as error:
            job.faults = error.faults
            job.may_leave_out = isinstance(error, NoPlanError) and error.may_leave_out
        except Exception as error:
            logging.getLogger(__name__).exception("A job failed")
            job.faults = (
                f"The search failed with an error of the program ({type(error).__name__}). "
                "What it had found is kept. The server's log has the details.",
            )
        finally:
            with self._lock:
                self._running.remove(job)
                job.close()
                job.done.set()
                self._advance()
