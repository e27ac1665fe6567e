"""Compiled code on disk. It can be damaged, full or gone at any time, at the cost of a compile.

Numba alone would miss a change to a helper in another file, so a folder is named after all the
code that kernels may use.
"""

import ast
import hashlib
import os
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache

from hheda_core.system.folders import cache_folder

_PACKAGE = Path(__file__).resolve().parents[2]
_SOURCES = ("kernels/**/*.py", "solvers/*/**/*.py")
_HOME = "installed-at"


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Two processes would give their variants of a kernel the same file.
        lock = FileLock(Path(self.cache_path, "lock"), timeout=10)
        with suppress(Exception), lock:  # a full disk, or a damaged index that cannot be replaced
            super().save_overload(signature, compiled)


def keep_on_disk(dispatcher: Any) -> None:
    if (folder := kernel_folder()) is None:
        return
    # Numba reads its setting here and now; other code in the process keeps its own.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        with suppress(RuntimeError, OSError):  # nowhere to write after all
            dispatcher._cache = _ForgivingCache(dispatcher.py_func)
    finally:
        numba.config.CACHE_DIR = previous


@cache
def kernel_folder() -> Path | None:
    """None when nothing can be written."""
    try:
        home, name = _installation_folder(), _digest()
        folder = home / name / ("checked" if numba.config.BOUNDSCHECK else "fast")
        for other in home.glob("*/"):
            if other.name != name:
                shutil.rmtree(other, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _installation_folder() -> Path:
    """Another installation's folder stays for as long as that installation does."""
    root, place = cache_folder() / "kernels", os.fsencode(_PACKAGE)
    home = root / hashlib.sha256(place).hexdigest()[:12]
    for other in root.glob("*/"):
        if other != home and not _is_in_use(other):
            shutil.rmtree(other, ignore_errors=True)
    if not _is_in_use(home):
        home.mkdir(parents=True, exist_ok=True)
        (home / _HOME).write_bytes(place)
    return home


def _is_in_use(folder: Path) -> bool:
    try:
        return Path(os.fsdecode((folder / _HOME).read_bytes()), "kernels", "jit.py").is_file()
    except (OSError, ValueError):
        return False


def _digest() -> str:
    codes = [path.read_bytes() for sources in _SOURCES for path in sorted(_PACKAGE.glob(sources))]
    codes += map(_without_comments, sorted(_PACKAGE.glob("model/*.py")))
    return hashlib.sha256(b"".join([numba.__version__.encode(), *codes])).hexdigest()[:12]


def _without_comments(path: Path) -> bytes:
    """And without docstrings. That is of no use where a kernel stands: Numba looks at its file."""
    tree = ast.parse(path.read_bytes())
    for node in ast.walk(tree):
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = (
                line
                for line in body
                if not (isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant))
            )
    return ast.dump(tree).encode()
