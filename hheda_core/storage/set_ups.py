"""Each visitor's set-up, as a file of the data folder. The fleet has a file of its own."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

from hheda_core.set_up.value import SetUp
from hheda_core.storage.own_file import OwnFile
from hheda_core.storage.set_up_file import read_set_up, write_set_up
from hheda_core.storage.unsaved import Unsaved
from hheda_core.system.folders import write_atomically


class SetUpStore(OwnFile[SetUp]):
    ending = "toml"
    damaged = (
        "The set-up in set-ups/{} of the data folder cannot be read, so none is used or "
        "remembered. Mend the file, or forget it on the Set-up page."
    )

    def __init__(self, folder: Path, unsaved: Unsaved) -> None:
        super().__init__(folder, read_set_up, SetUp())
        self._unsaved, self._lock = unsaved, threading.Lock()

    def load(self, owner: str) -> SetUp:
        held = getattr(self._unsaved.get(f"set-up {owner}"), "value", None)
        return held if isinstance(held, SetUp) else super().load(owner)

    def change(self, owner: str, change: Callable[[SetUp], SetUp]) -> None:
        """Of the latest, which may be another tab's. Raises InputError for a damaged file."""
        with self._lock:
            if (new := change(old := self.load(owner))) != old:
                self._read(data := write_set_up(new))  # or one odd value would cost all the others
                save = partial(write_atomically, self._path(owner), data)
                self._unsaved.attempt(f"set-up {owner}", owner, new, save)

    def forget(self, owner: str) -> None:
        with self._lock:
            self._unsaved.drop(f"set-up {owner}")
            super().forget(owner)
