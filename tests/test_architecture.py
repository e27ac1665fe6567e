import json
import os
import shutil
import subprocess
import sys

import hheda_core
from tests.support import DATA, ROOT


def test_the_commands_start_without_streamlit():
    probe = "import sys, hheda_core.cli; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", probe]).returncode == 0


def test_the_public_names():
    assert set(hheda_core.__all__) == {
        *("read_instance", "solve", "evaluate", "save_run", "load_run", "export_plan"),
        "read_setup",
        *("Instance", "Options", "Plan", "Run", "Progress", "InputError", "NoPlanError"),
    }


def in_a_changed_copy(folder, file, after, line, script, **new_files):
    """Run a script against the package with one line added. Compiling would take a minute."""
    package = shutil.copytree(ROOT / "hheda_core", folder / "hheda_core")
    source = (package / file).read_text("utf-8")
    assert source.count(after) == 1
    (package / file).write_text(source.replace(after, f"{after}\n    {line}"), "utf-8")
    for name, text in new_files.items():
        (package / "solvers" / f"{name}.py").write_text(text)
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "HHEDA_CACHE_DIR": str(folder)}
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


ONE_EACH = """
import numpy as np
from hheda_core.kernels.front import offer
from hheda_core.solvers.algorithm import Algorithm

class OneEach:
    def __init__(self, task, front):
        self.task, self.front = task, front

    def run_generation(self):
        stops = range(1, len(self.task.data.stops))
        tour = [entry for stop in stops for entry in (stop, 0)]
        offer(self.task.data, self.front, np.array([*tour, 0], np.uint16))

ALGORITHM = Algorithm(
    label="One each", parameters=(),
    prepare=lambda task: lambda front, thread: OneEach(task, front),
)
"""


def test_a_new_algorithm_is_one_module_and_one_line(tmp_path):
    line = '"one-each": __import__("hheda_core.solvers.one_each", fromlist="_").ALGORITHM,'
    flags = [str(DATA / "tiny.txt"), "--algorithm=one-each", "--generations=1", "--out=run.json"]
    script = f"from hheda_core.cli import main; main(['solve', *{flags}])"
    said = in_a_changed_copy(
        tmp_path, "solvers/registry.py", "paper.V2,", line, script, one_each=ONE_EACH
    )
    (plan,) = json.loads((tmp_path / "run.json").read_bytes())["plans"]
    assert "One each" in said and all(len(route) == 1 for route in plan["routes"])


def test_a_new_field_of_a_stop_is_one_line(tmp_path):
    (tmp_path / "day.csv").write_text("x,y,volume\n0,0,0\n1,1,2.5\n2,2,4")
    script = """
import hheda_core as h
from hheda_core.inputs.stops.writing import write_stop_list
h.save_run(h.evaluate(h.read_instance("day.csv"), [[1, 2]]), "run.json")
run = h.load_run("run.json")
print(run.options.task(run.instance).data.stops["volume"].tolist())
print(write_stop_list(run.instance))
"""
    last = 'must_be_on_time: Flags = _each("flag", since=1)'
    said = in_a_changed_copy(
        tmp_path, "model/stops.py", last, 'volume: Floats = _each("load")', script
    )
    assert "[0.0, 2.5, 4.0]" in said and "volume" in said
