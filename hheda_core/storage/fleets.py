"""Each visitor's fleet, kept for the next day's list as a file of the data folder."""

import hashlib
from pathlib import Path
from typing import Literal, NamedTuple

from hheda_core.errors import InputError
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.storage.stored_day import StoredFleet
from hheda_core.system.folders import patiently, write_atomically


class Remembered(NamedTuple):
    table: FleetTable
    is_in_use: bool
    """Whether the next list gets it unasked."""


class _Stored(StoredFleet):
    format_version: Literal[2, 3]
    in_use: bool


def key_of(table: FleetTable) -> str:
    return hashlib.sha256(repr((table.headings, table.rows)).encode()).hexdigest()[:12]


class FleetStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def load(self, owner: str) -> Remembered | None:
        """Raises InputError for a damaged file."""
        path = self._path(owner)
        try:
            stored = _Stored.model_validate_json(path.read_bytes())
            return Remembered(stored.table(), stored.in_use)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError, KeyError):
            raise InputError(
                f"The remembered fleet cannot be read: fleets/{path.name} in the data folder is "
                "damaged, or from a later release. Restore it, or forget it."
            ) from None

    def save(self, owner: str, fleet: Remembered) -> None:
        """Raises OSError."""
        stored = _Stored(
            format_version=3, in_use=fleet.is_in_use, **dict(StoredFleet.of(fleet.table))
        )
        write_atomically(self._path(owner), stored.model_dump_json().encode())

    def forget(self, owner: str) -> None:
        patiently(lambda: self._path(owner).unlink(missing_ok=True))

    def _path(self, owner: str) -> Path:
        return self.folder / f"{owner or 'own'}.json"
