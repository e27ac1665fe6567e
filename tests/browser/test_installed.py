import subprocess
import sys
import zipfile

from benchmarks.browser import Dashboard
from tests.browser.steps import sees, shows_plan
from tests.support import ROOT


def test_a_wheel_does_the_main_job_outside_the_checkout(visit, tmp_path, monkeypatch):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["hheda_core"]

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.setenv("HHEDA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("NUMBA_BOUNDSCHECK")
    where = [sys.executable, "-c", "import hheda_core.system.folders as f; print(f.app_folder())"]
    assert subprocess.check_output(where, text=True).startswith(str(site.resolve()))
    with Dashboard(tmp_path / "data") as server:
        newcomer = visit(server)
        newcomer.fill("Time (s)", 0.5)
        newcomer.press("Run")
        sees(newcomer, "Compiling the search")
        newcomer.wait_for_end()
        shows_plan(newcomer, newcomer.click_point(0), 80)
