"""Uploaded tables that wait to be confirmed. They are held in memory, to outlast a refresh."""

import threading
from dataclasses import dataclass

from cachetools import TTLCache

from hheda_core.inputs.day.files import NamedFile
from hheda_core.inputs.mapping import TableMapping
from hheda_core.limits import MAX_LIST_BYTES

_HELD_SECONDS = 3600


@dataclass(frozen=True, eq=False)
class Upload:
    id: str
    kind: str
    file: NamedFile
    said: TableMapping
    remembered: tuple[TableMapping, ...]


class Uploads:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._held: TTLCache[tuple[str, str], Upload] = TTLCache(
            5 * MAX_LIST_BYTES, _HELD_SECONDS, getsizeof=lambda one: len(one.file.data) + 10_000
        )

    def hold(self, owner: str, upload: Upload) -> None:
        with self._lock:
            self._held[owner, upload.id] = upload

    def get(self, owner: str, upload_id: str) -> Upload | None:
        with self._lock:
            return self._held.get((owner, upload_id))

    def drop(self, owner: str, upload_id: str) -> None:
        with self._lock:
            self._held.pop((owner, upload_id), None)
