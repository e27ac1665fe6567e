"""Running trials side by side: in processes here, or on a Dask cluster."""

import signal
import time
import warnings
from collections.abc import Callable, Container, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from itertools import islice, product
from typing import Any, NamedTuple

import loky

from hheda_core.errors import InputError, NoPlanError
from hheda_core.experiments.design import Experiment, Result
from hheda_core.experiments.growth import Growth
from hheda_core.model.instance import Instance
from hheda_core.model.plan import price_of
from hheda_core.solvers import compiling
from hheda_core.solvers.options import Options
from hheda_core.solvers.whole_day import search_for

CLUSTER_BACKLOG = 2000


class _Pool(NamedTuple):
    executor: Executor
    instances: Sequence[Any]
    """Each instance, or what stands for it there."""
    has_workers: Callable[[], bool]


def run_trial(instance: Instance, options: Options) -> Result:
    growth = Growth()
    try:
        run = search_for(instance, options, watch=growth.watch).run()
    except NoPlanError:
        return Result([], 0)
    points = [(plan.on_time, price_of(plan)) for plan in run.plans]
    left_out, eased = len(run.plans[0].unserved), len(run.eased)
    return Result(points, run.generations, left_out, run.evaluations, growth.fronts(), eased)


def run_trials(
    experiment: Experiment,
    workers: int,
    scheduler: str | None = None,
    finished: Container[int] = (),
    should_stop: Callable[[], bool] = lambda: False,
    on_waiting: Callable[[bool], None] = lambda _: None,
) -> Generator[tuple[int, Result]]:
    """Each trial's index and result, as it ends. Stopping drops the trials under way.

    `on_waiting` hears when a cluster has no workers, and when it has some again.
    """
    todo = (
        (index, trial) for index, trial in enumerate(experiment.trials) if index not in finished
    )
    if not scheduler:  # once, not in each worker
        for setting, instance in product(experiment.by_algorithm, experiment.instances):
            compiling.compile_kernels(setting.algorithm, setting.problem(instance), elsewhere=True)
    instances = experiment.instances
    with _cluster(scheduler, instances) if scheduler else _processes(workers, instances) as pool:
        pending: dict[Future[Result], int] = {}
        backlog, waiting, next_look = CLUSTER_BACKLOG if scheduler else 2 * workers, False, 0.0
        while not should_stop():
            for index, trial in islice(todo, backlog - len(pending)):
                instance, options = pool.instances[trial.instance], experiment.options(trial)
                pending[pool.executor.submit(run_trial, instance, options)] = index
            if not pending:
                return
            if time.monotonic() > next_look:
                next_look = time.monotonic() + 2
                if waiting == pool.has_workers():
                    on_waiting(waiting := not waiting)
            for future in wait(pending, timeout=0.1, return_when=FIRST_COMPLETED).done:
                if future.cancelled() or isinstance(future.exception(), BrokenExecutor):
                    raise InputError("The workers were lost. The finished trials are kept.")
                yield pending.pop(future), future.result()


@contextmanager
def _processes(workers: int, instances: Sequence[Instance]) -> Iterator[_Pool]:
    # Unlike multiprocessing, loky does not import `__main__` again, which Streamlit replaces.
    # Workers whose parent was killed end when they have been idle for `timeout`.
    executor = loky.ProcessPoolExecutor(workers, timeout=20, initializer=_ignore_interrupts)
    try:
        yield _Pool(executor, instances, lambda: True)
    finally:
        executor.shutdown(wait=True, kill_workers=True)


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _cluster(address: str, instances: Sequence[Instance]) -> Iterator[_Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs Dask. In the checkout, run: pip install ".[cluster]"'
        ) from None
    try:
        client: Any = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise InputError(
            "The Dask scheduler did not answer. Check that it runs at that address."
        ) from None

    def has_workers() -> bool:
        try:
            return bool(client.nthreads())
        except (OSError, RuntimeError):
            raise InputError("The Dask scheduler was lost. The finished trials are kept.") from None

    warnings.filterwarnings("ignore", "Sending large graph")
    with client:
        # Sent once, and as a task: data that is scattered would be lost with its worker.
        sent = [client.submit(_as_it_is, instance, pure=False) for instance in instances]
        yield _Pool(client.get_executor(pure=False), sent, has_workers)


def _as_it_is(instance: Instance) -> Instance:
    return instance
