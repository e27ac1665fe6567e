"""The compile cache may be damaged, full or old. Each case needs a process of its own."""

import os
import shutil
import subprocess
import sys

import pytest

from hheda_core.kernels.compiler import cache as kernel_cache
from hheda_core.kernels.fleet import chance, traffic
from tests.support import DATA

SCORE = f"""
import hheda_core as h
run = h.evaluate(h.read_instance({str(DATA / "tiny.vrpsdptw")!r}), [[1, 2]])
print(run.plans[0].distance)
"""
FULL_DISK = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))
"""


def score(cache, before=""):
    environment = os.environ | {"HHEDA_CACHE_DIR": str(cache), "NUMBA_DEBUG_CACHE": "1"}
    command = [sys.executable, "-B", "-c", before + SCORE]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.stderr, done.stdout.split()[-1:]) == ("", ["122.0"])
    return "data loaded" in done.stdout


@pytest.mark.slow
def test_damaged_files_cost_one_compile_and_old_versions_are_removed(tmp_path):
    assert not score(tmp_path)
    for pattern, content in (("*.nbi", b""), ("*.nbc", b""), ("*.nbc", b"\x80\x05junk")):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(content)
        assert not score(tmp_path)
    (home,) = (tmp_path / "kernels").iterdir()
    old = [home / "plus-0123456789ab", home.parent / "0123456789abcdef-fast"]
    for folder in old:
        folder.mkdir()
        (folder / "kernel.nbc").touch()
    assert score(tmp_path)
    assert not any(folder.exists() for folder in old)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it needs a limit on the size of files")
def test_a_full_disk_or_no_folder_costs_only_the_cache(tmp_path):
    assert not score(tmp_path, FULL_DISK)
    assert not list(tmp_path.rglob("*.nbc"))
    (tmp_path / "file").touch()
    assert not score(tmp_path / "file")


def test_in_the_model_only_a_change_of_code_compiles_again(tmp_path, monkeypatch):
    shutil.copytree(kernel_cache._PACKAGE / "model", tmp_path / "model")
    monkeypatch.setattr(kernel_cache, "_PACKAGE", tmp_path)
    before, file = kernel_cache._digest(), tmp_path / "model" / "fleet.py"
    code = file.read_text("utf-8")
    file.write_text("# A comment.\n" + code.replace('"""', '"""Reworded. ', 1), "utf-8")
    assert kernel_cache._digest() == before
    file.write_text(code + "MORE = 1\n", "utf-8")
    assert kernel_cache._digest() != before


@pytest.mark.slow
def test_a_fleet_without_rush_hours_or_delays_compiles_neither(tmp_path):
    probe = f"""
import hheda_core as h
from numba.core import event
day = h.read_instance({str(DATA / "tiny.vrpsdptw")!r})
with event.install_recorder("numba:compile") as compiled:
    h.evaluate(day, [[1, 2]], h.Options(cost_per_hour=1, objective="cost"))
print(*(happening.data["dispatcher"].__name__ for _, happening in compiled.buffer))
"""
    environment = os.environ | {"HHEDA_CACHE_DIR": str(tmp_path)}
    names = subprocess.check_output([sys.executable, "-c", probe], env=environment, text=True)
    of_delays = {
        name
        for name, one in vars(chance).items()
        if getattr(one, "__module__", "") == chance.__name__
    }
    unused = {traffic.pace_at.__name__, traffic.clock_at.__name__, *of_delays}
    assert "drive_duty" in names.split() and unused.isdisjoint(names.split())
