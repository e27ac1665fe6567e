"""Each visitor's set-up, as a file of the data folder. The fleet has a file of its own."""

import threading
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path

from hheda_core.errors import InputError
from hheda_core.set_up.value import SetUp
from hheda_core.storage.set_up_file import read_set_up, write_set_up
from hheda_core.storage.unsaved import Unsaved
from hheda_core.system.folders import patiently, write_atomically

_read = lru_cache(maxsize=64)(read_set_up)


class SetUpStore:
    def __init__(self, folder: Path, unsaved: Unsaved) -> None:
        self.folder, self._unsaved, self._lock = folder, unsaved, threading.Lock()

    def load(self, owner: str) -> SetUp:
        """Raises InputError for a damaged file."""
        waiting = self._unsaved.get(_key(owner))
        if waiting and isinstance(waiting.value, SetUp):
            return waiting.value
        path = self._path(owner)
        try:
            return _read(path.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return SetUp()
        except (OSError, InputError) as error:
            raise InputError(
                f"The set-up in set-ups/{path.name} of the data folder cannot be read, so none is "
                "used or remembered. Mend the file, or forget it on the Set-up page.",
                *(error.faults if isinstance(error, InputError) else [f"{error.strerror}."]),
            ) from None

    def change(self, owner: str, change: Callable[[SetUp], SetUp]) -> None:
        """Of the latest, which may be another tab's. Raises InputError for a damaged file."""
        with self._lock:
            if (new := change(old := self.load(owner))) != old:
                _read(data := write_set_up(new))  # or one odd value would cost all the others
                save = partial(write_atomically, self._path(owner), data)
                self._unsaved.attempt(_key(owner), owner, new, save)

    def forget(self, owner: str) -> None:
        """Raises OSError."""
        with self._lock:
            self._unsaved.drop(_key(owner))
            patiently(partial(self._path(owner).unlink, missing_ok=True))

    def _path(self, owner: str) -> Path:
        return self.folder / f"{owner or 'own'}.toml"


def _key(owner: str) -> str:
    return f"set-up {owner}"
