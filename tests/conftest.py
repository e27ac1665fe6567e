import gc
import os
import signal
import subprocess
from pathlib import Path

# Before Numba is imported: kernels check no bounds unless told to.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin
os.environ.pop("HHEDA_MAP", None)
os.environ["HHEDA_MAP_INDEX"] = "http://127.0.0.1:9/"  # no test may reach the real one
os.environ.pop("HHEDA_OSRM_URL", None)
os.environ.pop("HHEDA_GEOCODER_URL", None)

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.browser import free_port, wait_for_port
from hheda_core.services.maps import engine
from tests.grid_town import write_town
from tests.nominatim import nominatim

# A background job ignores Ctrl-C, and hands that on to the processes that it starts.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "long", settings.get_profile("quick"), max_examples=5000, derandomize=False
)
settings.load_profile(os.environ.get("HHEDA_FUZZ", "quick"))

UNHURRIED = ("test_installed", "test_learn", "test_proxy", "test_print")
"""Browser tests that may run beside another."""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Two browsers at once starve quick hands on two cores, and Nominatim is set up once."""
    for item in items:
        needs = {"browser", "nominatim_url", "osrm_url"} & set(item.fixturenames)
        if needs:
            item.add_marker(pytest.mark.slow)
        if needs - {"osrm_url"}:
            is_unhurried = item.path.stem in UNHURRIED
            item.add_marker(pytest.mark.xdist_group("unhurried" if is_unhurried else "browser"))
    gc.freeze()  # else each collection goes through all of Numba and pandas


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    item.has_failed = report.failed
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def public_data():
    if not os.environ.get("HHEDA_TEST_DATA"):
        pytest.skip("HHEDA_TEST_DATA does not name the folder of public instances")
    return Path(os.environ["HHEDA_TEST_DATA"]).resolve()


@pytest.fixture(scope="session")
def has_osrm():
    if why := engine.why_missing():
        pytest.skip(why)


@pytest.fixture(scope="session")
def osrm_url(has_osrm, public_data, tmp_path_factory):
    """A real osrm-routed with all the roads of Monaco."""
    folder, port = tmp_path_factory.mktemp("osrm"), free_port()
    (folder / "map.osm.pbf").write_bytes((public_data / "roads" / "monaco.osm.pbf").read_bytes())

    def program(name):
        return engine.part(f"osrm-{name}")

    for command in (
        [program("extract"), "-p", engine.part("car.lua"), "map.osm.pbf"],
        [program("partition"), "map.osrm"],
        [program("customize"), "map.osrm"],
    ):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    command = [program("routed"), "--ip", "127.0.0.1", "--port", str(port), "--algorithm", "mld"]
    with subprocess.Popen([*command, "map.osrm"], cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            wait_for_port(port, server)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


@pytest.fixture(scope="session")
def nominatim_url(public_data):
    """A real Nominatim with the addresses of Monaco."""
    if not os.environ.get("HHEDA_TEST_NOMINATIM"):
        pytest.skip("HHEDA_TEST_NOMINATIM does not name an environment with Nominatim")
    home = Path(os.environ["HHEDA_TEST_NOMINATIM"]).resolve()
    with nominatim(home, public_data / "roads" / "monaco.osm.pbf") as url:
        yield url


@pytest.fixture(scope="session")
def town(has_osrm, tmp_path_factory):
    return write_town(tmp_path_factory.mktemp("town") / "grid town.osm.pbf")
