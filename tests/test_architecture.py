import subprocess
import sys

import hheda_core


def test_the_commands_start_without_streamlit():
    probe = "import sys, hheda_core.cli; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", probe]).returncode == 0


def test_the_public_names():
    assert set(hheda_core.__all__) == {
        *("read_instance", "solve", "evaluate", "save_run", "load_run", "export_plan"),
        *("Instance", "Options", "Plan", "Run", "Progress", "InputError", "NoPlanError"),
    }
