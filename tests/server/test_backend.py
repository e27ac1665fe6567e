import errno
import os
import shutil
import threading
from dataclasses import replace

import pytest

from hheda_core import InputError, Options, solve
from hheda_core.experiments import design
from hheda_core.server.backend import Backend
from hheda_core.server.queue import Job, JobQueue
from hheda_core.solvers.plus.plain.search import PlainSearch
from hheda_core.storage import unsaved
from hheda_core.system.settings import Settings, read_settings
from tests.support import DATA, random_instance, wait_until

DAY = random_instance(2, 12)
QUICK = Options(seconds=0.1)
SHARED = Settings(HHEDA_SHARED=1, HHEDA_MAX_SECONDS=5, HHEDA_MAX_TRIALS=12, HHEDA_MAX_RUNS=2)


@pytest.fixture
def backend(tmp_path):
    made = Backend(SHARED, tmp_path)
    made.warming.join()
    return made


def finished(backend, run_id):
    assert backend.searches.get(run_id).done.wait(60)
    return backend.open(run_id)


class Waiter(Job):
    def __init__(self, name):
        super().__init__(name, name)
        self.started, self.released = threading.Event(), threading.Event()

    def work(self):
        self.started.set()
        self.released.wait(60)

    def stop(self):
        self.released.set()


def test_the_queue_is_bounded_and_keeps_order():
    queue, (first, second, third) = JobQueue(1, 2, None), map(Waiter, "abc")
    for job in (first, second, third):
        queue.submit(job)
    assert [queue.position(job) for job in (first, second, third)] == [0, 1, 2]
    with pytest.raises(InputError, match="full"):
        queue.submit(Waiter("d"))
    queue.cancel(second)
    queue.cancel(first)
    assert third.started.wait(60) and not second.started.is_set()
    queue.cancel(third)


def test_abandoned_jobs_are_dropped():
    queue, (running, waiting, watched) = JobQueue(1, 9, 100), map(Waiter, "abc")
    for job in (running, waiting, watched):
        queue.submit(job)
    running.watched_at = waiting.watched_at = running.watched_at - 101
    queue.get("c")
    assert watched.started.wait(60) and waiting.done.is_set() and not waiting.started.is_set()
    queue.cancel(watched)


def test_a_waiting_runs_time_has_not_started(backend):
    backend.searches.slots = 1
    backend.searches.submit(blocker := Waiter("blocker"))
    run_id = backend.start("ann", DAY, QUICK)
    assert not backend.searches.get(run_id).done.wait(0.3)
    assert backend.open(run_id).run.search_seconds == 0
    blocker.stop()
    assert finished(backend, run_id).run.search_seconds >= 0.1


def test_a_run_saves_itself_and_its_instance_is_written_once(backend, tmp_path):
    run_id = backend.start("ann", DAY, QUICK)
    first = finished(backend, run_id).run
    written = (tmp_path / "runs" / f"{run_id}.instance.json").stat().st_ino
    backend.rename("ann", run_id, "Tuesday")
    backend.keep_searching("ann", run_id, QUICK)
    second = finished(backend, run_id).run
    reopened = Backend(SHARED, tmp_path).open(run_id).run
    assert (reopened.plans, reopened.name) == (second.plans, "Tuesday")
    assert reopened.generations > first.generations
    assert (tmp_path / "runs" / f"{run_id}.instance.json").stat().st_ino == written


def test_visitors_are_kept_apart(backend):
    run_id = backend.add("ann", solve(DAY, QUICK))
    assert list(backend.runs.list("ann")[0]) == [run_id] and backend.runs.list("bob") == ({}, [])
    assert backend.open(run_id).owner == "ann"
    for action, more in (
        (backend.delete, ()),
        (backend.rename, ("mine",)),
        (backend.keep_searching, (QUICK,)),
    ):
        with pytest.raises(InputError, match="somebody else"):
            action("bob", run_id, *more)
    for link in ("../runs/" + run_id, run_id[:-1], "0" * 32):
        with pytest.raises(InputError):
            backend.open(link)


