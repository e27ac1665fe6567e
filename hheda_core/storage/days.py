"""Each visitor's days as they were uploaded and edited, whether or not they have been run."""

import secrets
import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from weakref import WeakValueDictionary

import filelock

from hheda_core.errors import InputError
from hheda_core.inputs.day.value import Day
from hheda_core.storage import run_file
from hheda_core.storage.ids import checked, is_id, new_id
from hheda_core.storage.stored_day import StoredDay, StoredFleet, day_from, encoded, parts_of
from hheda_core.storage.unsaved import Unsaved
from hheda_core.system.folders import remove, write_atomically
from hheda_core.system.settings import Settings

Listing = tuple[dict[str, StoredDay], list[str]]


@dataclass(frozen=True, eq=False)
class KeptDay:
    id: str
    day: Day
    stored: StoredDay


class DayStore:
    def __init__(self, folder: Path, settings: Settings, unsaved: Unsaved) -> None:
        self._root, self._settings, self._unsaved = folder, settings, unsaved
        # A refresh then need not read large tables again.
        self._in_use: WeakValueDictionary[tuple[str, str], KeptDay] = WeakValueDictionary()

    def save(
        self, owner: str, day: Day, title: str, settings: Mapping[str, str], before: KeptDay | None
    ) -> KeptDay:
        """In place of `before`, unless another tab has changed that since. Raises InputError."""
        days = self.list(owner)[0]
        latest = before and days.get(before.id)
        same = before if before and latest and latest.revision == before.stored.revision else None
        if not same and (count := len(days)) >= self._settings.max_runs:
            raise _full(f"{count:,} lists")
        known = parts_of(before.day.files) if before else {}
        stored = StoredDay(
            format_version=run_file.FORMAT_VERSION,
            title=title,
            created_at=same.stored.created_at if same else time.time(),
            revision=secrets.token_hex(3),
            parts={
                role: before.stored.parts[role] if before and known.get(role) is part else new_id()
                for role, part in parts_of(day.files).items()
            },
            settings=dict(settings),
            fleet=StoredFleet.of(day.fleet) if day.fleet else None,
            traffic=list(day.traffic.rows) if day.traffic else None,
        )
        kept = KeptDay(same.id if same else new_id(), day, stored)
        self._unsaved.attempt(kept.id, owner, kept, partial(self._write, owner, kept))
        self._in_use[owner, kept.id] = kept
        return kept

    def load(self, owner: str, day_id: str) -> KeptDay:
        """Raises InputError."""
        if (stored := self.list(owner)[0].get(day_id)) is None:
            raise InputError("This list is not here: it was deleted, or it is somebody else's.")
        kept = self._in_use.get((owner, day_id))
        if kept is None or kept.stored.revision != stored.revision:
            try:
                day = day_from(
                    stored, lambda role: self._part(owner, stored.parts[role]).read_bytes()
                )
            except (OSError, ValueError, KeyError):
                raise InputError(_damaged(self._path(owner, day_id))) from None
            kept = self._in_use[owner, day_id] = KeptDay(day_id, day, stored)
        return kept

    def list(self, owner: str) -> Listing:
        """Newest first, and what is wrong with the files that cannot be read."""
        waiting = [one.value for one in self._unsaved.of(owner).values()]
        days, problems = self._on_disk(owner)
        days |= {one.id: one.stored for one in waiting if isinstance(one, KeptDay)}
        return dict(sorted(days.items(), key=lambda item: -item[1].created_at)), problems

    def delete(self, owner: str, day_id: str) -> None:
        """Raises OSError."""
        if day_id in self._unsaved.of(owner):
            self._unsaved.drop(day_id)
        if (path := self._path(owner, day_id)).exists():
            with self._locked(owner):
                remove(path)
                self._drop_unused(owner)

    def _write(self, owner: str, kept: KeptDay) -> None:
        with self._locked(owner):
            paths = {role: self._part(owner, name) for role, name in kept.stored.parts.items()}
            parts = parts_of(kept.day.files)
            new = {path: encoded(parts[role]) for role, path in paths.items() if not path.exists()}
            new[self._path(owner, kept.id)] = kept.stored.model_dump_json().encode()
            old = [path for path in self._folder(owner).iterdir() if path not in new]
            size = sum(map(len, new.values())) + sum(path.stat().st_size for path in old)
            if size > self._settings.max_list_bytes:
                raise _full(f"{self._settings.max_list_bytes // 2**20:,} MB of lists and tables")
            for path, data in new.items():
                write_atomically(path, data)
            self._drop_unused(owner)

    def _drop_unused(self, owner: str) -> None:
        days, problems = self._on_disk(owner)
        used = {name for stored in days.values() for name in stored.parts.values()}
        for path in self._folder(owner).glob("*.data"):
            if not problems and path.stem not in used:  # a damaged day may need any of them
                path.unlink(missing_ok=True)

    def _on_disk(self, owner: str) -> Listing:
        days, problems = {}, []
        for path in self._folder(owner).glob("*.json"):
            try:
                if is_id(path.stem):
                    days[path.stem] = _read(path, (seen := path.stat()).st_mtime_ns, seen.st_ino)
            except FileNotFoundError:
                continue
            except (OSError, InputError):
                problems.append(_damaged(path))
        return days, problems

    def _locked(self, owner: str) -> filelock.BaseFileLock:
        self._folder(owner).mkdir(parents=True, exist_ok=True)
        return filelock.FileLock(self._folder(owner) / "days.lock", timeout=10)

    def _folder(self, owner: str) -> Path:
        return self._root / (owner or "own")

    def _path(self, owner: str, day_id: str) -> Path:
        return self._folder(owner) / f"{checked(day_id)}.json"

    def _part(self, owner: str, name: str) -> Path:
        return self._folder(owner) / f"{checked(name)}.data"


@lru_cache(maxsize=5000)
def _read(path: Path, _modified: int, _inode: int) -> StoredDay:
    return run_file.validated(StoredDay, path.read_bytes(), "list")


def _damaged(path: Path) -> str:
    return (
        f"The list in days/{path.parent.name}/{path.name} of the data folder is damaged, or from a "
        "later release. It was left untouched."
    )


def _full(what: str) -> InputError:
    return InputError(
        f"This server keeps at most {what} for you, so nothing was changed. Pick an old list "
        "under Stops, and delete it on the Stops page."
    )
