"""Each visitor's fleet, kept for the next day's list as a file of the data folder."""

import hashlib
import threading
from pathlib import Path
from typing import Literal, NamedTuple

from cachetools import TTLCache
from pydantic import BaseModel

from hheda_core.errors import InputError
from hheda_core.folders import patiently, write_atomically
from hheda_core.formats.fleet.table import FleetTable
from hheda_core.formats.tables.numbers import Exact
from hheda_core.runs.day_shelf import KEPT_SECONDS

HELD_CELLS = 1_000_000


class Remembered(NamedTuple):
    table: FleetTable
    is_in_use: bool
    """Whether the next list gets it unasked."""


class _Stored(BaseModel):
    format_version: Literal[2]
    in_use: bool
    headings: list[str]
    rows: list[list[str | tuple[str]]]
    """A workbook's number stands in a list of its own: as text, 1.125 could be 1125."""


def key_of(table: FleetTable) -> str:
    return hashlib.sha256(repr((table.headings, table.rows)).encode()).hexdigest()[:12]


class FleetStore:
    def __init__(self, folder: Path) -> None:
        self.folder, self._lock = folder, threading.Lock()
        self._held: TTLCache[tuple[str, str], FleetTable] = TTLCache(
            HELD_CELLS, KEPT_SECONDS, getsizeof=_size
        )

    def load(self, owner: str) -> Remembered | None:
        """Raises InputError for a damaged file."""
        path = self._path(owner)
        try:
            stored = _Stored.model_validate_json(path.read_bytes())
            rows = tuple(
                tuple(
                    cell if isinstance(cell, str) else Exact(cell[0])
                    for cell, _ in zip(row, stored.headings, strict=True)
                )
                for row in stored.rows
            )
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError):
            raise InputError(
                f"The remembered fleet cannot be read: fleets/{path.name} in the data folder is "
                "damaged, or from a later release. Restore it, or forget it."
            ) from None
        return Remembered(FleetTable(tuple(stored.headings), rows), stored.in_use)

    def save(self, owner: str, fleet: Remembered) -> None:
        """Raises OSError."""
        stored = _Stored(
            format_version=2,
            in_use=fleet.is_in_use,
            headings=list(fleet.table.headings),
            rows=[[(c,) if isinstance(c, Exact) else c for c in row] for row in fleet.table.rows],
        )
        self.folder.mkdir(parents=True, exist_ok=True)
        write_atomically(self._path(owner), stored.model_dump_json().encode())

    def forget(self, owner: str) -> None:
        patiently(lambda: self._path(owner).unlink(missing_ok=True))

    def hold(self, owner: str, table: FleetTable) -> None:
        """In memory, so that a refresh finds a fleet that is not the remembered one."""
        with self._lock:
            self._held[owner, key_of(table)] = table

    def held(self, owner: str, key: str) -> FleetTable | None:
        with self._lock:
            return self._held.get((owner, key))

    def _path(self, owner: str) -> Path:
        return self.folder / f"{owner or 'own'}.json"


def _size(table: FleetTable) -> int:
    return min(100 + len(table.headings) * len(table.rows), HELD_CELLS)
