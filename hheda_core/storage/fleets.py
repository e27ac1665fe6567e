"""Each visitor's fleet, kept for the next day's list as a file of the data folder."""

import hashlib
from pathlib import Path
from typing import Literal, NamedTuple

from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.storage.own_file import OwnFile
from hheda_core.storage.stored_day import StoredFleet
from hheda_core.system.folders import write_atomically


class Remembered(NamedTuple):
    table: FleetTable
    is_in_use: bool
    """Whether the next list gets it unasked."""


class _Stored(StoredFleet):
    format_version: Literal[2, 3]
    in_use: bool


def key_of(table: FleetTable) -> str:
    return hashlib.sha256(repr((table.headings, table.rows)).encode()).hexdigest()[:12]


def _read(data: bytes) -> Remembered:
    stored = _Stored.model_validate_json(data)
    return Remembered(stored.table(), stored.in_use)


class FleetStore(OwnFile[Remembered | None]):
    damaged = (
        "The remembered fleet cannot be read: fleets/{} in the data folder is damaged, or from a "
        "later release. Restore it, or forget it."
    )

    def __init__(self, folder: Path) -> None:
        super().__init__(folder, _read, None)

    def save(self, owner: str, fleet: Remembered) -> None:
        """Raises OSError."""
        stored = _Stored(
            format_version=3, in_use=fleet.is_in_use, **dict(StoredFleet.of(fleet.table))
        )
        write_atomically(self._path(owner), stored.model_dump_json().encode())
