"""The plans of a running search on disk. Each save appends only those that are new.

A journal is xz streams, one after another, of a line of JSON for each plan. The run's own file
says how much of it counts, so a save that is cut short harms nothing.
"""

import io
import lzma
import os
import secrets
from collections.abc import Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field

from hheda_core.errors import InputError
from hheda_core.model.plan import Plan
from hheda_core.storage.run_file import plan_json

_BEATEN_PER_PLAN = 10
"""With more beaten plans than that, a journal begins anew."""


class Extent(BaseModel):
    """Where a front is in a journal."""

    name: Annotated[str, Field(pattern=r"^[0-9a-f]{8}$")]
    size: Annotated[int, Field(ge=0)]
    lines: list[Annotated[int, Field(ge=0)]]


def journal_path(folder: Path, run_id: str, name: str) -> Path:
    return folder / f"{run_id}.{name}.journal"


class Journal:
    def __init__(self, folder: Path, run_id: str) -> None:
        self._folder, self._run_id, self._abandoned = folder, run_id, False
        self._begin()

    def add(self, front: Sequence[Plan]) -> Extent:
        """Raises OSError, and can then be called again."""
        path = journal_path(self._folder, self._run_id, self._name)
        gone = self._size and not path.exists()
        if gone or len(self._line_of) > _BEATEN_PER_PLAN * max(len(front), 20):
            self._begin()
            return self.add(front)
        if new := [plan for plan in front if plan.key not in self._line_of]:
            packed = self._packed(new)
            with path.open("r+b" if self._size else "wb") as file:
                file.seek(self._size)
                file.write(packed)
                file.flush()
                os.fsync(file.fileno())
            self._size += len(packed)
            self._line_of |= {plan.key: line for line, plan in enumerate(new, len(self._line_of))}
        lines = [self._line_of[plan.key] for plan in front]
        return Extent(name=self._name, size=self._size, lines=lines)

    def abandon(self) -> None:
        """From any thread. An `add` that is still packing raises CancelledError."""
        self._abandoned = True

    def _packed(self, plans: Sequence[Plan]) -> bytes:
        packer, parts = lzma.LZMACompressor(preset=0), []  # plans share most of their routes
        for plan in plans:
            if self._abandoned:
                raise CancelledError
            parts.append(packer.compress(f"{plan_json(plan)}\n".encode()))
        return b"".join([*parts, packer.flush()])

    def _begin(self) -> None:
        self._name, self._size, self._line_of = secrets.token_hex(4), 0, dict[str, int]()


def read_lines(folder: Path, run_id: str, extent: Extent) -> list[bytes]:
    """Raises OSError."""
    packed = journal_path(folder, run_id, extent.name).read_bytes()[: extent.size]
    wanted = set(extent.lines)
    try:
        with lzma.open(io.BytesIO(packed)) as file:
            found = {number: line for number, line in enumerate(file) if number in wanted}
        return [found[number] for number in extent.lines]
    except (lzma.LZMAError, EOFError, KeyError):
        raise InputError("The journal of this run's plans is damaged. Run it again.") from None
