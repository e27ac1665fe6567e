"""A search in the background that saves itself as it goes."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from hheda_core.server.queue import Job
from hheda_core.solvers import compiling
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress
from hheda_core.solvers.whole_day import AnySearch
from hheda_core.storage.journal import Journal
from hheda_core.storage.runs import RunStore

SAVE_EVERY = 2.0


class SearchJob(Job):
    def __init__(
        self,
        job_id: str,
        owner: str,
        search: AnySearch,
        store: RunStore,
        save_last: Callable[[Run], None],
        release: Callable[[], None],
    ) -> None:
        """`release` gives up the store's claim on this run."""
        super().__init__(job_id, owner)
        self.progress = search.progress()
        self.saved = store.header(job_id)
        """What this job last saw on disk. Where the disk has since changed, the disk is right."""
        self._search: AnySearch | None = search
        self._store, self._save_last, self._release = store, save_last, release
        self._saving: Future[None] | None = None
        self._next_save = 0.0

    def close(self) -> None:
        if search := self._search:  # it never left the queue
            self.progress, self._search = search.progress(), None
        self._release()

    def stop(self) -> None:
        if search := self._search:
            search.stop()

    def work(self) -> None:
        search = self._search
        assert search is not None
        for _ in compiling.shares_while_compiling(search.options.algorithm, search.problem):
            self.progress = search.progress()
            if self.progress.run.stopped:
                break
        journal = Journal(self._store.folder, self.id)
        # Saving has its own thread, so that a slow disk does not hold up the live front.
        with ThreadPoolExecutor(1) as saver:

            def report(progress: Progress) -> None:
                self.progress = progress
                idle = self._saving is None or self._saving.done()
                if progress.run.plans and idle and time.monotonic() >= self._next_save:
                    self._next_save = time.monotonic() + SAVE_EVERY
                    self._saving = saver.submit(self._save_so_far, progress.run, journal)

            try:
                search.run(report)
            finally:
                self.progress, self._search = search.progress(), None
                journal.abandon()  # the last save replaces it, and need not wait for it
                if self.progress.run.plans:
                    saver.submit(self._save_last, self.progress.run).result()
                    self.saved = self._store.header(self.id)

    def _save_so_far(self, run: Run, journal: Journal) -> None:
        with suppress(OSError):  # the next save tries again
            self._store.save(self.id, run, self.owner, journal)
