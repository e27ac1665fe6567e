"""The dashboard below /hheda/ of a real nginx, set up as docs/team.md says."""

import re
import shutil
import subprocess

import pytest

from benchmarks.browser import free_port, wait_for_port
from tests.browser.forked import ForkedDashboard
from tests.browser.steps import download, says_no_limit, sees, shows_plan
from tests.support import ROOT, STOP_LISTS

FRAME = """daemon off; master_process off; pid pid; error_log stderr; events {{}}
http {{
    access_log off;
    {folders}
    server {{ listen 127.0.0.1:{port}; {location} }}
}}"""


@pytest.mark.parametrize("stripped", [True, False], ids=["prefix removed", "prefix passed on"])
def test_the_main_job_behind_a_path_prefix(visit, tmp_path, stripped):
    if not shutil.which("nginx"):
        pytest.skip("nginx is not on PATH")
    manual = (ROOT / "docs" / "team.md").read_text("utf-8")
    location, port = re.search(r"```nginx\n(location.*?)```", manual, re.S)[1], free_port()
    base = {} if stripped else {"STREAMLIT_SERVER_BASE_URL_PATH": "hheda"}
    with ForkedDashboard(tmp_path / "data", ["--shared"], base) as server:
        location = location.replace("http://127.0.0.1:8501/", server.url + "/" * stripped)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (tmp_path / "nginx.conf").write_text(
            FRAME.format(folders=folders, port=port, location=location)
        )
        with subprocess.Popen(["nginx", "-p", tmp_path, "-c", "nginx.conf"]) as proxy:
            try:
                wait_for_port(port, proxy)
                server.url = f"http://127.0.0.1:{port}/hheda"
                planner = visit(server, "stops")
                planner.upload("Or your own file", STOP_LISTS / "clean.csv")
                planner.press("Plan this day")
                says_no_limit(planner)
                planner.run(0.2)
                point = planner.click_point(-1)
                planner.page.reload()
                shows_plan(planner, point, 6)
                planner.map().locator("path.route").first.wait_for()
                planner.tab("Hand over")
                assert (
                    "Route #1" in download(planner, "VRPLIB solution (.sol)", tmp_path).read_text()
                )
                planner.go_to("Runs")
                sees(planner, "Every search saves itself")
                assert planner.page.url.startswith(f"{server.url}/runs?run=")
            finally:
                proxy.kill()
