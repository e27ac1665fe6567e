"""The many searches of a report, one after another in one place of the queue."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress

from hheda_core.errors import InputError
from hheda_core.server.queue import Job
from hheda_core.solvers import compiling
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress
from hheda_core.solvers.whole_day import AnySearch


def job_id_of(report_id: str) -> str:
    """A day's report has the id of its run, and so has that run's search."""
    return f"report {report_id}"


class ReportJob(Job):
    def __init__(self, report_id: str, owner: str, task: Callable[["ReportJob"], None]) -> None:
        super().__init__(job_id_of(report_id), owner)
        self.doing, self.share = "Reading the days", 0.0
        self._task: Callable[[ReportJob], None] | None = task
        self._search: AnySearch | None = None
        self.is_stopped = False

    def stop(self) -> None:
        self.is_stopped = True
        if search := self._search:
            search.stop()

    def close(self) -> None:
        self._task = self._search = None

    def work(self) -> None:
        assert self._task is not None
        try:
            with suppress(CancelledError):
                self._task(self)
        except InputError:
            if not self.is_stopped:
                raise

    def carry_out(self, search: AnySearch, doing: str, share: float, width: float = 0.0) -> Run:
        """The search takes `width` of the whole, from `share` on. Stopping ends the task."""

        def note(progress: Progress) -> None:
            self.share = share + width * progress.share

        for _ in compiling.shares_while_compiling(search.options.algorithm, search.problem):
            self.doing = "Compiling the search. This happens once"
        self.doing, self.share, self._search = doing, share, search
        if self.is_stopped or (run := search.run(note)).stopped:
            raise CancelledError
        return run
