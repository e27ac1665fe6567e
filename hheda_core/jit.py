"""The two decorators of all compiled code, and where its cache lives.

Compiled code never allocates, so Numba's reference counting is off (`_nrt=False`): with it,
handing a named tuple of arrays to a helper costs some forty times as much as the call.
"""

import hashlib
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from hheda_core.folders import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

KERNEL_PACKAGES = ("model", "paper", "plus")
DECORATED: list[Callable[..., Any]] = []
"""Everything that may be compiled, so that compiling can be shown as progress."""

_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    DECORATED.append(function)
    folder = kernel_folder()
    # Numba reads its setting when it decorates; other code in the process keeps its own.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return cast(Function, numba.njit(nogil=True, cache=bool(folder), **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous


def helper(function: Function) -> Function:
    """Let kernels call a function. Called from Python, it stays plain Python."""
    DECORATED.append(function)
    return cast(Function, register_jitable(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A `helper` so small or so hot that it is copied into its callers."""
    DECORATED.append(function)
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


@cache
def kernel_folder() -> str:
    """A folder named after all kernel sources, or "" when nothing can be written.

    Numba alone would miss a change to a helper that lives in another file.
    """
    here = Path(__file__)
    sources = [path for name in KERNEL_PACKAGES for path in (here.parent / name).glob("*.py")]
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted([here, *sources]):
        digest.update(path.read_bytes())
    folder = cache_folder() / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return ""
    return str(folder)
