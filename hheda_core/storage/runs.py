"""Saved runs. docs/outputs.md lists the files of each."""

import itertools
import json
import shutil
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import filelock
from pydantic import BaseModel, Field

from hheda_core.errors import InputError
from hheda_core.model.plan import price_of, punctuality_of
from hheda_core.model.problem import Problem
from hheda_core.model.travel import streets_of
from hheda_core.solvers.run import Run
from hheda_core.storage import run_file
from hheda_core.storage.ids import checked, is_id
from hheda_core.storage.journal import Extent, Journal, journal_path, read_lines
from hheda_core.storage.kept_plans import KeptPlans
from hheda_core.system.folders import remove, write_atomically
from hheda_core.views.provenance import capacity_text, day_title, search_text


class Summary(BaseModel):
    """Enough to list a run and draw its front without opening it."""

    owner: str
    saved_at: float = Field(ge=0, le=1e11)
    day: str
    fingerprint: str
    customers: int = Field(gt=0)
    distance_unit: str
    search: str
    capacity: str = ""
    points: list[tuple[int | float, float]] = Field(min_length=1)
    """Stops on time, planned or expected, and mileage or cost: what the run's front is of."""
    left_out: int = 0
    number: int | None = Field(default=None, ge=0, le=10**9)
    """Counts its owner's runs, so that each keeps a colour of its own in charts."""


class StoredHeader(run_file.Header):
    summary: Summary
    journal: Extent | None = None
    """Where the plans are, until their search has ended."""


class _Journalled(run_file.Versioned):
    journal: Extent | None = None


@dataclass(frozen=True)
class Damaged:
    id: str
    owner: str | None
    """None when not even that can be read."""
    problem: str


class RunStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def save(self, run_id: str, run: Run, owner: str, journal: Journal | None = None) -> None:
        """A search that is still running gives its journal. Raises OSError."""
        plans_path, instance_path = self._paths(run_id)
        if not instance_path.exists():
            write_atomically(instance_path, run_file.instance_json(run.instance))
        summary = Summary(
            owner=owner,
            saved_at=time.time(),
            day=day_title(run.instance),
            fingerprint=run.instance.fingerprint,
            customers=run.instance.size,
            distance_unit=run.instance.distance_unit,
            search=search_text(run)
            + ", real streets" * bool(streets_of(run.instance.travel))
            + ", rush hours" * bool(run.instance.traffic),
            capacity=capacity_text(run.instance),
            points=[(punctuality_of(plan), price_of(plan)) for plan in run.plans],
            left_out=len(run.plans[0].unserved),
            number=self._number(run_id, owner),
        )
        fields = run_file.header_fields(run) | {"summary": summary.model_dump()}
        extent = journal.add(run.plans) if journal else None
        if extent:  # if this save is the last, the search was cut short
            fields |= {"journal": extent.model_dump(), "stopped": True}
        plans = () if extent else map(run_file.plan_json, run.plans)
        write_atomically(plans_path, run_file.as_json(fields, plans))
        self._drop_journals(run_id, but=extent.name if extent else None)

    def load(self, run_id: str) -> Run:
        """Without the plans that are `kept` beside it."""
        plans_path, instance_path = self._paths(run_id)
        for _ in range(3):  # another server may just have replaced the journal
            with suppress(OSError):
                data = plans_path.read_bytes()
                if extent := run_file.validated(_Journalled, data).journal:
                    lines = read_lines(self.folder, run_id, extent)
                    data = _changed(data, plans=[line.decode().strip() for line in lines])
                return run_file.read_run(data, instance_path.read_bytes())
        raise InputError("This run is not here: it was deleted, or never saved.")

    def kept(self, run_id: str, problem: Problem) -> KeptPlans:
        return KeptPlans(self.folder / f"{checked(run_id)}.plans", problem)

    def was_handed_over(self, run_id: str) -> bool:
        return any(self.folder.glob(f"{checked(run_id)}.plans/handed-*.json"))

    def claim(self, run_id: str, patience: float = 1.0) -> ExitStack:
        """Keep other servers from changing a run, until the result is closed or this one dies."""
        held = ExitStack()
        lock = filelock.FileLock(self.folder / f"{checked(run_id)}.lock", thread_local=False)
        try:
            held.enter_context(lock.acquire(timeout=patience))
        except filelock.Timeout:
            raise InputError(
                "Another server on this data folder is searching this run. Wait until it ends."
            ) from None
        except (OSError, NotImplementedError):  # saving will say what is wrong with the folder
            pass
        return held

    def is_being_searched(self, run_id: str) -> bool:
        header = self.header(run_id)
        if isinstance(header, Damaged) or header.journal is None:
            return False
        try:
            self.claim(run_id, patience=0).close()
        except InputError:
            return True
        return False

    def header(self, run_id: str) -> StoredHeader | Damaged:
        try:
            path = self._paths(run_id)[0]
            status = path.stat()
            return _read_header(path, (status.st_mtime_ns, status.st_ino), status.st_size)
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
        with self.claim(run_id):
            write_atomically(path, _changed(path.read_bytes(), name=name))

    def delete(self, run_id: str) -> None:
        with self.claim(run_id):
            for path in self._paths(run_id):
                remove(path)
            self._drop_journals(run_id)
            shutil.rmtree(self.folder / f"{run_id}.plans", ignore_errors=True)
        with suppress(OSError):
            (self.folder / f"{run_id}.lock").unlink()

    def _number(self, run_id: str, owner: str) -> int:
        header = self.header(run_id)
        if isinstance(header, StoredHeader) and header.summary.number is not None:
            return header.summary.number
        numbers = run_numbers(self.list(owner)[0])
        return numbers.get(run_id, max(numbers.values(), default=-1) + 1)

    def _drop_journals(self, run_id: str, but: str | None = None) -> None:
        for path in self.folder.glob(f"{run_id}.*.journal"):
            if path != journal_path(self.folder, run_id, but or ""):
                with suppress(OSError):  # the next save tries again
                    path.unlink()

    def _paths(self, run_id: str) -> tuple[Path, Path]:
        return self.folder / f"{checked(run_id)}.json", self.folder / f"{run_id}.instance.json"


def run_numbers(runs: Mapping[str, StoredHeader]) -> dict[str, int]:
    """Runs of format 1 have none, and take the free ones, oldest first."""
    stated = {run_id: header.summary.number for run_id, header in reversed(list(runs.items()))}
    taken = set(stated.values())
    free = (number for number in itertools.count() if number not in taken)
    return {run_id: next(free) if number is None else number for run_id, number in stated.items()}


def _changed(data: bytes, plans: list[str] | None = None, **changes: str) -> bytes:
    fields = json.loads(data) | changes
    stated = [json.dumps(plan, separators=(",", ":")) for plan in fields.pop("plans", ())]
    return run_file.as_json(fields, stated if plans is None else plans)


@lru_cache(maxsize=5000)
def _read_header(path: Path, _version: tuple[int, int], size: int) -> StoredHeader | Damaged:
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
