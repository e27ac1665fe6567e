"""The compile cache may be damaged, full or old. Each case needs a process of its own."""

import os
import subprocess
import sys

import pytest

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


def test_damaged_files_cost_one_compile(tmp_path):
    assert not score(tmp_path)
    for pattern, content in (("*.nbi", b""), ("*.nbc", b""), ("*.nbc", b"\x80\x05junk")):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(content)
        assert not score(tmp_path)
    assert score(tmp_path)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a limit on the size of files")
def test_a_full_disk_or_no_folder_costs_only_the_cache(tmp_path):
    assert not score(tmp_path, FULL_DISK)
    assert not list(tmp_path.rglob("*.nbc"))
    (tmp_path / "file").touch()
    assert not score(tmp_path / "file")


def test_old_versions_are_removed(tmp_path):
    score(tmp_path)
    (home,) = (tmp_path / "kernels").iterdir()
    old = [home / "plus-0123456789ab", home.parent / "0123456789abcdef-fast"]
    for folder in old:
        folder.mkdir()
        (folder / "kernel.nbc").touch()
    assert score(tmp_path)
    assert not any(folder.exists() for folder in old)
