import ast
import subprocess
import sys

import hheda_core
from tests.support import ROOT

LAYERS = [
    {"errors", "limits", "folders"},
    {"jit", "settings"},
    {"model"},
    {"paper"},
    {"plus"},
    {"compiling"},
    {"search", "formats"},
    {"api", "experiments", "views"},
    {"runs"},
    {"ui", "cli"},
    {"__init__", "__main__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}


def imports():
    package = ROOT / "hheda_core"
    for path in package.rglob("*.py"):
        part = path.relative_to(package).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom | ast.Import):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path, part, (prefix + alias.name).split(".")) for alias in node.names)


def test_imports_point_one_way():
    upward = [
        f"{path.name} imports {'.'.join(name)}"
        for path, part, name in imports()
        if name[0] == "hheda_core" and name[1] != part and LEVEL[name[1]] >= LEVEL[part]
    ]
    assert upward == []


def test_only_the_pages_and_their_launcher_know_streamlit():
    users = {
        path for path, part, name in imports() if name[0].startswith("streamlit") and part != "ui"
    }
    assert users == {ROOT / "hheda_core" / "cli" / "dashboard.py"}
    probe = "import sys, hheda_core.cli; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", probe]).returncode == 0


def test_the_public_names():
    assert set(hheda_core.__all__) == {
        *("read_instance", "solve", "evaluate", "save_run", "load_run", "export_plan"),
        *("Instance", "Options", "Plan", "Run", "Progress", "InputError", "NoPlanError"),
    }
