"""What is made from a map once, in a folder of the cache. It can be lost at any time."""

import json
import math
import os
import shutil
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from hheda_core.errors import MapError
from hheda_core.services import OnProgress
from hheda_core.services.maps import engine
from hheda_core.services.maps.files import MapFile, damaged
from hheda_core.system.folders import cache_folder

MOST_FOLDERS = 12
_SIZES = "sizes.json"
_NEARLY_FULL = 2**25
_KILLED = 128 + 9


class Step(NamedTuple):
    title: str
    work: Callable[[Path], object]
    seconds: Callable[[Path], float]
    """Roughly, for the bar alone. Both are given the folder."""


@dataclass
class Making:
    """It goes on in a thread of its own, so that a click on the page does not break it off."""

    steps: Sequence[Step]
    result: Future[Path] = field(default_factory=Future)
    doing: tuple[int, float, float] | None = None
    """The step's number, its start and its likely length."""

    def progress(self) -> tuple[str, float]:
        if self.doing is None:
            return "waiting for another map", 0.0
        at, start, seconds = self.doing
        share = at + 1 - math.exp(-2 * (time.monotonic() - start) / seconds)
        return self.steps[at].title, share / len(self.steps)

    def awaited(self, title: str, on_progress: OnProgress) -> Path:
        """Raises MapError."""
        while not wait([self.result], 0.2).done:
            if on_progress:
                step, share = self.progress()
                on_progress(f"{title}, once only: {step}", share)
        return self.result.result()


_making: dict[str, Making] = {}
_lock = threading.Lock()


def kept(prefix: str) -> Iterator[Path]:
    """The whole folders whose names begin so, oldest first."""
    with suppress(OSError):
        for folder in sorted(_root().glob(f"{prefix}*"), key=lambda one: one.stat().st_mtime):
            with suppress(OSError, ValueError):
                if json.loads((folder / _SIZES).read_bytes()) == _sizes(folder):
                    yield folder


def used(folder: Path) -> Path:
    with suppress(OSError):
        os.utime(folder / _SIZES)
    return folder


def drop(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)


def make(name: str, steps: Sequence[Step], may_retry: bool = True) -> Making:
    """Or join in, where it is being made. Without `may_retry`, raises its last MapError."""

    def work(making: Making) -> None:
        try:
            making.result.set_result(_made(name, making))
        except OSError as error:
            making.result.set_exception(_unwritable(error.strerror or "no reason given"))
        except Exception as error:
            making.result.set_exception(error)

    with _lock:
        making = _making.get(name)
        if making and making.result.done() and not may_retry and making.result.exception():
            raise MapError(str(making.result.exception()))
        if making is None or making.result.done():
            making = _making[name] = Making(steps)
            threading.Thread(target=work, args=[making], name="hheda-map", daemon=True).start()
        return making


def run(command: list[str], folder: Path, file: MapFile) -> str:
    """What it prints. Raises MapError."""
    with engine.started(command, folder) as process:
        assert process.stdout
        said, code = process.stdout.read(), process.wait()
    # OSRM does not check every write, so room to spare is the only sign that all went well.
    if shutil.disk_usage(folder).free < _NEARLY_FULL or "No space left" in said:
        raise _unwritable("the disk is full")
    if code == _KILLED or "bad_alloc" in said or "MemoryError" in said:
        raise MapError(
            f"The memory ran out while {file.name} was prepared. Take a smaller region, or close "
            "other programs."
        )
    if code and command[0] == engine.script("")[0]:
        raise damaged(file.name)
    if code:
        last = said.strip().rpartition("\n")[2].rpartition("] ")[2][:200]
        raise MapError(f"OSRM cannot use {file.name}: {last.rstrip('.')}. Try another map.")
    return said


def _made(name: str, making: Making) -> Path:
    folder, partial = _root() / name, _root() / ".partial"
    _root().mkdir(parents=True, exist_ok=True)
    with FileLock(_root() / ".lock"):  # one at a time, of all processes: each can take gigabytes
        if folder in kept(name):
            return folder
        drop(partial)
        for old in sorted(_root().glob("[!.]*"), key=_last_use)[: 1 - MOST_FOLDERS]:
            drop(old)
        try:
            partial.mkdir()
            for at, step in enumerate(making.steps):
                making.doing = at, time.monotonic(), step.seconds(partial)
                step.work(partial)
                for scratch in partial.glob("locations*"):
                    scratch.unlink()
            (partial / _SIZES).write_text(json.dumps(_sizes(partial)))
            drop(folder)
            return partial.rename(folder)
        finally:
            drop(partial)


def _root() -> Path:
    return cache_folder() / "maps" / "prepared"


def _sizes(folder: Path) -> dict[str, int]:
    return {path.name: path.stat().st_size for path in folder.iterdir() if path.name != _SIZES}


def _last_use(folder: Path) -> float:
    with suppress(OSError):
        return (folder / _SIZES).stat().st_mtime
    return 0.0


def _unwritable(why: str) -> MapError:
    return MapError(
        f"The map cannot be prepared in the cache folder: {why}. Make room, or set "
        "HHEDA_CACHE_DIR to another folder. Nothing of yours is lost."
    )
