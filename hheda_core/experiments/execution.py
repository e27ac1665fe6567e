"""Running trials side by side: in processes here, or on a Dask cluster."""

import signal
from collections.abc import Callable, Container, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from itertools import islice

import loky

from hheda_core import compiling
from hheda_core.errors import InputError, NoPlanError
from hheda_core.experiments.design import Experiment, Result
from hheda_core.model.instance import Instance
from hheda_core.model.options import Options
from hheda_core.search import Search

CLUSTER_BACKLOG = 2000


def run_trial(instance: Instance, options: Options) -> Result:
    try:
        run = Search(instance, options).run()
    except NoPlanError:
        return Result([], 0)
    return Result([(plan.on_time, plan.distance) for plan in run.plans], run.generations)


def run_trials(
    experiment: Experiment,
    workers: int,
    scheduler: str | None = None,
    finished: Container[int] = (),
    should_stop: Callable[[], bool] = lambda: False,
) -> Generator[tuple[int, Result]]:
    """Each trial's index and result, as it ends. Stopping drops the trials under way."""
    todo = (
        (index, trial) for index, trial in enumerate(experiment.trials) if index not in finished
    )
    if not scheduler:
        for algorithm in {setting.algorithm for setting in experiment.settings}:
            compiling.compile_kernels(algorithm, elsewhere=True)  # once, not in each worker
    with _cluster(scheduler) if scheduler else _processes(workers) as executor:
        pending: dict[Future[Result], int] = {}
        backlog = CLUSTER_BACKLOG if scheduler else 2 * workers
        while not should_stop():
            for index, trial in islice(todo, backlog - len(pending)):
                instance = experiment.instances[trial.instance]
                pending[executor.submit(run_trial, instance, experiment.options(trial))] = index
            if not pending:
                return
            for future in wait(pending, timeout=0.1, return_when=FIRST_COMPLETED).done:
                if future.cancelled() or isinstance(future.exception(), BrokenExecutor):
                    raise InputError("The workers were lost. The finished trials are kept.")
                yield pending.pop(future), future.result()


@contextmanager
def _processes(workers: int) -> Iterator[Executor]:
    # Unlike multiprocessing, loky does not import `__main__` again, which Streamlit replaces.
    # Workers whose parent was killed end when they have been idle for `timeout`.
    executor = loky.ProcessPoolExecutor(workers, timeout=20, initializer=_ignore_interrupts)
    try:
        yield executor
    finally:
        executor.shutdown(wait=True, kill_workers=True)


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs Dask. In the checkout, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise InputError(
            "The Dask scheduler did not answer. Check that it runs at that address."
        ) from None
    with client:
        yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]
