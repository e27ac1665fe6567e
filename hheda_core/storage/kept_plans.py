"""Plans that a run keeps beside its front: the user's own, those handed over or in an address.

Each has a file, so two tabs or two servers never overwrite each other's.
"""

import re
import threading
from pathlib import Path

from cachetools import LRUCache, cached

from hheda_core.errors import InputError
from hheda_core.kernels.scoring import Scorer
from hheda_core.limits import MAX_OWN_PLANS
from hheda_core.model.plan import OwnPlan, Plan
from hheda_core.model.problem import Problem
from hheda_core.storage import run_file
from hheda_core.storage.run_file.stored_plan import StoredOwnPlan, own_plan_fields
from hheda_core.system.folders import remove, write_atomically

MOST_CHOSEN = 300
"""Past so many, the plan chosen longest ago is given up."""


class _KeptPlan(run_file.Versioned, StoredOwnPlan):
    pass


class KeptPlans:
    """Of one run. What writes raises OSError."""

    def __init__(self, folder: Path, problem: Problem) -> None:
        self._folder, self._problem = folder, problem

    def own(self) -> tuple[OwnPlan, ...]:
        """Oldest first. A damaged file hides no other."""
        return tuple(filter(None, (_read(path, self._problem) for path in self._files("own"))))

    def add_own(self, own: OwnPlan) -> None:
        if len(self._files("own")) >= MAX_OWN_PLANS:
            raise InputError(f"This run holds {MAX_OWN_PLANS} plans of your own. Remove some.")
        self._write("own", own)

    def remove_own(self, plan: Plan) -> None:
        remove(self._path("own", plan.key))

    def chosen(self, key: str) -> Plan | None:
        kept = re.fullmatch("[0-9a-f]{10}", key) and _read(self._path("chosen", key), self._problem)
        return kept.plan if kept else None

    def add_chosen(self, plan: Plan) -> None:
        if self._path("chosen", plan.key).exists():
            return
        self._write("chosen", OwnPlan(plan, "", ""))
        for path in self._files("chosen")[:-MOST_CHOSEN]:
            path.unlink(missing_ok=True)

    def hand_over(self, plan: Plan) -> None:
        self._write("handed", OwnPlan(plan, "", ""))
        self._path("handed", plan.key).touch()

    def driven(self) -> Plan | None:
        """The last that was handed over, or else the last that was first looked at."""
        paths = reversed([*self._files("chosen"), *self._files("handed")])
        kept = (_read(path, self._problem) for path in paths)
        return next((one.plan for one in kept if one), None)

    def _write(self, kind: str, kept: OwnPlan) -> None:
        fields = {"format_version": run_file.FORMAT_VERSION, **own_plan_fields(kept)}
        if _read(path := self._path(kind, kept.plan.key), self._problem) is None:
            write_atomically(path, run_file.as_json(fields))

    def _path(self, kind: str, key: str) -> Path:
        return self._folder / f"{kind}-{key}.json"

    def _files(self, kind: str) -> list[Path]:
        return sorted(self._folder.glob(f"{kind}-*.json"), key=_modified)


def _modified(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0


def _read(path: Path, problem: Problem) -> OwnPlan | None:
    modified = _modified(path)
    try:
        return _scored((path, modified), problem) if modified else None
    except (OSError, InputError):
        return None


@cached(LRUCache(2 * MAX_OWN_PLANS), key=lambda version, _: version, lock=threading.Lock())
def _scored(version: tuple[Path, int], problem: Problem) -> OwnPlan:
    stored = run_file.validated(_KeptPlan, version[0].read_bytes(), "plan")
    return OwnPlan(stored.scored(Scorer(problem)), stored.title, stored.made_from)
