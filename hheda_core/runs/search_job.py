"""A search in the background that saves itself as it goes."""

import time
from concurrent.futures import Future, ThreadPoolExecutor

from hheda_core.model.run import Run
from hheda_core.runs.queue import Job
from hheda_core.runs.store import RunStore
from hheda_core.search import Progress, Search

SAVE_EVERY = 2.0


class SearchJob(Job):
    def __init__(self, job_id: str, owner: str, search: Search, store: RunStore) -> None:
        super().__init__(job_id, owner)
        self.progress = search.progress()
        self.save_problem = ""
        self._search: Search | None = search
        self._store = store
        self._lines: dict[str, str] = {}
        self._saving: Future[None] | None = None
        self._next_save = 0.0

    def stop(self) -> None:
        if search := self._search:
            search.stop()

    def work(self) -> None:
        search = self._search
        assert search is not None
        # Saving has its own thread, so that a slow disk does not hold up the live front.
        with ThreadPoolExecutor(1) as saver:

            def report(progress: Progress) -> None:
                self.progress = progress
                idle = self._saving is None or self._saving.done()
                if progress.run.plans and idle and time.monotonic() >= self._next_save:
                    self._next_save = time.monotonic() + SAVE_EVERY
                    self._saving = saver.submit(self._save, progress.run)

            try:
                search.run(report)
            finally:
                self.progress, self._search = search.progress(), None
                if self.progress.run.plans:
                    saver.submit(self._save, self.progress.run).result()
                self._lines.clear()

    def _save(self, run: Run) -> None:
        try:
            self._store.save(self.id, run, self.owner, self._lines)
            self.save_problem = ""
        except OSError as error:
            self.save_problem = (
                f"This run cannot be saved in the data folder ({error.strerror}). It stays open "
                "for now: download what you need under Hand over."
            )
