"""What is written while a search runs, and what two servers do to one data folder."""

import shutil
from concurrent.futures import CancelledError
from dataclasses import replace
from pathlib import Path

import pytest

from hheda_core import InputError, Options, evaluate, solve
from hheda_core.inputs.samples import sample_named
from hheda_core.server.backend import Backend
from hheda_core.storage.ids import new_id
from hheda_core.storage.journal import Journal
from hheda_core.storage.runs import RunStore
from hheda_core.system.folders import write_atomically
from hheda_core.system.settings import read_settings
from tests.support import DATA, random_instance, random_routes

OWN = read_settings("127.0.0.1")


def test_a_save_appends_the_new_plans_and_a_torn_one_costs_only_itself(tmp_path):
    store, run_id = RunStore(tmp_path), new_id()
    run = solve(sample_named("mixed-100").instance(), Options(generations=5))
    journal, earlier = Journal(tmp_path, run_id), replace(run, plans=run.plans[:-1])
    store.save(run_id, earlier, "", journal)
    (path,) = tmp_path.glob("*.journal")
    first = path.read_bytes()
    store.save(run_id, earlier, "", journal)
    assert path.read_bytes() == first
    path.write_bytes(first + b"half of a save")
    assert store.load(run_id).plans == earlier.plans and store.load(run_id).stopped
    store.save(run_id, run, "", journal)
    assert path.read_bytes().startswith(first) and path.stat().st_size < len(first) + 500
    assert store.load(run_id).plans == run.plans
    journal.abandon()
    with pytest.raises(CancelledError):
        store.save(run_id, evaluate(run.instance, random_routes(0, 100)), "", journal)
    assert store.load(run_id).plans == run.plans
    store.save(run_id, run, "")
    assert not path.exists() and vars(store.load(run_id)) == vars(run)


def test_a_journal_of_mostly_beaten_plans_begins_anew(tmp_path):
    store, run_id, day = RunStore(tmp_path), new_id(), random_instance(2, 12)
    journal, sizes = Journal(tmp_path, run_id), []
    for seed in range(250):
        store.save(run_id, run := evaluate(day, random_routes(seed, 12)), "", journal)
        sizes += [path.stat().st_size for path in tmp_path.glob("*.journal")]
    assert len(sizes) == 250 and sizes[-1] < max(sizes) / 2
    assert store.load(run_id).plans == run.plans


@pytest.mark.parametrize(("refusals", "content"), [(3, b"new"), (99, b"old")])
def test_a_replace_is_tried_again_while_a_reader_holds_the_file(
    tmp_path, monkeypatch, refusals, content
):
    (path := tmp_path / "run.json").write_bytes(b"old")
    real, tries = Path.replace, iter(range(100))

    def as_on_windows(source, target):
        if next(tries) < refusals:
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    if content == b"old":
        with pytest.raises(PermissionError):
            write_atomically(path, b"new")
    else:
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [content]


@pytest.mark.slow
def test_a_stale_server_goes_on_from_the_better_front(tmp_path):
    one, other = Backend(OWN, tmp_path), Backend(OWN, tmp_path)
    options = Options(algorithm="hheda", generations=1, seconds=600)

    def ended(backend):
        assert backend.searches.get(run_id).done.wait(120)
        return backend.open(run_id).run

    run_id = one.start("", sample_named("mixed-100").instance(), options)
    stale = ended(one)
    other.keep_searching("", run_id, replace(options, generations=None))
    for action, more in ((one.keep_searching, [options]), (one.rename, ["x"]), (one.delete, [])):
        with pytest.raises(InputError, match="Another server"):
            action("", run_id, *more)
    assert one.open(run_id).elsewhere and one.open(run_id).run.generations > stale.generations
    other.stop("", run_id)
    better = ended(other)
    one.keep_searching("", run_id, options)
    last = ended(one)
    assert last.generations == better.generations + 1 > stale.generations + 1
    for plan in better.plans:
        assert any(p.on_time >= plan.on_time and p.distance <= plan.distance for p in last.plans)


def test_a_data_folder_of_format_2_opens(tmp_path):
    backend = Backend(OWN, shutil.copytree(DATA / "format-2" / "data", tmp_path / "data"))
    runs, damaged = backend.runs.list("")
    ended, killed = (backend.open(run_id) for run_id in sorted(runs))
    for opened in (ended, killed):
        assert [plan.distance for plan in opened.run.plans] == [122, 163]
    assert (damaged, ended.run.stopped, killed.run.stopped) == ([], False, True)
    (own,) = ended.run.own_plans
    assert [(duty.vehicle.label, duty.visits) for duty in own.plan.duties] == [
        ("Blue van", [2]),
        ("Red van", [1]),
    ]
    assert backend.kept(ended).chosen(own.made_from).routes == [[1, 2]]
    (name,) = backend.experiments.list("")[0]
    assert backend.experiments.results(name)[0].points == [(1, 122), (2, 163)]


def test_a_run_of_format_1_is_still_of_its_day_and_can_be_searched_further(tmp_path):
    backend = Backend(OWN, shutil.copytree(DATA / "format-1" / "data", tmp_path / "data"))
    ((run_id, header),) = backend.runs.list("")[0].items()
    assert backend.open(run_id).run.instance.fingerprint == header.summary.fingerprint
    assert backend.keep_searching("", run_id, replace(header.options, seconds=1)) == run_id
    assert backend.searches.get(run_id).done.wait(120)
    assert backend.runs.load(run_id).generations > header.generations
