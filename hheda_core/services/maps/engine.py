"""OSRM's programs, from its makers' wheel, and the processes that they run in."""

import json
import os
import re
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import urllib3

from hheda_core.errors import MapError, RoadServerError
from hheda_core.services.osrm import Ask

BLOCK = 1000
_SCRIPTS = Path(__file__).with_name("scripts")
_HOW = "Or use road tables or a road server."


def why_missing() -> str:
    """Empty where maps can be used."""
    if _wheel():
        return ""
    if sys.version_info < (3, 12):
        return (
            "Maps need OSRM, which pip installs only for Python 3.12 and later, and this is 3.11. "
            f"Install hheda with a later Python, or start it with make run. {_HOW}"
        )
    return (
        "Maps need OSRM, which is not installed. Its makers build it for Linux, 64-bit Windows, "
        f"and macOS 15 on Apple silicon: there, pip install osrm-bindings. {_HOW}"
    )


def version() -> str:
    """A prepared map is of use to one version only. Raises MapError."""
    if why := why_missing():
        raise MapError(why)
    return metadata.version("osrm-bindings")


def part(name: str) -> str:
    """The path of a program or a profile. Each system's wheel has them in other folders."""
    return str(_wheel()[name])


def script(name: str, *arguments: object) -> list[str]:
    return [sys.executable, "-P", str(_SCRIPTS / f"{name}.py"), *map(str, arguments)]


@contextmanager
def started(command: list[str], folder: Path) -> Iterator["subprocess.Popen[str]"]:
    """It ends with the block, or with hheda."""
    libraries = {str(path.parent) for path in _wheel().values() if path.suffix == ".dll"}
    process = subprocess.Popen(
        [sys.executable, "-IS", str(_SCRIPTS / "tether.py"), *command],
        cwd=folder,
        env=os.environ | {"PATH": os.pathsep.join([*libraries, os.environ.get("PATH", "")])},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    assert process.stdin and process.stdout
    try:
        yield process
    finally:
        process.stdin.close()
        process.wait()
        process.stdout.close()


@contextmanager
def serving(folder: Path) -> Iterator[Ask]:
    """OSRM on a prepared map, on a free port of loopback."""
    listening = "--ip", "127.0.0.1", "--port", "0", "--max-table-size", str(2 * BLOCK)
    command = [part("osrm-routed"), *listening, "--algorithm", "mld", "--mmap", "1", "map.osrm"]
    try:
        with started(command, folder) as process:
            assert process.stdout
            ports = (re.search(r"127\.0\.0\.1:([1-9]\d*)", line) for line in process.stdout)
            if (port := next(filter(None, ports), None)) is None:
                raise OSError
            # It logs each request, and would stall on a full pipe.
            threading.Thread(target=_drain, args=(process.stdout,), daemon=True).start()
            # Not through requests, which would send the stops to a proxy that is set.
            with urllib3.HTTPConnectionPool("127.0.0.1", int(port[1]), retries=2) as pool:

                def ask(path: str, read: Callable[[Any], Any]) -> Any:
                    return read(json.loads(pool.request("GET", path).data))

                yield ask
    except (OSError, urllib3.exceptions.HTTPError, json.JSONDecodeError, RoadServerError):
        raise BrokenError from None


class BrokenError(Exception):
    """OSRM did not start on what was prepared, or did not answer soundly."""


def _drain(lines: Iterator[str]) -> None:
    with suppress(ValueError):  # closed
        for _ in lines:
            pass


@cache
def _wheel() -> dict[str, Path]:
    """Its package is never imported: the programs run under any Python."""
    with suppress(metadata.PackageNotFoundError):
        paths = (Path(str(file.locate())) for file in metadata.files("osrm-bindings") or ())
        # The wheel also puts Python scripts of the programs' names beside the interpreter.
        own = (path for path in paths if ".." not in path.parts)
        return {path.name.removesuffix(".exe"): path for path in own}
    return {}
