"""Each visitor's address book, as a file of the data folder."""

import json
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Literal

import filelock
from pydantic import BaseModel, Field, FiniteFloat

from hheda_core.errors import InputError
from hheda_core.inputs.address_book import AddressBook, Customer
from hheda_core.limits import MAX_CUSTOMERS
from hheda_core.system.folders import patiently, write_atomically

_Degrees = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]


class _Stored(BaseModel):
    format_version: Literal[2]
    file_name: str
    customers: list[tuple[str, str, str, _Degrees]]
    pins: dict[str, tuple[FiniteFloat, FiniteFloat]]


class BookStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def load(self, owner: str) -> AddressBook:
        """Raises InputError for a damaged file."""
        path = self._path(owner)
        try:
            seen = path.stat()
            return _read(path, (seen.st_mtime_ns, seen.st_size, seen.st_ino))
        except (FileNotFoundError, NotADirectoryError):
            return AddressBook()
        except (OSError, ValueError):
            raise InputError(
                f"The remembered places cannot be read: places/{path.name} in the data folder is "
                "damaged, or from a later release. Restore it, or forget them."
            ) from None

    def change(self, owner: str, edit: Callable[[AddressBook], AddressBook]) -> None:
        """Raises OSError."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(self.folder / "books.lock", timeout=10):
            book = edit(self.load(owner))
            pins = dict(list(book.pins.items())[-MAX_CUSTOMERS:])
            stored = {"file_name": book.file_name, "customers": book.customers, "pins": pins}
            write_atomically(
                self._path(owner), json.dumps({"format_version": 2, **stored}).encode()
            )

    def forget(self, owner: str) -> None:
        patiently(lambda: self._path(owner).unlink(missing_ok=True))

    def _path(self, owner: str) -> Path:
        return self.folder / f"{owner or 'own'}.json"


@lru_cache(maxsize=4)
def _read(path: Path, _version: object) -> AddressBook:
    stored = _Stored.model_validate_json(path.read_bytes())
    return AddressBook(
        stored.file_name, tuple(Customer(*row) for row in stored.customers), stored.pins
    )
