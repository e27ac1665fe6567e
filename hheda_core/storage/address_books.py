"""Each visitor's address book, as a file of the data folder."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

import filelock
from pydantic import BaseModel, Field, FiniteFloat

from hheda_core.inputs.address_book import AddressBook, Customer
from hheda_core.limits import MAX_CUSTOMERS
from hheda_core.storage.own_file import OwnFile
from hheda_core.system.folders import write_atomically

_Degrees = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]


class _Stored(BaseModel):
    format_version: Literal[2]
    file_name: str
    customers: list[tuple[str, str, str, _Degrees]]
    pins: dict[str, tuple[FiniteFloat, FiniteFloat]]


class BookStore(OwnFile[AddressBook]):
    damaged = (
        "The remembered places cannot be read: places/{} in the data folder is damaged, or from a "
        "later release. Restore it, or forget them."
    )

    def __init__(self, folder: Path) -> None:
        super().__init__(folder, _read, AddressBook())

    def change(self, owner: str, edit: Callable[[AddressBook], AddressBook]) -> None:
        """Raises OSError."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(self.folder / "books.lock", timeout=10):
            book = edit(self.load(owner))
            pins = dict(list(book.pins.items())[-MAX_CUSTOMERS:])
            stored = {"file_name": book.file_name, "customers": book.customers, "pins": pins}
            data = json.dumps({"format_version": 2, **stored}).encode()
            write_atomically(self._path(owner), data)


def _read(data: bytes) -> AddressBook:
    stored = _Stored.model_validate_json(data)
    return AddressBook(stored.file_name, tuple(map(Customer._make, stored.customers)), stored.pins)
