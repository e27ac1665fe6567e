"""Saved runs: for each, ID.instance.json, written once, and ID.json with the plans."""

import json
import time
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel, Field

from hheda_core.errors import InputError
from hheda_core.folders import write_atomically
from hheda_core.formats import run_file
from hheda_core.model.provenance import search_text
from hheda_core.model.run import Run
from hheda_core.runs.ids import checked, is_id


class Summary(BaseModel):
    """Enough to list a run and draw its front without opening it."""

    owner: str
    saved_at: float = Field(ge=0, le=1e11)
    day: str
    fingerprint: str
    customers: int = Field(gt=0)
    distance_unit: str
    search: str
    points: list[tuple[int, float]] = Field(min_length=1)


class StoredHeader(run_file.Header):
    summary: Summary


@dataclass(frozen=True)
class Damaged:
    id: str
    owner: str | None
    """None when not even that can be read."""
    problem: str


class RunStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def save(self, run_id: str, run: Run, owner: str, lines: dict[str, str] | None = None) -> None:
        """`lines` keeps each plan's text from one save to the next. Raises OSError."""
        plans_path, instance_path = self._paths(run_id)
        if not instance_path.exists():
            write_atomically(
                instance_path, run_file.as_json(run_file.instance_fields(run.instance))
            )
        lines = {} if lines is None else lines
        current = {plan.key: lines.get(plan.key) or run_file.plan_json(plan) for plan in run.plans}
        lines.clear()
        lines.update(current)
        summary = Summary(
            owner=owner,
            saved_at=time.time(),
            day=run.instance.name,
            fingerprint=run.instance.fingerprint,
            customers=run.instance.size,
            distance_unit=run.instance.distance_unit,
            search=search_text(run),
            points=[(plan.on_time, plan.distance) for plan in run.plans],
        )
        fields = run_file.header_fields(run) | {"summary": summary.model_dump()}
        write_atomically(plans_path, run_file.as_json(fields, current.values()))

    def load(self, run_id: str) -> Run:
        try:
            return run_file.read_run(*(path.read_bytes() for path in self._paths(run_id)))
        except OSError:
            raise InputError("This run is not here: it was deleted, or never saved.") from None

    def header(self, run_id: str) -> StoredHeader | Damaged:
        try:
            path = self._paths(run_id)[0]
            status = path.stat()
            return _read_header(path, status.st_mtime_ns, status.st_size)
        except OSError as error:
            return Damaged(run_id, None, f"It cannot be read: {error.strerror}.")

    def list(self, owner: str) -> tuple[dict[str, StoredHeader], list[Damaged]]:
        """An owner's runs, newest first, and their files that cannot be read."""
        try:
            ids = [path.stem for path in self.folder.glob("*.json") if is_id(path.stem)]
        except OSError:
            ids = []
        runs, damaged = {}, []
        for run_id in ids:
            header = self.header(run_id)
            if isinstance(header, Damaged):
                damaged += [header] if (header.owner or "") == owner else []
            elif header.summary.owner == owner:
                runs[run_id] = header
        return dict(sorted(runs.items(), key=lambda item: -item[1].summary.saved_at)), damaged

    def owner_of(self, run_id: str) -> str | None:
        header = self.header(run_id)
        return header.owner if isinstance(header, Damaged) else header.summary.owner

    def rename(self, run_id: str, name: str) -> None:
        path = self._paths(run_id)[0]
        write_atomically(path, _renamed(path.read_bytes(), name))

    def delete(self, run_id: str) -> None:
        for path in self._paths(run_id):
            path.unlink(missing_ok=True)

    def _paths(self, run_id: str) -> tuple[Path, Path]:
        return self.folder / f"{checked(run_id)}.json", self.folder / f"{run_id}.instance.json"


def _renamed(data: bytes, name: str) -> bytes:
    fields = json.loads(data) | {"name": name}
    plans = [json.dumps(plan, separators=(",", ":")) for plan in fields.pop("plans")]
    return run_file.as_json(fields, plans)


@lru_cache(maxsize=5000)
def _read_header(path: Path, _modified: int, size: int) -> StoredHeader | Damaged:
    """The first line is enough, as long as the file ends as it should."""
    with path.open("rb") as file:
        first = file.readline(2**21)
        file.seek(max(size - 3, 0))
        whole = file.read() == b"]}\n" and first.endswith(b"[\n")
    try:
        data = first + b"]}" if whole else path.read_bytes()
        return run_file.validated(StoredHeader, data)
    except InputError as error:
        _, found, rest = first.partition(b'"owner":"')
        owner = rest.partition(b'"')[0].decode(errors="replace") if found else None
        return Damaged(path.stem, owner, str(error))
