"""A thing of which each visitor has one, in a file of the data folder."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Generic, TypeVar

from hheda_core.errors import InputError
from hheda_core.system.folders import remove

Kept = TypeVar("Kept")


class OwnFile(Generic[Kept]):
    damaged: str
    """The message for a file that cannot be read, with `{}` for its name."""
    ending = "json"

    def __init__(self, folder: Path, read: Callable[[bytes], Kept], absent: Kept) -> None:
        self.folder, self._absent, self._read = folder, absent, lru_cache(8)(read)

    def load(self, owner: str) -> Kept:
        """Raises InputError for a damaged file."""
        try:
            return self._read((path := self._path(owner)).read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return self._absent
        except (OSError, ValueError, KeyError) as error:
            raise InputError(
                self.damaged.format(path.name), *getattr(error, "faults", ())
            ) from None

    def forget(self, owner: str) -> None:
        """Raises OSError."""
        remove(self._path(owner))

    def _path(self, owner: str) -> Path:
        return self.folder / f"{owner or 'own'}.{self.ending}"
