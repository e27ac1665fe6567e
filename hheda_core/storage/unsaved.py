"""What the data folder would not take. It stays in memory, and is tried again until it does."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from hheda_core.errors import InputError

RETRY_EVERY = 3.0


class Waiting(NamedTuple):
    owner: str
    value: object
    save: Callable[[], object]
    cause: str


class Unsaved:
    def __init__(self) -> None:
        self._waiting: dict[str, Waiting] = {}
        self._lock, self._is_retrying = threading.RLock(), False

    def attempt(self, key: str, owner: str, value: object, save: Callable[[], object]) -> None:
        """It takes the place of an earlier value under the same key."""
        self.drop(key)
        try:
            save()
        except OSError as error:
            with self._lock:
                self._waiting[key] = Waiting(owner, value, save, error.strerror or "it is busy")
                if not self._is_retrying:
                    self._is_retrying = True
                    threading.Thread(target=self._retry, name="hheda-save", daemon=True).start()

    def get(self, key: str) -> Waiting | None:
        return self._waiting.get(key)

    def of(self, owner: str) -> dict[str, Waiting]:
        return {key: one for key, one in self._waiting.copy().items() if one.owner == owner}

    def drop(self, key: str) -> None:
        """It waits for a try that is under way, which could otherwise land after a newer one."""
        with self._lock:
            self._waiting.pop(key, None)

    def _retry(self) -> None:
        while True:
            time.sleep(RETRY_EVERY)
            with self._lock:
                for key, one in list(self._waiting.items()):
                    with suppress(OSError, InputError):
                        one.save()
                        del self._waiting[key]
                if not self._waiting:
                    self._is_retrying = False
                    return