def test_the_operators_caps(backend):
    with pytest.raises(InputError, match="allows 5 s"):
        backend.start("ann", DAY, Options(seconds=6))
    with pytest.raises(InputError, match="allows 12"):
        backend.start_experiment("ann", design.Experiment((DAY,), design.l16(QUICK), 1), "")
    for _ in range(2):
        backend.add("ann", solve(DAY, QUICK))
    with pytest.raises(InputError, match="2 saved runs"):
        backend.start("ann", DAY, QUICK)


@pytest.mark.parametrize(
    ("address", "shared"),
    [("127.0.0.1", False), ("::1", False), ("localhost", False), ("0.0.0.0", True), (None, True)],
)
def test_off_loopback_is_shared(address, shared):
    assert read_settings(address).shared == shared


def test_damaged_and_newer_files_are_named_left_alone_and_hide_nothing(backend, tmp_path):
    backend.settings = SHARED.model_copy(update={"max_runs": 9})
    good, cut, newer, noise = (backend.add("", solve(DAY, QUICK)) for _ in range(4))
    spoilt = {}
    for run_id, spoil in (
        (cut, lambda d: d[:-20]),
        (newer, lambda d: d.replace(b'version":3', b'version":12')),
        (noise, lambda d: bytes(range(256))),
    ):
        path = tmp_path / "runs" / f"{run_id}.json"
        path.write_bytes(spoilt.setdefault(path, spoil(path.read_bytes())))
    runs, damaged = backend.runs.list("")
    assert list(runs) == [good] and {file.id for file in damaged} == {cut, newer, noise}
    with pytest.raises(InputError, match="newer version"):
        backend.open(newer)
    assert all(path.read_bytes() == data for path, data in spoilt.items())


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_folder_costs_no_front(backend, tmp_path, monkeypatch, code):
    def fail(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(unsaved, "RETRY_EVERY", 0.02)
    with monkeypatch.context() as full:
        full.setattr(os, "fsync", fail)
        opened = finished(backend, backend.start("ann", DAY, QUICK))
        assert opened.run.plans and backend.unsaved.get(opened.id).cause == os.strerror(code)
        assert {path.suffix for path in (tmp_path / "runs").iterdir()} <= {".lock", ".part"}
        backend.searches.discard(opened.id)
        assert backend.open(opened.id).run.plans == opened.run.plans
        assert (list(backend.unsaved_runs("ann")), backend.unsaved_runs("bob")) == ([opened.id], {})
    wait_until(lambda: not backend.unsaved.of("ann"))
    assert Backend(SHARED, tmp_path).open(opened.id).run.plans == opened.run.plans


def test_a_search_that_raises_keeps_its_front_and_frees_its_place(backend, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(PlainSearch, "_share", lambda *_: 1 / 0)
        opened = finished(backend, backend.start("ann", DAY, Options(seconds=5)))
    assert "ZeroDivisionError" in opened.job.faults[0] and backend.runs.load(opened.id).plans
    assert finished(backend, backend.start("ann", DAY, QUICK)).job.faults == ()


@pytest.mark.slow
def test_an_experiment_resumes_after_a_restart_without_repeating_a_trial(backend, tmp_path):
    experiment = design.Experiment(
        (DAY,), design.grid(replace(QUICK, seconds=0.3), [4, 5], [0.8], [3]), 4
    )
    name = backend.start_experiment("ann", experiment, "grid")
    while not backend.experiments.results(name):
        assert not backend.trials.get(name).done.wait(0.02)
    backend.stop_experiment("ann", name)
    before, restarted = backend.experiments.results(name), Backend(SHARED, tmp_path)
    assert 0 < len(before) < 8
    restarted.resume_experiment("ann", name)
    assert restarted.trials.get(name).done.wait(120)
    after = restarted.experiments.results(name)
    assert len(after) == 8 and before.items() <= after.items()


def test_a_data_folder_of_format_1_opens(tmp_path):
    backend = Backend(SHARED, shutil.copytree(DATA / "format-1" / "data", tmp_path / "data"))
    ((run_id,), _), ((name,), _) = backend.runs.list(""), backend.experiments.list("")
    assert [plan.distance for plan in backend.open(run_id).run.plans] == [122, 163]
    assert backend.experiments.load(name).labels == ["HHEDA", "HHEDA+"]
    assert backend.experiments.results(name)[1].points == [(1, 122), (2, 163)]
